//! The CSV files of a run and of a plot. Each number has every digit, and none holds a user's text.

use crate::output::picture::{Chart, ShapeRecord, Stroke};
use crate::solver::body::{Blob, Elastic};
use crate::solver::state::{Snapshot, bond_number, capillary_number};
use crate::solver::summary::{FibreSummary, ObstacleSummary};

/// NaN stands for a value that there is not, and leaves its field empty.
fn field(value: f64) -> String {
    if value.is_nan() { String::new() } else { format!("{value:?}") }
}

fn numbers(values: impl IntoIterator<Item = f64>) -> String {
    values.into_iter().map(|value| format!(",{}", field(value))).collect()
}

/// A value that does not apply leaves its column empty.
fn optional(values: [Option<f64>; 2]) -> String {
    numbers(values.map(|value| value.unwrap_or(f64::NAN)))
}

/// Bodies count from 1, and keep their numbers when others go.
fn number(id: u32) -> u64 {
    u64::from(id) + 1
}

/// One row for each step and membrane. New columns go at the end, so that an older history can be extended.
pub const HISTORY_HEADER: &str = "step,membrane,time,energy,kinetic_energy,elastic_energy,viscous_loss,supplied_energy,\
    max_speed,residual,area,area_drift,pressure_jump,substeps,scheme_loss,first_order_steps,\
    centroid_x,centroid_y,perimeter,deformation,inclination,solves,velocity_x,velocity_y,capillary_number,bond_number\n";
pub const OBSTACLES_HEADER: &str = "step,obstacle,time,force_x,force_y,torque,\
    centroid_x,centroid_y,angle,velocity_x,velocity_y,angular_velocity,drag_coefficient,lift_coefficient\n";
pub const FIBRES_HEADER: &str = "step,fibre,time,length,centroid_x,centroid_y,start_x,start_y,end_x,end_y\n";
pub const PROBES_HEADER: &str = "step,probe,time,x,y,velocity_x,velocity_y,pressure\n";

/// A step with no membrane has one row, for membrane 0, with the membrane's own columns empty.
pub fn history_rows(state: &Snapshot) -> String {
    let (d, totals) = (&state.diagnostics, &state.totals);
    let shared = numbers([
        state.time,
        state.energy(),
        d.kinetic_energy,
        d.elastic_energy,
        totals.viscous_loss,
        totals.supplied,
        d.max_speed,
        d.residual,
    ]);
    let counts = format!(",{}{},{}", d.substeps, numbers([state.scheme_loss()]), totals.first_order_steps);
    let mut rows = String::new();
    let velocities = state.membrane_velocities();
    for (index, (membrane, &jump)) in state.membranes.iter().zip(&d.pressure_jumps).enumerate() {
        let ShapeRecord { id, centroid, perimeter, deformation, inclination } = membrane.into();
        let area_and_jump = numbers([membrane.area(), membrane.area_drift(), jump]);
        let shape = numbers([centroid.x, centroid.y, perimeter, deformation, inclination]);
        let motion = numbers(velocities[index].iter().copied())
            + &optional([capillary_number(state, index), bond_number(state, index)]);
        rows +=
            &format!("{},{}{shared}{area_and_jump}{counts}{shape},{}{motion}\n", state.step, number(id), totals.solves);
    }
    if rows.is_empty() { format!("{},0{shared},,,{counts},,,,,,{},,,,\n", state.step, totals.solves) } else { rows }
}

pub fn obstacle_rows(state: &Snapshot) -> String {
    let mut rows = String::new();
    for it in ObstacleSummary::all_of(state) {
        let columns = [
            &[state.time][..],
            &it.force,
            &[it.torque],
            &it.centroid,
            &[it.angle],
            &it.velocity,
            &[it.angular_velocity],
        ];
        let coefficients = optional([it.drag_coefficient, it.lift_coefficient]);
        rows += &format!("{},{}{}{coefficients}\n", state.step, it.number, numbers(columns.concat()));
    }
    rows
}

pub fn fibre_rows(state: &Snapshot) -> String {
    let row = |FibreSummary { number, length, centroid, vertices }: FibreSummary| {
        let columns = [[state.time, length], centroid, vertices[0], vertices[vertices.len() - 1]];
        format!("{},{number}{}\n", state.step, numbers(columns.concat()))
    };
    state.fibres.iter().map(FibreSummary::of).map(row).collect()
}

pub fn probe_rows(state: &Snapshot) -> String {
    let mut rows = String::new();
    for (probe, (velocity, pressure)) in state.probes.iter().zip(state.probe_readings()) {
        let values = numbers([state.time, probe.at.x, probe.at.y, velocity.x, velocity.y, pressure]);
        rows += &format!("{},{}{values}\n", state.step, number(probe.id));
    }
    rows
}

/// The tension is that of the edge that leaves the vertex.
pub fn membrane_table(state: &Snapshot) -> String {
    let mut table = String::from("membrane,vertex,s,x,y,tension\n");
    for membrane in &state.membranes {
        let number = number(membrane.id);
        for (j, (vertex, s)) in membrane.vertices.iter().zip(membrane.material_coordinates()).enumerate() {
            table += &format!("{number},{j}{}\n", numbers([s, vertex.x, vertex.y, membrane.tension(j)]));
        }
    }
    table
}

/// No edge leaves a fibre's last vertex, so that has no tension.
pub fn fibre_table(state: &Snapshot) -> String {
    let mut table = String::from("fibre,vertex,s,x,y,tension\n");
    for fibre in &state.fibres {
        for (j, (vertex, s)) in fibre.vertices.iter().zip(fibre.material_coordinates()).enumerate() {
            let tension = if j < fibre.spans.len() { numbers([fibre.tension(j)]) } else { ",".to_owned() };
            table += &format!("{},{j}{}{tension}\n", number(fibre.id), numbers([s, vertex.x, vertex.y]));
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

/// A table that gains rows at every step.
#[derive(Clone, Debug)]
pub struct Log {
    pub file: &'static str,
    pub header: &'static str,
    pub rows_of: fn(&Snapshot) -> String,
    pub rows: String,
}

impl Log {
    pub fn new(file: &'static str, header: &'static str, rows_of: fn(&Snapshot) -> String) -> Self {
        Self { file, header, rows_of, rows: String::new() }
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
