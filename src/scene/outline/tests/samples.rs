//! The files of `tests/samples/outlines`, each written as some tool writes them.

use std::f64::consts::PI;
use std::path::Path;

use super::*;
use crate::geometry::is_simple;
use crate::scene::outline::read::findings_in;

fn sample(name: &str, choices: Choices) -> Result<Shapes, SceneError> {
    Outline::open(&Path::new("tests/samples/outlines").join(name), None)?.shapes(&choices)
}

fn fitted(name: &str, y_axis: Option<YAxis>) -> Shapes {
    sample(name, Choices { fit: Some(Point::repeat(1.0)), y_axis, ..Choices::default() }).unwrap()
}

#[test]
fn each_sample_has_its_area_and_says_what_was_assumed() {
    for (name, areas, note) in [
        ("pandas-default.csv", &[0.49][..], "for a header"),
        ("napari-ellipse.csv", &[PI * 0.35 * 0.175], "`axis-1` for x"),
        ("pixel-whisker.txt", &[0.49], "a spur at (40, 20) on line 3"),
        ("overshoot.txt", &[0.49], "an overshoot at (0, 0) on line 1"),
        ("two-rows.csv", &[0.245], "first row for x"),
        ("cellpose-outlines.txt", &[0.2625 * 0.2625; 2], "each row for a loop"),
        ("annotation.geojson", &[0.245], "look like pixels"),
        ("imagej-xy.txt", &[0.1225], "look like pixels"),
    ] {
        assert_areas(&fitted(name, None), areas, 2e-4);
        assert_note(&fitted(name, None), note);
    }
    assert_areas(&fitted("tuples.txt", None), &[0.245], 1e-12);
    for name in ["two-loops-cell-column.csv", "two-loops-blank-line.txt"] {
        assert_areas(&sample(name, Choices::default()).unwrap(), &[0.09; 2], 1e-12);
    }
    assert!(sample("sorted-by-x.csv", Choices::default()).unwrap_err().problem.contains("sorted by x"));
}

#[test]
fn images_come_out_upright() {
    let expected = [[0.15, 0.675], [0.85, 0.675], [0.15, 0.325]].map(Point::from);
    for (name, y_axis) in [("napari-polygon.csv", None), ("drawing.svg", None), ("imagej-xy.txt", Some(YAxis::Down))] {
        let triangle = &fitted(name, y_axis).polygons[0];
        assert!(triangle.len() == 3 && triangle.iter().zip(expected).all(|(a, b)| (a - b).norm() < 1e-12), "{name}");
    }
    assert!(fitted("drawing.svg", Some(YAxis::Up)).polygons[0][0].y < 0.5);
}

#[test]
fn a_tiffs_labels_are_its_values_however_they_are_shown() {
    let mut bytes = std::fs::read("tests/samples/outlines/white-is-zero.tif").unwrap();
    let shown_inverted = shapes(&bytes).unwrap();
    let without_label_5 =
        |bytes: &[u8]| findings_in(bytes, Some(Background::Value(5))).unwrap().finish().unwrap().loops;
    let chosen = without_label_5(&bytes);
    // This is the value of the photometric tag, and 1 says that black is zero.
    bytes[66] = 1;
    assert_eq!(shown_inverted.polygons.len(), 12);
    assert_eq!(shown_inverted.polygons, shapes(&bytes).unwrap().polygons);
    assert_eq!(chosen, without_label_5(&bytes));
    assert_eq!(sample("palette-bigtiff.tif", Choices::default()).unwrap().polygons.len(), 2);
    assert_note(&sample("turned.tif", Choices::default()).unwrap(), "Orientation tag");
}

#[test]
fn what_json_says_beside_its_shapes_gives_no_loop_and_flips_nothing() {
    assert_areas(&sample("coco-skeleton.json", Choices::default()).unwrap(), &[900.0], 0.0);
    let triangle = [points(&[0, 0, 4, 0, 0, 3])];
    assert_eq!(sample("row-property.geojson", Choices::default()).unwrap().polygons, triangle);
    for text in [
        r#"[{"x": 0, "y": 0, "row": 1}, {"x": 4, "y": 0, "row": 2}, {"x": 0, "y": 3, "row": 3}]"#,
        r#"[{"col": 0, "row": 3}, {"col": 4, "row": 3}, {"col": 0, "row": 0}]"#,
        r#"{"col": [0, 4, 0], "row": [3, 3, 0]}"#,
        r#"{"type": "FeatureCollection", "ticks": [[5, 5], [6, 7], [9, 5]], "features": [{
            "properties": {"segmentation": "by hand", "object_type": "pond"},
            "geometry": {"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [0, 3], [0, 0]]]}}]}"#,
    ] {
        assert_eq!(shapes(text).unwrap().polygons, triangle, "{text}");
    }
}

#[test]
fn both_airfoil_formats_give_naca_0012() {
    let selig = sample("airfoil-selig.dat", Choices::default()).unwrap();
    assert_eq!(selig.polygons, sample("airfoil-lednicer.dat", Choices::default()).unwrap().polygons);
    // The integral of the thickness is 0.0817, and 32 chords cut off under 1% of it.
    assert_areas(&selig, &[0.0817], 0.01);
}

#[test]
fn a_refusal_names_the_place_as_the_file_has_it() {
    let eight = Outline::from_bytes(b"x,y\n100,500\n300,500\n100,700\n300,700\n").unwrap();
    let choices = Choices { fit: Some(Point::repeat(1.0)), y_axis: Some(YAxis::Down), ..Choices::default() };
    let message = eight.shapes(&choices).unwrap_err().to_string();
    assert!(message.starts_with("line 3: the outline crosses itself at (200, 600)"), "{message}");
}

#[test]
fn loops_that_cannot_share_a_scene_are_shown_and_can_be_picked() {
    let square = |k: i32, step: i32| format!("{0},0\n{1},0\n{1},4\n{0},4\n\n", k * step, k * step + 4);
    let many = Outline::from_bytes((0..40).map(|k| square(k, 10)).collect::<String>().as_bytes()).unwrap();
    let all = many.shapes(&Choices::default()).unwrap();
    assert!(all.polygons.len() == 40 && all.conflict.unwrap().problem.contains("limit of 32"));
    let pick = |index: usize| many.shapes(&Choices { loops: Some(vec![index]), ..Choices::default() });
    assert_eq!(pick(39).unwrap().polygons, [points(&[390, 0, 394, 0, 394, 4, 390, 4])]);
    assert!(pick(40).unwrap_err().problem.contains("no loop 41"));

    let overlapping = shapes("loop,x,y\n1,0,0\n1,4,0\n1,0,4\n2,1,1\n2,5,1\n2,1,5\n").unwrap();
    assert!(overlapping.conflict.unwrap().problem.starts_with("loop 2 overlaps loop 1 at (1, 3)"));
    let nested = shapes("loop,x,y\n1,1,1\n1,2,1\n1,1,2\n2,0,0\n2,8,0\n2,0,8\n").unwrap();
    assert_areas(&nested, &[32.0], 0.0);
    assert_note(&nested, "Left out loop 1");
}

#[test]
fn smoothing_shortens_a_loop_and_keeps_its_area() {
    let smooth = |smoothing: f64| sample("thin-arms.txt", Choices { smoothing, ..Choices::default() }).unwrap();
    let mut rougher = smooth(0.0).polygons.remove(0);
    let area = polygon::signed_area(&rougher).abs();
    for smoothing in [0.1, 0.5, 1.0] {
        let shapes = smooth(smoothing);
        assert_areas(&shapes, &[area], 0.02);
        assert!(
            is_simple(&shapes.polygons[0]) && polygon::perimeter(&shapes.polygons[0]) < polygon::perimeter(&rougher)
        );
        rougher = shapes.polygons[0].clone();
    }
}

#[test]
fn a_stroke_gives_its_loop_however_far_it_overshoots() {
    for drift in [Point::new(0.004, 0.0), Point::new(-0.002, 0.003)] {
        for end in [50, 55, 60, 70] {
            let at = |t: f64| Point::new(0.5 + 0.2 * t.cos(), 0.5 + 0.2 * t.sin()) + drift * t;
            let closed = close_stroke(&(-10..end).map(|k| at(0.1 * f64::from(k))).collect::<Vec<_>>()).unwrap();
            assert!(is_simple(&closed) && (polygon::signed_area(&closed) / (0.04 * PI) - 1.0).abs() < 0.1);
        }
    }
    assert!(close_stroke(&[Point::zeros(); 3]).is_err());
    assert!(close_stroke(&points(&[0, 0, 2, 2, 2, 0, 0, 2])).unwrap_err().problem.contains("(1.00, 1.00)"));
}
