//! What one cell says as a number, before its column's decimal mark is known.

use std::borrow::Cow;
use std::fmt::Write;

use super::angle;
use super::names::{is_among, to_ascii};

const MISSING_WORDS: [&str; 15] = [
    "", "na", "n/a", "#n/a", "<na>", "null", "none", "nil", "missing", "\\n", "?", ".", "-", "--",
    "—",
];

/// Room for the largest coordinate, 1e100, written in full with its digits in groups.
const MAX_GROUPED_BYTES: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum DecimalMark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Parsed {
    Missing,
    Text,
    /// One value, perhaps NaN or infinite, and the decimal mark that its spelling shows.
    Number(f64, Option<DecimalMark>),
    /// Such as `1,234`, where the mark may be decimal or may group thousands.
    Ambiguous {
        mark: DecimalMark,
        decimal: f64,
        thousands: f64,
    },
}

impl Parsed {
    /// The number, in a column that has this decimal mark.
    pub fn value_with(self, decimal_mark: DecimalMark) -> Option<f64> {
        match self {
            Self::Ambiguous { mark, thousands, .. } if mark != decimal_mark => Some(thousands),
            other => other.value(),
        }
    }

    /// The number, with a lone mark taken as the decimal one.
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Number(value, _) | Self::Ambiguous { decimal: value, .. } => Some(value),
            Self::Missing | Self::Text => None,
        }
    }
}

pub(crate) fn value(cell: &str) -> Option<f64> {
    read(cell).value()
}

pub(crate) fn read(cell: &str) -> Parsed {
    if let Some(either) = read_ambiguous(cell) {
        either
    } else if let Ok(value) = cell.parse() {
        Parsed::Number(value, cell.contains('.').then_some(DecimalMark::Point))
    } else if is_missing(cell) {
        Parsed::Missing
    } else if cell.len() > MAX_GROUPED_BYTES || !cell.contains(char::is_numeric) {
        Parsed::Text
    } else {
        let plain: String = cell.trim_end_matches('°').trim_end().chars().map(to_ascii).collect();
        if plain != cell {
            return read(&plain);
        }
        match (read_with(DecimalMark::Point, cell), read_with(DecimalMark::Comma, cell)) {
            (Some(value), Some(_)) => Parsed::Number(value, None),
            (Some(value), None) => Parsed::Number(value, Some(DecimalMark::Point)),
            (None, Some(value)) => Parsed::Number(value, Some(DecimalMark::Comma)),
            (None, None) => angle::parse(cell)
                .filter(|angle| angle.is_evident)
                .map_or(Parsed::Text, |angle| Parsed::Number(angle.degrees, None)),
        }
    }
}

pub(crate) fn is_number(cell: &str) -> bool {
    !matches!(read(cell), Parsed::Missing | Parsed::Text)
}

/// A number, or an angle such as `08 40 24`, which counts as one only under the name of an axis.
pub(crate) fn is_value(cell: &str) -> bool {
    is_number(cell) || angle::parse(cell).is_some()
}

/// Infinity, or the largest single or double, which a failed projection or a null shape leaves.
pub(crate) fn is_off_scale(cell: &str) -> bool {
    // Most cells are plain decimals, and are not parsed twice.
    let may_be = cell.len() > 38 || cell.bytes().any(|byte| byte.is_ascii_alphabetic());
    let size = if may_be { cell.parse().map_or(0.0, f64::abs) } else { 0.0 };
    size > 1.797e308 || (3.402e38..3.403e38).contains(&size)
}

pub(crate) fn is_missing(cell: &str) -> bool {
    is_among(cell, &MISSING_WORDS)
}

/// Spells a number that its format stores as one, so that its point cannot pass for thousands.
pub(crate) fn unambiguous(number: &str) -> Cow<'_, str> {
    if read_ambiguous(number).is_some() { format!("{number}0").into() } else { number.into() }
}

/// Appends a stored number in the shortest [`unambiguous`] spelling that reads back exactly.
pub(crate) fn write_number(value: f64, text: &mut String) {
    let start = text.len();
    write!(text, "{}", Stored(value)).expect("writing to a string cannot fail");
    if read_ambiguous(&text[start..]).is_some() {
        text.push('0');
    }
}

/// A number from a binary format, in the shortest spelling that reads back exactly.
pub(crate) struct Stored(pub f64);

impl std::fmt::Display for Stored {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // Whole numbers of up to 15 digits are exact, and read best with no ".0".
        if self.0.fract() == 0.0 && self.0.abs() < 1e15 {
            write!(formatter, "{}", self.0)
        } else {
            write!(formatter, "{:?}", self.0)
        }
    }
}

fn read_ambiguous(cell: &str) -> Option<Parsed> {
    let unsigned = cell.strip_prefix(['-', '+']).unwrap_or(cell);
    // The last four characters must be a mark and three digits.
    let (whole, rest) = unsigned.split_at_checked(unsigned.len().checked_sub(4)?)?;
    let mark = match rest.as_bytes()[0] {
        b'.' => DecimalMark::Point,
        b',' => DecimalMark::Comma,
        _ => return None,
    };
    if !is_first_group(whole) || !is_digits(&rest[1..]) {
        return None;
    }
    let sign = if cell.starts_with('-') { -1.0 } else { 1.0 };
    let thousands = sign * (whole.parse::<f64>().ok()? * 1000.0 + rest[1..].parse::<f64>().ok()?);
    // Both operands are exact, so the quotient is rounded just as the decimal text would be.
    Some(Parsed::Ambiguous { mark, decimal: thousands / 1000.0, thousands })
}

fn read_with(mark: DecimalMark, cell: &str) -> Option<f64> {
    let (decimal, other) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let unsigned = cell.strip_prefix(['-', '+']).unwrap_or(cell);
    let (whole, fraction) = unsigned.split_once(decimal).unwrap_or((unsigned, "0"));
    let mut plain = cell[..cell.len() - unsigned.len()].to_owned();
    match [other, ' ', '\''].into_iter().find(|grouping| whole.contains(*grouping)) {
        Some(grouping) => {
            let mut groups = whole.split(grouping);
            plain.push_str(groups.next().filter(|first| is_first_group(first))?);
            for group in groups {
                plain.push_str((group.len() == 3 && is_digits(group)).then_some(group)?);
            }
        }
        None => plain.push_str(is_digits(whole).then_some(whole)?),
    }
    if fraction.is_empty() {
        return None;
    }
    plain.push('.');
    plain.push_str(fraction);
    plain.parse().ok()
}

fn is_first_group(text: &str) -> bool {
    (1..=3).contains(&text.len()) && is_digits(text) && !text.starts_with('0')
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
