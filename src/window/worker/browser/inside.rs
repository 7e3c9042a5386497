//! What runs within a Web Worker.

use std::sync::Arc;

use wasm_bindgen::prelude::*;

use super::message::{ToPage, ToWorker, header};
use crate::library::study::explicit_limit;
use crate::solver::checkpoint;
use crate::solver::simulation::Simulation;
use crate::window::experiment::step_target;

/// Takes orders and works them off. An error from either method ends the worker.
#[wasm_bindgen]
#[derive(Default)]
pub struct WebSolver {
    order: Option<ToWorker>,
    /// The newest state that has been sent. It is read only when the work starts, since a dragged slider sends many.
    unread: String,
    simulation: Option<Simulation>,
    has_ended: bool,
}

#[wasm_bindgen]
impl WebSolver {
    #[wasm_bindgen(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    /// Each order replaces the one before.
    pub fn accept(&mut self, header: &str, body: String) -> Result<(), JsError> {
        self.order = Some(serde_json::from_str(header)?);
        if !body.is_empty() {
            (self.unread, self.has_ended) = (body, false);
        }
        Ok(())
    }

    /// Does one piece of work, and returns the header and the body of its answer. `None` if there is nothing to do.
    pub fn work(&mut self) -> Result<Option<Vec<String>>, JsError> {
        if !self.unread.is_empty() {
            let state = Arc::new(checkpoint::decode(std::mem::take(&mut self.unread).as_bytes())?);
            self.simulation.get_or_insert_with(|| Simulation::resume(state.clone())).go_to(state);
        }
        let Some(simulation) = self.simulation.as_mut().filter(|_| !self.has_ended) else { return Ok(None) };
        let answer = match self.order {
            Some(ToWorker::Limit(guess)) => ToPage::Limit(explicit_limit(simulation.state(), guess)),
            Some(ToWorker::Steps(pace)) if pace.wants_a_step_from(simulation.state()) => {
                simulation.stepper.touch = pace.touch;
                let Err(stop) = simulation.step_toward(step_target(simulation.state(), pace.pause_at)) else {
                    return Ok(Some(vec![header(&ToPage::Step { ticket: pace.ticket }), simulation.to_checkpoint()?]));
                };
                let (status, message) = (stop.status(), stop.to_string());
                ToPage::Stopped { ticket: pace.ticket, status, message, failed_positions: stop.failed_positions }
            }
            _ => return Ok(None),
        };
        self.has_ended = true;
        Ok(Some(vec![header(&answer), String::new()]))
    }
}
