//! Adding, moving and removing bodies during a run.

use super::SceneBuilder;
use crate::base::input::{SceneError, limits};
use crate::geometry::Point;
use crate::scene::Scene;
use crate::solver::body::BodyId;
use crate::solver::simulation::Simulation;
use crate::solver::state::Edit;

/// One body, by its number in a [`Summary`](crate::Summary). Each kind counts from 1, and no number is given twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BodyNumber {
    /// A membrane.
    Membrane(u64),
    /// A fibre.
    Fibre(u64),
    /// An obstacle.
    Obstacle(u64),
    /// A probe.
    Probe(u64),
}

impl BodyNumber {
    fn of(body: BodyId) -> Self {
        let number = body.number();
        match body {
            BodyId::Membrane(_) => Self::Membrane(number),
            BodyId::Fibre(_) => Self::Fibre(number),
            BodyId::Obstacle(_) => Self::Obstacle(number),
            BodyId::Probe(_) => Self::Probe(number),
        }
    }
}

/// Obstacles come first, since a fibre may stand on one.
fn additions(scene: Scene) -> impl Iterator<Item = Edit> {
    (scene.obstacles.into_iter().map(|spec| Edit::AddObstacle(spec.into())))
        .chain(scene.membranes.into_iter().map(|spec| Edit::AddMembrane(spec.into())))
        .chain(scene.fibres.into_iter().map(|spec| Edit::AddFibre(spec.into())))
        .chain(scene.probes.into_iter().map(|spec| Edit::AddProbe(spec.at.into())))
        .chain(scene.ink.into_iter().map(Edit::Paint))
}

impl Simulation {
    fn id_of(&self, body: BodyNumber) -> Result<BodyId, SceneError> {
        let found = self.state().bodies.ids().into_iter().find(|&id| BodyNumber::of(id) == body);
        let name = || format!("{body:?}").to_lowercase().replace('(', " ").replace(')', "");
        found.ok_or_else(|| SceneError::new(format!("there is no {}", name())))
    }

    /// Where a body now is: the vertices of a membrane, a fibre or an obstacle, or the one point of a probe.
    pub fn points(&self, body: BodyNumber) -> Result<Vec<[f64; 2]>, SceneError> {
        let found = self.state().bodies.find(self.id_of(body)?);
        Ok(found.iter().flat_map(|body| body.points()).map(|&point| point.into()).collect())
    }

    /// Adds the bodies and the ink of a builder between two steps, and returns the bodies' numbers. The builder may set
    /// only the parameters of its bodies. If one of them is refused, none is added.
    ///
    /// ```
    /// # use membrane_lab::{BodyNumber, Scene, Shape, Simulation};
    /// let mut simulation = Simulation::new(&Scene::preset("circle")?)?;
    /// let added = simulation.add(Scene::builder().membrane(Shape::circle([0.12, 0.12], 0.07)))?;
    /// assert_eq!(added, [BodyNumber::Membrane(2)]);
    /// simulation.shift(added[0], [0.75, 0.0])?;
    /// simulation.remove(BodyNumber::Membrane(1))?;
    /// assert!((simulation.summary().membranes[0].centroid[0] - 0.87).abs() < 1e-12);
    /// # Ok::<(), membrane_lab::SceneError>(())
    /// ```
    pub fn add(&mut self, bodies: SceneBuilder) -> Result<Vec<BodyNumber>, SceneError> {
        let (mut next, earlier) = (self.clone(), self.state().bodies.ids());
        additions(bodies.only_bodies()?).try_for_each(|edit| next.edit(&edit))?;
        *self = next;
        Ok(self.state().bodies.ids().into_iter().filter(|id| !earlier.contains(id)).map(BodyNumber::of).collect())
    }

    /// Removes a body between two steps.
    pub fn remove(&mut self, body: BodyNumber) -> Result<(), SceneError> {
        self.edit(&Edit::Remove(self.id_of(body)?))
    }

    /// Lifts a body out between two steps, and puts it down so far from where it was. A refused move changes nothing.
    pub fn shift(&mut self, body: BodyNumber, by: [f64; 2]) -> Result<(), SceneError> {
        let reach = 1e3 * self.state().parameters.grid().size().max();
        by.into_iter().try_for_each(|distance| limits::check("by", distance, -reach..=reach))?;
        self.edit(&Edit::moving(self.state(), self.id_of(body)?, Point::from(by)))
    }
}
