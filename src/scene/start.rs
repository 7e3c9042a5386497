//! A scene as the start of a run: edits change the one body that they name, and leave the others as they were given.

use serde::{Deserialize, Serialize};

use super::{BodySpec, FibreSpec, Scene};
use crate::geometry::{Point, find_contact_among, polygon, without_held_ends};
use crate::input::{SceneError, Table};

/// A body whose starting place is taken tries a lattice of places, this many to the shorter side of the box.
const PLACES_ACROSS: f64 = 32.0;

/// Names one thing in the box. Users see the id counted from 1. A run never gives the same one twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BodyId {
    Membrane(u32),
    Fibre(u32),
    Obstacle(u32),
    Probe(u32),
}

impl BodyId {
    pub fn table_and_id(self) -> (Table, u32) {
        match self {
            Self::Membrane(id) => (Table::Membrane, id),
            Self::Fibre(id) => (Table::Fibre, id),
            Self::Obstacle(id) => (Table::Obstacle, id),
            Self::Probe(id) => (Table::Probe, id),
        }
    }
}

impl std::fmt::Display for BodyId {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (table, id) = self.table_and_id();
        write!(out, "{} {}", table.name(), u64::from(id) + 1)
    }
}

impl Scene {
    pub(crate) fn ids(&self, table: Table) -> Vec<u32> {
        match table {
            Table::Membrane => self.membrane_ids(),
            Table::Obstacle => self.obstacle_ids(),
            Table::Fibre => self.fibre_ids(),
            Table::Probe => self.probe_ids(),
        }
    }

    /// The ids that the next membrane, obstacle, probe and fibre could have.
    pub(crate) fn unused_ids(&self) -> [u32; 4] {
        [Table::Membrane, Table::Obstacle, Table::Probe, Table::Fibre]
            .map(|table| self.ids(table).last().map_or(0, |id| id.saturating_add(1)))
    }

    /// Gives the bodies of one table these ids. A number is stated only where it does not follow the one before.
    pub(crate) fn set_ids(&mut self, table: Table, ids: &[u32]) {
        let numbers: Vec<&mut Option<u32>> = match table {
            Table::Membrane => self.membranes.iter_mut().map(|spec| &mut spec.number).collect(),
            Table::Obstacle => self.obstacles.iter_mut().map(|spec| &mut spec.number).collect(),
            Table::Fibre => self.fibres.iter_mut().map(|spec| &mut spec.number).collect(),
            Table::Probe => self.probes.iter_mut().map(|spec| &mut spec.number).collect(),
        };
        let mut next = 0;
        for (number, &id) in numbers.into_iter().zip(ids) {
            *number = (id != next).then_some(id.saturating_add(1));
            next = id.saturating_add(1);
        }
    }

    /// A body's place in its own table.
    pub(crate) fn index_of(&self, body: BodyId) -> Option<usize> {
        let (table, id) = body.table_and_id();
        self.ids(table).iter().position(|&known| known == id)
    }

    /// Lets `push` add a body to the end of its table. The id must be above all the others of its kind.
    pub(crate) fn add(&mut self, body: BodyId, push: impl FnOnce(&mut Self)) {
        let (table, id) = body.table_and_id();
        let ids = [self.ids(table), vec![id]].concat();
        push(self);
        self.set_ids(table, &ids);
    }

    pub(crate) fn remove(&mut self, body: BodyId) {
        let Some(index) = self.index_of(body) else { return };
        let table = body.table_and_id().0;
        let mut ids = self.ids(table);
        ids.remove(index);
        match table {
            Table::Membrane => drop(self.membranes.remove(index)),
            Table::Obstacle => drop(self.obstacles.remove(index)),
            Table::Fibre => drop(self.fibres.remove(index)),
            Table::Probe => drop(self.probes.remove(index)),
        }
        self.set_ids(table, &ids);
    }

    pub(crate) fn shift(&mut self, body: BodyId, by: Point) {
        let (Some(index), grid) = (self.index_of(body), self.parameters().grid()) else { return };
        match body {
            BodyId::Membrane(_) => self.membranes[index].shift(by, grid),
            BodyId::Fibre(_) => self.fibres[index].shift(by),
            BodyId::Obstacle(_) => self.obstacles[index].shift(by, grid),
            BodyId::Probe(_) => self.probes[index].at = grid.wrapped(Point::from(self.probes[index].at) + by).into(),
        }
    }

    /// Each membrane's starting vertices, whether or not they are clear of everything else.
    pub(crate) fn starting_outlines(&self) -> Vec<Vec<Point>> {
        let grid = self.parameters().grid();
        let outline = |spec: &BodySpec| spec.polygon(grid).or_else(|_| spec.centred_in(grid).outline());
        self.membranes.iter().map(|spec| outline(spec).unwrap_or_default()).collect()
    }

    /// The same for each fibre.
    pub(crate) fn starting_paths(&self) -> Vec<Vec<Point>> {
        let (grid, obstacles) = (self.parameters().grid(), self.obstacle_polygons().unwrap_or_default());
        let path =
            |spec: &FibreSpec| spec.vertices_and_spans(grid, &obstacles).map(|it| it.0).or_else(|_| spec.corners());
        self.fibres.iter().map(|spec| path(spec).unwrap_or_default()).collect()
    }

    /// Something may have been put where a membrane or a fibre began, once that had moved away. Such a body is shifted to
    /// the nearest free place. A membrane gives way to a fibre, and otherwise the earlier does. Returns those that were shifted.
    pub(crate) fn make_room(&mut self) -> Result<Vec<BodyId>, SceneError> {
        let (grid, obstacles) = (self.parameters().grid().closed(), self.obstacle_polygons()?);
        let mut bodies: Vec<(BodyId, Vec<Point>)> =
            self.membrane_ids().into_iter().map(BodyId::Membrane).zip(self.starting_outlines()).collect();
        for ((id, path), spec) in self.fibre_ids().into_iter().zip(self.starting_paths()).zip(&self.fibres) {
            bodies.extend((path.len() > 1).then(|| (BodyId::Fibre(id), without_held_ends(&path, spec.are_held()))));
        }
        // The membranes come first in it, and this many there are.
        let (mut placed, mut closed) = (Vec::<Vec<Point>>::new(), 0);
        let mut place = |body: BodyId, vertices: Vec<Point>| {
            let (index, is_closed) = (closed, usize::from(matches!(body, BodyId::Membrane(_))));
            placed.insert(index, vertices);
            let is_free = find_contact_among(grid, &placed, closed + is_closed, &obstacles).is_none();
            if is_free {
                closed += is_closed
            } else {
                drop(placed.remove(index))
            }
            is_free
        };
        bodies.reverse();
        bodies.retain(|(body, vertices)| !place(*body, vertices.clone()));
        let spacing = grid.size().min() / PLACES_ACROSS;
        let reach = PLACES_ACROSS as i32;
        let lattice = (-reach..=reach).flat_map(|i| (-reach..=reach).map(move |j| Point::new(i.into(), j.into())));
        let mut shifts: Vec<Point> = lattice.map(|place| spacing * place).collect();
        shifts.sort_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
        for (body, vertices) in &bodies {
            let Some(&by) = shifts.iter().find(|&&by| place(*body, polygon::shifted(vertices, by))) else {
                return Err(SceneError::new(format!(
                    "{body} has no room to start; move or remove what covers its dashed outline"
                )));
            };
            self.shift(*body, by);
        }
        Ok(bodies.into_iter().map(|(body, _)| body).collect())
    }
}
