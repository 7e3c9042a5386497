//! The controls that stay folded away until they are wanted.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use bevy_egui::egui::{self, Ui};

use crate::app::actions::{Action, Actions};
use crate::app::tools::Tools;
use crate::app::view::{View, set_member};
use crate::app::widgets::{fold, segments, slider};
use crate::lesson::Tool;
use crate::picture::{Layer, Plot};
use crate::scene::{Material, SolverSettings, WallFlow, Walls, limits};
use crate::worker::Settings;

const LAYERS: [(Layer, &str, &str); 11] = [
    (Layer::Membrane, "Membrane", "The polygon that the solver moves."),
    (Layer::Vertices, "Vertices", "Its material points. The large one is the first."),
    (Layer::Start, "Start shape", "Where the membrane began, dashed."),
    (Layer::Forces, "Forces", "The membrane's force on the fluid, per unit length."),
    (Layer::Tension, "Tension", "The membrane, wider and brighter where it is pulled harder."),
    (Layer::Arrows, "Arrows", "The fluid's velocity."),
    (Layer::Streamlines, "Streamlines", "Curves along the present flow."),
    (Layer::Tracers, "Tracers", "Specks that drift with the fluid."),
    (Layer::Grid, "Grid", "The fixed cells that the fluid is solved on."),
    (Layer::CutCells, "Cut cells", "Cells that the membrane crosses. Each has two sets of unknowns."),
    (Layer::GhostFaces, "Ghost faces", "Faces where a penalty ties a cut cell to its neighbour."),
];

const PLOTS: [(Plot, &str, &str); 4] = [
    (Plot::Energy, "Energy", "Total and elastic energy; the gap between them is kinetic."),
    (Plot::Area, "Area drift", "How much area the membrane has gained or lost."),
    (Plot::Budget, "Budget", "Where the energy has gone. The scheme's share is negative if it has made energy."),
    (Plot::Traction, "Traction", "The fluid's stress on each side, along the selected membrane."),
];

fn checkboxes<T: Ord + Copy>(ui: &mut Ui, set: &mut BTreeSet<T>, options: &[(T, &str, &str)]) {
    ui.columns(2, |columns| {
        for (index, &(option, label, tip)) in options.iter().enumerate() {
            let mut is_on = set.contains(&option);
            columns[2 * index / (options.len() + options.len() % 2)].checkbox(&mut is_on, label).on_hover_text(tip);
            set_member(set, option, is_on);
        }
    });
}

pub fn looks(ui: &mut Ui, view: &mut View) {
    fold(ui, ("Layers", "What is drawn over the colours."), |ui| checkboxes(ui, &mut view.look.layers, &LAYERS));
    fold(ui, ("Plots", "What is plotted beside the stage."), |ui| checkboxes(ui, &mut view.plots, &PLOTS));
}

/// A slider for one property of the selected membrane, or of all of them if none is selected.
pub fn material_slider(
    ui: &mut Ui,
    about: (&str, &str),
    (settings, selected): (&mut Settings, Option<usize>),
    property: fn(&mut Material) -> &mut f64,
    (range, smallest): (RangeInclusive<f64>, Option<f64>),
) {
    let materials = match selected.filter(|&index| index < settings.materials.len()) {
        Some(index) => &mut settings.materials[index..=index],
        None => &mut settings.materials[..],
    };
    let Some(before) = materials.first_mut().map(|material| *property(material)) else { return };
    let mut value = before;
    slider(ui, about, &mut value, range, smallest);
    if value != before {
        materials.iter_mut().for_each(|material| *property(material) = value);
    }
}

fn membranes(ui: &mut Ui, settings: &mut Settings, tools: &mut Tools, actions: &mut Actions) {
    let name = |selected: Option<usize>| selected.map_or("All".to_owned(), |index| format!("No. {}", index + 1));
    ui.horizontal(|ui| {
        let picker = egui::ComboBox::from_id_salt("membrane").width(76.0).selected_text(name(tools.selected)).show_ui(
            ui,
            |ui| {
                for option in std::iter::once(None).chain((0..settings.materials.len()).map(Some)) {
                    ui.selectable_value(&mut tools.selected, option, name(option));
                }
            },
        );
        picker.response.on_hover_text("The membrane that κ and the sliders below change.");
        let add =
            ui.button("Add").on_hover_text("Then click free fluid to add a membrane there, or drag one to move it.");
        actions.extend(add.clicked().then_some(Action::Use(Tool::Arrange)));
        let remove =
            ui.add_enabled(tools.selected.is_some() && settings.materials.len() > 1, egui::Button::new("Remove"));
        let remove = remove
            .on_hover_text("Remove the selected membrane.")
            .on_disabled_hover_text("Select one of several membranes first.");
        actions.extend(remove.clicked().then_some(Action::RemoveMembrane));
    });
    let about = ("Rest length L₀", "The length at which the membrane is slack. At 0 it is the paper's rubber band.");
    material_slider(
        ui,
        about,
        (settings, tools.selected),
        |material| &mut material.rest_length,
        (limits::REST_LENGTH, None),
    );
    let about = ("Bending β", "How strongly the membrane resists being curved.");
    material_slider(
        ui,
        about,
        (settings, tools.selected),
        |material| &mut material.bending,
        (limits::BENDING, Some(1e-6)),
    );
    let about = ("μ inside ÷ outside", "How much thicker the fluid inside is.");
    material_slider(
        ui,
        about,
        (settings, tools.selected),
        |material| &mut material.viscosity_ratio,
        (limits::VISCOSITY_RATIO, Some(0.01)),
    );
}

fn walls(ui: &mut Ui, walls: &mut Walls) {
    let flows = [
        (WallFlow::Still, "Still", "A closed box."),
        (WallFlow::Shear, "Shear", "The top moves right and the bottom left; fluid passes through the sides."),
        (WallFlow::Extension, "Extend", "Fluid enters at the top and bottom, and leaves at the sides."),
        (WallFlow::Lid, "Lid", "Only the top slides."),
    ];
    segments(ui, &mut walls.flow, &flows);
    slider(
        ui,
        ("Rate", "How fast the walls drive the fluid. Negative reverses it."),
        &mut walls.rate,
        limits::WALL_RATE,
        Some(0.1),
    );
}

fn grid(ui: &mut Ui, n: &mut usize) {
    let tip = "Cells along a side. The membrane and the flow carry over; a finer grid is slower.";
    segments(ui, n, &[(8, "8", tip), (16, "16", tip), (32, "32", tip), (64, "64", tip), (128, "128", tip)]);
    ui.horizontal(|ui| {
        ui.label("Cells along a side, N");
        // Typed only: dragging would carry the flow through every size on the way.
        ui.add(egui::DragValue::new(n).range(limits::GRID).speed(0.0).update_while_editing(false))
            .on_hover_text("Click to type any size from 4 to 256.");
    });
}

fn penalties(ui: &mut Ui, solver: &mut SolverSettings) {
    for (about, value) in [
        (
            (
                "Nitsche γ₁",
                "Holds the two sides' velocities together, and the fluid to the walls. Too little, and energy is made.",
            ),
            &mut solver.gamma1,
        ),
        (
            ("Nitsche γ₂", "The same for the flow through the membrane. It matters in thin fluids and at short steps."),
            &mut solver.gamma2,
        ),
        (
            ("Ghost, velocity ×", "Ties slivers of cut cells to their neighbours. At 0 their velocity runs wild."),
            &mut solver.ghost_velocity,
        ),
        (
            ("Ghost, pressure ×", "The same for pressure. At 0 it spikes along the membrane."),
            &mut solver.ghost_pressure,
        ),
    ] {
        slider(ui, about, value, limits::PENALTY, Some(0.01));
    }
    if ui.button("Usual penalties").on_hover_text("γ₁ = γ₂ = 10, and the method's own ghost penalties.").clicked()
    {
        let SolverSettings { grid, dt, scheme, method, .. } = *solver;
        *solver = SolverSettings { grid, dt, scheme, method, ..SolverSettings::default() };
    }
}

pub fn settings(ui: &mut Ui, settings: &mut Settings, tools: &mut Tools, actions: &mut Actions) {
    fold(ui, ("Grid", "How finely the fluid is resolved."), |ui| grid(ui, &mut settings.parameters.solver.grid));
    fold(ui, ("Membranes", "Several membranes, and what they are made of."), |ui| {
        membranes(ui, settings, tools, actions)
    });
    fold(ui, ("Walls", "Drive the fluid from the walls."), |ui| walls(ui, &mut settings.parameters.walls));
    fold(ui, ("Advanced", "Turn a penalty off to see why it is there."), |ui| {
        penalties(ui, &mut settings.parameters.solver)
    });
}
