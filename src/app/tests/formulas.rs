//! Typing an influence function.

use super::*;

fn type_formula(window: &mut Window, text: &str) {
    window.type_in(Role::MultilineTextInput, "F =", text);
}

#[test]
fn the_picture_follows_the_typing_and_stays_while_the_text_is_no_formula() {
    let mut window = Window::with(FIVE);
    window.click("Formula");
    let first = window.picture();
    assert!(window.shows("The exact diagram") && !window.shows("ε") && !window.shows("Type-1"));
    type_formula(&mut window, "sum(w) / max(d)^a");
    let typed = window.picture();
    type_formula(&mut window, "sum(w) / max(d^a");
    assert!(
        window.shows("At character 17: expected") && window.picture() == typed && typed != first
    );
    type_formula(&mut window, "sum(w) / max(d^a)");
    window.enter(Role::SpinButton, "a", "5");
    assert!(window.picture() != typed && window.shows("Similarity holds"));
    window.pin([0.15, -1.0]);
    assert!(window.shows("The best subsets") && window.shows("{0, 1}"));
    for tab in crate::app::modes::Workspace::Diagram
        .tabs()
        .concat()
        .into_iter()
        .filter(|it| it.title() != "Filter")
    {
        window.click(tab.title());
    }

    window.press(Modifiers::COMMAND, Key::S);
    window.enter_path("mine");
    let later = Window::start(window.folder.clone(), Some("mine.ron"));
    assert_eq!(later.scene().own_models.formula.as_ref().unwrap().text().letters[&'a'], 5.0);
}

#[test]
fn a_broken_property_shows_its_points_and_bounds_give_cells() {
    let mut window = Window::with(FIVE);
    window.click("Formula");
    type_formula(&mut window, "sum(exp(-d))");
    window.click("Similarity is broken");
    assert_eq!((window.scene().points.len(), window.app().focus.pin), (2, Some([0.0; 2])));
    window.menu(&["Edit", "Undo", "Fit"]);
    type_formula(&mut window, "sum(w) / max(d)^2");
    window.click("Bounds, for cells");
    window.harness.run_steps(10);
    window.type_in(Role::MultilineTextInput, "δ(x) =", "(1-x)^-2 - 1");
    window.type_in(Role::MultilineTextInput, "P(n) =", "sqrt(n)");
    window.click("Big cells");
    assert!(window.shows("type-2 cells") && window.shows("Locality holds"));
}

#[test]
fn past_sixteen_points_a_formula_says_so_and_keeps_them() {
    let mut window = Window::with(&blobs_csv(17));
    window.click("Formula");
    assert!(window.shows("at most 16 distinct points") && window.scene().points.len() == 17);
    window.click("Density");
    assert_eq!(window.app().shows_scene(), Some(true));
}

#[test]
fn a_slider_plays_its_sweep_as_one_step_to_undo() {
    let mut window = Window::with(FIVE);
    window.widget("Play ε").click();
    window.harness.run_steps(30);
    window.click("Stop ε");
    assert!(window.scene().settings.epsilon < 0.09);
    window.press(Modifiers::COMMAND, Key::Z);
    assert!(window.scene().settings.epsilon == 0.1 && !window.app().document.can_undo());
}
