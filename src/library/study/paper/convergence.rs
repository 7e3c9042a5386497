//! The paper's table of errors against the grid.

use serde_json::json;

use super::steady::{self, Errors};
use crate::library::study::lab::Lab;
use crate::library::study::{Column, Halt, Report, ReportTable, Update};
use crate::output::picture::{Chart, Stroke};

const FIELDS: [(&str, &str); 2] = [("velocity", "Velocity error"), ("pressure", "Pressure error")];
const NORMS: [(&str, &str); 4] = [("l2", "L²"), ("h1", "H¹"), ("max", "L∞"), ("gradient_max", "W¹∞")];
const PAPER: [(usize, Errors); 5] = [
    (8, [[6.0751e-4, 1.2079e-2, 2.9443e-3, 1.5822e-1], [3.7455e-2, 1.3695, 2.3560e-1, 6.5007]]),
    (16, [[5.7992e-5, 2.8194e-3, 4.0194e-4, 5.0981e-2], [7.1874e-3, 6.1616e-1, 5.2798e-2, 2.9639]]),
    (32, [[4.0155e-6, 4.7479e-4, 4.6180e-5, 1.3094e-2], [1.7328e-3, 3.0661e-1, 1.6484e-2, 2.0968]]),
    (64, [[3.8898e-7, 8.4839e-5, 7.5565e-6, 3.7782e-3], [4.1940e-4, 1.5074e-1, 5.4817e-3, 1.3588]]),
    (128, [[3.0663e-8, 1.5375e-5, 9.9287e-7, 1.0938e-3], [1.0151e-4, 7.4491e-2, 1.4711e-3, 7.4067e-1]]),
];

fn chart(field: usize, measured: &[(usize, Errors)]) -> Chart {
    let mut chart = Chart::new(FIELDS[field].1, "N", [true; 2]);
    for (norm, (_, name)) in NORMS.into_iter().enumerate() {
        let stroke = [Stroke::Beaded, Stroke::Solid, Stroke::Dashed, Stroke::Dotted][norm];
        chart.add(name, norm, stroke, measured.iter().map(|(n, errors)| [*n as f64, errors[field][norm]]));
    }
    chart.add(
        "paper",
        4,
        Stroke::Rings,
        PAPER.iter().flat_map(|(n, errors)| errors[field].map(|error| [*n as f64, error])),
    );
    chart
}

pub fn fill(lab: &mut Lab<'_>, report: &mut Report) -> Result<(), Halt> {
    report.note = "The steady problem of the paper's Example 1: a circle of radius 0.3 with 400 vertices, μ = 1. \
        H¹ and W¹∞ measure the gradient alone. A rate is the power of h that the error falls with. \
        Our maximum norms take the largest component; the paper's are up to three times as large.";
    for (field, title) in FIELDS {
        let columns = NORMS.into_iter().flat_map(|(norm, heading)| {
            let key = format!("{field}_{norm}");
            [
                Column::scientific(&key, heading),
                Column::rate(format!("{key}_rate"), "rate"),
                Column::scientific(format!("paper_{key}"), "paper"),
            ]
        });
        report.tables.push(ReportTable {
            title,
            list: "rows",
            columns: std::iter::once(Column::plain("n", "N")).chain(columns).collect(),
        });
    }
    lab.expect_solves(1.0);
    let mut measured: Vec<(usize, Errors)> = Vec::new();
    for &n in lab.grids {
        let errors = steady::errors(n, lab.method, [1.0; 2]);
        let paper = PAPER.iter().find(|row| row.0 == n);
        let mut row = json!({ "n": n });
        for (field, norm) in (0..2).flat_map(|field| (0..4).map(move |norm| (field, norm))) {
            let key = format!("{}_{}", FIELDS[field].0, NORMS[norm].0);
            let error = errors[field][norm];
            let rate = |(coarser, earlier): &(usize, Errors)| {
                (earlier[field][norm] / error).ln() / (n as f64 / *coarser as f64).ln()
            };
            row[format!("{key}_rate")] = json!(measured.last().map(rate));
            row[format!("paper_{key}")] = json!(paper.map(|(_, errors)| errors[field][norm]));
            row[key] = json!(error);
        }
        measured.push((n, errors));
        report.push("rows", row);
        report.charts = vec![chart(0, &measured), chart(1, &measured)];
        lab.tell(Update::Report(report))?;
        lab.count_solves(1, n)?;
    }
    Ok(())
}
