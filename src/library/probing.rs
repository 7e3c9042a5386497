//! Reading the flow at a point, and its traction on a membrane.

use crate::geometry::Point;
use crate::input::SceneError;
use crate::scene::check_probe;
use crate::simulation::Simulation;

/// The fluid at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointSample {
    /// Rightward, then upward.
    pub velocity: [f64; 2],
    /// Its mean over the box is zero, unless the ends are open. Then it is zero at the outlet.
    pub pressure: f64,
}

/// The fluid's stress σ n at the middle of one edge of a membrane.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct EdgeTraction {
    /// The material coordinate, from 0 to 1.
    pub s: f64,
    /// n, the unit normal into the membrane.
    pub normal: [f64; 2],
    /// With the stress of the fluid outside.
    pub outside: [f64; 2],
    /// With the stress of the fluid inside. The difference from `outside` carries the membrane's force.
    pub inside: [f64; 2],
}

impl Simulation {
    /// Where the specks of each blob of ink now are.
    pub fn ink(&self) -> Vec<Vec<[f64; 2]>> {
        self.state().ink.iter().map(|blob| blob.specks.iter().map(|&at| at.into()).collect()).collect()
    }

    /// The velocity and pressure at a point, as a probe there would read them.
    /// A point outside the box or inside an obstacle is refused.
    ///
    /// ```
    /// # use membrane_lab::{Scene, Simulation};
    /// let mut simulation = Simulation::new(&Scene::preset("circle")?)?;
    /// simulation.step()?;
    /// let jump = simulation.sample([0.5, 0.5])?.pressure - simulation.sample([0.1, 0.1])?.pressure;
    /// assert!((jump - 20.0 * std::f64::consts::PI).abs() < 0.1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sample(&self, at: [f64; 2]) -> Result<PointSample, SceneError> {
        let (flow, grid) = (self.present_flow(), self.state().parameters.grid());
        let at = grid.wrapped(Point::from(at));
        let ids: Vec<u32> = self.state().obstacles.iter().map(|obstacle| obstacle.id).collect();
        check_probe(grid, at, &flow.cut.solids.polygons, &ids)?;
        let (velocity, pressure) = flow.probe(at);
        Ok(PointSample { velocity: velocity.into(), pressure })
    }

    /// The tractions along the membrane with this index in [`Summary::membranes`](crate::Summary::membranes).
    pub fn tractions(&self, membrane: usize) -> Result<Vec<EdgeTraction>, SceneError> {
        let count = self.state().membranes.len();
        if membrane >= count {
            return Err(SceneError::new(format!("there is no membrane with index {membrane}: the run has {count}")));
        }
        let mut tractions = Vec::new();
        for traction in self.state().tractions(membrane) {
            let [outside, inside] = traction.sides.map(Into::into);
            tractions.push(EdgeTraction { s: traction.s, normal: traction.normal.into(), outside, inside });
        }
        Ok(tractions)
    }
}
