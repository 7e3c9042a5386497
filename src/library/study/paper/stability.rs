//! A map of stable and unstable runs over κ and Δt, beside the predicted limit.

use serde_json::json;

use crate::base::input::limits;
use crate::library::study::lab::Lab;
use crate::library::study::{Halt, Report, ReportTable, Update, explicit_limit};
use crate::output::picture::{Chart, Stroke};
use crate::scene::Scheme;
use crate::solver::simulation::Simulation;

const KAPPAS: [f64; 5] = [1.0, 3.0, 10.0, 30.0, 100.0];
const STEPS: [f64; 8] = [0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1];
const RUN_LENGTH: u64 = 50;
/// A run is unstable once its energy is this far above the lowest that it has reached.
const REBOUND: f64 = 1.001;

fn stays_stable(lab: &mut Lab<'_>, mut simulation: Simulation, n: usize) -> Result<bool, Halt> {
    let mut lowest = simulation.state().energy();
    for taken in 0..RUN_LENGTH {
        if simulation.step().is_err() || simulation.state().energy() > REBOUND * lowest {
            return lab.count_solves(RUN_LENGTH - taken, n).map(|()| false);
        }
        lowest = lowest.min(simulation.state().energy());
        lab.count_solves(1, n)?;
    }
    Ok(true)
}

pub fn fill(lab: &mut Lab<'_>, report: &mut Report) -> Result<(), Halt> {
    report.note = "The ellipse with μ = 1, run for 50 steps at each κ and Δt. A run is unstable if it stops or its energy rebounds by 0.1%. \
        The paper has no such map; it proves that the semi-implicit scheme is stable everywhere on it.";
    let columns = [
        ("n", "N"),
        ("kappa", "κ"),
        ("largest_stable_dt", "explicit: stable up to"),
        ("smallest_unstable_dt", "unstable from"),
        ("predicted_limit", "predicted limit"),
        ("semi_implicit_unstable_runs", "semi-implicit: unstable runs"),
    ];
    report.tables.push(ReportTable::plain("Stability", &columns));
    lab.expect_solves((2 * KAPPAS.len() * STEPS.len()) as f64 * RUN_LENGTH as f64);
    for (index, &n) in lab.grids.iter().enumerate() {
        let mut chart = Chart::new(format!("Δt against κ, N = {n}"), "κ", [true; 2]);
        let legend = [
            ("explicit, stable", Stroke::Dots),
            ("explicit, unstable", Stroke::Crosses),
            ("semi-implicit, stable", Stroke::Rings),
            ("predicted limit", Stroke::Dashed),
        ];
        for (colour, (name, stroke)) in legend.into_iter().enumerate() {
            chart.add(name, colour, stroke, []);
        }
        report.charts.push(chart);
        for kappa in KAPPAS {
            let limit =
                explicit_limit(lab.start("ellipse", n, Scheme::Explicit, [1.0, kappa, 0.01])?.state(), 0.1 / kappa);
            report.charts[index].series[3].points.extend(limit.map(|dt| [kappa, dt]));
            let mut verdicts: Vec<(f64, [bool; 2])> = Vec::new();
            for dt in STEPS {
                let mut stable = [false; 2];
                for (verdict, scheme) in stable.iter_mut().zip([Scheme::Explicit, Scheme::SemiImplicit]) {
                    let simulation = lab.start("ellipse", n, scheme, [1.0, kappa, dt])?;
                    *verdict = stays_stable(lab, simulation, n)?;
                    report.push(
                        "runs",
                        json!({ "n": n, "kappa": kappa, "dt": dt, "scheme": scheme, "stable": *verdict }),
                    );
                }
                report.charts[index].series[usize::from(!stable[0])].points.push([kappa, dt]);
                report.charts[index].series[2].points.extend(stable[1].then_some([kappa, dt]));
                verdicts.push((dt, stable));
                lab.tell(Update::Report(report))?;
            }
            let explicit =
                |wanted: bool| verdicts.iter().filter(move |(_, stable)| stable[0] == wanted).map(|(dt, _)| *dt);
            let row = json!({
                "n": n, "kappa": kappa, "largest_stable_dt": explicit(true).next_back(), "smallest_unstable_dt": explicit(false).next(),
                "predicted_limit": limit.map(|dt| limits::to_figures(dt, 3)),
                "semi_implicit_unstable_runs": verdicts.iter().filter(|(_, stable)| !stable[1]).count(),
            });
            report.push("rows", row);
        }
    }
    Ok(())
}

#[test]
fn the_predicted_limit_divides_the_map() {
    for row in crate::library::study::Study::Stability.rows(&[8]) {
        let limit = row["predicted_limit"].as_f64().unwrap();
        assert!(row["largest_stable_dt"].as_f64().unwrap() < 1.15 * limit, "{row}");
        assert!(row["smallest_unstable_dt"].as_f64().is_none_or(|dt| dt > 0.85 * limit), "{row}");
        assert_eq!(row["semi_implicit_unstable_runs"], 0);
    }
}
