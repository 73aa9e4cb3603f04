//! The filter: which rows are shown, by ticks, ranges and a typed expression.

mod range;
mod ticks;

use super::shared_state::SharedState;
use crate::app::action::{Action, Actions};
use crate::app::document::Edit;
use crate::app::task::{ByAddress, Problem, Task};
use crate::app::widgets::{clipped, heading, hint, text_field};
use crate::scene::{Condition, Dataset, Filter, Values};
use crate::table::{Column, ColumnKind};
use eframe::egui::{self, Context, Ui};
use range::Histogram;
use std::sync::Arc;
use ticks::Ticks;

/// What all the points hold in one column, whatever the filter.
pub(super) struct ColumnView {
    name: String,
    column: Arc<Column>,
    ticks: Option<Ticks>,
    histogram: Option<Histogram>,
}

#[derive(Default)]
pub(super) struct FilterPanel {
    pub task: Task<(ByAddress<Dataset>, Vec<String>), Vec<ColumnView>>,
}

impl FilterPanel {
    pub fn update(&mut self, context: &Context, shared: &SharedState<'_>, is_shown: bool) {
        let scene = shared.scene;
        let names = || scene.filter.conditions.iter().map(|it| it.column.clone()).collect();
        let key = is_shown.then(|| (ByAddress(scene.points.whole().clone()), names()));
        self.task.request(context, key, |(points, names), _, _| {
            let source = points.table().map_err(Problem)?;
            let view = |name: &String| {
                let column = source.column(name).map_err(Problem)?;
                let ticks = column.has_categories().then(|| Ticks::new(&column, &source.rows));
                let histogram = Histogram::new(&column.sorted(&source.rows), column.is_whole);
                Ok(ColumnView { name: name.clone(), column, ticks, histogram })
            };
            names.iter().map(view).collect()
        });
    }

    pub fn ui(&self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        let scene = shared.scene;
        if scene.points.whole().is_empty() {
            return hint(ui, "Open a file to filter its rows.");
        }
        let mut filter = scene.filter.clone();
        ui.horizontal(|ui| {
            heading(ui, &scene.points.count_label());
            if filter != Filter::default() && ui.button("Show all").clicked() {
                filter = Filter::default();
            }
        });
        column_menu(ui, &scene.points, &mut filter);
        ui.horizontal(|ui| {
            let typed = text_field(
                ui,
                "Where",
                &filter.expression,
                "mag > 2.5 and type = \"quake\"",
                f32::INFINITY,
            );
            typed.inspect(|typed| filter.expression = typed.trim().into());
        });
        egui::ScrollArea::vertical().id_salt("conditions").auto_shrink(false).show(ui, |ui| {
            let views = self.task.latest().map_or(&[][..], |views| views);
            filter.conditions.retain_mut(|condition| {
                let view = views.iter().find(|view| view.name == condition.column);
                ui.separator();
                ui.push_id(condition.column.clone(), |ui| condition_ui(ui, condition, view)).inner
            });
            if filter == Filter::default() {
                hint(ui, "Choose a column, or type a condition and press Enter.");
            }
        });
        actions.extend((filter != scene.filter).then_some(Action::Edit(Edit::Filter(filter))));
    }
}

fn column_menu(ui: &mut Ui, points: &Dataset, filter: &mut Filter) {
    ui.menu_button("Filter by a column", |ui| {
        egui::ScrollArea::vertical().max_height(360.0).show(ui, |ui| {
            let mut titles = points.column_titles().into_iter().enumerate().collect::<Vec<_>>();
            titles.retain(|(_, title)| filter.conditions.iter().all(|it| it.column != *title));
            for (index, title) in &titles {
                if ui.button(clipped(title, 40)).clicked() {
                    let values = Values::Among(Vec::new());
                    filter
                        .conditions
                        .push(Condition { column: points.column_name(*index), values });
                }
            }
        })
    });
}

/// Returns whether the condition is kept.
fn condition_ui(
    ui: &mut Ui,
    Condition { column: name, values }: &mut Condition,
    view: Option<&ColumnView>,
) -> bool {
    let mut is_range = matches!(values, Values::Between(..));
    let header = ui.horizontal(|ui| {
        ui.strong(clipped(name, 20));
        if view.is_some_and(|view| view.ticks.is_some() && view.histogram.is_some()) {
            if ui.selectable_value(&mut is_range, false, "Ticks").changed() {
                *values = Values::Among(Vec::new());
            }
            if ui.selectable_value(&mut is_range, true, "Range").changed() {
                *values = Values::Between(None, None);
            }
        }
        ui.small_button("Remove").clicked()
    });
    match view {
        None => hint(ui, "Reading the column…"),
        Some(ColumnView { column, ticks, histogram, .. }) => {
            match (ticks.as_ref().filter(|_| !is_range), histogram) {
                (Some(ticks), _) => ticks.ui(ui, column, values),
                (None, Some(histogram)) => histogram.ui(ui, column, values),
                (None, None) if column.kind == ColumnKind::Text => hint(ui, "It has no numbers."),
                (None, None) => hint(ui, "It has no values."),
            }
            column
                .notice
                .iter()
                .for_each(|notice| hint(ui, crate::app::messages::sentence(notice)));
        }
    }
    !header.inner
}
