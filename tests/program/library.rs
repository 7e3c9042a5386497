//! The library as a student's program sees it, and the answers of the examples.

#[allow(dead_code)]
#[path = "../../examples/cylinder_drag.rs"]
mod cylinder_drag;
#[allow(dead_code)]
#[path = "../../examples/ringing_period.rs"]
mod ringing_period;
#[allow(dead_code)]
#[path = "../../examples/tumbling_onset.rs"]
mod tumbling_onset;

use std::f64::consts::TAU;

use membrane_lab::{
    Ends, MembraneSummary, Scene, SceneError, Setting, Shape, Simulation, Status, Stop, Summary, WallFlow,
};
use tempfile::tempdir;

#[test]
fn the_ringing_period_is_a_little_over_the_inviscid_one_and_comes_closer_with_stiffness() {
    let [soft, stiff] = [1.0, 64.0]
        .map(|kappa| ringing_period::measured_period(kappa).unwrap() / ringing_period::predicted_period(kappa));
    assert!(1.0 < stiff && stiff < 1.05 && stiff < soft && soft < 1.1, "{soft} {stiff}");
}

#[test]
fn the_tilt_sinks_to_the_direction_of_the_flow_and_then_the_cell_tumbles() {
    let mut tilts = Vec::new();
    let [steady, tumbling] = tumbling_onset::onset(|_, tilt| tilts.extend(tilt)).unwrap();
    tilts.insert(0, tumbling_onset::steady_tilt(1.0).unwrap().unwrap());
    assert!(2.0 < steady && tumbling < 32.0, "{steady} {tumbling}");
    assert!(
        tilts.is_sorted_by(|a, b| a > b) && tilts[0] < 45.0 && tilts.last().unwrap().abs() < 0.5 * tilts[0],
        "{tilts:?}"
    );
}

#[test]
fn the_drag_follows_stokes_when_slow_and_the_benchmark_at_20() {
    let [slowest, slow, benchmark] =
        [0.25, 0.5, 20.0].map(|reynolds| cylinder_drag::drag_coefficient(reynolds).unwrap());
    assert!(
        (slowest / slow - 2.0).abs() < 0.01 && (benchmark / 5.579535 - 1.0).abs() < 0.01,
        "{slowest} {slow} {benchmark}"
    );
}

/// It names every public item of the first release, with its type.
#[test]
fn a_program_for_the_first_release_compiles_and_runs() {
    fn is_an_error<T: std::error::Error + Clone + PartialEq + Send + Sync + 'static>() {}
    fn crosses_threads<T: Send + Sync + std::panic::UnwindSafe>() {}
    let _ = (is_an_error::<SceneError>, is_an_error::<Stop>, crosses_threads::<Simulation>, crosses_threads::<Scene>);
    let _: [Result<Scene, SceneError>; 2] = [Scene::preset("ellipse"), Scene::open("tests/samples/scene-v1.toml")];
    let text = "version = 1\nsolver.method = 'published'\n[[membrane]]\nshape = 'ellipse'\nkappa = 6.0";
    let mut simulation = Simulation::new(&Scene::from_toml(text).unwrap()).unwrap();
    let _: Result<(), Status> =
        simulation.step().and_then(|()| simulation.run_until(0.1)).map_err(|stop| stop.status());
    let Summary { status, message, steps, time, energy, membranes, subdivided_steps, .. } = simulation.summary();
    let Summary { ms_per_step, kinetic_energy, max_energy_rise, max_speed, residual, .. } = simulation.summary();
    let MembraneSummary { area, area_drift, pressure_jump, vertices, .. } = membranes[0].clone();
    let _: [f64; 8] =
        [ms_per_step, kinetic_energy, max_energy_rise, max_speed, residual, area, area_drift, pressure_jump];
    assert_eq!(
        (status, message, steps, subdivided_steps, time),
        (Status::Completed, None::<String>, 10u64, 0u64, simulation.time())
    );
    assert!((energy / 14.4391066 - 1.0).abs() < 2e-5 && (vertices[0][0] - 0.8149719).abs() < 2e-5);
}

#[test]
fn a_built_scene_is_the_one_that_its_file_would_give() {
    let built = Scene::builder()
        .membrane(Shape::ellipse([0.5, 0.5], [0.3, 0.2]).angle(20.0).rest_length(1.0).viscosity_ratio(4.0))
        .obstacle(Shape::polygon([[1.2, -0.1], [1.6, -0.1], [1.4, 0.3]]))
        .probe([1.4, 0.6])
        .set(Setting::Walls(WallFlow::Poiseuille, 2.0))
        .set(Setting::Ends(Ends::Open))
        .set(Setting::BoxSize([2.0, 1.0]))
        .set(Setting::Mu(0.5))
        .set(Setting::Grid(10));
    let text = "box = { size = [2, 1], ends = 'open' }\nwalls = { flow = 'poiseuille', rate = 2 }\nfluid.mu = 0.5\nsolver.grid = 10
        probe = [{ at = [1.4, 0.6] }]\nobstacle = [{ shape = 'polygon', points = [[1.2, -0.1], [1.6, -0.1], [1.4, 0.3]] }]
        [[membrane]]\nshape = 'ellipse'\ncenter = [0.5, 0.5]\nsemi_axes = [0.3, 0.2]\nspacing = 'even'\nangle = 20\nrest_length = 1\nmu_inside = 2";
    let [ours, theirs] = [built.build(), Scene::from_toml(text)].map(|scene| {
        let mut simulation = Simulation::new(&scene.unwrap()).unwrap();
        simulation.run_until(0.05).unwrap();
        (simulation.summary(), simulation.sample([1.4, 0.6]).unwrap())
    });
    assert_eq!((&ours.0.membranes, &ours.0.obstacles), (&theirs.0.membranes, &theirs.0.obstacles));
    assert_eq!((ours.1.velocity, ours.1.pressure), (theirs.0.probes[0].velocity, theirs.0.probes[0].pressure));
}

#[test]
fn the_tractions_on_a_circle_differ_by_its_jump_and_a_checkpoint_goes_on_exactly() {
    let (folder, scene) =
        (tempdir().unwrap(), Scene::builder().membrane(Shape::circle([0.5, 0.5], 0.3)).build().unwrap());
    let mut simulation = Simulation::new(&scene).unwrap();
    simulation.set(Setting::Kappa(3.0)).unwrap();
    simulation.step().unwrap();
    let tractions = simulation.tractions(0).unwrap();
    assert_eq!(tractions.len(), simulation.summary().membranes[0].vertices.len());
    for it in tractions {
        assert!((0..2).all(|k| (it.outside[k] - it.inside[k] - 3.0 * TAU * it.normal[k]).abs() < 0.01), "{it:?}");
    }

    simulation.set(Setting::Walls(WallFlow::Lid, 1.0)).unwrap();
    simulation.run_until(0.05).unwrap();
    let path = folder.path().join("new/run.checkpoint");
    simulation.save_checkpoint(&path).unwrap();
    let mut resumed = Simulation::from_checkpoint(&path).unwrap();
    for (run, name, start) in [(&mut simulation, "a.png", &b"\x89PNG"[..]), (&mut resumed, "b.SVG", b"<svg")] {
        run.run_until(0.08).unwrap();
        run.save_picture(folder.path().join(name)).unwrap();
        assert!(std::fs::read(folder.path().join(name)).unwrap().starts_with(start));
    }
    assert_eq!(simulation.summary().membranes, resumed.summary().membranes);
    assert!(
        resumed.save_picture(folder.path().join("a.jpg")).is_err() && resumed.save_checkpoint(folder.path()).is_err()
    );
}

#[test]
fn bad_values_give_errors_and_change_nothing() {
    let circle = || Shape::circle([0.5, 0.5], 0.2);
    for ends in [Ends::Walls, Ends::Periodic] {
        let base = Scene::builder().set(Setting::Grid(6)).set(Setting::Ends(ends));
        let mut simulation = Simulation::new(&base.clone().membrane(circle()).build().unwrap()).unwrap();
        let before = simulation.summary();
        for bad in [f64::NAN, f64::INFINITY, -1e300] {
            let mut settings = [
                Setting::Kappa,
                Setting::RestLength,
                Setting::Bending,
                Setting::ViscosityRatio,
                Setting::Tether,
                Setting::Mu,
                Setting::Dt,
            ]
            .map(|to| to(bad))
            .to_vec();
            settings.extend([
                Setting::BoxSize([bad, 1.0]),
                Setting::BoxSize([0.3, 0.3]),
                Setting::Walls(WallFlow::Lid, bad),
            ]);
            settings.extend([Setting::Grid(0), Setting::Grid(usize::MAX), Setting::Order(3)]);
            for setting in settings {
                assert!(simulation.set(setting).is_err(), "{setting:?}");
                assert!(base.clone().membrane(circle()).set(setting).build().is_err(), "{setting:?}");
            }
            let corners = [[0.2, 0.2], [0.8, bad], [0.5, 0.8]];
            for shape in [
                Shape::circle([bad, 0.5], 0.1),
                Shape::ellipse([0.5; 2], [0.1, bad]),
                Shape::polygon(corners),
                Shape::polygon([]),
                circle().angle(bad),
                circle().vertices(2),
                circle().kappa(bad),
            ] {
                assert!(
                    base.clone().membrane(shape.clone()).build().is_err()
                        && base.clone().obstacle(shape).build().is_err()
                );
            }
            assert!(simulation.sample([0.5, bad]).is_err() && simulation.sample([f64::NAN, 0.5]).is_err());
            assert!(base.clone().probe([bad, 0.5]).build().is_err());
        }
        assert!(simulation.tractions(1).is_err() && simulation.summary() == before);
    }
}
