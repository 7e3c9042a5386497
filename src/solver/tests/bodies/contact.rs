//! The repulsion between membranes, walls and obstacles.

use std::sync::Arc;

use crate::scene::Scene;
use crate::solver::checkpoint;
use crate::solver::state::Snapshot;
use crate::solver::step::Status;
use crate::solver::tests::*;

/// The least distance from a vertex of one polygon to another polygon.
fn gap(first: &[Point], second: &[Point]) -> f64 {
    let distances =
        first.iter().flat_map(|&at| polygon::edges(second).map(move |edge| polygon::distance_to_edge(edge, at).0));
    distances.fold(f64::INFINITY, f64::min)
}

fn squeezed(dt: f64) -> Scene {
    let capsule = |y: f64| format!("[[membrane]]\nshape = 'circle'\nradius = 0.12\ncenter = [0.5, {y}]\n");
    scene(&format!(
        "walls = {{ flow = 'extension', rate = 5.0 }}\nsolver = {{ grid = 8, dt = {dt} }}\n{}{}",
        capsule(0.33),
        capsule(0.63)
    ))
}

#[test]
fn a_scene_in_which_nothing_comes_close_keeps_its_numbers() {
    for name in ["ringing", "heart", "stretched-circle", "tumbling"] {
        let [with, without] = [true, false].map(|is_on| {
            let mut scene = Scene::preset(name).unwrap();
            (scene.solver.grid, scene.solver.contact) = (16, is_on);
            run(&scene, 20).state().polygons()
        });
        assert!(with == without, "{name}");
    }
}

#[test]
fn a_squeezed_film_stays_open_with_no_shorter_steps_and_restarts_exactly() {
    for dt in [0.005, 0.02] {
        let (states, status) = trace(run(&squeezed(dt), 0), 0.7);
        let last = states.last().unwrap();
        assert!(
            status == Status::Completed && last.totals.subdivided_steps == 0 && last.diagnostics.contact_energy > 0.0
        );
        let width = 8.0 * gap(&last.bodies.membranes()[0].vertices, &last.bodies.membranes()[1].vertices);
        assert!((0.1..0.4).contains(&width) && states.iter().all(|state| !state.energy_is_rising()), "{width}");

        let saved = checkpoint::encode(&states[states.len() - 5]).unwrap();
        let resumed = trace(Simulation::resume(Arc::new(checkpoint::decode(saved.as_bytes()).unwrap())), 0.7).0;
        assert_eq!(resumed[4].bodies.membranes(), last.bodies.membranes());
    }
}

#[test]
fn what_starts_too_close_is_pushed_clear_and_the_potential_pays_for_it() {
    let text = "solver = { grid = 12, dt = 0.01 }\nfluid.mu = 0.3\nobstacle = [{ shape = 'circle', center = [0.7, 0.2], radius = 0.1 }]
        membrane = [{ shape = 'circle', center = [0.399, 0.205], radius = 0.2 }]";
    let (states, status) = trace(run(&scene(text), 0), 4.0);
    let (first, last) = (&states[0], states.last().unwrap());
    assert!(status == Status::Completed && last.totals.largest_rise < 0.0 && last.totals.supplied == 0.0);
    assert!(
        last.diagnostics.contact_energy < 0.01 * first.diagnostics.contact_energy && last.totals.viscous_loss > 0.0
    );
    assert!(gap(&last.bodies.membranes()[0].vertices, &last.bodies.obstacles()[0].vertices) > 0.3 / 12.0);
    assert!(states[5].diagnostics.wrenches[0].force.x > 0.0);
    // The force fades as (δ − gap)², so the gap to the floor creeps towards δ = 0.4h and never gets there.
    let shortfalls =
        [50, 100, 200, 400].map(|k| 0.4 - 12.0 * polygon::bounds(&states[k].bodies.membranes()[0].vertices).0.y);
    assert!(shortfalls.windows(2).all(|pair| (0.5..0.85).contains(&(pair[1] / pair[0]))), "{shortfalls:?}");
    assert!((0.0..0.1).contains(&shortfalls[3]), "{shortfalls:?}");
}

#[test]
fn two_membranes_in_contact_slide_past_each_other() {
    let text = "box.ends = 'periodic'\nwalls = { flow = 'shear', rate = 4.0 }\nsolver = { grid = 10, dt = 0.01 }
        membrane = [{ shape = 'circle', center = [0.25, 0.6], radius = 0.2 }, { shape = 'circle', center = [0.7, 0.4], radius = 0.2 }]";
    let (states, status) = trace(run(&scene(text), 0), 2.5);
    let lead = |state: &Snapshot| {
        polygon::centroid(&state.bodies.membranes()[0].vertices).x
            - polygon::centroid(&state.bodies.membranes()[1].vertices).x
    };
    assert!(status == Status::Completed && lead(states.last().unwrap()) > 1.0, "{}", lead(states.last().unwrap()));
    assert!(states.iter().any(|state| state.repulsions().iter().any(|it| it.gap.x.abs() > 0.0)));
}

/// The lips of a slit start a fifth of a cell apart, and the flow presses them together.
#[test]
fn a_membrane_that_meets_itself_is_held_off_by_contact_and_tangles_without() {
    let text = |contact: bool| {
        format!(
            "walls = {{ flow = 'extension', rate = 1.0 }}\nsolver = {{ grid = 10, dt = 0.02, contact = {contact} }}
            [[membrane]]\nshape = 'polygon'\nkappa = 100.0\nrest_length = 2.2\nbending = 1e-4
            points = [[0.35, 0.2], [0.65, 0.2], [0.65, 0.49], [0.45, 0.49], [0.45, 0.51], [0.65, 0.51], [0.65, 0.8], [0.35, 0.8]]"
        )
    };
    // Dashpots slow the closing of the slit, but nothing opens it again.
    let stop = run(&scene(&text(false)), 0).run_until(4.0).unwrap_err();
    assert!(stop.to_string().contains("crossed itself"), "{stop}");
    let (states, status) = trace(run(&scene(&text(true)), 0), 1.6);
    assert!(status == Status::Completed && states[1..].iter().any(|state| state.diagnostics.contact_energy > 0.0));
}

#[test]
fn a_step_cannot_carry_a_membrane_through_a_thin_plate() {
    let text = "solver.grid = 8\nobstacle = [{ shape = 'polygon', points = [[0.5, 0.1], [0.501, 0.1], [0.501, 0.9], [0.5, 0.9]] }]
        membrane = [{ shape = 'circle', center = [0.48, 0.5], radius = 0.005 }]";
    let before = run(&scene(text), 0).state().clone();
    let mut after = Snapshot::clone(&before);
    after.bodies[0].shift(Point::new(0.04, 0.0));
    assert!(
        after.find_contact(&after.bodies.shapes()).is_none()
            && crate::solver::step::check_motion(&before, &after).is_some()
    );
}

#[test]
fn the_published_method_and_the_explicit_scheme_have_neither_contact_nor_remeshing() {
    for (method, scheme) in [(Method::Published, Scheme::SemiImplicit), (Method::Conservative, Scheme::Explicit)] {
        let [with, without] = [true, false].map(|is_on| {
            let mut scene = squeezed(0.002);
            let solver = &mut scene.solver;
            (solver.method, solver.scheme, solver.contact, solver.remesh) = (method, scheme, is_on, is_on);
            run(&scene, 100).state().clone()
        });
        assert!(
            with.bodies.membranes() == without.bodies.membranes()
                && !with.outlines(&with.bodies.shapes()).repulsions().is_empty()
        );
    }
}
