//! The falloff model, over the whole range of t. At t = 2 it is tested with the other models.

use super::agreement::{grid_over, view};
use super::promise::check_walk;
use super::*;
use crate::diagram::{Grid, Sampling};
use crate::testing::inputs::{awkward, uniform, varied};
use crate::testing::{certified, diagram, paper};
use crate::{Model, Settings};

fn falloff(exponent: f64, epsilon: f64) -> Settings {
    Settings { exponent, ..certified(Model::Falloff, epsilon) }
}

#[test]
fn with_the_dimension_for_t_its_cells_are_those_of_density() {
    fn check<const D: usize>(points: Weighted<D>, epsilon: f64) {
        let [own, density] = [falloff(D as f64, epsilon), certified(Model::Density, epsilon)]
            .map(|settings| all_cells(&diagram(&points, settings)).into_iter())
            .map(|cells| cells.map(|cell| (cell.bounds(), cell.cluster_id())));
        assert!(own.eq(density));
    }
    check(varied::<2>(50, 2), 0.1);
    check(varied::<3>(4, 0), 0.6);
}

#[test]
fn a_higher_t_gives_smaller_clusters() {
    let points = uniform::<2>(400, 1);
    let sizes = [1.0, 2.0, 8.0].map(|exponent| {
        let (diagram, grid) =
            (diagram(&points, falloff(exponent, 0.05)), grid_over(&points, 0.5, 20));
        let pixels = view(&diagram, &grid, Sampling::Cells);
        pixels.iter().map(|pixel| pixel.1.cluster_size()).sum::<usize>() as f64
            / pixels.len() as f64
    });
    assert!(sizes[0] > 200.0 && sizes[1] < sizes[0] / 4.0 && sizes[2] < 1.5, "{sizes:?}");
}

#[test]
fn both_engines_keep_the_promise_at_every_t() {
    for (seed, exponent) in (0..).zip([1.0, 1.2, 1.9, 2.7, 4.0, 5.5, 8.0]) {
        let points = varied::<2>(150, seed);
        let total: f64 = points.iter().map(|point| point.1).sum();
        for min_weight in [None, Some(0.05 * total), Some(0.6 * total)] {
            let settings = Settings { min_weight, ..falloff(exponent, 0.2) };
            check_walk(&points, settings, 0.2, 300).unwrap();
        }
        let space = varied::<3>(80, seed);
        for settings in
            [falloff(exponent, 0.1), Settings { exponent, ..paper(Model::Falloff, 0.4) }]
        {
            check_queries(&diagram(&points, settings), &points, 40, seed).unwrap();
            check_queries(&diagram(&space, settings), &space, 15, seed).unwrap();
        }
    }
}

#[test]
fn awkward_inputs_end_and_keep_the_promise_at_both_ends_of_t() {
    for (name, points) in awkward() {
        for exponent in [1.0, 8.0] {
            let fail = |problem: String| panic!("{name}: {problem}");
            check_walk(&points, falloff(exponent, 0.3), 0.3, 200).unwrap_or_else(fail);
            let diagram = diagram(&points, falloff(exponent, 0.1));
            check_queries(&diagram, &points, 30, 7).unwrap_or_else(fail);
        }
    }
}

/// In units of such a pixel, the far point's power overflows before the near one's does.
#[test]
fn pixels_far_smaller_than_any_distance_keep_the_promise() {
    let points = vec![([1.0, 0.0], 1.0), ([0.0, 100.0], 1e20), ([-3.0, 0.5], 1.0)];
    for exponent in [1.0, 2.0, 3.3, 8.0] {
        let diagram = diagram(&points, falloff(exponent, 0.1));
        for digits in 20..200 {
            let grid = Grid::new(Bounds::around([0.0; 2], 0.1f64.powi(digits)), [2, 2]);
            for (pixel, cell, _) in view(&diagram, &grid, Sampling::Field) {
                check_cell(&diagram, &points, &cell, &[grid.centre(pixel)], 0.1).unwrap();
            }
        }
    }
}
