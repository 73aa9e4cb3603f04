//! The window.
//!
//! Each frame, panels draw from the state and emit [`Action`]s, which are applied in one place.
//! Anything slow is a [`task::Task`], so the UI thread never waits.

mod action;
mod canvas;

mod dispatch;
mod document;
mod files;
mod focus;
mod help;
mod launch;
mod look;
mod menus;
mod pane;
mod panels;
pub(crate) mod rehearsal;
mod stage;
mod status;
mod task;
#[cfg(test)]
mod tests;

pub(crate) use launch::{Launch, run};

use crate::io::examples::EXAMPLES;
use crate::scene::Scene;
use action::Actions;
use canvas::Canvas;
use document::Document;
use eframe::egui::{self, Context, Panel, Ui};
use files::{Files, Home};
use focus::Focus;
use pane::{Built, Pane, Recipe};
use panels::{Panels, Survey};
use status::Messages;
use task::Same;

struct App {
    document: Document,
    canvas: Canvas,
    /// The scene's own diagram, and the one that it is compared with.
    panes: [Pane; 2],
    focus: Focus,
    panels: Panels,
    files: Files,
    messages: Messages,
    help: Option<help::Page>,
    shows_panels: bool,
    /// What was last given to the window system, so that it is told only of changes.
    applied: Option<(String, crate::scene::Theme)>,
}

fn panic_message(panic: &(dyn std::any::Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

impl App {
    fn new(context: &Context, launch: Launch, home: Home) -> Self {
        look::install(context);
        let Launch { input, columns, adjust } = launch;
        let (mut scene, name) = match input {
            Some(_) => (Scene::default(), "Untitled"),
            None => ((EXAMPLES[0].scene)(), EXAMPLES[0].title),
        };
        adjust(&mut scene);
        let mut files = Files::new(home);
        if let Some(path) = input {
            files.open(context, path, files::Choice { columns, adjust: Some(adjust), ask: false });
        }
        Self {
            document: Document::new(scene, name),
            canvas: Canvas::default(),
            panes: Default::default(),
            focus: Focus::default(),
            panels: Panels::default(),
            files,
            messages: Messages::default(),
            help: None,
            shows_panels: true,
            applied: None,
        }
    }

    fn recipe(&self) -> Recipe {
        let scene = self.document.scene();
        Recipe {
            points: Same(scene.points.clone()),
            scale: scene.scale,
            settings: scene.settings.applicable(),
        }
    }

    /// The newest diagram, which may be an edit or two behind the scene.
    fn built(&self) -> Option<Same<Built>> {
        self.panes[0].diagram()
    }

    fn is_busy(&self) -> bool {
        self.panes.iter().any(Pane::is_busy)
            || self.focus.is_busy()
            || self.panels.is_busy()
            || self.files.is_busy()
    }

    fn frame(&mut self, ui: &mut Ui) {
        let (context, mut actions) = (ui.ctx().clone(), Actions::new());
        self.tell_window_system(&context);
        self.collect_errands(&context);
        self.update_diagrams(&context);
        if !self.files.is_asking() && self.help.is_none() {
            self.read_shortcuts(&context, &mut actions);
        }

        Panel::top("menus").show(ui, |ui| self.menu_bar(ui, &mut actions));
        Panel::bottom("status").show(ui, |ui| self.status_bar(ui));
        self.messages.notes(ui);
        let built = self.built();
        let survey = Survey {
            scene: self.document.scene(),
            built: built.as_ref(),
            focus: &self.focus,
            view: self.canvas.view(),
            shot: self.panes[0].shown[1].as_ref().map(|shown| &*shown.shot),
        };
        if self.shows_panels {
            Panel::left("controls").resizable(false).exact_size(panels::CONTROLS_WIDTH).show(
                ui,
                |ui| {
                    panels::controls(ui, &survey, &mut actions);
                },
            );
            // However far it is dragged, the panel leaves the canvas the larger share.
            let widest = (0.45 * ui.available_width()).clamp(300.0, 560.0);
            Panel::right("details").default_size(330.0).size_range(300.0..=widest).show(ui, |ui| {
                // A wide line must not widen the panel: the picture would have to be redrawn.
                let (_, rect) = ui.allocate_space(ui.available_size());
                self.panels.ui(
                    &mut ui.new_child(egui::UiBuilder::new().max_rect(rect)),
                    &survey,
                    &mut actions,
                );
            });
        }
        self.panels.update(&context, &survey, self.shows_panels);
        egui::CentralPanel::default_margins().show(ui, |ui| self.stage(ui, &mut actions));
        self.dialogs(&context, &mut actions);
        self.focus.update(&context, built.as_ref());

        if !actions.is_empty() {
            actions.into_iter().for_each(|action| self.perform(&context, action));
            // Work on an edit starts now, not a frame later.
            self.update_diagrams(&context);
            context.request_repaint();
        }
        if !context.input(|input| input.pointer.any_down()) {
            self.document.end_gesture();
        }
        self.keep_recovery_copy(&context);
    }

    fn tell_window_system(&mut self, context: &Context) {
        let mark = if self.document.is_unsaved() { "*" } else { "" };
        let wanted =
            (format!("{}{mark} - civd", self.document.name), self.document.scene().style.theme);
        if self.applied.as_ref() != Some(&wanted) {
            context.send_viewport_cmd(egui::ViewportCommand::Title(wanted.0.clone()));
            context.set_theme(wanted.1.pick(egui::Theme::Light, egui::Theme::Dark));
            self.applied = Some(wanted);
        }
    }

    fn update_diagrams(&mut self, context: &Context) {
        let recipe = self.recipe();
        self.panes[0].build(context, recipe, None);
        let task = &self.panes[0].built;
        let built = task.latest().filter(|_| task.problem().is_none()).map(|built| &**built);
        let is_settled = task.current().is_some() || task.problem().is_some();
        if self.canvas.follow(built, self.document.scene(), is_settled) {
            self.messages.advise(built.and_then(|built| built.advice.clone()));
        }
        match (self.panels.comparison(), self.built()) {
            (Some(side), Some(built)) => {
                let recipe =
                    Recipe { settings: side.settings.applicable(), ..built.recipe.clone() };
                self.panes[1].build(context, recipe, Some(built.0));
            }
            _ => self.panes[1] = Pane::default(),
        }
    }
}

impl eframe::App for App {
    fn ui(&mut self, ui: &mut Ui, _: &mut eframe::Frame) {
        self.frame(ui);
    }
}
