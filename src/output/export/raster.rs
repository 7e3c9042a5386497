//! The stage as pixels, with no graphics adapter: PNG and animated GIF.

use std::io;
use std::sync::{Arc, LazyLock};

use rayon::prelude::*;
use resvg::tiny_skia::{PixmapMut, Transform};
use resvg::usvg;

use super::Figure;
use crate::geometry::Point;
use crate::output::picture::{Frame, Rgba, SYMBOL_FONT, TEXT_FONT};

/// Longer stretches of a run are thinned to this many frames.
pub const MOST_GIF_FRAMES: usize = 150;
/// In hundredths of a second.
const FRAME_DELAY: u16 = 4;
const LAST_FRAME_DELAY: u16 = 100;
/// From 1, the best colours, to 30, the fastest.
const QUANTISER_SPEED: i32 = 10;

static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = usvg::fontdb::Database::new();
    for font in [TEXT_FONT, SYMBOL_FONT] {
        fonts.load_font_data(font.to_vec());
    }
    Arc::new(fonts)
});

/// Opaque RGBA rows. Each pixel takes its own region's polynomial, as in the window.
fn pixels(figure: &Figure, run: usize, frame: &Frame) -> io::Result<Vec<u8>> {
    let (look, scale) = (&figure.look, figure.pixels_per_point());
    let ([low, high], box_size) = (figure.view, figure.box_size());
    let colours: Vec<Rgba> = (0..=255).map(|k| look.theme.colour(look.field, f64::from(k) / 255.0)).collect();
    let mut pixels = vec![look.theme.palette().background; (figure.width() * figure.size) as usize];
    pixels.par_chunks_mut(figure.width() as usize).enumerate().for_each(|(row, pixels)| {
        for (column, pixel) in pixels.iter_mut().enumerate() {
            let unit = (Point::new(column as f64 + 0.5, row as f64 + 0.5) / scale - figure.box_corner())
                .component_div(&box_size);
            if unit.iter().all(|value| (0.0..=1.0).contains(value)) {
                let sample = frame.flow.sample(low + Point::new(unit.x, 1.0 - unit.y).component_mul(&(high - low)));
                *pixel = colours[(255.0 * figure.range.fraction(look.field.value(frame, sample))).round() as usize];
            }
        }
    });
    let options = usvg::Options { fontdb: FONTS.clone(), ..usvg::Options::default() };
    let overlay = usvg::Tree::from_str(&figure.overlay_document(run, frame), &options).map_err(io::Error::other)?;
    let mut canvas = PixmapMut::from_bytes(pixels.as_flattened_mut(), figure.width(), figure.size)
        .ok_or(io::ErrorKind::InvalidInput)?;
    resvg::render(&overlay, Transform::from_scale(scale as f32, scale as f32), &mut canvas);
    Ok(pixels.into_flattened())
}

/// The width and height of a picture of so many runs.
fn extent(figure: &Figure, runs: usize) -> [u32; 2] {
    let mut extent = [figure.width(), figure.size];
    extent[usize::from(figure.stacks_runs())] *= runs.max(1) as u32;
    extent
}

/// The pixels of each run's frame, joined into one picture.
fn joined_pixels(figure: &Figure, frames: &[Frame]) -> io::Result<Vec<u8>> {
    let pictures = frames.iter().enumerate().map(|(run, frame)| pixels(figure, run, frame));
    let pictures = pictures.collect::<io::Result<Vec<Vec<u8>>>>()?;
    if figure.stacks_runs() {
        return Ok(pictures.concat());
    }
    let length = 4 * figure.width() as usize;
    let row = |row: usize| pictures.iter().flat_map(move |picture| &picture[row * length..][..length]);
    Ok((0..figure.size as usize).flat_map(row).copied().collect())
}

pub fn encode_png(rgba: &[u8], width: u32, height: u32) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    encoder.set_color(png::ColorType::Rgb);
    let rgb: Vec<u8> = rgba.as_chunks().0.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect();
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&rgb)?;
    writer.finish()?;
    Ok(bytes)
}

/// There is a frame for each run.
pub fn png(figure: &Figure, frames: &[Frame]) -> io::Result<Vec<u8>> {
    let [width, height] = extent(figure, frames.len());
    encode_png(&joined_pixels(figure, frames)?, width, height)
}

/// Each item holds a frame for each run.
pub fn gif(figure: &Figure, frames: impl Iterator<Item = Vec<Frame>>) -> io::Result<Vec<u8>> {
    let mut frames = frames.peekable();
    let [width, height] = extent(figure, frames.peek().map_or(1, Vec::len)).map(|pixels| pixels as u16);
    let mut encoder = gif::Encoder::new(Vec::new(), width, height, &[]).map_err(io::Error::other)?;
    encoder.set_repeat(gif::Repeat::Infinite).map_err(io::Error::other)?;

    while let Some(frame) = frames.next() {
        let mut picture =
            gif::Frame::from_rgba_speed(width, height, &mut joined_pixels(figure, &frame)?, QUANTISER_SPEED);
        picture.delay = if frames.peek().is_some() { FRAME_DELAY } else { LAST_FRAME_DELAY };
        encoder.write_frame(&picture).map_err(io::Error::other)?;
    }
    encoder.into_inner().map_err(io::Error::other)
}
