//! Finds a column that holds whole positions, and gives its table an x and a y column from it.

use super::cell::{Pair, parse_pair, parse_shape};
use super::{Features, Geometry, Shape, split_degrees};
use crate::io::read::degrees::{self, Units};
use crate::io::read::grid::{Row, report_progress};
use crate::io::read::names::Name;
use crate::io::read::number::{self, is_missing};
use crate::io::read::table::Table;
use crate::io::read::{Result, axis_pairs, crs};
use crate::job::Job;

/// Geometry is slow to parse, and this many rows show what a column holds.
const SAMPLE_ROWS: usize = 100;
/// Names of a position: on the globe, on either the globe or a plane, and mostly on a plane.
const GEOGRAPHIC_NAMES: &[&str] =
    &["location", "loc", "geo", "geolocation", "geopoint", "geocode", "geocoded", "gps"];
const COORDINATE_NAMES: &[&str] = &["coordinates", "coordinate", "coords", "coord", "point"];
const PLANAR_NAMES: &[&str] = &["position", "pos", "centroid", "xy"];

impl Table {
    /// The same table, with its geometry in columns of its own if its cells hold any.
    pub(in crate::io::read) fn with_geometry(mut self, job: &Job) -> Result<Self> {
        if self.geometry.is_some() || self.len() == 0 {
            return Ok(self);
        }
        if let Some(parts) = split_degrees::find(&self) {
            return parts.join(self, job);
        }
        let named = axis_pairs::filled(&self);
        // Where named columns give the same positions, they need no parsing.
        let is_news = |positions: &[RowPosition]| {
            named.is_empty()
                || !(positions.is_empty() || named.iter().any(|it| agree(*it, positions)))
        };
        if let Some((column, shapes)) = find_shapes(&self) {
            let first = |(row, shape): &(_, Shape)| {
                Some(RowPosition { row: *row, xy: shape.positions.first()?.xy })
            };
            if is_news(&shapes.iter().filter_map(first).collect::<Vec<_>>()) {
                return self.with_axes_from(&[column], job, |row| parse_shape(row.cell(column)));
            }
        }
        if let Some(geometry) = find_nested_point(&self).filter(|geometry| {
            let position = |row| Some(RowPosition { row, xy: numbers_at(row, geometry.axes)? });
            is_news(&self.sample(SAMPLE_ROWS).filter_map(position).collect::<Vec<_>>())
        }) {
            self.geometry = Some(geometry);
            return Ok(self);
        }
        if named.is_empty()
            && let Some((column, order)) = find_pairs(&self)
        {
            return self.with_pairs_from(column, order, job);
        }
        if named.iter().all(|pair| self.headers[pair[0]].ends_with(".1")) {
            self.geometry = find_nested_degrees(&self);
        }
        Ok(self)
    }

    fn with_pairs_from(self, column: usize, order: PairOrder, job: &Job) -> Result<Self> {
        let source = self.describe(column);
        let mut table = self.with_axes_from(&[column], job, |row| {
            let Pair { values: [first, second], third, latitude, .. } =
                parse_pair(row.cell(column))?;
            let mut shape = Shape::default();
            let is_swapped = latitude.map_or(order.is_swapped, |index| index == 0);
            shape.push(if is_swapped { [second, first] } else { [first, second] }, third);
            Some(shape)
        })?;
        if let Some(geometry) = &mut table.geometry {
            (geometry.units, geometry.is_guess) = (order.units, order.is_guess);
        }
        table.notices.push(format!("{source} was read as {}", order.describe()));
        Ok(table)
    }

    /// Copies the table, adding the position that `parse` finds in each row's `sources`.
    pub(super) fn with_axes_from(
        self,
        sources: &[usize],
        job: &Job,
        parse: impl Fn(Row) -> Option<Shape>,
    ) -> Result<Self> {
        let header = &self.headers[sources[0]];
        let name = if header.is_empty() || sources.len() > 1 { "geometry" } else { header };
        let mut features = Features::after_columns(&self.headers, name)?;
        let mut cells = Vec::new();
        for (index, row) in self.rows().enumerate() {
            report_progress(job, index, self.len())?;
            cells.clear();
            cells.extend(row.cells());
            self.check_width(row, &cells)?;
            for (column, cell) in cells.iter().enumerate().take(self.headers.len()) {
                features.set(column, cell);
            }
            let shape = parse(row);
            if shape.is_none() && !sources.iter().all(|&column| is_absent(row.cell(column))) {
                // It is an error only if these axes are chosen, and is then shown as written.
                let written: Vec<&str> = sources.iter().map(|&column| row.cell(column)).collect();
                features.set(features.axes[0], format_args!("<{}>", written.join(" ")));
            }
            features.end_feature(row.number, &shape.unwrap_or_default())?;
        }
        let mut table = self.with_rows_of(features.into_table(None)?);
        if let Some(geometry) = &mut table.geometry {
            geometry.sources = sources.to_vec();
        }
        Ok(table)
    }
}

/// A missing value, a pair of them such as `(nan, nan)`, or an address with no pair below it.
fn is_absent(cell: &str) -> bool {
    let mut parts = cell.trim_matches(['(', ')', '[', ']', '{', '}']).split(',').map(str::trim);
    parts.all(|part| is_missing(part) || part.eq_ignore_ascii_case("nan"))
        || (cell.contains('\n') && !cell.contains('('))
}

fn numbers_at(row: Row, axes: [usize; 2]) -> Option<[f64; 2]> {
    Some([number::value(row.cell(axes[0]))?, number::value(row.cell(axes[1]))?])
}

struct RowPosition<'a> {
    row: Row<'a>,
    xy: [f64; 2],
}

/// Whether two columns mostly give these positions, to the three decimals of a rounded copy.
fn agree(axes: [usize; 2], positions: &[RowPosition]) -> bool {
    let is_same = |RowPosition { row, xy }: &&RowPosition| {
        numbers_at(*row, axes).is_some_and(|[x, y]| (x - xy[0]).abs().max((y - xy[1]).abs()) < 1e-3)
    };
    positions.iter().filter(is_same).count() * 2 > positions.len()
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

/// The first column of points, or else of other shapes.
fn find_shapes(table: &Table) -> Option<(usize, Vec<(Row<'_>, Shape)>)> {
    let (sample, columns) = (Sample::of(table), 0..table.headers.len());
    let found = columns.filter_map(|at| Some((at, sample.parse(at, parse_shape)?)));
    found.min_by_key(|(_, shapes)| shapes.iter().all(|(_, shape)| shape.positions.is_empty()))
}

fn find_pairs(table: &Table) -> Option<(usize, PairOrder)> {
    let has_other_axes = table.profiles().iter().filter(|it| it.could_be_axis()).count() >= 2;
    let sample = Sample::of(table);
    (0..table.headers.len()).find_map(|column| {
        let pairs = sample.parse(column, parse_pair)?;
        let name = &table.profiles()[column].name;
        let order = PairOrder::infer(name, &pairs.iter().map(|it| it.1).collect::<Vec<_>>());
        // Intervals and sizes are written as pairs too.
        let is_position = order.units == Units::Degrees || is_position_name(name);
        (is_position || !has_other_axes).then_some((column, order))
    })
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
fn find_nested_point(table: &Table) -> Option<Geometry> {
    nested_arrays(table).find_map(|(stem, axes)| {
        let type_name = format!("{}type", stem.strip_suffix("coordinates")?);
        let kind = table.headers.iter().position(|header| *header == type_name)?;
        let is_point = |row: Row| row.cell(kind).eq_ignore_ascii_case("Point");
        let geometry = Geometry { sources: vec![kind], ..Geometry::new(axes, Some(crs::wgs84())) };
        table.sample(SAMPLE_ROWS).any(is_point).then_some(geometry)
    })
}

/// A JSON array of degrees, such as `"latlng": [47.28, 11.30]`.
fn find_nested_degrees(table: &Table) -> Option<Geometry> {
    nested_arrays(table).find_map(|(stem, [first, second])| {
        let pair = |values| Pair { values, third: None, latitude: None, is_array: true };
        let sample = table.sample(SAMPLE_ROWS).filter_map(|row| numbers_at(row, [first, second]));
        let name = Name::new(stem);
        let order = PairOrder::infer(&name, &sample.map(pair).collect::<Vec<_>>());
        let axes = if order.is_swapped { [second, first] } else { [first, second] };
        let PairOrder { units, is_guess, .. } = order;
        (units == Units::Degrees && (!is_guess || is_position_name(&name))).then(|| Geometry {
            units,
            is_guess,
            ..Geometry::new(axes, None)
        })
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
