//! The cut finite element discretisation of the fluid: the element, the unknowns, and one file per term.

mod characteristics;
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

pub use characteristics::OldFlows;
pub use coefficients::Coefficients;
pub use convection::{add_convection, carrying_flow, energy_inflow};
pub use drive::{add_uniform_forces, velocity_integrals};
pub use element::Polynomials;
pub use flow::{Flow, Sample};
pub use inertia::{add_old_velocity, add_own_velocity};
pub use interface::add_jump_loads;

pub use outlet::{add_outlet_shear, damp_backflow, outlet_power};
pub use space::Space;
pub use term::Term;
pub use volume::add_body_force;
pub use walls::{add_wall_loads, wall_power};

use super::linear::{Block, BlockMatrix, BlockSystem};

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
            fix_pressure_levels(&mut system, space);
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
    // Any block that is added after this comes from a membrane, so it gets that label.
    system.label(Term::Membrane);
    (system, outcome)
}

/// In a compartment with no outlet, pressure is determined up to a constant. The loads are compatible, so one extra
/// diagonal entry sets one unknown there to zero and changes nothing else.
fn fix_pressure_levels(system: &mut BlockSystem, space: &Space) {
    let cut = &space.cut;
    for (compartment, _) in cut.compartments_with_outlet().into_iter().enumerate().filter(|(_, has_outlet)| !has_outlet)
    {
        let parts = || {
            (0..cut.parts.len()).filter(|&part| !cut.parts[part].is_solid() && cut.compartment_of(part) == compartment)
        };
        let area = |part: &usize| cut.parts[*part].area_fraction();
        let Some(part) =
            parts().find(|part| area(part) >= 0.9).or_else(|| parts().max_by(|a, b| area(a).total_cmp(&area(b))))
        else {
            continue;
        };
        let unknown = space.unknowns[part][element::PRESSURE];
        let mut matrix = BlockMatrix::zeros(1);
        matrix.set(0, 0, -system.pivot_scale(unknown));
        system.add(Block { cell: cut.parts[part].cell, unknowns: vec![unknown], matrix: matrix.recurring() });
    }
}
