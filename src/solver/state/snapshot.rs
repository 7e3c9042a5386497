//! The whole state of a run at one time. It never changes once made, so threads share it freely.

use serde::{Deserialize, Serialize};

use std::sync::Arc;

use super::diagnostics::{Diagnostics, Totals};
use super::earlier_steps::EarlierSteps;
use super::notes::{Departure, Note};
use super::settings::{Settings, SettingsChange};
use crate::base::input::SceneError;
use crate::geometry::{CutGrid, CutRules, Point, Solids, laps_in_view, polygon};
use crate::scene::table::TIME;
use crate::scene::{Advection, Parameters, Scene, Walls};
use crate::solver::body::{Blob, Bodies, BodyId, Role, Solid};
use crate::solver::fem::{Coefficients, Flow};
use crate::solver::warning::{self, Warning};

/// A checkpoint holds these fields under their own names, so a new one needs a default.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Snapshot {
    /// The shapes that Reset goes back to. It lists every body of the run, those that have left included.
    #[serde(alias = "origin")]
    pub start: Arc<Scene>,
    /// The id that the next body of each kind will get, at that kind's place.
    #[serde(default)]
    pub next_ids: Vec<u32>,
    pub step: u64,
    pub time: f64,
    pub parameters: Parameters,
    #[serde(flatten)]
    pub bodies: Bodies,
    #[serde(default)]
    pub ink: Vec<Blob>,
    /// The bodies that have left the scene, in the order that they did.
    #[serde(default)]
    pub departures: Vec<Departure>,
    /// The last solution, on the regions that it was solved on: at first order those before the membranes' last move,
    /// and at second order the predicted ones.
    #[serde(skip, default = "unread_flow")]
    pub flow: Arc<Flow>,
    #[serde(flatten)]
    pub earlier: EarlierSteps,
    pub diagnostics: Diagnostics,
    pub totals: Totals,
    /// Every reason that the run has given to doubt it, since its last sudden change.
    #[serde(default)]
    pub warnings: Vec<Warning>,
    /// On settings that have no effect, or that stopped the flow.
    #[serde(default)]
    pub notes: Vec<Note>,
    #[serde(default)]
    pub last_change: Option<Arc<SettingsChange>>,
}

/// A checkpoint's flow can be read only once its grid is cut. Until then the state has this one.
fn unread_flow() -> Arc<Flow> {
    let solids = Solids::new(Parameters::default().domain.grid(4), Vec::new());
    Arc::new(Flow::at_rest(CutGrid::new(Arc::new(solids), Vec::new(), CutRules::default())))
}

impl Snapshot {
    pub fn settings(&self) -> Settings {
        let bodies = self.bodies.iter().map(|body| (body.id(), body.settings())).collect();
        Settings { parameters: self.parameters.at_time(0.0), bodies }
    }

    /// Gives each setting that follows a formula its value at this time, and checks every value.
    pub fn evaluate_formulas(&mut self, time: f64) -> Result<(), SceneError> {
        self.parameters = self.parameters.at_time(time);
        self.parameters.check()?;
        for body in self.bodies.iter_mut() {
            body.set_time(time);
            body.check_settings(&self.parameters).map_err(|error| body.id().blame(error))?;
        }
        Ok(())
    }

    /// Refuses formulas that give a solid no usable place or speed at this time.
    pub fn check_drives_at(&self, time: f64) -> Result<(), SceneError> {
        for solid in self.bodies.solids().into_iter().filter(|solid| solid.mounting().is_driven()) {
            solid.mounting().check_at(time, &self.parameters).map_err(|error| solid.body().blame(error))?;
        }
        Ok(())
    }

    /// Refuses bodies that the method cannot take.
    pub fn check_method(&self) -> Result<(), SceneError> {
        let has_contrast =
            self.bodies.insides().any(|inside| [inside.viscosity_ratio, inside.density_ratio] != [1.0; 2]);
        self.parameters.solver.check_method(has_contrast, !self.bodies.solids().is_empty())
    }

    pub fn remove_body(&mut self, id: BodyId) {
        self.departures.retain(|departure| departure.body != id);
        if let Some(solid) = self.bodies.solid_index(id) {
            self.diagnostics.wrenches.remove(solid);
            for body in self.bodies.elastic_mut() {
                body.forget_solid(solid);
            }
        }
        self.bodies.remove(id);
    }

    /// The membrane or obstacle that covers a point of the box.
    pub fn body_at(&self, at: Point) -> Option<BodyId> {
        let covers = |points: &[Point]| {
            laps_in_view(self.parameters.grid(), points).into_iter().any(|shift| polygon::contains(points, at - shift))
        };
        self.bodies.iter().find(|body| body.is_closed() && covers(body.points())).map(|body| body.id())
    }

    pub fn has_elastic_bodies(&self) -> bool {
        self.bodies.any_is(Role::Elastic)
    }

    pub fn has_moving_obstacles(&self) -> bool {
        self.bodies.any_is(Role::Free) || self.bodies.any_is(Role::Driven)
    }

    pub fn has_yielding_bodies(&self) -> bool {
        self.bodies.iter().any(|body| body.role().yields())
    }

    /// Whether the walls or an obstacle's formulas are moving the fluid.
    pub fn is_driven(&self) -> bool {
        let is_driven =
            |solid: &dyn Solid| solid.mounting().is_driven() && solid.driven_velocity(self.time).norm() != 0.0;
        self.parameters.walls.are_moving() || self.bodies.solids().into_iter().any(is_driven)
    }

    pub fn speck_count(&self) -> usize {
        self.ink.iter().map(|blob| blob.specks.len()).sum()
    }

    pub fn vertex_count(&self) -> usize {
        self.bodies.elastic().map(|body| body.points().len()).sum()
    }

    /// A line on each body that has left, and on each setting that has no effect or that stopped the flow.
    pub fn all_notes(&self) -> Vec<String> {
        let on_settings = self.notes.iter().map(|note| note.text.clone());
        self.departures.iter().map(Departure::note).chain(on_settings).collect()
    }

    /// About how much memory it holds. Its past counts in full, although the state before it shares that flow.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn bytes(&self) -> usize {
        let of_solids = if self.has_moving_obstacles() { 300 * self.flow.cut.solids.edges.len() } else { 0 };
        let of_flow = |flow: &Flow| {
            200 * flow.cut.parts.len() + 1400 * flow.cut.crossings.len() + 200 * self.vertex_count() + of_solids
        };
        16 * self.speck_count()
            + of_flow(&self.flow)
            + self.earlier.last_step.as_ref().map_or(0, |last| of_flow(&last.flow))
    }

    /// Whether the pressure still has the spike of a sudden start or change, far larger than its later values.
    pub fn is_jolted(&self) -> bool {
        self.step == 0 || self.earlier.backoff.follows_a_jolt()
    }

    /// The viscosities, densities and penalties of a solve whose τ is `dt`.
    pub fn coefficients(&self, dt: f64) -> Coefficients {
        let mut parameters = self.parameters;
        if parameters.walls.rate_formula.is_some() && parameters.walls.are_moving() {
            // The penalties follow the rate in doublings of a cell's Reynolds number, so a matrix lasts for many steps.
            let grid = parameters.grid();
            let speed_per_rate = Walls { rate: 1.0, ..parameters.walls }.top_speed(grid.size());
            let per_rate = speed_per_rate * grid.h() / parameters.kinematic_viscosity();
            parameters.walls.rate = (parameters.walls.rate.abs() * per_rate).max(1.0).log2().ceil().exp2() / per_rate;
        }
        let driven = parameters.driving_speed();
        let mut fastest = driven;
        for body in self.bodies.elastic() {
            // Elastic waves run at a speed of about √(κ/ρ), whatever the body's size. A drop's κ is σ over its length.
            fastest = fastest.max((body.stiffness(body.length()) / parameters.fluid.density).sqrt());
        }
        let last_dt = self.earlier.last_step.as_ref().map_or(dt, |last| last.dt);
        let mut unsteadiness: f64 = 0.0;
        for solid in self.bodies.solids() {
            fastest = fastest.max(solid.rim_speed(solid.velocity()));
            unsteadiness = unsteadiness.max(solid.unsteadiness(last_dt));
        }
        let coefficients = Coefficients::new(&parameters, self.bodies.insides().map(|it| it.viscosity_ratio), 1.0 / dt)
            .with_density_ratios(self.bodies.insides().map(|inside| inside.density_ratio))
            .with_bounded_penalties(fastest, unsteadiness);
        if parameters.advection_in_use() != Some(Advection::Characteristics) {
            return coefficients;
        }
        // While the cut stays as it is, use the walls' constant speed, so that the matrix and its factors can be reused.
        let speed = if self.has_moving_cut() { driven.max(self.diagnostics.max_speed) } else { driven };
        coefficients.with_convective_ghost_penalty(speed)
    }

    /// The length that the next step is going to try.
    pub fn next_dt(&self) -> f64 {
        self.earlier.next_dt.unwrap_or(self.parameters.solver.dt)
    }

    /// With a fixed Δt a run reaches `time` at the first step at or past it. With step control it lands on it.
    pub fn has_reached(&self, time: f64) -> bool {
        match self.parameters.solver.tolerance {
            None => self.steps_until(time) == 0,
            Some(_) => {
                time.is_nan() || time - self.time <= 1e-12 * self.time.max(1e-3 * self.parameters.scales().of(TIME))
            }
        }
    }

    /// The fewest fixed steps that reach `time`.
    pub fn steps_until(&self, time: f64) -> u64 {
        ((time - self.time) / self.parameters.solver.dt - 1e-6).ceil() as u64
    }

    /// Adds to the warnings whatever this state gives reason to doubt.
    pub fn review(&mut self) {
        let parameters = &self.parameters;
        let mut found: Vec<Warning> =
            self.bodies.iter().filter_map(|body| warning::of_body(body, parameters)).collect();
        found.extend(self.bodies.membranes().into_iter().filter_map(|membrane| warning::of_drop(membrane, parameters)));
        // A fluid at rest still moves by round-off, far more slowly than its drive or its membranes could move it.
        let speed = self.diagnostics.max_speed;
        let elastic_speed = (self.energy() / parameters.fluid.density).sqrt() / parameters.grid().size().y;
        if speed > 1e-8 * (parameters.driving_speed() + elastic_speed) {
            if !self.is_jolted() {
                found.extend(warning::of_speed(&self.flow, &self.coefficients(1.0), parameters));
            }
            found.extend(warning::of_gaps(&self.flow, speed, &self.bodies.solids(), parameters));
        }
        for warning in found {
            warning::keep_worst(&mut self.warnings, warning);
        }
    }
}
