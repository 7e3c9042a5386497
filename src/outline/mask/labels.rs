//! Deciding which object each pixel of a PNG belongs to.

use std::collections::BTreeMap;
use std::io::Cursor;

use png::{BitDepth, ColorType, Decoder, Transformations};

use crate::input::{SceneError, limits};

/// A picture with more of its pixels than this between the background and the objects is no mask.
const MOST_MIDTONES: f64 = 0.2;

/// Red, green, blue and opacity, each to 65535.
type Colour = [u16; 4];
const CLEAR: Colour = [0; 4];
const BLACK: Colour = [0, 0, 0, u16::MAX];

pub struct Labels {
    pub width: usize,
    pub height: usize,
    /// Row by row. The background is 0.
    pub pixels: Vec<u16>,
}

/// A colour of the picture.
#[derive(Default)]
struct Tally {
    colour: Colour,
    pixels: usize,
    on_border: usize,
    /// Pixels whose four neighbours have the same colour.
    inner: usize,
}

fn not_a_mask() -> SceneError {
    SceneError::new("looks like a photograph, not a mask; threshold or segment it first")
}

/// The picture as indices into a list of its colours.
fn decode(bytes: &[u8]) -> Result<(Labels, Vec<Tally>), SceneError> {
    let damaged = |cause: png::DecodingError| SceneError::new(format!("the PNG is damaged or cut off: {cause}"));
    let mut decoder = Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    if u64::from(width) * u64::from(height) > limits::PIXELS {
        return Err(SceneError::new(format!("has {width} × {height} pixels, past the limit of {}", limits::PIXELS)));
    }
    let mut reader = decoder.read_info().map_err(damaged)?;
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut samples).map_err(damaged)?;
    let depth = if frame.bit_depth == BitDepth::Sixteen { 2 } else { 1 };
    let colour_of = |pixel: &[u8]| {
        let sample = |k: usize| u16::from_be_bytes([pixel[depth * k], pixel[depth * k + depth - 1]]);
        let colour = match frame.color_type {
            ColorType::Rgba => [sample(0), sample(1), sample(2), sample(3)],
            ColorType::Rgb => [sample(0), sample(1), sample(2), u16::MAX],
            ColorType::GrayscaleAlpha => [sample(0), sample(0), sample(0), sample(1)],
            ColorType::Grayscale | ColorType::Indexed => [sample(0), sample(0), sample(0), u16::MAX],
        };
        if colour[3] == 0 { CLEAR } else { colour }
    };

    let mut picture = Labels { width: frame.width as usize, height: frame.height as usize, pixels: Vec::new() };
    let mut tallies: Vec<Tally> = Vec::new();
    let mut indices: BTreeMap<Colour, u16> = BTreeMap::new();
    let mut previous: (&[u8], u16) = (&[], 0);
    for pixel in samples[..frame.buffer_size()].chunks_exact(depth * frame.color_type.samples()) {
        if pixel != previous.0 {
            let colour = colour_of(pixel);
            let next = u16::try_from(tallies.len() + 1).map_err(|_| not_a_mask())? - 1;
            previous = (pixel, *indices.entry(colour).or_insert(next));
            if previous.1 == next {
                tallies.push(Tally { colour, ..Tally::default() });
            }
        }
        picture.pixels.push(previous.1);
    }
    Ok((picture, tallies))
}

fn count(picture: &Labels, tallies: &mut [Tally]) {
    let Labels { width, height, pixels } = picture;
    for y in 0..*height {
        for x in 0..*width {
            let at = y * width + x;
            let tally = &mut tallies[usize::from(pixels[at])];
            tally.pixels += 1;
            if x == 0 || y == 0 || x + 1 == *width || y + 1 == *height {
                tally.on_border += 1;
            } else if [at - 1, at + 1, at - width, at + width].iter().all(|&next| pixels[next] == pixels[at]) {
                tally.inner += 1;
            }
        }
    }
}

fn name(colour: Colour) -> String {
    match colour {
        CLEAR => "the transparent part".to_owned(),
        BLACK => "black".to_owned(),
        [u16::MAX, u16::MAX, u16::MAX, _] => "white".to_owned(),
        [red, green, blue, _] => format!("the colour #{:02x}{:02x}{:02x}", red >> 8, green >> 8, blue >> 8),
    }
}

/// For a picture with soft edges: 1 for each colour that is over half way from the background to the objects.
fn threshold(tallies: &[Tally], background: Colour) -> Result<Vec<u16>, SceneError> {
    let contrast = |tally: &Tally| match background {
        CLEAR => f64::from(tally.colour[3]),
        _ => (0..4).map(|k| f64::from(tally.colour[k].abs_diff(background[k]))).fold(0.0, f64::max),
    };
    let full = tallies.iter().map(contrast).fold(0.0, f64::max);
    let is_midtone = |tally: &&Tally| (0.15 * full..0.85 * full).contains(&contrast(tally));
    let midtones: usize = tallies.iter().filter(is_midtone).map(|tally| tally.pixels - tally.inner).sum();
    if midtones as f64 > MOST_MIDTONES * tallies.iter().map(|tally| tally.pixels as f64).sum::<f64>() {
        return Err(not_a_mask());
    }
    Ok(tallies.iter().map(|tally| u16::from(contrast(tally) > full / 2.0)).collect())
}

/// The labels, and a note on how they were chosen.
pub fn read(bytes: &[u8]) -> Result<(Labels, String), SceneError> {
    let (mut picture, mut tallies) = decode(bytes)?;
    count(&picture, &mut tallies);
    let Some(commonest) = tallies.iter().max_by_key(|tally| tally.on_border).filter(|_| tallies.len() > 1) else {
        return Err(SceneError::new("is all of one colour, so it has no outline"));
    };
    // The shades of a soft edge are lines, while labels are patches.
    let shades = tallies.iter().filter(|tally| 20 * tally.inner < tally.pixels).count();
    let is_dark = |tally: &Tally| tally.colour[..3].iter().all(|&value| value < 0x2000) && tally.colour[3] == u16::MAX;
    let has_few_small_values = tallies.len() <= 32 && tallies.iter().all(is_dark);
    let has_soft_edges = tallies.len() > 2 && 2 * shades >= tallies.len() && !has_few_small_values;
    // Labelled cells may crowd the border, and their background is 0. On white paper, black is ink.
    let is_labelled = tallies.len() > 2 && !has_soft_edges && commonest.colour != [u16::MAX; 4];
    let has = |colour: Colour| tallies.iter().any(|tally| tally.colour == colour);
    let background = match () {
        () if is_labelled && has(CLEAR) => CLEAR,
        () if is_labelled && has(BLACK) => BLACK,
        () => commonest.colour,
    };

    let mut note = format!("Took {} for the background", name(background));
    let label_of = if has_soft_edges {
        note += ", and cut the shades between it and the objects half way.";
        threshold(&tallies, background)?
    } else {
        note += if tallies.len() > 2 { ", and each other colour for an object of its own." } else { "." };
        // Labels are numbered in the order of their values.
        let mut colours: Vec<Colour> = tallies.iter().map(|tally| tally.colour).collect();
        colours.sort_unstable();
        let rank = |colour: Colour| colours.partition_point(|other| *other <= colour) as u16;
        tallies.iter().map(|tally| if tally.colour == background { 0 } else { rank(tally.colour) }).collect()
    };
    for pixel in &mut picture.pixels {
        *pixel = label_of[usize::from(*pixel)];
    }
    Ok((picture, note))
}
