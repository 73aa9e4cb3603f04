//! The notes under the canvas, and the errors over it.

use super::action::{Action, Actions, CloseRequest};
use super::document::Edit;
use super::task::Problem;
use crate::scene::Scale;
use eframe::egui::{self, RichText, Ui};
use std::path::PathBuf;

/// What an error is about, which decides when it no longer holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    /// A change to the scene was refused. The next one that works ends that.
    Edit,
    /// A file could not be read or written. It stays until one can, since work may depend on it.
    File,
    /// Something had to wait for a file that was being read or written.
    RunningJob,
}

#[derive(Default)]
pub(super) struct Messages {
    error: Option<(Cause, String)>,
    notes: Vec<String>,
    advice: Option<String>,
    offered_scale: Option<Scale>,
    /// A file that the window offers to open again.
    pub last_file: Option<PathBuf>,
    /// About the window and not the scene, so it stays until it is dismissed.
    warning: Option<String>,
}

impl Messages {
    pub fn with_warning(warning: Option<String>) -> Self {
        Self { warning, ..Self::default() }
    }

    pub fn error(&mut self, cause: Cause, message: String) {
        self.error = Some((cause, message));
    }

    /// Takes away an error with this cause.
    pub fn resolve(&mut self, cause: Cause) {
        self.error.take_if(|(own, _)| *own == cause);
    }

    /// Replaces the notes from before.
    pub fn set_notes(&mut self, notes: impl IntoIterator<Item = String>) {
        (self.notes, self.error, self.last_file) = (notes.into_iter().collect(), None, None);
    }

    /// About the scale.
    pub fn set_advice(&mut self, advice: Option<String>, offered_scale: Option<Scale>) {
        (self.advice, self.offered_scale) = (advice, offered_scale);
    }

    pub fn clear(&mut self) {
        *self = Self::with_warning(self.warning.take());
    }

    /// `standing` is a problem that lasts until its cause is mended, so it cannot be dismissed.
    pub fn errors(&mut self, ui: &mut Ui, standing: Option<&Problem>) {
        let warning = ui.visuals().error_fg_color;
        let errors = standing
            .map(|problem| &problem.0)
            .into_iter()
            .chain(self.error.as_ref().map(|(_, message)| message));
        let lines: Vec<RichText> =
            errors.map(|error| RichText::new(sentence(error)).color(warning)).collect();
        if !lines.is_empty()
            && egui::Frame::popup(ui.style())
                .show(ui, |ui| paragraph(ui, lines, self.error.is_some()))
                .inner
        {
            self.error = None;
        }
    }

    pub fn notes(&mut self, ui: &mut Ui, actions: &mut Actions) {
        let lines: Vec<RichText> = self
            .notes
            .iter()
            .chain(&self.advice)
            .map(|note| RichText::new(sentence(note)))
            .chain(
                self.warning
                    .iter()
                    .map(|warning| RichText::new(warning).color(ui.visuals().warn_fg_color)),
            )
            .collect();
        let is_shown = !lines.is_empty();
        let contents = |ui: &mut Ui| {
            let is_dismissed = paragraph(ui, lines, true);
            if let Some(scale) = self.offered_scale.filter(|_| self.advice.is_some())
                && ui
                    .button(format!("Use the {} scale", format!("{scale:?}").to_lowercase()))
                    .clicked()
            {
                actions.push(Action::Edit(Edit::Scale(scale)));
            }
            if let Some(path) = &self.last_file
                && ui
                    .link(format!("Reopen {}", path.file_name().unwrap_or_default().display()))
                    .clicked()
            {
                actions.push(Action::close(CloseRequest::Open(path.clone())));
            }
            is_dismissed
        };
        if is_shown && egui::Panel::bottom("notes").show(ui, contents).inner {
            (self.notes, self.advice, self.warning, self.last_file) = Default::default();
        }
    }
}

/// Returns whether it was dismissed.
fn paragraph(ui: &mut Ui, lines: Vec<RichText>, can_dismiss: bool) -> bool {
    let row = ui.horizontal_top(|ui| {
        ui.vertical(|ui| {
            ui.set_max_width(ui.available_width() - 70.0);
            for line in lines {
                ui.add(egui::Label::new(line).wrap().selectable(true));
            }
        });
        can_dismiss && ui.small_button("Dismiss").clicked()
    });
    row.inner
}

/// The library's messages start in lower case, to follow "error: ". One that starts with a file's
/// name is left as it is.
pub(super) fn sentence(message: &str) -> String {
    let is_word = message
        .split(' ')
        .next()
        .is_some_and(|word| word.chars().all(|c| c.is_ascii_lowercase()) && word.len() > 1);
    if is_word { message[..1].to_uppercase() + &message[1..] } else { message.into() }
}
