//! The left panel: the diagram's parameters, and how it is drawn.

use super::shared_state::SharedState;
use crate::app::action::{Action, Actions};
use crate::app::document::Edit;
use crate::app::widgets::{heading, help_of, hint};
use crate::format::short;
use crate::limits::{MAX_EPSILON, MAX_EXPONENT, MIN_EPSILON, MIN_EXPONENT};
use crate::scene::{Backdrop, Layer, OwnModel, Projection, Scale, Scene, Style};
use crate::{Diagram, Engine, Model, Settings};
use clap::ValueEnum;
use eframe::egui::{self, ComboBox, Slider, SliderClamping, Ui};
use std::ops::RangeInclusive;

pub(in crate::app) const CONTROLS_WIDTH: f32 = 236.0;

pub(in crate::app) fn controls(ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
    let scene = shared.scene;
    egui::ScrollArea::vertical().show(ui, |ui| {
        let (mut settings, mut style, mut scale) = (scene.settings, scene.style, scene.scale);
        // Summing a million weights each frame would show.
        let projected = shared.projected.and_then(|projected| projected.sites());
        let total =
            projected.map_or_else(|| scene.points.total_weight(), |sites| sites.total_weight());
        let diagram = shared.projected.map(|projected| &projected.diagram);
        parameters(ui, &mut settings, &scene.own_model, total, diagram);
        ui.separator();
        layers(ui, &mut style);
        super::overlays::overlays(ui, &mut style, diagram);
        scale_picker(ui, &mut scale);
        orientation(ui, scene, shared.projected.map(|it| &it.projection), actions);
        if let Some(backdrop) = &scene.backdrop {
            backdrop_controls(ui, backdrop, actions);
        }
        if let Some(source) = &scene.points.source {
            super::columns::columns(ui, source, actions);
        }
        let edits = [
            (settings != scene.settings).then_some(Edit::Settings(settings)),
            (style != scene.style).then_some(Edit::Style(style)),
            (scale != scene.scale).then_some(Edit::Scale(scale)),
        ];
        actions.extend(edits.into_iter().flatten().map(Action::Edit));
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

/// A slider whose value can also be typed. It never touches a value that the user has not.
fn slider(ui: &mut Ui, value: &mut f64, range: RangeInclusive<f64>, name: &str, explanation: &str) {
    ui.spacing_mut().slider_width = 108.0;
    let is_logarithmic = range.end() / range.start() > 20.0;
    let slider = Slider::new(value, range)
        .logarithmic(is_logarithmic)
        .clamping(SliderClamping::Edits)
        .update_while_editing(false);
    ui.add(slider.custom_formatter(|value, _| short(value)).text(name)).on_hover_text(explanation);
}

/// The model, the engine and their numbers. `diagram` is the newest one built from them.
pub(super) fn parameters(
    ui: &mut Ui,
    settings: &mut Settings,
    OwnModel(own_model): &OwnModel,
    total_weight: f64,
    diagram: Option<&Diagram>,
) {
    heading(ui, "Model");
    ui.horizontal_wrapped(|ui| {
        // Close enough for four to fit the left panel.
        ui.spacing_mut().item_spacing.x = 2.0;
        for &model in Model::ALL {
            ui.selectable_value(&mut settings.model, model, model.about().title)
                .on_hover_text(model.about().summary);
        }
        if let Some(own) = own_model {
            ui.selectable_value(&mut settings.model, Model::Custom, own.name())
                .on_hover_text(Model::Custom.about().summary);
        }
    });
    let mut engine = settings.applicable().engine;
    ui.horizontal(|ui| {
        ui.label(egui::RichText::new("Engine").strong().size(14.5));
        ui.add_enabled_ui(settings.model != Model::Custom, |ui| {
            ui.selectable_value(&mut engine, Engine::Certified, "Certified")
                .on_hover_text("Stops splitting a box as soon as one cluster is proved to be within ε of the best all over it.")
                .on_disabled_hover_text("A model of your own runs only in the paper engine.");
        });
        ui.selectable_value(&mut engine, Engine::Paper, "Paper")
            .on_hover_text("The published construction, step for step, whose cells are far finer.");
    });
    if engine != settings.applicable().engine {
        settings.engine = engine;
    }
    // The buttons come first and unused numbers are greyed, so that a click moves no button.
    ui.add_enabled_ui(settings.applicable().beta.is_none(), |ui| {
        let explanation = "Each cell's cluster has at least 1 − ε of the best influence; a smaller ε gives finer cells.";
        slider(ui, &mut settings.epsilon, MIN_EPSILON..=MAX_EPSILON, "ε", explanation);
    });
    ui.add_enabled_ui(settings.model.about().uses_exponent, |ui| {
        let explanation = "Influence falls off as its distance to the power t.";
        slider(ui, &mut settings.exponent, MIN_EXPONENT..=MAX_EXPONENT, "t", explanation);
    });
    min_weight(ui, settings, total_weight);
    if engine == Engine::Paper {
        tolerance(
            ui,
            settings,
            diagram.filter(|diagram| *diagram.settings() == settings.applicable()),
        );
    }
}

fn min_weight(ui: &mut Ui, settings: &mut Settings, total: f64) {
    const WHERE: &str = "A least weight applies only to the density model and the falloff model, in the certified engine.";
    let (applies, mut is_on) = (settings.takes_min_weight(), settings.min_weight.is_some());
    let toggle =
        ui.add_enabled(applies || is_on, egui::Checkbox::new(&mut is_on, "Least cluster weight"));
    let explanation = "Only clusters at least this heavy compete, which brings out hot spots. No group is lighter.";
    if toggle.on_hover_text(explanation).on_disabled_hover_text(WHERE).changed() {
        settings.min_weight = is_on.then(|| suggested_min_weight(total));
    }
    match &mut settings.min_weight {
        Some(least) if applies => {
            let most = total.max(*least).max(f64::MIN_POSITIVE);
            slider(ui, least, (most * 1e-3).min(1.0)..=most, "weight", explanation);
        }
        Some(_) => hint(ui, WHERE),
        None => {}
    }
}

/// A few per cent of the total, as a round number.
fn suggested_min_weight(total: f64) -> f64 {
    let share = 0.03 * total;
    if total >= 3.0 {
        crate::format::rounded_to(share, 0.1 * share).round().max(3.0)
    } else {
        0.5 * total
    }
}

fn tolerance(ui: &mut Ui, settings: &mut Settings, diagram: Option<&Diagram>) {
    let mut is_set = settings.beta.is_some();
    let explanation =
        "The paper's tolerance: a node is far once the box is β/2 of its distance across.";
    if ui.checkbox(&mut is_set, "Set β directly").on_hover_text(explanation).changed() {
        settings.beta = is_set.then_some(0.1);
    }
    if let Some(beta) = &mut settings.beta {
        slider(ui, beta, 0.001..=0.49, "β", explanation);
    }
    let derived = diagram.and_then(|diagram| Some((diagram.beta()?, diagram.proved_epsilon())));
    hint(
        ui,
        match (settings.beta, derived) {
            (_, None) => " ".into(),
            (None, Some((beta, _))) => format!("The theorem needs β = {}.", short(beta)),
            (Some(_), Some((_, Some(epsilon)))) => {
                format!("The theorem gives ε = {}.", crate::format::short_above(epsilon))
            }
            (Some(_), Some((_, None))) => "The theorem gives no ε for this β.".into(),
        },
    );
}

fn layers(ui: &mut Ui, style: &mut Style) {
    heading(ui, "Colour by");
    egui::Grid::new("layers").min_col_width(100.0).show(ui, |ui| {
        for pair in Layer::value_variants().chunks(2) {
            for layer in pair {
                ui.radio_value(&mut style.layer, *layer, layer.title())
                    .on_hover_text(help_of(layer));
            }
            ui.end_row();
        }
    });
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
