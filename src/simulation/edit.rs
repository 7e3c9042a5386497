//! Changes to a run between two steps. One that names a body changes that body, both now and in the start.

use std::sync::Arc;

use super::Snapshot;
use super::history::StepHistory;
use crate::body::membrane::Membrane;
use crate::body::obstacle::{Obstacle, Wrench};
use crate::body::{BodyId, Probe};
use crate::fem::Flow;
use crate::geometry::{Point, polygon};
use crate::input::{SceneError, Table, limits};
use crate::scene::{Assignment, BodySpec, Material, Parameters, ShapeKind};
use crate::warning::Subject;

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// New settings. There must be a material for each membrane.
    Settings(Parameters, Vec<Material>),
    AddMembrane(Box<BodySpec>),
    AddObstacle(Box<BodySpec>),
    AddProbe(Point),
    /// The body moves `by` so much, and its starting shape by `start_by`.
    Move {
        body: BodyId,
        by: Point,
        start_by: Point,
    },
    Remove(BodyId),
    /// New words for the scene.
    Describe {
        title: String,
        caption: String,
    },
}

impl Edit {
    /// The settings of `state` after some assignments.
    pub fn assigning(state: &Snapshot, assignments: &[Assignment]) -> Result<Self, SceneError> {
        let (mut parameters, mut materials) = (state.parameters, state.materials());
        for assignment in assignments {
            assignment.apply_to_run(&mut parameters, &state.membrane_ids(), &mut materials)?;
        }
        Ok(Self::Settings(parameters, materials))
    }

    /// Moves a body, so that it also starts where it is put down, as far as its starting shape fits between the walls.
    /// A tethered membrane starts on its anchors, which move with it.
    pub fn moving(state: &Snapshot, body: BodyId, by: Point) -> Self {
        let grid = state.parameters.grid();
        let free = state
            .index_of_body(body)
            .filter(|_| matches!(body, BodyId::Membrane(_)))
            .map(|index| &state.membranes[index]);
        let start = state.start.index_of(body).zip(free.filter(|membrane| membrane.anchors.is_empty()));
        let start_by = start.map_or(by, |(index, membrane)| {
            let outline = &state.start_scene().starting_outlines()[index];
            let wanted = grid.wrapped(polygon::centroid(&membrane.vertices) + by) - polygon::centroid(outline);
            let ((low, high), margin) = (polygon::bounds(outline), Point::repeat(1e-3 * grid.h()));
            let within = wanted.sup(&(margin - low)).inf(&(grid.size() - margin - high));
            if grid.is_periodic() { Point::new(wanted.x, within.y) } else { within }
        });
        Self::Move { body, by, start_by }
    }

    /// Probes only watch, so a change to one leaves the flow and its history as they are.
    fn rearranges(&self) -> bool {
        use BodyId::Probe;
        !matches!(
            self,
            Self::Settings(..)
                | Self::Describe { .. }
                | Self::AddProbe(_)
                | Self::Move { body: Probe(_), .. }
                | Self::Remove(Probe(_))
        )
    }

    /// The state after this edit. Whatever energy that adds or removes is booked as supplied.
    pub(super) fn applied_to(&self, state: &Snapshot) -> Result<Snapshot, SceneError> {
        let mut next = state.clone();
        // Do not suggest `--fit` in the error, since it applies only to shapes from a file.
        self.make(&mut next).map_err(|error| SceneError { needs_fit: false, ..error })?;
        next.parameters.solver.check_method(&next.materials(), !next.obstacles.is_empty())?;
        if next.parameters.domain != state.parameters.domain {
            // The old flow cannot be carried over to a different box, so start from rest.
            next.replace_flow(Flow::at_rest(next.cut_by(next.polygons())));
        } else if self.rearranges()
            || (next.parameters.grid(), next.parameters.solver.cut_rules())
                != (state.parameters.grid(), state.parameters.solver.cut_rules())
        {
            next.carry_flow_to(next.cut_by(next.polygons()), &state.membrane_ids());
        }
        next.book_elastic_energy();

        // BDF2 allows for a new Δt or tolerance. Any other change makes the earlier steps invalid, so forget them.
        let mut retimed = state.parameters;
        (retimed.solver.dt, retimed.solver.tolerance) = (next.parameters.solver.dt, next.parameters.solver.tolerance);
        if self.rearranges() || next.parameters != retimed || next.materials() != state.materials() {
            let is_driven = state.parameters.walls.are_moving() || next.parameters.walls.are_moving();
            next.history = StepHistory::none(is_driven || next.obstacles != state.obstacles);
            next.warnings.clear();
            next.review();
        } else if retimed != state.parameters {
            next.history.backoff = next.history.backoff.after_new_dt();
            next.history.next_dt = None;
            next.warnings.retain(|warning| warning.subject != Subject::LongStep);
        }
        if next.step == 0 {
            (next.totals.start_energy, next.totals.supplied) = (next.energy(), 0.0);
        }
        Ok(next)
    }

    /// Makes the change itself and checks it, but leaves the flow as it is.
    fn make(&self, state: &mut Snapshot) -> Result<(), SceneError> {
        let grid = state.parameters.grid();
        let [membrane, obstacle, probe] = state.next_ids;
        let (body, spec) = match *self {
            Self::Settings(parameters, ref materials) => return change_settings(state, parameters, materials),
            Self::Describe { ref title, ref caption } => {
                let start = state.start_mut();
                (start.title, start.caption) = (title.clone(), caption.clone());
                return Ok(());
            }
            Self::Move { body, .. } | Self::Remove(body) if state.start.index_of(body).is_none() => {
                return Err(SceneError::new(format!("{body} is no longer there")));
            }
            Self::Move { body, by, start_by } => {
                state.bodies_mut().filter(|(_, known)| known.id() == body).for_each(|(_, known)| known.shift(by));
                state
                    .probes
                    .iter_mut()
                    .filter(|known| BodyId::Probe(known.id) == body)
                    .for_each(|moved| moved.at = grid.wrapped(moved.at));
                state.start_mut().shift(body, start_by);
                return state.check_layout();
            }
            Self::Remove(body) => {
                state.remove_body(body);
                state.start_mut().remove(body);
                return Ok(());
            }
            Self::AddMembrane(ref spec) => {
                let vertices = spec.material.check(&state.parameters).and_then(|()| spec.polygon(grid));
                let vertices = vertices.map_err(|error| error.in_membrane(0).numbered(membrane))?;
                limits::check_table_count(Table::Membrane, state.start.membranes.len() + 1)?;
                state.membranes.push(Membrane::new(membrane, vertices, spec, &state.parameters));
                (BodyId::Membrane(membrane), BodySpec::clone(spec))
            }
            Self::AddObstacle(ref spec) => {
                let at_fault = |error: SceneError| error.in_table(Table::Obstacle, 0).numbered(obstacle);
                state
                    .obstacles
                    .push(Obstacle { id: obstacle, vertices: spec.obstacle_polygon(grid).map_err(at_fault)?.into() });
                state.diagnostics.wrenches.push(Wrench::default());
                (BodyId::Obstacle(obstacle), BodySpec::clone(spec))
            }
            Self::AddProbe(at) => {
                state.probes.push(Probe { id: probe, at });
                (BodyId::Probe(probe), BodySpec { center: Some(at.into()), ..BodySpec::new(ShapeKind::Circle) })
            }
        };
        let (table, id) = body.table_and_id();
        state.next_ids[table as usize] = id.saturating_add(1);
        state.start_mut().add(body, spec);
        state.check_layout()
    }
}

fn change_settings(state: &mut Snapshot, parameters: Parameters, materials: &[Material]) -> Result<(), SceneError> {
    parameters.check()?;
    if materials.len() != state.membranes.len() {
        let (given, wanted) = (materials.len(), state.membranes.len());
        return Err(SceneError::new(format!("there are {given} materials for {wanted} membranes")));
    }
    for (membrane, material) in state.membranes.iter_mut().zip(materials) {
        material.check().map_err(|error| error.in_membrane(0).numbered(membrane.id))?;
        membrane.set_material(*material);
    }
    let (old_grid, grid) = (std::mem::replace(&mut state.parameters, parameters).grid(), parameters.grid());
    for index in (0..state.membranes.len()).filter(|_| grid.density > old_grid.density) {
        state.split_long_edges(index);
    }
    let is_reshaped = (grid.size(), grid.ends) != (old_grid.size(), old_grid.ends);
    if is_reshaped {
        // Undo the laps that bodies have made of the old periodic box. An obstacle's start is shifted alike.
        let mut start = state.start_scene();
        for (_, body) in state.bodies_mut().filter(|(_, body)| body.points().len() > 1) {
            let homeward = old_grid.laps_toward(polygon::centroid(body.points()), old_grid.size() / 2.0);
            body.shift(homeward);
            if matches!(body.id(), BodyId::Obstacle(_)) && homeward != Point::zeros() {
                start.shift(body.id(), homeward);
            }
        }
        state.start = Arc::new(start);
    }
    if is_reshaped || !state.obstacles.is_empty() { state.check_layout() } else { Ok(()) }
}
