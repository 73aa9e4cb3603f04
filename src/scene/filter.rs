//! Which of the points are shown, by what their rows hold.

use super::typed_condition::row_test;
use super::{Dataset, Scene, SourceRows};
use crate::expression::Expression;
use crate::table::{ColumnKind, listed};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A point is shown if it passes every part. One that was added by hand has no row, and passes.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Filter {
    pub conditions: Vec<Condition>,
    /// Empty for none.
    pub expression: String,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Condition {
    pub column: String,
    pub values: Values,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Values {
    /// With none ticked, all pass.
    Among(Vec<String>),
    /// The least and the greatest. Dates are in days since 1970.
    Between(Option<f64>, Option<f64>),
}

impl Values {
    pub fn lets_all_pass(&self) -> bool {
        matches!(self, Self::Between(None, None)) || *self == Self::Among(Vec::new())
    }
}

impl Filter {
    pub fn typed(expression: &str) -> Self {
        Self { conditions: Vec::new(), expression: expression.trim().into() }
    }

    fn active(&self) -> impl Iterator<Item = &Condition> {
        self.conditions.iter().filter(|condition| !condition.values.lets_all_pass())
    }

    fn parsed(&self) -> Result<Option<Expression>, String> {
        let parse = || self.expression.parse().map_err(|error| format!("in the filter, {error}"));
        (!self.expression.is_empty()).then(parse).transpose()
    }

    /// The names of the columns that it reads. The error is that of a mistyped expression.
    pub fn columns(&self) -> Result<Vec<String>, String> {
        let typed = self.parsed()?.map_or_else(Vec::new, |expression| expression.names());
        Ok(self.conditions.iter().map(|it| it.column.clone()).chain(typed).collect())
    }

    /// Those of `points` that pass. The error is a whole message.
    pub fn apply(&self, points: &Arc<Dataset>) -> Result<Arc<Dataset>, String> {
        if self.active().next().is_none() && self.expression.is_empty() {
            return Ok(points.clone());
        }
        let (source, mut kept) = (points.table()?, Vec::from_iter(0..points.len()));
        let mut keep = |passes: &dyn Fn(usize) -> bool| {
            kept.retain(|&point| source.row_of(point).is_none_or(passes))
        };
        for Condition { column, values } in self.active() {
            let column = source.column(column)?;
            match values {
                Values::Among(names) if column.has_categories() => {
                    let is_ticked =
                        Vec::from_iter(column.categories.iter().map(|it| names.contains(it)));
                    keep(&|row| is_ticked[column.category(row)])
                }
                Values::Among(names) => {
                    let index = source.find_column(&column.title)?;
                    keep(&|row| names.iter().any(|it| it == source.table.row(row).cell(index)))
                }
                Values::Between(low, high) => {
                    let range = low.unwrap_or(f64::MIN)..=high.unwrap_or(f64::MAX);
                    keep(&|row| range.contains(&column.number(row)))
                }
            }
        }
        if let Some(expression) = self.parsed()? {
            keep(&row_test(&expression, &source).map_err(|it| format!("in the filter, {it}"))?);
        }
        Ok(points.only(&kept))
    }

    /// About cells that it could not read, and so left out.
    pub fn notices(&self, points: &Dataset) -> Vec<String> {
        let (Some(source), Ok(mut names)) = (&points.source, self.columns()) else {
            return Vec::new();
        };
        names.dedup();
        names.iter().filter_map(|name| source.column(name).ok()?.notice.clone()).collect()
    }

    /// Says that nothing passes, and what the first column does hold.
    fn complaint(&self, points: &Dataset) -> String {
        let holds = |source: SourceRows| {
            let column = source.column(self.columns().ok()?.first()?).ok()?;
            let values = match column.kind {
                ColumnKind::Text => listed(&column.categories),
                _ => {
                    let sorted = column.sorted(&source.rows);
                    format!(
                        "{} to {}",
                        column.label(*sorted.first()?),
                        column.label(*sorted.last()?)
                    )
                }
            };
            Some(format!("; {} holds {values}", column.title))
        };
        let hint = points.table().ok().and_then(holds).unwrap_or_default();
        format!("the filter leaves none of the {}{hint}", points.count_label())
    }

    /// In words, for a caption. It is empty if all pass.
    pub fn describe(&self, points: &Dataset) -> String {
        let of_condition = |Condition { column: title, values }: &Condition| {
            let column = points.table().and_then(|source| source.column(title));
            let label =
                |value: f64| column.as_ref().map_or(value.to_string(), |it| it.label(value));
            match values {
                Values::Among(names) => format!("{title} is {}", names.join(" or ")),
                Values::Between(Some(low), Some(high)) => {
                    format!("{title} is from {} to {}", label(*low), label(*high))
                }
                Values::Between(Some(low), None) => format!("{title} ≥ {}", label(*low)),
                Values::Between(None, high) => format!("{title} ≤ {}", label(high.unwrap_or(0.0))),
            }
        };
        let typed = Some(self.expression.clone()).filter(|text| !text.is_empty());
        self.active().map(of_condition).chain(typed).collect::<Vec<_>>().join(", and ")
    }
}

impl Scene {
    /// Shows all the points, so that they can be changed. [`Self::apply_filter`] must follow.
    pub fn lift_filter(&mut self) {
        self.points = self.points.whole().clone();
    }

    /// Shows the points that pass the filter. If they are those shown already, nothing changes.
    pub fn apply_filter(&mut self) -> Result<(), String> {
        let passed = self.filter.apply(self.points.whole())?;
        let indices = |points: &Dataset| points.subset.as_ref().map(|it| it.indices.clone());
        if indices(&passed) != indices(&self.points) {
            self.points = passed;
        }
        Ok(())
    }

    /// For a filter that has just been chosen.
    pub fn check_some_pass(&self) -> Result<(), String> {
        match self.points.subset.as_ref().filter(|_| self.points.is_empty()) {
            Some(subset) => Err(self.filter.complaint(&subset.whole)),
            None => Ok(()),
        }
    }
}
