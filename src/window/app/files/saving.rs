//! Writing what the window saves. This runs in the background while the run goes on.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::dialog::Dialog;
use crate::geometry::Point;
use crate::library::study::{self, Report};
use crate::output::export::{
    self, Existing, ExportError, Figure, MOST_GIF_FRAMES, RESULT_FILES, Results, Timelapse, save,
};
use crate::output::picture::{Chart, Frame};
use crate::solver::checkpoint;
use crate::solver::state::Snapshot;
use crate::window::app::base::charts::plots::charts;
use crate::window::app::base::labels::Output;
use crate::window::app::base::workspace::Workspace;

const MOST_FIELD_FILES: usize = 20;

struct ExportedRun {
    /// Empty if it is the only run.
    name: &'static str,
    shown: Arc<Snapshot>,
    /// The chosen stretch of its timeline. It is not empty.
    stretch: Vec<Arc<Snapshot>>,
}

/// Everything that an output could be made of, taken when the user confirms.
pub struct ExportSource {
    runs: Vec<ExportedRun>,
    has_present_shapes: bool,
    figure: Figure,
    is_range_locked: bool,
    charts: Vec<Chart>,
    report: Option<Arc<Report>>,
}

/// The place of the last of these states that is not after `time`.
fn last_by(states: &[Arc<Snapshot>], time: f64) -> usize {
    states.partition_point(|state| state.time <= time + 1e-6 * state.diagnostics.dt).saturating_sub(1)
}

impl ExportedRun {
    /// Where its own file or folder goes.
    fn place(&self, output: Output, path: &Path) -> PathBuf {
        if self.name.is_empty() {
            return path.to_owned();
        } else if output == Output::Results {
            return path.join(self.name);
        }
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{}.", self.name));
        name.push(path.extension().unwrap_or_default());
        path.with_file_name(name)
    }

    fn scene(&self, has_present_shapes: bool) -> io::Result<String> {
        match has_present_shapes {
            true => self.shown.present_scene().to_toml(),
            false => self.shown.start_scene().to_toml(),
        }
    }

    fn save_results(&self, folder: &Path, may_replace: bool) -> Result<(), ExportError> {
        let existing = if may_replace { Existing::Replace } else { Existing::Refuse };
        let mut results = Results::create(folder, &self.stretch[0], existing)?;
        let stride = self.stretch.len().div_ceil(MOST_FIELD_FILES);
        self.stretch.iter().enumerate().try_for_each(|(index, state)| results.record(state, index % stride == 0))?;
        results.finish(&self.stretch[self.stretch.len() - 1])
    }
}

impl ExportSource {
    pub fn new(workspace: &Workspace, dialog: &Dialog) -> Self {
        let [from, to] = dialog.stretch;
        let exported = |run: usize| {
            let states = workspace.kept_states(run);
            let stretch = states[last_by(&states, from.min(to))..=last_by(&states, from.max(to))].to_vec();
            ExportedRun { name: workspace.name_of(run), shown: workspace.shown(run).clone(), stretch }
        };
        let figure = Figure {
            look: workspace.look(),
            size: dialog.size,
            view: workspace.panes.first().map_or([Point::zeros(), workspace.box_size()], |pane| pane.visible),
            range: workspace.colour_range(),
            full_speed: workspace.ranges.speed.range.high,
            headings: workspace
                .runs()
                .filter(|_| workspace.is_comparing())
                .map(|run| workspace.heading_of(run))
                .collect(),
            is_bare: false,
        };
        let all_charts = || charts(workspace).into_iter().map(|(_, chart)| chart).collect();
        let mut charts: Vec<Chart> = dialog.chart.as_ref().map_or_else(all_charts, |chart| vec![Chart::clone(chart)]);
        // Away from the stage, a plot has to say for itself what runs A and B are.
        let runs = figure.headings.join("; ").replace("   ", ": ");
        let has_runs =
            |chart: &&mut Chart| chart.series.iter().any(|series| series.name.split(' ').next() == Some("B"));
        for chart in charts.iter_mut().filter(has_runs) {
            chart.title += &format!(" ({runs})");
        }
        Self {
            runs: workspace.runs().map(exported).collect(),
            has_present_shapes: dialog.has_present_shapes,
            is_range_locked: workspace.view().locked_range.is_some_and(|(field, _)| field == figure.look.field),
            figure,
            charts,
            report: dialog.report.clone(),
        }
    }

    /// Frames at even times, since the timeline is denser near its end. A run that has stopped keeps its last frame.
    fn animation(&self) -> io::Result<Vec<u8>> {
        let mut times: Vec<f64> = self.runs.iter().flat_map(|run| &run.stretch).map(|state| state.time).collect();
        times.sort_by(f64::total_cmp);
        times.dedup();
        // The state at time zero has no flow to show.
        let mut timelapse = Timelapse::new(MOST_GIF_FRAMES);
        times[usize::from(times.len() > 1 && times[0] == 0.0)..].iter().for_each(|&time| timelapse.push(time, time));
        let frames_at = |&time: &f64| -> Vec<Frame> {
            self.runs.iter().map(|run| Frame::new(run.stretch[last_by(&run.stretch, time)].clone(), None)).collect()
        };
        let frames = || timelapse.at_even_times().into_iter().map(frames_at);
        let Figure { range, full_speed, .. } = Figure::covering(self.figure.look.clone(), 0, frames().flatten());
        let range = if self.is_range_locked { self.figure.range } else { range };
        export::gif(&Figure { range, full_speed, ..self.figure.clone() }, frames())
    }

    /// A file or a folder for each run. Nothing is written unless all of them may be.
    fn write_each_run(&self, output: Output, path: &Path, may_replace: bool) -> Result<Vec<PathBuf>, ExportError> {
        let places: Vec<PathBuf> = self.runs.iter().map(|run| run.place(output, path)).collect();
        let files: Vec<PathBuf> = match output {
            Output::Results => places.iter().flat_map(|folder| RESULT_FILES.map(|name| folder.join(name))).collect(),
            _ => places.clone(),
        };
        export::make_room(&files, may_replace)?;
        if output == Output::Results && may_replace {
            // Both runs' folders are emptied first, so that a new run A never stands beside an old run B.
            for folder in &places {
                export::remove_results(folder)?;
            }
        }
        for (run, place) in self.runs.iter().zip(&places) {
            match output {
                Output::Scene => save(place, run.scene(self.has_present_shapes))?,
                Output::Checkpoint => save(place, checkpoint::encode(&run.shown))?,
                _ => run.save_results(place, may_replace)?,
            }
        }
        Ok(places)
    }

    /// Returns what it wrote.
    pub fn write(&self, output: Output, path: &Path, may_replace: bool) -> Result<Vec<PathBuf>, ExportError> {
        let frames = || self.runs.iter().map(|run| Frame::new(run.shown.clone(), None)).collect::<Vec<Frame>>();
        let one_file = |contents: &dyn Fn() -> io::Result<Vec<u8>>| {
            export::make_room([path], may_replace).and_then(|()| save(path, contents()))
        };
        match output {
            Output::Scene | Output::Checkpoint | Output::Results => {
                return self.write_each_run(output, path, may_replace);
            }
            Output::Picture => one_file(&|| export::png(&self.figure, &frames())),
            Output::Drawing => one_file(&|| Ok(self.figure.svg(&frames()).into())),
            Output::Plots | Output::PlotDrawing => {
                one_file(&|| Ok(export::charts_svg(&self.charts, self.figure.look.theme).into()))
            }
            Output::PlotTable => self.charts.iter().try_for_each(|chart| one_file(&|| export::chart_table(chart))),
            Output::Animation => one_file(&|| self.animation()),
            Output::Study => self.report.iter().try_for_each(|report| {
                let files = study::report_files(path, report.study);
                export::make_room(&files, may_replace).and_then(|()| study::save_report(report, &files))
            }),
        }?;
        Ok(vec![path.to_owned()])
    }
}
