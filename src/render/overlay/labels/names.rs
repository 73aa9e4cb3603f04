//! What points and sets of points are called.

use crate::format::elided;

const MAX_CHARACTERS: usize = 24;
/// This many numbers in a row are written as a range, in a set too large to read at a glance.
const MIN_RANGE: usize = 4;
const MAX_SPELT_OUT: usize = 6;
/// More points than this at one position are not all listed.
const MAX_AT_SITE: usize = 3;

/// Each point's label, or `None` where it goes by its number.
pub(super) struct PointNames(Vec<Option<String>>);

impl PointNames {
    /// A label that several points share gets the number too, so that a set names its members.
    pub fn new(labels: Option<&[String]>, count: usize) -> Self {
        let shortened = |label: &String| elided(label.trim(), MAX_CHARACTERS);
        let labels: Vec<String> = labels.unwrap_or_default().iter().map(shortened).collect();
        let name = |row: usize| {
            let label = labels.get(row).filter(|label| !label.is_empty())?;
            let is_shared = labels.iter().filter(|other| *other == label).count() > 1;
            Some(if is_shared { format!("{label} ({row})") } else { label.clone() })
        };
        Self((0..count).map(name).collect())
    }

    /// `rows` are in increasing order.
    fn items(&self, rows: &[usize]) -> Vec<String> {
        let is_run =
            |&a: &usize, &b: &usize| a + 1 == b && self.0[a].is_none() && self.0[b].is_none();
        let name = |&row: &usize| self.0[row].clone().unwrap_or_else(|| row.to_string());
        let items = |run: &[usize]| match run.len() >= MIN_RANGE && rows.len() > MAX_SPELT_OUT {
            true => vec![format!("{}–{}", run[0], run[run.len() - 1])],
            false => run.iter().map(name).collect(),
        };
        rows.chunk_by(is_run).flat_map(items).collect()
    }

    pub fn of_site(&self, rows: &[usize]) -> String {
        let items = self.items(rows);
        let rest = if items.len() > MAX_AT_SITE { ", …" } else { "" };
        items[..items.len().min(MAX_AT_SITE)].join(", ") + rest
    }

    /// Such as {1, 3}, on at most this many lines.
    pub fn of_set(&self, rows: &[usize], lines: usize) -> Vec<String> {
        let items = self.items(rows);
        let parts = items.chunks(items.len().div_ceil(lines));
        let last = parts.len() - 1;
        // A mark that reads from left to right keeps the braces in place round Hebrew or Arabic.
        let mark = |text: &str| match crate::render::font::shape(text).is_right_to_left {
            true => format!("\u{200e}{text}\u{200e}"),
            false => text.into(),
        };
        let line = |(index, part): (usize, &[String])| {
            let (open, close) =
                (if index == 0 { "{" } else { "" }, if index == last { "}" } else { "," });
            format!(
                "{open}{}{close}",
                part.iter().map(|it| mark(it)).collect::<Vec<_>>().join(", ")
            )
        };
        parts.enumerate().map(line).collect()
    }
}

#[test]
fn sets_use_labels_then_numbers_and_ranges() {
    let numbers = PointNames::new(None, 12);
    assert_eq!(numbers.of_set(&[1, 3], 1), ["{1, 3}"]);
    assert_eq!(numbers.of_set(&[0, 1, 2, 5, 6, 7, 8, 11], 2), ["{0, 1, 2,", "5–8, 11}"]);
    assert_eq!(numbers.of_site(&[0, 2, 4, 6]), "0, 2, 4, …");
    let labels = PointNames::new(Some(&["Ayr", "", "oak", "oak"].map(String::from)), 4);
    assert_eq!(labels.of_set(&[0, 1, 2, 3], 1), ["{Ayr, 1, oak (2), oak (3)}"]);
}
