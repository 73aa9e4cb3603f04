//! The user's table in a scene: which columns are kept, and how they come back.

use crate::format::counted;
use crate::limits::MAX_SCENE_TABLE_BYTES;
use crate::scene::{ColourBy, Scene, SourceRows};
use crate::table::{Reading, Table, TableKind, TextGrid, listed};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Columns count from 0. Each point has its own cells.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SavedTable {
    columns: Vec<String>,
    kind: TableKind,
    axes: Vec<usize>,
    weight: Option<usize>,
    label: Option<usize>,
    /// The points have no cells for these.
    #[serde(default)]
    left_out: Vec<usize>,
    /// Of the columns that the scene uses. The rows that it lacks may have told how to read them.
    #[serde(default)]
    readings: Vec<(usize, Reading)>,
}

impl SavedTable {
    /// `None` if the points say all that their table does.
    pub fn of(scene: &Scene) -> Option<Self> {
        Self::within(scene, MAX_SCENE_TABLE_BYTES)
    }

    /// The columns that the scene uses are always kept, and then the smallest, up to `limit` bytes.
    pub fn within(scene: &Scene, limit: usize) -> Option<Self> {
        let points = scene.points.whole();
        let source @ SourceRows { table, rows, axes, weight, label, .. } =
            points.source.as_ref()?;
        let mut names = scene.filter.columns().unwrap_or_default();
        names.extend(scene.colour_by.as_ref().and_then(ColourBy::column).map(String::from));
        if names.is_empty() && table.titles() == points.own_titles() {
            return None;
        }
        let mut used =
            Vec::from_iter(names.iter().filter_map(|name| source.find_column(name).ok()));
        used.sort_unstable();
        used.dedup();
        let readings = used.iter().map(|&column| (column, table.reading(column))).collect();
        let mut left_out = table.unread.clone();
        if table.size() > limit {
            let mut sizes = vec![0; table.headers.len()];
            for row in rows.iter().map(|&row| table.row(row as usize)) {
                sizes.iter_mut().zip(row.cells()).for_each(|(size, cell)| *size += cell.len() + 1);
            }
            used.extend(
                points.categories.as_ref().and_then(|own| source.find_column(&own.column).ok()),
            );
            let mut optional = source.other_columns();
            optional.retain(|column| !used.contains(column));
            optional.sort_by_key(|&column| sizes[column]);
            let mut total: usize = sizes.iter().sum();
            while let Some(largest) = optional.pop().filter(|_| total > limit) {
                total -= sizes[largest];
                left_out.push(largest);
            }
        }
        left_out.sort_unstable();
        let (columns, axes) = (table.headers.clone(), axes.clone());
        Some(Self {
            columns,
            kind: table.kind,
            axes,
            weight: *weight,
            label: *label,
            left_out,
            readings,
        })
    }

    /// The cells of a row that are kept.
    pub fn cells<'a>(&self, table: &'a Table, row: usize) -> Vec<&'a str> {
        let cells = table.cells(row).into_iter().enumerate();
        cells.filter(|(at, _)| self.left_out.binary_search(at).is_err()).map(|it| it.1).collect()
    }

    /// Says which columns are left out, if any are.
    pub fn notice(&self, table: &Table) -> Option<String> {
        let titles = Vec::from_iter(self.left_out.iter().map(|&column| table.title(column)));
        (!titles.is_empty()).then(|| {
            format!(
                "a scene keeps up to {} MiB of its table, so this one leaves out {}: {}",
                MAX_SCENE_TABLE_BYTES >> 20,
                counted(titles.len(), "column"),
                listed(&titles)
            )
        })
    }

    /// `kept` has the rows as they were saved, and `dimensions` is that of the points.
    pub fn restore(
        self,
        kept: TextGrid,
        dimensions: usize,
        file: &str,
    ) -> Result<SourceRows, String> {
        let Self { columns, kind, axes, weight, label, mut left_out, readings } = self;
        left_out.sort_unstable();
        let present =
            Vec::from_iter((0..columns.len()).filter(|it| left_out.binary_search(it).is_err()));
        let is_sound = axes.iter().chain(&weight).chain(&label).all(|it| present.contains(it))
            && axes.len() == dimensions
            && present.len() + left_out.len() == columns.len();
        if !is_sound {
            return Err(
                "the table's axes, weight, label and left_out must be among its columns".into()
            );
        }
        let mut grid = TextGrid::default();
        for (point, row) in kept.rows().enumerate() {
            if row.width() != present.len() {
                let cells = counted(row.width(), "cell");
                return Err(format!(
                    "point {point} has {cells}, and the table has {}",
                    present.len()
                ));
            }
            let filled =
                present.iter().zip(row.cells()).try_for_each(|(&at, it)| grid.push_at(at, it));
            filled
                .and_then(|()| grid.end_record(row.number))
                .map_err(|it| format!("the table {it}"))?;
        }
        let rows = Arc::new((0..grid.len() as u32).collect());
        let mut table =
            Table::with_headers(grid, columns, kind).map_err(|it| format!("the table {it}"))?;
        table.readings = readings;
        (table.unread, table.file, table.is_from_scene) = (left_out, file.into(), true);
        Ok(SourceRows {
            table: Arc::new(table),
            rows,
            deleted: Arc::default(),
            axes,
            weight,
            label,
        })
    }
}

impl Scene {
    /// What to tell the user on saving it, if anything.
    pub fn saving_notice(&self) -> Option<String> {
        SavedTable::of(self)?.notice(&self.points.source.as_ref()?.table)
    }
}
