//! Excel workbooks from before 2007.

use calamine::{Data, DataRef, Range, Reader, Xls, XlsError, XlsOptions};

use super::workbook::{offer_sheet, text_of, visible_names};
use crate::io::read::bytes::cancellable;
use crate::io::read::picker::{Container, Picker};
use crate::io::read::request::Request;
use crate::limits::MAX_FILE_BYTES;
use crate::table::{Problem, Result, Table, TextGrid};

pub(super) fn read(bytes: &[u8], request: Request) -> Result<Table> {
    let mut options = XlsOptions::default();
    // Each sheet becomes a full rectangle of cells, however few of them the file holds.
    options.max_cells = MAX_FILE_BYTES as usize / size_of::<Data>();
    let mut workbook = Xls::new_with_options(cancellable(bytes, request.job), options)
        .map_err(|cause| explain(cause, bytes))?;
    let mut picker = Picker::new(request, Container::Workbook);
    for name in visible_names(workbook.sheets_metadata()) {
        let read = || read_sheet(&workbook.worksheet_range(&name).map_err(Problem::damaged)?);
        offer_sheet(&mut picker, &name, read)?;
    }
    picker.finish()
}

fn read_sheet(cells: &Range<Data>) -> Result<TextGrid> {
    let (top, left) = cells.start().unwrap_or_default();
    let mut grid = TextGrid::default();
    for (row, number) in cells.rows().zip(top + 1..) {
        for (cell, column) in row.iter().zip(left as usize..) {
            let value = match cell {
                Data::Empty => continue,
                Data::Int(number) => DataRef::Int(*number),
                Data::Float(number) => DataRef::Float(*number),
                Data::Bool(truth) => DataRef::Bool(*truth),
                Data::DateTime(date) => DataRef::DateTime(*date),
                Data::Error(error) => DataRef::Error(error.clone()),
                Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
                    DataRef::SharedString(text)
                }
            };
            grid.push_at(column, &text_of(&value))?;
        }
        grid.end_row(number)?;
    }
    Ok(grid)
}

/// Other Office files use the same container, whose streams are named in UTF-16.
fn explain(cause: XlsError, bytes: &[u8]) -> Problem {
    let has_stream = |name: &str| {
        let name: Vec<u8> = name.encode_utf16().flat_map(u16::to_le_bytes).collect();
        bytes.windows(name.len()).any(|window| window == name)
    };
    if matches!(cause, XlsError::Password) || has_stream("EncryptedPackage") {
        Problem::invalid("is a workbook with a password; save it without one")
    } else if matches!(cause, XlsError::CellLimitExceeded { .. }) {
        Problem::TooLarge
    } else if has_stream("WordDocument") || has_stream("PowerPoint Document") {
        Problem::invalid("is a Word or PowerPoint file, not a workbook; export its points as CSV")
    } else {
        Problem::damaged(format!("as an old Excel workbook: {cause}"))
    }
}
