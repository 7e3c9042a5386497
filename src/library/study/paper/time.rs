//! Convergence in time: Richardson ratios of the velocity, and pointwise traction and position.

use std::sync::Arc;

use serde_json::json;

use super::order;
use crate::geometry::{FINE_GAUSS, Point};
use crate::library::study::lab::Lab;
use crate::library::study::{Column, Halt, Report, ReportTable, Update};
use crate::output::picture::{Chart, Stroke, figure};
use crate::scene::Scheme;
use crate::solver::body::Elastic;
use crate::solver::fem::Flow;
use crate::solver::state::Snapshot;

const END: f64 = 0.1;
/// The finest step is END/2⁶.
const FINEST: usize = 6;
/// Each shape with the paper's ratios, and its μ for the pointwise comparison.
const CASES: [(&str, [Option<f64>; 5], f64); 2] = [
    ("ellipse", [Some(1.5094), Some(1.7405), Some(1.9461), Some(1.5505), None], 0.1),
    ("heart", [Some(3.7075), Some(2.3262), None, Some(4.7735), Some(1.2742)], 10.0),
];
const POINTWISE: [(&str, &str); 3] =
    [("outside_traction", "outside traction"), ("inside_traction", "inside traction"), ("position", "position")];

fn step(level: usize) -> f64 {
    END / f64::from(1 << level)
}

/// ‖a − b‖ in L². Velocity is continuous, so a fine rule over whole cells is accurate enough.
fn distance(a: &Flow, b: &Flow) -> f64 {
    let grid = a.cut.grid;
    let in_cell = |cell: usize| -> f64 {
        let points =
            FINE_GAUSS.cell(&FINE_GAUSS.whole_cell).map(|(local, weight)| (grid.world_from_local(cell, local), weight));
        points.map(|(at, weight)| weight * (a.velocity(at) - b.velocity(at)).norm_squared()).sum()
    };
    (0..grid.cell_count()).map(in_cell).sum::<f64>().sqrt() * grid.h()
}

/// Each of [`POINTWISE`] against s.
fn along_membrane(state: &Snapshot) -> [Vec<(f64, Point)>; 3] {
    let (tractions, membrane) = (state.tractions(0), &state.bodies.membranes()[0]);
    let side = |side: usize| tractions.iter().map(|traction| (traction.s, traction.sides[side])).collect();
    [side(0), side(1), membrane.material_coordinates().into_iter().zip(membrane.vertices.iter().copied()).collect()]
}

fn final_state(lab: &mut Lab<'_>, shape: &str, n: usize, settings: [f64; 3]) -> Result<Arc<Snapshot>, Halt> {
    let simulation = lab.start(shape, n, Scheme::SemiImplicit, settings)?;
    Ok(lab.run_until(simulation, END)?.state().clone())
}

fn richardson(
    lab: &mut Lab<'_>,
    report: &mut Report,
    n: usize,
    (shape, paper): (&str, [Option<f64>; 5]),
) -> Result<(), Halt> {
    let states = (0..=FINEST)
        .map(|level| final_state(lab, shape, n, [1.0, 10.0, step(level)]))
        .collect::<Result<Vec<_>, _>>()?;
    let changes: Vec<f64> = states.windows(2).map(|pair| distance(&pair[0].flow, &pair[1].flow)).collect();
    for (level, pair) in changes.windows(2).enumerate() {
        let ratio = (pair[0] / pair[1]).log2();
        let paper = paper[level].filter(|_| n == 32);
        report.push("rows", json!({ "shape": shape, "n": n, "dt": step(level), "velocity_change": pair[0], "ratio": ratio, "paper_ratio": paper }));
    }
    let index = report.charts[0].series.len();
    let points = changes.iter().enumerate().map(|(level, &change)| [step(level), change]);
    report.charts[0].add(format!("{shape}, N = {n}"), index, Stroke::nth_line(index), points);
    lab.tell(Update::Report(report))
}

fn pointwise(lab: &mut Lab<'_>, report: &mut Report, n: usize, shape: &str, mu: f64) -> Result<(), Halt> {
    let finest = along_membrane(&*final_state(lab, shape, n, [mu, 1.0, step(FINEST)])?);
    let mut charts =
        POINTWISE.map(|(_, name)| Chart::new(format!("Error in the {shape}'s {name}, N = {n}"), "s", [false, true]));
    for (index, level) in (FINEST - 3..FINEST).enumerate() {
        let mut row = json!({ "shape": shape, "n": n, "dt": step(level) });
        for (k, values) in along_membrane(&*final_state(lab, shape, n, [mu, 1.0, step(level)])?).iter().enumerate() {
            let errors: Vec<[f64; 2]> =
                values.iter().zip(&finest[k]).map(|((s, a), (_, b))| [*s, (a - b).lp_norm(1)]).collect();
            row[POINTWISE[k].0] = json!(errors.iter().map(|[_, error]| error).sum::<f64>() / errors.len() as f64);
            charts[k].add(format!("Δt = {}", figure(step(level), 4)), index, Stroke::nth_line(index), errors);
        }
        report.push("pointwise", row);
    }
    report.charts.extend(charts);
    lab.tell(Update::Report(report))
}

pub fn fill(lab: &mut Lab<'_>, report: &mut Report) -> Result<(), Halt> {
    report.note = "At t = 0.1, semi-implicit. The ratio is log₂ of the change in velocity from Δt to Δt/2 over that from Δt/2 to Δt/4 \
        (μ = 1, κ = 10); first order gives 1. We do not reproduce the paper's higher ratios. Pointwise errors are against \
        Δt = 0.1/64, with κ = 1, and μ = 0.1 for the ellipse and 10 for the heart. All of that is at first order. The last \
        table has both orders, on the ellipse with 8N vertices: its error is in the half-width or half-height against the true \
        motion, so it includes the grid's, and its change and ratio are those of the vertices. Second order gives a ratio of 2.";
    let settings = [("shape", "shape"), ("n", "N"), ("dt", "Δt")].map(|(key, heading)| Column::plain(key, heading));
    let ratios = [
        Column::scientific("velocity_change", "change"),
        Column::rate("ratio", "ratio"),
        Column::rate("paper_ratio", "paper"),
    ];
    let errors = POINTWISE.map(|(key, heading)| Column::scientific(key, heading));
    report.tables.push(ReportTable {
        title: "Richardson ratios",
        list: "rows",
        columns: [settings.clone(), ratios].concat(),
    });
    report.tables.push(ReportTable {
        title: "Mean error along the membrane",
        list: "pointwise",
        columns: [settings, errors].concat(),
    });
    report.tables.push(order::table());
    report.charts.push(Chart::new("Change in velocity when Δt is halved", "Δt", [true; 2]));
    let solves_for_a_shape: f64 = (0..=FINEST).chain(FINEST - 3..=FINEST).map(|level| END / step(level)).sum();
    lab.expect_solves(2.0 * solves_for_a_shape + order::solves());
    for &n in lab.grids {
        CASES.into_iter().try_for_each(|(shape, paper, _)| richardson(lab, report, n, (shape, paper)))?;
        CASES.into_iter().try_for_each(|(shape, _, mu)| pointwise(lab, report, n, shape, mu))?;
        order::compare(lab, report, n)?;
    }
    Ok(())
}

#[test]
fn the_position_converges_at_each_order() {
    let watcher = &mut |_: Update<'_>| std::ops::ControlFlow::Continue(());
    let report = crate::library::study::Study::Time.run(&[32], crate::scene::Method::Conservative, watcher).unwrap();
    let errors: Vec<f64> = report.data["pointwise"][3..].iter().map(|row| row["position"].as_f64().unwrap()).collect();
    // Against a run with step τ, first-order errors at 8τ, 4τ and 2τ stand as 7 : 3 : 1.
    crate::solver::tests::assert_relative(errors[0] / errors[2], 7.0, 0.1);
    crate::solver::tests::assert_relative(errors[1] / errors[2], 3.0, 0.1);
    for order in [1, 2] {
        let rows = report.data["orders"].iter().filter(|row| row["order"] == order);
        let finest_ratio = rows.filter_map(|row| row["ratio"].as_f64()).next_back().unwrap();
        crate::solver::tests::assert_near(finest_ratio, f64::from(order), 0.2);
    }
}
