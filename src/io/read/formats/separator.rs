//! Guesses what separates the cells of delimited text.

use crate::io::read::geometry::cell::holds_geometry;
use crate::io::read::layout::commonest;
use crate::io::read::splitter::{Dialect, Splitter, comment_in};
use crate::table::{MAX_PREAMBLE_ROWS, Row, TextGrid, is_number, names};

/// A comma may be a decimal mark and a space part of a name, so the others are tried first.
const SEPARATORS: [Option<u8>; 5] = [Some(b'\t'), Some(b';'), Some(b'|'), Some(b','), None];
/// The comma's index among them.
const COMMA: usize = 3;
/// Holds the rows that are sampled, even at over a thousand bytes each.
const SAMPLE_BYTES: usize = 1 << 18;

/// The separator under which the top of the text looks most like rows of numbers.
pub(super) fn guess_dialect(text: &str) -> Dialect {
    let samples =
        SEPARATORS.map(|separator| (separator, sample(text, measured_dialect(text, separator))));
    let best_by = |test: &dyn Fn(Row) -> bool| {
        let count = |grid: &TextGrid| grid.rows().filter(|row| test(*row)).count();
        let most = samples.iter().map(|(_, grid)| count(grid)).max().filter(|&most| most > 0)?;
        let good = samples.iter().filter(|(_, grid)| count(grid) * 2 > most);
        let good: Vec<Option<u8>> = good.map(|sample| sample.0).collect();
        // In `1,5 2,5` every comma is inside a number, so the spaces separate.
        let spaced = &samples[SEPARATORS.len() - 1].1;
        let commas_are_decimal = || {
            let mut cells = spaced.rows().filter(|row| row.has_two_numbers()).flat_map(Row::cells);
            spaced.rows().any(Row::has_two_numbers)
                && cells.all(|it| {
                    !it.contains(',') || (is_number(it) && !it.starts_with(char::is_alphabetic))
                })
        };
        Some(match good[..] {
            [Some(b','), None] if commas_are_decimal() => None,
            // In `A,Jan 1 2000,39` the spaces cut numbers out of a date.
            [None] if is_even_table(&samples[COMMA].1) && !commas_are_decimal() => Some(b','),
            _ => good[0],
        })
    };
    // A header that names the axes decides it, if the rows below split to match.
    let by_header = samples[..SEPARATORS.len() - 1].iter().find(|(_, grid)| {
        let mut rows = grid.rows().skip_while(|row| names::find_axes(row.cells()).is_none());
        rows.next().is_some_and(|header| rows.any(|row| row.width() == header.width()))
    });
    let separator = by_header
        .map(|sample| sample.0)
        .or_else(|| best_by(&|row| row.width() == 1 && holds_geometry(row.cell(0))))
        .or_else(|| best_by(&|row| row.width() >= 2 && row.could_be_point()))
        .or_else(|| best_by(&|row| row.could_be_point()))
        .or_else(|| best_by(&|row| row.width() >= 2));
    measured_dialect(text, separator.unwrap_or(Some(b',')))
}

/// A header of several words, over rows that all have as many cells.
fn is_even_table(grid: &TextGrid) -> bool {
    grid.rows().next().is_some_and(|header| {
        header.width() >= 2
            && !header.cells().any(|cell| cell.contains(|letter: char| letter.is_ascii_digit()))
            && grid.rows().all(|row| [0, header.width()].contains(&row.width()))
    })
}

pub(super) fn measured_dialect(text: &str, separator: Option<u8>) -> Dialect {
    let dialect = Dialect::new(separator);
    let lines = text.lines().filter(|line| !line.is_empty() && comment_in(line).is_none());
    let counts: Vec<usize> =
        lines.take(MAX_PREAMBLE_ROWS).map(|it| dialect.separators_in(it)).collect();
    Dialect { usual_separators: commonest(&counts), ..dialect }
}

/// The first rows, without any that start as comments do.
pub(super) fn sample(text: &str, dialect: Dialect) -> TextGrid {
    let mut splitter = Splitter::new(text, dialect);
    while splitter.peek_line().is_some_and(|line| line.is_empty() || comment_in(line).is_some()) {
        splitter.skip_line();
    }
    splitter.rest = &splitter.rest[..splitter.rest.floor_char_boundary(SAMPLE_BYTES)];
    let mut grid = TextGrid::default();
    while let Some(line) = splitter.peek_line().filter(|_| grid.len() < MAX_PREAMBLE_ROWS) {
        if comment_in(line).is_some() {
            splitter.skip_line();
        } else if splitter.read_row(&mut grid).is_err() {
            break;
        }
    }
    grid
}
