//! The velocity that the sides of a box are given, where obstacles may cover some of them.

use crate::geometry::{CellSide, CutGrid, Ends, GAUSS, Point};
use crate::scene::{Parameters, WallFlow, Walls};

/// A parabola over an open stretch of an end.
struct Jet {
    bottom: f64,
    top: f64,
    centre_speed: f64,
}

pub struct WallVelocity {
    walls: Walls,
    size: Point,
    /// At the inlet and at the outlet, for Poiseuille flow through an open box.
    jets: Option<[Vec<Jet>; 2]>,
    /// The length over which a lid slows down before it meets a wall.
    easing: Option<f64>,
}

/// The ranges of y in which fluid meets one end of the box.
fn open_stretches(cut: &CutGrid, end: CellSide) -> Vec<[f64; 2]> {
    let in_box = |(part, stretch): (usize, [f64; 2])| {
        stretch.map(|t| cut.grid.world_from_local(cut.parts[part].cell, end.point(t)).y)
    };
    let mut stretches: Vec<[f64; 2]> = cut.wet_stretches(end).map(in_box).collect();
    stretches.sort_by(|a, b| a[0].total_cmp(&b[0]));
    stretches.dedup_by(|next, last| {
        let is_joined = next[0] - last[1] < 1e-9 * cut.grid.h();
        last[1] = if is_joined { next[1] } else { last[1] };
        is_joined
    });
    stretches
}

impl WallVelocity {
    pub fn new(parameters: &Parameters, cut: &CutGrid) -> Self {
        let walls = parameters.walls;
        let jets = (walls.flow == WallFlow::Poiseuille && cut.grid.ends == Ends::Open).then(|| {
            let [inlet, outlet] = [CellSide::Left, CellSide::Right].map(|end| open_stretches(cut, end));
            let sum = |stretches: &[[f64; 2]], power: i32| {
                stretches.iter().map(|[bottom, top]| (top - bottom).powi(power)).sum::<f64>()
            };
            // What comes in goes out. Under one pressure gradient, a stretch's centre speed goes as its width squared.
            let per_width_squared = walls.rate * sum(&inlet, 1) / sum(&outlet, 3);
            [
                inlet.iter().map(|&[bottom, top]| Jet { bottom, top, centre_speed: walls.rate }).collect(),
                outlet
                    .iter()
                    .map(|&[bottom, top]| Jet { bottom, top, centre_speed: per_width_squared * (top - bottom).powi(2) })
                    .collect(),
            ]
        });
        let has_corners = walls.flow == WallFlow::Lid && cut.grid.ends == Ends::Walls;
        let easing = has_corners.then_some(cut.grid.h());
        Self { walls, size: cut.grid.size(), jets, easing }
    }

    /// A lid that met a wall at full speed would suck at the corner without bound. So over the last cell its
    /// speed falls to zero along a parabola, which the velocity in that cell can follow exactly.
    fn share_at(&self, at: Point) -> f64 {
        let Some(width) = self.easing else { return 1.0 };
        let x = (at.x.min(self.size.x - at.x) / width).min(1.0);
        x * (2.0 - x)
    }

    fn jet_at(&self, at: Point) -> Option<&Jet> {
        let jets = &self.jets.as_ref()?[usize::from(at.x > 0.5 * self.size.x)];
        jets.iter().find(|jet| jet.bottom < at.y && at.y < jet.top)
    }

    /// g at a point of a wall or of the inlet. At the outlet it is the flow that would leave undisturbed.
    pub fn at(&self, at: Point) -> Point {
        match (&self.jets, self.jet_at(at)) {
            (None, _) => self.share_at(at) * self.walls.velocity(at, self.size),
            (_, None) => Point::zeros(),
            (_, Some(&Jet { bottom, top, centre_speed })) => {
                Point::x() * centre_speed * 4.0 * (at.y - bottom) * (top - at.y) / (top - bottom).powi(2)
            }
        }
    }

    /// ∂g/∂y at a point of the outlet.
    pub fn shear_rate(&self, at: Point) -> f64 {
        match self.jet_at(at) {
            Some(&Jet { bottom, top, centre_speed }) => {
                centre_speed * 4.0 * (top + bottom - 2.0 * at.y) / (top - bottom).powi(2)
            }
            None if self.walls.flow == WallFlow::Shear => self.walls.rate,
            None => 0.0,
        }
    }

    /// A compartment into which the sides drive more fluid than they let out, and which has no outlet.
    pub fn overfilled_compartment(&self, cut: &CutGrid) -> Option<usize> {
        let has_outlet = cut.compartments_with_outlet();
        let mut outflows = vec![0.0; has_outlet.len()];
        for &side in cut.grid.sides_with_given_velocity() {
            for (part, [from, to]) in cut.wet_stretches(side) {
                let point =
                    |t: f64| cut.grid.world_from_local(cut.parts[part].cell, side.point(from + (to - from) * t));
                let mean: f64 =
                    GAUSS.line().map(|(t, weight)| weight * self.at(point(t)).dot(&side.outward_normal())).sum();
                outflows[cut.compartment_of(part)] += mean * (to - from) * cut.grid.h();
            }
        }
        let round_off = 1e-10 * self.walls.top_speed(self.size) * self.size.max();
        (0..outflows.len()).find(|&compartment| !has_outlet[compartment] && outflows[compartment].abs() > round_off)
    }
}
