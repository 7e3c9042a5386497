//! The words that flags take, with their help. They are the words of the scene and lesson files too.

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::library::study::Study;
use crate::library::study::bench::Case;
use crate::output::picture::{Field, Layer, Theme};
use crate::scene::Method;
use crate::scene::outline::YAxis;

macro_rules! values {
    ($kind:ty { $($variant:ident $word:literal $(: $help:literal)?),* $(,)? }) => {
        impl ValueEnum for $kind {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$variant),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                Some(match self {
                    $(Self::$variant => PossibleValue::new($word)$(.help($help))?),*
                })
            }
        }
    };
}

values!(Method { Published "published", Conservative "conservative", Peskin "peskin", Uncut "uncut" });
values!(Theme { Dark "dark", Light "light" });
values!(YAxis { Up "up": "As in a plot", Down "down": "As in an image" });
values!(Field {
    Pressure "pressure", RelativePressure "relative-pressure", Speed "speed", Vorticity "vorticity",
    VelocityX "velocity-x", VelocityY "velocity-y", None "none",
});
values!(Layer {
    CutCells "cut-cells", Kernel "kernel", Grid "grid", GhostFaces "ghost-faces", Streamlines "streamlines", Tracers "tracers",
    Arrows "arrows", Start "start", Membrane "membrane", Tension "tension", Forces "forces", Contact "contact",
    Vertices "vertices",
});
values!(Study {
    Convergence "convergence": "Errors of the steady problem as the grid is refined",
    Energy "energy": "Energy of both schemes on the ellipse and the heart",
    Area "area": "Area drift against the grid and the time step",
    Time "time": "Convergence as the time step shrinks",
    Stability "stability": "Which κ and Δt blow up, from real runs",
    Cylinder "cylinder": "Drag, lift and shedding of a cylinder in a channel, against the DFG benchmark",
    Cavity "cavity": "The lid-driven cavity with inertia, against a spectral solution",
    Couplings "couplings": "The cut and the classical methods against the true motion, by grid and by time taken",
    Bubble "bubble": "A rising bubble, against the benchmark of Hysing and others",
});
values!(Case {
    Ellipse "ellipse": "The paper's ellipse, from rest",
    Heart "heart": "The paper's heart",
    ChangingMu "changing-mu": "The ellipse, with a new μ at every step",
    NoContact "no-contact": "The ellipse, with contact off",
    Periodic "periodic": "The ellipse, between periodic ends",
    Convection "convection": "The ellipse, with convection",
    Obstacle "obstacle": "The ellipse as an obstacle, under a sliding lid",
    FreeBody "free-body": "The ellipse as a free obstacle, sinking",
    Fibre "fibre": "A plucked string as long as the ellipse",
    SuspensionApart "suspension-apart": "The suspension as it starts",
    Suspension "suspension": "The suspension once its cells have run together",
});

#[test]
fn a_flag_and_a_file_use_the_same_words() {
    fn check<T: ValueEnum + serde::Serialize>() {
        for value in T::value_variants() {
            let in_a_file = serde_json::to_string(value).unwrap();
            assert_eq!(value.to_possible_value().unwrap().get_name(), in_a_file.trim_matches('"'));
        }
    }
    for check in [check::<Method>, check::<Theme>, check::<YAxis>, check::<Field>, check::<Layer>, check::<Case>] {
        check();
    }
}
