//! Ink, which the flow carries.

use crate::scene::{InkSpec, Scene};
use crate::solver::state::{Edit, Snapshot};
use crate::solver::tests::*;

#[test]
fn ink_follows_a_shear_that_changes_in_time_to_second_order() {
    // In so thick a fluid the flow is cos(3t) (y − ½, 0) at every moment.
    let error = |steps: usize| {
        let text = format!(
            "box.ends = 'periodic'\nfluid.mu = 1000\nwalls = {{ flow = 'shear', rate = 'cos(3*t)' }}
            solver = {{ grid = 4, dt = {} }}\nink = [{{ points = [[0.95, 0.9]], radius = 0 }}]",
            0.5 / steps as f64
        );
        (run(&scene(&text), steps).state().ink[0].specks[0] - Point::new(-0.05 + 0.4 * 1.5f64.sin() / 3.0, 0.9)).norm()
    };
    assert!(error(20) < 2e-4 && error(10) > 3.5 * error(20), "{} {}", error(10), error(20));
}

#[test]
fn painting_changes_nothing_else_and_the_ink_is_saved_reset_and_wiped() {
    let mut ringing = Scene::preset("ringing").unwrap();
    ringing.solver.grid = 8;
    let mut painted = run(&ringing, 2);
    painted
        .edit(&Edit::Paint(InkSpec {
            center: None,
            points: vec![[0.2, 0.2], [0.2, 0.2], [0.6, 0.2]],
            radius: Some(0.05),
        }))
        .unwrap();
    let first = painted.state().ink.clone();
    // The stroke's area, over that which one speck of the lattice has.
    assert_relative(
        first[0].specks.len() as f64,
        (0.04 + std::f64::consts::PI * 0.0025) / (25e-6 * 0.75f64.sqrt()),
        0.02,
    );
    (0..3).for_each(|_| painted.step().unwrap());
    assert!(
        painted.state().bodies.membranes() == run(&ringing, 5).state().bodies.membranes()
            && painted.state().ink != first
    );
    assert_eq!(painted.state().reset().unwrap().0.ink, first);
    assert_eq!(
        Snapshot::new(&scene(&painted.state().present_scene().to_toml().unwrap())).unwrap().ink,
        painted.state().ink
    );
    assert_restarts_exactly(&painted.state().start_scene());
    assert!(
        painted.edit(&Edit::Paint(InkSpec { center: Some([0.5; 2]), points: Vec::new(), radius: Some(1.0) })).is_err()
    );
    painted.edit(&Edit::WipeInk).unwrap();
    assert!(painted.ink().is_empty() && painted.state().reset().unwrap().0.ink.is_empty());
}
