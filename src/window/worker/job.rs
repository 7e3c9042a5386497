//! One piece of background work.

use std::sync::Arc;

use crossbeam_channel::{Receiver, TryRecvError, bounded};

/// Tells a sleeping window that another thread has something for it.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

pub struct Job<T>(pub(super) Receiver<T>);

/// A page has none, so there a job is done at once. Only brief ones are offered there.
const HAS_THREADS: bool = cfg!(not(target_arch = "wasm32"));

impl<T: Send + 'static> Job<T> {
    pub fn spawn(waker: &Waker, work: impl FnOnce() -> T + Send + 'static) -> Self {
        let ((sender, receiver), waker) = (bounded(1), waker.clone());
        let job = move || sender.send(work()).map(|()| waker()).is_ok();
        // If the thread cannot be started, the sender is dropped, and `finish` reports the job as failed.
        let _ = if HAS_THREADS { std::thread::Builder::new().name("job".to_owned()).spawn(job).is_ok() } else { job() };
        Self(receiver)
    }

    /// Empties `slot` if its job has ended. The inner option is `None` if the job failed.
    pub fn finish(slot: &mut Option<Self>) -> Option<Option<T>> {
        let outcome = slot.as_ref()?.0.try_recv();
        slot.take_if(|_| !matches!(outcome, Err(TryRecvError::Empty))).map(|_| outcome.ok())
    }
}

/// Runs parallel code in a pool of its own, where it cannot hold up the solver's. `None` if no thread can be had.
pub fn on_one_thread<T: Send>(work: impl FnOnce() -> T + Send) -> Option<T> {
    Some(if HAS_THREADS { rayon::ThreadPoolBuilder::new().num_threads(1).build().ok()?.install(work) } else { work() })
}
