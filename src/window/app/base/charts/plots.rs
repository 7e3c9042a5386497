//! The charts that are on, for the column and for saving.

use crate::output::picture::{Chart, Frame, Plot, Record, Series, Stroke};
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::Moment;
use crate::window::plots::{profile_charts, spectrum_chart};
use crate::window::view::Card;

/// How many of the latest branches are plotted, and the most points that each is plotted with.
const MOST_BRANCHES: usize = 4;
const MOST_BRANCH_POINTS: usize = 200;

/// Why a chart is shown.
#[derive(Clone, Copy)]
pub enum Source {
    Profile,
    Spectrum,
    Plot(Plot),
}

fn records(moments: &[&Moment], most: usize) -> Vec<Record> {
    let stride = moments.len().div_ceil(most).max(1);
    let chosen = moments.iter().step_by(stride).chain(moments.last().filter(|_| stride > 1));
    chosen.map(|moment| moment.record.clone()).collect()
}

/// Each run's name and frame.
fn named_frames(workspace: &Workspace) -> Vec<(&'static str, &Frame)> {
    workspace.runs().map(|run| (workspace.name_of(run), &*workspace.frames[run])).collect()
}

pub fn charts(workspace: &Workspace) -> Vec<(Source, Chart)> {
    let profiles = workspace.view().profile.into_iter().flat_map(|ends| profile_charts(&named_frames(workspace), ends));
    let mut charts: Vec<(Source, Chart)> = profiles.map(|chart| (Source::Profile, chart)).collect();
    let chosen = workspace.chosen();
    let membrane = workspace.selected_membrane(chosen).unwrap_or(0);
    if workspace.view().cards.contains(&Card::Spectrum) {
        charts.push((Source::Spectrum, spectrum_chart(&named_frames(workspace), membrane)));
    }
    if workspace.view().plots.is_empty() {
        return charts;
    }
    let lines: Vec<Vec<Record>> = workspace.runs().map(|run| records(&workspace.line(run), usize::MAX)).collect();
    let runs: Vec<_> =
        workspace.runs().map(|run| (workspace.name_of(run), &lines[run][..], &**workspace.shown(run))).collect();
    // Each begins with the run's first record, which some plots measure from.
    let branches: Vec<Vec<Record>> = (workspace.branches().iter().take(MOST_BRANCHES))
        .map(|branch| [&lines[chosen][..1], &records(&branch.moments, MOST_BRANCH_POINTS)].concat())
        .collect();
    let marks = workspace.marks();

    for &plot in workspace.view().plots.iter().filter(|plot| runs.iter().any(|(.., state)| plot.applies_to(state))) {
        let mut chart = plot.chart(&runs, membrane);
        if plot != Plot::Traction {
            chart.events = marks.clone();
            for branch in &branches {
                let mut alone = plot.chart(&[("", branch, workspace.shown(chosen))], membrane).series;
                // When two runs are compared, and in the energy plot, draw only a branch's first series.
                alone.truncate(if plot == Plot::Energy || workspace.is_comparing() { 1 } else { usize::MAX });
                let faint = |series: Series| Series {
                    name: String::new(),
                    stroke: Stroke::Faint,
                    points: series.points.into_iter().skip(1).collect(),
                    ..series
                };
                chart.series.splice(..0, alone.into_iter().map(faint));
            }
        }
        charts.push((Source::Plot(plot), chart));
    }
    charts
}
