//! Weightless particles that drift with the flow.

use std::collections::VecDeque;

use super::{Frame, Mark, Rgba, faded};
use crate::geometry::Point;

const COUNT: usize = 450;
const TRAIL: usize = 7;
const MOST_SUBSTEPS: f64 = 4.0;

#[derive(Default)]
pub struct Tracers {
    /// Each particle's recent positions, newest first.
    trails: Vec<VecDeque<Point>>,
    time: f64,
    seeds: u32,
}

impl Tracers {
    /// The R₂ sequence, which covers the box evenly with no lattice pattern.
    fn seed(seeds: &mut u32) -> VecDeque<Point> {
        *seeds = seeds.wrapping_add(1);
        [(f64::from(*seeds) * Point::new(0.754_877_666_246_693, 0.569_840_290_998_053)).map(f64::fract)].into()
    }

    /// Carries the particles to the frame's time by the midpoint rule. Going back in time seeds them anew.
    pub fn follow(&mut self, frame: &Frame) {
        let elapsed = frame.state.time - std::mem::replace(&mut self.time, frame.state.time);
        if self.trails.is_empty() || elapsed < 0.0 {
            self.seeds = 0;
            self.trails = (0..COUNT).map(|_| Self::seed(&mut self.seeds)).collect();
        } else if elapsed > 0.0 {
            let substeps = (elapsed / frame.state.parameters.solver.dt).round().clamp(1.0, MOST_SUBSTEPS);
            let (dt, flow) = (elapsed / substeps, &frame.flow);
            for trail in &mut self.trails {
                let at = (0..substeps as u32)
                    .fold(trail[0], |at, _| at + dt * flow.velocity(at + 0.5 * dt * flow.velocity(at)));
                trail.truncate(TRAIL - 1);
                trail.push_front(at);
                if !at.iter().all(|value| (0.0..=1.0).contains(value)) {
                    *trail = Self::seed(&mut self.seeds);
                }
            }
        }
    }

    pub fn marks(&self, colour: Rgba) -> impl Iterator<Item = Mark> + '_ {
        self.trails.iter().flat_map(move |trail| {
            let tail = Mark::Line { points: trail.iter().copied().collect(), width: 1.2, colour: faded(colour, 0.4) };
            [tail, Mark::Dot { at: trail[0], radius: 1.6, colour: faded(colour, 0.9) }]
        })
    }
}
