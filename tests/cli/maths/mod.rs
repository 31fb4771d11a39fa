//! The commands `eval`, `convert` and `info`, as a user runs them.

mod convert;
mod eval;
mod info;

use std::fs;

use assert_cmd::Command;
use serde_json::Value;
use tempfile::TempDir;

const FAMILIES: &str = include_str!("../../scene_file/fixtures/version-1.json");

const WITH_A_SURFACE: &str = r#"{"version": 1,
    "curves": [{"type": "polyline", "points": [[0, 0], [1, 0]]}],
    "surfaces": [{"type": "bezier", "layer": "lid", "points": [[[0, 0, 0], [0, 2, 0]], [[3, 0, 0], [3, 2, 1]]]}]}"#;

/// A folder that holds `families.json` and `surface.json`, in which the program runs.
struct Folder(TempDir);

struct Run {
    status: Option<i32>,
    out: String,
    messages: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("families.json", FAMILIES);
        folder.write("surface.json", WITH_A_SURFACE);
        folder
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, line: &str) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_loftline"));
        let output = command.current_dir(&self.0).args(line.split(' ')).write_stdin(FAMILIES).output().unwrap();
        let [out, messages] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: output.status.code(), out, messages }
    }

    #[track_caller]
    fn succeed(&self, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.status, Some(0), "{line}: {}", run.messages);
        run
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.succeed(line).out).unwrap()
    }

    #[track_caller]
    fn refuse(&self, line: &str, status: i32, cause: &str) {
        let run = self.run(line);
        assert_eq!((run.status, &*run.out), (Some(status), ""), "{line}: {}", run.messages);
        assert!(run.messages.contains(cause), "{line}: {}", run.messages);
    }

    #[track_caller]
    fn assert_evaluates(&self, arguments: &str, expected: &[[f64; 3]]) {
        let found = self.eval(arguments);
        let agree = found.as_flattened().iter().zip(expected.as_flattened()).all(|(a, b)| (a - b).abs() < 1e-11);
        assert!(agree && found.len() == expected.len(), "{arguments}: found {found:?}, expected {expected:?}");
    }

    fn eval(&self, arguments: &str) -> Vec<[f64; 3]> {
        serde_json::from_value(self.json(&format!("eval {arguments}"))).unwrap()
    }
}
