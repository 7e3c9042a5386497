//! Playing a lesson's pages, for the tests in this folder.

mod claims;
mod fibres;
mod files;

use super::*;
use crate::geometry::{Point, polygon};
use crate::library::study::explicit_limit;
use crate::output::picture::Frame;
use crate::scene::{Order, Scene};
use crate::solver::body::Elastic;
use crate::solver::fem::Term;
use crate::solver::matrix::SystemMatrix;
use crate::solver::simulation::Simulation;
use crate::solver::step::Status;
use crate::solver::tests::sweeps::presets;
use crate::solver::tests::{assert_near, assert_relative, half_extents, run, trace};

type RunTrace = Vec<std::sync::Arc<Snapshot>>;

/// Every state of each run of a page, up to where the page pauses or else `until`, with how the run ended.
fn play(lesson: &str, page: usize, until: f64) -> Vec<(RunTrace, Status)> {
    let page = &Lesson::open(Path::new(lesson)).unwrap().pages[page - 1];
    let end = if until > 0.0 { until } else { page.until.unwrap() };
    page.states().unwrap().into_iter().map(|state| trace(Simulation::resume(state.into()), end)).collect()
}

fn end(run: &(RunTrace, Status)) -> &std::sync::Arc<Snapshot> {
    run.0.last().unwrap()
}
