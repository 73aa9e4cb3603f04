//! The timeline of the construction, and what is exported in motion.

use super::*;

#[test]
fn the_timeline_steps_scrubs_and_plays_to_the_pinned_cell() {
    let mut window = Window::with(FIVE);
    window.pin([1.0, 1.2]);
    window.menu(&["Paper", "Big cells", "Construction"]);
    assert!(window.shows("There are 5 points"));
    window.press(Modifiers::NONE, Key::ArrowRight);
    assert!(window.shows("Algorithm 1, step 1") && window.shows("2 of "));
    let close = window.app().canvas.view().side();
    window.click("2 Box-tree");
    assert!(window.shows("The root box") && window.app().canvas.view().side() > 10.0 * close);
    window.menu(&["3 Assignment", "Play"]);
    for _ in 0..2000 {
        if window.shows("The cross is in") {
            break;
        }
        window.settle();
    }
    let rows: Vec<String> =
        window.app().focus.inspected().unwrap().rows.iter().map(usize::to_string).collect();
    assert!(window.shows(&format!("cell whose cluster is {{{}}}", rows.join(", "))));
}

#[test]
fn the_dialog_exports_a_sweep_and_compare_exports_its_chart() {
    let mut window = Window::with(FIVE);
    window.press(Modifiers::COMMAND, Key::E);
    window.menu(&["As an animation", "What moves", "A sweep of ε"]);
    window.enter(Role::SpinButton, "Frames", "2");
    window.click("Choose a file…");
    window.enter_path("sweep");
    assert!(std::fs::read(window.path("sweep.gif")).unwrap().starts_with(b"GIF89a"));

    window.menu(&["Compare", "against n", "Export…"]);
    window.enter_path("cells.csv");
    let table = std::fs::read_to_string(window.path("cells.csv")).unwrap();
    let cells = window.app().projected().unwrap().diagram.stats().unwrap().cells;
    assert!(table.contains(&format!("density,certified,5,0.1,,{cells},true,")), "{table}");
    assert!(table.contains("density,paper,2,"));
}
