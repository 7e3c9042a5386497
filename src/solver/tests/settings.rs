//! Changing settings: what a key means, what a change does to the order in time, and the notes on those that do nothing.

use super::*;
use crate::base::input::SceneError;
use crate::output::quantity::Summary;
use crate::scene::{Scene, preset_names};

type Keys<'a> = &'a [(&'a str, &'a str)];

fn open(preset: &str, keys: Keys<'_>) -> Simulation {
    Simulation::open(preset, &[&[("grid", "10")], keys].concat()).unwrap().0
}

fn after(steps: usize, mut simulation: Simulation) -> Simulation {
    for _ in 0..steps {
        simulation.step().unwrap();
    }
    simulation
}

fn number(simulation: &Simulation, key: &str) -> f64 {
    simulation.parameter(key).unwrap().number().unwrap()
}

/// The results, without the time that they took.
fn results(simulation: &Simulation) -> Summary {
    Summary { ms_per_step: 0.0, ..simulation.summary() }
}

/// Before each step, sets the `key` to the value that it is to have at the end of that step.
fn steered(mut simulation: Simulation, key: &str, formula: &str, steps: usize) -> Simulation {
    let formula = crate::base::formula::Formula::parse(formula).unwrap();
    for _ in 0..steps {
        let end = simulation.time() + simulation.state().parameters.solver.dt;
        simulation.set_parameter(key, formula.at(end)).unwrap();
        simulation.step().unwrap();
    }
    simulation
}

#[test]
fn a_number_that_is_set_before_every_step_does_what_its_formula_does() {
    for (preset, key, formula) in [
        ("ringing", "kappa", "10 + 1e-7*t"),
        ("ringing", "kappa", "10*(1 + 0.5*sin(60*t))"),
        ("ringing", "rest_length", "0.5 + 0.3*sin(50*t)"),
        ("plucked-string", "kappa", "20*exp(3*t)"),
        // This one passes through zero.
        ("passing", "rate", "4*cos(30*t)"),
    ] {
        // Remeshing comes after an edit but before a formula, so what it takes away would differ a little.
        let start = after(3, open(preset, &[(key, formula), ("dt", "0.002"), ("remesh", "off")]));
        let by_formula = after(40, start.clone()).summary();
        let by_hand = steered(start, key, formula, 40).summary();
        assert_eq!(by_hand.first_order_steps, by_formula.first_order_steps, "{formula}");
        // With a formula for the rate, the penalties follow it only in doublings.
        let tolerance = if key == "rate" { 1e-2 } else { 1e-6 };
        assert_relative(by_hand.kinetic_energy, by_formula.kinetic_energy, tolerance);
        assert_near(by_hand.supplied_energy, by_formula.supplied_energy, tolerance * by_formula.viscous_loss);
        assert_near(by_hand.scheme_loss, by_formula.scheme_loss, tolerance * by_formula.viscous_loss);
    }
}

#[test]
fn numbers_that_take_no_formula_keep_the_second_order_too() {
    for (preset, key, formula) in [
        ("ringing", "mu", "0.03*exp(10*t)"),
        ("ringing", "density", "1 + 3*t"),
        ("ringing", "density_ratio", "1 + 3*t"),
        ("ringing", "tension", "1 + sin(20*t)"),
    ] {
        let simulation = steered(open(preset, &[]), key, formula, 20);
        assert_eq!(simulation.summary().first_order_steps, 1, "{key}");
    }
}

#[test]
fn a_steered_run_goes_on_exactly_from_a_checkpoint_and_keeps_its_chosen_step() {
    let mut simulation = after(8, open("ringing", &[("tolerance", "1e-3")]));
    let chosen = simulation.state().next_dt();
    simulation.set_parameter("kappa", 10.5).unwrap();
    assert_eq!(simulation.state().next_dt(), chosen);
    let resumed = Simulation::from_checkpoint_text(&simulation.to_checkpoint().unwrap()).unwrap();
    assert_eq!(results(&after(2, resumed)), results(&after(2, simulation)));
}

#[test]
fn a_sudden_change_of_the_walls_speed_is_a_jolt() {
    let start = steered(after(4, open("passing", &[("rate", "4")])), "rate", "4 + t", 3);
    let is_jolted_by = |rates: &[f64]| {
        let mut simulation = start.clone();
        for rate in rates {
            simulation.set_parameter("rate", rate).unwrap();
        }
        simulation.state().is_jolted()
    };
    assert!(!is_jolted_by(&[4.2]));
    assert!(is_jolted_by(&[6.0]) && is_jolted_by(&[0.0]) && is_jolted_by(&[-4.0]));
    assert!(is_jolted_by(&[4.2, 4.4, 4.6, 4.8, 5.0]));
}

#[test]
fn an_edit_before_the_first_step_gives_what_opening_with_it_gives() {
    let cases: [(&str, Keys<'_>); 9] = [
        ("ringing", &[("kappa", "30")]),
        ("ringing", &[("grid", "14")]),
        ("ringing", &[("size", "1.5x1"), ("mu_inside", "5"), ("mu", "2")]),
        ("passing", &[("flow", "still")]),
        ("passing", &[("rate", "sin(t)"), ("membrane.2.tether", "5")]),
        ("stirrer", &[("shift", "0.05, 0"), ("turn", "20 + 100*t^2")]),
        ("falling-ellipse", &[("density_ratio", "3"), ("grid", "20")]),
        ("plucked-string", &[("grid", "13"), ("kappa", "4")]),
        ("flag", &[("start", "pinned")]),
    ];
    for (preset, keys) in cases {
        let mut edited = open(preset, &[]);
        edited.set_parameters(keys).unwrap();
        let (reset, _) = edited.state().reset().unwrap();
        let expected = results(&after(3, open(preset, keys)));
        assert!(results(&after(3, edited)) == expected, "{preset}: {keys:?}");
        assert!(after(3, Simulation::resume(reset.into())).summary().energy == expected.energy, "{preset}: {keys:?}");
    }
}

#[test]
fn an_obstacle_that_is_added_before_the_first_step_is_no_jolt() {
    let post = "[[obstacle]]\nshape = 'circle'\ncenter = [0.1, 0.1]\nradius = 0.05";
    let mut added = open("ringing", &[]);
    let whole = added.start_scene().to_builder().bodies(post).build().unwrap();
    added.add(Scene::builder().bodies(post)).unwrap();
    assert_eq!(results(&after(3, added)), results(&run(&whole, 3)));
}

/// The same keys on opening, in a builder, and in a run that has taken a step.
fn set_in_every_way(preset: &str, keys: Keys<'_>) -> [Result<Simulation, SceneError>; 3] {
    let start = open(preset, &[]);
    let opened = Simulation::with_overrides(&start.start_scene(), keys).map(|(simulation, _)| simulation);
    let mut builder = start.start_scene().to_builder();
    for (key, value) in keys {
        builder = builder.set_parameter(key, value);
    }
    let built = builder.build().and_then(|scene| Simulation::new(&scene));
    let mut running = after(1, start);
    let edited = running.set_parameters(keys).map(|()| running);
    [opened, built, edited]
}

#[test]
fn the_order_of_the_keys_does_not_matter() {
    let mut keys = [("mu_inside", "5"), ("mu", "2"), ("membrane.2.kappa", "7"), ("kappa", "3")];
    for _ in 0..2 {
        for simulation in set_in_every_way("passing", &keys).map(Result::unwrap) {
            let values = ["mu_inside", "membrane.1.kappa", "membrane.2.kappa"].map(|key| number(&simulation, key));
            assert_eq!(values, [5.0, 3.0, 7.0]);
        }
        keys.reverse();
    }
}

#[test]
fn a_viscosity_cannot_be_stated_in_two_ways() {
    for keys in [[("mu", "2"), ("viscosity", "1")], [("mu_inside", "2"), ("viscosity_ratio", "3")]] {
        for outcome in set_in_every_way("passing", &keys) {
            assert!(outcome.unwrap_err().to_string().contains("cannot be given together"));
        }
    }
}

#[test]
fn a_short_name_finds_the_kind_that_is_there_and_a_full_one_only_its_own() {
    for (preset, name, kind) in [
        ("falling-ellipse", "density_ratio", "obstacle"),
        ("falling-ellipse", "tether", "obstacle"),
        ("valve", "kappa", "fibre"),
        ("ringing", "density_ratio", "membrane"),
    ] {
        for simulation in set_in_every_way(preset, &[(name, "3")]).map(Result::unwrap) {
            assert_eq!([number(&simulation, &format!("{kind}.{name}")), number(&simulation, name)], [3.0; 2]);
        }
    }
    for simulation in set_in_every_way("valve", &[("membrane.kappa", "3")]).map(Result::unwrap) {
        assert_eq!(number(&simulation, "fibre.kappa"), number(&open("valve", &[]), "kappa"));
        assert!(simulation.parameter("membrane.kappa").is_err());
    }
    // Each kind has its own range.
    assert_eq!(number(&open("falling-ellipse", &[("density_ratio", "5000")]), "density_ratio"), 5000.0);
    assert!(Simulation::open("ringing", &[("density_ratio", "5000")]).is_err());
}

#[test]
fn a_setting_with_no_effect_gets_a_note_and_has_none() {
    let cases: [(&str, Keys<'_>, (&str, &str)); 15] = [
        ("ringing", &[], ("walls.rate", "2")),
        ("ringing", &[("rate", "0")], ("walls.flow", "lid")),
        ("ringing", &[], ("fluid.gravity", "0, -10")),
        ("ringing", &[], ("solver.max_dt", "1e-4")),
        ("ringing", &[], ("solver.advection", "load")),
        ("ringing", &[("method", "published")], ("solver.order", "2")),
        ("ringing", &[("method", "published")], ("solver.contact", "off")),
        ("ringing", &[("kappa", "0"), ("tension", "1")], ("membrane.rest_length", "1")),
        ("ringing", &[], ("fibre.mass", "1")),
        ("valve", &[], ("membrane.kappa", "1")),
        ("parachute", &[], ("box.slip", "left")),
        ("plucked-string", &[("bending", "0")], ("fibre.1.curvature", "3")),
        ("vortex-street", &[], ("obstacle.density_ratio", "3")),
        ("vortex-street", &[], ("solver.contact", "off")),
        ("vortex-street", &[], ("solver.remesh", "off")),
    ];
    for (preset, base, (key, value)) in cases {
        let plain = after(1, open(preset, base));
        let mut edited = plain.clone();
        edited.set_parameter(key, value).unwrap();
        let opened = after(1, open(preset, &[base, &[(key, value)]].concat()));
        assert_eq!(opened.summary().energy, plain.summary().energy, "{key}");
        for simulation in [opened, edited] {
            let notes = simulation.summary().notes;
            assert!(notes.iter().any(|note| note.starts_with(&format!("`{key}` "))), "{key}: {notes:?}");
        }
    }
}

#[test]
fn a_scene_gets_that_note_too_until_the_setting_has_an_effect() {
    let mut simulation = run(&scene("walls.rate = 2\nsolver.grid = 6"), 1);
    assert_eq!(simulation.summary().notes, ["`walls.rate` has no effect, since `walls.flow` is still."]);
    simulation.set_parameter("flow", "lid").unwrap();
    assert!(simulation.summary().notes.is_empty());
    for preset in preset_names() {
        assert!(run(&Scene::preset(preset).unwrap(), 0).state().notes.is_empty(), "{preset}");
    }
}

#[test]
fn a_new_box_stops_the_flow_with_a_note_that_a_checkpoint_keeps() {
    for (key, value) in [("size", "1.5x1"), ("ends", "periodic")] {
        let mut simulation = after(3, open("ringing", &[]));
        simulation.set_parameter(key, value).unwrap();
        let summary = Simulation::from_checkpoint_text(&simulation.to_checkpoint().unwrap()).unwrap().summary();
        assert_eq!((summary.kinetic_energy, summary.notes.len()), (0.0, 1));
        assert!(summary.notes[0].contains("at t = 0.006, which stopped the flow"));
    }
}
