//! The scenes that are built into the program.

use crate::Settings;
use crate::points::Pattern;
use crate::scene::{Dataset, Layer, Scene, Style};

pub(crate) struct Example {
    pub title: &'static str,
    pub scene: fn() -> Scene,
}

macro_rules! asset {
    ($name:literal) => {
        || Scene::parse($name, include_str!(concat!("../../assets/", $name))).expect("tested")
    };
}

/// The first is shown at start.
pub(crate) const EXAMPLES: [Example; 7] = [
    Example {
        title: "Rings, crescents and blobs",
        scene: || Scene::of(Dataset::plain(Pattern::Shapes.points(1900, 1))),
    },
    Example {
        title: "Five groups",
        scene: || Scene::of(Dataset::plain(Pattern::Blobs.points(60, 4))),
    },
    Example { title: "Hot spots in 1,000 points", scene: hot_spots },
    Example { title: "Vector diagram of 3 points", scene: asset!("vector-3-points.ron") },
    Example { title: "Vector diagram of 4 points", scene: asset!("vector-4-points.ron") },
    Example {
        title: "Density diagram of 4 points, β = 0.1",
        scene: asset!("density-4-points.ron"),
    },
    Example { title: "Three points, one far away", scene: asset!("one-far-point.ron") },
];

fn hot_spots() -> Scene {
    Scene {
        settings: Settings { min_weight: Some(40.0), ..Settings::default() },
        style: Style { layer: Layer::Influence, ..Style::default() },
        ..Scene::of(Dataset::plain(Pattern::Blobs.points(1000, 1)))
    }
}

#[test]
fn every_example_opens() {
    for example in EXAMPLES {
        let scene = (example.scene)();
        assert!(scene.points.len() >= 3 && scene.settings.check().is_ok(), "{}", example.title);
    }
}
