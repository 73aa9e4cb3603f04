//! The middle of the window: the tools, and one or two views with their legends.

use super::action::{Action, Actions};
use super::canvas::{self, Canvas, Hover, PointerTargets};
use super::modes::{Tool, Workspace};
use super::pane::{DataRequest, MAX_LIVE_POINTS, ViewRequest};
use super::preferences::Preferences;
use super::projected::ProjectedDiagram;
use super::side::{Side, SideInputs};
use super::task::ByAddress;
use super::view_content::ViewContent;
use crate::diagram::WeightedPoint;
use crate::render::{
    Annotation, ColourPlan, ColouredGroups, DotColours, ExactDiagram, Highlights, SampleMode, Tint,
    has_exact_fills, side_title, style_for,
};
use crate::scene::Style;
use eframe::egui::{self, Rect, Ui, UiBuilder};
use std::sync::Arc;

const GAP: f32 = 8.0;

pub(super) struct Views<'a> {
    pub content: ViewContent<'a>,
    pub groups: Option<Arc<ColouredGroups>>,
    pub dots: Option<ByAddress<DotColours>>,
    pub preferences: Preferences,
    pub has_file_job: bool,
    pub canvas: &'a mut Canvas,
    /// Set to what the pointer rests on, with the diagram that it is over.
    pub hover: Option<(ByAddress<ProjectedDiagram>, Hover)>,
}

impl Views<'_> {
    /// Returns the area under the toolbar.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        [own, compared]: [&mut Side; 2],
        actions: &mut Actions,
    ) -> Rect {
        self.toolbar(ui, actions);
        let (whole, highlights) = (ui.available_rect_before_wrap(), self.content.highlights());
        let mut left = whole;
        let other =
            self.content.compared_style().map(|style| (style, highlights.of_compared_view()));
        if other.is_some() {
            left.max.x = whole.center().x - 0.5 * GAP;
        }
        let child = |ui: &mut Ui, rect: Rect, id: &str| {
            ui.new_child(UiBuilder::new().id_salt(id).max_rect(rect))
        };
        let ui_of_own = &mut child(ui, left, "own");
        self.side(ui_of_own, own, true, (self.content.own_style(&highlights), highlights), actions);
        if let Some(look) = other {
            let right = whole.with_min_x(left.max.x + GAP);
            self.side(&mut child(ui, right, "compared"), compared, false, look, actions);
        }
        whole
    }

    fn toolbar(&mut self, ui: &mut Ui, actions: &mut Actions) {
        ui.horizontal(|ui| {
            let (is_locked, preferences) = (self.canvas.is_locked, self.preferences);
            let is_offered = |tool: &Tool| {
                *tool != Tool::Lasso
                    || preferences.workspace == Workspace::Data
                    || self.canvas.tool() == *tool
            };
            for tool in Tool::ALL.into_iter().filter(is_offered) {
                let button = egui::Button::selectable(self.canvas.tool() == tool, tool.title());
                let button = ui.add_enabled(!is_locked || tool != Tool::Add, button);
                let button = button.on_hover_text(tool.explanation());
                if button.on_disabled_hover_text("Unlock the points first.").clicked() {
                    actions.push(Action::SetTool(tool));
                }
            }
            ui.separator();
            if is_locked || preferences.workspace == Workspace::Data {
                let lock = ui.button(if is_locked { "Unlock points" } else { "Lock points" });
                if lock
                    .on_hover_text("Locked points cannot be moved, added or deleted by mistake.")
                    .clicked()
                {
                    actions.push(Action::Lock(!is_locked));
                }
            }
            let explanation = "Points land on a grid, on each other, or in line with each other.";
            if !is_locked
                && ui
                    .selectable_label(preferences.snaps, "Snap")
                    .on_hover_text(explanation)
                    .clicked()
            {
                actions
                    .push(Action::Prefer(Preferences { snaps: !preferences.snaps, ..preferences }));
            }
            if ui.button("Fit").on_hover_text("Frame the points (F)").clicked() {
                actions.push(Action::Fit);
            }
            let text = egui::RichText::new(self.canvas.tool().explanation()).weak();
            ui.add(egui::Label::new(text).truncate().show_tooltip_when_elided(true));
        });
    }

    fn side(
        &mut self,
        ui: &mut Ui,
        side: &mut Side,
        is_own: bool,
        (style, highlights): (Style, Highlights),
        actions: &mut Actions,
    ) {
        let (ViewContent { scene, focus, panels, .. }, projected) =
            (&self.content, side.pane.diagram());
        let style = projected.as_ref().map_or(style, |it| style_for(&it.diagram, style));
        if panels.comparison().is_some() {
            let title = projected.as_ref().map(|it| side_title(&it.diagram, &style));
            ui.add(egui::Label::new(title.unwrap_or_default()).truncate());
        }
        let names =
            scene.points.categories.as_ref().map_or(&[][..], |categories| &categories.names);
        let dots = self.dots.as_ref().filter(|_| style.points);
        let of_dots = dots.into_iter().flat_map(|it| it.swatches()).map(|swatch| &swatch.label);
        let height = ui.available_height() - canvas::legend_height(ui, names.iter().chain(of_dots));
        let lit_dots = focus.lit_dots.as_deref();
        let (response, screen) = self.canvas.plot(ui, is_own, height, &scene.points.axis_names);
        if let Some(rendered) = side.pane.render_task.latest() {
            canvas::legend(ui, rendered, dots.map(|it| (&**it, lit_dots)), actions);
        }
        // The right-hand view solves each pixel exactly, however many points there are.
        let is_exact = if is_own { has_exact_fills(&style) } else { style.exact };
        let can_trace =
            projected.as_ref().is_some_and(|it| ExactDiagram::check(&it.diagram).is_ok());
        let mut style = Style { exact: style.exact && can_trace, ..style };
        if style.exact && is_exact {
            // Smooth borders take the place of these, which follow pixels and cells.
            style = style.without_lines();
        }
        let request = projected.clone().filter(|_| self.canvas.is_ready()).map(|projected| {
            let wants_groups = scene.has_chosen_groups() || highlights.has_territory();
            let plan = ColourPlan::new(&style, &projected.diagram, &screen.view(), wants_groups);
            let mode = SampleMode::of(style.layer, is_exact, highlights.depth);
            let count = projected.spec.points.len();
            let in_picture = dots.filter(|it| count > MAX_LIVE_POINTS && it.points.len() == count);
            ViewRequest {
                data: DataRequest {
                    boundary: scene.boundary().cloned().map(ByAddress),
                    dots: in_picture.map(|it| (it.clone(), focus.lit_dots.clone())),
                    has_coloured_dots: scene.colour_by.is_some(),
                },
                plan,
                mode: mode.for_plan(plan, &projected.diagram),
                projected,
                view: screen.view(),
                size: screen.size_in_pixels(ui),
                pixels_per_point: ui.pixels_per_point(),
                style,
                emphasis: highlights.emphasis.clone(),
                shared_colours: self
                    .content
                    .colours
                    .clone()
                    .filter(|_| !is_own && plan.detail > 0.0)
                    .map(ByAddress),
            }
        });
        side.pane.render(ui.ctx(), request, self.groups.clone());

        let inspected =
            focus.inspected().filter(|found| Some(&found.projected) == projected.as_ref());
        // Marks that follow the pointer would hide what a lasso is drawn round.
        let is_drawing = self.canvas.tool() == Tool::Lasso && highlights.pin.is_none();
        let hides_cluster = highlights.hides_cluster && is_own || is_drawing;
        let highlights = Highlights { hides_cluster, ..highlights };
        let mut annotations = highlights.annotations(inspected.map(|it| it.cluster(&style)));
        // These last only as long as a gesture or a selection, so no export has them.
        if !focus.selection.is_empty() {
            let selected = focus.selection.iter().map(|&row| WeightedPoint {
                position: screen.projection.world_from_user(scene.points.xy[row]),
                weight: scene.points.weight(row),
            });
            annotations.push(Annotation::Points(selected.collect(), Tint::Accent));
        }
        annotations.extend(panels.pointed_annotations().into_iter().filter(|_| is_own));
        annotations.extend(
            scene.places().map(|it| Annotation::Places(it.clone(), Box::new(screen.projection))),
        );
        let dots =
            dots.filter(|it| it.points.len() == scene.points.len()).map(|it| (&**it, lit_dots));
        side.paint(
            ui,
            &SideInputs { screen: &screen, scene, style, annotations: &annotations, dots },
        );

        self.canvas.paint_grid(ui, &screen);
        if let Some(projected) = projected.as_ref().filter(|_| is_own && self.canvas.is_ready()) {
            canvas::stray_chip(ui, &screen, projected, actions);
        }
        if scene.points.whole().is_empty() && !self.has_file_job {
            let hint = "Click to add a point, paste rows from a spreadsheet, or drop a file here";
            let hint = egui::Label::new(egui::RichText::new(hint).size(16.0).weak())
                .wrap()
                .halign(egui::Align::Center);
            ui.place(screen.rect.shrink(0.15 * screen.rect.width()), hint);
        }
        let (points, selection) = (&scene.points, &focus.selection[..]);
        let targets =
            PointerTargets { screen: &screen, points, projected: projected.as_ref(), selection };
        let hover = self.canvas.interact(&response, targets, actions);
        self.hover = projected.zip(hover).or(self.hover.take());
    }
}
