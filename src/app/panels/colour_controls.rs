//! The left panel's controls for what colour stands for: under the points, and in their dots.

use super::shared_state::SharedState;
use crate::app::action::{Action, Actions, Export};
use crate::app::document::Edit;
use crate::app::messages::Cause;
use crate::app::widgets::{clipped, heading, help_of, hint, text_field};
use crate::format::amount;
use crate::scene::{ColourBy, Layer, Scene, Style};
use eframe::egui::{self, ComboBox, Ui};

pub(super) fn layers(ui: &mut Ui, style: &mut Style, shown: &[Layer], has_cells: bool) {
    heading(ui, if shown.contains(&Layer::Groups) { "Colour by" } else { "Or colour by" });
    let mut chosen = style.layer;
    egui::Grid::new(shown[0].title()).min_col_width(100.0).show(ui, |ui| {
        for pair in shown.chunks(2) {
            for layer in pair {
                ui.add_enabled_ui(has_cells || !layer.is_about_cells(), |ui| {
                    ui.radio_value(&mut chosen, *layer, layer.title()).on_hover_text(help_of(layer))
                });
            }
            ui.end_row();
        }
    });
    *style = style.with_layer(chosen);
}

pub(super) fn hot_spots(ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
    let shading = shared.rendered.and_then(|rendered| rendered.shading.as_ref());
    let Some(shading) = shading.filter(|_| shared.scene.style.layer == Layer::HotSpots) else {
        return;
    };
    ui.horizontal(|ui| {
        ui.scope(|ui| hint(ui, format!("From a weight of {}", amount(shading.least_weight)))).response.on_hover_text(
            "A density is measured over at least this weight of points. Tick Least cluster weight to choose another.",
        );
        actions.extend(ui.small_button("Export…").clicked().then_some(Action::export(Export::HotSpots)));
    });
}

pub(super) fn dot_picker(ui: &mut Ui, scene: &Scene, actions: &mut Actions) {
    let title = |by: &Option<ColourBy>| match by {
        None => "in one colour".into(),
        Some(ColourBy::Group) => "by group".into(),
        Some(ColourBy::Column(name)) => format!("by {}", clipped(name, 40)),
    };
    let mut chosen = scene.colour_by.clone();
    ui.horizontal(|ui| {
        let label = ui.label("Dots");
        let picker = ComboBox::from_id_salt("dots").width(168.0).height(360.0).truncate();
        let shown = picker.selected_text(title(&chosen)).show_ui(ui, |ui| {
            let columns = 0..scene.points.column_titles().len();
            let columns =
                columns.map(|column| Some(ColourBy::Column(scene.points.column_name(column))));
            for choice in [None, Some(ColourBy::Group)].into_iter().chain(columns) {
                let text = title(&choice);
                ui.selectable_value(&mut chosen, choice, text);
            }
        });
        shown
            .response
            .labelled_by(label.id)
            .on_hover_text("Click an entry of the legend to light its dots.");
    });
    actions.extend((chosen != scene.colour_by).then_some(Action::Edit(Edit::ColourBy(chosen))));
}

pub(super) fn range_field(ui: &mut Ui, scene: &mut Scene, actions: &mut Actions) {
    if !scene.style.layer.has_range() && scene.dot_column().is_none() && scene.style.range.is_none()
    {
        return;
    }
    let shown = scene.style.range.map_or(String::new(), |[low, high]| format!("{low}, {high}"));
    let field = ui.horizontal(|ui| text_field(ui, "Colour range", &shown, "low, high", 120.0));
    let Some(text) = field.inner else { return };
    let end = |text: &str| crate::expression::number(text).ok();
    match text.split_once(',').and_then(|(low, high)| Some([end(low)?, end(high)?])) {
        None if !text.trim().is_empty() => actions.push(Action::Warn(
            Cause::Edit,
            "Write the range as two numbers, such as 10, 500.".into(),
        )),
        range => scene.style.range = range,
    }
}
