//! The command that a click or a drag gives, with each tool.

use super::pointer::Pointer;
use crate::base::input::limits;
use crate::geometry::{Point, polygon};
use crate::output::picture::{Mark, Palette, Plot, Rgba, arrow, faded};
use crate::scene::outline::{close_stroke, has_its_ends_apart, smoothed_stroke};
use crate::scene::{BodySpec, InkSpec, ShapeKind, Spacing};
use crate::solver::body::BodyId;
use crate::solver::state::Snapshot;
use crate::solver::step::Touch;
use crate::window::app::base::new_bodies::{like_the_first, new_fibre};
use crate::window::app::base::workspace::Workspace;
use crate::window::experiment::{Command, Refusal};
use crate::window::view::Tool;

/// The stirring speed is limited to this share of the box's height in a step.
const FASTEST_STIR: f64 = 0.012;
const MOST_STROKE_POINTS: usize = 5000;
/// A stroke smaller than this share of the box's height is taken for an accident, and draws nothing.
const SMALLEST_SKETCH: f64 = 0.015;

/// A stroke is half as wide as a blob.
fn brush_radius(state: &Snapshot) -> f64 {
    0.5 * InkSpec::RADIUS * state.parameters.grid().size().min()
}

pub fn click(pointer: &Pointer, workspace: &mut Workspace) {
    let (at, radius) = (pointer.at, pointer.free_radius());
    let circle = BodySpec { center: Some(at.into()), radius: Some(radius), ..BodySpec::new(ShapeKind::Circle) };
    match (workspace.view().tool, pointer.item()) {
        (Tool::Cell, _) => workspace.change_view(move |view| view.cell = Some(at)),
        (Tool::Grab | Tool::Draw | Tool::Arrange, _) if let Some((fibre, end)) = pointer.nearby_end() => {
            workspace.send(Command::ChangeHold(fibre, end))
        }
        (Tool::Arrange, Some(item))
        | (Tool::Obstacle, Some(item @ BodyId::Obstacle(_)))
        | (Tool::Probe, Some(item @ BodyId::Probe(_))) => {
            workspace.send(Command::Select(Some(item).filter(|_| workspace.selected() != Some(item))));
        }
        (Tool::Arrange, None) => {
            let specs = vec![like_the_first(circle, std::f64::consts::TAU * radius, pointer.state)];
            workspace.send(Command::Add { specs, replacing: false });
        }
        (Tool::Obstacle, _) => workspace.send(Command::AddObstacles(vec![circle])),
        (Tool::Ink, _) => workspace.send(Command::Paint(InkSpec { center: Some(at.into()), ..InkSpec::default() })),
        (Tool::Probe, _) => {
            workspace.send(Command::AddProbe(at));
            workspace.change_view(|view| _ = view.plots.insert(Plot::ProbeVelocity));
        }
        _ => {}
    }
}

/// A body's outline, shifted `by` so much. It is dashed unless the shift is zero.
pub fn outline(item: BodyId, state: &Snapshot, by: Point, colour: Rgba) -> Vec<Mark> {
    let Some(body) = state.bodies.find(item) else { return Vec::new() };
    let vertices = body.points();
    if let [at] = vertices {
        return vec![Mark::Dot { at: at + by, radius: 9.0, colour: faded(colour, 0.6) }];
    }
    // Across a periodic seam, it shows at both ends.
    let grid = state.parameters.grid();
    let (low, high) = polygon::bounds(vertices);
    let mut shifts = [low, high].map(|corner| by + grid.laps_toward(corner + by, grid.size() / 2.0)).to_vec();
    shifts.dedup();
    let copy = |shift: Point| match polygon::shifted(vertices, shift) {
        points if body.is_closed() => Mark::Loop { points, width: 2.6, colour, dashed: by != Point::zeros() },
        points => Mark::Line { points, width: 3.0, colour },
    };
    shifts.into_iter().map(copy).collect()
}

pub enum PointerGesture {
    Pan,
    Pull {
        body: BodyId,
        s: f64,
        target: Point,
    },
    /// `to_centroid` leads from the pointer to the obstacle's centroid.
    Drag {
        body: BodyId,
        to_centroid: Point,
        target: Point,
    },
    Stir {
        at: Point,
        velocity: Point,
    },
    Paint(Vec<Point>),
    Draw {
        stroke: Vec<Point>,
        is_solid: bool,
        /// How near to a surface the end of an open stroke must be to stand on it.
        reach: f64,
    },
    Move {
        item: BodyId,
        from: Point,
        to: Point,
    },
    Profile(Point),
}

impl PointerGesture {
    pub fn begin(pointer: &Pointer, workspace: &mut Workspace) -> Self {
        match (workspace.view().tool, pointer.nearby_vertex(), pointer.item()) {
            (Tool::Grab, Some((body, vertex)), _) => {
                Self::Pull { body: body.id(), s: body.material_coordinates()[vertex], target: pointer.at }
            }
            (Tool::Grab, None, Some(body)) if let Some(centroid) = pointer.centroid_of_loose(body) => {
                Self::Drag { body, to_centroid: centroid - pointer.at, target: centroid }
            }
            (Tool::Ink, ..) => Self::Paint(vec![pointer.at]),
            (Tool::Arrange, _, Some(item))
            | (Tool::Obstacle, _, Some(item @ BodyId::Obstacle(_)))
            | (Tool::Probe, _, Some(item @ BodyId::Probe(_))) => {
                workspace.send(Command::Select(Some(item)));
                Self::Move { item, from: pointer.at, to: pointer.at }
            }
            (Tool::Stir, ..) => Self::Stir { at: pointer.at, velocity: Point::zeros() },
            (Tool::Draw, ..) => Self::Draw { stroke: vec![pointer.at], is_solid: false, reach: pointer.reach() },
            (Tool::Obstacle, ..) => Self::Draw { stroke: vec![pointer.at], is_solid: true, reach: 0.0 },
            (Tool::Profile, ..) => Self::Profile(pointer.at),
            _ => Self::Pan,
        }
    }

    /// Call for every move of the pointer.
    pub fn pass(&mut self, pointer: &Pointer) {
        if let Self::Paint(stroke) = self {
            let has_moved =
                stroke.last().is_none_or(|last| (last - pointer.at).norm() > 0.5 * brush_radius(pointer.state));
            stroke.extend(Some(pointer.at).filter(|_| has_moved && stroke.len() < limits::STROKE_POINTS));
        } else if let Self::Draw { stroke, is_solid, .. } = self {
            // An obstacle may cross any side of the box.
            let at = if *is_solid { pointer.freely_at } else { pointer.at };
            let has_moved = stroke.last().is_none_or(|last| (last - at).norm() > 2.0 * pointer.world_per_point);
            stroke.extend(Some(at).filter(|_| has_moved && stroke.len() < MOST_STROKE_POINTS));
        }
    }

    /// Call once a frame, with the frame's length.
    pub fn drag(&mut self, pointer: &Pointer, seconds: f64, workspace: &mut Workspace) {
        match self {
            Self::Pan | Self::Draw { .. } | Self::Paint(_) => {}
            Self::Drag { body, to_centroid, target } => {
                *target = pointer.at + *to_centroid;
                workspace.send(Command::Touch(Touch::Drag { body: *body, target: *target }));
            }
            Self::Pull { body, s, target } => {
                *target = pointer.at;
                workspace.send(Command::Touch(Touch::Pull { body: *body, s: *s, target: *target }));
            }
            Self::Stir { at, velocity } => {
                // The pointer's speed in simulated time, smoothed over about a tenth of a second.
                let seconds = seconds.max(1e-3);
                let present = (pointer.at - std::mem::replace(at, pointer.at)) / (seconds * workspace.pace());
                let fastest =
                    FASTEST_STIR * pointer.state.parameters.domain.size[1] / pointer.state.parameters.solver.dt;
                *velocity = velocity.lerp(&present, (10.0 * seconds).min(1.0)).cap_magnitude(fastest);
                workspace.send(Command::Touch(Touch::Stir { at: *at, velocity: *velocity }));
            }
            Self::Move { to, .. } => *to = pointer.at,
            Self::Profile(from) => {
                let ends = [*from, pointer.at];
                workspace.change_view(move |view| view.profile = Some(ends));
            }
        }
    }

    pub fn end(self, state: &Snapshot, workspace: &mut Workspace) {
        match self {
            Self::Draw { stroke, is_solid, reach } => {
                if polygon::size(&stroke) < SMALLEST_SKETCH * state.parameters.grid().size().y {
                    return;
                }
                if !is_solid && has_its_ends_apart(&stroke) {
                    workspace.send(Command::AddFibres(vec![new_fibre(&smoothed_stroke(&stroke), reach, state)]));
                    return workspace.send(Command::Play(true));
                }
                let outline = match close_stroke(&stroke) {
                    Ok(outline) => outline,
                    Err(error) => return workspace.notices.refuse(Refusal::from(error).to_string()),
                };
                let spec = BodySpec::from_points(&outline, Spacing::Even);
                workspace.send(match is_solid {
                    true => Command::AddObstacles(vec![spec]),
                    false => Command::Add {
                        specs: vec![like_the_first(spec, polygon::perimeter(&outline), state)],
                        replacing: true,
                    },
                });
                workspace.send(Command::Play(true));
            }
            Self::Paint(stroke) => {
                let points = stroke.into_iter().map(Into::into).collect();
                workspace.send(Command::Paint(InkSpec { center: None, points, radius: Some(brush_radius(state)) }));
            }
            Self::Move { item, from, to } if to != from => workspace.send(Command::Move(item, to - from)),
            _ => {}
        }
    }

    pub fn marks(&self, state: &Snapshot, palette: &Palette) -> Vec<Mark> {
        let colour = palette.accent;
        match *self {
            Self::Pan | Self::Profile(_) => Vec::new(),
            Self::Pull { body, s, target } => {
                let Some(body) = state.bodies.find(body).and_then(|body| body.elastic()) else { return Vec::new() };
                let held = body.points()[body.vertex_at(s)];
                let held = held + state.parameters.grid().laps_toward(held, target);
                let mut marks =
                    arrow(held, target - held, 0.015 * state.parameters.domain.size[1], 2.2, colour).to_vec();
                marks.push(Mark::Dot { at: held, radius: 5.0, colour });
                marks
            }
            Self::Drag { target, .. } => vec![Mark::Dot { at: target, radius: 5.0, colour }],
            Self::Paint(ref stroke) => {
                vec![Mark::Line { points: stroke.clone(), width: 10.0, colour: faded(colour, 0.7) }]
            }
            Self::Stir { at, .. } => vec![Mark::Dot { at, radius: 16.0, colour: faded(colour, 0.5) }],
            Self::Draw { ref stroke, .. } => vec![Mark::Line { points: stroke.clone(), width: 2.2, colour }],
            Self::Move { item, from, to } => outline(item, state, to - from, colour),
        }
    }
}
