//! Parquet and GeoParquet. Nested values are flattened as in JSON, to `place.lat` and `position.1`.

mod column;
mod geo;
mod pages;

use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::schema::types::SchemaDescriptor;

use crate::io::read::geometry::features::Features;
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

pub(super) fn read(bytes: Vec<u8>, job: &Job) -> Result<Table> {
    if bytes.ends_with(b"PARE") {
        return Err(Problem::invalid("is an encrypted Parquet file; save it without encryption"));
    }
    let file = Arc::new(Bytes::from(bytes));
    let metadata =
        ParquetMetaDataReader::new().parse_and_finish(&*file).map_err(Problem::damaged)?;
    check_limits(&metadata)?;
    let geometry = geo::find(metadata.file_metadata());
    let mut fields = fields_of(metadata.file_metadata().schema_descr());
    let Some(geometry) = geometry else {
        let mut grid = TextGrid::default();
        each_row(&file, &metadata, job, |columns, row, number| {
            fields.iter().try_for_each(|field| grid.push(&field.text(columns, row)))?;
            grid.end_record(number)
        })?;
        let headers = fields.into_iter().map(|field| field.name).collect();
        return Table::with_headers(grid, headers, TableKind::Records);
    };
    fields.retain(|field| !geometry.leaves.contains(&field.leaf));
    let mut features = Features::new()?;
    let targets =
        fields.iter().map(|it| features.add_column(&it.name)).collect::<Result<Vec<_>>>()?;
    each_row(&file, &metadata, job, |columns, row, number| {
        for (field, &target) in fields.iter().zip(&targets) {
            features.set(target, field.text(columns, row));
        }
        let damaged = || Problem::damaged(format!("feature {number} has no valid geometry"));
        features.end_feature(number, &geometry.shape(columns, row).ok_or_else(damaged)?)
    })?;
    features.into_table(geometry.crs)
}

/// Refuses by what the file declares, before any of it is unpacked. [`Pages`] holds it to that.
fn check_limits(metadata: &ParquetMetaData) -> Result<()> {
    if metadata.file_metadata().schema_descr().num_columns() > MAX_COLUMNS {
        return Err(too_many_columns());
    }
    let (mut rows, mut bytes, mut values) = (0u64, 0u64, 0u64);
    for group in metadata.row_groups() {
        rows = rows.saturating_add(group.num_rows().unsigned_abs());
        for chunk in group.columns() {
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
    fn text<'a>(&self, columns: &'a [Column], row: usize) -> std::borrow::Cow<'a, str> {
        let column = &columns[self.leaf];
        column.row(row).get(self.item).map_or("".into(), |value| column.text(value))
    }
}

/// Visits each row with its index in the columns' batch, and its number in the file.
fn each_row(
    file: &Arc<Bytes>,
    metadata: &ParquetMetaData,
    job: &Job,
    mut visit: impl FnMut(&[Column], usize, u32) -> Result<()>,
) -> Result<()> {
    let unpacked = Arc::new(UnpackedBytes::default());
    let explain = |cause: ParquetError| {
        if unpacked.is_past_limit() { Problem::TooLarge } else { Problem::damaged(cause) }
    };
    let mut number = 0;
    for group in metadata.row_groups() {
        let rows = usize::try_from(group.num_rows()).map_err(Problem::damaged)?;
        let mut columns = Vec::new();
        for chunk in group.columns() {
            let pages = Pages::new(file, chunk, rows, &unpacked).map_err(explain)?;
            columns.push(Column::new(chunk.column_descr_ptr(), pages));
        }
        for start in (0..rows).step_by(BATCH_ROWS) {
            report_progress(job, number as usize, metadata.file_metadata().num_rows() as usize)?;
            let count = BATCH_ROWS.min(rows - start);
            for column in &mut columns {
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
