//! Running the cases across the cores. Each is saved as it ends, so that a sweep can carry on where it was.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::outcome::CaseOutcome;
use super::plan::SweepPlan;
use super::{plots, table};
use crate::base::disk;
use crate::output::export::{self, ExportError, charts_svg, contact_sheet, save};
use crate::output::picture::Theme;
use crate::solver::checkpoint;
use crate::solver::course::Course;
use crate::solver::simulation::Simulation;

const FILES: [&str; 3] = ["sweep.csv", "sweep.svg", "shapes.svg"];
/// Within the sweep's folder: each finished case's outcome, and each interrupted one's checkpoint.
const CASES: &str = "cases";
const PLAN_FILE: &str = "plan.txt";

pub struct Sweep {
    plan: SweepPlan,
    folder: PathBuf,
    /// By case.
    outcomes: Vec<Option<CaseOutcome>>,
}

/// A case's outcome unless it was interrupted, and anything that went wrong beside it.
type CaseRun = (usize, Option<CaseOutcome>, Option<String>);

fn remove_cases(folder: &Path) -> Result<(), ExportError> {
    for path in disk::list(folder).map_err(ExportError::at(folder))? {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let number = name.strip_suffix(".json").or(name.strip_suffix(".checkpoint"));
        if number.is_some_and(|number| number.parse::<usize>().is_ok()) {
            fs::remove_file(&path).map_err(ExportError::at(&path))?;
        }
    }
    Ok(())
}

impl Sweep {
    /// Takes over whatever this same sweep has left in `folder`, unless it is to start `afresh`.
    pub fn open(plan: SweepPlan, folder: &Path, afresh: bool) -> Result<Self, ExportError> {
        export::spare_inputs(&plan.inputs, FILES.map(|name| folder.join(name)))?;
        let plan_file = folder.join(CASES).join(PLAN_FILE);
        let signature = format!("membrane-lab sweep 1 {:08x}\n", plan.fingerprint);
        if afresh || fs::read_to_string(&plan_file).ok().as_ref() != Some(&signature) {
            export::make_room(FILES.map(|name| folder.join(name)).iter().chain([&plan_file]), afresh)?;
            // The new plan is written last, so that it never stands beside anything of another sweep.
            export::remove_files(FILES.map(|name| folder.join(name)))?;
            remove_cases(&folder.join(CASES))?;
            save(&plan_file, Ok(signature))?;
        }
        let mut sweep = Self { plan, folder: folder.to_owned(), outcomes: Vec::new() };
        // A damaged outcome is simply worked out again.
        let read = |case: usize| serde_json::from_slice(&fs::read(sweep.file(case, "json")).ok()?).ok();
        sweep.outcomes = (0..sweep.plan.courses.len()).map(read).collect();
        Ok(sweep)
    }

    fn file(&self, case: usize, extension: &str) -> PathBuf {
        self.folder.join(CASES).join(format!("{}.{extension}", case + 1))
    }

    fn waiting(&self) -> Vec<usize> {
        (0..self.outcomes.len()).filter(|&case| self.outcomes[case].is_none()).collect()
    }

    /// The cases that are done, and all of them.
    #[cfg_attr(target_arch = "wasm32", allow(dead_code))]
    pub fn progress(&self) -> (usize, usize) {
        (self.outcomes.iter().flatten().count(), self.outcomes.len())
    }

    #[cfg_attr(target_arch = "wasm32", allow(dead_code))]
    pub fn stopped(&self) -> usize {
        self.outcomes.iter().flatten().filter(|outcome| outcome.has_stopped()).count()
    }

    /// The cases that are done, each with its outcome.
    fn finished(&self) -> Vec<(usize, &CaseOutcome)> {
        self.outcomes.iter().enumerate().filter_map(|(case, outcome)| Some((case, outcome.as_ref()?))).collect()
    }

    /// Each warning of a finished case, after the case's settings.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for (case, outcome) in self.finished() {
            let label = self.plan.label(case, |_| true);
            warnings.extend(outcome.warnings.iter().map(|warning| format!("with {label}: {warning}")));
        }
        warnings
    }

    #[cfg_attr(target_arch = "wasm32", allow(dead_code))]
    pub fn ticks_left(&self) -> u64 {
        self.waiting().len() as u64 * Course::TICKS
    }

    fn run_case(
        &self,
        case: usize,
        count: &(impl Fn(u64) + Sync),
        is_interrupted: &(impl Fn() -> bool + Sync),
    ) -> CaseRun {
        let course = self.plan.courses[case];
        let saved = self.file(case, "checkpoint");
        let mut simulation = match checkpoint::open(&saved).or_else(|_| self.plan.open(case).map(|opened| opened.state))
        {
            Ok(state) => Simulation::resume(Arc::new(state)),
            Err(error) => return (case, None, Some(error.to_string())),
        };
        count(course.ticks(simulation.state()));
        while !course.is_done(simulation.state()) {
            if is_interrupted() {
                return (
                    case,
                    None,
                    save(&saved, checkpoint::encode(simulation.state())).err().map(|error| error.to_string()),
                );
            }
            let before = course.ticks(simulation.state());
            if course.step(&mut simulation).is_err() {
                count(Course::TICKS - before);
                break;
            }
            count(course.ticks(simulation.state()) - before);
        }
        let outcome = CaseOutcome::of(&simulation);
        let trouble = save(&self.file(case, "json"), serde_json::to_vec(&outcome).map_err(io::Error::other)).err();
        // Only an interrupted case has a checkpoint to remove, so a failure is ignored.
        let _ = fs::remove_file(saved);
        (case, Some(outcome), trouble.map(|error| error.to_string()))
    }

    /// Runs the cases that are left, and tells `count` of the ticks as they pass. Returns what went wrong.
    pub fn run(&mut self, count: &(impl Fn(u64) + Sync), is_interrupted: &(impl Fn() -> bool + Sync)) -> Vec<String> {
        let (waiting, next) = (self.waiting(), AtomicUsize::new(0));
        let cores = rayon::current_num_threads();
        let workers = cores.min(waiting.len());
        let take_cases = || -> Vec<CaseRun> {
            let cases =
                std::iter::from_fn(|| waiting.get(next.fetch_add(1, Ordering::Relaxed)).filter(|_| !is_interrupted()));
            cases.map(|&case| self.run_case(case, count, is_interrupted)).collect()
        };
        // Whole cases side by side keep the cores busier than the threads of one solve do.
        let work = || match rayon::ThreadPoolBuilder::new().num_threads(cores / workers).build() {
            Ok(pool) => pool.install(take_cases),
            Err(_) => take_cases(),
        };
        let attempts: Vec<CaseRun> = std::thread::scope(|scope| {
            let threads: Vec<_> = (0..workers).map(|_| scope.spawn(work)).collect();
            threads.into_iter().flat_map(|thread| thread.join().unwrap_or_default()).collect()
        });
        let mut troubles = Vec::new();
        for (case, outcome, trouble) in attempts {
            self.outcomes[case] = outcome;
            troubles.extend(trouble);
        }
        troubles
    }

    /// Writes the table, the plots and the contact sheet of the cases that are done. Returns their paths.
    pub fn save(&self) -> Result<[PathBuf; 3], ExportError> {
        let finished = self.finished();
        let mut pictures = Vec::new();
        for &(case, outcome) in &finished {
            let verdict = outcome.has_stopped().then_some(outcome.status.as_str());
            pictures.push((self.plan.label(case, |_| true), verdict, &outcome.thumbnail));
        }
        let row = self.plan.axes.last().map_or(1, |axis| axis.values.len());
        let paths = FILES.map(|name| self.folder.join(name));
        export::make_room(&paths, true)?;
        let table = save(&paths[0], table::csv(&self.plan, &finished));
        let plots = save(&paths[1], Ok(charts_svg(&plots::charts(&self.plan, &finished), Theme::Light)));
        let shapes = save(&paths[2], Ok(contact_sheet(&pictures, row)));
        table.and(plots).and(shapes).map(|()| paths)
    }
}
