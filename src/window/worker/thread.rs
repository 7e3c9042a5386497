//! The solver thread: orders in, steps out.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crossbeam_channel::{Receiver, Sender, bounded, unbounded};

use super::job::{Job, Waker, on_one_thread};
use super::pace::Pace;
use crate::library::study::explicit_limit;
use crate::output::picture::Frame;
use crate::solver::simulation::Simulation;
use crate::solver::state::Snapshot;
use crate::window::experiment::{Answer, Ending, Task, Worker, step_target};

/// The solver waits once this many answers are unread, which bounds their memory.
const MOST_UNREAD: usize = 16;

/// A task, with the flag that is raised when its ticket is void.
type CancellableTask = (Task, Arc<AtomicBool>);

struct SolverThread {
    orders: Sender<CancellableTask>,
    answers: Receiver<Answer>,
    ticket: Option<u64>,
    is_void: Arc<AtomicBool>,
    /// If there is no solver thread, the ticket whose failure has yet to be reported.
    unserved: Option<u64>,
}

fn serve(orders: &Receiver<CancellableTask>, send: impl Fn(Answer) -> Option<()>) -> Option<()> {
    let (mut task, mut is_void) = orders.recv().ok()?;
    let mut simulation = Simulation::resume(task.from.clone());
    let mut ticket = task.ticket;
    let mut frame: Option<Arc<Frame>> = None;
    let mut has_ended = false;
    loop {
        if let Some(newest) = orders.try_iter().last() {
            (task, is_void) = newest;
        }
        if task.ticket != ticket {
            simulation.go_to(task.from.clone());
            ticket = task.ticket;
            has_ended = false;
        }
        if has_ended || !Pace::of(&task).wants_a_step_from(simulation.state()) {
            (task, is_void) = orders.recv().ok()?;
            continue;
        }
        simulation.stepper.touch = task.touch;
        simulation.stepper.is_abandoned = is_void.clone();
        let step = catch_unwind(AssertUnwindSafe(|| {
            simulation.step_toward(step_target(simulation.state(), task.pause_at)).map_err(Ending::Stopped)?;
            let next = Frame::new(simulation.state().clone(), frame.as_deref());
            Ok(frame.insert(Arc::new(next)).clone())
        }));
        if step.is_err() {
            simulation.stepper = Default::default();
        }
        let outcome = step.unwrap_or(Err(Ending::Crashed));
        has_ended = outcome.is_err();
        send(Answer { ticket, outcome })?;
    }
}

pub fn spawn_solver(waker: &Waker) -> Box<dyn Worker> {
    let (orders, inbox) = unbounded();
    let (outbox, answers) = bounded(MOST_UNREAD);
    let waker = waker.clone();
    let work = move || serve(&inbox, |answer| outbox.send(answer).ok().map(|()| waker()));
    // If no thread can be had, the channel closes, and that is reported like any other failure of the solver.
    drop(std::thread::Builder::new().name("solver".to_owned()).spawn(work));
    Box::new(SolverThread { orders, answers, ticket: None, is_void: Arc::default(), unserved: None })
}

/// See [`explicit_limit`].
pub fn estimate_limit(waker: &Waker, state: Arc<Snapshot>, guess: f64) -> Job<Option<f64>> {
    Job::spawn(waker, move || on_one_thread(|| explicit_limit(&state, guess)).flatten())
}

impl Worker for SolverThread {
    fn order(&mut self, task: Task) {
        if self.ticket.replace(task.ticket) != Some(task.ticket) {
            std::mem::take(&mut self.is_void).store(true, Ordering::Relaxed);
        }
        if self.orders.send((task, self.is_void.clone())).is_err() {
            self.unserved = self.ticket;
        }
    }

    fn answer(&mut self) -> Option<Answer> {
        let failure = || Some(Answer { ticket: self.unserved.take()?, outcome: Err(Ending::Crashed) });
        self.answers.try_recv().ok().or_else(failure)
    }
}

impl Drop for SolverThread {
    fn drop(&mut self) {
        self.is_void.store(true, Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;
    use crate::solver::tests::run;
    use crate::window::experiment::tests::start;
    use crate::window::experiment::{Budget, Command, Experiment};
    use crate::window::view::View;

    fn on_threads(state: Snapshot) -> Experiment {
        let waker: Waker = Arc::new(|| ());
        let workers = [0, 1].map(|_| spawn_solver(&waker));
        Experiment::new(state, View::default(), workers, Budget::default())
    }

    /// The deadline only turns a hang into a failure.
    fn wait(experiment: &mut Experiment, mut is_done: impl FnMut(&Experiment) -> bool) {
        let deadline = Instant::now() + Duration::from_secs(300);
        while !is_done(experiment) {
            assert!(Instant::now() < deadline);
            experiment.apply(Command::Tick(0.05)).unwrap();
            experiment.check().unwrap();
            std::thread::sleep(Duration::from_millis(1));
        }
    }

    #[test]
    fn the_thread_gives_the_same_numbers_as_a_plain_run() {
        let mut experiment = on_threads(start("heart"));
        let dt = experiment.shown(0).parameters.solver.dt;
        experiment.apply(Command::PlayUntil(10.0 * dt)).unwrap();
        wait(&mut experiment, |experiment| !experiment.is_busy());
        assert_eq!(
            experiment.shown(0).bodies.membranes(),
            run(&experiment.shown(0).start, 10).state().bodies.membranes()
        );
    }

    #[test]
    fn nothing_from_before_a_reset_is_shown_after_it() {
        let mut experiment = on_threads(start("heart"));
        for _ in 0..10 {
            wait(&mut experiment, |experiment| experiment.shown(0).step >= 2);
            let before = experiment.shown(0).start.clone();
            experiment.apply(Command::Reset).unwrap();
            wait(&mut experiment, |experiment| {
                assert!(!Arc::ptr_eq(&experiment.shown(0).start, &before));
                experiment.shown(0).step >= 1
            });
        }
    }

    #[test]
    fn a_panic_in_the_solver_is_reported_and_a_reset_mends_it() {
        let mut broken = start("circle");
        broken.bodies[0].elastic_mut().unwrap().regroup(Vec::new(), &|points| points.to_vec());
        let mut experiment = on_threads(broken);
        wait(&mut experiment, |experiment| matches!(experiment.moment(0).ending, Some(Ending::Crashed)));
        experiment.apply(Command::Reset).unwrap();
        wait(&mut experiment, |experiment| experiment.shown(0).step > 0);
    }
}
