//! Text that Excel and other spreadsheets write or ask for.

use crate::io::read::splitter::{Dialect, Splitter, first_row, unquote_line};
use crate::table::is_number;

/// A spreadsheet that opened a file with the wrong separator saves each line as one quoted cell.
/// That may befall the header alone, since only it has quotes of its own.
pub(crate) fn unquote_whole_lines(text: &str) -> Option<String> {
    let mut lines = text.lines().filter(|line| !line.is_empty());
    let (header, row) = (unquote_line(lines.next()?)?, lines.next()?);
    let row = unquote_line(row).unwrap_or(row.to_owned());
    let splits_alike = |separator: u8| {
        let dialect = Dialect::new(Some(separator));
        let [header, row] = [&header, &row].map(|line| first_row(&Splitter::new(line, dialect)));
        header.rows().zip(row.rows()).any(|(header, row)| {
            header.width() >= 2
                && header.width() == row.width()
                && row.could_be_point()
                && !header.cells().any(is_number)
        })
    };
    let unquoted = |line: &str| unquote_line(line).unwrap_or(line.to_owned()) + "\n";
    b",;\t".iter().copied().any(splits_alike).then(|| text.lines().map(unquoted).collect())
}

/// A first line such as `sep=;`.
pub(crate) fn declared_separator(text: &str) -> Option<u8> {
    let (key, value) = text.lines().next()?.trim_start_matches('"').split_once('=')?;
    let separator = value.bytes().next().filter(|it| it.is_ascii_punctuation() || *it == b'\t');
    separator.filter(|&byte| byte != b'"' && key.eq_ignore_ascii_case("sep"))
}
