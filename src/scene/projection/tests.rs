use super::*;

fn on_earth(xy: &[[f64; 2]]) -> (Projection, Option<String>) {
    Projection::new(Scale::Auto, &Dataset { geographic: true, ..Dataset::plain(xy.to_vec()) })
}

#[test]
fn longitude_shrinks_by_the_cosine_of_the_middle_latitude() {
    let (projection, advice) = on_earth(&[[10.0, 59.0], [12.0, 61.0]]);
    assert!((projection.world_from_user([10.0, 59.0])[0] - 5.0).abs() < 1e-12);
    assert_eq!(advice, None);
    assert!(on_earth(&[[10.0, -10.0], [12.0, 75.0]]).1.unwrap().contains("Mercator's"));
}

#[test]
fn points_that_straddle_the_seam_stay_together() {
    for (west, east) in [(179.0, -179.0), (359.0, 1.0)] {
        let (projection, _) = on_earth(&[[west, 0.0], [east, 0.0]]);
        let [a, b] = [west, east].map(|x| projection.world_from_user([x, 0.0]));
        assert_eq!(b[0] - a[0], 2.0);
        assert_eq!([a, b].map(|point| projection.user_from_world(point)[0]), [west, east]);
        assert_eq!(
            projection.world_view(&Bounds::new([west, 0.0], [east, 1.0])).extent(),
            [2.0, 1.0]
        );
    }
}

#[test]
fn a_negative_longitude_finds_points_written_past_the_seam() {
    let (projection, _) = on_earth(&[[170.0, 0.0], [188.0, 0.0]]);
    assert_eq!(projection.world_from_user([-178.0, 0.0]), [182.0, 0.0]);
    assert_eq!(projection.user_from_world([182.0, 0.0]), [182.0, 0.0]);
    let view = projection.world_view(&Bounds::new([170.0, 0.0], [-170.0, 1.0]));
    assert_eq!(view, Bounds::new([170.0, 0.0], [190.0, 1.0]));
}

#[test]
fn the_standard_scale_evens_out_the_axes_and_auto_suggests_it() {
    let points =
        Dataset::plain((0..10).map(|i| [f64::from(i % 2), f64::from(i % 2) * 400.0]).collect());
    assert_eq!(
        Projection::new(Scale::Standard, &points).0.world_from_user([1.0, 400.0]),
        [2.0, 2.0]
    );
    assert!(Projection::new(Scale::Auto, &points).1.unwrap().contains("400 times"));
    let lone = Dataset::plain(vec![[3.0, 4.0]]);
    assert_eq!(Projection::new(Scale::Standard, &lone).0, Projection::IDENTITY);
}

/// By the haversine formula.
fn metres_between([lon_a, lat_a]: [f64; 2], [lon_b, lat_b]: [f64; 2]) -> f64 {
    let haversine = |degrees: f64| (0.5 * degrees.to_radians()).sin().powi(2);
    let cosines = lat_a.to_radians().cos() * lat_b.to_radians().cos();
    2.0 * 6_371_009.0
        * (haversine(lat_a - lat_b) + cosines * haversine(lon_a - lon_b)).sqrt().asin()
}

#[test]
fn a_wide_map_is_mercators_and_short_distances_and_areas_are_true_anywhere_on_it() {
    let (projection, _) = on_earth(&[[-150.0, -60.0], [0.0, 0.0], [150.0, 82.0]]);
    for from in [[0.0, 0.0], [-120.0, 35.0], [30.0, -58.0], [140.0, 81.0]] {
        let world = projection.world_from_user(from);
        assert!(crate::geometry::distance(projection.user_from_world(world), from) < 1e-12);
        let [east, north, _] = [[0.01, 0.0], [0.0, 0.01], [0.01, -0.004]].map(|step| {
            let to = crate::geometry::add(from, step);
            let length = crate::geometry::distance(world, projection.world_from_user(to));
            let metres = metres_between(from, to);
            assert!(
                (length * projection.metres_per_unit(world).unwrap() / metres - 1.0).abs() < 1e-3
            );
            metres / length
        });
        assert!(
            (projection.square_km_per_unit(world).unwrap() * 1e6 / (east * north) - 1.0).abs()
                < 1e-3
        );
    }
    let view = projection.world_view(&Bounds::new([-180.0, -90.0], [180.0, 150.0]));
    assert_eq!(Some(view), projection.globe());
}

#[test]
fn distances_near_a_pole_come_with_a_warning() {
    for xy in [
        [[0.0, 89.95], [20.0, 89.8]],
        [[0.0, -89.99], [3.0, -89.95]],
        [[-80.0, 88.0], [85.0, 88.2]],
        [[10.0, -90.0], [20.0, 50.0]],
    ] {
        assert!(on_earth(&xy).1.is_some_and(|advice| advice.contains("near a pole")), "{xy:?}");
        let (projection, advice) = Projection::new(Scale::Mercator, &Dataset::plain(xy.to_vec()));
        assert!(
            advice.is_some()
                && xy.iter().all(|&point| projection.world_from_user(point)[1].abs() < 300.0)
        );
    }
}

#[test]
fn ticks_are_in_degrees_and_stay_on_the_globe() {
    let labels = |projection: Projection, view: Bounds<2>, axis: usize| {
        projection
            .ticks(&view, axis, 6.0)
            .into_iter()
            .map(|tick| tick.label)
            .collect::<Vec<_>>()
            .join(" ")
    };
    let (world, beyond) = (
        on_earth(&[[-150.0, -60.0], [0.0, 0.0], [150.0, 70.0]]).0,
        Bounds::around([0.0; 2], 999.0),
    );
    assert_eq!(labels(world, beyond, 0), "180° 120°W 60°W 0° 60°E 120°E 180°");
    assert_eq!(labels(world, beyond, 1), "60°S 30°S 0° 30°N 60°N");
    let fiji = on_earth(&[[179.0, -1.0], [-179.0, 1.0]]).0;
    assert_eq!(
        labels(fiji, Bounds::new([178.9, -1.0], [181.1, 1.0]), 0),
        "179°E 179.5°E 180° 179.5°W 179°W"
    );
}

#[test]
fn a_scale_bar_is_a_round_true_length() {
    // Soho, where Web Mercator's metre is 0.62 of a real one.
    let soho = Dataset {
        crs: Some(super::super::Crs("EPSG:3857".into())),
        ..Dataset::plain(vec![[-15_200.0, 6_712_600.0]])
    };
    let bar = Projection::new(Scale::Auto, &soho)
        .0
        .scale_bar(&Bounds::around(soho.xy[0], 500.0))
        .unwrap();
    assert!(bar.label == "100 m" && (bar.length - 160.7).abs() < 0.2, "{}", bar.length);
    let world = on_earth(&[[-150.0, -60.0], [0.0, 0.0], [150.0, 70.0]]).0;
    assert_eq!(world.scale_bar(&world.globe().unwrap()).unwrap().label, "5000 km at the equator");
    assert!(Projection::IDENTITY.scale_bar(&Bounds::around([0.0; 2], 1.0)).is_none());
}

#[test]
fn geojson_covers_the_whole_globe_wherever_it_is_cut() {
    for (last, centre) in [(-170.0, 0.0), (-170.0, -10.0), (350.0, 100.0), (350.0, 179.0)] {
        let points = Dataset::plain(vec![[10.0, 0.0], [150.0, 0.0], [last, 0.0]]);
        let points = Dataset { geographic: true, centre_meridian: Some(centre), ..points };
        let sides = Projection::new(Scale::Auto, &points).0.geojson_sides();
        assert_eq!(sides.iter().map(|side| side.window.extent()[0]).sum::<f64>(), 360.0);
    }
}

#[test]
fn a_logarithmic_axis_with_negative_values_has_ticks_on_both_sides_of_zero() {
    let points = Dataset::plain([-2000.0, -3.0, 5.0, 40_000.0].map(|x| [x, 1.0]).into());
    let projection = Projection::new(Scale::Log, &points).0;
    let ticks = projection.ticks(&points.whole_view(&projection), 0, 6.0);
    assert!(ticks.is_sorted_by(|a, b| a.position < b.position));
    let zero = ticks.iter().position(|tick| tick.label == "0").unwrap();
    assert!(zero > 0 && zero + 1 < ticks.len() && ticks[zero].position == 0.0);
}
