//! Short messages, shown one after another in the status strip.

use std::collections::VecDeque;

use web_time::{Duration, Instant};

const LIFETIME: Duration = Duration::from_secs(6);
const MOST_WAITING: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// It gives way to anything else.
    Aside,
    News,
    /// It goes first, and stays for longer.
    Warning,
    /// A warning that also ends once the user does something that works.
    Refusal,
}

pub struct Notice {
    pub text: String,
    kind: Kind,
    shown_since: Option<Instant>,
}

impl Notice {
    pub fn is_warning(&self) -> bool {
        matches!(self.kind, Kind::Warning | Kind::Refusal)
    }

    pub fn is_aside(&self) -> bool {
        self.kind == Kind::Aside
    }
}

#[derive(Default)]
pub struct Notices(VecDeque<Notice>);

impl Notices {
    fn add(&mut self, text: String, kind: Kind) {
        // Drop any notice that has already been shown, and any copy of this one.
        self.0.retain(|notice| notice.text != text && notice.shown_since.is_none());
        self.0.truncate(MOST_WAITING);
        let notice = Notice { text, kind, shown_since: None };
        let place = if notice.is_warning() { 0 } else { self.0.partition_point(|earlier| !earlier.is_aside()) };
        self.0.insert(place, notice);
    }

    #[cfg_attr(target_arch = "wasm32", allow(dead_code))]
    pub fn mention(&mut self, text: String) {
        self.add(text, Kind::Aside);
    }

    pub fn tell(&mut self, text: String) {
        self.add(text, Kind::News);
    }

    pub fn warn(&mut self, text: String) {
        self.add(text, Kind::Warning);
    }

    pub fn refuse(&mut self, text: String) {
        self.add(text, Kind::Refusal);
    }

    /// Drops the refusals that the user has seen.
    pub fn forget_refusals(&mut self) {
        self.0.retain(|notice| notice.kind != Kind::Refusal || notice.shown_since.is_none());
    }

    /// The one to show now. Its time starts to run.
    pub fn current(&mut self) -> Option<&Notice> {
        if self.time_left() == Some(Duration::ZERO) {
            self.dismiss();
        }
        let notice = self.0.front_mut()?;
        notice.shown_since.get_or_insert_with(Instant::now);
        Some(notice)
    }

    pub fn time_left(&self) -> Option<Duration> {
        let notice = self.0.front()?;
        let lifetime = if notice.is_warning() { 2 * LIFETIME } else { LIFETIME };
        Some(lifetime.saturating_sub(notice.shown_since.map_or(Duration::ZERO, |since| since.elapsed())))
    }

    pub fn dismiss(&mut self) {
        self.0.pop_front();
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
