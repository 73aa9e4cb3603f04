//! Counts rows that are left out or worth a look, and remembers where they were.

use crate::format::grouped;

/// Enough line numbers to find the pattern among them.
const MAX_LISTED_ROWS: usize = 5;
/// As many as anyone would scroll through in a dialog.
const MAX_KEPT_ROWS: usize = 200;

/// Some rows of a file: how many, and the numbers of the first few.
#[derive(Debug, Default)]
pub(super) struct RowCount {
    count: usize,
    first: Vec<u32>,
}

impl RowCount {
    pub fn add(&mut self, number: u32) {
        self.count += 1;
        if self.first.len() < MAX_LISTED_ROWS {
            self.first.push(number);
        }
    }

    /// For example "2 rows with a missing coordinate (lines 4, 9)".
    pub fn describe(&self, what: &str, unit: &str) -> Option<String> {
        let plural = if self.count == 1 { "" } else { "s" };
        let numbers: Vec<String> = self.first.iter().map(u32::to_string).collect();
        let more = if self.count > self.first.len() { ", …" } else { "" };
        (self.count > 0).then(|| {
            let (count, numbers) = (grouped(self.count as u64), numbers.join(", "));
            format!("{count} row{plural} {what} ({unit}{plural} {numbers}{more})")
        })
    }

    pub fn skip_notice(&self, reason: &str, unit: &str) -> Option<String> {
        self.describe(reason, unit).map(|rows| format!("skipped {rows}"))
    }
}

impl FromIterator<u32> for RowCount {
    fn from_iter<I: IntoIterator<Item = u32>>(numbers: I) -> Self {
        let mut rows = Self::default();
        numbers.into_iter().for_each(|number| rows.add(number));
        rows
    }
}

/// Why a row of the table gives no point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum SkipReason {
    MissingCoordinate,
    MissingWeight,
    ZeroWeight,
    NoDataCode,
    Infinite,
    ImpossibleDegrees,
    RepeatedHeader,
}

impl SkipReason {
    /// Follows "a row".
    pub fn describe(self) -> &'static str {
        match self {
            Self::MissingCoordinate => "with a missing coordinate",
            Self::MissingWeight => "with a missing weight",
            Self::ZeroWeight => "of weight zero",
            Self::NoDataCode => "with a code for no data, such as -999",
            Self::Infinite => "at infinity, as a failed projection or a null shape leaves it",
            Self::ImpossibleDegrees => "with an impossible longitude or latitude",
            Self::RepeatedHeader => "repeating the header",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SkippedRow {
    /// Its index among the table's rows.
    pub index: usize,
    pub reason: SkipReason,
}

#[derive(Debug, Default)]
pub(super) struct SkipLog {
    counts: std::collections::BTreeMap<SkipReason, RowCount>,
    /// The first few for each reason.
    pub rows: Vec<SkippedRow>,
}

impl SkipLog {
    pub fn add(&mut self, row: SkippedRow, number: u32) {
        let count = self.counts.entry(row.reason).or_default();
        count.add(number);
        if count.count <= MAX_KEPT_ROWS {
            self.rows.push(row);
        }
    }

    pub fn notices(&self, unit: &str) -> impl Iterator<Item = String> {
        self.counts.iter().filter_map(move |(why, rows)| rows.skip_notice(why.describe(), unit))
    }
}
