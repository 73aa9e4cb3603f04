//! Finds the geometry of a Parquet file: by GeoParquet's metadata, or by Parquet's own types.

use parquet::basic::LogicalType;
use parquet::file::metadata::FileMetaData;
use serde_json::Value as Json;

use super::column::{Column, Value};
use crate::crs::Crs;
use crate::io::read::geometry::positions::Geometry;
use crate::io::read::geometry::wkb;

pub(super) struct GeometryColumn {
    /// One leaf of WKB, or those of x, y and perhaps z.
    pub leaves: Vec<usize>,
    /// What the separate coordinates make up, if not points.
    other_kind: Option<&'static str>,
    pub crs: Option<Crs>,
}

pub(super) fn find(metadata: &FileMetaData) -> Option<GeometryColumn> {
    by_metadata(metadata).or_else(|| {
        metadata.schema_descr().columns().iter().enumerate().find_map(|(leaf, column)| {
            let named = match column.logical_type_ref()? {
                LogicalType::Geometry(kind) => &kind.crs,
                LogicalType::Geography(kind) => &kind.crs,
                _ => return None,
            };
            let crs = Some(named.clone().map_or_else(Crs::wgs84, Crs));
            Some(GeometryColumn { leaves: vec![leaf], other_kind: None, crs })
        })
    })
}

fn by_metadata(metadata: &FileMetaData) -> Option<GeometryColumn> {
    let entry = metadata.key_value_metadata()?.iter().find(|entry| entry.key == "geo")?;
    let geo: Json = serde_json::from_str(entry.value.as_deref()?).ok()?;
    let name = geo["primary_column"].as_str()?;
    let about = &geo["columns"][name];
    let columns = metadata.schema_descr().columns();
    let is_leaf = |at: &usize| columns[*at].path().parts().first().is_some_and(|it| it == name);
    let mut leaves: Vec<usize> = (0..columns.len()).filter(is_leaf).collect();
    leaves.retain(|&at| columns[at].name() != "m" || columns[at].path().parts().len() == 1);
    let encoding = about["encoding"].as_str().unwrap_or_default();
    let kinds = [("linestring", "LineString"), ("polygon", "Polygon")];
    let other_kind = kinds.into_iter().find(|kind| encoding.ends_with(kind.0)).map(|kind| kind.1);
    // No entry means WGS 84, and null means that the system is unknown.
    let crs = match about.get("crs") {
        None => Some(Crs::wgs84()),
        Some(Json::Null) => None,
        Some(Json::String(text)) => Some(Crs(text.clone())),
        Some(definition) => Some(Crs(definition.to_string())),
    };
    (!leaves.is_empty()).then_some(GeometryColumn { leaves, other_kind, crs })
}

impl GeometryColumn {
    /// `None` if the row's geometry is damaged.
    pub fn shape(&self, columns: &[Option<Column>], row: usize) -> Option<Geometry> {
        let values = |axis: usize| {
            self.leaves
                .get(axis)
                .and_then(|&at| columns[at].as_ref())
                .map_or(&[][..], |it| it.row(row))
        };
        match (values(0), self.other_kind) {
            ([Value::Null], _) => Some(Geometry::default()),
            ([Value::Bytes(bytes)], _) => wkb::parse(bytes.data()),
            (_, Some(kind)) => Some(Geometry::other(kind)),
            (xs, None) => {
                let number = |axis: usize, index: usize| match values(axis).get(index) {
                    Some(Value::Float(number)) => Some(*number),
                    _ => None,
                };
                let mut shape = Geometry::default();
                for index in 0..xs.len() {
                    shape.push([number(0, index)?, number(1, index)?], number(2, index));
                }
                Some(shape)
            }
        }
    }
}
