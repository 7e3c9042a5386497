//! The flags that every command with a scene takes.

use clap::Args;

use crate::outline::YAxis;
use crate::scene::{Method, Order, Scheme};
use crate::source::Overrides;

/// Settings that replace a scene's own.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Overrides")]
pub struct OverrideArguments {
    /// Stiffness κ of every membrane, 0 to 1e6
    #[arg(long, allow_hyphen_values = true)]
    kappa: Option<f64>,
    /// Viscosity μ outside the membranes, 1e-4 to 1e3
    #[arg(long, allow_hyphen_values = true)]
    mu: Option<f64>,
    /// Viscosity inside every membrane, 1/100 to 100 times μ
    #[arg(long, value_name = "MU", allow_hyphen_values = true)]
    mu_inside: Option<f64>,
    /// Time step, 1e-6 to 10
    #[arg(long, allow_hyphen_values = true)]
    dt: Option<f64>,
    /// Cells across the height, 4 to 256
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    grid: Option<usize>,
    /// Vertices of every membrane, 20,000 in all at most
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    vertices: Option<usize>,
    /// Time scheme
    #[arg(long)]
    scheme: Option<Scheme>,
    /// The paper's method, or the one that keeps area
    #[arg(long)]
    method: Option<Method>,
    /// Order in time; the published method and the explicit scheme are always first order
    #[arg(long)]
    order: Option<Order>,
    /// Whether the fluid carries its own momentum along
    #[arg(long, value_name = "on|off", value_parser = clap::builder::BoolishValueParser::new(), hide_possible_values = true)]
    convection: Option<bool>,
    /// A factor on both ghost penalties; 0 turns them off
    #[arg(long, value_name = "FACTOR", allow_hyphen_values = true)]
    ghost: Option<f64>,
    /// Scale and centre the shapes into the box
    #[arg(long)]
    fit: bool,
    /// Which way y runs in the outline [default: as its format says, or up]
    #[arg(long, value_name = "WAY", ignore_case = true)]
    y_axis: Option<YAxis>,
    /// Take only the Kth loop of the outline, counted from 1
    #[arg(long = "loop", value_name = "K", allow_hyphen_values = true)]
    loop_number: Option<usize>,
}

impl From<&OverrideArguments> for Overrides {
    fn from(flags: &OverrideArguments) -> Self {
        Self {
            kappa: flags.kappa,
            mu: flags.mu,
            mu_inside: flags.mu_inside,
            dt: flags.dt,
            grid: flags.grid,
            vertices: flags.vertices,
            scheme: flags.scheme,
            method: flags.method,
            order: flags.order,
            convection: flags.convection,
            ghost: flags.ghost,
            fit: flags.fit,
            y_axis: flags.y_axis,
            loop_number: flags.loop_number,
            has_defaults_of_version_1: false,
        }
    }
}
