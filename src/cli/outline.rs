//! The `outline` command.

use serde::Serialize;

use super::arguments::OutlineArguments;
use super::output::{Failure, print, print_json};
use crate::geometry::{Point, polygon};
use crate::library::source;
use crate::scene::Reading;
use crate::scene::outline::Shapes;

#[derive(Serialize)]
struct Listing {
    loops: Vec<ListedLoop>,
    notes: Vec<String>,
}

#[derive(Serialize)]
struct ListedLoop {
    points: Vec<Point>,
}

/// About four digits, whatever the file's units.
fn short(value: f64) -> String {
    match value.abs() {
        0.0 => "0".to_owned(),
        1e-3..1e7 => format!("{value:.*}", (3.0 - value.abs().log10().floor()).max(0.0) as usize),
        _ => format!("{value:.3e}"),
    }
}

pub(super) fn outline(arguments: &OutlineArguments) -> Result<(), Failure> {
    let OutlineArguments { ref file, fit, y_axis, loop_number, background, json } = *arguments;
    let Shapes { polygons, indices, notes, .. } =
        source::open_outline(file, Reading { y_axis, loop_number, background }, fit)?;
    if json {
        return print_json(&Listing {
            loops: polygons.into_iter().map(|points| ListedLoop { points }).collect(),
            notes,
        });
    }
    let mut text = String::new();
    for (index, points) in indices.iter().zip(&polygons) {
        let (low, high) = polygon::bounds(points);
        let [area, left, right, bottom, top] =
            [polygon::signed_area(points).abs(), low.x, high.x, low.y, high.y].map(short);
        text += &format!(
            "loop {}: {} points, area {area}, x from {left} to {right}, y from {bottom} to {top}\n",
            index + 1,
            points.len()
        );
    }
    text.extend(notes.into_iter().map(|note| note + "\n"));
    print(&text)
}
