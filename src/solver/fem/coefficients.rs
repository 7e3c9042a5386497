//! Viscosities, averaging weights and penalties. Most differences between the two cut methods are here.

use crate::geometry::{Crossing, CutGrid, OUTSIDE};
use crate::scene::table::Sides;
use crate::scene::{Method, Order, Parameters, SolverSettings};

/// A region that fills this much of a cell's surroundings controls its polynomials there.
const FULL_SUPPORT: f64 = 0.5;
const LEAST_SUPPORT: f64 = 1e-6;
/// The share of a tied neighbour's area that counts as support.
const NEIGHBOUR_SHARE: f64 = 0.25;
/// Nitsche's terms are coercive on a sliver while its support is under about 5γᵤ/μ, for γ₁ = 10.
const LENT_PER_GHOST: f64 = 3.0;
/// One straight cut leaves about this much interface in a cell, at most, in cell widths.
const LONGEST_CUT: f64 = 1.5;
/// A diagonal entry of the mass matrix is about this share of ρh².
const MASS_DIAGONAL: f64 = 0.1;

/// The conservative method's γᵤ has these factors on μ and on ρh²/τ, in place of γ₁ and γ₂.
const FIRST_ORDER_GHOST: [f64; 2] = [0.1, 0.01];
const SECOND_ORDER_GHOST: [f64; 2] = [0.01, 0.0001];
/// γₚ takes the Nitsche penalty as at least this share of a diagonal entry, so it is finite when γ₁ = γ₂ = 0.
const LEAST_NITSCHE_SHARE: f64 = 0.1;
/// Along characteristics the ghost penalty is at least this many times |u|h, as viscosity may be too weak to hold a sliver.
const CONVECTIVE_GHOST: f64 = 0.01;
/// The penalties keep this share of the mass's size, or a sliver's unknowns would be lost in its round-off.
const LEAST_PENALTY_SHARE: f64 = 1e-5;
/// With weak penalties, fluid slips through an obstacle that accelerates, and its added mass comes out a tenth too small.
/// So their 1/τ is at least this many times the obstacle's |U′|/|U|, or this share of the true 1/τ if that is less.
const FOLLOWING: f64 = 2.0;
const MOST_FOLLOWING_SHARE: f64 = 0.05;

#[derive(Clone, Debug, PartialEq)]
pub struct Coefficients {
    /// By region.
    pub mu: Vec<f64>,
    pub density: Vec<f64>,
    /// The walls along which the fluid slides.
    pub slip: Sides,
    /// 1/τ, the factor on the mass matrix beside the density.
    pub inverse_tau: f64,
    /// 1/τ as the penalties see it, which may be less.
    bounded_inverse_tau: f64,
    h: f64,
    /// With convection, the top speed at which the walls or the inlet drive the fluid.
    carried_speed: f64,
    /// The least value of γᵤ/ρ.
    least_ghost_velocity: f64,
    settings: SolverSettings,
    /// The order whose ghost penalty is used.
    penalties: Order,
}

/// The Nitsche penalty on a jump j is `jump` |j|² + `normal_jump` (j·n)².
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Penalty {
    pub jump: f64,
    pub normal_jump: f64,
}

/// Weights are for the outside, then the inside.
#[derive(Clone, Copy, Debug)]
pub struct InterfaceWeights {
    /// For {μ ε(u) − p}.
    pub stress: [f64; 2],
    /// For the membrane's velocity ⟨u⟩: the same two, swapped.
    pub velocity: [f64; 2],
    pub penalty: Penalty,
}

impl Coefficients {
    /// `viscosity_ratios` has one entry per membrane. The steady problem has `inverse_dt` = 0.
    pub fn new(parameters: &Parameters, viscosity_ratios: impl Iterator<Item = f64>, inverse_dt: f64) -> Self {
        let mu: Vec<f64> =
            std::iter::once(1.0).chain(viscosity_ratios).map(|ratio| ratio * parameters.fluid.mu).collect();
        let carried_speed =
            if parameters.fluid.convection { parameters.walls.top_speed(parameters.grid().size()) } else { 0.0 };
        Self {
            density: vec![parameters.fluid.density; mu.len()],
            slip: parameters.domain.slip,
            mu,
            carried_speed,
            least_ghost_velocity: 0.0,
            inverse_tau: inverse_dt,
            bounded_inverse_tau: inverse_dt,
            h: parameters.grid().h(),
            settings: parameters.solver,
            penalties: parameters.solver.order_in_use(),
        }
    }

    /// There is a ratio for each membrane.
    pub fn with_density_ratios(mut self, ratios: impl Iterator<Item = f64>) -> Self {
        for (density, ratio) in self.density[OUTSIDE + 1..].iter_mut().zip(ratios) {
            *density *= ratio;
        }
        self
    }

    pub fn with_penalties_of(self, order: Order) -> Self {
        Self { penalties: order, ..self }
    }

    /// The 1/τ in the penalties acts as a viscosity, which would grow without bound as the step shrinks. So for them τ is
    /// at least the time in which a disturbance of this `speed`, or viscosity, crosses a cell. `unsteadiness` is the
    /// greatest |U′|/|U| among the obstacles.
    pub fn with_bounded_penalties(self, speed: f64, unsteadiness: f64) -> Self {
        if self.settings.method == Method::Published {
            return self;
        }
        let crossing = speed / self.h;
        let diffusing = self.mu[OUTSIDE] / (self.density[OUTSIDE] * self.h * self.h);
        let following = (FOLLOWING * unsteadiness).min(MOST_FOLLOWING_SHARE * self.bounded_inverse_tau);
        let bound = crossing.max(diffusing).max(following).max(LEAST_PENALTY_SHARE * self.bounded_inverse_tau);
        Self { bounded_inverse_tau: self.bounded_inverse_tau.min(bound), ..self }
    }

    /// For convection along characteristics, in a flow of this `speed`.
    pub fn with_convective_ghost_penalty(self, speed: f64) -> Self {
        Self { least_ghost_velocity: CONVECTIVE_GHOST * speed * self.h, ..self }
    }

    /// ρh²/Δt, which has the units of μ.
    fn inertia(&self, region: usize) -> f64 {
        self.density[region] * self.h * self.h * self.bounded_inverse_tau
    }

    /// The size of a diagonal entry of the velocity block.
    pub fn velocity_scale(&self, region: usize) -> f64 {
        self.mu[region] + MASS_DIAGONAL * (self.density[region] * self.h * self.h * self.inverse_tau)
    }

    /// γᵤ = γ₁μ + γ₂h²/Δt as published. That acts as extra viscosity, so the conservative method takes 0.1μ + 0.01h²/Δt.
    /// At second order even that would be the largest error, so it takes the larger of 0.01μ and 0.0001h²/τ.
    pub fn ghost_velocity(&self, region: usize) -> f64 {
        let mu = self.mu[region];
        let inertia = self.inertia(region);
        let settings = &self.settings;
        let gamma = match (settings.method, self.penalties) {
            (Method::Published, _) => settings.gamma1 * mu + settings.gamma2 * inertia,
            (_, Order::First) => FIRST_ORDER_GHOST[0] * mu + FIRST_ORDER_GHOST[1] * inertia,
            (_, Order::Second) => (SECOND_ORDER_GHOST[0] * mu).max(SECOND_ORDER_GHOST[1] * inertia),
        };
        settings.ghost_velocity * gamma.max(self.density[region] * self.least_ghost_velocity)
    }

    /// γₚ = min(1/(4γ₁μ), Δt/(4γ₂h²))
    pub fn ghost_pressure(&self, region: usize) -> f64 {
        let mu = self.mu[region];
        let inertia = self.inertia(region);
        let nitsche = (self.settings.gamma1 * mu).max(self.settings.gamma2 * inertia);
        let least = LEAST_NITSCHE_SHARE * (mu + MASS_DIAGONAL * inertia);
        self.settings.ghost_pressure / (4.0 * nitsche.max(least))
    }

    /// How much of a part's surroundings its region fills: the part itself, and a quarter of each neighbour that
    /// the ghost penalty ties it to. Only slivers and tiny membranes fall short. The published method ignores this.
    fn support(&self, cut: &CutGrid, index: usize) -> f64 {
        let part = &cut.parts[index];
        if self.settings.method == Method::Published || part.footprint.is_none() {
            return FULL_SUPPORT;
        }
        let tied = cut.neighbours(index).filter(|&neighbour| cut.are_tied(index, neighbour));
        let nearby: f64 = tied.map(|neighbour| cut.parts[neighbour].area_fraction()).sum();
        // A light ghost penalty passes on only so much of the neighbours' hold.
        let most_lent = match self.penalties {
            Order::First => FULL_SUPPORT,
            Order::Second => LENT_PER_GHOST * self.ghost_velocity(part.region) / self.mu[part.region],
        };
        (part.area_fraction() + (NEIGHBOUR_SHARE * nearby).min(most_lent)).clamp(LEAST_SUPPORT, FULL_SUPPORT)
    }

    /// How many kinds of boundary a cut cell has: each wall, the obstacles, and the membranes and fibres. Nitsche's terms
    /// on all of them are held in check by the one viscous term of the film between them, so each needs this many times
    /// its penalty. With less, the matrix can be nearly singular, and the film's stress then has wild spikes.
    fn boundaries_in(&self, cut: &CutGrid, cell: usize) -> f64 {
        if self.settings.method == Method::Published || !cut.is_cut(cell) {
            return 1.0;
        }
        let walls = 4 - cut.grid.neighbours(cell).count();
        let has_obstacle = cut.parts_in(cell).any(|part| cut.parts[part].is_solid());
        let has_membrane = !cut.crossings_in(cell).is_empty();
        (walls + usize::from(has_obstacle) + usize::from(has_membrane)).max(1) as f64
    }

    /// Each side's stress counts in proportion to support/μ. With full support that is ½ for equal viscosities,
    /// and otherwise the opposite side's share of the viscosity, with their harmonic mean in the penalty.
    pub fn interface(&self, cut: &CutGrid, crossing: &Crossing) -> InterfaceWeights {
        let share = crossing.parts.map(|part| self.support(cut, part) / self.mu[cut.parts[part].region]);
        let total = share[0] + share[1];
        // A cell crossed several times has more interface than one straight cut can give it.
        let crowding = match self.settings.method {
            Method::Published => 1.0,
            _ => (crossing.length_in_cell / (LONGEST_CUT * self.h)).max(1.0) * self.boundaries_in(cut, crossing.cell),
        };
        let inside = cut.parts[crossing.parts[1]].region;
        InterfaceWeights {
            stress: [share[0] / total, share[1] / total],
            velocity: [share[1] / total, share[0] / total],
            penalty: self.penalty(crowding / total, self.density[OUTSIDE].max(self.density[inside])),
        }
    }

    /// The paper's penalty on a wall, raised in slivers and in crowded cells.
    ///
    /// Fluid that is carried in brings ½|u·n| times the square of its error with it. In a thin fluid only a penalty of
    /// the size of the speed takes that out again.
    pub fn wall(&self, cut: &CutGrid, part: usize) -> Penalty {
        let crowding = self.boundaries_in(cut, cut.parts[part].cell);
        let mu = crowding * self.mu[OUTSIDE] * FULL_SUPPORT / self.support(cut, part);
        let viscous = self.penalty(mu, self.density[OUTSIDE]);
        Penalty { jump: viscous.jump + self.density[OUTSIDE] * self.carried_speed, ..viscous }
    }

    /// γ₁μ/h on the whole jump, and γ₂ρh/Δt on its normal component.
    fn penalty(&self, mu: f64, density: f64) -> Penalty {
        Penalty {
            jump: self.settings.gamma1 * mu / self.h,
            normal_jump: density * self.settings.gamma2 * self.h * self.bounded_inverse_tau,
        }
    }
}
