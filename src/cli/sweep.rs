//! The `sweep` command.

use super::arguments::SweepArguments;
use super::output::{Failure, print, progress_bar, remark};
use super::run::DEFAULT_STEPS;
use crate::base::input::spelling::counted;
use crate::base::signals;
use crate::library::sweep::{Sweep, SweepPlan, VariedSetting};
use crate::solver::course::Length;

/// One `--vary`.
fn axis(text: &str) -> Result<VariedSetting, String> {
    let (key, values) = text.split_once('=').ok_or("give a key and its values, as in kappa=1,10,100")?;
    let key = key.trim().trim_start_matches('-');

    let mut depth = 0;
    // A comma within brackets belongs to a pair or a formula.
    let is_separator = |c: char| {
        depth += i32::from("[(".contains(c)) - i32::from("])".contains(c));
        c == ',' && depth == 0
    };
    VariedSetting::new(key, values.split(is_separator)).map_err(|error| error.to_string())
}

pub(super) fn sweep(arguments: &SweepArguments) -> Result<(), Failure> {
    let parse = |text: &String| axis(text).map_err(|problem| Failure::BadInput(format!("--vary {text}: {problem}")));
    let axes = arguments.vary.iter().map(parse).collect::<Result<Vec<VariedSetting>, Failure>>()?;
    let length = arguments.until.map_or(Length::Steps(arguments.steps.unwrap_or(DEFAULT_STEPS)), Length::Until);
    let plan = SweepPlan::new(&arguments.scene, arguments.overrides.read()?, axes, length)?;
    for note in &plan.notes {
        remark(note);
    }
    let mut sweep = Sweep::open(plan, &arguments.out, arguments.overwrite)?;
    let (done, count) = sweep.progress();
    let cases = counted(count as u64, "case");
    if done > 0 {
        let verb = if done == 1 { "was" } else { "were" };
        remark(&format!("{done} of the {cases} {verb} run earlier."));
    }

    signals::catch(|| ());
    let bar = progress_bar(sweep.ticks_left());
    let troubles = sweep.run(&|ticks| bar.inc(ticks), &signals::is_interrupted);
    drop(bar);
    for trouble in troubles.into_iter().chain(sweep.warnings()) {
        remark(&format!("warning: {trouble}"));
    }
    let files = sweep.save()?;
    let (done, stopped) = (sweep.progress().0, sweep.stopped());
    if done < count {
        let proviso = if arguments.overwrite { ", if you leave out --overwrite" } else { "" };
        return Err(Failure::Other(format!(
            "interrupted with {done} of {cases} done; the same command carries on{proviso}"
        )));
    }
    let names: Vec<String> = files.iter().map(|path| path.display().to_string()).collect();
    print(&format!("{cases}, of which {stopped} stopped early\n{}\n", names.join("\n")))
}
