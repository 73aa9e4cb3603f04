//! Large rival clusters, bounded a band of radii at a time.
//!
//! A band's bound holds for a whole box, so it holds for every box inside it. A band whose bound is
//! too loose for a box to stop is counted again from a smaller box.

use super::histogram::Bucket;
use super::polar_histogram::PolarHistogram;
use super::power::Power;
use crate::geometry::{Ball, Frame, larger, length, smaller};
use crate::points::Aggregate;
use std::sync::Arc;

/// The rivals whose radius, from any query point in the box, is from `from` to `to`.
#[derive(Clone)]
pub(super) struct Band<const D: usize> {
    pub from: f64,
    pub to: f64,
    /// None of them has more influence.
    pub upper_bound: f64,
    /// Their best at the centre of the box that counted them.
    pub at_centre: f64,
    /// That box's half diagonal, over `from`: how loose the upper bound is. Infinite before a
    /// count.
    pub looseness: f64,
    /// Made by a larger box, so that this one can count them without reading the points.
    pub polar: Option<Arc<PolarHistogram<D>>>,
}

impl<const D: usize> Band<D> {
    pub fn uncounted(from: f64, to: f64) -> Self {
        let (upper_bound, looseness) = (f64::INFINITY, f64::INFINITY);
        Self { from, to, upper_bound, at_centre: 0.0, looseness, polar: None }
    }

    /// The same band in a frame whose units are `zoom` times smaller, where each influence is
    /// `influence_scale` times what it was.
    #[inline(always)]
    pub fn zoomed(&self, zoom: f64, influence_scale: f64) -> Self {
        let (from, to) = (self.from * zoom, self.to * zoom);
        Self {
            from,
            to,
            upper_bound: self.upper_bound * influence_scale,
            at_centre: self.at_centre * influence_scale,
            ..self.clone()
        }
    }

    #[inline(always)]
    pub fn shares_polar_histogram(&self, other: &Self) -> bool {
        self.polar.as_ref().map(Arc::as_ptr) == other.polar.as_ref().map(Arc::as_ptr)
    }

    /// Takes new bounds from a histogram, and narrows to the radii that can pass `threshold`.
    /// Returns the most that the others can reach.
    #[inline(always)]
    pub fn recount(
        &mut self,
        count: &RadialCount<D>,
        rivals: &[RivalRange],
        threshold: f64,
    ) -> f64 {
        let RadialCount { half_diagonal, power, .. } = *count;
        let mut dropped_bound = 0.0;
        let (mut upper_bound, mut at_centre, mut from, mut to) = (0.0, 0.0, self.to, self.from);
        for range in rivals.iter().filter(|range| range.to >= self.from && range.from <= self.to) {
            let radius = larger(range.from, self.from);
            let bound = range.weight / power.of(radius);
            if bound <= threshold {
                dropped_bound = larger(dropped_bound, bound);
            } else {
                upper_bound = larger(upper_bound, bound);
                at_centre = larger(at_centre, range.weight / power.of(radius + half_diagonal));
                (from, to) = (smaller(from, radius), larger(to, smaller(range.to, self.to)));
            }
        }
        (self.from, self.to, self.looseness) = (from, to, half_diagonal / from);
        (self.upper_bound, self.at_centre) = (smaller(upper_bound, self.upper_bound), at_centre);
        dropped_bound
    }
}

/// The rivals whose outermost member was counted in one bucket.
#[derive(Clone, Copy)]
pub(super) struct RivalRange {
    /// Their least and greatest radius from any query point in the box.
    pub from: f64,
    pub to: f64,
    /// Their greatest weight.
    pub weight: f64,
}

/// A large ball, found from one box, that may serve the boxes inside it.
#[derive(Clone, Copy)]
pub(super) struct LargeBall<const D: usize> {
    pub ball: Ball<D>,
    /// In the current frame's units.
    pub radius: f64,
    /// The least that it holds.
    pub weight: f64,
    pub aggregate: Option<Aggregate<D>>,
}

impl<const D: usize> LargeBall<D> {
    /// The farthest that a member can be from the box, or from its centre if `half_side` is 0.
    #[inline(always)]
    pub fn max_distance(&self, frame: &Frame<D>, half_side: f64) -> f64 {
        self.radius
            + length(frame.local(self.ball.frame.centre).map(|along| along.abs() + half_side))
    }

    /// Its least influence there.
    #[inline(always)]
    pub fn lower_bound(&self, frame: &Frame<D>, half_side: f64, power: &Power<D>) -> f64 {
        self.weight / power.of(self.max_distance(frame, half_side))
    }
}

/// One count of the points about a box.
pub(super) struct RadialCount<'a, const D: usize> {
    pub buckets: &'a [Bucket],
    /// How many times farther than its bucket's near edge a rival's outermost member can be.
    pub max_distance_ratio: f64,
    pub frame: Frame<D>,
    pub half_diagonal: f64,
    pub min_weight: f64,
    pub power: &'a Power<D>,
}

impl<const D: usize> RadialCount<'_, D> {
    /// The best ball at the centre.
    #[inline(always)]
    pub fn best_ball(&self) -> Option<LargeBall<D>> {
        let (mut weight, mut squared, mut size) = (0.0, 1.0, 1.0);
        for bucket in self.buckets {
            let edge = bucket.edges[1];
            let volume = self.power.of_squared(edge);
            if bucket.surely * size > weight * volume && bucket.surely >= self.min_weight {
                (weight, squared, size) = (bucket.surely, edge, volume);
            }
        }
        let ball = Ball { frame: self.frame, radius_squared: squared };
        (weight > 0.0).then(|| LargeBall { ball, radius: squared.sqrt(), weight, aggregate: None })
    }

    /// Fills `rivals` with those that may reach `lower_bound`.
    #[inline(always)]
    pub fn rivals(&self, lower_bound: f64, rivals: &mut Vec<RivalRange>) {
        rivals.clear();
        for bucket in self.buckets {
            let (near, weight) = (bucket.edges[0].sqrt(), bucket.possibly);
            let from = larger(near - self.half_diagonal, 0.0);
            if weight >= lower_bound * self.power.of(from) && weight >= self.min_weight {
                rivals.push(RivalRange {
                    from,
                    to: near * self.max_distance_ratio + self.half_diagonal,
                    weight,
                });
            }
        }
    }

    /// The least ratio of `large_ball` to `rivals`, for a box so far from the points
    /// that a move within it changes all their distances alike, give or take `shift_error`.
    pub fn far_ratio(
        &self,
        large_ball: &LargeBall<D>,
        rivals: &[RivalRange],
        shift_error: f64,
    ) -> f64 {
        let own = large_ball.radius + shift_error;
        let ratios = rivals.iter().map(|range| {
            let rival = range.from + self.half_diagonal - shift_error;
            let shift = if own >= rival { -self.half_diagonal } else { self.half_diagonal };
            large_ball.weight / range.weight
                * self.power.of(larger(rival + shift, 0.0) / (own + shift))
        });
        ratios.fold(1.0, smaller)
    }
}
