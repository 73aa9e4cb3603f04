//! Excel workbooks, read cell by cell so that no empty rectangle is ever built.

use std::io::{Read, Seek};

use calamine::{Reader, Xlsx};

use super::workbook::{offer_sheet, text_of, visible_names};
use crate::io::read::bytes::cancellable;
use crate::io::read::picker::{Container, Picker};
use crate::io::read::request::Request;
use crate::job::Job;
use crate::table::{Problem, Result, Table, TextGrid, report_progress};

pub(super) fn read(bytes: &[u8], request: Request) -> Result<Table> {
    let mut workbook = Xlsx::new(cancellable(bytes, request.job)).map_err(Problem::damaged)?;
    let mut picker = Picker::new(request, Container::Workbook);
    for name in visible_names(workbook.sheets_metadata()) {
        offer_sheet(&mut picker, &name, || read_sheet(&mut workbook, &name, request.job))?;
    }
    picker.finish()
}

fn read_sheet(workbook: &mut Xlsx<impl Read + Seek>, name: &str, job: &Job) -> Result<TextGrid> {
    let mut cells = workbook.worksheet_cells_reader(name).map_err(Problem::damaged)?;
    let last_row = cells.dimensions().end.0;
    let mut grid = TextGrid::default();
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
