//! Lessons: pages that each set a scene and a view, and say what to look for.

mod answer;
mod migration;
#[cfg(test)]
mod tests;

pub use answer::Answer;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Deserializer};

use super::plots::Gauge;
use super::view::{Camera, Card, MOST_ZOOM, SPEEDS, Tool, View};
use crate::base::disk;
use crate::base::input::{SceneError, limits, toml_text};
use crate::library::source;
use crate::output::picture::{ColourRange, Field, Layer, Plot};
use crate::scene::file::migration::note_on_dropping;
use crate::scene::overrides::Overrides;
use crate::scene::table::Parameter;
use crate::scene::{find_parameter, preset_names};
use crate::solver::state::Snapshot;

const VERSION: u32 = 4;

macro_rules! lessons {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../../assets/lessons/", $name, ".toml")))),*]
    };
}

const BUILT_IN: &[(&str, &str)] = lessons![
    "pressure-jump",
    "why-cut",
    "ringing",
    "blow-up",
    "accuracy",
    "cut-cells",
    "uneven-tension",
    "tank-treading",
    "vessel",
    "inertia",
    "driven",
    "weight",
    "flags",
    "swimming"
];

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Lesson {
    version: Option<u32>,
    /// The name or path that opens it again.
    #[serde(skip)]
    pub source: PathBuf,
    /// What the user should know about how it was read.
    #[serde(skip)]
    pub notes: Vec<String>,
    pub title: String,
    #[serde(rename = "page")]
    pub pages: Vec<Page>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Page {
    pub title: String,
    pub text: String,
    /// A prediction or an experiment for the viewer.
    #[serde(default)]
    pub ask: String,
    /// It is hidden until the viewer asks for it.
    pub answer: Option<Answer>,
    /// A preset's name, or a file relative to the lesson.
    pub scene: PathBuf,
    #[serde(default)]
    pub settings: Overrides,
    /// A second run beside the first, with these settings changed.
    pub compare: Option<Overrides>,
    /// Wait for the viewer to press play.
    #[serde(default)]
    pub paused: bool,
    /// Pause at this time.
    pub until: Option<f64>,
    pub speed: Option<f64>,
    pub field: Option<Field>,
    pub layers: Option<Vec<Layer>>,
    pub plots: Option<Vec<Plot>>,
    #[serde(default)]
    pub cards: Vec<Card>,
    #[serde(default)]
    pub tool: Tool,
    pub center: Option<[f64; 2]>,
    pub zoom: Option<f64>,
    /// The ends of a line to plot values along.
    pub profile: Option<[[f64; 2]; 2]>,
    /// A point in the cell to inspect.
    pub cell: Option<[f64; 2]>,
    /// The values at the two ends of the colour bar.
    pub range: Option<[f64; 2]>,
    /// The numbers to show on the page, for each run.
    #[serde(default)]
    pub readings: Vec<Gauge>,
    /// The parameters whose controls stand on the page. If this is given, the panel of controls is folded away.
    #[serde(default, deserialize_with = "parameters")]
    pub controls: Option<Vec<Parameter>>,
}

fn parameters<'de, D: Deserializer<'de>>(keys: D) -> Result<Option<Vec<Parameter>>, D::Error> {
    let row = |key: &String| find_parameter(key).map(|(row, _)| row).map_err(serde::de::Error::custom);
    Vec::<String>::deserialize(keys)?.iter().map(row).collect::<Result<_, _>>().map(Some)
}

impl Page {
    /// The state that each run starts from.
    pub fn states(&self) -> Result<Vec<Snapshot>, SceneError> {
        let both =
            std::iter::once(self.settings.clone()).chain(self.compare.iter().map(|changes| changes.or(&self.settings)));
        both.map(|overrides| Ok(source::open(&self.scene, &overrides)?.state)).collect()
    }

    pub fn view(&self) -> View {
        let usual = View::default();
        View {
            field: self.field.unwrap_or(usual.field),
            layers: self.layers.clone().map_or(usual.layers, FromIterator::from_iter),
            plots: self.plots.clone().map_or(usual.plots, FromIterator::from_iter),
            cards: self.cards.iter().copied().collect(),
            camera: Camera {
                centre: self.center.map_or(usual.camera.centre, Into::into),
                zoom: self.zoom.unwrap_or(usual.camera.zoom),
            },
            speed: self.speed.unwrap_or(usual.speed),
            tool: self.tool,
            profile: self.profile.map(|ends| ends.map(Into::into)),
            cell: self.cell.map(Into::into),
            locked_range: self.range.map(|[low, high]| (self.field.unwrap_or(usual.field), ColourRange { low, high })),
            shows_answer: false,
            folds_controls: self.controls.is_some(),
        }
    }

    fn check(&self) -> Result<(), SceneError> {
        let size = self.states()?[0].parameters.grid().size();
        let points = [("center", self.center), ("cell", self.cell)]
            .into_iter()
            .chain([0, 1].map(|k| ("profile", self.profile.map(|ends| ends[k]))));
        for (key, point) in points {
            for (value, &side) in point.into_iter().flatten().zip(&size) {
                limits::check(key, value, 0.0..=side)?;
            }
        }
        if self.view().locked_range.is_some_and(|(_, range)| !range.is_valid()) {
            return Err(SceneError::of_key("range", "must be a lower number and then a higher one"));
        }
        if self.answer.as_ref().is_some_and(Answer::reads_the_second_run) && self.compare.is_none() {
            return Err(SceneError::of_key("answer", "reads run B, but the page has no `compare`"));
        }
        limits::check("zoom", self.zoom.unwrap_or(1.0), 1.0..=MOST_ZOOM)?;
        limits::check("until", self.until.unwrap_or(0.0), 0.0..=1e9)?;
        limits::check("speed", self.speed.unwrap_or(1.0), SPEEDS)
    }
}

impl Lesson {
    fn parse(text: &str) -> Result<Self, SceneError> {
        let (mut lesson, dropped): (Self, _) = toml_text::parse(text, VERSION, migration::drop_retired_keys)?;
        lesson.notes.extend(note_on_dropping(&dropped));
        for Page { scene, settings, compare, .. } in &mut lesson.pages {
            migration::state_what_was_assumed(lesson.version.unwrap_or(VERSION), scene, settings, compare.as_mut());
        }
        if lesson.pages.is_empty() { Err(SceneError::new("a lesson needs at least one [[page]]")) } else { Ok(lesson) }
    }

    pub fn built_in() -> impl Iterator<Item = Self> {
        BUILT_IN.iter().filter_map(|(name, _)| Self::open(name.as_ref()).ok())
    }

    /// A built-in lesson by name, or a file. Every page is checked now, so that none fails in front of a class.
    pub fn open(name: &Path) -> Result<Self, SceneError> {
        if let Some((_, text)) = BUILT_IN.iter().find(|(known, _)| name.as_os_str() == *known) {
            return Ok(Self { source: name.to_owned(), ..Self::parse(text)? });
        }
        if !disk::exists(name) {
            let known: Vec<&str> = BUILT_IN.iter().map(|(known, _)| *known).collect();
            return Err(SceneError::new(format!(
                "there is no such lesson or file; the lessons are {}",
                known.join(", ")
            ))
            .in_file(name));
        }
        let mut lesson = Self::parse(&toml_text::read(name)?).map_err(|error| error.in_file(name))?;
        for (number, page) in (1..).zip(&mut lesson.pages) {
            if !preset_names().any(|preset| page.scene.as_os_str() == preset) {
                page.scene = name.with_file_name("").join(&page.scene);
            }
            page.check().map_err(|error| SceneError::new(format!("page {number}: {error}")).in_file(name))?;
        }
        lesson.source = std::path::absolute(name).unwrap_or_else(|_| name.to_owned());
        Ok(lesson)
    }
}
