use super::*;
use crate::scene::{Layer, Palette, Theme};
use crate::{Engine, Model};

const VERSION_1: &str = include_str!("../../../tests/scenes/version-1.ron");

fn text_of(scene: &Scene) -> String {
    let mut bytes = Vec::new();
    scene.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn version_1_opens_whole() {
    let points = Dataset {
        xy: vec![[0.1, 51.5], [-0.30000000000000004, 51.25], [1e-7, 52.0]],
        z: None,
        weights: Some(vec![1.0, 2.5, 1e-9]),
        labels: Some(["Café \"A\"", "", "c"].map(String::from).to_vec().into()),
        axis_names: ["lon", "lat"].map(String::from),
        geographic: true,
        ..Dataset::default()
    };
    let (model, engine) = (Model::Vector, Engine::Paper);
    let expected = Scene {
        points: Arc::new(points),
        settings: Settings {
            model,
            engine,
            epsilon: 0.05,
            exponent: 3.5,
            beta: Some(0.1),
            min_weight: Some(2.0),
        },
        scale: Scale::Geographic,
        view: Some(Bounds::new([-1.0, 51.0], [1.0, 53.0])),
        style: Style {
            layer: Layer::Ratio,
            outlines: false,
            borders: true,
            points: false,
            hatching: false,
            territories: true,
            palette: Palette::Safe,
            theme: Theme::Dark,
            ..Style::default()
        },
        ..Scene::default()
    };
    assert_eq!(Scene::parse("a.ron", VERSION_1).unwrap(), expected);
}

#[test]
fn version_2_opens_whole() {
    let text = include_str!("../../../tests/scenes/version-2.ron");
    let scene = Scene::parse("a.ron", text).unwrap();
    let names = scene.grouping.names.iter().map(|name| (name.point, name.name.as_str()));
    assert!(scene.grouping.count == Some(2) && names.eq([(2, "North \"side\"")]));
    assert!(scene.style.layer == Layer::Groups && !scene.style.territories);
    assert!(
        scene
            .points
            .categories
            .as_ref()
            .is_some_and(|own| own.column == "kind" && own.of_point == [0, u32::MAX, 1])
    );
    assert!(
        scene.points.crs.is_some()
            && scene.backdrop.as_ref().is_some_and(|own| own.opacity == 0.25)
    );
    assert!(scene.figure.title == "Oaks" && scene.figure.size == "85x60mm".parse().ok());
    assert_eq!(Scene::parse("b.ron", &text_of(&scene)).unwrap(), scene);
    for (from, to, line, expected) in [
        ("count: 2", "count: 0", "line 10", "must be 1 or more"),
        ("point: 2", "point: 3", "line 10", "point 3, but there are only 3 points"),
        ("85mmx60mm", "85ftx60ft", "line 14", "`ft` is not a unit"),
        ("dpi: 600.0", "dpi: 0.0", "line 14", "the DPI must be from"),
    ] {
        let message = Scene::parse("a.ron", &text.replace(from, to)).unwrap_err().to_string();
        assert!(message.contains(line) && message.contains(expected), "{message}");
    }
}

#[test]
fn version_3_opens_whole_and_is_what_is_written() {
    let text = include_str!("../../../tests/scenes/version-3.ron");
    let scene = Scene::parse("a.ron", text).unwrap();
    assert_eq!(
        (text_of(&scene).as_str(), scene.points.count_label().as_str()),
        (text, "2 of 3 points")
    );
    for (from, to, line, expected) in [
        ("range: (2.0", "range: (0.0", "line 9", "above 0"),
        ("corrected: 1)", "corrected: 2)", "line 29", "only 2"),
        ("\"oak\", \"80\"]", "\"oak\"]", "line 25", "point 0 has 3 cells"),
        ("axes: [0, 1]", "axes: [0, 9]", "line 25", "among its columns"),
        ("column: \"age\"", "column: \"notes\"", "line 20", "left out of the scene"),
    ] {
        let message = Scene::parse("a.ron", &text.replace(from, to)).unwrap_err().to_string();
        assert!(message.contains(line) && message.contains(expected), "{message}");
    }
}

#[test]
fn a_table_past_the_limit_loses_its_largest_unused_columns() {
    let long = "long ".repeat(20);
    let text = format!("x,y,name,notes,kind,story\n1,2,a,{long},oak,{long}{long}\n");
    let table = Arc::new(crate::io::read::from_text("a", &text).unwrap());
    let loaded = table.points(&Default::default(), &Default::default()).unwrap();
    let scene = Scene {
        filter: Filter::typed("story != ''"),
        ..Scene::of(loaded.into_dataset_from(table.clone()).0)
    };
    let notice =
        |limit| SavedTable::within(&scene, limit).unwrap().notice(&table).unwrap_or_default();
    assert_eq!(notice(400), "");
    assert!(notice(300).ends_with("leaves out 1 column: \"notes\""));
    assert!(notice(0).ends_with("leaves out 2 columns: \"notes\", \"kind\""));
}

#[test]
fn a_coordinate_system_is_kept() {
    let crs = Some(crate::scene::Crs("PROJCS[\"a\"]".into()));
    let scene = Scene::of(Dataset { crs, ..Dataset::default() });
    assert_eq!(Scene::parse("scene", &text_of(&scene)).unwrap(), scene);
}

#[test]
fn coordinates_return_bit_for_bit() {
    let mut random = fastrand::Rng::with_seed(1);
    let doubles =
        std::iter::repeat_with(|| f64::from_bits(random.u64(..))).filter(|v| is_coordinate(*v));
    let values: Vec<f64> = [-0.0, 5e-324, 1e100].into_iter().chain(doubles).take(3000).collect();
    let mut points = Dataset::plain(values.chunks(3).map(|v| [v[0], v[1]]).collect());
    points.z = Some(values.chunks(3).map(|v| v[2]).collect());
    let read = Scene::parse("a.ron", &text_of(&Scene::of(points))).unwrap().points;
    let bits = (0..1000).flat_map(|row| read.position::<3>(row)).map(f64::to_bits);
    assert!(bits.eq(values.into_iter().map(f64::to_bits)));
}

#[test]
fn damage_is_named_with_its_place() {
    for (from, to, expected) in [
        ("version: 1,", "version: 9, novelty: 1,", "line 3, column 14: the scene is version 9"),
        ("x: 0.1,", "x: NaN,", "line 11"),
        ("x: 0.1,", "x: 1e999,", "point 0 has the coordinate inf"),
        ("weight: 2.5", "weight: -1.0", "line 12"),
        ("weight: 2.5", "wieght: 2.5", "wieght"),
        ("epsilon: 0.05", "epsilon: 5.0", "epsilon is 5"),
        ("max: (1.0", "max: (-1.0", "line 8"),
        ("y: 52.0", "y: 52.0, z: 1.0", "every point has a z"),
    ] {
        let message = Scene::parse("a.ron", &VERSION_1.replace(from, to)).unwrap_err().to_string();
        assert!(message.starts_with("a.ron, line") && message.contains(expected), "{message}");
    }
}

#[test]
fn a_cut_or_mutated_scene_never_panics() {
    let (mut random, text) = (fastrand::Rng::with_seed(2), VERSION_1.trim_end());
    for end in (0..text.len()).filter(|&end| text.is_char_boundary(end)) {
        assert!(Scene::parse("a.ron", &text[..end]).is_err());
        let mut bytes = text.as_bytes().to_vec();
        bytes[end] = random.choice(*b"0-e(,\"[:x").unwrap();
        if let Ok(scene) = Scene::parse("a.ron", &String::from_utf8_lossy(&bytes)) {
            assert_eq!(Scene::parse("b.ron", &text_of(&scene)).unwrap(), scene);
        }
    }
}
