//! Runs the window with no display, for the benchmark.

use super::document::Edit;
use super::files::UserData;
use super::pane::RenderedView;
use super::projected::DiagramSpec;
use super::state::{App, Launch};
use crate::Settings;
use crate::geometry::{Bounds, add};
use crate::scene::{Dataset, Filter, Scene};
use eframe::egui::{Context, Event, Modifiers, PointerButton, Pos2, RawInput, Rect, vec2};
use std::sync::Arc;
use std::time::{Duration, Instant};

const FRAME: Duration = Duration::from_micros(16_667);
/// Two seconds of them.
const DRAG_FRAMES: usize = 120;

/// Times are in seconds.
pub struct DragTimes {
    /// Only pictures of moved points count.
    pub pictures_a_second: f64,
    /// For each picture, how many screen pixels one of its own spans.
    pub coarseness: Vec<f64>,
    /// For each picture, the time since the move that it shows.
    pub delays: Vec<f64>,
    /// The UI thread's work in each frame, tessellation included.
    pub frames: Vec<f64>,
}

/// The seconds to a finished picture.
pub struct ViewTimes {
    /// After a slight zoom, which can reuse nothing.
    pub whole: f64,
    /// After a pan by a tenth of the width.
    pub pan: f64,
    /// On going back.
    pub back: f64,
}

struct HeadlessWindow {
    context: Context,
    app: App,
}

impl HeadlessWindow {
    fn new(points: Vec<[f64; 2]>, settings: Settings) -> Self {
        let (context, points) = (Context::default(), Dataset::plain(points));
        let points = Dataset { source: points.table().ok(), ..points };
        let scene = Some(Scene { settings, points: points.into(), ..Scene::default() });
        let app = App::new(&context, Launch { scene, ..Launch::default() }, UserData::default());
        let mut window = Self { context, app };
        while window.app.shows_scene() != Some(true) || window.app.is_busy() {
            window.frame(Vec::new(), FRAME);
        }
        window
    }

    /// Returns the seconds that it took, before it waited for the end of `period`.
    fn frame(&mut self, events: Vec<Event>, period: Duration) -> f64 {
        let started = Instant::now();
        let screen_rect =
            Some(Rect::from_min_size(Pos2::ZERO, super::preferences::WINDOW_SIZE.into()));
        let mut output =
            self.context.run_ui(RawInput { screen_rect, events, ..RawInput::default() }, |ui| {
                self.app.update_files(ui.ctx());
                self.app.frame(ui)
            });
        output.textures_delta.clear();
        std::hint::black_box(self.context.tessellate(output.shapes, output.pixels_per_point));
        let taken = started.elapsed();
        std::thread::sleep(period.saturating_sub(taken));
        taken.as_secs_f64()
    }

    fn picture(&self) -> Option<Arc<RenderedView>> {
        self.app.own.pane.render_task.latest().cloned()
    }

    /// Returns the seconds to the first picture after an edit, and then waits for the finished one.
    fn seconds_to_first_picture(&mut self, edit: Edit) -> f64 {
        let (started, mut first) = (Instant::now(), None);
        self.app.edit(edit);
        while self.app.shows_scene() != Some(true) || self.app.is_busy() {
            self.frame(Vec::new(), FRAME / 4);
            let spec = DiagramSpec::of(self.app.document.scene());
            if self.picture().is_some_and(|picture| picture.request.projected.spec == spec) {
                first.get_or_insert(started.elapsed());
            }
        }
        first.unwrap_or(started.elapsed()).as_secs_f64()
    }

    /// Frames come four times as often as on a screen, so that waiting for one adds little.
    fn seconds_to_show(&mut self, view: Bounds<2>) -> f64 {
        let started = Instant::now();
        self.app.canvas.show(view);
        self.frame(Vec::new(), Duration::ZERO);
        while self.app.shows_scene() != Some(true) {
            std::thread::sleep(FRAME / 4);
            self.frame(Vec::new(), Duration::ZERO);
        }
        started.elapsed().as_secs_f64()
    }
}

/// Drags the first point round a circle, with a move in each of 60 frames a second.
pub fn time_drag(points: Vec<[f64; 2]>, settings: Settings) -> DragTimes {
    let first = points[0];
    let mut window = HeadlessWindow::new(points, settings);
    let pos = window.app.canvas.screen().screen_from_user(first);
    window.frame(vec![Event::PointerMoved(pos)], FRAME);
    let (button, modifiers) = (PointerButton::Primary, Modifiers::NONE);
    window.frame(vec![Event::PointerButton { pos, button, pressed: true, modifiers }], FRAME);
    let (mut coarseness, mut delays, mut frames, mut moves) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    let (started, mut shown) = (Instant::now(), window.picture());
    for step in 1..=DRAG_FRAMES {
        let (moved_at, (sine, cosine)) = (Instant::now(), (0.1 * step as f32).sin_cos());
        frames.push(
            window.frame(vec![Event::PointerMoved(pos + 60.0 * vec2(sine, 1.0 - cosine))], FRAME),
        );
        moves.push((window.app.document.scene().points.xy[0], moved_at));
        let Some(picture) =
            window.picture().filter(|new| shown.as_ref().is_none_or(|old| !Arc::ptr_eq(old, new)))
        else {
            continue;
        };
        let drawn = picture.request.projected.spec.points.xy[0];
        if let Some((_, made_at)) =
            moves.iter().rfind(|(position, _)| *position == drawn && drawn != first)
        {
            delays.push((moved_at - *made_at).as_secs_f64());
            coarseness.push(f64::from(picture.request.size[0]) / picture.image.size[0] as f64);
        }
        shown = Some(picture);
    }
    assert!(!delays.is_empty(), "the drag moved no point");
    DragTimes {
        pictures_a_second: delays.len() as f64 / started.elapsed().as_secs_f64(),
        coarseness,
        delays,
        frames,
    }
}

/// The mean of four pans, one to each side, each after a zoom of its own.
pub fn time_views(points: Vec<[f64; 2]>, settings: Settings) -> ViewTimes {
    let mut window = HeadlessWindow::new(points, settings);
    let (first, mut times) =
        (window.app.canvas.view(), ViewTimes { whole: 0.0, pan: 0.0, back: 0.0 });
    for (turn, side) in (1..).zip([[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]]) {
        let view = Bounds::new(
            first.min,
            add(first.max, first.extent().map(|side| 0.01 * f64::from(turn) * side)),
        );
        let shift = side.map(|sign| 0.1 * sign * view.extent()[0]);
        times.whole += window.seconds_to_show(view) / 4.0;
        times.pan +=
            window.seconds_to_show(Bounds::new(add(view.min, shift), add(view.max, shift))) / 4.0;
        times.back += window.seconds_to_show(view) / 4.0;
    }
    times
}

/// The mean seconds to the first picture after a change of ε, and after one of a filter that keeps
/// nearly all the points.
pub fn time_first_pictures(points: Vec<[f64; 2]>, settings: Settings) -> [f64; 2] {
    let (mut window, mut times) = (HeadlessWindow::new(points, settings), [0.0; 2]);
    for turn in [1.0, 2.0, 3.0, 4.0] {
        let settings = Settings { epsilon: settings.epsilon + 0.001 * turn, ..settings };
        let filter = Filter::typed(&format!("x > {}", 0.08 + 0.01 * turn));
        times[0] += window.seconds_to_first_picture(Edit::Settings(settings)) / 4.0;
        times[1] += window.seconds_to_first_picture(Edit::Filter(filter)) / 4.0;
    }
    times
}
