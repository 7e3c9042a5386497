//! The controls that stay folded away until they are wanted.

use std::collections::BTreeSet;

use bevy_egui::egui::{self, Ui};

use super::{bodies, channel};
use crate::output::picture::{Layer, PLOTS, Plot};
use crate::scene::table::{self, Fold};
use crate::window::app::base::knobs::{control, rows_in, switch, toggle};
use crate::window::app::base::widgets::fold;
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::{Change, Command};
use crate::window::view::{Card, View};

const LAYERS: [(Layer, &str, &str); 13] = [
    (Layer::Membrane, "Membrane", "The membranes and fibres, as the solver moves them."),
    (Layer::Vertices, "Vertices", "Its material points. The large one is the first."),
    (Layer::Start, "Start shape", "Where the membrane began, dashed."),
    (Layer::Forces, "Forces", "The membrane's force on the fluid, per unit length."),
    (Layer::Tension, "Tension", "The membrane, wider and brighter where it is pulled harder."),
    (Layer::Contact, "Contact", "Where a membrane is being held off another, itself, a wall or an obstacle."),
    (Layer::Arrows, "Arrows", "The fluid's velocity."),
    (Layer::Streamlines, "Streamlines", "Curves along the present flow."),
    (Layer::Tracers, "Tracers", "Specks that drift with the fluid."),
    (Layer::Grid, "Grid", "The fixed cells that the fluid is solved on."),
    (Layer::CutCells, "Cut cells", "Cells that the membrane crosses. Each has two sets of unknowns."),
    (
        Layer::Kernel,
        "Kernel's reach",
        "The cells that feel the membrane's force. Peskin's kernel reaches two cells to each side.",
    ),
    (Layer::GhostFaces, "Ghost faces", "Faces where a penalty ties a part of a cut cell to its neighbour."),
];

/// These come at the end of the list, in this order.
const LAST_PLOTS: [Plot; 7] =
    [Plot::Travel, Plot::Angle, Plot::Force, Plot::Torque, Plot::ProbeVelocity, Plot::ProbePressure, Plot::Steps];

const CARDS: [(Card, &str, &str); 3] = [
    (Card::Equations, "Equations", "The equations in force, with their present numbers."),
    (Card::Spectrum, "Spectrum", "The size of each wave along the membrane. A blow-up shows here first."),
    (Card::Matrix, "Matrix", "The linear system of the next step, coloured by term."),
];

/// A checkbox for each member that a set of the view may have.
fn checkboxes<T: Ord + Copy + Send + Sync + 'static>(
    ui: &mut Ui,
    workspace: &mut Workspace,
    set: fn(&mut View) -> &mut BTreeSet<T>,
    options: &[(T, &str, &str)],
) {
    let mut view = workspace.view().clone();
    ui.columns(2, |columns| {
        for (index, &(option, label, tip)) in options.iter().enumerate() {
            let mut is_on = set(&mut view).contains(&option);
            let ui = &mut columns[index / options.len().div_ceil(2)];
            if ui.add(egui::Checkbox::new(&mut is_on, label)).on_hover_text(tip).changed() {
                workspace.change_view(move |view| {
                    set(view).remove(&option);
                    set(view).extend(is_on.then_some(option));
                });
            }
        }
    });
}

fn grid(ui: &mut Ui, workspace: &mut Workspace) {
    let tip = "Cells across the height. The membrane and the flow carry over; a finer grid is slower.";
    let parameters = workspace.shown(workspace.chosen()).parameters;
    let (present, range) = (parameters.solver.grid, parameters.domain.grid_range());

    let mut usual = vec![(8, "8", tip), (16, "16", tip), (32, "32", tip), (64, "64", tip), (128, "128", tip)];
    usual.retain(|(n, ..)| range.contains(n));
    switch(ui, workspace, table::GRID, present, &usual);
    control(ui, workspace, table::GRID);
}

fn advanced(ui: &mut Ui, workspace: &mut Workspace) {
    let solver = workspace.shown(workspace.chosen()).parameters.solver;
    let cures = ui.add_enabled_ui(solver.is_robust_variant(), |ui| {
        ui.horizontal(|ui| {
            toggle(ui, workspace, table::CONTACT, solver.uses_contact());
            toggle(ui, workspace, table::REMESH, solver.uses_remeshing());
        })
    });
    cures.response.on_disabled_hover_text("Only the conservative, semi-implicit variant has these.");
    rows_in(Fold::Advanced, ui, workspace);
    if ui.button("Usual penalties").on_hover_text("γ₁ = γ₂ = 10, and the method's own ghost penalties.").clicked()
    {
        workspace.send(Command::Change(Change::UsualPenalties));
    }
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    fold(ui, ("Layers", "What is drawn over the colours."), |ui| {
        checkboxes(ui, workspace, |view| &mut view.layers, &LAYERS)
    });
    fold(ui, ("Plots", "What is plotted beside the stage."), |ui| {
        let mut plots: Vec<_> = PLOTS.iter().map(|row| (row.plot, row.label, row.help)).collect();
        plots.retain(|(plot, ..)| plot.applies_to(workspace.shown(workspace.chosen())));
        plots.sort_by_key(|(plot, ..)| LAST_PLOTS.iter().position(|last| last == plot));
        checkboxes(ui, workspace, |view| &mut view.plots, &plots)
    });
    fold(ui, ("Mathematics", "What the solver is solving."), |ui| {
        checkboxes(ui, workspace, |view| &mut view.cards, &CARDS)
    });
    fold(ui, ("Grid", "How finely the fluid is resolved."), |ui| grid(ui, workspace));
    fold(ui, ("Bodies", "What membranes and fibres are made of, and what moves obstacles."), |ui| {
        bodies::show(ui, workspace)
    });
    fold(ui, ("Box and flow", "The box, its ends, and what drives the fluid."), |ui| channel::show(ui, workspace));
    fold(ui, ("Advanced", "Turn a penalty off to see why it is there."), |ui| advanced(ui, workspace));
}
