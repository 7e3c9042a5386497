//! The `sweep` command.

use clap::{Args, FromArgMatches};

use super::arguments::SweepArguments;
use super::output::{Failure, print, progress_bar, remark};
use super::overrides::OverrideArguments;
use super::run::DEFAULT_STEPS;
use crate::input::toml_text::nearest;
use crate::signals;
use crate::source::Overrides;
use crate::sweep::{Length, Plan, Sweep, VariedSetting};

fn override_flags() -> clap::Command {
    OverrideArguments::augment_args(clap::Command::new("sweep").no_binary_name(true))
}

/// One `--vary`. Each value is read exactly as the flag of that name would read it.
fn axis(text: &str) -> Result<VariedSetting, String> {
    let (key, values) = text.split_once('=').ok_or("give a key and its values, as in kappa=1,10,100")?;
    let flags = override_flags();
    let names =
        || flags.get_arguments().filter(|flag| flag.get_action().takes_values()).filter_map(|flag| flag.get_long());
    let bare = |name: &str| name.trim().replace(['-', '_'], "").to_lowercase();
    let Some(name) = names().find(|name| bare(name) == bare(key)) else {
        let guess = nearest(key, names()).unwrap_or_default();
        let all = names().collect::<Vec<&str>>().join(", ");
        return Err(format!("there is no override `{key}`; did you mean `{guess}`? The keys are {all}"));
    };
    let mut axis = VariedSetting {
        key: key.trim().trim_start_matches('-').to_owned(),
        setting: name.to_owned(),
        values: Vec::new(),
    };
    for value in values.split(',').map(|value| value.trim().replace('−', "-")) {
        let matches = override_flags().try_get_matches_from([format!("--{name}={value}")]);
        let flags = matches.and_then(|matches| OverrideArguments::from_arg_matches(&matches)).map_err(|error| {
            let text = error.to_string();
            let lines: Vec<&str> = text.lines().take_while(|line| !line.is_empty()).map(str::trim).collect();
            lines.join(" ").trim_start_matches("error: ").to_owned()
        })?;
        axis.values.push((value, Overrides::from(&flags)));
    }
    Ok(axis)
}

pub(super) fn sweep(arguments: &SweepArguments) -> Result<(), Failure> {
    let parse = |text: &String| axis(text).map_err(|problem| Failure::BadInput(format!("--vary {text}: {problem}")));
    let axes = arguments.vary.iter().map(parse).collect::<Result<Vec<VariedSetting>, Failure>>()?;
    let length = arguments.until.map_or(Length::Steps(arguments.steps.unwrap_or(DEFAULT_STEPS)), Length::Until);
    let plan = Plan::new(&arguments.scene, (&arguments.overrides).into(), axes, length)?;
    for note in &plan.notes {
        remark(note);
    }
    let mut sweep = Sweep::open(plan, &arguments.out, arguments.overwrite)?;
    let (done, count) = sweep.progress();
    if done > 0 {
        remark(&format!("{done} of the {count} cases were run earlier."));
    }

    signals::catch(|| ());
    let bar = progress_bar(sweep.steps_left());
    let troubles = sweep.run(&|steps| bar.inc(steps), &signals::is_interrupted);
    drop(bar);
    for trouble in troubles {
        remark(&format!("warning: {trouble}"));
    }
    let files = sweep.save()?;
    let (done, stopped) = (sweep.progress().0, sweep.stopped());
    if done < count {
        return Err(Failure::Other(format!(
            "interrupted with {done} of {count} cases done; the same command carries on"
        )));
    }
    let names: Vec<String> = files.iter().map(|path| path.display().to_string()).collect();
    print(&format!("{count} cases, of which {stopped} stopped early\n{}\n", names.join("\n")))
}
