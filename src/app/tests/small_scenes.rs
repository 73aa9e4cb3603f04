use super::trees::painted;
use super::*;

fn on_canvas(window: &Window, text: &str) -> Option<Pos2> {
    painted(window, window.app().canvas.screen().rect.shrink(2.0), text).pop()
}

#[test]
fn points_carry_their_names_and_regions_their_members() {
    let mut window = Window::with("x,y,label\n0,0,Ash\n0.3,0.1,Elm\n4,0,Oak\n2,3,Yew\n");
    assert!(on_canvas(&window, "Oak").unwrap().distance(window.at([4.0, 0.0])) < 35.0);
    window.tap(on_canvas(&window, "{Ash, Elm}").unwrap(), SHIFT);
    assert_eq!(window.app().focus.inspected().unwrap().rows, [0, 1]);
    window.click("Member sets");
    assert!(on_canvas(&window, "{Ash, Elm}").is_none() && on_canvas(&window, "Oak").is_some());
    window.click("Point labels");
    assert!(on_canvas(&window, "Oak").is_none());
}

#[test]
fn the_exact_switch_draws_borders_up_to_its_limit() {
    let has_borders = |window: &Window| {
        let textures = window.harness.ctx.tex_manager();
        textures.read().allocated().any(|(_, texture)| texture.name == "exact borders")
    };
    let mut window = Window::with(FIVE);
    let approximate = window.picture();
    window.click("Exact");
    assert!(
        window.picture() != approximate
            && has_borders(&window)
            && window.shows("The exact diagram")
    );
    window.click("Cells over it");
    assert!(window.scene().style.cells_over_exact && has_borders(&window));
    window.harness.event(Event::Paste(blobs_csv(70)));
    window.settle();
    assert!(
        !has_borders(&window) && !window.shows("The exact diagram") && window.shows("at most 64")
    );
}

#[test]
fn a_change_of_model_moves_no_button() {
    let mut window = Window::with(FIVE);
    let places = |window: &Window| {
        ["Paper", "Influence", "Stripes"].map(|label| window.widget(label).rect())
    };
    let before = places(&window);
    for model in ["Vector", "Nearest", "Falloff"] {
        window.click(model);
        assert_eq!(places(&window), before, "{model}");
    }
}

#[test]
fn an_example_says_what_to_try() {
    let (mut window, example) = (Window::with(FIVE), &crate::io::examples::EXAMPLES[1]);
    window.menu(&["Examples", example.title]);
    assert!(window.shows(example.suggestion));
}
