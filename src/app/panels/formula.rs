//! The controls of the Formula model: its text, its letters, and what is known of its properties.

use super::shared_state::SharedState;
use super::sweep::Sweep;
use crate::app::action::{Action, Actions};
use crate::app::document::Edit;
use crate::app::task::Task;
use crate::app::widgets::hint;
use crate::influence::{FormulaError, FormulaText, PRESETS, Preset, check_properties};
use crate::scene::Dataset;
use crate::{Formula, Member, Model, Property, Violation};
use eframe::egui::text::{LayoutJob, TextFormat};
use eframe::egui::{self, ComboBox, Context, FontId, Label, RichText, TextEdit, Ui};
use std::ops::RangeInclusive;

/// Any other value can be typed.
const LETTER_RANGE: RangeInclusive<f64> = 0.0..=4.0;
const PLAYED_RANGE: RangeInclusive<f64> = 0.25..=4.0;
const NAMES: &str = "n is the number of members. Inside sum, mean, min and max, w is a member's weight, x and y its offset from the place, and d its distance. Any other letter gets a slider.";
/// How much of the text shows on each side of a wrong character.
const CONTEXT: usize = 12;

#[derive(Default)]
pub(in crate::app) struct FormulaPanel {
    /// What is typed, which need not be a formula yet, and the formula that it was typed over.
    draft: Option<(FormulaText, Formula)>,
    properties: Task<Formula, Vec<(Property, Option<Violation>)>>,
}

impl FormulaPanel {
    pub fn update(&mut self, context: &Context, shared: &SharedState<'_>) {
        let is_wanted =
            shared.scene.settings.model == Model::Formula && !super::is_playing(context);
        let formula = shared.scene.own_models.formula.clone().filter(|_| is_wanted);
        self.properties.request(context, formula, |formula, _, reporter| {
            Ok(check_properties(formula, &reporter.job)?)
        });
    }

    pub fn is_busy(&self) -> bool {
        self.properties.is_busy()
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        formula: &Formula,
        shared: &SharedState<'_>,
        actions: &mut Actions,
    ) {
        let draft = self.draft.take().filter(|(_, over)| over == formula);
        let mut text = draft.map_or_else(|| formula.text().clone(), |(text, _)| text);
        let error = Formula::try_from(text.clone()).err();
        let preset = PRESETS.iter().find(|preset| preset.text == text.influence);
        if let Some(chosen) = preset_picker(ui, preset) {
            text = chosen.formula().text().clone();
        }
        field(ui, &mut text.influence, 0, error.as_ref());
        hint(ui, preset.map_or(NAMES, |preset| preset.meaning));
        for (letter, value) in
            text.letters.iter_mut().filter(|it| formula.text().letters.contains_key(it.0))
        {
            let (name, is_drawn) = (&letter.to_string(), shared.is_drawn());
            let explanation = "A free letter of the formula. Any number can be typed.";
            Sweep { name, explanation, range: LETTER_RANGE, played: PLAYED_RANGE, is_drawn }
                .ui(ui, value);
        }
        self.properties(ui, formula, actions);
        let bounds =
            egui::CollapsingHeader::new("Bounds, for cells").default_open(formula.has_bounds());
        bounds.show_unindented(ui, |ui| {
            hint(ui, "With both of these the paper engine builds cells, whose ε rests on them.");
            field(ui, &mut text.delta, 1, error.as_ref());
            field(ui, &mut text.domination, 2, error.as_ref());
        });
        text.letters.retain(|_, value| value.is_finite());
        let newest = Formula::try_from(text.clone()).unwrap_or_else(|_| formula.clone());
        if newest != *formula {
            actions.push(Action::Edit(Edit::Formula(newest.clone())));
        }
        // A letter keeps its value while it is missing from a half-typed formula.
        text.letters.extend(&newest.text().letters);
        self.draft = Some((text, newest));
    }

    fn properties(&self, ui: &mut Ui, formula: &Formula, actions: &mut Actions) {
        let found = self.properties.current();
        let meanings = [
            (
                "Similarity",
                "Scaling or turning about the place changes every influence by one factor.",
            ),
            ("Locality", "Small moves of the members change the influence little, as δ says."),
            (
                "Domination",
                "Points that are far enough beyond the nearest, as P says, hardly matter.",
            ),
        ];
        for (index, (title, meaning)) in meanings.into_iter().enumerate() {
            let loose = if index > 0 && !formula.has_bounds() {
                " No bound is given, so a very loose one is tried."
            } else {
                ""
            };
            match found.map(|found| &found[index].1) {
                None => hint(ui, format!("{title}: checking…")),
                Some(None) => {
                    let how =
                        format!("{meaning} It held on 2,000 samples, which is no proof.{loose}");
                    ui.label(format!("✔ {title} holds in samples")).on_hover_text(how);
                }
                Some(Some(violation)) => {
                    let text = RichText::new(format!("✖ {title} is broken"))
                        .color(ui.visuals().error_fg_color);
                    let how = format!("{meaning}{loose}\n\nBut {}.", violation.problem());
                    let points = violation.points();
                    let link = ui.link(text).on_hover_text(how + "\n\nClick to see those points.");
                    if link.clicked() {
                        actions.extend(showing(points, violation.problem()));
                    }
                }
            }
        }
    }
}

/// Puts the points of a violation on the canvas, with their query point pinned.
fn showing(points: &[Member], problem: &str) -> Vec<Action> {
    let note = |rest: &str| {
        Action::Notify(vec![format!("{}{rest}", crate::app::messages::sentence(problem))])
    };
    if points.is_empty() {
        return vec![note("")];
    }
    let weights = Some(points.iter().map(Member::weight).collect());
    let xy: Vec<[f64; 2]> = points.iter().map(Member::offset).collect();
    let all = crate::Bounds::of(xy.iter().copied().chain([[0.0; 2]]));
    vec![
        Action::Edit(Edit::Replace(Dataset { weights, ..Dataset::plain(xy) })),
        Action::Pin(Some([0.0; 2])),
        Action::Show(crate::Bounds::around(all.centre(), 0.7 * all.side())),
        note(" Undo brings your points back."),
    ]
}

fn preset_picker(ui: &mut Ui, current: Option<&Preset>) -> Option<&'static Preset> {
    let picker =
        ComboBox::from_label("Preset").selected_text(current.map_or("Your own", |it| it.title));
    let entries = |ui: &mut Ui| {
        let all: &'static [Preset] = &PRESETS;
        let clicked = all.iter().filter(|preset| {
            let is_current = current.is_some_and(|it| it.title == preset.title);
            ui.selectable_label(is_current, preset.title).on_hover_text(preset.meaning).clicked()
        });
        clicked.fold(None, |_, preset| Some(preset))
    };
    picker.show_ui(ui, entries).inner.flatten()
}

/// `part` is as in [`FormulaError`].
fn field(ui: &mut Ui, text: &mut String, part: usize, error: Option<&FormulaError>) {
    let (name, example) =
        [("F =", "sum(w) / max(d)^2"), ("δ(x) =", "(1-x)^-2 - 1"), ("P(n) =", "sqrt(n)")][part];
    ui.horizontal_top(|ui| {
        let label = ui.label(name);
        let field = TextEdit::multiline(text).font(FontId::monospace(12.0)).hint_text(example);
        let field = field.desired_rows(if part == 0 { 2 } else { 1 }).return_key(None);
        ui.add(field.desired_width(f32::INFINITY)).labelled_by(label.id).on_hover_text(NAMES);
    });
    let Some(FormulaError { error, .. }) = error.filter(|error| error.part == part) else { return };
    let (colour, mut line) = (ui.visuals().error_fg_color, LayoutJob::default());
    let piece = |from: usize, to: usize| -> String {
        text.chars().chain([' ']).take(to).skip(from).collect()
    };
    let plain = TextFormat::simple(FontId::monospace(12.0), ui.visuals().text_color());
    let wrong = TextFormat { background: colour, color: egui::Color32::WHITE, ..plain.clone() };
    line.append(&piece(error.at.saturating_sub(CONTEXT), error.at), 0.0, plain.clone());
    line.append(&piece(error.at, error.at + 1), 0.0, wrong);
    line.append(&piece(error.at + 1, error.at + CONTEXT), 0.0, plain);
    ui.add(Label::new(line).truncate());
    ui.colored_label(colour, crate::app::messages::sentence(&error.to_string()));
}
