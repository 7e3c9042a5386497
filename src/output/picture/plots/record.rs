//! The quantities that are kept from every step, for the plots.

use serde::{Deserialize, Serialize};

use crate::base::input::Table;
use crate::geometry::{Ends, Point, Pose};
use crate::output::quantity::Meter;
use crate::output::quantity::table::*;
use crate::solver::body::Wrench;
use crate::solver::state::Snapshot;

/// Autosaves hold these, so a new field needs a default.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    pub step: u64,
    pub time: f64,
    /// The length of the step that ended here.
    pub dt: f64,
    pub kinetic: f64,
    pub elastic: f64,
    pub contact: f64,
    pub viscous_loss: f64,
    pub scheme_loss: f64,
    pub supplied: f64,
    pub area_drift: f64,
    pub membranes: Vec<ShapeRecord>,
    /// The mean inside each of those.
    pub velocities: Vec<Point>,
    pub fibres: Vec<FibreRecord>,
    /// Along a channel, and zero in a closed box.
    pub flux: f64,
    /// `obstacles` and `probes` are empty just after a sudden start or change, whose spike would flatten their plots.
    pub obstacles: Vec<ObstacleRecord>,
    pub probes: Vec<ProbeRecord>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ShapeRecord {
    pub id: u32,
    pub centroid: Point,
    pub perimeter: f64,
    pub deformation: f64,
    /// In degrees.
    pub inclination: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ObstacleRecord {
    pub id: u32,
    pub wrench: Wrench,
    #[serde(default)]
    pub travel: Pose,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct ProbeRecord {
    pub id: u32,
    pub velocity: Point,
    /// `None` while an obstacle covers the probe.
    pub pressure: Option<f64>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct FibreRecord {
    pub id: u32,
    /// Of its centroid, from where that started.
    pub travel: Point,
    /// Where its last point is.
    pub end: Point,
    pub length: f64,
}

impl From<&Snapshot> for Record {
    fn from(state: &Snapshot) -> Self {
        let run = &Meter::new(state);
        let mut record = Self {
            step: state.step,
            time: state.time,
            dt: STEP_LENGTH.number(run),
            kinetic: KINETIC_ENERGY.number(run),
            elastic: ELASTIC_ENERGY.number(run),
            contact: CONTACT_ENERGY.number(run),
            viscous_loss: VISCOUS_LOSS.number(run),
            scheme_loss: SCHEME_LOSS.number(run),
            supplied: SUPPLIED_ENERGY.number(run),
            area_drift: WORST_AREA_DRIFT.number(run),
            flux: if state.parameters.domain.ends == Ends::Walls { 0.0 } else { FLUX.number(run) },
            membranes: run.each(Table::Membrane, |it| ShapeRecord {
                id: it.membrane().id,
                centroid: CENTROID.vector(it),
                perimeter: PERIMETER.number(it),
                deformation: DEFORMATION.number(it),
                inclination: INCLINATION.number(it),
            }),
            velocities: run.each(Table::Membrane, |it| VELOCITY.vector(it)),
            fibres: run.each(Table::Fibre, |it| FibreRecord {
                id: it.fibre().id,
                travel: FIBRE_TRAVEL.vector(it),
                end: FIBRE_END.vector(it),
                length: FIBRE_LENGTH.number(it),
            }),
            ..Self::default()
        };
        if !state.is_jolted() {
            record.obstacles = run.each(Table::Obstacle, |it| ObstacleRecord {
                id: it.obstacle().id,
                wrench: Wrench { force: FORCE.vector(it), torque: TORQUE.number(it) },
                travel: TRAVEL.vector(it).push(ANGLE.number(it).to_radians()),
            });
            record.probes = run.each(Table::Probe, |it| {
                let pressure = PROBE_PRESSURE.number(it);
                let pressure = if pressure.is_nan() { None } else { Some(pressure) };
                ProbeRecord { id: it.probe().id, velocity: PROBE_VELOCITY.vector(it), pressure }
            });
        }
        record
    }
}
