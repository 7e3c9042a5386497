//! Splitting, merging and smoothing.

use std::f64::consts::TAU;

use proptest::prelude::*;

use crate::geometry::tests::seeded;
use crate::solver::state::Snapshot;
use crate::solver::step::{Status, Touch, remeshed};
use crate::solver::tests::*;

/// 2π for a convex polygon, and more for each wrinkle.
fn total_turning(vertices: &[Point]) -> f64 {
    let edges: Vec<Point> = polygon::edges(vertices).map(|(start, end)| end - start).collect();
    polygon::edges(&edges).map(|(arriving, leaving)| polygon::turn(arriving, leaving).abs()).sum()
}

#[test]
fn a_pixel_staircase_dies_away_only_with_remeshing() {
    let mut pixels: Vec<Point> = (0..4000)
        .map(|k| TAU * f64::from(k) / 4000.0)
        .map(|t| (30.0 * Point::new(t.cos(), t.sin())).map(f64::round))
        .collect();
    pixels.dedup();
    let mut scene = given(&pixels.iter().map(|pixel| (pixel / 100.0).add_scalar(0.5)).collect::<Vec<_>>());
    scene.solver.grid = 12;
    let [with, without] = [true, false].map(|is_on| {
        scene.solver.remesh = is_on;
        total_turning(&run(&scene, 20).state().bodies.membranes()[0].vertices) / TAU
    });
    assert!(with < 1.2 && without > 3.0, "{with} {without}");
}

#[test]
fn a_slack_skin_that_rolls_round_keeps_a_bounded_number_of_vertices() {
    let text = |is_on: bool| {
        format!(
            "box.ends = 'periodic'\nwalls = {{ flow = 'shear', rate = 5.0 }}\nsolver = {{ grid = 10, dt = 0.02, remesh = {is_on} }}\nmembrane = [{{ shape = 'circle', radius = 0.2, kappa = 0.3 }}]"
        )
    };
    let (states, status) = trace(run(&scene(&text(true)), 0), 16.0);
    assert!(
        status == Status::Completed && states.windows(2).any(|pair| pair[1].vertex_count() < pair[0].vertex_count())
    );
    assert!(run(&scene(&text(false)), 800).state().vertex_count() > 5 * states[800].vertex_count() / 4);
    for membrane in states[100..].iter().map(|state| state.bodies.membranes()[0]) {
        // Two edges in a row are at least 0.6 cells long.
        assert!(
            membrane.vertices.len() as f64 <= polygon::perimeter(&membrane.vertices) / 0.03
                && membrane.area_drift().abs() < 1e-11
        );
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn remeshing_keeps_the_area_and_the_material_points_and_adds_no_energy(
        radii in prop::collection::vec(0.29..0.31f64, 90..160),
        rest_length in 0.0..2.0f64,
        bending in prop_oneof![Just(0.0), 0.0..0.01f64],
        held in 0.0..1.0f64,
    ) {
        let angle = |j: usize| TAU * j as f64 / radii.len() as f64;
        let mut scene = given(&(0..radii.len()).map(|j| (radii[j] * Point::new(angle(j).cos(), angle(j).sin())).add_scalar(0.5)).collect::<Vec<_>>());
        scene.solver.grid = 10;
        let spec = &mut scene.membranes[0];
        [(table::REST_LENGTH, rest_length), (table::BENDING, bending), (table::TETHER, 5.0)].into_iter().for_each(|(row, value)| spec.set(row, value));
        let start = Snapshot::new(&scene).unwrap();
        let after = remeshed(&start, Some(Touch::Pull { body: BodyId::Membrane(0), s: held, target: Point::zeros() }));
        let (old, new) = (&start.bodies.membranes()[0], &after.bodies.membranes()[0]);
        prop_assert!(new.vertices.len() < old.vertices.len() && after.energy() <= start.energy() && new.area_drift().abs() < 1e-13);
        prop_assert!((new.spans.iter().sum::<f64>() - 1.0).abs() < 1e-13 && after.totals.supplied == 0.0);
        for (s, anchor) in new.material_coordinates().into_iter().zip(&new.anchors) {
            prop_assert_eq!(*anchor, old.anchors[old.vertex_at(s)]);
        }
        prop_assert_eq!((new.anchors[0], new.anchors[new.vertex_at(held)]), (old.anchors[0], old.anchors[old.vertex_at(held)]));
    }
}
