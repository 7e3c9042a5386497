//! Decoding PNG and TIFF files.

use std::borrow::Cow;
use std::io::Cursor;

use tiff::ColorType;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::raster::{Raster, check_size};
use crate::base::input::{SceneError, limits};
use crate::scene::outline::findings::{Findings, Omission};

const LATER_PAGES: Omission = Omission("the rest of the stack: only the first picture is read", "stacks");
/// Values of a TIFF's photometric tag, which says how its samples are to be shown.
const WHITE_IS_ZERO: u16 = 0;
const BLACK_IS_ZERO: u16 = 1;
const PALETTE: u16 = 3;
/// The value of a TIFF's orientation tag that turns nothing.
const AS_STORED: u16 = 1;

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

/// A mask's labels are its samples as they are stored. The decoder gives those only for plain grey: it refuses a
/// palette, and inverts white-is-zero. So the `photometric` tag, in the `directory` of the first picture, is changed.
fn as_plain_grey(bytes: &[u8], directory: usize, photometric: u16) -> Option<Vec<u8>> {
    let in_order = |number: u16| if bytes[0] == b'I' { number.to_le_bytes() } else { number.to_be_bytes() };
    // A directory is a count and then entries. Each entry is a tag, a type, a count and a value.
    let is_big_tiff = bytes[2..4] == in_order(43);
    let (count_size, entry_size, value_offset) = if is_big_tiff { (8, 20, 12) } else { (2, 12, 8) };
    let mut changed = bytes.to_vec();
    let mut entries = changed.get_mut(directory + count_size..)?.chunks_exact_mut(entry_size);
    let entry = entries.find(|entry| entry[..2] == in_order(Tag::PhotometricInterpretation.to_u16()))?;
    let value = &mut entry[value_offset..value_offset + 2];
    if *value != in_order(photometric) {
        return None;
    }
    value.copy_from_slice(&in_order(BLACK_IS_ZERO));
    Some(changed)
}

/// Signed or fractional samples as whole numbers from 0, and the value of white.
fn whole_numbers<T: Copy>(samples: Vec<T>, value: impl Fn(T) -> f64, findings: &mut Findings) -> (Vec<u32>, u32) {
    if samples.iter().any(|&sample| !value(sample).is_finite()) {
        findings.note("Took the pixels that are NaN or infinite for 0.");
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

fn refuse(cause: tiff::TiffError) -> SceneError {
    SceneError::new(format!("the TIFF cannot be read ({cause}); save the mask as PNG"))
}

fn from_tiff(bytes: &[u8], findings: &mut Findings) -> Result<Raster, SceneError> {
    let mut tags = Decoder::new(Cursor::new(bytes)).map_err(refuse)?;
    if tags.get_tag_unsigned::<u16>(Tag::Orientation).is_ok_and(|orientation| orientation != AS_STORED) {
        findings.note(
            "The TIFF's Orientation tag asks for it to be turned or mirrored. That is not applied: the rows are read \
            as they are stored.",
        );
    }
    let photometric: u16 = tags.get_tag_unsigned(Tag::PhotometricInterpretation).map_err(refuse)?;
    let mut bytes = Cow::Borrowed(bytes);
    if photometric == WHITE_IS_ZERO || photometric == PALETTE {
        let changed = tags.ifd_pointer().and_then(|directory| as_plain_grey(&bytes, directory.0 as usize, photometric));
        bytes = changed.ok_or_else(|| SceneError::new("the TIFF's tags are damaged; save the mask as PNG"))?.into();
    }
    let mut raster = samples_of_tiff(&bytes, findings)?;
    if photometric == WHITE_IS_ZERO {
        raster.show_zero_as_white();
    }
    Ok(raster)
}

fn samples_of_tiff(bytes: &[u8], findings: &mut Findings) -> Result<Raster, SceneError> {
    // ImageJ writes a whole picture as one strip.
    let mut room = Limits::default();
    room.decoding_buffer_size = 8 * limits::PIXELS as usize;
    room.intermediate_buffer_size = room.decoding_buffer_size;
    let mut decoder = Decoder::new(Cursor::new(bytes)).map_err(refuse)?.with_limits(room);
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
    if channels == 4 {
        findings.note("Took the TIFF's fourth channel for opacity.");
    }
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
