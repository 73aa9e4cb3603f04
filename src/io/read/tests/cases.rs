//! The files of `cases/`, each against its answer.

use serde_json::Value;

use super::*;

fn case(name: &str) -> Loaded {
    load(std::fs::read(folder("cases").join(name)).unwrap())
}

#[test]
fn every_case_gives_its_points() {
    let answers: Value = serde_json::from_str(include_str!("cases/answers.json")).unwrap();
    for (name, answer) in answers.as_object().unwrap() {
        let expected: Vec<[f64; 2]> = match name.as_str() {
            "dbase-table.dbf" => continue,
            "folder-from-a-mac.zip" => vec![[1.0, 2.0], [3.0, 4.0]],
            "other-prefixes.ods" => vec![[1.234, 2.0], [3.0, 3.0], [3.0, 3.0]],
            _ => serde_json::from_value(answer["points"].clone()).unwrap(),
        };
        let mut loaded = case(name);
        loaded.xy.retain(|point| *point != [0.0; 2]);
        assert_near(&loaded.xy, &expected, name);
        if answer["right"].as_str().unwrap().starts_with("geographic") {
            assert!(loaded.geographic, "{name}");
        }
    }
}

#[test]
fn the_cases_give_their_notices() {
    let notices = [
        ("far-outlier.csv", "kept 1 row far from all the rest (line 26)"),
        ("headerless-latlon-after-codes.csv", "a guess"),
        ("visium-headerless.csv", "a guess"),
        ("nan-rows.csv", "skipped 1 row with a missing coordinate (line 14)"),
        ("null-island.csv", "kept 2 rows at 0,0"),
        ("zero-zero-projected.csv", "kept 2 rows at 0,0"),
        ("cells-as-polygons.geojson", "a point at its centre"),
        ("failed-projection-row.csv", "null shape leaves it (line 7)"),
        ("pose-three-headers.csv", "other named axes: \"tail x\", \"tail y\""),
        ("sentinel-999.csv", "such as -999 (line 14)"),
    ];
    for (name, notice) in notices {
        assert_notice(&case(name), notice);
    }
    assert_eq!(["null-island.csv", "zero-zero-projected.csv"].map(|it| case(it).xy.len()), [14; 2]);
    assert_refused(include_bytes!("cases/dbase-table.dbf"), &["dBase", ".shp"]);
    assert_refused(include_bytes!("cases/repacked.npz"), &["packed with LZMA"]);
}

#[test]
fn the_cases_give_their_scales_weights_and_labels() {
    assert!(case("stars-ra-dec.csv").geographic && case("vizier-one-table.tsv").geographic);
    let metres = case("legacy-crs.geojson");
    assert!(!metres.geographic && metres.crs.unwrap().0.ends_with("3857"));
    let unnamed = case("xy-holding-degrees.csv");
    assert!(!unnamed.geographic && unnamed.scale_advice().unwrap().contains("--scale geographic"));
    assert_eq!(case("zero-zero-projected.csv").scale_advice(), None);
    assert_eq!(case("instance-weights.arff").weights.unwrap(), [5.0, 2.0, 1.0]);
    assert_eq!(case("sparse-nominal.arff").labels.unwrap(), ["b", "a", "a"]);
    assert_eq!(case("trailing-comment.arff").labels.unwrap(), ["a", "b"]);
    let visium = include_str!("cases/visium-headerless.csv");
    assert_eq!(load(visium.replace('\n', ",\n")).xy, case("visium-header.csv").xy);
    let orange = case("orange-three-headers.tab");
    assert_eq!((orange.axis_names, orange.skipped), (["length".into(), "width".into()], vec![]));
}
