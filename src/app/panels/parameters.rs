//! The controls for the model, the engine and their numbers.

use super::sweep::Sweep;
use crate::app::widgets::{heading, hint, slider};
use crate::format::{short, short_above};
use crate::influence::OwnModels;
use crate::limits::{MAX_EPSILON, MAX_EXPONENT, MIN_EPSILON, MIN_EXPONENT};
use crate::{Diagram, Engine, Model, Settings};
use eframe::egui::{self, Ui};

/// About the most that the paper allows. The cells of a dozen points are then several pixels wide,
/// and the type-1 cells reach beyond the points' dots.
const COARSE_BETA: f64 = 0.49;
/// That of the paper's own figure.
const PAPERS_BETA: f64 = 0.1;

pub(super) fn model(ui: &mut Ui, settings: &mut Settings, own: &OwnModels) {
    heading(ui, "Model");
    ui.horizontal_wrapped(|ui| {
        // Close enough for four to fit the left panel.
        ui.spacing_mut().item_spacing.x = 2.0;
        for &model in Model::NAMED {
            ui.selectable_value(&mut settings.model, model, model.about().title)
                .on_hover_text(model.about().summary);
        }
        if let Some(own) = &own.custom {
            ui.selectable_value(&mut settings.model, Model::Custom, own.name())
                .on_hover_text(Model::Custom.about().summary);
        }
    });
}

/// `is_drawn` is as in [`Sweep`].
pub(super) fn numbers(ui: &mut Ui, settings: &mut Settings, is_drawn: bool) {
    // Unused numbers are greyed and not hidden, so that a click moves no button.
    ui.add_enabled_ui(settings.applicable().beta.is_none(), |ui| {
        let explanation = "Each cell's cluster has at least 1 − ε of the best influence; a smaller ε gives finer cells.";
        let (range, played) = (MIN_EPSILON..=MAX_EPSILON, 0.02..=0.6);
        Sweep { name: "ε", explanation, range, played, is_drawn }.ui(ui, &mut settings.epsilon);
    });
    if settings.model == Model::Formula {
        return;
    }
    ui.add_enabled_ui(settings.model.about().uses_exponent, |ui| {
        let explanation = "Influence falls off as its distance to the power t.";
        let range = MIN_EXPONENT..=MAX_EXPONENT;
        Sweep { name: "t", explanation, played: range.clone(), range, is_drawn }
            .ui(ui, &mut settings.exponent);
    });
}

/// `diagram` is the newest one built from the settings.
pub(super) fn engine(ui: &mut Ui, settings: &mut Settings, diagram: Option<&Diagram>) {
    let mut engine = settings.applicable().engine;
    ui.horizontal(|ui| {
        ui.label(egui::RichText::new("Engine").strong().size(14.5));
        ui.add_enabled_ui(!settings.model.is_own(), |ui| {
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
    if engine == Engine::Paper {
        tolerance(ui, settings, diagram.filter(|it| *it.settings() == settings.applicable()));
    }
}

fn tolerance(ui: &mut Ui, settings: &mut Settings, diagram: Option<&Diagram>) {
    let choices = [
        (
            None,
            "β from ε",
            "The β at which the theorem proves your ε. Its cells are far smaller than a pixel.",
        ),
        (
            Some(PAPERS_BETA),
            "Paper's β",
            "β = 0.1, as in the paper's figure. It proves only a large ε, if any.",
        ),
        (
            Some(COARSE_BETA),
            "Big cells",
            "β = 0.49, at which both types of cell can be seen. It proves little or nothing.",
        ),
    ];
    ui.horizontal(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for (beta, title, explanation) in choices {
            let button =
                egui::Button::selectable(settings.beta == beta, title).frame_when_inactive(true);
            if ui.add(button).on_hover_text(explanation).clicked() {
                settings.beta = beta;
            }
        }
    });
    if let Some(beta) = &mut settings.beta {
        let explanation =
            "The paper's tolerance: a node is far once the box is β/2 of its distance across.";
        slider(ui, beta, 0.001..=0.49, "β", explanation);
    }
    let derived = diagram.and_then(|diagram| Some((diagram.beta()?, diagram.proved_epsilon())));
    let words = match (settings.beta, derived) {
        (_, None) => " \n ".into(),
        (None, Some((beta, _))) => {
            format!(
                "The theorem needs β = {} to prove ε. To see cells, choose Big cells.",
                short(beta)
            )
        }
        (Some(_), Some((_, Some(epsilon)))) => {
            format!(
                "The theorem gives ε = {} for this β. The true error is often far less.",
                short_above(epsilon)
            )
        }
        (Some(_), Some((_, None))) => {
            "The theorem gives no ε for this β. Type-1 cells lie close round the points.".into()
        }
    };
    hint(ui, words);
}

pub(super) fn min_weight(ui: &mut Ui, settings: &mut Settings, total: f64) {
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
