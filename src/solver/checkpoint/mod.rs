//! A whole state in one file: the line `membrane-lab checkpoint VERSION CRC32`, then one JSON object.

mod earlier;

pub use earlier::adopt_start;

use std::collections::BTreeSet;
use std::io;
use std::path::Path;
use std::sync::Arc;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::{Deserialize, Serialize};

use super::body::fibre::Fibre;
use super::body::membrane::Membrane;
use super::body::obstacle::Obstacle;
use super::body::{Blob, Probe};
use super::fem::element::UNKNOWNS;
use super::fem::{Flow, Polynomials};
use super::state::{
    Backoff, Departure, Diagnostics, LastStep, Note, OlderState, SettingsChange, Snapshot, StepHistory, Totals,
};
use super::warning::Warning;
use crate::base::disk;
use crate::base::input::{SceneError, Table, limits, text};
use crate::geometry::{
    CutGrid, CutRules, Grid, Point, Solids, find_contact_among, is_simple, polygon, without_held_ends,
};
use crate::scene::{Parameters, Scene, check_obstacle_shape, check_probe};

const SIGNATURE: &str = "membrane-lab checkpoint ";
const VERSION: u32 = 4;
const MOST_MEGABYTES: u64 = 256;

#[derive(Serialize, Deserialize)]
struct Contents {
    #[serde(alias = "origin")]
    start: Arc<Scene>,
    #[serde(default)]
    next_ids: Vec<u32>,
    step: u64,
    time: f64,
    parameters: Parameters,
    membranes: Vec<Membrane>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    fibres: Vec<Fibre>,
    #[serde(default)]
    obstacles: Vec<Obstacle>,
    #[serde(default)]
    probes: Vec<Probe>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    ink: Vec<Blob>,
    #[serde(default)]
    departures: Vec<Departure>,
    diagnostics: Diagnostics,
    totals: Totals,
    #[serde(default)]
    warnings: Vec<Warning>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    notes: Vec<Note>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    last_change: Option<Arc<SettingsChange>>,
    #[serde(flatten)]
    flow: SavedFlow,
    #[serde(default)]
    last_step: Option<SavedStep>,
    #[serde(default, rename = "caution")]
    backoff: Backoff,
    #[serde(default)]
    next_dt: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct SavedFlow {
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
    driving_gradient: Option<f64>,
}

/// A [`LastStep`].
#[derive(Serialize, Deserialize)]
struct SavedStep {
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
fn are_clear(grid: Grid, polygons: &[Vec<Point>], fibres: &[Vec<Point>], obstacles: &[Vec<Point>]) -> bool {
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
    fn of(flow: &Flow, state: &Snapshot) -> Self {
        let bytes: Vec<u8> = flow.parts.iter().flat_map(|part| part.0).flat_map(f64::to_le_bytes).collect();
        Self {
            flow_polygons: flow.cut.polygons.clone(),
            flow_fibres: flow.cut.fibres.clone(),
            flow_obstacles: Some(flow.cut.solids.polygons.clone())
                .filter(|solved| *solved != state.obstacle_polygons()),
            split_pieces: Some(flow.cut.is_split),
            flow: BASE64_STANDARD.encode(bytes),
            driving_gradient: Some(flow.driving_gradient),
        }
    }

    /// `present` are the obstacles as they now stand.
    fn restore(self, present: &Arc<Solids>, rules: CutRules) -> Result<Arc<Flow>, SceneError> {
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
            Some(_) => return Err(damaged("its obstacles are not valid")),
        };
        if !are_clear(solids.grid, &self.flow_polygons, &self.flow_fibres, &solids.polygons) {
            return Err(damaged("its membranes are not valid"));
        }
        let rules = CutRules { splits_pieces: self.split_pieces == Some(true), ..rules };
        let cut = CutGrid::with_fibres(solids, self.flow_polygons, self.flow_fibres, rules);
        let bytes = BASE64_STANDARD.decode(self.flow).map_err(damaged)?;
        let values: Vec<f64> = bytes.as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes)).collect();
        let mut parts: Vec<Polynomials> = values.as_chunks().0.iter().map(|&part| Polynomials(part)).collect();
        if self.split_pieces.is_none() {
            earlier::drop_extra_solid_parts(&cut, &mut parts);
        }
        if parts.len() != cut.parts.len()
            || !values.len().is_multiple_of(UNKNOWNS)
            || !values.iter().all(|value| value.is_finite())
        {
            return Err(damaged("its flow does not fit its grid"));
        }
        Ok(Arc::new(Flow { cut: Arc::new(cut), parts, driving_gradient: self.driving_gradient.unwrap_or(0.0) }))
    }
}

impl SavedStep {
    fn of(step: LastStep, state: &Snapshot) -> Self {
        let LastStep { dt, polygons, flow, work, viscous_loss, kinetic_energy, older } = step;
        Self { dt, polygons, flow: SavedFlow::of(&flow, state), work, viscous_loss, kinetic_energy, older }
    }

    fn restore(self, solids: &Arc<Solids>, cut: &CutGrid, vertex_counts: &[usize]) -> Result<LastStep, SceneError> {
        let Self { dt, polygons, flow, work, viscous_loss, kinetic_energy, older } = self;
        let fits = |dt: f64, polygons: &[Vec<Point>]| {
            dt > 0.0 && polygons.iter().map(Vec::len).eq(vertex_counts.iter().copied())
        };
        let older_fits = older
            .iter()
            .all(|older| fits(older.dt, &older.polygons) && older.velocities.len() == cut.grid.cell_count());
        if !(fits(dt, &polygons)
            && older_fits
            && [flow.flow_polygons.len(), flow.flow_fibres.len()] == [cut.polygons.len(), cut.fibres.len()])
        {
            return Err(damaged("its last step does not fit its membranes"));
        }
        Ok(LastStep { dt, polygons, flow: flow.restore(solids, cut.rules)?, work, viscous_loss, kinetic_energy, older })
    }
}

pub fn encode(state: &Snapshot) -> io::Result<String> {
    let Snapshot {
        start,
        next_ids,
        step,
        time,
        parameters,
        membranes,
        fibres,
        obstacles,
        probes,
        ink,
        departures,
        flow,
        history,
        diagnostics,
        totals,
        warnings,
        notes,
        last_change,
    } = state.clone();
    let body = serde_json::to_string(&Contents {
        start,
        next_ids: next_ids.into(),
        step,
        time,
        parameters,
        membranes,
        fibres,
        obstacles,
        probes,
        ink,
        departures,
        diagnostics,
        totals,
        warnings,
        notes,
        last_change,
        flow: SavedFlow::of(&flow, state),
        last_step: history.last_step.map(|step| SavedStep::of(step, state)),
        backoff: history.backoff,
        next_dt: history.next_dt,
    })?;
    Ok(format!("{SIGNATURE}{VERSION} {:08x}\n{body}\n", crc32fast::hash(body.as_bytes())))
}

fn damaged(cause: impl std::fmt::Display) -> SceneError {
    SceneError::new(format!("the checkpoint is damaged: {cause}"))
}

impl Contents {
    fn obstacle_polygons(&self) -> Vec<Vec<Point>> {
        self.obstacles.iter().map(|obstacle| obstacle.vertices.to_vec()).collect()
    }

    fn vertex_counts(&self) -> Vec<usize> {
        let of_fibres = self.fibres.iter().map(|fibre| fibre.vertices.len());
        self.membranes.iter().map(|membrane| membrane.vertices.len()).chain(of_fibres).collect()
    }

    /// Only what the solver needs is checked. A run may reach states that a scene could not start from.
    fn check(&self) -> Result<(), SceneError> {
        self.parameters.check()?;
        limits::check_table_count(Table::Membrane, self.membranes.len())?;
        limits::check_table_count(Table::Obstacle, self.obstacles.len())?;
        limits::check_table_count(Table::Probe, self.probes.len())?;
        limits::check_vertex_count(self.obstacles.iter().map(|obstacle| obstacle.vertices.len()).sum())?;
        let grid = self.parameters.grid();
        for (index, obstacle) in self.obstacles.iter().enumerate() {
            check_obstacle_shape(grid, &obstacle.vertices).map_err(|error| error.in_table(Table::Obstacle, index))?;
        }
        for (index, probe) in self.probes.iter().enumerate() {
            check_probe(grid, probe.at, &[], &[]).map_err(|error| error.in_table(Table::Probe, index))?;
        }
        if self.diagnostics.wrenches.len() != self.obstacles.len() {
            return Err(SceneError::new("its forces do not fit its obstacles"));
        }
        limits::check_table_count(Table::Fibre, self.fibres.len())?;
        limits::check_vertex_count(self.vertex_counts().iter().sum())?;
        let obstacles = self.obstacle_polygons();
        if self.flow.flow_fibres.len() != self.fibres.len()
            || !self.fibres.iter().all(|fibre| fibre.is_whole(&obstacles))
        {
            return Err(SceneError::new("its fibres are not valid"));
        }
        self.fibres.iter().try_for_each(|fibre| fibre.check_material(&self.parameters))?;
        self.membranes.iter().try_for_each(|membrane| membrane.material.check(&self.parameters))?;
        self.obstacles.iter().try_for_each(|obstacle| obstacle.mounting.check(&self.parameters))?;
        limits::check_speck_count(self.ink.iter().map(|blob| blob.specks.len()).sum())?;
        let materials: Vec<_> = self.membranes.iter().map(|membrane| membrane.material).collect();
        self.parameters.solver.check_method(&materials, !self.obstacles.is_empty())?;
        let is_sound = |(membrane, old): (&Membrane, &Vec<Point>)| {
            let m = membrane.vertices.len();
            let has_its_anchors = membrane.anchors.len() == if membrane.material.tether > 0.0 { m } else { 0 };
            has_its_anchors
                && membrane.spans.len() == m
                && old.len() == m
                && membrane.spans.iter().all(|&span| span > 0.0)
        };
        let counts_agree =
            [self.flow.flow_polygons.len(), self.diagnostics.pressure_jumps.len()] == [self.membranes.len(); 2];
        let polygons: Vec<Vec<Point>> = self.membranes.iter().map(|membrane| membrane.vertices.clone()).collect();
        let is_whole = counts_agree
            && self.next_dt.is_none_or(|dt| dt > 0.0 && dt <= self.parameters.step_bounds().1)
            && self.step < 1 << 60
            && self.membranes.iter().zip(&self.flow.flow_polygons).all(is_sound);
        let paths: Vec<Vec<Point>> = self.fibres.iter().map(|fibre| fibre.vertices.clone()).collect();
        match is_whole && are_clear(grid, &polygons, &paths, &obstacles) {
            true => Ok(()),
            false => Err(SceneError::new("its membranes are not valid")),
        }
    }
}

pub fn decode(bytes: &[u8]) -> Result<Snapshot, SceneError> {
    let text = String::from_utf8_lossy(bytes);
    let (header, body) = text
        .strip_prefix(SIGNATURE)
        .and_then(|rest| rest.split_once('\n'))
        .ok_or_else(|| damaged("its first line is wrong"))?;
    let mut header = header.split_whitespace();
    let version = match header.next().and_then(|version| version.parse::<u32>().ok()) {
        Some(known @ 1..=VERSION) => known,
        Some(newer) if newer > VERSION => {
            return Err(SceneError::new(format!(
                "this checkpoint has version {newer}, from a newer membrane-lab; this one reads up to {VERSION}"
            )));
        }
        _ => return Err(damaged("it has no version")),
    };
    let body = body.trim_end();
    if header.next() != Some(&format!("{:08x}", crc32fast::hash(body.as_bytes()))) {
        return Err(damaged("its checksum does not match, so it was cut short or changed"));
    }
    let mut body: serde_json::Value = serde_json::from_str(body).map_err(damaged)?;
    earlier::drop_retired_keys(&mut body);
    if version < 4 {
        earlier::name_departed_bodies(&mut body);
    }
    let mut body: Contents = serde_json::from_value(body).map_err(damaged)?;
    // Version 1 has no ids, so all read as 0.
    if body.membranes.iter().map(|membrane| membrane.id).collect::<BTreeSet<_>>().len() < body.membranes.len() {
        (0..).zip(&mut body.membranes).for_each(|(id, membrane)| membrane.id = id);
    }
    body.check().map_err(damaged)?;

    let solids = Arc::new(Solids::new(body.parameters.grid(), body.obstacle_polygons()));
    let vertex_counts = body.vertex_counts();
    let Contents {
        start,
        next_ids,
        step,
        time,
        parameters,
        membranes,
        fibres,
        obstacles,
        probes,
        ink,
        departures,
        diagnostics,
        totals,
        warnings,
        notes,
        last_change,
        flow,
        last_step,
        backoff,
        next_dt,
    } = body;
    let lacks_the_drive = flow.driving_gradient.is_none();
    let flow = flow.restore(&solids, parameters.solver.cut_rules())?;
    let last_step = last_step.map(|saved| saved.restore(&solids, &flow.cut, &vertex_counts)).transpose()?;
    let history = StepHistory { last_step, backoff, next_dt };
    let mut state = Snapshot {
        start,
        next_ids: std::array::from_fn(|table| next_ids.get(table).copied().unwrap_or(0)),
        step,
        time,
        parameters,
        membranes,
        fibres,
        obstacles,
        probes,
        ink,
        departures,
        flow,
        history,
        diagnostics,
        totals,
        warnings,
        notes,
        last_change,
    };
    if version < 3 {
        earlier::upgrade(&mut state);
    }
    if lacks_the_drive && state.step > 0 {
        earlier::include_the_drive(&mut state);
    }
    if state.has_its_start() { Ok(state) } else { Err(damaged("its start does not fit its bodies")) }
}

/// What to tell a user who goes on from a checkpoint of an earlier version.
pub fn note_on_version(path: &Path) -> Option<String> {
    let start = disk::read(path, SIGNATURE.len() as u64 + 2).ok()?;
    let version = (1..=3).find(|version| start == format!("{SIGNATURE}{version} ").as_bytes())?;
    Some(format!(
        "Dropped the retired settings of a checkpoint of version {version}. The solver now chooses for itself, so \
        results may differ."
    ))
}

/// By its name or its first words.
pub fn is_checkpoint(path: &Path) -> bool {
    let start = disk::is_file(path).then(|| disk::read(path, SIGNATURE.len() as u64).unwrap_or_default());
    start.is_some_and(|start| start == SIGNATURE.as_bytes())
        || path.extension().is_some_and(|extension| extension == "checkpoint")
}

pub fn open(path: &Path) -> Result<Snapshot, SceneError> {
    decode(&text::read_bytes(path, MOST_MEGABYTES)?).map_err(|error| error.in_file(path))
}
