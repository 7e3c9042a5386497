//! What a new membrane or fibre is made of, and where there is room for a new body.

use crate::geometry::{Point, nearest_footing, polygon, polyline, trimmed_to_the_fluid};
use crate::scene::{BodySpec, FibreMaterial, FibreSpec, GivenValues, Hold, Material, table};
use crate::solver::state::Snapshot;

/// The first fibre of a scene is this many times as stiff as a new membrane, and has this share of its κ as β.
const FIBRE_STIFFNESS: f64 = 20.0;
const FIBRE_BENDING: f64 = 2e-4;

/// Gives a new membrane the first one's material, with the rest length scaled so that it is stretched as much.
pub fn like_the_first(mut spec: BodySpec, perimeter: f64, state: &Snapshot) -> BodySpec {
    if let Some(first) = state.bodies.membranes().first() {
        let mut material = first.material;
        let slack = material.rest_length / polygon::perimeter(&first.vertices);
        material.rest_length = slack.min(2.0) * perimeter;
        material.rest_length_formula = None;
        spec.material = GivenValues::of(material.at_time(0.0));
    } else if state.parameters.has_own_units() {
        spec.set(table::KAPPA, Material::default().kappa * state.parameters.slider_scale(table::KAPPA));
    }
    spec
}

/// A fibre along this `path`, at rest, and otherwise like the first one. An end within `reach` of a wall or an obstacle,
/// or in one, is clamped to it.
pub fn new_fibre(path: &[Point], reach: f64, state: &Snapshot) -> FibreSpec {
    let (grid, obstacles) = (state.parameters.grid(), state.bodies.solid_shapes());
    let mut path = trimmed_to_the_fluid(grid, &obstacles, path, [true; 2]);
    let [start, end] = [0, 1].map(|_| {
        let foot = nearest_footing(grid, &obstacles, path[0], reach).map(|(_, foot)| foot);
        if let Some(foot) = foot {
            // Whatever ran along the surface goes, so that the fibre leaves it cleanly.
            let first_clear = path.iter().position(|&at| nearest_footing(grid, &obstacles, at, reach).is_none());
            path.splice(..first_clear.unwrap_or(1), [foot]);
        }
        path.reverse();
        if foot.is_some() { Hold::Clamped } else { Hold::Free }
    });
    let mut spec = FibreSpec::through(&path);
    let kappa = FIBRE_STIFFNESS * Material::default().kappa * state.parameters.slider_scale(table::KAPPA);
    let usual = FibreMaterial { kappa, bending: FIBRE_BENDING * kappa, ..FibreMaterial::default() };
    let like = state.bodies.fibres().first().map_or(usual, |first| FibreMaterial {
        mass: first.material.mass * polyline::length(&path) / first.start_length,
        ..first.material.at_time(0.0)
    });
    let material = FibreMaterial { start, end, ..like };
    for row in FibreMaterial::ROWS.iter().filter(|row| **row != table::FIBRE_REST_LENGTH) {
        spec.material.set(row, material.get(row));
    }
    spec
}

/// How far a point is from the nearest body or side of the box.
pub fn clearance(state: &Snapshot, at: Point) -> f64 {
    let grid = state.parameters.grid();
    let bodies = state.bodies.iter().filter(|body| body.points().len() > 1);
    bodies.map(|body| grid.distance_to_edges(body.edges(), at)).fold(at.min().min((grid.size() - at).min()), f64::min)
}

/// The centre and the radius of about the largest disc of free fluid.
pub fn largest_gap(state: &Snapshot) -> (Point, f64) {
    const SAMPLES: usize = 40;
    let size = state.parameters.grid().size();
    let mut best = (size / 2.0, 0.0);
    for (i, j) in (1..SAMPLES).flat_map(|i| (1..SAMPLES).map(move |j| (i, j))) {
        let at = Point::new(i as f64, j as f64).component_mul(&size) / SAMPLES as f64;
        let radius = clearance(state, at);
        if radius > best.1 && state.body_at(at).is_none() {
            best = (at, radius);
        }
    }
    best
}
