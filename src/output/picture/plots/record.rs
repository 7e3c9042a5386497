//! The numbers kept from every step, and the plots made of them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::measures::{FibreRecord, ObstacleRecord, ProbeRecord, ShapeRecord};
use crate::geometry::{Ends, Point};
use crate::output::picture::{Chart, Stroke};
use crate::scene::table::{ENERGY, FORCE, LENGTH, PRESSURE, SPEED};
use crate::solver::state::{Snapshot, bond_number};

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

impl Record {
    fn energy(&self) -> f64 {
        self.kinetic + self.elastic + self.contact
    }
}

impl From<&Snapshot> for Record {
    fn from(state: &Snapshot) -> Self {
        let wrenches = state.obstacles.iter().zip(&state.diagnostics.wrenches).filter(|_| !state.is_jolted());
        let readings = state.probes.iter().zip(state.probe_readings()).filter(|_| !state.is_jolted());
        Self {
            step: state.step,
            time: state.time,
            dt: state.diagnostics.dt,
            kinetic: state.diagnostics.kinetic_energy,
            elastic: state.diagnostics.elastic_energy,
            contact: state.diagnostics.contact_energy,
            viscous_loss: state.totals.viscous_loss,
            scheme_loss: state.scheme_loss(),
            supplied: state.totals.supplied,
            velocities: state.membrane_velocities(),
            area_drift: state.worst_area_drift(),
            fibres: state.fibres.iter().map(FibreRecord::from).collect(),
            flux: if Plot::Flux.applies_to(state) { state.flux() } else { 0.0 },
            membranes: state.membranes.iter().map(ShapeRecord::from).collect(),
            obstacles: wrenches
                .map(|(obstacle, &wrench)| ObstacleRecord { id: obstacle.id, wrench, travel: obstacle.motion.travel })
                .collect(),
            probes: readings
                .map(|(probe, (velocity, pressure))| ProbeRecord {
                    id: probe.id,
                    velocity,
                    pressure: if pressure.is_nan() { None } else { Some(pressure) },
                })
                .collect(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Plot {
    Energy,
    Area,
    Budget,
    /// Along the membrane, not over time.
    Traction,
    Centroid,
    Perimeter,
    Deformation,
    Inclination,
    Force,
    Torque,
    ProbeVelocity,
    ProbePressure,
    Steps,
    Velocity,
    Travel,
    Angle,
    FibreEnd,
    FibreTravel,
    FibreLength,
    Flux,
}

impl Plot {
    pub const ALL: [Self; 20] = [
        Self::Energy,
        Self::Area,
        Self::Budget,
        Self::Traction,
        Self::Centroid,
        Self::Perimeter,
        Self::Deformation,
        Self::Inclination,
        Self::Force,
        Self::Torque,
        Self::ProbeVelocity,
        Self::ProbePressure,
        Self::Steps,
        Self::Velocity,
        Self::Travel,
        Self::Angle,
        Self::FibreEnd,
        Self::FibreTravel,
        Self::FibreLength,
        Self::Flux,
    ];

    /// Whether the run has, or has had, anything for it to show.
    pub fn applies_to(self, state: &Snapshot) -> bool {
        match self {
            Self::Energy | Self::Budget => true,
            Self::Steps => state.parameters.solver.tolerance.is_some(),
            Self::Traction => !state.flow.cut.crossings.is_empty() && !state.membranes.is_empty(),
            Self::FibreEnd | Self::FibreTravel | Self::FibreLength => !state.start.fibres.is_empty(),
            Self::Flux => state.parameters.domain.ends != Ends::Walls,
            Self::Force | Self::Torque => !state.start.obstacles.is_empty(),
            Self::Travel | Self::Angle => {
                let one_has_left = state.obstacles.len() < state.start.obstacles.len();
                one_has_left || state.obstacles.iter().any(|it| it.is_moving() || it.has_travelled())
            }
            Self::ProbeVelocity | Self::ProbePressure => !state.probes.is_empty(),
            _ => !state.start.membranes.is_empty(),
        }
    }

    /// The two that say most about a scene.
    pub fn usual(state: &Snapshot) -> Vec<Self> {
        let preferred: &[Self] = match state.parameters.domain.ends {
            _ if state.mountings().iter().any(|mounting| mounting.free) => &[Self::Travel, Self::Force],
            _ if state.mountings().iter().any(|mounting| mounting.is_driven()) => &[Self::Angle, Self::Torque],
            _ if bond_number(state, 0).is_some() => &[Self::Velocity, Self::Deformation],
            _ if state.fibres.iter().any(|fibre| fibre.material.are_held() == [false; 2]) => {
                &[Self::FibreTravel, Self::Energy]
            }
            Ends::Periodic if !state.fibres.is_empty() => &[Self::Flux, Self::FibreEnd],
            Ends::Open if !state.fibres.is_empty() => &[Self::FibreEnd, Self::Force, Self::Energy],
            Ends::Walls if !state.fibres.is_empty() => &[Self::Energy, Self::FibreTravel],
            Ends::Walls => &[Self::Energy, Self::Area, Self::Force],
            _ => &[Self::Deformation, Self::Force, Self::ProbeVelocity, Self::Perimeter, Self::Energy],
        };
        [Self::Steps].iter().chain(preferred).copied().filter(|plot| plot.applies_to(state)).take(2).collect()
    }

    /// What it shows of each body at one step, by id. A scalar is the first component.
    fn measures(self, record: &Record) -> Vec<(u32, Point)> {
        let of_shapes =
            |value: fn(&ShapeRecord) -> Point| record.membranes.iter().map(|shape| (shape.id, value(shape))).collect();
        let obstacles = record.obstacles.iter();
        let probes = record.probes.iter();
        match self {
            Self::Centroid => of_shapes(|shape| shape.centroid),
            Self::Perimeter => of_shapes(|shape| shape.perimeter * Point::x()),
            Self::Deformation => of_shapes(|shape| shape.deformation * Point::x()),
            Self::Inclination => of_shapes(|shape| shape.inclination * Point::x()),
            Self::Force => obstacles.map(|obstacle| (obstacle.id, obstacle.wrench.force)).collect(),
            Self::Torque => obstacles.map(|obstacle| (obstacle.id, obstacle.wrench.torque * Point::x())).collect(),
            Self::Velocity => {
                record.membranes.iter().map(|shape| shape.id).zip(record.velocities.iter().copied()).collect()
            }
            Self::Travel => obstacles.map(|obstacle| (obstacle.id, obstacle.travel.xy())).collect(),
            Self::Angle => {
                obstacles.map(|obstacle| (obstacle.id, obstacle.travel.z.to_degrees() * Point::x())).collect()
            }
            Self::ProbeVelocity => probes.map(|probe| (probe.id, probe.velocity)).collect(),
            Self::ProbePressure => {
                probes.map(|probe| (probe.id, probe.pressure.unwrap_or(f64::NAN) * Point::x())).collect()
            }
            Self::FibreEnd => record.fibres.iter().map(|fibre| (fibre.id, fibre.end)).collect(),
            Self::FibreTravel => record.fibres.iter().map(|fibre| (fibre.id, fibre.travel)).collect(),
            Self::FibreLength => record.fibres.iter().map(|fibre| (fibre.id, fibre.length * Point::x())).collect(),
            Self::Energy | Self::Area | Self::Budget | Self::Traction | Self::Steps | Self::Flux => Vec::new(),
        }
    }

    /// Adds a line for each thing that the run with this `index` measured, and for each component.
    fn add_measures(self, chart: &mut Chart, (index, run): (usize, &str), records: &[Record]) {
        let components: &[&str] = match self {
            Self::Centroid | Self::Travel | Self::FibreEnd | Self::FibreTravel => &["x", "y"],
            Self::Force => &["drag", "lift"],
            Self::ProbeVelocity | Self::Velocity => &["horizontal", "vertical"],
            _ => &[""],
        };
        let mut tracks: BTreeMap<u32, Vec<(f64, Point)>> = BTreeMap::new();
        for record in records {
            for (id, value) in self.measures(record) {
                tracks.entry(id).or_default().push((record.time, value));
            }
        }
        for (&id, track) in &tracks {
            for (axis, component) in components.iter().enumerate() {
                // Colour is by body; with one body, by component; and with one component too, by run.
                let (number, colour, stroke) = match (tracks.len(), components.len()) {
                    (1, 1) => (String::new(), index, Stroke::nth_line(index)),
                    (1, _) => (String::new(), axis + 2 * index, Stroke::nth_line(index)),
                    (_, count) => ((u64::from(id) + 1).to_string(), id as usize, Stroke::nth(axis + count * index)),
                };
                let words: Vec<&str> = [run, component, &number].into_iter().filter(|word| !word.is_empty()).collect();
                chart.add(words.join(" "), colour, stroke, track.iter().map(|(time, value)| [*time, value[axis]]));
            }
        }
    }

    /// `runs` are named; there is one, or two when they are compared. The traction is on `membrane`, in the states.
    pub fn chart(self, runs: &[(&str, &[Record], &Snapshot)], membrane: usize) -> Chart {
        let unit = |dimension: [i32; 3]| runs.first().map_or(1.0, |run| run.2.parameters.scales().of(dimension));
        let (title, x_label, least_height) = match self {
            Self::Energy => ("Energy", "time", 1e-12 * unit(ENERGY)),
            Self::Area => ("Area drift, %", "time", 1e-3),
            Self::Budget => ("Energy budget", "time", 1e-6 * unit(ENERGY)),
            Self::Traction => ("Traction along the membrane", "s", 1e-6 * unit(PRESSURE)),
            Self::Centroid => ("Centroid", "time", 1e-4 * unit(LENGTH)),
            Self::Perimeter => ("Perimeter", "time", 1e-4 * unit(LENGTH)),
            Self::Deformation => ("Deformation, 0 for a circle", "time", 1e-3),
            Self::Inclination => ("Inclination, degrees", "time", 1.0),
            Self::Force => ("Force on obstacles", "time", 1e-6 * unit(FORCE)),
            Self::Torque => ("Torque on obstacles", "time", 1e-6 * unit(ENERGY)),
            Self::ProbeVelocity => ("Velocity at probes", "time", 1e-6 * unit(SPEED)),
            Self::ProbePressure => ("Pressure at probes", "time", 1e-6 * unit(PRESSURE)),
            Self::Steps => ("Length of each step", "time", 0.5),
            Self::Velocity => ("Velocity of membranes", "time", 1e-6 * unit(SPEED)),
            Self::Travel => ("Travel of obstacles", "time", 1e-4 * unit(LENGTH)),
            Self::FibreEnd => ("End of each fibre", "time", 1e-4 * unit(LENGTH)),
            Self::FibreTravel => ("Travel of fibres", "time", 1e-4 * unit(LENGTH)),
            Self::FibreLength => ("Length of fibres", "time", 1e-4 * unit(LENGTH)),
            Self::Flux => ("Flux along the channel", "time", 1e-6 * unit(SPEED) * unit(LENGTH)),
            Self::Angle => ("Angle of obstacles, degrees", "time", 0.1),
        };
        let mut chart = Chart { least_height, ..Chart::new(title, x_label, [false, self == Self::Steps]) };
        for (index, &(run, records, state)) in runs.iter().enumerate() {
            let over_time = |value: &dyn Fn(&Record) -> f64| {
                records.iter().map(|record| [record.time, value(record)]).collect::<Vec<_>>()
            };
            let elastic_at_start = records.first().map_or(0.0, |record| record.elastic);
            let mut lines: Vec<(&str, Vec<[f64; 2]>)> = match self {
                Self::Energy if runs.len() > 1 => vec![("", over_time(&Record::energy))],
                Self::Energy => {
                    vec![("total", over_time(&Record::energy)), ("elastic", over_time(&|r| r.elastic))]
                }
                Self::Flux => vec![("", over_time(&|r| r.flux))],
                Self::Steps => vec![("", over_time(&|r| r.dt))],
                Self::Area => vec![("", over_time(&|r| 100.0 * r.area_drift))],
                Self::Budget => vec![
                    ("kinetic", over_time(&|r| r.kinetic)),
                    ("elastic, change", over_time(&|r| r.elastic - elastic_at_start)),
                    ("lost to viscosity", over_time(&|r| r.viscous_loss)),
                    ("lost to the scheme", over_time(&|r| r.scheme_loss)),
                ],
                Self::Traction if state.membranes.is_empty() => Vec::new(),
                Self::Traction => {
                    let tractions = state.tractions(membrane.min(state.membranes.len() - 1));
                    let along = |side: usize, axis: usize| {
                        tractions.iter().map(|t| [t.s, t.in_edge_frame(side)[axis]]).collect()
                    };
                    vec![
                        ("normal, outside", along(0, 0)),
                        ("normal, inside", along(1, 0)),
                        ("shear, outside", along(0, 1)),
                        ("shear, inside", along(1, 1)),
                    ]
                }
                _ => {
                    self.add_measures(&mut chart, (index, run), records);
                    continue;
                }
            };
            if self == Self::Budget && runs.iter().flat_map(|run| run.1).any(|record| record.contact > 0.0) {
                lines.push(("contact", over_time(&|r| r.contact)));
            }
            if self == Self::Budget && runs.iter().flat_map(|run| run.1).any(|record| record.supplied != 0.0) {
                lines.push(("work done", over_time(&|r| r.supplied)));
            }
            let count = lines.len();
            for (k, (name, points)) in lines.into_iter().enumerate() {
                let stroke = match runs.len() {
                    1 => Stroke::nth(k),
                    _ => Stroke::nth_line(index),
                };
                chart.add(format!("{run} {name}").trim(), if count == 1 { index } else { k }, stroke, points);
            }
        }
        chart
    }
}
