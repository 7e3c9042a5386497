//! A study under way: starting its runs, counting its work, and telling whoever watches.

use std::ops::ControlFlow;

use super::Report;
use crate::base::input::SceneError;
use crate::scene::{Method, Order, Scene, Scheme, table};
use crate::solver::simulation::Simulation;
use crate::solver::step::Stop;

/// Why a study did not finish.
#[derive(Debug, thiserror::Error)]
pub enum Halt {
    #[error("cancelled")]
    Cancelled,
    #[error(transparent)]
    Scene(#[from] SceneError),
    #[error(transparent)]
    Stopped(#[from] Stop),
}

pub enum Update<'a> {
    /// The share of the work that is done.
    Progress(f64),
    /// The results so far.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    Report(&'a Report),
}

/// A study under way: what it was asked for, and who watches it.
pub struct Lab<'a> {
    pub grids: &'a [usize],
    pub method: Method,
    pub watcher: &'a mut dyn FnMut(Update<'_>) -> ControlFlow<()>,
    /// Work, counted in cells solved.
    pub done: f64,
    pub total: f64,
}

impl Lab<'_> {
    pub fn tell(&mut self, update: Update<'_>) -> Result<(), Halt> {
        (self.watcher)(update).continue_value().ok_or(Halt::Cancelled)
    }

    /// Announces that each grid will take this many solves.
    pub fn expect_solves(&mut self, solves: f64) {
        self.total = solves * self.grids.iter().map(|&n| (n * n) as f64).sum::<f64>();
    }

    pub fn count_solves(&mut self, solves: u64, n: usize) -> Result<(), Halt> {
        self.done += solves as f64 * (n * n) as f64;
        self.tell(Update::Progress((self.done / self.total).min(1.0)))
    }

    /// A preset's shape with the given μ, κ and Δt, at the paper's first order.
    pub fn start(&self, shape: &str, n: usize, scheme: Scheme, [mu, kappa, dt]: [f64; 3]) -> Result<Simulation, Halt> {
        let mut scene = Scene::preset(shape)?;
        scene.fluid.mu = mu;
        scene.membranes[0].set(table::KAPPA, kappa);
        scene.solver.grid = n;
        scene.solver.dt = dt;
        scene.solver.scheme = scheme;
        scene.solver.method = self.method;
        scene.solver.order = Order::First;
        // The paper follows each vertex from run to run.
        scene.solver.remesh = false;
        Ok(Simulation::new(&scene)?)
    }

    pub fn run_until(&mut self, mut simulation: Simulation, time: f64) -> Result<Simulation, Halt> {
        for _ in 0..simulation.state().steps_until(time) {
            simulation.step()?;
            self.count_solves(1, simulation.state().parameters.solver.grid)?;
        }
        Ok(simulation)
    }
}
