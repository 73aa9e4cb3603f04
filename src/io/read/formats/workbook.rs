//! Picks the sheet of a workbook that holds the points.

use crate::io::read::error::quoted;
use crate::io::read::grid::Grid;
use crate::io::read::table::TableKind;
use crate::io::read::{Problem, Result, Table, layout};

/// The first sheet with coordinates, else the first with any rows, so that an error can show them.
/// Sheets after the one found are not read.
pub(super) fn pick_sheet(
    mut next_sheet: impl FnMut() -> Result<Option<(String, Grid)>>,
) -> Result<Table> {
    let mut fallback: Option<Table> = None;
    while let Some((name, grid)) = next_sheet()? {
        let mut table = layout::find_table(grid, TableKind::Sheet)?;
        table.notices.insert(0, format!("read the sheet {}", quoted(&name)));
        if table.default_roles().is_some() {
            return Ok(table);
        }
        if fallback.as_ref().is_none_or(|earlier| earlier.len() == 0) {
            fallback = Some(table);
        }
    }
    fallback.ok_or_else(|| Problem::invalid("has no visible sheet of cells"))
}
