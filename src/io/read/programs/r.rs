//! R.

use crate::table::{Name, Row, is_number, names};

/// `write.table` gives the column of row names no header.
pub(crate) fn lacks_row_name(header: Row, rows: &[Row]) -> bool {
    let is_counted = rows.iter().zip(1..).all(|(row, count)| row.cell(0).parse() == Ok(count));
    let is_named = rows.iter().all(|row| !is_number(row.cell(0)));
    let is_longer = |row: &Row| row.width() == header.width() + 1;
    let fills_last = rows.iter().any(|row| !row.cell(header.width()).is_empty());
    let named_first = Name::new(header.cell(0)).suggests(names::LABELS)
        || Name::new(header.cell(0)).is_identifier();
    rows.len() >= 2
        && (is_counted || is_named)
        && rows.iter().all(is_longer)
        && fills_last
        && !named_first
}
