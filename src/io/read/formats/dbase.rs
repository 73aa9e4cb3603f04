//! dBase tables, which hold a shapefile's attributes. The crate reads the header. The cells are
//! sliced here, as it would round `F` fields to single precision and hide deleted records, which
//! must stay in step with their shapes.

use std::borrow::Cow;
use std::io::Cursor;
use std::ops::Range;

use shapefile::dbase::{FieldType, ReaderBuilder, UnicodeLossy};

use super::code_page;
use super::code_page::CodePage;
use crate::io::read::points::Evidence;
use crate::io::read::request::{Request, Siblings};
use crate::table::number::Stored;
use crate::table::{Problem, Result, Table, TableKind, TextGrid, report_progress};

/// The file's header and each field's are this long, and a name is the first bytes of a field's.
const HEADER_BYTES: usize = 32;
const NAME_BYTES: usize = 11;
/// Where the header names the code page.
const LANGUAGE_DRIVER: usize = 29;
const DELETED: u8 = b'*';

pub(crate) struct Dbase<'a> {
    records: &'a [u8],
    record_bytes: usize,
    fields: Vec<Field>,
    encoding: CodePage,
    pub notice: Option<String>,
}

struct Field {
    name: String,
    kind: FieldType,
    bytes: Range<usize>,
}

/// The format has no signature, only a version, a date, and the type of its first field.
pub(super) fn is_dbase(bytes: &[u8]) -> bool {
    matches!(bytes, [0x03 | 0x04 | 0x30..=0x32 | 0x83 | 0x8b | 0xf5, _, 0..=12, 0..=31, ..])
        && bytes.get(HEADER_BYTES + NAME_BYTES).is_some_and(u8::is_ascii_uppercase)
        && bytes[HEADER_BYTES + NAME_BYTES - 1] == 0
}

/// A table with no shapefile is of use only if its own columns are coordinates, as SaTScan's are.
pub(super) fn read_alone(bytes: &[u8], request: Request) -> Result<Table> {
    let dbase = Dbase::open(bytes, request.siblings)?;
    let mut grid = TextGrid::default();
    for index in 0..dbase.len() {
        report_progress(request.job, index, dbase.len())?;
        if let Some(mut cells) = dbase.record(index) {
            cells.try_for_each(|cell| grid.push(&cell))?;
            grid.end_record(index as u32 + 1)?;
        }
    }
    let headers = dbase.names().map(str::to_owned).collect();
    let mut table = Table::with_headers(grid, headers, TableKind::Records)?;
    if table.evidence() != Evidence::Known {
        return Err(Problem::invalid(
            "is a dBase table with no columns named as coordinates; those of a shapefile are in \
             the .shp of the same name, so open that",
        ));
    }
    table.notices.extend(dbase.notice);
    Ok(table)
}

impl<'a> Dbase<'a> {
    pub fn open(bytes: &'a [u8], siblings: Siblings) -> Result<Self> {
        let damaged =
            |cause: &dyn std::fmt::Display| Problem::damaged(format!("its dBase table: {cause}"));
        let reader = ReaderBuilder::new().with_encoding(UnicodeLossy).build(Cursor::new(bytes));
        let reader = reader.map_err(|cause| damaged(&cause))?;
        let header = reader.header();
        // The crate gives the sum of the fields, but records may be padded beyond that.
        let declared = usize::from(u16::from_le_bytes([bytes[10], bytes[11]]));
        let used = 1 + reader.fields().iter().map(|it| usize::from(it.length())).sum::<usize>();
        let record_bytes = declared.max(used);
        let start = usize::from(header.offset_to_first_record);
        let records = bytes.get(start..start + header.num_records as usize * record_bytes);
        let records = records.ok_or_else(|| damaged(&"it has fewer records than it declares"))?;

        let (encoding, notice) =
            code_page::of_table(siblings("cpg")?, bytes[LANGUAGE_DRIVER], records);
        let mut fields: Vec<Field> = Vec::new();
        for (info, header) in reader.fields().iter().zip(bytes.chunks(HEADER_BYTES).skip(1)) {
            let name = header[..NAME_BYTES].split(|&byte| byte == 0).next().unwrap_or_default();
            let name = encoding.decode(name).trim().to_owned();
            let start = fields.last().map_or(1, |field| field.bytes.end);
            let bytes = start..start + usize::from(info.length());
            fields.push(Field { name, kind: info.field_type(), bytes });
        }
        Ok(Self { records, record_bytes, fields, encoding, notice })
    }

    pub fn len(&self) -> usize {
        self.records.len() / self.record_bytes
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().map(|field| field.name.as_str())
    }

    /// `None` for a record that is marked as deleted.
    pub fn record(&self, index: usize) -> Option<impl Iterator<Item = Cow<'a, str>>> {
        let record = &self.records[index * self.record_bytes..][..self.record_bytes];
        let cells = self.fields.iter().map(|field| self.text(field, &record[field.bytes.clone()]));
        (record[0] != DELETED).then_some(cells)
    }

    fn text(&self, field: &Field, bytes: &'a [u8]) -> Cow<'a, str> {
        let trimmed = bytes.trim_ascii();
        match (field.kind, bytes.try_into(), bytes.try_into()) {
            (FieldType::Integer, Ok(bytes), _) => i32::from_le_bytes(bytes).to_string().into(),
            (FieldType::Double, _, Ok(bytes)) => {
                Stored(f64::from_le_bytes(bytes)).to_string().into()
            }
            // Stars stand for null, and a memo's text is in yet another file.
            (FieldType::Numeric | FieldType::Float, ..) if trimmed.starts_with(b"*") => "".into(),
            (FieldType::Memo | FieldType::DateTime | FieldType::Currency, ..) => "".into(),
            (FieldType::Date, ..) if trimmed.len() == 8 && trimmed.is_ascii() => {
                let date = String::from_utf8_lossy(trimmed);
                format!("{}-{}-{}", &date[..4], &date[4..6], &date[6..]).into()
            }
            _ => self.encoding.decode(trimmed),
        }
    }
}
