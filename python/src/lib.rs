//! `membrane_lab._core`: the Rust library's calls, one for one. The package beside it gives them their Python manners.
//!
//! Arrays cross as NumPy's, scenes as TOML, and other records as JSON.

mod convert;
mod run;
mod threads;

use pyo3::prelude::*;

/// Each step frees tens of megabytes that the next one needs again. This allocator keeps them, and leaves the
/// interpreter's own as it is.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _core {
    use std::path::PathBuf;

    use membrane_lab::Scene;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::convert::SceneError;
    use crate::convert::{Settings, borrowed, refusal, to_json};
    #[pymodule_export]
    use crate::run::Run;
    use crate::threads::compute;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn presets() -> PyResult<Vec<(&'static str, String)>> {
        Scene::presets().map(|name| Ok((name, Scene::preset(name).map_err(refusal)?.caption().to_owned()))).collect()
    }

    #[pyfunction]
    fn parameters() -> PyResult<String> {
        to_json(&membrane_lab::parameters())
    }

    #[pyfunction]
    fn with_bodies(py: Python<'_>, scene: &str, tables: &str) -> PyResult<String> {
        let built = compute(py, || Scene::from_toml(scene)?.to_builder().bodies(tables).build())?;
        Ok(built.map_err(refusal)?.to_toml()?)
    }

    type Loops = Vec<Vec<[f64; 2]>>;

    #[pyfunction]
    fn read_outline(py: Python<'_>, path: PathBuf, options: Settings) -> PyResult<(Loops, Vec<String>)> {
        let outline = compute(py, || membrane_lab::read_outline(path, &borrowed(&options)))?.map_err(refusal)?;
        Ok((outline.loops, outline.notes))
    }
}
