//! Valid files, damaged at random: the result is valid points or an error, and never a panic.

use fastrand::Rng;

use super::workbooks::{ODS_ROWS, XLSX_ROWS, ods, xlsx};
use super::*;
use crate::limits::{MAX_COORDINATE, MAX_WEIGHT, MIN_WEIGHT};

const SPLICES: [&str; 30] = [
    "\"",
    "'",
    ",",
    ";",
    "\t",
    " ",
    "\n",
    "\r",
    "\0",
    "\\",
    "#",
    "%",
    "[",
    "]",
    "{",
    "}",
    ":",
    ".",
    "-",
    "é",
    "−",
    "５",
    "\u{a0}",
    "\u{1f}",
    "NaN",
    "1e999",
    "null",
    "weight",
    "0",
    "99999999999",
];

fn mutate(valid: &[u8], random: &mut Rng) -> Vec<u8> {
    let mut bytes = valid.to_vec();
    for _ in 0..random.usize(1..5) {
        let start = random.usize(..=bytes.len());
        let end = (start + random.usize(..12)).min(bytes.len());
        let (range, replacement) = match random.u8(..10) {
            0 => (start..bytes.len(), Vec::new()),
            1 | 2 => (start..end, Vec::new()),
            3 => (start..start, bytes[start..end].to_vec()),
            4 => (start..end, (start..end).map(|_| random.u8(..)).collect()),
            _ => (start..start, SPLICES[random.usize(..SPLICES.len())].into()),
        };
        bytes.splice(range, replacement);
    }
    bytes
}

fn check(bytes: &[u8]) {
    let job = Job::default();
    let Ok(Input::Table(table)) = from_bytes("sample", bytes.to_vec(), &job) else { return };
    let preview = table.preview();
    assert!(preview.rows.iter().all(|row| row.len() == preview.headers.len()));
    let points = |columns| table.points(&columns, &job);
    let results =
        [points(Columns::default()), points(weighted_by("3")), table.query_points(true, &job)];
    for loaded in results.into_iter().flatten() {
        let mut coordinates = loaded.xy.as_flattened().iter().chain(loaded.z.iter().flatten());
        assert!(coordinates.all(|value| value.abs() <= MAX_COORDINATE));
        assert!(loaded.weights.iter().flatten().all(|it| (MIN_WEIGHT..=MAX_WEIGHT).contains(it)));
        let [z, weights] = [&loaded.z, &loaded.weights].map(|it| it.as_ref().map(Vec::len));
        let lengths = [z, weights, loaded.labels.as_ref().map(Vec::len)];
        assert!(lengths.into_iter().flatten().all(|length| length == loaded.xy.len()));
    }
}

fn fuzz(valid: &[u8], rounds: u64, pack: fn(Vec<u8>) -> Vec<u8>) {
    assert!(!load(pack(valid.to_vec())).xy.is_empty());
    for seed in 0..rounds {
        let mutant = mutate(valid, &mut Rng::with_seed(seed));
        let outcome = std::panic::catch_unwind(|| check(&pack(mutant.clone())));
        assert!(outcome.is_ok(), "seed {seed}: {}", mutant.escape_ascii());
    }
}

#[test]
fn damaged_text_never_panics() {
    let samples = [
        CLEAN,
        "sep=;\nTitle\nlat;lon;weight\n(°);(°);\n1,5;\"2,5\";1.234\n;;\n3;4;5\nTotal;4,5;6,5\n",
        "# x y\n1 2\n3.5 4\n",
        "@relation r\n@attribute x real\n@attribute y real\n@data\n{0 1, 1 '2'}\n",
        r#"{"x": [1, 2], "y": [3, 4]}"#,
        r#"[["x", "y"], [1, 2], [3, 4]]"#,
        text_formats::ARFF,
        text_formats::TSPLIB,
        json::RECORDS,
        json::FEATURES,
    ];
    for sample in samples {
        fuzz(sample.as_bytes(), 2000, |bytes| bytes);
    }
}

#[test]
fn damaged_archives_never_panic() {
    for archive in [gzip(CLEAN.as_bytes()), xlsx(XLSX_ROWS), ods(ODS_ROWS)] {
        fuzz(&archive, 500, |bytes| bytes);
    }
}

#[test]
fn damaged_sheets_in_sound_archives_never_panic() {
    fuzz(XLSX_ROWS.as_bytes(), 1000, xlsx);
    fuzz(ODS_ROWS.as_bytes(), 1000, ods);
}
