//! The library does what the command line does, and gives the same numbers and files.

use std::fmt::Debug;
use std::fs;
use std::ops::ControlFlow;
use std::process::Command;

use membrane_lab::*;
use tempfile::tempdir;

fn printed(arguments: &str) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_membrane-lab")).args(arguments.split(' ')).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

fn open(name: &str, overrides: &[(&str, &str)]) -> Simulation {
    Simulation::open(name, overrides).unwrap().0
}

fn after(steps: u64, mut simulation: Simulation) -> Simulation {
    assert!(simulation.run(Length::Steps(steps), |_, _| ControlFlow::Continue(())).unwrap());
    simulation
}

#[test]
fn every_public_type_can_be_cloned_and_printed() {
    fn check<T: Clone + Debug + Send + Sync>() {}
    check::<(Simulation, Scene, SceneBuilder, Shape, Setting, Summary, Stop, SceneError, Length, BodyNumber)>();
    check::<(RunHistory, HistoryTable, Pictures, PictureStyle, ResultsFolder, Patch, PointSample, EdgeTraction)>();
    check::<(ParameterInfo, ParameterValue, OutlineLoops, Field, Layer, Theme, Method, Order, Scheme)>();
    let mut original = after(3, open("heart", &[("grid", "12")]));
    let copy = after(3, original.clone());
    original.run_until(copy.time()).unwrap();
    assert_eq!(copy.to_checkpoint().unwrap(), original.to_checkpoint().unwrap());
    assert!(format!("{copy:?}").contains("steps: 6"));
}

#[test]
fn a_time_that_is_no_number_is_refused() {
    for tolerance in ["off", "1e-4"] {
        let mut simulation = open("ellipse", &[("tolerance", tolerance)]);
        assert_eq!(simulation.run_until(f64::NAN).unwrap_err().status(), Status::BadInput);
        assert!(simulation.run(Length::Until(f64::NAN), |_, _| ControlFlow::Continue(())).is_err());
        assert_eq!((simulation.steps(), simulation.summary().status), (0, Status::Completed));
    }
}

#[test]
fn a_watched_run_writes_the_files_of_the_command_line() {
    let folder = tempdir().unwrap();
    let at = |name: &str| folder.path().join(name).display().to_string();
    let (theirs, gif, png, plots) = (at("theirs"), at("a.gif"), at("a.png"), at("a.svg"));
    printed(&format!(
        "run narrowing --grid 12 --steps 4 --size 80 --out {theirs} --gif {gif} --png {png} --plots {plots}"
    ));

    let (mut simulation, mut style) = (open("narrowing", &[("grid", "12")]), PictureStyle::default());
    style.size = Some(80);
    let (mut pictures, mut history) = (Pictures::new(&simulation, style).unwrap(), RunHistory::default());
    let mut results = ResultsFolder::create(at("ours"), &simulation, false).unwrap();
    history.record(&simulation);
    let watch = |simulation: &Simulation, _| {
        results.record(simulation, true).unwrap();
        pictures.record(simulation);
        history.record(simulation);
        ControlFlow::Continue(())
    };
    simulation.run(Length::Steps(4), watch).unwrap();
    results.finish(&simulation).unwrap();
    simulation.save_vtu(at("last.vtu")).unwrap();

    let read = |name: &str| fs::read(at(name)).unwrap();
    for file in fs::read_dir(&theirs).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
        assert!(read(&format!("ours/{file}")) == read(&format!("theirs/{file}")), "{file}");
    }
    assert!(read("last.vtu") == read("theirs/fields_000004.vtu"));
    assert!(<[String; 4]>::from(history)[1].as_bytes() == read("theirs/obstacles.csv"));
    assert!(pictures.gif(|_| ControlFlow::Continue(())).unwrap() == read("a.gif"));
    assert!(pictures.png().unwrap() == read("a.png") && pictures.plots().as_bytes() == read("a.svg"));
    assert_eq!(pictures.gif(|_| ControlFlow::Break(())).unwrap_err().kind(), std::io::ErrorKind::Interrupted);
    assert!(ResultsFolder::create(at("ours"), &simulation, false).is_err());
}

#[test]
fn sweeps_studies_and_outlines_are_those_of_the_command_line() {
    let [theirs, ours] = [(); 2].map(|()| tempdir().unwrap());
    printed(&format!("sweep ellipse --grid 8 --vary kappa=1,2 --steps 2 --out {}", theirs.path().display()));
    sweep("ellipse", &[("grid", "8")], &[("kappa", &["1", "2"])], Length::Steps(2), ours.path()).unwrap();
    assert!(fs::read(ours.path().join("shapes.svg")).unwrap() == fs::read(theirs.path().join("shapes.svg")).unwrap());
    assert!(sweep("ellipse", &[], &[("kappa", &[])], Length::Steps(2), ours.path()).is_err());

    assert_eq!(study("convergence", &[8], Method::Published).unwrap(), printed("study convergence --grids 8 --json"));
    assert!(study("convergence", &[0], Method::Published).is_err() && study("", &[], Method::Published).is_err());

    let listed: serde_json::Value =
        serde_json::from_str(&printed("outline docs/images/mask.png --loop 2 --fit --json")).unwrap();
    let read = read_outline("docs/images/mask.png", &[("loop", "2"), ("fit", "on")]).unwrap();
    assert_eq!(serde_json::json!(read.loops), serde_json::json!([listed["loops"][0]["points"]]));
}

#[test]
fn every_parameter_reads_back_in_a_form_that_sets_it() {
    let scene = Scene::builder()
        .membrane(Shape::circle([0.3, 0.6], 0.1))
        .obstacle(Shape::circle([0.7, 0.6], 0.1))
        .fibre([[0.2, 0.2], [0.7, 0.2]])
        .set_parameter("obstacle.shift", "min(t, 0.1), 0")
        .set_parameter("slip", "top, left")
        .set_parameter("mu", 1.0 / 3.0)
        .set(Setting::Grid(8));
    let mut simulation = Simulation::new(&scene.build().unwrap()).unwrap();
    assert_eq!(simulation.parameter("viscosity").unwrap(), ParameterValue::Number(1.0 / 6.0));
    let start = simulation.start_scene();
    assert_eq!(Scene::from_toml(&start.to_toml().unwrap()).unwrap(), start);
    for ParameterInfo { key, .. } in parameters().into_iter().filter(|row| row.key != "membrane.vertices") {
        simulation.set_parameter(key, simulation.parameter(key).unwrap()).unwrap();
        assert_eq!(simulation.start_scene(), start, "{key}");
    }
    for (setting, key, value) in [
        (Setting::Scheme(Scheme::Explicit), "scheme", "explicit"),
        (Setting::Method(Method::Published), "method", "published"),
        (Setting::TimeOrder(Order::First), "order", "1"),
    ] {
        simulation.set(setting).unwrap();
        assert_eq!(simulation.parameter(key).unwrap().to_string(), value);
    }
    assert!(simulation.parameter("membrane.2.kappa").is_err() && simulation.parameter("kapa").is_err());
    assert!(Simulation::open("vortex-street", &[("kappa", "2")]).unwrap().1[0].contains("sets nothing"));
}

#[test]
fn the_field_covers_the_fluid_once_and_has_the_exact_jump_at_every_point() {
    let simulation = after(1, open("circle", &[("vertices", "64"), ("grid", "13")]));
    let jump = 2.0 * 10.0 * 64.0 * (std::f64::consts::PI / 64.0).tan();
    let (outside, mut areas) = (simulation.sample([0.0, 0.0]).unwrap().pressure, [0.0; 2]);
    for Patch { points: [a, b, c, d, ..], samples, .. } in simulation.field() {
        let side = ((samples[8].pressure - outside) / jump).round();
        assert!(samples.iter().all(|sample| (sample.pressure - outside - side * jump).abs() < 1e-7));
        areas[side as usize] += 0.5 * ((c[0] - a[0]) * (d[1] - b[1]) - (c[1] - a[1]) * (d[0] - b[0]));
    }
    assert!(
        (areas[1] - simulation.summary().membranes[0].area).abs() < 1e-12 && (areas[0] + areas[1] - 1.0).abs() < 1e-12
    );
}

#[test]
fn many_samples_are_those_of_a_probe_and_none_is_inside_an_obstacle() {
    let simulation = after(2, open("narrowing", &[("grid", "12")]));
    let [width, height] = simulation.box_size();
    let point = |k: u32| [width * f64::from(k % 73) / 72.0, height * f64::from(k / 73) / 36.0];
    let points: Vec<[f64; 2]> = (0..73 * 37).map(point).collect();
    let samples = simulation.sample_many(&points).unwrap();
    assert!(samples.iter().any(Option::is_none));
    for (at, sample) in points.iter().zip(samples) {
        assert_eq!(sample, simulation.sample(*at).ok(), "{at:?}");
    }
    assert!([[0.5, 1.1 * height], [f64::NAN, 0.5]].iter().all(|at| simulation.sample_many(&[*at]).is_err()));
}

#[test]
fn bodies_are_added_whole_or_not_at_all() {
    let mut simulation = after(2, open("circle", &[("grid", "16")]));
    let before = simulation.to_checkpoint().unwrap();
    let post = || Scene::builder().obstacle(Shape::circle([0.12, 0.12], 0.06));
    assert!(simulation.add(post().membrane(Shape::circle([0.5, 0.7], 0.1))).is_err());
    assert!(simulation.add(post().set(Setting::Mu(2.0))).is_err());
    assert!(simulation.shift(BodyNumber::Membrane(1), [f64::NAN, 0.0]).is_err());
    assert_eq!(simulation.remove(BodyNumber::Fibre(1)).unwrap_err().to_string(), "there is no fibre 1");
    assert_eq!(simulation.to_checkpoint().unwrap(), before);

    let flag = post().fibre([[0.18, 0.12], [0.6, 0.12]]).set_parameter("fibre.start", "pinned").probe([0.9, 0.9]);
    assert_eq!(simulation.add(flag).unwrap(), [BodyNumber::Fibre(1), BodyNumber::Obstacle(1), BodyNumber::Probe(1)]);
    simulation.shift(BodyNumber::Obstacle(1), [0.1, 0.0]).unwrap();
    assert!((after(2, simulation).points(BodyNumber::Fibre(1)).unwrap()[0][0] - 0.28).abs() < 1e-12);
}
