//! Reading the flow at points or as a whole, and its traction on a membrane.

use rayon::prelude::*;

use crate::base::input::SceneError;
use crate::geometry::Point;
use crate::output::export::fluid_patches;
use crate::scene::check_probe;
use crate::solver::fem::Sample;
use crate::solver::simulation::Simulation;

/// The fluid at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointSample {
    /// Rightward, then upward.
    pub velocity: [f64; 2],
    /// Its mean over the box is zero, unless the ends are open. Then it is zero at the outlet. A periodic Poiseuille
    /// channel adds the pressure that drives it, which is zero in the middle and goes on falling past the right end.
    pub pressure: f64,
    /// ∂v/∂x − ∂u/∂y
    pub vorticity: f64,
}

impl PointSample {
    fn of(Sample { velocity, pressure, vorticity, .. }: Sample) -> Self {
        Self { velocity: velocity.into(), pressure, vorticity }
    }
}

/// A quadrilateral of fluid, in which every field is smooth. It is a whole cell, or a piece of a cut one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Patch {
    /// Its four corners counter-clockwise, the middle of the edge after each, and its centre.
    pub points: [[f64; 2]; 9],
    /// The fluid at each of those.
    pub samples: [PointSample; 9],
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
    /// The width and the height of the box. The width is a whole number of cells, so it may differ from `box.size`.
    pub fn box_size(&self) -> [f64; 2] {
        self.state().parameters.grid().size().into()
    }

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
        let at = Point::from(at);
        let ids: Vec<_> = self.state().bodies.solids().iter().map(|solid| solid.body()).collect();
        check_probe(grid, grid.wrapped(at), &flow.cut.solids.polygons, &ids)?;
        let (velocity, pressure) = flow.probe(at);
        let vorticity = flow.sample_fluid(at).map_or(0.0, |sample| sample.vorticity);
        Ok(PointSample { velocity: velocity.into(), pressure, vorticity })
    }

    /// The same at many points, in parallel. A point inside an obstacle gives `None`, and one outside the box is refused.
    pub fn sample_many(&self, points: &[[f64; 2]]) -> Result<Vec<Option<PointSample>>, SceneError> {
        let (flow, grid) = (self.present_flow(), self.state().parameters.grid());
        let wrapped = |at: &[f64; 2]| grid.wrapped(Point::from(*at));
        let mut at_the_sides = points.iter().map(wrapped).filter(|at| !(*at >= Point::zeros() && *at <= grid.size()));
        at_the_sides.try_for_each(|at| check_probe(grid, at, &[], &[]))?;
        let sample = |at: &[f64; 2]| flow.sample_fluid(Point::from(*at)).map(PointSample::of);
        Ok(points.par_iter().with_min_len(1024).map(sample).collect())
    }

    /// The whole flow, as patches that cover the fluid once. None lies across a membrane or a fibre, so each jump is sharp.
    pub fn field(&self) -> Vec<Patch> {
        let patch = |nodes: [(Point, Sample); 9]| Patch {
            points: nodes.map(|(at, _)| at.into()),
            samples: nodes.map(|(_, sample)| PointSample::of(sample)),
        };
        fluid_patches(self.present_flow()).into_iter().map(patch).collect()
    }

    /// The tractions along the membrane with this index in [`Summary::membranes`](crate::Summary::membranes).
    pub fn tractions(&self, membrane: usize) -> Result<Vec<EdgeTraction>, SceneError> {
        let count = self.state().bodies.membranes().len();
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
