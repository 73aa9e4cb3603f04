//! The import preview, and the tie between points and their rows.

use super::*;
use crate::app::document::Edit;
use crate::scene::Grouping;

const SHOPS: &str = "name,x,y,staff,town\nA,0,0,2,Ely\nB,,1,3,Ely\nC,4,0,0,Bath\nD,2,3,5,Hull\n";

fn pick(window: &mut Window, picker: &str, entry: &str) {
    window.harness.get_by_role_and_label(Role::ComboBox, picker).scroll_to_me();
    window.settle();
    window.harness.get_by_role_and_label(Role::ComboBox, picker).click();
    window.settle();
    window.harness.get_by_role_and_label(Role::Button, entry).click();
    window.settle();
}

#[test]
fn the_preview_shows_what_the_picked_columns_would_give() {
    let mut window = Window::with(SHOPS);
    window.click("Import preview…");
    assert!(window.shows("3 points; 1 row skipped") && window.shows("Scatter plot of 3 points"));
    assert!(window.shows("Skipped line 3") && window.shows("a row with a missing coordinate"));
    pick(&mut window, "weight column", "staff");
    assert!(window.shows("Scatter plot of 2 points") && window.shows("a row of weight zero"));
    pick(&mut window, "x column", "town");
    assert!(window.shows("line 2: \"Ely\" in column 5"));
    window.click("Open");
    assert!(window.shows("Which columns are the points?"));
    pick(&mut window, "x column", "x");
    pick(&mut window, "label column", "town");
    window.menu(&["Swap x and y", "Open"]);
    let points = &window.scene().points;
    assert_eq!((points.xy[1], points.weight(1), points.label(1)), ([3.0, 2.0], 5.0, Some("Hull")));
}

#[test]
fn a_file_with_two_tables_asks_which() {
    let mut window = Window::with("x,y\n1,2\n\nlat,lon\n30,40\n31,42\n");
    assert!(window.shows("Scatter plot of 1 point"));
    pick(&mut window, "Table", "2");
    window.click("Open");
    let points = &window.scene().points;
    assert_eq!((&points.xy[..], points.geographic), (&[[40.0, 30.0], [42.0, 31.0]][..], true));
}

#[test]
fn hovering_over_a_point_shows_its_row() {
    let mut window = Window::with(SHOPS);
    window.tap(window.at([0.0, 0.0]), RIGHT);
    window.harness.hover_at(window.at([2.0, 3.0]));
    window.harness.run_steps(30);
    assert!(window.shows("From line 5 of the file") && window.shows("Hull"));
}

#[test]
fn weight_and_label_change_without_the_file_and_keep_the_edits() {
    let mut window = Window::with(SHOPS);
    std::fs::remove_file(window.path("points.csv")).unwrap();
    window.tap(window.at([0.0, 0.0]), RIGHT);
    window.drag(window.at([2.0, 3.0]), window.at([1.0, 2.0]));
    window.tap(window.at([3.0, 1.5]), PLAIN);
    let edited = window.scene().points.xy.clone();
    let grouping: Grouping = ron::from_str(r#"(names: [(point: 1, name: "North")])"#).unwrap();
    let document = &mut window.harness.state_mut().as_mut().unwrap().document;
    document.apply(Edit::Grouping(grouping)).unwrap();
    let named = |window: &Window| window.scene().points.xy[window.scene().grouping.names[0].point];

    pick(&mut window, "Weight", "staff");
    let points = &window.scene().points;
    assert_eq!((&points.xy[..], points.weights.as_deref()), (&edited[1..], Some(&[5.0, 1.0][..])));
    assert_eq!(named(&window), edited[1]);
    pick(&mut window, "Label", "town");
    assert_eq!([0, 1].map(|point| window.scene().points.label(point)), [Some("Hull"), None]);
    pick(&mut window, "Weight", "name");
    assert!(window.shows("is not a number") && window.scene().points.weight(0) == 5.0);
    pick(&mut window, "Weight", "none");
    assert_eq!(
        (&window.scene().points.xy, window.scene().points.label(0)),
        (&edited, Some("Bath"))
    );
    assert_eq!(named(&window), edited[1]);
    window.press(Modifiers::COMMAND, Key::Z);
    assert_eq!(window.scene().points.weight(0), 5.0);
}
