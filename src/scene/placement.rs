//! Refusing bodies that do not fit in the box or beside each other.

use std::sync::Arc;

use super::{Mounting, Parameters, WallVelocity};
use crate::base::input::{BodyId, Form, SceneError, Table, limits};
use crate::geometry::{
    Contact, CutGrid, CutRules, Ends, Grid, MOST_LAPS, Point, Solids, find_contact_among, find_contact_of_obstacle,
    find_overlap, laps_in_view, polygon, without_held_ends,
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

/// Refuses a chain that crosses itself, that lies outside the box, or that is closed and encloses next to nothing.
pub fn check_alone(grid: Grid, id: BodyId, points: &[Point]) -> Result<(), SceneError> {
    Layout { bodies: vec![Placed::new(id, points.to_vec())] }.check_chains(grid)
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

/// A probe may lie on a wall or on an obstacle's edge.
pub fn check_probe(grid: Grid, at: Point, obstacles: &[Vec<Point>], ids: &[BodyId]) -> Result<(), SceneError> {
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
        Some(index) => Err(SceneError::of_key("at", format!("is {}, which is inside {}", place(grid, at), ids[index]))),
        None => Ok(()),
    }
}

/// One body as it lies in the box. Its id tells its [`Form`].
pub struct Placed {
    pub id: BodyId,
    pub points: Vec<Point>,
    /// For each end of an open chain.
    pub are_held: [bool; 2],
    /// Of a solid.
    pub mounting: Mounting,
    pub has_travelled: bool,
}

impl Placed {
    pub fn new(id: BodyId, points: Vec<Point>) -> Self {
        Self { id, points, are_held: [false; 2], mounting: Mounting::default(), has_travelled: false }
    }

    pub fn solid(id: BodyId, points: Vec<Point>, mounting: Mounting) -> Self {
        Self { mounting, ..Self::new(id, points) }
    }

    /// The points that must be clear of every surface. A held end may touch one.
    pub fn loose_points(&self) -> Vec<Point> {
        if self.id.form() == Form::OpenChain {
            without_held_ends(&self.points, self.are_held)
        } else {
            self.points.clone()
        }
    }
}

/// Where everything in a box lies.
#[derive(Default)]
pub struct Layout {
    pub bodies: Vec<Placed>,
}

impl Layout {
    pub fn of(&self, form: Form) -> impl Iterator<Item = &Placed> {
        self.bodies.iter().filter(move |body| body.id.form() == form)
    }

    pub fn shapes(&self, form: Form) -> Vec<Vec<Point>> {
        self.of(form).map(|body| body.points.clone()).collect()
    }

    pub fn find(&self, id: BodyId) -> Option<&Placed> {
        self.bodies.iter().find(|body| body.id == id)
    }

    fn blame(&self, body: &Placed, error: SceneError) -> SceneError {
        let earlier = self.bodies.iter().filter(|other| other.id.kind() == body.id.kind() && other.id < body.id);
        error.in_body(body.id, earlier.count())
    }

    fn refuse(&self, body: &Placed, problem: impl Into<String>) -> Result<(), SceneError> {
        Err(self.blame(body, SceneError::new(problem)))
    }

    /// Checks how many things there are, and where each lies.
    pub fn check(&self, parameters: &Parameters) -> Result<(), SceneError> {
        let grid = parameters.grid();
        self.check_counts()?;
        for solid in self.of(Form::Solid) {
            check_obstacle_shape(grid, &solid.points).map_err(|error| self.blame(solid, error))?;
            if is_wholly_outside(grid, &solid.points) && !solid.has_travelled && !solid.mounting.may_come_back() {
                return self.refuse(solid, format!("lies wholly outside {}", name_of_box(grid)));
            }
        }
        self.check_obstruction(parameters)?;
        self.check_ends(grid)?;
        self.check_chains(grid)?;
        self.check_free_solids(grid)?;
        // A solid that moves may pass over a probe.
        let standing = self.of(Form::Solid).filter(|solid| solid.mounting.is_fixed() && !solid.has_travelled);
        let (shapes, ids): (Vec<_>, Vec<_>) = standing.map(|solid| (solid.points.clone(), solid.id)).unzip();
        for body in self.of(Form::Point) {
            check_probe(grid, body.points[0], &shapes, &ids).map_err(|error| self.blame(body, error))?;
        }
        Ok(())
    }

    fn check_counts(&self) -> Result<(), SceneError> {
        for table in Table::all() {
            let bodies: Vec<&Placed> = self.bodies.iter().filter(|body| body.id.kind() == table).collect();
            limits::check_table_count(table, bodies.len()).map_err(|error| self.blame(bodies[table.most()], error))?;
        }
        let vertex_count = |form: Form| self.of(form).map(|body| body.points.len()).sum::<usize>();
        limits::check_vertex_count(vertex_count(Form::ClosedChain) + vertex_count(Form::OpenChain))?;
        let Some(last) = self.of(Form::Solid).last() else { return Ok(()) };
        limits::check_vertex_count(vertex_count(Form::Solid)).map_err(|error| self.blame(last, error))
    }

    /// A driven solid may shut the channel for a time, as a gate does. The run stops if that traps fluid which is driven in.
    fn check_obstruction(&self, parameters: &Parameters) -> Result<(), SceneError> {
        let solids = self.shapes(Form::Solid);
        if solids.is_empty() || obstruction(parameters, &solids).is_none() {
            return Ok(());
        }
        // Add the others one by one, and name the one from which on the problem lasts.
        let mut lasting = Vec::new();
        let mut verdict = Ok(());
        for solid in self.of(Form::Solid).filter(|solid| !solid.mounting.is_driven()) {
            lasting.push(solid.points.clone());
            verdict = match obstruction(parameters, &lasting) {
                Some(problem) => verdict.and(self.refuse(solid, problem)),
                None => Ok(()),
            };
        }
        verdict
    }

    /// Refuses an open chain with an end on an open side of the box, or on another end.
    fn check_ends(&self, grid: Grid) -> Result<(), SceneError> {
        let mut earlier: Vec<Point> = Vec::new();
        for chain in self.of(Form::OpenChain) {
            for at in [chain.points[0], chain.points[chain.points.len() - 1]] {
                let meets = |&other: &Point| (at + grid.laps_toward(at, other) - other).norm() < 1e-3 * grid.h();
                let problem = if grid.is_left_by(&[at]) {
                    "on an open side of the box, where nothing can hold it"
                } else if earlier.iter().any(meets) {
                    "where there is one already; leave a gap between them"
                } else {
                    earlier.push(at);
                    continue;
                };
                return self.refuse(chain, format!("has an end at {}, {problem}", place(grid, at)));
            }
        }
        Ok(())
    }

    /// Refuses chains that touch or nest, that lie outside the box or on a solid, or that enclose next to nothing.
    fn check_chains(&self, grid: Grid) -> Result<(), SceneError> {
        let closed = self.of(Form::ClosedChain).count();
        let chains: Vec<&Placed> = self.of(Form::ClosedChain).chain(self.of(Form::OpenChain)).collect();
        let solids: Vec<&Placed> = self.of(Form::Solid).collect();
        let shapes: Vec<Vec<Point>> = chains.iter().map(|chain| chain.loose_points()).collect();
        let (index, problem) = match find_contact_among(grid.closed(), &shapes, closed, &self.shapes(Form::Solid)) {
            Some(Contact::Wall { membrane, at }) => {
                let problem = format!("reaches {}, which is not inside {}", place(grid, at), name_of_box(grid));
                if membrane < closed {
                    return self.refuse(chains[membrane], problem).map_err(SceneError::cured_by_fitting);
                }
                (membrane, problem)
            }
            Some(Contact::Itself { membrane, at }) => (membrane, format!("crosses itself at {}", place(grid, at))),
            Some(Contact::Other { membranes: [first, second], at }) => {
                (second, format!("overlaps {} at {}", chains[first].id, place(grid, at)))
            }
            Some(Contact::Nested { inner, outer }) => {
                let rule =
                    if inner < closed { "membranes must lie side by side" } else { "it must lie in the outer fluid" };
                (inner, format!("is nested inside {}; {rule}", chains[outer].id))
            }
            Some(Contact::Obstacle { membrane, obstacle, at }) => {
                let rule = if membrane < closed {
                    "it must lie wholly in the fluid"
                } else {
                    "only a pinned or clamped end may"
                };
                (membrane, format!("overlaps {} at {}; {rule}", solids[obstacle].id, place(grid, at)))
            }
            None => {
                let check = |chain: &Placed| check_area(grid, &chain.points).map_err(|error| self.blame(chain, error));
                return self.of(Form::ClosedChain).try_for_each(check);
            }
        };
        self.refuse(chains[index], problem)
    }

    fn check_free_solids(&self, grid: Grid) -> Result<(), SceneError> {
        let solids: Vec<&Placed> = self.of(Form::Solid).collect();
        let shapes = self.shapes(Form::Solid);
        for (index, solid) in solids.iter().enumerate().filter(|(_, solid)| solid.mounting.free) {
            let (met, at) = match find_contact_of_obstacle(grid, &shapes, index) {
                Some((Some(other), at)) => (solids[other].id.to_string(), at),
                Some((None, at)) => ("a wall".to_owned(), at),
                None => continue,
            };
            return self.refuse(solid, format!("meets {met} at {}, so it cannot be free", place(grid, at)));
        }
        Ok(())
    }
}
