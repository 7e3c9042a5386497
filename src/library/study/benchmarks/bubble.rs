//! Case 1 of Hysing and others (2009): a light bubble that rises through a liquid.

use std::f64::consts::PI;

use crate::geometry::polygon;
use crate::library::study::lab::Lab;
use crate::library::study::{Halt, Report, ReportTable, Update};
use crate::output::picture::{Chart, Stroke};
use crate::scene::{Method, Scene};
use crate::solver::simulation::Simulation;
use crate::solver::state::Snapshot;

const END: f64 = 3.0;
const QUANTITIES: [&str; 3] = ["Height of the centre", "Circularity", "Rise speed"];

/// Circularity is the perimeter of the circle with the bubble's area, over the bubble's own.
fn measured(state: &Snapshot) -> [f64; 3] {
    let bubble = &state.bodies.membranes()[0];
    let circularity = (4.0 * PI * bubble.area()).sqrt() / polygon::perimeter(&bubble.vertices);
    [polygon::centroid(&bubble.vertices).y, circularity, state.membrane_velocities()[0].y]
}

pub fn fill(lab: &mut Lab<'_>, report: &mut Report) -> Result<(), Halt> {
    report.method = Method::Conservative;
    report.note = "A bubble of radius 0.25 in a 1 × 2 box with slippery sides, with a tenth of the liquid's density and \
        viscosity, and N cells across the height. The reference is case 1 of Hysing and others (2009).";
    report.tables.push(ReportTable::of_comparisons("A rising bubble"));
    report.charts = QUANTITIES.map(|title| Chart::new(title, "time", [false; 2])).into();
    let mut scene = Scene::preset("bubble")?;
    lab.expect_solves(END / scene.solver.dt);
    for (index, &n) in lab.grids.iter().enumerate() {
        scene.solver.grid = n;
        let (mut simulation, mut history) = (Simulation::new(&scene)?, Vec::new());
        while !simulation.state().has_reached(END) {
            simulation.step()?;
            history.push((simulation.time(), measured(simulation.state())));
            lab.count_solves(1, n)?;
        }
        let values = |quantity: usize| history.iter().map(move |(_, values)| values[quantity]);
        report.add_comparison("1", n, "centre at t = 3", values(0).next_back(), 1.081);
        report.add_comparison("1", n, "least circularity", values(1).reduce(f64::min), 0.9013);
        report.add_comparison("1", n, "greatest rise speed", values(2).reduce(f64::max), 0.2417);
        for (quantity, chart) in report.charts.iter_mut().enumerate() {
            let points = history.iter().map(|(time, values)| [*time, values[quantity]]);
            chart.add(format!("N = {n}"), index, Stroke::nth_line(index), points);
        }
        lab.tell(Update::Report(report))?;
    }
    Ok(())
}

#[test]
fn the_bubble_meets_the_benchmark() {
    let rows = crate::library::study::Study::Bubble.rows(&[40]);
    assert!(rows.iter().all(|row| row["error_percent"].as_f64().unwrap().abs() < 0.5), "{rows:?}");
}
