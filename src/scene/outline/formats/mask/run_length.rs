//! COCO's run-length masks: the lengths of alternate runs of background and object, down one column after another.

use serde_json::Value;

use super::contours::Labels;
use crate::base::input::{SceneError, limits};
use crate::geometry::Point;
use crate::scene::outline::findings::Findings;

/// In the short form each character, less 48, holds five bits of a number, the lowest first, and a sixth bit that
/// says whether more follow. The numbers are signed, and from the fourth on each is added to the one two before it.
fn unpacked(text: &str) -> Option<Vec<u64>> {
    let mut counts: Vec<u64> = Vec::new();
    for digits in text.as_bytes().split_inclusive(|byte| byte.wrapping_sub(48) & 32 == 0) {
        let bits = |byte: &u8| i64::from(byte.wrapping_sub(48) & 31);
        let (highest, lower) = digits.split_last().filter(|_| digits.len() <= 8)?;
        let value = lower.iter().rev().fold((bits(highest) ^ 16) - 16, |value, byte| 32 * value + bits(byte));
        counts.push(if counts.len() > 2 { counts[counts.len() - 2] } else { 0 }.checked_add_signed(value)?);
    }
    Some(counts)
}

/// The outlines of a mask `{"size": [height, width], "counts": …}`. `pixels` counts those of all a file's masks.
pub fn read(mask: &Value, pixels: &mut u64, findings: &mut Findings) -> Result<Vec<Vec<Point>>, SceneError> {
    let numbers = |list: &Value| list.as_array()?.iter().map(Value::as_u64).collect::<Option<Vec<u64>>>();
    let counts = mask["counts"].as_str().map_or_else(|| numbers(&mask["counts"]), unpacked).unwrap_or_default();
    let total = counts.iter().try_fold(0u64, |total, &count| total.checked_add(count));
    let height = match numbers(&mask["size"]).as_deref() {
        Some(&[height, width]) if total > Some(0) && height.checked_mul(width) == total => height,
        _ => return Err(SceneError::new("the `counts` of a run-length mask do not add up to its `size`")),
    };
    // Only the columns that hold the object are unpacked, and each becomes a row of the labels.
    let runs = &counts[..counts.len() / 2 * 2];
    let skipped = runs.first().map_or(0, |count| count / height);
    let length = (runs.iter().sum::<u64>() - skipped * height).next_multiple_of(height);
    *pixels = pixels.saturating_add(length);
    if *pixels > limits::PIXELS {
        return Err(SceneError::new(format!(
            "its run-length masks have more pixels than the limit of {}",
            limits::PIXELS
        )));
    }
    let mut labels = Labels { width: height as usize, height: (length / height) as usize, pixels: Vec::new() };
    for (k, &count) in runs.iter().enumerate() {
        labels.pixels.extend(std::iter::repeat_n((k % 2) as u16, if k == 0 { count % height } else { count } as usize));
    }
    labels.pixels.resize(length as usize, 0);
    let placed = |point: &Point| Point::new(point.y + skipped as f64, point.x);
    Ok(super::objects(&labels, findings)?.iter().map(|contour| contour.points.iter().map(placed).collect()).collect())
}
