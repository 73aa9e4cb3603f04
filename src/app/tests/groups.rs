use super::*;
use crate::app::focus::Highlight;
use crate::render::Rgba;

/// The centres of the five blobs.
const BLOBS: [[f64; 2]; 5] = [[0.2, 0.25], [0.3, 0.75], [0.52, 0.47], [0.78, 0.72], [0.8, 0.24]];

/// The hue that the picture has for the group at each blob.
fn hues(window: &Window) -> [Rgba; 5] {
    let drawn = window.app().own.pane.render_task.current().unwrap().hues.groups().unwrap();
    BLOBS
        .map(|centre| drawn.swatch(drawn.groups.nearest_to(centre).unwrap(), &window.scene().style))
}

fn name_at(window: &Window, position: [f64; 2]) -> Option<String> {
    let found = window.app().groups.latest().unwrap();
    found.groups().name(found.groups().nearest_to(position).unwrap()).map(str::to_owned)
}

#[test]
fn a_large_example_opens_with_its_groups_outlined() {
    let mut window = Window::new();
    window.menu(&["Examples", "Rings, crescents and blobs"]);
    let drawn = &window.app().own.pane.render_task.current().unwrap().territories;
    assert!(window.shows("7 groups") && drawn.labels.len() == 7);
    assert!(drawn.outlines.iter().all(|loops| !loops.is_empty()));
}

#[test]
fn the_number_of_groups_can_be_chosen_and_the_hues_hold_still() {
    let mut window = Window::with(&blobs_csv(300));
    let (natural, picture) = (hues(&window), window.picture());
    assert!(window.shows("5 groups") && window.shows("Group 5: ") && window.shows("area "));
    window.enter(Role::SpinButton, "Number", "3");
    assert!(window.shows("3 groups") && !window.shows("Group 4: ") && window.picture() != picture);
    assert_eq!(hues(&window).iter().zip(natural).filter(|(now, before)| *now == before).count(), 3);
    for bad in ["0", "301"] {
        window.enter(Role::SpinButton, "Number", bad);
        assert!(window.shows("must be from 1 to 300") && window.scene().grouping.count == Some(3));
    }
    let chart = window.widget("Chart of splits").rect();
    window.tap(chart.center(), PLAIN);
    assert!(window.scene().grouping.count.is_some_and(|count| count > 10));
    window.click("Natural");
    assert!(window.picture() == picture);

    window.click("Unlock points");
    window.drag(window.at(window.scene().points.xy[0]), window.at([0.8, 0.26]));
    assert!(window.scene().points.xy[0][0] > 0.7 && hues(&window) == natural);
}

#[test]
fn a_group_is_lit_zoomed_to_and_named_and_the_scene_keeps_its_name() {
    let mut window = Window::with(&blobs_csv(300));
    let (whole, view) = (window.picture(), window.app().canvas.view());
    window.click("Group 2: ");
    let members = window.app().focus.highlighted().unwrap().members.len();
    assert!((55..=65).contains(&members) && window.picture() != whole);
    let peak = window.app().groups.latest().unwrap().groups().peak(1);
    window.enter(Role::TextInput, "Name", "North");
    assert!(window.shows("North: ") && name_at(&window, peak).as_deref() == Some("North"));
    window.enter(Role::SpinButton, "Number", "6");
    assert_eq!(name_at(&window, peak).as_deref(), Some("North"));

    window.click("Unlock points");
    // The point that the name is kept with goes, and one before it.
    window.tap(window.at(peak), RIGHT);
    window.tap(window.at(window.scene().points.xy[0]), RIGHT);
    assert!(
        window.scene().points.len() == 298 && name_at(&window, peak).as_deref() == Some("North")
    );

    let row = window.widget("North: ").rect().center();
    for pressed in [true, false, true, false] {
        window.harness.input_mut().events.push(Event::PointerButton {
            pos: row,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
        window.harness.step();
    }
    window.settle();
    assert!(
        window.app().canvas.view().side() < 0.7 * view.side()
            && window.app().canvas.view().contains(peak)
    );

    window.press(Modifiers::COMMAND, Key::S);
    window.enter_path("mine");
    let later = Window::start(window.folder.clone(), Some("mine.ron"));
    assert!(later.shows("6 groups") && name_at(&later, peak).as_deref() == Some("North"));
}

#[test]
fn the_inspector_says_whose_territory_the_pin_is_in() {
    let mut window = Window::with(&blobs_csv(300));
    let number = window.app().groups.latest().unwrap().groups().nearest_to(BLOBS[0]).unwrap() + 1;
    window.pin(BLOBS[0]);
    assert!(window.shows(&format!("Group {number} (100%)")) && !window.shows("Contested by"));
    window.pin([0.5, 0.15]);
    assert!(window.shows("Contested by Group"));
}

#[test]
fn the_clusters_of_a_group_or_a_point_are_listed_and_the_tables_exported() {
    let mut window = Window::with(&blobs_csv(300));
    window.menu(&["Group 1: ", "List the clusters in its territory", "influence"]);
    assert!(window.shows("clusters, by"));
    window.press(Modifiers::NONE, Key::Escape);
    window.click("Select");
    window.tap(window.at(window.scene().points.xy[0]), PLAIN);
    assert!(window.shows("List the clusters that hold point"));
    window.harness.query_all_by_label_contains("%    ").next().unwrap().click();
    window.settle();
    assert!(matches!(window.app().focus.highlight(), Some(Highlight::Cluster(..))));
    let point = window.scene().points.xy[window.app().focus.selection[0]];
    assert!(
        window
            .app()
            .focus
            .highlighted()
            .unwrap()
            .members
            .iter()
            .any(|member| member.position == point)
    );

    for (button, file, lines) in [
        ("Labels…", "labels.csv", 301),
        ("Table…", "table.csv", 6),
        ("Territories…", "land.geojson", 7),
    ] {
        window.click(button);
        window.enter_path(file);
        assert_eq!(std::fs::read_to_string(window.path(file)).unwrap().lines().count(), lines);
    }
}
