//! The last part of the time study: first against second order, on the paper's ellipse.

use std::sync::Arc;

use serde_json::json;

use crate::library::study::lab::Lab;
use crate::library::study::true_motion::{CREEPING, END};
use crate::library::study::{Column, Halt, Report, ReportTable, Update};
use crate::output::picture::{Chart, Stroke};
use crate::scene::{Order, Scene};
use crate::solver::simulation::Simulation;
use crate::solver::state::Snapshot;

const STEP_COUNTS: [u32; 5] = [6, 12, 24, 48, 96];

/// The solves for one grid.
pub fn solves() -> f64 {
    2.0 * f64::from(STEP_COUNTS.iter().sum::<u32>())
}

pub fn table() -> ReportTable {
    let columns = vec![
        Column::plain("order", "order"),
        Column::plain("n", "N"),
        Column::plain("dt", "Δt"),
        Column::scientific("error", "error"),
        Column::scientific("position_change", "change"),
        Column::rate("ratio", "ratio"),
    ];
    ReportTable { title: "First and second order (conservative method)", list: "orders", columns }
}

fn final_state(lab: &mut Lab<'_>, n: usize, order: Order, dt: f64) -> Result<Arc<Snapshot>, Halt> {
    let mut scene = Scene::preset("ellipse")?;
    scene.solver.grid = n;
    scene.solver.dt = dt;
    scene.solver.order = order;
    scene.solver.remesh = false;
    scene.membranes[0].vertices = Some(8 * n);
    Ok(lab.run_until(Simulation::new(&scene)?, END)?.state().clone())
}

/// The root mean square distance between the vertices of two runs.
fn distance(a: &Snapshot, b: &Snapshot) -> f64 {
    let (a, b) = (&a.bodies.membranes()[0].vertices, &b.bodies.membranes()[0].vertices);
    (a.iter().zip(b).map(|(a, b)| (a - b).norm_squared()).sum::<f64>() / a.len() as f64).sqrt()
}

pub fn compare(lab: &mut Lab<'_>, report: &mut Report, n: usize) -> Result<(), Halt> {
    let steps = STEP_COUNTS.map(|count| END / f64::from(count));
    let mut chart = Chart::new(format!("Error against the true motion, N = {n}"), "Δt", [true; 2]);
    for (index, order) in [Order::First, Order::Second].into_iter().enumerate() {
        let states = steps.iter().map(|&dt| final_state(lab, n, order, dt)).collect::<Result<Vec<_>, _>>()?;
        let changes: Vec<f64> = states.windows(2).map(|pair| distance(&pair[0], &pair[1])).collect();
        for (level, state) in states.iter().enumerate() {
            let ratio = changes.get(level + 1).map(|next| (changes[level] / next).log2());
            let row = json!({
                "order": order, "n": n, "dt": steps[level], "error": CREEPING.error(state),
                "position_change": changes.get(level), "ratio": ratio,
            });
            report.push("orders", row);
        }
        let errors = steps.iter().zip(&states).map(|(&dt, state)| [dt, CREEPING.error(state)]);
        chart.add(order.name(), index, Stroke::nth_line(index), errors);
    }
    report.charts.push(chart);
    lab.tell(Update::Report(report))
}
