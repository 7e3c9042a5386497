//! All four methods on the paper's ellipse: the error against the true motion, by grid and by time taken.

use serde_json::json;
use web_time::Instant;

use super::lab::Lab;
use super::true_motion::{CREEPING, END, RINGING, TrueMotion};
use super::{Column, Halt, Report, ReportTable, Update, explicit_limit};
use crate::output::picture::{Chart, Stroke, figure};
use crate::scene::{Method, Scene, Scheme};
use crate::solver::simulation::Simulation;

/// Each case with its number of steps.
const CASES: [(TrueMotion, f64); 2] = [(CREEPING, 20.0), (RINGING, 40.0)];
/// The classical methods are usually run explicitly, which spares them every factorisation but the first.
const CONTENDERS: [(Method, Scheme); 6] = [
    (Method::Conservative, Scheme::SemiImplicit),
    (Method::Published, Scheme::SemiImplicit),
    (Method::Peskin, Scheme::SemiImplicit),
    (Method::Uncut, Scheme::SemiImplicit),
    (Method::Peskin, Scheme::Explicit),
    (Method::Uncut, Scheme::Explicit),
];
/// An explicit step is at most this share of the predicted limit, which moves as the shape does.
const SHARE_OF_LIMIT: f64 = 0.7;

/// Runs one contender on one grid and adds its row. Returns the error and the seconds taken, unless it stopped.
fn run(
    lab: &mut Lab<'_>,
    report: &mut Report,
    (case, steps): &(TrueMotion, f64),
    (method, scheme): (Method, Scheme),
    n: usize,
) -> Result<Option<[f64; 2]>, Halt> {
    let mut scene = Scene::preset("ellipse")?;
    (scene.fluid.mu, scene.membranes[0].vertices) = (case.mu, Some(8 * n));
    (scene.solver.method, scene.solver.scheme, scene.solver.grid) = (method, scheme, n);
    let start = Simulation::new(&scene)?;
    let limit = (scheme == Scheme::Explicit).then(|| explicit_limit(start.state(), END / steps)).flatten();
    let fewest = limit.map_or(*steps, |limit| (END / (SHARE_OF_LIMIT * limit)).ceil().max(*steps));
    let (mut simulation, mut started) = (start, Instant::now());
    // A run that blows up all the same is tried again with shorter steps, and only its last try is timed.
    for taken in [fewest, 2.0 * fewest, 4.0 * fewest] {
        scene.solver.dt = END / taken;
        (simulation, started) = (Simulation::new(&scene)?, Instant::now());
        while !simulation.state().has_reached(END) && simulation.step().is_ok() {
            lab.count_solves(0, n)?;
        }
        if simulation.state().has_reached(END) {
            break;
        }
    }
    let (seconds, state) = (started.elapsed().as_secs_f64(), simulation.state());
    let error = state.has_reached(END).then(|| case.error(state));
    let row = json!({
        "mu": case.mu, "method": method, "scheme": scheme, "n": n, "steps": state.step, "error": error,
        "area_drift": state.worst_area_drift(), "seconds": seconds, "ms_per_step": 1e3 * seconds / state.step.max(1) as f64,
        "status": simulation.summary().status,
    });
    report.push("rows", row);
    lab.count_solves(*steps as u64, n)?;
    Ok(error.map(|error| [error, seconds]))
}

fn table() -> ReportTable {
    let plain = [("mu", "μ"), ("method", "method"), ("scheme", "scheme"), ("n", "N"), ("steps", "steps")];
    let measured =
        [("error", "error"), ("area_drift", "area drift"), ("seconds", "seconds"), ("ms_per_step", "ms a step")];
    let mut columns = plain.map(|(key, heading)| Column::plain(key, heading)).to_vec();
    columns.extend(
        measured.map(|(key, heading)| Column { format: |value| figure(value, 2), ..Column::plain(key, heading) }),
    );
    columns.push(Column::plain("status", "status"));
    ReportTable { title: "The four methods against the true motion", list: "rows", columns }
}

pub(super) fn fill(lab: &mut Lab<'_>, report: &mut Report) -> Result<(), Halt> {
    report.method = Method::Conservative;
    report.note = "The paper's ellipse at t = 0.1, with 8N vertices, on the same fluid. The error is that of the half-width or \
        the half-height. All but the published method are second order. The classical methods are simpler, and their explicit \
        steps are the cheapest, since the matrix never changes. They take as many of those as stability needs.";
    report.tables.push(table());
    lab.expect_solves(CONTENDERS.len() as f64 * CASES.iter().map(|(_, steps)| steps).sum::<f64>());
    for case in &CASES {
        let first = report.charts.len();
        for (by, x_label) in [("grid", "N"), ("time taken", "seconds")] {
            report.charts.push(Chart::new(format!("Error by {by}, μ = {}", case.0.mu), x_label, [true; 2]));
        }
        for (method, scheme) in CONTENDERS {
            let mut points = [Vec::new(), Vec::new()];
            for &n in lab.grids {
                let Some([error, seconds]) = run(lab, report, case, (method, scheme), n)? else { continue };
                points[0].push([n as f64, error]);
                points[1].push([seconds, error]);
            }
            let (name, stroke) = match scheme {
                Scheme::Explicit => (format!("{}, explicit", method.name()), Stroke::Dashed),
                Scheme::SemiImplicit => (method.name().to_owned(), Stroke::Beaded),
            };
            for (chart, points) in report.charts[first..].iter_mut().zip(points) {
                chart.add(&name, method as usize, stroke, points);
            }
            lab.tell(Update::Report(report))?;
        }
    }
    Ok(())
}

#[test]
fn cutting_is_several_times_as_accurate_as_either_classical_coupling() {
    let rows = super::Study::Couplings.rows(&[16]);
    for case in rows.chunks(CONTENDERS.len()) {
        let errors: Vec<f64> = case.iter().map(|row| row["error"].as_f64().unwrap()).collect();
        assert!(errors[2..].iter().all(|classical| *classical > 5.0 * errors[0]), "{errors:?}");
    }
}
