//! Runs the program as a script would, and reads what it writes.

use serde_json::Value;
use std::fs::File;
use std::process::{Command, Output};

/// A folder to run the program in, with no display.
pub struct Folder(tempfile::TempDir);

impl Folder {
    /// Holds `points.csv`, with a pair, a repeated point and a lone one, and `at.csv`, with a query
    /// point near the pair, one on the repeated point, and one far outside.
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("points.csv", "x,y\n0,0\n0.2,0.1\n3,3\n3,3\n-2,4\n");
        folder.write("at.csv", "x,y\n0.1,-1\n3,3\n1e6,0\n");
        folder
    }

    pub fn write(&self, name: &str, text: &str) {
        self.write_bytes(name, text.as_bytes());
    }

    pub fn write_bytes(&self, name: &str, bytes: &[u8]) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    pub fn bytes(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// Standard output of a call that must exit with `status`. The line may end in `< FILE`.
    pub fn exits(&self, status: i32, line: &str) -> String {
        let mut command = Command::new(env!("CARGO_BIN_EXE_civd"));
        let mut parts = line.split(" < ");
        command.args(parts.next().unwrap().split_whitespace()).current_dir(self.0.path());
        if let Some(input) = parts.next() {
            command.stdin(File::open(self.0.path().join(input)).unwrap());
        }
        for variable in ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"] {
            command.env_remove(variable);
        }
        let Output { status: found, stdout, stderr } = command.output().unwrap();
        let stderr = String::from_utf8(stderr).unwrap();
        assert_eq!(found.code(), Some(status), "civd {line}: {stderr}");
        assert!(status == 0 || stderr.contains("error: "), "civd {line} gave no reason");
        String::from_utf8(stdout).unwrap()
    }

    pub fn run(&self, line: &str) -> String {
        self.exits(0, line)
    }

    /// The first line of output, as JSON.
    pub fn json(&self, line: &str) -> Value {
        parse(self.run(line).lines().next().unwrap())
    }
}

pub fn parse(json: &str) -> Value {
    serde_json::from_str(json).unwrap()
}

/// The keys of the object that `json` begins with, in the order written, which `Value` forgets.
pub fn keys(json: &str) -> Vec<String> {
    use serde::de::{Deserializer, IgnoredAny, MapAccess, Visitor};
    struct Keys;
    impl<'de> Visitor<'de> for Keys {
        type Value = Vec<String>;

        fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
            formatter.write_str("an object")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Vec<String>, A::Error> {
            let mut keys = Vec::new();
            while let Some((key, IgnoredAny)) = map.next_entry()? {
                keys.push(key);
            }
            Ok(keys)
        }
    }
    serde_json::Deserializer::from_str(json).deserialize_map(Keys).unwrap()
}

/// The released fields come first and in order. Newer ones may follow.
pub fn assert_fields(json: &str, released: &str) {
    let found = keys(json).join(",") + ",";
    assert!(found.starts_with(&format!("{released},")), "{found} does not begin with {released}");
}

/// The rows of a CSV with no quoted cells, cut to the released columns, which must come first.
pub fn table<'a>(csv: &'a str, released: &str) -> Vec<Vec<&'a str>> {
    let columns: Vec<&str> = released.split(',').collect();
    let mut rows = csv.lines().map(|line| line.split(',').take(columns.len()).collect::<Vec<_>>());
    assert_eq!(rows.next().unwrap(), columns);
    rows.collect()
}

/// A PNG's width and height, from its header.
pub fn png_size(bytes: &[u8]) -> [u32; 2] {
    let reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    [reader.info().width, reader.info().height]
}
