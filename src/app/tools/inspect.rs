//! Looking closer: the values under the pointer, and the anatomy of one cell.

use bevy_egui::egui::{self, Rect, Ui, vec2};

use super::Tools;
use crate::app::stage::Canvas;
use crate::app::style::{SMALL, colour};
use crate::app::view::{Camera, View};
use crate::app::widgets::{closable_heading, note};
use crate::fem::element::{NODES, node_position};
use crate::geometry::{Axis, CutGrid, OUTSIDE, Point};
use crate::picture::{Frame, Mark, Palette, faded, figure};

fn region_name(region: usize, cut: &CutGrid) -> String {
    match region {
        OUTSIDE => "outside".to_owned(),
        _ if cut.polygons.len() == 1 => "inside".to_owned(),
        _ => format!("inside {region}"),
    }
}

fn square() -> Vec<Point> {
    [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(Point::from).into()
}

/// The selection, the profile's line and the inspected cell, as they show on the stage.
pub fn marks(tools: &Tools, frame: &Frame, palette: &Palette) -> Vec<Mark> {
    let (cut, colour) = (&frame.flow.cut, palette.warning);
    let selected = tools.selected.and_then(|index| cut.polygons.get(index).cloned());
    let cell = tools.cell.map(|at| {
        square().into_iter().map(|corner| cut.grid.world_from_local(cut.grid.locate(at).0, corner)).collect()
    });
    let mut marks: Vec<Mark> = selected
        .into_iter()
        .chain(cell)
        .map(|points| Mark::Loop { points, width: 3.0, colour, dashed: false })
        .collect();
    if let Some(ends) = tools.profile {
        marks.extend([
            Mark::Line { points: ends.into(), width: 2.0, colour },
            Mark::Dot { at: ends[0], radius: 4.5, colour },
        ]);
    }
    marks
}

/// The values at `at`, in a corner of the pane where they hide little.
pub fn readout(context: &egui::Context, pane: Rect, frame: &Frame, at: Point, view: &View) {
    let sample = frame.flow.sample(at);
    let [u, v, p, vorticity] =
        [sample.velocity.x, sample.velocity.y, sample.pressure, sample.vorticity].map(|value| figure(value, 3));
    let region = region_name(sample.region, &frame.flow.cut);
    let words =
        format!("({:.3}, {:.3}), {region}\npressure {p}\nvelocity ({u}, {v})\nvorticity {vorticity}", at.x, at.y);
    let painter = context.layer_painter(egui::LayerId::background()).with_clip_rect(pane);
    let text = painter.layout_no_wrap(words, SMALL, colour(view.palette().ink));
    let card =
        Rect::from_min_size(pane.min + vec2(6.0, 6.0), vec2(text.size().x.max(140.0), text.size().y) + vec2(12.0, 8.0));
    painter.rect_filled(card, 4.0, colour(faded(view.palette().background, 0.82)));
    painter.galley(card.min + vec2(6.0, 4.0), text, egui::Color32::PLACEHOLDER);
}

/// One part in its cell's coordinates: the area that it covers, its ghost faces and its nodes.
fn draw_part(ui: &mut Ui, cut: &CutGrid, index: usize, view: &View) {
    let (part, palette) = (&cut.parts[index], view.palette());
    let rect = ui.allocate_space(egui::Vec2::splat(ui.available_width().clamp(20.0, 130.0))).1;
    let canvas = Canvas::new(ui.painter_at(rect), rect, Camera { corner: Point::repeat(-0.12), side: 1.24 }, view);
    let mut mesh = egui::Mesh::default();
    for corners in
        part.footprint.as_ref().map_or(vec![std::array::from_fn(|k| square()[k])], |footprint| footprint.trapezoids())
    {
        let first = mesh.vertices.len() as u32;
        corners.into_iter().for_each(|corner| {
            mesh.colored_vertex(canvas.screen_from_world(corner), colour(faded(palette.accent, 0.4)))
        });
        [1, 2].into_iter().for_each(|k| mesh.add_triangle(first, first + k, first + k + 1));
    }
    ui.painter().add(mesh);

    let mut marks = vec![Mark::Loop { points: square(), width: 1.0, colour: palette.muted, dashed: false }];
    for face in cut.ghost_faces().iter().filter(|face| face.parts.contains(&index)) {
        let across = if face.parts[0] == index { 1.07 } else { -0.07 };
        let points = [0.05, 0.95]
            .map(|along| if face.axis == Axis::X { Point::new(across, along) } else { Point::new(along, across) });
        marks.push(Mark::Line { points: points.into(), width: 3.0, colour: palette.warning });
    }
    let pieces =
        cut.crossings.iter().filter(|crossing| crossing.cell == part.cell).flat_map(|crossing| &crossing.pieces);
    marks.extend(pieces.map(|piece| Mark::Line { points: piece.ends.into(), width: 2.2, colour: palette.ink }));
    for at in (0..NODES).map(node_position) {
        marks.push(Mark::Dot { at, radius: 4.0, colour: palette.ink });
        marks.extend((!part.contains(at)).then_some(Mark::Dot { at, radius: 2.7, colour: palette.panel }));
    }
    canvas.draw(&marks);
    ui.label(format!("{}, {}%", region_name(part.region, cut), figure(100.0 * part.area_fraction(), 3)));
}

pub fn cell_card(ui: &mut Ui, tools: &mut Tools, frame: &Frame, view: &View) {
    let cut = &frame.flow.cut;
    let Some(cell) = tools.cell.map(|at| cut.grid.locate(at).0) else { return };
    let (column, row) = cut.grid.column_and_row(cell);
    if closable_heading(
        ui,
        format!("{} ({column}, {row})", if cut.is_cut(cell) { "Cut cell" } else { "Uncut cell" }),
        "Stop inspecting this cell.",
    ) {
        tools.cell = None;
    }
    for pair in cut.parts_in(cell).collect::<Vec<_>>().chunks(2) {
        ui.columns(2, |columns| columns.iter_mut().zip(pair).for_each(|(ui, &part)| draw_part(ui, cut, part, view)));
    }
    note(
        ui,
        "Each side has nine nodes of its own. Hollow ones lie beyond its region. Bars mark its ghost-penalty faces.",
    );
    ui.separator();
}
