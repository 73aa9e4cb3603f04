use super::*;
use crate::scene::{Layer, Theme};
use crate::{Engine, Model};
use clap::ValueEnum;
use eframe::egui::vec2;

#[test]
fn the_window_opens_on_an_example_and_then_rests() {
    let mut window = Window::new();
    let picture = window.picture();
    assert!(picture.pixels.iter().collect::<std::collections::HashSet<_>>().len() > 100);
    assert!(window.shows("Stripes") && window.shows("Type-1") && window.shows("Ready"));
    window.harness.run();
    assert!(!window.harness.ctx.has_requested_repaint(), "an idle window draws no frames");
}

#[test]
fn a_click_adds_a_drag_moves_and_a_right_click_deletes() {
    let mut window = Window::with(FIVE);
    let before = window.picture();
    window.tap(window.at([2.0, 1.0]), PLAIN);
    assert!(is_near(window.scene().points.xy[5], [2.0, 1.0]) && window.picture() != before);
    window.drag(window.at([2.0, 1.0]), window.at([3.0, 2.0]));
    assert!(is_near(window.scene().points.xy[5], [3.0, 2.0]));
    window.tap(window.at([3.0, 2.0]), RIGHT);
    assert!(window.scene().points.len() == 5 && window.picture() == before);
}

#[test]
fn the_diagram_follows_a_drag_and_one_undo_takes_it_all_back() {
    let mut window = Window::with(FIVE);
    let (from, mut pictures) = (window.at([4.0, 0.0]), vec![window.picture()]);
    window.button(from, PLAIN, true);
    for step in 1..4 {
        window.harness.hover_at(from - vec2(0.0, 30.0 * step as f32));
        window.settle();
        assert!(!pictures.contains(&window.picture()));
        pictures.push(window.picture());
    }
    window.button(from - vec2(0.0, 90.0), PLAIN, false);
    let moved = window.scene().clone();
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(
        window.picture() == pictures[0]
            && !window.app().document.can_undo()
            && !window.app().document.is_unsaved()
    );
    window.press(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z);
    assert_eq!(*window.scene(), moved);
}

#[test]
fn undoing_a_point_in_the_frame_that_drags_it_is_harmless() {
    let mut window = Window::with(FIVE);
    let pos = window.at([2.0, 1.0]);
    window.tap(pos, PLAIN);
    window.button(pos, PLAIN, true);
    let undo = Event::Key {
        key: Key::Z,
        physical_key: None,
        pressed: true,
        repeat: false,
        modifiers: Modifiers::COMMAND,
    };
    window.harness.input_mut().events.extend([undo, Event::PointerMoved(pos + vec2(40.0, 0.0))]);
    window.settle();
    assert!(window.scene().points.len() == 5 && window.app().focus.selection.is_empty());
}

#[test]
fn a_slider_is_followed_live_and_undone_in_one_step() {
    let mut window = Window::with(FIVE);
    let (slider, before) =
        (window.harness.get_by_role_and_label(Role::Slider, "ε").rect(), window.picture());
    window.button(slider.center(), PLAIN, true);
    window.harness.hover_at(slider.right_center());
    window.settle();
    assert!(window.scene().settings.epsilon > 0.5 && window.picture() != before);
    window.button(slider.right_center(), PLAIN, false);
    window.menu(&["Edit", "Undo"]);
    assert_eq!(window.scene().settings.epsilon, 0.1);
}

#[test]
fn panning_zooming_and_fitting_keep_the_axes_equal() {
    let mut window = Window::with(FIVE);
    let (fitted, grip) = (window.app().canvas.view(), window.at([2.0, 1.0]));
    window.drag(grip, grip + vec2(60.0, -40.0));
    assert!(
        window.at([2.0, 1.0]).distance(grip + vec2(60.0, -40.0)) < 3.0
            && window.scene().points.len() == 5
    );
    window.harness.event(Event::Zoom(1e9));
    window.settle();
    assert!(window.app().canvas.view().side() < 1e-7);
    let [width, height] = window.app().canvas.view().extent();
    let size = window.picture().size;
    assert!((width / height * size[1] as f64 / size[0] as f64 - 1.0).abs() < 1e-3);
    window.click("Fit");
    assert!((window.app().canvas.view().side() / fitted.side() - 1.0).abs() < 0.04);
}

#[test]
fn every_control_changes_the_picture_and_can_be_undone() {
    let mut window = Window::with(FIVE);
    let (original, mut pictures) = (window.scene().clone(), vec![window.picture()]);
    let mut check = |window: &mut Window, what: &str| {
        assert!(pictures.last() != Some(&window.picture()), "{what}");
        pictures.push(window.picture());
    };
    window.click("Vector");
    check(&mut window, "the model");
    window.enter(Role::SpinButton, "t", "4.5");
    check(&mut window, "t");
    window.enter(Role::SpinButton, "ε", "0.25");
    check(&mut window, "ε");
    for label in [
        "Cell outlines",
        "Cluster borders",
        "Stripes",
        "Colour-blind palette",
        "Density",
        "Least cluster weight",
        "Nearest",
        "Paper",
        "Paper's β",
    ] {
        window.click(label);
        check(&mut window, label);
    }
    assert!(
        window.shows("The theorem gives ε") && window.shows("applies only to the density model")
    );
    window.menu(&["View", "Dark theme"]);
    window.press(Modifiers::NONE, Key::Escape);
    check(&mut window, "the theme");
    let settings = window.scene().settings;
    assert_eq!(
        (settings.model, settings.engine, settings.epsilon, settings.exponent),
        (Model::Nearest, Engine::Paper, 0.25, 4.5)
    );
    assert!(
        window.app().preferences.theme == Theme::Dark
            && window.harness.ctx.theme() == eframe::egui::Theme::Dark
    );
    window.click("Point dots");
    assert!(!window.scene().style.points);
    window.menu(&["View", "Dark theme"]);
    window.press(Modifiers::NONE, Key::Escape);
    while window.app().document.can_undo() {
        window.press(Modifiers::COMMAND, Key::Z);
    }
    assert!(*window.scene() == original && window.picture() == pictures[0]);
}

#[test]
fn each_layer_has_its_own_picture_and_legend() {
    let mut window = Window::with(&blobs_csv(120));
    let mut seen = Vec::new();
    for layer in Layer::value_variants() {
        window.harness.get_by_role_and_label(Role::RadioButton, layer.title()).click_accesskit();
        window.settle();
        let drawn = window.app().own.pane.render_task.current().unwrap();
        let legend = drawn.shading.as_ref().map_or(&drawn.legend, |shading| &shading.legend);
        let shown = (window.picture(), legend.clone());
        assert!(
            seen.iter().all(|(picture, legend)| *picture != shown.0 && *legend != shown.1),
            "{layer:?}"
        );
        seen.push(shown);
    }
}

#[test]
fn a_least_weight_above_the_total_is_said_and_loses_nothing() {
    let mut window = Window::with("x,y\n0,0\n1,0\n0,1\n");
    window.click("Least cluster weight");
    window.tap(window.at([1.0, 0.0]), RIGHT);
    assert!(window.shows("exceeds the total weight of the points, 2"));
    window.tap(window.at([0.5, 0.5]), PLAIN);
    assert!(!window.shows("exceeds") && window.app().shows_scene() == Some(true));
}

#[test]
fn boxed_points_move_and_delete_together() {
    let mut window = Window::with(FIVE);
    window.click("Select");
    window.drag(window.at([-0.5, -0.5]), window.at([1.0, 1.0]));
    assert_eq!(window.app().focus.selection, [0, 1]);
    window.drag(window.at([0.0, 0.0]), window.at([1.0, 1.0]));
    assert!(is_near(window.scene().points.xy[1], [1.3, 1.1]));
    window.press(Modifiers::NONE, Key::Delete);
    assert_eq!(window.scene().points.xy, [[4.0, 0.0], [2.0, 3.0], [-1.0, 4.0]]);
    window.menu(&["Edit", "Clear all points"]);
    assert!(window.scene().points.is_empty() && window.shows("Click to add a point"));
}

#[test]
fn coordinates_and_weights_can_be_typed() {
    let mut window = Window::with(FIVE);
    window.click("Points");
    window.type_in(Role::TextInput, "x", "0.30000000000000004");
    window.enter(Role::TextInput, "y", "-2e-3");
    assert_eq!(window.scene().points.xy[5], [0.1 + 0.2, -0.002]);
    window.tap(window.at([2.0, 3.0]), PLAIN);
    let before = window.picture();
    window.enter(Role::TextInput, "weight", "7.5");
    assert!(window.scene().points.weight(3) == 7.5 && window.picture() != before);
    for (field, text, message) in [
        ("weight", "-1", "weights must be"),
        ("x", "abc", "“abc” is not a number"),
        ("x", "1e101", "within ±1e100"),
    ] {
        window.enter(Role::TextInput, field, text);
        assert!(window.shows(message), "{message}");
        assert_eq!(
            (window.scene().points.xy[3], window.scene().points.weight(3)),
            ([2.0, 3.0], 7.5)
        );
    }
}

#[test]
fn rows_paste_from_a_spreadsheet_and_copy_back() {
    let mut window = Window::with(FIVE);
    window.harness.event(Event::Paste("name\tx\ty\r\nwell\t1,5\t2\r\npump\t7\t8\r\n".into()));
    window.settle();
    assert_eq!(
        (&window.scene().points.xy[5..], window.scene().points.label(6)),
        (&[[1.5, 2.0], [7.0, 8.0]][..], Some("pump"))
    );
    window.harness.event(Event::Copy);
    window.harness.step();
    let copied = eframe::egui::OutputCommand::CopyText(
        "x\ty\tweight\tlabel\n1.5\t2\t1\twell\n7\t8\t1\tpump\n".into(),
    );
    assert!(window.harness.output().platform_output.commands.contains(&copied));
    window.harness.hover_at(window.at([7.0, 8.0]));
    window.harness.run_steps(30);
    assert!(window.shows("pump"), "a label shows on hover");
    window.harness.event(Event::Paste("no numbers here".into()));
    window.settle();
    assert!(window.shows("pasted text") && window.scene().points.len() == 7);
}

#[test]
fn generators_are_seeded() {
    let mut window = Window::with(FIVE);
    window.menu(&["Edit", "Type or generate points", "Generate"]);
    window.enter(Role::SpinButton, "Count", "30");
    window.enter(Role::SpinButton, "Seed", "9");
    for pattern in crate::points::Pattern::ALL {
        window.menu(&[&format!("{pattern:?}"), "Replace all"]);
        assert_eq!(window.scene().points.xy, pattern.points(30, 9));
        assert!(
            window.app().canvas.view().side() < 2.0 && window.app().shows_scene() == Some(true)
        );
    }
}

#[test]
fn parameters_explain_themselves_and_help_opens() {
    let mut window = Window::with(FIVE);
    window.harness.get_by_role_and_label(Role::Slider, "ε").hover();
    window.harness.run_steps(30);
    assert!(window.shows("at least 1 − ε of the best influence"));
    window.menu(&["Help", "Mouse and keys"]);
    assert!(window.shows("Shift-click") && window.shows("Escape") && window.shows("Ctrl+Z"));
    let close = window.widget("Close").rect();
    window.settle();
    assert_eq!(window.widget("Close").rect(), close, "the page still moves");
    window.click("Close");
    assert!(!window.shows("Ctrl+Z"));
}

#[test]
fn the_layout_fits_1024_by_700_and_draws_at_twice_the_scale() {
    let mut window = Window::with(FIVE);
    window.pin([2.0, 1.0]);
    let screen = window.harness.ctx.content_rect();
    for tab in ["Inspector", "Box-tree", "Distance-tree", "Groups", "Points", "Compare"] {
        window.click(tab);
        assert!(window.widget("Canvas").rect().width() > 380.0, "{tab}");
        assert!(
            ["Stripes", "More settings", "Compare", "Ready"]
                .iter()
                .all(|label| screen.contains_rect(window.widget(label).rect()))
        );
    }
    let width = window.picture().size[0];
    window
        .harness
        .input_mut()
        .viewports
        .get_mut(&eframe::egui::ViewportId::ROOT)
        .unwrap()
        .native_pixels_per_point = Some(2.0);
    window.settle();
    assert!(window.picture().size[0].abs_diff(2 * width) < 8);
}

#[test]
fn undoing_a_replacement_brings_the_old_points_back_into_view() {
    let mut window = Window::with("x,y\n500,500\n510,520\n");
    window.menu(&["Points", "Generate", "Replace all"]);
    assert!(!window.app().canvas.view().contains([500.0, 500.0]));
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.app().canvas.view().contains([500.0, 500.0]));
}
