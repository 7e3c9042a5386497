//! Making a scene in code.

use super::setting::Setting;
use super::shape::Shape;
use crate::input::SceneError;
use crate::scene::{BodySpec, Material, ProbeSpec, Scene};

/// A scene in the making. Nothing is checked until it is built, so the order of the calls does not matter.
///
/// ```
/// # use membrane_lab::{Scene, Setting, Shape};
/// let own = Scene::builder().membrane(Shape::ellipse([0.5, 0.5], [0.3, 0.2])).set(Setting::Mu(0.1)).build()?;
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
    /// By membrane.
    materials: Vec<Material>,
    settings: Vec<Setting>,
}

impl Scene {
    /// Starts from an empty unit box with the default settings.
    pub fn builder() -> SceneBuilder {
        Self::default().to_builder()
    }

    /// Starts from this scene.
    pub fn to_builder(&self) -> SceneBuilder {
        let materials = self.membranes.iter().map(|spec| spec.material(self.fluid.mu)).collect();
        SceneBuilder { scene: self.clone(), materials, settings: Vec::new() }
    }
}

impl SceneBuilder {
    /// Changes a setting. One of the material takes the place of each membrane's own.
    pub fn set(mut self, setting: Setting) -> Self {
        self.settings.push(setting);
        self
    }

    /// Adds a membrane.
    pub fn membrane(mut self, shape: Shape) -> Self {
        self.scene.membranes.push(shape.spec);
        self.materials.push(shape.material);
        self
    }

    /// Adds a rigid obstacle that never moves. It may cross the top and bottom walls.
    pub fn obstacle(mut self, Shape { spec, material }: Shape) -> Self {
        // Given a material, it is refused when the scene is built.
        let mut spec = BodySpec { spacing: None, ..spec };
        if material != Material::default() {
            spec.set_material(material, 1.0);
        }
        self.scene.obstacles.push(spec);
        self
    }

    /// Adds a point whose velocity and pressure each [`Summary`](crate::Summary) reports.
    pub fn probe(mut self, at: [f64; 2]) -> Self {
        self.scene.probes.push(ProbeSpec { at });
        self
    }

    /// Checks every value, and that the shapes fit in the box and beside each other.
    pub fn build(self) -> Result<Scene, SceneError> {
        let Self { mut scene, mut materials, settings } = self;
        let mut parameters = scene.parameters();
        for setting in settings {
            setting.apply(&mut parameters, &mut materials)?;
        }
        scene.set_parameters(parameters);
        for (spec, material) in scene.membranes.iter_mut().zip(materials) {
            spec.set_material(material, parameters.fluid.mu);
        }
        scene.polygons().map_err(|error| SceneError { needs_fit: false, ..error })?;
        Ok(scene)
    }
}
