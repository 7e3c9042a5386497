//! The DFG benchmark of Schäfer and Turek (1996): flow past a cylinder in a channel, steady, shedding and pulsed.

use crate::geometry::Point;
use crate::library::study::lab::Lab;
use crate::library::study::{Halt, Report, ReportTable, Update};
use crate::output::picture::{Chart, Stroke};
use crate::scene::{Assignment, Method, Scene};
use crate::solver::simulation::Simulation;
use crate::solver::state::{Reynolds, Snapshot};

const DIAMETER: f64 = 0.1;
const CHANNEL: &str = "box = { size = [2.2, 0.41], ends = 'open' }
    fluid = { mu = 0.002, convection = true }
    walls.flow = 'poiseuille'
    obstacle = [{ shape = 'circle', center = [0.2, 0.2], radius = 0.05 }]
    probe = [{ at = [0.15, 0.2] }, { at = [0.25, 0.2] }]";

/// Each case's centre speed, the mean speed Ū of its coefficients, its Δt and its length. The first has settled by then,
/// and the second sheds evenly.
type Case = (&'static str, [f64; 3]);
const STEADY: Case = ("0.3", [0.2, 0.05, 8.0]);
const SHEDDING: Case = ("1.5", [1.0, 0.01, 6.0]);
/// The pulse's peaks need a step that shrinks with the cells. In it the mean flow crosses a tenth of a cell.
fn pulse_case(n: usize) -> Case {
    ("1.5*sin(pi*t/8)", [1.0, 0.041 / n as f64, 8.0])
}

/// The Strouhal number is taken from this many of the last periods.
const PERIODS: usize = 3;

/// Runs one case, and returns its last state with the coefficients 2F/(Ū²D) of drag and lift at each time.
fn run(lab: &mut Lab<'_>, n: usize, (rate, [speed, dt, end]): Case) -> Result<(Snapshot, Vec<(f64, Point)>), Halt> {
    let mut scene = Scene::from_toml(CHANNEL)?;
    scene.assign(&[Assignment::parse("walls.rate", rate)?])?;
    scene.solver.dt = dt;
    scene.solver.grid = n;
    let mut simulation = Simulation::new(&scene)?;
    let mut forces = Vec::new();
    for _ in 0..simulation.state().steps_until(end) {
        simulation.step()?;
        forces.push((
            simulation.time(),
            2.0 * simulation.state().diagnostics.wrenches[0].force / (speed * speed * DIAMETER),
        ));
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

fn steady(lab: &mut Lab<'_>, report: &mut Report, n: usize) -> Result<(), Halt> {
    let (state, forces) = run(lab, n, STEADY)?;
    let coefficients = forces[forces.len() - 1].1;
    let readings = state.probe_readings();
    report.add_comparison("2D-1", n, "drag", Some(coefficients.x), 5.579535);
    report.add_comparison("2D-1", n, "lift", Some(coefficients.y), 0.010619);
    report.add_comparison("2D-1", n, "pressure difference", Some(readings[0].1 - readings[1].1), 0.117520);
    lab.tell(Update::Report(report))
}

fn shedding(lab: &mut Lab<'_>, report: &mut Report, n: usize) -> Result<(), Halt> {
    let (state, forces) = run(lab, n, SHEDDING)?;
    let lift: Vec<(f64, f64)> = forces.iter().map(|(time, force)| (*time, force.y)).collect();
    let strouhal = period(&lift).map(|period| DIAMETER / (period * Reynolds::of(&state).speed));
    report.add_comparison("2D-2", n, "Strouhal number", strouhal, 0.3);
    report.charts.push(chart("2D-2", n, &forces));
    lab.tell(Update::Report(report))
}

/// John's case, in which the inflow swells and ebbs once.
fn pulse(lab: &mut Lab<'_>, report: &mut Report, n: usize) -> Result<(), Halt> {
    let (state, forces) = run(lab, n, pulse_case(n))?;
    for (axis, name, value, time) in [(0, "drag", 2.950922, 3.936), (1, "lift", 0.47795, 5.693)] {
        let peak = forces.iter().max_by(|a, b| a.1[axis].total_cmp(&b.1[axis]));
        report.add_comparison("2D-3", n, &format!("largest {name}"), peak.map(|(_, force)| force[axis]), value);
        report.add_comparison("2D-3", n, &format!("time of the largest {name}"), peak.map(|(time, _)| *time), time);
    }
    let readings = state.probe_readings();
    report.add_comparison("2D-3", n, "pressure difference", Some(readings[0].1 - readings[1].1), -0.1116);
    report.charts.push(chart("2D-3", n, &forces));
    lab.tell(Update::Report(report))
}

fn chart(case: &str, n: usize, forces: &[(f64, Point)]) -> Chart {
    let mut chart = Chart::new(format!("Drag and lift coefficients in {case}, N = {n}"), "time", [false; 2]);
    for (axis, name) in ["drag", "lift"].into_iter().enumerate() {
        // A sudden start's force would flatten the rest.
        let points = forces.iter().skip(2).map(|(time, force)| [*time, force[axis]]);
        chart.add(name, axis, Stroke::nth_line(axis), points);
    }
    chart
}

pub fn fill(lab: &mut Lab<'_>, report: &mut Report) -> Result<(), Halt> {
    report.method = Method::Conservative;
    report.note = "Schäfer and Turek's cylinder in a 2.2 × 0.41 channel, at Re = 20, at 100 and in one pulse, with N cells across it. \
        Drag and lift are coefficients. The Strouhal number's reference is the range from 0.295 to 0.305. \
        The paper has no obstacles, so this always takes the conservative method at second order.";
    report.tables.push(ReportTable::of_comparisons("Flow past a cylinder"));
    let finest = lab.grids.iter().copied().max().unwrap_or(1);
    lab.expect_solves([STEADY, SHEDDING, pulse_case(finest)].iter().map(|(_, [_, dt, end])| end / dt).sum());
    for &n in lab.grids {
        steady(lab, report, n)?;
        shedding(lab, report, n)?;
        pulse(lab, report, n)?;
    }
    Ok(())
}

#[test]
fn a_coarse_grid_comes_close_to_all_three_cases() {
    let rows = crate::library::study::Study::Cylinder.rows(&[24]);
    let errors: Vec<f64> = rows.iter().map(|row| row["error_percent"].as_f64().unwrap().abs()).collect();
    let [drag, _lift, pressure, strouhal, largest_drag, when, ..] = errors[..] else { panic!("{rows:?}") };
    assert!(drag < 1.0 && pressure < 5.0 && strouhal < 100.0 * 0.005 / 0.3, "{errors:?}");
    assert!(largest_drag < 3.0 && when < 1.0, "{errors:?}");
}

#[test]
#[ignore = "takes a few minutes"]
fn the_usual_grid_meets_the_pulsed_case() {
    let rows = crate::library::study::Study::Cylinder.rows(crate::library::study::Study::Cylinder.default_grids());
    let errors: Vec<f64> = rows[4..].iter().map(|row| row["error_percent"].as_f64().unwrap().abs()).collect();
    assert!(errors[0] < 0.5 && errors[2] < 5.0 && errors[4] < 3.0, "{errors:?}");
}
