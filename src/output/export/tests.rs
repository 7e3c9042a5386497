use std::io;
use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::geometry::tests::seeded;
use crate::output::picture::{Chart, Field, Frame, Look, Stroke, Theme};
use crate::scene::Scene;
use crate::solver::checkpoint;
use crate::solver::simulation::Simulation;
use crate::solver::tests::{assert_relative, run};

const SAMPLE: &[u8] = include_bytes!("../../../tests/samples/v1.checkpoint");

fn sample_scene() -> Scene {
    Scene::open("tests/samples/scene-v1.toml").unwrap()
}

#[test]
fn a_resumed_run_has_the_very_same_numbers() {
    // At this Δt the last scene's second-order steps fail now and then, so its backoff has to be saved too.
    let mut long_steps = Scene::preset("ringing").unwrap();
    (long_steps.solver.grid, long_steps.solver.dt) = (12, 0.1);
    for scene in [sample_scene(), Scene::open("tests/samples/scene-v2.toml").unwrap(), long_steps] {
        let unbroken = checkpoint::encode(run(&scene, 8).state()).unwrap();
        for pause in 0..8 {
            let saved = checkpoint::encode(run(&scene, pause).state()).unwrap();
            let mut resumed = Simulation::resume(Arc::new(checkpoint::decode(saved.as_bytes()).unwrap()));
            (pause..8).for_each(|_| resumed.step().unwrap());
            assert!(checkpoint::encode(resumed.state()).unwrap() == unbroken, "{} at {pause}", scene.title);
        }
    }
}

#[test]
fn the_sample_of_version_1_opens_whole() {
    let (opened, fresh) = (checkpoint::decode(SAMPLE).unwrap(), run(&sample_scene(), 3));
    assert_eq!(
        (opened.step, opened.parameters, opened.materials()),
        (3, fresh.state().parameters, fresh.state().materials())
    );
    assert_eq!(opened.reset().unwrap().0.bodies.membranes(), fresh.state().reset().unwrap().0.bodies.membranes());
}

/// Each sample has the place that the release which wrote it gave to one vertex, at a later time. The solver has been
/// corrected since, so the two agree to a small share of a cell, and not to the last digit.
#[test]
fn checkpoints_of_earlier_versions_open_whole_and_go_on_as_they_did() {
    for (version, time, membrane, x) in [
        (1, 0.05, 1, 0.700100556731406),
        (2, 0.03, 0, 0.42585186429651994),
        (3, 0.012929199011588881, 0, 0.7093563744444228),
    ] {
        let mut opened =
            checkpoint::decode(&std::fs::read(format!("tests/samples/v{version}.checkpoint")).unwrap()).unwrap();
        let scene = Scene::open(format!("tests/samples/scene-v{version}.toml")).unwrap();
        assert_eq!(opened.reset().unwrap().0.polygons(), scene.polygons().unwrap());
        let kinetic_energy = opened.flow.kinetic_energy_and_dissipation(&opened.coefficients(1.0)).0;
        let elastic_energy: f64 = opened.bodies.iter().map(|body| body.energy()).sum();
        assert_relative(kinetic_energy, opened.diagnostics.kinetic_energy, 1e-12);
        assert_relative(elastic_energy, opened.diagnostics.elastic_energy, 1e-12);

        let (h, first_order_steps) = (opened.parameters.grid().h(), opened.totals.first_order_steps);
        // Those releases left these coarse polygons as they were.
        opened.parameters.solver.remesh = false;
        let mut resumed = Simulation::resume(Arc::new(opened));
        resumed.run_until(time).unwrap();
        let summary = resumed.summary();
        // Version 1 had no second order, and so kept no earlier step.
        assert_eq!(summary.first_order_steps, first_order_steps + u64::from(version == 1));
        assert!((summary.membranes[membrane].vertices[0][0] - x).abs() < 2e-2 * h, "version {version}");
    }
}

#[test]
fn a_newer_checkpoint_is_refused_as_such() {
    let newer = String::from_utf8_lossy(SAMPLE).replacen("checkpoint 1", "checkpoint 99", 1);
    assert!(checkpoint::decode(newer.as_bytes()).unwrap_err().to_string().contains("newer"));
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_damaged_checkpoint_is_refused(at in 0..SAMPLE.len() - 1, flip in 1..=255u8) {
        prop_assert!(checkpoint::decode(&SAMPLE[..at]).is_err());
        let mut changed = SAMPLE.to_vec();
        changed[at] ^= flip;
        prop_assert!(checkpoint::decode(&changed).is_err());
    }
}

#[test]
fn the_present_set_up_saves_as_a_scene_with_the_same_energy() {
    let state = run(&sample_scene(), 5).state().clone();
    let reopened = run(&Scene::from_toml(&state.present_scene().to_toml().unwrap()).unwrap(), 0);
    assert_eq!(reopened.state().polygons(), state.polygons());
    assert_relative(reopened.state().energy(), state.diagnostics.elastic_energy, 1e-12);
}

#[test]
fn a_failed_write_leaves_the_earlier_file_and_no_litter() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("kept.txt");
    save(&path, Ok("first")).unwrap();
    let error = save(&path, Err::<&str, _>(io::ErrorKind::StorageFull.into())).unwrap_err();
    assert!(error.to_string().contains("kept.txt"));
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "first");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
    let error = make_room([path.join("below.png")], false).unwrap_err();
    assert!(error.to_string().ends_with("kept.txt is a file, not a folder"), "{error}");
}

#[cfg(unix)]
#[test]
fn a_file_that_is_replaced_keeps_its_permissions() {
    use std::os::unix::fs::PermissionsExt;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("shared.toml");
    for mode in [0o600, 0o664] {
        save(&path, Ok("first")).unwrap();
        std::fs::set_permissions(&path, PermissionsExt::from_mode(mode)).unwrap();
        save(&path, Ok("second")).unwrap();
        assert_eq!(path.metadata().unwrap().permissions().mode() & 0o777, mode);
    }
}

#[test]
fn a_title_stays_text_in_svg() {
    let mut scene = sample_scene();
    scene.title = "<script>a & \"b\"\u{1}]]>".to_owned();
    let frame = || Frame::new(run(&scene, 1).state().clone(), None);
    let svg = Figure::covering(Look::default(), 200, [frame()].into_iter()).svg(&[frame()]);
    let document = resvg::usvg::roxmltree::Document::parse(&svg).unwrap();
    assert!(document.descendants().any(|node| node.text() == Some("<script>a & \"b\"]]>")));
}

#[test]
fn charts_of_wild_numbers_are_well_formed() {
    for logarithmic in [[false; 2], [true; 2]] {
        for values in [&[][..], &[0.0], &[1.0, f64::NAN, f64::INFINITY, -1e300, 1e29], &[14.4, 14.4]] {
            let mut chart = Chart::new("a < b", "x", logarithmic);
            chart.add("wild", 7, Stroke::Beaded, values.iter().map(|&value| [value, value]));
            let svg = charts_svg(&[chart], Theme::Light);
            assert!(
                resvg::usvg::roxmltree::Document::parse(&svg).is_ok() && !svg.contains("NaN") && !svg.contains("inf")
            );
        }
    }
}

#[test]
fn a_png_shows_each_sides_pressure() {
    let frame = || Frame::new(run(&Scene::preset("circle").unwrap(), 1).state().clone(), None);
    let bytes = png(&Figure::covering(Look::default(), 700, [frame()].into_iter()), &[frame()]).unwrap();
    let mut reader = ::png::Decoder::new(io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    assert_eq!(reader.next_frame(&mut pixels).unwrap().width, 770);
    // The circle's right edge is at x = 496 on this row.
    for (x, t) in [(492, 1.0), (500, 0.0)] {
        assert_eq!(pixels[3 * (364 * 770 + x)..][..3], Theme::Dark.colour(Field::Pressure, t)[..3]);
    }
}

#[test]
fn two_runs_share_one_picture_and_each_has_its_own_half() {
    let frame = |name: &str| Frame::new(run(&Scene::preset(name).unwrap(), 1).state().clone(), None);
    let figure = Figure::covering(Look::default(), 100, [frame("circle")].into_iter());
    let rows = |frames: &[Frame]| {
        let mut reader = ::png::Decoder::new(std::io::Cursor::new(png(&figure, frames).unwrap())).read_info().unwrap();
        std::iter::from_fn(|| reader.next_row().unwrap().map(|row| row.data().to_vec())).collect::<Vec<_>>()
    };
    let halves = rows(&[frame("circle")]).into_iter().zip(rows(&[frame("heart")]));
    assert!(halves.map(|(left, right)| [left, right].concat()).eq(rows(&[frame("circle"), frame("heart")])));
    let named = Figure { headings: vec!["A <peskin>".to_owned(), "B uncut".to_owned()], ..figure };
    let svg = named.svg(&[frame("circle"), frame("heart")]);
    let drawing = roxmltree::Document::parse(&svg).unwrap();
    assert!(named.headings.iter().all(|heading| drawing.descendants().any(|node| node.text() == Some(heading))));
}
