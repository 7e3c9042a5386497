//! Changes to a run between two steps. One that names a body changes that body, both now and in the start.

mod applying;
mod gradual;
mod idle;

use super::earlier_steps::EarlierSteps;
use super::snapshot::Snapshot;
use crate::base::input::{Form, SceneError, Table, limits};
use crate::geometry::{Point, polygon, polyline};
use crate::scene::{Assignment, BodySpec, FibreSpec, InkSpec, Placed, ProbeSpec, Scene};
use crate::solver::body::{AnyBody, Blob, BodyId, Role, Wrench};

#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Settings(Vec<Assignment>),
    AddMembrane(Box<BodySpec>),
    AddFibre(Box<FibreSpec>),
    AddObstacle(Box<BodySpec>),
    AddProbe(Point),
    Paint(InkSpec),
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    WipeInk,
    /// The body moves `by` so much, and its starting shape by `start_by`.
    Move {
        body: BodyId,
        by: Point,
        start_by: Point,
    },
    Remove(BodyId),
    /// New words for the scene.
    #[cfg_attr(not(feature = "gui"), allow(dead_code))]
    Describe {
        title: String,
        caption: String,
    },
}

impl Edit {
    /// Moves a body, so that it also starts where it is put down, as far as its starting shape fits between the walls.
    /// A tethered membrane starts on its anchors, and a held fibre at its ends, which move with it.
    pub fn moving(state: &Snapshot, body: BodyId, by: Point) -> Self {
        let mut start_by = by;
        if let Some(loose) = state.bodies.find(body).and_then(|body| body.elastic())
            && !loose.stands_in_the_flow()
            && let Some(Placed { points: outline, .. }) = state.start_as_given().starting_layout().find(body)
        {
            let grid = state.parameters.grid();
            let centroid = if loose.is_closed() { polygon::centroid(outline) } else { polyline::centroid(outline) };
            let wanted = grid.wrapped(loose.centroid() + by) - centroid;
            let (low, high) = polygon::bounds(outline);
            let margin = Point::repeat(1e-3 * grid.h());
            start_by = wanted.sup(&(margin - low)).inf(&(grid.size() - margin - high));
            if grid.is_periodic() {
                start_by.x = wanted.x;
            }
        }
        Self::Move { body, by, start_by }
    }

    /// Whether it adds, moves or removes a body that the flow feels. Probes and ink only watch.
    fn rearranges(&self) -> bool {
        match self {
            Self::AddMembrane(_) | Self::AddFibre(_) | Self::AddObstacle(_) => true,
            Self::Move { body, .. } | Self::Remove(body) => body.form() != Form::Point,
            Self::Settings(_) | Self::AddProbe(_) | Self::Paint(_) | Self::WipeInk | Self::Describe { .. } => false,
        }
    }
}

impl Snapshot {
    /// The state after an edit. Whatever energy that adds or removes is booked as supplied. A refused one changes nothing.
    pub fn edited(&self, edit: &Edit) -> Result<Self, SceneError> {
        let mut next = self.clone();
        // Do not suggest `--fit` in the error, since it applies only to shapes from a file.
        next.make(edit.clone()).map_err(|error| SceneError { needs_fit: false, ..error })?;
        if edit.rearranges() {
            next.check_method()?;
            next.carry_flow_to(next.present_cut(), &self.bodies);
            next.book_elastic_energy();
            next.forget_the_steps_of(self);
            next.last_change = None;
        }
        if next.step == 0 {
            next.totals.start_energy = next.energy();
            next.totals.supplied = 0.0;
        }
        next.drop_outdated_notes();
        Ok(next)
    }

    /// Makes the change itself and checks it. One that [rearranges](Edit::rearranges) the bodies leaves the flow as it is.
    fn make(&mut self, edit: Edit) -> Result<(), SceneError> {
        match edit {
            Edit::Settings(assignments) => self.change_settings(&assignments),
            Edit::Paint(spec) => {
                self.start_mut().ink.push(spec);
                self.ink.extend(self.start.specks()?.pop().map(|specks| Blob { specks }));
                limits::check_speck_count(self.speck_count())
            }
            Edit::WipeInk => {
                self.start_mut().ink.clear();
                self.ink.clear();
                Ok(())
            }
            Edit::Describe { title, caption } => {
                let start = self.start_mut();
                start.title = title;
                start.caption = caption;
                Ok(())
            }
            Edit::Move { body, .. } | Edit::Remove(body) if self.start.index_of(body).is_none() => {
                Err(SceneError::new(format!("{body} is no longer there")))
            }
            Edit::Move { body, by, start_by } => self.move_body(body, by, start_by),
            Edit::Remove(body) => {
                self.remove_body(body);
                self.start_mut().remove(body);
                self.remount();
                // An obstacle may have covered a part of the inlet from which there is no way out.
                if body.form() == Form::Solid { self.check_layout() } else { Ok(()) }
            }
            Edit::AddMembrane(spec) => self.add_body(Table::Membrane, |start| start.membranes.push(*spec)),
            Edit::AddFibre(spec) => self.add_body(Table::Fibre, |start| start.fibres.push(*spec)),
            Edit::AddObstacle(spec) => self.add_body(Table::Obstacle, |start| start.obstacles.push(*spec)),
            Edit::AddProbe(at) => {
                self.add_body(Table::Probe, |start| start.probes.push(ProbeSpec { number: None, at: at.into() }))
            }
        }
    }

    /// Lets `push` add a body of this `kind` to the start, and makes the body from there.
    fn add_body(&mut self, kind: Table, push: impl FnOnce(&mut Scene)) -> Result<(), SceneError> {
        let next_id = self.next_ids[kind as usize];
        let id = BodyId::new(kind, next_id);
        let index = self.start.ids(kind).len();
        limits::check_count("number", id.number() as usize, 1..=limits::BODY_NUMBER)?;
        limits::check_table_count(kind, index + 1)?;
        self.next_ids[kind as usize] = next_id + 1;
        self.start_mut().add(id, push);

        let body = AnyBody::new(&self.start, index, id, &self.bodies.solid_shapes(), self.time)?;
        self.bodies.insert(body);
        self.evaluate_formulas(self.time)?;
        if let Some(solid) = self.bodies.solid_index(id) {
            self.diagnostics.wrenches.insert(solid, Wrench::default());
            self.remount();
        }
        self.check_layout()
    }

    /// A solid takes the fibres that stand on it along.
    fn move_body(&mut self, id: BodyId, by: Point, start_by: Point) -> Result<(), SceneError> {
        let grid = self.parameters.grid();
        let mut moved = vec![id];
        if let Some(solid) = self.bodies.solid_index(id) {
            moved.extend(self.bodies.elastic().filter(|body| body.stands_on(solid)).map(|body| body.id()));
        }
        for body in self.bodies.iter_mut().filter(|body| moved.contains(&body.id())) {
            body.shift(by);
            if body.role() == Role::Watching {
                let at = body.points()[0];
                body.shift(grid.wrapped(at) - at);
            }
        }
        for id in moved {
            self.start_mut().shift(id, start_by);
        }
        self.remount();
        self.check_layout()
    }

    /// Finds out anew what the end of each fibre stands on.
    fn remount(&mut self) {
        let solids = self.bodies.solid_shapes();
        for body in self.bodies.elastic_mut() {
            body.remount(self.parameters.grid(), &solids);
        }
    }

    /// After a sudden change to the state `before`, the earlier steps say nothing about the next.
    fn forget_the_steps_of(&mut self, before: &Self) {
        let has_other_solids = self.bodies.of(Form::Solid).ne(before.bodies.of(Form::Solid));
        let jolts_the_flow = self.step > 0 && (before.is_driven() || has_other_solids);
        self.earlier = EarlierSteps::none(jolts_the_flow || self.is_driven());
        self.warnings.clear();
        self.review();
    }
}
