//! A slider or a switch for one setting.

use bevy_egui::egui::{Rect, Ui};

use crate::app::base::widgets::{segments, slider};
use crate::app::base::workspace::Workspace;
use crate::experiment::{Change, Command, Knob};

/// Its label, its tooltip, and for a logarithmic slider the smallest value above zero.
fn describe(knob: Knob) -> (&'static str, &'static str, Option<f64>) {
    match knob {
        Knob::Kappa => (
            "Stiffness κ",
            "How hard the membrane pulls. Stiffer rings faster, and needs a shorter explicit step.",
            Some(0.01),
        ),
        Knob::Mu => (
            "Viscosity μ",
            "How thick the fluid is. In a thin one the membrane rings; in a thick one it creeps.",
            Some(1e-4),
        ),
        Knob::Dt => ("Time step Δt", "How far each step reaches. Longer is quicker and less accurate.", Some(1e-6)),
        Knob::Grid => ("Grid N", "Cells across the height.", None),
        Knob::RestLength => {
            ("Rest length L₀", "The length at which the membrane is slack. At 0 it is the paper's rubber band.", None)
        }
        Knob::Bending => ("Bending β", "How strongly the membrane resists being curved.", Some(1e-6)),
        Knob::ViscosityRatio => ("μ inside ÷ outside", "How much thicker the fluid inside is.", Some(0.01)),
        Knob::Tether => ("Tether k", "A spring from each point to where it was when the tether was set.", Some(0.1)),
        Knob::WallRate => ("Rate", "How fast the walls drive the fluid. Negative reverses it.", Some(0.1)),
        Knob::Gamma1 => (
            "Nitsche γ₁",
            "Holds the two sides' velocities together, and the fluid to the walls. Too little, and energy is made.",
            Some(0.01),
        ),
        Knob::Gamma2 => (
            "Nitsche γ₂",
            "The same for the flow through the membrane. It matters in thin fluids and at short steps.",
            Some(0.01),
        ),
        Knob::GhostVelocity => (
            "Ghost, velocity ×",
            "Ties slivers of cut cells to their neighbours. At 0 their velocity runs wild.",
            Some(0.01),
        ),
        Knob::GhostPressure => {
            ("Ghost, pressure ×", "The same for pressure. At 0 it spikes along the membrane.", Some(0.01))
        }
    }
}

/// Returns the span that its handle travels over, or `None` if there is nothing for it to set.
pub fn knob(ui: &mut Ui, workspace: &mut Workspace, knob: Knob) -> Option<Rect> {
    let (label, tip, smallest) = describe(knob);
    let before = workspace.value(knob)?;
    let mut value = before;
    let rail = slider(ui, (label, tip), &mut value, knob.range(), smallest);
    if value != before {
        workspace.send(Command::Drag(knob, value));
    }
    Some(rail)
}

pub fn switch<T: PartialEq + Copy>(
    ui: &mut Ui,
    workspace: &mut Workspace,
    present: T,
    options: &[(T, &str, &str)],
    change: impl Fn(T) -> Change,
) {
    if let Some(option) = segments(ui, present, options) {
        workspace.send(Command::Change(change(option)));
    }
}

pub fn toggle(
    ui: &mut Ui,
    workspace: &mut Workspace,
    (label, tip): (&str, &str),
    mut is_on: bool,
    change: fn(bool) -> Change,
) {
    if ui.checkbox(&mut is_on, label).on_hover_text(tip).changed() {
        workspace.send(Command::Change(change(is_on)));
    }
}
