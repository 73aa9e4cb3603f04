//! The vector model: F(C, q) is the length of the sum of the pulls w (p − q) / |p − q|^(t+1).

mod certificate;
mod directions;
mod exact;
mod paper;
mod partition;
mod pixels;
mod source;
mod tables;
#[cfg(test)]
mod tests;

use super::certificate::StateStack;
use super::pixels::PixelModel;
use super::*;
use crate::geometry::{length, normalised};
use crate::trees::{HeightOrders, KdTree};
use directions::Directions;
use source::DistancePower;
use std::any::Any;

/// The least weight as a share of the mean that the pixel solver takes. A lighter one could lose its
/// digits in single precision, and yet pull hardest from nearby.
const MIN_RELATIVE_WEIGHT: f64 = 1e-30;

pub(super) const ABOUT: About = About {
    name: "vector",
    title: "Vector",
    summary: "Each point pulls like a magnet, and a cluster's influence is its net pull.",
    uses_exponent: true,
    uses_min_weight: false,
};

pub(super) fn build<const D: usize>(setup: Setup<D>) -> Box<dyn Influence<D>> {
    let Setup { trees, epsilon, exponent, .. } = setup;
    let (falloff, directions) = (DistancePower::new(exponent), Directions::for_epsilon(epsilon));
    let orders = directions.height_orders(&trees.kd);
    trees.kd.build_masses();
    Box::new(Vector { trees, epsilon, falloff, directions, orders })
}

struct Vector<const D: usize> {
    trees: Arc<Trees<D>>,
    epsilon: f64,
    falloff: DistancePower,
    directions: Directions<D>,
    orders: Arc<HeightOrders<D>>,
}

/// Σ|pull| ≤ this × Fmax: over all unit u, max(0, u · b) averages |b| / π, or |b| / 4 in space.
const fn total_over_best<const D: usize>() -> f64 {
    if D == 2 { std::f64::consts::PI } else { 4.0 }
}

impl<const D: usize> Vector<D> {
    #[inline(always)]
    fn kd(&self) -> &KdTree<D> {
        &self.trees.kd
    }

    /// A pull measured with `unit` as the unit of length.
    fn influence_in(&self, pull: f64, unit: f64) -> InfluenceValue {
        InfluenceValue { weight: pull, distance: unit, power: self.falloff.exponent }
    }
}

impl<const D: usize> Influence<D> for Vector<D> {
    fn influence(&self, members: &[SiteId], query: Point<D>) -> InfluenceValue {
        let pulls = self.pulls_of(members, query);
        self.influence_in(length(pulls.net()), pulls.unit)
    }

    fn best(&self, query: Point<D>) -> Best {
        self.strongest_side(query)
    }

    fn explain(&self, members: &[SiteId], locus: &Locus<D>, query: Point<D>) -> Explanation<D> {
        let pull = normalised(self.pulls_of(members, query).net());
        let side = match locus {
            Locus::HalfSpace(side) => *side,
            _ => HalfSpace { through: query, normal: pull },
        };
        Explanation {
            outline: Outline::HalfSpace { side, pull },
            axis: "direction (°)",
            rivals: self.profile(query),
            chosen: side.normal[1].atan2(side.normal[0]).to_degrees().rem_euclid(360.0),
        }
    }

    /// Every pull is within asin(`relative_radius`) of one direction, and no cluster has more than
    /// all.
    fn far_guarantee(&self, relative_radius: f64) -> f64 {
        (1.0 - relative_radius * relative_radius).sqrt()
    }

    fn prover(&self, root: &Bounds<D>) -> Box<dyn Prover<D> + '_> {
        StateStack::boxed(self, root)
    }

    fn pixel_model(&self) -> Option<&dyn PixelModel> {
        let model = (self as &dyn Any).downcast_ref::<Vector<2>>()?;
        let mean_weight = self.kd().root().aggregate.weight / self.kd().len() as f64;
        (self.kd().least_weight() >= MIN_RELATIVE_WEIGHT * mean_weight).then_some(model)
    }

    fn assignment<'a>(
        &'a self,
        tree: &'a DistanceTree<D>,
        beta: f64,
    ) -> Box<dyn Assignment<D> + 'a> {
        Box::new(paper::Assign::new(self, tree, beta))
    }
}
