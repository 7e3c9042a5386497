//! The main results against the first varied number, with a line for each combination of the other settings.

use super::outcome::CaseOutcome;
use super::plan::{SweepPlan, VariedSetting};
use crate::output::picture::{Chart, Stroke};

/// Each column that is plotted if the scene has it, its title, and the least height of its plot.
const PLOTTED: [(&str, &str, f64); 9] = [
    ("membrane_1_deformation", "Deformation of membrane 1", 1e-3),
    ("membrane_1_inclination", "Inclination of membrane 1, degrees", 1.0),
    ("membrane_1_pressure_jump", "Pressure jump of membrane 1", 1e-6),
    ("membrane_1_centroid_x", "Centroid of membrane 1, x", 1e-4),
    ("obstacle_1_force_x", "Drag on obstacle 1", 1e-6),
    ("obstacle_1_force_y", "Lift on obstacle 1", 1e-6),
    ("probe_1_pressure", "Pressure at probe 1", 1e-6),
    ("energy", "Energy", 0.0),
    ("max_speed", "Top speed", 1e-6),
];

fn numbers_of(axis: &VariedSetting) -> Option<Vec<f64>> {
    axis.values.iter().map(|text| text.parse().ok()).collect()
}

pub fn charts(plan: &SweepPlan, finished: &[(usize, &CaseOutcome)]) -> Vec<Chart> {
    let numeric = plan.axes.iter().enumerate().find_map(|(index, axis)| Some((index, numbers_of(axis)?)));
    let along = numeric.as_ref().map(|(index, _)| *index);
    let x_of =
        |case: usize| numeric.as_ref().map_or(case as f64 + 1.0, |(index, values)| values[plan.choices(case)[*index]]);
    let x_label = along.map_or("case", |index| &plan.axes[index].key);
    let (least, most) = finished
        .iter()
        .map(|&(case, _)| x_of(case))
        .fold((f64::INFINITY, 0.0f64), |(low, high), x| (low.min(x), high.max(x)));

    let mut lines: Vec<(String, Vec<(f64, &CaseOutcome)>)> = Vec::new();
    for &(case, outcome) in finished {
        let name = plan.label(case, |index| Some(index) != along);
        let place = lines.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
            lines.push((name, Vec::new()));
            lines.len() - 1
        });
        lines[place].1.push((x_of(case), outcome));
    }
    for (_, cases) in &mut lines {
        cases.sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    let mut charts = Vec::new();
    for (column, title, least_height) in PLOTTED {
        let points = |cases: &[(f64, &CaseOutcome)], has_stopped: bool| -> Vec<[f64; 2]> {
            let alike = cases.iter().filter(|(_, outcome)| outcome.has_stopped() == has_stopped);
            alike.filter_map(|(x, outcome)| Some([*x, outcome.number(column)?])).collect()
        };
        let mut chart =
            Chart { least_height, ..Chart::new(title, x_label, [least > 0.0 && most >= 10.0 * least, false]) };
        for (index, (name, cases)) in lines.iter().enumerate() {
            chart.add(name, index, Stroke::Beaded, points(cases, false));
        }
        for (index, (name, cases)) in lines.iter().enumerate().filter(|(_, (_, cases))| !points(cases, true).is_empty())
        {
            chart.add(
                format!("stopped: {name}").trim_end_matches([' ', ':']),
                index,
                Stroke::Crosses,
                points(cases, true),
            );
        }
        if chart.series.iter().any(|series| !series.points.is_empty()) {
            charts.push(chart);
        }
    }
    charts
}
