//! What each column seems to hold, judged from its name and a sample of the rows.

use super::names::Name;
use super::number::{self, Parsed};
use super::table::Table;

/// Enough rows to judge a column by, in a time that does not grow with the file.
const SAMPLE_ROWS: usize = 1000;

pub(super) struct Profile {
    pub name: Name,
    numbers: usize,
    words: usize,
    /// Every number in the sample is written as an integer.
    pub is_whole: bool,
    /// The column counts the rows, from 0 or 1.
    pub counts_rows: bool,
    is_category: bool,
}

impl Profile {
    /// A few spoilt cells must lead to an error, not to the choice of another column.
    pub fn is_numeric(&self) -> bool {
        !self.is_category && self.numbers > 0 && self.numbers >= self.words
    }

    pub fn is_blank(&self) -> bool {
        self.numbers + self.words == 0
    }
}

pub(super) fn profile(table: &Table) -> Vec<Profile> {
    let blank = |(column, header): (usize, &String)| Profile {
        name: Name::new(header),
        numbers: 0,
        words: 0,
        is_whole: true,
        counts_rows: false,
        is_category: table.categories.contains(&column),
    };
    let mut profiles: Vec<Profile> = table.headers.iter().enumerate().map(blank).collect();
    let mut first_counts = vec![None; profiles.len()];
    let mut counted = vec![0; profiles.len()];
    // The top and an even spread, since a column may start with a long run of gaps.
    let top = table.len().min(SAMPLE_ROWS);
    let spread = (top..table.len()).step_by(table.len() / SAMPLE_ROWS + 1);
    for index in (0..top).chain(spread) {
        for (column, (profile, cell)) in
            profiles.iter_mut().zip(table.row(index).cells()).enumerate()
        {
            match number::read(cell) {
                Parsed::Missing => continue,
                Parsed::Text => profile.words += 1,
                _ => profile.numbers += 1,
            }
            let whole = cell.parse::<u32>().ok().map(|count| count as usize);
            profile.is_whole &= whole.is_some() || cell.parse::<i64>().is_ok();
            if index == 0 {
                first_counts[column] = whole.filter(|&first| first <= 1);
            }
            if index < top && first_counts[column].is_some_and(|first| whole == Some(first + index))
            {
                counted[column] += 1;
            }
        }
    }
    for (profile, counted) in profiles.iter_mut().zip(counted) {
        // Two rows that read 0, 1 are too likely to be chance.
        profile.counts_rows = top >= 3 && counted == top;
    }
    profiles
}
