//! The commands, run as a script would run them.

mod animations;
mod answers;
mod claims;
mod desktop;
mod exports;
mod figures;
mod filters;
mod formulas;
mod groups;
mod legends;
mod look;
mod maps;
mod outputs;
mod reading;
mod refusals;
mod results;
mod systems;

use serde_json::Value;
use std::path::PathBuf;
use std::process::{Command, Output};

/// A folder to run the program in, with no display.
struct Folder(tempfile::TempDir);

impl Folder {
    /// Holds `points.csv`: a pair, a repeated point and a lone one.
    fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("points.csv", "x,y\n0,0\n0.2,0.1\n3,3\n3,3\n-2,4\n");
        folder
    }

    /// Holds the files of `tests/cases` too.
    fn with_cases() -> Self {
        let folder = Self::new();
        for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap()
        {
            let entry = entry.unwrap();
            std::fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_civd"));
        command.args(line.split_whitespace()).current_dir(self.0.path());
        ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"]
            .into_iter()
            .fold(&mut command, Command::env_remove);
        command
    }

    /// Standard output and standard error of a call that must exit with `code`.
    fn exits(&self, code: i32, line: &str) -> (String, String) {
        let Output { status, stdout, stderr } = self.command(line).output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(status.code(), Some(code), "civd {line}: {stderr}");
        (stdout, stderr)
    }

    fn run(&self, line: &str) -> String {
        self.exits(0, line).0
    }

    fn json(&self, line: &str) -> Vec<Value> {
        self.run(line).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The rows of a CSV with no quoted cells, less its header.
fn rows(text: &str) -> Vec<Vec<&str>> {
    text.lines().skip(1).map(|line| line.split(',').collect()).collect()
}
