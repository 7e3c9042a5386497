use proptest::prelude::*;

use super::*;
use crate::geometry::tests::seeded;
use crate::scene::outline::formats::springs::{closed_loops, read_springs};

/// The loops that springs make among `count` points.
fn trace_loops(text: &str, count: usize) -> Result<Vec<Vec<usize>>, SceneError> {
    let points: Vec<Point> = (0..count).map(|k| Point::new(k as f64, (k * k) as f64)).collect();
    Ok(closed_loops(&points, &read_springs(text, &points)?))
}

fn triangle() -> Vec<Vec<Point>> {
    vec![vec![Point::new(0.2, 0.3), Point::new(0.75, 0.25), Point::new(0.5, 0.8)]]
}

#[test]
fn tables_as_people_write_them_give_the_same_points() {
    for text in [
        "0.2,0.3\n0.75,0.25\n0.5,0.8",
        "0.2, 0.3\n0.75, 0.25\n0.5, 0.8\n",
        "X\tY\n0.2\t0.3\n\n0.75\t0.25\n\t\n0.5\t0.8\n",
        "sep=;\nx;y\n0,2;0,3\n0,75;0,25\n0,5;0,8\n;\n",
        "  0,2   0,3\n 0,75 0,25\n0,5 0,8\n",
        "y,x\n0.3,0.2\n0.25,0.75\n0.8,0.5\n",
        "# y x\n0.3 0.2\n0.25 0.75\n0.8 0.5\n",
        "Y (mm) X (mm)\n0.3 0.2\n0.25 0.75\n0.8 0.5\n",
        "posY,posX\n0.3,0.2\n0.25,0.75\n0.8,0.5\n",
        "Cell 12, day 3\n\nid,note,x [m],y [m],w\n7,\"a, \"\"b\"\"\nc\",0.2,0.3,9\n3,,0.75,0.25,\n4,no #2,0.5,0.8,1\n",
        "Outline of x and y\n0.2 0.3\n0.75 0.25\n0.5 0.8\n",
        "x,y\nmm,-\n\"0,2\",\"0,3\"\n\"0,75\",\"0,25\"\n\"0,5\",\"0,8\"\n",
        "1 0.2 0.3 0.0\n2 0.75 0.25 0.0\n3 0.5 0.8 0.0\n",
        "1 0.2 0.3 0.0 0.0 1.0 1.0\n2 0.75 0.25 0.0 0.0 1.0 1.0\n3 0.5 0.8 0.0 0.0 1.0 1.0\n",
        "3 # points\n2.0D-01 3e-1 ! first\n% note\n.75 +0.25\n0.5 0.8#last\n",
    ] {
        assert_eq!(loops(text), Ok(triangle()), "{text}");
    }
}

#[test]
fn doubtful_tables_are_refused_with_the_line() {
    for (text, line, cause) in [
        ("0.2,0.3\n0.75,0.25\n0.5,0.8\n0.4", 4, "cut off"),
        ("0.200000 0.300000\n0.750000 0.250000\n0.500000 0.80", 3, "cut off"),
        ("x,y\n#DIV/0!,0.3\n0.75,0.25\n0.5,0.8\n", 2, "`#DIV/0!` is not a number"),
        ("x;y\n0.2;0.3\n#N/A;#N/A\n0.75;0.25\n0.5;0.8\n", 3, "`#N/A` is not a number"),
        ("255\n0.2 0.3\n", 1, "announces 255 points but holds 1"),
        ("0.2,O.3\n0.75,0.25\n0.5,0.8\n0.1,0.5\n", 1, "`O.3` is not a number"),
        ("NaN,NaN\n0.75,0.25\n0.5,0.8\n0.1,0.5\n", 1, "`NaN` is not a number"),
        ("0.2 0.3 0.9\n0.75 0.25 0.1\n0.5 0.8 0.4\n", 1, "add a header"),
        ("0,2,0,3\n0,75,0,25\n0,5,0,8\n", 1, "add a header"),
        ("x,y\n0,2,0,3\n0,75,0,25\n0,5,0,8\n", 1, "semicolons"),
        ("x,y\n0.2,0.3\n0,75,0.25\n0.5,0.8\n", 3, "more columns"),
        ("x;y\n0,2;0,3\n0.75;0,25\n0,5;0,8\n", 2, "decimal comma"),
        ("1,200;300\n1,750;250\n500;800\n", 1, "thousands"),
        ("x1,y1,x2,y2\n1,2,3,4\n5,6,7,9\n", 1, "several columns"),
    ] {
        let error = loops(text).unwrap_err();
        assert!(error.line == Some(line) && error.problem.contains(cause), "{text}: {error}");
    }
}

#[test]
fn springs_tell_loops_apart_from_either_base() {
    let expected = vec![vec![0, 2, 4], vec![1, 3, 5]];
    for base in [0, 1] {
        let links = [(0, 2), (4, 2), (4, 0), (1, 3), (3, 5), (5, 1), (1, 5)]
            .map(|(a, b)| format!("{} {} 1e4 0.0\n", a + base, b + base));
        assert_eq!(trace_loops(&format!("243.0\n{}", links.concat()), 6), Ok(expected.clone()));
        assert_eq!(trace_loops(&links[..5].concat(), 6), Ok(vec![vec![0, 2, 4]]));
    }
    assert_eq!(trace_loops("2\n1 2 1 0\n2 9 1 0\n", 6).unwrap_err().line, Some(3));
}

#[test]
fn a_ring_is_found_among_walls_whatever_is_tied_to_it() {
    let wall = (0..10).map(|k| Point::new(f64::from(k), 9.0));
    let ring = (0..12).map(|k| f64::from(k) * std::f64::consts::TAU / 12.0).map(|t| 2.0 * Point::new(t.cos(), t.sin()));
    let points: Vec<Point> = wall.clone().chain(ring).chain(wall.map(|point| -point)).collect();
    let round: String = (0..12).map(|k| format!("{} {}\n", 10 + k, 10 + (k + 1) % 12)).collect();
    for springs in [String::new(), round.clone(), round + "10 16\n13 19\n12 3\n21 22\n"] {
        assert_eq!(
            closed_loops(&points, &read_springs(&springs, &points).unwrap()),
            [Vec::from_iter(10..22)],
            "{springs}"
        );
    }
}

#[test]
fn other_headers_and_layouts_give_the_same_points() {
    for text in [
        "0,1\n0.2,0.3\n0.75,0.25\n0.5,0.8\n",
        ",0,1,2\n0,0.2,0.3,0.0\n1,0.75,0.25,0.0\n2,0.5,0.8,0.0\n",
        "\"\",\"V1\",\"V2\"\n\"1\",0.2,0.3\n\"2\",0.75,0.25\n\"3\",0.5,0.8\n",
        "3 2\n0.2 0.3\n0.75 0.25\n0.5 0.8\n",
        "Row (px),Col (px)\n0.3,0.2\n0.25,0.75\n0.8,0.5\n",
        "# r c\n0.3 0.2\n0.25 0.75\n0.8 0.5\n",
        "lat,lon\n0.3,0.2\n0.25,0.75\n0.8,0.5\n",
        "“Y”,“X”\n“0.3”,“0.2”\n“0.25”,“0.75”\n“0.8”,“0.5”\n",
        "E 387\n0.2 0.3\n0.75 0.25\n0.5 0.8\n",
        "Outline\nY;0,3;0,25;0,8;;\nX;0,2;0,75;0,5;;\n",
        "Cell (mm)\n(0,2; 0,3)\n(0,75; 0,25)\n(0,5; 0,8)\n",
        "{{0.2, 0.3}, {0.75, 0.25}, {0.5, 0.8}}",
        "[[0.2, 0.75, 0.5], [0.3, 0.25, 0.8]]",
    ] {
        assert_eq!(loops(text), Ok(triangle()), "{text}");
    }
}

#[test]
fn a_first_point_that_looks_like_a_header_stays() {
    for (text, area) in
        [("0,1\n-1,0\n0,-1\n1,0\n", 2.0), ("0,1\n0,0\n1,0\n", 0.5), ("0,1\n-0.9,-0.5\n0.0,-1.0\n0.9,-0.5\n0,1\n", 1.8)]
    {
        let read = shapes(text).unwrap();
        assert_areas(&read, &[area], 1e-12);
        assert_note(&read, "for a point");
    }
}

#[test]
fn a_column_splits_loops_only_if_its_name_or_the_shapes_say_so() {
    let sides = shapes("side,x,y\nup,4,0\nup,3,1\nup,1,1\ndown,0,0\ndown,1,-1\ndown,3,-1\n").unwrap();
    assert_areas(&sides, &[6.0], 0.0);
    assert_note(&sides, "might start on line 5");
    for text in [
        "cell,x,y\n1,0,0\n2,5,0\n1,2,0\n2,9,0\n1,0,1\n2,5,1\n",
        "frame,cell,x,y\n1,1,0,0\n1,,2,0\n1,,0,1\n2,1,5,0\n2,,9,0\n2,,5,1\n",
        "0 0\n2 0\n0 1\n0 0\n5 0\n9 0\n5 1\n5 0\n",
    ] {
        assert_areas(&shapes(text).unwrap(), &[1.0, 2.0], 0.0);
    }
    assert_areas(&shapes("id,x,y\n5,0,0\n9,2,0\n7,0,1\n").unwrap(), &[1.0], 0.0);
}

#[test]
fn napari_turns_its_ellipses_and_leaves_out_its_paths() {
    let rows = "0,ellipse,0,0,0\n0,ellipse,1,6,8\n0,ellipse,2,10,5\n0,ellipse,3,4,-3\n1,path,0,20,0\n1,path,1,29,0\n1,path,2,20,9\n";
    let read = shapes(format!("index,shape-type,vertex-index,axis-0,axis-1\n{rows}")).unwrap();
    assert_areas(&read, &[12.5 * std::f64::consts::PI], 2e-4);
    assert_note(&read, "an open path");
}

#[test]
fn tables_that_are_not_outlines_are_refused_as_such() {
    assert_refused("cell,x\n7,0.1\n7,0.4\n12,0.6\n", "line 1: the columns are `cell` and `x`");
    assert_refused("r,theta\n1,0\n2,2\n1,4\n", "polar");
    assert_refused("x,y,width,height\n0,0,2,3\n5,0,1,2\n0,5,3,1\n", "bounding box");
    assert_refused("10,10,40,10,40,40,10,40\n60,10,90,10,90,40,60\n", "line 2: this row has 7 numbers");
    assert_refused("[(0, 0), (1, 0),\n(1, 1), (0,", "line 2: a bracket is never closed");
    assert_refused("(0, 0)\n(1, 0)\n1, 1\n(0, 1)\n", "line 3: `1, 1` is not in brackets");
    assert_refused("[[0 0]\n [1 0]\n ...\n [1 1]\n [0 1]]", "line 3: the list was shortened");
    assert_refused("A\n4. 4.\n0 0\n.2 .1\n.6 .1\n1 0\n0 0\n.2 -.1\n.6 -.1\n", "announces 4 and 4");
    let arc: String =
        (0..20).map(|k| format!("{} {}\n", (0.1 * f64::from(k)).cos(), (0.1 * f64::from(k)).sin())).collect();
    assert_note(&shapes(arc).unwrap(), "open path");
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_way_of_saving_reads_back_exactly(
        points in prop::collection::vec((-2.0..2.0f64, -2.0..2.0f64), 3..30),
        separator in prop::sample::select(vec![",", ";", "\t", "  "]),
        line_end in prop::sample::select(vec!["\n", "\r\n", "\r"]),
        (decimal_comma, header, swapped) in any::<(bool, bool, bool)>(),
        encoding in 0..5,
    ) {
        let row = |a: String, b: String| if swapped && header { [b, a] } else { [a, b] }.join(separator) + line_end;
        let number = |value: f64| value.to_string().replace('.', if decimal_comma && separator != "," { "," } else { "." });
        let top = if header { format!("Größe{line_end}{}", row("X".into(), "y".into())) } else { String::new() };
        let text = top + &points.iter().map(|&(x, y)| row(number(x), number(y))).collect::<String>();
        let marked = format!("\u{feff}{text}");
        let bytes: Vec<u8> = match encoding {
            0 => text.into_bytes(),
            1 => marked.into_bytes(),
            2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            3 => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            _ => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        };
        let expected: Vec<Point> = points.iter().map(|&(x, y)| Point::new(x, y)).collect();
        prop_assert_eq!(loops(bytes), Ok(vec![expected]));
    }

    #[test]
    fn any_text_gives_finite_points_or_a_reason(text in "([0-9xy.,;e#\"é −\t-]{0,4}[ ,\n]){0,30}") {
        match loops(&text) {
            Ok(loops) => prop_assert!(loops.concat().iter().all(|point| point.x.is_finite() && point.y.is_finite())),
            Err(error) => prop_assert!(!error.problem.is_empty()),
        }
        prop_assert!(trace_loops(&text, 3).map_or(true, |loops| loops.is_empty() || loops == [[0, 1, 2]]));
    }
}

#[test]
fn a_stray_byte_does_no_harm_in_a_heading_and_is_refused_in_a_number() {
    let cyrillic = |text: &str| encoding_rs::WINDOWS_1251.encode(text).0.into_owned();
    for heading in ["x (µm) y (µm)", "Клетка 1", "Контур клетки\nx y", "# Контур"] {
        assert_eq!(loops(cyrillic(&format!("{heading}\n1 1\n5 1\n1 3\n"))), Ok(vec![points(&[1, 1, 5, 1, 1, 3])]));
    }
    for first in ["–1 –1", "–1 1", "1\u{a0}1"] {
        assert_refused(cyrillic(&format!("{first}\n5 1\n5 3\n1 3\n")), "save the file as UTF-8");
    }
    assert_note(&shapes(cyrillic("cell,x,y\nядро,1,1\nядро,5,1\nядро,1,3\n")).unwrap(), "save the file as UTF-8");
    let unmarked: Vec<u8> = "1 1\n5 1\n1 3\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_refused(unmarked, "save the file as UTF-8");
}

#[test]
fn a_column_that_is_named_as_x_is_not_taken_for_y() {
    assert_refused("cell,x (mm)\n1,0.1\n1,0.4\n2,0.6\n", "a coordinate seems to be missing");
}

#[test]
fn a_markdown_fence_and_the_case_of_a_shapes_kind_change_nothing() {
    let napari = "index,shape-type,vertex-index,axis-0,axis-1\n0,polygon,0,0,0\n0,Polygon,1,0,4\n0,POLYGON,2,2,0\n";
    for text in
        [napari, "x,y\n0,0\n4,0\n0,2\n", "{\"type\": \"Polygon\", \"coordinates\": [[[0,0],[4,0],[0,2],[0,0]]]}\n"]
    {
        assert_areas(&shapes(format!("```text\n{text}```\n")).unwrap(), &[4.0], 1e-12);
    }
}

#[test]
fn yolo_boxes_are_never_taken_for_points() {
    for text in [
        "0 0.5 0.5 0.2 0.3\n",
        "0 0.5 0.5 0.2 0.3 0.9\n",
        "0 0.5 0.5 0.2 0.3 0.9 17\n",
        "0 0.3 0.3 0.2 0.1\n1 0.7 0.6 0.1 0.3\n",
        "0 0.2 0.3 0.1 0.1\n0 0.7 0.6 0.1 0.1\n0 0.4 0.8 0.1 0.1\n",
        "0 0.2 0.3 0.1 0.12 0.91\n0 0.7 0.6 0.13 0.1 0.8\n2 0.4 0.8 0.11 0.15 0.7\n",
        "class x y w h\n0 0.2 0.3 0.1 0.12\n0 0.7 0.6 0.13 0.1\n2 0.4 0.8 0.11 0.15\n",
    ] {
        assert_refused(text, "bounding box");
    }
    let mixed = shapes("0 0.7 0.7 0.2 0.3\n1 0.1 0.1 0.4 0.1 0.4 0.3\n").unwrap();
    assert_areas(&mixed, &[0.03], 1e-12);
    assert_note(&mixed, "a YOLO bounding box");
    let with_index = ",0,1,2,3\n0,0.4,0.6,0.6,0.4\n1,0.4,0.4,0.6,0.6\n";
    assert_areas(&shapes(with_index).unwrap(), &[0.04], 1e-12);
    let octagon = [(4, 2), (6, 2), (8, 4), (8, 6), (6, 8), (4, 8), (2, 6), (2, 4)];
    let with_constants = octagon.map(|(x, y)| format!("1 0.{x} 0.{y} 0.01 0.01\n")).concat();
    assert_areas(&shapes(with_constants).unwrap(), &[0.28], 1e-12);
}

#[test]
fn a_yolo_polygon_may_end_in_a_confidence() {
    let (first, second) = ("0 0.1 0.1 0.4 0.1 0.4 0.4 0.1 0.4 0.93\n", "0 0.6 0.6 0.9 0.6 0.9 0.8 0.6 0.8 0.8\n");
    assert_areas(&shapes(first).unwrap(), &[0.09], 1e-12);
    assert_areas(&shapes([first, second].concat()).unwrap(), &[0.09, 0.06], 1e-12);
    // These plain loops also start with a whole number, and stay within the unit square.
    for (text, area) in [("0 0 1 0 1 1 0 1", 1.0), ("0 0 1 0 0.5 0.8", 0.4), ("0 0.5 0.5 0 1 0.5 0.5 0.9", 0.45)] {
        assert_areas(&shapes(text).unwrap(), &[area], 1e-12);
    }
}

#[test]
fn a_vertex_file_without_springs_tells_walls_from_loops() {
    let folder = tempfile::tempdir().unwrap();
    let open = |points: Vec<Point>| {
        let rows: String = points.iter().map(|point| format!("{} {}\n", point.x, point.y)).collect();
        std::fs::write(folder.path().join("a.vertex"), format!("{}\n{rows}", points.len())).unwrap();
        Outline::open(&folder.path().join("a.vertex"), None)?.shapes(&Choices::default())
    };
    let wall = |y: i32| (0..20).map(move |k| Point::new((10 - k).into(), y.into()));
    // The ring opens towards the wall, so all the points together would make a simple polygon.
    let ring = points(&[0, 0, -1, 0, -1, 1, -1, 2, 0, 2, 1, 2, 2, 2, 2, 1, 2, 0, 1, 0]);
    let read = open(ring.into_iter().chain(wall(-9)).collect()).unwrap();
    assert_areas(&read, &[6.0], 0.0);
    assert_note(&read, "20 points that are on no closed loop");
    assert!(open(wall(0).chain(wall(9)).collect()).unwrap_err().problem.contains("holds no closed outline"));
    assert_areas(&open(points(&[0, 0, 4, 0, 0, 2])).unwrap(), &[4.0], 0.0);
}

#[test]
fn a_short_last_row_with_its_line_end_is_not_called_cut_off() {
    assert_eq!(loops("0.2,0.3\n0.75,0.25\n0.5,0.8\n0.4\n").unwrap_err().problem, "this row lacks a coordinate");
}
