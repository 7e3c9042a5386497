//! The model, driven by a worker whose timing the test decides.

mod pacing;
mod random;
mod sequences;
mod start;

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use super::*;
use crate::geometry::Point;
use crate::output::picture::Frame;
use crate::scene::table::{self, Parameter};
use crate::scene::{BodyId, BodySpec, Scene, ShapeKind};
use crate::solver::simulation::Simulation;
use crate::solver::state::Snapshot;
use crate::window::view::View;

/// A preset on a coarse grid, with long steps.
pub fn start(preset: &str) -> Snapshot {
    let mut scene = Scene::preset(preset).unwrap();
    scene.solver.grid = 12;
    scene.solver.dt *= 4.0;
    Snapshot::new(&scene).unwrap()
}

pub fn circle(centre: Point, radius: f64) -> BodySpec {
    BodySpec { center: Some(centre.into()), radius: Some(radius), ..BodySpec::new(ShapeKind::Circle) }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Temper {
    #[default]
    Prompt,
    /// Works, but keeps its answers until its temper changes.
    Hoarding,
    Silent,
}

/// The real solver, on the test's own thread.
#[derive(Default)]
struct Scripted {
    temper: Arc<Mutex<Temper>>,
    running: Option<(u64, Option<Simulation>)>,
    answers: VecDeque<Answer>,
}

impl Worker for Scripted {
    fn order(&mut self, task: Task) {
        if *self.temper.lock().unwrap() == Temper::Silent {
            return;
        }
        self.running.take_if(|(ticket, _)| *ticket != task.ticket);
        let (_, slot) = self.running.get_or_insert_with(|| (task.ticket, Some(Simulation::resume(task.from))));
        for _ in 0..3 {
            let Some(simulation) = slot.as_mut().filter(|it| step_is_due(it.state(), task.until, task.pause_at)) else {
                break;
            };
            simulation.stepper.touch = task.touch;
            let step = simulation.step_toward(step_target(simulation.state(), task.pause_at)).map_err(Ending::Stopped);
            let outcome = step.map(|()| Arc::new(Frame::new(simulation.state().clone(), None)));
            slot.take_if(|_| outcome.is_err());
            self.answers.push_back(Answer { ticket: task.ticket, outcome });
        }
    }

    fn answer(&mut self) -> Option<Answer> {
        (*self.temper.lock().unwrap() == Temper::Prompt).then(|| self.answers.pop_front()).flatten()
    }
}

pub fn with_tempers(state: Snapshot, budget: Budget) -> (Experiment, [Arc<Mutex<Temper>>; 2]) {
    let tempers: [Arc<Mutex<Temper>>; 2] = Default::default();
    let workers = tempers.clone().map(|temper| Box::new(Scripted { temper, ..Scripted::default() }) as Box<dyn Worker>);
    (Experiment::new(state, View::default(), workers, budget), tempers)
}

pub fn experiment(preset: &str) -> Experiment {
    with_tempers(start(preset), Budget::default()).0
}

#[track_caller]
pub fn send(experiment: &mut Experiment, commands: impl IntoIterator<Item = Command>) {
    for command in commands {
        experiment.apply(command).unwrap();
        experiment.check().unwrap();
    }
}

#[track_caller]
pub fn tick_until(experiment: &mut Experiment, mut is_done: impl FnMut(&Experiment) -> bool) {
    for _ in 0..20_000 {
        if is_done(experiment) {
            return;
        }
        send(experiment, [Command::Tick(0.1)]);
    }
    panic!("the experiment is stuck");
}

#[track_caller]
pub fn play(experiment: &mut Experiment, steps: u32) {
    let state = experiment.shown(0);
    let time = state.time + f64::from(steps) * state.parameters.solver.dt;
    send(experiment, [Command::PlayUntil(time)]);
    tick_until(experiment, |experiment| !experiment.is_busy());
}
