//! Each preset does what its caption says. Those that lessons use are also measured there.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use crate::scene::Scene;
use crate::solver::state::Snapshot;
use crate::solver::step::Status;
use crate::solver::tests::*;

fn play(name: &str, until: f64) -> (Vec<Arc<Snapshot>>, Status) {
    trace(run(&Scene::preset(name).unwrap(), 0), until)
}

/// Angles in degrees with the jumps of one `period` taken out.
fn unwrapped(angles: impl Iterator<Item = f64>, period: f64) -> Vec<f64> {
    let follow = |last: &mut Option<f64>, angle: f64| {
        *last = Some(last.map_or(angle, |last| angle + period * ((last - angle) / period).round()));
        last.map(f64::to_degrees)
    };
    angles.scan(None, follow).collect()
}

fn centre(state: &Snapshot, membrane: usize) -> Point {
    polygon::centroid(&state.bodies.membranes()[membrane].vertices)
}

/// The angle of the first membrane's long axis in each state.
pub fn tilts(states: &[Arc<Snapshot>]) -> Vec<f64> {
    let tilt = |state: &Arc<Snapshot>| {
        let middle = centre(state, 0);
        let offsets =
            polygon::resample(&state.bodies.membranes()[0].vertices, 200).into_iter().map(|point| point - middle);
        let moments: Point = offsets.map(|p| Point::new(p.x * p.x - p.y * p.y, 2.0 * p.x * p.y)).sum();
        0.5 * moments.y.atan2(moments.x)
    };
    unwrapped(states.iter().map(tilt), PI)
}

/// 1 for a circle, and less for anything else.
fn roundness(state: &Snapshot) -> f64 {
    4.0 * PI * state.bodies.membranes()[0].area() / polygon::perimeter(&state.bodies.membranes()[0].vertices).powi(2)
}

#[test]
fn rubber_bands_round_off() {
    for (name, until) in [("ringing", 1.0), ("ellipse", 0.6), ("heart", 0.6), ("star", 0.6)] {
        let (states, status) = play(name, until);
        let last = states.last().unwrap();
        assert!(
            status == Status::Completed && roundness(&states[0]) < 0.98 && roundness(last) > 0.999,
            "{name}: {}",
            roundness(last)
        );
        assert!(last.worst_area_drift().abs() < 1e-11);
    }
}

#[test]
fn a_vertex_circulates_while_the_tilt_stays_fixed() {
    let states = &play("tank-treading", 2.3).0[200..];
    let offsets = states.iter().map(|state| state.bodies.membranes()[0].vertices[0] - centre(state, 0));
    let (phases, tilts) = (unwrapped(offsets.map(|offset| offset.y.atan2(offset.x)), TAU), tilts(states));
    let period = 0.002 * phases.iter().position(|phase| phases[0] - phase > 360.0).unwrap() as f64;
    // In an endless fluid, the skin of an ellipse with deformation D goes round at (1 − D²)/(1 + D²) of a disc's rate,
    // which is half the rate of shear. Walls and a stiff skin only slow it, and no formula says by how much.
    let deformation = polygon::deformation_and_inclination(&states[0].bodies.membranes()[0].vertices).0;
    let shortest = 2.0 * TAU / 10.0 * (1.0 + deformation.powi(2)) / (1.0 - deformation.powi(2));
    assert!((shortest..1.3 * shortest).contains(&period), "{period} {shortest}");
    assert!(
        tilts.iter().all(|tilt| (tilt - tilts[0]).abs() < 2.0) && roundness(&states[0]) < 0.97,
        "{:?}",
        (tilts[0], tilts.last())
    );
}

/// A stiff, round capsule turns like a rigid disc, which in an endless fluid is at half the rate of shear. The walls slow
/// it by a share of about (R/H)², which is 2%. A first-order step drags on it by about κΔt, and a second-order one must not.
#[test]
fn a_stiff_capsule_turns_at_half_the_rate_of_shear_only_at_second_order() {
    let share_of_the_rate = |order: Order| {
        let mut scene = Scene::preset("tank-treading").unwrap();
        (scene.solver.order, scene.solver.grid) = (order, 20);
        scene.membranes[0].set(table::KAPPA, 1e4);
        let states = trace(run(&scene, 0), 0.3).0;
        let offsets = states[50..].iter().map(|state| state.bodies.membranes()[0].vertices[0] - centre(state, 0));
        let phases = unwrapped(offsets.map(|offset| offset.y.atan2(offset.x)), TAU);
        (phases[0] - phases[phases.len() - 1]).to_radians() / 0.2 / 5.0
    };
    let [first, second] = [Order::First, Order::Second].map(share_of_the_rate);
    assert!((0.95..1.0).contains(&second) && first < 0.9, "{first} {second}");
}

#[test]
fn the_tilt_of_a_viscous_cell_turns_through_180_degrees() {
    let states = play("tumbling", 1.2).0;
    assert!(*tilts(&states).last().unwrap() < -180.0 && states.iter().all(|state| roundness(state) < 0.95));
}

#[test]
fn the_red_cells_waist_is_concave() {
    let last = play("red-cell", 0.6).0.pop().unwrap();
    let vertices = &last.bodies.membranes()[0].vertices;
    let waist = vertices[vertices.len() / 4] - Point::repeat(0.5);
    assert!(waist.x.abs() < 1e-3 && waist.y < 0.8 * half_extents(&last).y, "{waist}");
}

#[test]
fn two_capsules_pass_and_end_further_apart_sideways() {
    let (states, status) = play("passing", 1.2);
    let gaps: Vec<Point> = states.iter().map(|state| centre(state, 0) - centre(state, 1)).collect();
    let as_far_beyond = gaps.iter().find(|gap| gap.x > -gaps[0].x).unwrap();
    assert!(status == Status::Completed && as_far_beyond.y > 1.1 * gaps[0].y, "{} {as_far_beyond}", gaps[0]);
    assert!(gaps.iter().any(|gap| gap.norm() < 0.2), "they come closer than two round ones could");
}

/// Whether the membrane is hollow behind, where the middle of the channel crosses it.
#[cfg(feature = "gui")]
pub fn is_a_parachute(state: &Snapshot) -> bool {
    let vertices = &state.bodies.membranes()[0].vertices;
    let on_the_axis = vertices.iter().filter(|vertex| (vertex.y - 0.5).abs() < 0.03).map(|vertex| vertex.x);
    on_the_axis.fold(f64::INFINITY, f64::min) > polygon::bounds(vertices).0.x + 0.05
}

/// Memory and time per step follow the number of vertices and of solves, so those must not grow.
fn goes_on(name: &str, steps: usize) {
    let mut simulation = run(&Scene::preset(name).unwrap(), 0);
    let quarters = [1, 2, 3, 4].map(|quarter| {
        let (solves, mut bytes, clock) = (simulation.stepper.solves, 0, std::time::Instant::now());
        for _ in 0..steps / 4 {
            simulation.step().unwrap_or_else(|stop| panic!("{name}: {stop}"));
            assert!(simulation.state().worst_area_drift().abs() < 1e-9, "{name}");
assert_eq!(simulation.state().warnings, [], "{name}");
            bytes = bytes.max(simulation.state().bytes());
        }
        let solves = simulation.stepper.solves - solves;
        println!(
            "{name}, quarter {quarter}: {solves} solves in {:.1?}, states of {bytes} bytes, area drift {:.0e}, {:.0} MB at most",
            clock.elapsed(),
            simulation.state().worst_area_drift(),
            crate::library::study::bench::peak_memory_mb().unwrap_or(f64::NAN)
        );
        [bytes as f64, solves as f64]
    });
    assert!((0..2).all(|k| quarters[3][k] <= 1.25 * quarters[1][k]), "{name}: {quarters:?}");
}

#[test]
fn every_preset_but_the_blow_up_goes_on() {
    crate::scene::preset_names().filter(|name| *name != "blow-up").for_each(|name| goes_on(name, 40));
}

/// A thread that runs a whole case, as in a sweep, never gets round to work that a step has put off.
#[test]
fn a_step_leaves_nothing_for_its_thread_to_free_later() {
    let left_over = on_one_thread(|| {
        let _simulation = run(&Scene::preset("circle").unwrap(), 2);
        rayon::yield_local()
    });
    assert_eq!(left_over, Some(rayon::Yield::Idle));
}

/// `PRESETS` may name some of them, with commas between.
#[test]
#[ignore = "takes an hour"]
fn every_preset_but_the_blow_up_goes_on_for_ten_thousand_steps() {
    let is_wanted = |name: &&str| {
        std::env::var("PRESETS").map_or(*name != "blow-up", |names| names.split(',').any(|own| own == *name))
    };
    crate::scene::preset_names().filter(is_wanted).for_each(|name| goes_on(name, 10_000));
}

#[test]
fn the_cavity_carries_every_capsule_round() {
    let (states, status) = play("cavity", 2.0);
    assert_eq!(status, Status::Completed);
    for membrane in 1..5 {
        let offsets = states.iter().map(|state| centre(state, membrane) - Point::new(0.5, 0.76));
        let angles = unwrapped(offsets.map(|offset| offset.y.atan2(offset.x)), TAU);
        assert!(angles[0] - angles.last().unwrap() > 90.0, "{membrane}: {:?}", (angles[0], angles.last()));
    }
}

#[test]
fn the_cell_climbs_over_the_baffle_which_holds_the_pressure_back() {
    let (states, status) = play("baffle", 1.2);
    let above = states.iter().find(|state| centre(state, 0).x > 1.013).unwrap();
    assert!(status == Status::Completed && centre(above, 0).y > 0.6 && centre(states.last().unwrap(), 0).x > 1.4);
    // Behind the plate the fluid is almost at rest, so the pressure there falls by most of the whole drop, 480 × 2.
    let readings = above.probe_readings();
    assert!(
        (0.5 * 960.0..1.1 * 960.0).contains(&(readings[0].1 - readings[1].1)) && above.warnings.is_empty(),
        "{readings:?}"
    );
}

/// The mean inflow is 1.5, so the Reynolds number on the channel's height is 150. For a channel that doubles its height,
/// measurements and computations put the reattachment at about 4 step heights.
#[test]
fn an_eddy_fills_the_corner_behind_the_step() {
    let last = play("backward-step", 8.0).0.pop().unwrap();
    let mut along_the_floor = (10..340).map(|k| 0.6 + 0.01 * f64::from(k));
    let reattachment = along_the_floor.rfind(|&x| last.flow.velocity(Point::new(x, 0.01)).x < 0.0).unwrap();
    assert!((3.5..4.5).contains(&((reattachment - 0.6) / 0.5)) && last.warnings.is_empty(), "{reattachment}");
}
