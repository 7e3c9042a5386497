//! One run as the window knows it: its settings, its past, and how it ended.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crossbeam_channel::TryRecvError;

use super::Waker;
use super::history::History;
use super::thread::{Command, Message, Worker};
use crate::picture::{Frame, figure};
use crate::scene::{Material, Parameters, Scene, SceneError, Scheme};
use crate::simulation::{Edit, Snapshot, Stop, Touch};

/// Changes of one setting this close together are one gesture.
const GESTURE_GAP: Duration = Duration::from_millis(700);
/// Made energy counts from this share of the total. A zigzag can be seen at about a hundred times as much.
const NOTICEABLE_SURPLUS: f64 = 1e-5;

/// What the controls show. It runs ahead of the snapshots until the solver has caught up.
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub parameters: Parameters,
    pub materials: Vec<Material>,
}

impl Settings {
    pub fn of(state: &Snapshot) -> Self {
        Self { parameters: state.parameters, materials: state.materials() }
    }

    /// For each setting that differs from `other`, its name and its value here.
    pub fn differences(&self, other: &Self) -> Vec<(&'static str, String)> {
        let list = |settings: &Self, membrane: usize| {
            let (Parameters { fluid, walls, solver }, material) =
                (settings.parameters, settings.materials.get(membrane).copied().unwrap_or_default());
            let number = |name: &'static str, value: f64| (name, format!("{name} = {}", figure(value, 4)));
            [
                (solver.scheme.name(), solver.scheme.name().to_owned()),
                (solver.method.name(), solver.method.name().to_owned()),
                number("κ", material.kappa),
                number("μ", fluid.mu),
                number("Δt", solver.dt),
                number("N", solver.grid as f64),
                number("L₀", material.rest_length),
                number("β", material.bending),
                number("μ ratio", material.viscosity_ratio),
                ("walls", format!("{:?} at {}", walls.flow, walls.rate).to_lowercase()),
                number("γ₁", solver.gamma1),
                number("γ₂", solver.gamma2),
                number("ghost u", solver.ghost_velocity),
                number("ghost p", solver.ghost_pressure),
            ]
        };
        let differing = self.materials.iter().zip(&other.materials).position(|(a, b)| a != b).unwrap_or(0);
        list(self, differing)
            .into_iter()
            .zip(list(other, differing))
            .filter(|(own, other)| own != other)
            .map(|(own, _)| own)
            .collect()
    }
}

pub enum Ending {
    Stopped(Stop),
    /// The solver thread itself failed.
    Crashed,
}

pub struct Run {
    pub history: History,
    pub ending: Option<Ending>,
    /// The last state before the scheme began to make energy.
    pub last_calm: Arc<Snapshot>,
    settings: Settings,
    /// What Reset goes back to: the scene, or the last arrangement of membranes made by hand.
    pub(super) start: Arc<Scene>,
    /// The energy made since the last calm state, and the factor by which it grew in the last step.
    surplus: (f64, f64),
    last_change: Instant,
    /// Of the last step that arrived.
    frame: Option<Arc<Frame>>,
    worker: Worker,
    waker: Waker,
}

impl Run {
    pub fn new(state: Arc<Snapshot>, waker: Waker, earlier: Option<&mut Self>) -> Self {
        Self {
            history: History::new(state.clone()),
            ending: None,
            last_calm: state.clone(),
            settings: Settings::of(&state),
            start: state.origin.clone(),
            surplus: (0.0, 1.0),
            last_change: Instant::now(),
            frame: None,
            worker: Worker::spawn(state, waker.clone(), earlier.map(|earlier| &mut earlier.worker)),
            waker,
        }
    }

    pub fn latest(&self) -> &Arc<Snapshot> {
        self.history.latest()
    }

    /// One of this run's states, ready to draw.
    pub fn frame_of(&self, state: &Arc<Snapshot>) -> Arc<Frame> {
        let ready = self.frame.clone().filter(|frame| Arc::ptr_eq(&frame.state, state));
        ready.unwrap_or_else(|| Arc::new(Frame::new(state.clone(), self.frame.as_deref())))
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// While an explicit run is making energy, the factor by which that grows in a step.
    pub fn growth(&self) -> Option<f64> {
        let is_growing = self.ending.is_none() && self.settings.parameters.solver.scheme == Scheme::Explicit;
        (is_growing && self.surplus.0 > NOTICEABLE_SURPLUS * self.latest().energy()).then_some(self.surplus.1)
    }

    /// Goes on from `state`, forgetting what came after it.
    pub fn resume_from(&mut self, state: Arc<Snapshot>) {
        self.worker = Worker::spawn(state.clone(), self.waker.clone(), Some(&mut self.worker));
        if state.step < self.latest().step || self.surplus.0 == 0.0 {
            (self.last_calm, self.surplus) = (state.clone(), (0.0, 1.0));
        }
        (self.ending, self.settings) = (None, Settings::of(&state));
        self.history.put(state);
    }

    /// The starting shapes with the present settings.
    pub fn restarted(&self) -> Result<Snapshot, SceneError> {
        let mut scene = Scene::clone(&self.start);
        scene.set_parameters(self.settings.parameters);
        for (spec, material) in scene.membranes.iter_mut().zip(&self.settings.materials) {
            spec.set_material(*material, self.settings.parameters.fluid.mu);
        }
        Snapshot::start(&scene)
    }

    /// Takes effect at the next step. A run that has stopped tries again from its last good state.
    pub fn change_settings(&mut self, settings: Settings) {
        if let Some((label, _)) = settings.differences(&self.settings).first() {
            self.history.mark(label, self.last_change.elapsed() < GESTURE_GAP);
        }
        self.edit(Edit::Settings(settings.parameters, settings.materials.clone()));
        (self.settings, self.last_change) = (settings, Instant::now());
    }

    pub fn edit(&mut self, edit: Edit) {
        if self.ending.is_some() {
            self.resume_from(self.latest().clone());
        }
        self.worker.send(Command::Edit(edit));
    }

    pub fn touch(&self, touch: Option<Touch>) {
        self.worker.send(Command::Touch(touch));
    }

    pub fn run_to(&self, time: f64) {
        self.worker.send(Command::RunTo { time, seen: self.latest().step });
    }

    fn note_step(&mut self, state: &Arc<Snapshot>) {
        let surplus = (self.surplus.0 + state.diagnostics.unexplained_rise).max(0.0);
        let is_calm = surplus <= 0.01 * NOTICEABLE_SURPLUS * state.energy()
            || (state.parameters.solver.scheme != Scheme::Explicit && !state.energy_is_rising());
        self.surplus = if is_calm { (0.0, 1.0) } else { (surplus, surplus / self.surplus.0) };
        if is_calm {
            self.last_calm = state.clone();
        }
    }

    /// Takes in what the solver has sent, without waiting. Returns the reason if an edit was refused.
    pub fn receive(&mut self) -> Option<SceneError> {
        loop {
            match self.worker.receive() {
                Ok(Message::Stepped(frame)) => {
                    self.note_step(&frame.state);
                    self.history.put(frame.state.clone());
                    self.frame = Some(frame);
                }
                Ok(Message::Edited(state)) => {
                    let anchors = |state: &Snapshot| {
                        state.membranes.iter().map(|membrane| membrane.vertices[0]).collect::<Vec<_>>()
                    };
                    if anchors(&state) != anchors(self.latest()) {
                        (self.settings.materials, self.start) = (state.materials(), Arc::new(state.as_scene()));
                    }
                    if self.surplus.0 == 0.0 {
                        self.last_calm = state.clone();
                    }
                    self.history.put(state);
                }
                Ok(Message::Refused(error)) => {
                    self.settings = Settings::of(self.latest());
                    return Some(error);
                }
                Ok(Message::Stopped(stop)) => self.ending = Some(Ending::Stopped(stop)),
                Err(error) => {
                    self.ending =
                        self.ending.take().or((error == TryRecvError::Disconnected).then_some(Ending::Crashed));
                    return None;
                }
            }
        }
    }
}
