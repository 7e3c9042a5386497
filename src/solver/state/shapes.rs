//! A state's bodies as polygons: how they cut the grid, and where they meet.
//!
//! Wherever `shapes` are asked for, they are an outline for each body, in the order of the bodies.

use std::sync::Arc;

use super::snapshot::Snapshot;
use crate::base::input::{SceneError, limits};
use crate::geometry::{
    Contact, CutGrid, OUTSIDE, Point, Solids, find_contact_among, find_contact_of_obstacle, without_held_ends,
};
use crate::scene::{Layout, Placed};
use crate::solver::body::{Bodies, Remesh};
use crate::solver::contact::{Outlines, Repulsion};

impl Snapshot {
    /// The vertices of each elastic body.
    pub fn polygons(&self) -> Vec<Vec<Point>> {
        self.bodies.elastic().map(|body| body.points().to_vec()).collect()
    }

    /// Whether these are the obstacles as they now stand.
    pub fn has_solids(&self, solids: &Solids) -> bool {
        let present = self.bodies.solids().into_iter().map(|solid| solid.vertices());
        solids.grid == self.parameters.grid() && solids.polygons.iter().eq(present)
    }

    pub fn cut_by(&self, shapes: Vec<Vec<Point>>) -> CutGrid {
        let [closed, open, solids] = self.bodies.sorted_for_cutting(shapes);
        let known = &self.flow.cut.solids;
        let solids = if !self.has_moving_obstacles() && self.has_solids(known) {
            known.clone()
        } else {
            Arc::new(Solids::new(self.parameters.grid(), solids))
        };
        CutGrid::with_fibres(solids, closed, open, self.parameters.solver.cut_rules())
    }

    /// The grid, cut by the bodies where they now are.
    pub fn present_cut(&self) -> CutGrid {
        self.cut_by(self.bodies.shapes())
    }

    /// Whether the grid has to be cut anew at every step.
    pub fn has_moving_cut(&self) -> bool {
        (self.has_elastic_bodies() && !self.parameters.solver.method.is_classical()) || self.has_moving_obstacles()
    }

    /// Where a body that yields would meet a wall or another body.
    pub fn find_contact(&self, shapes: &[Vec<Point>]) -> Option<Contact> {
        let grid = self.parameters.grid();
        let mut shapes = shapes.to_vec();
        for (shape, body) in shapes.iter_mut().zip(self.bodies.elastic()) {
            if !body.is_closed() {
                *shape = without_held_ends(shape, body.are_held());
            }
        }
        let [mut chains, open, solids] = self.bodies.sorted_for_cutting(shapes);
        let closed_count = chains.len();
        chains.extend(open);
        if let Some(contact) = find_contact_among(grid, &chains, closed_count, &solids) {
            return Some(contact);
        }
        for (place, solid) in self.bodies.solids().into_iter().enumerate() {
            if solid.is_free()
                && let Some((other, at)) = find_contact_of_obstacle(grid, &solids, place)
            {
                let membrane = self.bodies.index_of(solid.body())?;
                return Some(match other {
                    Some(obstacle) => Contact::Obstacle { membrane, obstacle, at },
                    None => Contact::Wall { membrane, at },
                });
            }
        }
        None
    }

    /// Holds the bodies to the rules of a scene on how many there may be, and where.
    pub fn check_layout(&self) -> Result<(), SceneError> {
        let mut layout = Layout::default();
        for body in self.bodies.iter() {
            let mut placed = Placed::new(body.id(), body.points().to_vec());
            if let Some(chain) = body.elastic() {
                placed.are_held = chain.are_held();
            }
            if let Some(solid) = body.solid() {
                placed.mounting = *solid.mounting();
                placed.has_travelled = solid.has_travelled();
            }
            layout.bodies.push(placed);
        }
        layout.check(&self.parameters)
    }

    /// All that can run into something else.
    pub fn outlines(&self, shapes: &[Vec<Point>]) -> Outlines<'_> {
        Outlines::new(&self.parameters, &self.bodies, shapes)
    }

    pub fn repulsions_at(&self, shapes: &[Vec<Point>]) -> Vec<Repulsion> {
        let applies = self.parameters.solver.uses_contact() && self.has_yielding_bodies();
        if applies { self.outlines(shapes).repulsions() } else { Vec::new() }
    }

    pub fn repulsions(&self) -> Vec<Repulsion> {
        self.repulsions_at(&self.bodies.shapes())
    }

    /// Carries the flow over to another `cut`. Its regions were those of the bodies `before`.
    pub fn carry_flow_to(&mut self, cut: CutGrid, before: &Bodies) {
        // Region k + 1 is the inside of body k.
        let old_region = |region: usize| match region {
            OUTSIDE => Some(OUTSIDE),
            _ => Some(before.index_of(self.bodies[region - 1].id())? + 1),
        };
        self.replace_flow(self.flow.carried_to(cut, old_region));
    }

    /// For each earlier step that is kept, how far each vertex of an elastic body has moved since then.
    pub fn moves_of(&self, index: usize) -> Vec<Vec<Point>> {
        let moves_since = |polygons: &[Vec<Point>]| {
            self.bodies[index].points().iter().zip(&polygons[index]).map(|(now, then)| now - then).collect()
        };
        let mut moves = Vec::new();
        if let Some(last) = &self.earlier.last_step {
            moves.push(moves_since(&last.polygons));
            moves.extend(last.older.iter().map(|older| moves_since(&older.polygons)));
        }
        moves
    }

    /// Gives a body that has new vertices the past in which they made these `moves`.
    pub fn set_moves_of(&mut self, index: usize, moves: &[Vec<Point>]) {
        for (earlier, moves) in self.earlier.polygons_of(index).into_iter().zip(moves) {
            *earlier = self.bodies[index].points().iter().zip(moves).map(|(vertex, by)| vertex - by).collect();
        }
    }

    /// Splits the edges of an elastic body to the length of a cell, as far as the limit on vertices allows.
    pub fn split_long_edges(&mut self, index: usize) {
        let spare = limits::VERTICES.saturating_sub(self.vertex_count());
        let kinetic_energy = self.kinetic_energy_of_bodies(0);
        let moves = self.moves_of(index);
        let Some(body) = self.bodies[index].elastic_mut() else { return };
        let mut remesh = Remesh { body, moves, spare };
        remesh.split_long_edges(self.parameters.grid().h());
        let moves = remesh.moves;
        self.set_moves_of(index, &moves);
        self.diagnostics.kinetic_energy += self.kinetic_energy_of_bodies(0) - kinetic_energy;
        self.book_elastic_energy();
    }
}
