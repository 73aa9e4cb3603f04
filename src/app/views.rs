//! The middle of the window: the tools, and one or two views with their legends.

use super::action::{Action, Actions};
use super::canvas::{self, Canvas, PointerTargets, Screen};
use super::focus::Focus;
use super::group_finder::FoundGroups;
use super::modes::Tool;
use super::pane::{Pane, ViewRequest};
use super::panels::Panels;
use super::projected::ProjectedDiagram;
use super::task::ByAddress;
use crate::render::{ExactDiagram, SampleMode, describe, has_exact_fills, shows_groups};
use crate::scene::{Layer, Scene, Style};
use eframe::egui::{self, Rect, Ui, UiBuilder};

/// The state that the views read, and the parts that they keep up to date.
pub(super) struct Views<'a> {
    pub scene: &'a Scene,
    pub panels: &'a Panels,
    pub shows_panels: bool,
    pub groups: Option<ByAddress<FoundGroups>>,
    pub has_file_job: bool,
    pub canvas: &'a mut Canvas,
    pub panes: &'a mut [Pane; 2],
    pub backdrops: &'a mut [canvas::BackdropLayer; 2],
    pub small_scenes: &'a mut [canvas::SmallSceneLayer; 2],
    /// Only its hover is set here.
    pub focus: &'a mut Focus,
}

impl Views<'_> {
    /// Returns the area under the toolbar.
    pub fn ui(&mut self, ui: &mut Ui, actions: &mut Actions) -> Rect {
        self.toolbar(ui, actions);
        let (whole, count) =
            (ui.available_rect_before_wrap(), 1 + usize::from(self.panels.comparison().is_some()));
        let width = (whole.width() - 8.0 * (count - 1) as f32) / count as f32;
        (self.focus.hover, self.focus.hovered_row) = (None, None);
        self.backdrops[count..].fill_with(Default::default);
        self.small_scenes[count..].fill_with(Default::default);
        for side in 0..count {
            let corner = whole.min + egui::vec2(side as f32 * (width + 8.0), 0.0);
            let rect = Rect::from_min_size(corner, egui::vec2(width, whole.height()));
            ui.scope_builder(UiBuilder::new().id_salt(side).max_rect(rect), |ui| {
                self.side(ui, side, count > 1, actions)
            });
        }
        whole
    }

    fn toolbar(&mut self, ui: &mut Ui, actions: &mut Actions) {
        ui.horizontal(|ui| {
            for tool in Tool::ALL {
                ui.selectable_value(&mut self.canvas.tool, tool, tool.title())
                    .on_hover_text(tool.explanation());
            }
            ui.separator();
            if ui.button("Fit").on_hover_text("Frame the points (F)").clicked() {
                actions.push(Action::Fit);
            }
            let text = egui::RichText::new(self.canvas.tool.explanation()).weak();
            ui.add(egui::Label::new(text).truncate().show_tooltip_when_elided(true));
        });
    }

    fn side(&mut self, ui: &mut Ui, side: usize, is_compared: bool, actions: &mut Actions) {
        let projected = self.panes[side].diagram();
        let (style, is_exact) = self.appearance(side);
        if is_compared {
            let title = match &projected {
                Some(projected) if is_exact => {
                    format!("{}, solved exactly", projected.diagram.model_title())
                }
                // Short, so that the parameters show in a narrow view.
                Some(projected) => {
                    describe(&projected.diagram).replace(" model", "").replace(" engine", "")
                }
                None => String::new(),
            };
            ui.add(egui::Label::new(title).truncate());
        }
        let legend = self.panes[side].render_task.latest().map(|rendered| rendered.legend.clone());
        let height = ui.available_height() - canvas::legend_height(ui);
        let (response, screen) = self.canvas.plot(ui, side, height, &self.scene.points.axis_names);
        if let Some(legend) = legend {
            canvas::legend(ui, &legend, style.theme);
        }
        let request = projected
            .clone()
            .filter(|_| self.canvas.is_ready())
            .map(|projected| self.request(ui, projected, &screen, side));
        self.panes[side].render(
            ui.ctx(),
            request,
            self.groups.as_ref().map(|found| found.coloured.clone()),
        );
        let painter = ui.painter_at(screen.rect);
        let overlay = canvas::Overlay::new(&painter, &screen, self.scene, style);
        overlay.pictures(&self.panes[side]);
        let sharp = self.panes[side].textures[1].as_ref().map(|sharp| &sharp.rendered);
        self.small_scenes[side].update(ui.ctx(), sharp, style.exact);
        projected.iter().for_each(|projected| self.small_scenes[side].borders(&overlay, projected));
        self.backdrops[side].show(ui, &overlay);
        if let Some(projected) = projected.as_ref().filter(|_| side == 0 && self.shows_panels) {
            self.panels.overlay(&overlay, self.focus, projected);
        }
        // While the box-tree shows another box, the pinned cell's marks would only confuse.
        let is_drilling = self.panels.is_off_the_pin() && self.focus.pin.is_some();
        let inspected = self
            .focus
            .inspected()
            .filter(|found| Some(&found.projected) == projected.as_ref() && !is_drilling);
        overlay.points();
        sharp
            .into_iter()
            .for_each(|rendered| canvas::territory_outlines(&painter, &screen, rendered));
        canvas::map_furniture(&painter, &screen, style.theme);
        if let Some(projected) = projected.as_ref().filter(|_| side == 0 && self.canvas.is_ready())
        {
            canvas::stray_chip(ui, &screen, projected, actions);
        }
        // A lit territory speaks for itself, and marks on its points would hide it.
        let is_territory = sharp.is_some_and(|rendered| rendered.lit_territory().is_some());
        overlay.focus(self.focus, inspected, side == 0 && !is_territory);
        if side == 0 {
            self.panels.pointed_overlay(&overlay);
        }
        // Last, so that no mark hides a label.
        sharp
            .into_iter()
            .for_each(|rendered| canvas::territory_labels(&painter, &screen, rendered));
        projected.iter().for_each(|projected| self.small_scenes[side].labels(&overlay, projected));
        if self.scene.points.is_empty() && !self.has_file_job {
            let hint = "Click to add a point, paste rows from a spreadsheet, or drop a file here";
            let hint = egui::Label::new(egui::RichText::new(hint).size(16.0).weak())
                .wrap()
                .halign(egui::Align::Center);
            ui.place(screen.rect.shrink(0.15 * screen.rect.width()), hint);
        }
        let hover = self.canvas.interact(
            &response,
            &overlay,
            PointerTargets { projected: projected.as_ref(), selection: &self.focus.selection },
            actions,
        );
        if let Some(hover) = hover {
            (self.focus.hover, self.focus.hovered_row) =
                (projected.zip(Some(hover.world)), hover.row);
        }
    }

    /// A side's style, and whether each of its pixels is solved exactly.
    fn appearance(&self, side: usize) -> (Style, bool) {
        let mut style = self.scene.style;
        let can_trace =
            self.panes[side].diagram().is_some_and(|it| ExactDiagram::check(&it.diagram).is_ok());
        let is_exact = match self.panels.comparison().filter(|_| side == 1) {
            Some(other) => {
                style.layer = match style.layer {
                    Layer::Error if other.is_exact => Layer::Groups,
                    _ if other.shows_error && !other.is_exact => Layer::Error,
                    layer => layer,
                };
                style.exact = other.is_exact && can_trace;
                other.is_exact
            }
            None => {
                style.exact &= can_trace && self.panels.deepest().is_none();
                has_exact_fills(&style)
            }
        };
        if style.exact && is_exact {
            // Smooth borders take the place of these, which follow pixels and cells.
            (style.borders, style.hatching) = (false, false);
        }
        (style, is_exact)
    }

    fn request(
        &self,
        ui: &Ui,
        projected: ByAddress<ProjectedDiagram>,
        screen: &Screen,
        side: usize,
    ) -> ViewRequest {
        let (style, is_exact) = self.appearance(side);
        let (pixels_per_point, size) = (ui.pixels_per_point(), screen.size_in_pixels(ui));
        let emphasis = self
            .focus
            .highlighted()
            .filter(|_| side == 0)
            .map(|highlighted| highlighted.emphasis.clone());
        let mode = SampleMode::of(style.layer, is_exact, self.panels.deepest());
        let shows_groups = shows_groups(&style, &projected.diagram, self.scene.has_chosen_groups());
        ViewRequest {
            shows_groups,
            projected,
            view: screen.view(),
            size,
            pixels_per_point,
            mode,
            style,
            emphasis,
        }
    }
}
