//! How the viewer has chosen to look at an experiment. None of it changes a result.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::geometry::Point;
use crate::output::picture::{ColourRange, Field, Layer, Look, Plot, Theme};
use crate::solver::state::Snapshot;

pub const SPEEDS: RangeInclusive<f64> = 0.0625..=16.0;
pub const MOST_ZOOM: f64 = 2000.0;

/// What dragging on the stage does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tool {
    #[default]
    Grab,
    Stir,
    Draw,
    Arrange,
    Profile,
    Cell,
    Obstacle,
    Probe,
    Ink,
}

/// A piece of the mathematics, shown beside the stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Card {
    Equations,
    Spectrum,
    Matrix,
}

/// At zoom 1 the whole box shows, wherever the centre is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Camera {
    pub centre: Point,
    pub zoom: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self { centre: Point::repeat(0.5), zoom: 1.0 }
    }
}

impl Camera {
    /// The lower-left and upper-right corners of what shows of a box of this `size`, in a `room` of any shape.
    pub fn visible(self, size: Point, room: Point) -> [Point; 2] {
        let scale = self.zoom * room.component_div(&size).min();
        let half = (room / scale).inf(&size) / 2.0;
        let centre = self.centre.inf(&(size - half)).sup(&half);
        [centre - half, centre + half]
    }

    /// Magnifies by `factor`, keeping `fixed` where it is on the screen.
    pub fn zoomed(self, factor: f64, fixed: Point) -> Self {
        let zoom = (self.zoom * factor).clamp(1.0, MOST_ZOOM);
        Self { centre: fixed + (self.centre - fixed) * (self.zoom / zoom), zoom }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct View {
    pub field: Field,
    pub layers: BTreeSet<Layer>,
    pub plots: BTreeSet<Plot>,
    pub cards: BTreeSet<Card>,
    pub camera: Camera,
    /// A factor on the pace of playback.
    pub speed: f64,
    pub tool: Tool,
    /// The ends of a line to plot values along.
    pub profile: Option<[Point; 2]>,
    /// A point in the inspected cell.
    pub cell: Option<Point>,
    /// The colours' range, while it is locked, and the field that it is for.
    pub locked_range: Option<(Field, ColourRange)>,
    /// Whether a lesson's page shows its answer.
    pub shows_answer: bool,
    /// Whether the panel of controls is folded away, to leave a lesson more room.
    pub folds_controls: bool,
}

impl Default for View {
    fn default() -> Self {
        let Look { field, layers, .. } = Look::default();
        Self {
            field,
            layers,
            plots: [Plot::Energy, Plot::Area].into(),
            cards: BTreeSet::new(),
            camera: Camera::default(),
            speed: 1.0,
            tool: Tool::default(),
            profile: None,
            cell: None,
            locked_range: None,
            shows_answer: false,
            folds_controls: false,
        }
    }
}

impl View {
    /// The field, layers and plots that show a scene best.
    pub fn suited_to(state: &Snapshot) -> Self {
        let Look { field, layers, .. } = Look::suited_to(state, Theme::default());
        Self { field, layers, plots: Plot::usual(state).into_iter().collect(), ..Self::default() }
    }

    /// For going from one scene to another. The viewer's own choices stay unless the scenes are of different kinds.
    pub fn adapt(&mut self, from: &Snapshot, to: &Snapshot) {
        let (before, after) = (Self::suited_to(from), Self::suited_to(to));
        if (before.field, &before.layers) != (after.field, &after.layers) {
            self.field = after.field;
            self.layers = after.layers;
        }
        if before.plots != after.plots {
            self.plots = after.plots;
        }
        (self.camera, self.locked_range) = Default::default();
        self.put_tools_away();
    }

    pub fn look(&self, theme: Theme) -> Look {
        Look { field: self.field, layers: self.layers.clone(), theme }
    }

    pub fn put_tools_away(&mut self) {
        self.tool = Tool::default();
        self.profile = None;
        self.cell = None;
    }

    pub fn is_valid(&self) -> bool {
        let mut points = self.profile.into_iter().flatten().chain(self.cell).chain([self.camera.centre]);
        SPEEDS.contains(&self.speed)
            && (1.0..=MOST_ZOOM).contains(&self.camera.zoom)
            && self.locked_range.is_none_or(|(_, range)| range.is_valid())
            && points.all(|point| point.norm().is_finite())
    }
}

#[test]
fn a_zoomed_camera_fills_the_room_and_stays_in_the_box() {
    let (size, room) = (Point::new(4.0, 1.0), Point::new(800.0, 600.0));
    assert_eq!(Camera::default().visible(size, room), [Point::zeros(), size]);
    let corner = Camera { centre: Point::new(9.0, -3.0), zoom: 8.0 };
    assert_eq!(corner.visible(size, room), [Point::new(3.5, 0.0), Point::new(4.0, 0.375)]);
}
