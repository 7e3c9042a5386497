//! How does the drag on a cylinder in a channel depend on the Reynolds number?
//!
//! In slow flow the force grows with the speed, so the drag coefficient falls like 1/Re. Inertia then adds to it.
//! At Re = 20 this is case 2D-1 of Schäfer and Turek (1996), whose coefficient is 5.5795.
//!
//!     cargo run --release --example cylinder_drag

use std::error::Error;

use membrane_lab::{Ends, Scene, Setting, Shape, Simulation, WallFlow};

const DIAMETER: f64 = 0.1;
const MEAN_SPEED: f64 = 0.2;

/// 2F/(U²D) in the steady flow, where U is the mean speed.
pub fn drag_coefficient(reynolds: f64) -> Result<f64, Box<dyn Error>> {
    let scene = Scene::builder()
        .set(Setting::BoxSize([2.2, 0.41]))
        .set(Setting::Ends(Ends::Open))
        .set(Setting::Walls(WallFlow::Poiseuille, 1.5 * MEAN_SPEED))
        // μ is twice the viscosity.
        .set(Setting::Mu(2.0 * MEAN_SPEED * DIAMETER / reynolds))
        .set(Setting::Convection(true))
        .set(Setting::Grid(24))
        .set(Setting::Dt(0.05))
        .obstacle(Shape::circle([0.2, 0.2], DIAMETER / 2.0))
        .build()?;
    let mut simulation = Simulation::new(&scene)?;
    simulation.run_until(8.0)?;
    Ok(2.0 * simulation.summary().obstacles[0].force[0] / (MEAN_SPEED.powi(2) * DIAMETER))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("{:>5} {:>12} {:>10}", "Re", "coefficient", "times Re");
    for reynolds in [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 40.0] {
        let coefficient = drag_coefficient(reynolds)?;
        println!("{reynolds:>5} {coefficient:>12.4} {:>10.2}", coefficient * reynolds);
    }
    Ok(())
}
