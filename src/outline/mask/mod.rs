//! The outlines of the objects in a PNG mask, in pixels from its top left corner.

mod contours;
mod labels;

use super::trace::Outline;
use crate::geometry::polygon;
use crate::input::SceneError;

pub const SIGNATURE: &[u8] = b"\x89PNG";

/// An object is a speck if it has fewer pixels than this, and under `SPECK_SHARE` of the largest object's.
const SPECK_PIXELS: f64 = 16.0;
const SPECK_SHARE: f64 = 0.02;

pub fn read(bytes: &[u8]) -> Result<Outline, SceneError> {
    let (labels, note) = labels::read(bytes)?;
    let mut contours = contours::trace_all(&labels)?;
    contours.sort_by_key(|contour| contour.label);
    let areas: Vec<f64> = contours.iter().map(|contour| polygon::signed_area(&contour.points)).collect();
    let smallest = SPECK_PIXELS.min(SPECK_SHARE * areas.iter().copied().fold(0.0, f64::max));

    let mut outline = Outline { notes: vec![note], ..Outline::in_image() };
    let mut holes = 0;
    let mut specks = 0;
    let mut cut_off = 0;
    let mut touching = 0;
    for (contour, area) in contours.into_iter().zip(areas) {
        if area < 0.0 {
            holes += 1;
        } else if area < smallest {
            specks += 1;
        } else {
            cut_off += usize::from(contour.reaches_border);
            touching += usize::from(contour.touches_another);
            outline.loops.push(contour.points.into());
        }
    }
    outline.note_holes(holes);
    outline.note_left_out(specks, "a speck of a few pixels", "specks of a few pixels");
    if cut_off > 0 {
        outline
            .notes
            .push(format!("The picture's edge may cut off {cut_off} of the objects, which were closed along it."));
    }
    if touching > 1 {
        outline.notes.push("Objects that touch were parted by about a pixel.".to_owned());
    }
    Ok(outline)
}
