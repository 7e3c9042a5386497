//! Deciding which object each pixel of a soft edge belongs to. An object's label is the index of its colour, plus 1.

use std::collections::VecDeque;

use super::raster::{Raster, Tally, distance, not_a_mask};
use crate::base::input::SceneError;
use crate::scene::outline::findings::{Findings, Omission};

/// A picture with more of its pixels than this between the background and the objects is no mask.
const MOST_MIDTONES: f64 = 0.2;
const FAINT: Omission = Omission("a faint mark", "faint marks");

/// Which colours are those of objects, in a picture with soft edges. A wide blur or a gradient has bands of one colour
/// too, but they are narrow, and within `alike` of a commoner colour.
fn solid_colours(tallies: &[Tally], alike: u32) -> Vec<bool> {
    let mut commonest: Vec<&Tally> = tallies.iter().collect();
    commonest.sort_by_key(|tally| std::cmp::Reverse(tally.pixels));
    commonest.truncate(256);
    let is_solid = |tally: &Tally| {
        let is_band = || {
            commonest.iter().any(|other| other.pixels > tally.pixels && distance(other.colour, tally.colour) <= alike)
        };
        tally.inner >= 3 && 5 * tally.inner >= tally.pixels && (4 * tally.inner >= 3 * tally.pixels || !is_band())
    };
    tallies.iter().map(is_solid).collect()
}

/// Goes outwards from the pixels in the `queue`, nearest first. `enter(from, to)` says whether to go on to a neighbour.
fn spread(raster: &Raster, mut queue: VecDeque<usize>, mut enter: impl FnMut(usize, usize) -> bool) {
    while let Some(from) = queue.pop_front() {
        let (x, y) = (from % raster.width, from / raster.width);
        for row in y.saturating_sub(1)..raster.height.min(y + 2) {
            let columns = x.saturating_sub(1)..raster.width.min(x + 2);
            queue.extend(columns.map(|column| row * raster.width + column).filter(|&to| enter(from, to)));
        }
    }
}

/// Cuts each soft edge half way between the background and the object's own colour, so that a dim object is kept.
pub fn cut_half_way(raster: &Raster, background: usize, findings: &mut Findings) -> Result<Vec<u16>, SceneError> {
    let contrasts = raster.contrasts(background);
    let full = contrasts.iter().copied().max().unwrap_or(0);
    let is_midtone = |contrast: u32| (0.15..0.85).contains(&(f64::from(contrast) / f64::from(full)));
    let midtones = raster.tallies.iter().zip(&contrasts).filter(|(_, contrast)| is_midtone(**contrast));
    if midtones.map(|(tally, _)| tally.pixels - tally.inner).sum::<usize>() as f64
        > MOST_MIDTONES * raster.pixels.len() as f64
    {
        return Err(not_a_mask());
    }
    let mut is_solid = solid_colours(&raster.tallies, full / 16);
    is_solid[background] = false;
    // Anything closer to the background than this is noise.
    let floor = (0..contrasts.len()).filter(|&k| is_solid[k]).map(|k| contrasts[k] / 2).fold(full / 16, u32::min);
    let colour = |at: usize| usize::from(raster.pixels[at]);
    let mut is_left: Vec<bool> = (0..raster.pixels.len()).map(|at| contrasts[colour(at)] > floor).collect();

    // Each pixel gets the label of the nearest solid colour that it is connected to.
    let mut labels = vec![0; raster.pixels.len()];
    let cores: VecDeque<usize> = (0..labels.len()).filter(|&at| is_solid[colour(at)] && raster.is_inner(at)).collect();
    cores.iter().for_each(|&at| labels[at] = raster.pixels[at] + 1);
    spread(raster, cores, |from, to| {
        let is_new = is_left[to] && labels[to] == 0;
        if is_new {
            labels[to] = labels[from];
        }
        is_new
    });

    for start in 0..labels.len() {
        if !std::mem::take(&mut is_left[start]) {
            continue;
        }
        let mut blob = vec![start];
        spread(raster, [start].into(), |_, to| std::mem::take(&mut is_left[to]).then(|| blob.push(to)).is_some());
        let strongest = blob.iter().map(|&at| colour(at)).max_by_key(|&k| contrasts[k]).unwrap_or(background);
        // A small or noisy object has no solid colour, and goes by its strongest pixel.
        if labels[start] == 0 && contrasts[strongest] <= full / 4 {
            findings.leave_out(1, FAINT);
            continue;
        }
        let has_several_colours = blob.iter().any(|&at| labels[at] != labels[start]);
        // Objects of one colour peak a little differently after resampling, but should be cut at the same level.
        // A thin line round an object never reaches its full colour, so its peak may fall short by more.
        let solid = usize::from(labels[start]).checked_sub(1).map_or(0, |k| contrasts[k]);
        let shortfall = if contrasts[strongest].abs_diff(solid) > solid / 4 { full / 3 } else { full / 20 };
        let peak = if contrasts[strongest] >= full - shortfall { full } else { contrasts[strongest] };
        for at in blob {
            let object = usize::from(labels[at]).checked_sub(1).unwrap_or(strongest);
            let level = if has_several_colours { contrasts[object] } else { peak };
            labels[at] = if colour(at) == object || contrasts[colour(at)] > level / 2 { object as u16 + 1 } else { 0 };
        }
    }
    Ok(labels)
}
