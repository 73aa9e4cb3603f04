//! JSON and GeoJSON.

use super::*;

pub(super) const RECORDS: &str = r#"[{"name": "Z\u00fcrich", "x": 1.5, "y": -2.25},
    {"y": 4, "x": "1234.5", "tags": [[1]]}, {"x": -1.25e-1, "y": 6.75, "more": {"a": null}}]"#;
pub(super) const FEATURES: &str = r#"{"features": [
    {"geometry": {"coordinates": [8.5, 47.25, 400], "type": "Point"}, "type": "Feature",
     "properties": {"latitude": 0, "name": "a", "people": 7}},
    {"type": "Feature", "properties": null, "geometry": null},
    {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[0, 0], [1, 1]]}},
    {"type": "Feature", "properties": {"people": 2, "name": "b"},
     "geometry": {"type": "MultiPoint", "coordinates": [[1, 2], [3, 4]]}}
    ], "bbox": [1, 2, 8.5, 47.25], "type": "FeatureCollection"}"#;

#[test]
fn overpass_elements_are_placed_by_whichever_position_they_have() {
    let text = r#"{"elements": [{"lat": 1.5, "lon": 2.5}, {"lat": null, "lon": 3.5},
        {"bounds": {"minlat": 1, "minlon": 2, "maxlat": 2, "maxlon": 5}}]}"#;
    assert_eq!(load(text).xy, [[2.5, 1.5], [3.5, 1.5]]);
}

#[test]
fn every_shape_gives_the_same_points() {
    let pairs = "[[1.5, -2.25], [1234.5, 4], [-0.125, 6.75]]";
    let forms = [
        RECORDS,
        pairs,
        "// pairs\n[[1.5, -2.25], [1234.5, 4], [-0.125, 6.75],]",
        "[1.5, -2.25]\n[1234.5, 4]\n[-0.125, 6.75]\n",
        "{\"x\":1.5,\"y\":-2.25}\n{\"x\":1234.5,\"y\":4}\n{\"x\":-0.125,\"y\":6.75}",
        r#"[["y", "x"], [-2.25, 1.5], [4, 1234.5], [6.75, -0.125]]"#,
        r#"{"y": [-2.25, 4, 6.75], "x": [1.5, 1234.5, -0.125]}"#,
        r#"{"columns": ["y", "x"], "data": [[-2.25, 1.5], [4, 1234.5], [6.75, -0.125]]}"#,
        r#"[{"at": [1.5, -2.25]}, {"at": [1234.5, 4]}, {"at": [-0.125, 6.75]}]"#,
        r#"[{"p": {"y": -2.25, "x": 1.5}}, {"p": {"y": 4, "x": 1234.5}},
            {"p": {"y": 6.75, "x": -0.125}}]"#,
        &format!(r#"{{"x": 0, "y": 0, "edges": [[0, 1]], "points": {pairs}}}"#),
    ];
    for form in forms {
        assert_eq!(load(form).xy, POINTS, "{form}");
    }
    assert_eq!(load(RECORDS).labels.unwrap(), ["Zürich", "", ""]);
    assert_eq!(load(r#"{"x": 1, "y": 2}"#).xy, [[1.0, 2.0]]);
}

#[test]
fn a_stored_number_never_has_thousands_points() {
    assert_eq!(load(r#"[{"x": 1.234, "y": "2,5"}]"#).xy, [[1.234, 2.5]]);
}

#[test]
fn null_and_nan_are_missing() {
    assert_notice(&load("[[null, null], null, [1, 2]]"), "missing coordinate (records 1, 2)");
    assert_notice(&load("[[1, 2], [NaN, 2], [3, 4]]"), "missing coordinate (record 2)");
    assert_refused("[[1, 2], [NaN, 2]]", &["record 2", "NaN"]);
    assert_refused("[[1, 2], [1e999, 2]]", &["record 2", "1e999"]);
}

#[test]
fn broken_or_unclear_json_is_refused() {
    assert_refused("[[1, 2],\n[3 4]]", &["line 2", "','"]);
    assert_refused("[[1, 2],\n[3, 4]", &["line 2", "cut short"]);
    assert_refused("[[1, 2]]\n[[3, 4]]", &["line 2", "more follows"]);
    assert_refused(r#"[{"x": 1, "y": 2, "x": 3}]"#, &["\"x\" twice"]);
    assert_refused(r#"{"x": [1, 2], "y": [1]}"#, &["\"y\" is shorter"]);
    assert_refused(r#"{"x": {"0": 1}, "y": {"0": 2}}"#, &["records"]);
    assert_refused(r#"{"a": [[1, 2]], "b": [[3, 4]]}"#, &["several lists"]);
    assert_refused(format!("[{0:?}, {0:?}]", [1; 20]), &["look like columns"]);
    assert_refused("[]", &["empty"]);
}

#[test]
fn geojson_takes_the_geometry_and_offers_the_properties() {
    let loaded = try_load(FEATURES, &weighted_by("people")).unwrap();
    assert_eq!(loaded.xy, [[8.5, 47.25], [1.0, 2.0], [3.0, 4.0]]);
    assert!(loaded.geographic && loaded.z.is_none());
    assert_notice(&loaded, "(features 2, 3)");
    assert_notice(&loaded, "LineString");
    assert_eq!(loaded.weights.unwrap(), [7.0, 2.0, 2.0]);
    assert_eq!(loaded.labels.unwrap(), ["a", "b", "b"]);

    let high = Columns { z: Some("geometry.z".into()), ..Columns::default() };
    assert_eq!(try_load(FEATURES, &high).unwrap().z.unwrap(), [400.0]);
}

#[test]
fn geojson_needs_no_collection() {
    let point = r#"{"type": "Point", "coordinates": [1, 2]}"#;
    let feature = format!(r#"{{"type": "Feature", "geometry": {point}}}"#);
    let collection = format!(r#"{{"type": "GeometryCollection", "geometries": [{point}]}}"#);
    for form in [point, &feature, &collection, &format!("[{feature}]")] {
        assert_eq!(load(form).xy, [[1.0, 2.0]], "{form}");
    }
    assert_eq!(load(format!("{feature}\n{feature}")).xy.len(), 2);
    assert_refused(r#"{"type": "Polygon", "coordinates": [[[1, 2]]]}"#, &["Polygon"]);
}
