//! Parameter studies from the command line.

use std::collections::HashMap;
use std::fs;
use std::path::Path;

use tempfile::tempdir;

use super::{expect, program};

fn rows(folder: &Path) -> Vec<HashMap<String, String>> {
    csv::Reader::from_path(folder.join("sweep.csv")).unwrap().deserialize().map(Result::unwrap).collect()
}

#[test]
fn each_combination_is_a_row_with_the_numbers_of_a_run() {
    let folder = tempdir().unwrap();
    let run = |arguments: &str, status: i32| expect(program(folder.path(), arguments).output().unwrap(), status);
    let sweep =
        "sweep heart --grid 8 --dt 0.05 --steps 30 --vary scheme=explicit,semi-implicit --vary kappa=0.1,30 --out s";
    assert!(run(sweep, 0).0.starts_with("4 cases, of which 1 stopped early"));
    let rows = rows(&folder.path().join("s"));
    let outcomes: Vec<[&str; 3]> =
        rows.iter().map(|row| ["scheme", "kappa", "status"].map(|key| row[key].as_str())).collect();
    assert_eq!(
        outcomes[..3],
        [["explicit", "0.1", "completed"], ["explicit", "30", "blew-up"], ["semi-implicit", "0.1", "completed"]]
    );
    assert!(rows[1]["message"].contains("blew up") && rows[3]["steps"] == "30");
    let alone: serde_json::Value =
        serde_json::from_str(&run("run heart --grid 8 --dt 0.05 --steps 30 --kappa 30 --json", 0).0).unwrap();
    for (column, value) in
        [("energy", &alone["energy"]), ("membrane_1_centroid_y", &alone["membranes"][0]["centroid"][1])]
    {
        assert_eq!(rows[3][column].parse().ok(), value.as_f64());
    }
    for (name, tag) in [("shapes.svg", "polygon"), ("sweep.svg", "circle")] {
        let text = fs::read_to_string(folder.path().join("s").join(name)).unwrap();
        assert!(
            roxmltree::Document::parse(&text).unwrap().descendants().filter(|node| node.has_tag_name(tag)).count() >= 4
        );
    }

    assert!(run(sweep, 0).1.contains("4 of the 4 cases were run earlier"));
    assert!(run(&sweep.replace("--grid 8", "--grid 6"), 2).1.contains("--overwrite"));
    assert!(!run(&sweep.replace("--grid 8", "--grid 6 --overwrite"), 0).1.contains("earlier"));
}

#[test]
fn a_varied_formula_stays_text_in_the_table() {
    let folder = tempdir().unwrap();
    expect(
        program(folder.path(), "sweep cavity --grid 8 --steps 1 --vary rate=-t+1,-2,min(t,1) --out s")
            .output()
            .unwrap(),
        0,
    );
    let rates: Vec<String> = rows(&folder.path().join("s")).iter().map(|row| row["rate"].clone()).collect();
    assert_eq!(rates, ["(-t+1)", "-2", "min(t,1)"]);
}

#[test]
fn a_mistake_is_refused_before_anything_runs() {
    let folder = tempdir().unwrap();
    for (vary, words) in [
        ("kapa=1,2", "did you mean `kappa`"),
        ("kappa", "give a key and its values"),
        ("kappa=1,,2", "must be a number"),
        ("kappa=1,-2", "--vary kappa=1,-2: `kappa` is -2"),
        ("scheme=explicit,implicit", "semi-implicit"),
        ("mu-inside=1 --vary mu_inside=2", "varied twice"),
    ] {
        let (_, error) =
            expect(program(folder.path(), &format!("sweep circle --out s --vary {vary}")).output().unwrap(), 2);
        assert!(error.contains(words) && !folder.path().join("s").exists(), "{error}");
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_sweep_carries_on_to_the_same_results() {
    let folder = tempdir().unwrap();
    let sweep = |out: &str| {
        program(folder.path(), &format!("sweep ringing --grid 8 --until 0.2 --vary dt=0.1,0.0002,0.0004 --out {out}"))
    };
    let mut child = sweep("cut").env("RAYON_NUM_THREADS", "2").stderr(std::process::Stdio::piped()).spawn().unwrap();
    while !folder.path().join("cut/cases/1.json").exists() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert!(expect(child.wait_with_output().unwrap(), 1).1.contains("the same command carries on"));
    assert!(folder.path().join("cut/cases/2.checkpoint").exists() && rows(&folder.path().join("cut")).len() < 3);
    let [resumed, whole] = ["cut", "whole"].map(|out| {
        expect(sweep(out).output().unwrap(), 0);
        let mut rows = rows(&folder.path().join(out));
        rows.iter_mut().for_each(|row| drop(row.remove("ms_per_step")));
        rows
    });
    assert!(resumed == whole && whole.len() == 3);
}
