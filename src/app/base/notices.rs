//! Short messages, shown one after another in the status strip.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

const LIFETIME: Duration = Duration::from_secs(6);
const MOST_WAITING: usize = 8;

pub struct Notice {
    pub text: String,
    /// A warning goes first, and stays for longer.
    pub is_warning: bool,
    shown_since: Option<Instant>,
}

#[derive(Default)]
pub struct Notices(VecDeque<Notice>);

impl Notices {
    pub fn tell(&mut self, text: String) {
        // Drop any notice that has already been shown, and any copy of this one.
        self.0.retain(|notice| notice.text != text && notice.shown_since.is_none());
        self.0.truncate(MOST_WAITING);
        self.0.push_back(Notice { text, is_warning: false, shown_since: None });
    }

    pub fn warn(&mut self, text: String) {
        self.0.retain(|notice| notice.text != text && notice.shown_since.is_none());
        self.0.truncate(MOST_WAITING);
        self.0.push_front(Notice { text, is_warning: true, shown_since: None });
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
        let lifetime = if notice.is_warning { 2 * LIFETIME } else { LIFETIME };
        Some(lifetime.saturating_sub(notice.shown_since.map_or(Duration::ZERO, |since| since.elapsed())))
    }

    pub fn dismiss(&mut self) {
        self.0.pop_front();
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}
