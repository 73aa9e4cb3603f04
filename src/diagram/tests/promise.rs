//! Every cell's cluster is within 1 − ε of the best, at its corners and inside.

use super::*;
use crate::testing::inputs::{awkward, uniform, varied};
use crate::testing::{certified, diagram, paper};
use crate::{Model, PointSet, Settings};
use rayon::prelude::*;

/// Checks about `most` cells, evenly through a whole walk.
pub(super) fn check_walk<const D: usize>(
    points: &Weighted<D>,
    settings: Settings,
    epsilon: f64,
    most: usize,
) -> Result<usize, String> {
    let diagram = diagram(points, settings);
    let cells = all_cells(&diagram);
    let check = |(seed, cell): (usize, &Cell<D>)| {
        let queries = queries_in(cell, &mut Rng::with_seed(seed as u64));
        check_cell(&diagram, points, cell, &queries, epsilon)
    };
    cells.par_iter().enumerate().step_by(cells.len().div_ceil(most)).map(check).sum()
}

#[test]
fn every_cell_of_small_scenes_keeps_the_promise() {
    for (seed, epsilon) in [0.1, 0.3, 0.05, 0.9, 0.1, 0.6, 0.2, 0.1].into_iter().enumerate() {
        for &model in Model::ALL {
            let exponent = [2.0, 1.0, 3.5, 8.0][seed / 2];
            let settings = Settings { exponent, ..certified(model, epsilon) };
            check_walk(&varied::<2>(2 + seed, seed as u64), settings, epsilon, usize::MAX).unwrap();
        }
    }
}

#[test]
fn cells_keep_the_promise_where_far_points_are_folded() {
    for seed in 0..4 {
        for &model in Model::ALL {
            check_walk(&varied::<2>(120, seed), certified(model, 0.1), 0.1, 800).unwrap();
        }
    }
}

#[test]
fn the_check_fails_on_a_looser_bound() {
    for &model in Model::ALL {
        let (points, settings) = (uniform::<2>(12, 1), certified(model, 0.15));
        let diagram = diagram(&points, settings);
        let is_broken = |mut cell: Cell<2>| {
            cell.cluster.guarantee = 0.9;
            let queries = queries_in(&cell, &mut Rng::with_seed(0));
            check_cell(&diagram, &points, &cell, &queries, 0.1).is_err()
        };
        assert!(all_cells(&diagram).into_iter().any(is_broken), "{model:?}");
    }
}

#[test]
fn queries_keep_the_promise_on_thousands_of_points() {
    for (seed, epsilon) in [(0, 0.1), (1, 0.02), (2, 0.3), (3, 0.001)] {
        for (model, count, queries) in
            [(Model::Density, 5000, 150), (Model::Vector, 700, 20), (Model::Nearest, 3000, 50)]
        {
            let points = varied::<2>(count, seed);
            check_queries(&diagram(&points, certified(model, epsilon)), &points, queries, seed)
                .unwrap();
        }
    }
}

#[test]
fn only_clusters_of_the_least_weight_compete() {
    for (seed, count, share) in
        [(0, 6, 0.5), (1, 25, 0.3), (2, 90, 0.2), (3, 90, 0.6), (4, 300, 0.03), (6, 50, 1.0)]
    {
        let points = varied::<2>(count, seed);
        let min_weight = Some(share * points.iter().map(|point| point.1).sum::<f64>());
        check_walk(&points, Settings { min_weight, ..Settings::default() }, 0.1, 3000).unwrap();
    }
}

#[test]
fn the_paper_engine_keeps_the_promise() {
    for (seed, epsilon) in [0.1, 0.5, 0.9, 0.02].into_iter().enumerate() {
        for &model in Model::ALL {
            let points = varied::<2>(60, seed as u64);
            let settings =
                Settings { exponent: [2.0, 1.0, 4.0, 2.5][seed], ..paper(model, epsilon) };
            check_queries(&diagram(&points, settings), &points, 120, seed as u64).unwrap();
        }
    }
}

#[test]
fn both_engines_keep_the_promise_in_space() {
    for seed in 0..4 {
        for (model, count) in [(Model::Density, 300), (Model::Vector, 14), (Model::Nearest, 200)] {
            let points = varied::<3>(count, seed);
            for settings in [certified(model, 0.1), paper(model, 0.3)] {
                check_queries(&diagram(&points, settings), &points, 40, seed).unwrap();
            }
        }
    }
    for &model in Model::ALL {
        check_walk(&uniform::<3>(5, 9), certified(model, 0.4), 0.4, 2000).unwrap();
    }
}

#[test]
fn awkward_inputs_end_and_keep_the_promise() {
    for (name, points) in awkward() {
        for &model in Model::ALL {
            let fail = |problem: String| panic!("{name}: {problem}");
            check_walk(&points, certified(model, 0.1), 0.1, 300).unwrap_or_else(fail);
            for settings in [certified(model, 0.1), paper(model, 0.2)] {
                check_queries(&diagram(&points, settings), &points, 30, 7).unwrap_or_else(fail);
            }
        }
    }
}

#[test]
fn on_top_of_a_point_that_point_wins_with_infinite_influence() {
    for (name, points) in awkward() {
        for settings in
            Model::ALL.iter().flat_map(|&model| [certified(model, 0.1), paper(model, 0.3)])
        {
            let (diagram, last) = (diagram(&points, settings), points.len() - 1);
            let cell = diagram.locate(points[last].0).unwrap();
            assert!(diagram.members(&cell).contains(&last), "{name}: {settings:?}");
            assert_eq!(diagram.influence(&cell, points[last].0), f64::INFINITY, "{name}");
        }
    }
}

#[test]
fn distances_between_the_least_doubles_are_ranked_exactly() {
    let step = 5e-324;
    for points in [
        vec![([step, step], 0.5), ([step, 0.0], 1.0)],
        vec![([-step, step], 0.5), ([0.0, step], 1.0)],
    ] {
        for model in [Model::Density, Model::Nearest] {
            let diagram = diagram(&points, certified(model, 0.1));
            assert_eq!(diagram.members(&diagram.locate([0.0, 0.0]).unwrap()), [1], "{model:?}");
        }
    }
}

#[test]
fn no_points_is_an_ordinary_diagram() {
    let diagram = Diagram::<2>::new(PointSet::new([]).unwrap(), Settings::default()).unwrap();
    let cell = diagram.locate([1.0, 2.0]).unwrap();
    assert_eq!((diagram.members(&cell), cell.bounds(), cell.hole()), (vec![], None, None));
    assert_eq!(diagram.stats().unwrap().cells, 0);
    assert!(diagram.locate([f64::NAN, 0.0]).is_err());
}

#[test]
fn the_nearest_model_agrees_with_an_independent_tree() {
    use kiddo::{ImmutableKdTree, SquaredEuclidean};
    let points = varied::<2>(2000, 2);
    let positions: Vec<[f64; 2]> = points.iter().map(|point| point.0).collect();
    let tree = ImmutableKdTree::<f64, 2>::new_from_slice(&positions).unwrap();
    let mut random = Rng::with_seed(4);
    for settings in [certified(Model::Nearest, 0.01), paper(Model::Nearest, 0.01)] {
        let diagram = diagram(&points, settings);
        for query in (0..300).map(|_| query_near(&points, &mut random)) {
            let nearest =
                tree.query(&query).nearest_one::<SquaredEuclidean<f64>>().execute().distance.sqrt();
            let cell = diagram.locate(query).unwrap();
            let ratio = diagram.influence(&cell, query) * nearest;
            assert!(cell.cluster_size() == 1 && (0.99..=1.0 + 1e-12).contains(&ratio), "{ratio}");
        }
    }
}
