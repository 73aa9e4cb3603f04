//! The window, driven as a user would drive it, with no display.

mod background;
mod construction;
mod desktop;
mod editing;
mod exploring;
mod figures;
mod files;
mod formulas;
mod groups;
mod importing;
mod maps;
mod monkey;
mod overlays;
mod small_scenes;
mod table;
mod trees;
mod unsaved;
mod workspaces;

use super::files::UserData;
use super::state::{App, Launch};
use eframe::egui::accesskit::Role;
use eframe::egui::{ColorImage, Event, Key, Modifiers, PointerButton, Pos2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};
use tempfile::TempDir;

/// Only a hang takes this long.
const TIMEOUT: Duration = Duration::from_secs(120);
/// Two close points and three lone ones.
const FIVE: &str = "x,y\n0,0\n0.3,0.1\n4,0\n2,3\n-1,4\n";

struct Window {
    harness: Harness<'static, Option<App>>,
    folder: Arc<TempDir>,
}

impl Window {
    fn start(folder: Arc<TempDir>, input: Option<&str>) -> Self {
        let (input, user_data) =
            (input.map(|name| folder.path().join(name)), folder.path().join("home"));
        // Most tests are not about which controls are in front.
        if std::fs::create_dir(&user_data).is_ok() {
            std::fs::write(user_data.join("preferences.json"), r#"{"shows_more":true}"#).unwrap();
        }
        let frame = move |ui: &mut eframe::egui::Ui, app: &mut Option<App>| match app {
            Some(app) => {
                app.update_files(ui.ctx());
                app.frame(ui)
            }
            None => {
                ui.ctx().all_styles_mut(|it| {
                    it.scroll_animation = eframe::egui::style::ScrollAnimation::none()
                });
                let launch = Launch { input: input.clone(), ..Launch::default() };
                *app = Some(App::new(ui.ctx(), launch, UserData::at(&user_data)));
            }
        };
        let builder = Harness::builder()
            .with_size([1024.0, 700.0])
            .with_step_dt(0.05)
            .with_max_steps(100)
            .with_wait_for_pending_images(false);
        let mut window = Self { harness: builder.build_ui_state(frame, None), folder };
        window.settle();
        window
    }

    fn new() -> Self {
        Self::start(Arc::new(TempDir::new().unwrap()), None)
    }

    fn with(points: &str) -> Self {
        let folder = TempDir::new().unwrap();
        std::fs::write(folder.path().join("points.csv"), points).unwrap();
        Self::start(Arc::new(folder), Some("points.csv"))
    }

    fn app(&self) -> &App {
        self.harness.state().as_ref().unwrap()
    }

    fn scene(&self) -> &crate::scene::Scene {
        self.app().document.scene()
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs frames until all the background work has ended.
    fn settle(&mut self) {
        let (started, mut quiet) = (Instant::now(), 0);
        while quiet < 4 {
            assert!(started.elapsed() < TIMEOUT, "the window never came to rest");
            self.harness.step();
            let is_busy = self.harness.state().as_ref().is_none_or(App::is_busy);
            quiet = if is_busy { 0 } else { quiet + 1 };
            std::thread::sleep(Duration::from_millis(if is_busy { 4 } else { 0 }));
        }
    }

    /// The sharp picture of the scene as it now stands.
    fn picture(&self) -> Arc<ColorImage> {
        assert_eq!(self.app().shows_scene(), Some(true), "the picture is stale");
        self.app().own.pane.sharp().unwrap().image.clone()
    }

    /// The last widget with this label, which is the one on top.
    fn widget<'a>(&'a self, label: &'a str) -> Node<'a> {
        let exact = self.harness.query_all_by_label(label).last();
        exact
            .or_else(|| self.harness.query_all_by_label_contains(label).last())
            .unwrap_or_else(|| panic!("no “{label}” is shown"))
    }

    fn shows(&self, text: &str) -> bool {
        self.harness.query_all_by_label_contains(text).next().is_some()
    }

    fn click(&mut self, label: &str) {
        self.widget(label).scroll_to_me();
        self.harness.run_steps(5);
        self.widget(label).click();
        self.settle();
    }

    fn menu(&mut self, labels: &[&str]) {
        labels.iter().for_each(|label| self.click(label));
    }

    fn press(&mut self, modifiers: Modifiers, key: Key) {
        self.harness.key_press_modifiers(modifiers, key);
        self.settle();
    }

    /// Replaces what a field holds.
    fn type_in(&mut self, role: Role, label: &str, text: &str) {
        self.harness.get_by_role_and_label(role, label).focus();
        self.harness.run_steps(2);
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::A);
        self.harness.event(Event::Text(text.into()));
        self.settle();
    }

    fn enter(&mut self, role: Role, label: &str, text: &str) {
        self.type_in(role, label, text);
        self.press(Modifiers::NONE, Key::Enter);
    }

    fn enter_path(&mut self, name: &str) {
        self.enter(Role::TextInput, "Path", &self.path(name).display().to_string());
    }

    /// Where a point in the user's coordinates is on the screen.
    fn at(&self, world: [f64; 2]) -> Pos2 {
        self.app().canvas.screen().screen_from_user(world)
    }

    fn button(&mut self, pos: Pos2, Click(button, modifiers): Click, pressed: bool) {
        self.harness.event(Event::PointerMoved(pos));
        self.harness
            .event_modifiers(Event::PointerButton { pos, button, pressed, modifiers }, modifiers);
        self.harness.step();
    }

    fn tap(&mut self, pos: Pos2, how: Click) {
        self.button(pos, how, true);
        self.button(pos, how, false);
        self.settle();
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.button(from, PLAIN, true);
        for step in 1..=4 {
            self.harness.hover_at(from.lerp(to, step as f32 / 4.0));
            self.harness.step();
        }
        self.button(to, PLAIN, false);
        self.settle();
    }

    fn pin(&mut self, world: [f64; 2]) {
        self.tap(self.at(world), SHIFT);
    }
}

#[derive(Clone, Copy)]
struct Click(PointerButton, Modifiers);

const SHIFT: Click = Click(PointerButton::Primary, Modifiers::SHIFT);
const PLAIN: Click = Click(PointerButton::Primary, Modifiers::NONE);
const RIGHT: Click = Click(PointerButton::Secondary, Modifiers::NONE);

fn is_near(a: [f64; 2], b: [f64; 2]) -> bool {
    (a[0] - b[0]).hypot(a[1] - b[1]) < 0.03
}

fn blobs_csv(count: usize) -> String {
    let rows = crate::points::Pattern::Blobs
        .points(count, 1)
        .into_iter()
        .map(|[x, y]| format!("{x},{y}\n"));
    format!("x,y\n{}", rows.collect::<String>())
}
