//! What a click or a drag does with each tool.

use super::Tools;
use crate::app::transport::Transport;
use crate::geometry::{Point, close_stroke, polygon};
use crate::lesson::Tool;
use crate::picture::{Mark, Palette, arrow, faded};
use crate::scene::{MembraneSpec, Shape, Spacing};
use crate::simulation::{Edit, Snapshot, Touch};

/// A membrane can be grabbed from this many points away.
const GRAB_DISTANCE: f64 = 16.0;
/// The fluid is never stirred further than this in one step.
const FASTEST_STIR: f64 = 0.012;
const MOST_STROKE_POINTS: usize = 5000;
/// A shape drawn with less area than this was a slip of the hand.
const SMALLEST_SKETCH: f64 = 1e-4;

pub struct Pointer<'a> {
    /// In the box, and never quite at a wall.
    at: Point,
    world_per_point: f64,
    /// The length of this frame.
    seconds: f64,
    state: &'a Snapshot,
}

impl<'a> Pointer<'a> {
    pub fn new(at: Point, world_per_point: f64, seconds: f64, state: &'a Snapshot) -> Self {
        Self { at: at.map(|value| value.clamp(0.005, 0.995)), world_per_point, seconds, state }
    }

    /// The membrane within reach, and the vertex to hold it by.
    pub fn nearby_vertex(&self) -> Option<(usize, usize)> {
        let edges = self.state.membranes.iter().enumerate().flat_map(|(index, membrane)| {
            polygon::edges(&membrane.vertices).enumerate().map(move |(j, edge)| {
                let (distance, t) = polygon::distance_to_edge(edge, self.at);
                (distance, index, (j + usize::from(t > 0.5)) % membrane.vertices.len())
            })
        });
        let (distance, membrane, vertex) = edges.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (distance < GRAB_DISTANCE * self.world_per_point).then_some((membrane, vertex))
    }

    fn membrane(&self) -> Option<usize> {
        let enclosing = self.state.membranes.iter().position(|membrane| polygon::contains(&membrane.vertices, self.at));
        enclosing.or(self.nearby_vertex().map(|(membrane, _)| membrane))
    }
}

/// A new membrane is made of the same stuff as the first, and is stretched as much.
fn add(mut spec: MembraneSpec, perimeter: f64, replacing: bool, transport: &mut Transport) {
    let state = transport.shown(transport.chosen());
    let mut material = state.membranes[0].material;
    material.rest_length =
        (material.rest_length * perimeter / polygon::perimeter(&state.membranes[0].vertices)).min(2.0 * perimeter);
    spec.set_material(material, state.parameters.fluid.mu);
    transport.rearrange(if replacing { "draw" } else { "add" }, &Edit::Add { spec: Box::new(spec), replacing });
}

/// Adds a circle of a size that fits at `centre`.
fn add_circle(centre: Point, transport: &mut Transport) {
    let edges =
        transport.shown(transport.chosen()).membranes.iter().flat_map(|membrane| polygon::edges(&membrane.vertices));
    let to_wall = centre.min().min(1.0 - centre.max());
    let radius =
        (0.75 * edges.map(|edge| polygon::distance_to_edge(edge, centre).0).fold(to_wall, f64::min)).clamp(0.015, 0.1);
    let spec = MembraneSpec { center: Some(centre.into()), radius: Some(radius), ..MembraneSpec::new(Shape::Circle) };
    add(spec, std::f64::consts::TAU * radius, false, transport);
}

pub fn click(pointer: &Pointer, tools: &mut Tools, transport: &mut Transport) {
    match (tools.tool, pointer.membrane()) {
        (Tool::Cell, _) => tools.cell = Some(pointer.at),
        (Tool::Arrange, None) => add_circle(pointer.at, transport),
        (Tool::Arrange, membrane) => tools.selected = membrane.filter(|_| tools.selected != membrane),
        _ => {}
    }
}

pub enum Gesture {
    Pan,
    Pull { membrane: usize, s: f64, target: Point },
    Stir { at: Point, velocity: Point },
    Draw(Vec<Point>),
    Move { membrane: usize, from: Point, to: Point },
    Profile(Point),
}

impl Gesture {
    pub fn begin(pointer: &Pointer, tools: &mut Tools, transport: &mut Transport) -> Self {
        let mut begin_forcing = |label: &str| {
            transport.begin_action(label);
            transport.pause_at = None;
            transport.set_playing(true);
        };
        match (tools.tool, pointer.nearby_vertex(), pointer.membrane()) {
            (Tool::Grab, Some((membrane, vertex)), _) => {
                begin_forcing("pull");
                let s = pointer.state.membranes[membrane].material_coordinates().nth(vertex).unwrap_or(0.0);
                Self::Pull { membrane, s, target: pointer.at }
            }
            (Tool::Stir, ..) => {
                begin_forcing("stir");
                Self::Stir { at: pointer.at, velocity: Point::zeros() }
            }
            (Tool::Draw, ..) => Self::Draw(vec![pointer.at]),
            (Tool::Arrange, _, Some(membrane)) => {
                tools.selected = Some(membrane);
                Self::Move { membrane, from: pointer.at, to: pointer.at }
            }
            (Tool::Profile, ..) => Self::Profile(pointer.at),
            _ => Self::Pan,
        }
    }

    pub fn drag(&mut self, pointer: &Pointer, tools: &mut Tools, transport: &Transport) {
        match self {
            Self::Pan => {}
            Self::Pull { membrane, s, target } => {
                *target = pointer.at;
                transport.touch(Some(Touch::Pull { membrane: *membrane, s: *s, target: *target }));
            }
            Self::Stir { at, velocity } => {
                // The pointer's speed in simulated time, smoothed over about a tenth of a second.
                let seconds = pointer.seconds.max(1e-3);
                let present = (pointer.at - std::mem::replace(at, pointer.at)) / (seconds * transport.pace());
                *velocity = velocity
                    .lerp(&present, (10.0 * seconds).min(1.0))
                    .cap_magnitude(FASTEST_STIR / pointer.state.parameters.solver.dt);
                transport.touch(Some(Touch::Stir { at: *at, velocity: *velocity }));
            }
            Self::Draw(stroke) => {
                let has_moved =
                    stroke.last().is_none_or(|last| (last - pointer.at).norm() > 2.0 * pointer.world_per_point);
                stroke.extend(Some(pointer.at).filter(|_| has_moved && stroke.len() < MOST_STROKE_POINTS));
            }
            Self::Move { to, .. } => *to = pointer.at,
            Self::Profile(from) => tools.profile = Some([*from, pointer.at]),
        }
    }

    pub fn end(self, tools: &Tools, transport: &mut Transport) {
        match self {
            Self::Pull { .. } | Self::Stir { .. } => transport.touch(None),
            Self::Draw(stroke) => {
                let outline = close_stroke(&stroke);
                if polygon::signed_area(&outline).abs() > SMALLEST_SKETCH {
                    add(
                        MembraneSpec::from_points(&outline, Spacing::Even),
                        polygon::perimeter(&outline),
                        true,
                        transport,
                    );
                    transport.set_playing(true);
                }
            }
            Self::Move { membrane, from, to } if tools.selected == Some(membrane) => {
                transport.rearrange("move", &Edit::Move { membrane, by: to - from })
            }
            Self::Move { .. } | Self::Pan | Self::Profile(_) => {}
        }
    }

    pub fn marks(&self, state: &Snapshot, palette: &Palette) -> Vec<Mark> {
        let colour = palette.warning;
        match *self {
            Self::Pan | Self::Profile(_) => Vec::new(),
            Self::Pull { membrane, s, target } => {
                let held =
                    state.membranes.get(membrane).map_or(target, |membrane| membrane.vertices[membrane.vertex_at(s)]);
                arrow(held, target - held, 0.015, 2.2, colour)
                    .into_iter()
                    .chain([Mark::Dot { at: held, radius: 5.0, colour }])
                    .collect()
            }
            Self::Stir { at, .. } => vec![Mark::Dot { at, radius: 16.0, colour: faded(colour, 0.5) }],
            Self::Draw(ref stroke) => vec![Mark::Line { points: stroke.clone(), width: 2.2, colour }],
            Self::Move { membrane, from, to } => {
                let moved = state
                    .membranes
                    .get(membrane)
                    .map(|membrane| membrane.vertices.iter().map(|vertex| vertex + to - from).collect());
                moved.into_iter().map(|points| Mark::Loop { points, width: 2.0, colour, dashed: true }).collect()
            }
        }
    }
}
