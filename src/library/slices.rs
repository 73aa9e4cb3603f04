//! The points of each frame, in an animation that steps through a column.

use crate::Error;
use crate::format::counted;
use crate::limits::MAX_FRAMES;
use crate::scene::Dataset;
use crate::table::{Column, ColumnKind};

/// How many ranges a column of numbers is cut into, unless that is chosen.
const USUAL_RANGES: usize = 12;

pub(super) struct Slice {
    /// Such as "month = 3" or "depth 10 to 20".
    pub title: String,
    /// In increasing order.
    pub points: Vec<usize>,
}

/// One for each value of the column, or for each of some even ranges if they are asked for or its
/// values are many.
pub(super) fn slices(
    points: &Dataset,
    column: usize,
    ends: [Option<f64>; 2],
    count: Option<usize>,
) -> Result<Vec<Slice>, Error> {
    let source = points.table().map_err(Error::Invalid)?;
    let column = source.table.column(column);
    let wants_ranges = count.is_some() || ends != [None; 2];
    let slices = match column.kind {
        ColumnKind::Text if wants_ranges => {
            return Err(Error::Invalid(format!(
                "{} holds text, so it has a frame for each value, and no ranges",
                column.title
            )));
        }
        _ if column.has_categories() && !wants_ranges => by_value(&column, &source.rows),
        _ => by_range(&column, &source.rows, ends, count.unwrap_or(USUAL_RANGES))?,
    };
    if slices.iter().all(|slice| slice.points.is_empty()) {
        return Err(Error::Invalid(format!(
            "no point has a value of {} for a frame",
            column.title
        )));
    }
    match slices.len() {
        1..=MAX_FRAMES => Ok(slices),
        count => Err(Error::Invalid(format!(
            "{} has {}, and an animation has from 1 to {MAX_FRAMES} frames",
            column.title,
            counted(count, "value")
        ))),
    }
}

fn by_value(column: &Column, rows: &[u32]) -> Vec<Slice> {
    let mut members = vec![Vec::new(); column.categories.len()];
    rows.iter()
        .enumerate()
        .for_each(|(point, &row)| members[column.category(row as usize)].push(point));
    let slice = |category: usize| Slice {
        title: format!("{} = {}", column.title, column.category_label(category)),
        points: std::mem::take(&mut members[category]),
    };
    column.in_order().into_iter().map(slice).filter(|slice| !slice.points.is_empty()).collect()
}

/// Each range holds its low end, and the last its high end too.
fn by_range(
    column: &Column,
    rows: &[u32],
    ends: [Option<f64>; 2],
    count: usize,
) -> Result<Vec<Slice>, Error> {
    let sorted = column.sorted(rows);
    let (Some(low), Some(high)) =
        (ends[0].or(sorted.first().copied()), ends[1].or(sorted.last().copied()))
    else {
        return Ok(Vec::new());
    };
    if low > high || !(high - low).is_finite() {
        let [low, high] = [low, high].map(|end| column.label(end));
        return Err(Error::Invalid(format!("the ranges cannot run from {low} to {high}")));
    }
    // Whole numbers are cut between each other, so that twelve months make four quarters. So are
    // days, where there are enough of them.
    let is_stepped =
        column.is_whole || column.kind == ColumnKind::Date && high - low >= count as f64;
    let (start, end) = if is_stepped { (low.floor(), high.floor() + 1.0) } else { (low, high) };
    let cut = |index: usize| {
        let even = start + (end - start) * index as f64 / count as f64;
        if is_stepped { even.round() } else { even }
    };
    let mut lows = Vec::from_iter((0..count).map(cut));
    lows.dedup();
    lows.retain(|&own| own == start || own < end);
    let slice = |(index, &from): (usize, &f64)| {
        let to = lows.get(index + 1).copied().unwrap_or(end) - f64::from(is_stepped);
        let title = match [from, to].map(|end| column.label(end)) {
            [from, to] if from == to => format!("{} = {from}", column.title),
            [from, to] => format!("{} {from} to {to}", column.title),
        };
        Slice { title, points: Vec::new() }
    };
    let mut slices = Vec::from_iter(lows.iter().enumerate().map(slice));
    for (point, value) in rows.iter().map(|&row| column.number(row as usize)).enumerate() {
        if (low..=high).contains(&value) {
            slices[lows.partition_point(|&own| own <= value) - 1].points.push(point);
        }
    }
    Ok(slices)
}
