//! Noting the settings that have no effect, or that stop the flow.

use crate::base::input::limits;
use crate::geometry::{CellSide, Ends};
use crate::scene::table::{self, Parameter, Values};
use crate::scene::{Assignment, Method, Order, Parameters, WallFlow, find_parameter};
use crate::solver::state::{Note, Snapshot};

/// The settings that act only together with another, which a scene file can easily leave out.
const FORCING: [Parameter; 5] =
    [table::RATE, table::GRAVITY, table::SOLID_DENSITY_RATIO, table::SPRING, table::CURVATURE];

impl Snapshot {
    fn has_weight(&self) -> bool {
        self.bodies.membranes().iter().any(|membrane| membrane.material.density_ratio != 1.0)
            || self.bodies.fibres().iter().any(|fibre| fibre.material.mass > 0.0)
            || self.bodies.solids().iter().any(|solid| solid.is_free() && solid.mounting().density_ratio != 1.0)
    }

    /// Why a row of the scene has no effect, if it has none.
    fn why_idle_in_the_scene(&self, row: Parameter) -> Option<&'static str> {
        let Parameters { domain, walls, solver, .. } = self.parameters;
        let is_still = walls.flow == WallFlow::Still;
        let an_end_slips = domain.slip.contains(CellSide::Left) || domain.slip.contains(CellSide::Right);
        let a_wall_slips = domain.slip.contains(CellSide::Bottom) || domain.slip.contains(CellSide::Top);
        if row == table::RATE && is_still {
            Some("`walls.flow` is still")
        } else if row == table::FLOW && !is_still && walls.rate == 0.0 && walls.rate_formula.is_none() {
            Some("`walls.rate` is 0")
        } else if row == table::SLIP && an_end_slips && !a_wall_slips && domain.ends != Ends::Walls {
            Some("the ends of this box are not walls")
        } else if row == table::GRAVITY && self.parameters.fluid.gravity != [0.0; 2] && !self.has_weight() {
            Some("nothing that can move is heavier or lighter than the fluid")
        } else if row == table::MAX_DT && solver.max_dt.is_some() && solver.tolerance.is_none() {
            Some("the steps are fixed unless there is a `solver.tolerance`")
        } else if row == table::ORDER && solver.order == Order::Second && !solver.has_second_order() {
            Some("the published method is always first order, and so is the conservative one when explicit")
        } else if row == table::ADVECTION && !self.parameters.fluid.convection {
            Some("`fluid.convection` is off")
        } else if row == table::ADVECTION && solver.method == Method::Published {
            Some("the published method always takes the load")
        } else if [table::CONTACT, table::REMESH].contains(&row) && !solver.is_robust_variant() {
            Some("only the conservative, semi-implicit scheme has it")
        } else if row == table::CONTACT && !self.has_yielding_bodies() {
            Some("the scene has no membrane, fibre or free obstacle")
        } else if row == table::REMESH && !self.has_elastic_bodies() {
            Some("the scene has no membrane or fibre")
        } else {
            None
        }
    }

    /// Why a row has no effect on the body with this index among those of its kind, if it has none.
    fn why_idle_in_a_body(&self, row: Parameter, index: usize) -> Option<&'static str> {
        let is_zero = |value: table::Value| value == 0.0.into();
        if [table::SOLID_DENSITY_RATIO, table::SPRING].contains(&row) && !self.bodies.obstacles()[index].mounting.free {
            Some("it acts only on an obstacle that is `free`")
        } else if row == table::REST_LENGTH && is_zero(self.bodies.membranes()[index].material.get(table::KAPPA)) {
            Some("`membrane.kappa` is 0")
        } else if row == table::CURVATURE && self.bodies.fibres()[index].material.bending == 0.0 {
            Some("it acts through `fibre.bending`, which is 0")
        } else {
            None
        }
    }

    /// What is to be said after the key of a setting that has no effect, for one `body` or for all of its kind.
    fn complaint_about(&self, row: Parameter, body: Option<u32>) -> Option<String> {
        let Some(kind) = row.body() else {
            return Some(format!("has no effect, since {}", self.why_idle_in_the_scene(row)?));
        };
        let mut complaint = format!("sets nothing, since the scene has no {}", kind.name());
        let mut is_there = body.is_none();
        for (index, present) in self.settings().assignments(row).into_iter().enumerate() {
            if body.is_none() || body == present.body {
                complaint = format!("has no effect, since {}", self.why_idle_in_a_body(row, index)?);
                is_there = true;
            }
        }
        is_there.then_some(complaint)
    }

    /// Adds a note on each of these settings that has no effect.
    pub fn note_idle_settings(&mut self, assignments: &[Assignment]) {
        for assignment in assignments {
            let assignment = assignment.suited_to(&self.start);
            let Some(complaint) = self.complaint_about(assignment.parameter, assignment.body) else { continue };
            let key = assignment.key();
            let note = Note { text: format!("`{key}` {complaint}."), idle_key: Some(key) };
            self.notes.retain(|known| known.idle_key != note.idle_key);
            self.notes.push(note);
        }
        self.notes.sort_by(|a, b| a.idle_key.cmp(&b.idle_key));
    }

    /// The same for whatever [`FORCING`] the scene itself states.
    pub fn note_idle_forcing(&mut self) {
        let settings = self.settings();
        let mut stated = Vec::new();
        for row in FORCING {
            // In a scene's own units the default rate is scaled, so it cannot be told from one that was given.
            if row == table::RATE && self.parameters.has_own_units() {
                continue;
            }
            let default = (row.get)(&Values::default());
            let given = settings
                .assignments(row)
                .into_iter()
                .map(|it| it.value)
                .find(|&value| value != default && value != 0.0.into());
            stated.extend(given.map(|value| Assignment::new(row, value)));
        }
        self.note_idle_settings(&stated);
    }

    /// Only the last time is kept.
    pub fn note_that_the_flow_stopped(&mut self) {
        let time = limits::rounded(self.time);
        let text = format!(
            "The box's `size` or `ends` changed at t = {time}, which stopped the flow: it starts again from rest."
        );
        self.notes.retain(|note| note.idle_key.is_some());
        self.notes.push(Note { text, idle_key: None });
    }

    /// Drops the notes on settings that now have an effect.
    pub fn drop_outdated_notes(&mut self) {
        let mut notes = std::mem::take(&mut self.notes);
        notes.retain(|note| match &note.idle_key {
            Some(key) => find_parameter(key).is_ok_and(|(row, body)| self.complaint_about(row, body).is_some()),
            None => true,
        });
        self.notes = notes;
    }
}
