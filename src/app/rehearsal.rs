//! Runs the window with no display, for the benchmark.

use super::document::Document;
use super::files::Home;
use super::{App, Launch};
use crate::Settings;
use crate::scene::{Dataset, Scene};
use eframe::egui::{Context, Event, Modifiers, PointerButton, Pos2, RawInput, Rect, vec2};
use std::sync::Arc;
use std::time::{Duration, Instant};

const FRAME: Duration = Duration::from_micros(16_667);
const MOVES: usize = 5;

/// In seconds.
pub struct DragTimes {
    /// For each move of a point, the time to its first picture and to its sharp one.
    pub moves: Vec<[f64; 2]>,
    /// The UI thread's work in each of those frames, tessellation included.
    pub frames: Vec<f64>,
}

struct Rehearsal {
    context: Context,
    app: App,
    frames: Vec<f64>,
}

impl Rehearsal {
    fn frame(&mut self, events: Vec<Event>) {
        let started = Instant::now();
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, super::launch::WINDOW_SIZE.into()));
        let mut output =
            self.context.run_ui(RawInput { screen_rect, events, ..RawInput::default() }, |ui| {
                self.app.frame(ui)
            });
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        self.frames.push(started.elapsed().as_secs_f64());
        std::thread::sleep(FRAME.saturating_sub(started.elapsed()));
    }

    /// Returns the seconds until the scene's own picture showed at all, and until it was sharp.
    fn until_sharp(&mut self, events: Vec<Event>) -> [f64; 2] {
        let (started, mut first) = (Instant::now(), None);
        self.frame(events);
        loop {
            self.frame(Vec::new());
            if let Some(is_sharp) = self.app.shows_scene() {
                let now = started.elapsed().as_secs_f64();
                let first = *first.get_or_insert(now);
                if is_sharp {
                    return [first, now];
                }
            }
        }
    }
}

impl App {
    /// Whether the picture of the scene as it now stands is sharp, if there is one yet.
    pub(super) fn shows_scene(&self) -> Option<bool> {
        let shot = self.panes[0].shots.current()?;
        let is_current =
            shot.request.built.recipe == self.recipe() && shot.request.view == self.canvas.view();
        is_current.then(|| shot.sharp.is_some())
    }
}

/// Drags the first point a few times, at 60 frames a second.
pub fn rehearse_drag(points: Vec<[f64; 2]>, settings: Settings) -> DragTimes {
    let (context, first) = (Context::default(), points[0]);
    let launch = Launch { input: None, columns: Default::default(), adjust: Arc::new(|_| {}) };
    let mut app = App::new(&context, launch, Home::default());
    app.replace_document(Document::new(
        Scene { settings, ..Scene::of(Dataset::plain(points)) },
        "",
    ));
    let mut rehearsal = Rehearsal { context, app, frames: Vec::new() };
    rehearsal.until_sharp(Vec::new());
    let pos = rehearsal.app.canvas.screen().screen_from_user(first);
    rehearsal.frame(vec![Event::PointerMoved(pos)]);
    rehearsal.frame(vec![Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed: true,
        modifiers: Modifiers::NONE,
    }]);
    rehearsal.frames.clear();
    let drag = |step: usize| {
        rehearsal.until_sharp(vec![Event::PointerMoved(pos + vec2(12.0 * step as f32, 0.0))])
    };
    let moves = (1..=MOVES).map(drag).collect();
    assert!(rehearsal.app.document.is_unsaved(), "the drag moved no point");
    DragTimes { moves, frames: rehearsal.frames }
}
