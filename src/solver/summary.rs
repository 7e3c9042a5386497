//! The report on a run.

use serde::Serialize;

use super::body::Probe;
use super::body::fibre::Fibre;
use super::body::membrane::Membrane;
use super::body::obstacle::{Obstacle, Wrench};
use super::state::{Reynolds, Snapshot, bond_number, capillary_number};
use super::step::{Status, Stop};
use crate::geometry::{Point, polygon, polyline};

/// The state of a run and how it got there. `run --json` prints exactly these fields.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// [`Status::Completed`] unless the last step failed.
    pub status: Status,
    /// What happened, if the run stopped early.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    /// Steps since the start of the scene.
    pub steps: u64,
    /// The simulated time.
    pub time: f64,
    /// The mean wall-clock time of a step.
    pub ms_per_step: f64,
    /// Kinetic, elastic and contact energy.
    pub energy: f64,
    /// ½ρ‖u‖² over the box, with that of any free obstacles and fibres.
    pub kinetic_energy: f64,
    /// The potential of the repulsion between things that are within a fraction of a cell.
    pub contact_energy: f64,
    /// The largest Eⁿ⁺¹ − Eⁿ, as a share of E⁰, or of the greatest energy that a drive has brought the run to.
    pub max_energy_rise: f64,
    /// The top speed in the last step.
    pub max_speed: f64,
    /// The relative residual of the last linear solve.
    pub residual: f64,
    /// How many steps were taken, or redone, in smaller ones.
    pub subdivided_steps: u64,
    /// How many steps of a second-order run were taken at first order. The first always is.
    pub first_order_steps: u64,
    /// Linear solves so far, rejected ones included.
    pub solves: u64,
    /// The energy that viscosity has taken since the start.
    pub viscous_loss: f64,
    /// The work of the walls, the formulas, gravity and the pointer, and the energy of any edits, since the start.
    pub supplied_energy: f64,
    /// The energy that the time scheme and the penalties have taken since the start; negative if they have made some.
    pub scheme_loss: f64,
    /// Speed × length/ν, on the scale of the largest obstacle or else of the box.
    pub reynolds_number: f64,
    /// In the scene's order, without those that have left by an open end.
    pub membranes: Vec<MembraneSummary>,
    /// In the scene's order, without those that have left by an open end.
    pub fibres: Vec<FibreSummary>,
    /// In the scene's order, without those that have left by an open end.
    pub obstacles: Vec<ObstacleSummary>,
    /// In the scene's order.
    pub probes: Vec<ProbeSummary>,
    /// A line on each body that has left, and on each setting that has no effect or that stopped the flow.
    pub notes: Vec<String>,
    /// A line for each reason to doubt the result. Each names the place, and a grid or a step that would do.
    pub warnings: Vec<String>,
}

/// One membrane of a [`Summary`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MembraneSummary {
    /// Its place in the scene, from 1. It keeps that when others leave.
    pub number: u64,
    /// The enclosed area A.
    pub area: f64,
    /// A/A₀ − 1.
    pub area_drift: f64,
    /// The mean along the membrane of the pressure inside minus outside.
    pub pressure_jump: f64,
    /// The centre of its area. In a periodic box it counts on past the ends, as the vertices do.
    pub centroid: [f64; 2],
    /// Its length.
    pub perimeter: f64,
    /// Taylor's (L − B)/(L + B), of the ellipse with the same second moments.
    pub deformation: f64,
    /// The angle of that ellipse's long axis, in degrees from −90 to 90.
    pub inclination: f64,
    /// The mean over its inside.
    pub velocity: [f64; 2],
    /// The viscous stress against its tension, where the flow is driven. In shear and extension its length is the
    /// membrane's radius.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub capillary_number: Option<f64>,
    /// Its weight against its tension, where gravity acts on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bond_number: Option<f64>,
    /// Counter-clockwise.
    pub vertices: Vec<[f64; 2]>,
}

/// One fibre of a [`Summary`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FibreSummary {
    /// Its number in the scene, from 1. It keeps that when others leave.
    pub number: u64,
    /// Its present length.
    pub length: f64,
    /// The centre of its length. In a periodic box it counts on past the ends, as the vertices do.
    pub centroid: [f64; 2],
    /// From its start to its end.
    pub vertices: Vec<[f64; 2]>,
}

impl FibreSummary {
    pub(crate) fn of(Fibre { id, vertices, .. }: &Fibre) -> Self {
        Self {
            number: u64::from(*id) + 1,
            length: polyline::length(vertices),
            centroid: polyline::centroid(vertices).into(),
            vertices: vertices.iter().map(|&vertex| vertex.into()).collect(),
        }
    }
}

/// One obstacle of a [`Summary`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ObstacleSummary {
    /// Its number in the scene, from 1. It keeps that when others are removed.
    pub number: u64,
    /// Of the fluid on it.
    pub force: [f64; 2],
    /// Counter-clockwise, about its centroid.
    pub torque: f64,
    /// The centre of its area. In a periodic box it counts on past the ends.
    pub centroid: [f64; 2],
    /// The degrees that it has turned since the start, counter-clockwise.
    pub angle: f64,
    /// Of its centroid.
    pub velocity: [f64; 2],
    /// In radians for each unit of time, counter-clockwise.
    pub angular_velocity: f64,
    /// The force to the right over ½ρU²L, with the speed and length of the Reynolds number, where the flow is driven.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub drag_coefficient: Option<f64>,
    /// The same of the upward force.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lift_coefficient: Option<f64>,
}

impl ObstacleSummary {
    pub(crate) fn all_of(state: &Snapshot) -> Vec<Self> {
        let reynolds = Reynolds::of(state);
        let summary = |(index, (obstacle, wrench)): (usize, (&Obstacle, &Wrench))| Self {
            number: u64::from(obstacle.id) + 1,
            force: wrench.force.into(),
            torque: wrench.torque,
            centroid: polygon::centroid(&obstacle.vertices).into(),
            angle: obstacle.motion.travel.z.to_degrees(),
            velocity: obstacle.motion.velocity.xy().into(),
            angular_velocity: obstacle.motion.velocity.z,
            drag_coefficient: reynolds.force_coefficients(state, index).map(|coefficients| coefficients.x),
            lift_coefficient: reynolds.force_coefficients(state, index).map(|coefficients| coefficients.y),
        };
        state.obstacles.iter().zip(&state.diagnostics.wrenches).enumerate().map(summary).collect()
    }
}

/// One probe of a [`Summary`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ProbeSummary {
    /// Its number in the scene, from 1. It keeps that when others are removed.
    pub number: u64,
    /// Where it is.
    pub at: [f64; 2],
    /// The fluid's velocity there, or that of an obstacle which covers it.
    pub velocity: [f64; 2],
    /// The fluid's pressure there. While an obstacle covers the probe it is NaN, which is `null` in JSON.
    pub pressure: f64,
}

impl Summary {
    pub(crate) fn new(state: &Snapshot, stop: Option<&(Stop, u64)>, ms_per_step: f64) -> Self {
        let (diagnostics, totals) = (&state.diagnostics, &state.totals);
        let velocities = state.membrane_velocities();
        let membrane = |(index, (membrane, &pressure_jump)): (usize, (&Membrane, &f64))| {
            let (deformation, inclination) = polygon::deformation_and_inclination(&membrane.vertices);
            MembraneSummary {
                number: u64::from(membrane.id) + 1,
                area: membrane.area(),
                area_drift: membrane.area_drift(),
                pressure_jump,
                centroid: polygon::centroid(&membrane.vertices).into(),
                perimeter: polygon::perimeter(&membrane.vertices),
                deformation,
                inclination,
                velocity: velocities[index].into(),
                capillary_number: capillary_number(state, index),
                bond_number: bond_number(state, index),
                vertices: membrane.vertices.iter().map(|&vertex| vertex.into()).collect(),
            }
        };

        let probe = |(probe, (velocity, pressure)): (&Probe, (Point, f64))| ProbeSummary {
            number: u64::from(probe.id) + 1,
            at: probe.at.into(),
            velocity: velocity.into(),
            pressure,
        };
        Self {
            status: stop.map_or(Status::Completed, |(stop, _)| stop.status()),
            message: stop.map(|(stop, _)| stop.to_string()),
            steps: state.step,
            time: state.time,
            ms_per_step,
            energy: state.energy(),
            kinetic_energy: diagnostics.kinetic_energy,
            contact_energy: diagnostics.contact_energy,
            max_energy_rise: state.relative_energy_rise(),
            max_speed: diagnostics.max_speed,
            residual: diagnostics.residual,
            subdivided_steps: totals.subdivided_steps,
            first_order_steps: totals.first_order_steps,
            solves: totals.solves + stop.map_or(0, |(_, solves)| *solves),
            viscous_loss: totals.viscous_loss,
            supplied_energy: totals.supplied,
            scheme_loss: state.scheme_loss(),
            membranes: state.membranes.iter().zip(&diagnostics.pressure_jumps).enumerate().map(membrane).collect(),
            fibres: state.fibres.iter().map(FibreSummary::of).collect(),
            reynolds_number: Reynolds::of(state).number,
            obstacles: ObstacleSummary::all_of(state),
            probes: state.probes.iter().zip(state.probe_readings()).map(probe).collect(),
            warnings: state.warnings.iter().map(|warning| warning.text.clone()).collect(),
            notes: state.all_notes(),
        }
    }
}
