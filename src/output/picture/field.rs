//! The scalar fields that can colour the box, and their colour ranges.

use serde::{Deserialize, Serialize};

use super::Frame;
use crate::geometry::{Ends, Point};
use crate::scene::table::{PRESSURE, SPEED};
use crate::scene::{Parameters, WallFlow};
use crate::solver::fem::Sample;
use crate::solver::fem::element::{NODES, node_position, shape_slope};
use crate::solver::state::Snapshot;

/// A field under this share of its natural size counts as still, so round-off never becomes a pattern.
const STILL: f64 = 1e-4;
/// Pressure and vorticity are singular where a sliding lid meets a wall. This share of the box around such a corner
/// has no say in a range.
const LID_CORNER: f64 = 0.2;
/// So are they at the end of a fibre, and nothing within this many cells of one has a say.
const FIBRE_END: f64 = 1.5;
/// A thin boundary layer spins far faster than the vortices that it sheds. With convection, the range of the vorticity
/// covers only this share of the box.
const SHARE_IN_RANGE: f64 = 0.975;
const MIDDLE_NODE: usize = NODES / 2;

/// The quantity that colours the box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Field {
    /// p
    Pressure,
    /// p, less the mean of its region.
    RelativePressure,
    /// |u|
    Speed,
    /// ∂v/∂x − ∂u/∂y
    Vorticity,
    /// The velocity to the right.
    VelocityX,
    /// The upward velocity.
    VelocityY,
    /// No colours.
    None,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ColourRange {
    pub low: f64,
    pub high: f64,
}

impl ColourRange {
    /// Whether it runs upward, between numbers that a graphics card can tell apart.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn is_valid(self) -> bool {
        let [low, high] = [self.low, self.high].map(|end| end as f32);
        low < high && (high - low).is_normal()
    }

    pub fn fraction(self, value: f64) -> f64 {
        ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
    }

    pub fn union(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }
}

/// The speed that the membranes' tension, the walls, gravity or formulas could drive, and the pressure that goes with it.
fn natural_speed_and_pressure(state: &Snapshot) -> (f64, f64) {
    let (Parameters { fluid, walls, .. }, height) = (state.parameters, state.parameters.domain.size[1]);
    let force = state.bodies.iter().map(|body| body.stirring_force(&state.parameters)).fold(0.0, f64::max);
    let scale = if matches!(walls.flow, WallFlow::Shear | WallFlow::Extension) { height } else { 1.0 };
    let of_walls = if walls.are_moving() { walls.rate.abs() * scale } else { 0.0 };
    let speed = (force / fluid.mu).min((force / (fluid.density * height)).sqrt()) + of_walls;
    let scales = state.parameters.scales();
    (speed.max(1e-8 * scales.of(SPEED)), ((force + fluid.mu * speed) / height).max(1e-8 * scales.of(PRESSURE)))
}

/// The top speed, or what counts as still if that is more.
pub fn visible_speed(state: &Snapshot) -> f64 {
    state.diagnostics.max_speed.max(STILL * natural_speed_and_pressure(state).0)
}

fn is_by_a_lids_corner(state: &Snapshot, at: Point) -> bool {
    let grid = state.flow.cut.grid;
    let from_corner = Point::new(at.x.min(grid.size().x - at.x), grid.size().y - at.y);
    let has_corners = state.parameters.walls.flow == WallFlow::Lid && grid.ends == Ends::Walls;
    has_corners && from_corner.norm() < LID_CORNER * grid.size().min()
}

fn is_by_a_fibres_end(state: &Snapshot, at: Point) -> bool {
    let grid = state.flow.cut.grid;
    let mut ends = state.bodies.elastic().filter(|body| !body.is_closed()).flat_map(|body| body.tips());
    ends.any(|end| (at + grid.laps_toward(at, end) - end).norm() < FIBRE_END * grid.h())
}

impl Field {
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) const ALL: [Self; 7] = [
        Self::Pressure,
        Self::RelativePressure,
        Self::Speed,
        Self::Vorticity,
        Self::VelocityX,
        Self::VelocityY,
        Self::None,
    ];

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Pressure => "Pressure",
            Self::RelativePressure => "Pressure − region's mean",
            Self::Speed => "Speed",
            Self::Vorticity => "Vorticity",
            Self::VelocityX => "Velocity, horizontal",
            Self::VelocityY => "Velocity, vertical",
            Self::None => "No field",
        }
    }

    /// Signed fields have a diverging colour map, centred on zero.
    pub(crate) fn is_signed(self) -> bool {
        !matches!(self, Self::Pressure | Self::Speed)
    }

    pub(crate) fn value(self, frame: &Frame, sample: Sample) -> f64 {
        match self {
            Self::Pressure => sample.pressure,
            Self::RelativePressure => sample.pressure - frame.mean_pressure(sample.region, sample.at),
            Self::Speed => sample.velocity.norm(),
            Self::Vorticity => sample.vorticity,
            Self::VelocityX => sample.velocity.x,
            Self::VelocityY => sample.velocity.y,
            Self::None => 0.0,
        }
    }

    /// Every field but the speed is biquadratic in a part, so its values at the nodes give it exactly.
    /// For the speed these are the velocity's two components; otherwise the second is zero.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub(crate) fn at_nodes(self, frame: &Frame, part: usize) -> [Point; NODES] {
        let (polynomials, cut) = (&frame.flow.parts[part], &frame.flow.cut);
        let mut values = [Point::zeros(); NODES];
        let nodes = values.iter_mut().enumerate();
        match self {
            Self::Speed => nodes.for_each(|(node, value)| *value = polynomials.at_node(node)),
            Self::Pressure | Self::RelativePressure => {
                let world = |node: usize| frame.flow.world_from_local(part, node_position(node));
                let mean = frame.mean_pressure(cut.parts[part].region, world(MIDDLE_NODE));
                let level = if self == Self::Pressure { 0.0 } else { mean };
                for (node, value) in nodes {
                    value.x =
                        polynomials.pressure(node_position(node)) + frame.flow.driving_pressure(world(node)) - level;
                }
            }
            Self::Vorticity => nodes.for_each(|(node, value)| {
                let (local, (i, j)) = (node_position(node), (node % 3, node / 3));
                let (dx, dy) = (shape_slope(local.x), shape_slope(local.y));
                let term =
                    |k: usize| dx[k] * polynomials.at_node(3 * j + k).y - dy[k] * polynomials.at_node(3 * k + i).x;
                value.x = (0..3).map(term).sum::<f64>() * cut.grid.density;
            }),
            Self::VelocityX => nodes.for_each(|(node, value)| value.x = polynomials.at_node(node).x),
            Self::VelocityY => nodes.for_each(|(node, value)| value.x = polynomials.at_node(node).y),
            Self::None => {}
        }
        values
    }

    /// The range that this frame needs. Only points within their own region count.
    pub(crate) fn range(self, frame: &Frame) -> ColourRange {
        let (natural_speed, natural_pressure) = natural_speed_and_pressure(&frame.state);
        // Before the first step every field is zero, and the bar shows the size to expect.
        let still = if frame.state.step == 0 { 1.0 } else { STILL };
        let flow = &frame.state.flow;
        let speed = frame.state.diagnostics.max_speed.max(still * natural_speed);
        let least = match self {
            Self::Speed => return ColourRange { low: 0.0, high: speed },
            Self::VelocityX | Self::VelocityY | Self::None => return ColourRange { low: -speed, high: speed },
            Self::Vorticity => 10.0 * still * natural_speed / frame.state.parameters.domain.size[1],
            Self::Pressure | Self::RelativePressure => still * natural_pressure,
        };
        // Cell middles miss the one-sided spikes at corners, which would otherwise wash out the rest.
        let middle = node_position(MIDDLE_NODE);
        let is_whole_fluid =
            |&part: &usize| flow.cut.parts[part].footprint.is_none() && !flow.cut.parts[part].is_solid();
        let uncut = (0..flow.parts.len()).filter(is_whole_fluid).map(|part| (part, middle));
        let on_membranes = flow.cut.crossings.iter().flat_map(|crossing| {
            let local: Point = crossing.pieces[crossing.pieces.len() / 2].local_at(0.5);
            crossing.parts.map(|part| (part, local))
        });
        let is_regular = |&(part, local): &(usize, Point)| {
            let at = flow.cut.grid.world_from_local(flow.cut.parts[part].cell, local);
            !is_by_a_lids_corner(&frame.state, at) && !is_by_a_fibres_end(&frame.state, at)
        };
        let values = uncut.chain(on_membranes).filter(is_regular).map(|(part, local)| match self {
            Self::Pressure => {
                flow.parts[part].pressure(local) + flow.driving_pressure(flow.world_from_local(part, local))
            }
            _ => self.value(frame, flow.sample_part(part, local)),
        });
        let mut values: Vec<f64> = values.collect();
        if self == Self::Vorticity && frame.state.parameters.fluid.convection && !values.is_empty() {
            let kept = (SHARE_IN_RANGE * values.len() as f64) as usize;
            values.select_nth_unstable_by(kept, |a, b| a.abs().total_cmp(&b.abs()));
            values.truncate(kept + 1);
        }
        let (low, high) = values.iter().fold((0.0f64, 0.0f64), |(low, high), &value| (low.min(value), high.max(value)));
        let size = high.max(-low).max(least);
        if self.is_signed() {
            ColourRange { low: -size, high: size }
        } else {
            ColourRange { low, high: high.max(low + least) }
        }
    }
}
