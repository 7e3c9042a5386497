use std::f64::consts::{E, FRAC_PI_4, LN_2, PI};

use proptest::prelude::*;
use proptest::sample::select;

use super::function::FUNCTIONS;
use super::*;
use crate::solver::tests::{assert_near, assert_relative};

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
fn the_functions_and_spellings_of_other_programs_are_read() {
    for (text, value) in [
        ("e^t", E * E * E),
        ("2*e-1", 2.0 * E - 1.0),
        ("log2(t + 5)", 3.0),
        ("mod(t, 2) + 10*mod(-t, 5) + 100*mod(t, -2)", 1.0 + 20.0 - 100.0),
        ("atan2(t, -t)", 3.0 * FRAC_PI_4),
        ("asinh(t/4) + acosh(5/4) + atanh(t/5)", 3.0 * LN_2),
        ("step(t - 4) + 10*step(t - 3) + 100*step(t)", 110.0),
        ("-t² + 2*(t - 1)³ + t⁻¹ + 2¹⁰", -9.0 + 16.0 + 1.0 / 3.0 + 1024.0),
        ("np.sin(np.pi/2) + math.cos(0) + numpy.arctan(1) + np.maximum(t, 4)", 6.0 + FRAC_PI_4),
        ("t.^2 .* 2./t + 2.^t + pow(t, 2)", 6.0 + 8.0 + 9.0),
    ] {
        assert_relative(Formula::parse(text).unwrap().at(3.0), value, 1e-14);
    }
    for text in ["step(sqrt(-t))", "mod(t, 0)", "sqrt(-exp(1000*t))"] {
        assert!(Formula::parse(text).unwrap().at(1.0).is_nan(), "{text}");
    }
}

#[test]
fn a_smooth_switch_is_right_however_large_its_parts_grow() {
    let ramp = Formula::parse("22.5*(1 + ln(cosh(21*(t - 1))/cosh(21*(t - 2)))/21)").unwrap();
    let logistic = Formula::parse("1/(1 + exp(-1000*(t - 500)))").unwrap();
    let softplus = Formula::parse("log(1 + e^(100*t))/100").unwrap();
    for time in (300..40_000).map(|k| 0.01 * f64::from(k)) {
        assert_near(ramp.at(time), 45.0, 1e-10);
        assert_near(ramp.slope_at(time), 0.0, 1e-10);
        assert_eq!([logistic.at(time), logistic.slope_at(time)], [0.0, 0.0]);
        assert_relative(softplus.at(time), time, 1e-13);
        assert_relative(softplus.slope_at(time), 1.0, 1e-12);
        let [low, high] = ramp.bounds(0.0, time, time + 1e-3);
        assert!(low <= 45.0 && 45.0 <= high && high - low < 0.05);
    }
    let same = Formula::parse("asinh(sinh(t)) + acosh(cosh(t)) + log2(2^t) + log10(sqrt(100^t))").unwrap();
    assert_relative(same.at(5000.0), 20_000.0, 1e-13);
    assert_relative(same.slope_at(5000.0), 4.0, 1e-10);
}

#[test]
fn bounds_are_tight_for_simple_formulas_and_infinite_round_a_pole() {
    let bounds = |text: &str, from: f64, to: f64| FormulaAlong::parse(text).unwrap().0.bounds(0.5, from, to);
    assert_eq!(bounds("0.2*max(0, 1 - abs(t - 4))", 0.0, 10.0), [0.0, 0.2]);
    assert_eq!(bounds("0.2*max(0, 1 - abs(t - 4))", 0.0, 3.0), [0.0, 0.0]);
    assert_eq!(bounds("s*sin(t)", 0.0, 3.0), [0.0, 0.5]);
    assert_eq!(bounds("(t - 1)^2", 0.0, 3.0), [0.0, 4.0]);
    assert_eq!(bounds("sqrt(t)", 0.0, 4.0), [0.0, 2.0]);
    assert_eq!(bounds("mod(t, 2)", 2.5, 3.0), [0.5, 1.0]);
    assert_eq!(bounds("mod(t, 2)", 1.5, 2.5), [0.0, 2.0]);
    assert_eq!(bounds("(-1)^floor(t)", 0.5, 1.5), [-1.0, 1.0]);
    assert_eq!(bounds("atan2(t, -1)", -0.1, 0.1), [-PI, PI]);
    for text in ["1/(t - 1)", "(t - 1)^-2", "tan(1.5*t)", "ln(abs(t - 1))", "sqrt(1 - t)", "atanh(t)", "(-2)^t"] {
        assert_eq!(bounds(text, 0.9, 1.1), [f64::NEG_INFINITY, f64::INFINITY], "{text}");
    }
}

#[test]
fn each_derivative_matches_a_difference() {
    let calls = FUNCTIONS.map(|(name, _)| format!("t + {name}(t*t + {})", u8::from(name == "acosh"))).into_iter();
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
    assert!(Formula::parse("sind(t)").unwrap_err().ends_with("▸sind(t)"));
    assert!(Formula::parse(&"(".repeat(300)).is_err() && Formula::parse(&"-".repeat(100_000)).is_err());
}

/// Formulas of every function and operation. Some have parts that are far beyond the range of an `f64`.
fn any_formula() -> impl Strategy<Value = Formula> {
    let leaves = ["t", "t", "t", "(t - 1)", "2", "3", "0.3", "(-1)", "e", "cosh(300*t)", "exp(-400*t)"];
    let text = select(leaves.to_vec()).prop_map(String::from).prop_recursive(3, 8, 2, |part| {
        let signs = select(vec!["+", "-", "*", "/", "^"]);
        let of_two = select(vec!["min", "max", "mod", "atan2"]);
        prop_oneof![
            (select(FUNCTIONS.to_vec()), part.clone()).prop_map(|((name, _), x)| format!("{name}({x})")),
            (part.clone(), signs, part.clone()).prop_map(|(a, sign, b)| format!("({a} {sign} {b})")),
            (of_two, part.clone(), part).prop_map(|(name, a, b)| format!("{name}({a}, {b})")),
        ]
    });
    text.prop_map(|text| Formula::parse(&text).unwrap())
}

/// Whether a difference over the time ± h can show the slope: every part is still, or changes by far less than its size
/// and by far more than round-off.
fn is_resolved(node: &Node, time: f64, h: f64) -> bool {
    let Some(bounds) = node.bounds(0.0, time - h, time + h) else { return false };
    let (value, slope) = node.value_and_slope(0.0, time);
    let change = ((bounds.high - bounds.low) / value.abs()).narrow();
    let is_still = bounds.low == bounds.high && slope == wide::Wide::ZERO;
    let are_parts_resolved = match node {
        Node::Call(function, _) if function.is_whole() && !is_still => false,
        Node::Negative(inner) | Node::Call(_, inner) => is_resolved(inner, time, h),
        Node::Binary(_, sides) => sides.iter().all(|side| is_resolved(side, time, h)),
        _ => true,
    };
    are_parts_resolved && (is_still || (1e-11..1e-3).contains(&change))
}

proptest! {
    #![proptest_config(ProptestConfig { max_global_rejects: 20_000, ..crate::geometry::tests::seeded(20_000) })]

    #[test]
    fn any_derivative_matches_a_difference(formula in any_formula(), time in 0.05..3.0) {
        let h = 1e-7;
        let difference = (formula.at(time + h) - formula.at(time - h)) / (2.0 * h);
        prop_assume!(difference.is_finite() && is_resolved(formula.root(), time, h));
        let slope = formula.slope_at(time);
        let tolerance = 1e-4 * (difference.abs() + formula.at(time).abs()) + 1e-300;
        prop_assert!((slope - difference).abs() < tolerance, "{slope} is not {difference}");
    }

    #[test]
    fn values_lie_within_the_bounds_and_shorter_times_give_closer_ones(
        formula in any_formula(),
        from in -3.0..3.0,
        length in select(vec![1e-3, 0.1, 1.0, 7.0]),
    ) {
        let [low, high] = formula.bounds(0.0, from, from + length);
        if low.is_finite() && high.is_finite() {
            let round_off = 1e-12 * low.abs().max(high.abs());
            let is_within = |value: f64| low - round_off <= value && value <= high + round_off;
            for time in (0..=32).map(|k| from + length * f64::from(k) / 32.0) {
                prop_assert!(is_within(formula.at(time)), "{} at {time} is not in {low}..{high}", formula.at(time));
            }
            prop_assert!(formula.bounds(0.0, from, from + length / 2.0).into_iter().all(is_within));
            prop_assert_eq!(formula.bounds(0.0, from, from), [formula.at(from); 2]);
        }
    }

    #[test]
    fn any_text_gives_a_formula_that_is_kept_as_typed_or_an_error_with_a_place(picks in proptest::collection::vec(0..19usize, 0..9)) {
        let pieces = ["t", "1", ".", "e", "-", "*", "^", "/", "(", ")", ",", " ", "sin(", "max(", "π", "İ", "np.", "²", "⁻"];
        let text: String = picks.into_iter().map(|pick| pieces[pick]).collect();
        match Formula::parse(&text) {
            Ok(formula) => assert_eq!(formula.to_string(), text.trim()),
            Err(error) => assert!(error.replace('▸', "").contains(text.trim()) && error.contains('▸')),
        }
    }
}
