//! Tables that pandas writes.

use crate::table::Row;
use crate::table::names::find_axes;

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

/// Columns of several levels, as DeepLabCut writes them, have x and y under each of several
/// headings. Puts the headings from the rows `above` in front of such names.
pub(crate) fn add_levels(names: &mut [String], above: &[Row]) {
    let Some([x, _]) = find_axes(names.iter().map(String::as_str)) else { return };
    let repeats: Vec<usize> = (x..names.len()).filter(|&at| names[at] == names[x]).collect();
    for row in above.iter().rev() {
        if repeats.iter().skip(1).all(|&at| names[at] != names[x]) {
            return;
        }
        // A spreadsheet has a heading only in the first of the cells that it spans.
        let mut heading = "";
        let cells = row.cells().chain(std::iter::repeat("")).take(names.len());
        let headings: Vec<&str> = cells
            .map(|cell| {
                heading = if cell.is_empty() { heading } else { cell };
                heading
            })
            .collect();
        if repeats.iter().any(|&at| headings[at] != headings[x]) {
            for (name, heading) in names.iter_mut().zip(headings).skip(x) {
                *name = format!("{heading} {name}");
            }
        }
    }
}
