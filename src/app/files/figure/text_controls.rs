//! The export dialog's controls for the words round a figure, and their size.

use crate::limits::{MAX_TEXT_SIZE, MIN_TEXT_SIZE};
use crate::scene::{FigureSettings, TextSize};
use eframe::egui::{self, DragValue, TextEdit, Ui};

/// `usual_size` is in points, and holds until another is chosen.
pub(super) fn text_controls(
    ui: &mut Ui,
    settings: &mut FigureSettings,
    axis_names: &[String; 2],
    usual_size: f64,
) {
    egui::Grid::new("titles").num_columns(2).show(ui, |ui| {
        for (name, text, usual) in [
            ("x axis", &mut settings.x_title, axis_names[0].as_str()),
            ("y axis", &mut settings.y_title, &axis_names[1]),
            ("Legend's title", &mut settings.legend_title, ""),
        ] {
            let label = ui.label(name);
            ui.add(TextEdit::singleline(text).hint_text(usual).desired_width(f32::INFINITY))
                .labelled_by(label.id);
            ui.end_row();
        }
        let (label, mut points) =
            (ui.label("Text size"), settings.text_size.map_or(usual_size, f64::from));
        ui.horizontal(|ui| {
            let field = DragValue::new(&mut points)
                .range(MIN_TEXT_SIZE..=MAX_TEXT_SIZE)
                .clamp_existing_to_range(false);
            let field = field.speed(0.1).max_decimals(1).update_while_editing(false).suffix(" pt");
            if ui.add(field).labelled_by(label.id).changed() {
                settings.text_size = TextSize::try_from(points).ok();
            }
            if settings.text_size.is_some() && ui.small_button("Fit to the page").clicked() {
                settings.text_size = None;
            }
        });
    });
}
