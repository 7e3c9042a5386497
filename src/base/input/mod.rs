//! What every reader of a user's input shares: the limits on it, decoding its text, and the error that refuses it.

mod as_typed;
mod error;
mod kinds;
pub mod limits;
pub mod spelling;
pub mod text;
pub mod toml_text;

pub use error::SceneError;
pub(crate) use kinds::with_kinds;
pub use kinds::{BodyId, Form, Table};
