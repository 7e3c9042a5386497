//! The outlines of the objects in a mask, in pixels from its top left corner.

mod background;
mod contours;
mod decode;
mod labels;
mod raster;
pub mod run_length;

use self::contours::Labels;
use super::background::Background;
use super::findings::{Findings, Omission};
use super::trace::YAxis;
use crate::geometry::{Point, polygon};
use crate::input::SceneError;

/// An object is a speck if it has fewer pixels than this, and under `SPECK_SHARE` of the largest object's.
const SPECK_PIXELS: f64 = 16.0;
const SPECK_SHARE: f64 = 0.02;
const SPECK: Omission = Omission("a speck of a few pixels", "specks of a few pixels");

/// The contours of the objects. Holes and specks are left out.
fn objects(labels: &Labels, findings: &mut Findings) -> Result<Vec<contours::Contour>, SceneError> {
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

pub fn read(bytes: &[u8], choice: Option<Background>, findings: &mut Findings) -> Result<(), SceneError> {
    let mut raster = decode::decode(bytes, findings)?;
    findings.y_axis = Some(YAxis::Down);
    findings.page = Some((Point::zeros(), Point::new(raster.width as f64, raster.height as f64)));
    let background = background::choose(&mut raster, choice, findings)?;
    let is_soft = raster.has_soft_edges();
    let labels = labels::label(&raster, background, is_soft, findings)?;
    let mut contours = objects(&labels, findings)?;

    let colour = |contour: &contours::Contour| raster.tallies[usize::from(contour.label - 1)].colour;
    if is_soft {
        // The strong objects are numbered from the top down. Dim ones, and patches within others, come after them.
        let half = raster.contrasts(background).into_iter().max().unwrap_or(0) / 2;
        let is_dim =
            |contour: &contours::Contour| raster::distance(colour(contour), raster.tallies[background].colour) <= half;
        contours.sort_by_key(|contour| is_dim(contour) || !contour.touches_background);
    } else {
        contours.sort_by_key(colour);
    }
    let cut_off = contours.iter().filter(|contour| contour.reaches_border).count();
    if cut_off > 0 {
        findings
            .notes
            .push(format!("The picture's edge may cut off {cut_off} of the objects, which were closed along it."));
    }
    if contours.iter().filter(|contour| contour.touches_another).count() > 1 {
        findings.notes.push("Objects that touch were parted by about a pixel.".to_owned());
    }
    findings.read_each(contours, |findings, contour| findings.add(contour.points.into()))
}
