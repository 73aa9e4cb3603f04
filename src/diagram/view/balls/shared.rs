//! Counts for a rectangle of pixels, and the one ball that they can share.

use super::BallSolver;
use super::counter::{BAND_SHIFT, Counter};
use super::histogram::{Buckets, NodeTolerance, Rectangle};
use super::rivals::{Band, Rivals, runs, span};
use crate::diagram::PixelRect;
use crate::geometry::{Ball, Bounds, Point, distance, larger, length};
use crate::points::Aggregate;

/// A ball is summed only if it looks better than the one in hand by this share of ε.
const MIN_GAIN: f64 = 0.1;

/// A ball with its exact sums.
#[derive(Clone, Copy)]
pub(super) struct SummedBall {
    pub ball: Ball<2>,
    pub aggregate: Aggregate<2>,
}

impl BallSolver<'_> {
    pub(super) fn sum_ball(&self, world_centre: Point<2>, radius_squared: f64) -> SummedBall {
        let ball = Ball { frame: self.space.frame.moved_to(world_centre), radius_squared };
        SummedBall { ball, aggregate: self.kd.aggregate_in(&ball) }
    }

    /// The centres of the pixels, in pixel space.
    #[inline]
    pub(super) fn centres_of(&self, pixels: PixelRect) -> Bounds<2> {
        Bounds::new(self.space.centre(pixels.min), self.space.centre(pixels.max.map(|end| end - 1)))
    }

    /// Grown by the rounding of positions, so that no distance from it is overstated.
    #[inline]
    pub(super) fn rectangle(&self, centres: &Bounds<2>) -> Rectangle {
        Rectangle {
            centre: centres.centre().map(|along| along as f32),
            half_size: centres
                .extent()
                .map(|side| (0.5 * side * (1.0 + 1e-6) + self.position_error) as f32),
        }
    }

    /// The ball's least influence over `centres`.
    #[inline]
    pub(super) fn least_influence(&self, summed: &SummedBall, centres: &Bounds<2>) -> f64 {
        let away = length(centres.farthest_from(self.space.frame.local(summed.ball.frame.centre)));
        self.influence(summed.aggregate.weight, summed.ball.radius_squared.sqrt() + away)
    }

    /// Counts the bands of `old` again for just these pixels, into `new`. Each pixel has a cluster of
    /// at least `lower`. Returns a ball that is better than that for all of them, if it finds one.
    pub(super) fn recount(
        &self,
        counter: &mut Counter,
        pixels: PixelRect,
        mut lower: f64,
        old: &Rivals,
        new: &mut Rivals,
    ) -> Option<SummedBall> {
        let centres = self.centres_of(pixels);
        let half_diagonal = 0.5 * distance(centres.min, centres.max);
        let tolerance = NodeTolerance { ratio: self.node_ratio, size: half_diagonal as f32 };
        // Radii under the rectangle's own size cannot be told apart.
        let least = ((0.25 * half_diagonal * half_diagonal) as f32).max(self.min_squared_radius);
        let mut found = None;
        new.bands.clear();
        new.settled = old.settled;
        for run in runs(&old.bands) {
            let [from, to] = span(run);
            if to <= least {
                new.bands.extend(run);
                continue;
            }
            // Buckets much finer than a move across the rectangle gain nothing.
            let width = (half_diagonal as f32 / to.sqrt()).max(f32::MIN_POSITIVE);
            let shift = ((width.to_bits() >> 23) + 23)
                .saturating_sub(127)
                .min(BAND_SHIFT)
                .max(self.finest_shift);
            let buckets = Buckets::over([from.max(least), to], shift);
            counter.count(self, self.rectangle(&centres), buckets, tolerance);
            if let Some(radius) = self.promising_radius(counter, half_diagonal, lower) {
                let corners = [pixels.min, pixels.max.map(|end| end - 1)];
                let middle =
                    Bounds::of(corners.map(|pixel| self.space.world_centre(pixel))).centre();
                let summed = self.sum_ball(middle, radius * radius);
                let influence = self.least_influence(&summed, &centres);
                if influence > lower {
                    (found, lower) = (Some(summed), influence);
                }
            }
            if let Some(weight) = counter.inner_weight.filter(|_| from < buckets.edge(0)) {
                new.bands.push(Band { from, to: buckets.edge(0), bound: f64::INFINITY, weight });
            }
            counter.add_bands([from, to], self.threshold(lower), new);
        }
        new.keep_above(self.threshold(lower));
        found
    }

    /// The radius of the ball about the middle that should serve the whole rectangle best.
    fn promising_radius(&self, counter: &Counter, half_diagonal: f64, lower: f64) -> Option<f64> {
        let (mut best, mut radius, mut weight) =
            (lower * (1.0 + MIN_GAIN * self.epsilon), None, 0.0);
        for (index, step) in counter.steps.iter().enumerate() {
            if step.bound > best && step.weight > weight {
                let own = counter.buckets.edge(index + 1).sqrt() + half_diagonal as f32;
                let estimate =
                    step.weight * self.powers.at((own + 0.5 * half_diagonal as f32).powi(2));
                radius = if estimate > best { Some(f64::from(own)) } else { radius };
                best = larger(estimate, best);
            }
            weight = step.weight;
        }
        radius
    }
}
