//! The export dialog.

use super::*;

const THREE: &str = "x,y\n0,0\n1,0\n0.5,2\n";

pub(super) fn exported_svg(window: &mut Window) -> String {
    window.menu(&["SVG", "Choose a file…"]);
    window.enter_path("a.svg");
    let svg = std::fs::read_to_string(window.path("a.svg")).unwrap();
    std::fs::remove_file(window.path("a.svg")).unwrap();
    svg
}

#[test]
fn the_scene_keeps_an_exported_title_and_size_but_not_a_cancelled_one() {
    let mut window = Window::with(THREE);
    window.press(Modifiers::COMMAND, Key::E);
    window.type_in(Role::TextInput, "Title", "Three");
    window.menu(&["One column"]);
    assert!(window.shows("1,004 × 827 pixels, with text of 8.3 pt"));
    assert!(exported_svg(&mut window).contains("width=\"85mm\""));
    let kept = window.scene().figure.clone();
    assert!(kept.title == "Three" && kept.size == "85x70mm".parse().ok());

    window.press(Modifiers::COMMAND, Key::E);
    window.menu(&["Slide", "Cancel"]);
    assert_eq!(window.scene().figure, kept);
}

#[test]
fn the_preview_finds_a_size_that_cannot_be_drawn() {
    let mut window = Window::with(THREE);
    window.press(Modifiers::COMMAND, Key::E);
    window.menu(&["One column"]);
    window.enter(Role::SpinButton, "Width", "12");
    assert!(window.shows("12 × 70 mm leaves no room"));
    window.enter(Role::SpinButton, "Width", "0");
    assert!(window.shows("must be above 0"));
}

#[test]
fn a_trimmed_figure_has_the_shape_of_its_points() {
    let mut window = Window::with("x,y\n0,0\n10,1\n5,2\n");
    let [whole, trimmed] = [None, Some("Trim to the points")].map(|choice| {
        window.press(Modifiers::COMMAND, Key::E);
        window.menu(choice.as_slice());
        let svg = exported_svg(&mut window);
        let height = svg.split_once(" height=\"").unwrap().1;
        height[..height.find(|it: char| !it.is_ascii_digit()).unwrap()].parse::<f64>().unwrap()
    });
    assert!(trimmed < 0.6 * whole, "{trimmed} against {whole}");
}

#[test]
fn the_pin_goes_into_the_figure_unless_it_is_turned_off() {
    let mut window = Window::with(THREE);
    window.pin([0.5, -0.6]);
    let has_members = [None, Some("What is pinned or lit in the window")].map(|choice| {
        window.press(Modifiers::COMMAND, Key::E);
        window.menu(choice.as_slice());
        exported_svg(&mut window).contains("#ffc400")
    });
    assert_eq!(has_members, [true, false]);
}

#[test]
fn a_tree_exports_under_a_title_of_its_own() {
    let mut window = Window::with(THREE);
    window.press(Modifiers::COMMAND, Key::E);
    window.menu(&["The distance-tree"]);
    window.type_in(Role::TextInput, "Title", "Joins");
    let svg = exported_svg(&mut window);
    assert!(svg.contains(">Joins</text>") && svg.contains("height=\"800\""));
    assert_eq!(window.scene().figure.title, "");
}
