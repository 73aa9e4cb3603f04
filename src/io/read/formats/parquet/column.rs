//! Reads one leaf column of a Parquet file, a batch of rows at a time.

use std::borrow::Cow;

use chrono::DateTime;
use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::{ParquetError, Result};
use parquet::schema::types::ColumnDescPtr;

use super::pages::Pages;
use crate::io::read::geometry::wkb;
use crate::table::number::Stored;

const SECONDS_IN_A_DAY: i64 = 86_400;

pub(super) enum Value {
    Null,
    Bool(bool),
    Integer(i64),
    Float(f64),
    Bytes(ByteArray),
}

pub(super) struct Column {
    reader: ColumnReader,
    batch: Batch,
}

struct Batch {
    descriptor: ColumnDescPtr,
    values: Vec<Value>,
    /// Where each row's values start. Only a list has more than one.
    starts: Vec<usize>,
}

impl Column {
    pub fn new(descriptor: ColumnDescPtr, pages: Pages) -> Self {
        let reader = get_column_reader(descriptor.clone(), Box::new(pages));
        Self { reader, batch: Batch { descriptor, values: Vec::new(), starts: Vec::new() } }
    }

    pub fn read_batch(&mut self, rows: usize) -> Result<()> {
        use ColumnReader::*;
        let batch = &mut self.batch;
        let is_unsigned = batch.descriptor.converted_type() == ConvertedType::UINT_32;
        let widen = |it: i32| if is_unsigned { i64::from(it as u32) } else { i64::from(it) };
        match &mut self.reader {
            BoolColumnReader(reader) => batch.fill(reader, rows, Value::Bool),
            Int32ColumnReader(reader) => batch.fill(reader, rows, |it| Value::Integer(widen(it))),
            Int64ColumnReader(reader) => batch.fill(reader, rows, Value::Integer),
            Int96ColumnReader(reader) => batch.fill(reader, rows, |it| {
                Value::Bytes(
                    timestamp(DateTime::from_timestamp_millis(it.to_millis())).as_str().into(),
                )
            }),
            FloatColumnReader(reader) => batch.fill(reader, rows, |it| Value::Float(it.into())),
            DoubleColumnReader(reader) => batch.fill(reader, rows, Value::Float),
            ByteArrayColumnReader(reader) => batch.fill(reader, rows, Value::Bytes),
            FixedLenByteArrayColumnReader(reader) => {
                batch.fill(reader, rows, |it| Value::Bytes(it.into()))
            }
        }
    }

    /// The values of a row of the batch.
    pub fn row(&self, index: usize) -> &[Value] {
        let Batch { values, starts, .. } = &self.batch;
        &values[starts[index]..starts.get(index + 1).copied().unwrap_or(values.len())]
    }

    pub fn text<'a>(&self, value: &'a Value) -> Cow<'a, str> {
        let descriptor = &self.batch.descriptor;
        let (converted, logical) = (descriptor.converted_type(), descriptor.logical_type_ref());
        let is_in_nanoseconds =
            matches!(logical, Some(LogicalType::Timestamp(it)) if it.unit == TimeUnit::NANOS);
        match (value, converted) {
            (Value::Null, _) => "".into(),
            (Value::Bool(truth), _) => truth.to_string().into(),
            (Value::Float(number), _) => Stored(*number).to_string().into(),
            (&Value::Integer(number), _) => match converted {
                ConvertedType::DECIMAL => decimal(number.into(), descriptor.type_scale()),
                ConvertedType::UINT_64 => (number as u64).to_string(),
                ConvertedType::DATE => DateTime::from_timestamp(number * SECONDS_IN_A_DAY, 0)
                    .map_or(String::new(), |time| time.date_naive().to_string()),
                ConvertedType::TIMESTAMP_MILLIS => {
                    timestamp(DateTime::from_timestamp_millis(number))
                }
                ConvertedType::TIMESTAMP_MICROS => {
                    timestamp(DateTime::from_timestamp_micros(number))
                }
                _ if is_in_nanoseconds => timestamp(Some(DateTime::from_timestamp_nanos(number))),
                _ => number.to_string(),
            }
            .into(),
            (Value::Bytes(bytes), ConvertedType::DECIMAL) if bytes.len() <= size_of::<i128>() => {
                // Big-endian, in two's complement.
                let sign = bytes.data().first().map_or(0, |&byte| i128::from(byte as i8 >> 7));
                let digits =
                    bytes.data().iter().fold(sign, |sum, &byte| sum << 8 | i128::from(byte));
                decimal(digits, descriptor.type_scale()).into()
            }
            (Value::Bytes(bytes), _) => match (bytes.data(), logical) {
                (&[low, high], Some(LogicalType::Float16)) => {
                    Stored(half::f16::from_le_bytes([low, high]).to_f64()).to_string().into()
                }
                (bytes, Some(LogicalType::Uuid)) => {
                    bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>().into()
                }
                (bytes, _) => match str::from_utf8(bytes) {
                    // WKB starts with a byte of 0 or 1, and may be valid UTF-8 by chance.
                    Ok(text) if !text.starts_with(['\0', '\u{1}']) => text.into(),
                    _ => wkb::binary_cell(bytes).into(),
                },
            },
        }
    }
}

impl Batch {
    fn fill<T: DataType>(
        &mut self,
        reader: &mut ColumnReaderImpl<T>,
        rows: usize,
        convert: impl Fn(T::T) -> Value,
    ) -> Result<()> {
        let (mut definitions, mut repetitions, mut present) = (Vec::new(), Vec::new(), Vec::new());
        let (_, _, count) = reader.read_records(
            rows,
            Some(&mut definitions),
            Some(&mut repetitions),
            &mut present,
        )?;
        let mut present = present.into_iter().map(convert);
        self.values.clear();
        self.starts.clear();
        // A column that is never null has no definition levels, and only a list has repetitions.
        for index in 0..count {
            if repetitions.get(index).is_none_or(|&level| level == 0) {
                self.starts.push(index);
            }
            let is_present =
                definitions.get(index).is_none_or(|&it| it == self.descriptor.max_def_level());
            self.values.push(is_present.then(|| present.next()).flatten().unwrap_or(Value::Null));
        }
        if self.starts.len() == rows {
            Ok(())
        } else {
            Err(ParquetError::General("a column has fewer rows than the file".into()))
        }
    }
}

fn timestamp(time: Option<DateTime<chrono::Utc>>) -> String {
    time.map_or(String::new(), |time| time.naive_utc().to_string())
}

/// `digits` with its last `scale` digits after the point.
fn decimal(digits: i128, scale: i32) -> String {
    // No 128-bit number has more than 39 digits.
    let scale = scale.clamp(0, 39) as usize;
    let mut text = format!("{:0width$}", digits.unsigned_abs(), width = scale + 1);
    if scale > 0 {
        text.insert(text.len() - scale, '.');
    }
    if digits < 0 { format!("-{text}") } else { text }
}
