//! Each of these warnings comes where a finer grid or a shorter step is needed, and goes once that is taken.

use super::*;

#[test]
fn a_round_body_that_closes_a_gap_is_warned_of_unless_its_force_is_right() {
    let film = flow_file("squeezed-film");
    assert!(warns(&run_until(&film, 0.9), "is closing"));
    assert_eq!(run_until(&film, 0.2).state().warnings, []);

    // At t = 0.36 it is 0.64 of a cell from the wall.
    let approaching = run(&flow_file("into-the-wall"), 18);
    assert!(warns(&approaching, "is closing") && approaching.state().diagnostics.max_speed < 3.0);
}

#[test]
fn a_fast_flow_inside_a_drop_is_warned_of() {
    let mut thin_inside = flow_file("ringing-drop");
    assert_eq!(run(&thin_inside, 10).state().warnings, []);
    thin_inside.membranes[0].set(table::VISCOSITY_RATIO, 0.01);
    thin_inside.membranes[0].set(table::DENSITY_RATIO, 100.0);
    assert!(warns(&run(&thin_inside, 10), "too fast for the grid"));
}

#[test]
fn a_drop_three_cells_across_is_warned_of() {
    let mut drop = scene("solver.grid = 15\n[[membrane]]\nshape = 'circle'\nradius = 0.1\nkappa = 0.0\ntension = 1.0");
    let coarse = run(&drop, 0);
    assert!(warns(&coarse, "a drop only 3 cells across"));
    drop.solver.grid = coarse.state().warnings[0].grid(&drop.parameters()).unwrap();
    assert_eq!(run(&drop, 1).state().warnings, []);
}

/// Forward Euler adds ω²Δt of an oscillator's energy in unit time, which here outweighs the viscosity.
#[test]
fn a_scheme_that_makes_energy_is_warned_of() {
    let mut explicit = preset("blow-up", Method::Conservative, Scheme::Explicit, (1.0, 10.0, 0.02));
    explicit.solver.grid = 16;
    let states = trace(run(&explicit, 0), 1.0).0;
    let last = Simulation::resume(states.last().unwrap().clone());
    assert!(last.state().scheme_loss() < 0.0 && warns(&last, "had made energy"));
    assert_eq!(run(&with_dt(explicit, 0.0005), 100).state().warnings, []);
}

#[test]
fn so_are_redone_steps_that_take_far_more_than_viscosity() {
    let mut thin = preset("ringing", Method::Conservative, Scheme::SemiImplicit, (0.001, 1000.0, 0.1));
    thin.solver.grid = 16;
    let long = run(&thin, 20);
    assert!(warns(&long, "had to be redone") && long.state().scheme_loss() > 2.0 * long.state().totals.viscous_loss);
    assert_eq!(run(&with_dt(thin, 1e-4), 100).state().warnings, []);
}
