//! YOLO's labels. Each row is a class's number, and then a polygon or a box in shares of the image's width and height.

use super::columns::{self, PointTable};
use super::loops::{self, plausibility};
use super::rows::{NumberRow, TextRow};
use crate::base::input::SceneError;
use crate::geometry::Point;
use crate::scene::outline::findings::{Findings, Omission};
use crate::scene::outline::trace::{TracedLoop, YAxis};

/// Fewer centres of boxes than this may well make a simple polygon by chance.
const FEWEST_IN_A_TABLE: usize = 8;
const BOX: Omission = Omission(
    "a YOLO bounding box, which has no outline; if the numbers are points, name them `x` and `y`",
    "YOLO bounding boxes, which have no outline; if the numbers are points, name them `x` and `y`",
);

pub enum YoloLabel {
    Polygon(TracedLoop),
    Box,
}

fn label(numbers: &NumberRow) -> Option<YoloLabel> {
    // A row that starts with a name or an index is part of a table.
    if numbers.fields != numbers.row.filled() || numbers.fields.first()?.parse::<u16>().is_err() {
        return None;
    }
    let values = &numbers.values().ok()?[1..];
    let is_in_image = |values: &[f64]| values.iter().all(|value| (-0.05..=1.05).contains(value));
    let fits = |center: f64, size: f64| size > 0.0 && is_in_image(&[center - size / 2.0, center + size / 2.0]);
    match values[..] {
        // A value that is left over after the pairs is a confidence.
        _ if values.len() >= 6 && is_in_image(values) => {
            let points = values.as_chunks().0.iter().map(|&pair| Point::from(pair));
            Some(YoloLabel::Polygon(TracedLoop::on_line(points.collect(), numbers.row.line)))
        }
        // A box may be followed by a confidence, and by the number of a track.
        [x, y, width, height, ..] if values.len() <= 6 && fits(x, width) && fits(y, height) => Some(YoloLabel::Box),
        _ => None,
    }
}

/// The labels of the `long_rows` among `all`, unless a table or one of the `rival` readings explains them better.
pub fn recognise(long_rows: &[NumberRow], all: &[TextRow], rivals: &[&[TracedLoop]]) -> Option<Vec<YoloLabel>> {
    let labels: Vec<YoloLabel> = long_rows.iter().map(label).collect::<Option<_>>()?;
    let polygon = |label: &YoloLabel| if let YoloLabel::Polygon(trace) = label { Some(trace.clone()) } else { None };
    let polygons: Vec<TracedLoop> = labels.iter().filter_map(polygon).collect();
    // A table with a point in each row may also start with a counter, and go on with constant columns.
    let table = if labels.len() >= 3 { columns::find(all, false).ok() } else { None };
    let is_yolo = if polygons.is_empty() {
        let has_loops = |table: PointTable| loops::are_apart(&loops::tell_apart(&table, &mut Vec::new()));
        labels.len() < FEWEST_IN_A_TABLE || !table.is_some_and(has_loops)
    } else {
        table.is_none() && rivals.iter().all(|rival| plausibility(&polygons) > plausibility(rival))
    };
    is_yolo.then_some(labels)
}

pub fn read(labels: Vec<YoloLabel>, findings: &mut Findings) -> Result<(), SceneError> {
    findings.outline.y_axis = Some(YAxis::Down);
    if labels.iter().any(|label| matches!(label, YoloLabel::Polygon(_))) {
        findings.note(
            "Took each row for a YOLO label: a class, and then shares of the image's width and height. \
            Unless the image is square, the shapes are stretched.",
        );
    }
    findings.read_each(labels, |findings, label| match label {
        YoloLabel::Polygon(trace) => findings.add(trace),
        YoloLabel::Box => {
            findings.leave_out(1, BOX);
            Ok(())
        }
    })
}
