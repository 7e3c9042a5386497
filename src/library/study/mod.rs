//! The paper's experiments, three classic flows, the predicted stability limit, and the benchmark.

#[cfg(not(target_arch = "wasm32"))]
pub mod bench;
pub mod benchmarks;
mod couplings;
mod kind;
mod lab;
mod limit;
mod paper;
mod report;
mod saving;
mod true_motion;

pub use kind::Study;
pub use lab::{Halt, Update};
pub use limit::explicit_limit;
pub use report::{Column, Report, ReportTable};
pub use saving::{report_files, save_report};

use std::ops::ControlFlow;

use self::benchmarks::{bubble, cavity, cylinder};
use self::lab::Lab;
use self::paper::{area, convergence, energy, stability, time};
use crate::base::input::SceneError;
use crate::scene::Method;

impl Study {
    /// The `watcher` hears of all progress, and cancels the study by breaking.
    pub fn run(
        self,
        grids: &[usize],
        method: Method,
        watcher: &mut dyn FnMut(Update<'_>) -> ControlFlow<()>,
    ) -> Result<Report, Halt> {
        if method.is_classical() && self.takes_a_method() {
            let problem = "the paper's experiments are about cut cells; `study couplings` runs the classical methods";
            return Err(SceneError::new(problem).into());
        }
        let mut lab = Lab { grids, method, watcher, done: 0.0, total: 1.0 };
        let mut report = Report::new(self, method);
        let fill = match self {
            Self::Convergence => convergence::fill,
            Self::Energy => energy::fill,
            Self::Area => area::fill,
            Self::Time => time::fill,
            Self::Stability => stability::fill,
            Self::Cylinder => cylinder::fill,
            Self::Cavity => cavity::fill,
            Self::Couplings => couplings::fill,
            Self::Bubble => bubble::fill,
        };
        fill(&mut lab, &mut report).map(|()| report)
    }

    #[cfg(test)]
    fn rows(self, grids: &[usize]) -> Vec<serde_json::Value> {
        self.run(grids, Method::Published, &mut |_| ControlFlow::Continue(())).unwrap().data.remove("rows").unwrap()
    }
}
