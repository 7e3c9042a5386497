//! The outlines of the objects in a mask, in pixels from its top left corner.

mod background;
mod contours;
mod decode;
mod labels;
mod raster;
pub mod run_length;

use self::contours::{Contour, Labels};
use crate::base::input::SceneError;
use crate::geometry::{Point, polygon};
use crate::scene::outline::background::Background;
use crate::scene::outline::findings::{Findings, Omission};
use crate::scene::outline::trace::{TracedLoop, YAxis};

/// An object is a speck if it has fewer pixels than this, and under `SPECK_SHARE` of the largest object's.
const SPECK_PIXELS: f64 = 16.0;
const SPECK_SHARE: f64 = 0.02;
const SPECK: Omission = Omission("a speck of a few pixels", "specks of a few pixels");

/// The contours of the objects. Holes and specks are left out.
fn objects(labels: &Labels, findings: &mut Findings) -> Result<Vec<Contour>, SceneError> {
    let mut contours = contours::trace_all(labels)?;
    let largest = contours.iter().map(|contour| polygon::signed_area(&contour.points)).fold(0.0, f64::max);
    contours.retain(|contour| {
        let area = polygon::signed_area(&contour.points);
        let is_object = area >= SPECK_PIXELS.min(SPECK_SHARE * largest);
        findings.leave_out(usize::from(!is_object), if area < 0.0 { Omission::HOLE } else { SPECK });
        is_object
    });
    Ok(contours)
}

/// Whether a file that starts with these bytes is a PNG, a TIFF or a BigTIFF.
pub fn is_picture(start: &[u8]) -> bool {
    [b"\x89PNG", b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"].iter().any(|signature| start.starts_with(*signature))
}

pub fn read(bytes: &[u8], choice: Option<Background>, findings: &mut Findings) -> Result<(), SceneError> {
    let mut raster = decode::decode(bytes, findings)?;
    findings.outline.y_axis = Some(YAxis::Down);
    findings.outline.page = Some((Point::zeros(), Point::new(raster.width as f64, raster.height as f64)));
    let background = background::choose(&mut raster, choice, findings)?;
    let is_soft = raster.has_soft_edges();
    let pixels = if is_soft {
        findings.note("Cut the soft edges half way between the background and each object.");
        labels::cut_half_way(&raster, background, findings)?
    } else {
        if raster.tallies.len() > 2 {
            findings.note("Took each other colour for an object of its own.");
        }
        raster.pixels.iter().map(|&index| if usize::from(index) == background { 0 } else { index + 1 }).collect()
    };
    let mut contours = objects(&Labels { width: raster.width, height: raster.height, pixels }, findings)?;

    // With soft edges, the strong objects are numbered from the top down. Dim ones, and patches within others, follow.
    let contrasts = raster.contrasts(background);
    let half = contrasts.iter().max().unwrap_or(&0) / 2;
    let is_numbered_last = |contour: &Contour| {
        is_soft && (contrasts[usize::from(contour.label - 1)] <= half || !contour.touches_background)
    };
    if !is_soft {
        let colour = |contour: &Contour| raster.tallies[usize::from(contour.label - 1)].colour;
        contours.sort_by_key(|contour| raster.stored(colour(contour)));
        if raster.is_zero_white {
            // Going by the shades alone, it is the border's colour that is the background.
            let paper = raster.tallies[if choice.is_some() { background } else { raster.border_colour() }].colour;
            findings.outline.loops_by_shade = (0..contours.len()).filter(|&k| colour(&contours[k]) != paper).collect();
            findings.outline.loops_by_shade.sort_by_key(|&k| colour(&contours[k]));
        }
    }
    let cut_off = contours.iter().filter(|contour| contour.reaches_border).count();
    if cut_off > 0 {
        findings.note(format!("The picture's edge may cut off {cut_off} of the objects, which were closed along it."));
    }
    if contours.iter().filter(|contour| contour.touches_another).count() > 1 {
        findings.note("Objects that touch were parted by about a pixel.");
    }
    findings.read_each(contours, |findings, contour| {
        findings.add(TracedLoop { is_numbered_last: is_numbered_last(&contour), ..contour.points.into() })
    })
}
