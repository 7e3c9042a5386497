mod drawings;
mod hostile;
mod images;
mod masks;
mod paths;
mod round_trip;
mod samples;
mod tables;

use super::*;
use crate::base::input::SceneError;
use crate::geometry::{Point, polygon};

fn shapes(contents: impl AsRef<[u8]>) -> Result<Shapes, SceneError> {
    Outline::from_bytes(contents.as_ref())?.shapes(&Choices::default())
}

/// The loops in the file's own coordinates.
fn loops(contents: impl AsRef<[u8]>) -> Result<Vec<Vec<Point>>, SceneError> {
    Ok(Outline::from_bytes(contents.as_ref())?.loops.into_iter().map(|trace| trace.points).collect())
}

fn points(coordinates: &[i32]) -> Vec<Point> {
    coordinates.chunks(2).map(|pair| Point::new(pair[0].into(), pair[1].into())).collect()
}

#[track_caller]
fn assert_areas(shapes: &Shapes, expected: &[f64], tolerance: f64) {
    let areas: Vec<f64> = shapes.polygons.iter().map(|points| polygon::signed_area(points).abs()).collect();
    let agree = areas.iter().zip(expected).all(|(area, expected)| (area / expected - 1.0).abs() <= tolerance);
    assert!(agree && areas.len() == expected.len(), "{areas:?}, not {expected:?}: {:?}", shapes.notes);
}

#[track_caller]
fn assert_note(shapes: &Shapes, words: &str) {
    assert!(shapes.notes.iter().any(|note| note.contains(words)), "no `{words}` in {:?}", shapes.notes);
}

#[track_caller]
fn assert_refused(contents: impl AsRef<[u8]>, cause: &str) {
    let message = shapes(contents).map(|shapes| shapes.notes).unwrap_err().to_string();
    assert!(message.contains(cause), "no `{cause}` in: {message}");
}

/// An ImageJ selection. `bounds` are top, left, bottom and right.
fn roi(kind: u8, bounds: [i16; 4], count: u16, options: u16, body: &[u8]) -> Vec<u8> {
    let mut bytes = [b"Iout".as_slice(), &[0, 228, kind, 0]].concat();
    bytes.extend(bounds.iter().flat_map(|value| value.to_be_bytes()));
    bytes.extend(count.to_be_bytes());
    bytes.resize(50, 0);
    bytes.extend(options.to_be_bytes());
    bytes.resize(64, 0);
    [&bytes, body].concat()
}

fn sized_png([width, height]: [usize; 2], colour: png::ColorType, depth: png::BitDepth, data: Vec<u8>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width as u32, height as u32);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if colour == png::ColorType::Indexed {
        encoder.set_palette(vec![68, 1, 84, 253, 231, 37, 33, 145, 140]);
    }
    encoder.write_header().unwrap().write_image_data(&data).unwrap();
    bytes
}

/// A picture 60 pixels wide and 40 high, from each pixel's bytes.
fn png(colour: png::ColorType, depth: png::BitDepth, pixel: impl Fn(i32, i32) -> Vec<u8>) -> Vec<u8> {
    sized_png([60, 40], colour, depth, (0..60 * 40).flat_map(|at| pixel(at % 60, at / 60)).collect())
}

fn grey_png(pixel: impl Fn(i32, i32) -> u8) -> Vec<u8> {
    png(png::ColorType::Grayscale, png::BitDepth::Eight, |x, y| vec![pixel(x, y)])
}
