//! The real window under Xvfb, worked with xdotool. Its title says what the run is doing.

use std::collections::HashSet;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use tempfile::{TempDir, tempdir};

use super::{expect, program};

/// Ends its process when dropped.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status();
        let _ = self.0.wait();
    }
}

struct Desktop {
    app: Option<(Process, String)>,
    _server: Process,
    display: String,
    folder: TempDir,
}

/// The deadline only turns a hang into a failure.
#[track_caller]
fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(240);
    loop {
        if let Some(value) = attempt() {
            return value;
        }
        assert!(Instant::now() < deadline, "never saw {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}

impl Desktop {
    fn new() -> Self {
        let arguments = ["-displayfd", "1", "-screen", "0", "1024x640x24", "-nolisten", "tcp", "-noreset"];
        let server = Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Process(server.expect("these tests need xvfb and xdotool, which scripts/test installs"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { app: None, _server: server, display: format!(":{number}"), folder: tempdir().unwrap() }
    }

    fn program(&self, arguments: &str) -> Command {
        let mut command = program(self.folder.path(), arguments);
        command.env("DISPLAY", &self.display);
        command
    }

    fn xdotool(&self, arguments: &str) -> String {
        let output =
            Command::new("xdotool").args(arguments.split_whitespace()).env("DISPLAY", &self.display).output().unwrap();
        String::from_utf8_lossy(&output.stdout).trim().to_owned()
    }

    fn open(&mut self, arguments: &str) {
        let app = Process(self.program(&format!("{arguments} --window-size 1024x640")).spawn().unwrap());
        let id = eventually("the window", || {
            Some(self.xdotool("search --onlyvisible --name running|paused")).filter(|id| !id.is_empty())
        });
        self.xdotool(&format!("windowmove {id} 0 0 windowfocus --sync {id}"));
        self.app = Some((app, id));
    }

    #[track_caller]
    fn wait_for(&mut self, words: &str) {
        eventually(words, || {
            let (app, id) = self.app.as_mut().unwrap();
            assert!(app.0.try_wait().unwrap().is_none(), "the program ended");
            let query = format!("getwindowname {id}");
            self.xdotool(&query).contains(words).then_some(())
        });
    }
}

fn pixels(path: &Path) -> Vec<[u8; 3]> {
    let mut reader = png::Decoder::new(BufReader::new(File::open(path).unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    bytes.as_chunks().0.to_vec()
}

#[test]
fn a_screenshot_shows_the_sharp_pressure_jump() {
    let desktop = Desktop::new();
    expect(
        desktop
            .program("circle --layers start --until 0.02 --window-size 1024x640 --screenshot a.png")
            .output()
            .unwrap(),
        0,
    );
    let pixels = pixels(&desktop.folder.path().join("a.png"));
    assert!(pixels.iter().collect::<HashSet<_>>().len() > 200);
    // Both ends of the colour map fill the stage in the ratio of the two areas.
    let [outside, inside] = [0.05, 0.85].map(|t| {
        let colour = colorous::VIRIDIS.eval_continuous(t).into_array();
        pixels.iter().filter(|pixel| (0..3).all(|k| pixel[k].abs_diff(colour[k]) <= 2)).count() as f64
    });
    assert!(
        outside > 50_000.0 && (inside / (inside + outside) - std::f64::consts::PI / 16.0).abs() < 0.006,
        "{inside} {outside}"
    );
}

#[test]
fn switching_to_explicit_blows_up_and_recovery_carries_on() {
    let mut desktop = Desktop::new();
    desktop.open("heart --grid 16 --dt 0.05");
    desktop.wait_for("semi-implicit, running");
    desktop.xdotool("key e");
    desktop.wait_for("(explicit, blew up");
    desktop.xdotool("key Return");
    desktop.wait_for("semi-implicit, running");
    desktop.xdotool("key space");
    desktop.wait_for("semi-implicit, paused");

    desktop.xdotool("key t");
    let preferences = desktop.folder.path().join("membrane-lab/preferences.toml");
    eventually("the remembered theme", || {
        std::fs::read_to_string(&preferences).ok().filter(|text| text.contains("light"))
    });
    desktop.xdotool("key ctrl+s");
    let saved = desktop.folder.path().join("heart.toml");
    eventually("the saved scene", || (desktop.xdotool("key Return"), saved.exists()).1.then_some(()));
    assert!(membrane_lab::Scene::open(saved).is_ok());
}

#[test]
fn shrinking_hiding_and_random_input_do_no_harm() {
    let mut desktop = Desktop::new();
    desktop.open("ellipse --grid 8");
    let id = desktop.app.as_ref().unwrap().1.clone();
    for change in [
        "windowsize ID 1 1",
        "windowsize ID 300 40",
        "windowunmap ID",
        "windowmap ID",
        "windowsize ID 1024 640",
        "windowfocus ID",
    ] {
        desktop.xdotool(&format!("{} sleep 0.4", change.replace("ID", &id)));
    }
    let random = &mut StdRng::seed_from_u64(7);
    let keys = [
        "space", "e", "m", "c", "f", "g", "r", "1", "2", "3", "4", "5", "6", "comma", "period", "Delete", "Return",
        "ctrl+z", "plus", "p",
    ];
    for _ in 0..120 {
        // Below the menus, which lead to files and long studies.
        let mut place = || format!("mousemove {} {}", random.random_range(0..1024), random.random_range(40..640));
        let (from, to) = (place(), place());
        let key = keys[random.random_range(0..keys.len())];
        desktop.xdotool(&format!(
            "key {key} {from} mousedown 1 sleep 0.05 {to} sleep 0.05 mouseup 1 click {}",
            random.random_range(1..6)
        ));
    }
    desktop.xdotool("key Escape sleep 1 key Escape");
    desktop.wait_for("membrane-lab");
}

#[test]
fn a_missing_adapter_or_display_is_explained() {
    let desktop = Desktop::new();
    let mut no_driver = desktop.program("circle");
    no_driver.env("VK_ICD_FILENAMES", "none").env("VK_DRIVER_FILES", "none");
    assert!(expect(no_driver.output().unwrap(), 1).1.contains("mesa-vulkan-drivers"));
    assert!(
        expect(desktop.program("circle").env("DISPLAY", "not a display").output().unwrap(), 1)
            .1
            .contains("display cannot be opened")
    );
}
