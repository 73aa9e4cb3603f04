//! What every count in one view shares: its tolerances, its tables and the test of the promise.

use super::edge_powers::{BAND_SHIFT, EdgePowers, MANTISSA_BITS};
use super::sectors::Sides;
use super::sites::SingleSites;
use crate::geometry::{Ball, length, power_of_two_above};
use crate::influence::density::BallModel;
use crate::influence::pixels::{BATCH, InversePower, PixelSpace};
use crate::influence::{Cluster, InfluenceValue, Locus};
use crate::points::Aggregate;
use crate::trees::KdTree;

/// Proved ratios are cut by this share, which is far more than the rounding of doubles can add.
const ROUNDING: f64 = 1e-7;
/// The *slack* is the share by which a squared radius may be too large. Past this, coarser counts save
/// no time. It is shared among a bucket's width, a k-d node's width and the rounding of positions.
const MAX_SLACK: f64 = 0.25;
const BUCKET_SHARE: f64 = 0.6;
const NODE_SHARE: f64 = 0.28;
const POSITION_SHARE: f64 = 0.1;
/// A radius is grown by this many position errors to hold all that was counted: √2 each for the site
/// and for the grown rectangle.
const RADIUS_ERRORS: f64 = 3.0;
/// The table of powers has this many more bits than a lone pixel's buckets, since the rings of
/// sectors begin between buckets' edges.
const FINER_POWERS: u32 = 3;

/// A ball with its exact sums.
#[derive(Clone, Copy)]
pub(super) struct SummedBall {
    pub ball: Ball<2>,
    pub aggregate: Aggregate<2>,
}

pub(super) struct BallSolver<'a> {
    pub kd: &'a KdTree<2>,
    pub space: &'a PixelSpace,
    pub sites: SingleSites,
    pub epsilon: f64,
    pub exponent: f64,
    unit_ball: f64,
    pub min_weight: f64,
    pub mean_weight: f64,
    pub power: InversePower,
    pub powers: EdgePowers,
    pub sides: Sides,
    pub slack: f64,
    /// How far single precision can move a site relative to a query point, along either axis.
    pub position_error: f64,
    /// The squared radii that histograms serve. Smaller ones are tried exactly, and larger ones hold
    /// no more points.
    pub min_squared_radius: f32,
    pub max_squared_radius: f32,
    /// The [`Buckets::shift`](super::histogram::Buckets) that proves one pixel alone.
    pub lone_shift: u32,
    /// As in [`NodeTolerance`](super::histogram::NodeTolerance).
    pub node_ratio: f32,
}

impl<'a> BallSolver<'a> {
    pub fn new(model: &'a BallModel<2>, space: &'a PixelSpace, epsilon: f64) -> Self {
        let (kd, exponent) = (model.kd(), model.power.exponent);
        let slack = ((1.0 - epsilon).powf(-2.0 / exponent) - 1.0).min(MAX_SLACK);
        let lone_shift = f64::from(MANTISSA_BITS) + (BUCKET_SHARE * slack).log2();
        let lone_shift = (lone_shift as u32).min(BAND_SHIFT);
        let position_error =
            f64::from(f32::EPSILON) * (length(space.corner) + 2.0 * f64::from(BATCH));
        let min_radius = 2.0 * RADIUS_ERRORS * position_error / (POSITION_SHARE * slack);
        // A distance that is rounded up must still fall in the last bucket.
        let max_radius = 1.001 * space.max_distance;
        let [min_squared_radius, max_squared_radius] =
            [min_radius, max_radius].map(|radius| power_of_two_above(radius * radius) as f32);
        let max_squared_radius = max_squared_radius.max(2.0 * min_squared_radius);
        Self {
            kd,
            space,
            sites: SingleSites::new(kd, space),
            epsilon,
            exponent,
            unit_ball: model.unit_ball,
            min_weight: model.min_weight,
            mean_weight: kd.root().aggregate.weight / kd.len() as f64,
            power: InversePower::new(exponent),
            powers: EdgePowers::new(
                [min_squared_radius, max_squared_radius],
                lone_shift - FINER_POWERS,
                exponent,
            ),
            sides: Sides::new(),
            slack,
            position_error,
            min_squared_radius,
            max_squared_radius,
            lone_shift,
            node_ratio: (1.0 + NODE_SHARE * slack) as f32,
        }
    }

    /// More than single precision can add to this distance from a pixel, or take from it.
    pub fn distance_error(&self, distance: f64) -> f64 {
        1e-6 * distance + RADIUS_ERRORS * self.position_error
    }

    #[inline(always)]
    pub fn inverse_power(&self, radius: f64) -> f64 {
        match self.exponent {
            2.0 => (radius * radius).recip(),
            exponent => (-exponent * radius.ln()).exp(),
        }
    }

    /// For upper bounds. A sum in another order may come out a little heavier.
    #[inline(always)]
    pub fn may_compete(&self, weight: f64) -> bool {
        weight * (1.0 + 1e-9) >= self.min_weight
    }

    /// Nothing for a cluster that is too light to compete.
    #[inline(always)]
    pub fn influence(&self, weight: f64, radius: f64) -> f64 {
        if weight >= self.min_weight { weight * self.inverse_power(radius) } else { 0.0 }
    }

    /// Only a rival above this can keep a cluster with that influence from being proved.
    #[inline(always)]
    pub fn threshold(&self, lower: f64) -> f64 {
        lower * ((1.0 - 2.0 * ROUNDING) / (1.0 - self.epsilon))
    }

    #[inline(always)]
    pub fn proved_ratio(&self, lower: f64, upper: f64) -> Option<f64> {
        let lower = lower * (1.0 - ROUNDING);
        (lower > (1.0 - self.epsilon) * upper * (1.0 + 1e-12))
            .then(|| (lower / upper).min(1.0 - ROUNDING))
    }

    /// `reach` is the farthest that a member can be.
    pub fn cluster(&self, summed: &SummedBall, reach: f64, guarantee: f64) -> Cluster<2> {
        let influence = InfluenceValue {
            weight: summed.aggregate.weight / self.unit_ball,
            distance: reach / self.space.frame.scale,
            power: self.exponent,
        };
        Cluster {
            locus: Locus::Ball(summed.ball),
            aggregate: summed.aggregate,
            guarantee,
            influence,
        }
    }
}
