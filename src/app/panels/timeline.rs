//! The construction of the pinned cell, step by step.

use super::shared_state::SharedState;
use crate::app::action::{Action, Actions, FileAction};
use crate::app::marks::MarkPainter;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Task};
use crate::app::widgets::{colour, fixed_height, hint};
use crate::geometry::Point;
use crate::library::Motion;
use crate::render::construction::{Chapter, Construction, Step};
use crate::render::trees::TreeSource;
use crate::render::{Hues, Mark};
use crate::scene::Style;
use eframe::egui::{self, Button, Context, Key, Modifiers, RichText, Sense, Slider, Ui};
use std::time::Duration;

const SPEEDS: [f64; 5] = [0.5, 1.0, 2.0, 4.0, 8.0];
const SENTENCE_HEIGHT: f32 = 112.0;

type PinnedDiagram = (ByAddress<ProjectedDiagram>, Option<Point<2>>);

pub(super) struct Timeline {
    construction: Task<PinnedDiagram, (ByAddress<ProjectedDiagram>, Construction)>,
    tree: Task<(PinnedDiagram, usize, [f32; 2], Style), Vec<Mark>>,
    index: usize,
    /// The step and the pin that the canvas was last framed for.
    framed: Option<(usize, Option<Point<2>>)>,
    /// While it plays: when the present step began.
    playing_since: Option<f64>,
    speed: f64,
}

impl Default for Timeline {
    fn default() -> Self {
        let (construction, tree) = Default::default();
        Self { construction, tree, index: 0, framed: None, playing_since: None, speed: 1.0 }
    }
}

impl Timeline {
    /// `projected` is `None` while the panel is out of sight.
    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        pin: Option<Point<2>>,
    ) {
        if projected.is_none() {
            (self.framed, self.playing_since) = (None, None);
        }
        self.construction.request(
            context,
            projected.map(|it| (it.clone(), pin)),
            |(projected, pin), _, reporter| {
                let source = (&*projected.spec.points, &projected.projection);
                Ok((
                    projected.clone(),
                    Construction::new(&projected.diagram, source, *pin, &reporter.job)?,
                ))
            },
        );
        if self.construction.current().is_none() && projected.is_none() {
            self.tree.request(context, None, |_, _, _| Ok(Vec::new()));
        }
    }

    pub fn is_busy(&self) -> bool {
        self.construction.is_busy() || self.tree.is_busy()
    }

    /// The step in sight, if it is one of this diagram.
    pub fn step(&self, projected: &ByAddress<ProjectedDiagram>) -> Option<&Step> {
        let (own, Construction { steps, .. }) = &**self.construction.latest()?;
        steps.get(self.index).or(steps.last()).filter(|_| own == projected)
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        if let Some(problem) = self.construction.problem() {
            return hint(ui, crate::app::messages::sentence(&problem.0));
        }
        let Some(built) = self.construction.latest().cloned() else {
            let waiting = if self.construction.is_busy() {
                "Following the engine…"
            } else {
                "Add two points or more."
            };
            return hint(ui, waiting);
        };
        let steps = &built.1.steps;
        self.index = self.index.min(steps.len() - 1);
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing.x = 2.0;
            for chapter in Chapter::ALL {
                let first = steps.iter().position(|step| step.chapter == chapter);
                let button =
                    Button::selectable(steps[self.index].chapter == chapter, chapter.title())
                        .small();
                if ui.add_enabled(first.is_some(), button).clicked() {
                    self.index = first.unwrap_or(0);
                }
            }
        });
        self.transport(ui, steps, shared.is_drawn(), actions);
        let step = &steps[self.index];
        fixed_height(ui, SENTENCE_HEIGHT, |ui| {
            let place = if shared.focus.pin.is_some() {
                ""
            } else {
                "Shift-click to follow another place."
            };
            hint(
                ui,
                if step.in_paper.is_empty() || self.index == 0 { place } else { step.in_paper },
            );
            ui.label(RichText::new(&step.sentence).size(14.0));
        });
        let wanted = Some((self.index, shared.focus.pin));
        if self.construction.current().is_some()
            && std::mem::replace(&mut self.framed, wanted) != wanted
        {
            actions.push(Action::Show(step.view));
        }

        let (area, response) =
            ui.allocate_exact_size(ui.available_size().max([160.0, 90.0].into()), Sense::hover());
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::Role::Image, true, "The step's tree"));
        let (style, regions) = (shared.scene.style, shared.rendered.map(|it| it.colours.clone()));
        let key = ((built.0.clone(), Some(built.1.pin)), self.index, area.size().into(), style);
        self.tree.request(ui.ctx(), Some(key), move |&(_, index, size, style), _, reporter| {
            let (projected, Construction { pin, steps }) = &*built;
            let ProjectedDiagram { diagram, projection, colours, spec, .. } = &**projected;
            let (points, regions) = (&*spec.points, regions.as_deref());
            let source = TreeSource {
                diagram,
                projection,
                points,
                colours,
                hues: &Hues::Position,
                regions,
                style,
            };
            Ok(steps[index].tree.marks(source, *pin, size, &reporter.job)?)
        });
        let painter = ui.painter_at(area);
        painter.rect_filled(area, 3.0, colour(style.theme.paper()));
        if let Some(marks) = self.tree.latest() {
            MarkPainter { painter: &painter, origin: area.min, scale: 1.0 }.paint(marks);
        }
    }

    fn transport(&mut self, ui: &mut Ui, steps: &[Step], is_drawn: bool, actions: &mut Actions) {
        let (last, now, before) = (steps.len() - 1, ui.input(|input| input.time), self.index);
        let has_keys =
            ui.memory(|memory| memory.focused().is_none() && memory.top_modal_layer().is_none());
        let keys = [Key::ArrowLeft, Key::ArrowRight, Key::Space];
        let [back, on, toggles] =
            keys.map(|key| has_keys && ui.input_mut(|it| it.consume_key(Modifiers::NONE, key)));
        ui.horizontal(|ui| {
            if ui.add_enabled(self.index > 0, Button::new("Back")).on_hover_text("←").clicked()
                || back
            {
                self.index = self.index.saturating_sub(1);
            }
            if ui.add_enabled(self.index < last, Button::new("Next")).on_hover_text("→").clicked()
                || on
            {
                self.index = (self.index + 1).min(last);
            }
            let verb = if self.playing_since.is_some() { "Pause" } else { "Play" };
            if ui
                .add(Button::new(verb).min_size([48.0, 0.0].into()))
                .on_hover_text("Space")
                .clicked()
                || toggles
            {
                self.playing_since = self.playing_since.xor(Some(now));
                self.index =
                    if self.playing_since.is_some() && self.index == last { 0 } else { self.index };
            }
            let speeds = egui::ComboBox::from_id_salt("speed")
                .width(44.0)
                .selected_text(format!("{}×", self.speed));
            speeds.show_ui(ui, |ui| {
                SPEEDS.map(|speed| ui.selectable_value(&mut self.speed, speed, format!("{speed}×")))
            });
            if ui.button("Export…").on_hover_text("Saves the steps as slides or a GIF.").clicked()
            {
                actions.push(Action::File(FileAction::ExportAnimation(Motion::Construction)));
            }
        });
        ui.horizontal(|ui| {
            ui.spacing_mut().slider_width = ui.available_width() - 64.0;
            let scrubber = ui.add(Slider::new(&mut self.index, 0..=last).show_value(false));
            scrubber.labelled_by(ui.label(format!("{} of {}", self.index + 1, last + 1)).id);
        });
        let Some(since) =
            self.playing_since.map(|since| if self.index == before { since } else { now })
        else {
            return;
        };
        let stay = steps[self.index].seconds() / self.speed;
        let is_due = now - since >= stay && is_drawn;
        self.playing_since = Some(if is_due { now } else { since }).filter(|_| self.index < last);
        self.index = (self.index + usize::from(is_due)).min(last);
        ui.ctx().request_repaint_after(Duration::from_millis(50));
    }
}
