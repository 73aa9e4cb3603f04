//! The status bar.

use super::action::{Action, Actions, FileAction};
use super::focus::Focus;
use super::pane::Pane;
use super::widgets;

use crate::format::{counted, grouped, point_label};
use eframe::egui::{Align, Layout, ProgressBar, Ui};
use std::time::Duration;

/// How often a progress bar is drawn again. With no work, nothing is.
const PROGRESS_TICK: Duration = Duration::from_millis(100);

/// What the status bar reads.
pub(super) struct StatusBar<'a> {
    pub point_count: usize,
    pub focus: &'a Focus,
    pub panes: &'a [Pane; 2],
    /// How much of the user's coordinates one screen point covers.
    pub resolution: f64,
    /// What is being done with a file, and how far it has got.
    pub file_job: Option<(&'static str, f64)>,
    pub is_finding_groups: bool,
    pub is_busy: bool,
}

impl StatusBar<'_> {
    pub fn ui(&self, ui: &mut Ui, actions: &mut Actions) {
        ui.horizontal(|ui| {
            let mut parts = vec![counted(self.point_count, "point")];
            if !self.focus.selection.is_empty() {
                parts.push(format!("{} selected", grouped(self.focus.selection.len() as u64)));
            }
            if let Some(rendered) = self.panes[0].render_task.current() && let Some(sharp) = &rendered.sharp {
                let solved = sharp.fine_pixels - sharp.fallback_pixels;
                parts.extend((sharp.cells > 0).then(|| format!("{} in view", counted(sharp.cells as usize, "cell"))));
                for (count, how) in [(solved, "solved singly"), (sharp.fallback_pixels, "painted by the certified engine")] {
                    parts.extend((count > 0).then(|| format!("{} {how}", counted(count as usize, "pixel"))));
                }
            }
            ui.label(parts.join("  ·  ")).on_hover_text(
                "Where cells are finer than a pixel, the pixel gets a cluster that keeps the promise at its centre.",
            );
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.progress(ui, actions);
                if let Some((projected, query)) = &self.focus.hover {
                    widgets::hint(ui, point_label(projected.projection.user_from_world(*query), self.resolution));
                }
            });
        });
    }

    fn progress(&self, ui: &mut Ui, actions: &mut Actions) {
        let drawing = || {
            self.panes.iter().find_map(|pane| {
                let building = pane.diagram_task.progress().map(|share| ("Building trees", share));
                building.or(pane.render_task.progress().map(|share| ("Drawing", share)))
            })
        };
        let Some((doing, share)) = self.file_job.or_else(drawing) else {
            let idle = if self.is_busy { "Working" } else { "Ready" };
            widgets::hint(ui, if self.is_finding_groups { "Finding groups" } else { idle });
            return;
        };
        if self.file_job.is_some() && ui.small_button("Stop").clicked() {
            actions.push(Action::File(FileAction::CancelJobs));
        }
        ui.add(
            ProgressBar::new(share as f32).desired_width(130.0).desired_height(16.0).text(doing),
        );
        ui.ctx().request_repaint_after(PROGRESS_TICK);
    }
}
