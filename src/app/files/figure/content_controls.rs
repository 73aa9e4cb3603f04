//! The export dialog's choices of what the figure shows.

use super::request::FigureRequest;
use crate::app::files::snapshot::Snapshot;
use crate::limits::MAX_SMALL_SCENE;
use crate::render::Highlights;
use eframe::egui::{Checkbox, Ui};

pub(super) fn content_controls(
    ui: &mut Ui,
    request: &mut FigureRequest,
    snapshot: &Snapshot,
    can_be_exact: bool,
) {
    let FigureRequest { tree, settings, style, axes, legend, caption, shows_highlights, .. } =
        request;
    ui.horizontal(|ui| {
        ui.checkbox(legend, "Legend");
        ui.checkbox(caption, "Caption").on_hover_text("The model and its settings, in words.");
        if tree.is_none() {
            ui.checkbox(axes, "Axes");
            ui.checkbox(&mut settings.plain, "Plain")
                .on_hover_text("For a report: smooth territories on white, with no cells.");
        }
    });
    if tree.is_some() {
        let unless_pinned =
            snapshot.highlights.pin.is_none().then_some("Pin a place before you export.");
        return choice(ui, shows_highlights, "The pinned place", unless_pinned);
    }
    let too_many = format!("This is for scenes of at most {MAX_SMALL_SCENE} points.");
    let unless_small = (snapshot.scene.points.len() > MAX_SMALL_SCENE).then_some(&*too_many);
    ui.horizontal(|ui| {
        choice(ui, &mut style.labels, "Point labels", unless_small);
        choice(ui, &mut style.member_sets, "Member sets", unless_small);
    });
    ui.horizontal(|ui| {
        if !snapshot.has_cells() {
            return;
        }
        choice(ui, &mut style.exact, "Exact", unless_small.filter(|_| !can_be_exact));
        let unless_exact = (!style.exact).then_some("Turn on Exact first.");
        choice(ui, &mut style.cells_over_exact, "Cells over it", unless_exact);
    });
    let unless_lit = (snapshot.highlights == Highlights::default())
        .then_some("Pin a place, or click a group or a node of a tree, before you export.");
    choice(ui, shows_highlights, "What is pinned or lit in the window", unless_lit);
    ui.checkbox(&mut request.is_trimmed, "Trim to the points")
        .on_hover_text("Leave out the empty ground that the window shows round them.");
    if snapshot.compared.is_some() {
        ui.checkbox(&mut request.shows_both_views, "Both views, side by side");
    }
}

/// A choice that does not apply shows as off, and comes back as it was when it does.
fn choice(ui: &mut Ui, value: &mut bool, text: &str, why_not: Option<&str>) {
    match why_not {
        None => ui.checkbox(value, text),
        Some(why) => {
            ui.add_enabled(false, Checkbox::new(&mut false, text)).on_disabled_hover_text(why)
        }
    };
}
