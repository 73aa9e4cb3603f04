//! The models that serve four dimensions keep the promise there.

use super::promise::check_walk;
use super::*;
use crate::testing::inputs::{uniform, varied};
use crate::testing::{certified, diagram, paper};
use crate::{Error, Model, PointSet, Settings};
use std::f64::consts::PI;

const MODELS: [Model; 3] = [Model::Density, Model::Falloff, Model::Nearest];

#[test]
fn both_engines_keep_the_promise() {
    for (seed, exponent) in (0..).zip([1.0, 2.5, 4.0, 8.0]) {
        let points = varied::<4>(120, seed);
        let half = 0.5 * points.iter().map(|point| point.1).sum::<f64>();
        for model in MODELS {
            let heavy = Settings { min_weight: Some(half), ..certified(model, 0.3) }.applicable();
            for settings in [certified(model, 0.1), heavy, paper(model, 0.3)] {
                let diagram = diagram(&points, Settings { exponent, ..settings });
                check_queries(&diagram, &points, 12, seed).unwrap();
            }
        }
    }
}

#[test]
fn a_whole_walk_ends_and_keeps_the_promise() {
    for model in MODELS {
        check_walk(&uniform::<4>(3, 2), certified(model, 0.8), 0.8, 300).unwrap();
    }
}

#[test]
fn density_is_over_the_volume_of_a_four_dimensional_ball() {
    let diagram = diagram(&vec![([0.0; 4], 3.0)], Settings::default());
    let found = diagram.best_cluster([1.0; 4]).unwrap().influence();
    assert!((found * 8.0 * PI * PI / 3.0 - 1.0).abs() < 1e-14, "{found}");
}

#[test]
fn the_vector_model_says_that_it_cannot_serve() {
    let message = "the vector model works in at most 3 dimensions, and the points have 4";
    for count in [0, 2] {
        let points = PointSet::weighted(uniform::<4>(count, 1)).unwrap();
        let error = Diagram::new(points, certified(Model::Vector, 0.1)).unwrap_err();
        assert_eq!(error, Error::Invalid(message.into()));
    }
}
