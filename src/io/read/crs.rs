//! What a file says of its coordinate reference system.

use super::degrees::Units;
use crate::scene::Crs;

/// The EPSG codes of systems in degrees. The register gives them blocks of their own, except for
/// the recent ones, of which these are the national systems in wide use.
const GEOGRAPHIC_CODES: [std::ops::RangeInclusive<u32>; 12] = [
    4120..=4327,
    4600..=4646,
    4657..=4765,
    4490..=4490,
    4937..=4937,
    4979..=4979,
    6318..=6319,
    6668..=6668,
    6706..=6706,
    7843..=7844,
    8252..=8252,
    9057..=9057,
];

/// Longitude and latitude on WGS 84, which GeoJSON, KML and GPX prescribe.
pub(super) fn wgs84() -> Crs {
    Crs("OGC:CRS84".into())
}

pub(super) fn from_epsg(code: u32) -> Crs {
    Crs(format!("EPSG:{code}"))
}

/// Judges a name such as `urn:ogc:def:crs:EPSG::3857`, well-known text, or PROJJSON.
pub(super) fn units(crs: &Crs) -> Units {
    let text = crs.0.trim().to_uppercase();
    let has = |words: &[&str]| words.iter().any(|word| text.contains(word));
    // A projected system holds the geographic one that it is based on, so it is looked for first.
    if has(&["PROJCS[", "PROJCRS[", "PROJECTEDCRS"]) {
        Units::Planar
    } else if has(&["GEOGCS[", "GEOGCRS[", "GEOGRAPHICCRS", "CRS84", "CRS83", "CRS27"]) {
        Units::Degrees
    } else if has(&["UNDEFINED"]) {
        Units::Unknown
    } else if has(&["LOCAL_CS[", "ENGCRS[", "ENGINEERINGCRS"]) {
        Units::Planar
    } else {
        match crs.epsg_code() {
            Some(code) if GEOGRAPHIC_CODES.iter().any(|it| it.contains(&code)) => Units::Degrees,
            Some(_) => Units::Planar,
            None => Units::Unknown,
        }
    }
}
