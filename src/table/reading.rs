//! How a column's cells are read: as text, as numbers or as dates.

use super::date::{self, DayOrder};
use super::number::{self, DecimalMark, Parsed};
use super::rows::{Table, TableKind};
use serde::{Deserialize, Serialize};

/// Enough rows to tell a column's kind by.
const SAMPLE_ROWS: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Reading {
    Text,
    Number(DecimalMark),
    /// With the order of those whose year comes last, if that is known.
    Date(Option<DayOrder>),
}

impl Reading {
    /// `None` for a cell that holds no finite number or date.
    pub(super) fn value(self, cell: &str) -> Option<f64> {
        match self {
            Self::Text => None,
            Self::Number(mark) => number::read(cell).value_with(mark).filter(|it| it.is_finite()),
            Self::Date(order) => date::read(cell, order).map(|[start, _]| start),
        }
    }
}

impl Table {
    /// The one that a scene has kept for the column, or else the one that suits most of its cells.
    pub fn reading(&self, column: usize) -> Reading {
        if let Some(&(_, kept)) = self.readings.iter().find(|kept| kept.0 == column) {
            return kept;
        }
        let is_filled = |cell: &&str| !number::is_missing(cell);
        let mut sample =
            Vec::from_iter(self.sample(SAMPLE_ROWS).map(|row| row.cell(column)).filter(is_filled));
        if sample.is_empty() {
            sample.extend(
                self.rows().map(|row| row.cell(column)).filter(is_filled).take(SAMPLE_ROWS),
            );
        }
        let is_mostly = |test: &dyn Fn(&str) -> bool| {
            2 * sample.iter().filter(|it| test(it)).count() > sample.len()
        };
        if is_mostly(&number::is_number) {
            return Reading::Number(self.decimal_mark(column));
        }
        let dates = Reading::Date(DayOrder::of(sample.iter().copied()));
        if is_mostly(&|cell| dates.value(cell).is_some()) { dates } else { Reading::Text }
    }

    /// As for coordinates: the mark that the column shows, or else one that the other columns do.
    /// With none, a mark is decimal between semicolons, and otherwise only a point is.
    fn decimal_mark(&self, column: usize) -> DecimalMark {
        let shown =
            |cell: &str| if let Parsed::Number(_, mark) = number::read(cell) { mark } else { None };
        let cells = || self.rows().filter(|row| row.has_decimal_mark()).map(|row| row.cell(column));
        let of_others = || {
            let rows = self.sample(SAMPLE_ROWS).filter(|_| !self.kind.is_typed());
            rows.flat_map(|row| row.cells()).find_map(shown)
        };
        let between_semicolons = || {
            cells().filter(|_| self.kind == TableKind::Separated(b';')).find_map(|cell| {
                match number::read(cell) {
                    Parsed::Ambiguous { mark, .. } => Some(mark),
                    _ => None,
                }
            })
        };
        cells()
            .find_map(shown)
            .or_else(of_others)
            .or_else(between_semicolons)
            .unwrap_or(DecimalMark::Point)
    }
}
