//! A slider that can play: its value runs to and fro, a step for each picture that is drawn.

use crate::app::widgets::slider;
use eframe::egui::{Button, Context, Id, Ui};
use std::ops::RangeInclusive;

/// In seconds: from one end to the other if pictures keep up, and the longest wait for one.
const CROSSING: f64 = 5.0;
const MAX_WAIT: f64 = 0.35;
/// The longest step, as a share of the range.
const MAX_STEP: f64 = 0.04;

/// The one slider that is playing.
#[derive(Clone)]
struct Playing {
    slider: Id,
    /// 1 or −1.
    direction: f64,
    stepped_at: f64,
    /// The last frame that showed the slider. It stops once it is out of sight.
    frame: u64,
}

fn playing(context: &Context) -> Option<Playing> {
    let playing: Option<Playing> = context.data(|data| data.get_temp(Id::unique("sweep")));
    playing.filter(|playing| playing.frame + 1 >= context.cumulative_frame_nr())
}

/// A whole sweep is one step to undo.
pub(in crate::app) fn is_playing(context: &Context) -> bool {
    playing(context).is_some()
}

pub(super) struct Sweep<'a> {
    pub name: &'a str,
    pub explanation: &'a str,
    pub range: RangeInclusive<f64>,
    /// The part of it that is played.
    pub played: RangeInclusive<f64>,
    /// Whether the picture of the present value has been drawn.
    pub is_drawn: bool,
}

impl Sweep<'_> {
    pub fn ui(self, ui: &mut Ui, value: &mut f64) {
        let (id, context) = (ui.make_persistent_id(self.name), ui.ctx().clone());
        let (now, frame) = (context.input(|input| input.time), context.cumulative_frame_nr());
        let mut own = playing(&context).filter(|it| it.slider == id);
        let was_playing = own.is_some();
        ui.horizontal(|ui| {
            slider(ui, value, self.range.clone(), self.name, self.explanation);
            let (symbol, verb) = if was_playing { ("■", "Stop") } else { ("▶", "Play") };
            let button = ui.add(Button::new(symbol).small().frame_when_inactive(false));
            let title = format!("{verb} {}", self.name);
            button.widget_info(|| {
                eframe::egui::WidgetInfo::labeled(
                    eframe::egui::Role::Button,
                    ui.is_enabled(),
                    &title,
                )
            });
            if button.on_hover_text(&title).clicked() {
                let started = Playing { slider: id, direction: -1.0, stepped_at: now, frame };
                own = (!was_playing).then_some(started);
            }
        });
        match own.filter(|_| ui.is_enabled()) {
            Some(mut playing) => {
                let waited = now - playing.stepped_at;
                if self.is_drawn || waited > MAX_WAIT {
                    self.step(value, &mut playing.direction, (waited / CROSSING).min(MAX_STEP));
                    playing.stepped_at = now;
                }
                context.data_mut(|data| {
                    data.insert_temp(Id::unique("sweep"), Playing { frame, ..playing })
                });
                context.request_repaint();
            }
            None if was_playing => {
                context.data_mut(|data| data.remove::<Playing>(Id::unique("sweep")))
            }
            None => {}
        }
    }

    fn step(&self, value: &mut f64, direction: &mut f64, share: f64) {
        let (low, high) = (*self.played.start(), *self.played.end());
        let next = match high / low > 20.0 {
            true => *value * (high / low).powf(*direction * share),
            false => *value + *direction * share * (high - low),
        };
        *value = next.clamp(low, high);
        if next != *value {
            *direction = if next < low { 1.0 } else { -1.0 };
        }
    }
}
