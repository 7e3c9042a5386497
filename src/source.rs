//! Opening whatever a SCENE argument or a dropped file names.

use std::path::Path;

use serde::Deserialize;

use crate::checkpoint;
use crate::input::{SceneError, limits, text, toml_text};
use crate::outline::YAxis;
use crate::scene::{Draft, Material, Method, Order, Parameters, Reading, Scene, Scheme, preset_names};
use crate::simulation::{Edit, Snapshot};

/// Settings that replace a scene's own, from the command line or a lesson.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Overrides {
    pub kappa: Option<f64>,
    pub mu: Option<f64>,
    pub mu_inside: Option<f64>,
    pub dt: Option<f64>,
    pub grid: Option<usize>,
    pub vertices: Option<usize>,
    pub scheme: Option<Scheme>,
    pub method: Option<Method>,
    pub order: Option<Order>,
    pub convection: Option<bool>,
    pub ghost: Option<f64>,
    pub fit: bool,
    pub y_axis: Option<YAxis>,
    #[serde(rename = "loop")]
    pub loop_number: Option<usize>,
    /// Gives whatever the scene leaves open its default of version 1, as a lesson of that version expects.
    #[serde(skip)]
    pub has_defaults_of_version_1: bool,
}

/// A state to start or resume from.
pub struct Opened {
    pub state: Snapshot,
    /// What the user should know about how it was read.
    pub notes: Vec<String>,
}

impl Overrides {
    /// These, with `base` for whatever they leave open.
    pub fn or(&self, base: &Self) -> Self {
        Self {
            kappa: self.kappa.or(base.kappa),
            mu: self.mu.or(base.mu),
            mu_inside: self.mu_inside.or(base.mu_inside),
            dt: self.dt.or(base.dt),
            grid: self.grid.or(base.grid),
            vertices: self.vertices.or(base.vertices),
            scheme: self.scheme.or(base.scheme),
            method: self.method.or(base.method),
            order: self.order.or(base.order),
            convection: self.convection.or(base.convection),
            ghost: self.ghost.or(base.ghost),
            fit: self.fit || base.fit,
            y_axis: self.y_axis.or(base.y_axis),
            loop_number: self.loop_number.or(base.loop_number),
            has_defaults_of_version_1: self.has_defaults_of_version_1 || base.has_defaults_of_version_1,
        }
    }

    fn check(&self) -> Result<(), SceneError> {
        let values = [
            ("--kappa", self.kappa, limits::KAPPA),
            ("--mu", self.mu, limits::MU),
            ("--dt", self.dt, limits::DT),
            ("--ghost", self.ghost, limits::PENALTY),
        ];
        values
            .into_iter()
            .try_for_each(|(flag, value, range)| value.map_or(Ok(()), |value| limits::check(flag, value, range)))?;
        let counts = [("--grid", self.grid, limits::GRID), ("--vertices", self.vertices, 3..=limits::VERTICES)];
        counts
            .into_iter()
            .try_for_each(|(flag, count, range)| count.map_or(Ok(()), |count| limits::check_count(flag, count, range)))
    }

    fn applied_to(&self, mut parameters: Parameters) -> Parameters {
        let Parameters { fluid, solver, .. } = &mut parameters;
        fluid.mu = self.mu.unwrap_or(fluid.mu);
        fluid.convection = self.convection.unwrap_or(fluid.convection);
        solver.dt = self.dt.unwrap_or(solver.dt);
        solver.grid = self.grid.unwrap_or(solver.grid);
        solver.scheme = self.scheme.unwrap_or(solver.scheme);
        solver.method = self.method.unwrap_or(solver.method);
        solver.order = self.order.unwrap_or(solver.order);
        solver.ghost_velocity = self.ghost.unwrap_or(solver.ghost_velocity);
        solver.ghost_pressure = self.ghost.unwrap_or(solver.ghost_pressure);
        parameters
    }

    fn start(&self, mut draft: Draft) -> Result<Opened, SceneError> {
        if self.has_defaults_of_version_1 {
            draft.scene.solver.use_defaults_of_version_1(&draft.solver_keys);
        }
        draft.scene.set_parameters(self.applied_to(draft.scene.parameters()));
        for spec in &mut draft.scene.membranes {
            spec.kappa = self.kappa.or(spec.kappa);
            spec.vertices = self.vertices.or(spec.vertices);
            spec.mu_inside = self.mu_inside.or(spec.mu_inside);
        }
        if self.fit {
            draft.fit()?;
        }
        Ok(Opened { state: Snapshot::start(&draft.checked()?)?, notes: draft.notes })
    }

    fn resume(&self, state: &Snapshot) -> Result<Opened, SceneError> {
        if self.fit || self.vertices.is_some() {
            return Err(SceneError::new(
                "--fit and --vertices do not apply to a checkpoint, which holds its own vertices",
            ));
        }
        let parameters = self.applied_to(state.parameters);
        let changed = |material: Material| Material {
            kappa: self.kappa.unwrap_or(material.kappa),
            viscosity_ratio: self.mu_inside.map_or(material.viscosity_ratio, |mu| mu / parameters.fluid.mu),
            ..material
        };
        let settings = Edit::Settings(parameters, state.materials().into_iter().map(changed).collect());
        Ok(Opened { state: state.edited(&settings)?, notes: Vec::new() })
    }
}

/// Whether a file is to be read as an outline: it is no scene, lesson or checkpoint.
pub fn is_outline(path: &Path) -> bool {
    let is_lesson = || text::read_text(path).is_ok_and(|text| toml_text::has_table(&text, &["[[page]]"]));
    path.is_file() && !checkpoint::is_checkpoint(path) && !Draft::is_scene_file(path) && !is_lesson()
}

/// `name` is a preset, a scene file, an outline file or a checkpoint.
pub fn open(name: &Path, overrides: &Overrides) -> Result<Opened, SceneError> {
    overrides.check()?;
    let mut opened = open_by_kind(name, overrides)?;
    let Parameters { domain, solver, .. } = opened.state.parameters;
    opened.notes.extend(domain.rounding_note(solver.grid));
    if overrides.order == Some(Order::Second) && !opened.state.parameters.solver.is_robust_variant() {
        opened
            .notes
            .push("This run is first order: only the conservative, semi-implicit variant has order 2.".to_owned());
    }
    Ok(opened)
}

fn open_by_kind(name: &Path, overrides: &Overrides) -> Result<Opened, SceneError> {
    let reading = Reading { y_axis: overrides.y_axis, loop_number: overrides.loop_number };
    if let Some(preset) = preset_names().find(|preset| name.as_os_str() == *preset) {
        reading.check_applies(&[])?;
        let open = if overrides.has_defaults_of_version_1 { Scene::preset_of_version_1 } else { Scene::preset };
        overrides.start(open(preset)?.into())
    } else if !name.exists() && name.extension().is_none() {
        let guess = toml_text::nearest(&name.to_string_lossy(), preset_names()).unwrap_or_default();
        let problem =
            format!("there is no such preset or file; did you mean `{guess}`? `membrane-lab presets` lists them all");
        Err(SceneError::new(problem).in_file(name))
    } else if checkpoint::is_checkpoint(name) {
        reading.check_applies(&[])?;
        overrides.resume(&checkpoint::open(name)?)
    } else {
        overrides.start(Draft::open(name, reading)?)
    }
}
