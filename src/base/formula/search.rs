//! Looking for what a formula does between two times, which its values at those times do not show.
//!
//! Samples alone could miss a narrow pulse. So a stretch of time is halved until its [bounds](Formula::bounds) rule
//! out what is looked for, or a sample finds it.

use std::collections::VecDeque;

use super::Formula;

/// Bounds are loose where a formula's terms cancel, so a search gives up after this many stretches.
const MOST_STRETCHES: usize = 2000;
/// A pole is located to this share of its time.
const SHARPNESS: f64 = 1e-13;

/// What a step takes a formula to do between its two ends.
#[derive(Clone, Copy)]
pub enum Guess {
    /// The straight line between its two values.
    Chord,
    /// Hermite's cubic, which has its two slopes as well.
    Cubic,
}

impl Formula {
    fn value_and_slope(self, s: f64, time: f64) -> (f64, f64) {
        let (value, slope) = self.root.value_and_slope(s, time);
        (value.narrow(), slope.narrow())
    }

    /// Whether, at the place `s` and between two times, it stays within a distance of the `guess`. That distance is
    /// `allowed`, and this `share` of how much it seems to change.
    pub fn follows(self, guess: Guess, s: f64, [from, to]: [f64; 2], allowed: f64, share: f64) -> bool {
        let (first, first_slope) = self.value_and_slope(s, from);
        let (last, last_slope) = self.value_and_slope(s, to);
        let (length, change) = (to - from, last - first);
        // How much each end's slope adds to the chord's.
        let (a, b) = match guess {
            Guess::Cubic if (first_slope + last_slope).is_finite() => {
                (length * first_slope - change, length * last_slope - change)
            }
            _ => (0.0, 0.0),
        };
        let guessed = |time: f64| {
            let x = (time - from) / length;
            first + x * change + x * (1.0 - x) * ((1.0 - x) * a - x * b)
        };
        let allowed = allowed + share * (change.abs() + 0.25 * (a.abs() + b.abs()));

        let mut stretches = VecDeque::from([[from, to]]);
        for _ in 0..MOST_STRETCHES {
            let Some([early, late]) = stretches.pop_front() else { break };
            let middle = 0.5 * (early + late);
            let expected = guessed(middle);
            if (self.root.value(s, middle).narrow() - expected).abs() > allowed {
                return false;
            }
            let [low, high] = self.bounds(s, early, late);
            if low < expected - allowed || high > expected + allowed {
                stretches.extend([[early, middle], [middle, late]]);
            }
        }
        true
    }

    /// The last time before the first place at which it may have no bound, if there is one between two times.
    pub fn just_before_a_pole(self, s: f64, [from, to]: [f64; 2]) -> Option<f64> {
        let mut stretches = vec![[from, to]];
        for _ in 0..MOST_STRETCHES {
            let [early, late] = stretches.pop()?;
            if self.bounds(s, early, late).iter().all(|bound| bound.is_finite()) {
                continue;
            }
            if late - early <= SHARPNESS * to {
                return Some(early);
            }
            let middle = 0.5 * (early + late);
            stretches.extend([[middle, late], [early, middle]]);
        }
        None
    }
}
