//! What a key, a menu item or a button can ask for, and carrying it out.

use bevy::ecs::system::SystemParam;
use bevy::prelude::*;
use bevy::window::WindowMode;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{self, Key, Modifiers};
use clap::ValueEnum;

use super::files::{Files, Output};
use super::lessons::Lessons;
use super::notices::Notices;
use super::screen::Screen;
use super::tools::Tools;
use super::transport::Transport;
use super::view::{Camera, View, set_member};
use super::{Draw, Tick};
use crate::lesson::Tool;
use crate::picture::{Field, Layer, Theme};
use crate::scene::{Method, Scheme};
use crate::simulation::Edit;
use crate::worker::{Ending, SPEEDS, Settings};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    PlayOrPause,
    Step,
    StepBack,
    /// The next page of a lesson, or else the next step.
    Forward,
    Backward,
    Reset,
    Recover,
    Speed(f64),
    SwitchScheme,
    SwitchMethod,
    Compare,
    NextField,
    ShowGrid,
    Zoom(f64),
    WholeBox,
    Use(Tool),
    RemoveMembrane,
    Undo,
    Open,
    Save(Output),
    Theme,
    Projector,
    Panels,
    FullScreen,
    Help,
    Escape,
}

/// The keys and their effect as the help shows them, and what each key does.
type Shortcut = (&'static str, &'static str, &'static [(Key, Action)]);

pub const SHORTCUTS: &[Shortcut] = &[
    ("Space", "Play or pause", &[(Key::Space, Action::PlayOrPause)]),
    (",  .", "One step back, forward", &[(Key::Comma, Action::StepBack), (Key::Period, Action::Step)]),
    (
        "←  →",
        "Turn a lesson's page, or step",
        &[(Key::ArrowLeft, Action::Backward), (Key::ArrowRight, Action::Forward)],
    ),
    ("PgUp  PgDn", "The same, from a clicker", &[(Key::PageUp, Action::Backward), (Key::PageDown, Action::Forward)]),
    ("[  ]", "Slower, faster", &[(Key::OpenBracket, Action::Speed(0.5)), (Key::CloseBracket, Action::Speed(2.0))]),
    ("R", "Reset", &[(Key::R, Action::Reset)]),
    ("E", "Explicit or semi-implicit", &[(Key::E, Action::SwitchScheme)]),
    ("M", "Published or conservative", &[(Key::M, Action::SwitchMethod)]),
    ("Enter", "Recover from a blow-up", &[(Key::Enter, Action::Recover)]),
    ("C", "Both schemes side by side", &[(Key::C, Action::Compare)]),
    ("F", "Next field", &[(Key::F, Action::NextField)]),
    ("G", "Grid and cut cells", &[(Key::G, Action::ShowGrid)]),
    (
        "+  −",
        "Zoom in, out; or scroll",
        &[(Key::Plus, Action::Zoom(1.5)), (Key::Equals, Action::Zoom(1.5)), (Key::Minus, Action::Zoom(1.0 / 1.5))],
    ),
    ("0", "Show the whole box", &[(Key::Num0, Action::WholeBox)]),
    (
        "1  2  3",
        "Grab, stir, draw",
        &[
            (Key::Num1, Action::Use(Tool::Grab)),
            (Key::Num2, Action::Use(Tool::Stir)),
            (Key::Num3, Action::Use(Tool::Draw)),
        ],
    ),
    (
        "4  5  6",
        "Arrange, profile, cell",
        &[
            (Key::Num4, Action::Use(Tool::Arrange)),
            (Key::Num5, Action::Use(Tool::Profile)),
            (Key::Num6, Action::Use(Tool::Cell)),
        ],
    ),
    (
        "Delete",
        "Remove the selected membrane",
        &[(Key::Delete, Action::RemoveMembrane), (Key::Backspace, Action::RemoveMembrane)],
    ),
    ("T", "Light or dark", &[(Key::T, Action::Theme)]),
    ("P", "Larger type and lines", &[(Key::P, Action::Projector)]),
    ("H", "Hide or show the panels", &[(Key::H, Action::Panels)]),
    ("F11", "Full screen", &[(Key::F11, Action::FullScreen)]),
    ("?", "This list", &[(Key::Questionmark, Action::Help), (Key::F1, Action::Help)]),
    ("Esc", "Back to the plain view", &[(Key::Escape, Action::Escape)]),
];

/// The same, with Ctrl or Cmd held.
pub const COMMAND_SHORTCUTS: &[Shortcut] = &[
    ("Ctrl Z", "Undo what was done by hand", &[(Key::Z, Action::Undo)]),
    ("Ctrl O", "Open a file", &[(Key::O, Action::Open)]),
    ("Ctrl S", "Save the scene", &[(Key::S, Action::Save(Output::Scene))]),
];

/// Carried out at the start of the next frame.
#[derive(Resource, Default, Deref, DerefMut)]
pub struct Actions(Vec<Action>);

pub fn plugin(app: &mut App) {
    app.init_resource::<Actions>()
        .add_systems(Update, perform_all.in_set(Tick::Act))
        .add_systems(EguiPrimaryContextPass, (read_keys.in_set(Draw::Begin), hurry.after(Draw::Overlays)));
}

fn read_keys(screen: Res<Screen>, files: Res<Files>, mut actions: ResMut<Actions>) {
    if screen.context.egui_wants_keyboard_input() || files.is_asking() || egui::Popup::is_any_open(&screen.context) {
        return;
    }
    screen.context.input_mut(|input| {
        for (modifiers, table) in [(Modifiers::COMMAND, COMMAND_SHORTCUTS), (Modifiers::NONE, SHORTCUTS)] {
            for &(key, action) in table.iter().flat_map(|(_, _, keys)| *keys) {
                actions.extend(std::iter::repeat_n(action, input.count_and_consume_key(modifiers, key)));
            }
        }
    });
}

fn hurry(screen: Res<Screen>, actions: Res<Actions>) {
    if !actions.is_empty() {
        screen.context.request_repaint();
    }
}

pub fn switch_scheme(settings: &mut Settings) {
    let scheme = &mut settings.parameters.solver.scheme;
    *scheme = if *scheme == Scheme::Explicit { Scheme::SemiImplicit } else { Scheme::Explicit };
}

pub fn switch_method(settings: &mut Settings) {
    let method = &mut settings.parameters.solver.method;
    *method = if *method == Method::Published { Method::Conservative } else { Method::Published };
}

#[derive(SystemParam)]
struct Targets<'w, 's> {
    transport: ResMut<'w, Transport>,
    view: ResMut<'w, View>,
    tools: ResMut<'w, Tools>,
    lessons: ResMut<'w, Lessons>,
    files: ResMut<'w, Files>,
    notices: ResMut<'w, Notices>,
    window: Single<'w, 's, &'static mut Window>,
}

fn perform_all(mut actions: ResMut<Actions>, mut targets: Targets) {
    actions.drain(..).for_each(|action| perform(action, &mut targets));
}

fn perform(action: Action, targets: &mut Targets) {
    let Targets { transport, view, tools, lessons, files, notices, window } = targets;
    match action {
        Action::PlayOrPause => {
            let is_playing = transport.is_playing();
            transport.set_playing(!is_playing);
        }
        Action::Forward if lessons.is_open() => lessons.turn(1),
        Action::Backward if lessons.is_open() => lessons.turn(-1),
        Action::Step | Action::Forward => transport.step_forward(),
        Action::StepBack | Action::Backward => transport.step_back(),
        Action::Reset => {
            transport.reset().unwrap_or_else(|error| notices.warn(format!("The run cannot restart: {error}.")))
        }
        Action::Recover => {
            if let Some(run) = transport.runs.iter().position(|run| matches!(run.ending, Some(Ending::Stopped(_)))) {
                transport.recover(run);
            }
        }
        Action::Speed(factor) => transport.speed = (transport.speed * factor).clamp(*SPEEDS.start(), *SPEEDS.end()),
        Action::SwitchScheme => transport.adjust(switch_scheme),
        Action::SwitchMethod => transport.adjust(switch_method),
        Action::Compare if transport.runs.len() > 1 => transport.join(),
        Action::Compare => transport.split(switch_scheme),
        Action::NextField => {
            let mut after = Field::value_variants().iter().copied().skip_while(|&field| field != view.look.field);
            view.look.field = after.nth(1).unwrap_or(Field::Pressure);
        }
        Action::ShowGrid => {
            let is_hidden = !view.look.layers.contains(&Layer::Grid);
            [Layer::Grid, Layer::CutCells]
                .into_iter()
                .for_each(|layer| set_member(&mut view.look.layers, layer, is_hidden));
        }
        Action::Zoom(factor) => view.camera = view.camera.zoomed(factor, view.camera.centre()),
        Action::WholeBox => view.camera = Camera::default(),
        Action::Use(tool) => tools.tool = tool,
        Action::RemoveMembrane => {
            if let Some(membrane) = tools.selected.take() {
                transport.rearrange("remove", &Edit::Remove { membrane });
            }
        }
        Action::Undo => transport.undo(),
        Action::Open => files.ask_to_open(),
        Action::Save(output) => files.ask_to_save(output, transport),
        Action::Theme => view.look.theme = if view.look.theme == Theme::Dark { Theme::Light } else { Theme::Dark },
        Action::Projector => view.projector ^= true,
        Action::Panels => view.shows_panels ^= true,
        Action::FullScreen if window.mode == WindowMode::Windowed => {
            window.mode = WindowMode::BorderlessFullscreen(MonitorSelection::Current)
        }
        Action::FullScreen => window.mode = WindowMode::Windowed,
        Action::Help => view.shows_help ^= true,
        Action::Escape if view.shows_help => view.shows_help = false,
        Action::Escape => {
            (view.shows_panels, window.mode) = (true, WindowMode::Windowed);
            tools.put_away();
            notices.clear();
        }
    }
}
