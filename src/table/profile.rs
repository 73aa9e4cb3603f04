//! What each column seems to hold, judged from its name and a sample of the rows.

use super::names::{CODES, Name};
use super::number::Parsed;
use super::rows::Table;
use super::{angle, number};

/// Enough rows to judge a column by, in a time that does not grow with the file.
const SAMPLE_ROWS: usize = 1000;
/// Classes, months and districts have at most about this many values. Pixels have more.
const MAX_CODES: usize = 50;

/// How a column of numbers varies, from the likeliest for a coordinate to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Variation {
    Continuous,
    /// Many different whole numbers.
    Whole,
    /// A few values, often repeated.
    Code,
    /// A constant, two values, or a counter.
    Flag,
}

#[derive(Debug)]
pub(crate) struct Profile {
    pub name: Name,
    numbers: usize,
    words: usize,
    /// The words that hold a digit.
    spoilt: usize,
    /// The finite numbers of the sample.
    pub values: Vec<f64>,
    /// Every number in the sample is written as an integer.
    pub is_whole: bool,
    /// The column counts the rows, from 0 or 1.
    pub counts_rows: bool,
    /// Some cell of the sample differs from the first.
    pub varies: bool,
    /// 0 if its angles have E or W, and 1 if they have N or S.
    pub hemisphere: Option<usize>,
    is_category: bool,
}

impl Profile {
    /// A few spoilt cells must lead to an error, not to the choice of another column.
    pub fn is_numeric(&self) -> bool {
        !self.is_category && self.numbers > 0 && self.numbers >= self.words
    }

    /// It was meant to hold numbers, even if most are written as `(3.5)` or `3.5 px`. Under an
    /// axis's name that must be an error, not a reason to guess.
    pub fn is_meant_as_numbers(&self) -> bool {
        self.is_numeric() || (!self.is_category && 2 * self.spoilt > self.words)
    }

    pub fn could_be_axis(&self) -> bool {
        self.is_numeric() && !self.name.is_identifier()
    }

    pub fn is_blank(&self) -> bool {
        self.numbers + self.words == 0
    }

    pub fn has_fractions(&self) -> bool {
        self.values.iter().any(|value| value.fract() != 0.0)
    }

    pub fn variation(&self) -> Variation {
        let mut distinct = self.values.clone();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        let (count, distinct) = (self.values.len(), distinct.len());
        // Each value of a code comes up at least twice, on average.
        let repeats = distinct <= MAX_CODES && 2 * distinct <= count;
        if distinct < 2 || (distinct == 2 && repeats) || self.even_step().is_some() {
            Variation::Flag
        } else if (self.name.has_word(CODES) && !self.has_fractions()) || self.is_unix_time() {
            Variation::Code
        } else if self.has_fractions() {
            // Doses and ratings have a handful of values, and a lattice has more.
            if distinct <= 5 && 4 * distinct <= count {
                Variation::Code
            } else {
                Variation::Continuous
            }
        } else if repeats {
            Variation::Code
        } else {
            Variation::Whole
        }
    }

    /// The step of a counter or a clock, from any start. Five rows rule out chance.
    pub fn even_step(&self) -> Option<f64> {
        let top = &self.values[..self.values.len().min(SAMPLE_ROWS / 2)];
        let [first, second, _, _, _, ..] = *top else { return None };
        let step = second - first;
        let is_even = |pair: &[f64]| (pair[1] - pair[0] - step).abs() <= 1e-6 * step.abs();
        (step != 0.0 && top.windows(2).all(is_even)).then_some(step)
    }

    /// Seconds since 1970 passed a billion in 2001.
    fn is_unix_time(&self) -> bool {
        self.values.iter().all(|&value| value > 1e9) && self.values.is_sorted()
    }

    fn add(&mut self, cell: &str) {
        let parsed = number::read(cell);
        match parsed {
            Parsed::Missing => return,
            Parsed::Text => self.words += 1,
            _ => self.numbers += 1,
        }
        self.spoilt += usize::from(parsed == Parsed::Text && cell.contains(char::is_numeric));
        self.is_whole &= cell.parse::<i64>().is_ok();
        self.values.extend(parsed.value().filter(|value| value.is_finite()));
        if parsed != Parsed::Text
            && self.hemisphere.is_none()
            && cell.contains(['N', 'S', 'E', 'W'])
        {
            self.hemisphere = angle::parse(cell).and_then(|angle| angle.axis);
        }
    }
}

pub(crate) fn profile(table: &Table) -> Vec<Profile> {
    let blank = |(column, header): (usize, &String)| Profile {
        name: Name::new(header),
        numbers: 0,
        words: 0,
        spoilt: 0,
        values: Vec::new(),
        is_whole: true,
        counts_rows: false,
        varies: false,
        hemisphere: None,
        is_category: table.categories.contains(&column),
    };
    let mut profiles: Vec<Profile> = table.headers.iter().enumerate().map(blank).collect();
    let first: Vec<&str> = table.rows().take(1).flat_map(|row| row.cells()).collect();
    for row in table.sample(SAMPLE_ROWS) {
        for (column, (profile, cell)) in profiles.iter_mut().zip(row.cells()).enumerate() {
            profile.add(cell);
            profile.varies |= first.get(column) != Some(&cell);
        }
    }
    let top = table.len().min(SAMPLE_ROWS);
    for profile in &mut profiles {
        let counts_from = |start: usize| {
            let counts = (start..start + top).map(|count| count as f64);
            profile.values.iter().copied().take(top).eq(counts)
        };
        // Two rows that read 0, 1 are too likely to be chance.
        profile.counts_rows = top >= 3 && profile.is_whole && (counts_from(0) || counts_from(1));
    }
    profiles
}
