//! Single numbers that are read off a run: for the readings beside the stage, and for the answers of a lesson.

use serde::Deserialize;

use crate::geometry::{Point, polygon};
use crate::output::picture::{Record, figure};
use crate::solver::body::{Body, Elastic};
use crate::solver::state::{Reynolds, Snapshot, bond_number, capillary_number};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Gauge {
    Time,
    Steps,
    Energy,
    KineticEnergy,
    SchemeShare,
    SchemeLoss,
    ReynoldsNumber,
    CapillaryNumber,
    BondNumber,
    PressureJump,
    PressureSpread,
    TopSpeed,
    Backflow,
    AreaDrift,
    Residual,
    CentroidX,
    Deformation,
    Turned,
    Swings,
    TensionRatio,
    SmallestPart,
    GhostFaces,
    Drag,
    Lift,
    DragCoefficient,
    LiftCoefficient,
    ProbeSpeed,
    Work,
    RiseSpeed,
    TravelX,
    TravelY,
    Angle,
    InkShift,
    FibreTravel,
    Flapping,
    Flux,
    PassedForward,
    PassedBack,
}

/// How often the kinetic energy has passed a peak. A band that rings does so each time that it passes through its rest.
fn swings(records: &[Record]) -> f64 {
    let highest = records.iter().map(|record| record.kinetic).fold(0.0, f64::max);
    let is_peak = |three: &&[Record]| three[1].kinetic > three[0].kinetic.max(three[2].kinetic).max(1e-3 * highest);
    records.windows(3).filter(is_peak).count() as f64
}

/// The degrees through which a membrane's long axis has turned, counter-clockwise.
fn turned(records: &[Record], membrane: usize) -> f64 {
    let tilts: Vec<f64> = records.iter().filter_map(|it| Some(it.membranes.get(membrane)?.inclination)).collect();
    tilts.windows(2).map(|pair| (pair[1] - pair[0] + 90.0).rem_euclid(180.0) - 90.0).sum()
}

/// How far the end of the first fibre has swung up and down, in the last quarter of the time.
fn flapping(records: &[Record]) -> Option<f64> {
    let recent = records.iter().filter(|record| records.last().is_some_and(|last| record.time >= 0.75 * last.time));
    let heights = recent.filter_map(|record| Some(record.fibres.first()?.end.y));
    Some(heights.clone().reduce(f64::max)? - heights.reduce(f64::min)?)
}

/// The area of fluid that has passed along the channel while it flowed to the right, for a `sign` of 1, or to the left.
fn passed(records: &[Record], sign: f64) -> f64 {
    records
        .windows(2)
        .map(|pair| (pair[1].time - pair[0].time) * (0.5 * sign * (pair[0].flux + pair[1].flux)).max(0.0))
        .sum()
}

/// The highest less the lowest pressure just outside a membrane.
fn pressure_spread(state: &Snapshot, membrane: usize) -> Option<f64> {
    state.membranes.get(membrane)?;
    let (flow, vertices) = (&state.flow, state.flow.polygon_in_view(membrane));
    let mut pressures = Vec::new();
    for crossing in flow.cut.crossings.iter().filter(|crossing| crossing.membrane == membrane) {
        let (piece, outside) = (&crossing.pieces[0], crossing.parts[0]);
        let local = piece.local_at(0.5);
        let in_the_box = flow.world_from_local(outside, local);
        let on_the_membrane = in_the_box + flow.cut.grid.laps_toward(in_the_box, vertices[piece.edge]);
        pressures.push(flow.sample_in_lap(outside, local, on_the_membrane).pressure);
    }
    let low = pressures.iter().copied().reduce(f64::min)?;
    let high = pressures.iter().copied().reduce(f64::max)?;
    Some(high - low)
}

/// `None` if any speck has left the box.
fn ink_shift(state: &Snapshot) -> Option<f64> {
    let first = state.start.specks().ok()?.concat();
    let distances = state.ink.iter().flat_map(|blob| &blob.specks).zip(&first).map(|(now, then)| (now - then).norm());
    (first.len() == state.speck_count()).then(|| distances.sum::<f64>() / first.len() as f64)
}

impl Gauge {
    /// Those that stand beside the plots.
    pub const USUAL: [Self; 9] = [
        Self::ReynoldsNumber,
        Self::CapillaryNumber,
        Self::BondNumber,
        Self::DragCoefficient,
        Self::LiftCoefficient,
        Self::PressureJump,
        Self::TopSpeed,
        Self::AreaDrift,
        Self::Residual,
    ];

    /// Its label, its number of digits, and what it means.
    pub fn description(self) -> (&'static str, usize, &'static str) {
        match self {
            Self::Time => ("Time", 3, "The simulated time."),
            Self::Steps => ("Steps", 9, "The steps since the start."),
            Self::Energy => ("Energy", 3, "Kinetic, elastic and contact energy."),
            Self::KineticEnergy => ("Kinetic energy", 2, "Of the fluid."),
            Self::SchemeShare => ("Scheme's share, %", 2, "Of the energy that is lost, what viscosity did not take."),
            Self::SchemeLoss => ("Lost to the scheme", 2, "It is negative if the scheme has made energy."),
            Self::ReynoldsNumber => (
                "Reynolds number",
                3,
                "Speed × length ÷ viscosity, of the largest obstacle or fibre, or else of the box.",
            ),
            Self::CapillaryNumber => ("Capillary number", 2, "The viscous stress against the membrane's tension."),
            Self::BondNumber => ("Bond number", 2, "The membrane's weight, net of buoyancy, against its tension."),
            Self::Work => ("Work done", 3, "By the walls, the formulas, gravity and the pointer."),
            Self::RiseSpeed => ("Upward speed", 3, "The mean inside the membrane."),
            Self::TravelX => ("Travel, x", 2, "How far the first obstacle has moved to the right."),
            Self::TravelY => ("Travel, y", 2, "How far the first obstacle has moved upward."),
            Self::Angle => ("Angle, degrees", 3, "How far the first obstacle has turned, counter-clockwise."),
            Self::FibreTravel => ("Travel, x", 2, "How far the first fibre's centroid has moved to the right."),
            Self::Flapping => {
                ("Flapping", 2, "How far the first fibre's end has swung, in the last quarter of the time.")
            }
            Self::Flux => ("Flux", 3, "The area of fluid that passes to the right in unit time."),
            Self::PassedForward => ("Passed forward", 3, "The area of fluid that has passed to the right."),
            Self::PassedBack => ("Passed back", 2, "The area of fluid that has passed to the left."),
            Self::InkShift => ("Shift of the ink", 2, "The mean distance of a speck from where it began."),
            Self::PressureJump => ("Pressure jump", 4, "Inside minus outside, averaged along the membrane."),
            Self::PressureSpread => {
                ("Pressure spread", 2, "The highest less the lowest pressure just outside the membrane.")
            }
            Self::TopSpeed => ("Top speed", 3, "Of the fluid, in the last step."),
            Self::Backflow => ("Backflow", 2, "The top speed to the left."),
            Self::AreaDrift => ("Area drift, %", 2, "How much area the membrane has gained."),
            Self::Residual => ("Residual", 1, "How well the last linear system was solved."),
            Self::CentroidX => ("Centroid, x", 3, "Where the membrane's area is centred."),
            Self::Deformation => ("Deformation", 2, "Taylor's (L − B)/(L + B), from the length L and the breadth B."),
            Self::Turned => ("Turned, degrees", 3, "How far the membrane's long axis has turned, counter-clockwise."),
            Self::Swings => ("Swings", 4, "How often the kinetic energy has passed a peak."),
            Self::TensionRatio => ("Tension ratio", 3, "The membrane's highest tension over its lowest."),
            Self::SmallestPart => ("Smallest part, %", 2, "The least share of a cell that a part of it has."),
            Self::GhostFaces => ("Ghost faces", 9, "The faces that have a ghost penalty."),
            Self::Drag => ("Drag", 3, "The force to the right on the first obstacle."),
            Self::Lift => ("Lift", 2, "The upward force on the first obstacle."),
            Self::DragCoefficient => (
                "Drag coefficient",
                3,
                "The first obstacle's drag over ½ρU²L, with the speed and length of the Reynolds number.",
            ),
            Self::LiftCoefficient => ("Lift coefficient", 2, "The first obstacle's lift over ½ρU²L."),
            Self::ProbeSpeed => ("Speed at the probe", 2, "Of the fluid at the first probe."),
        }
    }

    /// Whether it needs the records of earlier steps.
    pub fn looks_back(self) -> bool {
        matches!(self, Self::Turned | Self::Swings | Self::Flapping | Self::PassedForward | Self::PassedBack)
    }

    /// Its value in a `state`, which the `records` lead up to. `None` if there is nothing for it to measure.
    pub fn read(self, state: &Snapshot, records: &[Record], membrane: usize) -> Option<f64> {
        let (diagnostics, flow, shape) = (&state.diagnostics, &state.flow, state.membranes.get(membrane));
        Some(match self {
            Self::Time => state.time,
            Self::Steps => state.step as f64,
            Self::Energy => state.energy(),
            Self::KineticEnergy => diagnostics.kinetic_energy,
            Self::SchemeShare => 100.0 * state.scheme_loss() / (state.scheme_loss() + state.totals.viscous_loss),
            Self::SchemeLoss => state.scheme_loss(),
            Self::ReynoldsNumber => {
                let is_driven = state.parameters.walls.are_moving()
                    || state.has_moving_obstacles()
                    || bond_number(state, membrane).is_some();
                (state.parameters.fluid.convection || is_driven).then(|| Reynolds::of(state).number)?
            }
            Self::CapillaryNumber => capillary_number(state, membrane)?,
            Self::BondNumber => bond_number(state, membrane)?,
            Self::Work => state.totals.supplied,
            Self::RiseSpeed => state.membrane_velocities().get(membrane)?.y,
            Self::TravelX => state.obstacles.first()?.motion.travel.x,
            Self::TravelY => state.obstacles.first()?.motion.travel.y,
            Self::Angle => state.obstacles.first()?.motion.travel.z.to_degrees(),
            Self::InkShift => ink_shift(state)?,
            Self::FibreTravel => state.fibres.first().map(|fibre| fibre.centroid().x - fibre.start_centroid.x)?,
            Self::Flapping => flapping(records)?,
            Self::Flux => state.flux(),
            Self::PassedForward => passed(records, 1.0),
            Self::PassedBack => passed(records, -1.0),
            Self::PressureJump => *diagnostics.pressure_jumps.get(membrane)?,
            Self::PressureSpread => pressure_spread(state, membrane)?,
            Self::TopSpeed => diagnostics.max_speed,
            Self::Backflow => {
                let whole = flow.cut.parts.iter().zip(&flow.parts).filter(|(part, _)| part.footprint.is_none());
                whole.map(|(_, fluid)| -fluid.velocity(Point::repeat(0.5)).x).fold(0.0, f64::max)
            }
            Self::AreaDrift => 100.0 * shape?.area_drift(),
            Self::Residual => diagnostics.residual,
            Self::CentroidX => polygon::centroid(&shape?.vertices).x,
            Self::Deformation => polygon::deformation_and_inclination(&shape?.vertices).0,
            Self::Turned => shape.map(|_| turned(records, membrane))?,
            Self::Swings => swings(records),
            Self::TensionRatio => {
                let tensions = (0..shape?.vertices.len()).filter_map(|edge| Some(shape?.tension(edge)));
                tensions.clone().reduce(f64::max)? / tensions.reduce(f64::min)?
            }
            Self::SmallestPart => {
                100.0 * state.present_flow().cut.parts.iter().map(|part| part.area_fraction()).reduce(f64::min)?
            }
            Self::GhostFaces => state.present_flow().cut.ghost_faces().len() as f64,
            Self::Drag => diagnostics.wrenches.first()?.force.x,
            Self::Lift => diagnostics.wrenches.first()?.force.y,
            Self::DragCoefficient => Reynolds::of(state).force_coefficients(state, 0)?.x,
            Self::LiftCoefficient => Reynolds::of(state).force_coefficients(state, 0)?.y,
            Self::ProbeSpeed => state.probe_readings().first()?.0.norm(),
        })
        .filter(|value| value.is_finite())
    }

    /// A value as it is shown.
    pub fn text(self, value: Option<f64>) -> String {
        value.map_or("–".to_owned(), |value| figure(value, self.description().1))
    }
}
