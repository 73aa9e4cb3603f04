//! One cell that holds a whole position: WKT, GeoJSON, hexadecimal WKB, or a pair of numbers.

use serde_json::Value;
use wkt::Wkt;

use super::positions::{Geometry, MAX_NESTING};
use super::wkb;
use crate::io::read::programs::odk;
use crate::table::{PathKind, Result, Row, angle, number};

const OTHER_KINDS: [&str; 4] = ["LineString", "MultiLineString", "Polygon", "MultiPolygon"];
/// Room for three numbers to full precision, or for an address that ends in a pair.
const MAX_PAIR_BYTES: usize = 256;

pub(crate) fn holds_geometry(cell: &str) -> bool {
    parse_geometry(cell).is_some()
}

pub(crate) fn holds_position(cell: &str) -> bool {
    holds_geometry(cell) || parse_pair(cell).is_some()
}

pub(crate) fn parse_geometry(cell: &str) -> Option<Geometry> {
    match cell.as_bytes().first()?.to_ascii_uppercase() {
        b'{' => parse_geojson(cell),
        b'0' | b'\\' => parse_hexadecimal(cell),
        b'S' => {
            let (prefix, text) = cell.split_once(';')?;
            let srid = strip_word(prefix, "SRID=")?.parse().ok()?;
            Some(Geometry { srid: Some(srid), ..parse_wkt(text.trim_start())? })
        }
        b'P' | b'M' | b'L' | b'G' => parse_wkt(cell),
        _ => None,
    }
}

fn strip_word<'a>(text: &'a str, word: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(word.len())?;
    start.eq_ignore_ascii_case(word).then_some(rest)
}

fn parse_wkt(text: &str) -> Option<Geometry> {
    let is_empty = text.get(text.len().saturating_sub(5)..)?.eq_ignore_ascii_case("EMPTY");
    if !is_empty && !is_one_bracket(&text[text.find('(')?..]) {
        return None;
    }
    if is_empty && text.contains([',', '(']) {
        return None;
    }
    for kind in OTHER_KINDS {
        let rest = strip_word(text, kind).map(|rest| rest.trim_start_matches([' ', 'Z', 'M']));
        if rest.is_some_and(|rest| rest.starts_with('(') || rest.eq_ignore_ascii_case("EMPTY")) {
            // One whose vertices do not parse is still no point.
            let mut shape = Geometry::default();
            text.parse().iter().for_each(|parsed| add_wkt(parsed, &mut shape));
            return Some(Geometry { other_kind: Some(kind), ..shape });
        }
    }
    let mut shape = Geometry::default();
    // Some programs write a third value with no Z, and R's sf prints `POINT (1, 2)`.
    let numbers = strip_word(text, "POINT").and_then(|rest| parse_list(rest.trim_start()));
    match numbers {
        Some(Pair { values, third, .. }) => shape.push(values, third),
        None => add_wkt(&text.parse().ok()?, &mut shape),
    }
    Some(shape)
}

/// Whether the text's first bracket closes at its end, and it nests no deeper than the limit.
fn is_one_bracket(text: &str) -> bool {
    let mut depth = 0;
    for (index, byte) in text.bytes().enumerate() {
        depth += usize::from(byte == b'(');
        depth -= usize::from(byte == b')');
        if depth == 0 || depth > MAX_NESTING {
            return depth == 0 && index + 1 == text.len();
        }
    }
    false
}

fn add_wkt(geometry: &Wkt<f64>, shape: &mut Geometry) {
    let points = match geometry {
        Wkt::Point(point) => std::slice::from_ref(point),
        Wkt::MultiPoint(points) => points.points(),
        Wkt::GeometryCollection(parts) => {
            return parts.geometries().iter().for_each(|part| add_wkt(part, shape));
        }
        Wkt::LineString(line) => return add_lines(std::slice::from_ref(line), false, shape),
        Wkt::MultiLineString(lines) => return add_lines(lines.line_strings(), false, shape),
        Wkt::Polygon(polygon) => return add_lines(polygon.rings(), true, shape),
        Wkt::MultiPolygon(parts) => {
            return parts.polygons().iter().for_each(|it| add_lines(it.rings(), true, shape));
        }
    };
    for at in points.iter().filter_map(|point| point.coord()) {
        shape.push([at.x, at.y], at.z);
    }
}

fn add_lines(lines: &[wkt::types::LineString<f64>], are_rings: bool, shape: &mut Geometry) {
    shape.other_kind = Some(if are_rings { "Polygon" } else { "LineString" });
    for (index, line) in lines.iter().enumerate() {
        let kind = if are_rings { PathKind::of_ring(index) } else { PathKind::Line };
        shape.paths.push((kind, line.coords().iter().map(|at| [at.x, at.y]).collect()));
    }
}

fn parse_geojson(cell: &str) -> Option<Geometry> {
    // pandas writes a dictionary with single quotes.
    let value: Value = serde_json::from_str(cell)
        .or_else(|_| {
            serde_json::from_str(&cell.replace('\'', "\"").replace('(', "[").replace(')', "]"))
        })
        .ok()?;
    // GeoJSON is in WGS 84 by definition, and so are keys named for longitude and latitude.
    let mut shape = Geometry { srid: Some(4326), ..Geometry::default() };
    add_geojson(&value, &mut shape)?;
    Some(shape)
}

fn add_geojson(value: &Value, shape: &mut Geometry) -> Option<()> {
    let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.parse().ok());
    let mut add = |position: &Value| {
        if !position.as_array()?.is_empty() {
            shape.push([number(&position[0])?, number(&position[1])?], number(&position[2]));
        }
        Some(())
    };
    match value["type"].as_str() {
        Some("Point") => add(&value["coordinates"]),
        Some("MultiPoint") => value["coordinates"].as_array()?.iter().try_for_each(add),
        Some("Feature") => add_geojson(&value["geometry"], shape),
        Some("GeometryCollection") => {
            value["geometries"].as_array()?.iter().try_for_each(|part| add_geojson(part, shape))
        }
        Some(kind) => {
            shape.other_kind = Some(OTHER_KINDS.into_iter().find(|known| *known == kind)?);
            Some(())
        }
        None => {
            let under = |keys: &[&str]| keys.iter().find_map(|key| number(&value[*key]));
            let xy = [under(&["longitude", "lon", "lng"])?, under(&["latitude", "lat"])?];
            shape.push(xy, None);
            Some(())
        }
    }
}

fn parse_hexadecimal(cell: &str) -> Option<Geometry> {
    let digits = cell.strip_prefix("\\x").or(cell.strip_prefix("0x")).unwrap_or(cell);
    let (pairs, []) = digits.as_bytes().as_chunks::<2>() else { return None };
    // A point takes 21 bytes. A shorter code of digits could pass for an empty shape.
    if pairs.len() < 21 {
        return None;
    }
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let bytes = pairs.iter().map(|&[high, low]| Some((digit(high)? * 16 + digit(low)?) as u8));
    wkb::parse(&bytes.collect::<Option<Vec<u8>>>()?)
}

/// Two numbers in one cell, in the order written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pair {
    pub values: [f64; 2],
    pub third: Option<f64>,
    /// Which of the two is the latitude, if a hemisphere's letter says so.
    pub latitude: Option<usize>,
    /// There are four numbers, as a field survey's receiver gives.
    pub is_geopoint: bool,
    /// It is in square brackets or R's `c()`, as programs write x and then y.
    pub is_array: bool,
}

pub(crate) fn parse_pair(cell: &str) -> Option<Pair> {
    if cell.len() > MAX_PAIR_BYTES || !cell.contains([',', ' ', ';', '/', '°']) {
        return None;
    }
    if cell.ends_with([')', ']', '}']) {
        // Open-data portals put an address, and then the pair on a line of its own.
        let last_line = cell.rsplit('\n').next()?.trim_start();
        let vector = last_line.strip_prefix('c');
        let pair = parse_list(vector.unwrap_or(last_line))?;
        return Some(Pair { is_array: vector.is_some() || !cell.ends_with(')'), ..pair });
    }
    let text = cell.strip_prefix("geo:").unwrap_or(cell);
    // With no brackets, two whole numbers are more likely a date, a range or a code.
    let is_pair = text.contains(['.', '°']) && !number::is_number(text);
    is_pair.then(|| parse_numbers(text))?
}

fn parse_list(text: &str) -> Option<Pair> {
    let brackets = [('(', ')'), ('[', ']'), ('{', '}')];
    let inside = |(open, close): (char, char)| text.strip_prefix(open)?.strip_suffix(close);
    parse_numbers(brackets.into_iter().find_map(inside)?.trim()).filter(|pair| !pair.is_geopoint)
}

fn parse_numbers(text: &str) -> Option<Pair> {
    let mut pieces = text.split([',', ' ', ';']).filter(|piece| !piece.is_empty());
    let mut next = || pieces.next().map(|piece| piece.trim_matches(['\'', '"']).parse::<f64>());
    match [next(), next(), next(), next(), next()] {
        [Some(Ok(first)), Some(Ok(second)), third @ (None | Some(Ok(_))), None, _] => {
            let third = third.and_then(Result::ok);
            Some(Pair { values: [first, second], third, ..Pair::default() })
        }
        [Some(Ok(a)), Some(Ok(b)), Some(Ok(c)), Some(Ok(d)), None] => {
            let [latitude, longitude, altitude] = odk::geopoint([a, b, c, d])?;
            let (values, third) = ([latitude, longitude], Some(altitude));
            Some(Pair { values, third, is_geopoint: true, ..Pair::default() })
        }
        _ => parse_angles(text),
    }
}

/// Tries each place at which one angle could end and the other begin.
fn parse_angles(text: &str) -> Option<Pair> {
    if !text.contains(['°', 'N', 'S']) {
        return None;
    }
    text.char_indices().find_map(|(index, letter)| {
        let (first, second) = match letter {
            ',' | ';' | '/' | ' ' => (&text[..index], &text[index + 1..]),
            'N' | 'S' => text.split_at(index + 1),
            _ => return None,
        };
        let [first, second] = [angle::parse(first)?, angle::parse(second)?];
        let latitude = match [first.axis, second.axis] {
            [Some(1), Some(0)] => Some(0),
            [Some(0), Some(1)] => Some(1),
            [None, None] => None,
            _ => return None,
        };
        let values = [first.degrees, second.degrees];
        (first.is_evident && second.is_evident).then_some(Pair {
            values,
            latitude,
            ..Pair::default()
        })
    })
}

impl Row<'_> {
    /// A point needs two numbers, or a cell that holds both.
    pub fn could_be_point(self) -> bool {
        self.has_two_numbers() || self.cells().any(holds_position)
    }
}
