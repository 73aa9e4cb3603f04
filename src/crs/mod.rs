//! What can be told from a file's coordinate reference system without a register of them all.

/// A coordinate reference system as its file gave it: a name such as `EPSG:3857`, well-known text,
/// or PROJJSON.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Crs(pub String);

pub(crate) const WEB_MERCATOR: u32 = 3857;
/// Codes that it had before, and names that ESRI's text gives it in place of a code.
const WEB_MERCATOR_CODES: [u32; 4] = [3785, 102_100, 102_113, 900_913];
const WEB_MERCATOR_NAMES: [&str; 3] = ["AUXILIARY_SPHERE", "PSEUDO-MERCATOR", "PSEUDO_MERCATOR"];
/// Grids in metres that are often named by their code alone: UTM on WGS 84, NAD83 and ETRS89,
/// Australia's MGA, and the Swiss, French, New Zealand, European, British and Dutch ones.
const CODES_IN_METRES: [std::ops::RangeInclusive<u32>; 12] = [
    32601..=32660,
    32701..=32760,
    26901..=26923,
    25828..=25838,
    28348..=28358,
    7846..=7859,
    2056..=2056,
    2154..=2154,
    2193..=2193,
    3035..=3035,
    27700..=27700,
    28992..=28992,
];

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

/// What coordinates are measured in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Units {
    Degrees,
    Planar,
    /// A geometry with no reference system: degrees if the values could be.
    #[default]
    Unknown,
}

impl Crs {
    /// Longitude and latitude on WGS 84, which GeoJSON, KML and GPX prescribe.
    pub fn wgs84() -> Crs {
        Crs("OGC:CRS84".into())
    }

    pub fn from_epsg(code: u32) -> Crs {
        Crs(format!("EPSG:{code}"))
    }

    /// Judges a name such as `urn:ogc:def:crs:EPSG::3857`, well-known text, or PROJJSON.
    pub fn units(&self) -> Units {
        let text = self.0.trim().to_uppercase();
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
            match self.epsg_code() {
                Some(code) if GEOGRAPHIC_CODES.iter().any(|it| it.contains(&code)) => {
                    Units::Degrees
                }
                Some(_) => Units::Planar,
                None => Units::Unknown,
            }
        }
    }

    /// Degrees on the sky, which have no length on the ground and no east or west.
    pub fn sky() -> Self {
        Self("sky".into())
    }

    pub fn epsg_code(&self) -> Option<u32> {
        let text = self.0.trim().to_uppercase();
        let code = if text.starts_with('{') {
            let json: serde_json::Value = serde_json::from_str(&self.0).ok()?;
            json["id"]["code"].as_u64().filter(|_| json["id"]["authority"] == "EPSG")? as u32
        } else if WEB_MERCATOR_NAMES.iter().any(|name| text.contains(name)) {
            WEB_MERCATOR
        } else if text.contains('[') {
            // The system's own code closes its text. Earlier ones are those of its parts.
            let (_, last) = text.strip_suffix("]]")?.rsplit_once("[\"EPSG\",")?;
            last.trim_matches(['"', ' ']).parse().ok()?
        } else {
            text.rsplit([':', '/', '#']).next()?.parse().ok()?
        };
        Some(if WEB_MERCATOR_CODES.contains(&code) { WEB_MERCATOR } else { code })
    }

    /// The length of a unit of a projected system, if it is known.
    pub fn metres_per_unit(&self) -> Option<f64> {
        let text = self.0.trim().to_uppercase();
        // Other Mercator grids stretch as much as the web's, by amounts that are not worked out here.
        let is_stretched = text
            .replace("TRANSVERSE_MERCATOR", "")
            .replace("TRANSVERSE MERCATOR", "")
            .contains("MERCATOR");
        if text.starts_with("PROJ") && !is_stretched {
            let (_, unit) = text.rsplit_once("UNIT[")?;
            return unit
                .split([',', ']'])
                .nth(1)?
                .trim()
                .parse()
                .ok()
                .filter(|&metres: &f64| metres > 0.0);
        }
        let code = self.epsg_code()?;
        CODES_IN_METRES.iter().any(|codes| codes.contains(&code)).then_some(1.0)
    }

    /// For the `crs` member of GeoJSON from before 2016. GDAL, and so most GIS programs, take any
    /// definition there.
    pub fn geojson_name(&self) -> String {
        self.epsg_code()
            .map_or_else(|| self.0.clone(), |code| format!("urn:ogc:def:crs:EPSG::{code}"))
    }
}

#[test]
fn codes_and_units_are_found_in_each_form() {
    let feet = r#"PROJCS["NAD83 / New York",GEOGCS["NAD83",UNIT["degree",0.01745,AUTHORITY["EPSG","9122"]]],PROJECTION["Lambert_Conformal_Conic_2SP"],UNIT["US survey foot",0.3048006,AUTHORITY["EPSG","9003"]],AUTHORITY["EPSG","2263"]]"#;
    let unnamed = r#"PROJCS["Local",GEOGCS["G"],PROJECTION["Transverse_Mercator"],UNIT["metre",1,AUTHORITY["EPSG","9001"]]]"#;
    for (text, code, metres) in [
        ("urn:ogc:def:crs:EPSG::32610", Some(32610), Some(1.0)),
        ("EPSG:900913", Some(3857), None),
        ("EPSG:2263", Some(2263), None),
        ("OGC:CRS84", None, None),
        (r#"{"id": {"authority": "EPSG", "code": 27700}}"#, Some(27700), Some(1.0)),
        (r#"PROJCS["WGS_1984_Web_Mercator_Auxiliary_Sphere",UNIT["Meter",1.0]]"#, Some(3857), None),
        (feet, Some(2263), Some(0.3048006)),
        (unnamed, None, Some(1.0)),
    ] {
        let crs = Crs(text.into());
        assert_eq!((crs.epsg_code(), crs.metres_per_unit()), (code, metres), "{text}");
    }
}
