//! A state's bodies as polygons: how they cut the grid, and where they meet.

use std::sync::Arc;

use super::snapshot::Snapshot;
use crate::base::input::SceneError;
use crate::geometry::{
    Contact, CutGrid, Point, Solids, find_contact_among, find_contact_of_obstacle, without_held_ends,
};
use crate::scene::Layout;
use crate::solver::body::obstacle::Obstacle;
use crate::solver::contact::{Outlines, Repulsion};

impl Snapshot {
    /// The vertices of each membrane, and then of each fibre.
    pub fn polygons(&self) -> Vec<Vec<Point>> {
        self.elastic_bodies().map(|body| body.points().to_vec()).collect()
    }

    /// The [polygons](Self::polygons), followed by the obstacles' if any of those moves. Wherever such shapes are asked for,
    /// obstacles that are left out are taken to be where they now are.
    pub fn shapes(&self) -> Vec<Vec<Point>> {
        let obstacles = if self.has_moving_obstacles() { self.obstacle_polygons() } else { Vec::new() };
        self.polygons().into_iter().chain(obstacles).collect()
    }

    pub fn obstacle_polygons(&self) -> Vec<Vec<Point>> {
        self.obstacles.iter().map(|obstacle| obstacle.vertices.to_vec()).collect()
    }

    /// Whether these are the obstacles as they now stand.
    pub fn has_solids(&self, solids: &Solids) -> bool {
        solids.grid == self.parameters.grid()
            && solids.polygons.iter().eq(self.obstacles.iter().map(|obstacle| &*obstacle.vertices))
    }

    /// The grid, cut by these [shapes](Self::shapes).
    pub fn cut_by(&self, mut shapes: Vec<Vec<Point>>) -> CutGrid {
        let (grid, known) = (self.parameters.grid(), &self.flow.cut.solids);
        let solids = match shapes.split_off(self.elastic_count()) {
            moved if !moved.is_empty() => Arc::new(Solids::new(grid, moved)),
            _ if self.has_solids(known) => known.clone(),
            _ => Arc::new(Solids::new(grid, self.obstacle_polygons())),
        };
        let fibres = shapes.split_off(self.membranes.len());
        CutGrid::with_fibres(solids, shapes, fibres, self.parameters.solver.cut_rules())
    }

    /// Whether the grid has to be cut anew at every step.
    pub fn has_moving_cut(&self) -> bool {
        (self.elastic_count() > 0 && !self.parameters.solver.method.is_classical()) || self.has_moving_obstacles()
    }

    /// Where, among these [shapes](Self::shapes), a membrane, a fibre or a free obstacle would meet a wall or another body.
    pub fn find_contact(&self, shapes: &[Vec<Point>]) -> Option<Contact> {
        let (grid, (membranes, moved)) = (self.parameters.grid(), shapes.split_at(self.elastic_count()));
        let obstacles = if moved.is_empty() { &self.obstacle_polygons() } else { moved };
        let of_free = |index: usize| {
            let (membrane, (other, at)) = (membranes.len() + index, find_contact_of_obstacle(grid, obstacles, index)?);
            Some(other.map_or(Contact::Wall { membrane, at }, |obstacle| Contact::Obstacle { membrane, obstacle, at }))
        };
        let mut free = (0..obstacles.len()).filter(|&index| self.obstacles[index].mounting.free);
        let mut chains = membranes.to_vec();
        for (path, fibre) in chains[self.membranes.len()..].iter_mut().zip(&self.fibres) {
            *path = without_held_ends(path, fibre.material.are_held());
        }
        find_contact_among(grid, &chains, self.membranes.len(), obstacles).or_else(|| free.find_map(of_free))
    }

    pub fn check_layout(&self) -> Result<(), SceneError> {
        let (obstacle_ids, (probe_ids, probes)): (_, (_, Vec<Point>)) = (
            self.obstacles.iter().map(|obstacle| obstacle.id).collect(),
            self.probes.iter().map(|probe| (probe.id, probe.at)).unzip(),
        );
        let ids = [self.membrane_ids(), obstacle_ids, probe_ids, self.fibres.iter().map(|fibre| fibre.id).collect()];
        Layout {
            membranes: &self.polygons()[..self.membranes.len()],
            fibres: self.fibres.iter().map(|fibre| (fibre.vertices.clone(), fibre.material.are_held())).collect(),
            obstacles: &self.obstacle_polygons(),
            mountings: self.mountings(),
            have_travelled: self.obstacles.iter().map(Obstacle::has_travelled).collect(),
            probes: &probes,
            ids,
        }
        .check(&self.parameters)
    }

    /// All that can run into something else, with these [shapes](Self::shapes).
    pub fn outlines(&self, shapes: &[Vec<Point>]) -> Outlines<'_> {
        Outlines::new(&self.parameters, (&self.membranes, &self.fibres), &self.obstacles, shapes)
    }

    pub fn repulsions_at(&self, shapes: &[Vec<Point>]) -> Vec<Repulsion> {
        let applies = self.parameters.solver.uses_contact() && self.has_yielding_bodies();
        if applies { self.outlines(shapes).repulsions() } else { Vec::new() }
    }

    pub fn repulsions(&self) -> Vec<Repulsion> {
        self.repulsions_at(&self.polygons())
    }
}
