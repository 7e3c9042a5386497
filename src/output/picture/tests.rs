use std::collections::BTreeSet;

use super::*;
use crate::geometry::{Point, polygon};
use crate::scene::Scene;
use crate::solver::tests::{assert_relative, run, scene};

fn characters_in(folder: &std::path::Path, found: &mut BTreeSet<char>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        match std::fs::read_to_string(&path) {
            Ok(text) => {
                found.extend(text.lines().filter(|line| !line.trim_start().starts_with("//")).flat_map(str::chars))
            }
            Err(_) if path.is_dir() => characters_in(&path, found),
            Err(_) => {}
        }
    }
}

#[test]
fn the_fonts_cover_every_character_that_the_program_can_show() {
    let mut characters = BTreeSet::new();
    ["src", "assets"].into_iter().for_each(|folder| characters_in(folder.as_ref(), &mut characters));
    let faces = [TEXT_FONT, SYMBOL_FONT].map(|font| ttf_parser::Face::parse(font, 0).unwrap());
    characters.retain(|&c| !c.is_control() && faces.iter().all(|face| face.glyph_index(c).is_none()));
    assert_eq!(characters, BTreeSet::new());
}

#[test]
fn figures_are_short() {
    let shown = [0.0, -0.012345, 62.83, 1e-14, -2.5e6, 0.99996].map(|value| figure(value, 3));
    assert_eq!(shown, ["0", "−0.0123", "62.8", "1e−14", "−2.5e6", "1"]);
}

#[test]
fn a_fluid_at_rest_shows_its_jump_and_no_round_off() {
    let frame = Frame::new(run(&Scene::preset("circle").unwrap(), 3).state().clone(), None);
    let pressure = Field::Pressure.range(&frame);
    assert_relative(pressure.high - pressure.low, std::f64::consts::TAU * 10.0, 1e-3);
    for field in [Field::Speed, Field::Vorticity, Field::VelocityX, Field::RelativePressure] {
        let range = field.range(&frame);
        let value = field.value(&frame, frame.flow.sample(Point::new(0.74, 0.52)));
        assert!((range.fraction(value) - range.fraction(0.0)).abs() < 1e-4, "{field:?}");
    }
}

#[test]
fn the_corners_of_a_lid_do_not_set_the_range() {
    let range = |grid: usize, field: Field| {
        let text = format!(
            "walls.flow = 'lid'\nsolver = {{ grid = {grid}, dt = 1.0 }}\n[[membrane]]\nshape = 'circle'\nkappa = 0.0"
        );
        let range = field.range(&Frame::new(run(&scene(&text), 1).state().clone(), None));
        range.high - range.low
    };
    // Both grow like 1/r toward a corner, so a range that followed them there would double with the grid.
    for field in [Field::Pressure, Field::Vorticity] {
        assert_relative(range(48, field), range(24, field), 0.25);
    }
}

#[test]
fn nodal_values_give_each_field_exactly() {
    let frame = Frame::new(run(&Scene::preset("heart").unwrap(), 2).state().clone(), None);
    let (part, local) = (frame.flow.cut.crossings[5].parts[1], Point::new(0.3, 0.9));
    for field in Field::ALL {
        let nodal = field.at_nodes(&frame, part).into_iter().zip(crate::solver::fem::element::velocity_basis(local));
        let sum: Point = nodal.map(|(value, basis)| value * basis).sum();
        let expected = field.value(&frame, frame.flow.sample_part(part, local));
        assert_relative(if field == Field::Speed { sum.norm() } else { sum.x }, expected, 1e-10);
    }
}

#[test]
fn the_pressure_jumps_where_the_membrane_now_is_after_a_long_step() {
    let mut scene = Scene::preset("heart").unwrap();
    scene.solver.dt = 0.3;
    let frame = Frame::new(run(&scene, 1).state().clone(), None);
    let vertices = &frame.state.bodies.membranes()[0].vertices;
    for (a, b) in polygon::edges(vertices) {
        let [outside, inside] =
            [-1e-4, 1e-4].map(|side| frame.flow.sample((a + b) / 2.0 + side * polygon::left_of(b - a)));
        assert!((outside.region, inside.region) == (0, 1) && inside.pressure > outside.pressure);
    }
}
