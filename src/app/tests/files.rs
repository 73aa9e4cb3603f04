use super::*;
use eframe::egui::{DroppedFile, OutputCommand, ViewportCommand, ViewportEvent, ViewportId};
use std::path::Path;

fn add_point(window: &mut Window) {
    window.tap(window.at([2.0, 1.0]), PLAIN);
}

fn open(window: &mut Window, name: &str, text: &str) {
    std::fs::write(window.path(name), text).unwrap();
    window.press(Modifiers::COMMAND, Key::O);
    window.enter_path(name);
}

#[test]
fn a_saved_scene_opens_as_it_was_left_and_is_listed_as_recent() {
    let mut window = Window::with(FIVE);
    add_point(&mut window);
    window.menu(&["Vector", "Cell outlines"]);
    window.press(Modifiers::NONE, Key::Plus);
    let (scene, view) = (window.scene().clone(), window.app().canvas.view());
    window.press(Modifiers::COMMAND, Key::S);
    window.enter_path("mine");
    assert!(!window.app().document.is_unsaved() && window.path("mine.ron").exists());

    let mut later = Window::start(window.folder.clone(), None);
    later.menu(&["File", "Open recent", "mine.ron"]);
    assert_eq!(crate::scene::Scene { view: None, ..later.scene().clone() }, scene);
    assert!((later.app().canvas.view().extent()[0] / view.extent()[0] - 1.0).abs() < 0.04);
    later.click("Nearest");
    later.press(Modifiers::COMMAND, Key::S);
    assert!(std::fs::read_to_string(later.path("mine.ron")).unwrap().contains("Nearest"));
}

#[test]
fn a_typed_path_replaces_a_file_only_on_a_click() {
    let mut window = Window::with(FIVE);
    std::fs::write(window.path("old.ron"), "precious").unwrap();
    window.menu(&["File", "Save as…"]);
    window.enter_path("old");
    assert_eq!(std::fs::read_to_string(window.path("old.ron")).unwrap(), "precious");
    window.click("Replace");
    assert!(std::fs::read_to_string(window.path("old.ron")).unwrap().contains("Scene("));
}

#[test]
fn typing_replaces_the_suggested_path_and_the_point_file_is_never_written_over() {
    let mut window = Window::with(FIVE);
    window.menu(&["File", "Export table", "Groups…"]);
    window.harness.event(Event::Text(window.path("points.csv").display().to_string()));
    window.settle();
    window.click("Write");
    assert!(window.shows("the file that the points came from"));
    assert_eq!(std::fs::read_to_string(window.path("points.csv")).unwrap(), FIVE);
}

#[test]
fn choosing_other_columns_keeps_the_settings_and_asks_only_about_edited_points() {
    let mut window = Window::with(FIVE);
    window.menu(&["Vector", "Cell outlines", "File", "Choose columns", "Open"]);
    assert!(
        window.scene().settings.model == crate::Model::Vector && !window.scene().style.outlines
    );
    add_point(&mut window);
    window.menu(&["File", "Choose columns"]);
    assert!(window.shows("Save your changes?"));
}

#[test]
fn leaving_unsaved_work_asks_first() {
    let mut window = Window::with(FIVE);
    add_point(&mut window);
    window.menu(&["Examples", "Vector diagram of 3 points", "Cancel"]);
    assert_eq!(window.scene().points.len(), 6);
    window.menu(&["File", "New", "Save"]);
    window.enter_path("missing/kept.ron");
    assert!(window.shows("There is no folder") && window.scene().points.len() == 6);
    std::fs::create_dir(window.path("folder.ron")).unwrap();
    window.enter_path("folder.ron");
    window.click("Replace");
    assert!(window.shows("Cannot write") && window.scene().points.len() == 6);
    window.menu(&["File", "New", "Save"]);
    window.enter_path("kept.ron");
    assert!(window.scene().points.is_empty() && window.path("kept.ron").exists());
    window.tap(window.at([0.5, 0.5]), PLAIN);
    window.menu(&["Examples", "Three points, one far away", "Don't save"]);
    assert!(window.scene().points.xy[2] == [1e6, 0.0] && window.app().shows_scene() == Some(true));
}

#[test]
fn closing_over_unsaved_work_asks_first() {
    let mut window = Window::with(FIVE);
    add_point(&mut window);
    let commands = |window: &Window| {
        window.harness.output().viewport_output[&ViewportId::ROOT].commands.clone()
    };
    window
        .harness
        .input_mut()
        .viewports
        .get_mut(&ViewportId::ROOT)
        .unwrap()
        .events
        .push(ViewportEvent::Close);
    window.harness.step();
    assert!(commands(&window).contains(&ViewportCommand::CancelClose));
    window.settle();
    window.click("Don't save");
    assert!(commands(&window).contains(&ViewportCommand::Close));
    assert_eq!(std::fs::read_dir(window.path("home/recovery")).unwrap().count(), 0);
}

#[test]
fn work_is_recovered_after_a_kill_but_not_taken_from_a_live_window() {
    let mut window = Window::with(FIVE);
    add_point(&mut window);
    let (folder, points) = (window.folder.clone(), window.scene().points.clone());
    assert!(!Window::start(folder.clone(), None).shows("Recover"));
    drop(window);
    for _ in 0..2 {
        let mut after = Window::start(folder.clone(), None);
        after.click("Recover");
        assert!(after.scene().points == points && after.app().document.is_unsaved());
    }
    Window::start(folder.clone(), None).click("Discard");
    assert!(!Window::start(folder, None).shows("Recover"));
}

#[test]
fn a_bad_file_is_named_with_its_place_and_leaves_the_scene_as_it_was() {
    let mut window = Window::with(FIVE);
    let (scene, picture) = (window.scene().clone(), window.picture());
    for (name, text, message) in [
        ("cut.ron", "Scene(\nversion: 1,\npoints: [(x: 1.0, y", "cut.ron, line 3"),
        ("newer.ron", "Scene(version: 9, points: [])", "update civd"),
        ("space.ron", "Scene(version: 1, points: [(x: 1.0, y: 1.0, z: 1.0)])", "three-dimensional"),
        ("bad.csv", "x,y\n1,2\n3,oops\n", "line 3"),
    ] {
        open(&mut window, name, text);
        assert!(window.shows(message), "{message}");
        assert!(*window.scene() == scene && window.picture() == picture);
    }
}

#[test]
fn unclear_columns_are_previewed_and_picked() {
    let mut window = Window::with(FIVE);
    open(&mut window, "table.csv", "depth,mass,age\n5,20,300\n2,10,100\n9,40,700\n");
    assert!(window.shows("Which columns are the points?") && window.shows("700"));
    for (picker, column) in [("y column", "age"), ("weight column", "mass")] {
        window.harness.get_by_role_and_label(Role::ComboBox, picker).click();
        window.settle();
        window.harness.get_by_role_and_label(Role::Button, column).click();
        window.settle();
    }
    window.click("Open");
    let points = &window.scene().points;
    assert_eq!(
        (points.xy[2], points.weight(2), &points.axis_names[1][..]),
        ([9.0, 700.0], 40.0, "age")
    );
    window.harness.get_by_role_and_label(Role::ComboBox, "Scale").click();
    window.settle();
    window.click("Standard");
    let [a, b] = [[2.0, 100.0], [9.0, 700.0]].map(|point| window.at(point));
    assert!(((b.x - a.x) / (a.y - b.y) - 1.0).abs() < 0.1, "the axes are evened out");
}

#[derive(Debug)]
struct Dropped(PathBuf);

impl DroppedFile for Dropped {
    fn path(&self) -> &Path {
        &self.0
    }

    fn bytes(&self) -> Result<Vec<u8>, String> {
        std::fs::read(&self.0).map_err(|error| error.to_string())
    }
}

#[test]
fn a_dropped_file_opens_with_its_notices() {
    let mut window = Window::new();
    std::fs::write(window.path("towns.csv"), "lat;lon\n51,5;-0,1\n;2\n48,9;2,4\n").unwrap();
    let dropped = Arc::new(Dropped(window.path("towns.csv")));
    window.harness.input_mut().dropped_files.push(dropped);
    window.settle();
    assert!(window.scene().points.xy == [[-0.1, 51.5], [2.4, 48.9]] && window.shows("line 3"));
}

#[test]
fn a_dropped_file_of_lines_becomes_the_backdrop() {
    let mut window = Window::with("x,y\n0,0\n2,1\n");
    let road = r#"{"type":"LineString","coordinates":[[0,0],[3,2]]}"#;
    std::fs::write(window.path("road.json"), road).unwrap();
    let dropped = Arc::new(Dropped(window.path("road.json")));
    window.harness.input_mut().dropped_files.push(dropped);
    window.settle();
    assert!(window.scene().points.len() == 2 && window.scene().backdrop_content().is_some());
}

#[test]
fn figures_and_tables_export_and_the_image_copies() {
    let mut window = Window::with(FIVE);
    for (format, name, start) in
        [("PNG", "a.png", &b"\x89PNG"[..]), ("SVG", "a.svg", b"<?xml"), ("PDF", "a.pdf", b"%PDF")]
    {
        window.press(Modifiers::COMMAND, Key::E);
        window.type_in(Role::TextInput, "Title", "Five & more");
        window.enter(Role::SpinButton, "Width", "640");
        window.menu(&[format, "Choose a file…"]);
        window.enter_path("a");
        assert!(
            std::fs::read(window.path(name)).unwrap().starts_with(start)
                && window.shows("Exported")
        );
    }
    let svg = std::fs::read_to_string(window.path("a.svg")).unwrap();
    assert!(svg.contains("Five &amp; more") && svg.contains("width=\"640\""));
    for (item, name, start) in [
        ("Cells in view…", "cells.geojson", "{\"type\":\"FeatureCollection\""),
        ("Clusters and their members…", "clusters.csv", "cluster,size"),
        ("Groups…", "groups.csv", "group,size"),
        ("The points…", "out.csv", "x,y,weight\n0,0,1"),
    ] {
        window.menu(&["File", "Export table", item]);
        window.enter_path(name);
        assert!(std::fs::read_to_string(window.path(name)).unwrap().starts_with(start), "{item}");
    }
    window.harness.event(Event::Copy);
    let started = Instant::now();
    let is_image = |command: &OutputCommand| matches!(command, OutputCommand::CopyImage(image) if image.size[0] == 640);
    while !window.harness.output().platform_output.commands.iter().any(is_image) {
        assert!(started.elapsed() < TIMEOUT);
        window.harness.step();
    }
}
