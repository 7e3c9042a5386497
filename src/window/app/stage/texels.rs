//! A frame's polynomials, laid out as `shaders/field.wgsl` describes.

use bevy_egui::egui::ecolor::linear_f32_from_gamma_u8;

use crate::output::picture::{Field, Frame, Look, Rgba};

pub const WIDTH: usize = 1024;
const HEADER: usize = 2;
const COLOURS: usize = 256;
const PART_TEXELS: usize = 5;
/// The height is rounded up to this, so the texture is seldom made anew.
const ROW_STEP: usize = 4;

#[derive(Default)]
pub struct Texels {
    pub rows: usize,
    /// Four floats to a texel.
    pub bytes: Vec<u8>,
}

fn linear([r, g, b, _]: Rgba) -> [f32; 4] {
    [r, g, b, u8::MAX].map(linear_f32_from_gamma_u8)
}

impl Texels {
    pub fn new(frame: &Frame, look: &Look) -> Self {
        let cut = &frame.flow.cut;
        let first_part = HEADER + COLOURS + cut.grid.cell_count();
        let first_segment = first_part + PART_TEXELS * cut.parts.len();
        let mut texels: Vec<[f32; 4]> = Vec::with_capacity(first_segment + 2 * ROW_STEP * WIDTH);
        let is_length = f32::from(look.field == Field::Speed);
        texels.push([cut.grid.columns as f32, cut.grid.rows as f32, cut.grid.density as f32, is_length]);
        texels.push(linear(look.theme.palette().solid));
        texels.extend((0..COLOURS).map(|k| linear(look.theme.colour(look.field, k as f64 / (COLOURS - 1) as f64))));
        for parts in (0..cut.grid.cell_count()).map(|cell| cut.parts_in(cell)) {
            let solids = parts.clone().rev().fold(0u32, |bits, part| bits << 1 | u32::from(cut.parts[part].is_solid()));
            // `solids` has one bit for each part. An f32 holds 24 bits exactly, so only the first 24 parts are flagged.
            texels.push([
                (first_part + PART_TEXELS * parts.start) as f32,
                parts.len() as f32,
                (solids & 0xff_ffff) as f32,
                0.0,
            ]);
        }
        let mut segments: Vec<[f32; 4]> = Vec::new();
        for (index, part) in cut.parts.iter().enumerate() {
            let part_segments = part.footprint.as_ref().map_or(&[][..], |footprint| footprint.segments());
            let mut pairs = [[(first_segment + segments.len()) as f32, part_segments.len() as f32]; 2 * PART_TEXELS];
            for (pair, value) in pairs.iter_mut().zip(look.field.at_nodes(frame, index)) {
                *pair = [value.x as f32, value.y as f32];
            }
            texels.extend_from_slice(pairs.as_flattened().as_chunks().0);
            segments.extend(part_segments.iter().map(|[a, b]| [a.x, a.y, b.x, b.y].map(|value| value as f32)));
        }
        texels.append(&mut segments);

        let rows = texels.len().div_ceil(WIDTH).next_multiple_of(ROW_STEP);
        texels.resize(rows * WIDTH, [0.0; 4]);
        let floats: Vec<[u8; 4]> = texels.into_flattened().into_iter().map(f32::to_le_bytes).collect();
        Self { rows, bytes: floats.into_flattened() }
    }
}
