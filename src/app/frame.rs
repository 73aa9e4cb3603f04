//! One frame: lays out the parts of the window, and hands each the state that it reads.

use super::action::Actions;
use super::files::Files;
use super::menus::MenuBar;
use super::messages::Cause;
use super::modes::Tab;
use super::panels::{self, SharedState};
use super::state::App;
use super::status::StatusBar;
use super::view_content::ViewContent;
use super::views::Views;
use crate::scene::Scene;
use eframe::egui::{self, Context, Panel, Rect, Ui};

const STATUS_HEIGHT: f32 = 18.0;
/// The right-hand panel has one width for every tab, so that opening one does not resize the canvas.
const MIN_DETAILS_WIDTH: f32 = 330.0;
const DETAILS_SHARE: f32 = 0.36;
const MIN_CANVAS_WIDTH: f32 = 260.0;
/// In a narrower window, the two side panels take turns in one place.
const WIDTH_FOR_BOTH_PANELS: f32 = 1000.0;

impl eframe::App for App {
    fn logic(&mut self, context: &Context, _: &mut eframe::Frame) {
        self.update_files(context);
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }

    /// ⌘Q on a Mac comes straight here. It cannot be refused, and nothing is dropped after it.
    fn on_exit(&mut self, _: Option<&eframe::glow::Context>) {
        self.files.user_data.save_preferences(self.preferences);
        self.with_files(&Context::default(), Files::finish_recovery_copy);
    }
}

/// A panic, or a fault of the window system, ends the window without `on_exit`.
impl Drop for App {
    fn drop(&mut self) {
        eframe::App::on_exit(self, None);
    }
}

impl App {
    /// Runs before each frame, and also while the window is minimised, when there are no frames.
    pub fn update_files(&mut self, context: &Context) {
        self.with_files(context, Files::collect_results);
        if self.files.jobs.is_empty() {
            self.messages.resolve(Cause::RunningJob);
        }
        self.with_files(context, Files::handle_close);
        self.with_files(context, Files::keep_recovery_copy);
    }

    pub fn frame(&mut self, ui: &mut Ui) {
        let (context, mut actions) = (ui.ctx().clone(), Actions::new());
        self.update_title_and_theme(&context);
        self.with_files(&context, Files::open_dropped_file);
        self.update_diagrams(&context);
        self.focus.drop_stale_highlight(self.projected().as_ref());
        if !self.files.is_asking() && self.help.is_none() {
            super::shortcuts::read(&context, !self.focus.selection.is_empty(), &mut actions);
            // The trees are walked with the same keys.
            if !self.focus.selection.is_empty()
                && !self.panels.tab.is_tree()
                && self.panels.tab != Tab::Construction
            {
                super::shortcuts::read_nudges(&context, &mut actions);
            }
        }
        self.note_layout(&context);
        let scene = &self.shown_scene();

        self.menu_bar(ui, &mut actions);
        // It is filled in last, when all the work of this frame has been asked for.
        let room = |ui: &mut Ui| ui.allocate_space(egui::vec2(ui.available_width(), STATUS_HEIGHT));
        let (_, status_area) = Panel::bottom("status").show(ui, room).inner;
        self.messages.notes(ui, &mut actions);
        self.side_panels(ui, scene, &mut actions);
        let mut views = Views {
            content: ViewContent {
                scene,
                colours: self.own.pane.sharp().map(|sharp| sharp.colours.clone()),
                panels: &self.panels,
                shows_panels: self.preferences.shows_panels,
                focus: &self.focus,
                projected: self.projected(),
            },
            groups: self.groups.latest().map(|found| found.coloured.clone()),
            dots: self.dots.latest(),
            preferences: self.preferences,
            has_file_job: self.files.jobs.progress().is_some(),
            canvas: &mut self.canvas,
            hover: None,
        };
        let sides = [&mut self.own, &mut self.compared];
        let area =
            egui::CentralPanel::default_margins().show(ui, |ui| views.ui(ui, sides, &mut actions));
        let hover = views.hover;
        self.focus.hovered_row = hover.as_ref().and_then(|(_, hover)| hover.row);
        self.focus.hover = hover.map(|(projected, hover)| (projected, hover.world));
        self.errors(&context, area.inner);
        if self.panels.tab == Tab::Tree {
            self.focus.highlight_pinned_node();
        }
        self.help = self.help.filter(|page| page.show(&context));
        self.with_files(&context, Files::show_prompt);
        self.focus.update(&context, self.projected().as_ref(), self.groups.latest());
        self.status_bar(
            &mut ui.new_child(egui::UiBuilder::new().max_rect(status_area)),
            &mut actions,
        );

        if !actions.is_empty() {
            actions.into_iter().for_each(|action| self.perform(&context, action));
            // Work on an edit starts now, not a frame later.
            self.update_diagrams(&context);
            context.request_repaint();
        }
        if !context.input(|input| input.pointer.any_down()) && !panels::is_playing(&context) {
            self.document.end_gesture();
        }
        self.with_files(&context, Files::keep_recovery_copy);
    }

    fn menu_bar(&self, ui: &mut Ui, actions: &mut Actions) {
        let menus = MenuBar {
            document: &self.document,
            recent_files: &self.files.user_data.recent,
            has_selection: !self.focus.selection.is_empty(),
            preferences: self.preferences,
        };
        Panel::top("menus").show(ui, |ui| menus.ui(ui, actions));
    }

    fn status_bar(&self, ui: &mut Ui, actions: &mut Actions) {
        let is_stale = self.shows_scene() != Some(true) && self.own.pane.problem().is_none();
        let status = StatusBar {
            point_count: self.document.scene().points.count_label(),
            focus: &self.focus,
            sides: [&self.own, &self.compared],
            resolution: self.canvas.resolution(),
            file_job: self.files.jobs.progress(),
            is_finding_groups: self.groups.task.is_busy(),
            is_busy: self.is_busy() || is_stale || !actions.is_empty(),
        };
        status.ui(ui, actions);
    }

    fn side_panels(&mut self, ui: &mut Ui, scene: &Scene, actions: &mut Actions) {
        let (projected, groups) = (self.projected(), self.groups.latest());
        let shared = SharedState {
            scene,
            preferences: self.preferences,
            projected: projected.as_ref(),
            groups: groups.as_ref(),
            focus: &self.focus,
            view: self.canvas.view(),
            rendered: self.own.pane.sharp().map(|sharp| &**sharp),
        };
        let shows_panels = self.preferences.shows_panels;
        if shows_panels {
            let is_narrow = ui.available_width() < WIDTH_FOR_BOTH_PANELS;
            if !is_narrow {
                let controls =
                    Panel::left("controls").resizable(false).exact_size(panels::CONTROLS_WIDTH);
                controls.show(ui, |ui| {
                    panels::controls(ui, &mut self.panels.formula, &shared, actions)
                });
            }
            let (room, width) = (ui.available_width(), &mut self.preferences.layout.details_width);
            let panel = Panel::right("details").default_size(width.unwrap_or(DETAILS_SHARE * room));
            let widest = (room - MIN_CANVAS_WIDTH).max(MIN_DETAILS_WIDTH);
            let shown = panel.size_range(MIN_DETAILS_WIDTH..=widest).show(ui, |ui| {
                // A wide line must not widen the panel: the picture would have to be redrawn.
                let (_, rect) = ui.allocate_space(ui.available_size());
                let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(rect));
                match is_narrow {
                    true => self.panels.with_settings(&mut ui, &shared, actions),
                    false => self.panels.ui(&mut ui, &shared, actions),
                }
            });
            *width = Some(shown.response.rect.width());
        }
        self.panels.update(ui.ctx(), &shared, shows_panels);
    }

    fn note_layout(&mut self, context: &Context) {
        let layout = &mut self.preferences.layout;
        layout.zoom = context.zoom_factor();
        layout.is_maximised = context.input(|input| input.viewport().maximized == Some(true));
        if !layout.is_maximised {
            layout.size = (layout.zoom * context.viewport_rect().size()).into();
        }
    }

    /// Errors float over `area`, so that the view does not change size under them.
    fn errors(&mut self, context: &Context, area: Rect) {
        let problem = (self.own.problem().or(self.compared.problem()))
            .or(self.focus.inspected.problem())
            .or(self.groups.task.problem())
            .or(self.dots.task.problem())
            .or(self.panels.problem())
            .or(self.files.problem());
        let beside_axis = area.min + egui::vec2(56.0, 6.0);
        egui::Area::new(egui::Id::unique("messages")).fixed_pos(beside_axis).show(context, |ui| {
            ui.set_max_width(area.width() - 76.0);
            self.messages.errors(ui, problem);
        });
    }

    fn update_title_and_theme(&mut self, context: &Context) {
        let mark = if self.document.is_unsaved() { "*" } else { "" };
        let wanted = (format!("{}{mark} - civd", self.document.name), self.preferences.theme);
        if self.applied.as_ref() != Some(&wanted) {
            context.send_viewport_cmd(egui::ViewportCommand::Title(wanted.0.clone()));
            context.set_theme(wanted.1.pick(egui::Theme::Light, egui::Theme::Dark));
            self.applied = Some(wanted);
        }
    }
}
