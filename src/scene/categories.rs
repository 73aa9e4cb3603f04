//! The user's own groups, from a column such as species or cell type.

use super::{Dataset, SourceRows};
use crate::format::counted;
use crate::groups::NO_GROUP;
use crate::table::names::is_among;
use std::collections::HashMap;
use std::sync::Arc;

/// What clustering programs call the points that they leave out, besides −1.
const NOISE_LABELS: &[&str] = &["unlabelled", "unlabeled"];

#[derive(Debug, Clone, PartialEq, Default)]
pub(crate) struct Categories {
    /// The title of the column that they came from.
    pub column: String,
    pub names: Vec<String>,
    /// For each point, an index in `names`, or `NO_GROUP` if its cell was empty.
    pub of_point: Vec<u32>,
}

impl Categories {
    pub fn new<T: AsRef<str>>(column: String, cells: impl IntoIterator<Item = T>) -> Self {
        let (mut names, mut index_of) = (Vec::new(), HashMap::<String, u32>::new());
        let index = |cell: T| match cell.as_ref().trim() {
            // R and pandas write these for an empty cell.
            "" | "NA" | "NaN" | "nan" => NO_GROUP,
            name => index_of.get(name).copied().unwrap_or_else(|| {
                index_of.insert(name.into(), names.len() as u32);
                names.push(name.to_owned());
                names.len() as u32 - 1
            }),
        };
        let of_point = cells.into_iter().map(index).collect();
        Self { column, names, of_point }
    }

    /// The names as numbers, if they all are.
    fn numbers(&self) -> Option<Vec<f64>> {
        self.names.iter().map(|name| name.parse().ok()).collect()
    }

    /// Says how many points are in no group, since NA may have meant Namibia.
    pub fn notice(&self) -> Option<String> {
        let count = self.of_point.iter().filter(|&&index| index == NO_GROUP).count();
        (count > 0).then(|| {
            format!(
                "{} in no group, since {:?} is empty there, or NA, -1, Unlabelled or the like",
                counted(count, "row") + if count == 1 { " is" } else { " are" },
                self.column
            )
        })
    }

    pub fn name_of(&self, point: usize) -> Option<&str> {
        self.names.get(self.of_point[point] as usize).map(String::as_str)
    }
}

impl Dataset {
    /// Takes the groups from a column of `source`, their table. Points added by hand get none.
    pub fn take_categories(&mut self, source: &SourceRows, column: usize) {
        let cell =
            |point| source.row_of(point).map_or("", |row| source.table.row(row).cell(column));
        let title = source.table.title(column);
        let found = Categories::new(title.clone(), (0..self.len()).map(cell));
        // Among other negative numbers, or opposite a lone 1, −1 is a class like any other.
        let is_signed = found.numbers().is_some_and(|numbers| {
            numbers == [-1.0, 1.0] || numbers.iter().any(|&it| it < 0.0 && it != -1.0)
        });
        let is_noise = |name: &str| {
            is_among(name, NOISE_LABELS) || !is_signed && name.replace('−', "-").parse() == Ok(-1.0)
        };
        let is_kept: Vec<bool> = found.names.iter().map(|name| !is_noise(name)).collect();
        let name = |point| found.name_of(point).filter(|_| is_kept[found.of_point[point] as usize]);
        let names = (0..self.len()).map(|point| name(point).unwrap_or(""));
        self.categories = Some(Arc::new(Categories::new(title, names)));
    }
}
