//! Making a scene in code.

use std::path::Path;

use super::setting::Setting;
use super::shape::Shape;
use crate::base::input::SceneError;
use crate::scene::{
    Assignment, BodySpec, Draft, FibreSpec, GivenValues, InkSpec, Material, Parameters, ProbeSpec, Reading, Scene,
};

/// A scene in the making. Nothing is checked until it is built, so the order of the calls does not matter.
///
/// ```
/// # use membrane_lab::{Scene, Setting, Shape};
/// let scene = Scene::builder().membrane(Shape::ellipse([0.5, 0.5], [0.3, 0.2])).set(Setting::Mu(0.1)).build()?;
/// let varied = Scene::preset("tumbling")?.to_builder().set(Setting::ViscosityRatio(2.0)).build()?;
///
/// let error = Scene::builder().obstacle(Shape::circle([0.5, 0.5], -1.0)).build().unwrap_err();
/// assert!(error.to_string().contains("`radius` is -1"));
/// # Ok::<(), membrane_lab::SceneError>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SceneBuilder {
    scene: Scene,
    /// The settings so far. Any error among them is reported when the scene is built.
    assignments: Vec<Result<Vec<Assignment>, SceneError>>,
}

fn without_settings(scene: Scene) -> Result<Scene, SceneError> {
    match scene.parameters() == Parameters::default() {
        true => Ok(scene),
        false => Err(SceneError::new(
            "only bodies can be added, and no setting of the box, the fluid, the walls or the solver",
        )),
    }
}

impl Scene {
    /// Starts from an empty unit box with the default settings.
    pub fn builder() -> SceneBuilder {
        Self::default().to_builder()
    }

    /// Starts from this scene.
    pub fn to_builder(&self) -> SceneBuilder {
        // The builder's μ leaves each membrane's ratio as it is, however the scene stated that.
        let mut scene = self.clone();
        scene.state_viscosities_as_ratios();
        SceneBuilder { scene, assignments: Vec::new() }
    }
}

impl SceneBuilder {
    /// Changes a setting. A setting of the material, such as κ, overrides the value of every membrane.
    pub fn set(mut self, setting: Setting) -> Self {
        self.assignments.push(setting.assignments());
        self
    }

    /// Changes any parameter, as `--set KEY=VALUE` would. `membrane-lab parameters` lists the keys.
    pub fn set_parameter(mut self, key: &str, value: impl ToString) -> Self {
        self.assignments.push(Assignment::parse(key, &value.to_string()).map(|assignment| vec![assignment]));
        self
    }

    /// Adds a membrane.
    pub fn membrane(mut self, shape: Shape) -> Self {
        self.scene.membranes.push(BodySpec { material: GivenValues::of(shape.material), ..shape.spec });
        self
    }

    /// Adds a fibre through these points. Its settings have keys such as `fibre.start` and `fibre.2.bending`.
    ///
    /// ```
    /// # use membrane_lab::{Scene, Simulation};
    /// let builder = Scene::builder().fibre([[0.5, 0.0], [0.5, 0.4]]).set_parameter("fibre.start", "clamped");
    /// let simulation = Simulation::new(&builder.build()?)?;
    /// assert!((simulation.summary().fibres[0].length - 0.4).abs() < 1e-12);
    /// # Ok::<(), membrane_lab::SceneError>(())
    /// ```
    pub fn fibre(mut self, points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        self.scene.fibres.push(FibreSpec { points: points.into_iter().collect(), ..FibreSpec::default() });
        self
    }

    /// Adds a rigid obstacle, which stands still unless a parameter moves it. It may overlap others, and cross any side of the box.
    pub fn obstacle(mut self, Shape { spec, material }: Shape) -> Self {
        // An obstacle has no material. If one was given it is kept here, so that `build` can refuse it.
        let mut spec = BodySpec { spacing: None, ..spec };
        if material != Material::default() {
            spec.material = GivenValues::of(material);
        }
        self.scene.obstacles.push(spec);
        self
    }

    /// Adds a point whose velocity and pressure each [`Summary`](crate::Summary) reports.
    pub fn probe(mut self, at: [f64; 2]) -> Self {
        self.scene.probes.push(ProbeSpec { number: None, at });
        self
    }

    /// Adds a round blob of ink, which the flow carries. [`Simulation::ink`](crate::Simulation::ink) says where to.
    pub fn ink(mut self, center: [f64; 2], radius: f64) -> Self {
        self.scene.ink.push(InkSpec { center: Some(center), points: Vec::new(), radius: Some(radius) });
        self
    }

    /// Adds the bodies and the ink that some tables of a scene file describe, so that any of their keys can be given.
    ///
    /// ```
    /// # use membrane_lab::Scene;
    /// let scene = Scene::builder().bodies("[[membrane]]\nshape = 'star'\narms = 7\ntension = 2.0").build()?;
    /// assert!(Scene::builder().bodies("[[membrane]]\nshape = 'star'\nlegs = 7").build().is_err());
    /// # Ok::<(), membrane_lab::SceneError>(())
    /// ```
    pub fn bodies(mut self, tables: &str) -> Self {
        let draft = Draft::from_toml(tables.to_owned(), Path::new(""), Reading::default());
        match draft.and_then(|draft| without_settings(draft.scene)) {
            Ok(added) => self.scene.append(added),
            Err(error) => self.assignments.push(Err(SceneError { line: None, ..error })),
        }
        self
    }

    fn unchecked(self) -> Result<Scene, SceneError> {
        let Self { mut scene, assignments } = self;
        let groups: Vec<Vec<Assignment>> = assignments.into_iter().collect::<Result<_, _>>()?;
        scene.assign(&groups.concat())?;
        Ok(scene)
    }

    /// For adding to a run, whose own box the bodies are checked against.
    pub(super) fn only_bodies(self) -> Result<Scene, SceneError> {
        without_settings(self.unchecked()?)
    }

    /// Checks every value, and that the shapes fit in the box and beside each other.
    pub fn build(self) -> Result<Scene, SceneError> {
        let scene = self.unchecked()?;
        scene.polygons().map_err(|error| SceneError { needs_fit: false, ..error })?;
        Ok(scene)
    }
}
