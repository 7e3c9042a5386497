//! What each kind of body says of itself outside a step: to scenes, settings, checkpoints and pictures.

use super::{Body, Elastic};
use crate::base::input::SceneError;
use crate::geometry::{Grid, Point};
use crate::scene::table::Values;
use crate::scene::{Parameters, Scene};

/// What a picture shows of a body beside its outline.
pub enum Fitting {
    /// From an anchor to the vertex that is tied to it.
    Tether([Point; 2]),
    Pin(Point),
    Clamp {
        at: Point,
        direction: Point,
    },
    /// From the centroid to the rim, to show a solid turn.
    Spoke([Point; 2]),
    /// From its fixed end to the centroid.
    Spring([Point; 2]),
    /// A probe, with its id.
    Marker(Point, u32),
}

pub trait Kind: Body {
    /// The body with this `index` in its own table of the `scene`, at this `time`, among `solids` with these outlines.
    fn from_scene(scene: &Scene, index: usize, id: u32, solids: &[Vec<Point>], time: f64) -> Result<Self, SceneError>
    where
        Self: Sized;

    /// Gives the body with this `index` in its own table of the `scene` the present shape of this one.
    fn restate(&self, scene: &mut Scene, index: usize, solids: &[Vec<Point>]);

    fn elastic(&self) -> Option<&dyn Elastic> {
        None
    }

    fn elastic_mut(&mut self) -> Option<&mut dyn Elastic> {
        None
    }

    /// Its own rows of the table of parameters, with each formula at time zero. Every other row has its default.
    fn settings(&self) -> Values {
        Values::default()
    }

    /// Those that it would have if its scene stated none.
    fn default_settings(&self) -> Values {
        Values::default()
    }

    /// Takes its own rows from the `values`, at this `time`.
    fn set_settings(&mut self, _values: &Values, _time: f64) {}

    /// Checks its settings, and the present value of each formula.
    fn check_settings(&self, _parameters: &Parameters) -> Result<(), SceneError> {
        Ok(())
    }

    /// For a body from a checkpoint: checks that the solver can work with it.
    fn check_saved(&self, grid: Grid, solids: &[Vec<Point>]) -> Result<(), SceneError>;

    fn fittings(&self) -> Vec<Fitting>;

    /// About the greatest force with which it stirs the fluid. Pictures tell a flow from round-off by this.
    fn stirring_force(&self, _parameters: &Parameters) -> f64 {
        0.0
    }
}
