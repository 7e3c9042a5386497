//! The page's end of each Web Worker.

use std::cell::RefCell;
use std::sync::Arc;

use crossbeam_channel::{Receiver, bounded, unbounded};
use wasm_bindgen::prelude::*;

use super::message::{ToPage, ToWorker, header};
use crate::output::picture::Frame;
use crate::solver::checkpoint;
use crate::solver::state::Snapshot;
use crate::solver::step::Stop;
use crate::window::experiment::{Answer, Ending, Task, Worker};
use crate::window::worker::pace::Pace;
use crate::window::worker::{Job, Waker};

/// The workers are numbered. This one estimates the explicit limit, and the runs' solvers come after it.
const ESTIMATOR: usize = 0;

type Listener = Box<dyn Fn(ToPage, String)>;

thread_local! {
    static LISTENERS: RefCell<Vec<Option<Listener>>> = RefCell::new(vec![None]);
}

#[wasm_bindgen(js_namespace = ["host", "workers"])]
extern "C" {
    fn post(worker: usize, header: &str, body: &str);
}

/// The page calls this with each message from a worker.
#[wasm_bindgen]
pub fn deliver(worker: usize, header: &str, body: String) {
    let message = serde_json::from_str(header).unwrap_or(ToPage::Crashed);
    LISTENERS.with_borrow(|listeners| listeners.get(worker)?.as_ref().map(|listener| listener(message, body)));
}

struct WebWorker {
    number: usize,
    messages: Receiver<(ToPage, String)>,
    /// The last order, and the state that it or the last answer was about.
    sent: Option<(Pace, Arc<Snapshot>)>,
    frame: Option<Arc<Frame>>,
}

pub fn spawn_solver(waker: &Waker) -> Box<dyn Worker> {
    let ((sender, messages), waker) = (unbounded(), waker.clone());
    let number = LISTENERS.with_borrow_mut(|listeners| {
        listeners.push(Some(Box::new(move |message, body| sender.send((message, body)).map_or((), |()| waker()))));
        listeners.len() - 1
    });
    Box::new(WebWorker { number, messages, sent: None, frame: None })
}

pub fn estimate_limit(waker: &Waker, state: Arc<Snapshot>, guess: f64) -> Job<Option<f64>> {
    let ((sender, receiver), waker) = (bounded(1), waker.clone());
    let sender = RefCell::new(Some(sender));
    let listener = move |message, _| {
        if let (Some(sender), ToPage::Limit(limit)) = (sender.take(), message) {
            let _ = sender.send(limit);
        }
        waker();
    };
    LISTENERS.with_borrow_mut(|listeners| listeners[ESTIMATOR] = Some(Box::new(listener)));
    post(ESTIMATOR, &header(&ToWorker::Limit(guess)), &checkpoint::encode(&state).unwrap_or_default());
    Job(receiver)
}

impl WebWorker {
    fn frame_of(&mut self, body: &str, before: &Snapshot) -> Result<Arc<Frame>, Ending> {
        let mut state = checkpoint::decode(body.as_bytes()).map_err(|_| Ending::Crashed)?;
        // States of one run share their scene, which is how the stage knows that they belong together.
        state.start = before.start.clone();
        let frame = Arc::new(Frame::new(Arc::new(state), self.frame.as_deref()));
        Ok(self.frame.insert(frame).clone())
    }
}

impl Worker for WebWorker {
    fn order(&mut self, task: Task) {
        let pace = Pace::of(&task);
        let earlier = self.sent.replace((pace, task.from.clone())).map(|(earlier, _)| earlier);
        if earlier != Some(pace) {
            let is_new = earlier.is_none_or(|earlier| earlier.ticket != pace.ticket);
            let body = if is_new { checkpoint::encode(&task.from).unwrap_or_default() } else { String::new() };
            post(self.number, &header(&ToWorker::Steps(pace)), &body);
        }
    }

    fn answer(&mut self) -> Option<Answer> {
        let (Pace { ticket: present, .. }, before) = self.sent.clone()?;
        let outcome = loop {
            match self.messages.try_recv().ok()? {
                (ToPage::Step { ticket }, body) if ticket == present => break self.frame_of(&body, &before),
                (ToPage::Stopped { ticket, status, message, failed_positions }, _) if ticket == present => {
                    break Err(Ending::Stopped(Stop::reported(status, message, failed_positions)));
                }
                (ToPage::Crashed, _) => break Err(Ending::Crashed),
                _ => {}
            }
        };
        Some(Answer { ticket: present, outcome })
    }
}
