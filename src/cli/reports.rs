//! The `study`, `bench` and `presets` commands.

use std::ops::ControlFlow;

use super::arguments::{BenchArguments, StudyArguments};
use super::output::{Failure, print, print_json, progress_bar};
use crate::base::input::spelling::counted;
use crate::library::study::{self, Update, bench};
use crate::output::export;
use crate::scene::{Scene, preset_names};
use crate::solver::step::PHASES;

const PROGRESS_UNITS: u64 = 1000;

pub(super) fn study(arguments: &StudyArguments) -> Result<(), Failure> {
    let StudyArguments { study, method, .. } = *arguments;
    let files = arguments.out.as_deref().map(|folder| study::report_files(folder, study));
    export::make_room(files.iter().flatten(), arguments.overwrite)?;
    let grids = if arguments.grids.is_empty() { study.default_grids() } else { &arguments.grids };
    let bar = progress_bar(PROGRESS_UNITS);
    let report = study.run(grids, method, &mut |update| {
        if let Update::Progress(share) = update {
            bar.set_position((share * PROGRESS_UNITS as f64) as u64);
        }
        ControlFlow::Continue(())
    })?;
    drop(bar);
    print(&if arguments.json { report.to_json() } else { report.to_text() })?;
    Ok(files.map_or(Ok(()), |files| study::save_report(&report, &files))?)
}

pub(super) fn bench(arguments: &BenchArguments) -> Result<(), Failure> {
    let bar = progress_bar(bench::STEPS.into());
    let timing = bench::measure(arguments.case, arguments.grid, || bar.inc(1))?;
    drop(bar);
    if arguments.json {
        return print_json(&timing);
    }
    let bench::Timing { n, steps, threads, ms_per_step, slowest_ms, residual, .. } = timing;
    let threads = counted(threads as u64, "thread");
    let memory = timing.peak_memory_mb.map_or(String::new(), |megabytes| format!(", {megabytes:.0} MB at most"));
    let phases: String = PHASES.iter().map(|phase| format!("  {phase:<9}{:8.2} ms\n", timing.phases[phase])).collect();
    print(&format!(
        "N = {n}, {steps} steps on {threads}: {ms_per_step:.2} ms a step, slowest {slowest_ms:.2} ms, residual {residual:.1e}{memory}\n{phases}"
    ))
}

pub(super) fn presets() -> Result<(), Failure> {
    preset_names().try_for_each(|name| print(&format!("{name:<18}{}\n", Scene::preset(name)?.caption)))
}
