//! Damaged and oversized files.

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::round_trip::{selections, texts};
use super::*;
use crate::geometry::is_simple;
use crate::scene::outline::formats::springs;

#[test]
fn each_limit_is_refused_by_name() {
    assert_refused("1 2\n".repeat(1_100_000), "limit of 1000000");
    assert_refused((0..200_001).map(|k| format!("{k} {}\n", k % 2)).collect::<String>(), "limit of 200000");
    assert_refused(vec![b'1'; 17 << 20], "16 MB");
    assert_refused("0 0\n1e300 0\n0 1\n", "line 2: a coordinate");
    assert_refused("{\"a\":".repeat(100_000), "100 levels");
    assert_refused("<g a='/>'>".repeat(100_000), "100 levels");
    assert_refused("[".repeat(100_000) + "1,2,3,4,5,6", "100 levels");
    assert_refused("<svg><g id='a'><use href='#a'/></g></svg>", "100 levels");
    let doubling: String =
        (0..40).map(|k| format!("<g id='g{k}'><use href='#g{0}'/><use href='#g{0}'/></g>", k + 1)).collect();
    assert_refused(format!("<svg>{doubling}</svg>"), "with its copies");
    assert_refused("<!DOCTYPE svg [<!ENTITY a 'x'><!ENTITY b '&a;&a;'>]><svg>&b;</svg>", "entities");
    assert_refused("<svg><path d='M0 0A1e300 1e300 0 1 1 1 1z'/></svg>", "past the limit");
    assert_refused(format!("<svg><path d='M0 0 1 0 0 1{}'/></svg>", "z".repeat(500_000)), "again and again");

    let mut huge = grey_png(|x, _| u8::from(x > 9));
    huge[16..24].copy_from_slice(&[0, 1, 0, 0, 0, 1, 0, 0]);
    let checksum = crc32fast::hash(&huge[12..29]);
    huge[29..33].copy_from_slice(&checksum.to_be_bytes());
    assert_refused(huge, "65536 × 65536 pixels");
    assert_refused(b"II*\0\x08\0", "the TIFF cannot be read");
    // The first two tags are the width and the height, and the ninth is the number of rows in a strip.
    let mut huge = std::fs::read("tests/samples/outlines/labels16.tif").unwrap();
    [18, 30, 114].into_iter().for_each(|at| huge[at..at + 4].copy_from_slice(&65536u32.to_le_bytes()));
    assert_refused(huge, "65536 × 65536 pixels");
    assert_refused(
        r#"{"segmentation": {"size": [99999, 99999], "counts": [1, 9999800000]}}"#,
        "more pixels than the limit",
    );
    let nested = format!(
        "<svg><style>a {}{{fill:none}}</style>{}{}</svg>",
        "g ".repeat(30),
        "<g>".repeat(90),
        "</g>".repeat(90)
    );
    assert_refused(nested, "style sheet takes too long");

    // The directory states the unpacked size 24 bytes into an entry. One that understates it is found out too.
    for (size, cause) in [(4_000_000_000u32, "unpacks to more than the limit of 16 MB"), (10, "cannot be read")] {
        let mut set = std::fs::read("tests/samples/outlines/RoiSet.zip").unwrap();
        let entry = set.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
        set[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        assert_refused(set, cause);
    }
}

/// Damages files of every format at random. Each must give simple polygons or a reason.
fn fuzz(rounds: u64) {
    const SPLINTERS: [&str; 24] = [
        "\n", "\n\n", ",", ";", " ", "\"", "(", ")", "[", "]", "{", "-", "−", "e99", "e-320", "0", ".", "#", "x", "y",
        "nan", "z", "<g>", "0,1\n",
    ];
    let (a, b) = (points(&[60, 60, 99, 60, 99, 99, 80, 70, 60, 99]), points(&[160, 60, 199, 60, 170, 99]));
    let mut files: Vec<Vec<u8>> = texts(&a, &b).into_iter().map(String::into_bytes).chain(selections(&a)).collect();
    let mut samples: Vec<_> =
        std::fs::read_dir("tests/samples/outlines").unwrap().map(|entry| entry.unwrap().path()).collect();
    samples.sort();
    files.extend(samples.iter().map(|path| std::fs::read(path).unwrap()));
    files.push(b"<svg viewBox='0 0 9 9'><symbol id='a' viewBox='0 0 2 1'><rect width='2' height='1' rx='.2'/></symbol><use href='#a' x='20'/><path d='M0 0c1 2 3 4 5 0s1 1 2 0q1-4 0-5t-2 0a3 2 9 1 0-5 1z'/></svg>".to_vec());
    files.push(b"version = 2\ntitle = \"\"\"a\"\"\" # b\n[[membrane]]\nshape = \xe2\x80\x9cpolygon\xe2\x80\x9d\npoints = [[0.1, 0.1], [0.9, 0.1], [0.5, 0.9]]\n".to_vec());

    for seed in 0..rounds {
        let mut random = StdRng::seed_from_u64(seed);
        let mut bytes = files[random.random_range(0..files.len())].clone();
        for _ in 0..random.random_range(1..5) {
            let start = random.random_range(0..=bytes.len());
            let end = (start + random.random_range(0..12)).min(bytes.len());
            let (range, insert) = match random.random_range(0..5) {
                0 => (start..end, Vec::new()),
                1 => (start..end.min(start + 1), vec![random.random()]),
                2 => (end..end, bytes[start..end].repeat(random.random_range(1..4))),
                3 => (start..end.min(start + 1), vec![random.random_range(b'0'..=b'9')]),
                _ => (start..start, SPLINTERS[random.random_range(0..SPLINTERS.len())].into()),
            };
            bytes.splice(range, insert);
        }
        if seed % 100 == 0 {
            // Damage to a PNG stops at its checksums, so its pixels are drawn at random instead.
            let levels = random.random_range(2..6);
            let pixels: Vec<u8> = (0..2400).map(|_| random.random_range(0..levels)).collect();
            let block = random.random_range(1..5);
            bytes = grey_png(|x, y| pixels[(y / block * 60 + x / block) as usize]);
        }
        let outcome = std::panic::catch_unwind(|| {
            let ring: Vec<Point> =
                (0..36).map(|k| Point::new(f64::from(k % 12).cos(), f64::from(k % 12).sin())).collect();
            let _ = springs::read_springs(&String::from_utf8_lossy(&bytes), &ring)
                .map(|links| springs::closed_loops(&ring, &links));
            let _ = crate::scene::Scene::from_toml(&String::from_utf8_lossy(&bytes));
            Outline::from_bytes(&bytes)
                .and_then(|outline| outline.shapes(&Choices { y_axis: Some(YAxis::Up), ..Choices::default() }))
                .map_or_else(
                    |error| !error.problem.is_empty(),
                    |shapes| shapes.polygons.iter().all(|points| is_simple(points)),
                )
        });
        assert!(outcome.unwrap_or(false), "seed {seed}: {}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn damaged_files_give_polygons_or_a_reason() {
    fuzz(5000);
}

#[test]
#[ignore = "takes minutes"]
fn fuzz_the_readers() {
    fuzz(1_000_000);
}
