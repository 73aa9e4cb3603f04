//! Borders between clusters, traced between pixels.
//!
//! Where some cells are finer than a pixel, the others' outlines have gaps that are no borders.

use super::marks::Position;
use crate::render::Picture;

/// The borders in one strip of a plot, as straight runs that are lengthened by `overlap` so that
/// they meet at corners. The strip's top is `top` pixels down, and its lowest `skipped` rows are
/// another strip's.
pub(super) fn trace(picture: &Picture, top: u32, skipped: u32, overlap: f32) -> Vec<Vec<Position>> {
    let [width, height] = picture.grid.size();
    let index = |column: u32, row: u32| row as usize * width as usize + column as usize;
    let mut clusters = vec![0; index(0, height)];
    for patch in picture.patches() {
        patch
            .pixels
            .pixels()
            .for_each(|[column, row]| clusters[index(column, row)] = patch.cluster);
    }
    let at = |column: u32, row: u32| clusters[index(column, row)];
    let y_of = |row: u32| (top + height - row) as f32;
    let mut lines = Vec::new();
    for row in skipped.max(1)..height {
        for [from, to] in runs(0..width, |column| at(column, row) != at(column, row - 1)) {
            lines.push(vec![[from as f32 - overlap, y_of(row)], [to as f32 + overlap, y_of(row)]]);
        }
    }
    for column in 1..width {
        for [from, to] in runs(skipped..height, |row| at(column, row) != at(column - 1, row)) {
            let x = column as f32;
            lines.push(vec![[x, y_of(from) + overlap], [x, y_of(to) - overlap]]);
        }
    }
    lines
}

/// The stretches of `range` in which `holds`, each with its start and one past its end.
fn runs(range: std::ops::Range<u32>, holds: impl Fn(u32) -> bool) -> Vec<[u32; 2]> {
    let mut runs: Vec<[u32; 2]> = Vec::new();
    for index in range.filter(|&index| holds(index)) {
        match runs.last_mut() {
            Some([_, end]) if *end == index => *end += 1,
            _ => runs.push([index, index + 1]),
        }
    }
    runs
}

#[test]
fn the_border_between_two_points_is_one_line_however_fine_the_cells() {
    use crate::render::{ClusterColours, SampleMode};
    use crate::scene::Layer;
    use crate::testing::{certified, diagram, inputs::unweighted};
    let points = unweighted([[-0.9, 0.0], [1.1, 0.0]]);
    let diagram = diagram(&points, certified(crate::Model::Nearest, 0.001));
    let colours = &ClusterColours::new(diagram.sites());
    let grid = crate::diagram::Grid::new(crate::Bounds::around([0.1, 0.0], 2.0), [40, 30]);
    let mode = SampleMode::of(Layer::Cluster, false, None);
    let source = crate::render::PictureSource {
        diagram: &diagram,
        colours,
        projection: &crate::scene::Projection::IDENTITY,
        mode,
        keeps_tiles: false,
    };
    let picture = Picture::new(source, grid, crate::job::Job::default().step(1.0)).unwrap();
    assert!(picture.counts().fine_pixels > 0);
    assert_eq!(trace(&picture, 100, 2, 0.5), [[[20.0, 128.5], [20.0, 99.5]]]);
}
