//! The path from the root box to the pinned cell, step by step, in the engine's own words.

use super::inspector::box_label;
use super::shared_state::SharedState;
use crate::app::action::{Action, Actions};
use crate::app::canvas::Overlay;
use crate::app::focus::Focus;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Task};
use crate::app::widgets::{ACCENT, LongList, heading, hint, long_list};
use crate::diagram::{BoxStep, StepResult, WeightedPoint};
use crate::format::{counted, short};
use crate::geometry::{Bounds, Point};
use eframe::egui::{self, Button, Context, Slider, Ui};
use std::sync::Arc;
use std::time::Duration;

/// Seconds on each box while playing.
const STEP_SECONDS: f64 = 0.9;
const QUARTERS: [(usize, &str); 4] =
    [(2, "↖ Upper left"), (3, "↗ Upper right"), (0, "↙ Lower left"), (1, "↘ Lower right")];

pub(super) struct BoxTreePanel {
    pub path: Task<(ByAddress<ProjectedDiagram>, Point<2>), Vec<BoxStep<2>>>,
    /// A query point in a child that was opened off the pinned path.
    branch: Option<Point<2>>,
    /// `None` is the last step.
    step: Option<usize>,
    /// When playing moves on.
    next_step_at: Option<f64>,
    follows: bool,
    /// The step has changed, and the list and the view are still to follow.
    has_moved: bool,
    /// The path that the list last showed. A new one is scrolled to its step.
    listed: Option<ByAddress<Vec<BoxStep<2>>>>,
    pub deepest: Option<usize>,
    /// The deepest box seen in this view, which is how far the slider goes.
    max_depth: usize,
}

impl Default for BoxTreePanel {
    fn default() -> Self {
        Self {
            path: Task::default(),
            branch: None,
            step: None,
            next_step_at: None,
            follows: true,
            has_moved: false,
            listed: None,
            deepest: None,
            max_depth: 12,
        }
    }
}

impl BoxTreePanel {
    pub fn return_to_pin(&mut self) {
        (self.branch, self.step, self.next_step_at) = (None, None, None);
    }

    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        focus: &Focus,
    ) {
        self.path.request(
            context,
            projected.cloned().zip(self.branch.or(focus.pin)),
            |(projected, query), _, _| Ok(projected.diagram.trace(*query)),
        );
    }

    fn shown(&self) -> Option<(Arc<Vec<BoxStep<2>>>, usize)> {
        let path = self.path.latest()?;
        Some((path.clone(), self.step.unwrap_or(usize::MAX).min(path.len().checked_sub(1)?)))
    }

    fn go_to(&mut self, step: usize) {
        (self.step, self.has_moved) = (Some(step), true);
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        self.depth_slider(ui, shared);
        ui.separator();
        let (Some((path, index)), Some(projected)) = (self.shown(), shared.projected) else {
            hint(
                ui,
                match self.path.latest() {
                    Some(_) => {
                        "The pin is outside the root box. One cluster serves everything out there."
                    }
                    None => {
                        "Shift-click the diagram to pin a place, and follow the boxes from the root down to its cell."
                    }
                },
            );
            return;
        };
        let step = &path[index];
        let has_moved = self.path.current().is_some() && std::mem::take(&mut self.has_moved);
        if has_moved && self.follows {
            actions.push(Action::Show(Bounds::around(step.cube.centre(), 2.5 * step.cube.side())));
        }
        self.playback_buttons(ui, index, path.len() - 1);
        let is_new = self.listed.replace(ByAddress(path.clone())) != Some(ByAddress(path.clone()));
        let reveal = (has_moved || is_new).then_some(index);
        long_list(
            ui,
            LongList { id: "path", height: 0.3 * ui.available_height(), count: path.len(), reveal },
            |ui, range| {
                for row in range {
                    if ui.selectable_label(row == index, row_label(&path[row])).clicked() {
                        self.go_to(row);
                    }
                }
            },
        );
        egui::ScrollArea::vertical().id_salt("step").show(ui, |ui| {
            heading(ui, &format!("The box at depth {}", step.depth));
            hint(ui, box_label(&step.cube, &projected.projection));
            self.children(ui, &path, index);
            for sentence in &step.notes.sentences {
                ui.label(sentence);
            }
            if step.notes.list_length > step.notes.listed.len() {
                hint(
                    ui,
                    format!(
                        "The first {} of the list are drawn.",
                        counted(step.notes.listed.len(), "node")
                    ),
                );
            }
        });
    }

    fn depth_slider(&mut self, ui: &mut Ui, shared: &SharedState<'_>) {
        if let Some(sharp) = shared
            .rendered
            .and_then(|rendered| rendered.sharp.as_ref())
            .filter(|_| self.deepest.is_none())
        {
            self.max_depth = sharp.depth.max(4);
        }
        let mut is_limited = self.deepest.is_some();
        let explanation =
            "Draws the whole tree only down to a depth. Grey boxes are still to be split.";
        if ui
            .checkbox(&mut is_limited, "Watch the whole tree grow")
            .on_hover_text(explanation)
            .changed()
        {
            self.deepest = is_limited.then_some(2 * self.max_depth / 3);
        }
        if let Some(deepest) = &mut self.deepest {
            ui.spacing_mut().slider_width = 180.0;
            ui.add(Slider::new(deepest, 0..=self.max_depth).text("levels"))
                .on_hover_text(explanation);
        }
    }

    fn playback_buttons(&mut self, ui: &mut Ui, index: usize, last: usize) {
        let now = ui.input(|input| input.time);
        ui.horizontal(|ui| {
            let moves = [
                ("Root", 0),
                ("Back", index.saturating_sub(1)),
                ("Next", (index + 1).min(last)),
                ("Last", last),
            ];
            for (title, target) in moves {
                if ui.add_enabled(target != index, Button::new(title)).clicked() {
                    self.go_to(target);
                    self.next_step_at = None;
                }
            }
            if ui.button(if self.next_step_at.is_some() { "Pause" } else { "Play" }).clicked() {
                self.next_step_at = self.next_step_at.is_none().then_some(now + STEP_SECONDS);
                if self.next_step_at.is_some() && index == last {
                    self.go_to(0);
                }
            }
        });
        ui.horizontal(|ui| {
            ui.checkbox(&mut self.follows, "Zoom to each box");
            if self.branch.is_some() && ui.small_button("Return to the pin").clicked() {
                self.return_to_pin();
                self.has_moved = true;
            }
        });
        if self.next_step_at.is_some_and(|due| now >= due) {
            self.go_to(index + 1);
            self.next_step_at = (index + 1 < last).then_some(now + STEP_SECONDS);
        }
        if self.has_moved {
            ui.ctx().request_repaint();
        } else if let Some(due) = self.next_step_at {
            ui.ctx().request_repaint_after(Duration::from_secs_f64((due - now).max(0.0)));
        }
    }

    /// A child off the path is walked only when it is opened.
    fn children(&mut self, ui: &mut Ui, path: &[BoxStep<2>], index: usize) {
        let children: Vec<(Bounds<2>, &str)> = match path[index].result {
            StepResult::Split => {
                QUARTERS.map(|(quarter, title)| (path[index].cube.child(quarter), title)).to_vec()
            }
            StepResult::Shrank(inner) => vec![(inner, "Inner box")],
            StepResult::Stopped(_) => return,
        };
        egui::Grid::new("children").show(ui, |ui| {
            for pair in children.chunks(2) {
                for &(child, title) in pair {
                    let is_on_path = path.get(index + 1).is_some_and(|next| next.cube == child);
                    let button = Button::selectable(is_on_path, title)
                        .frame_when_inactive(true)
                        .min_size(egui::vec2(120.0, 0.0));
                    if ui.add(button).on_hover_text("Open this child").clicked() {
                        self.branch = if is_on_path {
                            self.branch
                        } else {
                            Some(if child.can_split() { child.centre() } else { child.min })
                        };
                        self.go_to(index + 1);
                    }
                }
                ui.end_row();
            }
        });
    }

    pub fn overlay(&self, overlay: &Overlay<'_>) {
        let Some((path, index)) = self.shown() else { return };
        let BoxStep { cube, notes, result, .. } = &path[index];
        path[..index]
            .iter()
            .rev()
            .take(6)
            .for_each(|above| overlay.frame(&above.cube, overlay.ink.gamma_multiply(0.35), 0.8));
        let touching = notes.rings.chunk_by(|outer, inner| inner[1] >= outer[0] * 0.999);
        for radius in touching.flat_map(|run| [run[0][1], run[run.len() - 1][0]]) {
            overlay.circle(cube.centre(), radius, ACCENT.gamma_multiply(0.7), 1.0);
        }
        let (points, nodes): (Vec<&Bounds<2>>, Vec<_>) =
            notes.listed.iter().partition(|node| node.side() == 0.0);
        nodes.into_iter().for_each(|node| overlay.frame(node, ACCENT, 0.8));
        let ring = 7.0 * overlay.screen.camera.unit;
        if points.len() <= 200 {
            points.into_iter().for_each(|point| overlay.circle(point.min, ring, ACCENT, 1.2));
        } else {
            overlay.mark_points(
                points.into_iter().map(|point| WeightedPoint { position: point.min, weight: 0.0 }),
                ACCENT,
            );
        }
        match result {
            StepResult::Split => {
                (0..4).for_each(|quarter| overlay.frame(&cube.child(quarter), overlay.ink, 0.6))
            }
            StepResult::Shrank(inner) => overlay.frame(inner, overlay.ink, 1.0),
            StepResult::Stopped(_) => {}
        }
        overlay.frame(cube, overlay.ink, 2.2);
    }
}

fn row_label(step: &BoxStep<2>) -> String {
    let result = match step.result {
        StepResult::Split => "split".into(),
        StepResult::Shrank(_) => "shrank".into(),
        StepResult::Stopped(cell) => format!("type-{} cell", cell.cell_type.number()),
    };
    format!("Depth {}: side {}, {result}", step.depth, short(step.cube.side()))
}
