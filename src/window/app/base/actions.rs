//! What a key, a menu item or a button can ask for.

use std::path::PathBuf;
use std::sync::Arc;

use bevy_egui::egui::Key;

use super::labels::Output;
use crate::library::study::{Report, Study};
use crate::output::picture::Chart;
use crate::window::autosave::Earlier;
use crate::window::view::Tool;

/// What a key or a button asks for. Its effect depends on the experiment's state when it is carried out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Action {
    PlayOrPause,
    /// The spare button of a presentation remote: play or pause, or recover if every run has stopped.
    GoOn,
    /// The `.` key: a step, or in a lesson what a remote's spare button does, since many remotes send this key.
    StepOrGoOn,
    Step,
    StepBack,
    /// The next page of a lesson, or else the next step.
    Forward,
    Backward,
    /// Show or hide a lesson's answer.
    Answer,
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
    Remove,
    Undo,
    Redo,
    Open,
    Save(Output),
    Theme,
    Projector,
    Panels,
    FullScreen,
    Help,
    Escape,
}

/// Work that one feature leaves on the workspace for another.
pub enum Request {
    /// A preset's name, a file or a link.
    Open(PathBuf),
    Paste(String),
    AskToOpen,
    AskToSave(Output),
    AskToSaveReport(Arc<Report>),
    AskToSavePlot(Output, Arc<Chart>),
    ShowGallery,
    EditScene,
    CopyLink,
    ShowQrCode,
    Study(Study),
    Restore(Earlier),
    DeclineOffer,
}

/// The keys and their effect as the help shows them, and what each key does.
pub type Shortcut = (&'static str, &'static str, &'static [(Key, Action)]);

pub const SHORTCUTS: &[Shortcut] = &[
    ("Space", "Play or pause", &[(Key::Space, Action::PlayOrPause)]),
    (",  .", "One step back, forward", &[(Key::Comma, Action::StepBack), (Key::Period, Action::StepOrGoOn)]),
    (
        "←  →",
        "Turn a lesson's page, or step",
        &[(Key::ArrowLeft, Action::Backward), (Key::ArrowRight, Action::Forward)],
    ),
    ("PgUp  PgDn", "The same, from a clicker", &[(Key::PageUp, Action::Backward), (Key::PageDown, Action::Forward)]),
    ("F5  B", "Play or pause; in a lesson . too", &[(Key::F5, Action::GoOn), (Key::B, Action::GoOn)]),
    ("A", "Show a lesson's answer", &[(Key::A, Action::Answer)]),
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
        "7  8  9",
        "Obstacle, probe, ink",
        &[
            (Key::Num7, Action::Use(Tool::Obstacle)),
            (Key::Num8, Action::Use(Tool::Probe)),
            (Key::Num9, Action::Use(Tool::Ink)),
        ],
    ),
    ("Delete", "Remove what is selected", &[(Key::Delete, Action::Remove), (Key::Backspace, Action::Remove)]),
    ("T", "Light or dark", &[(Key::T, Action::Theme)]),
    ("P", "Larger type and lines", &[(Key::P, Action::Projector)]),
    ("H", "Hide or show the panels", &[(Key::H, Action::Panels)]),
    ("F11", "Full screen", &[(Key::F11, Action::FullScreen)]),
    ("?", "This list", &[(Key::Questionmark, Action::Help), (Key::F1, Action::Help)]),
    ("Esc", "Back to the plain view", &[(Key::Escape, Action::Escape)]),
];

/// The same, with Ctrl or Cmd held. Shift turns undo into redo.
pub const COMMAND_SHORTCUTS: &[Shortcut] = &[
    ("Z", "Undo", &[(Key::Z, Action::Undo)]),
    ("Shift Z", "Redo", &[(Key::Y, Action::Redo)]),
    ("O", "Open a file", &[(Key::O, Action::Open)]),
    ("S", "Save the scene", &[(Key::S, Action::Save(Output::Scene))]),
    ("V", "Paste an outline or a link", &[]),
];
