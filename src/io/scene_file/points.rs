//! A scene's points, one to a line.

use super::as_ron;
use super::table::SavedTable;
use crate::groups::NO_GROUP;
use crate::points::check_point;
use crate::scene::{Categories, Dataset, Scene};
use crate::table::TextGrid;
use serde::Deserialize;
use serde::de::{Deserializer, Error as _, SeqAccess, Visitor};
use std::io::{self, Write};
use std::sync::Arc;

#[derive(Deserialize)]
#[serde(rename = "Point", deny_unknown_fields)]
struct Row {
    x: f64,
    y: f64,
    z: Option<f64>,
    weight: Option<f64>,
    label: Option<String>,
    group: Option<String>,
    /// This and the rest are since version 3.
    corrected: Option<u32>,
    row: Option<u32>,
    cells: Option<Vec<String>>,
}

#[derive(Default)]
pub(super) struct SavedPoints {
    pub points: Dataset,
    /// For each point, its index among the corrected groups.
    pub corrected: Option<Vec<u32>>,
    pub cells: TextGrid,
}

impl<'de> Deserialize<'de> for SavedPoints {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_seq(Self::default())
    }
}

impl<'de> Visitor<'de> for SavedPoints {
    type Value = Self;

    fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("a list of points")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut rows: A) -> Result<Self, A::Error> {
        let (points, mut labels, mut groups) = (&mut self.points, None, None);
        while let Some(Row { x, y, z, weight, label, group, corrected, row, cells }) =
            rows.next_element()?
        {
            let index = points.len();
            check_point(index, [x, y, z.unwrap_or(0.0)], weight.unwrap_or(1.0))
                .map_err(A::Error::custom)?;
            if index > 0 && z.is_some() != points.z.is_some() {
                return Err(A::Error::custom("either every point has a z, or none does"));
            }
            points.xy.push([x, y]);
            extend_column(&mut points.z, index, z, 0.0);
            extend_column(&mut points.weights, index, weight, 1.0);
            extend_column(&mut labels, index, label, String::new());
            extend_column(&mut groups, index, group, String::new());
            extend_column(&mut self.corrected, index, corrected, NO_GROUP);
            let Some(cells) = cells else { continue };
            if self.cells.len() < index {
                return Err(A::Error::custom("the points that have cells must come first"));
            }
            (cells.iter().try_for_each(|cell| self.cells.push(cell)))
                .and_then(|()| self.cells.end_record(row.unwrap_or(index as u32 + 1)))
                .map_err(|problem| A::Error::custom(format!("the table {problem}")))?;
        }
        points.labels = labels.map(Arc::new);
        points.categories = groups.map(|cells| Arc::new(Categories::new("group".into(), cells)));
        Ok(self)
    }
}

/// A column comes into being at its first value.
fn extend_column<T: Clone>(column: &mut Option<Vec<T>>, index: usize, value: Option<T>, usual: T) {
    if value.is_some() || column.is_some() {
        column.get_or_insert_with(|| vec![usual.clone(); index]).push(value.unwrap_or(usual));
    }
}

/// Numbers get the fewest digits that read back as the same double.
pub(super) fn write_points(
    scene: &Scene,
    saved: Option<&SavedTable>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let points = scene.points.whole();
    for (point, [x, y]) in points.xy.iter().enumerate() {
        write!(out, "        (x: {x:?}, y: {y:?}")?;
        for (name, column) in [("z", &points.z), ("weight", &points.weights)] {
            if let Some(values) = column {
                write!(out, ", {name}: {:?}", values[point])?;
            }
        }
        if let Some(labels) = &points.labels {
            write_text(", label: ", &labels[point], out)?;
        }
        if let Some(group) = points.categories.as_ref().and_then(|own| own.name_of(point)) {
            write_text(", group: ", group, out)?;
        }
        let corrected = scene.grouping.corrected.as_ref().map(|own| own.group_of(point));
        if let Some(group) = corrected.filter(|&group| group != NO_GROUP) {
            write!(out, ", corrected: {group}")?;
        }
        if let Some((saved, source)) = saved.zip(points.source.as_ref())
            && let Some(row) = source.row_of(point)
        {
            write!(out, ", row: {}, cells: [", source.table.row_number(row))?;
            for (index, cell) in saved.cells(&source.table, row).into_iter().enumerate() {
                write_text(if index == 0 { "" } else { ", " }, cell, out)?;
            }
            write!(out, "]")?;
        }
        writeln!(out, "),")?;
    }
    Ok(())
}

/// Most text needs no escapes, and is many times as quick to write without the serialiser.
fn write_text(before: &str, text: &str, out: &mut dyn Write) -> io::Result<()> {
    match text.bytes().all(|byte| matches!(byte, b' '..=b'~') && !b"\"'\\".contains(&byte)) {
        true => write!(out, "{before}\"{text}\""),
        false => write!(out, "{before}{}", as_ron(&text)?),
    }
}
