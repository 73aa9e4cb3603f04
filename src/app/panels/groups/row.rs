//! One group in the list.

use crate::app::action::{Action, Actions};
use crate::app::focus::Highlight;
use crate::app::panels::SharedState;
use crate::app::widgets;
use crate::diagram::Groups;
use crate::format::{amount, counted, grouped, percent, point_label, rough};
use crate::geometry::Bounds;
use crate::library::FoundGroups;
use eframe::egui::{self, Align2, FontId, Rect, Response, Sense, Stroke, Ui, vec2};

pub(super) const ROW_HEIGHT: f32 = 38.0;

/// Two lines: the name and size, and under them the weight, area and peak.
pub(super) fn row(
    ui: &mut Ui,
    shared: &SharedState<'_>,
    found: &FoundGroups,
    group: usize,
) -> Response {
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
    response.on_hover_text(format!("{described}.\nThe points inside and the area are those of its territory in view. The peak is its densest point."))
}

fn facts(shared: &SharedState<'_>, groups: &Groups, group: usize) -> String {
    let mut facts = vec![format!("weight {}", amount(groups.list[group].aggregate.weight))];
    facts.retain(|_| shared.scene.points.weights.is_some());
    if let Some(traced) = shared.drawn_with(groups).map(|rendered| &rendered.territories) {
        let area = match &traced.square_km {
            Some(areas) => format!("{} km²", rough(areas[group])),
            None => percent(traced.areas[group]),
        };
        let cut = if traced.are_cut[group] { " (cut by the view)" } else { "" };
        facts.push(format!(
            "{} inside, area {area}{cut}",
            grouped(traced.points_inside[group] as u64)
        ));
    }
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

pub(super) fn respond(
    response: &Response,
    shared: &SharedState<'_>,
    group: usize,
    actions: &mut Actions,
) {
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
