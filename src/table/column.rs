//! One column's values, as categories, numbers or dates.

use super::problem::quoted;
use super::reading::Reading;
use super::rows::Table;
use super::{date, number};
use crate::format::{counted, short};
use rustc_hash::FxHashMap;
use std::sync::{Arc, PoisonError};

/// Whole numbers with at most this many values are categories too, as months and classes are.
const MAX_CODES: usize = 50;
/// So few values need not be whole, or else need not repeat.
const FEW_CODES: usize = 12;
/// Names that have an order of their own, by their first three letters.
const CALENDARS: [&str; 3] = [
    "jan feb mar apr may jun jul aug sep oct nov dec",
    "mon tue wed thu fri sat sun",
    "spr sum aut fal win",
];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum ColumnKind {
    Text,
    Number,
    Date,
}

#[derive(Debug)]
pub(crate) struct Column {
    pub title: String,
    pub kind: ColumnKind,
    /// For each row, NaN if it has none. Dates are in days since 1970, and text has no numbers.
    numbers: Vec<f64>,
    pub is_whole: bool,
    /// The distinct cells of text, or of numbers that are few. An empty name stands for no value.
    pub categories: Vec<String>,
    category_of_row: Vec<u32>,
    /// About cells that could not be read, or could be read in two ways.
    pub notice: Option<String>,
}

impl Table {
    /// It is read when it is first asked for, and then kept.
    pub fn column(&self, index: usize) -> Arc<Column> {
        let known = || self.columns.lock().unwrap_or_else(PoisonError::into_inner);
        // The lock is not held during the reading, so that one column does not hold up another.
        let found = known().get(&index).cloned();
        found.unwrap_or_else(|| {
            let column = Arc::new(Column::new(self, index));
            known().entry(index).or_insert(column).clone()
        })
    }
}

impl Column {
    fn new(table: &Table, index: usize) -> Self {
        let cells = || table.rows().map(|row| row.cell(index));
        let reading = table.reading(index);
        let kind = match reading {
            Reading::Text => ColumnKind::Text,
            Reading::Number(_) => ColumnKind::Number,
            Reading::Date(_) => ColumnKind::Date,
        };
        let value = |cell| reading.value(cell).unwrap_or(f64::NAN);
        let numbers =
            if kind == ColumnKind::Text { Vec::new() } else { cells().map(value).collect() };
        let notice = notice(table, index, kind, &numbers);
        let is_whole = numbers.iter().all(|value| value.is_nan() || value.fract() == 0.0);
        let is_text = kind == ColumnKind::Text;
        let names = cells().map(|it| if !is_text && number::is_missing(it) { "" } else { it });
        let found = categories(names, if is_text { usize::MAX } else { MAX_CODES });
        let are_codes = |(names, _): &(Vec<String>, _)| {
            let signs = [is_whole, names.len() <= FEW_CODES, 2 * names.len() <= table.len()];
            is_text || signs.into_iter().filter(|&sign| sign).count() >= 2
        };
        let (categories, category_of_row) = found.filter(are_codes).unwrap_or_default();
        let title = table.title(index);
        Self { title, kind, numbers, is_whole, categories, category_of_row, notice }
    }

    pub fn has_categories(&self) -> bool {
        !self.categories.is_empty()
    }

    /// NaN if the row has none.
    #[inline]
    pub fn number(&self, row: usize) -> f64 {
        self.numbers.get(row).copied().unwrap_or(f64::NAN)
    }

    /// An index in `categories`, which must not be empty.
    #[inline]
    pub fn category(&self, row: usize) -> usize {
        self.category_of_row[row] as usize
    }

    /// How many of these rows each category has.
    pub fn counts(&self, rows: &[u32]) -> Vec<usize> {
        let mut counts = vec![0; self.categories.len()];
        rows.iter().for_each(|&row| counts[self.category(row as usize)] += 1);
        counts
    }

    /// The numbers of these rows, in increasing order.
    pub fn sorted(&self, rows: &[u32]) -> Vec<f64> {
        let values = rows.iter().map(|&row| self.number(row as usize));
        let mut values: Vec<f64> = values.filter(|value| !value.is_nan()).collect();
        values.sort_unstable_by(f64::total_cmp);
        values
    }

    /// The indices of the categories: by number, by the calendar, or else by the alphabet.
    pub fn in_order(&self) -> Vec<usize> {
        let named = || self.categories.iter().filter(|name| !name.is_empty());
        let place = |calendar: &str, name: &str| {
            let start = name.get(..3)?.to_lowercase();
            calendar.split(' ').position(|own| own == start)
        };
        let calendar =
            CALENDARS.into_iter().find(|it| named().all(|name| place(it, name).is_some()));
        let rank = |name: &str| match (calendar, self.kind) {
            (_, ColumnKind::Date) => date::span(name).map(|[start, _]| start),
            (Some(calendar), _) => place(calendar, name).map(|place| place as f64),
            (None, _) => number::value(name),
        };
        let mut keys: Vec<_> = (self.categories.iter().enumerate())
            .map(|(index, name)| (name.is_empty(), rank(name), name.to_lowercase(), index))
            .collect();
        keys.sort_by(|a, b| {
            let [first, second] = [a.1, b.1].map(|rank| rank.unwrap_or(f64::INFINITY));
            a.0.cmp(&b.0).then(first.total_cmp(&second)).then_with(|| a.2.cmp(&b.2))
        });
        keys.into_iter().map(|key| key.3).collect()
    }

    /// A category as people read it.
    pub fn category_label(&self, category: usize) -> &str {
        Some(self.categories[category].as_str()).filter(|it| !it.is_empty()).unwrap_or("No value")
    }

    /// A number of this column as people read it.
    pub fn label(&self, value: f64) -> String {
        match self.kind {
            ColumnKind::Date => date::label(value),
            _ if value.fract() == 0.0 && value.abs() < 1e15 => (value + 0.0).to_string(),
            _ => short(value),
        }
    }
}

/// Says that some cells gave no number, or else how a mark that could be either was read.
fn notice(table: &Table, index: usize, kind: ColumnKind, numbers: &[f64]) -> Option<String> {
    let (cell, column) = (|row: usize| table.row(row).cell(index), table.describe(index));
    let unread = (0..numbers.len()).filter(|&row| numbers[row].is_nan()).map(cell);
    let unread = unread.filter(|cell| !number::is_missing(cell) && !number::is_number(cell));
    if let Some(first) = unread.clone().next() {
        let noun = if kind == ColumnKind::Date { "date" } else { "number" };
        return Some(format!(
            "{column} has {} with no {noun}, such as {}",
            counted(unread.count(), "cell"),
            quoted(first)
        ));
    }
    // Only a whole number of thousands can have been read against the look of its mark.
    let is_grouped = |&row: &usize| {
        numbers[row].abs() >= 1000.0
            && number::value(cell(row)).is_some_and(|it| it != numbers[row])
    };
    let row = (0..numbers.len()).find(is_grouped).filter(|_| kind == ColumnKind::Number)?;
    Some(format!(
        "in {column}, numbers such as {} were read as {}",
        quoted(cell(row)),
        numbers[row]
    ))
}

/// The distinct names, and each cell's index among them. `None` if there are more than `limit`.
fn categories<'a>(
    cells: impl Iterator<Item = &'a str>,
    limit: usize,
) -> Option<(Vec<String>, Vec<u32>)> {
    let (mut names, mut index_of) = (Vec::new(), FxHashMap::default());
    let index = |cell: &'a str| {
        let index = *index_of.entry(cell).or_insert_with(|| {
            names.push(cell.to_owned());
            names.len() as u32 - 1
        });
        (names.len() <= limit).then_some(index)
    };
    let of_row = cells.map(index).collect::<Option<_>>()?;
    Some((names, of_row))
}
