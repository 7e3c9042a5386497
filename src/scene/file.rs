//! Scene files.

use super::{Scene, SceneError};

impl Scene {
    /// Reads and checks the text of a scene file.
    pub fn from_toml(text: &str) -> Result<Self, SceneError> {
        let scene: Self = toml::from_str(text).map_err(|error| SceneError::new(error.message()))?;
        scene.polygons()?;
        Ok(scene)
    }
}
