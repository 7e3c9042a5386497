//! The lessons on flags and swimmers.

use super::*;
use crate::output::picture::Record;
use crate::window::plots::Gauge;

/// A gauge's reading in each run, where a page pauses.
fn readings(lesson: &str, page: usize, gauge: Gauge) -> Vec<f64> {
    let read = |run: RunTrace| {
        assert_eq!(run.last().unwrap().warnings, []);
        let records: Vec<Record> = run.iter().map(|state| Record::from(&**state)).collect();
        gauge.read(run.last().unwrap(), &records, 0).unwrap()
    };
    play(lesson, page, 0.0)
        .into_iter()
        .inspect(|run| assert_eq!(run.1, Status::Completed))
        .map(|run| read(run.0))
        .collect()
}

/// The flag's end starts this far off the middle. Its swing dies away if it ends far under this, and grows if it ends over.
const ASKEW: f64 = 0.06;

#[test]
fn a_flag_needs_mass_to_flap_by_itself() {
    for page in [1, 2] {
        let swings = readings("flags", page, Gauge::Flapping);
        assert!(swings[0] < 0.2 * ASKEW && swings[1] > 2.0 * ASKEW, "{page}: {swings:?}");
    }
}

#[test]
fn a_wake_flaps_a_flag_that_has_no_mass() {
    assert!(readings("flags", 3, Gauge::Flapping)[0] > 2.0 * ASKEW);
}

#[test]
fn a_scallop_cannot_swim_at_any_pace_while_a_wave_and_a_floppy_oar_can() {
    let [first, snapping, oars] = [1, 2, 4].map(|page| readings("swimming", page, Gauge::FibreTravel));
    for (stiff, swimming) in [(first[0], first[1]), (snapping[1], first[1]), (oars[0], oars[1])] {
        assert!(swimming > 0.05 && stiff.abs() < 0.01 * swimming, "{first:?} {snapping:?} {oars:?}");
    }
}

#[test]
fn twice_the_wave_swims_four_times_as_far() {
    let travels = readings("swimming", 3, Gauge::FibreTravel);
    assert_relative(travels[1] / travels[0], 4.0, 0.06);
}
