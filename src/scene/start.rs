//! A scene as the start of a run: edits change the one body that they name, and leave the others as they were given.

use super::{BodyId, GivenValues, Layout, Scene};
use crate::base::input::Table;
use crate::geometry::Point;

impl Scene {
    /// In the order of a run.
    pub(crate) fn bodies(&self) -> Vec<BodyId> {
        self.entries().into_iter().map(|(id, ..)| id).collect()
    }

    /// The id that the next body of each kind could have, at that kind's place.
    pub(crate) fn unused_ids(&self) -> [u32; Table::COUNT] {
        let mut unused = [0; Table::COUNT];
        for (table, id) in self.bodies().into_iter().map(BodyId::table_and_id) {
            unused[table as usize] = id.saturating_add(1);
        }
        unused
    }

    /// Gives the bodies of one table these ids. A number is stated only where it does not follow the one before.
    fn set_ids(&mut self, table: Table, ids: &[u32]) {
        let mut next = 0;
        for (index, &id) in ids.iter().enumerate() {
            self.state_number(table, index, (id != next).then_some(id.saturating_add(1)));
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
        self.spec_mut(body.kind(), index).stated_mut()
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
        self.remove_spec(table, index);
        self.set_ids(table, &ids);
    }

    pub(crate) fn shift(&mut self, body: BodyId, by: Point) {
        let (Some(index), grid) = (self.index_of(body), self.parameters().grid()) else { return };
        self.spec_mut(body.kind(), index).shift(by, grid);
    }

    /// How each body starts, whether or not it is clear of everything else.
    pub(crate) fn starting_layout(&self) -> Layout {
        let parameters = self.parameters();
        let solids = self.obstacle_polygons().unwrap_or_default();
        Layout {
            bodies: self.entries().into_iter().map(|(id, _, spec)| spec.sketch(id, &parameters, &solids)).collect(),
        }
    }
}
