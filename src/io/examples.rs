//! The scenes that are built into the program.

use crate::Settings;
use crate::points::Pattern;
use crate::scene::{Dataset, Layer, Scene, Style};

pub(crate) struct Example {
    pub title: &'static str,
    /// What to try, in one line.
    pub suggestion: &'static str,
    pub scene: fn() -> Scene,
}

macro_rules! asset {
    ($name:literal) => {
        || Scene::parse($name, include_str!(concat!("../../assets/", $name))).expect("tested")
    };
}

/// The first is shown at start.
pub(crate) const EXAMPLES: [Example; 8] = [
    Example {
        title: "A dozen points",
        suggestion: "Click to add a point, drag one, or move ε for finer and coarser cells. Point anywhere to see who wins there.",
        scene: asset!("a-dozen-points.ron"),
    },
    Example {
        title: "Rings, crescents and blobs",
        suggestion: "Point anywhere to light the points that win that place, or drag Number for more or fewer groups.",
        scene: || Scene::of(Dataset::plain(Pattern::Shapes.points(1900, 1))),
    },
    Example {
        title: "Five groups",
        suggestion: "Open Distance-tree and click a branch, to see which points join first and what they win.",
        scene: || Scene::of(Dataset::plain(Pattern::Blobs.points(150, 4))),
    },
    Example {
        title: "Hot spots in 1,000 points",
        suggestion: "Drag the weight slider: a low one brings out small hot spots, and a high one only the large.",
        scene: hot_spots,
    },
    Example {
        title: "Vector diagram of 3 points",
        suggestion: "Drag a point toward another, and watch the region where the two pull together grow.",
        scene: asset!("vector-3-points.ron"),
    },
    Example {
        title: "Vector diagram of 4 points",
        suggestion: "Look for one set of points that wins two separate regions, and then change t.",
        scene: asset!("vector-4-points.ron"),
    },
    Example {
        title: "Density diagram of 4 points, β = 0.1",
        suggestion: "Shift-click a place, open Box-tree and press Play, to follow the paper's construction.",
        scene: asset!("density-4-points.ron"),
    },
    Example {
        title: "Three points, one far away",
        suggestion: "Open Box-tree and press Play: the two points at the left act as one until a box shrinks onto them.",
        scene: asset!("one-far-point.ron"),
    },
];

fn hot_spots() -> Scene {
    Scene {
        settings: Settings { min_weight: Some(40.0), ..Settings::default() },
        style: Style { layer: Layer::HotSpots, ..Style::default() },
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
