//! Looking at the formulas within a step, before it is taken. A solve sees them only at its end.

use super::stop::Stop;
use crate::base::formula::{Formula, Guess};
use crate::geometry::polygon;
use crate::scene::table::{self, PRESSURE};
use crate::solver::body::obstacle::Obstacle;
use crate::solver::body::{Body, BodyId};
use crate::solver::state::{Snapshot, timing};

/// Within a solve, a driven obstacle may stray this many cells from steady motion. The fluid, which is given its last
/// velocity, then falls behind it by about a quarter of a cell.
const MOST_STRAYING: f64 = 1.0 / 16.0;
/// With step control, a formula may stray from a cubic by this share of its change in the step.
const MOST_SURPRISE: f64 = 0.05;
/// A formula's start is noticed once it reaches this share of its usual size, times the tolerance.
const FAINTEST: f64 = 1e-3;
/// A formula along a fibre is looked at at the ends of this many equal stretches.
const STRETCHES: u32 = 8;

/// A formula in t, at one place s.
struct Forcing {
    formula: Formula,
    s: f64,
    usual_size: f64,
}

fn forcings(state: &Snapshot) -> Vec<Forcing> {
    let parameters = &state.parameters;
    let (height, stiffness) = (parameters.domain.size[1], parameters.scales().of(PRESSURE));
    let mut all = Vec::new();
    let mut add = |formula: Option<Formula>, s: f64, usual_size: f64| {
        if let Some(formula) = formula.filter(|formula| formula.varies()) {
            all.push(Forcing { formula, s, usual_size });
        }
    };
    add(parameters.walls.rate_formula, 0.0, parameters.slider_scale(table::RATE));
    for membrane in &state.membranes {
        add(membrane.material.kappa_formula, 0.0, stiffness);
        add(membrane.material.rest_length_formula, 0.0, height);
    }
    for fibre in &state.fibres {
        add(fibre.material.kappa_formula, 0.0, stiffness);
        add(fibre.material.rest_length_formula, 0.0, height);
        for k in 0..=STRETCHES {
            add(Some(fibre.material.curvature.0), f64::from(k) / f64::from(STRETCHES), 1.0 / height);
        }
    }
    for Obstacle { mounting, .. } in &state.obstacles {
        add(Some(mounting.shift[0]), 0.0, height);
        add(Some(mounting.shift[1]), 0.0, height);
        add(Some(mounting.turn), 0.0, 1f64.to_degrees());
    }
    all
}

/// Whether a step of this length would leap over something that a formula does.
pub fn leaps_over_a_formula(state: &Snapshot, dt: f64, tolerance: f64) -> bool {
    forcings(state).into_iter().any(|Forcing { formula, s, usual_size }| {
        let allowed = FAINTEST * tolerance * usual_size;
        !formula.follows(Guess::Cubic, s, [state.time, state.time + dt], allowed, MOST_SURPRISE)
    })
}

/// An obstacle that its formulas would move too unevenly for the fluid to follow, in a solve of this length.
pub fn jumping_obstacle(state: &Snapshot, dt: f64) -> Option<BodyId> {
    let distance = MOST_STRAYING * state.parameters.grid().h();
    for obstacle in state.obstacles.iter().filter(|obstacle| obstacle.mounting.is_driven()) {
        let angle = (distance / (0.5 * polygon::size(&obstacle.vertices))).to_degrees();
        let [x, y] = obstacle.mounting.shift;
        for (formula, allowed) in [(x, distance), (y, distance), (obstacle.mounting.turn, angle)] {
            if !formula.follows(Guess::Chord, 0.0, [state.time, state.time + dt], allowed, 0.0) {
                return Some(obstacle.id());
            }
        }
    }
    None
}

/// Stops a run whose formulas would grow beyond all bounds by this `time`.
pub fn check_for_poles(state: &Snapshot, time: f64) -> Result<(), Stop> {
    for Forcing { formula, s, .. } in forcings(state) {
        if let Some(near) = formula.just_before_a_pole(s, [state.time, time]) {
            timing::at_time(state, near).map_err(|error| Stop::of_formula(&error, near))?;
        }
    }
    Ok(())
}
