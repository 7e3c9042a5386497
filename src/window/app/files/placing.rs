//! Putting an outline's polygons or open paths into the experiment.

use std::sync::Arc;

use crate::base::input::SceneError;
use crate::geometry::{Point, SEATING_REACH, polygon};
use crate::scene::{BodySpec, FibreSpec, Scene, Spacing};
use crate::solver::state::{Edit, Snapshot};
use crate::window::app::base::new_bodies::{largest_gap, like_the_first, new_fibre};
use crate::window::experiment::Command;

/// Added shapes are scaled to this share of the largest gap's radius, up to `LARGEST_RADIUS` of the box's height.
const SHARE_OF_GAP: f64 = 0.8;
const LARGEST_RADIUS: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    InPlace,
    AsMembranes,
    AsObstacles,
    AsFibres,
}

fn into_largest_gap(polygons: &[Vec<Point>], state: &Snapshot) -> Vec<Vec<Point>> {
    let (low, high) = polygon::bounds(&polygons.concat());
    let middle = (low + high) / 2.0;
    let radius = polygons.iter().flatten().map(|point| (point - middle).norm()).fold(0.0, f64::max);
    let (centre, room) = largest_gap(state);
    let factor = (SHARE_OF_GAP * room).min(LARGEST_RADIUS * state.parameters.grid().size().y) / radius;
    polygons.iter().map(|points| points.iter().map(|point| centre + factor * (point - middle)).collect()).collect()
}

/// It is tried on `state` first, so that the preview can stay open if it cannot be done.
pub fn command(
    purpose: Use,
    title: &str,
    polygons: &[Vec<Point>],
    is_fitted: bool,
    state: &Snapshot,
) -> Result<Command, SceneError> {
    let polygons =
        if is_fitted && purpose != Use::InPlace { into_largest_gap(polygons, state) } else { polygons.to_vec() };
    let mut specs: Vec<BodySpec> = polygons.iter().map(|points| BodySpec::from_points(points, Spacing::Even)).collect();
    let try_out = |specs: &[BodySpec], edit: fn(Box<BodySpec>) -> Edit| {
        specs.iter().try_fold(state.clone(), |state, spec| state.edited(&edit(Box::new(spec.clone()))))
    };
    match purpose {
        Use::InPlace => {
            let scene = Scene { title: title.to_owned(), membranes: specs, ..Scene::default() };
            Ok(Command::Open(Arc::new(Snapshot::new(&scene)?)))
        }
        Use::AsMembranes => {
            for (spec, points) in specs.iter_mut().zip(&polygons) {
                *spec = like_the_first(spec.clone(), polygon::perimeter(points), state);
            }
            try_out(&specs, Edit::AddMembrane)?;
            Ok(Command::Add { specs, replacing: false })
        }
        Use::AsFibres => {
            let reach = SEATING_REACH * state.parameters.grid().size().y;
            let specs: Vec<FibreSpec> = polygons.iter().map(|path| new_fibre(path, reach, state)).collect();
            specs.iter().try_fold(state.clone(), |state, spec| state.edited(&Edit::AddFibre(spec.clone().into())))?;
            Ok(Command::AddFibres(specs))
        }
        Use::AsObstacles => try_out(&specs, Edit::AddObstacle).map(|_| Command::AddObstacles(specs)),
    }
}
