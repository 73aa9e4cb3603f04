//! Adds points in a regular figure, or replaces them all with random ones.

use super::shared_state::SharedState;
use crate::app::action::{Action, Actions};
use crate::app::document::Edit;
use crate::app::messages::Cause;
use crate::app::widgets::typed_number;
use crate::format::rounded_to;
use crate::io::write::Number;
use crate::points::{Arrangement, Pattern};
use crate::scene::Dataset;
use eframe::egui::{DragValue, Grid, TextEdit, Ui};

const FIELDS: [&str; 4] = ["Centre x", "Centre y", "Radius", "Turn, °"];

pub(super) struct ArrangementForm {
    kind: Arrangement,
    count: usize,
    /// An empty field takes its value from the view.
    typed: [String; 4],
}

impl Default for ArrangementForm {
    fn default() -> Self {
        Self { kind: Arrangement::Polygon, count: 5, typed: Default::default() }
    }
}

impl ArrangementForm {
    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        ui.horizontal(|ui| {
            for (kind, count) in Arrangement::ALL.into_iter().zip([5, 16, 6, 4]) {
                if ui.selectable_value(&mut self.kind, kind, format!("{kind:?}")).changed() {
                    self.count = count;
                }
            }
        });
        let view =
            shared.projected.map_or(shared.view, |it| it.projection.unwrapped_box(&shared.view));
        let radius = 0.25 * view.extent()[0].min(view.extent()[1]);
        let usual = [view.centre()[0], view.centre()[1], radius, 0.0]
            .map(|it| rounded_to(it, 0.3 * radius));
        Grid::new("arrangement").num_columns(4).show(ui, |ui| {
            for (index, (text, name)) in self.typed.iter_mut().zip(FIELDS).enumerate() {
                let label = ui.label(name);
                let field = TextEdit::singleline(text).hint_text(Number(usual[index]).to_string());
                ui.add_sized([72.0, 18.0], field).labelled_by(label.id);
                if index % 2 == 1 {
                    ui.end_row();
                }
            }
        });
        ui.horizontal(|ui| {
            let label = ui.label(if self.kind == Arrangement::Grid {
                "Along a side"
            } else {
                "Points in it"
            });
            ui.add(DragValue::new(&mut self.count).range(1..=1000).speed(0.1))
                .labelled_by(label.id);
            if ui.button("Add these").clicked() {
                actions.push(
                    self.points(usual)
                        .map_or_else(|why| Action::Warn(Cause::Edit, why), Action::AddPoints),
                );
            }
        });
    }

    fn points(&self, usual: [f64; 4]) -> Result<Dataset, String> {
        let value = |field: usize| match self.typed[field].trim() {
            "" => Ok(usual[field]),
            text => typed_number(text, FIELDS[field]),
        };
        Ok(Dataset::plain(self.kind.points(
            self.count,
            [value(0)?, value(1)?],
            value(2)?,
            value(3)?,
        )))
    }
}

pub(super) struct PatternForm {
    pattern: Pattern,
    count: usize,
    seed: u64,
}

impl Default for PatternForm {
    fn default() -> Self {
        Self { pattern: Pattern::Blobs, count: 200, seed: 1 }
    }
}

impl PatternForm {
    pub fn ui(&mut self, ui: &mut Ui, actions: &mut Actions) {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for pattern in Pattern::ALL {
                ui.selectable_value(&mut self.pattern, pattern, format!("{pattern:?}"));
            }
        });
        ui.horizontal(|ui| {
            let name = ui.label("Count");
            ui.add(DragValue::new(&mut self.count).range(1..=1_000_000)).labelled_by(name.id);
            let name = ui.label("Seed");
            ui.add(DragValue::new(&mut self.seed).speed(0.1))
                .labelled_by(name.id)
                .on_hover_text("The same seed gives the same points.");
            let explanation = "Puts these in place of the scene's points. Undo brings them back.";
            if ui.button("Replace all").on_hover_text(explanation).clicked() {
                let points = Dataset::plain(self.pattern.points(self.count, self.seed));
                actions.push(Action::Edit(Edit::Replace(points)));
            }
        });
    }
}
