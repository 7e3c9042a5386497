//! Numbers as labels and ticks.

use crate::base::input::limits;

/// A number to about `digits` significant figures, with a true minus sign and no trailing zeros.
pub fn figure(value: f64, digits: usize) -> String {
    // Adding zero turns −0 into 0.
    limits::short(limits::to_figures(value, digits) + 0.0).replace('-', "−")
}

/// The smallest of 1, 2, 5, 10, … times a power of ten that is at least `value`.
fn round_up(value: f64) -> f64 {
    let power = 10f64.powf(value.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|digit| digit * power)
        .find(|round| *round >= value * (1.0 - 1e-9))
        .unwrap_or(10.0 * power)
}

/// Round values from `low` to `high`, at most about `count` of them.
pub fn ticks(low: f64, high: f64, count: usize) -> Vec<f64> {
    let step = round_up((high - low) / count as f64);
    let first = (low / step - 1e-9).ceil();
    (0..=count).map(|k| (first + k as f64) * step).filter(|tick| *tick <= high + 1e-9 * step).collect()
}
