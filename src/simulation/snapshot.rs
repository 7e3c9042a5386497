//! The whole state of a run at one time. It never changes once made, so threads share it freely.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::fixtures::{Departure, Obstacle, Probe};
use super::history::StepHistory;
use crate::fem::{Coefficients, Flow, Wrench};
use crate::geometry::{CutGrid, Point, polygon};
use crate::input::SceneError;
use crate::membrane::{Membrane, total_energy};
use crate::scene::{BodySpec, Parameters, ProbeSpec, Scene, Spacing};

#[derive(Clone, Debug)]
pub struct Snapshot {
    /// The scene that the run started from.
    pub origin: Arc<Scene>,
    pub step: u64,
    pub time: f64,
    pub parameters: Parameters,
    /// There may be none.
    pub membranes: Vec<Membrane>,
    pub obstacles: Arc<Vec<Obstacle>>,
    pub probes: Vec<Probe>,
    /// The membranes that have left by an open end, in the order that they did.
    pub departures: Vec<Departure>,
    /// The last solution, on the regions that it was solved on: at first order those before the membranes' last move,
    /// and at second order the predicted ones.
    pub flow: Arc<Flow>,
    pub history: StepHistory,
    pub diagnostics: Diagnostics,
    pub totals: Totals,
}

/// What the last step measured.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Diagnostics {
    pub kinetic_energy: f64,
    pub elastic_energy: f64,
    #[serde(default)]
    pub contact_energy: f64,
    pub max_speed: f64,
    /// By membrane.
    pub pressure_jumps: Vec<f64>,
    /// By obstacle.
    #[serde(default)]
    pub wrenches: Vec<Wrench>,
    pub residual: f64,
    /// More than 1 if the step was taken, or redone, in smaller ones.
    pub substeps: u32,
    /// How many equal parts convection divided it into.
    #[serde(default)]
    pub convective_parts: u32,
    /// The change in energy less what was supplied. A stable scheme keeps it negative.
    pub unexplained_rise: f64,
}

impl Diagnostics {
    /// Whether the step took more solves than convection alone asked for.
    pub fn was_redone(&self) -> bool {
        self.substeps > self.convective_parts.max(1)
    }
}

/// Sums and extremes over the run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Totals {
    pub start_energy: f64,
    /// Energy put in by the walls, the ends, the pointer, changes of settings and the splitting of edges.
    pub supplied: f64,
    pub viscous_loss: f64,
    /// The largest Eⁿ⁺¹ − Eⁿ.
    pub largest_rise: f64,
    pub subdivided_steps: u64,
    /// Steps of a second-order run that were taken at first order.
    #[serde(default)]
    pub first_order_steps: u64,
}

impl Snapshot {
    pub fn start(scene: &Scene) -> Result<Self, SceneError> {
        let polygons = scene.polygons()?;
        let membrane = |(vertices, spec): (&Vec<Point>, &BodySpec)| {
            Membrane::new(vertices.clone(), spec.spans.as_deref(), spec.material(scene.fluid.mu))
        };
        let mut membranes: Vec<Membrane> = polygons.iter().zip(&scene.membranes).map(membrane).collect();
        Membrane::number(&mut membranes);
        let elastic_energy = total_energy(&membranes);
        let cut = CutGrid::with_obstacles(scene.parameters().grid(), polygons, scene.obstacle_polygons()?);
        let obstacles = (0..).zip(cut.obstacles.clone()).map(|(id, vertices)| Obstacle { id, vertices });
        let mut state = Self {
            origin: Arc::new(scene.clone()),
            step: 0,
            time: 0.0,
            parameters: scene.parameters(),
            diagnostics: Diagnostics {
                elastic_energy,
                pressure_jumps: vec![0.0; membranes.len()],
                wrenches: vec![Wrench::default(); cut.obstacles.len()],
                ..Diagnostics::default()
            },
            totals: Totals::default(),
            membranes,
            obstacles: Arc::new(obstacles.collect()),
            probes: (0..).zip(&scene.probes).map(|(id, probe)| Probe { id, at: probe.at.into() }).collect(),
            departures: Vec::new(),
            flow: Arc::new(Flow::at_rest(cut)),
            history: StepHistory::none(scene.walls.are_moving()),
        };
        state.diagnostics.contact_energy = state.contact_energy();
        state.totals.start_energy = state.energy();
        Ok(state)
    }

    /// The place in `membranes` of the one with this id.
    pub fn index_of(&self, id: u32) -> Option<usize> {
        self.membranes.iter().position(|membrane| membrane.id == id)
    }

    /// About how much memory it holds. Its past counts in full, although the state before it shares that flow.
    pub fn bytes(&self) -> usize {
        let of_flow =
            |flow: &Flow| 200 * flow.cut.parts.len() + 1400 * flow.cut.crossings.len() + 200 * self.vertex_count();
        of_flow(&self.flow) + self.history.last_step.as_ref().map_or(0, |last| of_flow(&last.flow))
    }

    pub fn energy(&self) -> f64 {
        self.diagnostics.kinetic_energy + self.diagnostics.elastic_energy + self.diagnostics.contact_energy
    }

    /// What the time stepping and the penalties have taken out of the budget; negative if they have added energy.
    pub fn scheme_loss(&self) -> f64 {
        self.totals.start_energy + self.totals.supplied - self.totals.viscous_loss - self.energy()
    }

    /// Whether the last step made energy, beyond round-off.
    pub fn energy_is_rising(&self) -> bool {
        self.diagnostics.unexplained_rise > 1e-9 * self.energy()
    }

    /// Whether the pressure is still that of a sudden start or change, which dwarfs all that follows.
    pub fn is_jolted(&self) -> bool {
        self.step == 0 || self.history.backoff.follows_a_jolt()
    }

    pub fn polygons(&self) -> Vec<Vec<Point>> {
        self.membranes.iter().map(|membrane| membrane.vertices.clone()).collect()
    }

    pub fn coefficients(&self, dt: f64) -> Coefficients {
        Coefficients::new(
            &self.parameters,
            self.membranes.iter().map(|membrane| membrane.material.viscosity_ratio),
            1.0 / dt,
        )
    }

    /// The flow divided by the membranes where they now are, which is how it is drawn and exported.
    pub fn present_flow(&self) -> Flow {
        self.flow.carried_to(self.cut_by(self.polygons()))
    }

    /// The fewest steps that reach `time`.
    pub fn steps_until(&self, time: f64) -> u64 {
        ((time - self.time) / self.parameters.solver.dt - 1e-6).ceil() as u64
    }

    /// The area drift of the membrane that has drifted most.
    pub fn worst_area_drift(&self) -> f64 {
        self.membranes.iter().map(Membrane::area_drift).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }

    /// Whether some membrane is on average under two cells thick. For a disc, 4·area/perimeter is the diameter.
    pub fn grid_is_too_coarse(&self) -> bool {
        let thickness = |membrane: &Membrane| 4.0 * membrane.area() / polygon::perimeter(&membrane.vertices);
        self.membranes.iter().any(|membrane| thickness(membrane) < 2.0 * self.parameters.grid().h())
    }

    /// A scene that starts, from rest, with the present shapes and settings.
    pub fn as_scene(&self) -> Scene {
        let mut scene = Scene::clone(&self.origin);
        scene.set_parameters(self.parameters);
        scene.probes = self.probes.iter().map(|probe| ProbeSpec { at: probe.at.into() }).collect();
        let obstacle_spec = |Obstacle { id, vertices }: &Obstacle| {
            let gives_it = |spec: &&BodySpec| spec.obstacle_polygon(self.parameters.grid()).as_ref() == Ok(vertices);
            let given = self.origin.obstacles.get(*id as usize).filter(gives_it);
            given.cloned().unwrap_or_else(|| BodySpec::from_points(vertices, Spacing::Given))
        };
        scene.obstacles = self.obstacles.iter().map(obstacle_spec).collect();
        let as_given = scene.polygons().is_ok_and(|polygons| polygons == self.polygons());
        if !as_given {
            let spec = |membrane: &Membrane| BodySpec {
                spans: membrane.spans.iter().any(|&span| span != membrane.spans[0]).then(|| membrane.spans.clone()),
                ..BodySpec::from_points(&membrane.vertices, Spacing::Given)
            };
            scene.membranes = self.membranes.iter().map(spec).collect();
        }
        for (spec, membrane) in scene.membranes.iter_mut().zip(&self.membranes) {
            spec.set_material(membrane.material, self.parameters.fluid.mu);
        }
        scene
    }

    /// Books this state, however many solves it took, as the step after `before`.
    pub(super) fn counted_as_step_after(mut self, before: &Self) -> Self {
        let rise = self.energy() - before.energy();
        self.step = before.step + 1;
        self.time = before.time + before.parameters.solver.dt;
        for departure in &mut self.departures[before.departures.len()..] {
            departure.time = self.time;
        }
        self.diagnostics.unexplained_rise = rise - (self.totals.supplied - before.totals.supplied);
        self.totals.largest_rise = if before.step == 0 { rise } else { rise.max(before.totals.largest_rise) };
        self.totals.subdivided_steps += u64::from(self.diagnostics.substeps > 1);
        self
    }
}
