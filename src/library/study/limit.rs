//! Predicting the time step at which the explicit scheme turns unstable.
//!
//! With the geometry frozen, a mode flips sign at every step and grows once
//!
//! ```text
//! index = (Δt/2) λmax( K B (A + M/Δt)⁻¹ Bᵀ ) > 1,    where A already holds one M/Δt.
//! ```
//!
//! At second order such a mode's rate of change is 4/Δt times its size in place of 2/Δt, and the extrapolated force is
//! 13/3 times as large.

use nalgebra::DMatrix;

use crate::geometry::Point;
use crate::scene::{Order, Scheme};
use crate::solver::fem::Space;
use crate::solver::linear::{SharedFronts, factorise};
use crate::solver::state::Snapshot;
use crate::solver::step::{Bdf, Problem};

const LANCZOS_STEPS: usize = 16;
const MOST_TRIALS: usize = 8;
/// The search ends when the index is this close to 1.
const TOLERANCE: f64 = 0.02;

fn dot(a: &[Point], b: &[Point]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a.dot(b)).sum()
}

/// λmax(G K) by Lanczos' method. G K is symmetric in the inner product of K.
fn largest_eigenvalue(
    size: usize,
    stiffness: impl Fn(&[Point]) -> Vec<Point>,
    mobility: impl Fn(&[Point]) -> Vec<Point>,
) -> f64 {
    // Start from a chirp, sin(cj²), which contains every wavelength and so has a share of the largest mode.
    let mut vector: Vec<Point> =
        (0..size).map(|j| (j * j) as f64).map(|t| Point::new((0.7 * t).sin(), (1.3 * t).cos())).collect();
    let mut previous = vec![Point::zeros(); size];
    let mut tridiagonal = DMatrix::zeros(LANCZOS_STEPS, LANCZOS_STEPS);
    for k in 0..LANCZOS_STEPS {
        let mut force = stiffness(&vector);
        let norm = dot(&vector, &force).sqrt();
        if !norm.is_normal() || (k > 0 && norm < 1e-6 * tridiagonal[(0, 0)]) {
            break;
        }
        for entry in vector.iter_mut().chain(&mut force) {
            *entry /= norm;
        }
        let velocity = mobility(&force);
        let diagonal = dot(&velocity, &force);
        tridiagonal[(k, k)] = diagonal;
        if k > 0 {
            tridiagonal[(k, k - 1)] = norm;
            tridiagonal[(k - 1, k)] = norm;
        }
        let next = (0..size).map(|j| velocity[j] - diagonal * vector[j] - norm * previous[j]).collect();
        previous = std::mem::replace(&mut vector, next);
    }
    tridiagonal.try_symmetric_eigen(1e-12, 1000).map_or(f64::NAN, |eigen| eigen.eigenvalues.max())
}

fn stability_index(state: &Snapshot, dt: f64) -> f64 {
    let is_second = state.parameters.solver.order_in_use() == Order::Second;
    let (tau, rate, force) = if is_second { (2.0 * dt / 3.0, 4.0 / dt, 13.0 / 3.0) } else { (dt, 2.0 / dt, 1.0) };
    let mut coefficients = state.coefficients(tau);
    coefficients.inverse_tau = rate;
    let space = Space::new(state.present_cut());
    let problem = Problem::new(&Bdf::first_order(state, dt), space, coefficients, 0.0);
    let factors = factorise(&problem.system, &problem.load, &mut SharedFronts::default());
    let ends =
        state.bodies.elastic().scan(0, |end, body| Some(std::mem::replace(end, *end + body.points().len())..*end));
    let ranges: Vec<_> = ends.collect();
    let stiffness = |shifts: &[Point]| {
        state
            .bodies
            .elastic()
            .zip(&ranges)
            .flat_map(|(body, range)| body.tangent_stiffness(&shifts[range.clone()]))
            .collect()
    };
    let mobility = |forces: &[Point]| {
        let mut load = vec![0.0; problem.system.size()];
        for (coupling, range) in problem.couplings.iter().zip(&ranges) {
            coupling.spread(&forces[range.clone()], &mut load);
        }
        let values = factors.solve(&load);
        problem.couplings[..ranges.len()].iter().flat_map(|coupling| coupling.velocities(&values)).collect()
    };
    force / rate * largest_eigenvalue(state.vertex_count(), stiffness, mobility)
}

/// The Δt where the index reaches 1 for the present shapes and settings, searched for from `guess`.
/// `None` if there is none within the range of Δt.
pub fn explicit_limit(state: &Snapshot, guess: f64) -> Option<f64> {
    // The penalties must be those that the explicit scheme would have.
    let mut state = state.clone();
    state.parameters.solver.scheme = Scheme::Explicit;
    state.bodies.elastic().next()?;
    // The index grows like Δt where viscosity rules and like Δt² where inertia does.
    let (shortest, longest) = state.parameters.step_bounds();
    let (mut dt, mut power) = (guess, 1.2);
    let mut earlier: Option<(f64, f64)> = None;
    for _ in 0..MOST_TRIALS {
        let index = Some(stability_index(&state, dt)).filter(|index| index.is_finite() && *index > 0.0)?;
        if let Some((earlier_dt, earlier_index)) = earlier {
            power = ((index / earlier_index).ln() / (dt / earlier_dt).ln()).clamp(1.0, 2.0);
        }
        let next = dt * index.powf(-1.0 / power);
        if (index - 1.0).abs() < TOLERANCE {
            return Some(next);
        }
        earlier = Some((dt, index));
        dt = Some(next.clamp(shortest, longest)).filter(|&next| next != dt)?;
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Method, Scene};
    use crate::solver::step::Status;
    use crate::solver::tests::{preset, run, scene};

    /// Runs 15% under the predicted limit and 15% over it, and describes each run that contradicts the prediction.
    fn mispredictions(mut scene: Scene, name: &str) -> Vec<String> {
        let limit = explicit_limit(run(&scene, 0).state(), 0.01).unwrap();
        let contradiction = |(factor, is_stable): (f64, bool)| {
            scene.solver.dt = factor * limit;
            let mut simulation = run(&scene, 0);
            let stopped =
                simulation.run_until(200.0 * scene.solver.dt).is_err_and(|stop| stop.status() == Status::BlewUp);
            let rise = simulation.summary().max_energy_rise;
            (is_stable == (stopped || rise > 1e-3)).then(|| format!("{name}, {factor} × {limit}: rise {rise:e}"))
        };
        [(0.85, true), (1.15, false)].into_iter().filter_map(contradiction).collect()
    }

    #[test]
    fn the_prediction_is_within_15_percent_of_real_runs() {
        let mut failures = Vec::new();
        let classical =
            [Method::Peskin, Method::Uncut].into_iter().flat_map(|it| [(it, Order::First), (it, Order::Second)]);
        for (method, order) in
            [Method::Published, Method::Conservative].map(|it| (it, Order::First)).into_iter().chain(classical)
        {
            for (name, n, mu, kappa) in
                [("ellipse", 32, 1.0, 6.0), ("ellipse", 16, 0.1, 50.0), ("circle", 24, 5.0, 2.0)]
            {
                // The limit is that of the present shape, and this one would leak a third of its area within the run.
                if method == Method::Uncut && kappa == 50.0 {
                    continue;
                }
                let mut scene = preset(name, method, Scheme::Explicit, (mu, kappa, 0.01));
                (scene.solver.grid, scene.membranes[0].center) = (n, Some([0.503, 0.489]));
                scene.solver.order = order;
                failures.extend(mispredictions(scene, &format!("{name}, N = {n}, {method:?}, {order:?}")));
            }
        }
        assert!(failures.is_empty(), "{failures:#?}");
    }

    #[test]
    fn the_prediction_holds_for_fibres_too() {
        let points: Vec<[f64; 2]> = (0..=16)
            .map(|k| f64::from(k) / 16.0)
            .map(|s| [0.21 + 0.6 * s, 0.51 + 0.02 * (std::f64::consts::PI * s).sin()])
            .collect();
        let mut failures = Vec::new();
        for method in ["conservative", "published", "peskin"] {
            for material in [
                "start = 'pinned', end = 'pinned', rest_length = 0",
                "start = 'pinned', end = 'pinned', rest_length = 0, mass = 0.2",
                "start = 'clamped', kappa = 100, bending = 0.05",
                "kappa = 100, bending = 0.001",
            ] {
                let solver = format!("solver = {{ grid = 16, scheme = 'explicit', method = '{method}' }}");
                let scene = scene(&format!("{solver}\nfibre = [{{ points = {points:?}, {material} }}]"));
                failures.extend(mispredictions(scene, &format!("{method}, {material}")));
            }
        }
        assert!(failures.is_empty(), "{failures:#?}");
    }

    #[test]
    fn a_limp_membrane_has_no_limit() {
        assert_eq!(
            explicit_limit(
                run(&preset("circle", Method::Conservative, Scheme::Explicit, (1.0, 0.0, 0.01)), 0).state(),
                0.01
            ),
            None
        );
    }
}
