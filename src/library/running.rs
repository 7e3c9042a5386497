//! Opening a run as the command line does, and watching it go.

use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;

use super::source::{self, Opened};
use crate::base::input::SceneError;
use crate::scene::Scene;
use crate::scene::overrides::Overrides;
use crate::solver::course::{Course, Length};
use crate::solver::simulation::Simulation;
use crate::solver::step::Stop;

fn started(opened: Opened) -> (Simulation, Vec<String>) {
    (Simulation::resume(Arc::new(opened.state)), opened.notes)
}

impl Simulation {
    /// Opens whatever `membrane-lab run` does: a preset, or a scene, outline or checkpoint file. Each override is a key that
    /// `--set` takes, or a flag without its dashes, with its value. Also returns the notes on how it was read.
    ///
    /// ```
    /// # use membrane_lab::Simulation;
    /// let (simulation, notes) = Simulation::open("ringing", &[("kappa", "20"), ("solver.grid", "16")])?;
    /// assert!(notes.is_empty() && simulation.parameter("kappa")?.number() == Some(20.0));
    /// # Ok::<(), membrane_lab::SceneError>(())
    /// ```
    pub fn open(name: impl AsRef<Path>, overrides: &[(&str, &str)]) -> Result<(Self, Vec<String>), SceneError> {
        source::open(name.as_ref(), &Overrides::of(overrides)?).map(started)
    }

    /// The same for a scene that you have.
    pub fn with_overrides(scene: &Scene, overrides: &[(&str, &str)]) -> Result<(Self, Vec<String>), SceneError> {
        source::open_scene(scene.clone(), &Overrides::of(overrides)?).map(started)
    }

    /// The shapes that the run started from, with the present settings. The window's Reset gives this. A body
    /// whose place has been taken starts in the nearest free place, and is left out if there is none.
    pub fn start_scene(&self) -> Scene {
        self.state().start_scene()
    }

    /// A scene that starts, from rest, with the present shapes and settings.
    pub fn present_scene(&self) -> Scene {
        self.state().present_scene()
    }

    /// Goes on for this `length`. After each step, `watch` is given the simulation and the share of the length that is done,
    /// and may cancel the run by breaking. Returns whether the whole length is done. A cancelled run can be continued.
    ///
    /// ```
    /// # use std::ops::ControlFlow;
    /// # use membrane_lab::{Length, Scene, Simulation};
    /// let mut simulation = Simulation::new(&Scene::preset("ellipse")?)?;
    /// let is_done = simulation.run(Length::Steps(10), |simulation, share| {
    ///     println!("t = {}", simulation.time());
    ///     if share < 0.3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    /// })?;
    /// assert!(!is_done && simulation.steps() == 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn run(&mut self, length: Length, mut watch: impl FnMut(&Self, f64) -> ControlFlow<()>) -> Result<bool, Stop> {
        length.check()?;
        let course = Course::new(self.state(), length);
        while !course.is_done(self.state()) {
            course.step(self)?;
            if watch(self, course.share_done(self.state())).is_break() {
                break;
            }
        }
        Ok(course.is_done(self.state()))
    }
}
