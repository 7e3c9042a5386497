//! The steady lid-driven cavity with inertia, against Botella and Peyret (1998).

use serde_json::json;

use crate::geometry::Point;
use crate::library::study::lab::Lab;
use crate::library::study::{Column, Halt, Report, ReportTable, Update};
use crate::output::picture::{Chart, Stroke};
use crate::scene::{Method, Scene, WallFlow};
use crate::solver::fem::Flow;
use crate::solver::simulation::Simulation;

const DT: f64 = 0.5;
const SAMPLES: u32 = 1000;
const QUANTITIES: [&str; 3] = ["least u on x = ½", "greatest v on y = ½", "least v on y = ½"];
/// Each Reynolds number, the time by which its flow has settled, and the reference for each quantity.
const CASES: [(f64, f64, [f64; 3]); 2] =
    [(100.0, 15.0, [-0.2140424, 0.1795728, -0.2538030]), (1000.0, 60.0, [-0.3885698, 0.3769447, -0.5270771])];

/// The velocity across a centre line, against the distance along it: u on x = ½ for axis 0, and v on y = ½ for axis 1.
fn profile(flow: &Flow, axis: usize) -> Vec<[f64; 2]> {
    let places = (0..=SAMPLES).map(|k| f64::from(k) / f64::from(SAMPLES));
    places.map(|along| [along, flow.velocity(Point::ith(axis, 0.5) + Point::ith(1 - axis, along))[axis]]).collect()
}

pub fn fill(lab: &mut Lab<'_>, report: &mut Report) -> Result<(), Halt> {
    report.method = Method::Conservative;
    report.note = "The unit box with its lid sliding at speed 1, run from rest until it is steady, beside Botella and \
        Peyret's spectral values. The paper has no convection, so this always takes the conservative method at second order.";
    let mut table = ReportTable::of_comparisons("Lid-driven cavity");
    table.columns[0] = Column::plain("reynolds", "Re");
    report.tables.push(table);
    lab.expect_solves(CASES.iter().map(|(_, end, _)| end / DT).sum());
    for (&n, (reynolds, end, references)) in lab.grids.iter().flat_map(|n| CASES.map(|case| (n, case))) {
        let mut scene = Scene::default();
        scene.fluid.mu = 2.0 / reynolds;
        scene.fluid.convection = true;
        scene.walls.flow = WallFlow::Lid;
        scene.solver.grid = n;
        scene.solver.dt = DT;
        let flow = lab.run_until(Simulation::new(&scene)?, end)?.state().flow.clone();
        let [u, v] = [0, 1].map(|axis| profile(&flow, axis));
        let extreme = |points: &[[f64; 2]], pick: fn(f64, f64) -> f64| points.iter().map(|at| at[1]).fold(0.0, pick);
        let values = [extreme(&u, f64::min), extreme(&v, f64::max), extreme(&v, f64::min)];
        for ((quantity, value), reference) in QUANTITIES.into_iter().zip(values).zip(references) {
            let row = json!({
                "reynolds": reynolds, "n": n, "quantity": quantity, "value": value, "reference": reference,
                "error_percent": 100.0 * (value / reference - 1.0)
            });
            report.push("rows", row);
        }
        let mut chart =
            Chart::new(format!("Velocity across the centre lines, Re = {reynolds}, N = {n}"), "y, or x", [false; 2]);
        chart.add("u on x = ½", 0, Stroke::Solid, u);
        chart.add("v on y = ½", 1, Stroke::Dashed, v);
        report.charts.push(chart);
        lab.tell(Update::Report(report))?;
    }
    Ok(())
}

#[test]
fn a_coarse_grid_comes_close_at_both_reynolds_numbers() {
    let rows = crate::library::study::Study::Cavity.rows(&[20]);
    let errors: Vec<f64> = rows.iter().map(|row| row["error_percent"].as_f64().unwrap().abs()).collect();
    assert!(errors.len() == 6 && errors[..3].iter().all(|&error| error < 1.0), "{errors:?}");
    assert!(errors[3..].iter().all(|&error| error < 5.0), "{errors:?}");
}
