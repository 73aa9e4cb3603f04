//! The middle of the window: the tools, and one or two views with their legends.

use super::App;
use super::action::{Action, Actions};
use super::canvas::{self, Screen, Tool};
use super::pane::{Built, Request};
use super::panels::Tab;
use super::task::Same;
use crate::render::{Reading, describe};
use crate::scene::{Layer, Style};
use eframe::egui::{self, Rect, Ui, UiBuilder};

impl App {
    pub(super) fn stage(&mut self, ui: &mut Ui, actions: &mut Actions) {
        self.toolbar(ui, actions);
        let (whole, count) =
            (ui.available_rect_before_wrap(), 1 + usize::from(self.panels.comparison().is_some()));
        let width = (whole.width() - 8.0 * (count - 1) as f32) / count as f32;
        self.focus.hover = None;
        for side in 0..count {
            let corner = whole.min + egui::vec2(side as f32 * (width + 8.0), 0.0);
            let rect = Rect::from_min_size(corner, egui::vec2(width, whole.height()));
            ui.scope_builder(UiBuilder::new().id_salt(side).max_rect(rect), |ui| {
                self.side(ui, side, count > 1, actions)
            });
        }
        // Errors float, so that the view does not change size under them.
        let problem = self
            .panes
            .iter()
            .find_map(|pane| pane.problem())
            .or(self.focus.inspected.problem())
            .or(self.panels.problem())
            .or(self.files.problem());
        egui::Area::new(egui::Id::unique("messages"))
            .fixed_pos(whole.min + egui::vec2(56.0, 6.0))
            .show(ui.ctx(), |ui| {
                ui.set_max_width(whole.width() - 76.0);
                self.messages.errors(ui, problem);
            });
        self.follow_pin_in_tree();
    }

    fn toolbar(&mut self, ui: &mut Ui, actions: &mut Actions) {
        ui.horizontal(|ui| {
            for tool in Tool::ALL {
                ui.selectable_value(&mut self.canvas.tool, tool, tool.title())
                    .on_hover_text(tool.explanation());
            }
            ui.separator();
            if ui.button("Fit").on_hover_text("Show all the points (F)").clicked() {
                actions.push(Action::Fit);
            }
            let text = egui::RichText::new(self.canvas.tool.explanation()).weak();
            ui.add(egui::Label::new(text).truncate().show_tooltip_when_elided(true));
        });
    }

    fn side(&mut self, ui: &mut Ui, side: usize, is_compared: bool, actions: &mut Actions) {
        let built = self.panes[side].diagram();
        let (style, is_exact) = self.appearance(side);
        if is_compared {
            let title = match &built {
                Some(built) if is_exact => {
                    format!("{}, solved exactly", built.recipe.settings.model.about().title)
                }
                // Short, so that the parameters show in a narrow view.
                Some(built) => {
                    describe(&built.diagram).replace(" model", "").replace(" engine", "")
                }
                None => String::new(),
            };
            ui.add(egui::Label::new(title).truncate());
        }
        let legend = self.panes[side].shots.latest().map(|shot| shot.legend.clone());
        let height = ui.available_height() - canvas::legend_height(ui);
        let (response, screen) =
            self.canvas.plot(ui, side, height, &self.document.scene().points.axis_names);
        if let Some(legend) = legend {
            canvas::legend(ui, &legend, style.theme);
        }
        let request = built
            .clone()
            .filter(|_| self.canvas.is_ready())
            .map(|built| self.request(ui, built, &screen, side));
        self.panes[side].shoot(ui.ctx(), request);
        let painter = ui.painter_at(screen.rect);
        let overlay = canvas::Overlay::new(&painter, &screen, self.document.scene(), style);
        overlay.pictures(&self.panes[side]);
        if side == 0 && self.shows_panels {
            self.panels.overlay(&overlay, &self.focus, built.as_ref());
        }
        // The box-tree has its own things to show about the pin.
        let is_drilling =
            self.shows_panels && self.panels.tab == Tab::Boxes && self.focus.pin.is_some();
        let inspected = self
            .focus
            .inspected()
            .filter(|found| Some(&found.built) == built.as_ref() && !is_drilling);
        overlay.points_and_focus(&self.focus, inspected, side == 0);
        if self.document.scene().points.is_empty() && self.files.errand().is_none() {
            let hint = "Click to add a point, paste rows from a spreadsheet, or drop a file here";
            let hint = egui::Label::new(egui::RichText::new(hint).size(16.0).weak())
                .wrap()
                .halign(egui::Align::Center);
            ui.place(screen.rect.shrink(0.15 * screen.rect.width()), hint);
        }
        let hover = self.canvas.interact(
            &response,
            &overlay,
            (built.as_ref(), &self.focus.selection),
            actions,
        );
        self.focus.hover = built.zip(hover).or(self.focus.hover.take());
    }

    /// A side's style, and whether it is solved exactly.
    fn appearance(&self, side: usize) -> (Style, bool) {
        let style = self.document.scene().style;
        match self.panels.comparison().filter(|_| side == 1) {
            Some(other) if other.shows_error && !other.is_exact => {
                (Style { layer: Layer::Error, ..style }, false)
            }
            Some(other) if other.is_exact && style.layer == Layer::Error => {
                (Style { layer: Layer::Cluster, ..style }, true)
            }
            other => (style, other.is_some_and(|other| other.is_exact)),
        }
    }

    fn request(&self, ui: &Ui, built: Same<Built>, screen: &Screen, side: usize) -> Request {
        let (style, is_exact) = self.appearance(side);
        let (pixels_per_point, most) =
            (ui.pixels_per_point(), ui.input(|input| input.max_texture_side) as f32);
        let size = [screen.rect.width(), screen.rect.height()]
            .map(|points| (points * pixels_per_point).round().clamp(1.0, most) as u32);
        let emphasis =
            self.focus.studied().filter(|_| side == 0).map(|studied| studied.emphasis.clone());
        let reading = Reading::of(style.layer, is_exact, self.panels.deepest());
        Request { built, view: screen.view(), size, pixels_per_point, reading, style, emphasis }
    }

    /// A pin on a type-1 cell selects the node that dominates it.
    fn follow_pin_in_tree(&mut self) {
        let Some(Some(pinned)) = self.focus.inspected.current().map(|inspected| &**inspected)
        else {
            return;
        };
        if self.focus.is_pin_new
            && self.panels.tab == Tab::Tree
            && Some(pinned.inspection.place) == self.focus.pin
        {
            let node =
                pinned.built.core().and_then(|core| core.dominating_node(&pinned.inspection.cell));
            let built = pinned.built.clone();
            self.focus.is_pin_new = false;
            self.focus.study(Some(&built), node.map(super::focus::Subject::Node));
        }
    }
}
