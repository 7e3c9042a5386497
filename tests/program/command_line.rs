use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::tempdir;

use super::{expect, program};

#[track_caller]
fn call(folder: &Path, arguments: &str, status: i32) -> (String, String) {
    expect(program(folder, arguments).output().unwrap(), status)
}

#[track_caller]
fn json(folder: &Path, arguments: &str, status: i32) -> Value {
    serde_json::from_str(&call(folder, &format!("{arguments} --json"), status).0).unwrap()
}

fn read(folder: &Path, name: &str) -> String {
    fs::read_to_string(folder.join(name)).unwrap()
}

#[test]
fn the_summary_has_the_promised_keys() {
    let summary = json(Path::new("."), "run ellipse --method published --kappa 6 --until 0.1", 0);
    assert_eq!((summary["status"].as_str(), summary["steps"].as_u64()), (Some("completed"), Some(10)));
    assert!((summary["energy"].as_f64().unwrap() / 14.4391066 - 1.0).abs() < 2e-5);
    assert!(
        ["time", "ms_per_step", "kinetic_energy", "max_energy_rise", "max_speed"]
            .iter()
            .all(|key| summary[key].is_number())
    );
    assert!(["area", "area_drift", "pressure_jump"].iter().all(|key| summary["membranes"][0][key].is_number()));
    assert_eq!(summary["membranes"][0]["vertices"].as_array().unwrap().len(), 164);
}

#[test]
fn studies_and_the_benchmark_print_their_keys() {
    let folder = tempdir().unwrap();
    let rows = &json(folder.path(), "study convergence --grids 8,16 --out results", 0)["rows"];
    for norm in ["l2", "h1", "max", "gradient_max"] {
        assert!(
            ["velocity", "pressure"]
                .iter()
                .all(|field| rows[1][format!("{field}_{norm}_rate")].as_f64().unwrap() > 1.0)
        );
        assert!(rows[1][format!("velocity_{norm}")].as_f64() < rows[0][format!("velocity_{norm}")].as_f64());
    }
    assert!(
        read(folder.path(), "results/convergence.svg").contains("<polyline")
            && read(folder.path(), "results/convergence.txt").contains("6.0392e-4")
    );
    call(folder.path(), "study convergence --grids 8 --out results", 2);
    let timing = json(folder.path(), "bench --grid 8", 0);
    assert!(
        timing["n"] == 8 && timing["ms_per_step"].as_f64() > Some(0.0) && timing["residual"].as_f64() < Some(1e-10)
    );
    assert!(call(folder.path(), "presets", 0).0.contains("stretched-circle"));
}

#[test]
fn bad_input_is_refused_by_name() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("typo.toml"), "[fluid]\nmuu = 2\n").unwrap();
    fs::write(folder.path().join("big.csv"), "x,y\n0,0\n4,0\n2,3\n").unwrap();
    fs::write(folder.path().join("short.checkpoint"), "membrane-lab checkpoint 1 00000000\n{").unwrap();
    fs::File::create(folder.path().join("huge.csv")).unwrap().set_len(17 << 20).unwrap();
    for (arguments, cause) in [
        ("run ellipse --dt 0", "`--dt` is 0, but must be from 1e-6 to 10"),
        ("run ellipse --mu -1", "`--mu` is -1"),
        ("run ellipse --kappa nan", "`--kappa` is NaN"),
        ("run ellipse --grid 300", "from 4 to 256"),
        ("run ellipse --until inf", "finite"),
        ("run elipse", "did you mean `ellipse`?"),
        ("run typo.toml", "typo.toml, line 2: unknown key `muu`; did you mean `mu`?"),
        ("run big.csv", "--fit"),
        ("run huge.csv", "16 MB"),
        ("run short.checkpoint", "damaged"),
        ("study area --grids 8,2", "from 4 to 256"),
    ] {
        let (out, err) = call(folder.path(), arguments, 2);
        assert!(out.is_empty() && err.contains(cause), "{arguments}: {err}");
    }
    let area =
        json(folder.path(), "run big.csv --fit --steps 1 --grid 16", 0)["membranes"][0]["area"].as_f64().unwrap();
    assert!((area / (0.5 * 0.7 * 0.525) - 1.0).abs() < 0.01);
}

#[test]
fn a_vertex_file_with_springs_gives_a_membrane_for_each_loop() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("two.vertex"), "6\r\n0.1 0.1\r\n0.4 0.1\r\n0.2 0.4\r\n0.6 0.6\r\n0.9 0.6\r\n0.7 0.9")
        .unwrap();
    fs::write(folder.path().join("two.spring"), "6\n1 2 1 0\n2 3 1 0\n3 1 1 0\n4 5 1 0\n5 6 1 0\n6 4 1 0\n").unwrap();
    let (out, err) = call(folder.path(), "run two.vertex --steps 1 --grid 16 --out results", 0);
    assert!(out.contains("membrane 2:") && err.contains("Only the geometry"));
    assert!(call(folder.path(), "run results/membrane.csv --steps 0", 0).0.contains("membrane 2:"));
}

#[test]
fn a_resumed_run_writes_the_same_files_as_an_unbroken_one() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    call(folder, "run heart --grid 12 --steps 10 --every 2 --out whole", 0);
    call(folder, "run heart --grid 12 --steps 4 --every 2 --out parts", 0);
    call(folder, "run parts/final.checkpoint --steps 1 --out elsewhere", 0);
    call(folder, "run parts/final.checkpoint --steps 6 --every 2 --out parts", 0);
    for name in ["history.csv", "membrane.csv", "fields.pvd", "fields_000010.vtu", "scene.toml", "final.checkpoint"] {
        assert!(read(folder, &format!("whole/{name}")) == read(folder, &format!("parts/{name}")), "{name}");
    }
    let history = read(folder, "whole/history.csv");
    assert_eq!(
        read(folder, "elsewhere/history.csv").lines().skip(1).collect::<Vec<_>>(),
        [history.lines().nth(6).unwrap()]
    );
    call(folder, "run whole/scene.toml --steps 10 --out again", 0);
    assert_eq!(read(folder, "again/history.csv"), history);
}

#[test]
fn earlier_results_are_replaced_only_when_asked() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    call(
        folder,
        "run circle --grid 8 --steps 3 --out results --png a.png --gif a.gif --svg a.svg --plots b.svg --size 90",
        0,
    );
    let history = read(folder, "results/history.csv");
    for arguments in ["--out results", "--png a.png"] {
        assert!(call(folder, &format!("run heart --grid 8 --steps 1 {arguments}"), 2).1.contains("--overwrite"));
    }
    assert_eq!(read(folder, "results/history.csv"), history);
    let gif = gif::DecodeOptions::new().read_info(fs::File::open(folder.join("a.gif")).unwrap()).unwrap();
    assert_eq!((gif.height(), gif.into_iter().count()), (90, 3));
    call(folder, "run heart --grid 8 --steps 1 --out results --overwrite", 0);
    assert!(!folder.join("results/fields_000003.vtu").exists());
    assert!(call(folder, "run heart --steps 1 --out a.png/results", 1).1.contains("cannot write a.png/results"));
}

#[test]
fn a_run_with_a_tolerance_lands_on_its_end_and_writes_an_animation() {
    let folder = tempdir().unwrap();
    let arguments = "run heart --grid 8 --tolerance 1e-4 --until 0.77 --gif a.gif --size 90 --out results";
    let summary = json(folder.path(), arguments, 0);
    let steps = summary["steps"].as_u64().unwrap();
    assert!(summary["time"] == 0.77 && summary["solves"].as_u64().unwrap() >= steps);
    assert_eq!(read(folder.path(), "results/history.csv").lines().count() as u64, steps + 2);
    let gif = gif::DecodeOptions::new().read_info(fs::File::open(folder.path().join("a.gif")).unwrap()).unwrap();
    assert!(gif.into_iter().count() > 5);
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_readable_output_and_a_checkpoint() {
    let folder = tempdir().unwrap();
    let mut run = program(folder.path(), "run ellipse --grid 12 --steps 100000000 --every 5 --out results")
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while !folder.path().join("results/fields_000010.vtu").exists() {
        assert!(run.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", run.id())]).status().unwrap().success());
    assert!(expect(run.wait_with_output().unwrap(), 1).1.contains("resume from"));
    let steps =
        json(folder.path(), "run results/final.checkpoint --steps 2 --out results", 0)["steps"].as_u64().unwrap();
    let history = read(folder.path(), "results/history.csv");
    assert!(history.lines().skip(1).map(|row| row.split(',').next().unwrap().parse::<u64>().unwrap()).eq(0..=steps));
}

#[test]
fn a_blow_up_exits_with_3_and_still_writes_its_files() {
    let folder = tempdir().unwrap();
    let summary = json(folder.path(), "run blow-up --every 4 --out results", 3);
    assert!(summary["status"] == "blew-up" && summary["message"].as_str().unwrap().contains("explicit"));
    assert!(
        read(folder.path(), "results/fields.pvd")
            .contains(&format!("fields_{:06}.vtu", summary["steps"].as_u64().unwrap()))
    );
}

#[cfg(target_os = "linux")]
#[test]
fn with_no_display_the_window_says_so() {
    let message = call(tempdir().unwrap().path(), "ellipse", 1).1;
    assert!(message.contains(if cfg!(feature = "gui") { "no display" } else { "no window" }), "{message}");
}
