//! The models whose best cluster is a ball about the query point, for many pixels at once.
//!
//! A tile is halved down to single pixels. Each square bounds the balls of every radius that may
//! still matter in it, from one histogram of distances, and offers its pixels one ball. Influences
//! here are weight / radius^t, in pixel space.

mod block;
mod counter;
mod histogram;
mod lone;
mod near;
mod rivals;
mod sectors;
mod shared;
mod sites;

use super::coverage::BLOCK;
use super::pixel_space::PixelSpace;
use super::power::InversePower;
use super::tile::{PixelSolver, Square, TILE, Tile};
use crate::geometry::{length, power_of_two_above};
use crate::influence::{Cluster, InfluenceValue, Shape};
use crate::job::Cancelled;
use crate::trees::KdTree;
use block::BlockSolver;
use counter::{BAND_SHIFT, EdgePowers};
use rivals::{Band, Rivals};
use sectors::Sides;
use shared::SummedBall;
use sites::SingleSites;

/// Proved ratios are cut by this share, which is far more than the rounding of doubles can add.
const ROUNDING: f64 = 1e-7;

/// F(C, q) = weight / (`divisor` × radius^`exponent`), over the clusters of at least `min_weight`.
#[derive(Clone, Copy)]
pub(super) struct BallModel {
    pub exponent: f64,
    pub divisor: f64,
    pub min_weight: f64,
}

pub(super) struct BallSolver<'a> {
    kd: &'a KdTree<2>,
    space: &'a PixelSpace,
    sites: SingleSites,
    epsilon: f64,
    exponent: f64,
    divisor: f64,
    min_weight: f64,
    mean_weight: f64,
    power: InversePower,
    powers: EdgePowers,
    sides: Sides,
    /// The share by which a squared radius may be too large.
    slack: f64,
    /// How far single precision can move a site relative to a query point, along either axis.
    position_error: f64,
    /// The squared radii that histograms serve. Smaller ones are tried exactly, and larger ones hold
    /// no more points.
    min_squared_radius: f32,
    max_squared_radius: f32,
    /// The buckets that prove a pixel alone, and the finest that a rectangle uses.
    lone_shift: u32,
    finest_shift: u32,
    /// As in [`histogram::NodeTolerance`].
    node_ratio: f32,
}

impl<'a> BallSolver<'a> {
    pub fn new(kd: &'a KdTree<2>, space: &'a PixelSpace, epsilon: f64, model: BallModel) -> Self {
        let BallModel { exponent, divisor, min_weight } = model;
        // A squared radius may be this much too large. Of that, 0.6 is for a bucket's width, 0.3 for
        // a node's, and 0.1 for rounded positions.
        let slack = ((1.0 - epsilon).powf(-2.0 / exponent) - 1.0).min(0.25);
        let lone_shift = ((23.0 + (0.6 * slack).log2()) as u32).min(BAND_SHIFT);
        let position_error =
            f64::from(f32::EPSILON) * (length(space.corner) + 2.0 * f64::from(TILE));
        // A distance that is rounded up must still fall in the last bucket.
        let max_radius = 1.001 * space.max_distance;
        let [min_squared_radius, max_squared_radius] = [60.0 * position_error / slack, max_radius]
            .map(|radius| power_of_two_above(radius * radius) as f32);
        let max_squared_radius = max_squared_radius.max(2.0 * min_squared_radius);
        Self {
            kd,
            space,
            sites: SingleSites::new(kd, space),
            epsilon,
            exponent,
            divisor,
            min_weight,
            mean_weight: kd.root().aggregate.weight / kd.len() as f64,
            power: InversePower::new(exponent),
            powers: EdgePowers::new(
                [min_squared_radius, max_squared_radius],
                lone_shift - 3,
                exponent,
            ),
            sides: Sides::new(),
            slack,
            position_error,
            min_squared_radius,
            max_squared_radius,
            lone_shift,
            finest_shift: lone_shift - 1,
            node_ratio: (1.0 + 0.28 * slack) as f32,
        }
    }

    #[inline(always)]
    fn inverse_power(&self, radius: f64) -> f64 {
        match self.exponent {
            2.0 => (radius * radius).recip(),
            exponent => (-exponent * radius.ln()).exp(),
        }
    }

    /// For upper bounds. A sum in another order may come out a little heavier.
    #[inline(always)]
    fn may_compete(&self, weight: f64) -> bool {
        weight * (1.0 + 1e-9) >= self.min_weight
    }

    /// Nothing for a cluster that is too light to compete.
    #[inline(always)]
    fn influence(&self, weight: f64, radius: f64) -> f64 {
        if weight >= self.min_weight { weight * self.inverse_power(radius) } else { 0.0 }
    }

    /// Only a rival above this can keep a cluster with that influence from being proved.
    #[inline(always)]
    fn threshold(&self, lower: f64) -> f64 {
        lower * ((1.0 - 2.0 * ROUNDING) / (1.0 - self.epsilon))
    }

    #[inline(always)]
    fn proved_ratio(&self, lower: f64, upper: f64) -> Option<f64> {
        let lower = lower * (1.0 - ROUNDING);
        (lower > (1.0 - self.epsilon) * upper * (1.0 + 1e-12))
            .then(|| (lower / upper).min(1.0 - ROUNDING))
    }

    /// `reach` is the farthest that a member can be.
    fn cluster(&self, summed: &SummedBall, reach: f64, guarantee: f64) -> Cluster<2> {
        let influence = InfluenceValue {
            weight: summed.aggregate.weight / self.divisor,
            distance: reach / self.space.frame.scale,
            power: self.exponent,
        };
        Cluster {
            shape: Shape::Ball(summed.ball),
            aggregate: summed.aggregate,
            guarantee,
            influence,
        }
    }

    fn solve_square(
        &self,
        tile: &mut Tile<'_>,
        square: Square,
        inherited: &Rivals,
        mut shared: Option<SummedBall>,
        scratch: &mut BlockSolver<'_>,
    ) -> Result<(), Cancelled> {
        if !tile.has_unfilled(square) {
            return Ok(());
        }
        tile.job.check()?;
        // Those of the last square of this size, or of smaller ones, lie elsewhere.
        scratch.counter.sectors[..=(square.side / BLOCK).ilog2() as usize]
            .iter_mut()
            .for_each(sectors::Sectors::clear);
        if square.side == BLOCK {
            scratch.solve(tile, square, inherited, shared);
            return Ok(());
        }
        let centres = self.centres_of(square.rect());
        let lower = |ball: Option<SummedBall>| {
            ball.map_or(0.0, |ball| self.least_influence(&ball, &centres))
        };
        let (mut old, mut new) =
            (scratch.spare.pop().unwrap_or_default(), scratch.spare.pop().unwrap_or_default());
        old.copy_above(inherited, self.threshold(lower(shared)));
        shared = self
            .recount(&mut scratch.counter, square.rect(), lower(shared), &old, &mut new)
            .or(shared);
        self.plan_sectors(&mut scratch.counter, square, &new);
        match shared.zip(self.proved_ratio(lower(shared), new.upper_bound())) {
            Some((ball, ratio)) if tile.merges => {
                tile.fill(square, self.cluster(&ball, ball.ball.radius_squared.sqrt(), ratio))
            }
            _ => (0..4).try_for_each(|index| {
                self.solve_square(tile, square.quarter(index), &new, shared, scratch)
            })?,
        }
        scratch.spare.extend([new, old]);
        Ok(())
    }
}

impl PixelSolver for BallSolver<'_> {
    fn solve(&self, tile: &mut Tile<'_>) -> Result<(), Cancelled> {
        let weight = self.kd.root().aggregate.weight;
        let all = Band::unbounded([0.0, self.max_squared_radius], weight);
        let rivals = Rivals { bands: vec![all], settled: 0.0 };
        self.solve_square(tile, tile.square, &rivals, None, &mut BlockSolver::new(self))
    }

    #[cfg(test)]
    fn loosen_a_bound(&mut self) {
        self.sites.weight_unit *= 1.0 - self.epsilon;
    }
}
