//! Computing without the interpreter's lock.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// The interpreter gets a turn this often, to show progress and to notice Ctrl-C.
pub const TURN: Duration = Duration::from_millis(100);
/// The program's own main thread usually has this much.
const STACK_BYTES: usize = 8 << 20;

/// A child of `fork`, as `multiprocessing` makes, inherits no threads. It would wait for ever on its parent's pool, and
/// so each process makes its own. The caller holds the interpreter's lock, so no fork can find this mutex locked.
fn pool(_: Python<'_>) -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &ThreadPool)>> = Mutex::new(None);
    let mut known = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = known.filter(|(process, _)| *process == std::process::id()) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = Box::leak(Box::new(pool.map_err(|error| PyOSError::new_err(error.to_string()))?));
    Ok(known.insert((std::process::id(), pool)).1)
}

/// Does some `work` on the solver's threads, while other Python threads go on.
pub fn compute<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let pool = pool(py)?;
    Ok(py.detach(|| pool.install(work)))
}

/// The same for long work. On Ctrl-C its flag is set, and once it has ended, the exception is raised.
pub fn compute_until_interrupted<T: Send>(py: Python<'_>, work: impl FnOnce(&AtomicBool) -> T + Send) -> PyResult<T> {
    let (pool, is_interrupted) = (pool(py)?, &AtomicBool::new(false));
    py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(is_interrupted))));
            loop {
                match receiver.recv_timeout(TURN) {
                    Ok(result) => return Ok(result),
                    Err(RecvTimeoutError::Disconnected) => return Err(PyOSError::new_err("the work was lost")),
                    Err(RecvTimeoutError::Timeout) => Python::attach(|py| py.check_signals())
                        .inspect_err(|_| is_interrupted.store(true, Ordering::Relaxed))?,
                }
            }
        })
    })
}
