//! A polygon written in each format reads back the same.

use std::f64::consts::TAU;

use proptest::prelude::*;

use super::*;
use crate::geometry::is_simple;
use crate::geometry::tests::seeded;

/// Star-shaped polygons on whole pixels, which every format can hold exactly.
fn star() -> impl Strategy<Value = Vec<Point>> {
    let corners = |radii: Vec<f64>| {
        let angle = |j: usize| TAU * (j as f64 + 0.3) / radii.len() as f64;
        let corner =
            |j: usize| (radii[j] * Point::new(angle(j).cos(), angle(j).sin())).map(f64::round).add_scalar(500.0);
        (0..radii.len()).map(corner).collect::<Vec<Point>>()
    };
    prop::collection::vec(100.0..400.0, 3..40).prop_map(corners).prop_filter("simple", |points| is_simple(points))
}

/// Each point in the `pattern`, whose X, Y and J stand for its coordinates and its index.
fn listed(points: &[Point], pattern: &str, separator: &str) -> String {
    let item = |(j, p): (usize, &Point)| {
        pattern.replace('X', &p.x.to_string()).replace('Y', &p.y.to_string()).replace('J', &j.to_string())
    };
    points.iter().enumerate().map(item).collect::<Vec<_>>().join(separator)
}

/// The same two loops in every text format that can hold two.
pub fn texts(a: &[Point], b: &[Point]) -> Vec<String> {
    let both = |pattern: &str, separator: &str| [a, b].map(|points| listed(points, pattern, separator));
    let labelled = |header: &str, pattern: &str| {
        let [a, b] = both(pattern, "");
        format!("{header}\n{}{}", a.replace('K', "7"), b.replace('K', "12"))
    };
    let within = |frame: &str, pattern: &str, separator: &str| {
        let [a, b] = both(pattern, separator);
        frame.replace("@a", &a).replace("@b", &b)
    };
    let ([xa, xb], [ya, yb]) = (both("X", ";"), both("Y", ";"));
    vec![
        labelled("Cell ID,x,y", "K,X,Y\n"),
        labelled("col;row;ObjectNumber", "X;Y;K\n"),
        labelled("which\tx\ty", "cK\tX\tY\n"),
        labelled("", "K X Y\n"),
        labelled("n,x,y", "J,X,Y\n"),
        labelled("index,shape-type,vertex-index,axis-0,axis-1,axis-2", "K,polygon,J,3,Y,X\n"),
        within("@a\n\n@b\n", "X\tY", "\n"),
        within("# first\n@a\n# second\n@b\n", "X Y", "\n"),
        within("@a\n@b\n", "X,Y", ","),
        format!("x;{xa}\ny;{ya}\nx;{xb}\ny;{yb}\n"),
        within("[[@a], [@b]]", "[X, Y]", ", "),
        within("@a\n\n@b", "(X, Y)", "\n"),
        within("[array([@a]), array([@b])]", "[[X Y]]", "\n\n"),
        within("a = [@a];\nb = [@b];", "X Y", "; "),
        within("MULTIPOLYGON (((@a)), ((@b)))", "X Y", ", "),
        within(r#"{"type": "MultiPolygon", "coordinates": [[[@a]], [[@b]]]}"#, "[X, Y]", ","),
        within("<svg><path d='M@az'/><polygon points='@b'/></svg>", "X,Y", " "),
    ]
}

pub fn selections(points: &[Point]) -> [Vec<u8>; 2] {
    let values = || (0..2).flat_map(|axis| points.iter().map(move |point| point[axis]));
    let whole: Vec<u8> = values().flat_map(|value| (value as i16 - 50).to_be_bytes()).collect();
    let floats: Vec<u8> = values().flat_map(|value| (value as f32).to_be_bytes()).collect();
    let (bounds, count) = ([50, 50, 950, 950], points.len() as u16);
    [roi(0, bounds, count, 0, &whole), roi(7, bounds, count, 128, &[vec![0; whole.len()], floats].concat())]
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn two_loops_read_back_from_every_format(a in star(), b in star()) {
        let b: Vec<Point> = b.iter().map(|point| point + Point::new(1000.0, 200.0)).collect();
        for text in texts(&a, &b) {
            let read = Outline::from_bytes(text.as_bytes()).map(|outline| (outline.loops.len(), outline.notes));
            // Two rows of one length may be either layout. Then a note says which was taken, and how to say otherwise.
            let is_ambiguous = a.len() == b.len() && read.is_ok_and(|(count, notes)| count == 1 && notes[0].contains("first row for x"));
            prop_assert!(is_ambiguous && a.len() < 5 || loops(&text) == Ok(vec![a.clone(), b.clone()]), "{}\n{:?}", text, shapes(&text));
        }
    }

    #[test]
    fn one_loop_reads_back_from_every_format(a in star()) {
        let texts = [
            format!(",0,1\n{}", listed(&a, "J,X,Y\n", "")),
            format!("0,1\n{}", listed(&a, "X,Y\n", "")),
            format!("NACA 0012\n{}", listed(&a, " X Y\n", "")),
            format!("row,column\n{}", listed(&a, "Y,X\n\n", "")),
            format!("{}\n{}\n", listed(&a, "X", " "), listed(&a, "Y", " ")),
            format!(",{}\n0,{}\n1,{}\n", listed(&a, "J", ","), listed(&a, "X", ","), listed(&a, "Y", ",")),
            format!("y = [{}]\nx = [{}]\n", listed(&a, "Y", ", "), listed(&a, "X", ", ")),
            format!("[\n{}\n]", listed(&a, " [\n  X,\n  Y\n ]", ",\n")),
        ];
        for bytes in texts.map(String::into_bytes).into_iter().chain(selections(&a)) {
            prop_assert_eq!(loops(&bytes), Ok(vec![a.clone()]), "{}", String::from_utf8_lossy(&bytes));
        }
    }

    #[test]
    fn a_blank_row_does_not_split_a_smooth_loop(count in 8..60usize, place in 0.0..1.0f64) {
        let circle: Vec<Point> = (0..count).map(|j| TAU * j as f64 / count as f64).map(|t| Point::new(t.cos(), t.sin())).collect();
        let (front, back) = circle.split_at((place * count as f64) as usize);
        let text = format!("{}\n{}", listed(front, "X Y\n", ""), listed(back, "X Y\n", ""));
        prop_assert_eq!(loops(text), Ok(vec![circle]));
    }
}
