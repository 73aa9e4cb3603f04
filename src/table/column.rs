//! One column's values, as categories, numbers or dates.

use super::date::{self, DayOrder};
use super::number::{self, DecimalMark, Parsed};
use super::problem::quoted;
use super::rows::{Table, TableKind};
use crate::format::{counted, short};
use rustc_hash::FxHashMap;
use std::sync::{Arc, PoisonError};

/// Enough rows to tell a column's kind by.
const SAMPLE_ROWS: usize = 1000;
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
    /// Says that some cells are not of the column's kind, if any are not.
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
        let mut sample: Vec<&str> = table.sample(SAMPLE_ROWS).map(|row| row.cell(index)).collect();
        sample.retain(|cell| !number::is_missing(cell));
        if sample.is_empty() {
            sample.extend(cells().filter(|cell| !number::is_missing(cell)).take(SAMPLE_ROWS));
        }
        let is_mostly = |test: &dyn Fn(&str) -> bool| {
            2 * sample.iter().filter(|cell| test(cell)).count() > sample.len()
        };
        let order = DayOrder::of(sample.iter().copied());
        let day = |cell: &str| date::read(cell, order).map(|[start, _]| start);
        let (kind, numbers): (_, Vec<f64>) = if is_mostly(&number::is_number) {
            let mark = decimal_mark(table, cells());
            let value = |cell| number::read(cell).value_with(mark).filter(|it| it.is_finite());
            (ColumnKind::Number, cells().map(|cell| value(cell).unwrap_or(f64::NAN)).collect())
        } else if is_mostly(&|cell| day(cell).is_some()) {
            (ColumnKind::Date, cells().map(|cell| day(cell).unwrap_or(f64::NAN)).collect())
        } else {
            (ColumnKind::Text, Vec::new())
        };
        let unread = (numbers.iter().enumerate().filter(|(_, value)| value.is_nan()))
            .map(|(row, _)| table.row(row).cell(index))
            .filter(|cell| !number::is_missing(cell) && !number::is_number(cell));
        let notice = unread.clone().next().map(|first| {
            let noun = if kind == ColumnKind::Date { "date" } else { "number" };
            let (count, column) = (counted(unread.count(), "cell"), table.describe(index));
            format!("{column} has {count} with no {noun}, such as {}", quoted(first))
        });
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

/// The mark that some cell shows. With none, semicolons separate cells where it is the comma.
fn decimal_mark<'a>(table: &Table, cells: impl Iterator<Item = &'a str>) -> DecimalMark {
    let mut likely = DecimalMark::Point;
    for cell in cells {
        match number::read(cell) {
            Parsed::Number(_, Some(mark)) => return mark,
            Parsed::Ambiguous { mark, .. } if table.kind == TableKind::Separated(b';') => {
                likely = mark
            }
            _ => {}
        }
    }
    likely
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
