//! What a quantity is read from.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::base::input::Table;
use crate::geometry::Point;
use crate::solver::body::{Fibre, Membrane, Obstacle, Probe};
use crate::solver::simulation::Simulation;
use crate::solver::state::Snapshot;
use crate::solver::step::Stop;

/// A state, and one body of it. What is costly to work out is kept for the next quantity.
#[derive(Clone)]
pub struct Meter<'a> {
    pub state: &'a Snapshot,
    /// The run that is in this state, if it is known.
    pub run: Option<&'a Simulation>,
    /// The body's place among those of its kind.
    pub place: usize,
    membrane_velocities: Rc<OnceCell<Vec<Point>>>,
    probe_readings: Rc<OnceCell<Vec<(Point, f64)>>>,
}

impl<'a> Meter<'a> {
    pub fn new(state: &'a Snapshot) -> Self {
        Self { state, run: None, place: 0, membrane_velocities: Rc::default(), probe_readings: Rc::default() }
    }

    pub fn on(&self, place: usize) -> Self {
        Self { place, ..self.clone() }
    }

    /// Reads something of each body of one kind.
    pub fn each<T>(&self, kind: Table, read: impl Fn(&Self) -> T) -> Vec<T> {
        (0..self.state.bodies.count(kind)).map(|place| read(&self.on(place))).collect()
    }

    pub fn stop(&self) -> Option<&Stop> {
        self.run?.stop.as_ref().map(|(stop, _)| stop)
    }

    pub fn failed_solves(&self) -> u64 {
        self.run.and_then(|run| run.stop.as_ref()).map_or(0, |(_, solves)| *solves)
    }

    pub fn membrane(&self) -> &Membrane {
        self.state.bodies.membranes()[self.place]
    }

    pub fn fibre(&self) -> &Fibre {
        self.state.bodies.fibres()[self.place]
    }

    pub fn obstacle(&self) -> &Obstacle {
        self.state.bodies.obstacles()[self.place]
    }

    pub fn probe(&self) -> &Probe {
        self.state.bodies.probes()[self.place]
    }

    pub fn velocity_of_membrane(&self) -> Point {
        self.membrane_velocities.get_or_init(|| self.state.membrane_velocities())[self.place]
    }

    /// The velocity and the pressure.
    pub fn flow_at_probe(&self) -> (Point, f64) {
        self.probe_readings.get_or_init(|| self.state.probe_readings())[self.place]
    }
}
