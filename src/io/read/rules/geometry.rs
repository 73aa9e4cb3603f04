//! Rules that find whole positions in one column, or in a flattened JSON array.

use super::derived::{Derived, FoundGeometry, is_absent};
use crate::crs::{Crs, Units};
use crate::io::read::degrees;
use crate::io::read::geometry::cell::{Pair, parse_geometry, parse_pair};
use crate::io::read::geometry::positions::Geometry;
use crate::table::{GeometryColumns, Name, Row, Table, number};

/// Geometry is slow to parse, and this many rows show what a column holds.
const SAMPLE_ROWS: usize = 100;
/// Names of a position: on the globe, on either the globe or a plane, and mostly on a plane.
const GEOGRAPHIC_NAMES: &[&str] =
    &["location", "loc", "geo", "geolocation", "geopoint", "geocode", "geocoded", "gps"];
const COORDINATE_NAMES: &[&str] = &["coordinates", "coordinate", "coords", "coord", "point"];
const PLANAR_NAMES: &[&str] = &["position", "pos", "centroid", "xy"];

fn numbers_at(row: Row, axes: [usize; 2]) -> Option<[f64; 2]> {
    Some([number::value(row.cell(axes[0]))?, number::value(row.cell(axes[1]))?])
}

/// Whether positions differ from those of each named pair of columns, which need no parsing. A copy
/// may be rounded to three decimals.
fn differ(named: &[[usize; 2]], positions: &[(Row, [f64; 2])]) -> bool {
    let agrees = |axes: &[usize; 2]| {
        let is_same = |(row, xy): &&(Row, [f64; 2])| {
            let own = numbers_at(*row, *axes);
            own.is_some_and(|[x, y]| (x - xy[0]).abs().max((y - xy[1]).abs()) < 1e-3)
        };
        positions.iter().filter(is_same).count() * 2 > positions.len()
    };
    named.is_empty() || !(positions.is_empty() || named.iter().any(agrees))
}

/// Some rows with their cells split once, since a wide table is searched column by column.
struct Sample<'a> {
    table: &'a Table,
    rows: Vec<(Row<'a>, Vec<&'a str>)>,
}

impl<'a> Sample<'a> {
    fn of(table: &'a Table) -> Self {
        let rows = table.sample(SAMPLE_ROWS).map(|row| (row, row.cells().collect())).collect();
        Self { table, rows }
    }

    /// The cells of a column of text that parse, if at least half of them do.
    fn parse<T>(&self, column: usize, parse: fn(&str) -> Option<T>) -> Option<Vec<(Row<'a>, T)>> {
        let cells = self.rows.iter().filter_map(|(row, cells)| Some((*row, *cells.get(column)?)));
        let is_numeric = self.table.profiles()[column].is_numeric();
        // Hexadecimal WKB may pass for a number, but it has at least 42 digits.
        let filled: Vec<_> = cells
            .filter(|(_, cell)| (!is_numeric || cell.len() >= 42) && !is_absent(cell))
            .collect();
        let parsed: Vec<_> =
            filled.iter().filter_map(|(row, cell)| Some((*row, parse(cell)?))).collect();
        (!parsed.is_empty() && parsed.len() * 2 >= filled.len()).then_some(parsed)
    }
}

/// The first column of points in WKT, WKB or GeoJSON, or else of other shapes.
pub(super) fn in_cells(table: &Table, named: &[[usize; 2]]) -> Option<FoundGeometry> {
    let (sample, columns) = (Sample::of(table), 0..table.headers.len());
    let found = columns.filter_map(|at| Some((at, sample.parse(at, parse_geometry)?)));
    let (column, rows) =
        found.min_by_key(|(_, rows)| rows.iter().all(|it| it.1.positions.is_empty()))?;
    let firsts = rows.iter().filter_map(|(row, it)| Some((*row, it.positions.first()?.xy)));
    let derived = Derived::new(vec![column], move |row| parse_geometry(row.cell(column)));
    differ(named, &firsts.collect::<Vec<_>>()).then_some(FoundGeometry::Derived(derived))
}

/// A column of pairs, such as `(47.28, 11.30)`.
pub(super) fn pairs_in_cells(table: &Table, named: &[[usize; 2]]) -> Option<FoundGeometry> {
    let has_other_axes = table.profiles().iter().filter(|it| it.could_be_axis()).count() >= 2;
    let sample = named.is_empty().then(|| Sample::of(table))?;
    let (column, order) = (0..table.headers.len()).find_map(|column| {
        let pairs = sample.parse(column, parse_pair)?;
        let name = &table.profiles()[column].name;
        let order = PairOrder::infer(name, &pairs.iter().map(|it| it.1).collect::<Vec<_>>());
        // Intervals and sizes are written as pairs too.
        let is_position = order.units == Units::Degrees || is_position_name(name);
        (is_position || !has_other_axes).then_some((column, order))
    })?;
    let parse = move |row: Row| {
        let Pair { values: [first, second], third, latitude, .. } = parse_pair(row.cell(column))?;
        let is_swapped = latitude.map_or(order.is_swapped, |index| index == 0);
        Some(Geometry::point(if is_swapped { [second, first] } else { [first, second] }, third))
    };
    Some(FoundGeometry::Derived(Derived {
        units: Some(order.units),
        is_guess: order.is_guess,
        notice: Some(format!("{} was read as {}", table.describe(column), order.describe())),
        ..Derived::new(vec![column], parse)
    }))
}

fn is_position_name(name: &Name) -> bool {
    [GEOGRAPHIC_NAMES, COORDINATE_NAMES, PLANAR_NAMES].iter().any(|words| name.has_word(words))
}

/// The stem and columns of each flattened JSON array, such as `at.1` and `at.2`.
fn nested_arrays(table: &Table) -> impl Iterator<Item = (&str, [usize; 2])> {
    table.headers.windows(2).enumerate().filter_map(|(column, headers)| {
        let stem = headers[0].strip_suffix(".1")?;
        (headers[1].strip_suffix(".2") == Some(stem)).then_some((stem, [column, column + 1]))
    })
}

/// A GeoJSON point under some key of a record, as MongoDB and many services write it.
pub(super) fn nested_point(table: &Table, named: &[[usize; 2]]) -> Option<FoundGeometry> {
    let found = nested_arrays(table).find_map(|(stem, axes)| {
        let type_name = format!("{}type", stem.strip_suffix("coordinates")?);
        let kind = table.headers.iter().position(|header| *header == type_name)?;
        let is_point = |row: Row| row.cell(kind).eq_ignore_ascii_case("Point");
        let geometry = GeometryColumns {
            sources: vec![kind],
            ..GeometryColumns::new(axes, Some(Crs::wgs84()))
        };
        table.sample(SAMPLE_ROWS).any(is_point).then_some(geometry)
    })?;
    let rows =
        table.sample(SAMPLE_ROWS).filter_map(|row| Some((row, numbers_at(row, found.axes)?)));
    differ(named, &rows.collect::<Vec<_>>()).then_some(FoundGeometry::InPlace(found))
}

/// A JSON array of degrees, such as `"latlng": [47.28, 11.30]`.
pub(super) fn nested_degrees(table: &Table, named: &[[usize; 2]]) -> Option<FoundGeometry> {
    named.iter().all(|pair| table.headers[pair[0]].ends_with(".1")).then_some(())?;
    nested_arrays(table).find_map(|(stem, [first, second])| {
        let pair = |values| Pair { values, is_array: true, ..Pair::default() };
        let sample = table.sample(SAMPLE_ROWS).filter_map(|row| numbers_at(row, [first, second]));
        let name = Name::new(stem);
        let order = PairOrder::infer(&name, &sample.map(pair).collect::<Vec<_>>());
        let axes = if order.is_swapped { [second, first] } else { [first, second] };
        let PairOrder { units, is_guess, .. } = order;
        let found = GeometryColumns { units, is_guess, ..GeometryColumns::new(axes, None) };
        let is_position = units == Units::Degrees && (!is_guess || is_position_name(&name));
        is_position.then_some(FoundGeometry::InPlace(found))
    })
}

/// How the two numbers of a column of pairs are read.
#[derive(Clone, Copy)]
struct PairOrder {
    /// The latitude comes first.
    is_swapped: bool,
    units: Units,
    is_guess: bool,
}

impl PairOrder {
    fn infer(name: &Name, pairs: &[Pair]) -> Self {
        let [first, second] =
            [0, 1].map(|at| pairs.iter().map(|it| it.values[at]).collect::<Vec<_>>());
        let joined = name.joined();
        let longitude_at = joined.find("lon").or(joined.find("lng"));
        let by_name = joined.find("lat").zip(longitude_at).map(|(lat, lon)| usize::from(lon < lat));
        if let Some(latitude) = pairs.iter().find_map(|pair| pair.latitude).or(by_name) {
            return Self { is_swapped: latitude == 0, units: Units::Degrees, is_guess: false };
        }
        if pairs.iter().all(|pair| pair.is_geopoint) && degrees::are_precise(&first) {
            return Self { is_swapped: true, units: Units::Degrees, is_guess: false };
        }
        let is_array = pairs.iter().all(|pair| pair.is_array);
        let is_precise = degrees::are_precise(&first);
        let has_fractions = first.iter().any(|value| value.fract() != 0.0);
        let is_named = (name.has_word(GEOGRAPHIC_NAMES)
            && (is_precise || (has_fractions && !is_array)))
            || (name.has_word(COORDINATE_NAMES) && is_precise && !is_array);
        let is_degrees = (is_named && degrees::are_mostly_possible(&first, &second))
            || degrees::look_like_degrees_in_either_order(&first, &second);
        if !is_degrees {
            return Self { is_swapped: false, units: Units::Planar, is_guess: false };
        }
        // People write the latitude first, and programs the longitude.
        let latitude = degrees::latitude_among([&first, &second]).unwrap_or(usize::from(is_array));
        Self { is_swapped: latitude == 0, units: Units::Degrees, is_guess: true }
    }

    fn describe(self) -> &'static str {
        match (self.units, self.is_swapped) {
            (Units::Degrees, true) => "latitude, longitude",
            (Units::Degrees, false) => "longitude, latitude",
            _ => "x, y",
        }
    }
}
