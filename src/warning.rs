//! Reasons to doubt a result. Each names the place, and a grid that would do.

use serde::{Deserialize, Serialize};

use crate::body::obstacle::Obstacle;
use crate::body::{Body, BodyId};
use crate::fem::Flow;
use crate::fem::element::node_position;
use crate::geometry::{GAUSS, Gap, Point, Pose, polygon};
use crate::input::limits::short;
use crate::scene::{Advection, Method, Parameters};

/// A gap carries flow if the mean speed through it is this share of the top speed.
const CARRYING: f64 = 0.1;
/// A gap or a body is resolved once it spans this many cells.
const RESOLVED_SPAN: f64 = 1.5;
/// A body is far smaller than a cell if it spans less than this share of one.
const LEAST_SPAN: f64 = 0.5;
/// The largest Reynolds number of a cell at which a wake stays smooth.
const MOST_RESOLVED: f64 = 120.0;

/// Along characteristics the forces on an obstacle suffer once the fastest fluid passes this share of it in a step.
const MOST_PASSED: f64 = 0.25;

/// What a warning is about. A run keeps the worst warning that it has had on each subject.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Subject {
    /// Between an obstacle and another, or else a wall.
    Gap(BodyId, Option<BodyId>),
    SmallBody(BodyId),
    LeakingBody(BodyId),
    FastFlow,
    LongStep,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    pub subject: Subject,
    pub at: Point,
    /// One line, which names the place and the cure.
    pub text: String,
    /// The number of cells across the height that would do, or for a long step the number of steps in unit time.
    needed: f64,
}

fn rounded(value: f64) -> String {
    short(format!("{value:.1e}").parse().unwrap_or(value))
}

impl Warning {
    /// `finding` has `{place}` where the place goes. A cell of side `needed_h` would do.
    fn new(subject: Subject, at: Point, finding: &str, needed_h: f64, parameters: &Parameters) -> Self {
        let (at, needed_grid) = (parameters.grid().wrapped(at), (parameters.domain.size[1] / needed_h).ceil().min(1e9));
        let finest = *parameters.grid_range().end();
        let cure = match needed_grid <= finest as f64 {
            true => format!("A grid of {needed_grid} would do."),
            false => format!("It needs a grid of {needed_grid}, and this box allows {finest} at most."),
        };
        let text = format!("{} {cure}", finding.replace("{place}", &parameters.place(at)));
        Self { subject, at, text, needed: needed_grid }
    }

    /// The grid that would do, if the box allows it.
    pub fn grid(&self, parameters: &Parameters) -> Option<usize> {
        Some(self.needed as usize)
            .filter(|grid| self.subject != Subject::LongStep && parameters.grid_range().contains(grid))
    }

    /// The step that would do, if that is the cure.
    pub fn dt(&self) -> Option<f64> {
        (self.subject == Subject::LongStep).then(|| rounded(1.0 / self.needed).parse().ok()).flatten()
    }
}

/// Adds `found` to the `kept` warnings, unless they have a worse one on its subject.
pub fn keep_worst(kept: &mut Vec<Warning>, found: Warning) {
    match kept.iter_mut().find(|known| known.subject == found.subject) {
        Some(known) if found.needed > known.needed => *known = found,
        Some(_) => {}
        None => kept.push(found),
    }
}

/// What the size of a body gives reason to doubt.
pub fn of_body(body: &dyn Body, parameters: &Parameters) -> Option<Warning> {
    let (id, points, h) = (body.id(), body.points(), parameters.grid().h());
    let (size, at) = (polygon::size(points), body.centroid());
    // This is a disc's radius, and a plate's thickness.
    let thickness = 2.0 * polygon::signed_area(points) / polygon::perimeter(points);
    if points.len() < 3 {
        None
    } else if !body.is_closed() && size < RESOLVED_SPAN * h {
        let finding =
            format!("At {{place}}, {id} is only {} cells across, so fluid passes through it.", rounded(size / h));
        Some(Warning::new(Subject::SmallBody(id), at, &finding, size / (2.0 * RESOLVED_SPAN), parameters))
    } else if size < LEAST_SPAN * h {
        let finding = format!(
            "At {{place}}, {id} is only {} of a cell across, so the forces on it are wrong.",
            rounded(size / h)
        );
        Some(Warning::new(Subject::SmallBody(id), at, &finding, size / RESOLVED_SPAN, parameters))
    } else if thickness < h
        && size > 4.0 * thickness
        && parameters.solver.method == Method::Published
        && matches!(id, BodyId::Obstacle(_))
    {
        let finding =
            format!("At {{place}}, {id} is thinner than a cell, and the published method lets fluid leak through it.");
        Some(Warning::new(Subject::LeakingBody(id), at, &finding, thickness / 2.0, parameters))
    } else {
        None
    }
}

/// The gaps under a cell that carry flow. Beside a free obstacle, the repulsion stands in for what the grid misses.
pub fn of_gaps(flow: &Flow, top_speed: f64, obstacles: &[Obstacle], parameters: &Parameters) -> Vec<Warning> {
    if obstacles.iter().all(|obstacle| obstacle.mounting.free) {
        return Vec::new();
    }
    let warning = |&Gap { ends: [from, to], between: (first, second) }: &Gap| {
        let (width, across) = ((to - from).norm(), polygon::left_of(to - from).normalize());
        let mean_speed: f64 =
            GAUSS.line().map(|(t, weight)| weight * flow.velocity(from.lerp(&to, t)).dot(&across)).sum();
        let is_by_a_free_one = second.into_iter().chain([first]).any(|index| obstacles[index].mounting.free);
        (mean_speed.abs() > CARRYING * top_speed && !is_by_a_free_one).then(|| {
            let (first, second) = (obstacles[first.min(second.unwrap_or(first))].id(), second.map(|second| obstacles[first.max(second)].id()));
            let sides = match second {
                Some(second) if second == first => format!("in {first}"),
                Some(second) => format!("between {first} and {second}"),
                None => format!("between {first} and the wall"),
            };
            let cells = rounded(width / flow.cut.grid.h());
            let finding = format!("The gap {sides} at {{place}} carries flow but is only {cells} of a cell wide, so it resists too little.");
            Warning::new(Subject::Gap(first, second), from.lerp(&to, 0.5), &finding, width / RESOLVED_SPAN, parameters)
        })
    };
    flow.cut.solids.narrow_gaps().iter().filter_map(warning).collect()
}

/// A flow that changes over far less than a cell.
pub fn of_speed(flow: &Flow, top_speed: f64, parameters: &Parameters) -> Option<Warning> {
    let (grid, kinematic) = (flow.cut.grid, parameters.kinematic_viscosity());
    let cell_reynolds = top_speed * grid.h() / kinematic;
    if !parameters.fluid.convection || cell_reynolds <= MOST_RESOLVED {
        return None;
    }
    let speed = |&(part, node): &(usize, usize)| flow.parts[part].at_node(node).norm_squared();
    let (part, node) = flow.physical_nodes().max_by(|a, b| speed(a).total_cmp(&speed(b)))?;
    let at = grid.world_from_local(flow.cut.parts[part].cell, node_position(node));
    let finding = format!(
        "The flow at {{place}} is too fast for the grid: the Reynolds number of a cell is {}, so fine detail is not physics.",
        rounded(cell_reynolds)
    );
    // The margin allows for the flow's speeding up on a finer grid.
    Some(Warning::new(Subject::FastFlow, at, &finding, 0.8 * MOST_RESOLVED * kinematic / top_speed, parameters))
}

/// The longest step that leaves the forces on the obstacles right, and the obstacle that sets it. `None` if any would.
pub fn longest_step<'a>(
    obstacles: &'a [Obstacle],
    top_speed: f64,
    parameters: &Parameters,
) -> Option<(f64, &'a Obstacle)> {
    let sized =
        obstacles.iter().map(|obstacle| (polygon::size(&obstacle.vertices).min(parameters.domain.size[1]), obstacle));
    let (size, smallest) = sized.min_by(|a, b| a.0.total_cmp(&b.0))?;
    (parameters.advection_in_use() == Some(Advection::Characteristics))
        .then(|| (MOST_PASSED * size.max(parameters.grid().h()) / top_speed, smallest))
}

/// A step of length `dt` in which the fluid passes too much of an obstacle.
pub fn of_step(obstacles: &[Obstacle], top_speed: f64, dt: f64, parameters: &Parameters) -> Option<Warning> {
    let (longest, obstacle) = longest_step(obstacles, top_speed, parameters).filter(|(longest, _)| dt > *longest)?;
    let (at, needed) = (parameters.grid().wrapped(polygon::centroid(&obstacle.vertices)), 2.0 / longest);
    let text = format!(
        "The step is too long for the flow round {} at {}, so the forces on it suffer. A step of {} would do.",
        obstacle.id(),
        parameters.place(at),
        rounded(1.0 / needed)
    );
    Some(Warning { subject: Subject::LongStep, at, text, needed })
}

/// A solve of length `dt` in which formulas have moved an obstacle in a way that its velocities do not account for.
pub fn of_jump(obstacle: &Obstacle, dt: f64, parameters: &Parameters) -> Option<Warning> {
    let motion = obstacle.motion;
    let (moved, distance) = (motion.travel - motion.earlier_travel[0], |by: Pose| {
        by.xy().norm() + by.z.abs() * 0.5 * polygon::size(&obstacle.vertices)
    });
    let missed = [motion.velocity, motion.earlier_velocity].map(|velocity| distance(moved - dt * velocity));
    (obstacle.mounting.is_driven() && missed[0].min(missed[1]) > LEAST_SPAN * parameters.grid().h()).then(|| {
        let at = parameters.grid().wrapped(polygon::centroid(&obstacle.vertices));
        let text = format!(
            "At {}, the formulas make {} jump within one step, so the fluid cannot follow it. A smoother formula or a shorter step would do.",
            parameters.place(at),
            obstacle.id()
        );
        Warning { subject: Subject::LongStep, at, text, needed: 4.0 / dt }
    })
}
