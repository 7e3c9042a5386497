//! Single numbers that are read off a run: for the readings beside the stage, and for the answers of a lesson.

use serde::Deserialize;

use self::Source::{Past, Percent, Size, X, Y};
use crate::base::input::Table;
use crate::output::picture::{Record, figure};
use crate::output::quantity::table::*;
use crate::output::quantity::{Meter, Quantity};
use crate::solver::state::{Snapshot, bond_number};

/// Where a gauge's number comes from.
#[derive(Clone, Copy)]
enum Source {
    /// A quantity that is a single number, or else its first component.
    X(&'static Quantity),
    Y(&'static Quantity),
    Size(&'static Quantity),
    Percent(&'static Quantity),
    /// The records of the run so far, and the place of a membrane.
    Past(fn(&[Record], usize) -> Option<f64>),
}

/// Each line has a gauge's name, its source, its label, its number of digits, and what it means.
macro_rules! gauges {
    ($($name:ident = $source:expr, $label:literal, $digits:literal, $help:literal;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum Gauge {
            $($name,)+
        }

        const ROWS: &[(Source, (&str, usize, &str))] = &[$(($source, ($label, $digits, $help)),)+];
    };
}

gauges! {
    Time = X(TIME), "Time", 3, "The simulated time.";
    Steps = X(STEPS), "Steps", 9, "The steps since the start.";
    Energy = X(ENERGY), "Energy", 3, "Kinetic, elastic and contact energy.";
    KineticEnergy = X(KINETIC_ENERGY), "Kinetic energy", 2, "Of the fluid.";
    SchemeShare = Percent(SCHEME_SHARE), "Scheme's share, %", 2,
        "Of the energy that is lost, what viscosity did not take.";
    SchemeLoss = X(SCHEME_LOSS), "Lost to the scheme", 2, "It is negative if the scheme has made energy.";
    ReynoldsNumber = X(REYNOLDS_NUMBER), "Reynolds number", 3,
        "Speed × length ÷ viscosity, of the largest obstacle or fibre, or else of the box.";
    CapillaryNumber = X(CAPILLARY_NUMBER), "Capillary number", 2, "The viscous stress against the membrane's tension.";
    BondNumber = X(BOND_NUMBER), "Bond number", 2, "The membrane's weight, net of buoyancy, against its tension.";
    PressureJump = X(PRESSURE_JUMP), "Pressure jump", 4, "Inside minus outside, averaged along the membrane.";
    PressureSpread = X(PRESSURE_SPREAD), "Pressure spread", 2,
        "The highest less the lowest pressure just outside the membrane.";
    TopSpeed = X(MAX_SPEED), "Top speed", 3, "Of the fluid, in the last step.";
    Backflow = X(BACKFLOW), "Backflow", 2, "The top speed to the left.";
    AreaDrift = Percent(AREA_DRIFT), "Area drift, %", 2, "How much area the membrane has gained.";
    Residual = X(RESIDUAL), "Residual", 1, "How well the last linear system was solved.";
    CentroidX = X(CENTROID), "Centroid, x", 3, "Where the membrane's area is centred.";
    Deformation = X(DEFORMATION), "Deformation", 2, "Taylor's (L − B)/(L + B), from the length L and the breadth B.";
    Turned = Past(turned), "Turned, degrees", 3, "How far the membrane's long axis has turned, counter-clockwise.";
    Swings = Past(swings), "Swings", 4, "How often the kinetic energy has passed a peak.";
    TensionRatio = X(TENSION_RATIO), "Tension ratio", 3, "The membrane's highest tension over its lowest.";
    SmallestPart = Percent(SMALLEST_PART), "Smallest part, %", 2, "The least share of a cell that a part of it has.";
    GhostFaces = X(GHOST_FACES), "Ghost faces", 9, "The faces that have a ghost penalty.";
    Drag = X(FORCE), "Drag", 3, "The force to the right on the first obstacle.";
    Lift = Y(FORCE), "Lift", 2, "The upward force on the first obstacle.";
    DragCoefficient = X(DRAG_COEFFICIENT), "Drag coefficient", 3,
        "The first obstacle's drag over ½ρU²L, with the speed and length of the Reynolds number.";
    LiftCoefficient = X(LIFT_COEFFICIENT), "Lift coefficient", 2, "The first obstacle's lift over ½ρU²L.";
    ProbeSpeed = Size(PROBE_VELOCITY), "Speed at the probe", 2, "Of the fluid at the first probe.";
    Work = X(SUPPLIED_ENERGY), "Work done", 3, "By the walls, the formulas, gravity and the pointer.";
    RiseSpeed = Y(VELOCITY), "Upward speed", 3, "The mean inside the membrane.";
    TravelX = X(TRAVEL), "Travel, x", 2, "How far the first obstacle has moved to the right.";
    TravelY = Y(TRAVEL), "Travel, y", 2, "How far the first obstacle has moved upward.";
    Angle = X(ANGLE), "Angle, degrees", 3, "How far the first obstacle has turned, counter-clockwise.";
    InkShift = X(INK_SHIFT), "Shift of the ink", 2, "The mean distance of a speck from where it began.";
    FibreTravel = X(FIBRE_TRAVEL), "Travel, x", 2, "How far the first fibre's centroid has moved to the right.";
    Flapping = Past(flapping), "Flapping", 2,
        "How far the first fibre's end has swung, in the last quarter of the time.";
    Flux = X(FLUX), "Flux", 3, "The area of fluid that passes to the right in unit time.";
    PassedForward = Past(|records, _| passed(records, 1.0)), "Passed forward", 3,
        "The area of fluid that has passed to the right.";
    PassedBack = Past(|records, _| passed(records, -1.0)), "Passed back", 2,
        "The area of fluid that has passed to the left.";
}

/// How often the kinetic energy has passed a peak. A band that rings does so each time that it passes through its rest.
fn swings(records: &[Record], _: usize) -> Option<f64> {
    let highest = records.iter().map(|record| record.kinetic).fold(0.0, f64::max);
    let is_peak = |three: &&[Record]| three[1].kinetic > three[0].kinetic.max(three[2].kinetic).max(1e-3 * highest);
    Some(records.windows(3).filter(is_peak).count() as f64)
}

/// The degrees through which a membrane's long axis has turned, counter-clockwise.
fn turned(records: &[Record], membrane: usize) -> Option<f64> {
    records.last()?.membranes.get(membrane)?;
    let tilts: Vec<f64> = records.iter().filter_map(|it| Some(it.membranes.get(membrane)?.inclination)).collect();
    Some(tilts.windows(2).map(|pair| (pair[1] - pair[0] + 90.0).rem_euclid(180.0) - 90.0).sum())
}

/// How far the end of the first fibre has swung up and down, in the last quarter of the time.
fn flapping(records: &[Record], _: usize) -> Option<f64> {
    let recent = records.iter().filter(|record| records.last().is_some_and(|last| record.time >= 0.75 * last.time));
    let heights = recent.filter_map(|record| Some(record.fibres.first()?.end.y));
    Some(heights.clone().reduce(f64::max)? - heights.reduce(f64::min)?)
}

/// The area of fluid that has passed along the channel while it flowed to the right, for a `sign` of 1, or to the left.
fn passed(records: &[Record], sign: f64) -> Option<f64> {
    let in_step =
        |pair: &[Record]| (pair[1].time - pair[0].time) * (0.5 * sign * (pair[0].flux + pair[1].flux)).max(0.0);
    Some(records.windows(2).map(in_step).sum())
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
        ROWS[self as usize].1
    }

    /// Whether it needs the records of earlier steps.
    pub fn looks_back(self) -> bool {
        matches!(ROWS[self as usize].0, Past(_))
    }

    /// Its value in a `state`, which the `records` lead up to. `None` if there is nothing for it to measure. Of the membranes
    /// it reads the one in this place, and of any other kind of body the first.
    pub fn read(self, state: &Snapshot, records: &[Record], membrane: usize) -> Option<f64> {
        if self == Self::ReynoldsNumber {
            let is_driven = state.parameters.walls.are_moving()
                || state.has_moving_obstacles()
                || bond_number(state, membrane).is_some();
            if !is_driven && !state.parameters.fluid.convection {
                return None;
            }
        }
        let read = |quantity: &Quantity| {
            let place = if quantity.of == Some(Table::Membrane) { membrane } else { 0 };
            quantity.vector(&Meter::new(state).on(place))
        };
        let value = match ROWS[self as usize].0 {
            X(quantity) => read(quantity).x,
            Y(quantity) => read(quantity).y,
            Size(quantity) => read(quantity).norm(),
            Percent(quantity) => 100.0 * read(quantity).x,
            Past(of_records) => of_records(records, membrane)?,
        };
        value.is_finite().then_some(value)
    }

    /// A value as it is shown.
    pub fn text(self, value: Option<f64>) -> String {
        value.map_or("–".to_owned(), |value| figure(value, self.description().1))
    }
}
