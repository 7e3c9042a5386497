//! Refusing membranes, obstacles and probes that do not fit in the box or beside each other.

use super::{Parameters, WallFlow};
use crate::geometry::{Contact, Grid, Point, find_contact_in, find_overlap, laps_in_view, polygon};
use crate::input::Table;
use crate::input::{SceneError, limits};

/// A gap under this share of a cell lets nothing through that the grid could show.
const NARROWEST_GAP: f64 = 0.25;
/// A probe this near an obstacle's edge, in cell widths, is on it and not in it.
const ON_THE_EDGE: f64 = 1e-7;

fn place(at: Point) -> String {
    format!("({:.4}, {:.4})", at.x, at.y)
}

fn name_of_box(grid: Grid) -> String {
    let [width, height] = [grid.size().x, grid.size().y].map(|side| (side * 1e6).round() / 1e6);
    if [width, height] == [1.0; 2] { "the unit box".to_owned() } else { format!("the {width} × {height} box") }
}

fn check_area(vertices: &[Point]) -> Result<(), SceneError> {
    match polygon::signed_area(vertices) < limits::SMALLEST_AREA {
        true => Err(SceneError::new(format!("encloses an area under the limit of {:e}", limits::SMALLEST_AREA))),
        false => Ok(()),
    }
}

/// Refuses membranes that touch or nest, that lie outside the box or on an obstacle, or that enclose next to nothing.
pub fn check_membranes(grid: Grid, membranes: &[Vec<Point>], obstacles: &[Vec<Point>]) -> Result<(), SceneError> {
    check_numbered_membranes(grid, membranes, obstacles, |_, index| index + 1)
}

/// `number` gives the number that users know a body by, from its index.
fn check_numbered_membranes(
    grid: Grid,
    membranes: &[Vec<Point>],
    obstacles: &[Vec<Point>],
    number: impl Fn(Table, usize) -> usize,
) -> Result<(), SceneError> {
    let (index, problem) = match find_contact_in(grid.closed(), membranes, obstacles) {
        Some(Contact::Wall { membrane, at }) => {
            let problem = format!("reaches {}, which is not inside {}", place(at), name_of_box(grid));
            return Err(SceneError::new(problem).in_membrane(membrane).cured_by_fitting());
        }
        Some(Contact::Itself { membrane, at }) => (membrane, format!("crosses itself at {}", place(at))),
        Some(Contact::Other { membranes: [first, second], at }) => {
            (second, format!("overlaps membrane {} at {}", number(Table::Membrane, first), place(at)))
        }
        Some(Contact::Nested { inner, outer }) => (
            inner,
            format!("is nested inside membrane {}; membranes must lie side by side", number(Table::Membrane, outer)),
        ),
        Some(Contact::Obstacle { membrane, obstacle, at }) => (
            membrane,
            format!(
                "overlaps obstacle {} at {}; it must lie wholly in the fluid",
                number(Table::Obstacle, obstacle),
                place(at)
            ),
        ),
        None => {
            let check = |(index, own): (usize, &Vec<Point>)| check_area(own).map_err(|error| error.in_membrane(index));
            return membranes.iter().enumerate().try_for_each(check);
        }
    };
    Err(SceneError::new(problem).in_membrane(index))
}

/// Whether a counter-clockwise polygon and the wall at height `level` enclose some fluid between them.
/// `inward` is 1 for the bottom wall and −1 for the top one.
fn traps_fluid(vertices: &[Point], level: f64, inward: f64, hair: f64) -> bool {
    let depth = |point: Point| inward * (point.y - level) - hair;
    // Each place where the boundary passes the wall, and whether it goes into the box there.
    let mut passes = Vec::new();
    for (a, b) in polygon::edges(vertices).filter(|&(a, b)| (depth(a) > 0.0) != (depth(b) > 0.0)) {
        passes.push((a.lerp(&b, depth(a) / (depth(a) - depth(b))).x, depth(b) > 0.0));
    }
    // Round a bump on the bottom wall, the boundary comes back to the left of where it went in. Under an arch it
    // comes back to the right.
    (0..passes.len()).any(|k| passes[k].1 && inward * (passes[(k + 1) % passes.len()].0 - passes[k].0) > 0.0)
}

fn check_obstacle(parameters: &Parameters, vertices: &[Point]) -> Result<(), SceneError> {
    let (grid, (low, high)) = (parameters.grid(), polygon::bounds(vertices));
    let (size, hair) = (grid.size(), 1e-8 * grid.h());
    if !vertices.iter().all(|vertex| vertex.norm() < 1e6 * size.max()) {
        return Err(SceneError::new(format!("reaches far outside {}", name_of_box(grid))));
    }
    if let Some(Contact::Itself { at, .. }) = find_overlap(&[vertices.to_vec()]) {
        return Err(SceneError::new(format!("crosses itself at {}", place(at))));
    }
    check_area(vertices)?;
    let is_beyond_an_end = |at: &&Point| !grid.is_periodic() && (at.x <= 0.0 || at.x >= size.x);
    let problem = if high.y <= hair || low.y >= size.y - hair {
        format!("lies wholly outside {}", name_of_box(grid))
    } else if let Some(&at) = vertices.iter().find(is_beyond_an_end) {
        let (at, name) = (place(at), name_of_box(grid));
        format!("reaches {at}, at or past an end of {name}; it may cross only the top and bottom walls")
    } else if high.x - low.x >= size.x {
        "is as long as the periodic box, so it would run into itself".to_owned()
    } else if traps_fluid(vertices, 0.0, 1.0, hair) || traps_fluid(vertices, size.y, -1.0, hair) {
        "shuts a pocket of fluid in against a wall".to_owned()
    } else if parameters.walls.flow == WallFlow::Extension && (low.y < hair || high.y > size.y - hair) {
        "covers part of a wall that the extension flow has to pass through".to_owned()
    } else {
        return Ok(());
    };
    Err(SceneError::new(problem))
}

/// Whether two polygons overlap, or come within `reach` of each other.
fn come_within(first: &[Point], second: &[Point], reach: f64) -> bool {
    let has_vertex_near = |own: &[Point], other: &[Point]| {
        let (low, high) = polygon::bounds(other);
        let mut nearby = own.iter().filter(|&at| (low - at).max() < reach && (at - high).max() < reach);
        nearby.any(|&at| polygon::edges(other).any(|edge| polygon::distance_to_edge(edge, at).0 < reach))
    };
    has_vertex_near(first, second)
        || has_vertex_near(second, first)
        || find_overlap(&[first.to_vec(), second.to_vec()]).is_some()
}

/// The last of a chain of obstacles from the bottom wall to the top one, if there is such a chain. Each of the
/// `copies` is an obstacle's index and its vertices as they show in the box.
fn find_barrier(grid: Grid, copies: &[(usize, Vec<Point>)]) -> Option<usize> {
    let reach = NARROWEST_GAP * grid.h();
    let on_bottom = copies.iter().filter(|(_, vertices)| polygon::bounds(vertices).0.y < reach);
    let mut chain: Vec<usize> = on_bottom.map(|(obstacle, _)| *obstacle).collect();
    let mut next = 0;
    while let Some(&link) = chain.get(next) {
        for (_, own) in copies.iter().filter(|(obstacle, _)| *obstacle == link) {
            if polygon::bounds(own).1.y > grid.size().y - reach {
                return Some(link);
            }
            for (obstacle, other) in copies {
                if !chain.contains(obstacle) && come_within(own, other, reach) {
                    chain.push(*obstacle);
                }
            }
        }
        next += 1;
    }
    None
}

fn check_obstacles(parameters: &Parameters, obstacles: &[Vec<Point>]) -> Result<(), SceneError> {
    let grid = parameters.grid();
    let mut copies = Vec::new();
    for (index, vertices) in obstacles.iter().enumerate() {
        check_obstacle(parameters, vertices).map_err(|error| error.in_table(Table::Obstacle, index))?;
        copies.extend(laps_in_view(grid, vertices).into_iter().map(|shift| (index, polygon::shifted(vertices, shift))));
    }
    if let Some(index) = find_barrier(grid, &copies) {
        let problem = "closes the channel: from the bottom wall to the top, no gap of even a quarter of a cell is left";
        return Err(SceneError::new(problem).in_table(Table::Obstacle, index));
    }
    let (owners, polygons): (Vec<usize>, Vec<Vec<Point>>) = copies.into_iter().unzip();
    let (index, problem) = match find_overlap(&polygons) {
        Some(Contact::Other { membranes: [first, second], at }) => {
            (second, format!("overlaps obstacle {} at {}; give the two as one shape", owners[first] + 1, place(at)))
        }
        Some(Contact::Nested { inner, outer }) => (inner, format!("lies inside obstacle {}", owners[outer] + 1)),
        Some(Contact::Itself { membrane, at }) => (membrane, format!("touches itself at {}", place(at))),
        _ => return Ok(()),
    };
    Err(SceneError::new(problem).in_table(Table::Obstacle, owners[index]))
}

/// A probe may lie on a wall or on an obstacle's edge.
pub fn check_probe(grid: Grid, at: Point, obstacles: &[Vec<Point>], obstacle_ids: &[u32]) -> Result<(), SceneError> {
    let hair = ON_THE_EDGE * grid.h();
    if !(0..2).all(|axis| (0.0..=grid.size()[axis] + 1e-3 * hair).contains(&at[axis])) {
        return Err(SceneError::of_key("at", format!("is {}, which is outside {}", place(at), name_of_box(grid))));
    }
    let holds_it = |vertices: &Vec<Point>| {
        laps_in_view(grid, vertices).into_iter().map(|shift| at - shift).any(|at| {
            // An edge that lies along a wall has no fluid beside it.
            let at = Point::new(at.x, at.y.clamp(2.0 * hair, grid.size().y - 2.0 * hair));
            let is_clear_of = |edge: (Point, Point)| polygon::distance_to_edge(edge, at).0 > hair;
            polygon::contains(vertices, at) && polygon::edges(vertices).all(is_clear_of)
        })
    };
    match obstacles.iter().position(holds_it) {
        Some(index) => Err(SceneError::of_key(
            "at",
            format!("is {}, which is inside obstacle {}", place(at), u64::from(obstacle_ids[index]) + 1),
        )),
        None => Ok(()),
    }
}

/// Where everything in a box lies.
pub struct Layout<'a> {
    pub membranes: &'a [Vec<Point>],
    pub obstacles: &'a [Vec<Point>],
    pub probes: &'a [Point],
    /// The ids of those three, in that order.
    pub ids: [Vec<u32>; 3],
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
        let Self { membranes, obstacles, probes, ids } = self;
        limits::check_table_count(Table::Membrane, membranes.len())?;
        limits::check_table_count(Table::Obstacle, obstacles.len())?;
        limits::check_table_count(Table::Probe, probes.len())?;
        limits::check_vertex_count(membranes.iter().map(Vec::len).sum())?;
        let last_obstacle = |error: SceneError| error.in_table(Table::Obstacle, obstacles.len().saturating_sub(1));
        limits::check_vertex_count(obstacles.iter().map(Vec::len).sum()).map_err(last_obstacle)?;
        check_obstacles(parameters, obstacles)?;
        let number = |table: Table, index: usize| ids[table as usize][index] as usize + 1;
        check_numbered_membranes(parameters.grid(), membranes, obstacles, number)?;
        for (index, &at) in probes.iter().enumerate() {
            check_probe(parameters.grid(), at, obstacles, &ids[Table::Obstacle as usize])
                .map_err(|error| error.in_table(Table::Probe, index))?;
        }
        Ok(())
    }
}
