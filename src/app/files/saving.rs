//! Writing what the window saves. This runs in the background while the run goes on.

use std::path::Path;
use std::sync::Arc;

use super::dialog::Dialog;
use crate::app::base::labels::Output;
use crate::app::base::plots::charts;
use crate::app::base::workspace::Workspace;
use crate::checkpoint;
use crate::export::{self, Existing, ExportError, Figure, MOST_GIF_FRAMES, Results, Timelapse, save};
use crate::geometry::Point;
use crate::picture::{Chart, Frame};
use crate::simulation::Snapshot;
use crate::study::Report;

const MOST_FIELD_FILES: usize = 20;

/// Everything that an output could be made of, taken when the user confirms.
pub struct ExportSource {
    shown: Arc<Snapshot>,
    /// The chosen stretch of the timeline. It is not empty.
    stretch: Vec<Arc<Snapshot>>,
    has_present_shapes: bool,
    figure: Figure,
    charts: Vec<Chart>,
    report: Option<Arc<Report>>,
}

impl ExportSource {
    pub fn new(workspace: &Workspace, dialog: &Dialog) -> Self {
        let (run, [from, to]) = (workspace.chosen(), dialog.stretch);
        let states = workspace.kept_states(run);
        let last_by = |time: f64| {
            let is_by_then = |state: &Arc<Snapshot>| state.time <= time + 1e-6 * state.diagnostics.dt;
            states.partition_point(is_by_then).saturating_sub(1)
        };
        let view = workspace.panes.get(run).map_or([Point::zeros(), workspace.box_size()], |pane| pane.visible);
        let range = workspace.ranges.colours.range;
        let full_speed = workspace.ranges.speed.range.high;
        Self {
            shown: workspace.shown(run).clone(),
            stretch: states[last_by(from.min(to))..=last_by(from.max(to))].to_vec(),
            has_present_shapes: dialog.has_present_shapes,
            figure: Figure { look: workspace.look(), size: dialog.size, view, range, full_speed },
            charts: charts(workspace).into_iter().map(|(_, chart)| chart).collect(),
            report: dialog.report.clone(),
        }
    }

    fn save_results(&self, folder: &Path, existing: Existing) -> Result<(), ExportError> {
        let mut results = Results::create(folder, &self.stretch[0], existing)?;
        let stride = self.stretch.len().div_ceil(MOST_FIELD_FILES);
        self.stretch.iter().enumerate().try_for_each(|(index, state)| results.record(state, index % stride == 0))?;
        results.finish(&self.stretch[self.stretch.len() - 1])
    }

    /// Frames at even times, since the timeline is denser near its end.
    fn animation(&self) -> std::io::Result<Vec<u8>> {
        let solved = &self.stretch[usize::from(self.stretch.len() > 1 && self.stretch[0].step == 0)..];
        let mut timelapse = Timelapse::new(MOST_GIF_FRAMES);
        solved.iter().for_each(|state| timelapse.push(state.time, state));
        let frames = || timelapse.at_even_times().into_iter().map(|&state| Frame::new(state.clone(), None));
        export::gif(
            &Figure {
                view: self.figure.view,
                ..Figure::covering(self.figure.look.clone(), self.figure.size, frames())
            },
            frames(),
        )
    }

    pub fn write(&self, output: Output, path: &Path, may_replace: bool) -> Result<(), ExportError> {
        let frame = || Frame::new(self.shown.clone(), None);
        if output.extension().is_some() {
            export::make_room([path], may_replace)?;
        }
        match output {
            Output::Scene if self.has_present_shapes => save(path, self.shown.present_scene().to_toml()),
            Output::Scene => save(
                path,
                self.shown
                    .reset()
                    .map_err(std::io::Error::other)
                    .and_then(|(state, _)| state.present_scene().to_toml()),
            ),
            Output::Checkpoint => save(path, checkpoint::encode(&self.shown)),
            Output::Results => self.save_results(path, if may_replace { Existing::Replace } else { Existing::Refuse }),
            Output::Picture => save(path, export::png(&self.figure, &frame())),
            Output::Drawing => save(path, Ok(self.figure.svg(&frame()))),
            Output::Plots => save(path, Ok(export::charts_svg(&self.charts, self.figure.look.theme))),
            Output::Animation => save(path, self.animation()),
            Output::Study => self.report.iter().try_for_each(|report| {
                let files = export::report_files(path, report.study);
                export::make_room(&files, may_replace).and_then(|()| export::save_report(report, &files))
            }),
        }
    }
}
