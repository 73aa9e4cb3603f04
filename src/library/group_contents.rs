//! What a group holds, column by column, against all the points.

use crate::diagram::Groups;
use crate::scene::{Dataset, SourceRows, majority_name};
use crate::table::{Column, ColumnKind};
use crate::{Error, Job};
use std::cmp::Reverse;
use std::sync::Arc;

/// Of a wider table, only the first columns are looked at.
const MAX_COLUMNS: usize = 40;
/// A column lists this many categories at most, and none with less than this share of the group.
const MAX_CATEGORIES: usize = 3;
const MIN_SHARE: f64 = 0.01;

pub(crate) struct ColumnContents {
    pub column: Arc<Column>,
    pub summary: Summary,
    /// The name that this column would give the group.
    pub name: Option<String>,
    /// From 0 for a group that is like the whole in this column, to 1.
    unlikeness: f64,
}

pub(crate) enum Summary {
    /// The commonest categories, each with its share of the group and of all the points.
    Categories(Vec<(usize, [f64; 2])>),
    /// The least, the median and the greatest: of the group, and of all the points.
    Range([[f64; 3]; 2]),
}

/// The columns that can say something of a group: not its position, nor one that names each row.
fn telling_columns(source: &SourceRows) -> impl Iterator<Item = Arc<Column>> {
    let is_wanted = |at: &usize| {
        let profile = &source.table.profiles()[*at];
        !source.axes.contains(at) && !source.table.unread.contains(at) && !profile.counts_rows
    };
    let columns = (0..source.table.headers.len()).filter(is_wanted).take(MAX_COLUMNS);
    columns.map(|at| source.table.column(at)).filter(|column| {
        column.categories.len() != 1
            && (column.kind != ColumnKind::Text
                || 4 * column.categories.len() <= 3 * source.table.len())
    })
}

/// For each group, the table's rows that it holds.
fn rows_by_group(groups: &Groups, source: &SourceRows) -> Vec<Vec<u32>> {
    let in_table = |points: Vec<usize>| {
        points.into_iter().filter_map(|it| source.rows.get(it).copied()).collect()
    };
    groups.rows().into_iter().map(in_table).collect()
}

/// The categories of these rows with their counts, the commonest first.
fn commonest(column: &Column, rows: &[u32]) -> Vec<(usize, usize)> {
    let mut categories = Vec::from_iter(rows.iter().map(|&row| column.category(row as usize)));
    categories.sort_unstable();
    let mut counts =
        Vec::from_iter(categories.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())));
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
}

/// The columns in which it differs most from the whole come first.
pub(crate) fn group_contents(
    (groups, group): (&Groups, usize),
    points: &Dataset,
    job: &Job,
) -> Result<Vec<ColumnContents>, Error> {
    let source = points.table().map_err(Error::Invalid)?;
    let (own, all) = (rows_by_group(groups, &source).swap_remove(group), &source.rows);
    let mut contents = Vec::new();
    for column in telling_columns(&source).filter(|_| !own.is_empty()) {
        job.check()?;
        let (summary, unlikeness) = if column.kind == ColumnKind::Text || column.has_categories() {
            let totals = column.counts(all);
            let shares = |(category, count): (usize, usize)| {
                (
                    category,
                    [count as f64 / own.len() as f64, totals[category] as f64 / all.len() as f64],
                )
            };
            let mut shares = Vec::from_iter(commonest(&column, &own).into_iter().map(shares));
            let excess = shares.iter().map(|(_, [own, all])| (own - all).max(0.0)).sum();
            shares.truncate(MAX_CATEGORIES);
            shares.retain(|(_, [own, _])| *own >= MIN_SHARE);
            (Summary::Categories(shares), excess)
        } else {
            let sorted = [column.sorted(&own), column.sorted(all)];
            let Some(&median) = sorted[0].get(sorted[0].len() / 2) else { continue };
            let below = sorted[1].partition_point(|&it| it < median)
                + sorted[1].partition_point(|&it| it <= median);
            let ends = sorted.each_ref().map(|it| [it[0], it[it.len() / 2], it[it.len() - 1]]);
            (Summary::Range(ends), (below as f64 / sorted[1].len() as f64 - 1.0).abs())
        };
        let name = (column.kind == ColumnKind::Text).then(|| name_from(&column, &own)).flatten();
        contents.push(ColumnContents { column, summary, name, unlikeness });
    }
    contents.sort_by(|a, b| b.unlikeness.total_cmp(&a.unlikeness));
    Ok(contents)
}

/// That of what most of these rows are, in a column of categories.
fn name_from(column: &Column, rows: &[u32]) -> Option<String> {
    let parts = commonest(column, rows)
        .into_iter()
        .map(|(it, count)| (column.categories[it].as_str(), count));
    let name = majority_name(
        parts.filter(|(name, _)| !matches!(*name, "NA" | "NaN" | "nan")),
        rows.len(),
    )?;
    Some(if column.kind == ColumnKind::Text { name } else { format!("{} {name}", column.title) })
}

/// For each group that has one, the name of what most of it is in a column of categories. Where
/// groups would share a name, they are numbered.
pub(super) fn names_from(
    groups: &Groups,
    source: &SourceRows,
    column: &Column,
) -> Vec<(usize, String)> {
    let name = |(group, rows): (usize, Vec<u32>)| Some((group, name_from(column, &rows)?));
    let names =
        Vec::from_iter(rows_by_group(groups, source).into_iter().enumerate().filter_map(name));
    let mut seen = std::collections::HashMap::<&str, usize>::new();
    let mut numbered = Vec::new();
    for (group, name) in &names {
        let count = seen.entry(name).and_modify(|count| *count += 1).or_insert(1);
        numbered
            .push((*group, if *count == 1 { name.clone() } else { format!("{name} ({count})") }));
    }
    numbered
}
