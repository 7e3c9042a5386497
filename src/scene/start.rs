//! A scene as the start of a run: edits change the one body that they name, and leave the others as they were given.

use serde::{Deserialize, Serialize};

use super::{BodySpec, FibreSpec, GivenValues, Scene};
use crate::base::input::{SceneError, Table};
use crate::geometry::Point;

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
    pub fn new(table: Table, id: u32) -> Self {
        match table {
            Table::Membrane => Self::Membrane(id),
            Table::Fibre => Self::Fibre(id),
            Table::Obstacle => Self::Obstacle(id),
            Table::Probe => Self::Probe(id),
        }
    }

    pub fn kind(self) -> Table {
        self.table_and_id().0
    }

    /// As users know it, counted from 1.
    pub fn number(self) -> u64 {
        u64::from(self.table_and_id().1) + 1
    }

    /// Says that the error is this body's.
    pub fn blame(self, error: SceneError) -> SceneError {
        let (table, id) = self.table_and_id();
        error.in_table(table, 0).numbered(id)
    }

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
        write!(out, "{} {}", self.kind().name(), self.number())
    }
}

impl Scene {
    /// The membranes, then the fibres, the obstacles and the probes.
    pub(crate) fn bodies(&self) -> Vec<BodyId> {
        let mut bodies = Vec::new();
        for table in [Table::Membrane, Table::Fibre, Table::Obstacle, Table::Probe] {
            bodies.extend(self.ids(table).into_iter().map(|id| BodyId::new(table, id)));
        }
        bodies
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

    /// The settings that are stated for a body. A probe has none.
    pub(crate) fn stated_mut(&mut self, body: BodyId) -> Option<&mut GivenValues> {
        let index = self.index_of(body)?;
        match body.kind() {
            Table::Membrane => Some(&mut self.membranes[index].material),
            Table::Obstacle => Some(&mut self.obstacles[index].material),
            Table::Fibre => Some(&mut self.fibres[index].material),
            Table::Probe => None,
        }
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
        let table = body.kind();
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
}
