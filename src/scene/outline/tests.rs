use proptest::prelude::*;

use super::columns::read_loops;
use super::springs::trace_loops;
use super::*;
use crate::geometry::tests::seeded;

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
        "3 # points\n2.0D-01 3e-1 ! first\n% note\n.75 +0.25\n0.5 0.8#last\n",
    ] {
        assert_eq!(read_loops(text), Ok(triangle()), "{text}");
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
        let error = read_loops(text).unwrap_err();
        assert!(error.line == Some(line) && error.problem.contains(cause), "{text}: {error}");
    }
}

#[test]
fn springs_tell_loops_apart_from_either_base() {
    let points: Vec<Point> = (0..6).map(|k| Point::new(f64::from(k), 0.0)).collect();
    let expected = [[0, 2, 4], [1, 3, 5]].map(|indices| indices.map(|k| points[k]).to_vec()).to_vec();
    for base in [0, 1] {
        let links = [(0, 2), (4, 2), (4, 0), (1, 3), (3, 5), (5, 1), (1, 5)]
            .map(|(a, b)| format!("{} {} 1e4 0.0\n", a + base, b + base));
        assert_eq!(trace_loops(&format!("243.0\n{}", links.concat()), &points), Ok(expected.clone()));
        assert!(trace_loops(&links[..5].concat(), &points).unwrap_err().problem.contains("closed loop"));
    }
    assert_eq!(trace_loops("2\n1 2 1 0\n2 9 1 0\n", &points).unwrap_err().line, Some(3));
}

#[test]
fn too_many_points_are_refused_by_name() {
    for rows in [20_001, 500_000] {
        assert!(read_loops(&"0.1 0.2\n".repeat(rows)).unwrap_err().to_string().contains("20000"));
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn every_way_of_saving_reads_back_exactly(
        points in prop::collection::vec((-2.0..2.0f64, -2.0..2.0f64), 3..30),
        separator in prop::sample::select(vec![",", ";", "\t", "  "]),
        line_end in prop::sample::select(vec!["\n", "\r\n", "\r"]),
        (decimal_comma, header, swapped) in any::<(bool, bool, bool)>(),
        encoding in 0..6,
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
            4 => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
        };
        let expected: Vec<Point> = points.iter().map(|&(x, y)| Point::new(x, y)).collect();
        prop_assert_eq!(read_loops(&text::decode(&bytes).unwrap()), Ok(vec![expected]));
    }

    #[test]
    fn any_text_gives_finite_points_or_a_reason(text in "([0-9xy.,;e#\"é −\t-]{0,4}[ ,\n]){0,30}") {
        match read_loops(&text) {
            Ok(loops) => prop_assert!(loops.concat().iter().all(|point| point.x.is_finite() && point.y.is_finite())),
            Err(error) => prop_assert!(!error.problem.is_empty()),
        }
        prop_assert!(trace_loops(&text, &triangle()[0]).map_or(true, |loops| loops == triangle()));
    }
}
