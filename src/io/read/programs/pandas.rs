//! pandas.

use crate::table::Row;

/// The header `0,1` that it gives an array, perhaps after an empty cell for the index.
pub(crate) fn is_column_numbers(first: Row, below: &[Row]) -> bool {
    let has_index = first.cell(0).is_empty();
    let mut numbers = first.cells().skip(usize::from(has_index)).enumerate();
    let has_fractions = |row: &Row| row.cells().all(|cell| cell.contains('.'));
    numbers.all(|(index, cell)| cell == index.to_string())
        && if has_index {
            below.first().is_some_and(|second| second.cell(0) == "0")
        } else {
            // With fewer rows, `0,1` may well be a point that happens to be whole.
            below.len() >= 10 && below.iter().all(has_fractions)
        }
}
