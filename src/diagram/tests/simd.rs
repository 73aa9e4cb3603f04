//! Every instruction set gives the same cells and pixels, bit for bit.

use super::agreement::{grid_over, view};
use super::*;
use crate::diagram::Sampling;
use crate::geometry::simd::forced::on_each_level;
use crate::points::Pattern;
use crate::testing::inputs::{awkward, unweighted, varied};
use crate::testing::{certified, diagram};
use crate::{Model, Settings};

/// The paper engine uses no SIMD. A fractional exponent and a minimum weight each take other code.
fn each_setting<const D: usize>(points: &Weighted<D>, epsilon: f64) -> Vec<Settings> {
    let total: f64 = points.iter().map(|point| point.1).sum();
    let mut all: Vec<_> = Model::ALL.iter().map(|&model| certified(model, epsilon)).collect();
    all.push(Settings { exponent: 2.5, ..certified(Model::Vector, epsilon) });
    all.push(Settings { exponent: 1.3, ..certified(Model::Falloff, epsilon) });
    all.push(Settings { min_weight: Some(0.1 * total), ..certified(Model::Density, epsilon) });
    all
}

fn is_same_on_each_level<T: PartialEq + Send>(work: impl Fn() -> T + Sync) -> bool {
    on_each_level(work).windows(2).all(|pair| pair[0] == pair[1])
}

#[test]
fn every_simd_level_finds_the_same_cells() {
    fn check<const D: usize>(points: Weighted<D>, epsilon: f64) {
        for settings in each_setting(&points, epsilon) {
            let cells = || all_cells(&diagram(&points, settings));
            assert!(is_same_on_each_level(cells), "{settings:?}");
        }
    }
    (0..4).for_each(|seed| check(varied::<2>(90, seed), 0.2));
    check(varied::<3>(6, 2), 0.6);
}

#[test]
fn every_simd_level_probes_the_same_pixels() {
    // So many points that the density model counts them by polar histograms.
    let crowded = ("crowded", unweighted(Pattern::Blobs.points(30_000, 3)));
    for (name, points) in awkward().into_iter().chain([crowded]) {
        let grid = grid_over(&points, 0.55, if points.len() > 1000 { 64 } else { 16 });
        for settings in each_setting(&points, 0.1) {
            let diagram = diagram(&points, settings);
            let pixels =
                || [Sampling::Cells, Sampling::Field].map(|how| view(&diagram, &grid, how));
            assert!(is_same_on_each_level(pixels), "{name}, {settings:?}");
        }
    }
}
