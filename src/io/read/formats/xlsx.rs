//! Excel workbooks, read cell by cell so that no empty rectangle is ever built.

use std::borrow::Cow;
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::workbook::pick_sheet;
use crate::io::read::grid::{Grid, report_progress};
use crate::io::read::number::unambiguous;
use crate::io::read::{Problem, Result, Table};
use crate::job::Job;

pub(super) fn read(bytes: &[u8], job: &Job) -> Result<Table> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(Problem::damaged)?;
    let sheets = workbook.sheets_metadata().to_vec();
    let mut shown = sheets.into_iter().filter(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    pick_sheet(|| {
        let Some(sheet) = shown.next() else { return Ok(None) };
        let grid = read_sheet(&mut workbook, &sheet.name, job)?;
        Ok(Some((sheet.name, grid)))
    })
}

fn read_sheet(workbook: &mut Xlsx<Cursor<&[u8]>>, name: &str, job: &Job) -> Result<Grid> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(Problem::damaged)?;
    let last_row = cells.dimensions().end.0;
    let mut grid = Grid::default();
    let mut open_row: u32 = 0;
    while let Some(cell) = cells.next_cell().map_err(Problem::damaged)? {
        let (row, column) = cell.get_position();
        report_progress(job, row.min(last_row) as usize, last_row as usize)?;
        if row != open_row {
            grid.end_row(open_row.saturating_add(1))?;
            open_row = row;
        }
        let text = text_of(cell.get_value());
        if !text.is_empty() {
            grid.push_at(column as usize, &text)?;
        }
    }
    grid.end_row(open_row.saturating_add(1))?;
    Ok(grid)
}

fn text_of<'a>(value: &'a DataRef) -> Cow<'a, str> {
    match value {
        DataRef::Empty => "".into(),
        DataRef::Int(number) => number.to_string().into(),
        // Whole numbers of up to 15 digits are exact, and read best with no ".0".
        DataRef::Float(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
            number.to_string().into()
        }
        DataRef::Float(number) => unambiguous(&format!("{number:?}")).into_owned().into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.into()
        }
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(truth) => truth.to_string().into(),
        DataRef::Error(error) => error.to_string().into(),
        // Excel turns a typed 1.5 into a date in many locales; its serial number is no coordinate.
        // Its dates end with the year 9999, just under three million days from their start.
        DataRef::DateTime(date) if (0.0..3e6).contains(&date.as_f64()) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}").into()
        }
        DataRef::DateTime(_) => "a date".into(),
    }
}
