//! The table of parameters, as the command line offers it.

use std::fs;
use std::path::Path;

use serde_json::Value;
use tempfile::tempdir;

use super::{expect, program};

#[track_caller]
fn call(folder: &Path, arguments: &str, status: i32) -> (String, String) {
    expect(program(folder, arguments).output().unwrap(), status)
}

/// The viscosity ratio of the first membrane, and what was said on standard error.
#[track_caller]
fn ratio(folder: &Path, arguments: &str) -> (f64, String) {
    let remarks = call(folder, &format!("run {arguments} --grid 8 --steps 0 --out out --overwrite"), 0).1;
    let checkpoint = fs::read_to_string(folder.join("out/final.checkpoint")).unwrap();
    let state: Value = serde_json::from_str(checkpoint.lines().nth(1).unwrap()).unwrap();
    (state["membranes"][0]["material"]["viscosity_ratio"].as_f64().unwrap(), remarks)
}

#[test]
fn every_listed_key_can_be_set_to_its_default() {
    let rows: Vec<Value> = serde_json::from_str(&call(Path::new("."), "parameters --json", 0).0).unwrap();
    let is_another_way = |row: &Value| row["key"] == "fluid.viscosity" || row["key"] == "membrane.mu_inside";
    let stated = rows.iter().filter(|row| row["default"] != "automatic" && !is_another_way(row));
    let flags: String =
        stated.map(|row| format!(" --set {}={}", row["key"].as_str().unwrap(), row["default"])).collect();
    let energy = |flags: &str| {
        serde_json::from_str::<Value>(&call(Path::new("."), &format!("run ellipse --steps 1 --json{flags}"), 0).0)
            .unwrap()["energy"]
            .clone()
    };
    assert!(rows.len() > 20 && energy(&flags) == energy("") && energy(" --set membrane.1.kappa=5") != energy(""));
}

#[test]
fn mu_keeps_a_stated_ratio_and_changes_that_of_a_stated_viscosity_with_a_note() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    assert_eq!(ratio(folder, "tumbling --mu 1").0, 50.0);
    assert_eq!(ratio(folder, "tumbling --viscosity-ratio 3 --mu 1").0, 3.0);
    assert_eq!(ratio(folder, "tumbling --mu-inside 6 --mu 2").0, 3.0);
    fs::write(folder.join("own.toml"), "version = 2\n[[membrane]]\nshape = 'circle'\nmu_inside = 10.0").unwrap();
    ratio(folder, "own.toml");
    fs::copy(folder.join("out/final.checkpoint"), folder.join("own.checkpoint")).unwrap();
    for source in ["own.toml", "own.checkpoint"] {
        let (ratio, note) = ratio(folder, &format!("{source} --mu 4"));
        assert!(ratio == 2.5 && note.contains("ratio is 2.5, and not 10"), "{source}: {note}");
    }
}

#[test]
fn a_bad_key_or_value_is_refused_by_name() {
    for (flags, expected) in [
        ("--set fluid.nu=1", "did you mean `fluid.mu`?"),
        ("--set membrane.3.kappa=1", "there is no membrane 3"),
        ("--set membrane.0.kappa=1", "count from 1"),
        ("--set walls.flow=sheer", "did you mean `shear`?"),
        ("--set solver.grid=8.5", "must be a whole number from 4 to 256"),
        ("--set fluid.mu=nan", "`fluid.mu` is NaN"),
        ("--mu 2 --set viscosity=1", "`viscosity` cannot be given together with `mu`"),
        ("--set fluid.mu", "give a key and its value"),
    ] {
        let error = call(Path::new("."), &format!("run passing {flags}"), 2).1;
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn a_sweep_varies_any_key() {
    let folder = tempdir().unwrap();
    let axes = "--vary membrane.2.kappa=1,2 --vary box.size=[2,1],3x1";
    call(folder.path(), &format!("sweep passing --grid 8 --steps 1 {axes} --out out"), 0);
    let table = fs::read_to_string(folder.path().join("out/sweep.csv")).unwrap();
    assert!(
        table.starts_with("membrane.2.kappa,box.size,status")
            && table.contains(",solves,")
            && table.lines().count() == 5
    );
}

#[test]
fn a_warning_reaches_standard_error_the_json_and_the_sweeps_table() {
    let folder = tempdir().unwrap();
    fs::copy("tests/samples/flows/sweep-warning.toml", folder.path().join("wake.toml")).unwrap();
    let (json, remarks) = call(folder.path(), "run wake.toml --until 1.5 --json", 0);
    let summary: Value = serde_json::from_str(&json).unwrap();
    let warning = summary["warnings"][0].as_str().unwrap();
    assert!(warning.contains("too fast for the grid") && remarks.contains(warning));
    assert!(call(folder.path(), "sweep wake.toml --vary mu=0.02,0.0004 --until 1.5 --out out", 0).1.contains(warning));
    let mut table = csv::Reader::from_path(folder.path().join("out/sweep.csv")).unwrap();
    let rows: Vec<std::collections::HashMap<String, String>> = table.deserialize().map(Result::unwrap).collect();
    assert_eq!([&rows[0]["warnings"], &rows[1]["warnings"]], ["", warning]);
}

fn sweep_rows(folder: &Path, arguments: &str) -> Vec<std::collections::HashMap<String, String>> {
    call(folder, &format!("sweep {arguments} --grid 12 --steps 2 --out out --overwrite"), 0);
    let mut table = csv::Reader::from_path(folder.join("out/sweep.csv")).unwrap();
    table.deserialize().map(Result::unwrap).collect()
}

#[test]
fn a_note_on_a_setting_reaches_standard_error_the_json_and_the_sweeps_table() {
    let folder = tempdir().unwrap();
    let note = "`walls.rate` has no effect, since `walls.flow` is still.";
    let (json, remarks) = call(folder.path(), "run ringing --grid 8 --steps 1 --set rate=2 --json", 0);
    assert_eq!(serde_json::from_str::<Value>(&json).unwrap()["notes"], serde_json::json!([note]));
    assert_eq!(remarks.matches(note).count(), 1);
    let rows = sweep_rows(folder.path(), "ringing --set rate=2 --vary flow=still,lid");
    assert_eq!([&rows[0]["notes"], &rows[1]["notes"]], [note, ""]);
}

#[test]
fn a_sweep_over_a_short_name_varies_the_bodies_that_are_there() {
    let folder = tempdir().unwrap();
    let rows = sweep_rows(folder.path(), "falling-ellipse --vary density_ratio=0.5,3");
    let speeds: Vec<f64> = rows.iter().map(|row| row["obstacle_1_velocity_y"].parse().unwrap()).collect();
    assert!(speeds[0] > 0.0 && speeds[1] < 0.0, "{speeds:?}");
    let error = call(folder.path(), "sweep ringing --vary mu=1,2 --vary viscosity=1,2 --out other", 2).1;
    assert!(error.contains("cannot be given together"), "{error}");
}

#[test]
fn the_table_of_a_body_that_leaves_ends_there() {
    let folder = tempdir().unwrap();
    fs::copy("tests/samples/flows/out-of-the-box.toml", folder.path().join("out.toml")).unwrap();
    let remarks = call(folder.path(), "run out.toml --until 1 --out out", 0).1;
    assert!(remarks.contains("Obstacle 1 reached an open end and left the scene"), "{remarks}");
    call(folder.path(), "run out/final.checkpoint --steps 2 --out out", 0);
    let mut table = csv::Reader::from_path(folder.path().join("out/obstacles.csv")).unwrap();
    let rows: Vec<std::collections::HashMap<String, String>> = table.deserialize().map(Result::unwrap).collect();
    // Its radius is 0.1, and the box ends at 1.
    let last: f64 = rows.last().unwrap()["centroid_x"].parse().unwrap();
    assert!(1.0 < last && last < 1.1, "{last}");
    assert!(fs::read_to_string(folder.path().join("out/scene.toml")).unwrap().contains("[[obstacle]]"));
}

#[test]
fn a_run_never_writes_over_its_own_input() {
    let folder = tempdir().unwrap();
    let (folder, own) = (folder.path(), folder.path().join("own"));
    let inputs = [
        ("scene.toml", "# By hand\n[[membrane]]\nshape = 'circle'"),
        ("membrane.csv", "x,y\n0.2,0.2\n0.8,0.2\n0.5,0.8\n"),
        ("linked.toml", "[[membrane]]\nshape = 'polygon'\nfile = 'membrane.csv'"),
        ("drawing.svg", "<svg xmlns='http://www.w3.org/2000/svg'><circle r='1'/></svg>"),
    ];
    fs::create_dir(&own).unwrap();
    inputs.iter().for_each(|(name, text)| fs::write(own.join(name), text).unwrap());
    for arguments in [
        "own/scene.toml --out own",
        "own/membrane.csv --out ./own/../own",
        "own/linked.toml --out own",
        "own/drawing.svg --fit --svg own/drawing.svg",
    ] {
        let error = call(folder, &format!("run {arguments} --grid 8 --steps 1 --overwrite"), 2).1;
        assert!(error.contains("own input"), "{error}");
    }
    assert!(inputs.iter().all(|(name, text)| fs::read_to_string(own.join(name)).unwrap() == *text));
}
