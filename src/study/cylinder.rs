//! The DFG benchmark of Schäfer and Turek (1996): flow past a cylinder in a channel, steady and shedding.

use serde_json::json;

use super::lab::Lab;
use super::{Column, Halt, Report, ReportTable, Update};
use crate::geometry::Point;
use crate::picture::{Chart, Stroke};
use crate::scene::{Method, Scene};
use crate::simulation::Reynolds;
use crate::simulation::{Simulation, Snapshot};

const DIAMETER: f64 = 0.1;
const CHANNEL: &str = "box = { size = [2.2, 0.41], ends = 'open' }
    fluid = { mu = 0.002, convection = true }
    walls.flow = 'poiseuille'
    solver.advection = 'load'
    obstacle = [{ shape = 'circle', center = [0.2, 0.2], radius = 0.05 }]
    probe = [{ at = [0.15, 0.2] }, { at = [0.25, 0.2] }]";

/// Each case's centre speed, Δt and length. The first has settled by then, and the second sheds evenly.
const STEADY: [f64; 3] = [0.3, 0.05, 8.0];
const SHEDDING: [f64; 3] = [1.5, 0.01, 6.0];
/// The Strouhal number is taken from this many of the last periods.
const PERIODS: usize = 3;

/// 2F/(Ū²D), where the mean speed Ū is two thirds of the centre speed.
fn drag_and_lift(state: &Snapshot) -> Point {
    2.0 * state.diagnostics.wrenches[0].force / (Reynolds::of(state).speed.powi(2) * DIAMETER)
}

/// Runs one case, and returns its last state with the drag and lift at each time.
fn run(lab: &mut Lab<'_>, n: usize, [speed, dt, end]: [f64; 3]) -> Result<(Snapshot, Vec<(f64, Point)>), Halt> {
    let mut scene = Scene::from_toml(CHANNEL)?;
    scene.walls.rate = speed;
    scene.solver.dt = dt;
    scene.solver.grid = n;
    let mut simulation = Simulation::new(&scene)?;
    let mut forces = Vec::new();
    for _ in 0..simulation.state().steps_until(end) {
        simulation.step()?;
        forces.push((simulation.time(), drag_and_lift(simulation.state())));
        lab.count_solves(1, n)?;
    }
    Ok((Snapshot::clone(simulation.state()), forces))
}

/// The mean time between the last few moments at which a signal rose through zero. `None` if it does not swing.
pub fn period(signal: &[(f64, f64)]) -> Option<f64> {
    let rising = signal.windows(2).filter(|pair| pair[0].1 < 0.0 && pair[1].1 >= 0.0);
    let times: Vec<f64> =
        rising.map(|pair| pair[0].0 + (pair[1].0 - pair[0].0) * pair[0].1 / (pair[0].1 - pair[1].1)).collect();
    let last = &times[times.len().checked_sub(PERIODS + 1)?..];
    Some((last[PERIODS] - last[0]) / PERIODS as f64)
}

fn add_row(report: &mut Report, case: &str, n: usize, quantity: &str, value: Option<f64>, reference: f64) {
    let error = value.map(|value| 100.0 * (value / reference - 1.0));
    let row = json!({
        "case": case, "n": n, "quantity": quantity, "value": value, "reference": reference, "error_percent": error
    });
    report.push("rows", row);
}

fn steady(lab: &mut Lab<'_>, report: &mut Report, n: usize) -> Result<(), Halt> {
    let (state, _) = run(lab, n, STEADY)?;
    let coefficients = drag_and_lift(&state);
    let readings = state.probe_readings();
    add_row(report, "2D-1", n, "drag", Some(coefficients.x), 5.579535);
    add_row(report, "2D-1", n, "lift", Some(coefficients.y), 0.010619);
    add_row(report, "2D-1", n, "pressure difference", Some(readings[0].1 - readings[1].1), 0.117520);
    lab.tell(Update::Report(report))
}

fn shedding(lab: &mut Lab<'_>, report: &mut Report, n: usize) -> Result<(), Halt> {
    let (state, forces) = run(lab, n, SHEDDING)?;
    let lift: Vec<(f64, f64)> = forces.iter().map(|(time, force)| (*time, force.y)).collect();
    let strouhal = period(&lift).map(|period| DIAMETER / (period * Reynolds::of(&state).speed));
    add_row(report, "2D-2", n, "Strouhal number", strouhal, 0.3);
    let mut chart = Chart::new(format!("Drag and lift coefficients in 2D-2, N = {n}"), "time", [false; 2]);
    for (axis, name) in ["drag", "lift"].into_iter().enumerate() {
        // The sudden start's force would flatten the rest.
        let points = forces.iter().skip(2).map(|(time, force)| [*time, force[axis]]);
        chart.add(name, axis, Stroke::nth_line(axis), points);
    }
    report.charts.push(chart);
    lab.tell(Update::Report(report))
}

pub(super) fn fill(lab: &mut Lab<'_>, report: &mut Report) -> Result<(), Halt> {
    report.method = Method::Conservative;
    report.note = "Schäfer and Turek's cylinder in a 2.2 × 0.41 channel, at Re = 20 and 100, with N cells across it. \
        Drag and lift are coefficients. The Strouhal number's reference is the range from 0.295 to 0.305. \
        The paper has no obstacles, so this always takes the conservative method at second order.";
    let columns =
        [("case", "case"), ("n", "N"), ("quantity", "quantity"), ("value", "ours"), ("reference", "reference")];
    let mut columns = columns.map(|(key, heading)| Column::plain(key, heading)).to_vec();
    columns.push(Column::rate("error_percent", "error, %"));
    report.tables.push(ReportTable { title: "Flow past a cylinder", list: "rows", columns });
    lab.expect_solves(STEADY[2] / STEADY[1] + SHEDDING[2] / SHEDDING[1]);
    for &n in lab.grids {
        steady(lab, report, n)?;
        shedding(lab, report, n)?;
    }
    Ok(())
}

#[test]
fn a_coarse_grid_comes_close_to_both_cases() {
    let rows = super::Study::Cylinder.rows(&[24]);
    let errors: Vec<f64> = rows.iter().map(|row| row["error_percent"].as_f64().unwrap().abs()).collect();
    let [drag, _lift, pressure, strouhal] = errors[..] else { panic!("{rows:?}") };
    assert!(drag < 1.0 && pressure < 5.0 && strouhal < 100.0 * 0.005 / 0.3, "{errors:?}");
}
