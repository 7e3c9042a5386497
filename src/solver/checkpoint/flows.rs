//! The flows of a checkpoint. Each is saved with the shapes that it was solved on, which cut its grid again.

use base64::prelude::{BASE64_STANDARD, Engine};

use serde::{Deserialize, Serialize};

use std::sync::Arc;

use super::earlier;
use crate::base::input::{Form, SceneError};
use crate::geometry::{
    CutGrid, CutRules, Grid, Point, Solids, find_contact_among, is_simple, polygon, without_held_ends,
};
use crate::solver::fem::element::UNKNOWNS;
use crate::solver::fem::{Flow, Polynomials};
use crate::solver::state::{LastStep, OlderState, Snapshot};

#[derive(Serialize, Deserialize)]
pub struct SavedFlow {
    /// The polygons that the flow was solved on.
    flow_polygons: Vec<Vec<Point>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    flow_fibres: Vec<Vec<Point>>,
    /// And the obstacles, if they have moved since.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    flow_obstacles: Option<Vec<Vec<Point>>>,
    /// Whether each connected piece of a region was a part. The key is new in version 3, which also has one solid part
    /// in a cell where earlier versions had one for each obstacle.
    #[serde(default)]
    split_pieces: Option<bool>,
    /// Each part's coefficients, ordered by cell and then region, as little-endian doubles in base 64.
    flow: String,
    /// Files before version 4 lack it.
    #[serde(default)]
    pub driving_gradient: Option<f64>,
}

/// A [`LastStep`].
#[derive(Serialize, Deserialize)]
pub struct SavedStep {
    dt: f64,
    polygons: Vec<Vec<Point>>,
    #[serde(flatten)]
    flow: SavedFlow,
    work: f64,
    viscous_loss: f64,
    #[serde(default)]
    kinetic_energy: f64,
    #[serde(default)]
    older: Option<OlderState>,
}

/// Whether these membranes and fibres are simple, within the box, and clear of each other and the obstacles.
pub fn are_clear(grid: Grid, polygons: &[Vec<Point>], fibres: &[Vec<Point>], obstacles: &[Vec<Point>]) -> bool {
    let paths = fibres.iter().map(|path| without_held_ends(path, [true; 2]));
    polygons.iter().chain(fibres).all(|vertices| vertices.len() >= 3)
        && find_contact_among(
            grid.closed(),
            &polygons.iter().cloned().chain(paths).collect::<Vec<_>>(),
            polygons.len(),
            obstacles,
        )
        .is_none()
}

impl SavedFlow {
    pub fn of(flow: &Flow, state: &Snapshot) -> Self {
        let bytes: Vec<u8> = flow.parts.iter().flat_map(|part| part.0).flat_map(f64::to_le_bytes).collect();
        Self {
            flow_polygons: flow.cut.polygons.clone(),
            flow_fibres: flow.cut.fibres.clone(),
            flow_obstacles: if state.has_solids(&flow.cut.solids) {
                None
            } else {
                Some(flow.cut.solids.polygons.clone())
            },
            split_pieces: Some(flow.cut.is_split),
            flow: BASE64_STANDARD.encode(bytes),
            driving_gradient: Some(flow.driving_gradient),
        }
    }

    /// `present` are the obstacles as they now stand.
    pub fn restore(self, state: &Snapshot, present: &Arc<Solids>) -> Result<Arc<Flow>, SceneError> {
        let count = |form: Form| state.bodies.of(form).count();
        if self.flow_polygons.len() != count(Form::ClosedChain) || self.flow_fibres.len() != count(Form::OpenChain) {
            return Err(SceneError::new("its flow does not fit its bodies"));
        }
        let is_sound = |(moved, standing): (&Vec<Point>, &Vec<Point>)| {
            let is_near = |vertex: &Point| vertex.norm() < 1e6 * present.grid.size().max();
            moved.len() == standing.len()
                && moved.iter().all(is_near)
                && is_simple(moved)
                && polygon::signed_area(moved) > 0.0
        };
        let solids = match self.flow_obstacles {
            None => present.clone(),
            Some(moved)
                if moved.len() == present.polygons.len() && moved.iter().zip(&present.polygons).all(is_sound) =>
            {
                Arc::new(Solids::new(present.grid, moved))
            }
            Some(_) => return Err(SceneError::new("its obstacles are not valid")),
        };
        if !are_clear(solids.grid, &self.flow_polygons, &self.flow_fibres, &solids.polygons) {
            return Err(SceneError::new("its membranes are not valid"));
        }
        let rules = CutRules { splits_pieces: self.split_pieces == Some(true), ..state.parameters.solver.cut_rules() };
        let cut = CutGrid::with_fibres(solids, self.flow_polygons, self.flow_fibres, rules);
        let bytes = BASE64_STANDARD.decode(self.flow).map_err(|error| SceneError::new(error.to_string()))?;
        let values: Vec<f64> = bytes.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
        let mut parts: Vec<Polynomials> = values.as_chunks().0.iter().map(|&part| Polynomials(part)).collect();
        if self.split_pieces.is_none() {
            earlier::drop_extra_solid_parts(&cut, &mut parts);
        }
        if parts.len() != cut.parts.len()
            || !values.len().is_multiple_of(UNKNOWNS)
            || !values.iter().all(|value| value.is_finite())
        {
            return Err(SceneError::new("its flow does not fit its grid"));
        }
        Ok(Arc::new(Flow { cut: Arc::new(cut), parts, driving_gradient: self.driving_gradient.unwrap_or(0.0) }))
    }
}

impl SavedStep {
    pub fn of(step: LastStep, state: &Snapshot) -> Self {
        let LastStep { dt, polygons, flow, work, viscous_loss, kinetic_energy, older } = step;
        Self { dt, polygons, flow: SavedFlow::of(&flow, state), work, viscous_loss, kinetic_energy, older }
    }

    pub fn restore(self, state: &Snapshot, solids: &Arc<Solids>) -> Result<LastStep, SceneError> {
        let Self { dt, polygons, flow, work, viscous_loss, kinetic_energy, older } = self;
        let vertex_counts = state.bodies.elastic().map(|body| body.points().len());
        let fits =
            |dt: f64, polygons: &[Vec<Point>]| dt > 0.0 && polygons.iter().map(Vec::len).eq(vertex_counts.clone());
        let older_fits =
            |older: &OlderState| fits(older.dt, &older.polygons) && older.velocities.len() == solids.grid.cell_count();
        if !fits(dt, &polygons) || !older.iter().all(older_fits) {
            return Err(SceneError::new("its last step does not fit its membranes"));
        }
        Ok(LastStep { dt, polygons, flow: flow.restore(state, solids)?, work, viscous_loss, kinetic_energy, older })
    }
}
