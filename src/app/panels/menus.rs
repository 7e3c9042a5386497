//! The menu bar, which keeps everything but the basics out of the way.

use bevy::prelude::{Res, ResMut};
use bevy_egui::egui::{self, Ui};

use crate::app::actions::{Action, Actions, switch_method, switch_scheme};
use crate::app::files::Output;
use crate::app::lessons::Lessons;
use crate::app::screen::Screen;
use crate::app::studies::{STUDIES, Studies};
use crate::app::tools::{TOOLS, Tools};
use crate::app::transport::Transport;
use crate::app::view::View;
use crate::picture::Theme;
use crate::scene::{Method, limits};
use crate::worker::Settings;

type Change = fn(&mut Settings);

const COMPARISONS: [(&str, Change); 6] = [
    ("The other scheme", switch_scheme),
    ("The other method", switch_method),
    ("Δt × 5", |settings| {
        settings.parameters.solver.dt = (5.0 * settings.parameters.solver.dt).min(*limits::DT.end())
    }),
    ("Grid ÷ 2", |settings| {
        settings.parameters.solver.grid = (settings.parameters.solver.grid / 2).max(*limits::GRID.start())
    }),
    ("κ × 4", |settings| {
        settings
            .materials
            .iter_mut()
            .for_each(|material| material.kappa = (4.0 * material.kappa).min(*limits::KAPPA.end()))
    }),
    ("μ × 10", |settings| {
        settings.parameters.fluid.mu = (10.0 * settings.parameters.fluid.mu).min(*limits::MU.end())
    }),
];

fn item(ui: &mut Ui, label: &str, key: &str, tip: &str) -> bool {
    ui.add(egui::Button::new(label).shortcut_text(key)).on_hover_text(tip).clicked()
}

fn menu(ui: &mut Ui, title: &str, tip: &str, add: impl FnOnce(&mut Ui)) {
    let spaced = |ui: &mut Ui| {
        ui.spacing_mut().button_padding = egui::vec2(8.0, 3.0);
        add(ui);
    };
    ui.menu_button(title, spaced).response.on_hover_text(tip);
}

fn file_menu(ui: &mut Ui, actions: &mut Actions) {
    actions
        .extend(item(ui, "Open…", "Ctrl O", "A scene, an outline, a checkpoint or a lesson.").then_some(Action::Open));
    for group in [
        &[Output::Scene, Output::Checkpoint][..],
        &[Output::Picture, Output::Animation, Output::Drawing, Output::Plots, Output::Results],
    ] {
        ui.separator();
        for &output in group {
            let ((title, tip, _), key) = (output.description(), if output == Output::Scene { "Ctrl S" } else { "" });
            actions.extend(item(ui, &format!("{title}…"), key, tip).then_some(Action::Save(output)));
        }
    }
}

fn view_menu(ui: &mut Ui, view: &View, actions: &mut Actions) {
    let items = [
        (
            if view.look.theme == Theme::Dark { "Light theme" } else { "Dark theme" },
            "T",
            "Light suits a bright hall and print.",
            Action::Theme,
        ),
        (
            if view.projector { "Usual type and lines" } else { "Larger type and lines" },
            "P",
            "For the back row.",
            Action::Projector,
        ),
        ("Full screen", "F11", "Fill the screen, or return to a window.", Action::FullScreen),
        ("Hide the panels", "H", "Leave only the stage. H brings them back.", Action::Panels),
        ("Show the whole box", "0", "Undo panning and zooming.", Action::WholeBox),
        ("Keyboard shortcuts", "?", "List every key.", Action::Help),
    ];
    actions.extend(items.into_iter().filter(|(label, key, tip, _)| item(ui, label, key, tip)).map(|entry| entry.3));
}

fn compare_menu(ui: &mut Ui, transport: &mut Transport) {
    for (index, (label, change)) in COMPARISONS.into_iter().enumerate() {
        if item(
            ui,
            label,
            if index == 0 { "C" } else { "" },
            "Run a copy beside this one, from the same state, with this changed.",
        ) {
            transport.split(change);
            transport.chosen_run = 1;
        }
    }
    if transport.runs.len() > 1 {
        ui.separator();
        if item(ui, "Back to one run", "", "Keep run A.") {
            transport.join();
        }
    }
}

pub fn show(
    mut screen: ResMut<Screen>,
    mut actions: ResMut<Actions>,
    mut transport: ResMut<Transport>,
    mut lessons: ResMut<Lessons>,
    mut studies: ResMut<Studies>,
    tools: Res<Tools>,
    view: Res<View>,
) {
    let bar = |ui: &mut Ui| {
        ui.spacing_mut().button_padding = egui::vec2(6.0, 3.0);
        menu(ui, "File", "Open, save and export.", |ui| file_menu(ui, &mut actions));
        menu(ui, "View", "Themes and projector mode.", |ui| view_menu(ui, &view, &mut actions));
        menu(ui, "Tools", "Pull, stir, draw, and look closer.", |ui| {
            for (key, (tool, label, tip)) in (1..).zip(TOOLS) {
                let button = egui::Button::new(label).shortcut_text(key.to_string()).selected(tools.tool == tool);
                actions.extend(ui.add(button).on_hover_text(tip).clicked().then_some(Action::Use(tool)));
            }
            ui.separator();
            let undo = ui.add_enabled_ui(transport.can_undo(), |ui| {
                item(ui, "Undo", "Ctrl Z", "Go back to before the last pull, stir, drawing or move.")
            });
            actions.extend(undo.inner.then_some(Action::Undo));
        });
        menu(ui, "Compare", "Two runs side by side.", |ui| compare_menu(ui, &mut transport));
        menu(ui, "Lessons", "Guided tours, a few pages each.", |ui| {
            let chosen = lessons
                .built_in
                .iter()
                .filter(|lesson| item(ui, &lesson.title, "", "Start this lesson. The arrow keys turn its pages."))
                .last();
            chosen.cloned().into_iter().for_each(|lesson| lessons.start(lesson));
            ui.separator();
            actions.extend(item(ui, "Open your own…", "", "A lesson is a short TOML file.").then_some(Action::Open));
        });
        menu(ui, "Experiments", "The paper's experiments, run now.", |ui| {
            studies.wanted = STUDIES
                .iter()
                .filter(|(_, title, tip)| item(ui, title, "", tip))
                .last()
                .map(|entry| (entry.0, Method::Published));
        });
    };
    screen.lay_out("menus", |ui| drop(egui::Panel::top("menus").show(ui, |ui| egui::MenuBar::new().ui(ui, bar))));
}
