//! The left panel: the diagram's parameters, and how it is drawn. Each workspace has in front what
//! it needs, and folds the rest away.

use super::formula::FormulaPanel;
use super::shared_state::SharedState;
use super::{overlays, parameters};
use crate::app::action::{Action, Actions};
use crate::app::document::Edit;
use crate::app::modes::Workspace;
use crate::app::preferences::Preferences;
use crate::app::widgets::{heading, help_of, hint};
use crate::scene::{Backdrop, Layer, Projection, Scale, Scene, Style};
use clap::ValueEnum;
use eframe::egui::{self, CollapsingHeader, ComboBox, Slider, SliderClamping, Ui};

pub(in crate::app) const CONTROLS_WIDTH: f32 = 236.0;

#[derive(Clone, Copy)]
enum Section {
    Model,
    Engine,
    MinWeight,
    Layers(&'static [Layer]),
    CellSwitches,
    DataSwitches,
    Files,
}

/// Those in front, and those that are folded away.
fn sections(workspace: Workspace) -> [&'static [Section]; 2] {
    use {Layer::*, Section::*};
    match workspace {
        Workspace::Diagram => [
            &[Model, Engine, Layers(&[Groups, Cluster, Type, Influence]), CellSwitches],
            &[Layers(&[Size, Ratio, Depth, Error]), MinWeight, DataSwitches, Files],
        ],
        Workspace::Data => [
            &[Layers(&[Groups, Cluster, Influence, Size]), DataSwitches, Files, Model, MinWeight],
            &[Layers(&[Type, Ratio, Depth, Error]), CellSwitches, Engine],
        ],
    }
}

pub(in crate::app) fn controls(
    ui: &mut Ui,
    formula: &mut FormulaPanel,
    shared: &SharedState<'_>,
    actions: &mut Actions,
) {
    let (scene, preferences) = (shared.scene, shared.preferences);
    let [in_front, folded] = sections(preferences.workspace);
    let mut edited = scene.clone();
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        in_front.iter().for_each(|&it| section(ui, it, (&mut edited, formula), shared, actions));
        ui.separator();
        let more = CollapsingHeader::new("More settings").open(Some(preferences.shows_more));
        let more = more.show_unindented(ui, |ui| {
            folded.iter().for_each(|&it| section(ui, it, (&mut edited, formula), shared, actions))
        });
        if more.header_response.clicked() {
            actions.push(Action::Prefer(Preferences {
                shows_more: !preferences.shows_more,
                ..preferences
            }));
        }
    });
    let edits = [
        (edited.settings != scene.settings).then_some(Edit::Settings(edited.settings)),
        (edited.style != scene.style).then_some(Edit::Style(edited.style)),
        (edited.scale != scene.scale).then_some(Edit::Scale(edited.scale)),
    ];
    actions.extend(edits.into_iter().flatten().map(Action::Edit));
}

fn section(
    ui: &mut Ui,
    section: Section,
    (scene, formula): (&mut Scene, &mut FormulaPanel),
    shared: &SharedState<'_>,
    actions: &mut Actions,
) {
    let diagram = shared.projected.map(|projected| &projected.diagram);
    let has_cells = scene.own_models.gives_cells(scene.settings.model);
    match section {
        Section::Model => {
            parameters::model(ui, &mut scene.settings, &scene.own_models);
            if let Some(own) = &scene.own_models.formula
                && scene.settings.model == crate::Model::Formula
            {
                formula.ui(ui, own, shared, actions);
            }
            if has_cells {
                parameters::numbers(ui, &mut scene.settings, shared.is_drawn());
            }
        }
        Section::Engine if !has_cells => {}
        Section::Engine => parameters::engine(ui, &mut scene.settings, diagram),
        Section::MinWeight => {
            parameters::min_weight(ui, &mut scene.settings, shared.total_weight())
        }
        Section::Layers(shown) => layers(ui, &mut scene.style, shown, has_cells),
        Section::CellSwitches => {
            let has_few = shared.rendered.is_none_or(|it| it.request.plan.detail > 0.0);
            overlays::of_cells(ui, &mut scene.style, diagram, has_few)
        }
        Section::DataSwitches => overlays::of_data(ui, &mut scene.style),
        Section::Files => {
            scale_picker(ui, &mut scene.scale);
            orientation(ui, scene, shared.projected.map(|it| &it.projection), actions);
            scene.backdrop.iter().for_each(|backdrop| backdrop_controls(ui, backdrop, actions));
            scene.points.source.iter().for_each(|it| super::columns::columns(ui, it, actions));
        }
    }
}

fn layers(ui: &mut Ui, style: &mut Style, shown: &[Layer], has_cells: bool) {
    heading(ui, if shown.contains(&Layer::Groups) { "Colour by" } else { "Or colour by" });
    egui::Grid::new(shown[0].title()).min_col_width(100.0).show(ui, |ui| {
        for pair in shown.chunks(2) {
            for layer in pair {
                ui.add_enabled_ui(has_cells || !layer.is_about_cells(), |ui| {
                    ui.radio_value(&mut style.layer, *layer, layer.title())
                        .on_hover_text(help_of(layer))
                });
            }
            ui.end_row();
        }
    });
}

/// The meridian in the middle of a map that goes round the globe, or which way y runs in the plane.
fn orientation(ui: &mut Ui, scene: &Scene, projection: Option<&Projection>, actions: &mut Actions) {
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

fn backdrop_controls(ui: &mut Ui, backdrop: &Backdrop, actions: &mut Actions) {
    heading(ui, "Backdrop");
    ui.horizontal(|ui| {
        if ui.small_button("Remove").clicked() {
            actions.push(Action::Edit(Edit::Backdrop(None)));
        }
        let name = backdrop.path.file_name().unwrap_or_default().display().to_string();
        ui.add(egui::Label::new(name).truncate());
    });
    if backdrop.content.is_none() {
        return hint(ui, "It could not be read.");
    }
    let mut opacity = backdrop.opacity;
    ui.spacing_mut().slider_width = 108.0;
    if ui
        .add(Slider::new(&mut opacity, 0.0..=1.0).clamping(SliderClamping::Edits).text("opacity"))
        .changed()
    {
        actions.push(Action::Edit(Edit::Backdrop(Some(Backdrop { opacity, ..backdrop.clone() }))));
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
