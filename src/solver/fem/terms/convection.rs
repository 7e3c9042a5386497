//! The convective term, as the load −(w·∇w + ½(∇·w) w, v) of a known flow w.
//!
//! As a load it leaves the matrix symmetric and its factors reusable, at the price of a limit on the step. The second
//! term is zero for the true flow, where ∇·w = 0. With it, the discrete term changes the kinetic energy only by what
//! crosses the boundary.

use super::nitsche::BoundaryPoint;
use super::walls::points_on;
use crate::geometry::{CellSide, CellWeights, CutGrid, Ends, GAUSS_4, GAUSS_7, Gauss, add_multiple, vectorised};
use crate::solver::fem::element::{NODES, PRESSURE, Tabulated, VELOCITIES, shape, shape_slope, tabulate};
use crate::solver::fem::{Flow, Polynomials, Space};

/// w on each part of `cut`, as a weighted sum of earlier flows on the same grid.
pub fn carrying_flow(cut: &CutGrid, terms: &[(f64, &Flow)]) -> Vec<Polynomials> {
    let mut carrier = vec![Polynomials::default(); cut.parts.len()];
    for (part, sum) in cut.parts.iter().zip(&mut carrier).filter(|(part, _)| !part.is_solid()) {
        for &(weight, flow) in terms {
            add_multiple(&mut sum.0[..PRESSURE], weight, &flow.parts[flow.part_continuing(part)].0);
        }
    }
    carrier
}

/// The three quadratics, and their slopes, at a rule's points.
struct Tables<const P: usize> {
    shapes: Tabulated<P>,
    slopes: Tabulated<P>,
}

/// Σ nodal[3j + i] fᵢ(x), for each j.
#[inline(always)]
fn along_rows<const P: usize>(nodal: &[f64], f: &Tabulated<P>) -> [[f64; P]; 3] {
    let mut rows = [[0.0; P]; 3];
    for j in 0..3 {
        for p in 0..P {
            rows[j][p] = nodal[3 * j] * f[0][p] + nodal[3 * j + 1] * f[1][p] + nodal[3 * j + 2] * f[2][p];
        }
    }
    rows
}

impl<const P: usize> Tables<P> {
    fn new(rule: &Gauss<P>) -> Self {
        Self { shapes: tabulate(shape, rule), slopes: tabulate(shape_slope, rule) }
    }

    /// One part's load, for u and then v at its nodes.
    #[inline(always)]
    fn load(&self, w: &Polynomials, weights: &CellWeights<P>, h: f64) -> [f64; VELOCITIES] {
        let Self { shapes, slopes } = self;
        let u_rows = along_rows(w.component(0), shapes);
        let ux_rows = along_rows(w.component(0), slopes);
        let v_rows = along_rows(w.component(1), shapes);
        let vx_rows = along_rows(w.component(1), slopes);
        // For each component and row of nodes, the weighted integrand summed over y.
        let mut sums = [[[0.0; P]; 3]; 2];
        for q in 0..P {
            let value = [shapes[0][q], shapes[1][q], shapes[2][q]];
            let slope = [slopes[0][q], slopes[1][q], slopes[2][q]];
            for p in 0..P {
                let at = |rows: &[[f64; P]; 3], g: [f64; 3]| rows[0][p] * g[0] + rows[1][p] * g[1] + rows[2][p] * g[2];
                let u = at(&u_rows, value);
                let ux = at(&ux_rows, value);
                let uy = at(&u_rows, slope);
                let v = at(&v_rows, value);
                let vx = at(&vx_rows, value);
                let vy = at(&v_rows, slope);
                let half_divergence = 0.5 * (ux + vy);
                let horizontal = weights[q][p] * (u * ux + v * uy + half_divergence * u);
                let vertical = weights[q][p] * (u * vx + v * vy + half_divergence * v);
                for j in 0..3 {
                    sums[0][j][p] += horizontal * value[j];
                    sums[1][j][p] += vertical * value[j];
                }
            }
        }
        let mut load = [0.0; VELOCITIES];
        for (k, entry) in load.iter_mut().enumerate() {
            let in_row = &sums[k / NODES][k % NODES / 3];
            *entry = -h * in_row.iter().zip(&shapes[k % 3]).map(|(sum, value)| sum * value).sum::<f64>();
        }
        load
    }
}

/// −½∮ |w|² w·n, the kinetic energy that the flow carries into the box in unit time, over the density.
pub fn energy_inflow(cut: &CutGrid, carrier: &[Polynomials]) -> f64 {
    use CellSide::{Bottom, Left, Right, Top};
    // Only the walls of a closed box can drive a flow through its top and bottom.
    let sides: &[CellSide] = match cut.grid.ends {
        Ends::Walls => &[Left, Right, Bottom, Top],
        Ends::Open => &[Left, Right],
        Ends::Periodic => &[],
    };
    let mut inflow = 0.0;
    for &side in sides {
        for (part, BoundaryPoint { local, normal, weight }) in points_on(cut, side) {
            let w = carrier[part].velocity(local);
            inflow -= 0.5 * w.norm_squared() * w.dot(&normal) * weight;
        }
    }
    inflow
}

/// Adds the load of the `carrier` w, times each region's `density`.
pub fn add_convection(space: &Space, carrier: &[Polynomials], density: &[f64], load: &mut [f64]) {
    let whole = Tables::new(&GAUSS_4);
    let cut = Tables::new(&GAUSS_7);
    let h = space.cut.grid.h();
    let whole_cell = GAUSS_4.whole_cell;
    vectorised(
        #[inline(always)]
        || {
            for (index, part) in space.cut.parts.iter().enumerate().filter(|(_, part)| !part.is_solid()) {
                let local = match part.footprint {
                    None => whole.load(&carrier[index], &whole_cell, h),
                    Some(_) => cut.load(&carrier[index], &part.weights_for(&GAUSS_7), h),
                };
                space.scatter(index, &local.map(|entry| density[part.region] * entry), load);
            }
        },
    );
}
