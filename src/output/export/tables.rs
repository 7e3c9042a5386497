//! The CSV files of a run and of a plot. Each number has every digit, and none holds a user's text.

use std::sync::LazyLock;

use crate::base::input::Table;
use crate::output::picture::{Chart, Stroke};
use crate::output::quantity::table::*;
use crate::output::quantity::{Meter, Quantity, Reading};
use crate::solver::body::Blob;
use crate::solver::state::Snapshot;

/// NaN stands for a value that there is not, and leaves its field empty.
fn field(value: f64) -> String {
    if value.is_nan() { String::new() } else { format!("{value:?}") }
}

fn numbers(values: impl IntoIterator<Item = f64>) -> String {
    values.into_iter().map(|value| format!(",{}", field(value))).collect()
}

/// The vertices of each elastic body of one kind. The tension is that of the edge that leaves the vertex, if one does.
pub fn vertex_table(state: &Snapshot, kind: Table) -> String {
    let mut table = format!("{},vertex,s,x,y,tension\n", kind.name());
    for body in state.bodies.elastic().filter(|body| body.id().kind() == kind) {
        for (j, (vertex, s)) in body.points().iter().zip(body.material_coordinates()).enumerate() {
            let tension = if j < body.spans().len() { body.tension(j) } else { f64::NAN };
            table += &format!("{},{j}{}\n", body.id().number(), numbers([s, vertex.x, vertex.y, tension]));
        }
    }
    table
}

pub fn ink_table(state: &Snapshot) -> String {
    let of_blob = |(blob, Blob { specks }): (u32, &Blob)| {
        specks.iter().map(|at| format!("{blob}{}\n", numbers([at.x, at.y]))).collect::<String>()
    };
    "blob,x,y\n".to_owned() + &(1..).zip(&state.ink).map(of_blob).collect::<String>()
}

/// A row for each point of each series, but for the faint ones of other branches.
#[cfg_attr(not(feature = "gui"), allow(dead_code))]
pub fn chart_table(chart: &Chart) -> std::io::Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record(["series", &chart.x_label, &chart.title])?;
    for series in chart.series.iter().filter(|series| series.stroke != Stroke::Faint) {
        for [x, y] in &series.points {
            table.write_record([&series.name, &field(*x), &field(*y)])?;
        }
    }
    table.into_inner().map_err(std::io::Error::other)
}

/// The file of each log, the kind of body that has a row in it at each step, and the quantities after the time. New columns
/// go at the end, so that an older log can be extended.
#[rustfmt::skip]
const LOGS: [(&str, Table, &[&Quantity]); 4] = [
    ("history.csv", Table::Membrane, &[
        ENERGY, KINETIC_ENERGY, ELASTIC_ENERGY, VISCOUS_LOSS, SUPPLIED_ENERGY, MAX_SPEED, RESIDUAL, AREA, AREA_DRIFT,
        PRESSURE_JUMP, SUBSTEPS, SCHEME_LOSS, FIRST_ORDER_STEPS, CENTROID, PERIMETER, DEFORMATION, INCLINATION, SOLVES,
        VELOCITY, CAPILLARY_NUMBER, BOND_NUMBER, FLUX,
    ]),
    ("obstacles.csv", Table::Obstacle, &[
        FORCE, TORQUE, OBSTACLE_CENTROID, ANGLE, OBSTACLE_VELOCITY, ANGULAR_VELOCITY, DRAG_COEFFICIENT, LIFT_COEFFICIENT,
    ]),
    ("fibres.csv", Table::Fibre, &[FIBRE_LENGTH, FIBRE_CENTROID, FIBRE_START, FIBRE_END]),
    ("probes.csv", Table::Probe, &[PROBE_X, PROBE_Y, PROBE_VELOCITY, PROBE_PRESSURE]),
];

static HEADERS: LazyLock<[String; 4]> = LazyLock::new(|| {
    LOGS.map(|(_, kind, columns)| {
        let mut header = format!("step,{},time", kind.name());
        for &&Quantity { key, is_vector, .. } in columns {
            header += &if is_vector { format!(",{key}_x,{key}_y") } else { format!(",{key}") };
        }
        header + "\n"
    })
});

fn fields(quantity: &Quantity, meter: &Meter<'_>) -> String {
    match quantity.read(meter) {
        Reading::Count(count) => format!(",{count}"),
        Reading::Vector(vector) if quantity.is_vector => numbers([vector.x, vector.y]),
        Reading::Vector(_) => numbers([f64::NAN]),
        Reading::Number(number) => numbers([number]),
    }
}

/// A table that gains rows at every step.
#[derive(Clone, Debug)]
pub struct Log {
    /// Its place among the [`LOGS`].
    index: usize,
    pub file: &'static str,
    pub header: &'static str,
    pub rows: String,
}

impl Log {
    /// The empty logs of the membranes, the obstacles, the fibres and the probes.
    pub fn all() -> [Self; 4] {
        std::array::from_fn(|index| Self { index, file: LOGS[index].0, header: &HEADERS[index], rows: String::new() })
    }

    pub fn record(&mut self, state: &Snapshot) {
        let (_, kind, columns) = LOGS[self.index];
        let mut bodies: Vec<u64> =
            state.bodies.ids().iter().filter(|id| id.kind() == kind).map(|id| id.number()).collect();
        // The history holds the run's own numbers too. So with no membrane it has a row for membrane 0.
        if bodies.is_empty() && kind == Table::Membrane {
            bodies.push(0);
        }
        let meter = Meter::new(state);
        for (place, number) in bodies.into_iter().enumerate() {
            self.rows += &format!("{},{number},{}", state.step, field(state.time));
            for quantity in columns {
                self.rows += &fields(quantity, &meter.on(place));
            }
            self.rows.push('\n');
        }
    }

    pub fn text(&self) -> String {
        [self.header, &self.rows].concat()
    }

    /// Takes over the rows of an earlier `text`, as far as `last_step`. `None` if it is some other table.
    pub fn take_over(&mut self, text: &str, last_step: u64) -> Option<()> {
        let header = text.lines().next().unwrap_or(self.header.trim_end());
        let newer_columns = self
            .header
            .strip_prefix(header)
            .filter(|rest| *rest == "\n" || header.contains(",substeps") || header.contains(",torque"))?;
        // The rows of an earlier release leave those columns empty.
        let row_end = ",".repeat(newer_columns.matches(',').count()) + "\n";
        let is_later = |row: &&str| {
            row.split(',').next().and_then(|step| step.parse().ok()).is_some_and(|step: u64| step > last_step)
        };
        self.rows.extend(text.lines().skip(1).filter(|row| !is_later(row)).flat_map(|row| [row, &row_end]));
        Some(())
    }
}
