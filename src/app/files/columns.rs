//! A preview of a table, with pickers for its columns.

use super::options::OpenOptions;
use super::prompts::Confirm;
use crate::app::panels::scale_picker;
use crate::app::widgets::{ACCENT, buttons, hint};
use crate::io::read::{Columns, Preview, Table};
use crate::scene::{Scale, Scene};
use eframe::egui::{self, ComboBox, RichText, Ui};
use std::path::PathBuf;
use std::sync::Arc;

const MAX_ROWS: usize = 8;
const MAX_COLUMNS: usize = 60;

pub(super) struct ColumnPrompt {
    table: Table,
    preview: Preview,
    path: PathBuf,
    options: OpenOptions,
    /// x, y and weight.
    picked: [Option<usize>; 3],
    scale: Scale,
}

pub(super) struct ChosenColumns {
    pub table: Table,
    pub path: PathBuf,
    pub options: OpenOptions,
}

impl ColumnPrompt {
    pub fn new(table: Table, preview: Preview, path: PathBuf, options: OpenOptions) -> Self {
        let mut scene = Scene::default();
        options.overrides.iter().for_each(|overrides| overrides(&mut scene));
        let asked = |name: &Option<String>, found: Option<usize>| {
            let Some(name) = name else { return found };
            let by_name =
                preview.headers.iter().position(|header| header.eq_ignore_ascii_case(name));
            by_name.or(name
                .parse::<usize>()
                .ok()
                .and_then(|n| n.checked_sub(1))
                .filter(|&n| n < preview.headers.len()))
        };
        let Columns { x, y, weight, .. } = &options.columns;
        let picked = [asked(x, preview.x), asked(y, preview.y), asked(weight, preview.weight)];
        Self { table, preview, path, options, picked, scale: scene.scale }
    }

    pub fn ui(&mut self, ui: &mut Ui) -> Option<Confirm> {
        let headers = &self.preview.headers;
        ui.heading("Which columns are the points?");
        hint(ui, self.path.display().to_string());
        egui::ScrollArea::horizontal().show(ui, |ui| {
            egui::Grid::new("preview").striped(true).show(ui, |ui| {
                for row in [headers].into_iter().chain(self.preview.rows.iter().take(MAX_ROWS)) {
                    for (column, cell) in row.iter().enumerate().take(MAX_COLUMNS) {
                        let text = RichText::new(cell.chars().take(24).collect::<String>());
                        let text = if std::ptr::eq(row, headers) {
                            text.strong().underline()
                        } else {
                            text
                        };
                        ui.label(if self.picked.contains(&Some(column)) {
                            text.color(ACCENT)
                        } else {
                            text
                        });
                    }
                    ui.end_row();
                }
            });
        });
        ui.separator();
        ui.horizontal_wrapped(|ui| {
            for (picked, role) in
                self.picked.iter_mut().zip(["x column", "y column", "weight column"])
            {
                ComboBox::from_label(role)
                    .selected_text(picked.map_or("none", |column| &headers[column]))
                    .show_ui(ui, |ui| {
                        ui.selectable_value(picked, None, "none");
                        for (column, header) in headers.iter().enumerate() {
                            ui.selectable_value(picked, Some(column), header);
                        }
                    });
            }
        });
        scale_picker(ui, &mut self.scale);
        let is_complete = matches!(self.picked, [Some(x), Some(y), _] if x != y);
        if !is_complete {
            hint(ui, "Pick one column for x and another for y.");
        }
        let choices = [("Open", Confirm::Yes), ("Cancel", Confirm::Cancel)];
        buttons(ui, &choices[usize::from(!is_complete)..])
    }

    pub fn chosen(self) -> ChosenColumns {
        let headers = &self.preview.headers;
        // A name is safer than a number, which could itself be some column's name.
        let name = |column: usize| {
            let is_unique =
                headers.iter().filter(|other| other.eq_ignore_ascii_case(&headers[column])).count()
                    == 1;
            if is_unique { headers[column].clone() } else { (column + 1).to_string() }
        };
        let [x, y, weight] = self.picked.map(|column| column.map(name));
        let columns = Columns { x, y, z: None, weight: weight.or(Some("none".into())) };
        let (earlier, scale) = (self.options.overrides, self.scale);
        let overrides = Arc::new(move |scene: &mut Scene| {
            earlier.iter().for_each(|overrides| overrides(scene));
            scene.scale = scale;
        });
        let options = OpenOptions { columns, overrides: Some(overrides), ask: false };
        ChosenColumns { table: self.table, path: self.path, options }
    }
}
