//! Changes to a run between two steps.

use std::sync::Arc;

use super::Snapshot;
use super::fixtures::{Obstacle, Probe};
use super::history::StepHistory;
use crate::fem::{Flow, Wrench};
use crate::geometry::{Point, find_contact_in, polygon};
use crate::input::{SceneError, Table, limits};
use crate::membrane::{Membrane, split_edges, total_energy};
use crate::scene::{BodySpec, Material, Parameters};

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// New settings. There must be a material for each membrane.
    Settings(Parameters, Vec<Material>),
    /// A new membrane, which either replaces those in its way or is refused because of them.
    Add {
        spec: Box<BodySpec>,
        replacing: bool,
    },
    Move {
        membrane: usize,
        by: Point,
    },
    Remove {
        membrane: usize,
    },
    AddObstacle(Box<BodySpec>),
    MoveObstacle {
        id: u32,
        by: Point,
    },
    RemoveObstacle {
        id: u32,
    },
    AddProbe(Point),
    MoveProbe {
        id: u32,
        by: Point,
    },
    RemoveProbe {
        id: u32,
    },
}

fn gone(table: Table) -> SceneError {
    SceneError::new(format!("that {} is no longer there", table.name()))
}

fn unused_id(ids: impl Iterator<Item = u32>) -> u32 {
    ids.map(|id| id.wrapping_add(1)).max().unwrap_or(0)
}

impl Snapshot {
    pub fn materials(&self) -> Vec<Material> {
        self.membranes.iter().map(|membrane| membrane.material).collect()
    }

    /// The state after `edit`. Whatever energy that adds or removes is booked as supplied.
    pub fn edited(&self, edit: &Edit) -> Result<Self, SceneError> {
        let mut next = self.clone();
        // Fitting is a cure for files, not for something done by hand.
        next.make(edit).map_err(|error| SceneError { needs_fit: false, ..error })?;
        let is_rearranged =
            !matches!(edit, Edit::Settings(..) | Edit::AddProbe(_) | Edit::MoveProbe { .. } | Edit::RemoveProbe { .. });
        if next.parameters.domain != self.parameters.domain {
            // The old flow says nothing about a box of another shape.
            next.replace_flow(Arc::new(Flow::at_rest(next.cut_by(next.polygons()))));
        } else if is_rearranged || next.parameters.grid() != self.parameters.grid() {
            next.replace_flow(Arc::new(next.present_flow()));
        }
        next.book_elastic_energy();
        next.history = self.history_after(&next, is_rearranged);
        if next.step == 0 {
            next.totals.start_energy = next.energy();
            next.totals.supplied = 0.0;
        }
        Ok(next)
    }

    /// Makes the change itself and checks it, but leaves the flow as it is.
    fn make(&mut self, edit: &Edit) -> Result<(), SceneError> {
        let grid = self.parameters.grid();
        match *edit {
            Edit::Settings(parameters, ref materials) => return self.change_settings(parameters, materials),
            Edit::Add { ref spec, replacing } => self.add_membrane(spec, replacing)?,
            Edit::Move { membrane, by } => {
                self.membranes.get_mut(membrane).ok_or_else(|| gone(Table::Membrane))?.shift(by)
            }
            Edit::Remove { membrane } if membrane >= self.membranes.len() => return Err(gone(Table::Membrane)),
            Edit::Remove { membrane } => {
                self.membranes.remove(membrane);
                self.flow = Arc::new(self.flow.without_membrane(membrane));
            }
            Edit::AddObstacle(ref spec) => {
                let at_fault = |error: SceneError| error.in_table(Table::Obstacle, self.obstacles.len());
                let vertices = spec.obstacle_polygon(grid).map_err(at_fault)?;
                let id = unused_id(self.obstacles.iter().map(|obstacle| obstacle.id));
                Arc::make_mut(&mut self.obstacles).push(Obstacle { id, vertices });
                self.diagnostics.wrenches.push(Wrench::default());
            }
            Edit::MoveObstacle { id, by } => {
                let index = self.obstacle_index(id)?;
                for vertex in Arc::make_mut(&mut self.obstacles)[index].vertices.iter_mut() {
                    *vertex += by;
                }
            }
            Edit::RemoveObstacle { id } => {
                let index = self.obstacle_index(id)?;
                Arc::make_mut(&mut self.obstacles).remove(index);
                self.diagnostics.wrenches.remove(index);
            }
            Edit::AddProbe(at) => {
                self.probes.push(Probe { id: unused_id(self.probes.iter().map(|probe| probe.id)), at });
            }
            Edit::MoveProbe { id, by } => {
                let index = self.probe_index(id)?;
                self.probes[index].at = grid.wrapped(self.probes[index].at + by);
            }
            Edit::RemoveProbe { id } => drop(self.probes.remove(self.probe_index(id)?)),
        }
        self.check_layout()
    }

    fn obstacle_index(&self, id: u32) -> Result<usize, SceneError> {
        self.obstacles.iter().position(|obstacle| obstacle.id == id).ok_or_else(|| gone(Table::Obstacle))
    }

    fn probe_index(&self, id: u32) -> Result<usize, SceneError> {
        self.probes.iter().position(|probe| probe.id == id).ok_or_else(|| gone(Table::Probe))
    }

    fn change_settings(&mut self, parameters: Parameters, materials: &[Material]) -> Result<(), SceneError> {
        parameters.check()?;
        if materials.len() != self.membranes.len() {
            let (given, wanted) = (materials.len(), self.membranes.len());
            return Err(SceneError::new(format!("there are {given} materials for {wanted} membranes")));
        }
        for (index, (membrane, material)) in self.membranes.iter_mut().zip(materials).enumerate() {
            material.check().map_err(|error| error.in_membrane(index))?;
            membrane.set_material(*material);
        }
        let before = std::mem::replace(&mut self.parameters, parameters);
        let (old_grid, grid) = (before.grid(), parameters.grid());
        if grid.density > old_grid.density {
            for index in 0..self.membranes.len() {
                self.split_long_edges(index);
            }
        }
        let is_reshaped = (grid.size(), grid.ends) != (old_grid.size(), old_grid.ends);
        if is_reshaped {
            // The laps that anything has made were laps of the old box.
            let homeward =
                |vertices: &[Point]| old_grid.laps_toward(polygon::centroid(vertices), old_grid.size() / 2.0);
            for membrane in self.membranes.iter_mut() {
                membrane.shift(homeward(&membrane.vertices));
            }
            for obstacle in Arc::make_mut(&mut self.obstacles) {
                obstacle.vertices = polygon::shifted(&obstacle.vertices, homeward(&obstacle.vertices));
            }
        }
        if is_reshaped || !self.obstacles.is_empty() { self.check_layout() } else { Ok(()) }
    }

    fn add_membrane(&mut self, spec: &BodySpec, replacing: bool) -> Result<(), SceneError> {
        let grid = self.parameters.grid();
        let material = spec.material(self.parameters.fluid.mu);
        let vertices = material.check().and_then(|()| spec.polygon(grid));
        let vertices = vertices.map_err(|error| error.in_membrane(self.membranes.len()))?;
        let id = unused_id(self.membranes.iter().map(|old| old.id).chain(self.departures.iter().map(|old| old.id)));
        let is_clear = |old: &Membrane| find_contact_in(grid, &[old.vertices.clone(), vertices.clone()], &[]).is_none();
        self.membranes.retain(|old| !replacing || is_clear(old));
        self.membranes.push(Membrane { id, ..Membrane::new(vertices, None, material) });
        Ok(())
    }

    /// Takes a flow that no step has made, and books the change in its energy as supplied.
    pub(super) fn replace_flow(&mut self, flow: Arc<Flow>) {
        let energy = flow.kinetic_energy_and_dissipation(&vec![0.0; flow.cut.region_count()]).0;
        self.totals.supplied += energy - std::mem::replace(&mut self.diagnostics.kinetic_energy, energy);
        self.diagnostics.pressure_jumps = flow.pressure_jumps();
        self.flow = flow;
    }

    /// What is left of this state's past in its `edited` form. The step formula allows for a new Δt, but nothing else.
    fn history_after(&self, edited: &Self, is_rearranged: bool) -> StepHistory {
        let mut retimed = self.parameters;
        retimed.solver.dt = edited.parameters.solver.dt;
        if is_rearranged || edited.parameters != retimed || edited.materials() != self.materials() {
            let is_driven = self.parameters.walls.are_moving() || edited.parameters.walls.are_moving();
            return StepHistory::none(is_driven || edited.obstacles != self.obstacles);
        }
        let mut history = self.history.clone();
        if retimed != self.parameters {
            history.backoff = history.backoff.after_new_dt();
        }
        history
    }

    pub fn vertex_count(&self) -> usize {
        self.membranes.iter().map(|membrane| membrane.vertices.len()).sum()
    }

    /// Splits a membrane's edges to the length of a cell, as far as the limit on vertices allows.
    pub(super) fn split_long_edges(&mut self, membrane: usize) {
        let spare = limits::VERTICES.saturating_sub(self.vertex_count());
        let counts = self.membranes[membrane].split_long_edges(self.parameters.grid().h(), spare);
        if let Some(last_step) = &mut self.history.last_step {
            last_step.polygons[membrane] = split_edges(&last_step.polygons[membrane], &counts);
        }
        self.book_elastic_energy();
    }

    /// Works out the elastic and contact energy anew, and books the change as supplied.
    pub(super) fn book_elastic_energy(&mut self) {
        let elastic = total_energy(&self.membranes);
        let contact = self.contact_energy();
        self.totals.supplied += elastic - std::mem::replace(&mut self.diagnostics.elastic_energy, elastic);
        self.totals.supplied += contact - std::mem::replace(&mut self.diagnostics.contact_energy, contact);
    }
}
