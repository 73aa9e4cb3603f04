//! The status bar, notes and errors.

use super::App;
use super::look;
use super::task::Problem;
use crate::format::{counted, grouped, point_label};
use eframe::egui::{self, Align, Layout, ProgressBar, RichText, Ui};
use std::time::Duration;

/// How often a progress bar is drawn again. With no work, nothing is.
const PROGRESS_TICK: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(super) struct Messages {
    error: Option<String>,
    notes: Vec<String>,
    advice: Option<String>,
}

impl Messages {
    pub fn error(&mut self, message: String) {
        self.error = Some(message);
    }

    /// Replaces the notes from before.
    pub fn tell(&mut self, notes: impl IntoIterator<Item = String>) {
        (self.notes, self.error) = (notes.into_iter().collect(), None);
    }

    /// About the scale.
    pub fn advise(&mut self, advice: Option<String>) {
        self.advice = advice;
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    /// `standing` is a problem that lasts until its cause is mended, so it cannot be dismissed.
    pub fn errors(&mut self, ui: &mut Ui, standing: Option<&Problem>) {
        let warning = ui.visuals().error_fg_color;
        let errors = standing.map(|problem| &problem.0).into_iter().chain(&self.error);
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

    pub fn notes(&mut self, ui: &mut Ui) {
        let lines: Vec<RichText> = self
            .notes
            .iter()
            .chain(&self.advice)
            .map(|note| RichText::new(sentence(note)))
            .collect();
        if !lines.is_empty()
            && egui::Panel::bottom("notes").show(ui, |ui| paragraph(ui, lines, true)).inner
        {
            (self.notes, self.advice) = Default::default();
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
fn sentence(message: &str) -> String {
    let is_word = message
        .split(' ')
        .next()
        .is_some_and(|word| word.chars().all(|c| c.is_ascii_lowercase()) && word.len() > 1);
    if is_word { message[..1].to_uppercase() + &message[1..] } else { message.into() }
}

impl App {
    pub(super) fn status_bar(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            let mut parts = vec![counted(self.document.scene().points.len(), "point")];
            if !self.focus.selection.is_empty() {
                parts.push(format!("{} selected", grouped(self.focus.selection.len() as u64)));
            }
            if let Some(shot) = self.panes[0].shots.current() && let Some(sharp) = &shot.sharp {
                let how = if shot.request.built.diagram.has_stand_ins() { "painted by the certified engine" } else { "solved singly" };
                parts.extend((sharp.cells > 0).then(|| format!("{} in view", counted(sharp.cells as usize, "cell"))));
                parts.extend((sharp.fine_pixels > 0).then(|| format!("{} {how}", counted(sharp.fine_pixels as usize, "pixel"))));
            }
            ui.label(parts.join("  ·  ")).on_hover_text(
                "Where cells are finer than a pixel, the pixel gets a cluster that keeps the promise at its centre.",
            );
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.progress(ui);
                if let Some((built, place)) = &self.focus.hover {
                    look::hint(ui, point_label(built.projection.user_from_world(*place), self.canvas.resolution()));
                }
            });
        });
    }

    fn progress(&mut self, ui: &mut Ui) {
        let errand = self.files.errand();
        let drawing = || {
            self.panes.iter().find_map(|pane| {
                let building = pane.built.progress().map(|share| ("Building trees", share));
                building.or(pane.shots.progress().map(|share| ("Drawing", share)))
            })
        };
        let Some((doing, share)) = errand.or_else(drawing) else {
            look::hint(ui, if self.is_busy() { "Working" } else { "Ready" });
            return;
        };
        if errand.is_some() && ui.small_button("Stop").clicked() {
            self.files.cancel_errands();
        }
        ui.add(
            ProgressBar::new(share as f32).desired_width(130.0).desired_height(16.0).text(doing),
        );
        ui.ctx().request_repaint_after(PROGRESS_TICK);
    }
}
