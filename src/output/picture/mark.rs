//! The lines and dots that a picture is made of.

use crate::geometry::{Point, polygon};

/// sRGB, not premultiplied.
pub type Rgba = [u8; 4];

/// Positions are in the box; widths and radii are in points.
#[derive(Clone, Debug)]
pub enum Mark {
    Line { points: Vec<Point>, width: f32, colour: Rgba },
    Loop { points: Vec<Point>, width: f32, colour: Rgba, dashed: bool },
    Fill { corners: [Point; 2], colour: Rgba },
    Dot { at: Point, radius: f32, colour: Rgba },
}

pub fn arrow(from: Point, vector: Point, longest_head: f64, width: f32, colour: Rgba) -> [Mark; 2] {
    let tip = from + vector;
    let back = -(0.4 * vector).cap_magnitude(longest_head);
    let barb = 0.5 * polygon::left_of(back);
    [vec![from, tip], vec![tip + back + barb, tip, tip + back - barb]].map(|points| Mark::Line {
        points,
        width,
        colour,
    })
}

pub fn faded([r, g, b, _]: Rgba, opacity: f64) -> Rgba {
    [r, g, b, (255.0 * opacity) as u8]
}
