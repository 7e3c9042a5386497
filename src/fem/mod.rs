//! The cut finite element discretisation of the fluid: the element, the unknowns, and one file per term.

mod coefficients;
mod convection;
mod drive;
pub mod element;
mod flow;
mod ghost;
mod inertia;
mod interface;
pub mod nitsche;
mod outlet;
mod space;
mod term;
mod volume;
mod walls;

pub use coefficients::Coefficients;
pub use convection::{add_convection, carrying_flow};
pub use drive::{add_uniform_force, momentum};
pub use element::Polynomials;
pub use flow::{Flow, Sample};
pub use inertia::{add_old_velocity, add_own_velocity};
pub use interface::add_jump_loads;

pub use outlet::{add_outlet_shear, damp_backflow, outlet_power};
pub use space::Space;
pub use term::Term;
pub use volume::add_body_force;
pub use walls::{add_wall_loads, wall_power};

use crate::geometry::Ends;
use crate::linear::{Block, BlockMatrix, BlockSystem};

/// The fluid's side of Problem 3. `meanwhile` may add terms of its own while the cut cells are being integrated.
pub fn assemble<T: Send>(
    space: &Space,
    coefficients: &Coefficients,
    meanwhile: impl FnOnce(&mut BlockSystem) -> T + Send,
) -> (BlockSystem, T) {
    let mut system = BlockSystem::new(space.cut.grid, space.describe_unknowns(coefficients));
    let (outcome, (volumes, interfaces)) = rayon::join(
        || {
            system.label(Term::Nitsche);
            walls::add_blocks(&mut system, space, coefficients);
            system.label(Term::Ghost);
            ghost::add_blocks(&mut system, space, coefficients);

            system.label(Term::Viscosity);
            if space.cut.grid.ends != Ends::Open {
                fix_pressure_level(&mut system, space);
            }
            meanwhile(&mut system)
        },
        || rayon::join(|| volume::blocks(space, coefficients), || interface::blocks(space, coefficients)),
    );
    for (term, blocks) in [(Term::Viscosity, volumes), (Term::Nitsche, interfaces)] {
        system.label(term);
        for block in blocks {
            system.add(block);
        }
    }
    // Whatever is added later holds or pulls a membrane.
    system.label(Term::Membrane);
    (system, outcome)
}

/// With no outlet, pressure is determined up to a constant. The loads are compatible, so one extra diagonal entry
/// sets that unknown to zero and changes nothing else.
fn fix_pressure_level(system: &mut BlockSystem, space: &Space) {
    let parts = &space.cut.parts;
    let first_filling = |share: f64| parts.iter().position(|part| !part.is_solid() && part.area_fraction() >= share);
    let Some(part) = first_filling(0.9).or_else(|| first_filling(0.0)) else { return };
    let unknown = space.unknowns[part][element::PRESSURE];
    let mut matrix = BlockMatrix::zeros(1);
    matrix.set(0, 0, -system.pivot_scale(unknown));
    system.add(Block { cell: parts[part].cell, unknowns: vec![unknown], matrix: matrix.recurring() });
}
