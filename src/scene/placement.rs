//! Refusing bodies that do not fit in the box or beside each other.

use std::sync::Arc;

use super::{Mounting, Parameters, WallVelocity};
use crate::base::input::{SceneError, Table, limits};
use crate::geometry::{
    Contact, CutGrid, CutRules, Ends, Grid, MOST_LAPS, Point, Solids, find_contact_among, find_contact_of_obstacle,
    find_overlap, laps_in_view, polygon, polyline, without_held_ends,
};

/// A probe this near an obstacle's edge, in cell widths, is on it and not in it.
const ON_THE_EDGE: f64 = 1e-7;

fn place(grid: Grid, at: Point) -> String {
    limits::place(at.into(), grid.size().y, 4)
}

fn name_of_box(grid: Grid) -> String {
    let [width, height] = [grid.size().x, grid.size().y].map(limits::rounded);
    if [&width, &height] == ["1"; 2] { "the unit box".to_owned() } else { format!("the {width} × {height} box") }
}

fn check_area(grid: Grid, vertices: &[Point]) -> Result<(), SceneError> {
    let least = limits::SMALLEST_AREA * grid.size().y.min(1.0).powi(2);
    match polygon::signed_area(vertices) < least {
        true => Err(SceneError::new(format!("encloses an area under the limit of {}", limits::rounded(least)))),
        false => Ok(()),
    }
}

/// Refuses membranes that touch or nest, that lie outside the box or on an obstacle, or that enclose next to nothing.
pub fn check_membranes(grid: Grid, membranes: &[Vec<Point>], obstacles: &[Vec<Point>]) -> Result<(), SceneError> {
    check_numbered(grid, membranes, membranes.len(), obstacles, |_, index| index + 1)
}

/// Refuses a path that crosses itself, or whose corners lie outside the box.
pub fn check_fibre_alone(grid: Grid, path: &[Point]) -> Result<(), SceneError> {
    check_numbered(grid, &[path.to_vec()], 0, &[], |_, index| index + 1)
}

/// The first `closed` of the `chains` are membranes, and the rest are fibres. `number` gives the number that users know a
/// body by, from its index.
fn check_numbered(
    grid: Grid,
    chains: &[Vec<Point>],
    closed: usize,
    obstacles: &[Vec<Point>],
    number: impl Fn(Table, usize) -> usize,
) -> Result<(), SceneError> {
    let entry = |index: usize| if index < closed { (Table::Membrane, index) } else { (Table::Fibre, index - closed) };
    let name = |(table, index): (Table, usize)| format!("{} {}", table.name(), number(table, index));
    let (index, problem) = match find_contact_among(grid.closed(), chains, closed, obstacles) {
        Some(Contact::Wall { membrane, at }) => {
            let problem = format!("reaches {}, which is not inside {}", place(grid, at), name_of_box(grid));
            if membrane < closed {
                return Err(SceneError::new(problem).in_membrane(membrane).cured_by_fitting());
            }
            (membrane, problem)
        }
        Some(Contact::Itself { membrane, at }) => (membrane, format!("crosses itself at {}", place(grid, at))),
        Some(Contact::Other { membranes: [first, second], at }) => {
            (second, format!("overlaps {} at {}", name(entry(first)), place(grid, at)))
        }
        Some(Contact::Nested { inner, outer }) => {
            let rule =
                if inner < closed { "membranes must lie side by side" } else { "it must lie in the outer fluid" };
            (inner, format!("is nested inside {}; {rule}", name(entry(outer))))
        }
        Some(Contact::Obstacle { membrane, obstacle, at }) => {
            let rule =
                if membrane < closed { "it must lie wholly in the fluid" } else { "only a pinned or clamped end may" };
            (membrane, format!("overlaps {} at {}; {rule}", name((Table::Obstacle, obstacle)), place(grid, at)))
        }
        None => {
            let check = |(index, vertices): (usize, &Vec<Point>)| {
                check_area(grid, vertices).map_err(|error| error.in_membrane(index))
            };
            return chains[..closed].iter().enumerate().try_for_each(check);
        }
    };
    Err(SceneError::new(problem).in_table(entry(index).0, entry(index).1))
}

/// Refuses a fibre with an end on an open side of the box, or on another end.
fn check_ends(grid: Grid, fibres: &[HeldPath]) -> Result<(), SceneError> {
    let mut earlier: Vec<Point> = Vec::new();
    for (index, (vertices, _)) in fibres.iter().enumerate() {
        for at in [0, 1].map(|end| vertices[polyline::end_and_neighbour(vertices.len(), end)[0]]) {
            let meets = |&other: &Point| (at + grid.laps_toward(at, other) - other).norm() < 1e-3 * grid.h();
            let problem = if grid.is_left_by(&[at]) {
                "on an open side of the box, where nothing can hold it"
            } else if earlier.iter().any(meets) {
                "where there is one already; leave a gap between them"
            } else {
                earlier.push(at);
                continue;
            };
            return Err(
                SceneError::new(format!("has an end at {}, {problem}", place(grid, at))).in_table(Table::Fibre, index)
            );
        }
    }
    Ok(())
}

/// Refuses an obstacle that the grid cannot be cut by.
pub fn check_obstacle_shape(grid: Grid, vertices: &[Point]) -> Result<(), SceneError> {
    if !vertices.iter().all(|vertex| vertex.norm() < 1e6 * grid.size().max()) {
        return Err(SceneError::new(format!("reaches far outside {}", name_of_box(grid))));
    }
    if let Some(Contact::Itself { at, .. }) = find_overlap(&[vertices.to_vec()]) {
        return Err(SceneError::new(format!("crosses itself at {}", place(grid, at))));
    }
    check_area(grid, vertices)?;
    let (low, high) = polygon::bounds(vertices);
    if grid.is_periodic() && high.x - low.x > MOST_LAPS * grid.size().x {
        return Err(SceneError::new(format!("is more than {MOST_LAPS} times as long as the periodic box")));
    }
    Ok(())
}

pub fn is_wholly_outside(grid: Grid, vertices: &[Point]) -> bool {
    let (low, high) = polygon::bounds(vertices);
    let hair = 1e-8 * grid.h();
    let is_beyond = |axis: usize| high[axis] <= hair || low[axis] >= grid.size()[axis] - hair;
    is_beyond(1) || (is_beyond(0) && !grid.is_periodic())
}

/// What is wrong with the space that these obstacles leave for the fluid, if anything.
fn obstruction(parameters: &Parameters, obstacles: &[Vec<Point>]) -> Option<&'static str> {
    let grid = parameters.grid();
    let cut = CutGrid::new(
        Arc::new(Solids::new(grid, obstacles.to_vec())),
        Vec::new(),
        CutRules { splits_pieces: true, ..CutRules::default() },
    );
    // Check with the walls driven even if their rate is now zero, since it can be changed during the run.
    let mut driven = *parameters;
    driven.walls.rate = 1.0;
    let is_shut = grid.ends == Ends::Open && !cut.joins_the_ends();
    if cut.parts.iter().all(|part| part.is_solid()) {
        Some("leaves no room for the fluid")
    } else if is_shut {
        Some("closes the channel: no way is left from the inlet to the outlet")
    } else if WallVelocity::new(&driven, &cut).overfilled_compartment(&cut).is_none() {
        None
    } else if grid.ends == Ends::Open {
        Some("closes the channel for a part of the inlet, so the fluid that comes in there has no way out")
    } else {
        Some(
            "covers or divides the walls that this flow passes through, so that more fluid would come in than goes out",
        )
    }
}

/// A driven obstacle may shut the channel for a time, as a gate does. The run stops if that traps fluid which is driven in.
fn check_obstruction(
    parameters: &Parameters,
    obstacles: &[Vec<Point>],
    mountings: &[Mounting],
) -> Result<(), SceneError> {
    if obstacles.is_empty() || obstruction(parameters, obstacles).is_none() {
        return Ok(());
    }
    // Add the others one by one, and name the one from which on the problem lasts.
    let mut lasting = Vec::new();
    let mut verdict = Ok(());
    for (index, vertices) in obstacles.iter().enumerate() {
        if mountings[index].is_driven() {
            continue;
        }
        lasting.push(vertices.clone());
        verdict = match obstruction(parameters, &lasting) {
            Some(problem) => verdict.and(Err(SceneError::new(problem).in_table(Table::Obstacle, index))),
            None => Ok(()),
        };
    }
    verdict
}

/// A probe may lie on a wall or on an obstacle's edge.
pub fn check_probe(grid: Grid, at: Point, obstacles: &[Vec<Point>], obstacle_ids: &[u32]) -> Result<(), SceneError> {
    let hair = ON_THE_EDGE * grid.h();
    if !(0..2).all(|axis| (0.0..=grid.size()[axis] + 1e-3 * hair).contains(&at[axis])) {
        return Err(SceneError::of_key(
            "at",
            format!("is {}, which is outside {}", place(grid, at), name_of_box(grid)),
        ));
    }
    // An edge that lies along a wall has no fluid beside it.
    let within = at.map(|value| value.max(2.0 * hair)).inf(&grid.size().add_scalar(-2.0 * hair));
    let holds_it = |vertices: &Vec<Point>| {
        laps_in_view(grid, vertices).into_iter().map(|shift| within - shift).any(|at| {
            let is_clear_of = |edge: (Point, Point)| polygon::distance_to_edge(edge, at).0 > hair;
            polygon::contains(vertices, at) && polygon::edges(vertices).all(is_clear_of)
        })
    };
    // Where two obstacles meet edge to edge, a point is on the edge of both and yet has no fluid round it.
    let covering = |near: Point| {
        obstacles.iter().position(|vertices| {
            laps_in_view(grid, vertices).into_iter().any(|shift| polygon::contains(vertices, near - shift))
        })
    };
    let around = (0..16)
        .map(|k| 0.1 + std::f64::consts::TAU * f64::from(k) / 16.0)
        .map(|angle| covering(at + 10.0 * hair * Point::new(angle.cos(), angle.sin())));
    match obstacles.iter().position(holds_it).or_else(|| around.collect::<Option<Vec<usize>>>()?.pop()) {
        Some(index) => Err(SceneError::of_key(
            "at",
            format!("is {}, which is inside obstacle {}", place(grid, at), u64::from(obstacle_ids[index]) + 1),
        )),
        None => Ok(()),
    }
}

/// A fibre's vertices, and whether each of its two ends is held.
pub type HeldPath = (Vec<Point>, [bool; 2]);

/// Where everything in a box lies.
pub struct Layout<'a> {
    pub membranes: &'a [Vec<Point>],
    pub fibres: Vec<HeldPath>,
    pub obstacles: &'a [Vec<Point>],
    /// By obstacle.
    pub mountings: Vec<Mounting>,
    pub have_travelled: Vec<bool>,
    pub probes: &'a [Point],
    /// The ids of the membranes, obstacles, probes and fibres.
    pub ids: [Vec<u32>; 4],
}

impl Layout<'_> {
    /// Checks how many things there are, and where each lies.
    pub fn check(&self, parameters: &Parameters) -> Result<(), SceneError> {
        self.check_by_index(parameters).map_err(|error| {
            let id = error.entry.and_then(|(table, index)| self.ids[table as usize].get(index).copied());
            SceneError { id, ..error }
        })
    }

    fn check_by_index(&self, parameters: &Parameters) -> Result<(), SceneError> {
        let Self { membranes, fibres, obstacles, mountings, have_travelled, probes, ids } = self;
        limits::check_table_count(Table::Membrane, membranes.len())?;
        limits::check_table_count(Table::Obstacle, obstacles.len())?;
        limits::check_table_count(Table::Probe, probes.len())?;
        limits::check_table_count(Table::Fibre, fibres.len())?;
        let paths = fibres.iter().map(|(vertices, are_held)| without_held_ends(vertices, *are_held));
        let chains: Vec<Vec<Point>> = membranes.iter().cloned().chain(paths).collect();
        limits::check_vertex_count(chains.iter().map(Vec::len).sum())?;
        let last_obstacle = |error: SceneError| error.in_table(Table::Obstacle, obstacles.len().saturating_sub(1));
        limits::check_vertex_count(obstacles.iter().map(Vec::len).sum()).map_err(last_obstacle)?;
        let grid = parameters.grid();
        for (index, vertices) in obstacles.iter().enumerate() {
            check_obstacle_shape(grid, vertices).map_err(|error| error.in_table(Table::Obstacle, index))?;
            if is_wholly_outside(grid, vertices) && !have_travelled[index] && !mountings[index].may_come_back() {
                let problem = format!("lies wholly outside {}", name_of_box(grid));
                return Err(SceneError::new(problem).in_table(Table::Obstacle, index));
            }
        }
        check_obstruction(parameters, obstacles, mountings)?;
        let number = |table: Table, index: usize| ids[table as usize][index] as usize + 1;
        check_ends(grid, fibres)?;
        check_numbered(grid, &chains, membranes.len(), obstacles, number)?;
        for index in (0..obstacles.len()).filter(|&index| mountings[index].free) {
            let (met, at) = match find_contact_of_obstacle(grid, obstacles, index) {
                Some((Some(other), at)) => (format!("obstacle {}", number(Table::Obstacle, other)), at),
                Some((None, at)) => ("a wall".to_owned(), at),
                None => continue,
            };
            let problem = format!("meets {met} at {}, so it cannot be free", place(grid, at));
            return Err(SceneError::new(problem).in_table(Table::Obstacle, index));
        }
        // An obstacle that moves may pass over a probe.
        let standing = obstacles.iter().cloned().zip(ids[Table::Obstacle as usize].iter().copied()).enumerate();
        let (standing, standing_ids): (Vec<_>, Vec<u32>) = standing
            .filter(|(index, _)| mountings[*index].is_fixed() && !have_travelled[*index])
            .map(|(_, it)| it)
            .unzip();
        for (index, &at) in probes.iter().enumerate() {
            check_probe(grid, at, &standing, &standing_ids).map_err(|error| error.in_table(Table::Probe, index))?;
        }
        Ok(())
    }
}
