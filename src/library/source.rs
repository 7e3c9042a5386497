//! Opening whatever a SCENE argument or a dropped file names.

use std::path::{Path, PathBuf};

use crate::base::disk;
use crate::base::input::spelling::did_you_mean;
use crate::base::input::{SceneError, Table, text, toml_text};
use crate::geometry::Point;
use crate::scene::outline::{Choices, Outline, Shapes};
use crate::scene::overrides::Overrides;
use crate::scene::table::{self, MU_INSIDE};
use crate::scene::{Assignment, BodyId, Draft, Parameters, Reading, Scene, preset_names};
use crate::solver::checkpoint;
use crate::solver::state::{Edit, Snapshot};

/// A state to start or resume from.
pub struct Opened {
    pub state: Snapshot,
    /// What the user should know about how it was read.
    pub notes: Vec<String>,
    /// The scene and outline files that it was read from. A checkpoint is not among them, since a run may extend it.
    pub inputs: Vec<PathBuf>,
}

/// A membrane that states `mu_inside` keeps it when μ is overridden, which changes its ratio. This says so.
fn contrast_note(before: &Scene, after: &Snapshot, overrides: &Overrides) -> Option<String> {
    let is_set = |row| overrides.assignments.iter().any(|assignment| assignment.parameter == row);
    let mu_inside = before.membranes.iter().find_map(|spec| spec.material.number(MU_INSIDE))?;
    let mu = after.parameters.fluid.mu;
    (mu != before.fluid.mu && !is_set(MU_INSIDE) && !is_set(table::VISCOSITY_RATIO)).then(|| {
        let [new, old] = [mu, before.fluid.mu].map(|mu| table::Value::Number((1e6 * mu_inside / mu).round() / 1e6));
        format!(
            "The scene states mu_inside = {mu_inside}, so with μ = {mu} the viscosity ratio is {new}, and not {old}. \
            State viscosity_ratio in its place to keep the ratio."
        )
    })
}

fn start(mut draft: Draft, overrides: &Overrides) -> Result<Opened, SceneError> {
    let before = draft.scene.clone();
    draft.scene.assign(&overrides.assignments)?;
    if overrides.fit {
        draft.fit()?;
    }
    let mut state = Snapshot::new(&draft.checked()?)?;
    state.note_idle_settings(&overrides.assignments);
    draft.notes.extend(contrast_note(&before, &state, overrides));
    Ok(Opened { state, notes: draft.notes, inputs: draft.linked_files })
}

fn resume(state: &Snapshot, overrides: &Overrides) -> Result<Opened, SceneError> {
    if overrides.fit {
        return Err(SceneError::new("--fit does not apply to a checkpoint, which holds its own vertices"));
    }
    // A run keeps each viscosity ratio when μ changes, so whatever its scene stated as `mu_inside` is given again.
    let before = state.start_as_given();
    let mut stated = Overrides::default();
    for (spec, id) in before.membranes.iter().zip(before.ids(Table::Membrane)) {
        if let Some(mu_inside) = spec.material.number(MU_INSIDE)
            && state.bodies.find(BodyId::Membrane(id)).is_some()
        {
            stated.assignments.push(Assignment { body: Some(id), ..Assignment::new(MU_INSIDE, mu_inside) });
        }
    }
    let state = state.edited(&Edit::Settings(overrides.or(&stated).assignments))?;
    Ok(Opened { notes: contrast_note(&before, &state, overrides).into_iter().collect(), state, inputs: Vec::new() })
}

pub fn is_lesson_file(path: &Path) -> bool {
    text::read_text(path).is_ok_and(|text| toml_text::has_table(&text, &["[[page]]"]))
}

/// Whether a file is to be read as an outline: it is no scene, lesson or checkpoint.
pub fn is_outline(path: &Path) -> bool {
    disk::is_file(path) && !checkpoint::is_checkpoint(path) && !Draft::is_scene_file(path) && !is_lesson_file(path)
}

/// The loops of an outline file, in its own coordinates or fitted to the unit box.
pub fn open_outline(file: &Path, reading: Reading, fit: bool) -> Result<Shapes, SceneError> {
    if disk::is_file(file) && !is_outline(file) {
        return Err(SceneError::new("is a scene, lesson or checkpoint, not an outline").in_file(file));
    }
    let choices = Choices { fit: fit.then_some(Point::repeat(1.0)), ..reading.choices()? };
    let mut shapes = Outline::open(file, reading.background)?.shapes(&choices)?;
    let conflict = shapes.conflict.take().map(|conflict| SceneError { file: None, ..conflict });
    shapes.notes.extend(conflict.map(|conflict| format!("These cannot run together: {conflict}.")));
    Ok(shapes)
}

/// `name` is a preset, a scene file, an outline file or a checkpoint.
pub fn open(name: &Path, overrides: &Overrides) -> Result<Opened, SceneError> {
    Ok(with_notes_on_settings(open_by_kind(name, overrides)?))
}

/// The same for a scene that has been read already.
pub fn open_scene(scene: Scene, overrides: &Overrides) -> Result<Opened, SceneError> {
    overrides.reading.check_applies(&[])?;
    Ok(with_notes_on_settings(start(scene.into(), overrides)?))
}

fn with_notes_on_settings(mut opened: Opened) -> Opened {
    let Parameters { domain, solver, .. } = opened.state.parameters;
    opened.notes.extend(domain.rounding_note(solver.grid));
    opened.notes.extend(opened.state.notes.iter().map(|note| note.text.clone()));
    opened
}

fn open_by_kind(name: &Path, overrides: &Overrides) -> Result<Opened, SceneError> {
    let reading = overrides.reading;
    if let Some(preset) = preset_names().find(|preset| name.as_os_str() == *preset) {
        reading.check_applies(&[])?;
        start(Scene::preset(preset)?.into(), overrides)
    } else if !disk::exists(name) && name.extension().is_none() {
        let guess = did_you_mean(&name.to_string_lossy(), preset_names());
        let problem = format!("there is no such preset or file{guess} (`membrane-lab presets` lists them all)");
        Err(SceneError::new(problem).in_file(name))
    } else if checkpoint::is_checkpoint(name) {
        reading.check_applies(&[])?;
        let mut opened = resume(&checkpoint::open(name)?, overrides)?;
        opened.notes.extend(checkpoint::note_on_version(name));
        Ok(opened)
    } else {
        let mut opened = start(Draft::open(name, reading)?, overrides)?;
        opened.inputs.push(name.to_owned());
        Ok(opened)
    }
}
