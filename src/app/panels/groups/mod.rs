//! The groups: how many there are, and what each holds.

mod contents;
mod corrections;
mod row;

use super::clusters::ClusterList;
use super::shared_state::SharedState;
use super::split_chart::split_chart;
use crate::Model;
use crate::app::action::{Action, Actions, ColumnChange, Export, FileAction};
use crate::app::document::Edit;
use crate::app::messages::Cause;
use crate::app::widgets::{heading, hint};
use crate::format::counted;
use crate::library::{Correction, Cuts};
use crate::scene::{Grouping, Layer, Scene};
use eframe::egui::{self, Slider, SliderClamping, TextEdit, Ui};
use row::{ROW_HEIGHT, respond, row};

#[derive(Default)]
pub(super) struct GroupsPanel {
    pub clusters: ClusterList,
    pub contents: contents::GroupContents,
    /// The lit group's name, while it is being typed.
    typed: Option<(usize, String)>,
    /// The group that the list was last scrolled to.
    revealed: Option<usize>,
}

impl GroupsPanel {
    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        let Some(found) = shared.groups else {
            let is_empty = shared.scene.points.is_empty();
            return hint(
                ui,
                if is_empty { "Add points to see their groups." } else { "Looking for groups…" },
            );
        };
        let groups = found.groups();
        ui.horizontal(|ui| {
            heading(ui, &counted(groups.list.len(), "group"));
            if groups.ungrouped() > 0 {
                hint(ui, format!("and {} in none", counted(groups.ungrouped(), "point")));
            }
            ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
                corrections::naming_menu(ui, shared, actions)
            });
        });
        source_picker(ui, shared.scene, actions);
        let lit = shared.lit_group();
        if let Some(cuts) = &found.cuts {
            count_controls(ui, cuts, &shared.scene.grouping, actions);
        }
        if shared.scene.settings.model == Model::Vector {
            hint(ui, "The vector model's clusters mix groups, so it shows no territories.");
        } else if shared.rendered.is_some_and(|it| {
            it.request.plan.detail > 0.5 && it.request.style.layer == Layer::Groups
        }) && let Some(cuts) = &found.cuts
            && ui
                .button("Colour by these groups")
                .on_hover_text("With few points in view, the canvas shows clusters.")
                .clicked()
        {
            let grouping =
                Grouping { count: Some(cuts.natural_count), ..shared.scene.grouping.clone() };
            actions.push(Action::Edit(Edit::Grouping(grouping)));
        }
        ui.horizontal(|ui| {
            hint(ui, "Export");
            let exports = [
                ("Table…", Export::Groups),
                ("Labels…", Export::Labels),
                ("Territories…", Export::Territories),
            ];
            let clicked =
                exports.into_iter().filter(|(title, _)| ui.small_button(*title).clicked());
            actions.extend(clicked.map(|(_, export)| Action::export(export)));
        });
        corrections::of_selection(ui, shared, actions);
        ui.separator();
        let has_details = lit.is_some() || self.clusters.is_shown();
        let height =
            if has_details { 0.36 * ui.available_height() } else { ui.available_height() - 50.0 };
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = egui::ScrollArea::vertical()
                .id_salt("groups")
                .max_height(height)
                .auto_shrink([false, true]);
            // A group that a correction has lit may be far down the list.
            let is_new = std::mem::replace(&mut self.revealed, lit) != lit
                && shared.scene.grouping.corrected.is_some();
            let offset =
                lit.filter(|_| is_new).map(|group| (group as f32 - 1.0).max(0.0) * ROW_HEIGHT);
            let area = offset.map_or(area.clone(), |offset| area.vertical_scroll_offset(offset));
            area.show_rows(ui, ROW_HEIGHT, found.groups().list.len(), |ui, range| {
                for group in range {
                    let response = row(ui, shared, found, group);
                    self.revealed = if response.clicked() { Some(group) } else { self.revealed };
                    respond(&response, shared, group, actions);
                }
            });
        });
        if has_details {
            ui.separator();
        } else {
            hint(
                ui,
                "Click a group to see what it holds, or to name, merge or split it. Double-click to zoom to it.",
            );
        }
        match lit {
            Some(group) => {
                self.name_field(ui, shared, group, actions);
                self.contents.offer_names(ui, (group, &groups.list[group].name), actions);
                corrections::of_group(ui, shared, group, actions);
                if !self.clusters.is_open() {
                    self.contents.ui(ui, ui.available_height() - 28.0);
                }
            }
            None => self.typed = None,
        }
        self.clusters.ui(ui, shared, actions);
    }

    /// The name is set when the field is left, so that typing it is one step to undo.
    fn name_field(
        &mut self,
        ui: &mut Ui,
        shared: &SharedState<'_>,
        group: usize,
        actions: &mut Actions,
    ) {
        let Some(groups) = shared.current_groups() else { return };
        let (group, mut text) = self
            .typed
            .take()
            .filter(|typed| typed.0 < groups.list.len())
            .unwrap_or((group, groups.list[group].name.clone()));
        let field = ui.horizontal(|ui| {
            let label = ui.label("Name");
            let field = TextEdit::singleline(&mut text).hint_text(format!("Group {}", group + 1));
            ui.add(field.desired_width(f32::INFINITY)).labelled_by(label.id)
        });
        if field.inner.has_focus() {
            self.typed = Some((group, text));
        } else if field.inner.lost_focus() && text.trim() != groups.list[group].name {
            actions.push(Action::Correct(Correction::Rename(vec![(group, text)])));
        }
    }
}

/// Whether groups are found from the points, or taken from a column.
fn source_picker(ui: &mut Ui, Scene { points, grouping, .. }: &Scene, actions: &mut Actions) {
    const FOUND: &str = "the points' density";
    let (titles, current) =
        (points.column_titles(), points.categories.as_ref().map(|own| own.column.as_str()));
    if grouping.corrected.is_some() {
        ui.horizontal(|ui| {
            ui.label("Corrected by hand");
            let explanation = format!("Take the groups from {} again.", current.unwrap_or(FOUND));
            if ui.small_button("Start again").on_hover_text(explanation).clicked() {
                actions.push(Action::Edit(Edit::Grouping(Grouping {
                    corrected: None,
                    ..grouping.clone()
                })));
            }
        });
        return;
    }
    // Without a table, the first two columns are only the position.
    let first = if points.source.is_some() { 0 } else { 2 };
    if titles.len() == first {
        return;
    }
    ui.horizontal(|ui| {
        let label = ui.label("From");
        let picker = egui::ComboBox::from_id_salt("groups from")
            .width(200.0)
            .truncate()
            .selected_text(current.unwrap_or(FOUND));
        let shown = picker.show_ui(ui, |ui| {
            for column in [None].into_iter().chain((first..titles.len()).map(Some)) {
                let title = column.map(|column| titles[column].as_str());
                if ui.selectable_label(title == current, title.unwrap_or(FOUND)).clicked()
                    && title != current
                {
                    actions
                        .push(Action::File(FileAction::ChangeColumn(ColumnChange::Groups(column))));
                }
            }
        });
        shown.response.labelled_by(label.id).on_hover_text(
            "Find the groups, or take your own from a column such as a species or a cell type.",
        );
    });
}

fn count_controls(ui: &mut Ui, cuts: &Cuts, grouping: &Grouping, actions: &mut Actions) {
    let (mut count, mut chosen) = (grouping.count.unwrap_or(cuts.natural_count), grouping.count);
    ui.horizontal(|ui| {
        let label = ui.label("Number");
        ui.spacing_mut().slider_width = ui.available_width() - 125.0;
        // More can be typed than the slider reaches.
        let slider =
            Slider::new(&mut count, 1..=cuts.scores.len() + 1).clamping(SliderClamping::Never);
        if ui.add(slider.update_while_editing(false)).labelled_by(label.id).changed() {
            chosen = Some(count);
        }
        let natural = ui.add_enabled(grouping.count.is_some(), egui::Button::new("Natural"));
        if natural
            .on_hover_text(format!(
                "Let the points decide. They show {}.",
                counted(cuts.natural_count, "group")
            ))
            .clicked()
        {
            chosen = None;
        }
    });
    if let Some(second) = cuts.second_count.filter(|&second| second != count) {
        let scales = format!("Two natural scales: {} and {second}.", cuts.natural_count);
        ui.horizontal_wrapped(|ui| {
            ui.label(scales);
            chosen = ui.button(format!("Show {second}")).clicked().then_some(second).or(chosen);
        });
    }
    chosen = split_chart(ui, &cuts.scores, count, cuts.natural_count).or(chosen);
    if let Some(objection) = &cuts.objection {
        ui.colored_label(ui.visuals().warn_fg_color, format!("{objection}."));
    }
    match chosen {
        _ if chosen == grouping.count => {}
        Some(count) if !(1..=cuts.max_count).contains(&count) => {
            actions.push(Action::Warn(
                Cause::Edit,
                format!("The number of groups must be from 1 to {}.", cuts.max_count),
            ));
        }
        count => actions.push(Action::Edit(Edit::Grouping(Grouping { count, ..grouping.clone() }))),
    }
}
