//! Fitting the runs' panes into the room that there is.

use bevy_egui::egui::{Pos2, Rect, Vec2, emath::GuiRounding, vec2};

use crate::geometry::Point;
use crate::window::view::Camera;

/// Room around the panes, in points: to the left of each and above it, for its title; to the right for the colour bar.
const PADDING: Vec2 = vec2(12.0, 28.0);
const BAR_ROOM: Vec2 = vec2(78.0, 8.0);

/// Whether a window of this size is a phone or a tablet that is held upright. It has no room for panels beside the stage.
pub fn is_upright(size: Vec2) -> bool {
    size.x < size.y.min(860.0)
}

/// A rectangle of the screen that shows a rectangle of the plane.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pane {
    pub rect: Rect,
    /// The lower-left and upper-right corners.
    pub visible: [Point; 2],
}

impl Pane {
    pub fn middle(&self) -> Point {
        (self.visible[0] + self.visible[1]) / 2.0
    }

    pub fn world_per_point(&self) -> Point {
        (self.visible[1] - self.visible[0]).component_div(&point(self.rect.size()))
    }

    pub fn screen_from_world(&self, world: Point) -> Pos2 {
        let offset = (world - self.visible[0]).component_div(&self.world_per_point());
        self.rect.left_bottom() + vec2(offset.x as f32, -offset.y as f32).clamp(Vec2::splat(-1e7), Vec2::splat(1e7))
    }

    pub fn world_from_screen(&self, screen: Pos2) -> Point {
        let offset = screen - self.rect.left_bottom();
        self.visible[0] + point(vec2(offset.x, -offset.y)).component_mul(&self.world_per_point())
    }
}

fn point(size: Vec2) -> Point {
    Point::new(size.x.into(), size.y.into())
}

/// Panes beside or above each other.
pub struct Arrangement {
    /// Columns and rows.
    counts: Vec2,
    /// The most that each pane may take.
    slot: Vec2,
    /// Points to a unit of length, when the whole box shows.
    pub scale: f64,
}

impl Arrangement {
    /// Side by side or stacked, whichever shows `count` boxes of this `size` larger. Side by side wins a near tie.
    pub fn best(room: Vec2, size: Point, count: usize) -> Self {
        let [beside, above] = [vec2(count as f32, 1.0), vec2(1.0, count as f32)].map(|counts| {
            let slot = ((room - BAR_ROOM) / counts - PADDING).floor().max(Vec2::splat(1.0));
            Self { counts, slot, scale: point(slot).component_div(&size).min() }
        });
        if beside.scale >= 0.9 * above.scale { beside } else { above }
    }

    /// A zoomed pane grows to fill its slot. Edges fall on pixels.
    pub fn panes(&self, room: Rect, size: Point, camera: Camera, pixels_per_point: f32) -> Vec<Pane> {
        let visible = camera.visible(size, point(self.slot));
        let extent = (visible[1] - visible[0]) * self.scale * camera.zoom;
        let extent = vec2(extent.x as f32, extent.y as f32).round_to_pixels(pixels_per_point).max(Vec2::splat(1.0));
        let pitch = extent + PADDING;
        let first = room.min + (room.size() - BAR_ROOM - pitch * self.counts) / 2.0 + PADDING;
        let pane = |index: usize| {
            let corner = first + pitch * (self.counts - Vec2::splat(1.0)) * index as f32;
            Pane { rect: Rect::from_min_size(corner.round_to_pixels(pixels_per_point), extent), visible }
        };
        (0..self.counts.max_elem() as usize).map(pane).collect()
    }
}

#[test]
fn long_boxes_stack_and_square_ones_stand_side_by_side() {
    let room = Rect::from_min_size(Pos2::ZERO, vec2(1000.0, 600.0));
    for (size, is_stacked) in [(Point::new(1.0, 1.0), false), (Point::new(4.0, 1.0), true)] {
        for zoom in [1.0, 7.0] {
            let camera = Camera { zoom, ..Camera::default() };
            let panes = Arrangement::best(room.size(), size, 2).panes(room, size, camera, 1.5);
            assert_eq!(panes[0].rect.left() == panes[1].rect.left(), is_stacked);
            assert!(panes.iter().all(|pane| room.contains_rect(pane.rect)) && !panes[0].rect.intersects(panes[1].rect));
            let step = panes[0].world_per_point();
            assert!((step.x / step.y - 1.0).abs() < 0.01, "circles stay round");
        }
    }
}
