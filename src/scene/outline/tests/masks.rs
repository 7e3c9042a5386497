//! Random cells, saved as masks of each kind, come back with their areas.

use std::f64::consts::{PI, TAU};

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::*;

const HEIGHT: usize = 56;
const WIDTH: usize = 3 * HEIGHT;

/// The curve r = radius (1 + wave cos(lobes θ + phase)), which encloses π radius² (1 + wave²/2).
struct WavyCell {
    center: Point,
    radius: f64,
    wave: f64,
    lobes: f64,
    phase: f64,
}

impl WavyCell {
    /// About how far a pixel's centre is inside the edge.
    fn depth(&self, x: usize, y: usize) -> f64 {
        let offset = Point::new(x as f64, y as f64) - self.center;
        self.radius * (1.0 + self.wave * (self.lobes * offset.y.atan2(offset.x) + self.phase).cos()) - offset.norm()
    }
}

fn tiff_16([width, height]: [usize; 2], values: &[u16]) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut encoder = tiff::encoder::TiffEncoder::new(&mut bytes).unwrap();
    encoder.write_image::<tiff::encoder::colortype::Gray16>(width as u32, height as u32, values).unwrap();
    bytes.into_inner()
}

#[test]
fn random_cells_come_back_from_each_kind_of_mask() {
    for seed in 0..60 {
        let mut random = StdRng::seed_from_u64(seed);
        let draw_cell = |k: usize| WavyCell {
            center: Point::new((k * HEIGHT) as f64, 0.0).map(|corner| corner + random.random_range(26.0..30.0)),
            radius: random.random_range(12.0..19.0),
            wave: random.random_range(0.0..0.2),
            lobes: random.random_range(2..6).into(),
            phase: random.random_range(0.0..TAU),
        };
        let cells: Vec<WavyCell> = (0..1 + seed as usize % 3).map(draw_cell).collect();
        let check = |kind: &str, bytes: Vec<u8>, cells: &[WavyCell]| {
            let mut read = shapes(bytes).unwrap_or_else(|error| panic!("{kind}, seed {seed}: {error}"));
            read.polygons.sort_by_key(|points| polygon::centroid(points).x as i32);
            read.notes.push(format!("{kind}, seed {seed}"));
            let area = |cell: &WavyCell| PI * cell.radius.powi(2) * (1.0 + cell.wave.powi(2) / 2.0);
            assert_areas(&read, &cells.iter().map(area).collect::<Vec<_>>(), 0.03);
        };
        // Each cell's value fades into the paper's over `blur` pixels.
        let paint = |paper: u16, values: [u16; 3], blur: f64| -> Vec<u16> {
            let pixel = |at: usize| {
                let (x, y) = (at % WIDTH, at / WIDTH);
                let cover = cells.get(x / HEIGHT).map_or(0.0, |cell| (0.5 + cell.depth(x, y) / blur).clamp(0.0, 1.0));
                (f64::from(paper) * (1.0 - cover) + f64::from(values[x / HEIGHT]) * cover).round() as u16
            };
            (0..WIDTH * HEIGHT).map(pixel).collect()
        };
        let grey = |size: [usize; 2], values: &[u16]| {
            sized_png(
                size,
                png::ColorType::Grayscale,
                png::BitDepth::Eight,
                values.iter().map(|&value| value as u8).collect(),
            )
        };
        let (size, crisp) = ([WIDTH, HEIGHT], 1e-12);
        let (paper, ink) = [(0, 255), (255, 0), (0, 1), (250, 20)][seed as usize % 4];
        let binary = paint(paper, [ink; 3], crisp);
        check("binary", grey(size, &binary), &cells);
        let mut labels = paint(0, [(); 3].map(|()| random.random_range(1..256)), crisp);
        check("labelled", grey(size, &labels), &cells);
        let soft = paint(0, [(); 3].map(|()| random.random_range(60..256)), random.random_range(1.0..4.0));
        check("soft", grey(size, &soft), &cells);
        for _ in 0..40 {
            labels[random.random_range(0..WIDTH * HEIGHT)] = random.random_range(1..256);
        }
        check("specked", grey(size, &labels), &cells);

        let inside = (0..WIDTH * HEIGHT).filter(|&at| at % WIDTH < HEIGHT && binary[at] == ink);
        let (low, high) =
            polygon::bounds(&inside.map(|at| Point::new((at % WIDTH) as f64, (at / WIDTH) as f64)).collect::<Vec<_>>());
        let [left, top, right, bottom] = [low.x, low.y, high.x + 1.0, high.y + 1.0].map(|value| value as usize);
        let cropped: Vec<u16> =
            (top..bottom).flat_map(|y| binary[y * WIDTH + left..y * WIDTH + right].to_vec()).collect();
        check("cropped", grey([right - left, bottom - top], &cropped), &cells[..1]);

        let deep = paint(0, [(); 3].map(|()| random.random_range(1..=u16::MAX)), crisp);
        let bytes = deep.iter().flat_map(|value| value.to_be_bytes()).collect();
        check("16-bit PNG", sized_png(size, png::ColorType::Grayscale, png::BitDepth::Sixteen, bytes), &cells);
        check("16-bit TIFF", tiff_16(size, &deep), &cells);
    }
}
