//! The modal frame that every question is asked in, and the short questions.

use super::recovery::LeftoverRecovery;
use crate::app::widgets::{buttons, clipped, hint};
use eframe::egui::{Context, Id, Key, Modal, ScrollArea, Ui};

/// The default is what Escape answers, so it must lose nothing.
#[derive(Clone, Copy, PartialEq, Default)]
pub(super) enum Confirm {
    Yes,
    #[default]
    Cancel,
}

#[derive(Clone, Copy, Default)]
pub(super) enum UnsavedAnswer {
    Save,
    Discard,
    #[default]
    Cancel,
}

#[derive(Clone, Copy, Default)]
pub(super) enum OverwriteAnswer {
    Replace,
    SaveAs,
    #[default]
    Cancel,
}

/// With the index of a copy.
#[derive(Clone, Copy, Default)]
pub(super) enum RecoveryAnswer {
    Recover(usize),
    Discard(usize),
    #[default]
    AskNextTime,
}

pub(super) const USUAL_WIDTH: f32 = 440.0;

/// Shows a question, and returns its answer once there is one.
pub(super) fn modal<T: Default>(
    context: &Context,
    id: &str,
    width: f32,
    question: impl FnOnce(&mut Ui) -> Option<T>,
) -> Option<T> {
    let modal = Modal::new(Id::unique(id)).show(context, |ui| {
        ui.set_width(width);
        question(ui)
    });
    let is_escaped = modal.is_top_modal
        && !modal.any_popup_open
        && context.input(|input| input.key_pressed(Key::Escape));
    modal.inner.or(is_escaped.then(T::default))
}

pub(super) fn ask_about_unsaved(context: &Context, name: &str) -> Option<UnsavedAnswer> {
    use UnsavedAnswer::*;
    modal(context, "unsaved", USUAL_WIDTH, |ui| {
        ui.heading("Save your changes?");
        ui.label(format!("“{name}” has changes that are not saved."));
        buttons(ui, &[("Save", Save), ("Don't save", Discard), ("Cancel", Cancel)])
    })
}

pub(super) fn ask_about_overwriting(context: &Context, name: &str) -> Option<OverwriteAnswer> {
    use OverwriteAnswer::*;
    modal(context, "overwrite", USUAL_WIDTH, |ui| {
        ui.heading(format!("“{name}” has changed on disk"));
        ui.label("Another window or program has written to it. Replacing it loses those changes.");
        buttons(ui, &[("Save as…", SaveAs), ("Replace", Replace), ("Cancel", Cancel)])
    })
}

pub(super) fn ask_about_recovery(
    context: &Context,
    copies: &[LeftoverRecovery],
) -> Option<RecoveryAnswer> {
    use RecoveryAnswer::*;
    modal(context, "recovery", USUAL_WIDTH, |ui| {
        ui.heading("Recover unsaved work?");
        ui.label("civd stopped with changes that were not saved.");
        let mut answer = None;
        ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
            for (index, copy) in copies.iter().enumerate() {
                ui.separator();
                ui.strong(clipped(&copy.name, 60));
                hint(ui, copy.summary());
                let choices = [("Recover", Recover(index)), ("Discard", Discard(index))];
                answer = buttons(ui, &choices).or(answer);
            }
        });
        ui.separator();
        if copies.len() > 1 {
            hint(ui, "Those that you leave are offered again in the next window.");
        }
        buttons(ui, &[("Ask next time", AskNextTime)]).or(answer)
    })
}
