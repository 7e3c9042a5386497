//! Lesson files of each version, and what every built-in page must have.

use super::*;

#[test]
fn every_page_is_valid_and_asks_something_that_it_answers() {
    assert_eq!(Lesson::built_in().count(), BUILT_IN.len());
    for page in Lesson::built_in().flat_map(|lesson| lesson.pages) {
        assert_eq!(page.check(), Ok(()), "{}", page.title);
        let answer = page.answer.unwrap();
        assert!(!page.ask.is_empty() && answer.text(|_, _| Some(1.0)) != answer.text(|_, _| None), "{}", page.title);
    }
}

#[test]
fn a_page_that_speaks_of_a_slider_or_asks_for_a_change_has_its_controls() {
    for page in Lesson::built_in().flat_map(|lesson| lesson.pages) {
        let words = format!("{} {} {}", page.text, page.ask, page.answer.unwrap().text(|_, _| None)).to_lowercase();
        let needs_controls = ["slider", "double the", "raise the", "shorten the", "choose them", "type a"];
        if needs_controls.iter().any(|phrase| words.contains(phrase)) {
            assert!(page.controls.is_none_or(|rows| !rows.is_empty()), "{}", page.title);
        }
    }
}

#[test]
fn each_card_is_used_by_a_lesson() {
    let cards: Vec<Card> = Lesson::built_in().flat_map(|lesson| lesson.pages).flat_map(|page| page.cards).collect();
    assert!([Card::Equations, Card::Spectrum, Card::Matrix].iter().all(|card| cards.contains(card)));
}

#[test]
fn a_teachers_lesson_opens_with_its_own_scene() {
    let lesson = Lesson::open(Path::new("tests/samples/lesson-v1.toml")).unwrap();
    let states = lesson.pages[0].states().unwrap();
    assert_eq!(
        states.iter().map(|state| (state.parameters.solver.dt, state.parameters.solver.grid)).collect::<Vec<_>>(),
        [(0.001, 12), (0.001, 20)]
    );
    let error =
        Lesson::parse("title = 'a'\n[[page]]\ntitle = 'b'\ntext = 'c'\nscene = 'circle'\nfeild = 'speed'").unwrap_err();
    assert_eq!(error.to_string(), "line 6: unknown key `feild`; did you mean `field`?");
}

#[test]
fn a_lesson_of_version_1_keeps_first_order_and_one_of_version_2_can_compare_orders() {
    let orders = |path: &str| {
        let states = Lesson::open(Path::new(path)).unwrap().pages[0].states().unwrap();
        states.iter().map(|state| state.parameters.solver.order).collect::<Vec<_>>()
    };
    assert_eq!(orders("tests/samples/lesson-v1-preset.toml"), [Order::First; 2]);
    assert_eq!(orders("tests/samples/lesson-v2.toml"), [Order::First, Order::Second]);
}

#[test]
fn retired_keys_are_dropped_with_a_note_up_to_version_3_and_refused_after_it() {
    for keys in [
        "settings = { grid = 9, bounded_penalties = false }\ncontrols = ['mu']",
        "settings = { solver.grid = 9, solver.bounded-penalties = false }\ncontrols = ['mu']",
        "settings.grid = 9\ncompare = { 'solver.bounded_penalties' = false }\ncontrols = ['mu']",
        "settings.grid = 9\ncontrols = ['bounded_penalties', 'mu']",
    ] {
        let parse = |head: &str| {
            Lesson::parse(&format!("{head}\ntitle = 'a'\n[[page]]\ntitle = 'b'\ntext = 'c'\nscene = 'circle'\n{keys}"))
        };
        for lesson in ["version = 3", ""].map(|head| parse(head).unwrap()) {
            assert!(lesson.notes[0].contains("retired `solver.bounded_penalties`"), "{keys}");
            assert_eq!(lesson.pages[0].states().unwrap()[0].parameters.solver.grid, 9);
            assert_eq!(lesson.pages[0].controls, Some(vec![crate::scene::table::MU]));
        }
        assert!(parse("version = 4").unwrap_err().to_string().contains("`solver.bounded_penalties` is retired"));
    }
}

#[test]
fn the_sample_of_version_4_opens_whole() {
    let lesson = Lesson::open(Path::new("tests/samples/lesson-v4.toml")).unwrap();
    let states = lesson.pages[0].states().unwrap();
    assert_eq!([0, 1].map(|run| states[run].parameters.solver.max_dt), [Some(0.05), Some(0.02)]);
    assert!(lesson.notes.is_empty());
}

#[test]
fn a_lessons_settings_take_the_keys_of_the_table() {
    let page = |settings: &str| {
        format!("title = 'a'\n[[page]]\ntitle = 'b'\ntext = 'c'\nscene = 'passing'\nsettings = {settings}")
    };
    let lesson =
        Lesson::parse(&page("{ membrane.2.kappa = 7, membrane.kappa = 3, 'walls.rate' = 2, box.size = [2, 1] }"))
            .unwrap();
    let state = &lesson.pages[0].states().unwrap()[0];
    assert_eq!((state.materials()[0].kappa, state.materials()[1].kappa), (3.0, 7.0));
    assert_eq!((state.parameters.walls.rate, state.parameters.domain.size), (2.0, [2.0, 1.0]));
    let error = Lesson::parse(&page("{ fluid.muu = 1 }")).unwrap_err().to_string();
    assert!(error.starts_with("line 6") && error.contains("did you mean `fluid.mu`?"), "{error}");
}

#[test]
fn a_lesson_of_version_2_keeps_the_viscosity_inside_a_preset_when_it_sets_mu() {
    let ratio = |version: u32| {
        let text = format!(
            "version = {version}\ntitle = 'a'\n[[page]]\ntitle = 'b'\ntext = 'c'\nscene = 'tumbling'\nsettings.mu = 50"
        );
        Lesson::parse(&text).unwrap().pages[0].states().unwrap()[0].materials()[0].viscosity_ratio
    };
    assert_eq!([ratio(2), ratio(3)], [10.0, 50.0]);
}

#[test]
fn an_old_lesson_that_states_a_viscosity_twice_keeps_the_one_that_counted() {
    let state = |version: u32, settings: &str| {
        let text = format!(
            "version = {version}\ntitle = 'a'\n[[page]]\ntitle = 'b'\ntext = 'c'\nscene = 'tumbling'\n{settings}"
        );
        Lesson::parse(&text).unwrap().pages[0].states().unwrap().remove(0)
    };
    assert_eq!(state(3, "settings = { mu = 50, viscosity = 2 }").parameters.fluid.mu, 4.0);
    assert_eq!(state(2, "settings = { mu = 50, viscosity_ratio = 3 }").materials()[0].viscosity_ratio, 3.0);
}

#[test]
fn a_lesson_can_compare_tolerances() {
    let states = Lesson::open(Path::new("tests/samples/lesson-v3.toml")).unwrap().pages[0].states().unwrap();
    let settings = |run: usize| {
        (states[run].parameters.solver.tolerance, states[run].bodies.membranes()[0].material.viscosity_ratio)
    };
    assert_eq!([0, 1].map(settings), [(Some(1e-4), 2.0), (Some(1e-6), 2.0)]);
}

#[test]
fn an_answer_takes_each_runs_numbers_and_a_bad_one_is_refused() {
    let page = |answer: &str| {
        let text = format!("title = 'a'\n[[page]]\ntitle = 'b'\ntext = 'c'\nscene = 'circle'\nanswer = '{answer}'");
        Lesson::parse(&text).map(|lesson| lesson.pages[0].clone())
    };
    let both = page("{energy} and {B.steps}.").unwrap();
    assert_eq!(both.answer.as_ref().unwrap().text(|run, _| Some(2.0 + run as f64)), "2 and 3.");
    assert!(both.check().unwrap_err().to_string().contains("no `compare`"));
    assert!(page("{enrgy}").unwrap_err().to_string().contains("did you mean `energy`?"));
    assert!(page("{energy").unwrap_err().to_string().starts_with("line 6"));
}
