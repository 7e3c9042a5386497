//! Each kind of body as a scene describes it.

pub mod fibre;
pub mod fineness;
pub mod fixtures;
pub mod shape;
mod vertices;

use super::table::{Parameter, Value};
use super::{BodyId, GivenValues, Parameters, Placed};
use crate::base::input::SceneError;
use crate::geometry::{Grid, Point};

/// What a scene asks of the table that describes one body. The `solids` are the outlines that its ends may stand on.
/// The table also has a field `number`, which the scene keeps.
pub trait Spec {
    /// The settings that the table states, if the kind has any.
    fn stated_mut(&mut self) -> Option<&mut GivenValues> {
        None
    }

    fn assign(&mut self, parameter: Parameter, value: Value) {
        if let Some(stated) = self.stated_mut() {
            stated.set(parameter, value);
        }
    }

    fn shift(&mut self, by: Point, grid: Grid);

    /// How it starts, even if its values or its place would be refused. It has no points if it has no shape at all.
    fn sketch(&self, id: BodyId, parameters: &Parameters, solids: &[Vec<Point>]) -> Placed;

    /// How it starts, once its own values are checked. Whether it is clear of the others is not.
    fn place(&self, id: BodyId, parameters: &Parameters, solids: &[Vec<Point>]) -> Result<Placed, SceneError> {
        Ok(self.sketch(id, parameters, solids))
    }

    /// Those of its ends that are held, where the table puts them.
    fn held_ends(&self) -> Vec<Point> {
        Vec::new()
    }
}
