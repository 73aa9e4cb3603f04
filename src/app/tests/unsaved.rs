//! On every way out of the window, unsaved work is asked about or left in the recovery copy.

use super::*;
use crate::app::action::{Action, CloseRequest, FileAction};
use eframe::egui::{RawInput, ViewportCommand, ViewportEvent, ViewportId, ViewportInfo};
use std::io::{Read, Write};

fn with_unsaved_point() -> Window {
    let mut window = Window::with(FIVE);
    window.tap(window.at([2.0, 1.0]), PLAIN);
    window
}

fn recovery_copies(folder: &TempDir) -> Vec<String> {
    let entries = std::fs::read_dir(folder.path().join("home/recovery")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let scenes = paths.filter(|path| path.extension().is_some_and(|ending| ending == "ron"));
    scenes.map(|path| std::fs::read_to_string(path).unwrap()).collect()
}

/// Closes the window as eframe does while it is minimised: with no pass of the UI.
fn close_minimised(window: &mut Window) -> Vec<ViewportCommand> {
    let events = vec![ViewportEvent::Close];
    let hidden = ViewportInfo { minimized: Some(true), events, ..Default::default() };
    let viewports = [(ViewportId::ROOT, hidden)].into_iter().collect();
    let (context, input) =
        (window.harness.ctx.clone(), RawInput { viewports, ..Default::default() });
    let app = window.harness.state_mut().as_mut().unwrap();
    let mut output = context.run_logic(&input, |context| {
        eframe::App::logic(app, context, &mut eframe::Frame::_new_kittest())
    });
    output.viewport_commands.remove(&ViewportId::ROOT).unwrap_or_default()
}

#[test]
fn closing_a_minimised_window_brings_it_back_to_ask() {
    assert!(!close_minimised(&mut Window::with(FIVE)).contains(&ViewportCommand::CancelClose));
    let mut window = with_unsaved_point();
    let commands = close_minimised(&mut window);
    assert!(commands.contains(&ViewportCommand::CancelClose));
    assert!(commands.contains(&ViewportCommand::Minimized(false)));
    window.settle();
    assert!(window.shows("Save your changes?"));
}

/// ⌘Q on a Mac calls `on_exit` and ends the process. A panic only drops the window.
#[test]
fn an_exit_that_cannot_be_refused_leaves_the_very_last_edit_in_the_recovery_copy() {
    for calls_on_exit in [true, false] {
        let mut window = with_unsaved_point();
        assert_eq!(recovery_copies(&window.folder).len(), 1, "a kill would leave this one");
        let mut app = window.harness.state_mut().take().unwrap();
        app.document.apply(crate::app::document::Edit::Weigh(vec![0], 4321.0)).unwrap();
        if calls_on_exit {
            eframe::App::on_exit(&mut app, None);
        } else {
            drop(app);
        }
        assert!(recovery_copies(&window.folder)[0].contains("4321"));
    }
}

#[test]
fn work_that_was_given_up_is_not_offered_again() {
    let mut window = with_unsaved_point();
    window.press(Modifiers::COMMAND, Key::Q);
    window.click("Don't save");
    let folder = window.folder.clone();
    drop(window);
    assert_eq!(recovery_copies(&folder).len(), 0);
}

#[test]
fn quitting_while_work_is_being_recovered_keeps_it() {
    let folder = with_unsaved_point().folder.clone();
    let mut window = Window::start(folder.clone(), None);
    window.widget("Recover").click();
    window.harness.step();
    assert!(window.app().files.is_opening());
    // Long enough for the file to be read. If it is not, the work must be kept all the same.
    std::thread::sleep(Duration::from_millis(200));
    let context = window.harness.ctx.clone();
    let app = window.harness.state_mut().as_mut().unwrap();
    app.perform(&context, Action::close(CloseRequest::Quit));
    app.with_files(&context, crate::app::files::Files::handle_close);
    drop(window);
    assert_eq!(recovery_copies(&folder).len(), 1);
}

#[test]
fn the_window_says_when_it_can_keep_no_recovery_copy() {
    assert!(!Window::with(FIVE).shows("cannot be recovered"));
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("home"), "a file where the folder should be").unwrap();
    std::fs::write(folder.path().join("points.csv"), FIVE).unwrap();
    let window = Window::start(Arc::new(folder), Some("points.csv"));
    let folder = format!("home{}recovery", std::path::MAIN_SEPARATOR);
    assert!(window.shows("cannot be recovered") && window.shows(&folder));
}

const SCENE: &[u8] = b"Scene(version: 1, points: [(x: 0.0, y: 0.0), (x: 1.0, y: 1.0)])";

fn edited_and_saved(name: &str, content: &[u8]) -> Window {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    let mut window = Window::start(Arc::new(folder), Some(name));
    window.click("Nearest");
    window.press(Modifiers::COMMAND, Key::S);
    window
}

#[test]
fn a_gzipped_scene_is_saved_gzipped() {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packed.write_all(SCENE).unwrap();
    let mut window = edited_and_saved("a.ron.gz", &packed.finish().unwrap());
    window.menu(&["File", "Save as…"]);
    window.enter_path("b.ron.gz");
    for name in ["a.ron.gz", "b.ron.gz"] {
        let (file, mut text) = (std::fs::File::open(window.path(name)).unwrap(), String::new());
        flate2::read::GzDecoder::new(file).read_to_string(&mut text).unwrap();
        assert!(text.contains("Nearest"));
    }
}

#[test]
fn a_zip_archive_is_never_saved_over() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("a.ron", zip::write::SimpleFileOptions::default()).unwrap();
    archive.write_all(SCENE).unwrap();
    let content = archive.finish().unwrap().into_inner();
    let window = edited_and_saved("a.zip", &content);
    assert!(window.shows("Save the scene"));
    assert_eq!(std::fs::read(window.path("a.zip")).unwrap(), content);
}

#[test]
fn a_scene_that_changed_on_disk_is_saved_over_only_when_the_user_agrees() {
    let mut window = edited_and_saved("a.ron", SCENE);
    let on_disk = |window: &Window| std::fs::read_to_string(window.path("a.ron")).unwrap();
    window.click("Vector");
    window.press(Modifiers::COMMAND, Key::S);
    assert!(on_disk(&window).contains("Vector"), "its own saves are no reason to ask");

    std::fs::write(window.path("a.ron"), "from a second window").unwrap();
    window.click("Falloff");
    for answer in ["Cancel", "Save as…"] {
        window.press(Modifiers::COMMAND, Key::S);
        assert!(window.shows("“a.ron” has changed on disk"));
        window.click(answer);
        assert_eq!(on_disk(&window), "from a second window");
    }
    window.click("Cancel");
    window.menu(&["File", "New", "Save", "Replace"]);
    assert!(on_disk(&window).contains("Falloff") && window.scene().points.is_empty());
}

#[test]
fn the_recovery_prompt_lists_every_copy_with_its_file_time_and_points() {
    let first = with_unsaved_point();
    let folder = first.folder.clone();
    std::fs::write(folder.path().join("pair.ron"), SCENE).unwrap();
    let mut second = Window::start(folder.clone(), Some("pair.ron"));
    second.click("Nearest");
    drop((first, second));
    let mut window = Window::start(folder.clone(), None);
    assert!(
        ["points.csv", "6 points", "pair.ron", "2 points", " ago"].map(|it| window.shows(it))
            == [true; 5]
    );
    window.click("Discard");
    assert_eq!(recovery_copies(&folder).len(), 1);
    let left = if window.shows("pair.ron") { ("pair.ron", 2) } else { ("points.csv", 6) };
    window.click("Recover");
    assert_eq!((&*window.app().document.name, window.scene().points.len()), left);
}

#[test]
fn a_save_that_ends_takes_away_the_question_about_it() {
    let mut window = edited_and_saved("a.ron", SCENE);
    window.click("Vector");
    let context = window.harness.ctx.clone();
    let app = window.harness.state_mut().as_mut().unwrap();
    app.perform(&context, Action::File(FileAction::Save));
    app.perform(&context, Action::close(CloseRequest::New));
    window.settle();
    assert!(!window.shows("Save your changes?") && window.scene().points.is_empty());
}

#[test]
fn an_error_goes_when_its_cause_does() {
    let mut window = edited_and_saved("a.ron", SCENE);
    window.click("Points");
    window.type_in(Role::TextInput, "y", "2");
    window.enter(Role::TextInput, "x", "east");
    assert!(window.shows("Nothing was changed"));
    window.enter(Role::TextInput, "x", "3");
    assert!(!window.shows("Nothing was changed") && window.scene().points.len() == 3);

    let context = window.harness.ctx.clone();
    let app = window.harness.state_mut().as_mut().unwrap();
    (0..2).for_each(|_| app.perform(&context, Action::File(FileAction::Save)));
    window.settle();
    assert!(!window.shows("still being written") && !window.app().document.is_unsaved());

    std::fs::create_dir(window.path("folder.ron")).unwrap();
    window.menu(&["File", "Save as…"]);
    window.enter_path("folder.ron");
    window.menu(&["Replace", "Vector"]);
    assert!(window.shows("Cannot write"), "an edit does not mend a failed save");
    window.press(Modifiers::COMMAND, Key::S);
    assert!(!window.shows("Cannot write"));
}
