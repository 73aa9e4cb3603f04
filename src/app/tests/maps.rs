use super::*;

const ROAD: &str = r#"{"type":"LineString","coordinates":[[10.0,50.0],[10.3,50.2]]}"#;

/// Two kinds of tree near 10°E 50°N, and two rows at 0,0.
fn trees() -> String {
    let row = |(index, [x, y]): (usize, [f64; 2])| {
        format!(
            "{},{},{}\n",
            10.0 + 0.3 * x,
            50.0 + 0.2 * y,
            ["oak", "ash"][usize::from(index % 5 > 1)]
        )
    };
    let rows: String =
        crate::points::Pattern::Blobs.points(100, 1).into_iter().enumerate().map(row).collect();
    format!("lon,lat,kind\n{rows}0,0,\n0,0,oak\n")
}

#[test]
fn the_first_view_frames_the_bulk_and_a_chip_goes_to_the_strays() {
    let mut window = Window::with(&trees());
    let shows = |window: &Window, point: [f64; 2]| {
        window.app().canvas.screen().rect.contains(window.at(point))
    };
    assert!(window.app().canvas.view().side() < 1.0 && shows(&window, [10.15, 50.1]));
    window.click("2 far points outside the view");
    assert!(
        shows(&window, [0.0; 2])
            && !window.shows("outside the view")
            && window.scene().points.len() == 102
    );
    for _ in 0..30 {
        window.harness.key_press(Key::Minus);
        window.harness.step();
    }
    window.settle();
    let (view, globe) =
        (window.app().canvas.view(), window.app().canvas.screen().projection.globe().unwrap());
    assert!(view.side() < 2.0 * globe.side() && is_near(view.centre(), globe.centre()));
    window.click("Fit");
    window.enter(Role::SpinButton, "Number", "3");
    assert!(window.shows("km²"));
    window.pin([10.15, 50.05]);
    assert!(window.shows(" per km²") && window.shows("Radius"));
}

#[test]
fn groups_from_a_column_and_a_backdrop_are_kept_by_a_scene() {
    let mut window = Window::with(&trees());
    window.harness.get_by_role_and_label(Role::ComboBox, "From").click();
    window.settle();
    window.click("kind");
    assert!(
        window.shows("ash: 60 points")
            && window.shows("oak: 41 points")
            && window.shows("1 point in none")
    );
    window.click("oak: ");
    assert_eq!(window.app().focus.highlighted().unwrap().members.len(), 41);

    std::fs::write(window.path("road.json"), ROAD).unwrap();
    window.menu(&["File", "Add a backdrop…"]);
    window.enter_path("road.json");
    window.enter(Role::SpinButton, "opacity", "0.25");
    assert!(window.app().own.backdrop.task.current().is_some());
    window.press(Modifiers::COMMAND, Key::S);
    window.enter_path("map");
    let later = Window::start(window.folder.clone(), Some("map.ron"));
    assert!(later.shows("ash: 60 points") && later.scene().backdrop_content().is_some());

    std::fs::remove_file(window.path("road.json")).unwrap();
    let last = Window::start(window.folder.clone(), Some("map.ron"));
    assert!(last.shows("backdrop is not shown") && last.scene().points.len() == 102);
    assert_eq!(last.scene().backdrop.as_ref().unwrap().opacity, 0.25);
}

#[test]
fn a_better_scale_is_one_click_away() {
    let lopsided: String = (0..12).map(|row| format!("{},{}\n", row % 3, 40 * row)).collect();
    for (rows, scale) in
        [("-0.10997,51.52916\n-0.19757,51.49961\n", "geographic"), (&lopsided, "standard")]
    {
        let mut window = Window::with(&format!("x,y\n{rows}"));
        window.click(&format!("Use the {scale} scale"));
        assert_eq!(format!("{:?}", window.scene().scale).to_lowercase(), scale);
        assert!(!window.shows("Use the"));
    }
}

#[test]
fn a_world_map_is_centred_on_the_meridian_that_is_typed() {
    let mut window = Window::with("lon,lat\n-120,40\n0,50\n120,-20\n");
    window.enter(Role::SpinButton, "Centre meridian", "150");
    let globe = window.app().canvas.screen().projection.globe().unwrap();
    assert_eq!((window.scene().points.centre_meridian, globe.centre()[0]), (Some(150.0), 150.0));
}
