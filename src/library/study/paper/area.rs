//! The paper's two tables of area drift.

use serde_json::json;

use crate::library::study::lab::Lab;
use crate::library::study::{Column, Halt, Report, ReportTable, Update};
use crate::output::picture::{Chart, Stroke};
use crate::scene::Scheme;

const END: f64 = 0.5;
const SHAPES: [&str; 2] = ["ellipse", "heart"];
const STEPS: [f64; 4] = [2.5e-3, 1.25e-3, 6.25e-4, 3.125e-4];
/// By grid, shape and step.
const PAPER: [(usize, [[f64; 4]; 2]); 3] = [
    (16, [[-4.3376e-4, -2.1349e-4, -1.0216e-4, -4.7446e-5], [4.3740e-3, 2.3318e-3, 1.2818e-3, 7.7174e-4]]),
    (32, [[-5.1587e-4, -2.6936e-4, -1.4444e-4, -7.8798e-5], [5.1529e-3, 2.8014e-3, 1.4961e-3, 8.0600e-4]]),
    (64, [[-5.0128e-4, -2.5730e-4, -1.3752e-4, -7.6356e-5], [5.0489e-3, 2.7171e-3, 1.4206e-3, 7.3541e-4]]),
];

pub fn fill(lab: &mut Lab<'_>, report: &mut Report) -> Result<(), Halt> {
    report.note = "A/A₀ − 1 at t = 0.5, semi-implicit, μ = 1, κ = 10. With the published method the heart agrees with the paper. \
        The ellipse has the paper's sign and first order in Δt, but drifts less than half as much; the cause is not known.";
    let settings = [("shape", "shape"), ("n", "N"), ("dt", "Δt")].map(|(key, heading)| Column::plain(key, heading));
    let results = [Column::scientific("area_drift", "drift"), Column::scientific("paper_area_drift", "paper")];
    report.tables.push(ReportTable { title: "Area drift", list: "rows", columns: [&settings[..], &results].concat() });
    for (index, shape) in SHAPES.into_iter().enumerate() {
        let mut chart = Chart::new(format!("Size of the {shape}'s area drift"), "Δt", [true; 2]);
        let printed = PAPER
            .iter()
            .filter(|(n, _)| lab.grids.contains(n))
            .flat_map(|(_, drifts)| STEPS.into_iter().zip(drifts[index]));
        chart.add("paper", 4, Stroke::Rings, printed.map(|(dt, drift)| [dt, drift.abs()]));
        for (k, n) in lab.grids.iter().enumerate() {
            chart.add(format!("N = {n}"), k, Stroke::nth_line(k), []);
        }
        report.charts.push(chart);
    }
    lab.expect_solves(2.0 * STEPS.iter().map(|dt| END / dt).sum::<f64>());
    for (series, &n) in (1..).zip(lab.grids) {
        for (index, k) in (0..SHAPES.len()).flat_map(|index| (0..STEPS.len()).map(move |k| (index, k))) {
            let simulation = lab.start(SHAPES[index], n, Scheme::SemiImplicit, [1.0, 10.0, STEPS[k]])?;
            let drift = lab.run_until(simulation, END)?.state().worst_area_drift();
            let paper = PAPER.iter().find(|row| row.0 == n).map(|(_, drifts)| drifts[index][k]);
            report.push("rows", json!({ "shape": SHAPES[index], "n": n, "dt": STEPS[k], "area_drift": drift, "paper_area_drift": paper }));
            report.charts[index].series[series].points.push([STEPS[k], drift.abs()]);
            lab.tell(Update::Report(report))?;
        }
    }
    Ok(())
}

/// The drift is a Δt + b, where b is the grid's share. So each halving of Δt takes off half as much as the last.
#[test]
fn the_hearts_drift_is_first_order_in_the_step() {
    let rows = crate::library::study::Study::Area.rows(&[16]);
    let drifts: Vec<f64> =
        rows.iter().filter(|row| row["shape"] == "heart").map(|row| row["area_drift"].as_f64().unwrap()).collect();
    assert_eq!(drifts.len(), 4);
    for three in drifts.windows(3) {
        crate::solver::tests::assert_near((three[0] - three[1]) / (three[1] - three[2]), 2.0, 0.15);
    }
}
