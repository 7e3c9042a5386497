//! Each kind of body, and contact between them.

pub mod contact;
pub mod fibres;
pub mod ink;
pub mod obstacles;
pub mod remeshing;
pub mod rigid;
pub mod thin_walls;
pub mod weight;
