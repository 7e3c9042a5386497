//! The cut finite element discretisation of the fluid: the element, the unknowns, and one file per term.

mod coefficients;
pub mod element;
mod flow;
mod particle;
mod space;
mod terms;

pub use coefficients::Coefficients;
pub use element::Polynomials;
pub use flow::{Flow, Sample};
pub use particle::carry_particle;
pub use space::Space;
pub use terms::characteristics::OldFlows;
pub use terms::convection::{add_convection, carrying_flow, energy_inflow};
pub use terms::drive::{add_uniform_forces, velocity_integrals};
pub use terms::inertia::{add_old_velocity, add_own_velocity};
pub use terms::interface::add_jump_loads;
pub use terms::outlet::{add_outlet_shear, damp_backflow, outlet_power};
pub use terms::volume::add_body_force;
pub use terms::walls::{add_wall_loads, wall_power};
pub use terms::{Term, nitsche};

use self::terms::{ghost, interface, volume, walls};
use super::linear::{Block, BlockMatrix, BlockSystem};

/// The pressure's level is fixed in a part that fills this much of its cell, or else in the largest.
const NEARLY_WHOLE: f64 = 0.9;

/// The fluid's matrix A, of the paper's Problem 3. `add_bodies` adds the bodies' blocks while other threads integrate the cells.
pub fn assemble<T: Send>(
    space: &Space,
    coefficients: &Coefficients,
    add_bodies: impl FnOnce(&mut BlockSystem) -> T + Send,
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
            add_bodies(&mut system)
        },
        || rayon::join(|| volume::blocks(space, coefficients), || interface::blocks(space, coefficients)),
    );
    for (term, blocks) in [(Term::Viscosity, volumes), (Term::Nitsche, interfaces)] {
        system.label(term);
        for block in blocks {
            system.add(block);
        }
    }
    // The springs of contact and of the pointer come later, and share the membranes' label.
    system.label(Term::Membrane);
    (system, outcome)
}

/// In a compartment with no outlet, pressure is determined up to a constant. The loads are compatible, so one extra
/// diagonal entry sets one unknown there to zero and changes nothing else.
fn fix_pressure_levels(system: &mut BlockSystem, space: &Space) {
    let cut = &space.cut;
    let area = |part: usize| cut.parts[part].area_fraction();
    for (compartment, has_outlet) in cut.compartments_with_outlet().into_iter().enumerate() {
        if has_outlet {
            continue;
        }
        let is_in_it = |&part: &usize| !cut.parts[part].is_solid() && cut.compartment_of(part) == compartment;
        let parts = (0..cut.parts.len()).filter(is_in_it);
        let nearly_whole = parts.clone().find(|&part| area(part) >= NEARLY_WHOLE);
        let Some(part) = nearly_whole.or_else(|| parts.max_by(|&a, &b| area(a).total_cmp(&area(b)))) else { continue };
        let unknown = space.unknowns[part][element::PRESSURE];
        let mut matrix = BlockMatrix::zeros(1);
        matrix.set(0, 0, -system.pivot_scale(unknown));
        system.add(Block { cell: cut.parts[part].cell, unknowns: vec![unknown], matrix: matrix.recurring() });
    }
}
