//! Finds the parts of a system's text that are needed before, or without, a full parse.

use serde_json::Value;

/// Real systems nest five or six deep, and each level costs the parser stack.
const MAX_DEPTH: usize = 16;
/// A projected system holds the geographic one that it is based on, so it is looked for first.
const KEYWORDS: [&str; 6] =
    ["PROJCS[", "PROJCRS[", "PROJECTEDCRS[", "GEOGCS[", "GEOGCRS[", "GEOGRAPHICCRS["];

/// The horizontal system alone, as well-known text, from text or PROJJSON that may have heights too.
pub(super) fn horizontal_wkt(text: &str) -> Option<String> {
    if text.trim_start().starts_with('{') {
        return wkt_of_json(&serde_json::from_str(text).ok()?);
    }
    let upper = text.to_ascii_uppercase();
    let is_ellipsoidal = upper.contains("CS[ELLIPSOIDAL");
    let start = KEYWORDS.iter().find_map(|keyword| upper.find(keyword));
    let start = start.or_else(|| upper.find("GEODCRS[").filter(|_| is_ellipsoidal))?;
    let (mut depth, mut is_quoted) = (0usize, false);
    for (index, byte) in text.bytes().enumerate().skip(start) {
        match byte {
            b'"' => is_quoted = !is_quoted,
            b'[' if !is_quoted && depth == MAX_DEPTH => return None,
            b'[' if !is_quoted => depth += 1,
            b']' if !is_quoted && depth == 1 => return Some(text[start..=index].into()),
            b']' if !is_quoted => depth -= 1,
            _ => {}
        }
    }
    None
}

/// The system's own code is at the top level. Deeper ones are those of its parts.
pub(super) fn own_code(wkt: &str) -> Option<u32> {
    let (before, after) = wkt.rsplit_once("[\"EPSG\",")?;
    let depth = before.matches('[').count().checked_sub(before.matches(']').count())?;
    let code = after.split([']', ',']).next()?.trim_matches(['"', ' ']);
    code.parse().ok().filter(|_| depth == 1)
}

/// In a name in upper case, such as `EPSG:2263+5703`, a URN or a URL. The first is the horizontal
/// one. Of other registers' codes, only those `also` given count.
pub(super) fn code_in_name(name: &str, also: &[u32]) -> Option<u32> {
    let first = name.find("EPSG").map_or(name, |start| &name[start..]);
    let first = first.split([',', '+', '&']).next()?;
    let code = first.rsplit([':', '/', '#']).next()?.trim().parse().ok()?;
    (first.starts_with("EPSG") || !first.contains(':') || also.contains(&code)).then_some(code)
}

/// Of PROJJSON that is too brief to make well-known text of.
pub(super) fn code_in_json(text: &str) -> Option<u32> {
    let json: Value = serde_json::from_str(text).ok()?;
    json["id"]["code"].as_u64().filter(|_| json["id"]["authority"] == "EPSG")?.try_into().ok()
}

/// The size of the last unit, which is that of the axes.
pub(super) fn last_unit(wkt: &str) -> Option<f64> {
    let (_, unit) = wkt.rsplit_once("UNIT[")?;
    let size = unit.split([',', ']']).nth(1)?.trim().parse().ok();
    size.filter(|size: &f64| size.is_normal() && *size > 0.0)
}

/// `None` for a projected system. France's older ones are in grads.
pub(super) fn degrees_per_unit(wkt: &str) -> Option<f64> {
    let is_in_grads =
        last_unit(wkt).is_some_and(|radians| (radians.to_degrees() - 0.9).abs() < 1e-6);
    wkt.starts_with(['G', 'g']).then_some(if is_in_grads { 0.9 } else { 1.0 })
}

/// PROJJSON has the same parts as well-known text.
fn wkt_of_json(json: &Value) -> Option<String> {
    if let Some(inner) = json.get("source_crs").or(json["components"].get(0)) {
        return wkt_of_json(inner);
    }
    let name = |part: &Value| {
        format!("\"{}\"", part["name"].as_str().unwrap_or("").replace(['"', '[', ']'], ""))
    };
    let id = |part: &Value| match part["id"]["authority"] == "EPSG" {
        true => {
            part["id"]["code"].as_u64().map_or(String::new(), |it| format!(",ID[\"EPSG\",{it}]"))
        }
        false => String::new(),
    };
    let number = |value: &Value| value.as_f64().or(value["value"].as_f64());
    let unit = |unit: &Value| {
        let usual = if unit == "degree" { 1f64.to_radians() } else { 1.0 };
        format!("UNIT[\"\",{}]", unit["conversion_factor"].as_f64().unwrap_or(usual))
    };
    let axis_unit = |crs: &Value| unit(&crs["coordinate_system"]["axis"][0]["unit"]);
    let geographic = |crs: &Value| {
        let datum = crs.get("datum").unwrap_or(&crs["datum_ensemble"]);
        let ellipsoid = &datum["ellipsoid"];
        let major = number(&ellipsoid["semi_major_axis"]).or(number(&ellipsoid["radius"]))?;
        let by_minor = number(&ellipsoid["semi_minor_axis"]).map(|minor| major / (major - minor));
        let flattening = number(&ellipsoid["inverse_flattening"]).or(by_minor);
        let meridian = &datum["prime_meridian"];
        Some(format!(
            "DATUM[{},SPHEROID[\"\",{major},{}]],PRIMEM[\"\",{},{}],{}",
            name(datum),
            flattening.filter(|it| it.is_finite()).unwrap_or(0.0),
            number(&meridian["longitude"]).unwrap_or(0.0),
            unit(meridian["longitude"].get("unit").unwrap_or(&"degree".into())),
            axis_unit(crs),
        ))
    };
    let body =
        |crs: &Value| format!("GEOGCRS[{},{}", name(crs), geographic(crs).unwrap_or_default());
    if json["type"] == "GeographicCRS" {
        return Some(format!("{}{}]", body(json), id(json)));
    }
    let conversion = json.get("conversion")?;
    let parameter = |it: &Value| {
        let value = number(&it["value"]).unwrap_or(0.0);
        format!(",PARAMETER[{},{value},{}{}]", name(it), unit(&it["unit"]), id(it))
    };
    let parameters: String = conversion["parameters"].as_array()?.iter().map(parameter).collect();
    let method = format!("METHOD[{}{}]", name(&conversion["method"]), id(&conversion["method"]));
    let (base, unit) = (body(&json["base_crs"]), axis_unit(json));
    Some(format!(
        "PROJCRS[{},{base}],CONVERSION[\"\",{method}{parameters}],{unit}{}]",
        name(json),
        id(json)
    ))
}
