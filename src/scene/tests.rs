use proptest::prelude::*;

use super::*;
use crate::geometry::tests::seeded;

#[test]
fn bad_scenes_are_refused_with_line_and_key() {
    let circle = "[[membrane]]\nshape = 'circle'\n";
    for (text, expected) in [
        (format!("{circle}kapa = 3"), "line 3: unknown key `kapa`; did you mean `kappa`?"),
        (format!("{circle}kappa = -1"), "line 3: membrane 1: `kappa` is -1, but must be from 0 to 1e6"),
        (format!("{circle}kappa = nan"), "line 3: membrane 1: `kappa` is NaN"),
        (format!("{circle}kappa = 'stiff'"), "line 3: `kappa`: this is a formula that has the unknown name `stiff`"),
        (format!("{circle}bending = 'stiff'"), "line 3: `bending`: invalid type"),
        (format!("{circle}mu_inside = 101"), "line 3: membrane 1: `mu_inside` is 101 times"),
        (format!("{circle}semi_axes = [0.1, 0.2]"), "line 3: membrane 1: `semi_axes` does not apply"),
        (format!("{circle}vertices = 20001"), "line 3: membrane 1: `vertices` is 20001, but must be from 3 to 20000"),
        (format!("{circle}radius = 0.6"), "line 1: membrane 1 reaches (1.1000, 0.5000)"),
        (format!("{circle}radius = 1e8"), "--fit"),
        (format!("{circle}{circle}radius = 0.1"), "line 3: membrane 2 is nested inside membrane 1"),
        (format!("{circle}{circle}center = [0.6, 0.5]"), "line 3: membrane 2 overlaps membrane 1 at"),
        (format!("[solver]\n\ngrid = 257\n{circle}"), "line 3: `solver.grid` is 257, but must be from 4 to 256"),
        (
            format!("solver.scheme = 'implicit'\n{circle}"),
            "line 1: `solver.scheme`: `implicit` is not one of explicit, semi-implicit",
        ),
        (format!("version = 5\nnovelty = 1\n{circle}"), "line 1: `version` is 5"),
        (format!("{circle}permeability = 1"), "line 3: unknown key `permeability`; the keys here are "),
        (format!("solver.order = 3\n{circle}"), "line 1: `solver.order`: is 3, but must be 1 or 2"),
        (circle.repeat(33), "33 membranes, past the limit of 32"),
        (format!("{circle}tether = -1"), "line 3: membrane 1: `tether` is -1"),
        (
            format!("{circle}mu_inside = 2\nviscosity_ratio = 2"),
            "line 3: membrane 1: `mu_inside` cannot be given together",
        ),
        (format!("{circle}number = 4\nviscosity_ratio = 0"), "line 4: membrane 4: `viscosity_ratio` is 0, but must be"),
        (format!("{circle}number = 4\n{circle}number = 4"), "line 6: membrane 2: `number` is 4, but must be from 5"),
        (String::new(), "there is no membrane"),
        (
            "[[membrane]]\nshape = 'polygon'\npoints = [[0.2, 0.2], [0.8, 0.8], [0.8, 0.2], [0.2, 0.8]]".to_owned(),
            "crosses itself at (0.5000, 0.5000)",
        ),
    ] {
        let message = Scene::from_toml(&text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn bad_channels_obstacles_and_probes_are_refused_with_their_line() {
    let disc = |table: &str, [x, y]: [f64; 2], radius: f64| {
        format!("[[{table}]]\nshape = 'circle'\ncenter = [{x}, {y}]\nradius = {radius}\n")
    };
    let (post, open) = (disc("obstacle", [0.5, 0.5], 0.2), "box = { size = [3, 1], ends = 'open' }\n");
    let arch = "[[-0.1, 0.2], [0.3, 0.2], [0.3, 0.7], [-0.1, 0.7], [-0.1, 0.6], [0.2, 0.6], [0.2, 0.3], [-0.1, 0.3]]";
    let jaws = |radius: f64| disc("obstacle", [1.5, 0.0], radius) + &disc("obstacle", [1.5, 1.0], radius);
    for (text, expected) in [
        (post.clone() + &disc("membrane", [0.7, 0.5], 0.1), "line 5: membrane 1 overlaps obstacle 1"),
        (post.clone() + &disc("membrane", [0.5, 0.5], 0.1), "line 5: membrane 1 overlaps obstacle 1"),
        (post.clone() + &disc("membrane", [0.5, 0.5], 0.3), "line 5: membrane 1 overlaps obstacle 1"),
        (disc("obstacle", [0.5, 0.5], 0.8), "line 1: obstacle 1 leaves no room"),
        (format!("{open}{}", disc("obstacle", [1.5, 0.5], 0.6)), "line 2: obstacle 1 closes the channel"),
        (format!("{open}{}", jaws(0.6)), "line 6: obstacle 2 closes the channel"),
        (format!("{open}{}", jaws(0.5)), "line 6: obstacle 2 closes the channel"),
        (format!("{open}{}", disc("obstacle", [3.3, 0.5], 0.2)), "lies wholly outside the 3 × 1 box"),
        (format!("{open}{}", disc("membrane", [2.9, 0.5], 0.2)), "line 2: membrane 1 reaches (3.1000, 0.5000)"),
        (disc("obstacle", [0.5, 2.0], 0.2), "line 1: obstacle 1 lies wholly outside the unit box"),
        (
            format!("{open}walls.flow = 'poiseuille'\n[[obstacle]]\nshape = 'polygon'\npoints = {arch}"),
            "line 3: obstacle 1 closes the channel for a part of the inlet",
        ),
        (format!("{post}kappa = 1"), "line 5: obstacle 1: `kappa` does not apply to an obstacle"),
        (format!("walls.flow = 'extension'\n{}", disc("obstacle", [0.5, 0.0], 0.2)), "line 2: obstacle 1 covers"),
        (format!("{post}[[probe]]\nat = [0.5, 0.6]"), "line 6: probe 1: `at` is (0.5000, 0.6000), which is inside"),
        (format!("{open}[[probe]]\nat = [3.1, 0.6]"), "line 3: probe 1: `at` is (3.1000, 0.6000), which is outside"),
        ("[[probe]]\nat = [nan, 0.6]".to_owned(), "line 2: probe 1: `at` is (NaN, 0.6000), which is outside"),
        ("[walls]\nflow = 'poiseuille'".to_owned(), "line 2: `walls.flow` is poiseuille, which does not suit"),
        (format!("{open}walls.flow = 'extension'"), "line 2: `walls.flow` is extension, which does not suit open"),
        (format!("{open}walls = {{ flow = 'poiseuille', rate = -1 }}"), "line 2: `walls.rate` is negative"),
        (format!("{open}solver.grid = 148"), "line 1: `box.size` with a grid of 148 makes the box 444 × 148"),
        ("box.size = [0.05, 1]".to_owned(), "2 cells wide"),
        ("box.size = [0, 1]".to_owned(), "line 1: `box.size` is 0, but must be from 0.01 to 100"),
        (post.repeat(33), "line 129: obstacle 33 is too many"),
        ("[[probe]]\nat = [0.5, 0.5]\n".repeat(33), "line 65: probe 33 is too many"),
    ] {
        let message = Scene::from_toml(&text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
    assert!(Scene::from_toml(&format!("{open}{}[[probe]]\nat = [1.5, 0.45]", jaws(0.45))).is_ok());
}

#[test]
fn another_encoding_is_harmless_in_a_comment_and_refused_in_a_title_or_a_name() {
    let folder = tempfile::tempdir().unwrap();
    let open = |bytes: &[u8]| {
        std::fs::write(folder.path().join("scene.toml"), bytes).unwrap();
        Scene::open(folder.path().join("scene.toml"))
    };
    let cyrillic = |text: &str| encoding_rs::WINDOWS_1251.encode(text).0.into_owned();
    assert_eq!(open(&cyrillic("# Клетка\ntitle = 'a' # 'клетка'")).unwrap().title, "a");
    for text in ["\ntitle = 'Клетка'", "\ntitle = '# Клетка'", "[[fibre]]\nfile = 'хвост.svg'"] {
        let message = open(&cyrillic(text)).unwrap_err().to_string();
        assert!(message.contains("line 2") && message.ends_with("save the file as UTF-8"), "{message}");
    }
    let marked: Vec<u8> = "\u{feff}title = 'Клетка \u{fffd}'".encode_utf16().flat_map(u16::to_be_bytes).collect();
    assert_eq!(open(&marked).unwrap().title, "Клетка \u{fffd}");
}

#[test]
fn a_width_is_rounded_to_whole_cells_with_a_note() {
    let domain = Domain { size: [2.2, 0.41], ..Domain::default() };
    assert_eq!((domain.grid(41).columns, domain.rounding_note(41), domain.grid_range()), (220, None, 4..=110));
    assert!(domain.rounding_note(20).unwrap().contains("from 2.2 to 2.1935, which is 107 cells"));
}

#[test]
fn presets_have_captions_and_survive_saving() {
    for scene in preset_names().map(|name| Scene::preset(name).unwrap()) {
        assert!(!scene.title.is_empty() && !scene.caption.is_empty());
        assert_eq!(Scene::from_toml(&scene.to_toml().unwrap()), Ok(scene));
    }
}

#[test]
fn the_sample_of_version_1_opens_whole() {
    let scene = Scene::open("tests/samples/scene-v1.toml").unwrap();
    assert_eq!(
        (scene.fluid.mu, scene.walls.flow, scene.solver.grid, scene.solver.gamma2),
        (0.5, WallFlow::Shear, 12, 8.0)
    );
    assert_eq!(
        scene.membranes[0].material.resolved(&scene.parameters()),
        Material { kappa: 4.0, rest_length: 0.3, bending: 1e-4, viscosity_ratio: 5.0, ..Material::default() }
    );
    assert_eq!(scene.polygons().unwrap().iter().map(Vec::len).collect::<Vec<_>>(), [24, 20, 3, 16]);
}

#[test]
fn the_sample_of_version_2_opens_whole() {
    let scene = Scene::open("tests/samples/scene-v2.toml").unwrap();
    assert_eq!((scene.solver.order, scene.solver.grid, scene.polygons().unwrap().len()), (Order::Second, 12, 2));
}

#[test]
fn the_sample_of_version_3_opens_whole() {
    let scene = Scene::open("tests/samples/scene-v3.toml").unwrap();
    let membrane = &scene.membranes[0];
    assert_eq!((scene.solver.tolerance, membrane.number, scene.obstacles[0].number), (Some(1e-4), Some(3), Some(2)));
    assert_eq!(membrane.material.resolved(&scene.parameters()).viscosity_ratio, 3.0);
    assert_eq!(membrane.anchors.as_ref().map(Vec::len), Some(6));
    assert_eq!(Scene::from_toml(&scene.to_toml().unwrap()), Ok(scene));
}

#[test]
fn the_sample_of_version_4_opens_whole() {
    let scene = Scene::open("tests/samples/scene-v4.toml").unwrap();
    assert_eq!((scene.solver.tolerance, scene.solver.max_dt), (Some(1e-4), Some(0.05)));
    assert_eq!(scene.walls.rate_formula.unwrap().at(1.0), 1.0 / std::f64::consts::E);
    assert_eq!(Scene::from_toml(&scene.to_toml().unwrap()), Ok(scene));
}

#[test]
fn every_version_gives_the_same_scene_and_the_retired_keys_are_dropped_with_a_note() {
    let read = |head: &str, keys: &str| {
        let text = format!("{head}\n[solver]\ngrid = 9\n{keys}\n[[membrane]]\nshape = 'circle'");
        Draft::from_toml(text, "".as_ref(), Reading::default())
    };
    let newest = read("version = 4", "").unwrap().scene;
    let retired = ["parts = 'connected'", "ghost_faces = 'all'", "bounded_penalties = false", "contact_speed = 0.1"];
    for head in ["version = 1", "version = 2", "version = 3", ""] {
        let (plain, migrated) = (read(head, "").unwrap(), read(head, &retired.join("\n")).unwrap());
        assert!(plain.scene == newest && migrated.scene == newest && plain.notes.is_empty(), "{head}");
        assert_eq!(migrated.notes[0].matches("`solver.").count(), 4);
    }
    for line in retired {
        let (key, value) = line.split_once(" = ").unwrap();
        let refusal = format!("`solver.{key}` is retired");
        assert!(read("version = 4", line).unwrap_err().to_string().starts_with(&format!("line 4: {refusal}")));
        assert!(Assignment::parse(key, value).unwrap_err().to_string().starts_with(&refusal));
    }
}

#[test]
fn a_checkpoint_of_an_earlier_version_opens_with_a_note() {
    for version in 1..=3 {
        let path = format!("tests/samples/v{version}.checkpoint");
        let opened = crate::library::source::open(path.as_ref(), &Default::default()).unwrap();
        assert!(opened.notes.iter().any(|note| note.contains("retired")), "{path}");
    }
}

#[test]
fn serde_reads_a_scene_as_the_program_does() {
    for head in ["version = 1", "version = 1\nsolver.order = 2", "version = 2", "version = 3", ""] {
        let text = format!("{head}\n[[membrane]]\nshape = 'circle'\nmu_inside = 2.0");
        let scene = Scene::from_toml(&text).unwrap();
        assert_eq!(toml::from_str::<Scene>(&text).unwrap(), scene, "{head}");
        assert_eq!(serde_json::from_str::<Scene>(&serde_json::to_string(&scene).unwrap()).unwrap(), scene, "{head}");
    }
    assert!(toml::from_str::<Scene>("version = 5").is_err() && toml::from_str::<Scene>("solver.gird = 4").is_err());
}

/// Whatever is in the table can be written in a scene, set by its key, and read back, with no other code for it.
#[test]
fn every_row_works_as_a_key_of_a_file_and_of_an_assignment() {
    for row in table::of_a_run() {
        let (low, high) = row.bounds();
        let typed = match row.allowed {
            table::Allowed::Numbers(_) | table::Allowed::NumbersOrOff(_) => format!("{:?}", 1.5f64.clamp(low, high)),
            table::Allowed::Varying(_) | table::Allowed::AnyFormula => "'1 + max(t, 0)'".to_owned(),
            table::Allowed::AlongAFibre => "'s*sin(t)'".to_owned(),
            table::Allowed::TwoFormulas => "['min(t, 1)', 0.1]".to_owned(),
            table::Allowed::SomeSides => "['top', 'left']".to_owned(),
            table::Allowed::WholeNumbers(_) => format!("{low}"),
            table::Allowed::Pairs(_) => "[2.0, 1.0]".to_owned(),
            table::Allowed::OnOrOff => format!("{}", Parameters::default().get(row) == table::Value::Switch(false)),
            table::Allowed::Words(words) => {
                format!(
                    "'{}'",
                    words.iter().find(|word| table::Value::Word(word) != Parameters::default().get(row)).unwrap()
                )
            }
        };
        let (head, tail) = if row.body().is_some() { ("", row.name()) } else { (row.key, "") };
        let line = |key: &str| if key.is_empty() { String::new() } else { format!("{key} = {typed}") };
        let is_of_an_obstacle = row.body() == Some(Table::Obstacle);
        let body = match row.body() {
            Some(Table::Fibre) => "[[fibre]]\npoints = [[0.2, 0.5], [0.8, 0.5]]\n".to_owned(),
            kind => format!("[[{}]]\nshape = 'circle'\n", kind.unwrap_or(Table::Membrane).name()),
        };
        let fixed = if is_of_an_obstacle && row != table::FREE { "free = false\n" } else { "" };
        let written = Scene::from_toml(&format!("{}\n{body}{fixed}{}", line(head), line(tail))).unwrap();
        let mut assigned = Scene::from_toml(&body).unwrap();
        let assignment = Assignment::parse(row.key, &typed).unwrap();
        assigned.assign(&[assignment]).unwrap();
        let materials = written.membranes.iter().chain(&written.obstacles).map(|spec| &spec.material);
        let given = materials.chain(written.fibres.iter().map(|spec| &spec.material)).next().unwrap();
        let values = table::Values {
            fibre: given.of_fibre(0.6),
            mounting: given.mounting(),
            ..written
                .parameters()
                .with(table::Values { material: given.resolved(&written.parameters()), ..Default::default() })
        };
        assert!(written == assigned && (row.get)(&values) == assignment.value, "{row:?}");
        assert_eq!(Scene::from_toml(&written.to_toml().unwrap()), Ok(written));
        assert_ne!(assignment.value, (row.get)(&table::Values::default()), "{row:?}");
    }
}

#[test]
fn fitting_centres_all_shapes_together() {
    let mut draft = Draft::from(Scene::default());
    let far = [[10.0, 10.0], [30.0, 10.0], [20.0, 20.0]].map(Point::from);
    let circle = BodySpec { center: Some([45.0, 15.0]), radius: Some(5.0), ..BodySpec::new(ShapeKind::Circle) };
    draft.scene.membranes = vec![BodySpec::from_points(&far, Spacing::Given), circle];
    assert!(draft.checked().unwrap_err().needs_fit);
    draft.fit().unwrap();
    let (low, high) = crate::geometry::polygon::bounds(&draft.checked().unwrap().polygons().unwrap().concat());
    assert!((low - Point::new(0.15, 0.4125)).norm() < 1e-12 && (high - Point::new(0.85, 0.5875)).norm() < 1e-12);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_title_and_numbers_survive_saving(title in "(.|\n){0,12}", mu in 1e-4..1e3, x in 0.01..0.99) {
        let points = [Point::new(x, 0.1), Point::new(0.9, 0.9), Point::new(0.1, 0.9)];
        let scene = Scene { title, fluid: Fluid { mu, convection: true, ..Fluid::default() }, membranes: vec![BodySpec::from_points(&points, Spacing::Given)], ..Scene::default() };
        prop_assert_eq!(Scene::from_toml(&scene.to_toml().unwrap()), Ok(scene));
    }
}
