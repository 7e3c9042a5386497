//! Reasons to doubt a result. Each names the place or the time, and a grid or a step that would do.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::body::{AnyBody, Body, BodyId, Membrane, Solid};
use super::fem::element::node_position;
use super::fem::{self, Coefficients, Flow};
use crate::base::input::limits::{self, short};
use crate::geometry::{GAUSS, Gap, OUTSIDE, Point, polygon};
use crate::scene::{Method, Parameters, Scheme};

/// A gap carries flow if the mean speed through it is this share of the top speed. It is squeezed if its sides near each
/// other, or part, at this share of the speed of the faster one.
const CARRYING: f64 = 0.1;
/// A gap or a body is resolved once it spans this many cells.
const RESOLVED_SPAN: f64 = 1.5;
/// A body is far smaller than a cell if it spans less than this share of one.
const LEAST_SPAN: f64 = 0.5;
/// The largest Reynolds number of a cell at which a wake stays smooth.
const MOST_RESOLVED: f64 = 120.0;

/// A drop that spans fewer cells than this has too few for its surface tension.
const LEAST_DROP_SPAN: f64 = 4.0;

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
    /// `None` for a fault of the whole run.
    pub at: Option<Point>,
    /// One line, which names the place and the cure.
    pub text: String,
    /// The number of cells across the height that would do, or for a long step the number of steps in unit time.
    needed: f64,
}

fn rounded(value: f64) -> String {
    short(limits::to_figures(value, 2))
}

impl Warning {
    /// `finding` has `{place}` where the place goes. A cell of side `needed_h` would do.
    fn new(subject: Subject, at: Point, finding: &str, needed_h: f64, parameters: &Parameters) -> Self {
        let at = parameters.grid().wrapped(at);
        let needed_grid = (parameters.domain.size[1] / needed_h).ceil().min(1e9);
        let finest = *parameters.domain.grid_range().end();
        let cure = if needed_grid <= finest as f64 {
            format!("A grid of {needed_grid} would do.")
        } else {
            format!("It needs a grid of {needed_grid}, and this box allows {finest} at most.")
        };
        let text = format!("{} {cure}", finding.replace("{place}", &parameters.place(at)));
        Self { subject, at: Some(at), text, needed: needed_grid }
    }

    /// The grid that would do, if the box allows it.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn grid(&self, parameters: &Parameters) -> Option<usize> {
        let grid = self.needed as usize;
        (self.subject != Subject::LongStep && parameters.domain.grid_range().contains(&grid)).then_some(grid)
    }

    /// The step that would do, if that is the cure.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn dt(&self) -> Option<f64> {
        (self.subject == Subject::LongStep).then(|| limits::to_figures(1.0 / self.needed, 2))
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
pub fn of_body(body: &AnyBody, parameters: &Parameters) -> Option<Warning> {
    let id = body.id();
    let points = body.points();
    let h = parameters.grid().h();
    let size = polygon::size(points);
    let at = body.centroid();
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
        && body.solid().is_some()
    {
        let finding =
            format!("At {{place}}, {id} is thinner than a cell, and the published method lets fluid leak through it.");
        Some(Warning::new(Subject::LeakingBody(id), at, &finding, thickness / 2.0, parameters))
    } else {
        None
    }
}

/// A drop whose curvature the grid cannot follow.
pub fn of_drop(membrane: &Membrane, parameters: &Parameters) -> Option<Warning> {
    let is_drop = membrane.material.tension > 0.0 && membrane.material.kappa == 0.0;
    let diameter = 2.0 * (membrane.area() / PI).sqrt();
    let cells = diameter / parameters.grid().h();
    if !is_drop || cells >= LEAST_DROP_SPAN {
        return None;
    }
    let id = membrane.id();
    let finding = format!("At {{place}}, {id} is a drop only {} cells across, so its motion is rough.", rounded(cells));
    let needed_h = diameter / (2.0 * LEAST_DROP_SPAN);
    Some(Warning::new(Subject::SmallBody(id), membrane.centroid(), &finding, needed_h, parameters))
}

/// What a gap under a cell wide does that the grid gets wrong: it carries flow, or fluid is squeezed out of it.
fn trouble_in(gap: &Gap, flow: &Flow, top_speed: f64, obstacles: &[&dyn Solid]) -> Option<&'static str> {
    let Gap { ends: [from, to], between: (first, second) } = *gap;
    let across = (to - from).normalize();
    let velocity_of = |index: usize, at: Point| obstacles[index].velocity_at(at, flow.cut.grid);
    let sides = [velocity_of(first, from), second.map_or(Point::zeros(), |second| velocity_of(second, to))];
    if (sides[0] - sides[1]).dot(&across).abs() > CARRYING * sides[0].norm().max(sides[1].norm()) {
        return Some("is closing or opening");
    }
    let through: f64 = GAUSS.line().map(|(t, weight)| weight * across.perp(&flow.velocity(from.lerp(&to, t)))).sum();
    (through.abs() > CARRYING * top_speed).then_some("carries flow")
}

/// The gaps under a cell wide that matter. Beside a free obstacle, the repulsion stands in for what the grid misses.
pub fn of_gaps(flow: &Flow, top_speed: f64, obstacles: &[&dyn Solid], parameters: &Parameters) -> Vec<Warning> {
    let mut found = Vec::new();
    if obstacles.iter().all(|obstacle| obstacle.is_free()) {
        return found;
    }
    for gap in flow.cut.solids.narrow_gaps() {
        let Gap { ends: [from, to], between: (first, second) } = *gap;
        if second.into_iter().chain([first]).any(|index| obstacles[index].is_free()) {
            continue;
        }
        let Some(trouble) = trouble_in(gap, flow, top_speed, obstacles) else { continue };
        let (first, second) = match second {
            Some(second) => (obstacles[first.min(second)].body(), Some(obstacles[first.max(second)].body())),
            None => (obstacles[first].body(), None),
        };
        let sides = match second {
            Some(second) if second == first => format!("in {first}"),
            Some(second) => format!("between {first} and {second}"),
            None => format!("between {first} and the wall"),
        };
        let width = (to - from).norm();
        let cells = rounded(width / flow.cut.grid.h());
        let finding = format!(
            "The gap {sides} at {{place}} {trouble} but is only {cells} of a cell wide, so it resists too little."
        );
        let middle = from.lerp(&to, 0.5);
        found.push(Warning::new(Subject::Gap(first, second), middle, &finding, width / RESOLVED_SPAN, parameters));
    }
    found
}

/// A flow that changes over far less than a cell. Within a membrane, only the motion about its mean counts.
pub fn of_speed(flow: &Flow, coefficients: &Coefficients, parameters: &Parameters) -> Option<Warning> {
    if !parameters.fluid.convection {
        return None;
    }
    let cut = &flow.cut;
    let h = cut.grid.h();
    let mut means = vec![Point::zeros(); cut.region_count()];
    if !cut.polygons.is_empty() {
        for (region, integral) in fem::velocity_integrals(flow).into_iter().enumerate().skip(OUTSIDE + 1) {
            means[region] = integral / polygon::signed_area(&cut.polygons[region - 1]);
        }
    }
    let mut cell_reynolds = 0.0;
    let mut at = Point::zeros();
    for (part, node) in flow.physical_nodes().filter(|&(part, _)| !cut.parts[part].is_solid()) {
        let region = cut.parts[part].region;
        let kinematic = 0.5 * coefficients.mu[region] / coefficients.density[region];
        let here = (flow.parts[part].at_node(node) - means[region]).norm() * h / kinematic;
        if here > cell_reynolds {
            cell_reynolds = here;
            at = cut.grid.world_from_local(cut.parts[part].cell, node_position(node));
        }
    }
    if cell_reynolds <= MOST_RESOLVED {
        return None;
    }
    let finding = format!(
        "The flow at {{place}} is too fast for the grid: the Reynolds number of a cell is {}, so fine detail is not physics.",
        rounded(cell_reynolds)
    );
    // The margin allows for the flow's speeding up on a finer grid.
    Some(Warning::new(Subject::FastFlow, at, &finding, 0.8 * h * MOST_RESOLVED / cell_reynolds, parameters))
}

fn of_long_step(text: String, dt: f64) -> Warning {
    Warning { subject: Subject::LongStep, at: None, text, needed: 4.0 / dt }
}

/// By this `time`, steps of length `dt` have made energy.
pub fn of_made_energy(time: f64, dt: f64, scheme: Scheme) -> Warning {
    let time = limits::rounded(time);
    let finding = format!("By t = {time} the scheme had made energy, so some of the motion is not physics.");
    let other_cure = match scheme {
        Scheme::Explicit => "the semi-implicit scheme",
        Scheme::SemiImplicit => "a finer grid",
    };
    of_long_step(format!("{finding} Try a step of {}, or else {other_cure}.", rounded(dt / 4.0)), dt)
}

/// By this `time`, steps of length `dt` that had to be redone have damped the motion.
pub fn of_redone_steps(time: f64, dt: f64) -> Warning {
    let time = limits::rounded(time);
    let finding =
        format!("By t = {time}, steps that had to be redone had damped the motion far more than viscosity had.");
    of_long_step(format!("{finding} Try a step of {}.", rounded(dt / 4.0)), dt)
}
