//! The whole state of a run at one time. It never changes once made, so threads share it freely.

use std::sync::Arc;

use super::departure::Departure;
use super::diagnostics::{Diagnostics, Totals};
use super::earlier_steps::StepHistory;
use super::edit::Edit;
use super::gradual::SettingsChange;
use super::notes::Note;
use crate::base::input::{SceneError, Table, limits};
use crate::geometry::{CutGrid, OUTSIDE, Point, Solids, laps_in_view, polygon};
use crate::scene::table::TIME;
use crate::scene::{Advection, Material, Mounting, Parameters, Scene, Walls};
use crate::solver::body::fibre::Fibre;
use crate::solver::body::membrane::Membrane;
use crate::solver::body::obstacle::{Obstacle, Wrench, fill_solids};
use crate::solver::body::{Blob, Body, BodyId, Elastic, Probe, split_edges};
use crate::solver::fem::{Coefficients, Flow};
use crate::solver::step::StepReport;
use crate::solver::warning::{self, Warning};

#[derive(Clone, Debug)]
pub struct Snapshot {
    /// The shapes that Reset goes back to. It lists every body of the run, those that have left included.
    pub start: Arc<Scene>,
    /// The ids that the next membrane, obstacle, probe and fibre will get.
    pub next_ids: [u32; 4],
    pub step: u64,
    pub time: f64,
    pub parameters: Parameters,
    /// There may be none.
    pub membranes: Vec<Membrane>,
    pub fibres: Vec<Fibre>,
    pub obstacles: Vec<Obstacle>,
    pub probes: Vec<Probe>,
    pub ink: Vec<Blob>,
    /// The bodies that have left the scene, in the order that they did.
    pub departures: Vec<Departure>,
    /// The last solution, on the regions that it was solved on: at first order those before the membranes' last move,
    /// and at second order the predicted ones.
    pub flow: Arc<Flow>,
    pub history: StepHistory,
    pub diagnostics: Diagnostics,
    pub totals: Totals,
    /// Every reason that the run has given to doubt it, since its last sudden change.
    pub warnings: Vec<Warning>,
    /// On settings that have no effect, or that stopped the flow.
    pub notes: Vec<Note>,
    pub last_change: Option<Arc<SettingsChange>>,
}

impl Snapshot {
    /// The scene at rest.
    pub fn new(scene: &Scene) -> Result<Self, SceneError> {
        let (parameters, polygons) = (scene.parameters().at_time(0.0), scene.polygons()?);
        let shapes = scene.membrane_ids().into_iter().zip(polygons.clone()).zip(&scene.membranes);
        let solids = Arc::new(Solids::new(parameters.grid(), scene.obstacle_polygons()?));
        let fibre = |(id, spec)| {
            Fibre::new(id, spec, solids.grid, &solids.polygons)
                .map_err(|error| error.in_table(Table::Fibre, 0).numbered(id))
        };
        let fibres = scene.fibre_ids().into_iter().zip(&scene.fibres).map(fibre).collect::<Result<Vec<Fibre>, _>>()?;
        let paths = fibres.iter().map(|fibre| fibre.vertices.clone()).collect();
        let cut = CutGrid::with_fibres(solids, polygons, paths, parameters.solver.cut_rules());
        let obstacles = scene.obstacle_ids().into_iter().zip(cut.solids.polygons.clone()).zip(&scene.obstacles);
        let mut state = Self {
            start: Arc::new(scene.clone()),
            next_ids: scene.unused_ids(),
            step: 0,
            time: 0.0,
            parameters,
            membranes: shapes.map(|((id, vertices), spec)| Membrane::new(id, vertices, spec, &parameters)).collect(),
            fibres,
            obstacles: obstacles.map(|((id, vertices), spec)| Obstacle::new(id, vertices, spec, 0.0)).collect(),
            ink: scene.specks()?.into_iter().map(|specks| Blob { specks }).collect(),
            probes: scene
                .probe_ids()
                .into_iter()
                .zip(&scene.probes)
                .map(|(id, spec)| Probe { id, at: spec.at.into() })
                .collect(),
            departures: Vec::new(),
            flow: Arc::new(Flow::at_rest(cut)),
            history: StepHistory::default(),
            diagnostics: Diagnostics::default(),
            totals: Totals::default(),
            warnings: Vec::new(),
            notes: Vec::new(),
            last_change: None,
        };
        state.history = StepHistory::none(state.is_driven());
        state.diagnostics.pressure_jumps = vec![0.0; state.membranes.len()];
        state.diagnostics.wrenches = vec![Wrench::default(); state.obstacles.len()];
        state.book_elastic_energy();
        state.totals = Totals { start_energy: state.energy(), ..Totals::default() };
        state.review();
        state.note_idle_forcing();
        Ok(state)
    }

    /// Every body, with its place among those of its kind.
    pub fn bodies(&self) -> impl Iterator<Item = (usize, &dyn Body)> {
        fn listed(bodies: &[impl Body]) -> impl Iterator<Item = (usize, &dyn Body)> {
            bodies.iter().map(|body| body as &dyn Body).enumerate()
        }
        listed(&self.membranes).chain(listed(&self.fibres)).chain(listed(&self.obstacles)).chain(listed(&self.probes))
    }

    pub fn bodies_mut(&mut self) -> impl Iterator<Item = (usize, &mut dyn Body)> {
        fn listed(bodies: &mut [impl Body]) -> impl Iterator<Item = (usize, &mut dyn Body)> {
            bodies.iter_mut().map(|body| body as &mut dyn Body).enumerate()
        }
        listed(&mut self.membranes)
            .chain(listed(&mut self.fibres))
            .chain(listed(&mut self.obstacles))
            .chain(listed(&mut self.probes))
    }

    /// The membranes, and then the fibres.
    pub fn elastic_bodies(&self) -> impl Iterator<Item = &dyn Elastic> + Clone {
        let fibres = self.fibres.iter().map(|fibre| fibre as &dyn Elastic);
        self.membranes.iter().map(|membrane| membrane as &dyn Elastic).chain(fibres)
    }

    pub fn elastic_count(&self) -> usize {
        self.membranes.len() + self.fibres.len()
    }

    /// A membrane or a fibre, with its place among the [`Self::elastic_bodies`].
    pub fn elastic_body(&self, id: BodyId) -> Option<(usize, &dyn Elastic)> {
        self.elastic_bodies().enumerate().find(|(_, body)| body.id() == id)
    }

    pub fn remove_body(&mut self, body: BodyId) {
        self.departures.retain(|departure| departure.body != body);
        let Some(index) = self.index_of_body(body) else { return };
        match body {
            BodyId::Membrane(_) => drop(self.membranes.remove(index)),
            BodyId::Obstacle(_) => drop((self.obstacles.remove(index), self.diagnostics.wrenches.remove(index))),
            BodyId::Fibre(_) => drop(self.fibres.remove(index)),
            BodyId::Probe(_) => drop(self.probes.remove(index)),
        }
    }

    pub fn index_of_body(&self, id: BodyId) -> Option<usize> {
        self.bodies().find(|(_, body)| body.id() == id).map(|(index, _)| index)
    }

    /// The membrane or obstacle that covers a point of the box.
    pub fn body_at(&self, at: Point) -> Option<BodyId> {
        let covers = |points: &[Point]| {
            laps_in_view(self.parameters.grid(), points).into_iter().any(|shift| polygon::contains(points, at - shift))
        };
        self.bodies().find(|(_, body)| body.is_closed() && covers(body.points())).map(|(_, body)| body.id())
    }

    pub fn membrane_ids(&self) -> Vec<u32> {
        self.membranes.iter().map(|membrane| membrane.id).collect()
    }

    pub fn materials(&self) -> Vec<Material> {
        self.membranes.iter().map(|membrane| membrane.material).collect()
    }

    pub fn mountings(&self) -> Vec<Mounting> {
        self.obstacles.iter().map(|obstacle| obstacle.mounting).collect()
    }

    pub fn has_moving_obstacles(&self) -> bool {
        self.obstacles.iter().any(Obstacle::is_moving)
    }

    /// Whether the walls or an obstacle's formulas are moving the fluid.
    pub fn is_driven(&self) -> bool {
        let is_driven =
            |obstacle: &Obstacle| obstacle.mounting.is_driven() && obstacle.driven_velocity(self.time).norm() != 0.0;
        self.parameters.walls.are_moving() || self.obstacles.iter().any(is_driven)
    }

    /// Whether there is a membrane, a fibre or a free obstacle.
    pub fn has_yielding_bodies(&self) -> bool {
        self.elastic_count() > 0 || self.obstacles.iter().any(|obstacle| obstacle.mounting.free)
    }

    pub fn speck_count(&self) -> usize {
        self.ink.iter().map(|blob| blob.specks.len()).sum()
    }

    pub fn vertex_count(&self) -> usize {
        self.elastic_bodies().map(|body| body.points().len()).sum()
    }

    /// The place in `membranes` of the one with this id.
    pub fn index_of(&self, id: u32) -> Option<usize> {
        self.membranes.iter().position(|membrane| membrane.id == id)
    }

    /// About how much memory it holds. Its past counts in full, although the state before it shares that flow.
    pub fn bytes(&self) -> usize {
        let of_solids = if self.has_moving_obstacles() { 300 * self.flow.cut.solids.edges.len() } else { 0 };
        let of_flow = |flow: &Flow| {
            200 * flow.cut.parts.len() + 1400 * flow.cut.crossings.len() + 200 * self.vertex_count() + of_solids
        };
        16 * self.speck_count()
            + of_flow(&self.flow)
            + self.history.last_step.as_ref().map_or(0, |last| of_flow(&last.flow))
    }

    /// Whether the pressure still has the spike of a sudden start or change, far larger than its later values.
    pub fn is_jolted(&self) -> bool {
        self.step == 0 || self.history.backoff.follows_a_jolt()
    }

    pub fn coefficients(&self, dt: f64) -> Coefficients {
        let ratios = self.membranes.iter().map(|membrane| membrane.material.viscosity_ratio);
        // Elastic waves run along a membrane at a speed of about √(κ/ρ), whatever its size. A drop's κ is σ over its length.
        let speeds = self.elastic_bodies().map(|it| (it.stiffness(it.length()) / self.parameters.fluid.density).sqrt());
        let (mut parameters, grid) = (self.parameters, self.parameters.grid());
        if parameters.walls.rate_formula.is_some() && parameters.walls.are_moving() {
            // The penalties follow the rate in doublings of a cell's Reynolds number, so a matrix lasts for many steps.
            let per_rate = Walls { rate: 1.0, ..parameters.walls }.top_speed(grid.size()) * grid.h()
                / parameters.kinematic_viscosity();
            parameters.walls.rate = (parameters.walls.rate.abs() * per_rate).max(1.0).log2().ceil().exp2() / per_rate;
        }
        let driven = parameters.walls.top_speed(grid.size());
        let of_obstacles = self.obstacles.iter().map(|obstacle| obstacle.rim_speed(obstacle.motion.velocity));
        let fastest = speeds.chain(of_obstacles).fold(driven, f64::max);
        let last_dt = self.history.last_step.as_ref().map_or(dt, |last| last.dt);
        let unsteadiness = self.obstacles.iter().map(|obstacle| obstacle.unsteadiness(last_dt)).fold(0.0, f64::max);
        let coefficients = Coefficients::new(&parameters, ratios, 1.0 / dt)
            .with_density_ratios(self.membranes.iter().map(|membrane| membrane.material.density_ratio))
            .with_bounded_penalties(fastest, unsteadiness);
        match self.parameters.advection_in_use() {
            // While the cut stays as it is, use the walls' constant speed, so that the matrix and its factors can be reused.
            Some(Advection::Characteristics) if !self.has_moving_cut() => {
                coefficients.with_convective_ghost_penalty(driven)
            }
            Some(Advection::Characteristics) => {
                coefficients.with_convective_ghost_penalty(driven.max(self.diagnostics.max_speed))
            }
            _ => coefficients,
        }
    }

    /// The length that the next step is going to try.
    pub fn next_dt(&self) -> f64 {
        self.history.next_dt.unwrap_or(self.parameters.solver.dt)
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
        let (parameters, speed) = (&self.parameters, self.diagnostics.max_speed);
        let mut found: Vec<Warning> =
            self.bodies().filter_map(|(_, body)| warning::of_body(body, parameters)).collect();
        found.extend(self.membranes.iter().filter_map(|membrane| warning::of_drop(membrane, parameters)));
        // A fluid at rest still moves by round-off, far more slowly than its drive or its membranes could move it.
        let (size, density) = (parameters.grid().size(), parameters.fluid.density);
        let is_flowing = speed > 1e-8 * (parameters.walls.top_speed(size) + (self.energy() / density).sqrt() / size.y);
        if is_flowing && !self.is_jolted() {
            found.extend(warning::of_speed(&self.flow, &self.coefficients(1.0), parameters));
        }
        if is_flowing {
            found.extend(warning::of_gaps(&self.flow, speed, &self.obstacles, parameters));
        }
        found.into_iter().for_each(|found| warning::keep_worst(&mut self.warnings, found));
    }

    /// The state after an edit. A refused one changes nothing.
    pub fn edited(&self, edit: &Edit) -> Result<Self, SceneError> {
        edit.applied_to(self)
    }

    /// Takes a flow that no step has made, and books the change in its energy as supplied.
    pub fn replace_flow(&mut self, mut flow: Flow) {
        fill_solids(&mut flow, &self.obstacles);
        let energy = flow.kinetic_energy_and_dissipation(&self.coefficients(1.0)).0 + self.kinetic_energy_of_bodies();
        self.totals.supplied += energy - std::mem::replace(&mut self.diagnostics.kinetic_energy, energy);
        self.diagnostics.pressure_jumps = flow.pressure_jumps();
        self.flow = Arc::new(flow);
    }

    /// Carries the flow over to another `cut`. Its regions were those of the membranes with the `old_ids`.
    pub fn carry_flow_to(&mut self, cut: CutGrid, old_ids: &[u32]) {
        let old_region = |region: usize| match region {
            OUTSIDE => Some(OUTSIDE),
            _ => old_ids.iter().position(|&id| id == self.membranes[region - 1].id).map(|index| index + 1),
        };
        self.replace_flow(self.flow.carried_to(cut, old_region));
    }

    /// Splits the edges of one of the [`Self::elastic_bodies`] to the length of a cell, as far as the limit on vertices allows.
    pub fn split_long_edges(&mut self, index: usize) {
        let (spare, kinetic) = (limits::VERTICES.saturating_sub(self.vertex_count()), self.kinetic_energy_of_bodies());
        let body: &mut dyn Elastic = match index.checked_sub(self.membranes.len()) {
            None => &mut self.membranes[index],
            Some(fibre) => &mut self.fibres[fibre],
        };
        let counts = body.split_long_edges(self.parameters.grid().h(), spare);
        self.history.polygons_of(index).for_each(|earlier| *earlier = split_edges(earlier, &counts));
        self.diagnostics.kinetic_energy += self.kinetic_energy_of_bodies() - kinetic;
        self.book_elastic_energy();
    }

    /// Books this state, however many solves it took, as the step after `before`.
    pub fn counted_as_step_after(mut self, before: &Self, report: &StepReport) -> Self {
        let (rise, work) = (self.energy() - before.energy(), self.totals.supplied - before.totals.supplied);
        self.step = before.step + 1;
        self.diagnostics = Diagnostics {
            residual: report.worst_residual,
            substeps: report.accepted,
            convective_parts: if report.was_shortened { report.convective_parts } else { report.accepted },
            was_redone: report.was_shortened,
            work,
            unexplained_rise: rise - work,
            allowed_rise: before.diagnostics.recent_loss,
            dt: self.time - before.time,
            ..self.diagnostics
        };
        self.totals.largest_rise = if before.step == 0 { rise } else { rise.max(before.totals.largest_rise) };
        self.totals.most_energy = self.most_energy();
        self.totals.subdivided_steps += u64::from(report.accepted > 1);
        self.totals.first_order_steps += u64::from(report.fell_to_first_order);
        self.totals.solves += u64::from(report.solves);
        let has_smooth_past = before.history.last_step.is_some() && !before.is_jolted();
        if report.was_shortened || (report.fell_to_first_order && has_smooth_past) {
            self.totals.loss_in_redone_steps += self.scheme_loss() - before.scheme_loss();
        }
        if let Some(found) = self.doubt_about_energy(before) {
            warning::keep_worst(&mut self.warnings, found);
        }
        self.review();
        self
    }
}
