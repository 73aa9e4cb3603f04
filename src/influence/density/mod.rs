//! The density model: F(C, q) is C's weight over the volume of the ball about q that holds it.
//!
//! The code works for any power t of the radius, and so serves the falloff model too.

mod bands;
mod certificate;
mod exact;
mod histogram;
mod near;
mod paper;
mod pixels;
mod polar_histogram;
mod power;
#[cfg(test)]
mod tests;

use super::certificate::StateStack;
use super::pixels::PixelModel;
use super::*;
use crate::geometry::{distance, length};
use crate::trees::KdTree;
pub(super) use power::Power;
use std::any::Any;
use std::f64::consts::PI;

pub(super) const ABOUT: About = About {
    name: "density",
    title: "Density",
    summary: "A cluster's influence is its weight over the area of the disc that reaches it all.",
    uses_exponent: false,
    uses_min_weight: true,
};

pub(super) fn build<const D: usize>(setup: Setup<D>) -> Box<dyn Influence<D>> {
    let unit_ball = match D {
        2 => PI,
        3 => 4.0 / 3.0 * PI,
        _ => PI * PI / 2.0,
    };
    Box::new(BallModel::new(setup, D as f64, unit_ball))
}

/// F(C, q) = weight / (c r^t), where r is the radius of the ball about q that holds C.
pub(super) struct BallModel<const D: usize> {
    trees: Arc<Trees<D>>,
    epsilon: f64,
    /// As [`Setup::min_weight`], but above zero, so that the empty set never competes.
    min_weight: f64,
    power: Power<D>,
    /// c. It changes no cluster, so only reported influences have it.
    unit_ball: f64,
}

impl<const D: usize> BallModel<D> {
    pub(super) fn new(setup: Setup<D>, exponent: f64, unit_ball: f64) -> Self {
        let Setup { trees, epsilon, min_weight, .. } = setup;
        let min_weight = min_weight.max(f64::MIN_POSITIVE);
        Self { trees, epsilon, min_weight, power: Power::new(exponent), unit_ball }
    }

    #[inline(always)]
    fn influence_of(&self, weight: f64, radius: f64) -> InfluenceValue {
        let power = self.power.exponent;
        InfluenceValue { weight: weight / self.unit_ball, distance: radius, power }
    }

    /// Whether `one` is the greater influence.
    fn beats(&self, one: InfluenceValue, other: InfluenceValue) -> bool {
        one.weight / other.weight > self.power.of(one.distance / other.distance)
    }

    #[inline(always)]
    fn kd(&self) -> &KdTree<D> {
        &self.trees.kd
    }

    /// The cluster of all the points, if no other competes.
    fn only_cluster(&self, query: Point<D>) -> Option<Cluster<D>> {
        let root = self.kd().root();
        self.min_weight.is_infinite().then(|| Cluster {
            locus: Locus::Everything,
            aggregate: root.aggregate,
            guarantee: 1.0,
            influence: self
                .influence_of(root.aggregate.weight, length(root.bounds.farthest_from(query))),
        })
    }
}

impl<const D: usize> Influence<D> for BallModel<D> {
    fn influence(&self, members: &[SiteId], query: Point<D>) -> InfluenceValue {
        let kd = self.kd();
        let radius = members.iter().map(|&site| distance(kd.position(site), query));
        self.influence_of(members.iter().map(|&s| kd.weight(s)).sum(), radius.fold(0.0, f64::max))
    }

    fn best(&self, query: Point<D>) -> Best {
        self.densest_ball(query)
    }

    fn explain(&self, members: &[SiteId], _: &Locus<D>, query: Point<D>) -> Explanation<D> {
        let radius = self.influence(members, query).distance;
        let rivals = self.profile(query);
        Explanation { outline: Outline::Ball { radius }, axis: "radius", rivals, chosen: radius }
    }

    /// No cluster is heavier than all the points, or nearer than the nearest they can be.
    fn far_guarantee(&self, relative_radius: f64) -> f64 {
        self.power.of((1.0 - relative_radius) / (1.0 + relative_radius))
    }

    fn prover(&self, root: &Bounds<D>) -> Box<dyn Prover<D> + '_> {
        StateStack::boxed(self, root)
    }

    fn pixel_model(&self) -> Option<&dyn PixelModel> {
        // An infinite least weight leaves one cluster, which the walk finds at once.
        let model = (self as &dyn Any).downcast_ref::<BallModel<2>>()?;
        model.min_weight.is_finite().then_some(model)
    }

    fn assignment<'a>(&'a self, tree: &'a DistanceTree<D>, _: f64) -> Box<dyn Assignment<D> + 'a> {
        Box::new(paper::RunningBest { model: self, tree })
    }
}
