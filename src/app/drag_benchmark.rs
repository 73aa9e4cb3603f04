//! Runs the window with no display, for the benchmark.

use super::document::Document;
use super::files::UserData;
use super::state::{App, Launch};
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

struct HeadlessWindow {
    context: Context,
    app: App,
    frames: Vec<f64>,
}

impl HeadlessWindow {
    fn frame(&mut self, events: Vec<Event>) {
        let started = Instant::now();
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, super::launch::WINDOW_SIZE.into()));
        let mut output =
            self.context.run_ui(RawInput { screen_rect, events, ..RawInput::default() }, |ui| {
                self.app.update_files(ui.ctx());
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

/// Drags the first point a few times, at 60 frames a second.
pub fn time_drag(points: Vec<[f64; 2]>, settings: Settings) -> DragTimes {
    let (context, first) = (Context::default(), points[0]);
    let launch = Launch {
        table: None,
        input: None,
        columns: Default::default(),
        groups_from: None,
        backdrop: None,
        overrides: Arc::new(|_| {}),
    };
    let mut app = App::new(&context, launch, UserData::default());
    app.replace_document(Document::new(
        Scene { settings, ..Scene::of(Dataset::plain(points)) },
        "",
    ));
    let mut window = HeadlessWindow { context, app, frames: Vec::new() };
    window.until_sharp(Vec::new());
    let pos = window.app.canvas.screen().screen_from_user(first);
    window.frame(vec![Event::PointerMoved(pos)]);
    window.frame(vec![Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed: true,
        modifiers: Modifiers::NONE,
    }]);
    window.frames.clear();
    let drag = |step: usize| {
        window.until_sharp(vec![Event::PointerMoved(pos + vec2(12.0 * step as f32, 0.0))])
    };
    let moves = (1..=MOVES).map(drag).collect();
    assert!(window.app.document.is_unsaved(), "the drag moved no point");
    DragTimes { moves, frames: window.frames }
}
