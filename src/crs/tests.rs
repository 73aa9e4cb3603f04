//! The expected positions are pyproj's.

use super::*;

/// The British grid as a code, as ESRI's text, as WKT2 and as PROJJSON. Only the first has its code.
pub(crate) fn texts() -> [String; 4] {
    let lines: Vec<String> = include_str!("british-grid.txt").lines().map(String::from).collect();
    lines.try_into().unwrap()
}

#[test]
fn codes_and_units_are_found_in_each_form() {
    let feet = r#"PROJCS["NAD83 / New York",GEOGCS["NAD83",UNIT["degree",0.01745,AUTHORITY["EPSG","9122"]]],PROJECTION["Lambert_Conformal_Conic_2SP"],UNIT["US survey foot",0.3048006,AUTHORITY["EPSG","9003"]],AUTHORITY["EPSG","2263"]]"#;
    let unnamed = r#"PROJCS["Local",GEOGCS["G"],PROJECTION["Transverse_Mercator"],UNIT["metre",1,AUTHORITY["EPSG","9001"]]]"#;
    for (text, code, metres) in [
        ("urn:ogc:def:crs:EPSG::32610", Some(32610), Some(1.0)),
        ("EPSG:900913", Some(3857), None),
        ("urn:ogc:def:crs,crs:EPSG::2263,crs:EPSG::5703", Some(2263), Some(0.3048006)),
        ("ESRI:54009", None, None),
        ("OGC:CRS84", None, None),
        (r#"{"id": {"authority": "EPSG", "code": 27700}}"#, Some(27700), Some(1.0)),
        (r#"PROJCS["WGS_1984_Web_Mercator_Auxiliary_Sphere",UNIT["Meter",1.0]]"#, Some(3857), None),
        (feet, Some(2263), Some(0.3048006)),
        (unnamed, None, Some(1.0)),
    ] {
        let crs = Crs(text.into());
        let unit = crs.system().map_or_else(|| crs.survey_unit(), |it| it.nominal_metres());
        let unit = unit.map(|metres| (metres * 1e7).round() / 1e7);
        assert_eq!((crs.epsg_code(), unit), (code, metres), "{text}");
    }
}

#[test]
fn each_form_of_a_system_leads_to_the_same_place_and_datum() {
    let to = &Crs::wgs84().system().unwrap();
    let british = texts().map(|text| (text, [530_000.0, 180_000.0], [-0.1283539, 51.5039908]));
    let nad27 = ("EPSG:4267".into(), [-100.0, 40.0], [-100.0004176, 40.0000095]);
    for (text, place, expected) in british.into_iter().chain([nad27]) {
        let transformer = Transformer { from: &Crs(text.clone()).system().expect(&text), to };
        let found = transformer.apply(place).unwrap();
        assert!(crate::geometry::distance(found, expected) < 1e-6, "{found:?} from {text}");
        assert!(transformer.caveat().unwrap().contains("grid file"));
    }
}

#[test]
fn a_code_says_whether_it_is_in_degrees() {
    let units = [6365, 4490, 4807, 3035, 99_999].map(|code| Crs::from_epsg(code).units());
    assert_eq!(
        units,
        [Units::Degrees, Units::Degrees, Units::Planar, Units::Planar, Units::Unknown]
    );
    assert!(Crs("GEOGCS[".repeat(100_000)).system().is_none());
}
