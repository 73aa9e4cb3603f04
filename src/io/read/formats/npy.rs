//! NumPy arrays: a matrix of numbers, or a list of records.

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, TypeStr};

use super::wide;
use super::wide::ColumnKind;
use crate::io::read::request::Request;
use crate::limits::MAX_POINTS;
use crate::table::number::Stored;
use crate::table::{
    MAX_COLUMNS, Problem, Result, Table, TableKind, TextGrid, report_progress, too_many_columns,
};

const MAGIC: &[u8] = b"\x93NUMPY";
/// Room for the most columns, each with a long name.
const MAX_HEADER_BYTES: usize = 1 << 18;
/// A record inside a record. The header's parser takes time exponential in this depth.
const MAX_HEADER_DEPTH: usize = 6;

/// Where a column's values lie in the data.
struct Column {
    name: String,
    kind: TypeStr,
    offset: usize,
    /// Bytes from one row's value to the next.
    stride: usize,
}

pub(super) fn is_array(bytes: &[u8]) -> bool {
    bytes.starts_with(MAGIC)
}

pub(super) fn read(bytes: &[u8], request: Request) -> Result<Table> {
    read_array(bytes, false, request)
}

/// A list of single values, as a table of one column. `None` for any other array.
pub(super) fn read_vector(bytes: &[u8], request: Request) -> Option<Table> {
    let (header, _) = split_header(bytes).ok()?;
    let is_vector = matches!((header.dtype(), header.shape()), (DType::Plain(_), [_] | [_, 1]));
    is_vector.then(|| read_array(bytes, true, request).ok())?
}

/// The rows of a matrix of two or three columns.
pub(super) fn point_count(bytes: &[u8]) -> Option<u64> {
    match *split_header(bytes).ok()?.0.shape() {
        [rows, 2 | 3] => Some(rows),
        _ => None,
    }
}

fn read_array(bytes: &[u8], is_vector: bool, request: Request) -> Result<Table> {
    let (header, data) = split_header(bytes)?;
    let (dtype, shape) = (header.dtype(), header.shape());
    let Some(item_bytes) = dtype.num_bytes().filter(|_| !dtype.uses_pickled_array()) else {
        return Err(Problem::invalid("holds pickled Python objects; save an array of numbers"));
    };
    // OpenCV gives its lists of points the shape (n, 1, 2).
    let mut sizes: Vec<usize> = shape.iter().map(|&size| size as usize).collect();
    while let Some(axis) = sizes.iter().position(|&size| size == 1).filter(|_| sizes.len() > 2) {
        sizes.remove(axis);
    }
    sizes.extend((is_vector && sizes.len() == 1).then_some(1));
    let (mut columns, mut notice) = (Vec::new(), None);
    let rows = match (&dtype, sizes.as_slice()) {
        (DType::Record(_), &[rows]) => {
            add_fields(&dtype, "", 0, item_bytes, &mut columns)?;
            rows
        }
        (DType::Plain(kind), &[height, width]) => {
            let mut axes = match header.order() {
                Order::C => [(height, width), (width, 1)],
                Order::Fortran => [(height, 1), (width, height)],
            };
            // Two or three long rows are more likely the axes than a few points of many dimensions.
            if (2..=3).contains(&height) && width > 8 {
                axes.reverse();
                notice = Some(format!("the array's {height} long rows were read as columns"));
            }
            let [(rows, row_step), (count, column_step)] = axes;
            if count > MAX_COLUMNS {
                return Err(too_many_columns());
            }
            columns.extend((0..count).map(|column| Column {
                name: String::new(),
                kind: kind.clone(),
                offset: column.saturating_mul(column_step).saturating_mul(item_bytes),
                stride: row_step.saturating_mul(item_bytes),
            }));
            rows
        }
        _ => {
            return Err(Problem::invalid(format!(
                "is an array of shape {shape:?}; save one with a row for each point, of shape [n, 2]"
            )));
        }
    };
    if rows > MAX_POINTS {
        return Err(Problem::TooManyPoints);
    }
    let headers: Vec<String> = columns.iter().map(|column| column.name.clone()).collect();
    let kind = |column: &Column| match column.kind.type_char() {
        TypeChar::Float => ColumnKind::Float,
        TypeChar::Int | TypeChar::Uint => ColumnKind::Integer,
        _ => ColumnKind::Text,
    };
    let kinds: Vec<ColumnKind> = columns.iter().map(kind).collect();
    let unread = wide::unread_columns(&headers, &kinds, rows as u64 * kinds.len() as u64, request)?;
    let is_read = |(index, _): &(usize, &Column)| unread.binary_search(index).is_err();
    let read: Vec<(usize, &Column)> = columns.iter().enumerate().filter(is_read).collect();
    let mut grid = TextGrid::default();
    for row in 0..rows {
        report_progress(request.job, row, rows)?;
        for &(index, column) in &read {
            let start = column.offset.saturating_add(row.saturating_mul(column.stride));
            let value = data.get(start..).and_then(|rest| rest.get(..column.kind.num_bytes()?));
            let value =
                value.ok_or_else(|| Problem::damaged("it has fewer values than its shape"))?;
            grid.push_at(index, &text_of(&column.kind, value)?)?;
        }
        grid.end_record(row as u32 + 1)?;
    }
    let mut table = Table::with_headers(grid, headers, TableKind::Records)?;
    table.notices.extend(notice);
    wide::mark_unread(&mut table, unread);
    Ok(table)
}

/// The header, which is bounded before its parser sees it, and the data.
fn split_header(bytes: &[u8]) -> Result<(NpyHeader, &[u8])> {
    // After the version, the header's length takes 2 bytes in version 1, and then 4.
    let (version, parts) = match *bytes.get(MAGIC.len()..).unwrap_or_default() {
        [1, _, a, b, ref rest @ ..] => {
            (1, rest.split_at_checked(u16::from_le_bytes([a, b]).into()))
        }
        [version, _, a, b, c, d, ref rest @ ..] => {
            (version, rest.split_at_checked(u32::from_le_bytes([a, b, c, d]) as usize))
        }
        _ => (0, None),
    };
    let (header, data) = parts.ok_or_else(|| Problem::damaged("its header does not end"))?;
    let (mut depth, mut quote) = (0usize, None);
    for &byte in header {
        match (quote, byte) {
            (None, b'\'' | b'"') => quote = Some(byte),
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth = depth.saturating_sub(1),
            (Some(open), _) if byte == open => quote = None,
            _ => {}
        }
        // A backslash could hide a quote, and so the brackets after it, from this count.
        if depth > MAX_HEADER_DEPTH || header.len() > MAX_HEADER_BYTES || byte == b'\\' {
            return Err(Problem::invalid("has records that are too intricate; save a plain array"));
        }
    }
    // The parser takes only UTF-8, and before version 3 the header is Latin-1.
    let text = match version {
        ..3 => encoding_rs::mem::decode_latin1(header),
        _ => String::from_utf8_lossy(header),
    };
    let length = (text.len() as u32).to_le_bytes();
    let version_3 = [MAGIC, &[3, 0], &length, text.as_bytes()].concat();
    Ok((NpyHeader::from_reader(version_3.as_slice()).map_err(Problem::damaged)?, data))
}

/// Flattens a record as JSON is flattened, to `place.lat` and `position.1`.
fn add_fields(
    dtype: &DType,
    name: &str,
    mut offset: usize,
    stride: usize,
    columns: &mut Vec<Column>,
) -> Result<()> {
    let mut add_part = |part: &str, dtype: &DType| {
        let name = if name.is_empty() { part.to_owned() } else { format!("{name}.{part}") };
        add_fields(dtype, &name, offset, stride, columns)?;
        offset += dtype.num_bytes().unwrap_or(0);
        Ok(())
    };
    match dtype {
        DType::Record(fields) => fields.iter().try_for_each(|it| add_part(&it.name, &it.dtype)),
        DType::Array(count, item) => {
            (1..=(*count).min(3)).try_for_each(|number| add_part(&number.to_string(), item))
        }
        // Padding between fields.
        DType::Plain(kind) if kind.type_char() == TypeChar::RawData => Ok(()),
        DType::Plain(_) if columns.len() == MAX_COLUMNS => Err(too_many_columns()),
        DType::Plain(kind) => {
            columns.push(Column { name: name.to_owned(), kind: kind.clone(), offset, stride });
            Ok(())
        }
    }
}

fn text_of(kind: &TypeStr, bytes: &[u8]) -> Result<String> {
    let bits_of = |bytes: &[u8]| {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        match kind.endianness() {
            Endianness::Big => bytes.iter().fold(0, append),
            _ => bytes.iter().rev().fold(0, append),
        }
    };
    let float = |value: f64| Stored(value).to_string();
    Ok(match (kind.type_char(), bytes.len()) {
        (TypeChar::Float, 8) => float(f64::from_bits(bits_of(bytes))),
        (TypeChar::Float, 4) => float(f32::from_bits(bits_of(bytes) as u32).into()),
        (TypeChar::Float, 2) => float(half::f16::from_bits(bits_of(bytes) as u16).to_f64()),
        (TypeChar::Uint | TypeChar::Bool, 1..=8) => bits_of(bytes).to_string(),
        (TypeChar::Int | TypeChar::DateTime | TypeChar::TimeDelta, length @ 1..=8) => {
            // Shifting up and back down extends the sign.
            let unused = 64 - 8 * length;
            ((bits_of(bytes) << unused) as i64 >> unused).to_string()
        }
        (TypeChar::ByteStr, _) => String::from_utf8_lossy(bytes).into_owned(),
        (TypeChar::UnicodeStr, _) => {
            bytes.chunks(4).filter_map(|unit| char::from_u32(bits_of(unit) as u32)).collect()
        }
        _ => {
            return Err(Problem::invalid(format!(
                "holds values of the type {kind}, which cannot be read; save it as float64"
            )));
        }
    })
}
