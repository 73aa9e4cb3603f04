//! The Data workspace: the filter, the dots' colours, corrected groups, hot spots and places.

use super::*;
use crate::scene::{Scene, Values};

/// Three blobs of 60 rows, in that order. The first is all oak, and the others ash.
const CENTRES: [[f64; 2]; 3] = [[0.0, 0.0], [10.0, 1.0], [4.0, 9.0]];

fn trees() -> Window {
    let (mut text, mut random) = ("x,y,name,kind,height\n".to_owned(), fastrand::Rng::with_seed(1));
    for row in 0..180 {
        let [x, y] =
            CENTRES[row / 60].map(|at| at + (0..4).map(|_| random.f64() - 0.5).sum::<f64>());
        text += &format!(
            "{x},{y},t{row},{},{}\n",
            if row < 60 { "oak" } else { "ash" },
            row as f64 / 4.0
        );
    }
    Window::with(&text)
}

impl Window {
    fn undo(&mut self) {
        self.press(Modifiers::COMMAND, Key::Z);
    }

    /// Each group's title and size.
    fn groups(&self) -> Vec<(String, u32)> {
        let found = self.app().groups.latest().unwrap();
        let groups = found.groups();
        (0..groups.list.len())
            .map(|it| (groups.title(it), groups.list[it].aggregate.rows))
            .collect()
    }

    fn sizes(&self) -> Vec<u32> {
        self.groups().into_iter().map(|it| it.1).collect()
    }

    fn saved(&mut self) -> Scene {
        self.press(Modifiers::COMMAND, Key::S);
        self.enter_path("kept");
        Scene::parse("kept", &std::fs::read_to_string(self.path("kept.ron")).unwrap()).unwrap()
    }

    fn lasso(&mut self, corners: &[[f64; 2]]) {
        self.click("Lasso");
        self.button(self.at(corners[0]), PLAIN, true);
        for &corner in corners {
            self.harness.hover_at(self.at(corner));
            self.harness.step();
        }
        self.button(self.at(corners[corners.len() - 1]), PLAIN, false);
        self.settle();
    }
}

#[test]
fn ticks_ranges_and_expressions_filter_the_points_and_are_undone() {
    let mut window = trees();
    window.menu(&["Filter", "Filter by a column", "kind", "ash"]);
    assert!(window.shows("120 of 180 points") && window.sizes() == [60, 60]);
    window.menu(&["Filter by a column", "height"]);
    window.enter(Role::TextInput, "From", "30");
    assert!(window.shows("60 of 180 points"));
    let chart = window.widget("Histogram of height").rect();
    window.drag(chart.center(), chart.right_center() + [9.0, 0.0].into());
    assert!(matches!(
        window.scene().filter.conditions[1].values,
        Values::Between(Some(22.0..23.0), None)
    ));
    window.undo();
    window.enter(Role::TextInput, "Where", "height < 35");
    assert!(window.shows("20 of 180 points"));
    for (typed, cause) in [("height < 1", "leaves none of the 180"), ("width > 1", "has no column")]
    {
        window.enter(Role::TextInput, "Where", typed);
        assert!(window.shows(cause) && window.scene().points.len() == 20);
    }
    let kept = window.saved();
    assert!(kept.filter == window.scene().filter && kept.points == window.scene().points);
    window.click("Show all");
    assert_eq!(window.scene().points.len(), 180);
    window.undo();
    assert!(window.scene().points.len() == 20 && window.app().shows_scene() == Some(true));
}

#[test]
fn an_edit_under_a_filter_changes_the_point_that_was_meant() {
    let mut window = trees();
    window.click("Filter");
    window.enter(Role::TextInput, "Where", "name = 't70' or name = 't150'");
    window.click("Unlock points");
    window.tap(window.at(window.scene().points.xy[0]), RIGHT);
    window.drag(window.at(window.scene().points.xy[0]), window.at([7.0, 5.0]));
    window.tap(window.at([2.0, 4.0]), PLAIN);
    window.click("Show all");
    let points = &window.scene().points;
    assert_eq!([69, 70, 149].map(|it| points.label(it).unwrap()), ["t69", "t71", "t150"]);
    assert!(is_near(points.xy[149], [7.0, 5.0]) && is_near(points.xy[179], [2.0, 4.0]));
    assert_eq!(window.scene().edits.as_ref().unwrap().of_point(149), "moved");
}

#[test]
fn groups_are_merged_lassoed_split_coloured_and_named_and_a_scene_keeps_them() {
    let mut window = trees();
    let found = window.app().groups.latest().unwrap();
    let [oak, east, north] = CENTRES.map(|at| found.groups().nearest_to(at).unwrap());
    let hue_at = |window: &Window, at: [f64; 2]| {
        let found = window.app().groups.latest().unwrap();
        found.coloured.swatch(found.groups().nearest_to(at).unwrap(), &window.scene().style)
    };
    let (oak_hue, title) =
        (hue_at(&window, CENTRES[0]), |group: usize| format!("Group {}", group + 1));
    window.click(&format!("{}: ", title(oak)));
    assert!(window.shows("oak: 100%  33% of all") && window.shows("0 to 14.75, median 7.5"));
    window.menu(&[&format!("{}: ", title(east)), "Merge with", &title(north)]);
    assert!(window.sizes() == [120, 60] && hue_at(&window, CENTRES[0]) == oak_hue);
    window.click("Split in two");
    assert_eq!(window.sizes(), [60, 60, 60]);
    window.undo();

    // Clockwise, round the left half of the oaks.
    window.lasso(&[[0.0, -1.9], [-1.9, -1.9], [-1.9, 1.9], [0.0, 1.9]]);
    let left = window.scene().points.xy[..60].iter().filter(|at| at[0] < 0.0).count() as u32;
    window.click("Make a new group");
    assert!(window.sizes().contains(&left) && window.sizes().contains(&(60 - left)));
    window.enter(Role::TextInput, "Name", "West");
    window.menu(&["Colour", "Colour 7"]);
    let picked = crate::render::offered_colours().nth(6).unwrap();
    assert!((0..3).all(|it| hue_at(&window, [-1.0, 0.0])[it].abs_diff(picked[it]) <= 2));
    assert!(window.groups().contains(&("West".into(), left)));
    window.press(Modifiers::NONE, Key::Escape);
    window.menu(&["Name all from", "kind"]);
    let names: Vec<String> = window.groups().into_iter().map(|it| it.0).collect();
    assert_eq!(names, ["ash", "oak", "oak (2)"]);
    assert_eq!(window.saved().grouping, window.scene().grouping);

    window.click("Start again");
    assert_eq!(window.sizes(), [60, 60, 60]);
}

#[test]
fn groups_that_the_slider_merges_never_take_a_minoritys_name() {
    let mut window = trees();
    window.click("Group 1: ");
    window.enter(Role::TextInput, "Name", "Few");
    window.enter(Role::SpinButton, "Number", "1");
    assert_eq!(window.groups(), [("Group 1".into(), 180)]);
    window.click("Natural");
    window.click("Group 2: ");
    window.enter(Role::TextInput, "Name", "More");
    window.enter(Role::SpinButton, "Number", "1");
    assert!(["Few + More", "More + Few"].contains(&window.groups()[0].0.as_str()));
    window.menu(&["Colour", "Colour 2", "Natural"]);
    assert_eq!([&window.groups()[0].0, &window.groups()[1].0], ["Few", "More"]);
}

#[test]
fn a_category_is_lit_and_copied_points_keep_their_columns() {
    let mut window = trees();
    window.menu(&["Dots", "by kind"]);
    let coloured = |window: &Window| -> Vec<usize> {
        let marks = window.app().own.marks.iter().filter_map(|mark| match mark {
            crate::render::Mark::Discs { discs, colour: [red, _, blue, 255] }
                if red.abs_diff(*blue) > 40 =>
            {
                Some(discs.len())
            }
            _ => None,
        });
        marks.collect()
    };
    assert_eq!(coloured(&window), [120, 60]);
    window.click("oak (60)");
    assert_eq!(coloured(&window), [60]);
    let mut copied = Vec::new();
    crate::io::write::copied_points(&window.scene().points, &[61], &mut copied).unwrap();
    let copied = String::from_utf8(copied).unwrap();
    assert!(
        copied.starts_with("x\ty\tweight\tlabel\tkind\theight\n")
            && copied.ends_with("\t1\tt61\tash\t15.25\n")
    );
}

#[test]
fn hot_spots_and_places_are_exported_in_the_system_that_is_typed() {
    let mut window = trees();
    window.click("Hot spots");
    assert!(window.shows("Points per unit area") && window.shows("From a weight of 13"));
    window.click("Export…");
    window.enter_path("spots");
    assert!(window.shows("no coordinate system"));
    window.enter(Role::TextInput, "System", "EPSG:1");
    assert!(window.shows("no EPSG code that civd knows") && window.scene().points.crs.is_none());
    window.enter(Role::TextInput, "System", "26910");
    window.click("Export…");
    window.enter_path("placed");
    let placed = std::fs::read_to_string(window.path("placed.geojson")).unwrap();
    assert!(placed.contains("EPSG::26910") && placed.contains("points_inside"));

    std::fs::write(window.path("sites.csv"), "name,x,y\nDepot,0,0\n").unwrap();
    window.menu(&["File", "Add places…"]);
    window.enter_path("sites.csv");
    let is_name = |mark: &crate::render::Mark| matches!(mark, crate::render::Mark::Text(it) if it.text == "Depot");
    assert!(window.app().own.marks.iter().any(is_name));
    window.click("Export their groups…");
    window.enter_path("joined");
    assert!(
        std::fs::read_to_string(window.path("joined.csv")).unwrap().starts_with("name,x,y,group,")
    );
    assert!(window.saved().places.is_some());
}

#[test]
fn among_many_points_the_picture_follows_the_filter_the_colours_and_the_boundary() {
    let mut window = Window::with(&blobs_csv(2600));
    window.click("Filter");
    window.enter(Role::TextInput, "Where", "x < 0.85");
    let (plain, shown) = (window.picture(), window.scene().points.len());
    assert!((2001..2600).contains(&shown));
    window.menu(&["Dots", "by y"]);
    assert!(window.picture() != plain);
    window.undo();
    assert!(window.picture() == plain);

    let west = r#"{"type":"Polygon","coordinates":[[[0,0],[0.5,0],[0.5,1],[0,1],[0,0]]]}"#;
    std::fs::write(window.path("west.geojson"), west).unwrap();
    window.menu(&["File", "Clip to a boundary…"]);
    window.enter_path("west.geojson");
    let (picture, origin) = (window.picture(), window.app().canvas.screen().rect.min);
    let is_blank = |at: [f64; 2]| {
        let pixel = window.at(at) - origin;
        picture[(pixel.x as usize, pixel.y as usize)] == eframe::egui::Color32::WHITE
    };
    assert!(is_blank([0.62, 0.95]) && !is_blank([0.1, 0.5]));
}
