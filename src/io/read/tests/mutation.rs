//! Valid files, damaged at random: the result is valid points or an error, and never a panic.
//!
//! `CIVD_FUZZ_SECONDS=600 cargo test --lib fuzz_for_a_while -- --ignored --nocapture` goes on for that
//! long with each parser, or only with the one named in `CIVD_FUZZ_PARSER`.

use std::time::{Duration, Instant};

use fastrand::Rng;

use super::binary_formats::{file, shapefile_part};
use super::geometry::{GPX, KML, hexadecimal, towns};
use super::workbooks::{ODS_ROWS, XLSX_ROWS, ods, xlsx};
use super::*;
use crate::limits::{MAX_COORDINATE, MAX_WEIGHT, MIN_WEIGHT};

/// What parsers branch on, separated by bars.
const SPLICES: &str = "\"|'|,|;|\t| |\n|\n\n|\r|\0|\\|#|%|[|]|{|}|(|)|<|>|&|/|:|.|-|é|−|５|\u{a0}|\u{1f}|°|N|W|\
    NaN|1e999|null|weight|0|-999|99999999999|POINT|EMPTY|x,y\n|lat|\u{7f}\u{7f}\u{7f}";

struct Parser {
    name: &'static str,
    samples: Vec<Vec<u8>>,
    /// Makes a file of a sample, where the parser reads only a part of one.
    pack: fn(Vec<u8>) -> Vec<u8>,
    /// Enough to reach most branches, in well under a second.
    quick_rounds: u64,
}

fn parsers() -> Vec<Parser> {
    let case = |name: &str| std::fs::read(folder("cases").join(name)).unwrap();
    let samples = |texts: &[&str], cases: &[&str]| -> Vec<Vec<u8>> {
        texts
            .iter()
            .map(|text| text.as_bytes().to_vec())
            .chain(cases.iter().map(|it| case(it)))
            .collect()
    };
    let plain =
        |name, samples, quick_rounds| Parser { name, samples, pack: |bytes| bytes, quick_rounds };
    let delimited = [
        CLEAN,
        "sep=;\nTitle\nlat;lon;weight\n(°);(°);\n1,5;\"2,5\";1.234\n;;\n3;4;5\nTotal;4,5;6,5\n",
        "# x y\n1 2\n3.5 4\n",
        "#Table\ta:\nra;dec\n---;---\n1:30;2\n\n#Table\tb:\nra;dec;mag\n3;4;5\n",
        "x\ty\tname\n1\t2\t\"a\n3\t4\tb\"\n",
    ];
    let delimited_cases = [
        "hash-first-cell.csv",
        "header-quoted-whole.csv",
        "orange-three-headers.tab",
        "visium-headerless.csv",
        "sentinel-999.csv",
        "r-sf-geometry.csv",
        "pose-three-headers.csv",
        "geopoint-four-numbers.csv",
    ];
    let cells = [
        &towns("wkt", |x, y| {
            format!("\"GEOMETRYCOLLECTION (POINT ({x} {y}), LINESTRING (0 0, 1 1))\"")
        }),
        &towns("wkt", |x, y| format!("\"POLYGON (({x} {y}, {x} {}, {} {y}))\"", y + 0.1, x + 0.1)),
        &towns("", hexadecimal),
        &towns("location", |x, y| format!("\"({y}, {x})\"")),
        &towns("shape", |x, y| format!("\"{{'type': 'Point', 'coordinates': [{x}, {y}]}}\"")),
        "at\n47°16'53.4\"N 11°18'17.5\"E\n4716.89N 01118.29E\n",
        "lat,lon\n47°16'53.4\"N,W 11 18 17\n47:16,0111817E\n",
        "lat_d,lat_m,ns,lon_d,lon_m,ew\n47,16.5,N,11,18,W\n",
    ];
    let json = [
        json::RECORDS,
        json::FEATURES,
        r#"{"x": [1, 2], "y": [3, 4]}"#,
        r#"[["x", "y"], [1, 2], [3, 4]]"#,
    ];
    let arff_cases = ["instance-weights.arff", "sparse-nominal.arff"];
    let npz = |arrays: Vec<u8>| {
        let (matrix, vector) = arrays.split_at(arrays.len().min(file("rows.npy").len()));
        zipped(&[("points.npy", matrix), ("labels.npy", vector)])
    };
    let mut vector = file("rows.npy");
    let shape = memchr::memmem::find(&vector, b"(3, 2)").unwrap();
    vector[shape..shape + 6].copy_from_slice(b"(3,)  ");
    let indexed = |parts: Vec<u8>| {
        let (shapes, index) = parts.split_at(parts.len().min(184));
        zipped(&[("a.shp", shapes), ("a.shx", index)])
    };
    let in_system =
        |system: Vec<u8>| zipped(&[("a.shp", shapefile_part("shp")), ("a.prj", system)]);
    let systems = crate::crs::tests::texts().map(String::into_bytes);
    let unpacked = |name| bytes::gunzip(&file(name), &Job::default()).unwrap();
    let shapefile = |parts: Vec<u8>| {
        // The table comes first, and the shapes are the last bytes.
        let (table, shapes) = parts.split_at(parts.len().saturating_sub(184));
        zipped(&[("a.dbf", table), ("a.shp", shapes)])
    };
    let parquet = ["zstd.parquet", "zstd-v2.parquet", "geo-wkb.parquet", "geo-native.parquet"];
    vec![
        plain("delimited", samples(&delimited, &delimited_cases), 6000),
        plain("cells", samples(&cells, &[]), 4000),
        plain(
            "json",
            samples(
                &json,
                &[
                    "legacy-crs.geojson",
                    "nested-point.json",
                    "sequence.geojsons",
                    "overpass-centers.json",
                    "cells-as-polygons.geojson",
                ],
            ),
            8000,
        ),
        plain("arff", samples(&[text_formats::ARFF], &arff_cases), 4000),
        plain("tsplib", samples(&[text_formats::TSPLIB], &[]), 2000),
        plain("kml-gpx", samples(&[KML, GPX], &[]), 2000),
        plain("npy", ["rows.npy", "records.npy", "axes.npy"].map(file).into(), 1000),
        plain("parquet", parquet.map(file).into(), 1000),
        plain(
            "containers",
            vec![
                gzip(CLEAN.as_bytes()),
                xlsx(XLSX_ROWS),
                ods(ODS_ROWS),
                file("shapefiles.zip"),
                file("towns.xls"),
                unpacked("one-layer.gpkg.gz"),
            ],
            1800,
        ),
        plain("spatialite", vec![unpacked("squares.sqlite.gz")], 50),
        Parser {
            name: "npz",
            samples: vec![[file("rows.npy"), vector].concat()],
            pack: npz,
            quick_rounds: 200,
        },
        Parser {
            name: "shx",
            samples: vec![[shapefile_part("shp"), shapefile_part("shx")].concat()],
            pack: indexed,
            quick_rounds: 300,
        },
        Parser { name: "crs", samples: systems.into(), pack: in_system, quick_rounds: 500 },
        Parser { name: "ods", samples: vec![ODS_ROWS.into()], pack: ods, quick_rounds: 1000 },
        Parser { name: "xlsx", samples: vec![XLSX_ROWS.into()], pack: xlsx, quick_rounds: 1000 },
        Parser {
            name: "shapefile",
            samples: vec![[shapefile_part("dbf"), shapefile_part("shp")].concat()],
            pack: shapefile,
            quick_rounds: 1000,
        },
    ]
}

fn mutate(valid: &[u8], random: &mut Rng) -> Vec<u8> {
    let splices: Vec<&str> = SPLICES.split('|').collect();
    let mut bytes = valid.to_vec();
    // Binary formats go by offsets, which a change of length would put out at once.
    let keeps_length = str::from_utf8(valid).is_err() && random.u8(..4) > 0;
    for _ in 0..random.usize(1..5) {
        let start = random.usize(..=bytes.len());
        let end = (start + random.usize(..if keeps_length { 5 } else { 12 })).min(bytes.len());
        let extremes = [0, 0xff, 0x7f, random.u8(..), random.u8(..), random.u8(..16)];
        let (range, replacement) = match if keeps_length { 4 } else { random.u8(..11) } {
            0 => (start..bytes.len(), Vec::new()),
            1 | 2 => (start..end, Vec::new()),
            3 => (start..start, bytes[start..end].to_vec()),
            4 => (start..end, (start..end).map(|_| extremes[random.usize(..6)]).collect()),
            5 => (start..start, bytes[random.usize(..=start)..end].to_vec()),
            _ => (start..start, splices[random.usize(..splices.len())].into()),
        };
        bytes.splice(range, replacement);
    }
    bytes
}

fn check(bytes: &[u8]) {
    let job = Job::default();
    let Ok(Input::Table(table)) = try_input(bytes, None, &job) else { return };
    let points = |columns| table.points(&columns, &job);
    let results =
        [points(Columns::default()), points(weighted_by("3")), table.query_points(true, &job)];
    for loaded in results.into_iter().flatten() {
        if let Some(crs) = loaded.crs.as_ref().filter(|_| !loaded.xy.is_empty()) {
            let scale = crs.system().and_then(|system| system.scale_at(loaded.xy[0]));
            assert!(scale.is_none_or(|scale| scale.square_metres > 0.0));
            drop((crs.geojson_name(), crs.name(), crs.survey_unit()));
        }
        let mut coordinates = loaded.xy.as_flattened().iter().chain(loaded.z.iter().flatten());
        assert!(coordinates.all(|value| value.abs() <= MAX_COORDINATE));
        assert!(loaded.weights.iter().flatten().all(|it| (MIN_WEIGHT..=MAX_WEIGHT).contains(it)));
        let [z, weights] = [&loaded.z, &loaded.weights].map(|it| it.as_ref().map(Vec::len));
        let lengths = [z, weights, loaded.labels.as_ref().map(Vec::len), Some(loaded.rows.len())];
        assert!(lengths.into_iter().flatten().all(|length| length == loaded.xy.len()));
        // Every row is a point or is reported, as far as the list of skipped rows goes.
        assert!(table.len() > 200 || loaded.rows.len() + loaded.skipped.len() == table.len());
    }
}

impl Parser {
    fn survives(&self, seed: u64) {
        let valid = &self.samples[seed as usize % self.samples.len()];
        let mutant = mutate(valid, &mut Rng::with_seed(seed));
        let result = std::panic::catch_unwind(|| check(&(self.pack)(mutant.clone())));
        assert!(result.is_ok(), "{}, seed {seed}: {}", self.name, mutant.escape_ascii());
    }
}

#[test]
fn damaged_files_never_panic() {
    for parser in parsers() {
        for valid in &parser.samples {
            assert!(!load((parser.pack)(valid.clone())).xy.is_empty());
        }
        (0..parser.quick_rounds).for_each(|seed| parser.survives(seed));
    }
}

#[test]
#[ignore = "runs for as long as it is told to"]
fn fuzz_for_a_while() {
    let setting = |name: &str| std::env::var(format!("CIVD_FUZZ_{name}")).ok();
    let duration = Duration::from_secs(setting("SECONDS").map_or(60, |it| it.parse().unwrap()));
    let first = setting("SEED").map_or(0, |it| it.parse().unwrap());
    for parser in parsers().iter().filter(|it| setting("PARSER").is_none_or(|name| name == it.name))
    {
        let started = Instant::now();
        let seeds = (first..).take_while(|_| started.elapsed() < duration);
        let count = seeds.inspect(|&seed| parser.survives(seed)).count();
        println!("{}: {count} inputs in {:.0?}", parser.name, started.elapsed());
    }
}
