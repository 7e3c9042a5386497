//! The energy of both schemes on the ellipse and the heart.

use serde_json::json;

use crate::library::study::lab::Lab;
use crate::library::study::{Halt, Report, ReportTable, Update};
use crate::output::picture::{Chart, Stroke};
use crate::scene::Scheme;

const END: f64 = 0.5;
const STEPS: [f64; 2] = [0.05, 0.01];

pub fn fill(lab: &mut Lab<'_>, report: &mut Report) -> Result<(), Halt> {
    report.note = "μ = 1, κ = 6, up to t = 0.5. The paper has the explicit scheme blow up at both time steps. With its penalties \
        and N = 32 the limit that we measure is near Δt = 0.014, so at 0.01 only the conservative method blows up.";
    let columns = [
        ("shape", "shape"),
        ("n", "N"),
        ("scheme", "scheme"),
        ("dt", "Δt"),
        ("steps", "steps"),
        ("energy", "last energy"),
        ("status", "outcome"),
        ("paper_status", "paper"),
    ];
    report.tables.push(ReportTable::plain("Energy", &columns));
    lab.expect_solves(4.0 * STEPS.iter().map(|dt| END / dt).sum::<f64>());
    for (&n, shape) in lab.grids.iter().flat_map(|n| [(n, "ellipse"), (n, "heart")]) {
        let chart = report.charts.len();
        report.charts.push(Chart::new(format!("Energy of the {shape}, N = {n}"), "time", [false; 2]));
        for (index, (scheme, dt)) in [Scheme::SemiImplicit, Scheme::Explicit]
            .into_iter()
            .flat_map(|scheme| STEPS.map(|dt| (scheme, dt)))
            .enumerate()
        {
            let mut simulation = lab.start(shape, n, scheme, [1.0, 6.0, dt])?;
            let mut energies = vec![simulation.state().energy()];
            while simulation.state().steps_until(END) > 0 && simulation.step().is_ok() {
                energies.push(simulation.state().energy());
                lab.count_solves(1, n)?;
            }
            lab.count_solves(simulation.state().steps_until(END), n)?;
            let summary = simulation.summary();
            let paper = if scheme == Scheme::Explicit { "blew-up" } else { "completed" };
            let stroke = [Stroke::Rings, Stroke::Solid, Stroke::Beaded, Stroke::Dashed][index];
            report.charts[chart].add(
                format!("{}, Δt = {dt}", scheme.name()),
                index,
                stroke,
                (0..).zip(&energies).map(|(k, &energy)| [f64::from(k) * dt, energy]),
            );
            let row = json!({
                "shape": shape, "n": n, "scheme": scheme, "dt": dt, "steps": summary.steps, "status": summary.status,
                "energy": summary.energy, "energies": energies, "paper_status": (n == 32).then_some(paper),
            });
            report.push("rows", row);
            lab.tell(Update::Report(report))?;
        }
    }
    Ok(())
}

#[test]
fn only_explicit_runs_blow_up() {
    let rows = crate::library::study::Study::Energy.rows(&[32]);
    assert!(rows.iter().filter(|row| row["scheme"] == "semi-implicit").all(|row| row["status"] == "completed"));
    assert_eq!(rows.iter().filter(|row| row["status"] == "blew-up" && row["dt"] == 0.05).count(), 2);
}
