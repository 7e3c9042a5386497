//! Changes to a run between two steps. One that names a body changes that body, both now and in the start.

use std::sync::Arc;

use super::Snapshot;
use super::history::StepHistory;
use crate::body::fibre::Fibre;
use crate::body::membrane::Membrane;
use crate::body::obstacle::{Obstacle, Wrench};
use crate::body::{Blob, Body, BodyId, Probe};
use crate::fem::Flow;
use crate::geometry::{Point, polygon, polyline};
use crate::input::{SceneError, Table, limits};
use crate::scene::{
    Assignment, BodySpec, FibreMaterial, FibreSpec, InkSpec, Material, Mounting, Parameters, ProbeSpec, Scene, table,
};
use crate::warning::Subject;

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    /// New settings. There must be a material for each membrane, a mounting for each obstacle, and a material for each fibre.
    Settings(Box<Parameters>, Vec<Material>, Vec<Mounting>, Vec<FibreMaterial>),
    AddMembrane(Box<BodySpec>),
    AddFibre(Box<FibreSpec>),
    AddObstacle(Box<BodySpec>),
    AddProbe(Point),
    Paint(InkSpec),
    WipeInk,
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
    /// New settings for the scene, which leave those of the bodies of `state` as they are.
    pub fn of_parameters(state: &Snapshot, parameters: Parameters) -> Self {
        Self::Settings(parameters.into(), state.materials(), state.mountings(), state.fibre_materials())
    }

    /// The settings of `state` after some assignments.
    pub fn assigning(state: &Snapshot, assignments: &[Assignment]) -> Result<Self, SceneError> {
        let (mut parameters, mut materials, mut mountings) = (state.parameters, state.materials(), state.mountings());
        let mut fibres = state.fibre_materials();
        for assignment @ Assignment { parameter, value, .. } in assignments.iter().map(|it| it.suited_to(&state.start))
        {
            match parameter.body() {
                _ if parameter == table::VERTICES => {
                    return Err(SceneError::new(
                        "`vertices` does not apply to a checkpoint or a run, which holds its own",
                    ));
                }
                None => parameters.set(parameter, value),
                Some(Table::Membrane) => {
                    let targets = assignment.targets(Table::Membrane, &state.membrane_ids())?;
                    targets.into_iter().for_each(|index| materials[index].set(parameter, value, &parameters));
                }
                Some(Table::Fibre) => {
                    let targets =
                        assignment.targets(Table::Fibre, &Vec::from_iter(state.fibres.iter().map(|it| it.id)))?;
                    targets.into_iter().for_each(|index| fibres[index].set(parameter, value));
                }
                Some(kind) => {
                    let targets = assignment.targets(kind, &state.start.ids(kind))?;
                    targets.into_iter().for_each(|index| mountings[index].set(parameter, value));
                }
            }
        }
        Ok(Self::Settings(Box::new(parameters), materials, mountings, fibres))
    }

    /// Moves a body, so that it also starts where it is put down, as far as its starting shape fits between the walls.
    /// A tethered membrane starts on its anchors, and a held fibre at its ends, which move with it.
    pub fn moving(state: &Snapshot, body: BodyId, by: Point) -> Self {
        let (grid, scene) = (state.parameters.grid(), state.start_scene());
        let loose = state.index_of_body(body).zip(scene.index_of(body)).and_then(|(index, in_start)| match body {
            BodyId::Membrane(_) if state.membranes[index].anchors.is_empty() => Some((
                polygon::centroid as fn(&[Point]) -> Point,
                &state.membranes[index].vertices,
                scene.starting_outlines().swap_remove(in_start),
            )),
            BodyId::Fibre(_) if state.fibres[index].material.are_held() == [false; 2] => Some((
                polyline::centroid as fn(&[Point]) -> Point,
                &state.fibres[index].vertices,
                scene.starting_paths().swap_remove(in_start),
            )),
            _ => None,
        });
        let start_by = loose.map_or(by, |(centroid, vertices, ref outline)| {
            let wanted = grid.wrapped(centroid(vertices) + by) - centroid(outline);
            let ((low, high), margin) = (polygon::bounds(outline), Point::repeat(1e-3 * grid.h()));
            let within = wanted.sup(&(margin - low)).inf(&(grid.size() - margin - high));
            if grid.is_periodic() { Point::new(wanted.x, within.y) } else { within }
        });
        Self::Move { body, by, start_by }
    }

    /// Probes and ink only watch, so a change to one leaves the flow and its history as they are.
    fn rearranges(&self) -> bool {
        use BodyId::Probe;
        !matches!(
            self,
            Self::Settings(..)
                | Self::Describe { .. }
                | Self::Paint(_)
                | Self::WipeInk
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
        let shape_of_box = |state: &Snapshot| (state.parameters.domain.size, state.parameters.domain.ends);
        let densities =
            |state: &Snapshot| (state.coefficients(1.0).density, state.mountings(), state.kinetic_energy_of_bodies());
        if shape_of_box(&next) != shape_of_box(state) {
            // The old flow cannot be carried over to a different box, so start from rest.
            next.obstacles.iter_mut().for_each(|obstacle| obstacle.motion.velocity = Default::default());
            next.fibres.iter_mut().flat_map(|fibre| &mut fibre.velocities).for_each(|all| all.fill(Point::zeros()));
            next.replace_flow(Flow::at_rest(next.cut_by(next.polygons())));
        } else if self.rearranges()
            || (next.parameters.grid(), next.parameters.solver.cut_rules())
                != (state.parameters.grid(), state.parameters.solver.cut_rules())
        {
            next.carry_flow_to(next.cut_by(next.polygons()), &state.membrane_ids());
        } else if densities(&next) != densities(state) {
            next.replace_flow(Flow::clone(&state.flow));
        }
        next.book_elastic_energy();

        // BDF2 allows for a new Δt or tolerance. Any other change makes the earlier steps invalid, so forget them.
        let mut retimed = state.parameters;
        (retimed.solver.dt, retimed.solver.tolerance) = (next.parameters.solver.dt, next.parameters.solver.tolerance);
        if self.rearranges()
            || next.parameters != retimed
            || next.materials() != state.materials()
            || next.mountings() != state.mountings()
            || next.fibre_materials() != state.fibre_materials()
        {
            let is_driven = state.is_driven() || next.is_driven();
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
        let [membrane, obstacle, probe, fibre] = state.next_ids;
        match *self {
            Self::Settings(ref parameters, ref materials, ref mountings, ref fibres) => {
                change_settings(state, **parameters, materials, mountings, fibres)
            }
            Self::Paint(ref spec) => {
                state.start_mut().ink.push(spec.clone());
                state.ink.extend(state.start.specks()?.pop().map(|specks| Blob { specks }));
                Ok(())
            }
            Self::WipeInk => {
                (state.start_mut().ink, state.ink) = Default::default();
                Ok(())
            }
            Self::Describe { ref title, ref caption } => {
                let start = state.start_mut();
                (start.title, start.caption) = (title.clone(), caption.clone());
                Ok(())
            }
            Self::Move { body, .. } | Self::Remove(body) if state.start.index_of(body).is_none() => {
                Err(SceneError::new(format!("{body} is no longer there")))
            }
            Self::Move { body, by, start_by } => {
                // An obstacle takes the fibres that stand on it along.
                let obstacle = state.index_of_body(body).filter(|_| matches!(body, BodyId::Obstacle(_)));
                let stands_on_it =
                    |fibre: &&Fibre| obstacle.is_some() && fibre.mounts.iter().any(|it| it.obstacle() == obstacle);
                let moved: Vec<BodyId> = state.fibres.iter().filter(stands_on_it).map(Body::id).chain([body]).collect();
                state
                    .bodies_mut()
                    .filter(|(_, known)| moved.contains(&known.id()))
                    .for_each(|(_, known)| known.shift(by));
                state
                    .probes
                    .iter_mut()
                    .filter(|known| BodyId::Probe(known.id) == body)
                    .for_each(|moved| moved.at = grid.wrapped(moved.at));
                moved.into_iter().for_each(|body| state.start_mut().shift(body, start_by));
                remount_fibres(state);
                state.check_layout()
            }
            Self::Remove(body) => {
                state.remove_body(body);
                state.start_mut().remove(body);
                remount_fibres(state);
                Ok(())
            }
            Self::AddMembrane(ref spec) => {
                let vertices = spec.material.check(&state.parameters).and_then(|()| spec.polygon(grid));
                let vertices = vertices.map_err(|error| error.in_membrane(0).numbered(membrane))?;
                limits::check_table_count(Table::Membrane, state.start.membranes.len() + 1)?;
                state.membranes.push(Membrane::new(membrane, vertices, spec, &state.parameters));
                state.evaluate_formulas(state.time)?;
                add_to_start(state, BodyId::Membrane(membrane), |start| start.membranes.push(BodySpec::clone(spec)))
            }
            Self::AddFibre(ref spec) => {
                let added = Fibre::new(fibre, spec, grid, &state.obstacle_polygons());
                state.fibres.push(added.map_err(|error| error.in_table(Table::Fibre, 0).numbered(fibre))?);
                state.evaluate_formulas(state.time)?;
                add_to_start(state, BodyId::Fibre(fibre), |start| start.fibres.push(FibreSpec::clone(spec)))
            }
            Self::AddObstacle(ref spec) => {
                let at_fault = |error: SceneError| error.in_table(Table::Obstacle, 0).numbered(obstacle);
                let vertices =
                    spec.material.check_for_obstacle(&state.parameters).and_then(|()| spec.obstacle_polygon(grid));
                state.obstacles.push(Obstacle::new(obstacle, vertices.map_err(at_fault)?, spec, state.time));
                state.diagnostics.wrenches.push(Wrench::default());
                add_to_start(state, BodyId::Obstacle(obstacle), |start| start.obstacles.push(BodySpec::clone(spec)))
            }
            Self::AddProbe(at) => {
                state.probes.push(Probe { id: probe, at });
                add_to_start(state, BodyId::Probe(probe), |start| {
                    start.probes.push(ProbeSpec { number: None, at: at.into() })
                })
            }
        }
    }
}

/// Books a body that has just been added to the `state`, and lets `push` add it to the start.
fn add_to_start(state: &mut Snapshot, body: BodyId, push: impl FnOnce(&mut Scene)) -> Result<(), SceneError> {
    let (table, id) = body.table_and_id();
    state.next_ids[table as usize] = id.saturating_add(1);
    state.start_mut().add(body, push);
    if table == Table::Obstacle {
        remount_fibres(state);
    }
    state.check_layout()
}

fn remount_fibres(state: &mut Snapshot) {
    let (grid, obstacles) = (state.parameters.grid(), state.obstacle_polygons());
    state.fibres.iter_mut().for_each(|fibre| fibre.remount(grid, &obstacles));
}

fn change_settings(
    state: &mut Snapshot,
    parameters: Parameters,
    materials: &[Material],
    mountings: &[Mounting],
    fibres: &[FibreMaterial],
) -> Result<(), SceneError> {
    parameters.check()?;
    if materials.len() != state.membranes.len() {
        let (given, wanted) = (materials.len(), state.membranes.len());
        return Err(SceneError::new(format!("there are {given} materials for {wanted} membranes")));
    }
    for (membrane, material) in state.membranes.iter_mut().zip(materials) {
        material.check(&parameters).map_err(|error| error.in_membrane(0).numbered(membrane.id))?;
        membrane.set_material(*material);
    }
    for (obstacle, &mounting) in
        state.obstacles.iter_mut().zip(mountings).filter(|(obstacle, new)| obstacle.mounting != **new)
    {
        let checked = mounting.check(&parameters).and_then(|()| mounting.check_at(state.time, &parameters));
        checked.map_err(|error| error.in_table(Table::Obstacle, 0).numbered(obstacle.id))?;
        obstacle.set_mounting(mounting, state.time);
    }
    let mut has_new_holds = false;
    for (fibre, &material) in state.fibres.iter_mut().zip(fibres) {
        has_new_holds |= std::mem::replace(&mut fibre.material, material).holds() != material.holds();
    }
    let (old_grid, grid) = (std::mem::replace(&mut state.parameters, parameters).grid(), parameters.grid());
    state.evaluate_formulas(state.time)?;
    for index in (0..state.elastic_count()).filter(|_| grid.density > old_grid.density) {
        state.split_long_edges(index);
    }
    let is_reshaped = (grid.size(), grid.ends) != (old_grid.size(), old_grid.ends);
    if is_reshaped {
        // Undo the laps that bodies have made of the old periodic box. An obstacle's start is shifted alike.
        let mut start = state.start_scene();
        let standing: Vec<BodyId> =
            state.obstacles.iter().filter(|it| !it.has_travelled()).map(|it| BodyId::Obstacle(it.id)).collect();
        for (_, body) in state.bodies_mut().filter(|(_, body)| body.points().len() > 1) {
            let homeward = old_grid.laps_toward(body.centroid(), old_grid.size() / 2.0);
            body.shift(homeward);
            if standing.contains(&body.id()) && homeward != Point::zeros() {
                start.shift(body.id(), homeward);
            }
        }
        // Ink that a smaller box has no room for is dropped.
        start.ink.retain(|spec| spec.specks(grid).is_ok());
        state.ink.iter_mut().for_each(|blob| blob.specks.retain(|speck| *speck <= grid.size()));
        state.start = Arc::new(start);
    }
    if is_reshaped || has_new_holds {
        remount_fibres(state);
    }
    if is_reshaped || has_new_holds || !state.obstacles.is_empty() { state.check_layout() } else { Ok(()) }
}
