//! The questions that the window asks, one at a time.

use super::columns::ColumnPrompt;
use super::home::Abandoned;
use super::path_prompt::{PathPrompt, Purpose};
use super::{Export, Leave};
use crate::app::App;
use crate::app::action::{Action, Actions};
use eframe::egui::{Context, Id, Modal, Ui};

pub(super) enum Prompt {
    Unsaved(Leave),
    Recover(Abandoned),
    Path(PathPrompt),
    Columns(Box<ColumnPrompt>),
    Figure,
}

/// A row of buttons. Returns the title of the one clicked.
pub(super) fn buttons(ui: &mut Ui, titles: &[&'static str]) -> Option<&'static str> {
    ui.add_space(6.0);
    ui.horizontal(|ui| {
        titles
            .iter()
            .copied()
            .filter(|&title| ui.button(title).clicked())
            .fold(None, |_, title| Some(title))
    })
    .inner
}

impl App {
    pub(in crate::app) fn dialogs(&mut self, context: &Context, actions: &mut Actions) {
        self.help = self.help.filter(|page| page.show(context));
        let Some(mut prompt) = self.files.prompt.take() else { return };
        let modal = Modal::new(Id::unique(std::mem::discriminant(&prompt))).show(context, |ui| {
            ui.set_width(if matches!(prompt, Prompt::Columns(_)) { 620.0 } else { 440.0 });
            self.ask(ui, &mut prompt)
        });
        let is_escaped = modal.is_top_modal
            && !modal.any_popup_open
            && context.input(|input| input.key_pressed(eframe::egui::Key::Escape));
        match (modal.inner.or(is_escaped.then_some("Cancel")), prompt) {
            (None, prompt) => return self.files.prompt = Some(prompt),
            (Some("Cancel" | "Ask next time"), _) => {}
            (Some("Save"), Prompt::Unsaved(leave)) => self.save(context, Some(leave)),
            (_, Prompt::Unsaved(leave)) => self.leave(context, leave),
            (Some("Recover"), Prompt::Recover(work)) => self.files.recover(context, work),
            (_, Prompt::Recover(work)) => work.discard(),
            (_, Prompt::Columns(prompt)) => prompt.open(context, &mut self.files),
            (Some("Copy image"), Prompt::Figure) => actions.push(Action::CopyImage),
            (_, Prompt::Figure) => self
                .ask_for_path(context, Purpose::Export(Export::Figure, self.files.figure.format)),
            (_, Prompt::Path(prompt)) => match (prompt.path(), prompt.purpose) {
                (path, Purpose::Open) => self.leave(context, Leave::Open(path)),
                (path, Purpose::Save(then)) => self.save_to(context, path, then),
                (path, Purpose::Export(export, _)) => self.export(context, export, path),
            },
        }
        context.request_repaint();
    }

    /// Draws a prompt, and returns its answer once there is one.
    fn ask(&mut self, ui: &mut Ui, prompt: &mut Prompt) -> Option<&'static str> {
        match prompt {
            Prompt::Unsaved(_) => {
                ui.heading("Save your changes?");
                ui.label(format!("“{}” has changes that are not saved.", self.document.name));
                buttons(ui, &["Save", "Don't save", "Cancel"])
            }
            Prompt::Recover(_) => {
                ui.heading("Recover unsaved work?");
                ui.label("civd stopped last time with changes that were not saved.");
                buttons(ui, &["Recover", "Discard", "Ask next time"])
            }
            Prompt::Path(prompt) => prompt.ui(ui),
            Prompt::Columns(prompt) => prompt.ui(ui),
            Prompt::Figure => self.files.figure.ui(ui),
        }
    }
}
