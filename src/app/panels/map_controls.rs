//! The left panel's controls for the coordinates, and for the files that are drawn with the points.

use crate::app::action::{Action, Actions, Export, FileAction};
use crate::app::document::Edit;
use crate::app::messages::Cause;
use crate::app::widgets::{clipped, heading, help_of, hint, text_field};
use crate::scene::{Backdrop, Crs, Link, Projection, Scale, Scene};
use clap::ValueEnum;
use eframe::egui::{self, ComboBox, Slider, SliderClamping, Ui};

pub(super) fn system_field(ui: &mut Ui, scene: &Scene, actions: &mut Actions) {
    let shown = scene.points.crs.as_ref().map_or(String::new(), Crs::name);
    let usual = if scene.points.geographic { "degrees" } else { "such as EPSG:26910" };
    let field = ui.horizontal(|ui| text_field(ui, "System", &shown, usual, 150.0));
    field.response.on_hover_text(
        "The coordinate system. It gives a scale bar and areas, and places exports on a map.",
    );
    match field.inner.as_deref().map(str::trim) {
        None => {}
        Some("") => actions.push(Action::Edit(Edit::Crs(None))),
        Some(text) => actions.push(match text.parse() {
            Ok(crs) => Action::Edit(Edit::Crs(Some(crs))),
            Err(why) => {
                Action::Warn(Cause::Edit, format!("“{}” was not taken: {why}", clipped(text, 40)))
            }
        }),
    }
}

pub(super) fn linked_files(ui: &mut Ui, scene: &Scene, actions: &mut Actions) {
    for link in Link::ALL {
        let Some(path) = scene.linked_path(link) else { continue };
        let (title, is_read, removal) = match link {
            Link::Backdrop => {
                ("Backdrop", scene.backdrop_content().is_some(), Edit::Backdrop(None))
            }
            Link::Boundary => ("Clipped to", scene.boundary().is_some(), Edit::Boundary(None)),
            Link::Places => ("Places", scene.places().is_some(), Edit::Places(None)),
        };
        heading(ui, title);
        ui.horizontal(|ui| {
            actions.extend(ui.small_button("Remove").clicked().then_some(Action::Edit(removal)));
            ui.add(
                egui::Label::new(path.file_name().unwrap_or_default().display().to_string())
                    .truncate(),
            );
        });
        match (link, &scene.backdrop) {
            _ if !is_read => {
                hint(ui, "It could not be read.");
                actions.extend(
                    ui.button("Find it…")
                        .clicked()
                        .then_some(Action::File(FileAction::ChooseLink(link))),
                );
            }
            (Link::Backdrop, Some(backdrop)) => opacity_slider(ui, backdrop, actions),
            (Link::Places, _) if ui.button("Export their groups…").clicked() => {
                actions.push(Action::export(Export::Places))
            }
            _ => {}
        }
    }
}

fn opacity_slider(ui: &mut Ui, backdrop: &Backdrop, actions: &mut Actions) {
    let mut opacity = backdrop.opacity;
    ui.spacing_mut().slider_width = 108.0;
    if ui
        .add(Slider::new(&mut opacity, 0.0..=1.0).clamping(SliderClamping::Edits).text("opacity"))
        .changed()
    {
        actions.push(Action::Edit(Edit::Backdrop(Some(Backdrop { opacity, ..backdrop.clone() }))));
    }
}

/// The meridian in the middle of a map that goes round the globe, or which way y runs in the plane.
pub(super) fn orientation(
    ui: &mut Ui,
    scene: &Scene,
    projection: Option<&Projection>,
    actions: &mut Actions,
) {
    let chosen = scene.points.centre_meridian;
    let found = projection.and_then(Projection::middle_of_wide_map);
    if let Some(mut meridian) = chosen.or(found) {
        ui.horizontal(|ui| {
            let label = ui.label("Centre meridian");
            let field = egui::DragValue::new(&mut meridian).range(-360.0..=360.0).suffix("°");
            if ui.add(field.update_while_editing(false)).labelled_by(label.id).changed() {
                actions.push(Action::Edit(Edit::CentreMeridian(Some(meridian))));
            }
            if chosen.is_some() && ui.small_button("Auto").clicked() {
                actions.push(Action::Edit(Edit::CentreMeridian(None)));
            }
        });
    } else if !scene.points.geographic && scene.points.source.is_some()
        || scene.points.has_y_downward
    {
        let mut is_flipped = scene.points.has_y_downward;
        if ui.checkbox(&mut is_flipped, "y runs downward").changed() {
            actions.push(Action::Edit(Edit::FlipY(is_flipped)));
        }
    }
}

pub(in crate::app) fn scale_picker(ui: &mut Ui, scale: &mut Scale) {
    let picker =
        ComboBox::from_label("Scale").selected_text(format!("{scale:?}")).show_ui(ui, |ui| {
            for choice in Scale::value_variants() {
                ui.selectable_value(scale, *choice, format!("{choice:?}"))
                    .on_hover_text(help_of(choice));
            }
        });
    picker.response.on_hover_text("How the two axes are weighed against each other in distances.");
}
