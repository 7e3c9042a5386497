//! Decoding PNG and TIFF files.

use std::io::Cursor;

use tiff::ColorType;
use tiff::decoder::DecodingResult;

use super::raster::{Raster, check_size};
use crate::input::SceneError;
use crate::outline::findings::{Findings, Omission};

const LATER_PAGES: Omission = Omission("the rest of the stack: only the first picture is read", "stacks");

fn from_png(bytes: &[u8], findings: &mut Findings) -> Result<Raster, SceneError> {
    // The bytes are in memory, so the only way for reading to fail is that they run out.
    let refuse = |cause: png::DecodingError| match cause {
        png::DecodingError::IoError(_) => SceneError::new("the PNG is cut off"),
        _ => SceneError::new(format!("the PNG is damaged: {cause}")),
    };
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(refuse)?.size();
    check_size(width, height)?;
    let mut reader = decoder.read_info().map_err(refuse)?;
    findings.leave_out(reader.info().animation_control.is_some_and(|film| film.num_frames > 1).into(), LATER_PAGES);
    let mut samples = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut samples).map_err(refuse)?;
    let (channels, is_deep) = (frame.color_type.samples(), frame.bit_depth == png::BitDepth::Sixteen);
    Raster::new(check_size(frame.width, frame.height)?, channels, if is_deep { 65535 } else { 255 }, |x, y, channel| {
        let at = (y * frame.width as usize + x) * channels + channel;
        if is_deep { u16::from_be_bytes([samples[2 * at], samples[2 * at + 1]]).into() } else { samples[at].into() }
    })
}

/// The decoder refuses a TIFF with a palette, as ImageJ saves coloured labels. The indices into the palette are the
/// labels, so the tag that says "palette" (number 262, value 3) is changed to say "grey" (value 1).
fn without_palette(bytes: &[u8]) -> Vec<u8> {
    let (tag, value_at): (&[u8], usize) = match bytes[0] {
        b'I' => (&[6, 1, 3, 0, 1, 0, 0, 0, 3, 0], 8),
        _ => (&[1, 6, 0, 3, 0, 0, 0, 1, 0, 3], 9),
    };
    let mut changed = bytes.to_vec();
    bytes
        .windows(tag.len())
        .enumerate()
        .filter(|(_, found)| *found == tag)
        .for_each(|(at, _)| changed[at + value_at] = 1);
    changed
}

/// Signed or fractional samples as whole numbers from 0, and the value of white.
fn whole_numbers<T: Copy>(samples: Vec<T>, value: impl Fn(T) -> f64, findings: &mut Findings) -> (Vec<u32>, u32) {
    if samples.iter().any(|&sample| !value(sample).is_finite()) {
        findings.notes.push("Took the pixels that are NaN or infinite for 0.".to_owned());
    }
    let values =
        || samples.iter().map(|&sample| value(sample)).map(|value| if value.is_finite() { value } else { 0.0 });
    let (low, high) = (values().fold(0.0, f64::min), values().fold(0.0, f64::max));
    // Fractions are spread out from black to white, since rounding them would merge objects with the background.
    let are_labels = high - low > 1.0 && values().all(|value| value.fract() == 0.0);
    let scale = if are_labels { 1.0 } else { 65535.0 / (high - low) };
    let whole = |value: f64| ((value - low) * scale).round() as u32;
    (values().map(whole).collect(), whole(high).max(65535))
}

fn from_tiff(bytes: &[u8], findings: &mut Findings) -> Result<Raster, SceneError> {
    let refuse =
        |cause: tiff::TiffError| SceneError::new(format!("the TIFF cannot be read ({cause}); save the mask as PNG"));
    let open = |bytes: Vec<u8>| tiff::decoder::Decoder::new(Cursor::new(bytes)).map_err(refuse);
    let mut decoder = open(bytes.to_vec())?;
    if decoder.colortype().is_err() {
        decoder = open(without_palette(bytes))?;
    }
    let size = decoder.dimensions().map_err(refuse).and_then(|(width, height)| check_size(width, height))?;
    let (channels, bits) = match decoder.colortype().map_err(refuse)? {
        ColorType::Gray(bits) if bits.is_power_of_two() => (1, usize::from(bits)),
        ColorType::RGB(bits @ (8 | 16)) => (3, usize::from(bits)),
        ColorType::RGBA(bits @ (8 | 16)) => (4, usize::from(bits)),
        _ => return Err(SceneError::new("the TIFF is neither grey nor RGB; save one channel of it as the mask")),
    };
    let mut samples = DecodingResult::U8(Vec::new());
    let is_planar = decoder.read_image_to_buffer(&mut samples).map_err(refuse)?.planes > 1;
    findings.leave_out(decoder.more_images().into(), LATER_PAGES);
    // A microscope's four channels may be saved as RGBA, and the fourth would then hide objects of the other three.
    findings.notes.extend((channels == 4).then(|| "Took the TIFF's fourth channel for opacity.".to_owned()));
    let [width, height] = size;
    let (samples, white) = match samples {
        // Samples of under 8 bits are packed from the high end of each byte, and each row starts a new byte.
        DecodingResult::U8(packed) if bits < 8 => {
            let byte = |x: usize, y: usize| u32::from(packed[y * (width * bits).div_ceil(8) + x * bits / 8]);
            let white = (1 << bits) - 1;
            return Raster::new(size, 1, white, |x, y, _| byte(x, y) >> (8 - bits - x * bits % 8) & white);
        }
        DecodingResult::U8(samples) => (samples.into_iter().map(u32::from).collect(), 255),
        DecodingResult::U16(samples) => (samples.into_iter().map(u32::from).collect(), 65535),
        DecodingResult::U32(samples) => whole_numbers(samples, f64::from, findings),
        DecodingResult::U64(samples) => whole_numbers(samples, |sample| sample as f64, findings),
        DecodingResult::I8(samples) => whole_numbers(samples, f64::from, findings),
        DecodingResult::I16(samples) => whole_numbers(samples, f64::from, findings),
        DecodingResult::I32(samples) => whole_numbers(samples, f64::from, findings),
        DecodingResult::I64(samples) => whole_numbers(samples, |sample| sample as f64, findings),
        DecodingResult::F16(samples) => whole_numbers(samples, f64::from, findings),
        DecodingResult::F32(samples) => whole_numbers(samples, f64::from, findings),
        DecodingResult::F64(samples) => whole_numbers(samples, f64::from, findings),
    };
    if samples.len() < width * height * channels {
        return Err(SceneError::new("the TIFF's channels are too large to unpack; save one of them as the mask"));
    }
    let (pixel_step, channel_step) = if is_planar { (1, width * height) } else { (channels, 1) };
    Raster::new(size, channels, white, |x, y, channel| samples[(y * width + x) * pixel_step + channel * channel_step])
}

pub fn decode(bytes: &[u8], findings: &mut Findings) -> Result<Raster, SceneError> {
    let is_png = bytes.starts_with(b"\x89PNG");
    let raster = if is_png { from_png(bytes, findings) } else { from_tiff(bytes, findings) }?;
    match raster.tallies.len() {
        0 | 1 if is_png => Err(SceneError::new("is all of one colour, so it has no outline")),
        0 | 1 => Err(SceneError::new("its first picture, the only one that is read, is all of one colour")),
        _ => Ok(raster),
    }
}
