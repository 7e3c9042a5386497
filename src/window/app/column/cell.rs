//! The anatomy of one cell.

use bevy_egui::egui::{self, Ui};

use crate::geometry::{Axis, Point};
use crate::output::picture::{Frame, Mark, faded, figure};
use crate::solver::fem::element::{NODES, node_position};
use crate::window::app::base::canvas::Canvas;
use crate::window::app::base::labels::region_name;
use crate::window::app::base::layout::Pane;
use crate::window::app::base::style::colour;
use crate::window::app::base::widgets::{closable_heading, note};
use crate::window::app::base::workspace::{Display, Workspace};

fn square() -> Vec<Point> {
    [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(Point::from).into()
}

/// One part in its cell's coordinates: the area that it covers, its ghost faces and its nodes.
fn draw_part(ui: &mut Ui, frame: &Frame, index: usize, display: Display) {
    let cut = &frame.flow.cut;
    let (part, palette) = (&cut.parts[index], display.palette());
    let rect = ui.allocate_space(egui::Vec2::splat(ui.available_width().clamp(20.0, 130.0))).1;
    let pane = Pane { rect, visible: [Point::repeat(-0.12), Point::repeat(1.12)] };
    let mut mesh = egui::Mesh::default();
    for corners in
        part.footprint.as_ref().map_or(vec![std::array::from_fn(|k| square()[k])], |footprint| footprint.trapezoids())
    {
        let first = mesh.vertices.len() as u32;
        for corner in corners {
            mesh.colored_vertex(pane.screen_from_world(corner), colour(faded(palette.accent, 0.4)));
        }
        for k in [1, 2] {
            mesh.add_triangle(first, first + k, first + k + 1);
        }
    }
    ui.painter().add(mesh);

    let mut marks = vec![Mark::Loop { points: square(), width: 1.0, colour: palette.muted, dashed: false }];
    for face in cut.ghost_faces().iter().filter(|face| face.parts.contains(&index)) {
        let across = if face.parts[0] == index { 1.07 } else { -0.07 };
        let points = [0.05, 0.95]
            .map(|along| if face.axis == Axis::X { Point::new(across, along) } else { Point::new(along, across) });
        marks.push(Mark::Line { points: points.into(), width: 3.0, colour: palette.warning });
    }
    let pieces = cut
        .crossings
        .iter()
        .filter(|crossing| crossing.parts.contains(&index))
        .flat_map(|crossing| &crossing.pieces)
        .chain(cut.obstacle_boundaries.iter().filter(|wetted| wetted.part == index).flat_map(|wetted| &wetted.pieces));
    marks.extend(pieces.map(|piece| Mark::Line { points: piece.ends.into(), width: 2.2, colour: palette.ink }));
    for at in (0..NODES).map(node_position) {
        marks.push(Mark::Dot { at, radius: 4.0, colour: palette.ink });
        marks.extend((!part.contains(at)).then_some(Mark::Dot { at, radius: 2.7, colour: palette.panel }));
    }
    Canvas::new(ui.painter(), pane, display).draw(&marks);
    ui.label(format!("{}, {}%", region_name(part.region, &frame.state), figure(100.0 * part.area_fraction(), 3)));
}

pub fn show(ui: &mut Ui, workspace: &mut Workspace) {
    let frame = workspace.frames[workspace.chosen()].clone();
    let cut = &frame.flow.cut;
    let Some(cell) = workspace.view().cell.map(|at| cut.grid.locate(at).0) else { return };
    let (column, row) = cut.grid.column_and_row(cell);
    if closable_heading(
        ui,
        format!("{} ({column}, {row})", if cut.is_cut(cell) { "Cut cell" } else { "Uncut cell" }),
        "Stop inspecting this cell.",
    ) {
        workspace.change_view(|view| view.cell = None);
    }
    for pair in cut.parts_in(cell).filter(|&part| !cut.parts[part].is_solid()).collect::<Vec<_>>().chunks(2) {
        ui.columns(2, |columns| {
            for (ui, &part) in columns.iter_mut().zip(pair) {
                draw_part(ui, &frame, part, workspace.display);
            }
        });
    }
    note(
        ui,
        "Each piece of fluid has nine nodes of its own. Hollow ones lie beyond it. Bars mark its ghost-penalty faces.",
    );
    ui.separator();
}
