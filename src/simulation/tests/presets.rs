//! Each preset does what its caption says. Those that lessons use are also measured there.

use std::f64::consts::{PI, TAU};

use super::*;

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
    polygon::centroid(&state.membranes[membrane].vertices)
}

/// The angle of the first membrane's long axis in each state.
pub fn tilts(states: &[Arc<Snapshot>]) -> Vec<f64> {
    let tilt = |state: &Arc<Snapshot>| {
        let middle = centre(state, 0);
        let offsets = polygon::resample(&state.membranes[0].vertices, 200).into_iter().map(|point| point - middle);
        let moments: Point = offsets.map(|p| Point::new(p.x * p.x - p.y * p.y, 2.0 * p.x * p.y)).sum();
        0.5 * moments.y.atan2(moments.x)
    };
    unwrapped(states.iter().map(tilt), PI)
}

/// 1 for a circle, and less for anything else.
fn roundness(state: &Snapshot) -> f64 {
    4.0 * PI * state.membranes[0].area() / polygon::perimeter(&state.membranes[0].vertices).powi(2)
}

#[test]
fn rubber_bands_round_off() {
    for (name, until) in [("ringing", 1.0), ("ellipse", 0.6), ("heart", 0.6), ("star", 1.0)] {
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
    let states = &play("tank-treading", 2.8).0[200..];
    let offsets = states.iter().map(|state| state.membranes[0].vertices[0] - centre(state, 0));
    let (phases, tilts) = (unwrapped(offsets.map(|offset| offset.y.atan2(offset.x)), TAU), tilts(states));
    assert!(phases[0] - phases.last().unwrap() > 360.0);
    assert!(
        tilts.iter().all(|tilt| (tilt - tilts[0]).abs() < 2.0) && roundness(&states[0]) < 0.97,
        "{:?}",
        (tilts[0], tilts.last())
    );
}

#[test]
fn the_tilt_of_a_viscous_cell_turns_through_180_degrees() {
    let states = play("tumbling", 1.2).0;
    assert!(*tilts(&states).last().unwrap() < -180.0 && states.iter().all(|state| roundness(state) < 0.95));
}

#[test]
fn the_red_cells_waist_is_concave() {
    let last = play("red-cell", 0.6).0.pop().unwrap();
    let vertices = &last.membranes[0].vertices;
    let waist = vertices[vertices.len() / 4] - Point::repeat(0.5);
    assert!(waist.x.abs() < 1e-3 && waist.y < 0.8 * half_extents(&last).y, "{waist}");
}

#[test]
fn two_capsules_pass_and_then_reach_a_wall() {
    let (states, status) = play("passing", 3.0);
    let gaps: Vec<Point> = states.iter().map(|state| centre(state, 0) - centre(state, 1)).collect();
    assert!(gaps[0].x < -0.4 && gaps.last().unwrap().x > 0.4 && status == Status::LeftBox);
    assert!(gaps.iter().any(|gap| gap.norm() < 0.2), "they come closer than two round ones could");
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
