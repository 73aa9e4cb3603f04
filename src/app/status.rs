//! The status bar.

use super::action::{Action, Actions, FileAction};
use super::focus::Focus;
use super::side::Side;
use super::widgets;

use crate::CellType;
use crate::format::{counted, grouped, percent, point_label};
use crate::render::TypeWords;
use eframe::egui::{Align, Layout, ProgressBar, Ui};
use std::time::Duration;

/// How often a progress bar is drawn again. With no work, nothing is.
const PROGRESS_TICK: Duration = Duration::from_millis(100);

const ROOM_FOR_PROGRESS: f32 = 150.0;

/// What the status bar reads.
pub(super) struct StatusBar<'a> {
    /// Such as "1,987 of 37,511 points".
    pub point_count: String,
    pub focus: &'a Focus,
    /// The scene's own is first.
    pub sides: [&'a Side; 2],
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
            ui.label(&self.point_count);
            if !self.focus.selection.is_empty() {
                ui.label(format!("·  {} selected", grouped(self.focus.selection.len() as u64)));
            }
            for (text, explanation) in self.about_the_view() {
                let fits = ui.available_width() > ROOM_FOR_PROGRESS + 6.0 * text.len() as f32;
                if fits {
                    ui.label(format!("·  {text}")).on_hover_text(explanation);
                }
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.progress(ui, actions);
                if let Some((projected, query)) = &self.focus.hover {
                    widgets::hint(
                        ui,
                        point_label(projected.projection.user_from_world(*query), self.resolution),
                    );
                }
            });
        });
    }

    /// Each in plain words, and then in the exact ones.
    fn about_the_view(&self) -> Vec<(String, String)> {
        let Some(rendered) = self.sides[0].pane.render_task.current() else { return Vec::new() };
        let (Some(sharp), request) = (&rendered.sharp, &rendered.request) else {
            return Vec::new();
        };
        if request.mode.is_exact() {
            let how = "Each pixel shows the best of all subsets of the points, with no ε.";
            return vec![("The exact diagram".into(), how.into())];
        }
        let mut parts = Vec::new();
        let (sharp, engine) = (sharp.counts, request.projected.spec.settings.engine);
        if sharp.cells != [0; 2] {
            let words =
                [CellType::One, CellType::Two].map(|kind| TypeWords::of(kind, engine).label);
            let what = format!("A cell is a box with one cluster.\n{}.\n{}.", words[0], words[1]);
            let which = if sharp.fine_pixels > 0 { "drawn" } else { "in view" };
            let [one, two] = sharp.cells.map(grouped);
            parts.push((format!("{one} type-1 and {two} type-2 cells {which}"), what));
        }
        let share =
            sharp.fine_pixels as f64 / f64::from(request.size[0]) / f64::from(request.size[1]);
        // Nearly every view has a few such pixels.
        if share >= 0.005 || sharp.fallback_pixels > 0 {
            let share = percent(share.min(1.0));
            let mut how = format!(
                "Zoom in to see them. Each of those {} shows a cluster that has at least 1 − ε of the best influence at its centre.",
                counted(sharp.fine_pixels as usize, "pixel")
            );
            let mut text = match sharp.cells {
                [0, 0] => "Zoom in to see the cells".into(),
                _ => format!("Zoom in for those in {share} of the view"),
            };
            if sharp.fallback_pixels > 0 && !request.projected.spec.settings.model.is_own() {
                text += " (pixels by the certified engine)";
                how += " The paper's own cells would take too long to find there.";
            }
            parts.push((text, how));
        }
        parts
    }

    fn progress(&self, ui: &mut Ui, actions: &mut Actions) {
        let drawing = || {
            self.sides.iter().find_map(|Side { pane, small_scene, .. }| {
                let building = pane.diagram_task.progress().map(|share| ("Building trees", share));
                let tracing = small_scene.progress().map(|share| ("Tracing borders", share));
                building.or(pane.render_task.progress().map(|share| ("Drawing", share))).or(tracing)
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
