//! A desktop of its own for each test: Xvfb worked with xdotool, or a headless Weston.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use tempfile::{TempDir, tempdir};

use super::program;

/// Ends its process when dropped.
pub struct Process(Child);

impl Process {
    pub fn end(&mut self, signal: &str) -> ExitStatus {
        if self.0.try_wait().unwrap().is_none() {
            let _ = Command::new("sh").args(["-c", &format!("kill -{signal} {}", self.0.id())]).status();
        }
        self.0.wait().unwrap()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end("TERM");
    }
}

pub struct Desktop {
    /// With its window's id.
    pub app: Option<(Process, String)>,
    _server: Process,
    /// The variable that names the display, and its value.
    display: (&'static str, String),
    pub folder: TempDir,
}

/// The deadline only turns a hang into a failure.
#[track_caller]
pub fn eventually<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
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
    pub fn x11(size: &str) -> Self {
        let arguments = ["-displayfd", "1", "-screen", "0", &format!("{size}x24"), "-nolisten", "tcp", "-noreset"];
        let server = Command::new("Xvfb").args(arguments).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Process(server.expect("these tests need xvfb and xdotool, which scripts/test installs"));
        let number = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { app: None, _server: server, display: ("DISPLAY", format!(":{number}")), folder: tempdir().unwrap() }
    }

    pub fn wayland() -> Self {
        let folder = tempdir().unwrap();
        let mut server = Command::new("weston");
        // No renderer: the program takes its own screenshot, and Weston 10's pixman renderer can crash
        // when a client enlarges its shared memory, as the title bar does.
        server.args(["--backend=headless-backend.so", "--no-config", "--socket=screen"]);
        server.args(["--width=1280", "--height=800"]).env("XDG_RUNTIME_DIR", folder.path()).stderr(Stdio::null());
        let server = Process(server.spawn().expect("this test needs weston, which scripts/test installs"));
        let socket = folder.path().join("screen");
        eventually("Weston's socket", || socket.exists().then_some(()));
        Self { app: None, _server: server, display: ("WAYLAND_DISPLAY", socket.display().to_string()), folder }
    }

    /// The window checks the model's rules in every frame, and ends if one is broken.
    pub fn program(&self, arguments: &str) -> Command {
        let mut command = program(self.folder.path(), arguments);
        command.env(self.display.0, &self.display.1).env("XDG_RUNTIME_DIR", self.folder.path());
        command.env("XDG_DATA_HOME", self.folder.path()).env("MEMBRANE_LAB_CHECK", "1");
        command
    }

    pub fn xdotool(&self, arguments: &str) -> String {
        let output =
            Command::new("xdotool").args(arguments.split_whitespace()).env("DISPLAY", &self.display.1).output();
        String::from_utf8_lossy(&output.unwrap().stdout).trim().to_owned()
    }

    /// Returns the window's id.
    pub fn open(&mut self, arguments: &str) -> String {
        let app = Process(self.program(arguments).spawn().unwrap());
        let id = eventually("the window", || {
            Some(self.xdotool("search --onlyvisible --name running|paused")).filter(|id| !id.is_empty())
        });
        self.xdotool(&format!("windowfocus --sync {id}"));
        self.app = Some((app, id.clone()));
        id
    }

    #[track_caller]
    pub fn title(&mut self) -> String {
        let (app, id) = self.app.as_mut().unwrap();
        assert!(app.0.try_wait().unwrap().is_none(), "the program ended");
        let query = format!("getwindowname {id}");
        self.xdotool(&query)
    }

    #[track_caller]
    pub fn wait_for(&mut self, words: &str) {
        eventually(words, || self.title().contains(words).then_some(()));
    }
}

pub fn pixels(path: &Path) -> Vec<[u8; 3]> {
    let mut reader = png::Decoder::new(BufReader::new(File::open(path).unwrap())).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut bytes).unwrap();
    bytes.as_chunks().0.to_vec()
}
