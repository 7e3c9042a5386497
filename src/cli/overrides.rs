//! The flags that every command with a scene takes. They are made from the table of parameters.

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Args, FromArgMatches};

use crate::base::input::SceneError;
use crate::scene::overrides::Overrides;
use crate::scene::table::{self, Allowed, Parameter};

/// The flags that are no parameter's own, each with the name of its value and its help.
const OTHER_FLAGS: &[(&str, &str, &str)] = &[
    ("ghost", "FACTOR", "A factor on both ghost penalties; 0 turns them off"),
    ("y-axis", "up|down", "Which way y runs in the outline [default: as its format says, or up]"),
    ("loop", "K", "Take only the Kth loop of the outline, counted from 1"),
    ("background", "COLOUR", "A mask's background: black, white, transparent, a grey value or '#rrggbb'"),
];

/// Each key with its value, as they were typed.
#[derive(Clone, Debug)]
pub struct OverrideArguments(Vec<(String, String)>);

fn flag(name: &'static str, value_name: &'static str, help: String) -> Arg {
    Arg::new(name).long(name).value_name(value_name).help(help).allow_hyphen_values(true)
}

fn flag_of(parameter: Parameter) -> Option<Arg> {
    let (name, allowed) = (parameter.flag?, &parameter.allowed);
    let help = parameter.help.to_owned();
    Some(match allowed {
        Allowed::Words(words) => flag(name, "WORD", help).value_parser(PossibleValuesParser::new(*words)),
        Allowed::OnOrOff => flag(name, "on|off", help),
        _ => flag(name, "NUMBER", format!("{help} [range: {allowed}]")),
    })
}

fn key_and_value(text: &str) -> Result<(String, String), &'static str> {
    let (key, value) = text.split_once('=').ok_or("give a key and its value, as in fluid.mu=0.1")?;
    Ok((key.to_owned(), value.to_owned()))
}

impl Args for OverrideArguments {
    fn augment_args(command: clap::Command) -> clap::Command {
        let set_help = "Set any parameter, as in membrane.2.kappa=5; `membrane-lab parameters` lists them";
        let set = flag("set", "KEY=VALUE", set_help.to_owned()).action(ArgAction::Append).value_parser(key_and_value);
        let others = OTHER_FLAGS.iter().map(|&(name, value_name, help)| flag(name, value_name, help.to_owned()));
        let fit =
            Arg::new("fit").long("fit").action(ArgAction::SetTrue).help("Scale and centre the shapes into the box");
        let flags = [set].into_iter().chain(table::all().filter_map(flag_of)).chain(others).chain([fit]);
        command.args(flags.map(|flag| flag.help_heading("Overrides")))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for OverrideArguments {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let names = table::all().filter_map(|row| row.flag).chain(OTHER_FLAGS.iter().map(|(name, ..)| *name));
        let flags = names.filter_map(|name| Some((format!("--{name}"), matches.get_one::<String>(name)?.clone())));
        let fit = matches.get_flag("fit").then(|| ("--fit".to_owned(), "on".to_owned()));
        Ok(Self(flags.chain(fit).chain(matches.get_many("set").into_iter().flatten().cloned()).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|arguments| *self = arguments)
    }
}

impl OverrideArguments {
    pub fn read(&self) -> Result<Overrides, SceneError> {
        Overrides::of(&self.0)
    }
}
