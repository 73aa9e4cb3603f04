//! What the lit group holds: its commonest categories and its ranges, against all the points'.

use crate::app::action::{Action, Actions};
use crate::app::panels::SharedState;
use crate::app::task::{ByAddress, Task};
use crate::app::widgets::{ACCENT, clipped, hint};
use crate::format::percent;
use crate::library::{ColumnContents, Correction, FoundGroups, Summary, group_contents};
use crate::scene::Dataset;
use eframe::egui::{self, Align2, Context, FontId, Rect, Sense, Ui, vec2};

const MAX_OFFERED_NAMES: usize = 2;
const ROW_HEIGHT: f32 = 15.0;
/// The width of a row's figures for all the points.
const OF_ALL: f32 = 92.0;

#[derive(Default)]
pub(in crate::app::panels) struct GroupContents {
    pub task: Task<(ByAddress<FoundGroups>, ByAddress<Dataset>, usize), Vec<ColumnContents>>,
}

impl GroupContents {
    pub fn update(&mut self, context: &Context, shared: &SharedState<'_>, is_shown: bool) {
        let key = || {
            Some((
                shared.groups?.clone(),
                shared.projected?.spec.points.clone(),
                shared.lit_group()?,
            ))
        };
        self.task.request(
            context,
            is_shown.then(key).flatten(),
            |(found, points, group), _, reporter| {
                Ok(group_contents((found.groups(), *group), points, &reporter.job)?)
            },
        );
    }

    pub fn offer_names(&self, ui: &mut Ui, (group, name): (usize, &str), actions: &mut Actions) {
        let all = self.task.current().into_iter().flat_map(|all| all.iter());
        let mut names =
            Vec::from_iter(all.filter_map(|it| it.name.as_ref()).take(MAX_OFFERED_NAMES));
        names.dedup();
        if name.is_empty() && !names.is_empty() {
            ui.horizontal_wrapped(|ui| {
                hint(ui, "Name it");
                for name in
                    names.into_iter().filter(|name| ui.small_button(clipped(name, 36)).clicked())
                {
                    actions.push(Action::Correct(Correction::Rename(vec![(group, name.clone())])));
                }
            });
        }
    }

    pub fn ui(&self, ui: &mut Ui, height: f32) {
        let Some(all) = self.task.current().filter(|all| !all.is_empty()) else { return };
        egui::ScrollArea::vertical().id_salt("contents").max_height(height).show(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 1.0;
            for ColumnContents { column, summary, .. } in all.iter() {
                ui.add_space(4.0);
                ui.strong(clipped(&column.title, 40));
                match summary {
                    Summary::Categories(commonest) => {
                        for &(category, [own, all]) in commonest {
                            let words = format!(
                                "{}: {}",
                                clipped(column.category_label(category), 36),
                                percent(own)
                            );
                            row(ui, &words, &format!("{} of all", percent(all)), [0.0, own]);
                        }
                    }
                    Summary::Range([own, all]) => {
                        let [low, median, high] = own.map(|value| column.label(value));
                        let share = |value: f64| {
                            (value - all[0]) / (all[2] - all[0]).max(f64::MIN_POSITIVE)
                        };
                        let [least, middle, most] = all.map(|value| column.label(value));
                        row(
                            ui,
                            &format!("{low} to {high}, median {median}"),
                            "",
                            [share(own[0]), share(own[2])],
                        );
                        row(ui, "", &format!("all: {least} to {most}, median {middle}"), [0.0; 2]);
                    }
                }
            }
        });
    }
}

/// `bar` is the part of the row's width that is shaded.
fn row(ui: &mut Ui, own: &str, of_all: &str, bar: [f64; 2]) {
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width() - 10.0, ROW_HEIGHT), Sense::hover());
    let words = format!("{own}  {of_all}");
    response.widget_info(|| egui::WidgetInfo::labeled(egui::accesskit::Role::Label, true, &words));
    let (painter, ink, font) =
        (ui.painter_at(rect), ui.visuals().text_color(), FontId::proportional(11.5));
    let [left, right] = bar.map(|share| rect.left() + share as f32 * rect.width());
    painter.rect_filled(
        Rect::from_x_y_ranges(left..=right, rect.y_range()),
        2.0,
        ACCENT.gamma_multiply(0.13),
    );
    painter.text(
        rect.right_center(),
        Align2::RIGHT_CENTER,
        of_all,
        font.clone(),
        ink.gamma_multiply(0.7),
    );
    let room = rect.with_max_x(rect.right() - if of_all.is_empty() { 0.0 } else { OF_ALL });
    painter.with_clip_rect(room).text(
        rect.left_center() + vec2(3.0, 0.0),
        Align2::LEFT_CENTER,
        own,
        font,
        ink,
    );
    response.on_hover_text(words);
}
