//! Keeping some of a run's states, so that an animation of it can run at an even pace however uneven its steps were.

/// Items with their times. Once there are many, it keeps only one to each short stretch of time.
#[derive(Clone)]
pub struct Timelapse<T> {
    items: Vec<(f64, T)>,
    frames: usize,
}

impl<T> Timelapse<T> {
    /// For an animation of so many `frames` at most.
    pub fn new(frames: usize) -> Self {
        Self { items: Vec::new(), frames }
    }

    /// The times must not go back.
    pub fn push(&mut self, time: f64, item: T) {
        self.items.push((time, item));
        if self.items.len() > 3 * self.frames {
            let first = self.items[0].0;
            let stretch = (time - first) / (2 * self.frames) as f64;
            let newest = self.items.pop();
            self.items.dedup_by_key(|(time, _)| ((*time - first) / stretch) as u64);
            self.items.extend(newest);
        }
    }

    /// For each of some even times from the first item to the last, the item that is nearest to it.
    pub fn at_even_times(&self) -> Vec<&T> {
        let (Some((first, _)), Some((last, _))) = (self.items.first(), self.items.last()) else { return Vec::new() };
        let count = self.items.len().min(self.frames);
        let nearest = |k: usize| {
            let time = if k + 1 == count { *last } else { first + (last - first) * k as f64 / (count - 1) as f64 };
            let after = self.items.partition_point(|item| item.0 < time).min(self.items.len() - 1);
            let is_before = after > 0 && time - self.items[after - 1].0 < self.items[after].0 - time;
            &self.items[after - usize::from(is_before)].1
        };
        (0..count).map(nearest).collect()
    }
}

#[test]
fn steps_that_grow_a_thousandfold_give_frames_at_even_times() {
    let mut timelapse = Timelapse::new(20);
    for time in (0..3000).map(|k| (f64::from(k) / 400.0).exp()) {
        timelapse.push(time, time);
        assert!(timelapse.items.len() <= 60);
    }
    let (frames, last) = (timelapse.at_even_times(), (2999.0f64 / 400.0).exp());
    assert_eq!((frames.len(), *frames[0], *frames[19]), (20, 1.0, last));
    assert!(frames.iter().zip(0..).all(|(time, k)| (*time / last - f64::from(k) / 19.0).abs() < 0.5 / 19.0));
}
