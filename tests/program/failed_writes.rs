//! A run outlives a file that it cannot write, a folder that vanishes and, under `nohup`, its terminal.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use tempfile::tempdir;

use super::{expect, program};

const ENDLESS: &str = "run ellipse --grid 6 --steps 100000000 --every 5 --out results";

/// The program, started by a shell after `preparation`. Whatever it rescues stays within `folder`.
fn start(folder: &Path, preparation: &str, arguments: &str) -> Child {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{preparation} \"$0\" {arguments}"), env!("CARGO_BIN_EXE_membrane-lab")]);
    shell.current_dir(folder).env("HOME", folder).env("TMPDIR", folder);
    shell.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn signal(run: &Child, name: &str) {
    assert!(Command::new("sh").args(["-c", &format!("kill -{name} {}", run.id())]).status().unwrap().success());
}

fn last_field_step(folder: &Path) -> u64 {
    let names = fs::read_dir(folder.join("results")).into_iter().flatten().flatten().map(|entry| entry.file_name());
    let step = |name: &str| name.strip_prefix("fields_")?.strip_suffix(".vtu")?.parse().ok();
    names.filter_map(|name| step(name.to_str()?)).max().unwrap_or(0)
}

fn wait_for_step(run: &mut Child, folder: &Path, step: u64) {
    while last_field_step(folder) < step {
        assert!(run.try_wait().unwrap().is_none(), "the run ended before step {step}");
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}

/// Resumes from the checkpoint that a message names. Returns its folder and its step.
fn named_checkpoint(folder: &Path, message: &str) -> (PathBuf, u64) {
    let path = folder.join(message.rsplit_once("resume from ").expect(message).1.trim());
    let (out, _) = expect(program(folder, "run --steps 0 --json").arg(&path).output().unwrap(), 0);
    let summary: serde_json::Value = serde_json::from_str(&out).unwrap();
    (path.parent().unwrap().to_owned(), summary["steps"].as_u64().unwrap())
}

fn has_every_step(folder: &Path, last: u64) -> bool {
    let history = fs::read_to_string(folder.join("history.csv")).unwrap();
    history.lines().skip(1).map(|row| row.split(',').next().unwrap().parse::<u64>().unwrap()).eq(0..=last)
}

#[test]
fn a_write_that_fails_half_way_leaves_no_part_of_the_file_and_a_checkpoint() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let arguments = "run ellipse --grid 4 --dt 1e-4 --every 1000 --out results --overwrite --steps";
    expect(program(folder, &format!("{arguments} 1")).output().unwrap(), 0);
    // No file may grow past 100 blocks, which the history of 800 steps does.
    let (out, err) =
        expect(start(folder, "ulimit -f 100; exec", &format!("{arguments} 800")).wait_with_output().unwrap(), 1);
    assert!(out.contains("800 steps") && err.contains("cannot write results/history.csv"), "{err}");
    assert!(!folder.join("results/history.csv").exists(), "the earlier history is beside the new checkpoint");
    assert_eq!(named_checkpoint(folder, &err).1, 800);
    for entry in fs::read_dir(folder).unwrap().chain(fs::read_dir(folder.join("results")).unwrap()) {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(!name.contains("partial") && !name.contains("rescued"), "{name}");
    }
}

/// The name and the contents of each file in a folder.
fn contents(folder: &Path) -> Vec<(PathBuf, Vec<u8>)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.filter(|path| path.is_file()).map(|path| (path.clone(), fs::read(path).unwrap())).collect()
}

#[test]
fn a_kill_or_a_full_disk_after_overwrite_leaves_nothing_of_the_earlier_run() {
    for is_disk_full in [false, true] {
        let folder = tempdir().unwrap();
        let folder = folder.path();
        let earlier_run = "run stirrer --grid 8 --steps 2 --out results --svg results/last.svg";
        expect(program(folder, earlier_run).output().unwrap(), 0);
        let earlier = contents(&folder.join("results"));
        fs::write(folder.join("results/notes.txt"), "mine").unwrap();

        let flags = "--svg results/last.svg --overwrite";
        if is_disk_full {
            // Two blocks take the scene, but no checkpoint.
            let arguments = format!("run ellipse --grid 6 --steps 3 --out results {flags}");
            expect(start(folder, "ulimit -f 2; exec", &arguments).wait_with_output().unwrap(), 1);
        } else {
            let mut run = start(folder, "exec", &format!("{ENDLESS} {flags}"));
            wait_for_step(&mut run, folder, 5);
            run.kill().unwrap();
            run.wait().unwrap();
        }
        for file in contents(&folder.join("results")) {
            assert!(!earlier.contains(&file), "{} is the earlier run's", file.0.display());
        }
        assert!(folder.join("results/notes.txt").exists());
    }
}

#[test]
fn a_resumed_run_drops_what_a_killed_one_wrote_after_its_checkpoint() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let checkpoint = folder.join("results/final.checkpoint");
    let resume = "run results/final.checkpoint --every 1 --out results --steps";
    expect(program(folder, "run ellipse --grid 6 --steps 2 --out results").output().unwrap(), 0);
    let at_step_2 = fs::read(&checkpoint).unwrap();
    expect(program(folder, &format!("{resume} 4")).output().unwrap(), 0);
    fs::write(&checkpoint, at_step_2).unwrap();

    expect(program(folder, &format!("{resume} 1 --kappa 3")).output().unwrap(), 0);
    assert!(has_every_step(&folder.join("results"), 3));
    assert_eq!(last_field_step(folder), 3);
}

#[test]
fn a_sweep_that_is_killed_after_overwrite_leaves_nothing_of_the_earlier_one() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let sweep = "sweep ellipse --grid 6 --vary kappa=1,2 --out results";
    expect(program(folder, &format!("{sweep} --steps 1")).output().unwrap(), 0);
    let plan = || fs::read(folder.join("results/cases/plan.txt")).unwrap();
    let earlier_plan = plan();

    let mut run = start(folder, "exec", &format!("{sweep} --steps 100000000 --overwrite"));
    while plan() == earlier_plan {
        assert!(run.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    run.kill().unwrap();
    run.wait().unwrap();
    assert!(contents(&folder.join("results")).is_empty());
    assert_eq!(contents(&folder.join("results/cases")).len(), 1);
}

#[test]
fn the_librarys_folder_holds_one_run_too() {
    use membrane_lab::{ResultsFolder, Scene, Simulation};

    let folder = tempdir().unwrap();
    expect(program(folder.path(), "run stirrer --grid 8 --steps 2 --out .").output().unwrap(), 0);
    let earlier = contents(folder.path());
    let at_the_start = Simulation::new(&Scene::preset("circle").unwrap()).unwrap();
    let mut simulation = at_the_start.clone();
    let mut results = ResultsFolder::create(folder.path(), &simulation, true).unwrap();
    assert!(contents(folder.path()).iter().all(|file| !earlier.contains(file)));

    simulation.step().unwrap();
    results.record(&simulation, false).unwrap();
    assert!(results.record(&at_the_start, false).unwrap_err().to_string().contains("needs a new folder"));
    assert!(results.finish(&at_the_start).is_err());
    results.finish(&simulation).unwrap();
    assert!(has_every_step(folder.path(), 1));
}

#[test]
fn what_cannot_be_replaced_is_saved_beside_it() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    // A folder in a file's place refuses the write, as a lock does on Windows.
    for name in ["results/history.csv", "locked.svg"] {
        fs::create_dir_all(folder.join(name)).unwrap();
    }
    let arguments = "run ellipse --grid 6 --steps 7 --out results --svg locked.svg --plots free.svg --overwrite";
    let (_, err) = expect(start(folder, "exec", arguments).wait_with_output().unwrap(), 1);
    let (rescued, step) = named_checkpoint(folder, &err);
    assert!(step == 7 && has_every_step(&rescued, 7), "{err}");
    let picture = err.split_once("saved it as ").unwrap().1.split(';').next().unwrap();
    assert!(fs::read_to_string(folder.join(picture)).unwrap().contains("<svg") && folder.join("free.svg").exists());
}

#[test]
fn fields_that_could_not_be_written_follow_later() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let mut run = start(folder, "exec", &ENDLESS.replace("--every 5", "--every 200"));
    wait_for_step(&mut run, folder, 200);
    signal(&run, "STOP");
    let blocked = folder.join(format!("results/fields_{:06}.vtu", last_field_step(folder) + 400));
    fs::create_dir(&blocked).unwrap();
    signal(&run, "CONT");
    let mut warning = String::new();
    let mut errors = std::io::BufReader::new(run.stderr.take().unwrap());
    while !warning.contains("The run goes on") {
        assert!(std::io::BufRead::read_line(&mut errors, &mut warning).unwrap() > 0);
    }
    fs::remove_dir(&blocked).unwrap();
    signal(&run, "INT");
    let rest = std::io::read_to_string(errors).unwrap();
    run.wait().unwrap();
    assert!(blocked.is_file() && rest.contains("have all been written now"), "{rest}");
}

#[test]
fn a_vanished_folder_is_made_again() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let mut run = start(folder, "exec", ENDLESS);
    wait_for_step(&mut run, folder, 10);
    fs::rename(folder.join("results"), folder.join("gone")).unwrap();
    wait_for_step(&mut run, folder, 10);
    signal(&run, "INT");
    let (_, err) = expect(run.wait_with_output().unwrap(), 1);
    let (results, step) = named_checkpoint(folder, &err);
    assert!(err.contains("not in the series") && has_every_step(&results, step), "{err}");
    assert!(results.join("scene.toml").exists());
    assert!(!fs::read_to_string(results.join("fields.pvd")).unwrap().contains("fields_000005"));
}

#[test]
fn ctrl_c_ends_the_making_of_an_animation_and_leaves_no_part_of_it() {
    let folder = tempdir().unwrap();
    let mut run = start(folder.path(), "exec", "run ellipse --grid 6 --steps 200 --gif a.gif --size 2000");
    // The summary is printed just before the pictures are begun.
    std::io::Read::read_exact(run.stdout.as_mut().unwrap(), &mut [0]).unwrap();
    signal(&run, "INT");
    let (_, err) = expect(run.wait_with_output().unwrap(), 1);
    assert!(err.contains("while the pictures were being made"), "{err}");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn nohup_protects_a_run() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    let mut run = start(folder, "exec nohup", ENDLESS);
    wait_for_step(&mut run, folder, 5);
    signal(&run, "HUP");
    wait_for_step(&mut run, folder, last_field_step(folder) + 100);
    signal(&run, "TERM");
    let (_, err) = expect(run.wait_with_output().unwrap(), 1);
    assert!(named_checkpoint(folder, &err).1 > 100);
}
