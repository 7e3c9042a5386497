//! The plots of a run.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::chart::{Chart, Stroke};
use super::record::{Record, ShapeRecord};
use crate::geometry::{Ends, Point};
use crate::output::quantity::Quantity;
use crate::output::quantity::table::*;
use crate::solver::body::Role;
use crate::solver::state::{Snapshot, bond_number};

pub struct PlotRow {
    pub plot: Plot,
    /// What it shows, or else another of the same unit.
    quantity: &'static Quantity,
    /// Its axis spans at least this much, in the scene's own scale of that unit.
    least_height: f64,
    title: &'static str,
    /// Its name and its tooltip in the window's list.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub label: &'static str,
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub help: &'static str,
}

/// Each line has a plot's name, and the rest of its [`PlotRow`].
macro_rules! plots {
    ($($name:ident = $quantity:ident, $least:literal, $title:literal, $label:literal, $help:literal;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum Plot {
            $($name,)+
        }

        pub const PLOTS: &[PlotRow] = &[$(PlotRow {
            plot: Plot::$name, quantity: $quantity, least_height: $least, title: $title, label: $label, help: $help,
        },)+];
    };
}

plots! {
    Energy = ENERGY, 1e-12, "Energy", "Energy", "Total and elastic energy; the gap between them is kinetic.";
    Area = WORST_AREA_DRIFT, 1e-3, "Area drift, %", "Area drift", "How much area the membrane has gained or lost.";
    Budget = ENERGY, 1e-6, "Energy budget", "Budget",
        "Where the energy has gone. The scheme's share is negative if it has made energy.";
    Traction = PRESSURE_JUMP, 1e-6, "Traction along the membrane", "Traction",
        "The fluid's stress on each side, along the selected membrane.";
    Centroid = CENTROID, 1e-4, "Centroid", "Centroid", "Where each membrane's area is centred.";
    Perimeter = PERIMETER, 1e-4, "Perimeter", "Perimeter", "Each membrane's length.";
    Deformation = DEFORMATION, 1e-3, "Deformation, 0 for a circle", "Deformation",
        "Taylor's (L − B)/(L + B): 0 for a circle, and near 1 for a sliver.";
    Inclination = INCLINATION, 1.0, "Inclination, degrees", "Inclination", "The angle of each membrane's long axis.";
    Force = FORCE, 1e-6, "Force on obstacles", "Force", "The drag and the lift on each obstacle.";
    Torque = TORQUE, 1e-6, "Torque on obstacles", "Torque", "On each obstacle, about its centroid.";
    ProbeVelocity = PROBE_VELOCITY, 1e-6, "Velocity at probes", "Probe u", "The fluid's velocity at each probe.";
    ProbePressure = PROBE_PRESSURE, 1e-6, "Pressure at probes", "Probe p", "The pressure at each probe.";
    Steps = STEP_LENGTH, 0.5, "Length of each step", "Steps", "The length of each step that the solver has chosen.";
    Velocity = VELOCITY, 1e-6, "Velocity of membranes", "Velocity", "The mean inside each membrane.";
    Travel = TRAVEL, 1e-4, "Travel of obstacles", "Travel", "How far each obstacle has moved.";
    Angle = ANGLE, 0.1, "Angle of obstacles, degrees", "Angle", "How far each obstacle has turned.";
    FibreEnd = FIBRE_END, 1e-4, "End of each fibre", "Fibre's end", "Where the last point of each fibre is.";
    FibreTravel = FIBRE_TRAVEL, 1e-4, "Travel of fibres", "Fibre's travel",
        "How far the centroid of each fibre has moved.";
    FibreLength = FIBRE_LENGTH, 1e-4, "Length of fibres", "Fibre's length", "The length of each fibre.";
    Flux = FLUX, 1e-6, "Flux along the channel", "Flux",
        "The area of fluid that passes along the channel in unit time.";
}

impl Plot {
    /// Whether the run has, or has had, anything for it to show.
    pub fn applies_to(self, state: &Snapshot) -> bool {
        match self {
            Self::Energy | Self::Budget => true,
            Self::Steps => state.parameters.solver.tolerance.is_some(),
            Self::Traction => !state.flow.cut.crossings.is_empty() && !state.bodies.membranes().is_empty(),
            Self::FibreEnd | Self::FibreTravel | Self::FibreLength => !state.start.fibres.is_empty(),
            Self::Flux => state.parameters.domain.ends != Ends::Walls,
            Self::Force | Self::Torque => !state.start.obstacles.is_empty(),
            Self::Travel | Self::Angle => {
                let one_has_left = state.bodies.obstacles().len() < state.start.obstacles.len();
                one_has_left || state.bodies.solids().iter().any(|it| it.is_moving() || it.has_travelled())
            }
            Self::ProbeVelocity | Self::ProbePressure => !state.bodies.probes().is_empty(),
            _ => !state.start.membranes.is_empty(),
        }
    }

    /// The two that say most about a scene.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    pub fn usual(state: &Snapshot) -> Vec<Self> {
        let preferred: &[Self] = match state.parameters.domain.ends {
            _ if state.bodies.any_is(Role::Free) => &[Self::Travel, Self::Force],
            _ if state.bodies.solids().iter().any(|solid| solid.mounting().is_driven()) => &[Self::Angle, Self::Torque],
            _ if bond_number(state, 0).is_some() => &[Self::Velocity, Self::Deformation],
            _ if state.bodies.fibres().iter().any(|fibre| fibre.material.are_held() == [false; 2]) => {
                &[Self::FibreTravel, Self::Energy]
            }
            Ends::Periodic if !state.bodies.fibres().is_empty() => &[Self::Flux, Self::FibreEnd],
            Ends::Open if !state.bodies.fibres().is_empty() => &[Self::FibreEnd, Self::Force, Self::Energy],
            Ends::Walls if !state.bodies.fibres().is_empty() => &[Self::Energy, Self::FibreTravel],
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
        let PlotRow { quantity, least_height, title, .. } = PLOTS[self as usize];
        let least_height =
            least_height * runs.first().map_or(1.0, |run| run.2.parameters.scales().of(quantity.dimension));
        let energy = |record: &Record| record.kinetic + record.elastic + record.contact;
        let x_label = if self == Self::Traction { "s" } else { "time" };
        let mut chart = Chart { least_height, ..Chart::new(title, x_label, [false, self == Self::Steps]) };
        for (index, &(run, records, state)) in runs.iter().enumerate() {
            let over_time = |value: &dyn Fn(&Record) -> f64| {
                records.iter().map(|record| [record.time, value(record)]).collect::<Vec<_>>()
            };
            let elastic_at_start = records.first().map_or(0.0, |record| record.elastic);
            let mut lines: Vec<(&str, Vec<[f64; 2]>)> = match self {
                Self::Energy if runs.len() > 1 => vec![("", over_time(&energy))],
                Self::Energy => {
                    vec![("total", over_time(&energy)), ("elastic", over_time(&|r| r.elastic))]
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
                Self::Traction if state.bodies.membranes().is_empty() => Vec::new(),
                Self::Traction => {
                    let tractions = state.tractions(membrane.min(state.bodies.membranes().len() - 1));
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
