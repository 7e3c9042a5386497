//! The part of a cut cell that one region covers.

use super::rim::Rim;
use crate::geometry::{CellWeights, GAUSS, Point};

/// A signed sum of the regions beneath segments, in local coordinates; leftward segments count positive.
///
/// This needs no clipping or triangulation, however often the cell is crossed.
#[derive(Clone, Debug)]
pub struct Footprint {
    segments: Vec<[Point; 2]>,
    weights: CellWeights,
    /// Where it meets the next cells. A solid has none.
    pub rim: Rim,
}

fn height_at([start, end]: &[Point; 2], x: f64) -> f64 {
    start.y + (end.y - start.y) * ((x - start.x) / (end.x - start.x))
}

fn x_range([start, end]: &[Point; 2]) -> (f64, f64) {
    (start.x.min(end.x), start.x.max(end.x))
}

fn is_leftward([start, end]: &[Point; 2]) -> bool {
    end.x < start.x
}

impl Footprint {
    pub fn beneath(mut segments: Vec<[Point; 2]>) -> Self {
        segments.retain(|[start, end]| start.x != end.x);
        let weights = GAUSS.weights_beneath(segments.iter().copied());
        Self { segments, weights, rim: Rim::default() }
    }

    /// What is left of the cell once the disjoint `others` are taken out.
    pub fn complement<'a>(others: impl Iterator<Item = &'a Self>) -> Self {
        let mut rest = Self {
            segments: vec![[Point::new(1.0, 1.0), Point::new(0.0, 1.0)]],
            weights: GAUSS.whole_cell,
            rim: Rim::default(),
        };
        for other in others {
            rest.segments.extend(other.segments.iter().map(|&[start, end]| [end, start]));
            let pairs = rest.weights.as_flattened_mut().iter_mut().zip(other.weights.as_flattened());
            for (weight, taken) in pairs {
                *weight -= taken;
            }
        }
        rest
    }

    pub fn segments(&self) -> &[[Point; 2]] {
        &self.segments
    }

    pub fn weights(&self) -> &CellWeights {
        &self.weights
    }

    /// As a share of the cell.
    pub fn area(&self) -> f64 {
        self.weights.as_flattened().iter().sum()
    }

    pub fn contains(&self, local: Point) -> bool {
        // Points on the cell's rim are judged from just within it.
        let point = local.map(|value| value.clamp(1e-10, 1.0 - 1e-10));
        let is_above = |segment: &&[Point; 2]| {
            let (left, right) = x_range(segment);
            (left..right).contains(&point.x) && point.y < height_at(segment, point.x)
        };
        self.segments.iter().filter(is_above).map(|segment| if is_leftward(segment) { 1 } else { -1 }).sum::<i32>() > 0
    }

    /// The footprint as plain trapezoids with vertical sides, each counter-clockwise from its lower left.
    pub fn trapezoids(&self) -> Vec<[Point; 4]> {
        let mut walls: Vec<f64> = self.segments.iter().flatten().map(|end| end.x).collect();
        walls.sort_by(f64::total_cmp);
        let mut trapezoids = Vec::new();
        for [left, right] in
            walls.windows(2).map(|pair| [pair[0], pair[1]]).filter(|[left, right]| right - left > 1e-12)
        {
            let spans = |segment: &&[Point; 2]| x_range(segment).0 <= left && right <= x_range(segment).1;
            let level = |segment: &[Point; 2]| {
                ([left, right].map(|x| height_at(segment, x)), if is_leftward(segment) { 1 } else { -1 })
            };
            let mut levels: Vec<([f64; 2], i32)> =
                self.segments.iter().filter(spans).map(level).chain([([0.0; 2], 0)]).collect();
            levels.sort_by(|(a, _), (b, _)| (b[0] + b[1]).total_cmp(&(a[0] + a[1])));
            let mut winding = 0;
            for pair in levels.windows(2) {
                let ((top, change), (bottom, _)) = (pair[0], pair[1]);
                winding += change;
                if winding > 0 && top[0] + top[1] > bottom[0] + bottom[1] + 1e-12 {
                    trapezoids.push(
                        [(left, bottom[0]), (right, bottom[1]), (right, top[1]), (left, top[0])]
                            .map(|(x, y)| Point::new(x, y)),
                    );
                }
            }
        }
        trapezoids
    }

    /// Weights for the intersection: over all pairs of segments, the signed region beneath the lower one.
    pub fn overlap(&self, other: &Self) -> CellWeights {
        let mut lower = Vec::with_capacity(32);
        let sorted = |segments: &[[Point; 2]]| {
            let mut sorted = segments.to_vec();
            sorted.sort_unstable_by(|a, b| x_range(a).0.total_cmp(&x_range(b).0));
            sorted
        };
        // Sweeping from left to right, only those of the other's segments are tried that are still under way.
        let (mut waiting, mut under_way) = (sorted(&other.segments).into_iter().peekable(), Vec::new());
        for first in &sorted(&self.segments) {
            let (first_left, first_right) = x_range(first);
            under_way.extend(std::iter::from_fn(|| waiting.next_if(|second| x_range(second).0 < first_right)));
            under_way.retain(|second| x_range(second).1 > first_left);
            for second in &under_way {
                let (second_left, second_right) = x_range(second);
                let left = first_left.max(second_left);
                let right = first_right.min(second_right);
                if left >= right {
                    continue;
                }
                let floor = |x: f64| Point::new(x, height_at(first, x).min(height_at(second, x)));
                let positive = is_leftward(first) == is_leftward(second);
                let mut add = |from: f64, to: f64| {
                    lower.push(if positive { [floor(to), floor(from)] } else { [floor(from), floor(to)] });
                };
                let [gap_left, gap_right] = [left, right].map(|x| height_at(first, x) - height_at(second, x));
                if gap_left * gap_right < 0.0 {
                    let meeting = left + (right - left) * gap_left / (gap_left - gap_right);
                    add(left, meeting);
                    add(meeting, right);
                } else {
                    add(left, right);
                }
            }
        }
        GAUSS.weights_beneath(lower)
    }
}
