use super::*;

pub(super) fn in_both_engines(test: impl Fn(&mut Window)) {
    for engine in ["Certified", "Paper"] {
        let mut window = Window::with(FIVE);
        window.click(engine);
        test(&mut window);
    }
}

fn members(window: &Window) -> Vec<usize> {
    window.app().focus.inspected().unwrap().rows.clone()
}

#[test]
fn hovering_previews_a_cluster_and_a_pin_keeps_it() {
    in_both_engines(|window| {
        window.click("Inspector");
        window.harness.hover_at(window.at([0.2, -0.9]));
        window.settle();
        assert!(
            members(window) == [0, 1]
                && window.shows("2 points, of weight 2")
                && window.shows("Radius")
        );
        window.pin([3.8, 0.3]);
        window.harness.hover_at(window.at([0.2, -0.9]));
        window.settle();
        assert!(
            members(window) == [2]
                && window.shows("Pinned at (3.8")
                && window.scene().points.len() == 5
        );
        assert!(
            ["Exact best", "Their ratio", "Proved in cell", "at depth", "Share of the best"]
                .iter()
                .all(|text| window.shows(text))
        );
        window.click("Vector");
        assert!(window.shows("net pull toward"));
        window.click("Select these");
        assert_eq!(window.app().focus.selection, members(window));
        window.click("Unpin");
        assert!(window.shows("Point at the diagram"));
        window.click("Inspect");
        window.tap(window.at([2.0, 2.8]), PLAIN);
        assert!(members(window).contains(&3) && window.scene().points.len() == 5);
    });
}

#[test]
fn two_views_are_linked_and_one_can_be_exact() {
    let mut window = Window::with(FIVE);
    window.menu(&["Compare", "Two views, side by side"]);
    let other = |window: &Window| window.app().compared.pane.render_task.current().unwrap().clone();
    assert!(window.shows("solved exactly") && window.shows("At ε = 0.1: about"));
    assert_eq!(other(&window).sharp.as_ref().unwrap().counts.cells, [0; 2]);
    let grip = window.widget("Compared canvas").rect().center();
    window.drag(grip + eframe::egui::vec2(0.0, 150.0), grip + eframe::egui::vec2(30.0, 180.0));
    assert!(is_near(other(&window).request.view.centre(), window.app().canvas.view().centre()));
    window.click("Another approximation");
    assert!(other(&window).image == window.picture());
    window
        .harness
        .query_all_by_label("Vector")
        .max_by(|a, b| a.rect().left().total_cmp(&b.rect().left()))
        .unwrap()
        .click();
    window.settle();
    assert!(
        other(&window).image != window.picture()
            && window.scene().settings.model == crate::Model::Density
    );
    window.click("That approximation's error");
    assert!(matches!(
        other(&window).legend,
        crate::render::Legend::Bar { title: "True error", .. }
    ));
}

#[test]
fn lists_build_only_the_rows_in_sight() {
    let mut window = Window::with(&blobs_csv(20_000));
    window.pin([0.52, 0.2]);
    window.press(Modifiers::NONE, Key::S);
    for tab in ["Inspector", "Distance-tree", "Points"] {
        window.click(tab);
        window.tap(window.at(window.scene().points.xy[7]), PLAIN);
        assert!(window.harness.query_all_by_role(Role::Button).count() < 120, "{tab}");
    }
    assert!(members(&window).len() > 1000);
}

#[test]
fn compare_counts_the_cells_of_the_diagram_that_is_shown() {
    let mut window = Window::with("x,y\n0,0\n1,0\n");
    window.menu(&["Paper", "Paper's β", "Compare"]);
    let cells = window.app().projected().unwrap().diagram.stats().unwrap().cells;
    let count = crate::format::rounded_count(cells as f64);
    assert!(window.shows(&format!("At β = 0.1: about {count} cells")), "{count}");
    assert!(!window.shows("At ε"));
}
