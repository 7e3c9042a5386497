//! PNG masks and ImageJ selections.

use std::f64::consts::PI;

use ::png::{BitDepth, ColorType};
use proptest::prelude::*;

use super::*;
use crate::geometry::find_crossing;
use crate::geometry::tests::seeded;

/// An L of 400 pixels, with its long arm along the top.
fn is_in_letter(x: i32, y: i32) -> bool {
    (10..40).contains(&x) && (5..15).contains(&y) || (10..20).contains(&x) && (15..25).contains(&y)
}

#[test]
fn a_mask_gives_the_same_upright_shape_in_any_pixel_format() {
    let expected = shapes(grey_png(|x, y| 255 * u8::from(is_in_letter(x, y)))).unwrap();
    assert_areas(&expected, &[399.5], 0.0);
    assert!(polygon::contains(&expected.polygons[0], Point::new(35.0, 22.0)));
    for (colour, depth, background, object) in [
        (ColorType::Grayscale, BitDepth::Eight, &[255][..], &[0][..]),
        (ColorType::Grayscale, BitDepth::Eight, &[0], &[1]),
        (ColorType::Grayscale, BitDepth::Sixteen, &[0, 0], &[0, 1]),
        (ColorType::Indexed, BitDepth::Eight, &[0], &[2]),
        (ColorType::Rgb, BitDepth::Eight, &[255; 3], &[200, 0, 0]),
        (ColorType::Rgba, BitDepth::Eight, &[0; 4], &[0, 0, 0, 255]),
        (ColorType::GrayscaleAlpha, BitDepth::Eight, &[255, 0], &[255, 255]),
    ] {
        let bytes = png(colour, depth, |x, y| if is_in_letter(x, y) { object } else { background }.to_vec());
        assert_eq!(shapes(bytes).unwrap().polygons, expected.polygons, "{colour:?}");
    }
}

#[test]
fn labels_that_touch_are_separate_loops_in_the_order_of_their_values() {
    let read = shapes(grey_png(|x, y| if y >= 38 { 0 } else { [7, 2, 2][x as usize / 20] })).unwrap();
    assert_areas(&read, &[(40.0 - 0.4375) * 38.0, (20.0 - 0.4375) * 38.0], 1e-3);
    assert_eq!(read.conflict, None);
    assert_note(&read, "touch");
    assert_note(&read, "cut off 2");
}

#[test]
fn soft_edges_holes_and_specks_get_notes() {
    let radius = |x: i32, y: i32| f64::from(x - 30).hypot(f64::from(y - 20));
    let soft = shapes(grey_png(|x, y| (255.0 * (radius(x, y) - 14.5).clamp(0.0, 1.0)) as u8)).unwrap();
    assert_areas(&soft, &[225.0 * PI], 0.015);
    assert_note(&soft, "half way");
    let ring = shapes(grey_png(|x, y| u8::from((5.0..15.0).contains(&radius(x, y)) || (x, y) == (2, 2)))).unwrap();
    assert_areas(&ring, &[225.0 * PI], 0.015);
    assert_note(&ring, "a hole");
    assert_note(&ring, "a speck");
    assert_refused(grey_png(|_, _| 9), "one colour");
    assert_refused(grey_png(|x, y| (x * 37 + y * y * 11) as u8), "photograph");
    assert_refused(&grey_png(|x, _| u8::from(x > 9))[..60], "cut off");
}

#[test]
fn a_plot_gives_its_cell_whichever_way_round_its_colours_are() {
    let in_axes = |x: i32, y: i32| (4..56).contains(&x) && (2..38).contains(&y);
    let in_panel = |x: i32, y: i32| (5..55).contains(&x) && (3..37).contains(&y);
    for (panel, note) in [(0, "margin"), (255, "frame")] {
        let within = |x: i32, y: i32| if is_in_letter(x, y - 3) { 255 - panel } else { panel };
        let read = shapes(grey_png(|x, y| if in_panel(x, y) { within(x, y) } else { 255 * u8::from(!in_axes(x, y)) }))
            .unwrap();
        assert_areas(&read, &[399.5], 0.0);
        assert_note(&read, note);
    }
}

#[test]
fn imagej_selections_of_each_kind_are_read() {
    let floats = |values: &[f32]| values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<u8>>();
    let bounds = [-10, 20, 30, 100];
    assert_eq!(loops(roi(1, bounds, 0, 0, &[])), Ok(vec![points(&[20, -10, 100, -10, 100, 30, 20, 30])]));
    assert_areas(&shapes(roi(2, bounds, 0, 0, &[])).unwrap(), &[800.0 * PI], 2e-4);
    let mut rounded = roi(1, bounds, 0, 0, &[]);
    rounded[55] = 20;
    assert_areas(&shapes(rounded).unwrap(), &[3200.0 - 100.0 * (4.0 - PI)], 1e-4);
    let mut between_pixels = roi(2, bounds, 0, 128, &[]);
    between_pixels[18..34].copy_from_slice(&floats(&[0.5, 0.5, 3.0, 1.0]));
    assert_areas(&shapes(between_pixels).unwrap(), &[0.75 * PI], 2e-4);

    let path = [0., 0., 0., 1., 4., 0., 1., 0., 2., 4., 0., 10., 0., 2., 20., 30., 30., 0., 4.];
    let mut composite = roi(1, bounds, 0, 0, &floats(&path));
    composite[39] = path.len() as u8;
    assert_areas(&shapes(composite).unwrap(), &[4.0, 200.0], 1e-3);
    assert_refused(roi(5, bounds, 3, 0, &[0; 12]), "open line");
    assert_refused(roi(0, bounds, 3, 0, &[0; 11]), "cut off");
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_labels_give_simple_loops_apart_that_hold_every_pixel(labels in prop::collection::vec(0..3u8, 36)) {
        // Blocks of 5 × 5 pixels, so that none is a speck.
        let label = |x: i32, y: i32| if (5..35).contains(&x) && (5..35).contains(&y) { labels[(y / 5 * 6 + x / 5 - 7) as usize] } else { 0 };
        let loops = loops(grey_png(label)).unwrap();
        prop_assert_eq!(find_crossing(&loops), None);
        for (x, y) in (0..1600).map(|at| (at % 40, at / 40)).filter(|&(x, y)| label(x, y) != 0) {
            let centre = Point::new(x.into(), y.into()).add_scalar(0.5);
            prop_assert!(loops.iter().any(|points| polygon::contains(points, centre)));
        }
    }
}

#[test]
fn plots_side_by_side_give_their_cells() {
    // Each pair of axes takes up under a third of the picture.
    let within = |x: i32, y: i32, inset: i32| {
        (2 + inset..28 - inset).contains(&(x % 30)) && (7 + inset..33 - inset).contains(&y)
    };
    let read =
        shapes(grey_png(|x, y| if within(x, y, 0) && !within(x, y, 1) || within(x, y, 8) { 0 } else { 255 })).unwrap();
    assert_areas(&read, &[99.5; 2], 0.0);
    assert_note(&read, "frame");
}

#[test]
fn a_tiff_keeps_its_fractions_apart_and_says_what_could_hide_an_object() {
    use tiff::encoder::{TiffEncoder, colortype};
    let value = |at: i32| match (at % 60, at / 60) {
        (x, y) if is_in_letter(x, y) => 1.2,
        (45..55, 20..30) => 0.3,
        (0, 0) => f32::NAN,
        _ => 0.0,
    };
    let values: Vec<f32> = (0..2400).map(value).collect();
    let mut bytes = std::io::Cursor::new(Vec::new());
    TiffEncoder::new(&mut bytes).unwrap().write_image::<colortype::Gray32Float>(60, 40, &values).unwrap();
    let read = shapes(bytes.into_inner()).unwrap();
    assert_areas(&read, &[99.5, 399.5], 0.0);
    assert_note(&read, "NaN");

    let channels: Vec<u8> =
        values.iter().flat_map(|&value| [u8::from(value > 0.0), 0, 0, u8::from(value > 1.0)]).collect();
    let mut bytes = std::io::Cursor::new(Vec::new());
    TiffEncoder::new(&mut bytes).unwrap().write_image::<colortype::RGBA8>(60, 40, &channels).unwrap();
    assert_note(&shapes(bytes.into_inner()).unwrap(), "fourth channel");
}

#[test]
fn a_picture_is_limited_by_its_pixels_and_not_by_its_bytes() {
    use tiff::encoder::{TiffEncoder, colortype};
    let values: Vec<f32> = (0..2048 * 2048).map(|at| f32::from(is_in_letter(at % 2048, at / 2048))).collect();
    let file = tempfile::NamedTempFile::new().unwrap();
    TiffEncoder::new(file.as_file()).unwrap().write_image::<colortype::Gray32Float>(2048, 2048, &values).unwrap();
    assert!(file.as_file().metadata().unwrap().len() > 16 << 20);
    assert_areas(&Outline::open(file.path(), None).unwrap().shapes(&Choices::default()).unwrap(), &[399.5], 0.0);
}

#[test]
fn the_later_frames_of_an_animated_png_get_a_note() {
    let mut bytes = Vec::new();
    let mut encoder = ::png::Encoder::new(&mut bytes, 60, 40);
    encoder.set_animated(2, 0).unwrap();
    let mut writer = encoder.write_header().unwrap();
    for shift in [0, 9] {
        let pixels: Vec<u8> = (0..2400).map(|at| is_in_letter(at % 60 - shift, at / 60).into()).collect();
        writer.write_image_data(&pixels).unwrap();
    }
    writer.finish().unwrap();
    assert_note(&shapes(bytes).unwrap(), "the rest of the stack");
}
