//! The `outline` command, and outlines in scenes and runs.

use std::f64::consts::PI;
use std::fs;
use std::path::Path;

use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use super::{expect, program};

/// A folder with the samples in it.
fn samples() -> TempDir {
    let folder = tempdir().unwrap();
    for entry in fs::read_dir("tests/samples/outlines").unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    folder
}

#[track_caller]
fn call(folder: &Path, arguments: &str, status: i32) -> (String, String) {
    expect(program(folder, arguments).output().unwrap(), status)
}

#[track_caller]
fn json(folder: &Path, arguments: &str) -> Value {
    serde_json::from_str(&call(folder, &format!("{arguments} --json"), 0).0).unwrap()
}

#[test]
fn the_outline_command_shows_what_was_read() {
    let folder = samples();
    let folder = folder.path();
    assert_eq!(
        json(folder, "outline imagej-xy.txt --y-axis down"),
        json!({"loops": [{"points": [[20.0, 60.0], [120.0, 60.0], [20.0, 10.0]]}], "notes": []})
    );
    let (text, _) = call(folder, "outline cellpose-outlines.txt --loop 2 --fit", 0);
    assert!(text.starts_with("loop 2: 4 points, area 0.4900, x from 0.1500 to 0.8500"), "{text}");
    fs::write(folder.join("again.json"), call(folder, "outline napari-ellipse.csv --fit --json", 0).0).unwrap();
    assert_eq!(json(folder, "outline again.json")["loops"], json(folder, "outline napari-ellipse.csv --fit")["loops"]);
    for (arguments, cause) in [
        ("outline tuples.txt --loop 2", "there is no loop 2"),
        ("outline tuples.txt --loop 0", "`--loop` is 0"),
        ("outline sorted-by-x.csv", "sorted-by-x.csv, line 1: the points of the outline are sorted by x"),
        ("run ellipse --loop 1", "applies only to an outline file"),
    ] {
        let (out, err) = call(folder, arguments, 2);
        assert!(out.is_empty() && err.contains(cause), "{arguments}: {err}");
    }
}

fn loops(listing: &Value) -> Vec<Vec<[f64; 2]>> {
    let points = |one: &Value| serde_json::from_value(one["points"].clone()).unwrap();
    listing["loops"].as_array().unwrap().iter().map(points).collect()
}

/// Checks the area of each loop that `outline` gives, by the shoelace formula, and some words of its notes.
#[track_caller]
fn assert_outline(arguments: &str, expected: &[f64], tolerance: f64, note: &str) {
    let listing = json(Path::new("tests/samples/outlines"), &format!("outline {arguments}"));
    let area = |points: &Vec<[f64; 2]>| {
        points.iter().zip(points.iter().cycle().skip(1)).map(|(a, b)| a[0] * b[1] - a[1] * b[0]).sum::<f64>().abs()
            / 2.0
    };
    let (areas, notes) = (loops(&listing).iter().map(area).collect::<Vec<_>>(), listing["notes"].to_string());
    let agree = areas.iter().zip(expected).all(|(area, expected)| (area / expected - 1.0).abs() <= tolerance);
    assert!(agree && areas.len() == expected.len() && notes.contains(note), "{arguments}: {areas:?}, {notes}");
}

/// The area of a polygon with its corners at equal angles on an ellipse with these half axes.
fn inscribed(corners: f64, a: f64, b: f64) -> f64 {
    corners / 2.0 * a * b * (2.0 * PI / corners).sin()
}

#[test]
fn masks_give_every_cell() {
    // These areas are counts of pixels. A contour cuts the corners, which costs it half a pixel.
    for (arguments, areas, note) in [
        ("labels-with-specks.png", &[1245.0, 1942.0, 1245.0][..], "40 specks"),
        ("stretched-labels.png", &[1245.0, 1941.0, 1245.0], "4 specks"),
        ("tight-crop.png", &[2309.0], "in doubt"),
        ("off-white.png", &[1313.0, 677.0], "Took 250 for the background."),
        ("labels16.tif", &[1407.0, 1257.0], "black"),
    ] {
        assert_outline(arguments, areas, 1e-3, note);
    }
    // These are the sums of the share of each pixel that a cell covers.
    assert_outline("soft-colours.png", &[1270.1, 639.1], 0.01, "half way");
    assert_outline("matplotlib.png", &[4656.6, 5210.7], 0.01, "margin");
    // Cells of 1245 and 1161 pixels, in an image 120 wide that is drawn 310 wide.
    assert_outline(
        "matplotlib-axes.png",
        &[1245.0, 1161.0].map(|area| area * (310.0f64 / 120.0).powi(2)),
        0.02,
        "margin",
    );
}

#[test]
fn a_mask_is_the_same_in_each_kind_of_tiff_and_as_run_lengths() {
    // Other programs wrote these from one array, with blocks of 12 × 8 and 7 × 9 pixels.
    for name in ["palette-lzw.tif", "one-bit-fax.tif", "signed-big.tif", "coco-short-rle.json"] {
        assert_outline(name, &[95.5, 62.5], 0.0, "");
    }
    assert_outline("planar-rgb.tif", &[62.5, 95.5], 0.0, "");
    assert_outline("float-stack.tif", &[95.5, 62.5], 0.0, "the rest of the stack");
    let folder = Path::new("tests/samples/outlines");
    let corners = |name: &str| {
        let points = loops(&json(folder, &format!("outline {name} --y-axis up"))).concat();
        [0, 1].map(|axis| points.iter().map(|point| point[axis]).fold(0.0, f64::max))
    };
    assert_eq!([corners("palette-lzw.tif"), corners("coco-short-rle.json")], [[25.0, 14.0]; 2]);
}

#[test]
fn drawings_give_the_shape_that_is_seen() {
    for (arguments, area, note) in [
        ("frame.svg", 400.0 * PI, "Left out loop 1"),
        ("frame.svg --loop 1", 10_000.0, ""),
        ("transparent.svg", 100.0 * PI, "cannot be seen"),
        ("hidden.svg", 100.0 * PI, "cannot be seen"),
        ("turned-text.svg", 100.0 * PI, "a text"),
        ("cad-segments.svg", 800.0 + 50.0 * PI, "Joined 4"),
        ("matplotlib.svg", 9078.0, "a page, frame or region"),
        ("matplotlib.svg --loop 2", 9078.0, ""),
        // An ellipse of 2 by 1, on axes 4.4 wide that take up 77.5% of 288 points.
        ("matplotlib-axes.svg", inscribed(39.0, 2.0, 1.0) * (223.2f64 / 4.4).powi(2), "part of a text"),
    ] {
        assert_outline(arguments, &[area], 5e-3, note);
    }
}

#[test]
fn annotations_give_every_cell_of_one_image() {
    let cell = inscribed(24.0, 25.0, 18.0);
    for (name, areas, note) in [
        ("via.json", &[1408.0, 400.0 * PI, 360.0 * PI, 600.0][..], ""),
        ("coco-rle.json", &[cell, 400.0 * PI], ""),
        ("coco-two-images.json", &[cell], "another image"),
        ("qupath-parent.geojson", &[cell, cell], "region round other shapes"),
        ("qupath-children.geojson", &[75.0], "region round other shapes"),
        ("spline.roi", &[9886.0], ""),
        ("RoiSet.zip", &[1408.0, 1212.0], ""),
        ("yolo.txt", &[inscribed(16.0, 0.2, 0.1), inscribed(20.0, 0.15, 0.2)], "YOLO"),
        ("ib-walls-and-cell.vertex", &[inscribed(16.0, 0.06, 0.06)], "20 points that are on no closed loop"),
    ] {
        assert_outline(name, areas, 1e-3, note);
    }
    let folder = Path::new("tests/samples/outlines");
    for (name, counts) in [("no-break-space.csv", &[5, 4][..]), ("ib-walls-and-cell.vertex", &[16])] {
        assert_eq!(loops(&json(folder, &format!("outline {name}"))).iter().map(Vec::len).collect::<Vec<_>>(), counts);
    }
    assert!(call(folder, "outline shape.dxf", 2).1.contains("is a DXF drawing; save it as SVG"));
}

#[test]
fn the_background_can_be_chosen_by_a_flag_or_in_a_scene() {
    // The four black corners have 192 pixels.
    assert_outline("tight-crop.png --background White", &[47.5; 4], 0.0, "Took white for the background.");
    let folder = samples();
    let folder = folder.path();
    fs::write(
        folder.join("scene.toml"),
        "[[membrane]]\nshape = 'polygon'\nfile = 'tight-crop.png'\nbackground = 'white'",
    )
    .unwrap();
    for (arguments, count) in
        [("tight-crop.png --background #ffffff", 4), ("scene.toml", 4), ("scene.toml --background 0", 1)]
    {
        let summary = json(folder, &format!("run {arguments} --fit --steps 0"));
        assert_eq!(summary["membranes"].as_array().unwrap().len(), count, "{arguments}");
    }
    for (arguments, cause) in [
        ("outline tight-crop.png --background #ff0000", "its commonest are white, black"),
        ("outline tight-crop.png --background pink", "a background is black, white"),
        ("run ellipse --background black", "applies only to a mask"),
    ] {
        assert!(call(folder, arguments, 2).1.contains(cause), "{arguments}");
    }
}

#[test]
fn the_loops_of_one_file_are_placed_together() {
    let folder = samples();
    let folder = folder.path();
    assert_eq!(json(folder, "run posts.toml --grid 12 --steps 1")["obstacles"].as_array().unwrap().len(), 2);
    // The blocks' centres are at (8, 7) and (21.5, 9.5) from the top left of a picture 16 high. Together they span
    // (2, 3) to (25, 14), whose middle is (13.5, 8.5).
    for (keys, expected) in
        [("", [[0.24, 0.27], [0.645, 0.195]]), ("center = [0.5, 0.5]\nangle = 90.0", [[0.455, 0.335], [0.53, 0.74]])]
    {
        fs::write(
            folder.join("scene.toml"),
            format!("[[membrane]]\nshape = 'polygon'\nfile = 'palette-lzw.tif'\nscale = 0.03\n{keys}"),
        )
        .unwrap();
        let summary = json(folder, "run scene.toml --steps 0");
        for (k, axis) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let found = summary["membranes"][k]["centroid"][axis].as_f64().unwrap();
            assert!((found - expected[k][axis]).abs() < 1e-3, "{keys}: {summary}");
        }
    }
}

#[test]
fn a_polygon_takes_the_same_choices_as_the_command_line() {
    let folder = samples();
    let folder = folder.path();
    fs::write(folder.join("two.txt"), "20 10\n120 10\n20 60\n\n220 10\n320 10\n320 40\n").unwrap();
    let scene = "[[membrane]]\nshape = 'polygon'\nfile = 'two.txt'\ny_axis = 'down'\nloop = 2\n";
    fs::write(folder.join("scene.toml"), scene).unwrap();
    let start =
        |arguments: &str| json(folder, &format!("run {arguments} --fit --grid 8 --steps 0"))["membranes"].clone();
    assert_eq!(start("scene.toml"), start("two.txt --y-axis down --loop 2"));
    assert_eq!(start("scene.toml --y-axis up --loop 1"), start("two.txt --loop 1"));
    assert_ne!(start("scene.toml"), start("two.txt --loop 2"));
}

#[test]
fn a_scene_of_any_version_reads_a_table_and_a_tight_crop_rightly() {
    let folder = samples();
    for file in ["napari-ellipse.csv", "tight-crop.png"] {
        let areas = [1, 2, 3, 4].map(|version| {
            let scene =
                format!("version = {version}\n[[membrane]]\nshape = 'polygon'\nfile = '{file}'\nspacing = 'given'");
            fs::write(folder.path().join("scene.toml"), scene).unwrap();
            let summary = json(folder.path(), "run scene.toml --fit --steps 0");
            assert_eq!(summary["membranes"].as_array().unwrap().len(), 1, "{file}, version {version}");
            summary["membranes"][0]["area"].as_f64().unwrap()
        });
        assert_eq!(areas, [areas[3]; 4], "{file}");
    }
}

#[test]
fn a_scene_from_a_word_processor_is_the_same_scene() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let clean = "title = \"Ann’s “Cell” − A\"\n[walls]\nflow = \"shear\"\nrate = -1e-1\n[[membrane]]\nshape = 'circle' # It's\n";
    let typed = "Title\u{a0}= “Ann’s “Cell” − A”\n\n[Walls]\nFLOW = “Shear”\nrate = −1E–1\n[[ Membrane ]]\nshape = ‘CIRCLE’ # It's\n";
    fs::write(folder.join("clean.toml"), clean).unwrap();
    fs::write(folder.join("typed.txt"), typed).unwrap();
    let [clean, typed] = ["clean.toml", "typed.txt"].map(|name| {
        call(folder, &format!("run {name} --grid 8 --steps 0 --out {name}-results"), 0);
        fs::read_to_string(folder.join(format!("{name}-results/scene.toml"))).unwrap()
    });
    assert!(clean == typed && clean.contains("“Cell” − A"), "{typed}");
    for (line, cause) in [("radius = 0,2", "with a point"), ("My first scene", "a title or a remark starts with #")] {
        fs::write(folder.join("slip.toml"), format!("[[membrane]]\nshape = 'circle'\n{line}\n")).unwrap();
        let (_, err) = call(folder, "run slip.toml", 2);
        assert!(err.contains("line 3") && err.contains(cause), "{err}");
    }
}

#[test]
fn thin_arms_run() {
    assert_eq!(json(samples().path(), "run thin-arms.txt --fit --steps 20")["status"], "completed");
}

#[test]
fn the_completions_and_the_man_page_know_every_command() {
    for arguments in ["completions bash", "completions zsh", "completions fish", "completions powershell", "man"] {
        let text = call(Path::new("."), arguments, 0).0.replace("\\-", "-").to_lowercase();
        assert!(
            ["outline", "study", "y-axis", "mu-inside", "grids"].iter().all(|word| text.contains(word)),
            "{arguments}"
        );
    }
}

/// The area and the centroid of each membrane that a scene of this version takes from a file, and the notes.
fn taken(folder: &Path, version: u32, keys: &str) -> (Vec<[f64; 3]>, String) {
    let scene = format!("version = {version}\n[[membrane]]\nshape = 'polygon'\nspacing = 'given'\n{keys}");
    fs::write(folder.join("scene.toml"), scene).unwrap();
    let (out, err) = call(folder, "run scene.toml --steps 0 --json", 0);
    let summary: Value = serde_json::from_str(&out).unwrap();
    let measures = |one: &Value| {
        [&one["area"], &one["centroid"][0], &one["centroid"][1]]
            .map(|value| (value.as_f64().unwrap() * 1e6).round() / 1e6)
    };
    (summary["membranes"].as_array().unwrap().iter().map(measures).collect(), out + &err)
}

#[test]
fn kinds_of_shape_that_version_2_did_not_read_leave_its_loops_in_place() {
    let folder = tempdir().unwrap();
    // Each file has a square from 0.2 to 0.4, and a later kind of shape that reaches beyond the unit box.
    let ring = |a: f64, b: f64| json!({"type": "Polygon", "coordinates": [[[a, a], [b, a], [b, b], [a, b]]]});
    let via = json!({"regions": [{"shape_attributes": {"name": "circle", "cx": 5, "cy": 5, "r": 1}},
        {"shape_attributes": {"all_points_x": [0.2, 0.4, 0.4, 0.2], "all_points_y": [0.2, 0.2, 0.4, 0.4]}}]});
    let coco = json!([{"segmentation": {"size": [4, 4], "counts": [10, 2, 2, 2]}},
        {"segmentation": [[0.2, 0.2, 0.4, 0.2, 0.4, 0.4, 0.2, 0.4]]}]);
    let qupath = json!({"geometry": ring(0.2, 0.4),
        "properties": {"objectType": "annotation", "childObjects": [{"geometry": ring(3.0, 4.0)}]}});
    let svg = "<svg><path d='M-1-1H5V5M5 5H-1V-1'/><rect x='.2' y='.2' width='.2' height='.2'/></svg>";
    for text in [via.to_string(), coco.to_string(), qupath.to_string(), svg.to_owned()] {
        fs::write(folder.path().join("shapes.txt"), &text).unwrap();
        for (version, keys) in [(1, "loop = 1"), (2, "loop = 1"), (2, "")] {
            let (membranes, notes) = taken(folder.path(), version, &format!("file = 'shapes.txt'\n{keys}"));
            assert_eq!(membranes, [[0.04, 0.3, 0.7]], "{text}");
            assert!(notes.contains("keeps the bodies that it always took"), "{notes}");
        }
    }
}

#[test]
fn a_scene_of_version_2_keeps_a_plate_with_a_hole() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let drawing = "<svg viewBox='0 0 60 40'><rect x='5' y='5' width='50' height='30'/>\
        <rect x='20' y='15' width='20' height='10' fill='white'/></svg>";
    fs::write(folder.join("plate.svg"), drawing).unwrap();
    let is_black =
        |x, y| (5..55).contains(&x) && (5..35).contains(&y) && !((20..40).contains(&x) && (15..25).contains(&y));
    let pixels: Vec<u8> = (0..2400).map(|at| if is_black(at % 60, at / 60) { 0 } else { 255 }).collect();
    let encoder = png::Encoder::new(fs::File::create(folder.join("plate.png")).unwrap(), 60, 40);
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    // A mask's contour cuts the corners, which costs it half a pixel.
    for (file, plate, hole) in [("plate.svg", 0.15, 0.02), ("plate.png", 0.14995, 0.01995)] {
        for (version, area) in [(1, plate), (2, plate), (3, hole), (4, hole)] {
            let (membranes, notes) =
                taken(folder, version, &format!("file = '{file}'\ncenter = [0.5, 0.5]\nscale = 0.01"));
            assert_eq!(membranes, [[area, 0.5, 0.5]], "{file}, version {version}");
            assert_eq!(notes.contains("keeps the bodies that it always took"), version < 3, "{notes}");
        }
    }
}

#[test]
fn a_loop_of_an_earlier_scene_is_the_same_label_of_a_tiff_that_shows_zero_as_white() {
    let folder = samples();
    let cell = |version: u32, number: usize| {
        let keys = format!("file = 'white-is-zero.tif'\nloop = {number}\ncenter = [0.5, 0.5]\nscale = 0.01");
        taken(folder.path(), version, &keys).0
    };
    // Version 3 took label 12 for the background, and counted down from label 11.
    for number in [1, 3, 4, 7] {
        assert_eq!(cell(3, number), cell(4, 12 - number));
    }
    assert_ne!(cell(3, 1), cell(4, 1));
}
