//! The groups: how many there are, and what each holds.

use super::clusters::ClusterList;
use super::shared_state::SharedState;
use super::split_chart::split_chart;
use crate::Model;
use crate::app::action::{Action, Actions, ColumnChange, Export, FileAction};
use crate::app::document::Edit;
use crate::app::focus::Highlight;
use crate::app::messages::Cause;
use crate::app::widgets::{self, heading, hint};
use crate::diagram::Groups;
use crate::format::{amount, counted, percent, point_label, rough};
use crate::geometry::Bounds;
use crate::library::{Cuts, FoundGroups};
use crate::scene::{Dataset, Grouping, Layer};
use eframe::egui::{
    self, Align2, FontId, Rect, Response, Sense, Slider, SliderClamping, Stroke, TextEdit, Ui, vec2,
};

const ROW_HEIGHT: f32 = 38.0;

#[derive(Default)]
pub(super) struct GroupsPanel {
    pub clusters: ClusterList,
    /// The lit group's name, while it is being typed.
    typed: Option<(usize, String)>,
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
        });
        source_picker(ui, &shared.scene.points, actions);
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
        ui.separator();
        let lit = shared.lit_group();
        let has_details = lit.is_some() || self.clusters.is_shown();
        let height =
            if has_details { 0.5 * ui.available_height() } else { ui.available_height() - 40.0 };
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            let area = egui::ScrollArea::vertical()
                .id_salt("groups")
                .max_height(height)
                .auto_shrink([false, true]);
            area.show_rows(ui, ROW_HEIGHT, found.groups().list.len(), |ui, range| {
                for group in range {
                    let response = row(ui, shared, found, group);
                    respond(&response, shared, group, actions);
                }
            });
        });
        if has_details {
            ui.separator();
        } else {
            hint(ui, "Click a group to light it or name it. Double-click to zoom to it.");
        }
        match lit {
            Some(group) => self.name_field(ui, shared, group, actions),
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
        let Some(groups) = shared.current_groups().filter(|groups| !groups.are_given()) else {
            return;
        };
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
            let mut grouping = shared.scene.grouping.clone();
            grouping.rename(groups, group, &text);
            actions.push(Action::Edit(Edit::Grouping(grouping)));
        }
    }
}

/// Whether groups are found from the points, or taken from a column.
fn source_picker(ui: &mut Ui, points: &Dataset, actions: &mut Actions) {
    const FOUND: &str = "the points' density";
    let (titles, current) =
        (points.category_columns(), points.categories.as_ref().map(|own| own.column.as_str()));
    if titles.is_empty() && current.is_none() {
        return;
    }
    ui.horizontal(|ui| {
        let label = ui.label("From");
        let picker = egui::ComboBox::from_id_salt("groups from")
            .width(200.0)
            .truncate()
            .selected_text(current.unwrap_or(FOUND));
        let shown = picker.show_ui(ui, |ui| {
            for column in [None].into_iter().chain((0..titles.len()).map(Some)) {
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

/// Two lines: the name and size, and under them the weight, area and peak.
fn row(ui: &mut Ui, shared: &SharedState<'_>, found: &FoundGroups, group: usize) -> Response {
    let (groups, style, is_lit) =
        (found.groups(), &shared.scene.style, shared.lit_group() == Some(group));
    let (title, aggregate) = (groups.title(group), &groups.list[group].aggregate);
    let size = counted(aggregate.rows as usize, "point");
    let facts = facts(shared, groups, group);
    let (rect, response) =
        ui.allocate_exact_size(vec2(ui.available_width() - 10.0, ROW_HEIGHT), Sense::click());
    let area = shared
        .drawn_with(groups)
        .and_then(|rendered| Some(rendered.territories.square_km.as_ref()?[group]));
    let density = area
        .filter(|&area| area > 0.0)
        .map(|area| format!(", {} per km²", rough(aggregate.weight / area)));
    let described = format!("{title}: {size}, {facts}{}", density.unwrap_or_default());
    response.widget_info(|| {
        egui::WidgetInfo::selected(egui::accesskit::Role::Button, true, is_lit, &described)
    });
    let (painter, visuals) =
        (ui.painter_at(rect), ui.style().interact_selectable(&response, is_lit));
    if is_lit || response.hovered() || response.has_focus() {
        painter.rect_filled(rect, 3.0, visuals.weak_bg_fill);
    }
    let swatch = Rect::from_center_size(rect.left_center() + vec2(15.0, 0.0), vec2(22.0, 22.0));
    let [fill, edge] = [found.coloured.swatch(group, style), found.coloured.ink(group, style)]
        .map(widgets::colour);
    painter.rect(swatch, 4.0, fill, Stroke::new(1.0, edge), egui::StrokeKind::Inside);
    let (ink, font) = (ui.visuals().text_color(), FontId::proportional(13.0));
    let size_rect = painter.text(
        rect.right_top() + vec2(-4.0, 3.0),
        Align2::RIGHT_TOP,
        size,
        font.clone(),
        ink,
    );
    let title = groups.name(group).map_or(title, |_| found.coloured.entry(group, usize::MAX));
    let beside_size = painter.with_clip_rect(rect.with_max_x(size_rect.left() - 6.0));
    beside_size.text(rect.min + vec2(34.0, 3.0), Align2::LEFT_TOP, title, font, ink);
    painter.text(
        rect.min + vec2(34.0, 20.0),
        Align2::LEFT_TOP,
        facts,
        FontId::proportional(11.0),
        ink.gamma_multiply(0.75),
    );
    response.on_hover_text(format!("{described}.\nThe area is that of its territory in view, and the peak is its densest point."))
}

fn facts(shared: &SharedState<'_>, groups: &Groups, group: usize) -> String {
    let mut facts = vec![format!("weight {}", amount(groups.list[group].aggregate.weight))];
    let drawn = shared.drawn_with(groups);
    facts.extend(drawn.map(|rendered| match &rendered.territories.square_km {
        Some(areas) => format!("area {} km²", rough(areas[group])),
        None => format!("area {}", percent(rendered.territories.areas[group])),
    }));
    facts.extend(shared.projected.map(|projected| {
        let resolution = 0.003 * projected.projection.unwrapped_box(&shared.view).side();
        format!(
            "{} {}",
            if groups.are_given() { "middle" } else { "peak" },
            point_label(projected.projection.user_from_world(groups.peak(group)), resolution)
        )
    }));
    facts.join(", ")
}

fn respond(response: &Response, shared: &SharedState<'_>, group: usize, actions: &mut Actions) {
    let Some(groups) = shared.current_groups() else { return };
    let (own, is_lit) = (&groups.list[group], shared.lit_group() == Some(group));
    if response.clicked() {
        let stays_lit = !is_lit || response.double_clicked();
        actions.push(Action::Highlight(stays_lit.then_some(Highlight::of_group(groups, group))));
    }
    if response.double_clicked() {
        // A group at one position has no size of its own to go by.
        let side =
            Some(own.bounds.side()).filter(|&side| side > 0.0).unwrap_or(0.2 * shared.view.side());
        let [min, max] = [
            own.bounds.min.map(|low| low - 0.25 * side),
            own.bounds.max.map(|high| high + 0.25 * side),
        ];
        actions.push(Action::Show(Bounds::new(min, max)));
    }
}
