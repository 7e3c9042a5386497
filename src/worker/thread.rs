//! The solver thread: commands in, snapshots out.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use crossbeam_channel::{Receiver, Sender, TryRecvError, bounded, unbounded};

use super::Waker;
use crate::picture::Frame;
use crate::scene::SceneError;
use crate::simulation::{Edit, Simulation, Snapshot, Stop, Touch};

/// The solver waits once this many messages are unread, which bounds their memory.
const MOST_UNREAD: usize = 16;

pub enum Command {
    Edit(Edit),
    Touch(Option<Touch>),
    /// Take the steps that end by `time`. While energy is being made, wait until each one has been `seen`,
    /// so that a blow-up cannot outrun the eye.
    RunTo {
        time: f64,
        seen: u64,
    },
}

pub enum Message {
    /// Made ready to draw, which spares the window that work.
    Stepped(Arc<Frame>),
    Edited(Arc<Snapshot>),
    Refused(SceneError),
    Stopped(Stop),
}

/// One thread for one stretch of a run. Going back or starting again takes a new worker with new channels,
/// so a snapshot from before a reset has no way to arrive after it.
pub struct Worker {
    commands: Sender<Command>,
    messages: Receiver<Message>,
    is_abandoned: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

/// Whether a step from `state` ends by `time`.
pub fn step_is_due(state: &Snapshot, time: f64) -> bool {
    state.time + state.parameters.solver.dt * (1.0 - 1e-6) <= time
}

fn serve(mut simulation: Simulation, commands: &Receiver<Command>, send: impl Fn(Message) -> Option<()>) -> Option<()> {
    let (mut target, mut last_seen, mut has_stopped) = (f64::NEG_INFINITY, 0, false);
    let mut frame: Option<Arc<Frame>> = None;
    loop {
        let state = simulation.state();
        let is_due =
            !has_stopped && step_is_due(state, target) && (last_seen >= state.step || !state.energy_is_rising());
        let command = match commands.try_recv() {
            Ok(command) => command,
            Err(TryRecvError::Empty) if is_due => {
                let outcome = simulation.step();
                has_stopped = outcome.is_err();
                send(outcome.map_or_else(Message::Stopped, |()| {
                    let next = Frame::new(simulation.state().clone(), frame.as_deref());
                    Message::Stepped(frame.insert(Arc::new(next)).clone())
                }))?;
                continue;
            }
            Err(_) => commands.recv().ok()?,
        };
        match command {
            Command::RunTo { time, seen } => (target, last_seen) = (time, seen),
            Command::Touch(touch) => simulation.stepper.touch = touch,
            Command::Edit(edit) => {
                // Steps were granted at the old Δt, and could be millions at the new one.
                target = f64::NEG_INFINITY;
                send(
                    simulation
                        .edit(&edit)
                        .map_or_else(Message::Refused, |()| Message::Edited(simulation.state().clone())),
                )?;
            }
        }
    }
}

impl Worker {
    /// The new thread lets the `earlier` worker finish its solve first, so quick resets do not pile up work.
    pub fn spawn(state: Arc<Snapshot>, waker: Waker, earlier: Option<&mut Self>) -> Self {
        let earlier = earlier.and_then(|earlier| earlier.thread.take());
        let ((commands, inbox), (outbox, messages)) = (unbounded(), bounded(MOST_UNREAD));
        let simulation = Simulation::resume(state);
        let is_abandoned = simulation.stepper.is_abandoned.clone();
        let work = move || {
            drop(earlier.map(JoinHandle::join));
            serve(simulation, &inbox, |message| outbox.send(message).ok().map(|()| waker()));
        };
        // If no thread can be had, the channel closes, and that is reported like any other failure of the solver.
        Self {
            commands,
            messages,
            is_abandoned,
            thread: std::thread::Builder::new().name("solver".to_owned()).spawn(work).ok(),
        }
    }

    pub fn send(&self, command: Command) {
        // A dead thread shows in `receive`.
        let _ = self.commands.send(command);
    }

    /// Never waits. A closed channel means that the thread has failed.
    pub fn receive(&self) -> Result<Message, TryRecvError> {
        self.messages.try_recv()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.is_abandoned.store(true, Ordering::Relaxed);
    }
}
