use super::*;
use crate::simulation::tests::{assert_near, assert_relative};

#[test]
fn precedence_is_that_of_mathematics() {
    for (text, value) in [
        ("-t^2", -9.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("1 - 2 - t", -4.0),
        ("12/t/2", 2.0),
        ("1+2*t**2", 19.0),
        ("1e-1*t - 2E1", -19.7),
        ("max(1, min(t, 2)) − cos(π)", 3.0),
        ("2*-t", -6.0),
        ("(-t)^2", 9.0),
        ("1-1e+1", -9.0),
    ] {
        assert_near(Formula::parse(text).unwrap().at(3.0), value, 1e-14);
    }
    assert!(Formula::parse("max(0, sqrt(-t))").unwrap().at(1.0).is_nan());
}

#[test]
fn each_derivative_matches_a_difference() {
    let calls = tree::FUNCTIONS.iter().map(|(name, ..)| format!("t + {name}(t*t)"));
    for text in
        calls.chain(["t^t", "(1-t)/(2+t)", "min(t, 2*t) * max(-t, t^3)", "(-t)^2", "sqrt(0) + t"].map(String::from))
    {
        let formula = Formula::parse(&text).unwrap();
        assert_relative(formula.slope_at(0.7), (formula.at(0.7 + 1e-6) - formula.at(0.7 - 1e-6)) / 2e-6, 1e-7);
    }
}

#[test]
fn an_error_points_at_its_place() {
    for (text, place) in [
        ("2*sinn(t)", "character 3: 2*▸sinn(t); did you mean `sin`?"),
        ("2t", "such as * at character 2: 2▸t"),
        ("sin(t", "`)` at character 6: sin(t▸"),
        ("1 + * 2", "character 5"),
        ("0,5*t", "point, at character 2"),
        ("min(t)", "`,` at character 6"),
        ("", "character 1"),
        ("t)", "not open"),
        ("import os", "unknown name `import`"),
    ] {
        let error = Formula::parse(text).unwrap_err();
        assert!(error.contains(place), "{error}");
    }
    assert!(Formula::parse(&"(".repeat(300)).is_err() && Formula::parse(&"-".repeat(100_000)).is_err());
}

proptest::proptest! {
    #![proptest_config(crate::geometry::tests::seeded(2000))]

    #[test]
    fn any_text_gives_a_formula_that_is_kept_as_typed_or_an_error_with_a_place(picks in proptest::collection::vec(0..16usize, 0..9)) {
        let pieces = ["t", "1", ".", "e", "-", "*", "^", "/", "(", ")", ",", " ", "sin(", "max(", "π", "İ"];
        let text: String = picks.into_iter().map(|pick| pieces[pick]).collect();
        match Formula::parse(&text) {
            Ok(formula) => assert_eq!(formula.to_string(), text.trim()),
            Err(error) => assert!(error.replace('▸', "").contains(text.trim()) && error.contains('▸')),
        }
    }
}
