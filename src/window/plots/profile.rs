//! The fields along a line across the box.

use crate::geometry::{Point, SOLID};
use crate::output::picture::{Chart, Frame, Stroke};
use crate::scene::table::{PRESSURE, SPEED};
use crate::solver::fem::Sample;

const SAMPLES: u32 = 400;

/// The pressure, which jumps at a membrane, and the velocity, which only has a kink there. Each frame has a name.
/// The pressure has a gap where the line passes through an obstacle.
pub fn profile_charts(frames: &[(&str, &Frame)], [from, to]: [Point; 2]) -> [Chart; 2] {
    let unit = |dimension: [i32; 3]| frames.first().map_or(1.0, |(_, it)| it.state.parameters.scales().of(dimension));
    let chart = |title: &str, dimension: [i32; 3]| Chart {
        least_height: 1e-4 * unit(dimension),
        ..Chart::new(title, "distance", [false; 2])
    };
    let mut pressure = chart("Pressure along the line", PRESSURE);
    let mut velocity = chart("Velocity along the line", SPEED);
    for (index, (name, frame)) in frames.iter().enumerate() {
        let fractions = (0..=SAMPLES).map(|k| f64::from(k) / f64::from(SAMPLES));
        let samples: Vec<(f64, Sample)> =
            fractions.map(|t| (t * (to - from).norm(), frame.flow.sample(from.lerp(&to, t)))).collect();
        pressure.add(
            *name,
            index,
            Stroke::nth_line(index),
            samples
                .iter()
                .map(|(distance, sample)| [*distance, if sample.region == SOLID { f64::NAN } else { sample.pressure }]),
        );
        for (axis, component) in ["horizontal", "vertical"].into_iter().enumerate() {
            let stroke = [Stroke::Solid, Stroke::Dashed, Stroke::Dotted, Stroke::Beaded][2 * index + axis];
            velocity.add(
                format!("{name} {component}").trim(),
                2 * index + axis,
                stroke,
                samples.iter().map(|(distance, sample)| [*distance, sample.velocity[axis]]),
            );
        }
    }
    [pressure, velocity]
}
