//! A second view beside the first, and how the number of cells grows.

use super::parameters;
use super::shared_state::SharedState;
use crate::Settings;
use crate::app::action::{Action, Actions, Export};
use crate::app::marks::MarkPainter;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Problem, Task};
use crate::app::widgets::{heading, hint};
use crate::format::{rounded_count, short};
use crate::library::{Against, CellCount, Growth};
use eframe::egui::{self, Context, Sense, Ui};
use std::sync::Arc;

const CHART_HEIGHT: f32 = 250.0;

/// What the right-hand view shows.
#[derive(Clone, Copy)]
pub(in crate::app) struct OtherSide {
    pub settings: Settings,
    pub is_exact: bool,
    pub shows_error: bool,
}

#[derive(Default)]
pub(in crate::app) struct ComparePanel {
    pub other: Option<OtherSide>,
    /// What is charted, once the user has asked.
    against: Option<Against>,
    growth: Task<(ByAddress<ProjectedDiagram>, Against), Growth>,
    /// Of the diagrams that are shown.
    shown: Task<(ByAddress<ProjectedDiagram>, Vec<Settings>), Vec<CellCount>>,
}

impl ComparePanel {
    pub fn update(&mut self, context: &Context, projected: Option<&ByAddress<ProjectedDiagram>>) {
        let key = projected.map(|projected| {
            let other = self.other.map(|other| other.settings.applicable());
            let mut sides: Vec<Settings> =
                [projected.spec.settings].into_iter().chain(other).collect();
            sides.dedup();
            sides.retain(|side| projected.spec.own_models.gives_cells(side.model));
            (projected.clone(), sides)
        });
        self.shown.request(context, key, |(projected, sides), _, reporter| {
            let count = |&side: &Settings| {
                CellCount::of(&projected.diagram.with_settings(side)?, &reporter.job)
            };
            Ok(sides.iter().map(count).collect::<Result<_, _>>()?)
        });
        let key = projected.filter(|it| it.diagram.has_cells()).cloned().zip(self.against);
        self.growth.request(context, key, |(projected, against), _, reporter| {
            Ok(Growth::new(
                &projected.diagram,
                *against,
                |early| reporter.publish(early),
                &reporter.job,
            )?)
        });
    }

    pub fn is_busy(&self) -> bool {
        self.growth.is_busy() || self.shown.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.shown.problem().or(self.growth.problem())
    }

    /// What the chart shows.
    pub fn growth(&self) -> Option<&Arc<Growth>> {
        self.growth.current()
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        egui::ScrollArea::vertical().show(ui, |ui| {
            let mut is_split = self.other.is_some();
            if ui
                .checkbox(&mut is_split, "Two views, side by side")
                .on_hover_text("They pan and zoom together.")
                .changed()
            {
                self.other = is_split.then_some(OtherSide {
                    settings: shared.scene.settings,
                    is_exact: true,
                    shows_error: false,
                });
            }
            if let Some(other) = &mut self.other {
                heading(ui, "The right-hand view");
                let mut shows = (other.is_exact, other.shows_error);
                ui.radio_value(&mut shows, (true, false), "The exact diagram")
                    .on_hover_text("Solves each pixel from all the points.");
                ui.radio_value(&mut shows, (false, false), "Another approximation");
                ui.radio_value(&mut shows, (false, true), "That approximation's error")
                    .on_hover_text("What each pixel's cluster truly lacks of the exact best.");
                (other.is_exact, other.shows_error) = shows;
                let (own, before) = (&shared.scene.own_models, other.settings);
                parameters::model(ui, &mut other.settings, own);
                if other.settings.model == crate::Model::Formula && own.formula.is_none() {
                    other.settings = before;
                }
                if own.gives_cells(other.settings.model) {
                    parameters::numbers(ui, &mut other.settings, false);
                    parameters::engine(ui, &mut other.settings, None);
                }
                parameters::min_weight(ui, &mut other.settings, shared.total_weight());
            }
            ui.separator();
            self.counts(ui, shared, actions);
        });
    }

    fn counts(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        if !shared.projected.is_some_and(|it| it.diagram.has_cells() && it.sites().is_some()) {
            return hint(ui, "There are no cells to count.");
        }
        heading(ui, "Number of cells");
        for count in self.shown.current().iter().flat_map(|counts| counts.iter()) {
            let Settings { beta, epsilon, .. } = count.settings;
            let (name, value) = beta.map_or(("ε", epsilon), |beta| ("β", beta));
            ui.label(format!(
                "At {name} = {}: about {} cells.",
                short(value),
                rounded_count(count.cells)
            ));
        }
        ui.horizontal(|ui| {
            ui.label("Chart");
            for (against, title) in
                [(Against::Epsilon, "against ε"), (Against::Points, "against n")]
            {
                let button = egui::Button::selectable(self.against == Some(against), title);
                if ui.add(button.frame_when_inactive(true)).clicked() {
                    self.against = Some(against).filter(|_| self.against != Some(against));
                }
            }
            let is_ready = self.growth().is_some() && !self.growth.is_busy();
            if ui.add_enabled(is_ready, egui::Button::new("Export…")).clicked() {
                actions.push(Action::export(Export::Chart));
            }
        });
        if let Some(growth) = self.growth() {
            let (area, _) =
                ui.allocate_exact_size([ui.available_width(), CHART_HEIGHT].into(), Sense::hover());
            let marks = growth.chart().marks(area.size().into(), shared.scene.style.theme);
            MarkPainter { painter: ui.painter(), origin: area.min, scale: 1.0 }.paint(&marks);
            hint(
                ui,
                "Filled dots are counted, and hollow ones estimated from random paths. The slope is the power that the cells grow by. Against n, the paper's bound of n log n would give a little over 1.",
            );
        }
        if self.growth.is_busy() {
            hint(ui, "Counting…");
        }
    }
}
