use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::tempdir;

use super::*;
use crate::geometry::Point;
use crate::scene::table;
use crate::window::experiment::tests::{circle, experiment, play, send, start};
use crate::window::experiment::{Change, Command, Experiment};
use crate::window::lesson::Lesson;

/// A drawing, a branch, a comparison, and a lesson that has been undone.
fn busy_experiment() -> Experiment {
    let mut it = experiment("circle");
    send(&mut it, [Command::Change(Change::set(table::GRID, 4.0))]);
    send(&mut it, [Command::Add { specs: vec![circle(Point::new(0.12, 0.12), 0.08)], replacing: true }]);
    play(&mut it, 4);
    send(&mut it, [Command::StepBack, Command::StepBack, Command::Compare(Change::Scale(table::KAPPA, 4.0))]);
    play(&mut it, 1);
    it
}

fn restored(root: &Path) -> (Experiment, Vec<String>) {
    let (work, notes) = earlier_work(root)[0].read().unwrap();
    let mut it = experiment("heart");
    send(&mut it, [Command::Restore(Box::new(work))]);
    (it, notes)
}

fn files(root: &Path) -> Vec<PathBuf> {
    let folder = fs::read_dir(root).unwrap().next().unwrap().unwrap().path();
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[test]
fn restored_work_goes_on_exactly_and_keeps_its_undos_and_branches() {
    let (root, mut original) = (tempdir().unwrap(), busy_experiment());
    let lesson = Arc::new(Lesson::open("blow-up".as_ref()).unwrap());
    send(&mut original, [Command::StartLesson(lesson), Command::Undo]);
    Saver::new(root.path().to_owned()).save(&original.work(), Extent::Timeline).unwrap();
    let (mut it, notes) = restored(root.path());
    assert!(notes.is_empty() && it.branches().len() == 1 && it.marks() == original.marks());
    assert_eq!(it.kept_states(0).len(), 4);
    play(&mut it, 2);
    play(&mut original, 2);
    assert_eq!(it.shown(1).bodies.membranes(), original.shown(1).bodies.membranes());
    send(&mut it, [Command::Redo]);
    assert_eq!(it.bookmark().unwrap().lesson.title, "Why explicit blows up");
    for action in ["turn to page 1", "compare", "draw", "change N", "restore earlier work"] {
        assert_eq!(it.next_undo(), Some(action));
        send(&mut it, [Command::Undo]);
    }
    assert_eq!(it.shown(0).bodies.membranes(), start("heart").bodies.membranes());
}

#[test]
fn an_open_window_keeps_its_work_to_itself() {
    let root = tempdir().unwrap();
    let mut savers = [0, 1].map(|_| Saver::new(root.path().to_owned()));
    savers[0].save(&experiment("heart").work(), Extent::Anchors).unwrap();
    savers[1].save(&experiment("star").work(), Extent::Anchors).unwrap();
    assert!(earlier_work(root.path()).is_empty());
    let [first, _second] = savers;
    drop(first);
    assert_eq!(earlier_work(root.path()).iter().map(|earlier| &earlier.title).collect::<Vec<_>>(), ["Heart"]);
}

#[test]
fn damage_to_any_one_file_leaves_the_drawing() {
    let (root, mut it) = (tempdir().unwrap(), busy_experiment());
    let mut saver = Saver::new(root.path().to_owned());
    for _ in 0..3 {
        saver.save(&it.work(), Extent::Anchors).unwrap();
        play(&mut it, 1);
    }
    drop(saver);
    for path in files(root.path()) {
        let whole = fs::read(&path).unwrap();
        for damaged in [None, Some(&whole[..whole.len() / 2]), Some(&[0; 64][..])] {
            damaged.map_or_else(|| fs::remove_file(&path), |bytes| fs::write(&path, bytes)).unwrap();
            let (it, _) = restored(root.path());
            assert!(it.shown(0).bodies.membranes().len() == 2 && it.shown(0).step >= 4, "{path:?}");
        }
        fs::write(&path, whole).unwrap();
    }
}

#[test]
fn a_long_run_leaves_few_files_and_a_vanished_folder_is_made_again() {
    let (root, mut it) = (tempdir().unwrap(), experiment("circle"));
    let mut saver = Saver::new(root.path().join("saves"));
    for round in 0..8 {
        play(&mut it, 1);
        saver.save(&it.work(), Extent::Anchors).unwrap();
        if round == 3 {
            fs::remove_dir_all(root.path().join("saves")).unwrap();
        }
    }
    drop(saver);
    // The lock, two indexes, the start and two ends.
    assert_eq!(files(&root.path().join("saves")).len(), 6);
    assert_eq!(restored(&root.path().join("saves")).0.shown(0).step, 8);
}

#[test]
fn watching_never_pushes_out_work_and_a_newer_format_is_left_alone() {
    let root = tempdir().unwrap();
    let newer = root.path().join("work-newer");
    fs::create_dir(&newer).unwrap();
    fs::write(newer.join("index"), "membrane-lab autosave 99 00000000\n{}").unwrap();
    Saver::new(root.path().to_owned()).save(&busy_experiment().work(), Extent::Anchors).unwrap();
    for _ in 0..12 {
        Saver::new(root.path().to_owned()).save(&experiment("circle").work(), Extent::Anchors).unwrap();
    }
    let mut actions: Vec<usize> = earlier_work(root.path()).iter().map(|earlier| earlier.actions).collect();
    actions.sort();
    assert!(actions == [0, 0, 3] && newer.exists());
}

fn restored_sample(version: u32) -> (Experiment, Vec<String>) {
    let root = tempdir().unwrap();
    let folder = root.path().join("work-sample");
    fs::create_dir(&folder).unwrap();
    for entry in fs::read_dir(format!("tests/samples/autosave-v{version}")).unwrap().map(Result::unwrap) {
        fs::copy(entry.path(), folder.join(entry.file_name())).unwrap();
    }
    restored(root.path())
}

#[test]
fn the_samples_of_each_version_open_whole() {
    for version in [1, 2] {
        let (mut it, notes) = restored_sample(version);
        assert!(notes.is_empty() && it.is_comparing() && it.branches().len() == 1 && it.next_undo() == Some("compare"));
        assert_eq!(
            (it.shown(1).bodies.membranes().len(), it.shown(1).bodies.membranes()[0].material.kappa, it.shown(1).step),
            (2, 40.0, 3)
        );
        play(&mut it, 1);
    }
}
