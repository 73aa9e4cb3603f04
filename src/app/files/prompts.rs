//! The modal frame that every question is asked in, and the two short questions.

use crate::app::widgets::buttons;
use eframe::egui::{Context, Id, Key, Modal, Ui};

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
pub(super) enum RecoveryAnswer {
    Recover,
    Discard,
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

pub(super) fn ask_about_recovery(context: &Context) -> Option<RecoveryAnswer> {
    use RecoveryAnswer::*;
    modal(context, "recovery", USUAL_WIDTH, |ui| {
        ui.heading("Recover unsaved work?");
        ui.label("civd stopped last time with changes that were not saved.");
        buttons(ui, &[("Recover", Recover), ("Discard", Discard), ("Ask next time", AskNextTime)])
    })
}
