//! Takes the weights, labels or groups of points that are already open from another column of their table.

use std::sync::Arc;

use super::choose::ColumnRoles;
use super::extract::one_line;
use crate::job::Job;
use crate::scene::{Dataset, SourceRows};
use crate::table::{ReadError, Result, Table, quoted};

impl Table {
    /// The columns that points were read with.
    pub fn roles_of(&self, source: &SourceRows) -> ColumnRoles {
        let SourceRows { axes, weight, label, .. } = source.clone();
        let guessed = self.roles(&Default::default()).unwrap_or_default();
        ColumnRoles { axes, weight, label, ..guessed }
    }
}

/// Points that were added by hand keep their own labels.
pub(crate) fn with_label_column(points: &Dataset, column: Option<usize>) -> Dataset {
    let Some(source) = &points.source else { return points.clone() };
    let label = |point: usize| match source.row_of(point) {
        Some(row) => column.map_or(String::new(), |it| one_line(source.table.cells(row)[it])),
        None => points.label(point).unwrap_or_default().to_owned(),
    };
    let labels: Vec<String> = (0..points.len()).map(label).collect();
    Dataset {
        labels: labels.iter().any(|label| !label.is_empty()).then(|| Arc::new(labels)),
        source: Some(SourceRows { label: column, ..source.clone() }),
        ..points.clone()
    }
}

/// The table is read again, since the weight decides which rows are points. What the user has
/// moved, deleted or added stays so. Returns the reader's notices too.
pub(crate) fn with_weight_column(
    points: &Dataset,
    column: Option<usize>,
    job: &Job,
) -> Result<(Dataset, Vec<String>), ReadError> {
    let Some(source) = &points.source else { return Ok((points.clone(), Vec::new())) };
    let table = Arc::clone(&source.table);
    let roles = ColumnRoles { weight: column, ..table.roles_of(source) };
    let (mut fresh, notices) = table.points_with(roles, job)?.into_dataset_from(table);
    let rows = fresh.source.as_ref().map(|fresh| Arc::clone(&fresh.rows)).unwrap_or_default();
    let mut deleted = Vec::new();
    for (point, row) in rows.iter().enumerate() {
        match source.rows.binary_search(row) {
            Ok(old) => fresh.xy[point] = points.xy[old],
            Err(_) if source.deleted.binary_search(row).is_ok() => deleted.push(point),
            Err(_) => {}
        }
    }
    fresh.remove(&deleted);
    let Dataset { geographic, centre_meridian, has_y_downward, .. } = *points;
    fresh =
        Dataset { geographic, centre_meridian, has_y_downward, crs: points.crs.clone(), ..fresh };
    fresh.source.iter_mut().for_each(|fresh| fresh.deleted = Arc::clone(&source.deleted));
    let mut added = points.clone();
    added.remove(&(0..source.rows.len()).collect::<Vec<_>>());
    if !added.is_empty() {
        fresh.extend(&added);
    }
    if let Some((source, own)) = fresh.source.clone().zip(points.categories.as_ref())
        && let Ok(column) = source.find_column(&own.column)
    {
        fresh.take_categories(&source, column);
    }
    Ok((fresh, notices))
}

/// Takes the groups from the column with this name or number. The error is a whole message.
pub(crate) fn take_groups_from(
    points: &mut Dataset,
    column: &str,
    file: &str,
) -> Result<(), String> {
    let source = points.table()?;
    points.take_categories(&source, source.find_column(column)?);
    match points.categories.as_ref().is_some_and(|own| own.names.is_empty()) {
        true => Err(format!(
            "{file}: has nothing in the column {}, so it gives no groups",
            quoted(column)
        )),
        false => Ok(()),
    }
}
