//! The left panel's pickers for the columns that weigh and label the points.

use crate::app::action::{Action, Actions, CloseRequest, ColumnChange, FileAction};
use crate::app::widgets::{column_picker, heading};
use crate::scene::SourceRows;
use eframe::egui::Ui;

pub(super) fn columns(ui: &mut Ui, source: &SourceRows, actions: &mut Actions) {
    heading(ui, "Columns");
    let titles = source.table.titles();
    let SourceRows { mut weight, mut label, .. } = *source;
    column_picker(ui, "Weight", &titles, &mut weight);
    column_picker(ui, "Label", &titles, &mut label);
    let changes = [
        (weight != source.weight).then_some(ColumnChange::Weight(weight)),
        (label != source.label).then_some(ColumnChange::Label(label)),
    ];
    let changes = changes.into_iter().flatten();
    actions.extend(changes.map(|change| Action::File(FileAction::ChangeColumn(change))));
    let explanation = "The table's first rows, its other columns, and the rows that were skipped.";
    if !source.table.is_from_scene
        && ui.button("Import preview…").on_hover_text(explanation).clicked()
    {
        actions.push(Action::close(CloseRequest::ChooseColumns));
    }
}
