//! Solvers in Web Workers. A plain file host cannot give them shared memory, so each has an instance of the program of its
//! own. A message is a header in JSON and a body, which is a checkpoint or empty. `web/site/workers.js` only carries them.

mod inside;
mod message;
mod page;

pub use page::{estimate_limit, spawn_solver};
