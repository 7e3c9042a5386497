//! Making a scene that a run has written fit to start.
//!
//! An edit is checked against the bodies where they now are. So it may put something where another body began, or make the
//! box too small for a starting shape. The body in the way then starts aside, or not at all.

use std::collections::BTreeMap;

use super::{BodyId, Scene, check_probe};
use crate::base::input::{SceneError, Table};
use crate::geometry::{
    Contact, Footing, Grid, Point, SEATING_REACH, find_contact_among, nearest_footing, polygon, without_held_ends,
};

/// A body whose starting place is taken tries a lattice of places, this many to the shorter side of the box.
const PLACES_ACROSS: f64 = 32.0;

/// The points of each body.
type Shapes = BTreeMap<BodyId, Vec<Point>>;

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

/// What one body has to keep clear of.
#[derive(Default)]
struct Surroundings {
    closed: Vec<Vec<Point>>,
    fibres: Vec<Vec<Point>>,
}

impl Surroundings {
    fn have_room_for(&self, body: BodyId, points: &[Point], grid: Grid) -> bool {
        if let BodyId::Probe(_) = body {
            return check_probe(grid, points[0], &self.closed, &vec![0; self.closed.len()]).is_ok();
        }
        let closed_count = if let BodyId::Fibre(_) = body { 0 } else { 1 };
        if find_contact_among(grid, &[points.to_vec()], closed_count, &self.closed).is_some() {
            return false;
        }
        self.fibres.iter().all(|fibre| {
            let contact = find_contact_among(grid, &[points.to_vec(), fibre.clone()], closed_count, &[]);
            !matches!(contact, Some(Contact::Other { .. } | Contact::Nested { .. }))
        })
    }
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

    /// A free obstacle gives way to other obstacles, and a probe to fixed ones. A membrane or a fibre gives way to any body.
    /// Of two that are alike the earlier gives way, since the later was put there on purpose.
    fn shift_what_is_in_the_way(&mut self, changes: &mut Rearrangement) {
        let grid = self.parameters().grid();
        let mut bodies = Vec::new();
        for (spec, id) in self.obstacles.iter().zip(self.ids(Table::Obstacle)) {
            if spec.material.mounting().free {
                bodies.push(BodyId::Obstacle(id));
            }
        }
        bodies.extend(self.bodies().into_iter().filter(|body| !matches!(body, BodyId::Obstacle(_))));

        let mut shapes = self.starting_shapes();
        for body in bodies {
            let Some(points) = shapes.get(&body) else { continue };
            let surroundings = self.surroundings_of(body, &shapes);
            // Only an obstacle may start across an open end.
            let own_grid = if let BodyId::Obstacle(_) = body { grid } else { grid.closed() };
            if surroundings.have_room_for(body, points, own_grid) {
                continue;
            }
            let is_free = |by: &Point| surroundings.have_room_for(body, &polygon::shifted(points, *by), grid.closed());
            let Some(by) = shifts_across(grid, points).into_iter().find(is_free) else { continue };
            for fibre in self.fibres_standing_on(body, points) {
                self.shift(fibre, by);
            }
            self.shift(body, by);
            changes.shifted.push(body);
            shapes = self.starting_shapes();
        }
    }

    /// A fibre's shape leaves out its held ends, which may touch a surface.
    fn starting_shapes(&self) -> Shapes {
        let grid = self.parameters().grid();
        let mut shapes = Shapes::new();
        for (outline, id) in self.starting_outlines().into_iter().zip(self.membrane_ids()) {
            shapes.insert(BodyId::Membrane(id), outline);
        }
        for ((path, spec), id) in self.starting_paths().iter().zip(&self.fibres).zip(self.ids(Table::Fibre)) {
            if path.len() > 1 {
                shapes.insert(BodyId::Fibre(id), without_held_ends(path, spec.are_held()));
            }
        }
        for (spec, id) in self.obstacles.iter().zip(self.ids(Table::Obstacle)) {
            shapes.insert(BodyId::Obstacle(id), spec.obstacle_polygon(grid).unwrap_or_default());
        }
        for (spec, id) in self.probes.iter().zip(self.ids(Table::Probe)) {
            shapes.insert(BodyId::Probe(id), vec![spec.at.into()]);
        }
        shapes.retain(|_, points| !points.is_empty());
        shapes
    }

    fn surroundings_of(&self, body: BodyId, shapes: &Shapes) -> Surroundings {
        let is_fixed = |obstacle: BodyId| {
            self.index_of(obstacle).is_some_and(|index| self.obstacles[index].material.mounting().is_fixed())
        };
        let is_elastic = matches!(body, BodyId::Membrane(_) | BodyId::Fibre(_));
        let is_probe = matches!(body, BodyId::Probe(_));
        let mut surroundings = Surroundings::default();
        for (&other, points) in shapes {
            match other {
                _ if other == body => {}
                BodyId::Obstacle(_) if !is_probe || is_fixed(other) => surroundings.closed.push(points.clone()),
                BodyId::Membrane(_) if is_elastic => surroundings.closed.push(points.clone()),
                BodyId::Fibre(_) if is_elastic => surroundings.fibres.push(points.clone()),
                _ => {}
            }
        }
        surroundings
    }

    /// Those with a held end on this body, if it is an obstacle.
    fn fibres_standing_on(&self, body: BodyId, vertices: &[Point]) -> Vec<BodyId> {
        let BodyId::Obstacle(_) = body else { return Vec::new() };
        let grid = self.parameters().grid();
        let obstacle = [vertices.to_vec()];
        let is_on_it = |end: Point| {
            let footing = nearest_footing(grid, &obstacle, end, SEATING_REACH * grid.size().y);
            polygon::contains(vertices, end) || matches!(footing, Some((Footing::Obstacle { .. }, _)))
        };
        let mut standing = Vec::new();
        for (spec, id) in self.fibres.iter().zip(self.ids(Table::Fibre)) {
            let ends = spec.points.first().into_iter().chain(spec.points.last());
            if ends.zip(spec.are_held()).any(|(&end, is_held)| is_held && is_on_it(end.into())) {
                standing.push(BodyId::Fibre(id));
            }
        }
        standing
    }

    /// The body that an error of this scene names. Failing that it is one which the settings refuse even by itself, or else
    /// the last membrane or fibre, since together they have too many vertices.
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
        bodies.into_iter().rfind(|body| matches!(body.kind(), Table::Membrane | Table::Fibre))
    }
}
