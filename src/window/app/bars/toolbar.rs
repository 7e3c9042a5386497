//! The top row: the menus, the pointer's tools, and undo and redo.

use std::sync::{Arc, LazyLock};

use bevy::prelude::App;
use bevy_egui::egui::{self, Align, Layout, Ui};

use crate::output::picture::Theme;
use crate::scene::table;
use crate::window::app::base::actions::{Action, Request};
use crate::window::app::base::icons::{Icon, IconButton};
use crate::window::app::base::labels::{METHODS, Output, STUDIES, TOOLS, chord, describe_work};
use crate::window::app::base::screen::{Draw, add_panel};
use crate::window::app::base::widgets::segments;
use crate::window::app::base::workspace::{Sheet, Workspace};
use crate::window::app::platform::IS_BROWSER;
use crate::window::experiment::{Change, Command};
use crate::window::lesson::Lesson;

/// The tools show their names when the menus leave this much room.
const ROOM_FOR_NAMES: f32 = 820.0;

const COMPARISONS: [(&str, Change); 6] = [
    ("The other scheme", Change::Next(table::SCHEME)),
    ("The other order in time", Change::Next(table::ORDER)),
    ("Δt × 5", Change::Scale(table::DT, 5.0)),
    ("Grid ÷ 2", Change::Scale(table::GRID, 0.5)),
    ("κ × 4", Change::Scale(table::KAPPA, 4.0)),
    ("μ × 10", Change::Scale(table::MU, 10.0)),
];

static LESSONS: LazyLock<Vec<Arc<Lesson>>> = LazyLock::new(|| Lesson::built_in().map(Arc::new).collect());

pub fn plugin(app: &mut App) {
    add_panel(app, Draw::Toolbar, show);
}

fn item(ui: &mut Ui, label: &str, key: &str, tip: &str) -> bool {
    ui.add(egui::Button::new(label).shortcut_text(key)).on_hover_text(tip).clicked()
}

fn menu(ui: &mut Ui, title: &str, tip: &str, add: impl FnOnce(&mut Ui)) {
    let spaced = |ui: &mut Ui| {
        ui.spacing_mut().button_padding = egui::vec2(8.0, 3.0);
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        add(ui);
    };
    ui.menu_button(title, spaced).response.on_hover_text(tip);
}

fn file_menu(ui: &mut Ui, workspace: &mut Workspace) {
    if item(ui, "Gallery…", "", "The built-in scenes, with pictures.") {
        workspace.requests.push(Request::ShowGallery);
    }
    if item(ui, "Open…", &chord("O"), "A scene, an outline, a checkpoint or a lesson.") {
        workspace.act(Action::Open);
    }
    ui.add_enabled_ui(!workspace.earlier_work.is_empty(), |ui| {
        menu(ui, "Earlier work", "What the window saved by itself.", |ui| {
            for earlier in &workspace.earlier_work {
                if item(ui, &describe_work(earlier), "", "Carry on from there. Undo comes back here.") {
                    workspace.requests.push(Request::Restore(earlier.clone()));
                }
            }
        });
    });
    for group in [
        &[Output::Scene, Output::Checkpoint][..],
        &[Output::Picture, Output::Animation, Output::Drawing, Output::Plots, Output::Results],
    ] {
        ui.separator();
        // A GIF takes too long to make on a page's one thread.
        for &output in group.iter().filter(|&&output| !(IS_BROWSER && output == Output::Animation)) {
            let (title, tip, _) = output.description();
            let key = if output == Output::Scene { chord("S") } else { String::new() };
            if item(ui, &format!("{title}…"), &key, tip) {
                workspace.act(Action::Save(output));
            }
        }
    }
}

/// Undo and redo: a label that names what each would do, its keys, and whether there is anything to do.
fn undo_and_redo(workspace: &Workspace) -> [(Action, Icon, String, String, bool); 2] {
    [
        (Action::Undo, Icon::Undo, "Undo", "Z", workspace.next_undo()),
        (Action::Redo, Icon::Redo, "Redo", "Shift Z", workspace.next_redo()),
    ]
    .map(|(action, icon, verb, keys, next)| {
        let label = next.map_or(verb.to_owned(), |next| format!("{verb}: {next}"));
        (action, icon, label, chord(keys), next.is_some())
    })
}

fn edit_menu(ui: &mut Ui, workspace: &mut Workspace) {
    for (action, _, label, keys, is_possible) in undo_and_redo(workspace) {
        if ui.add_enabled(is_possible, egui::Button::new(label).shortcut_text(keys)).clicked() {
            workspace.act(action);
        }
    }
    ui.separator();
    let remove = egui::Button::new("Remove what is selected").shortcut_text("Delete");
    if ui.add_enabled(workspace.selected().is_some(), remove).on_disabled_hover_text("Select with Arrange.").clicked() {
        workspace.act(Action::Remove);
    }
    let has_ink = !workspace.shown(workspace.chosen()).ink.is_empty();
    if ui
        .add_enabled(has_ink, egui::Button::new("Wipe the ink"))
        .on_disabled_hover_text("Paint some with Ink.")
        .clicked()
    {
        workspace.send(Command::WipeInk);
    }
    if item(ui, "Scene as text…", "", "Edit the scene's title, its caption, and all that its file would say.") {
        workspace.requests.push(Request::EditScene);
    }
    if item(ui, "Reset", "R", "Start again from rest, with the present settings.") {
        workspace.act(Action::Reset);
    }
}

fn view_menu(ui: &mut Ui, workspace: &mut Workspace) {
    let theme = if workspace.display.theme == Theme::Dark { "Light theme" } else { "Dark theme" };
    let size = if workspace.display.projector { "Usual type and lines" } else { "Larger type and lines" };
    for (label, key, tip, action) in [
        (theme, "T", "Light suits a bright hall and print.", Action::Theme),
        (size, "P", "For the back row.", Action::Projector),
        ("Full screen", "F11", "Fill the screen, or return to a window.", Action::FullScreen),
        ("Hide the panels", "H", "Leave only the stage. H brings them back.", Action::Panels),
        ("Show the whole box", "0", "Undo panning and zooming.", Action::WholeBox),
        ("Keyboard shortcuts", "?", "List every key.", Action::Help),
    ] {
        // A browser has a full screen of its own, and an upright screen has no keys to bring the panels back with.
        let needs_keys = matches!(action, Action::Panels | Action::Help | Action::Projector);
        let is_left_out = (IS_BROWSER && action == Action::FullScreen) || (needs_keys && workspace.sheet(ui).is_some());
        if !is_left_out && item(ui, label, key, tip) {
            workspace.act(action);
        }
    }
}

fn compare_menu(ui: &mut Ui, workspace: &mut Workspace) {
    let is_on = workspace.shown(0).parameters.fluid.convection;
    let convection = (if is_on { "Convection off" } else { "Convection on" }, Change::Next(table::CONVECTION));
    let others = METHODS.into_iter().filter(|(method, ..)| *method != workspace.shown(0).parameters.solver.method);
    let methods: Vec<(&str, Change)> =
        others.map(|(method, label, _)| (label, Change::set(table::METHOD, method))).collect();
    for (index, &(label, change)) in methods.iter().chain(&COMPARISONS).chain([&convection]).enumerate() {
        if index == methods.len() {
            ui.separator();
        }
        let key = if change == Change::Next(table::SCHEME) { "C" } else { "" };
        if item(ui, label, key, "Run a copy beside this one, from the same state, with this changed.") {
            workspace.send(Command::Compare(change));
            workspace.send(Command::ChooseRun(1));
        }
    }
    if workspace.is_comparing() {
        ui.separator();
        if item(ui, "Back to one run", "", "Keep run A. Run B stays on the timeline as a branch.") {
            workspace.send(Command::Join);
        }
    }
}

fn lessons_menu(ui: &mut Ui, workspace: &mut Workspace) {
    for lesson in LESSONS.iter() {
        if item(ui, &lesson.title, "", "Start this lesson. The arrow keys turn its pages.") {
            workspace.send(Command::StartLesson(lesson.clone()));
        }
    }
    ui.separator();
    if item(ui, "Open your own…", "", "A lesson is a short TOML file.") {
        workspace.act(Action::Open);
    }
}

fn share_menu(ui: &mut Ui, workspace: &mut Workspace) {
    if item(ui, "Copy link", "", "A link that holds this scene, its settings and the view.") {
        workspace.requests.push(Request::CopyLink);
    }
    if item(ui, "Show a QR code…", "", "The same link, for a class to scan. The site's address is set there too.") {
        workspace.requests.push(Request::ShowQrCode);
    }
}

fn experiments_menu(ui: &mut Ui, workspace: &mut Workspace) {
    for (study, title, tip) in STUDIES {
        if item(ui, title, "", tip) {
            workspace.requests.push(Request::Study(study));
        }
    }
}

/// Along the bottom of an upright screen.
fn tabs(ui: &mut Ui, workspace: &mut Workspace, sheet: Sheet) {
    let tabs = [
        (Sheet::Lesson, "Lesson", "The lesson's page."),
        (Sheet::Controls, "Controls", "The scene and its settings."),
        (Sheet::Plots, "Plots", "The plots and the readings."),
        (Sheet::Folded, "Stage only", "Give the picture all the room."),
    ];
    if let Some(chosen) = segments(ui, sheet, &tabs[usize::from(workspace.bookmark().is_none())..]) {
        workspace.display.sheet = chosen;
    }
}

fn tools(ui: &mut Ui, workspace: &mut Workspace) {
    ui.spacing_mut().item_spacing.x = 2.0;
    let shows_names = ui.available_width() > ROOM_FOR_NAMES;
    for (key, (tool, name, tip)) in (1..).zip(TOOLS) {
        let is_on = workspace.view().tool == tool;
        let button = IconButton { icon: Icon::Tool(tool), name, shows_name: shows_names, is_on };
        if ui.add(button).on_hover_text(format!("{name} ({key}). {tip}")).clicked() {
            workspace.act(Action::Use(tool));
        }
    }
    ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
        for (action, icon, label, keys, is_possible) in undo_and_redo(workspace).into_iter().rev() {
            let button = ui
                .add_enabled(is_possible, IconButton::new(icon, if action == Action::Undo { "Undo" } else { "Redo" }));
            if button.on_hover_text(format!("{label} ({keys})")).clicked() {
                workspace.act(action);
            }
        }
    });
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    if workspace.display.hides_panels {
        return;
    }
    let sheet = workspace.sheet(ui);
    let bar = |ui: &mut Ui| {
        ui.spacing_mut().button_padding = egui::vec2(5.0, 3.0);
        menu(ui, "File", "Open, save and export.", |ui| file_menu(ui, workspace));
        menu(ui, "Edit", "Undo and redo.", |ui| edit_menu(ui, workspace));
        menu(ui, "View", "Themes and projector mode.", |ui| view_menu(ui, workspace));
        menu(ui, "Compare", "Two runs side by side.", |ui| compare_menu(ui, workspace));
        menu(ui, "Lessons", "Guided tours, a few pages each.", |ui| lessons_menu(ui, workspace));
        // The studies take minutes, which a page cannot spend in the background.
        if !IS_BROWSER {
            menu(ui, "Experiments", "The paper's experiments, run now.", |ui| experiments_menu(ui, workspace));
        }
        menu(ui, "Share", "A link to this scene.", |ui| share_menu(ui, workspace));
        if sheet.is_none() {
            ui.separator();
            tools(ui, workspace);
        }
    };
    egui::Panel::top("toolbar").show(ui, |ui| {
        ui.spacing_mut().interact_size.y = 28.0;
        egui::MenuBar::new().ui(ui, bar);
    });
    if let Some(sheet) = sheet {
        egui::Panel::top("tools").show(ui, |ui| egui::MenuBar::new().ui(ui, |ui| tools(ui, workspace)));
        let frame = egui::Frame::new().fill(ui.visuals().panel_fill).inner_margin(6);
        egui::Panel::bottom("tabs").resizable(false).frame(frame).show(ui, |ui| tabs(ui, workspace, sheet));
    }
}
