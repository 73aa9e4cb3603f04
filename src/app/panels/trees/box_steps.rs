//! The box that is selected in the box-tree: stepping from one to the next, and showing it on the canvas.

use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Task};
use crate::diagram::{BoxId, BoxStep, StepResult, WeightedPoint};
use crate::geometry::{Bounds, Point};
use crate::render::{Annotation, Tint};
use eframe::egui::{Button, Context, Ui, vec2};
use std::time::Duration;

/// Seconds on each box while playing, which is about long enough to read its sentence.
const STEP_SECONDS: f64 = 1.8;
/// The boxes farther up the path than this are far outside the view.
const MAX_ABOVE: usize = 6;
/// Rings round more points than this would run together.
const MAX_RINGED: usize = 200;

#[derive(Default)]
pub(super) struct BoxSteps {
    /// The box that was chosen. `None` stands for the pinned cell.
    pub chosen: Option<BoxId>,
    /// The box that this comes to, in the tree that is on show.
    pub current: Option<BoxId>,
    /// The engine's notes on the boxes down to the current one.
    pub trace: Task<(ByAddress<ProjectedDiagram>, Point<2>), Vec<BoxStep<2>>>,
    /// When playing moves on.
    next_step_at: Option<f64>,
}

impl BoxSteps {
    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        pin: Option<Point<2>>,
    ) {
        if projected.is_none() {
            (self.current, self.next_step_at) = (None, None);
        }
        // One trace serves every box on the way to the pin.
        let query = self.current.and_then(|id| pin.filter(|&pin| id.contains(pin)).or(id.inside()));
        self.trace.request(context, projected.cloned().zip(query), |(projected, query), _, _| {
            Ok(projected.diagram.trace(*query))
        });
    }

    pub fn is_off_the_pin(&self) -> bool {
        self.chosen.is_some() && self.current.is_some()
    }

    /// The steps above the current box, and its own.
    fn traced(&self) -> Option<(&[BoxStep<2>], &BoxStep<2>)> {
        let (id, trace) = (self.current?, self.trace.latest()?);
        // The ring that a shrinking box leaves behind was decided with that box.
        let depth = id.depth - usize::from(id.hole.is_some());
        trace.get(depth).filter(|step| step.cube == id.cube).map(|step| (&trace[..depth], step))
    }

    pub fn step(&self) -> Option<&BoxStep<2>> {
        self.traced().map(|(_, step)| step)
    }

    pub fn is_playing(&self) -> bool {
        self.next_step_at.is_some()
    }

    pub fn pause(&mut self) {
        self.next_step_at = None;
    }

    /// Starts or pauses. Returns whether to go back to the root first.
    pub fn toggle_playing(&mut self, context: &Context, has_next: bool) -> bool {
        let now = context.input(|input| input.time);
        self.next_step_at = self.next_step_at.is_none().then_some(now + STEP_SECONDS);
        self.is_playing() && !has_next
    }

    /// The buttons that move along a path whose end is at depth `last`. `depth` is the current
    /// box's, if that is on the path. Returns the depth to go to.
    pub fn buttons(&mut self, ui: &mut Ui, depth: Option<usize>, last: usize) -> Option<usize> {
        let (mut target, next) = (None, depth.map_or(0, |depth| (depth + 1).min(last)));
        let play = Button::new(if self.is_playing() { "Pause" } else { "▶ Play" })
            .min_size(vec2(68.0, 0.0));
        if ui
            .add(play)
            .on_hover_text("Steps down from the root box to the pinned cell (Space).")
            .clicked()
            && self.toggle_playing(ui.ctx(), depth.is_some_and(|depth| depth < last))
        {
            target = Some(0);
        }
        let back = depth.map_or(last, |depth| depth.saturating_sub(1));
        for (title, to) in [("Root", 0), ("Back", back), ("Next", next), ("Last", last)] {
            if ui.add_enabled(Some(to) != depth, Button::new(title)).clicked() {
                target = Some(to);
                self.pause();
            }
        }
        let now = ui.input(|input| input.time);
        if self.next_step_at.is_some_and(|due| now >= due) {
            target = Some(next);
            self.next_step_at = (next < last).then_some(now + STEP_SECONDS);
        }
        if let Some(due) = self.next_step_at {
            ui.ctx().request_repaint_after(Duration::from_secs_f64((due - now).max(0.0)));
        }
        target
    }

    pub fn annotations(&self) -> Vec<Annotation> {
        let Some((above, BoxStep { cube, notes, result, .. })) = self.traced() else {
            return Vec::new();
        };
        let frame =
            |cube: Bounds<2>, tint: Tint, width: f32| Annotation::Frame(cube, tint.line(width));
        let path = above.iter().rev().take(MAX_ABOVE);
        let mut all: Vec<_> = path.map(|step| frame(step.cube, Tint::Ink(0.45), 0.8)).collect();
        // The pinned cell shows its cluster instead.
        if !self.is_off_the_pin() {
            return all;
        }
        let (centre, line) = (cube.centre(), Tint::Accent.line(1.0));
        let touching = notes.rings.chunk_by(|outer, inner| inner[1] >= outer[0] * 0.999);
        let radii = touching.flat_map(|run| [run[0][1], run[run.len() - 1][0]]);
        all.extend(radii.map(|radius| Annotation::Circle { centre, radius, margin: 0.0, line }));
        let (points, nodes): (Vec<&Bounds<2>>, Vec<_>) =
            notes.listed.iter().partition(|node| node.side() == 0.0);
        all.extend(nodes.into_iter().map(|&node| frame(node, Tint::Accent, 0.8)));
        if points.len() <= MAX_RINGED {
            all.extend(
                points.iter().map(|it| Annotation::ring(it.min, 7.0, Tint::Accent.line(1.2))),
            );
        } else {
            let points = points.iter().map(|it| WeightedPoint { position: it.min, weight: 0.0 });
            all.push(Annotation::Points(points.collect(), Tint::Accent));
        }
        match result {
            StepResult::Split => all.extend((0..4).map(|it| frame(cube.child(it), Tint::INK, 0.6))),
            StepResult::Shrank(inner) => all.push(frame(*inner, Tint::INK, 1.0)),
            StepResult::Stopped(_) => {}
        }
        all.push(frame(*cube, Tint::INK, 2.2));
        all
    }
}
