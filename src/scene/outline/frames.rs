//! Telling a page, a frame or a region round the cells from the shapes themselves.

use super::trace::{Role, TracedLoop};
use crate::geometry::{Point, polygon};

/// A rectangle fills this share of its bounding box, which leaves room for a plot's ticks and for round corners.
const RECTANGLE_FILL: f64 = 0.94;
/// The frames take up this share of the page together, since a figure may have several plots side by side.
const FRAME_SHARE: f64 = 0.4;
/// Beside a frame, a loop under this share of the frame's size is taken for a label.
const LABEL_SIZE: f64 = 0.15;
/// Only the largest loops are tried as frames, since each is compared with every other loop.
const MOST_FRAMES: usize = 64;

fn area((low, high): (Point, Point)) -> f64 {
    (high - low).product()
}

pub fn is_rectangle(points: &[Point]) -> bool {
    polygon::signed_area(points).abs() >= RECTANGLE_FILL * area(polygon::bounds(points))
}

/// Sets aside each frame that has a loop in it, and the labels beside the frames.
pub fn set_aside(loops: &mut [TracedLoop], page: Option<(Point, Point)>) {
    let boxes: Vec<(Point, Point)> = loops.iter().map(|trace| polygon::bounds(&trace.points)).collect();
    let middle = |k: usize| (boxes[k].0 + boxes[k].1) / 2.0;
    let holds = |outer: usize, inner: usize| {
        boxes[outer].0 <= middle(inner)
            && middle(inner) <= boxes[outer].1
            && area(boxes[inner]) < 0.95 * area(boxes[outer])
    };
    let could_be_frame =
        |trace: &TracedLoop| trace.role == Role::Region || trace.role == Role::Shape && is_rectangle(&trace.points);
    let mut candidates: Vec<usize> = (0..loops.len()).filter(|&k| could_be_frame(&loops[k])).collect();
    candidates.sort_by(|&a, &b| area(boxes[b]).total_cmp(&area(boxes[a])));

    let is_frame = |&k: &usize| {
        let contents = (0..loops.len()).filter(|&inner| holds(k, inner) && loops[inner].role.reason().is_none());
        let is_inside = |inner: usize| polygon::contains(&loops[k].points, middle(inner));
        // A region round one other region may be a cell round its nucleus, unless it is a rectangle.
        let is_plain_case =
            is_rectangle(&loops[k].points) || contents.clone().any(|inner| loops[inner].role != Role::Region);
        (is_plain_case || contents.clone().count() > 1) && contents.take(MOST_FRAMES).any(is_inside)
    };
    let frames: Vec<usize> = candidates.into_iter().take(MOST_FRAMES).filter(is_frame).collect();
    if page.is_some_and(|page| frames.iter().map(|&k| area(boxes[k])).sum::<f64>() < FRAME_SHARE * area(page)) {
        return;
    }
    frames.iter().for_each(|&k| loops[k].role = Role::SetAside("a page, frame or region round other shapes"));
    let size = |k: usize| (boxes[k].1 - boxes[k].0).max();
    let Some(&largest) = frames.first().filter(|_| page.is_some()) else { return };
    for (k, trace) in loops.iter_mut().enumerate() {
        if size(k) < LABEL_SIZE * size(largest) && !frames.iter().any(|&frame| holds(frame, k)) {
            trace.role = Role::SetAside("a small mark outside the frame");
        }
    }
}
