//! How the viewer has chosen to look at the runs.

use std::collections::BTreeSet;

use bevy::prelude::Resource;

use crate::geometry::Point;
use crate::lesson::MOST_ZOOM;
use crate::picture::{Look, Palette, Plot};

/// The visible square, which always lies within the box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Camera {
    pub corner: Point,
    pub side: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self { corner: Point::zeros(), side: 1.0 }
    }
}

impl Camera {
    pub fn centre(self) -> Point {
        self.corner.add_scalar(self.side / 2.0)
    }

    pub fn panned(self, by: Point) -> Self {
        Self { corner: (self.corner + by).map(|value| value.clamp(0.0, 1.0 - self.side)), ..self }
    }

    /// Magnifies by `factor`, keeping `fixed` where it is on the screen.
    pub fn zoomed(self, factor: f64, fixed: Point) -> Self {
        let side = (self.side / factor).clamp(1.0 / MOST_ZOOM, 1.0);
        Self { side, ..self }.panned((fixed - self.corner) * (1.0 - side / self.side))
    }

    pub fn centred_on(centre: Point, zoom: f64) -> Self {
        Self { corner: Point::zeros(), side: 1.0 / zoom }.panned(centre.add_scalar(-0.5 / zoom))
    }
}

#[derive(Resource)]
pub struct View {
    pub look: Look,
    pub camera: Camera,
    pub plots: BTreeSet<Plot>,
    /// Larger type and lines.
    pub projector: bool,
    pub shows_panels: bool,
    pub shows_help: bool,
}

impl View {
    pub const USUAL_PLOTS: [Plot; 2] = [Plot::Energy, Plot::Area];

    pub fn new(look: Look, projector: bool) -> Self {
        Self {
            look,
            camera: Camera::default(),
            plots: Self::USUAL_PLOTS.into(),
            projector,
            shows_panels: true,
            shows_help: false,
        }
    }

    pub fn palette(&self) -> &'static Palette {
        self.look.theme.palette()
    }

    /// A factor on the width of lines.
    pub fn weight(&self) -> f32 {
        if self.projector { 1.35 } else { 1.0 }
    }
}

/// Adds or removes an item of a set.
pub fn set_member<T: Ord>(set: &mut BTreeSet<T>, item: T, is_member: bool) {
    if is_member {
        set.insert(item);
    } else {
        set.remove(&item);
    }
}
