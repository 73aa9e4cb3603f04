use super::*;

use crate::diagram::StepResult;

fn in_both_engines(test: impl Fn(&mut Window)) {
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
fn the_box_tree_steps_plays_and_opens_children() {
    in_both_engines(|window| {
        window.click("Box-tree");
        window.pin([1.5, 1.2]);
        let steps =
            window.app().projected().unwrap().diagram.trace(window.app().focus.pin.unwrap());
        let last = steps.last().unwrap();
        assert!(
            matches!(last.result, StepResult::Stopped(_))
                && window.shows(last.notes.sentences.last().unwrap())
        );
        window.menu(&["Root", "Next"]);
        assert!(
            window.shows("The box at depth 1")
                && window.shows(steps[1].notes.sentences.last().unwrap())
        );
        assert!(window.app().canvas.view().encloses(&steps[1].cube), "the view follows");

        let (index, title) = if steps[2].cube == steps[1].cube.child(3) {
            (0, "Lower left")
        } else {
            (3, "Upper right")
        };
        window.click(title);
        assert!(
            window.shows("The box at depth 2")
                && is_near(
                    window.app().canvas.view().centre(),
                    steps[1].cube.child(index).centre()
                )
        );
        window.click("Return to the pin");
        // Each frame moves the clock on, so the number of them must not depend on the worker.
        window.widget("Play").click();
        window.harness.run_steps(4);
        assert!(window.shows("The box at depth 0"));
        window.harness.run_steps(20 * steps.len());
        window.settle();
        assert!(
            window.shows(&format!("The box at depth {}", last.depth)) && !window.shows("Pause")
        );
    });
}

#[test]
fn the_depth_slider_grows_the_tree_into_the_diagram() {
    in_both_engines(|window| {
        window.menu(&["Box-tree", "Watch the whole tree grow"]);
        let cells_at = |window: &mut Window, depth: &str| {
            window.enter(Role::SpinButton, "levels", depth);
            (
                window.app().panes[0].render_task.current().unwrap().sharp.as_ref().unwrap().cells,
                window.picture(),
            )
        };
        let [root, some, all] = ["0", "12", "40"].map(|depth| cells_at(window, depth));
        assert!(root.0 == 0 && some.0 <= all.0 && root.1 != some.1);
    });
}

#[test]
fn the_distance_tree_is_linked_both_ways_with_the_canvas() {
    in_both_engines(|window| {
        let whole = window.picture();
        let highlighted = |window: &Window| window.app().focus.highlighted().unwrap().members.len();
        window.menu(&["Distance-tree", "5 points, joined at"]);
        assert!(highlighted(window) == 5 && window.picture() != whole);
        assert!(["l(v)", "s(v)", "E(v)"].iter().all(|text| window.shows(text)));
        window.click("▸");
        assert!(window.shows("Point 2") || window.shows("2 points, joined"));

        window.tap(window.at([0.3, 0.1]), PLAIN);
        assert!(
            highlighted(window) == 1
                && window.shows("Point 1")
                && window.shows("2 points, joined at 0.3162")
        );
        window.menu(&["2 points, joined at 0.3162", "Spanning edges", "Separated pair"]);
        assert!(highlighted(window) == 2 && window.shows("1 point and 1 point, in balls"));
        window.click("Select points");
        assert_eq!(window.app().focus.selection, [0, 1]);

        window.pin([4.0, 0.0]);
        assert!(window.shows("Point 2 at (4, 0)"), "a pin on a type-1 cell selects its node");
        let plot = window.widget("Dendrogram").rect();
        window.tap(plot.center_top() + eframe::egui::vec2(0.0, 20.0), PLAIN);
        assert!(highlighted(window) > 2, "a click near the top selects a large node");
    });
}

#[test]
fn two_views_are_linked_and_one_can_be_exact() {
    let mut window = Window::with(FIVE);
    window.menu(&["Compare", "Two views, side by side"]);
    let other = |window: &Window| window.app().panes[1].render_task.current().unwrap().clone();
    assert!(window.shows("solved exactly") && window.shows("At ε = 0.1: about"));
    assert_eq!(other(&window).sharp.as_ref().unwrap().cells, 0);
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
    for tab in ["Inspector", "Distance-tree", "Points"] {
        window.click(tab);
        window.tap(window.at(window.scene().points.xy[7]), PLAIN);
        assert!(window.harness.query_all_by_role(Role::Button).count() < 120, "{tab}");
    }
    assert!(members(&window).len() > 1000);
}
