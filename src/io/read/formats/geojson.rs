//! GeoJSON: a row for each position of a Point or MultiPoint, with its feature's properties.

use std::borrow::Cow;

use super::json_scanner::{Rows, Scanner};
use super::records::Records;
use crate::crs::Crs;
use crate::io::read::geometry::outlines::Outlines;
use crate::table::{GeometryColumns, PathKind, Result, ShapePath, Table, TableKind};

const AXES: [&str; 3] = ["longitude", "latitude", "geometry.z"];
#[rustfmt::skip]
const TYPES: [&str; 9] = [
    "Feature", "FeatureCollection", "GeometryCollection", "Point", "MultiPoint", "LineString",
    "MultiLineString", "Polygon", "MultiPolygon",
];

/// Whether the coming object is a feature, a geometry or a collection of either.
pub(super) fn is_geojson(mut object: Scanner) -> Result<bool> {
    let (mut has_type, mut has_content, mut has_geometry) = (false, false, false);
    object.members(|value, key| {
        has_content |= ["geometry", "geometries", "coordinates", "features"].contains(&key);
        if key == "geometry" && value.peek() == Some(b'{') {
            return value.members(|value, key| {
                has_geometry |= key == "coordinates";
                value.skip()
            });
        }
        let cell = value.cell()?;
        // Ordinary records may have a `type` too, of their own kind.
        has_type |= key == "type" && TYPES.iter().any(|kind| cell.eq_ignore_ascii_case(kind));
        Ok(())
    })?;
    Ok(has_geometry || (has_type && has_content))
}

pub(super) fn read(features: Rows) -> Result<Table> {
    let mut reader = Reader::default();
    reader.records.column(AXES[0])?;
    reader.records.column(AXES[1])?;
    features.each(|feature, _| reader.read_feature(feature))?;
    let mut table = reader.records.into_table(TableKind::Features)?;
    let geometry = GeometryColumns::new([0, 1], Some(Crs::wgs84()));
    let other_kind = reader.other_shape.map(String::from);
    table.geometry =
        Some(GeometryColumns { has_points: reader.has_points, other_kind, ..geometry });
    reader.outlines.add_to(table)
}

/// The `crs` of GeoJSON from before 2016, which gives a name or an EPSG code.
pub(in crate::io::read) fn read_crs(mut object: Scanner) -> Result<Option<Crs>> {
    let mut found = None;
    object.members(|value, key| match (key, value.peek()) {
        ("properties", Some(b'{')) => value.members(|value, key| {
            let cell = value.cell()?;
            match key {
                "name" => found = Some(Crs(cell.into_owned())),
                "code" => found = cell.parse().ok().map(Crs::from_epsg),
                _ => {}
            }
            Ok(())
        }),
        _ => value.skip(),
    })?;
    Ok(found)
}

/// The lines and rings in the coordinates of a geometry of this type. `None` if a position is not
/// two numbers.
pub(crate) fn read_paths(kind: &str, mut coordinates: Scanner) -> Result<Option<Vec<ShapePath>>> {
    let (mut paths, mut is_sound) = (Vec::new(), true);
    let mut add = |kind: PathKind, positions: &mut Scanner| {
        let mut path = Vec::new();
        positions.items(|position, _| {
            let mut xy = [f64::NAN; 2];
            position.items(|value, axis| {
                let number = value.cell()?.parse().unwrap_or(f64::NAN);
                xy.get_mut(axis).into_iter().for_each(|own| *own = number);
                Ok(())
            })?;
            is_sound &= !xy[0].is_nan() && !xy[1].is_nan();
            path.push(xy);
            Ok(())
        })?;
        paths.push((kind, path));
        Ok(())
    };
    let mut polygon = |rings: &mut Scanner| rings.items(|it, at| add(PathKind::of_ring(at), it));
    match kind {
        "Polygon" => polygon(&mut coordinates)?,
        "MultiPolygon" => coordinates.items(|rings, _| polygon(rings))?,
        "LineString" => add(PathKind::Line, &mut coordinates)?,
        "MultiLineString" => coordinates.items(|line, _| add(PathKind::Line, line))?,
        _ => {}
    }
    Ok(is_sound.then_some(paths))
}

pub(super) fn with_crs(mut table: Table, crs: Option<Crs>) -> Table {
    if let (Some(geometry), Some(crs)) = (&mut table.geometry, crs) {
        (geometry.units, geometry.crs) = (Crs::units(&crs), Some(crs));
    }
    table
}

#[derive(Default)]
struct Reader<'a> {
    records: Records<'a>,
    features: u32,
    /// How many positions the open feature has had.
    positions: usize,
    has_points: bool,
    other_shape: Option<Cow<'a, str>>,
    /// Those of the open feature.
    paths: Vec<ShapePath>,
    outlines: Outlines,
}

impl<'a> Reader<'a> {
    fn read_feature(&mut self, feature: &mut Scanner<'a>) -> Result<()> {
        // The geometry waits until the properties are known, as keys come in any order.
        let (mut geometry, mut is_collection) = (*feature, false);
        self.records.clear_row();
        feature.members(|value, key| match (key, value.peek()) {
            ("properties", Some(b'{')) => value.members(|value, key| {
                if AXES.contains(&key) {
                    self.records.read_value(&format!("properties.{key}"), value)
                } else {
                    self.records.read_value(key, value)
                }
            }),
            ("features", Some(b'[')) => {
                is_collection = true;
                value.items(|inner, _| self.read_feature(inner))
            }
            ("geometry", _) => {
                geometry = *value;
                value.skip()
            }
            _ => value.skip(),
        })?;
        if !is_collection {
            self.features += 1;
            self.positions = 0;
            self.read_geometry(&mut geometry)?;
            if self.positions == 0 {
                self.outlines.add(self.records.row_count(), std::mem::take(&mut self.paths));
                self.records.write_row(self.features)?;
            }
        }
        Ok(())
    }

    fn read_geometry(&mut self, geometry: &mut Scanner<'a>) -> Result<()> {
        if geometry.peek() != Some(b'{') {
            return geometry.skip();
        }
        let (mut kind, mut coordinates) = (Cow::from(""), None);
        geometry.members(|value, key| match (key, value.peek()) {
            ("type", _) => value.cell().map(|cell| kind = cell),
            ("geometries", Some(b'[')) => value.items(|inner, _| self.read_geometry(inner)),
            ("coordinates", Some(b'[')) => {
                coordinates = Some(*value);
                value.skip()
            }
            _ => value.skip(),
        })?;
        match coordinates {
            Some(mut position) if kind.trim().eq_ignore_ascii_case("Point") => {
                self.read_position(&mut position)
            }
            Some(mut list) if kind.trim().eq_ignore_ascii_case("MultiPoint") => {
                list.items(|position, _| self.read_position(position))
            }
            Some(coordinates) => {
                // A shape that is not needed may be as damaged as it likes.
                let paths = (!self.has_points).then(|| read_paths(&kind, coordinates).ok());
                self.paths.extend(paths.flatten().flatten().unwrap_or_default());
                self.other_shape.get_or_insert(kind);
                Ok(())
            }
            None => Ok(()),
        }
    }

    fn read_position(&mut self, position: &mut Scanner<'a>) -> Result<()> {
        let mut filled = [None; 3];
        position.items(|value, axis| {
            let cell = value.cell()?;
            if let Some(name) = AXES.get(axis) {
                let column = self.records.column(name)?;
                self.records.set(column, cell);
                filled[axis] = Some(column);
            }
            Ok(())
        })?;
        self.positions += 1;
        self.has_points = true;
        self.records.write_row(self.features)?;
        for column in filled.into_iter().flatten() {
            self.records.set(column, "".into());
        }
        Ok(())
    }
}
