//! The left panel's switches for what is drawn over the colours.

use crate::Diagram;
use crate::app::widgets::{heading, help_of, hint};
use crate::limits::MAX_SMALL_SCENE;
use crate::render::ExactDiagram;
use crate::scene::{Layer, Palette, Style};
use eframe::egui::{self, Checkbox, Ui};

const SETS: &str = "The set of points that wins each large region, such as {1, 3}.";

/// `obstacle` says why it can do nothing at present, if that is so.
fn switch(ui: &mut Ui, value: &mut bool, title: &str, explanation: &str, obstacle: Option<&str>) {
    ui.add_enabled(obstacle.is_none(), Checkbox::new(value, title))
        .on_hover_text(explanation)
        .on_disabled_hover_text(format!("{explanation} {}", obstacle.unwrap_or_default()));
}

/// `has_few` is whether so few points are in view that borders show without being asked for.
pub(super) fn of_cells(ui: &mut Ui, style: &mut Style, diagram: Option<&Diagram>, has_few: bool) {
    let limit = format!("It is drawn for at most {MAX_SMALL_SCENE} points.");
    let count = diagram.and_then(Diagram::sites).map_or(0, |sites| sites.point_count());
    let too_many = (count > MAX_SMALL_SCENE).then_some(limit.as_str());
    let cannot_trace = diagram.is_some_and(|diagram| ExactDiagram::check(diagram).is_err());
    let other_layer =
        (!style.layer.is_by_cluster()).then_some("Colour by Auto or Cluster to see it.");
    heading(ui, "Show");
    egui::Grid::new("overlays").min_col_width(100.0).show(ui, |ui| {
        switch(ui, &mut style.points, "Point dots", "The points, with area for weight.", None);
        let obstacle = too_many.or((!style.points).then_some("It goes with the dots."));
        switch(
            ui,
            &mut style.labels,
            "Point labels",
            "Each point's label, or else its number.",
            obstacle,
        );
        ui.end_row();
        if diagram.is_some_and(|diagram| !diagram.has_cells()) {
            return switch(ui, &mut style.member_sets, "Member sets", SETS, other_layer);
        }
        switch(
            ui,
            &mut style.outlines,
            "Cell outlines",
            "Lines round cells, which fade out as cells get small.",
            None,
        );
        switch(ui, &mut style.member_sets, "Member sets", SETS, too_many.or(other_layer));
        ui.end_row();
        let had_borders = style.borders || style.auto_borders && has_few;
        let mut has_borders = had_borders;
        switch(
            ui,
            &mut has_borders,
            "Cluster borders",
            "Lines wherever the cluster changes, darker where it changes more.",
            None,
        );
        if has_borders != had_borders {
            (style.borders, style.auto_borders) =
                (has_borders && !has_few, has_borders || !has_few);
        }
        let explanation = "Hatching on the type-1 cells.";
        switch(ui, &mut style.hatching, "Stripes", explanation, other_layer);
        ui.end_row();
        // One that is on can always be turned off.
        let obstacle = (cannot_trace && !style.exact).then_some(limit.as_str());
        switch(ui, &mut style.exact, "Exact", "The exact diagram, with smooth borders.", obstacle);
        let obstacle = (!style.exact).then_some("Tick Exact first.");
        switch(
            ui,
            &mut style.cells_over_exact,
            "Cells over it",
            "The outlines of the ε-cells, over the exact diagram.",
            obstacle,
        );
        ui.end_row();
    });
    if style.exact && cannot_trace {
        hint(
            ui,
            format!("Exact takes at most {MAX_SMALL_SCENE} points, so the ε-cells are shown."),
        );
    }
}

pub(super) fn of_data(ui: &mut Ui, style: &mut Style) {
    let obstacle = (style.layer != Layer::Groups).then_some("Colour by Auto to see it.");
    let explanation = "A line round each group's territory, and its number or name.";
    switch(ui, &mut style.territories, "Territory outlines", explanation, obstacle);
    let mut is_safe = style.palette == Palette::Safe;
    switch(ui, &mut is_safe, "Colour-blind palette", &help_of(&Palette::Safe), None);
    style.palette = if is_safe { Palette::Safe } else { Palette::Full };
}
