//! What to simulate: parameters, shapes and presets, and reading and checking their files.

mod assignment;
mod bodies;
pub mod file;
pub mod outline;
pub mod overrides;
mod parameters;
mod placement;
mod presets;
mod room;
mod start;
pub mod table;
#[cfg(test)]
mod tests;

pub use assignment::{Assignment, find_parameter};
pub use table::{
    Advection, Domain, FibreMaterial, Fluid, Hold, Material, Method, Mounting, Order, Scheme, SolverSettings, WallFlow,
    Walls,
};

pub use bodies::Spec;
pub use bodies::fibre::FibreSpec;
pub use bodies::fineness::Fineness;
pub use bodies::fixtures::{InkSpec, ProbeSpec};
pub use bodies::shape::{BodySpec, ShapeKind, Spacing};
pub use file::Draft;
pub use file::given::GivenValues;
pub use outline::Reading;
pub use parameters::Parameters;
pub use parameters::wall_velocity::WallVelocity;
pub use placement::{Layout, Placed, check_alone, check_obstacle_shape, check_probe, is_wholly_outside};
#[cfg_attr(not(feature = "gui"), allow(unused_imports))]
pub use presets::{OPENING_PRESET, preset_groups, preset_names};

pub use crate::base::input::BodyId;

use serde::{Serialize, Serializer};

use crate::base::input::{Form, SceneError, Table, limits, with_kinds};
use crate::geometry::Point;

/// The newest version of the scene format.
pub const SCENE_VERSION: u32 = 4;

/// A scene is upgraded as it is read, so it is always written as [`SCENE_VERSION`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct NewestVersion;

impl Serialize for NewestVersion {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(SCENE_VERSION)
    }
}

macro_rules! scene {
    ($($kind:ident = $place:literal, $table:literal, $list:ident: $spec:ident, $form:ident, $most:literal;)+) => {
        /// Everything needed to start a run. Get one from a preset or from the text of a scene file.
        #[derive(Clone, Debug, Default, PartialEq, Serialize)]
        pub struct Scene {
            pub(crate) version: NewestVersion,
            #[serde(skip_serializing_if = "String::is_empty")]
            pub(crate) title: String,
            /// One line on what to watch for.
            #[serde(skip_serializing_if = "String::is_empty")]
            pub(crate) caption: String,
            #[serde(rename = "box")]
            pub(crate) domain: Domain,
            pub(crate) fluid: Fluid,
            #[serde(serialize_with = "file::given::write_walls")]
            pub(crate) walls: Walls,
            pub(crate) solver: SolverSettings,
            $(#[serde(rename = $table, skip_serializing_if = "Vec::is_empty")]
            pub(crate) $list: Vec<$spec>,)+
            #[serde(skip_serializing_if = "Vec::is_empty")]
            pub(crate) ink: Vec<InkSpec>,
        }

        impl Scene {
            /// Takes the bodies and the ink of another scene.
            pub(crate) fn append(&mut self, other: Self) {
                $(self.$list.extend(other.$list);)+
                self.ink.extend(other.ink);
            }

            /// The number that each body of one table states, if it does.
            fn stated_numbers(&self, table: Table) -> Vec<Option<u32>> {
                match table { $(Table::$kind => self.$list.iter().map(|spec| spec.number).collect(),)+ }
            }

            fn state_number(&mut self, table: Table, index: usize, number: Option<u32>) {
                match table { $(Table::$kind => self.$list[index].number = number,)+ }
            }

            fn specs(&self, table: Table) -> Vec<&dyn Spec> {
                match table { $(Table::$kind => self.$list.iter().map(|spec| spec as &dyn Spec).collect(),)+ }
            }

            fn spec_mut(&mut self, table: Table, index: usize) -> &mut dyn Spec {
                match table { $(Table::$kind => &mut self.$list[index],)+ }
            }

            fn remove_spec(&mut self, table: Table, index: usize) {
                match table { $(Table::$kind => { self.$list.remove(index); })+ }
            }
        }
    };
}
with_kinds!(scene);

impl Scene {
    /// Its name in the window. It may be empty.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// One line on what to watch for. It may be empty.
    pub fn caption(&self) -> &str {
        &self.caption
    }

    /// A body's id is its number less one. A body that states no number comes next after the one before it.
    pub(crate) fn ids(&self, table: Table) -> Vec<u32> {
        let mut ids = Vec::new();
        let mut number: u32 = 0;
        for stated in self.stated_numbers(table) {
            number = stated.unwrap_or(number.saturating_add(1));
            ids.push(number.saturating_sub(1));
        }
        ids
    }

    /// Every body with its place in its table and its spec, in the order of a run.
    fn entries(&self) -> Vec<(BodyId, usize, &dyn Spec)> {
        let mut entries = Vec::new();
        for table in Table::all() {
            for (index, (id, spec)) in self.ids(table).into_iter().zip(self.specs(table)).enumerate() {
                entries.push((BodyId::new(table, id), index, spec));
            }
        }
        entries
    }

    pub(crate) fn parameters(&self) -> Parameters {
        Parameters { domain: self.domain, fluid: self.fluid, walls: self.walls, solver: self.solver }
    }

    pub(crate) fn set_parameters(&mut self, parameters: Parameters) {
        Parameters { domain: self.domain, fluid: self.fluid, walls: self.walls, solver: self.solver } = parameters;
    }

    /// Checks every value and the geometry, and returns each membrane's starting vertices, counter-clockwise.
    pub(crate) fn polygons(&self) -> Result<Vec<Vec<Point>>, SceneError> {
        self.check_numbers()?;
        let parameters = self.parameters();
        parameters.check()?;
        let mut layout = Layout::default();
        self.place(Form::ClosedChain, &mut layout)?;
        let materials: Vec<Material> = self.membranes.iter().map(|spec| spec.material.resolved(&parameters)).collect();
        self.solver.check_method(
            materials.iter().any(|it| [it.viscosity_ratio, it.density_ratio] != [1.0; 2]),
            self.bodies().iter().any(|body| body.form() == Form::Solid),
        )?;
        // The solids come before the open chains, whose ends may stand on them.
        for form in [Form::Solid, Form::OpenChain, Form::Point] {
            self.place(form, &mut layout)?;
        }
        layout.check(&parameters)?;
        self.specks()?;
        Ok(layout.shapes(Form::ClosedChain))
    }

    fn check_numbers(&self) -> Result<(), SceneError> {
        for table in Table::all() {
            let mut last = 0;
            for (index, stated) in self.stated_numbers(table).into_iter().enumerate() {
                let number = stated.map_or(last + 1, |number| number as usize);
                limits::check_count("number", number, last + 1..=limits::BODY_NUMBER)
                    .map_err(|error| error.in_table(table, index))?;
                last = number;
            }
        }
        Ok(())
    }

    /// Adds the bodies of one `form` to the `layout`. Their own values are checked, but not where they lie.
    fn place(&self, form: Form, layout: &mut Layout) -> Result<(), SceneError> {
        // Shapes take time to make, so they are counted first.
        for table in Table::all().into_iter().filter(|table| table.form() == form && form != Form::Point) {
            limits::check_table_count(table, self.specs(table).len())?;
        }
        let solids = layout.shapes(Form::Solid);
        for (id, index, spec) in self.entries().into_iter().filter(|(id, ..)| id.form() == form) {
            let at_fault = |error: SceneError| error.in_body(id, index);
            layout.bodies.push(spec.place(id, &self.parameters(), &solids).map_err(at_fault)?);
            if form == Form::ClosedChain {
                limits::check_vertex_count(layout.of(form).map(|body| body.points.len()).sum()).map_err(at_fault)?;
            }
        }
        Ok(())
    }

    /// The specks of each blob of ink.
    pub(crate) fn specks(&self) -> Result<Vec<Vec<Point>>, SceneError> {
        let (mut blobs, mut count) = (Vec::new(), 0);
        for (number, spec) in (1..).zip(&self.ink) {
            let specks = spec
                .specks(self.parameters().grid())
                .map_err(|error| SceneError::new(format!("ink {number}: {error}")))?;
            count += specks.len().max(1);
            limits::check_speck_count(count)?;
            blobs.push(specks);
        }
        Ok(blobs)
    }

    /// Each obstacle's vertices, counter-clockwise. Where they lie is not checked.
    pub(crate) fn obstacle_polygons(&self) -> Result<Vec<Vec<Point>>, SceneError> {
        let mut layout = Layout::default();
        self.place(Form::Solid, &mut layout)?;
        Ok(layout.shapes(Form::Solid))
    }
}
