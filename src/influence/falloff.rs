//! The falloff model: F(C, q) is C's weight over the t-th power of its farthest distance from q.
//! It is the density model with t in place of the dimension, and shares all of its code.

use super::density::BallModel;
use super::{About, Influence, Setup};

pub(super) const ABOUT: About = About {
    name: "falloff",
    title: "Falloff",
    summary: "A cluster's influence is its weight over its farthest distance to the power t: \
              broad clusters at t = 1, density at 2, and nearly the ordinary Voronoi diagram at 8.",
    uses_exponent: true,
    uses_min_weight: true,
};

pub(super) fn build<const D: usize>(setup: Setup<D>) -> Box<dyn Influence<D>> {
    let exponent = setup.exponent;
    Box::new(BallModel::new(setup, exponent, 1.0))
}
