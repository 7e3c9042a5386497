//! Q2 velocity and discontinuous P1 pressure on the unit cell.

use std::array::from_fn;
use std::sync::LazyLock;

use nalgebra::Matrix2;
use serde::{Deserialize, Serialize};

use crate::geometry::{CellWeights, GAUSS, Gauss, Point};

/// Velocity nodes of a cell; node 3j + i sits at (i/2, j/2).
pub const NODES: usize = 9;
/// From one node to the next, along x and along y.
pub const NODE_STRIDE: [usize; 2] = [1, 3];
/// A part's unknowns are u at the nodes, then v, and from this index on, pressure.
pub const PRESSURE: usize = VELOCITIES;
pub const VELOCITIES: usize = 2 * NODES;
pub const UNKNOWNS: usize = PRESSURE + 3;

/// The quadratics that are 1 at one of 0, ½ and 1.
pub fn shape(x: f64) -> [f64; 3] {
    [(2.0 * x - 1.0) * (x - 1.0), 4.0 * x * (1.0 - x), x * (2.0 * x - 1.0)]
}

pub fn shape_slope(x: f64) -> [f64; 3] {
    [4.0 * x - 3.0, 4.0 - 8.0 * x, 4.0 * x - 1.0]
}

pub const SHAPE_CURVATURE: [f64; 3] = [4.0, -8.0, 4.0];

pub fn node_position(node: usize) -> Point {
    Point::new((node % 3) as f64, (node / 3) as f64) / 2.0
}

pub fn velocity_basis(local: Point) -> [f64; NODES] {
    let x = shape(local.x);
    let y = shape(local.y);
    from_fn(|node| x[node % 3] * y[node / 3])
}

/// With respect to local coordinates; divide by h for the box's.
pub fn velocity_basis_gradients(local: Point) -> [Point; NODES] {
    let x = shape(local.x);
    let y = shape(local.y);
    let dx = shape_slope(local.x);
    let dy = shape_slope(local.y);
    from_fn(|node| Point::new(dx[node % 3] * y[node / 3], x[node % 3] * dy[node / 3]))
}

pub fn pressure_basis(local: Point) -> [f64; 3] {
    [1.0, local.x - 0.5, local.y - 0.5]
}

/// Three functions of one variable, each at the points of a Gauss rule.
pub type Tabulated<const P: usize = 5> = [[f64; P]; 3];

pub fn tabulate<const P: usize>(functions: fn(f64) -> [f64; 3], rule: &Gauss<P>) -> Tabulated<P> {
    from_fn(|i| rule.points.map(|x| functions(x)[i]))
}

pub static SHAPES: LazyLock<Tabulated> = LazyLock::new(|| tabulate(shape, &GAUSS));
pub static SLOPES: LazyLock<Tabulated> = LazyLock::new(|| tabulate(shape_slope, &GAUSS));

/// Σ nodal[3j + i] fᵢ(x) gⱼ(y) at the tensor Gauss points.
#[inline(always)]
pub fn at_gauss_points(nodal: &[f64], f: &Tabulated, g: &Tabulated) -> CellWeights {
    let mut values = [[0.0; 5]; 5];
    for j in 0..3 {
        for p in 0..5 {
            let in_row = nodal[3 * j] * f[0][p] + nodal[3 * j + 1] * f[1][p] + nodal[3 * j + 2] * f[2][p];
            for q in 0..5 {
                values[q][p] += in_row * g[j][q];
            }
        }
    }
    values
}

/// Σ weighted · fᵢ(x) gⱼ(y) over the tensor Gauss points, for each node 3j + i.
#[inline(always)]
pub fn against_nodes(weighted: &CellWeights, f: &Tabulated, g: &Tabulated) -> [f64; NODES] {
    let mut sums = [0.0; NODES];
    for j in 0..3 {
        for p in 0..5 {
            let in_row: f64 = (0..5).map(|q| weighted[q][p] * g[j][q]).sum();
            for i in 0..3 {
                sums[3 * j + i] += in_row * f[i][p];
            }
        }
    }
    sums
}

/// The velocity and pressure of one part, as the coefficients of its unknowns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Polynomials(pub [f64; UNKNOWNS]);

impl Polynomials {
    pub fn component(&self, axis: usize) -> &[f64] {
        &self.0[axis * NODES..][..NODES]
    }

    pub fn at_node(&self, node: usize) -> Point {
        Point::new(self.0[node], self.0[NODES + node])
    }

    pub fn set_node(&mut self, node: usize, velocity: Point) {
        self.0[node] = velocity.x;
        self.0[NODES + node] = velocity.y;
    }

    #[inline]
    pub fn velocity(&self, local: Point) -> Point {
        let x = shape(local.x);
        let y = shape(local.y);
        let row = |first: usize| self.0[first] * x[0] + self.0[first + 1] * x[1] + self.0[first + 2] * x[2];
        let component = |first: usize| row(first) * y[0] + row(first + 3) * y[1] + row(first + 6) * y[2];
        Point::new(component(0), component(NODES))
    }

    /// Entry (i, j) is ∂uᵢ/∂xⱼ.
    pub fn velocity_gradient(&self, local: Point, h: f64) -> Matrix2<f64> {
        let slopes = velocity_basis_gradients(local);
        (0..NODES).map(|node| self.at_node(node) * slopes[node].transpose()).sum::<Matrix2<f64>>() / h
    }

    pub fn pressure(&self, local: Point) -> f64 {
        pressure_basis(local).iter().zip(&self.0[PRESSURE..]).map(|(basis, value)| basis * value).sum()
    }

    pub fn pressure_gradient(&self, h: f64) -> Point {
        Point::new(self.0[PRESSURE + 1], self.0[PRESSURE + 2]) / h
    }

    /// μ ε(u) − p I
    pub fn stress(&self, local: Point, mu: f64, h: f64) -> Matrix2<f64> {
        mu * self.velocity_gradient(local, h).symmetric_part() - self.pressure(local) * Matrix2::identity()
    }
}
