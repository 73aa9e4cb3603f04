//! Parquet and GeoParquet. Nested values are flattened as in JSON, to `place.lat` and `position.1`.

mod column;
mod geo;
mod pages;

use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{Compression, Type};
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::schema::types::SchemaDescriptor;

use super::wide;
use super::wide::ColumnKind;
use crate::io::read::geometry::features::Features;
use crate::io::read::request::Request;
use crate::job::Job;
use crate::limits::{MAX_FILE_BYTES, MAX_POINTS};
use crate::table::{
    MAX_COLUMNS, Problem, Result, Table, TableKind, TextGrid, report_progress, too_many_columns,
};
use column::Column;
use pages::{Pages, UnpackedBytes};

/// Rows decoded at a time: enough to make the calls cheap, and few enough for thousands of columns.
const BATCH_ROWS: usize = 1024;
/// A position has at most three values. A longer list would flood the columns.
const MAX_LIST_ITEMS: usize = 3;
/// A list of more items than this is an embedding or a series.
const MAX_SHORT_LIST: u64 = 8;

/// Text may start with these four letters too, but a page's header follows them here.
pub(super) fn is_parquet(bytes: &[u8]) -> bool {
    matches!(bytes, [b'P', b'A', b'R', b'1' | b'E', next, ..] if !matches!(next, b'\t' | b'\n' | b'\r' | b' '..=b'~'))
}

/// A column of the table: one item of a leaf column of the file.
struct Field {
    name: String,
    leaf: usize,
    item: usize,
}

pub(super) fn read(bytes: Vec<u8>, request: Request) -> Result<Table> {
    if bytes.ends_with(b"PARE") {
        return Err(Problem::invalid("is an encrypted Parquet file; save it without encryption"));
    }
    let file = Arc::new(Bytes::from(bytes));
    let metadata =
        ParquetMetaDataReader::new().parse_and_finish(&*file).map_err(Problem::damaged)?;
    if metadata.file_metadata().schema_descr().num_columns() > MAX_COLUMNS {
        return Err(too_many_columns());
    }
    let geometry = geo::find(metadata.file_metadata());
    let geometry_leaves = geometry.as_ref().map_or(&[][..], |it| &it.leaves);
    let mut fields = fields_of(metadata.file_metadata().schema_descr());
    fields.retain(|field| !geometry_leaves.contains(&field.leaf));
    // A geometry's two columns come first.
    let first = if geometry.is_some() { 2 } else { 0 };
    let unread = unread_columns(&metadata, &fields, first, request)?;
    let is_read = |(column, _): &(usize, &Field)| unread.binary_search(column).is_err();
    let read: Vec<(usize, &Field)> = (first..).zip(&fields).filter(is_read).collect();
    let mut leaves: Vec<usize> = read.iter().map(|it| it.1.leaf).collect();
    leaves.extend(geometry_leaves);
    leaves.sort_unstable();
    leaves.dedup();
    check_limits(&metadata, &leaves)?;
    let mut table = if let Some(geometry) = geometry {
        let mut features = Features::new()?;
        fields.iter().try_for_each(|field| features.add_column(&field.name).map(drop))?;
        each_row(&file, &metadata, &leaves, request.job, |columns, row, number| {
            read.iter().for_each(|(column, field)| features.set(*column, field.text(columns, row)));
            let damaged = || Problem::damaged(format!("feature {number} has no valid geometry"));
            features.end_feature(number, geometry.shape(columns, row).ok_or_else(damaged)?)
        })?;
        features.into_table(geometry.crs)?
    } else {
        let mut grid = TextGrid::default();
        each_row(&file, &metadata, &leaves, request.job, |columns, row, number| {
            read.iter().try_for_each(|(at, field)| grid.push_at(*at, &field.text(columns, row)))?;
            grid.end_record(number)
        })?;
        let headers = fields.iter().map(|field| field.name.clone()).collect();
        Table::with_headers(grid, headers, TableKind::Records)?
    };
    wide::mark_unread(&mut table, unread);
    Ok(table)
}

/// `first` is the table's column for the first of the fields.
fn unread_columns(
    metadata: &ParquetMetaData,
    fields: &[Field],
    first: usize,
    request: Request,
) -> Result<Vec<usize>> {
    let values_in = |leaf: usize| {
        let chunks = metadata.row_groups().iter().map(|group| group.column(leaf));
        chunks.map(|chunk| chunk.num_values().unsigned_abs()).fold(0, u64::saturating_add)
    };
    let schema = metadata.file_metadata().schema_descr();
    let rows = metadata.file_metadata().num_rows().unsigned_abs();
    let kind = |field: &Field| match schema.column(field.leaf).physical_type() {
        _ if values_in(field.leaf) / MAX_SHORT_LIST > rows => ColumnKind::ListItem,
        Type::FLOAT | Type::DOUBLE => ColumnKind::Float,
        Type::INT32 | Type::INT64 | Type::FIXED_LEN_BYTE_ARRAY => ColumnKind::Integer,
        _ => ColumnKind::Text,
    };
    let geometry =
        ["geometry.x", "geometry.y"][..first].iter().map(|&it| (it.into(), ColumnKind::Float));
    let (headers, kinds): (Vec<String>, Vec<_>) =
        geometry.chain(fields.iter().map(|it| (it.name.clone(), kind(it)))).unzip();
    let values = (0..schema.num_columns()).map(values_in).fold(0, u64::saturating_add);
    wide::unread_columns(&headers, &kinds, values, request)
}

/// Refuses by what the file declares, before any of it is unpacked. [`Pages`] holds it to that.
fn check_limits(metadata: &ParquetMetaData, leaves: &[usize]) -> Result<()> {
    let (mut rows, mut bytes, mut values) = (0u64, 0u64, 0u64);
    for group in metadata.row_groups() {
        rows = rows.saturating_add(group.num_rows().unsigned_abs());
        for chunk in leaves.iter().map(|&leaf| group.column(leaf)) {
            if let method @ (Compression::BROTLI(_) | Compression::LZO) = chunk.compression() {
                let name = if method == Compression::LZO { "LZO" } else { "Brotli" };
                return Err(Problem::invalid(format!(
                    "is Parquet packed with {name}, which cannot be read; save it with Snappy or Zstandard"
                )));
            }
            // A list's items are held at once, as values of about this size. A cell takes a byte.
            let size = if chunk.column_descr().max_rep_level() > 0 { 16 } else { 1 };
            values = values.saturating_add(chunk.num_values().unsigned_abs().saturating_mul(size));
            bytes = bytes.saturating_add(chunk.uncompressed_size().unsigned_abs());
        }
    }
    if rows > MAX_POINTS as u64 {
        Err(Problem::TooManyPoints)
    } else if bytes.max(values) > MAX_FILE_BYTES {
        Err(Problem::TooLarge)
    } else {
        Ok(())
    }
}

fn fields_of(schema: &SchemaDescriptor) -> Vec<Field> {
    let mut fields = Vec::new();
    for (leaf, column) in schema.columns().iter().enumerate() {
        let path = column.path().parts();
        if column.max_rep_level() == 0 {
            // pandas stores an index with no name under this one.
            let name =
                if path[0].starts_with("__index_level_") { "index".into() } else { path.join(".") };
            fields.push(Field { name, leaf, item: 0 });
        } else {
            let is_wrapper = |part: &str| ["list", "element", "item", "array"].contains(&part);
            let parts =
                path.iter().enumerate().filter(|(depth, it)| *depth == 0 || !is_wrapper(it));
            let stem = parts.map(|(_, part)| part.as_str()).collect::<Vec<_>>().join(".");
            let item = |item: usize| Field { name: format!("{stem}.{}", item + 1), leaf, item };
            fields.extend((0..MAX_LIST_ITEMS).map(item));
        }
    }
    fields
}

impl Field {
    fn text<'a>(&self, columns: &'a [Option<Column>], row: usize) -> std::borrow::Cow<'a, str> {
        let Some(column) = &columns[self.leaf] else { return "".into() };
        column.row(row).get(self.item).map_or("".into(), |value| column.text(value))
    }
}

/// Visits each row with its index in the columns' batch, and its number in the file. Only the columns
/// of `leaves` are unpacked.
fn each_row(
    file: &Arc<Bytes>,
    metadata: &ParquetMetaData,
    leaves: &[usize],
    job: &Job,
    mut visit: impl FnMut(&[Option<Column>], usize, u32) -> Result<()>,
) -> Result<()> {
    let unpacked = Arc::new(UnpackedBytes::default());
    let explain = |cause: ParquetError| {
        if unpacked.is_past_limit() { Problem::TooLarge } else { Problem::damaged(cause) }
    };
    let mut number = 0;
    for group in metadata.row_groups() {
        let rows = usize::try_from(group.num_rows()).map_err(Problem::damaged)?;
        let mut columns = Vec::new();
        columns.resize_with(group.num_columns(), || None);
        for &leaf in leaves {
            let chunk = group.column(leaf);
            let pages = Pages::new(file, chunk, rows, &unpacked).map_err(explain)?;
            columns[leaf] = Some(Column::new(chunk.column_descr_ptr(), pages));
        }
        for start in (0..rows).step_by(BATCH_ROWS) {
            report_progress(job, number as usize, metadata.file_metadata().num_rows() as usize)?;
            let count = BATCH_ROWS.min(rows - start);
            for column in columns.iter_mut().flatten() {
                job.check()?;
                column.read_batch(count).map_err(explain)?;
            }
            for row in 0..count {
                number += 1;
                visit(&columns, row, number)?;
            }
        }
    }
    Ok(())
}
