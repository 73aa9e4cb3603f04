//! The scene that shows a diagram which was made with no file.

use crate::Diagram;
use crate::scene::{Dataset, Scale, Scene};

pub(crate) fn scene_of(diagram: &Diagram) -> Scene {
    let points = diagram.sites().map_or_else(Vec::new, |sites| sites.input_points());
    let (xy, weights): (_, Vec<f64>) =
        points.iter().map(|point| (point.position, point.weight)).unzip();
    let weights = weights.iter().any(|&weight| weight != 1.0).then_some(weights);
    let scene = Scene::of(Dataset { weights, ..Dataset::plain(xy) });
    Scene {
        settings: *diagram.settings(),
        scale: Scale::None,
        own_models: diagram.own_models().clone(),
        ..scene
    }
}

#[test]
fn the_scene_has_the_diagrams_points_in_their_order() {
    let points = vec![([5.0, 1.0], 2.0), ([0.0, 0.0], 3.0), ([5.0, 1.0], 2.0)];
    let settings = crate::testing::paper(crate::Model::Falloff, 0.3);
    let scene = scene_of(&crate::testing::diagram(&points, settings));
    assert!((0..3).map(|row| (scene.points.xy[row], scene.points.weight(row))).eq(points));
    assert_eq!(scene.settings, settings);
}
