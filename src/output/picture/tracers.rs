//! Weightless particles that drift with the flow.
//!
//! They fill the box evenly, each with a short trail. A wake shows better by smoke, so where a flow with inertia comes
//! in at an inlet, they are let in there as dotted lines.

use std::collections::VecDeque;

use super::{Mark, Rgba, faded};
use crate::geometry::{Ends, Grid, Point, SOLID};
use crate::scene::{Parameters, Walls};
use crate::solver::fem::{Flow, carry_particle};
use crate::solver::state::Snapshot;

/// In a square box. A long one gets more, up to twice as many.
const COUNT: f64 = 450.0;
const TRAIL: usize = 7;
const MOST_TRIES: usize = 64;
/// A particle crosses at most a cell in one move. After a jump in time of more moves than this, all are seeded anew.
const MOST_MOVES: f64 = 64.0;
/// Where the lines of smoke start, and the distance between their dots, as shares of the height.
const NOZZLES: [f64; 6] = [0.2, 0.38, 0.46, 0.54, 0.62, 0.8];
const DOT_SPACING: f64 = 0.008;
/// In a box that is longer than this many heights, the dots are farther apart in proportion.
const LONG_BOX: f64 = 6.0;
const MOST_DOTS: usize = 6000;

#[derive(Clone, Default)]
pub struct Tracers {
    /// Each particle's recent positions, newest first.
    trails: Vec<VecDeque<Point>>,
    /// Oldest first.
    smoke: Vec<Point>,
    /// For each nozzle, how far the flow has gone since its last dot.
    since_last_dot: [f64; NOZZLES.len()],
    time: f64,
    seeds: Seeds,
    /// The box that they were seeded in, and whether as smoke.
    setting: Option<(Point, Ends, bool)>,
}

/// The R₂ sequence, which covers the unit square evenly with no lattice pattern.
#[derive(Clone, Copy, Default)]
struct Seeds(u32);

impl Seeds {
    /// 1/ρ and 1/ρ², where ρ³ = ρ + 1.
    const STEP: Point = Point::new(0.754_877_666_246_693, 0.569_840_290_998_053);

    fn next(&mut self) -> Point {
        self.0 = self.0.wrapping_add(1);
        (f64::from(self.0) * Self::STEP).map(f64::fract)
    }

    fn in_fluid(&mut self, flow: &Flow) -> Option<Point> {
        (0..MOST_TRIES).map(|_| self.next().component_mul(&flow.cut.grid.size())).find(|&at| is_in_fluid(flow, at))
    }

    /// A boundary point, with a probability proportional to the inflow there, so the box stays evenly filled.
    fn at_inlet(&mut self, walls: Walls, grid: Grid) -> Option<Point> {
        let size = grid.size();
        let sides = if grid.ends == Ends::Open { 2.0 } else { 4.0 };
        for _ in 0..MOST_TRIES {
            let seed = self.next();
            let wall = (sides * seed.x) as usize;
            let along = (sides * seed.x).fract();
            let axis = wall / 2;
            let position = (wall % 2) as f64;
            let at = (Point::ith(axis, position) + Point::ith(1 - axis, along)).component_mul(&size);
            let inflow = walls.velocity(at, size)[axis] * (1.0 - 2.0 * position);
            if !grid.is_periodic() && inflow * size[1 - axis] > walls.top_speed(size) * size.y * seed.y {
                return Some(at);
            }
        }
        None
    }
}

fn is_in_fluid(flow: &Flow, at: Point) -> bool {
    let size = flow.cut.grid.size();
    (0..2).all(|axis| (0.0..=size[axis]).contains(&at[axis])) && flow.cut.parts[flow.cut.locate(at).0].region != SOLID
}

fn wants_smoke(parameters: &Parameters) -> bool {
    let walls = parameters.walls;
    let is_driven = walls.are_moving() || walls.rate_formula.is_some();
    walls.has_inlet(parameters.domain.ends) && is_driven && parameters.fluid.convection
}

/// How many moves the time `elapsed` takes.
fn moves_in(state: &Snapshot, elapsed: f64) -> f64 {
    (elapsed * state.diagnostics.max_speed * state.flow.cut.grid.density).ceil().max(1.0)
}

/// Where the state's flow takes a particle in the time `elapsed`.
fn carried(state: &Snapshot, at: Point, elapsed: f64) -> Point {
    let moves = moves_in(state, elapsed).min(MOST_MOVES);
    carry_particle(at, elapsed, moves, Some(&state.flow.cut.solids), |at, _| state.flow.velocity(at))
}

impl Tracers {
    /// Carries the particles to the state's time. Going back in time, or far ahead, seeds them anew.
    pub fn follow(&mut self, state: &Snapshot) {
        let parameters = &state.parameters;
        let size = Point::from(parameters.domain.size);
        let is_smoke = wants_smoke(parameters);
        let setting = Some((size, parameters.domain.ends, is_smoke));
        let elapsed = state.time - self.time;
        self.time = state.time;
        let moves = moves_in(state, elapsed);
        if self.setting != setting || elapsed < 0.0 || moves > MOST_MOVES {
            *self = Self { time: state.time, setting, ..Self::default() };
            let count = if is_smoke { 0.0 } else { COUNT * (size.max() / size.min()).sqrt().min(2.0) };
            for _ in 0..count as usize {
                if let Some(at) = self.seeds.in_fluid(&state.flow) {
                    self.trails.push([at].into());
                }
            }
        } else if elapsed > 0.0 && is_smoke {
            self.blow_smoke(state, elapsed);
        } else if elapsed > 0.0 {
            // Each move adds a point to the trails, so that they bend with the flow.
            for _ in 0..moves as u32 {
                self.drift(state, elapsed / moves);
            }
        }
    }

    fn drift(&mut self, state: &Snapshot, elapsed: f64) {
        let grid = state.flow.cut.grid;
        let walls = state.parameters.walls;
        for trail in &mut self.trails {
            let at = carried(state, trail[0], elapsed);
            trail.truncate(TRAIL - 1);
            trail.push_front(at);
            // A trail goes through the seam together with its particle.
            let lap = grid.wrapped(at) - at;
            for point in trail.iter_mut() {
                *point += lap;
            }
            if !is_in_fluid(&state.flow, trail[0]) {
                let fresh = self.seeds.at_inlet(walls, grid).or_else(|| self.seeds.in_fluid(&state.flow));
                *trail = [fresh.unwrap_or_default()].into();
            }
        }
    }

    fn blow_smoke(&mut self, state: &Snapshot, elapsed: f64) {
        let size = state.flow.cut.grid.size();
        for at in self.smoke.iter_mut() {
            *at = carried(state, *at, elapsed);
        }
        let spacing = DOT_SPACING * size.y * (size.x / size.y / LONG_BOX).max(1.0);
        for (height, distance) in NOZZLES.into_iter().zip(&mut self.since_last_dot) {
            let at = Point::new(0.0, size.y * height);
            let speed = state.parameters.walls.velocity(at, size).x;
            *distance = (*distance + speed * elapsed).clamp(0.0, size.x);
            while *distance >= spacing {
                *distance -= spacing;
                self.smoke.push(carried(state, at, *distance / speed));
            }
        }
        self.smoke.retain(|&at| is_in_fluid(&state.flow, at));
        self.smoke.drain(..self.smoke.len().saturating_sub(MOST_DOTS));
    }

    pub fn marks(&self, colour: Rgba) -> impl Iterator<Item = Mark> + '_ {
        let trails = self.trails.iter().flat_map(move |trail| {
            let tail = Mark::Line { points: trail.iter().copied().collect(), width: 1.0, colour: faded(colour, 0.3) };
            [tail, Mark::Dot { at: trail[0], radius: 1.2, colour: faded(colour, 0.75) }]
        });
        trails.chain(self.smoke.iter().map(move |&at| Mark::Dot { at, radius: 0.9, colour: faded(colour, 0.6) }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::tests::{assert_relative, run, scene, trace};

    fn followed(text: &str, until: f64) -> Tracers {
        let mut tracers = Tracers::default();
        trace(run(&scene(text), 0), until).0.into_iter().for_each(|state| tracers.follow(&state));
        tracers
    }

    #[test]
    fn a_box_stays_evenly_filled_whatever_flows_through_it() {
        for (ends, flow) in [("walls", "shear"), ("open", "poiseuille"), ("periodic", "poiseuille")] {
            let text = format!(
                "box.ends = '{ends}'\nwalls = {{ flow = '{flow}', rate = 5.0 }}\nsolver.grid = 8\nfluid.mu = 10.0"
            );
            let tracers = followed(&text, 2.0);
            for corner in [[0.0, 0.0], [0.0, 1.0], [1.0, 0.0], [1.0, 1.0]].map(Point::from) {
                // Between periodic ends each particle keeps its height, and shear can line them up by chance. So count
                // them in horizontal bands there.
                let reach = Point::new(if ends == "periodic" { 1.0 } else { 0.3 }, 0.3);
                let count = tracers.trails.iter().filter(|trail| (trail[0] - corner).abs() <= reach).count();
                assert_relative(count as f64, reach.product() * COUNT, 0.2);
            }
        }
    }

    #[test]
    fn a_jump_forward_in_time_leaves_no_long_chords() {
        let text =
            "box.ends = 'periodic'\nwalls = { flow = 'poiseuille', rate = 4.0 }\nsolver = { grid = 10, dt = 0.05 }
            obstacle = [{ shape = 'circle', radius = 0.2 }]";
        let states = trace(run(&scene(text), 0), 10.0).0;
        for jump in [1, 20, 199] {
            let mut tracers = Tracers::default();
            [1, 1 + jump].into_iter().for_each(|step| tracers.follow(&states[step]));
            let chords = tracers.trails.iter().flat_map(|trail| trail.iter().zip(trail.iter().skip(1)));
            let longest = chords.map(|(a, b)| (a - b).norm()).fold(0.0, f64::max);
            assert!(longest < 0.11 && (longest > 0.01 || jump == 199), "{jump}: {longest}");
        }
    }

    #[test]
    fn smoke_comes_in_at_the_inlet_and_goes_as_far_as_the_flow_takes_it() {
        let text = "box = { size = [2, 1], ends = 'open' }\nwalls.flow = 'poiseuille'\nsolver.grid = 6\nfluid.convection = true";
        let farthest = followed(text, 1.0).smoke.iter().map(|at| at.x).fold(0.0, f64::max);
        assert_relative(farthest, 1.0, 0.05);
    }
}
