//! How many cells there are.

use crate::job::Job;
use crate::testing::inputs::{uniform, unweighted};
use crate::testing::{certified, diagram, paper, paper_at_beta};
use crate::{Error, Model};

#[test]
fn certified_cells_a_point_stay_under_their_ceilings() {
    for (model, ceiling) in [(Model::Density, 700), (Model::Vector, 1300)] {
        for count in [200, 2000] {
            let cells =
                diagram(&uniform::<2>(count, 1), certified(model, 0.1)).stats().unwrap().cells;
            assert!(cells <= ceiling * count as u64, "{model:?}, {count} points: {cells}");
        }
    }
}

fn literal_count(points: &[[f64; 2]]) -> f64 {
    let points = unweighted(points.iter().copied());
    diagram(&points, paper_at_beta(Model::Density, 0.1)).stats().unwrap().cells as f64
}

#[test]
fn the_unit_square_has_about_220_000_of_the_papers_cells() {
    let cells = literal_count(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [1.0, 1.0]]);
    assert!((cells / 220_000.0 - 1.0).abs() < 0.05, "{cells}");
}

#[test]
fn the_papers_cells_do_not_grow_with_the_spread() {
    for far in [1e6, 1e8, 1e10, 1e12] {
        let cells = literal_count(&[[0.0, 0.0], [1.0, 0.0], [far, 0.0]]);
        assert!((cells / 255_000.0 - 1.0).abs() < 0.05, "{far}: {cells}");
    }
}

#[test]
fn the_estimate_is_near_the_count() {
    for settings in [
        certified(Model::Density, 0.1),
        certified(Model::Vector, 0.1),
        paper_at_beta(Model::Density, 0.3),
    ] {
        let diagram = diagram(&uniform::<2>(60, 3), settings);
        let estimate = diagram.estimate_cells(1e18, &Job::default()).unwrap();
        let ratio = estimate / diagram.stats().unwrap().cells as f64;
        assert!((0.67..1.5).contains(&ratio), "{settings:?}: {ratio}");
    }
}

#[test]
fn a_walk_past_the_limit_is_refused() {
    let huge = diagram(&uniform::<2>(300, 1), paper(Model::Density, 0.1));
    assert!(
        matches!(huge.stats(), Err(Error::TooManyCells { estimate: Some(cells), .. }) if cells > 1e9)
    );
    let small = diagram(&uniform::<2>(5, 1), certified(Model::Density, 0.1));
    let cells = small.stats().unwrap().cells;
    assert!(small.stats_within(cells, &Job::default()).is_ok());
    assert!(matches!(
        small.stats_within(cells - 1, &Job::default()),
        Err(Error::TooManyCells { .. })
    ));
}
