//! The first minute, the two workspaces, and what the window remembers.

use super::*;
use crate::app::modes::{Tab, Workspace};
use crate::scene::Theme;
use eframe::egui::{Color32, MouseWheelUnit, TouchPhase, vec2};

fn colour_at(window: &Window, position: [f64; 2]) -> Color32 {
    let (picture, canvas) = (window.picture(), window.app().canvas.screen().rect);
    let offset = window.at(position) - canvas.min;
    picture.pixels[offset.y as usize * picture.size[0] + offset.x as usize]
}

#[test]
fn the_first_screen_names_and_counts_both_types() {
    let mut window = Window::new();
    assert_eq!(
        (window.scene().points.len(), window.app().preferences.workspace),
        (12, Workspace::Diagram)
    );
    let cells = |window: &Window| {
        window.app().own.pane.sharp().unwrap().sharp.as_ref().unwrap().counts.cells
    };
    let [one, two] = cells(&window).map(crate::format::grouped);
    assert!(cells(&window).iter().all(|&count| count > 300));
    assert!(window.shows(&format!("{one} type-1 and {two} type-2 cells")));
    assert!(
        ["Voronoi", "Type-1: won by one", "Type-2: won by another"]
            .iter()
            .all(|it| window.shows(it))
    );

    window.menu(&["Paper", "Big cells"]);
    assert!(window.shows("Type-2: none dominates") && !window.shows("won by another"));
    assert!(cells(&window).iter().all(|&count| count > 100) && window.shows("The theorem gives"));
    window.click("Paper's β");
    assert_eq!(window.scene().settings.beta, Some(0.1));
}

#[test]
fn colours_hold_still_as_points_are_dragged_added_and_deleted() {
    let mut window = Window::new();
    window.menu(&["Stripes", "Cell outlines"]);
    let beside_the_pair = [8.6, 8.2];
    let watched: Vec<_> =
        window.scene().points.xy[4..9].iter().copied().chain([beside_the_pair]).collect();
    let colours =
        |window: &Window| watched.iter().map(|&it| colour_at(window, it)).collect::<Vec<_>>();
    let before = colours(&window);
    let moved = colour_at(&window, [1.8, 1.7]);
    window.drag(window.at([1.8, 1.7]), window.at([2.6, 3.0]));
    assert!(colours(&window) == before && colour_at(&window, [2.6, 3.0]) == moved);
    window.tap(window.at([1.0, 1.0]), PLAIN);
    assert_eq!(colours(&window), before);
    // This changes the number of every other point.
    window.tap(window.at([1.6, 6.2]), RIGHT);
    assert!(window.scene().points.len() == 12 && colours(&window) == before);
}

#[test]
fn a_large_file_is_locked_and_its_edits_reach_the_exports_marked() {
    let mut window = Window::with(&blobs_csv(150));
    let (points, first) = (window.scene().points.clone(), window.scene().points.xy[0]);
    assert_eq!(
        (window.app().preferences.workspace, window.app().panels.tab),
        (Workspace::Data, Tab::Groups)
    );
    window.drag(window.at(first), window.at(first) + vec2(20.0, 0.0));
    window.tap(window.at(first), RIGHT);
    window.tap(window.at([0.5, 0.2]), PLAIN);
    window.click("  Diagram  ");
    window.menu(&["Edit", "Clear all points"]);
    assert!(
        window.scene().points == points
            && window.app().focus.pin.is_some()
            && window.shows("are locked")
    );

    window.click("Unlock points");
    window.drag(window.at(first), window.at([0.5, 0.8]));
    window.tap(window.at([0.55, 0.15]), PLAIN);
    window.press(Modifiers::COMMAND, Key::S);
    window.enter_path("edited");
    let mut later = Window::start(window.folder.clone(), Some("edited.ron"));
    later.menu(&["File", "Export table", "Each point's group…"]);
    later.enter_path("labels.csv");
    let labels = std::fs::read_to_string(later.path("labels.csv")).unwrap();
    let marks: Vec<&str> = labels.lines().map(|line| line.rsplit(',').nth(1).unwrap()).collect();
    assert_eq!(
        [marks[0], marks[1], marks[2], marks[151]],
        ["edited_by_hand", "moved", "", "added"]
    );
    later.press(Modifiers::COMMAND, Key::E);
    assert!(super::figures::exported_svg(&mut later).contains("edited by hand: 1 added, 1 moved."));
}

#[test]
fn points_snap_are_nudged_and_come_in_shapes() {
    let mut window = Window::with(FIVE);
    window.click("Snap");
    window.tap(window.at([1.02, 1.97]), PLAIN);
    window.tap(window.at([0.31, 2.02]), PLAIN);
    assert_eq!(
        window.scene().points.xy[5..],
        [[1.0, 2.0], [0.3, 2.0]],
        "the grid, and a point's x"
    );
    window.drag(window.at([1.0, 2.0]), window.at([0.32, 0.12]));
    assert_eq!(window.scene().points.xy[5], [0.3, 0.1]);
    window.tap(window.at([2.0, 3.0]), PLAIN);
    window.press(Modifiers::NONE, Key::ArrowRight);
    window.press(Modifiers::NONE, Key::ArrowDown);
    assert_eq!(window.scene().points.xy[3], [2.5, 2.5]);

    window.menu(&["Points", "A shape", "Circle"]);
    window.enter(Role::SpinButton, "Points in it", "4");
    for (field, text) in [("Centre x", "1/4"), ("Centre y", "2"), ("Radius", "2*cos(pi/3)")] {
        window.type_in(Role::TextInput, field, text);
    }
    window.click("Add these");
    assert_eq!(
        window.scene().points.xy[7..],
        [[1.25, 2.0], [0.25, 3.0], [-0.75, 2.0], [0.25, 1.0]]
    );

    window.click("One point");
    window.menu(&["File", "New", "Don't save", "Points"]);
    assert_eq!(window.harness.get_by_role_and_label(Role::TextInput, "x").value().unwrap(), "");
}

#[test]
fn the_window_remembers_its_look_and_a_scene_its_overlays() {
    let mut window = Window::with(FIVE);
    window.menu(&["View", "Dark theme"]);
    window.press(Modifiers::NONE, Key::Escape);
    assert!(!window.app().document.is_unsaved() && !window.app().document.can_undo());
    window.pin([1.5, 1.2]);
    window.menu(&["Box-tree", "Stop at a depth"]);
    let (pin, depth) = (window.app().focus.pin, window.app().panels.deepest());
    window.press(Modifiers::COMMAND, Key::S);
    window.enter_path("mine");
    window.click("  Data  ");
    let folder = window.folder.clone();
    drop(window);

    let mut later = Window::start(folder, None);
    let preferences = later.app().preferences;
    assert_eq!((preferences.theme, preferences.workspace), (Theme::Dark, Workspace::Data));
    assert_eq!(preferences.layout.size, [1024.0, 700.0]);
    later.click("Reopen mine.ron");
    assert_eq!((later.app().focus.pin, later.app().panels.deepest()), (pin, depth));
    assert!(depth.is_some() && later.scene().style.theme == Theme::Light);
}

#[test]
fn the_canvas_keeps_its_size_through_tabs_and_stays_usable_on_a_small_screen() {
    for size in [vec2(1024.0, 640.0), vec2(960.0, 500.0)] {
        let mut window = Window::with(FIVE);
        window.harness.set_size(size);
        window.click("Dismiss");
        let canvas = window.app().canvas.screen().rect;
        assert!(canvas.width() > 380.0 && canvas.height() > 335.0, "{canvas}");
        for tab in
            Workspace::Diagram.tabs().concat().into_iter().filter(|it| it.title() != "Filter")
        {
            window.click(tab.title());
            assert_eq!(window.app().canvas.screen().rect, canvas, "{tab:?}");
        }
        if window.shows("Details") {
            window.click("Settings");
        }
        window.click("Vector");
    }
}

#[test]
fn ten_notches_of_the_wheel_zoom_about_four_times() {
    let mut window = Window::with(FIVE);
    let before = window.app().canvas.view().side();
    window.harness.hover_at(window.at([2.0, 1.0]));
    for _ in 0..10 {
        let (unit, phase, modifiers) = (MouseWheelUnit::Line, TouchPhase::Move, Modifiers::NONE);
        window.harness.event(Event::MouseWheel {
            unit,
            delta: vec2(0.0, 2.0),
            phase,
            modifiers,
            source: eframe::egui::MouseWheelSource::Wheel,
        });
    }
    window.harness.run_steps(30);
    let zoom = before / window.app().canvas.view().side();
    assert!((3.0..5.0).contains(&zoom), "{zoom}");
}
