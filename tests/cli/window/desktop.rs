//! An X server whose screen is a file, with a keyboard and a mouse.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

/// Long enough for a software adapter to compile its shaders on a busy machine.
const PATIENCE: Duration = Duration::from_secs(120);

const WIDTH: usize = 1280;
const HEIGHT: usize = 800;

/// A process that ends with the test, pass or fail.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Desktop {
    _server: Process,
    display: String,
    folder: TempDir,
}

impl Desktop {
    pub fn start() -> Self {
        let (folder, screen) = (TempDir::new().unwrap(), format!("{WIDTH}x{HEIGHT}x24"));
        let mut command = Command::new("Xvfb");
        command
            .args(["-displayfd", "1", "-noreset", "-nolisten", "tcp", "-screen", "0", &screen, "-fbdir"])
            .arg(folder.path());
        let server = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut server = Process(server.expect("this test needs Xvfb (the package xvfb)"));
        let number =
            BufReader::new(server.0.stdout.take().unwrap()).lines().next().expect("Xvfb did not start").unwrap();
        Self { _server: server, display: format!(":{number}"), folder }
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY").env_remove("DBUS_SESSION_BUS_ADDRESS");
        command.env("XDG_STATE_HOME", self.folder());
        command
    }

    /// Waits for a window whose title matches, and gives it the keyboard.
    pub fn focus(&self, title: &str) -> String {
        let search = || self.xdotool(&format!("search --onlyvisible --name {title}")).lines().next().map(str::to_owned);
        let window = until(&format!("a window is called {title}"), search);
        self.xdotool(&format!("windowfocus --sync {window}"));
        window
    }

    /// The scenes of the recovery copies.
    pub fn recovery_copies(&self) -> Vec<PathBuf> {
        let folders = std::fs::read_dir(self.folder().join("loftline/recovery")).into_iter().flatten().flatten();
        folders.map(|folder| folder.path().join("scene.json")).filter(|scene| scene.exists()).collect()
    }

    pub fn view(&self, path: &Path) -> Process {
        Process(self.command(env!("CARGO_BIN_EXE_loftline")).arg("view").arg(path).spawn().unwrap())
    }

    pub fn xdotool(&self, words: &str) -> String {
        let output = self.command("xdotool").args(words.split(' ')).output().expect("this test needs xdotool");
        String::from_utf8(output.stdout).unwrap()
    }

    /// How many pixels of the screen are pure magenta. They end the file, four bytes each, with green second.
    pub fn magenta(&self) -> usize {
        let dump = std::fs::read(self.folder().join("Xvfb_screen0")).unwrap();
        dump[dump.len() - 4 * WIDTH * HEIGHT..].chunks_exact(4).filter(|pixel| pixel[..3] == [255, 0, 255]).count()
    }
}

/// Waits for `attempt` to give something.
pub fn until<T>(what: &str, mut attempt: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + PATIENCE;
    loop {
        if let Some(result) = attempt() {
            return result;
        }
        assert!(Instant::now() < deadline, "waited in vain until {what}");
        std::thread::sleep(Duration::from_millis(100));
    }
}
