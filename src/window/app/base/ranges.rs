//! Ranges that hold still: they widen at once, and narrow slowly, so a fading flow is seen to fade.

use std::sync::Arc;

use crate::output::picture::{ColourRange, Field, Frame};
use crate::scene::Scene;
use crate::window::experiment::Settings;

/// In each new frame, a range that is too wide shrinks by this share of its excess.
const NARROWING: f64 = 0.005;
/// The same for a pressure range that is twice as wide as it need be, such as a sharp corner leaves behind.
const QUICK_NARROWING: f64 = 0.15;
/// A range stays at least this share of its widest since the settings last changed.
const LEAST_OF_PEAK: f64 = 0.03;

#[derive(Clone, Copy)]
pub struct HeldRange {
    pub range: ColourRange,
    peak: ColourRange,
}

impl HeldRange {
    fn new(range: ColourRange) -> Self {
        Self { range, peak: range }
    }

    fn follow(&mut self, needed: ColourRange, field: Field) {
        self.peak = self.peak.union(needed);
        let needed =
            needed.union(ColourRange { low: LEAST_OF_PEAK * self.peak.low, high: LEAST_OF_PEAK * self.peak.high });
        let is_washed_out =
            field == Field::Pressure && self.range.high - self.range.low > 2.0 * (needed.high - needed.low);
        let share = if is_washed_out { QUICK_NARROWING } else { NARROWING };
        let ease = |held: f64, needed: f64| held + share * (needed - held);
        self.range = needed
            .union(ColourRange { low: ease(self.range.low, needed.low), high: ease(self.range.high, needed.high) });
    }
}

pub struct Ranges {
    pub colours: HeldRange,
    /// Sets the length of arrows.
    pub speed: HeldRange,
    /// What the ranges were last fitted to.
    basis: Option<(Field, Arc<Scene>, Settings, f64)>,
    frames: usize,
}

impl Default for Ranges {
    fn default() -> Self {
        let unit = HeldRange::new(ColourRange { low: 0.0, high: 1.0 });
        Self { colours: unit, speed: unit, basis: None, frames: 0 }
    }
}

impl Ranges {
    /// The field that the colours are fitted to.
    pub fn field(&self) -> Option<Field> {
        self.basis.as_ref().map(|(field, ..)| *field)
    }

    /// The first step, another field, scene or number of frames, or a jump back in time, starts them afresh.
    pub fn follow(&mut self, frames: &[&Frame], field: Field) {
        // Of two runs, one may have started while the other has not. Then only that one counts.
        let any_started = frames.iter().any(|frame| frame.state.step > 0);
        let counted = || frames.iter().filter(|frame| frame.state.step > 0 || !any_started);
        let Some(state) = counted().next().map(|frame| &frame.state) else { return };
        let needed = |field: Field| {
            counted().map(|frame| field.range(frame)).fold(ColourRange { low: 0.0, high: 0.0 }, ColourRange::union)
        };
        let settings = state.settings();
        self.basis.take_if(|_| self.frames != frames.len());
        self.frames = frames.len();
        match self.basis.replace((field, state.start.clone(), settings.clone(), state.time)) {
            Some((same_field, start, earlier, time))
                if same_field == field && Arc::ptr_eq(&start, &state.start) && 0.0 < time && time <= state.time =>
            {
                for (held, field) in [(&mut self.colours, field), (&mut self.speed, Field::Speed)] {
                    let needed = needed(field);
                    if earlier != settings {
                        // Take the geometric mean of the old and the needed range, to follow a slider smoothly.
                        let between = |held: f64, needed: f64| (held * needed).abs().sqrt().copysign(held);
                        *held = HeldRange::new(ColourRange {
                            low: between(held.range.low, needed.low),
                            high: between(held.range.high, needed.high),
                        });
                    }
                    held.follow(needed, field);
                }
            }
            _ => (self.colours, self.speed) = (HeldRange::new(needed(field)), HeldRange::new(needed(Field::Speed))),
        }
    }
}
