//! Errors and values on their way between Rust and Python.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(
    membrane_lab,
    SceneError,
    PyValueError,
    "Bad input. The message names the cause, and nothing has changed."
);

/// Keys with their values, as they would be typed.
pub type Settings = Vec<(String, String)>;

pub fn borrowed(settings: &Settings) -> Vec<(&str, &str)> {
    settings.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect()
}

/// The library's advice names the command line's flags, so it is put in the package's terms.
pub fn refusal(error: impl ToString) -> PyErr {
    let message = error.to_string().replace("--fit", "fit=True");
    SceneError::new_err(
        message.replace("`membrane-lab parameters`", "parameters()").replace("`membrane-lab presets`", "presets()"),
    )
}

pub fn to_json(value: &impl serde::Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(refusal)
}

/// Reading a `Value` first keeps a place in the JSON, which the user never saw, out of the error.
pub fn from_json<T: serde::de::DeserializeOwned>(text: &str) -> PyResult<T> {
    let value = serde_json::from_str(text).map_err(refusal)?;
    serde_json::from_value(value).map_err(|error| refusal(error.to_string().replace("variant", "name")))
}
