//! Timing whole steps of the default method.

use std::collections::BTreeMap;

use serde::Serialize;
use web_time::Instant;

use super::Halt;
use crate::geometry::{Ends, Point};
use crate::scene::{Assignment, BodySpec, FibreMaterial, FibreSpec, Hold, Scene, ShapeKind, WallFlow, table};
use crate::solver::simulation::Simulation;
use crate::solver::state::Edit;
use crate::solver::step::PHASES;

pub const STEPS: u32 = 50;

/// The suspension's cells have run together by this time.
const CROWDED_TIME: f64 = 0.6;

/// This gives the fibre the length of the ellipse.
const FIBRE_AMPLITUDE: f64 = 0.3334;

/// All but the suspension have μ = 1, κ = 10 and Δt = 0.01.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Case {
    Ellipse,
    Heart,
    ChangingMu,
    NoContact,
    Periodic,
    Convection,
    Obstacle,
    FreeBody,
    Fibre,

    SuspensionApart,
    Suspension,
}

impl Case {
    fn start(self, n: usize) -> Result<Simulation, Halt> {
        let mut scene = Scene::preset(match self {
            Self::Heart => "heart",
            Self::SuspensionApart | Self::Suspension => "suspension",
            _ => "ellipse",
        })?;
        scene.solver.grid = n;
        scene.solver.contact = self != Self::NoContact;
        scene.fluid.convection = self == Self::Convection;
        if self == Self::Periodic {
            scene.domain.ends = Ends::Periodic;
        }
        if self == Self::Obstacle {
            scene.obstacles = vec![BodySpec::new(ShapeKind::Ellipse)];
            scene.membranes.clear();
            scene.walls.flow = WallFlow::Lid;
        }
        if self == Self::FreeBody {
            let mut body = BodySpec::new(ShapeKind::Ellipse);
            body.set(table::FREE, true);
            body.set(table::SOLID_DENSITY_RATIO, 2.0);
            (scene.obstacles, scene.membranes, scene.fluid.gravity) = (vec![body], Vec::new(), [-10.0, -10.0]);
        }
        if self == Self::Fibre {
            // A wavy string as long as the ellipse, and as taut.
            let wave =
                |x: f64| Point::new(0.1 + 0.8 * x, 0.5 + FIBRE_AMPLITUDE * (3.0 * std::f64::consts::PI * x).sin());
            let mut fibre = FibreSpec::through(&Vec::from_iter((0..=400).map(|k| wave(f64::from(k) / 400.0))));
            fibre.state_material(FibreMaterial { start: Hold::Pinned, end: Hold::Pinned, ..FibreMaterial::default() });
            (scene.fibres, scene.membranes) = (vec![fibre], Vec::new());
        }
        let mut simulation = Simulation::new(&scene)?;
        if self == Self::Suspension {
            simulation.run_until(CROWDED_TIME)?;
        }
        Ok(Simulation::resume(simulation.state().clone()))
    }
}

#[derive(Debug, Serialize)]
pub struct Timing {
    pub case: Case,
    pub n: usize,
    pub steps: u32,
    pub threads: usize,
    /// Of the linear system, and how many of those factored it.
    pub solves: u64,
    pub factorisations: u64,
    /// The mean number of vertices that are being repelled.
    pub contacts: usize,
    pub ms_per_step: f64,
    pub slowest_ms: f64,
    /// The largest of the run.
    pub residual: f64,
    /// Milliseconds a step.
    pub phases: BTreeMap<&'static str, f64>,
    /// Known on Linux only.
    pub peak_memory_mb: Option<f64>,
}

pub fn peak_memory_mb() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes: f64 =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}

pub fn measure(case: Case, n: usize, mut after_step: impl FnMut()) -> Result<Timing, Halt> {
    let mut simulation = case.start(n)?;
    let mut contacts = 0;
    let mut total = 0.0;
    let mut slowest_ms = 0.0f64;
    let mut residual = 0.0f64;
    for _ in 0..STEPS {
        let started = Instant::now();
        if case == Case::ChangingMu {
            let mu = 1.002 * simulation.state().parameters.fluid.mu;
            simulation.edit(&Edit::Settings(vec![Assignment::new(table::MU, mu)]))?;
        }
        simulation.step()?;
        let milliseconds = 1e3 * started.elapsed().as_secs_f64();
        total += milliseconds;
        slowest_ms = slowest_ms.max(milliseconds);
        residual = residual.max(simulation.state().diagnostics.residual);
        contacts += simulation.state().repulsions().len();
        after_step();
    }
    let phases = PHASES
        .into_iter()
        .zip(simulation.stepper.spent.map(|spent| 1e3 * spent.as_secs_f64() / f64::from(STEPS)))
        .collect();

    let threads = rayon::current_num_threads();
    let ms_per_step = total / f64::from(STEPS);
    Ok(Timing {
        case,
        n,
        steps: STEPS,
        threads,
        solves: simulation.stepper.solves,
        factorisations: simulation.stepper.factorisations,
        contacts: contacts / STEPS as usize,
        ms_per_step,
        slowest_ms,
        residual,
        phases,
        peak_memory_mb: peak_memory_mb(),
    })
}
