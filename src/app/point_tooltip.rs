//! What hovering over a point shows: its values, and its row of the user's table.

use super::widgets::{clipped, hint};
use crate::format::counted;
use crate::io::write::Number;
use crate::scene::Dataset;
use eframe::egui::{self, Ui};

/// A taller or wider tooltip would hide the diagram.
const MAX_FIELDS: usize = 14;
const MAX_CHARS: usize = 48;

pub(super) fn point_tooltip(ui: &mut Ui, points: &Dataset, point: usize) {
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    if let Some(label) = points.label(point) {
        ui.strong(clipped(label, MAX_CHARS));
    }
    let [x, y] = points.xy[point].map(Number);
    let weight = points.weights.as_ref().map(|it| format!(", weight {}", Number(it[point])));
    ui.label(format!("Point {point} at {x}, {y}{}", weight.unwrap_or_default()));
    let Some((source, row)) = points.source.as_ref().and_then(|it| Some((it, it.row_of(point)?)))
    else {
        return;
    };
    let table = &source.table;
    hint(ui, format!("From {} {} of the file", table.row_unit(), table.row_number(row)));
    let (titles, cells) = (table.titles(), table.cells(row));
    let mut columns = source.other_columns();
    columns.retain(|&column| !cells[column].is_empty());
    egui::Grid::new("row").min_row_height(0.0).spacing([10.0, 2.0]).show(ui, |ui| {
        for &column in columns.iter().take(MAX_FIELDS) {
            hint(ui, clipped(&titles[column], MAX_CHARS));
            ui.label(clipped(cells[column], MAX_CHARS));
            ui.end_row();
        }
    });
    if columns.len() > MAX_FIELDS {
        hint(ui, format!("and {}", counted(columns.len() - MAX_FIELDS, "more column")));
    }
}
