//! `loftline flatten`, and the handling of input and output files that all commands share.

mod advice;
mod cut;
mod failures;
mod flatten;
mod limits;
mod output;

use std::fs;
use std::process::Command;

use tempfile::TempDir;

const BRACKET: &str = include_str!("../../dxf/fixtures/bracket.dxf");

/// A folder to run in, which starts with `part.dxf`.
struct Folder(TempDir);

struct Run {
    status: Option<i32>,
    out: String,
    said: String,
}

impl Folder {
    fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.write("part.dxf", BRACKET);
        folder
    }

    fn write(&self, name: &str, content: &str) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_loftline"));
        command.current_dir(self.0.path()).args(["flatten", "--backend", "cpu"]).args(arguments.split(' '));
        command
    }

    fn flatten(&self, arguments: &str) -> Run {
        Run::from(self.command(arguments).output().unwrap())
    }
}

impl From<std::process::Output> for Run {
    fn from(output: std::process::Output) -> Self {
        let [out, said] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code(), out, said }
    }
}

impl Run {
    #[track_caller]
    fn expect(self, status: i32, words: &str) -> Self {
        assert!(self.status == Some(status) && self.said.contains(words), "{:?}: {}", self.status, self.said);
        self
    }
}
