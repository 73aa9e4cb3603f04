//! The preview's two lists: the table's first rows, and those that are skipped.

use super::{Picked, Trial};
use crate::app::widgets::{accent_text, clipped, hint};
use crate::io::read::Table;
use eframe::egui::{self, RichText, ScrollArea, Ui};

/// Enough rows to see what each column holds.
const MAX_ROWS: usize = 20;
/// Every column shown is laid out in each frame. Picked ones are shown wherever they are.
const MAX_COLUMNS: usize = 60;
/// Room for a number to full precision.
const MAX_CELL_CHARS: usize = 22;

impl Picked {
    fn role_of(self, column: usize) -> Option<&'static str> {
        let roles = [(self.x, "x"), (self.y, "y"), (self.weight, "weight"), (self.label, "label")];
        roles.into_iter().find(|role| role.0 == Some(column)).map(|role| role.1)
    }
}

pub(super) fn first_rows(
    ui: &mut Ui,
    table: &Table,
    titles: &[String],
    picked: Picked,
    height: f32,
) {
    let is_shown = |column: &usize| *column < MAX_COLUMNS || picked.role_of(*column).is_some();
    let columns: Vec<usize> = (0..titles.len()).filter(is_shown).collect();
    let accent = accent_text(ui);
    let styled = |column: usize, text: &str| {
        let text = RichText::new(clipped(text, MAX_CELL_CHARS));
        if picked.role_of(column).is_some() { text.color(accent) } else { text }
    };
    // The x column is brought into sight when it changes, as it may be far to the right.
    let memory = ui.scope_id().with("revealed x");
    let is_new = ui.data_mut(|data| {
        let last = data.get_temp_mut_or(memory, None::<(usize, Option<usize>)>);
        let now = (titles.len(), picked.x);
        last.replace(now) != Some(now)
    });
    ui.spacing_mut().scroll = egui::style::ScrollStyle::solid();
    let area =
        ScrollArea::both().id_salt("first rows").max_height(height).auto_shrink([false, true]);
    area.show(ui, |ui| {
        egui::Grid::new("first rows").striped(true).min_row_height(0.0).spacing([14.0, 3.0]).show(
            ui,
            |ui| {
                hint(ui, table.row_unit());
                for &column in &columns {
                    let title = styled(column, &titles[column]).strong().underline();
                    let response = ui.label(title).on_hover_text(&titles[column]);
                    if is_new && picked.x == Some(column) {
                        response.scroll_to_me(Some(egui::Align::Center));
                    }
                }
                ui.end_row();
                for row in 0..table.len().min(MAX_ROWS) {
                    hint(ui, table.row_number(row).to_string());
                    let cells = table.cells(row);
                    for &column in &columns {
                        ui.label(styled(column, cells[column]));
                    }
                    ui.end_row();
                }
            },
        );
    });
}

pub(super) fn notices_and_skipped(
    ui: &mut Ui,
    table: &Table,
    trial: &Trial,
    picked: Picked,
    height: f32,
) {
    if trial.notices.is_empty() {
        return;
    }
    ui.separator();
    let area =
        ScrollArea::vertical().id_salt("skipped").max_height(height).auto_shrink([false, true]);
    area.show(ui, |ui| {
        ui.spacing_mut().item_spacing.y = 2.0;
        trial.notices.iter().for_each(|notice| hint(ui, notice));
        egui::Grid::new("skipped").striped(true).min_row_height(0.0).spacing([14.0, 3.0]).show(
            ui,
            |ui| {
                for skipped in &trial.skipped {
                    let cells = table.cells(skipped.index);
                    ui.label(format!(
                        "Skipped {} {}",
                        table.row_unit(),
                        table.row_number(skipped.index)
                    ));
                    ui.label(format!("a row {}", skipped.reason.describe()));
                    for column in [picked.x, picked.y, picked.weight].into_iter().flatten() {
                        let role = picked.role_of(column).unwrap_or_default();
                        hint(ui, format!("{role} “{}”", clipped(cells[column], MAX_CELL_CHARS)));
                    }
                    ui.end_row();
                }
            },
        );
    });
}
