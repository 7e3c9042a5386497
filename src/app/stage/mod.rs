//! The stage: a square pane for each run, with the field beneath and the layers over it.

mod captions;
mod field;
mod paint;
mod ranges;

pub use paint::Canvas;

use std::sync::Arc;

use bevy::prelude::*;
use bevy_egui::EguiPrimaryContextPass;
use bevy_egui::egui::{Rect, Vec2, pos2, vec2};

use self::ranges::Ranges;
use super::screen::Screen;
use super::transport::Transport;
use super::view::{Camera, View};
use super::{Draw, Tick};
use crate::picture::{Field, Frame, Layer, Look, Mark, Theme, Tracers};

/// Room around the panes, in points: above each for its title, to the right for the colour bar, below for a status line.
const TITLE_ROOM: f32 = 28.0;
const BAR_ROOM: f32 = 78.0;
const STATUS_ROOM: f32 = 26.0;
const MARGIN: f32 = 12.0;

pub struct Pane {
    pub frame: Arc<Frame>,
    /// Where it was last laid out.
    pub rect: Rect,
    marks: Vec<Mark>,
    tracers: Tracers,
    /// The graphics card has yet to get this frame.
    is_fresh: bool,
}

/// The field is drawn by Bevy and the layers by egui. Both take the camera and frames from here, so they always agree.
#[derive(Resource, Default)]
pub struct Stage {
    pub panes: Vec<Pane>,
    pub camera: Camera,
    pub ranges: Ranges,
    look: Option<Look>,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Stage>()
        .add_plugins(field::plugin)
        .add_systems(Update, (prepare, field::update).chain().in_set(Tick::Prepare))
        .add_systems(EguiPrimaryContextPass, (lay_out, paint::paint, captions::show).chain().in_set(Draw::Stage));
}

fn prepare(mut stage: ResMut<Stage>, transport: Res<Transport>, view: Res<View>, mut screen: ResMut<Screen>) {
    let Stage { panes, camera, ranges, look } = &mut *stage;
    let colouring = |look: &Look| -> (Field, Theme) { (look.field, look.theme) };
    let is_recoloured = look.as_ref().map(colouring) != Some(colouring(&view.look));
    let mut has_new_frame = panes.len() != transport.runs.len();
    panes.truncate(transport.runs.len());
    let frame_of = |run: usize| transport.runs[run].frame_of(transport.shown(run));
    for run in panes.len()..transport.runs.len() {
        panes.push(Pane {
            frame: frame_of(run),
            rect: Rect::ZERO,
            marks: Vec::new(),
            tracers: default(),
            is_fresh: true,
        });
    }
    for (run, pane) in panes.iter_mut().enumerate() {
        if !Arc::ptr_eq(&pane.frame.state, transport.shown(run)) {
            (pane.frame, pane.is_fresh, has_new_frame) = (frame_of(run), true, true);
        }
        pane.is_fresh |= is_recoloured;
    }
    if !has_new_frame && look.as_ref() == Some(&view.look) && *camera == view.camera {
        return;
    }

    if has_new_frame || is_recoloured {
        // Beside a healthy run, a wild one must not wash out the colours that they share.
        let is_sound = |run: &usize| transport.runs[*run].ending.is_none() && transport.runs[*run].growth().is_none();
        let any_sound = (0..panes.len()).any(|run| is_sound(&run));
        let frames: Vec<&Frame> =
            (0..panes.len()).filter(|run| !any_sound || is_sound(run)).map(|run| &*panes[run].frame).collect();
        ranges.follow(&frames, view.look.field);
    }
    (*look, *camera) = (Some(view.look.clone()), view.camera);
    for pane in panes {
        pane.marks.clear();
        if view.look.layers.contains(&Layer::Tracers) {
            pane.tracers.follow(&pane.frame);
            pane.marks.extend(pane.tracers.marks(view.palette().ink));
        } else {
            pane.tracers = default();
        }
        pane.marks.extend(pane.frame.marks(
            &view.look,
            [camera.corner, camera.corner.add_scalar(camera.side)],
            ranges.speed.range.high,
        ));
    }
    screen.stay_awake();
}

/// Puts two panes beside or above each other, whichever makes them larger.
fn lay_out(mut stage: ResMut<Stage>, screen: Res<Screen>) {
    let count = stage.panes.len() as f32;
    let room = screen.free.size() - vec2(BAR_ROOM, STATUS_ROOM + 4.0);
    let padding = vec2(MARGIN, TITLE_ROOM);
    let side_for = |arrangement: Vec2| (room / arrangement - padding).min_elem().floor().max(1.0);
    let arrangement = if side_for(vec2(count, 1.0)) >= 0.9 * side_for(vec2(1.0, count)) {
        vec2(count, 1.0)
    } else {
        vec2(1.0, count)
    };
    let side = side_for(arrangement);
    let pitch = Vec2::splat(side) + padding;
    let first = screen.free.min + vec2(0.0, 4.0) + (room - pitch * arrangement) / 2.0 + padding;
    for (index, pane) in stage.panes.iter_mut().enumerate() {
        let corner = first + pitch * (arrangement - Vec2::splat(1.0)) * index as f32;
        let rect = Rect::from_min_size(pos2(corner.x.round(), corner.y.round()), Vec2::splat(side));
        if std::mem::replace(&mut pane.rect, rect) != rect {
            screen.context.request_repaint();
        }
    }
}
