//! A whole state in one file: the line `membrane-lab checkpoint VERSION CRC32`, then one JSON object.

mod earlier;
mod flows;

#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use earlier::adopt_start;

use std::io;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use self::flows::{SavedFlow, SavedStep, are_clear};
use super::state::Snapshot;
use crate::base::disk;
use crate::base::input::{SceneError, limits, text};
use crate::geometry::Solids;

const SIGNATURE: &str = "membrane-lab checkpoint ";
const VERSION: u32 = 4;
const MOST_MEGABYTES: u64 = 256;

#[derive(Serialize, Deserialize)]
struct Contents {
    #[serde(flatten)]
    state: Snapshot,
    #[serde(flatten)]
    flow: SavedFlow,
    #[serde(default)]
    last_step: Option<SavedStep>,
}

pub fn encode(state: &Snapshot) -> io::Result<String> {
    let flow = SavedFlow::of(&state.flow, state);
    let last_step = state.earlier.last_step.clone().map(|step| SavedStep::of(step, state));
    let body = serde_json::to_string(&Contents { state: state.clone(), flow, last_step })?;
    Ok(format!("{SIGNATURE}{VERSION} {:08x}\n{body}\n", crc32fast::hash(body.as_bytes())))
}

fn damaged(cause: impl std::fmt::Display) -> SceneError {
    SceneError::new(format!("the checkpoint is damaged: {cause}"))
}

/// Only what the solver needs is checked. A run may reach states that a scene could not start from.
fn check(state: &Snapshot) -> Result<(), SceneError> {
    let Snapshot { parameters, bodies, diagnostics, .. } = state;
    parameters.check()?;
    state.check_method()?;
    let [closed, open, solids] = bodies.sorted_for_cutting(bodies.shapes());
    limits::check_vertex_count(state.vertex_count())?;
    limits::check_vertex_count(solids.iter().map(Vec::len).sum())?;
    limits::check_speck_count(state.speck_count())?;
    for body in bodies.iter() {
        let id = body.id();
        limits::check_table_count(id.kind(), bodies.count(id.kind()))?;
        body.check_saved(parameters.grid(), &solids).map_err(|error| id.blame(error))?;
        body.check_settings(parameters).map_err(|error| id.blame(error))?;
    }
    if diagnostics.wrenches.len() != solids.len() || diagnostics.pressure_jumps.len() != closed.len() {
        return Err(SceneError::new("its forces do not fit its bodies"));
    }
    let has_a_next_dt = state.earlier.next_dt.is_none_or(|dt| dt > 0.0 && dt <= parameters.step_bounds().1);
    if !has_a_next_dt || state.step >= 1 << 60 {
        return Err(SceneError::new("its steps are not valid"));
    }
    if !are_clear(parameters.grid(), &closed, &open, &solids) {
        return Err(SceneError::new("its membranes are not valid"));
    }
    Ok(())
}

impl Contents {
    fn restore(self) -> Result<Snapshot, SceneError> {
        let Self { mut state, flow, last_step } = self;
        check(&state)?;
        let solids = Arc::new(Solids::new(state.parameters.grid(), state.bodies.solid_shapes()));
        let lacks_the_drive = flow.driving_gradient.is_none();
        state.flow = flow.restore(&state, &solids)?;
        if state.flow.cut.polygons.iter().zip(state.bodies.iter()).any(|(old, body)| old.len() != body.points().len()) {
            return Err(SceneError::new("its flow does not fit its bodies"));
        }
        if let Some(saved) = last_step {
            state.earlier.last_step = Some(saved.restore(&state, &solids)?);
        }
        state.next_ids.resize(state.start.unused_ids().len(), 0);
        if lacks_the_drive && state.step > 0 {
            earlier::include_the_drive(&mut state);
        }
        Ok(state)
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
    if version < 3 {
        earlier::number_membranes(&mut body);
    }
    let contents: Contents = serde_json::from_value(body).map_err(damaged)?;
    let mut state = contents.restore().map_err(damaged)?;
    if version < 4 {
        earlier::count_given_vertices(&mut state);
    }
    if version < 3 {
        earlier::upgrade(&mut state);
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
