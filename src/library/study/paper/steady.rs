//! The paper's Example 1: a steady problem with a known solution that jumps across a circle.

use std::f64::consts::TAU;

use nalgebra::Matrix2;

use crate::geometry::{CutGrid, FINE_GAUSS, OUTSIDE, Point};
use crate::scene::{Method, Parameters};
use crate::solver::fem::element::node_position;
use crate::solver::fem::{self, Coefficients, Flow, Space};
use crate::solver::linear::{self, SharedFronts};

const RADIUS: f64 = 0.3;
const VERTICES: u32 = 400;

/// The errors in L², the H¹ seminorm, L∞ and W¹∞, for velocity and then pressure.
pub type Errors = [[f64; 4]; 2];

struct Exact {
    velocity: Point,
    gradient: Matrix2<f64>,
    laplacian: Point,
    pressure: f64,
    pressure_gradient: Point,
}

fn exact(region: usize, at: Point) -> Exact {
    let (x, y) = (at.x, at.y);
    if region == OUTSIDE {
        let velocity = Point::new(x.sin() * y.cos(), -x.cos() * y.sin());
        let (both_cos, both_sin) = (x.cos() * y.cos(), x.sin() * y.sin());
        Exact {
            velocity,
            gradient: Matrix2::new(both_cos, -both_sin, both_sin, -both_cos),
            laplacian: -2.0 * velocity,
            pressure: (TAU * x).sin() * (TAU * y).cos(),
            pressure_gradient: TAU * Point::new((TAU * x).cos() * (TAU * y).cos(), -(TAU * x).sin() * (TAU * y).sin()),
        }
    } else {
        let (decay, r2) = ((-x * y).exp(), x * x + y * y);
        Exact {
            velocity: decay * Point::new(x, -y),
            gradient: decay * Matrix2::new(1.0 - x * y, -x * x, y * y, x * y - 1.0),
            laplacian: decay * Point::new(x * r2 - 2.0 * y, 2.0 * x - y * r2),
            pressure: x * x * y * y,
            pressure_gradient: 2.0 * x * y * Point::new(y, x),
        }
    }
}

fn solve(n: usize, method: Method, [outside, inside]: [f64; 2]) -> Flow {
    let mut parameters = Parameters::default();
    parameters.solver.grid = n;
    parameters.solver.method = method;
    parameters.fluid.mu = outside;
    let coefficients = Coefficients::new(&parameters, [inside / outside].into_iter(), 0.0);
    let angles = (0..VERTICES).map(|j| TAU * f64::from(j) / f64::from(VERTICES));
    let circle = angles.map(|angle| (RADIUS * Point::new(angle.cos(), angle.sin())).add_scalar(0.5)).collect();
    let space = Space::new(CutGrid::plain(parameters.grid(), vec![circle]));

    let mut load = vec![0.0; space.size];
    // For a divergence-free field, ∇·ε(u) = ½Δu.
    let force = |region: usize, at: Point| {
        let exact = exact(region, at);
        exact.pressure_gradient - 0.5 * coefficients.mu[region] * exact.laplacian
    };
    let jumps = |at: Point, normal: Point| {
        let sides = [0, 1].map(|region| exact(region, at));
        let traction =
            |k: usize| coefficients.mu[k] * sides[k].gradient.symmetric_part() * normal - sides[k].pressure * normal;
        (sides[0].velocity - sides[1].velocity, traction(0) - traction(1))
    };
    fem::add_body_force(&space, |_| true, force, &mut load);
    fem::add_jump_loads(&space, &coefficients, jumps, &mut load);
    fem::add_wall_loads(&space, &coefficients, |at| exact(OUTSIDE, at).velocity, &mut load);

    let (system, ()) = fem::assemble(&space, &coefficients, |_| ());
    space.flow(&linear::solve(&system, &linear::factorise(&system, &load, &mut SharedFronts::default()), &load).values)
}

/// `mu` is for the outside, then the inside. As in the paper, the maximum norms look at each component,
/// at the nodes and at the points where the polygon turns or meets a grid line.
pub fn errors(n: usize, method: Method, mu: [f64; 2]) -> Errors {
    let flow = solve(n, method, mu);
    let (cut, h) = (&flow.cut, flow.cut.grid.h());
    let exact_in = |part: usize, local: Point| {
        exact(cut.parts[part].region, cut.grid.world_from_local(cut.parts[part].cell, local))
    };
    let integrate = |visit: &mut dyn FnMut(usize, Point, f64)| {
        for (index, part) in cut.parts.iter().enumerate() {
            for (local, weight) in FINE_GAUSS.cell(&part.weights_for(&FINE_GAUSS)) {
                visit(index, local, weight * h * h);
            }
        }
    };
    let mut mean_pressure = 0.0;
    integrate(&mut |part, local, weight| mean_pressure += weight * exact_in(part, local).pressure);
    let error_at = |part: usize, local: Point| {
        let (computed, exact) = (&flow.parts[part], exact_in(part, local));
        let pressure = computed.pressure(local) - exact.pressure + mean_pressure;
        (
            computed.velocity(local) - exact.velocity,
            computed.velocity_gradient(local, h) - exact.gradient,
            pressure,
            computed.pressure_gradient(h) - exact.pressure_gradient,
        )
    };

    let (mut squares, mut maxima) = ([0.0; 4], [0.0f64; 4]);
    integrate(&mut |part, local, weight| {
        let (u, du, p, dp) = error_at(part, local);
        for (sum, term) in squares.iter_mut().zip([u.norm_squared(), du.norm_squared(), p * p, dp.norm_squared()]) {
            *sum += weight * term;
        }
    });
    let on_membrane = cut.crossings.iter().flat_map(|crossing| {
        let ends = crossing.pieces.iter().flat_map(|piece| piece.ends);
        ends.flat_map(|local| crossing.parts.map(|part| (part, local)))
    });
    for (part, local) in flow.physical_nodes().map(|(part, node)| (part, node_position(node))).chain(on_membrane) {
        let (u, du, p, dp) = error_at(part, local);
        for (most, term) in maxima.iter_mut().zip([u.amax(), du.amax(), p.abs(), dp.amax()]) {
            *most = most.max(term);
        }
    }
    [0, 2].map(|k| [squares[k].sqrt(), squares[k + 1].sqrt(), maxima[k], maxima[k + 1]])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::tests::assert_relative;

    #[test]
    fn the_published_errors_match_an_independent_implementation() {
        for (n, expected) in [
            (8, [6.0392e-4, 1.2010e-2, 3.7416e-2, 1.3696]),
            (16, [5.7754e-5, 2.8279e-3, 7.1962e-3, 0.61658]),
            (32, [4.0049e-6, 4.7432e-4, 1.7326e-3, 0.30664]),
            (64, [3.8174e-7, 8.2107e-5, 4.1904e-4, 0.15075]),
            (128, [2.8659e-8, 1.3756e-5, 1.0131e-4, 0.074474]),
        ] {
            let [u, p] = errors(n, Method::Published, [1.0, 1.0]);
            [u[0], u[1], p[0], p[1]]
                .into_iter()
                .zip(expected)
                .for_each(|(measured, expected)| assert_relative(measured, expected, 0.02));
        }
    }

    #[test]
    fn the_conservative_method_converges_at_full_order_at_any_contrast() {
        for mu in [[1.0, 1.0], [1.0, 100.0], [100.0, 1.0], [1.0, 0.01]] {
            let (coarse, fine) = (errors(16, Method::Conservative, mu), errors(64, Method::Conservative, mu));
            for (field, norm, order) in [(0, 0, 3.0), (0, 1, 2.0), (1, 0, 2.0), (1, 1, 1.0)] {
                let rate = (coarse[field][norm] / fine[field][norm]).log2() / 2.0;
                assert!(rate > order - 0.1, "μ = {mu:?}, field {field}, norm {norm}: {rate}");
            }
        }
    }
}
