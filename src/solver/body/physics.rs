//! A body's part in a step.

use super::{BodyId, Coupling, RigidUnknowns, Solid};
use crate::base::formula::Formula;
use crate::base::input::Form;
use crate::geometry::{Grid, Point, polygon, polyline};
use crate::scene::{Order, Parameters};
use crate::solver::fem::{Coefficients, Flow, Space};
use crate::solver::linear::BlockSystem;

/// How a body meets the fluid and the other bodies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A chain of springs, which moves with the fluid.
    Elastic,
    /// A solid that the fluid moves.
    Free,
    /// A solid that formulas or the pointer move.
    Driven,
    Fixed,
    /// It only watches the flow.
    Watching,
}

impl Role {
    /// Whether it gives way to a push.
    pub fn yields(self) -> bool {
        matches!(self, Self::Elastic | Self::Free)
    }
}

/// The fluid within a closed body, as ratios to the fluid outside.
#[derive(Clone, Copy)]
pub struct Inside {
    pub viscosity_ratio: f64,
    pub density_ratio: f64,
}

/// A formula that varies in time, at one place s.
pub struct Forcing {
    pub formula: Formula,
    pub s: f64,
    pub usual_size: f64,
}

impl Forcing {
    /// `None` unless there is a formula, and it has a t in it.
    pub fn of(formula: Option<Formula>, s: f64, usual_size: f64) -> Option<Self> {
        let formula = formula?;
        formula.varies().then_some(Self { formula, s, usual_size })
    }
}

/// What a body is told of one solve.
pub struct SolveContext<'a> {
    pub parameters: &'a Parameters,
    pub space: &'a Space,
    pub coefficients: &'a Coefficients,
    pub order: Order,
    /// Whether a fibre is to take all of its κ implicitly.
    pub is_cautious: bool,
    /// The time that the solve reaches.
    pub time: f64,
    pub dt: f64,
    /// c, the share of the last step's change that carries over.
    pub carry: f64,
    /// τ, the length of the step as the matrix sees it.
    pub tau: f64,
    /// ν τ: how far ahead elastic forces are taken. The paper's ν is 1 in the semi-implicit scheme, and 0 in the explicit one.
    pub lookahead: f64,
    /// X̂, the places that each body's vertices move on from.
    pub starts: Vec<Vec<Point>>,
    /// uⁿ
    pub last_flow: &'a Flow,
    /// The solids as they are at the start of the solve. A fibre may stand on one.
    pub solids: Vec<&'a dyn Solid>,
    /// The unknowns of each solid that is free.
    pub rigid_unknowns: Vec<Option<RigidUnknowns>>,
}

impl SolveContext<'_> {
    /// X̂ + τ U, for the body with this `index`, whose vertices move at these `velocities` U.
    pub fn moved(&self, index: usize, velocities: &[Point]) -> Vec<Point> {
        self.starts[index].iter().zip(velocities).map(|(start, velocity)| start + self.tau * velocity).collect()
    }
}

/// The result of moving a body in one solve.
#[derive(Default)]
pub struct Motion {
    pub top_speed: f64,
    /// It has crumpled too far to keep its area.
    pub has_lost_area: bool,
    /// The rate of work on it of its weight, and of whatever moves its ends.
    pub power: f64,
}

/// In the methods that take an `index`, that is the body's place in the list of bodies.
pub trait Body: Sync {
    fn id(&self) -> BodyId;

    /// If it is a hole in the fluid.
    fn solid(&self) -> Option<&dyn Solid> {
        None
    }

    fn role(&self) -> Role {
        match self.solid() {
            Some(solid) if solid.is_free() => Role::Free,
            Some(solid) if solid.is_moving() => Role::Driven,
            Some(_) => Role::Fixed,
            None if self.id().form().is_chain() => Role::Elastic,
            None => Role::Watching,
        }
    }

    /// Its vertices, by which it is picked, placed and warned about. A probe has a single point.
    fn points(&self) -> &[Point];

    /// Shifts it, as when the user drags it.
    fn shift(&mut self, by: Point);

    /// The vertices that cut the grid, and that other bodies can touch.
    fn outline(&self) -> &[Point] {
        if self.role() == Role::Watching { &[] } else { self.points() }
    }

    /// Whether the points go round it, counter-clockwise.
    fn is_closed(&self) -> bool {
        self.id().form() != Form::OpenChain
    }

    /// The centre of its area, or of its length if it is open.
    fn centroid(&self) -> Point {
        if self.is_closed() { polygon::centroid(self.points()) } else { polyline::centroid(self.points()) }
    }

    fn edges(&self) -> Box<dyn Iterator<Item = (Point, Point)> + '_> {
        if self.is_closed() {
            Box::new(polygon::edges(self.points()))
        } else {
            Box::new(polyline::edges(self.points()))
        }
    }

    fn inside(&self) -> Option<Inside> {
        None
    }

    /// Whether the flow has to pass round it, and cannot just carry it along.
    fn stands_in_the_flow(&self) -> bool {
        self.solid().is_some()
    }

    fn energy(&self) -> f64 {
        0.0
    }

    /// Beyond that of the fluid. `age` is 0 for the present, and 1 for the step before.
    fn kinetic_energy(&self, _parameters: &Parameters, _age: usize) -> f64 {
        0.0
    }

    /// The mass that a push on one vertex has to move, beyond that of the fluid.
    fn vertex_mass(&self, _parameters: &Parameters) -> f64 {
        0.0
    }

    /// An estimate of the pressure with which its own elasticity and weight can close a gap.
    fn closing_pressure(&self, _parameters: &Parameters) -> f64 {
        0.0
    }

    fn forcings(&self, _parameters: &Parameters) -> Vec<Forcing> {
        Vec::new()
    }

    /// Gives each setting that follows a formula its value at this time.
    fn set_time(&mut self, _time: f64) {}

    /// The pointer drags it at this `velocity` in the next solve, whose length is `dt`.
    fn drag(&mut self, _velocity: Point, _dt: f64) {}

    /// Takes away any velocity that it has of its own.
    fn come_to_rest(&mut self) {}

    /// Xⁿ + `share` (Xⁿ − Xⁿ⁻¹), for its outline. The run keeps Xⁿ⁻¹, the `earlier` vertices, for elastic bodies only.
    fn extrapolated(&self, earlier: &[Point], share: f64) -> Vec<Point> {
        let mut outline = self.outline().to_vec();
        for (vertex, earlier) in outline.iter_mut().zip(earlier) {
            *vertex += share * (*vertex - earlier);
        }
        outline
    }

    /// X*, the second-order guess at where it is at this `time`. The step is `ratio` times as long as the last.
    fn predicted(&self, earlier: &[Point], ratio: f64, _time: f64) -> Vec<Point> {
        self.extrapolated(earlier, ratio)
    }

    /// How far driven `solids` move each vertex from its `start` X̂ by this `time`, whatever the fluid does.
    fn imposed_moves(
        &self,
        _parameters: &Parameters,
        _solids: &[&dyn Solid],
        [start, _predicted]: [&[Point]; 2],
        _time: f64,
    ) -> Vec<Point> {
        vec![Point::zeros(); start.len()]
    }

    /// Adds its blocks and loads. Returns B, the map from the unknowns to the velocities of its outline.
    fn add_terms(
        &self,
        _index: usize,
        _context: &SolveContext<'_>,
        _system: &mut BlockSystem,
        _load: &mut Vec<f64>,
    ) -> Coupling {
        Coupling::none(0)
    }

    /// Moves it by the solution's `values`.
    fn advance(&mut self, _index: usize, _context: &SolveContext<'_>, _coupling: &Coupling, _values: &[f64]) -> Motion {
        Motion::default()
    }

    /// Whether it has gone out by an open end for good.
    fn has_left(&self, grid: Grid) -> bool {
        grid.is_left_by(self.outline())
    }
}
