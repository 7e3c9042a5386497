//! Changes to a run between two steps. One that names a body changes that body, both now and in the start.

use super::earlier_steps::StepHistory;
use super::settings::Settings;
use super::snapshot::Snapshot;
use crate::base::input::{SceneError, Table, limits};
use crate::geometry::{Point, polygon, polyline};
use crate::scene::{Assignment, BodySpec, FibreSpec, InkSpec, Parameters, ProbeSpec, Scene};
use crate::solver::body::fibre::Fibre;
use crate::solver::body::membrane::Membrane;
use crate::solver::body::obstacle::{Obstacle, Wrench};
use crate::solver::body::{Blob, Body, BodyId, Probe};

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Settings(Vec<Assignment>),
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
        Settings { parameters, ..Settings::of(state) }.as_edit_of(state)
    }

    /// Moves a body, so that it also starts where it is put down, as far as its starting shape fits between the walls.
    /// A tethered membrane starts on its anchors, and a held fibre at its ends, which move with it.
    pub fn moving(state: &Snapshot, body: BodyId, by: Point) -> Self {
        let (grid, scene) = (state.parameters.grid(), state.start_as_given());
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

    /// Whether it adds, moves or removes a body that the flow feels. Probes and ink only watch.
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
    pub fn applied_to(&self, state: &Snapshot) -> Result<Snapshot, SceneError> {
        let mut next = state.clone();
        // Do not suggest `--fit` in the error, since it applies only to shapes from a file.
        self.make(&mut next).map_err(|error| SceneError { needs_fit: false, ..error })?;
        if self.rearranges() {
            next.parameters.solver.check_method(&next.materials(), !next.obstacles.is_empty())?;
            next.carry_flow_to(next.cut_by(next.polygons()), &state.membrane_ids());
            next.book_elastic_energy();
            next.forget_the_steps_of(state);
            next.last_change = None;
        }
        if next.step == 0 {
            (next.totals.start_energy, next.totals.supplied) = (next.energy(), 0.0);
        }
        next.drop_outdated_notes();
        Ok(next)
    }

    /// Makes the change itself and checks it. One that [rearranges](Self::rearranges) the bodies leaves the flow as it is.
    fn make(&self, state: &mut Snapshot) -> Result<(), SceneError> {
        let grid = state.parameters.grid();
        let [membrane, obstacle, probe, fibre] = state.next_ids;
        match *self {
            Self::Settings(ref assignments) => state.change_settings(assignments),
            Self::Paint(ref spec) => {
                state.start_mut().ink.push(spec.clone());
                state.ink.extend(state.start.specks()?.pop().map(|specks| Blob { specks }));
                limits::check_speck_count(state.speck_count())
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
                state.remount_fibres();
                state.check_layout()
            }
            Self::Remove(body) => {
                state.remove_body(body);
                state.start_mut().remove(body);
                state.remount_fibres();
                // An obstacle may have covered a part of the inlet from which there is no way out.
                if let BodyId::Obstacle(_) = body { state.check_layout() } else { Ok(()) }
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
                let vertices = vertices.map_err(at_fault)?;
                spec.material.mounting().check_at(state.time, &state.parameters).map_err(at_fault)?;
                state.obstacles.push(Obstacle::new(obstacle, vertices, spec, state.time));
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
    limits::check_count("number", (id as usize).saturating_add(1), 1..=limits::BODY_NUMBER)?;
    state.next_ids[table as usize] = id.saturating_add(1);
    state.start_mut().add(body, push);
    if table == Table::Obstacle {
        state.remount_fibres();
    }
    state.check_layout()
}

impl Snapshot {
    /// Finds out anew what the end of each fibre stands on.
    pub fn remount_fibres(&mut self) {
        let grid = self.parameters.grid();
        let obstacles = self.obstacle_polygons();
        for fibre in &mut self.fibres {
            fibre.remount(grid, &obstacles);
        }
    }

    /// After a sudden change to the state `before`, the earlier steps say nothing about the next.
    pub fn forget_the_steps_of(&mut self, before: &Self) {
        let jolts_the_flow = self.step > 0 && (before.is_driven() || self.obstacles != before.obstacles);
        self.history = StepHistory::none(jolts_the_flow || self.is_driven());
        self.warnings.clear();
        self.review();
    }
}
