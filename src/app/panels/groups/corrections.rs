//! The controls that correct groups: for the selected points, and for the lit group.

use crate::app::action::{Action, Actions};
use crate::app::panels::SharedState;
use crate::app::widgets::{self, clipped, hint};
use crate::diagram::Groups;
use crate::format::counted;
use crate::library::{Correction, Destination};
use crate::render::offered_colours;
use eframe::egui::{self, Color32, Ui};

/// A menu of the groups, less one. Returns the one that is clicked.
fn group_list(ui: &mut Ui, groups: &Groups, except: Option<usize>) -> Option<usize> {
    let mut clicked = None;
    let area = egui::ScrollArea::vertical().max_height(300.0);
    area.show_rows(ui, ui.spacing().interact_size.y, groups.list.len(), |ui, range| {
        for group in range.filter(|&group| Some(group) != except) {
            clicked =
                ui.button(clipped(&groups.title(group), 40)).clicked().then_some(group).or(clicked);
        }
    });
    clicked
}

pub(super) fn of_selection(ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
    let selection = &shared.focus.selection;
    let Some(groups) = shared.current_groups().filter(|_| !selection.is_empty()) else { return };
    let mut destination = None;
    ui.horizontal(|ui| {
        ui.label(counted(selection.len(), "point"));
        destination = ui.button("Make a new group").clicked().then_some(Destination::NewGroup);
        ui.menu_button("Move to", |ui| {
            let to_none = ui.button("No group").clicked().then_some(Destination::NoGroup);
            destination = group_list(ui, groups, None).map(Destination::Group).or(to_none);
        });
    });
    actions
        .extend(destination.map(|to| Action::Correct(Correction::Assign(selection.clone(), to))));
}

pub(super) fn of_group(ui: &mut Ui, shared: &SharedState<'_>, group: usize, actions: &mut Actions) {
    let Some((groups, found)) = shared.current_groups().zip(shared.groups) else { return };
    let mut correct = |correction| actions.push(Action::Correct(correction));
    ui.horizontal(|ui| {
        ui.add_enabled_ui(groups.list.len() > 1, |ui| {
            ui.menu_button("Merge with", |ui| {
                group_list(ui, groups, Some(group))
                    .into_iter()
                    .for_each(|it| correct(Correction::Merge([group, it])))
            })
        });
        if ui.button("Split in two").on_hover_text("Across its thinnest part.").clicked() {
            correct(Correction::Split(group));
        }
        ui.menu_button("Colour", |ui| {
            egui::Grid::new("colours").min_col_width(0.0).show(ui, |ui| {
                for (index, colour @ [red, green, blue]) in offered_colours().enumerate() {
                    let swatch = egui::Button::new("").fill(Color32::from_rgb(red, green, blue));
                    let swatch = ui.add_sized([26.0, 22.0], swatch);
                    let name = format!("Colour {}", index + 1);
                    swatch.widget_info(|| {
                        egui::WidgetInfo::labeled(egui::accesskit::Role::Button, true, &name)
                    });
                    if swatch.clicked() {
                        correct(Correction::Colour(group, Some(colour)));
                    }
                    if index % 6 == 5 {
                        ui.end_row();
                    }
                }
            });
            if ui.button("The usual one").clicked() {
                correct(Correction::Colour(group, None));
            }
        });
        let [red, green, blue, _] =
            widgets::colour(found.coloured.swatch(group, &Default::default())).to_array();
        let mut colour = [red, green, blue];
        // A menu would close under the picker, so this stands beside it.
        if ui.color_edit_button_srgb(&mut colour).on_hover_text("Any other colour.").changed() {
            correct(Correction::Colour(group, Some(colour)));
        }
    });
}

/// Offers to name every group by what most of it is in a column.
pub(super) fn naming_menu(ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
    let points = &shared.scene.points;
    if points.labels.is_none()
        && points.source.as_ref().is_none_or(|it| it.other_columns().is_empty())
    {
        return;
    }
    ui.menu_button("Name all from", |ui| {
        hint(ui, "Each group takes the value that most of it has.");
        egui::ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
            let is_axis =
                |at: &usize| points.source.as_ref().map_or(*at < 2, |it| it.axes.contains(at));
            for (column, title) in
                points.column_titles().iter().enumerate().filter(|(at, _)| !is_axis(at))
            {
                if ui.button(clipped(title, 40)).clicked() {
                    actions.push(Action::Correct(Correction::NameFrom(column)));
                }
            }
        })
    });
}
