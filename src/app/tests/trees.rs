use super::exploring::in_both_engines;
use super::*;
use crate::diagram::{BoxStep, StepResult};
use eframe::egui::{Rect, vec2};

fn trace(window: &Window) -> Vec<BoxStep<2>> {
    window.app().projected().unwrap().diagram.trace(window.app().focus.pin.unwrap())
}

fn highlighted(window: &Window) -> usize {
    window.app().focus.highlighted().map_or(0, |highlighted| highlighted.members.len())
}

fn shapes(window: &Window) -> impl Iterator<Item = &eframe::egui::Shape> {
    window.harness.output().shapes.iter().map(|clipped| &clipped.shape)
}

/// Where a text is painted in an area, which is how a tree's labels are found.
pub(super) fn painted(window: &Window, area: Rect, wanted: &str) -> Vec<Pos2> {
    let centre = |shape: &eframe::egui::Shape| match shape {
        eframe::egui::Shape::Text(text) if text.galley.text() == wanted => {
            Some(text.pos + 0.5 * text.galley.size())
        }
        _ => None,
    };
    shapes(window).filter_map(centre).filter(|&at| area.contains(at)).collect()
}

/// How many shapes in an area have the members' colour.
fn marks(window: &Window, area: Rect) -> usize {
    use eframe::egui::{Shape, epaint::ColorMode};
    let member = crate::app::widgets::colour(crate::render::MEMBER);
    let is_mark = |shape: &&Shape| match shape {
        Shape::Circle(circle) => circle.fill == member,
        Shape::Rect(rect) => rect.fill == member,
        Shape::Path(path) => path.stroke.color == ColorMode::Solid(member),
        _ => false,
    };
    shapes(window)
        .filter(is_mark)
        .filter(|shape| area.contains(shape.visual_bounding_rect().center()))
        .count()
}

fn box_tree(window: &Window) -> Rect {
    window.widget("Drawing of the box-tree").rect()
}

fn distance_tree(window: &Window) -> Rect {
    window.widget("Drawing of the distance-tree").rect()
}

fn hover(window: &mut Window, at: Pos2) {
    window.harness.hover_at(at);
    window.settle();
}

#[test]
fn the_box_tree_steps_and_plays_with_a_sentence_for_each_box() {
    in_both_engines(|window| {
        window.click("Box-tree");
        window.pin([1.5, 1.2]);
        let steps = trace(window);
        let last = steps.len() - 1;
        assert!(matches!(steps[last].result, StepResult::Stopped(_)));
        assert!(window.shows(&format!("Depth {last}. This box stops because")));
        window.menu(&["Root", "Next", "Engine's notes"]);
        assert!(window.shows("Depth 1. This box splits because"));
        assert!(window.shows(steps[1].notes.sentences.last().unwrap()));
        assert!(window.app().canvas.view().encloses(&steps[1].cube), "the view follows");
        window.click("Last");
        // Each frame moves the clock on, so the number of them must not depend on the worker.
        window.widget("Play").click();
        window.harness.run_steps(4);
        assert!(window.shows("Depth 0. "));
        window.harness.run_steps(40 * steps.len());
        window.settle();
        assert!(window.shows(&format!("Depth {last}. ")) && !window.shows("Pause"));
    });
}

#[test]
fn arrow_keys_walk_the_box_tree_and_open_it_off_the_path() {
    in_both_engines(|window| {
        window.click("Box-tree");
        window.pin([1.5, 1.2]);
        let steps = trace(window);
        let press = |window: &mut Window, key| window.press(Modifiers::NONE, key);
        let looks_at = |window: &Window, point: [f64; 2]| {
            let view = window.app().canvas.view();
            crate::geometry::distance(view.centre(), point) < 1e-6 * view.side()
        };
        press(window, Key::ArrowUp);
        assert!(looks_at(window, steps[steps.len() - 2].cube.centre()));
        window.click("Root");
        press(window, Key::ArrowDown);
        assert!(looks_at(window, steps[1].cube.centre()));
        (0..3).for_each(|_| press(window, Key::ArrowLeft));
        assert!(looks_at(window, steps[0].cube.child(2).centre()), "the upper left comes first");
        press(window, Key::ArrowRight);
        assert!(looks_at(window, steps[0].cube.child(3).centre()));
        press(window, Key::ArrowRight);
        while window.shows("splits because") {
            press(window, Key::ArrowDown);
        }
        press(window, Key::Enter);
        let pin = window.app().focus.pin.unwrap();
        assert!(looks_at(window, pin) && steps[0].cube.child(0).contains(pin));
    });
}

#[test]
fn playing_with_no_pin_sets_one() {
    let mut window = Window::with(FIVE);
    window.click("Box-tree");
    window.press(Modifiers::NONE, Key::Space);
    assert!(window.app().focus.pin.is_some());
}

#[test]
fn the_depth_slider_grows_the_tree_into_the_diagram() {
    in_both_engines(|window| {
        window.menu(&["Box-tree", "Stop at a depth"]);
        let cells_at = |window: &mut Window, depth: &str| {
            window.enter(Role::SpinButton, "levels", depth);
            let rendered = window.app().own.pane.render_task.current().unwrap();
            (rendered.sharp.as_ref().unwrap().counts.cells.iter().sum::<u64>(), window.picture())
        };
        let [root, some, all] = ["0", "12", "40"].map(|depth| cells_at(window, depth));
        assert!(root.0 == 0 && some.0 <= all.0 && root.1 != some.1);
    });
}

#[test]
fn the_distance_tree_is_linked_both_ways_with_the_canvas() {
    in_both_engines(|window| {
        window.click("Distance-tree");
        let whole = window.picture();
        window.press(Modifiers::NONE, Key::ArrowRight);
        assert!(highlighted(window) == 5 && window.picture() != whole);
        assert!(["l(v)", "s(v)", "E(v)"].iter().all(|text| window.shows(text)));

        window.tap(window.at([0.3, 0.1]), PLAIN);
        assert!(highlighted(window) == 1 && window.shows("Point 1 at (0.3, 0.1)"));
        window.press(Modifiers::NONE, Key::ArrowLeft);
        window.menu(&["Spanning edges", "Separated pair"]);
        assert!(window.shows("Points 0, 1, joined at 0.3162"));
        assert!(highlighted(window) == 2 && window.shows("1 point and 1 point, in balls"));
        window.click("Select points");
        assert_eq!(window.app().focus.selection, [0, 1]);

        window.pin([4.0, 0.0]);
        assert!(window.shows("Point 2 at (4, 0)"), "a pin on a type-1 cell selects its node");
        let area = distance_tree(window);
        window.tap(painted(window, area.with_min_x(area.right() - 30.0), "4")[0], PLAIN);
        assert!(window.app().focus.selection == [4] && window.shows("Point 4 at (-1, 4)"));
    });
}

#[test]
fn one_click_leads_from_a_type_one_cell_to_its_node() {
    for tab in ["Inspector", "Box-tree"] {
        // A panel that is wide enough for the box-tree's controls to keep to one row.
        let folder = TempDir::new().unwrap();
        let preferences = r#"{"layout":{"details_width":420}}"#;
        std::fs::create_dir(folder.path().join("home")).unwrap();
        std::fs::write(folder.path().join("home/preferences.json"), preferences).unwrap();
        std::fs::write(folder.path().join("points.csv"), FIVE).unwrap();
        let mut window = Window::start(Arc::new(folder), Some("points.csv"));
        window.click(tab);
        window.pin([0.2, -0.9]);
        window.click("Show its dominating node");
        assert!(highlighted(&window) == 2 && window.shows("Points 0, 1, joined"), "{tab}");
        assert_eq!(window.shows("Drawing of the box-tree"), tab == "Box-tree");
        window.menu(&["Box-tree", "Root"]);
        assert_eq!(highlighted(&window), 0, "the steps are not shown on a faded canvas");
    }
}

#[test]
fn pointing_at_either_tree_or_the_canvas_lights_the_others() {
    let mut window = Window::with(FIVE);
    window.harness.set_size(vec2(1300.0, 1400.0));
    window.settle();
    window.click("Box-tree");
    let (boxes, distances) = (box_tree(&window), distance_tree(&window));
    let canvas = window.app().canvas.screen().rect;
    assert_eq!([boxes, distances, canvas].map(|area| marks(&window, area)), [0; 3]);
    let beside_the_pair = window.at([0.2, -0.9]);
    hover(&mut window, beside_the_pair);
    assert_eq!(marks(&window, distances), 2, "the leaves of the hovered cell's cluster");

    window.pin([3.9, 0.2]);
    window.press(Modifiers::NONE, Key::Escape);
    window.click("Whole tree");
    let leaf = painted(&window, distances.with_min_x(distances.right() - 30.0), "2")[0];
    hover(&mut window, leaf);
    assert!(marks(&window, canvas) == 1 && marks(&window, boxes) > 0, "the point, and its cells");

    let cell = painted(&window, boxes, "{2}")[0];
    hover(&mut window, cell);
    assert_eq!(
        [canvas, distances].map(|area| marks(&window, area)),
        [2, 1],
        "its box and its point"
    );
    window.tap(cell, PLAIN);
    assert_eq!(window.app().focus.inspected().unwrap().rows, [2]);
}

#[test]
fn the_trees_can_fill_half_the_window_and_the_tabs_hold_still() {
    let mut window = Window::with(FIVE);
    window.harness.set_size(vec2(1280.0, 720.0));
    window.settle();
    let tab = window.widget("Compare").rect();
    window.click("Distance-tree");
    let edge = distance_tree(&window).left_center() - vec2(8.0, 0.0);
    window.drag(edge, edge - vec2(380.0, 0.0));
    assert!(distance_tree(&window).width() > 640.0);
    assert!(window.widget("Compare").rect().center().distance(tab.center()) < 2.0);
}

#[test]
fn a_large_distance_tree_unfolds_to_a_point_that_is_selected() {
    let mut window = Window::with(&blobs_csv(3000));
    window.click("Distance-tree");
    window.press(Modifiers::NONE, Key::S);
    window.tap(window.at(window.scene().points.xy[1234]), PLAIN);
    let row = window.app().focus.selection[0].to_string();
    assert_eq!(painted(&window, distance_tree(&window), &row).len(), 1);
    window.click("All points");
    assert!(painted(&window, distance_tree(&window), &row).is_empty());
}
