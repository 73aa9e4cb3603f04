//! The density model: F(C, q) is C's weight over the volume of the ball about q that holds it.

mod bands;
mod certificate;
mod exact;
mod histogram;
mod near;
mod paper;
mod polar_histogram;
#[cfg(test)]
mod tests;

use super::certificate::StateStack;
use super::*;
use crate::geometry::{distance, length};
use crate::trees::KdTree;
use std::f64::consts::PI;

pub(super) const ABOUT: About = About {
    name: "density",
    title: "Density",
    summary: "A cluster's influence is its weight over the area of the disc that reaches it all.",
    uses_exponent: false,
    uses_min_weight: true,
};

pub(super) fn build<const D: usize>(setup: Setup<D>) -> Box<dyn Influence<D>> {
    let min_weight = setup.min_weight.max(f64::MIN_POSITIVE);
    Box::new(Density { trees: setup.trees, epsilon: setup.epsilon, min_weight })
}

struct Density<const D: usize> {
    trees: Arc<Trees<D>>,
    epsilon: f64,
    /// As [`Setup::min_weight`], but above zero, so that the empty set never competes.
    min_weight: f64,
}

/// `radius` to the power D.
#[inline(always)]
fn volume<const D: usize>(radius: f64) -> f64 {
    if D == 2 { radius * radius } else { radius * radius * radius }
}

fn influence_of<const D: usize>(weight: f64, radius: f64) -> InfluenceValue {
    let unit_ball = if D == 2 { PI } else { 4.0 / 3.0 * PI };
    InfluenceValue { weight: weight / unit_ball, distance: radius, power: D as f64 }
}

impl<const D: usize> Density<D> {
    #[inline(always)]
    fn kd(&self) -> &KdTree<D> {
        &self.trees.kd
    }

    /// The cluster of all the points, if no other competes.
    fn only_cluster(&self, query: Point<D>) -> Option<Cluster<D>> {
        let root = self.kd().root();
        self.min_weight.is_infinite().then(|| Cluster {
            shape: Shape::Everything,
            aggregate: root.aggregate,
            guarantee: 1.0,
            influence: influence_of::<D>(
                root.aggregate.weight,
                length(root.bounds.farthest_from(query)),
            ),
        })
    }
}

impl<const D: usize> Influence<D> for Density<D> {
    fn influence(&self, members: &[SiteId], query: Point<D>) -> InfluenceValue {
        let kd = self.kd();
        let radius = members.iter().map(|&site| distance(kd.position(site), query));
        influence_of::<D>(members.iter().map(|&s| kd.weight(s)).sum(), radius.fold(0.0, f64::max))
    }

    fn best(&self, query: Point<D>) -> Best {
        self.densest_ball(query)
    }

    fn explain(&self, members: &[SiteId], _: &Shape<D>, query: Point<D>) -> Explanation<D> {
        let radius = self.influence(members, query).distance;
        let rivals = self.profile(query);
        Explanation { outline: Outline::Ball { radius }, axis: "radius", rivals, chosen: radius }
    }

    /// No cluster is heavier than all the points, or nearer than the nearest they can be.
    fn far_guarantee(&self, relative_radius: f64) -> f64 {
        volume::<D>((1.0 - relative_radius) / (1.0 + relative_radius))
    }

    fn prover(&self, root: &Bounds<D>) -> Box<dyn Prover<D> + '_> {
        StateStack::boxed(self, root)
    }

    fn assignment<'a>(&'a self, tree: &'a DistanceTree<D>, _: f64) -> Box<dyn Assignment<D> + 'a> {
        Box::new(paper::RunningBest { kd: self.kd(), tree })
    }
}
