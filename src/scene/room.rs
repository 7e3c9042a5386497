//! Making a scene that a run has written fit to start.
//!
//! An edit is checked against the bodies where they now are. So it may put something where another body began, or make the
//! box too small for a starting shape. The body in the way then starts aside, or not at all.

use super::{BodyId, Layout, Placed, Scene, check_probe};
use crate::base::input::{Form, SceneError};
use crate::geometry::{Contact, Footing, Grid, Point, SEATING_REACH, find_contact_among, nearest_footing, polygon};

/// A body whose starting place is taken tries a lattice of places, this many to the shorter side of the box.
const PLACES_ACROSS: f64 = 32.0;

/// What had to change so that a scene could start.
#[derive(Default)]
pub struct Rearrangement {
    pub shifted: Vec<BodyId>,
    /// Each with the rule that it broke.
    pub left_out: Vec<(BodyId, SceneError)>,
}

/// The shifts that take a shape to the places of the lattice, the shortest first.
fn shifts_across(grid: Grid, points: &[Point]) -> Vec<Point> {
    let spacing = grid.size().min() / PLACES_ACROSS;
    let (low, high) = polygon::bounds(points);
    let to_the_corner = (-0.5 * (low + high) / spacing).map(f64::round);
    let mut shifts = Vec::new();
    for column in 0..=(grid.size().x / spacing).ceil() as u32 {
        for row in 0..=(grid.size().y / spacing).ceil() as u32 {
            shifts.push(spacing * (to_the_corner + Point::new(column.into(), row.into())));
        }
    }
    shifts.sort_by(|a, b| a.norm_squared().total_cmp(&b.norm_squared()));
    shifts
}

/// A solid gives way to other solids, and a point to fixed ones. A chain gives way to all but points.
fn gives_way(body: BodyId, other: &Placed) -> bool {
    match other.id.form() {
        Form::ClosedChain | Form::OpenChain => body.form().is_chain(),
        Form::Solid => body.form() != Form::Point || other.mounting.is_fixed(),
        Form::Point => false,
    }
}

/// Whether a `body` with these `points` is clear of all in the `layout` that it gives way to.
fn has_room(body: BodyId, points: &[Point], layout: &Layout, grid: Grid) -> bool {
    let (mut closed, mut open) = (Vec::new(), Vec::new());
    for other in &layout.bodies {
        if other.id == body || other.points.is_empty() || !gives_way(body, other) {
            continue;
        }
        match other.id.form() {
            Form::OpenChain => open.push(other.loose_points()),
            _ => closed.push(other.loose_points()),
        }
    }
    if body.form() == Form::Point {
        return check_probe(grid, points[0], &closed, &vec![body; closed.len()]).is_ok();
    }
    let closed_count = if body.form() == Form::OpenChain { 0 } else { 1 };
    if find_contact_among(grid, &[points.to_vec()], closed_count, &closed).is_some() {
        return false;
    }
    open.into_iter().all(|chain| {
        let contact = find_contact_among(grid, &[points.to_vec(), chain], closed_count, &[]);
        !matches!(contact, Some(Contact::Other { .. } | Contact::Nested { .. }))
    })
}

impl Scene {
    /// Changes the scene so that it passes its checks. One that passes them already stays as it is.
    pub(crate) fn make_room(&mut self) -> Rearrangement {
        let mut changes = Rearrangement::default();
        if self.polygons().is_ok() {
            return changes;
        }
        self.drop_ink_that_does_not_fit();
        self.shift_what_is_in_the_way(&mut changes);
        while let Err(error) = self.polygons() {
            let Some(body) = self.body_at_fault(&error) else { break };
            let id = error.entry.map(|_| body.table_and_id().1);
            self.remove(body);
            changes.shifted.retain(|&shifted| shifted != body);
            changes.left_out.push((body, SceneError { id, needs_fit: false, ..error }));
        }
        changes
    }

    pub(crate) fn drop_ink_that_does_not_fit(&mut self) {
        let grid = self.parameters().grid();
        self.ink.retain(|spec| spec.specks(grid).is_ok());
        while self.specks().is_err() {
            self.ink.pop();
        }
    }

    /// Of the solids only the free ones move, and they move first. Of two bodies that are alike the earlier gives way, since
    /// the later was put there on purpose.
    fn shift_what_is_in_the_way(&mut self, changes: &mut Rearrangement) {
        let grid = self.parameters().grid();
        let mut layout = self.starting_layout();
        let free_solids = layout.of(Form::Solid).filter(|solid| solid.mounting.free);
        let mut bodies: Vec<BodyId> = free_solids.map(|solid| solid.id).collect();
        bodies.extend(self.bodies().into_iter().filter(|body| body.form() != Form::Solid));

        for body in bodies {
            let Some(placed) = layout.find(body).filter(|placed| !placed.points.is_empty()) else { continue };
            let points = &placed.loose_points();
            // Only a solid may start across an open end.
            let own_grid = if body.form() == Form::Solid { grid } else { grid.closed() };
            if has_room(body, points, &layout, own_grid) {
                continue;
            }
            let is_free = |by: &Point| has_room(body, &polygon::shifted(points, *by), &layout, grid.closed());
            let Some(by) = shifts_across(grid, points).into_iter().find(is_free) else { continue };
            if body.form() == Form::Solid {
                for chain in self.standing_on(points) {
                    self.shift(chain, by);
                }
            }
            self.shift(body, by);
            changes.shifted.push(body);
            layout = self.starting_layout();
        }
    }

    /// The bodies with a held end on the solid that has these `vertices`.
    fn standing_on(&self, vertices: &[Point]) -> Vec<BodyId> {
        let grid = self.parameters().grid();
        let solid = [vertices.to_vec()];
        let is_on_it = |end: Point| {
            let footing = nearest_footing(grid, &solid, end, SEATING_REACH * grid.size().y);
            polygon::contains(vertices, end) || matches!(footing, Some((Footing::Obstacle { .. }, _)))
        };
        let standing = self.entries().into_iter().filter(|(.., spec)| spec.held_ends().into_iter().any(is_on_it));
        standing.map(|(id, ..)| id).collect()
    }

    /// The body that an error of this scene names. Failing that it is one which the settings refuse even by itself, or else
    /// the last chain, since together they have too many vertices.
    fn body_at_fault(&self, error: &SceneError) -> Option<BodyId> {
        if let Some((table, index)) = error.entry {
            return self.ids(table).get(index).map(|&id| BodyId::new(table, id));
        }
        let bodies = self.bodies();
        for &body in &bodies {
            let mut alone = self.clone();
            for &other in bodies.iter().filter(|&&other| other != body) {
                alone.remove(other);
            }
            if alone.polygons().is_err_and(|own_error| own_error == *error) {
                return Some(body);
            }
        }
        bodies.into_iter().rfind(|body| body.form().is_chain())
    }
}
