//! Each body's number, where there are several of its kind. Plots, messages and `--set` use these numbers.

use bevy_egui::egui::{Align2, Rect, Ui, vec2};

use crate::geometry::{Point, polygon};
use crate::output::picture::faded;
use crate::window::app::base::style::{SMALL, colour};
use crate::window::app::base::workspace::Workspace;

pub fn show(ui: &Ui, run: usize, workspace: &Workspace) {
    let (state, pane, palette) = (workspace.shown(run), workspace.panes[run], workspace.palette());
    let painter = ui.painter().with_clip_rect(pane.rect);
    let grid = state.parameters.grid();
    let walls =
        Rect::from_points(&[Point::zeros(), grid.size()].map(|corner| pane.screen_from_world(corner))).shrink(9.0);
    for body in state.bodies.iter() {
        if state.start.ids(body.id().kind()).len() < 2 {
            continue;
        }
        let place = match body.points() {
            [probe] => pane.screen_from_world(*probe) + vec2(13.0, -11.0),
            path if !body.is_closed() => pane.screen_from_world(grid.wrapped(path[path.len() / 2])) + vec2(11.0, -11.0),
            outline => {
                // An obstacle may lie mostly beyond a wall.
                let inside = pane.screen_from_world(grid.wrapped(polygon::centroid(outline)));
                inside.max(walls.min).min(walls.max)
            }
        };
        painter.circle_filled(place, 8.0, colour(faded(palette.background, 0.6)));
        painter.text(place, Align2::CENTER_CENTER, body.id().number(), SMALL, colour(palette.ink));
    }
}
