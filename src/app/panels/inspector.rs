//! Why a query point belongs to its cluster.

use super::shared_state::SharedState;
use crate::app::action::{Action, Actions};
use crate::app::focus::Inspected;
use crate::app::modes::Workspace;
use crate::app::widgets::{
    ACCENT, LongList, MEMBER, facts, fixed_chart, heading, hint, log_label, log_marks, long_list,
};
use crate::diagram::Leader;
use crate::format::{amount, counted, percent, point_label, ratio_label, short};
use crate::geometry::Bounds;
use crate::influence::{InfluenceValue, Outline};
use crate::render::TypeWords;
use crate::scene::Projection;
use eframe::egui::{self, Ui};
use egui_plot::{GridMark, HLine, Line, LineStyle, Points};

/// More groups than this are named together, as others.
const MAX_CONTESTANTS: usize = 4;

pub(super) fn ui(ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
    let Some(inspected) = shared.focus.inspected() else {
        hint(
            ui,
            "Point at the diagram to see why a place belongs to its cluster. Shift-click to pin the place.",
        );
        return;
    };
    let (inspection, projection) = (&inspected.inspection, &inspected.projected.projection);
    ui.horizontal(|ui| {
        let query =
            point_label(projection.user_from_world(inspection.query), shared.view.side() / 1000.0);
        ui.strong(format!(
            "{} {query}",
            if shared.focus.pin.is_some() { "Pinned at" } else { "At" }
        ));
        if shared.focus.pin.is_some() && ui.small_button("Unpin").clicked() {
            actions.push(Action::Pin(None));
        }
    });
    let (cell, aggregate) = (&inspection.cell, &inspection.cell.cluster.aggregate);
    let kind = match cell.cell_type {
        _ if cell.is_limited_by_precision() => "Too small to halve: solved exactly",
        kind => TypeWords::of(kind, inspected.projected.diagram.settings().engine).label,
    };
    let extent = match (cell.bounds, cell.hole) {
        (Some(cube), hole) => {
            box_label(&cube, projection) + if hole.is_some() { ", less a smaller box" } else { "" }
        }
        (None, _) => "Everything outside the root box".into(),
    };
    let shape = match inspection.explanation.outline {
        Outline::Ball { radius } => {
            Some(("Ball", format!("Radius {}", projection.length_label(radius, inspection.query))))
        }
        Outline::HalfSpace { pull, .. } => {
            let heading = pull[1].atan2(pull[0]).to_degrees().rem_euclid(360.0);
            let facing = inspection.explanation.chosen;
            Some(("Half-plane", format!("Faces {facing:.0}°; net pull toward {heading:.0}°")))
        }
        Outline::Any => None,
    };
    let is_density = inspected.projected.diagram.settings().model == crate::Model::Density;
    let in_true_units = |influence: InfluenceValue| match projection
        .square_km_per_unit(inspection.query)
        .filter(|&area| is_density && area > 0.0)
    {
        Some(area) => format!("{} per km²", short(influence.value() / area)),
        None => influence_label(influence),
    };
    let proved = if cell.guarantee() > 0.0 {
        ratio_label(cell.guarantee())
    } else {
        "Nothing, at this β".into()
    };
    let size = format!(
        "{}, of weight {}",
        counted(inspected.rows.len(), "point"),
        amount(aggregate.weight)
    );
    let has_groups = shared.rendered.is_some_and(|it| it.request.plan.shows_groups)
        || shared.preferences.workspace == Workspace::Data;
    let of_cell = |row| Some(row).filter(|_| inspected.projected.diagram.has_cells());
    let rows = [
        has_groups.then(|| ("Territory", territory_label(inspected))),
        of_cell(("Cell", format!("{kind}, at depth {}", cell.depth))),
        of_cell(("Box", extent)),
        Some(("Members", size)),
        shape,
        Some(("Influence here", in_true_units(inspection.influence))),
        of_cell(("Exact best", in_true_units(inspection.best))),
        of_cell((
            "Their ratio",
            ratio_label(inspection.influence.ratio_to(inspection.best) + 1e-12),
        )),
        of_cell(("Proved in cell", proved)),
    ];
    facts(ui, "inspection", rows.into_iter().flatten());
    if let Some(node) = inspection.dominating_node {
        let link = ui.link("Show its dominating node");
        if link
            .on_hover_text(
                "Opens the distance-tree at the point or clump that this cell belongs to.",
            )
            .clicked()
        {
            actions.push(Action::ShowNode(inspected.projected.clone(), node));
        }
    }
    match inspection.explanation.outline {
        Outline::Any => ranking(ui, inspected),
        _ => chart(ui, inspected),
    }
    members(ui, inspected, shared, actions);
}

/// Whose territory the cell is in, or which groups contest it.
fn territory_label(inspected: &Inspected) -> String {
    let Some(shares) = &inspected.shares else { return "Looking for groups…".into() };
    let entry = |(title, leader): &(String, Leader)| format!("{title} ({})", percent(leader.share));
    let mut parts: Vec<String> = shares.iter().take(MAX_CONTESTANTS).map(entry).collect();
    let Some((_, first)) = shares.first() else {
        return "None: these points are in no group".into();
    };
    if first.owner().is_some() {
        return parts.swap_remove(0);
    }
    let sum = |shares: &[(String, Leader)]| shares.iter().map(|entry| entry.1.share).sum::<f64>();
    let (rest, ungrouped) = (&shares[parts.len()..], 1.0 - sum(shares));
    parts.extend(
        (!rest.is_empty())
            .then(|| format!("{} ({})", counted(rest.len(), "other"), percent(sum(rest)))),
    );
    parts.extend((ungrouped > 0.0005).then(|| format!("no group ({})", percent(ungrouped))));
    format!("Contested by {}", parts.join(", "))
}

pub(super) fn box_label(cube: &Bounds<2>, projection: &Projection) -> String {
    let resolution = 0.01 * projection.unwrapped_box(cube).side();
    let [low, high] = [cube.min, cube.max]
        .map(|corner| point_label(projection.user_from_world(corner), resolution));
    format!("{low} to {high}")
}

pub(super) fn influence_label(influence: InfluenceValue) -> String {
    let exponent = influence.log10();
    if exponent.is_finite() && exponent.abs() > 300.0 {
        format!("1e{exponent:.0}")
    } else {
        short(influence.value())
    }
}

fn ranking(ui: &mut Ui, Inspected { inspection, projected, .. }: &Inspected) {
    heading(ui, "The best subsets");
    egui::Grid::new("ranking").min_row_height(0.0).show(ui, |ui| {
        for (rival, sites) in inspection.ranking.iter().zip(projected.sites().into_iter().cycle()) {
            let rows: Vec<String> =
                sites.rows_of(&rival.members).iter().map(usize::to_string).collect();
            ui.label(crate::format::elided(&format!("{{{}}}", rows.join(", ")), 30));
            ui.label(influence_label(rival.influence));
            hint(ui, percent(rival.influence.ratio_to(inspection.best)));
            ui.end_row();
        }
    });
}

fn chart(ui: &mut Ui, inspected: &Inspected) {
    let (inspection, explanation) = (&inspected.inspection, &inspected.inspection.explanation);
    // Radii span decades, and directions do not.
    let is_log = matches!(explanation.outline, Outline::Ball { .. });
    let placed = |[along, share]: [f64; 2]| [if is_log { along.log10() } else { along }, share];
    let rivals: Vec<[f64; 2]> = explanation
        .rivals
        .iter()
        .copied()
        .map(placed)
        .filter(|p| p.iter().all(|v| v.is_finite()))
        .collect();
    let chosen = placed([explanation.chosen, inspection.influence.ratio_to(inspection.best)]);
    heading(ui, "Share of the best influence");
    let mut plot = fixed_chart("rivals")
        .height(160.0)
        .x_axis_label(explanation.axis)
        .include_y(0.0)
        .include_y(1.05)
        .y_grid_spacer(|_| [0.0, 0.5, 1.0].map(|value| GridMark { value, step_size: 0.5 }).to_vec())
        .y_axis_formatter(|mark, _| short(mark.value))
        .y_axis_min_width(22.0);
    plot = if is_log {
        plot.x_grid_spacer(log_marks).x_axis_formatter(|mark, _| log_label(mark))
    } else {
        plot.x_grid_spacer(|_| {
            (0..=4)
                .map(|quarter| GridMark { value: 90.0 * f64::from(quarter), step_size: 120.0 })
                .collect()
        })
    };
    let ink = ui.visuals().text_color();
    plot.show_x(false).show_y(false).grid_color(ink.gamma_multiply(0.2)).show(ui, |plot| {
        // Segment by segment, since the joins of one jagged line grow spikes.
        rivals.windows(2).for_each(|pair| {
            plot.line(Line::new("", pair.to_vec()).color(ACCENT).allow_hover(false))
        });
        if rivals.len() <= 40 {
            plot.points(Points::new("", rivals).color(ACCENT).radius(2.5));
        }
        if let Some(epsilon) = inspected.projected.diagram.proved_epsilon() {
            plot.hline(HLine::new("", 1.0 - epsilon).color(ink).style(LineStyle::dashed_dense()));
        }
        if chosen[0].is_finite() {
            plot.points(Points::new("", vec![chosen]).color(ink).radius(5.5));
            plot.points(Points::new("", vec![chosen]).color(MEMBER).radius(4.5));
        }
    });
    hint(ui, "Yellow is the cell's cluster, and the dashes are 1 − ε.");
}

fn members(ui: &mut Ui, inspected: &Inspected, shared: &SharedState<'_>, actions: &mut Actions) {
    let points = &inspected.projected.spec.points;
    let is_current = std::sync::Arc::ptr_eq(&points.0, &shared.scene.points);
    ui.horizontal(|ui| {
        heading(ui, "Member points");
        if ui.add_enabled(is_current, egui::Button::new("Select these").small()).clicked() {
            actions.push(Action::Select(inspected.rows.clone()));
        }
    });
    long_list(
        ui,
        LongList {
            id: "members",
            height: ui.available_height(),
            count: inspected.rows.len(),
            reveal: None,
        },
        |ui, range| {
            for &row in &inspected.rows[range] {
                let is_selected = shared.focus.selection.binary_search(&row).is_ok();
                if ui.selectable_label(is_selected, super::points::row_label(points, row)).clicked()
                    && is_current
                {
                    actions.push(Action::Select(vec![row]));
                }
            }
        },
    );
}
