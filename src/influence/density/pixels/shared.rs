//! Counts for a rectangle of pixels, and the one ball that they can share.

use super::counter::Counter;
use super::edge_powers::{BAND_SHIFT, MANTISSA_BITS};
use super::histogram::{Buckets, NodeTolerance};
use super::rivals::{Band, Rivals, runs, span};
use super::sectors::Sectors;
use super::sites::Rectangle;
use super::solver::{BallSolver, SummedBall};
use crate::geometry::{
    Bounds, PixelRect, Point, add, distance, larger, length, length_squared, scaled,
};
use crate::influence::pixels::{BATCH, BLOCK, Square};

/// A ball is summed only if it looks better than the one in hand by this share of ε. It looks better
/// than it is, since it is judged by its bound.
const MIN_GAIN: f64 = 0.6;
/// The same for squares wider than a block. They are few, and a poor ball in one would show as a step
/// in a territory's edge.
const MIN_WIDE_GAIN: f64 = 0.2;
/// A ball leans so as to suit the pixels within this share of its rectangle's half diagonal.
const SPREAD: f64 = 0.6;
/// The most that the square of a lean counts for, and the longest move as a share of the radius.
const MAX_LEAN: f64 = 0.98;
const MAX_MOVE: f64 = 0.25;

/// Sectors serve the radii from this many times their square's side.
const SECTOR_RADIUS: f32 = 2.0;
/// Or from this many over the slack, since their error in a distance grows with the side.
const FINE_SECTOR_RADIUS: f32 = 0.12;
/// With fewer sites in reach than this for each entry of their table, counting each time is quicker.
const MIN_SITES_PER_ENTRY: f64 = 0.1;
/// A ring's width, as a share of the slack times the radius.
const RING_WIDTH: f32 = 0.1;

impl BallSolver<'_> {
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
        lower: f64,
        old: &Rivals,
        new: &mut Rivals,
    ) -> Option<SummedBall> {
        let centres = self.centres_of(pixels);
        let half_diagonal = 0.5 * distance(centres.min, centres.max);
        let tolerance = NodeTolerance { ratio: self.node_ratio, size: half_diagonal as f32 };
        // Radii under the rectangle's own size cannot be told apart.
        let least = ((0.25 * half_diagonal * half_diagonal) as f32).max(self.min_squared_radius);

        new.bands.clear();
        new.settled = old.settled;
        let around = self.rectangle(&centres);
        for run in runs(&old.bands) {
            let [mut from, end] = span(run);
            if end <= least {
                new.bands.extend(run);
                continue;
            }
            while from < end {
                let (level, to) = counter.next_source([from, end]);
                if let Some(level) = level {
                    counter.read(self, level, around, [from, to]);
                } else {
                    // Buckets much finer than a move across the rectangle gain nothing.
                    let width = (half_diagonal as f32 / to.sqrt()).max(f32::MIN_POSITIVE);
                    let log_width = (width.to_bits() >> MANTISSA_BITS) as i32 - (f32::MAX_EXP - 1);
                    let shift = MANTISSA_BITS.saturating_add_signed(log_width);
                    let shift = shift.clamp(self.lone_shift - 1, BAND_SHIFT);
                    let buckets = Buckets::over([from.max(least), to], shift);
                    counter.count(self, around, buckets, tolerance);
                    if let Some(weight) = counter.inner_weight.filter(|_| from < buckets.edge(0)) {
                        new.bands.push(Band::unbounded([from, buckets.edge(0)], weight));
                    }
                }
                counter.add_bands([from, to], self.threshold(lower), new);
                from = to;
            }
        }
        let gain = if pixels.size()[0] > BLOCK { MIN_WIDE_GAIN } else { MIN_GAIN };
        let wanted = lower * (1.0 + gain * self.epsilon);
        let found = self.promising_radius(&new.bands, half_diagonal, wanted).and_then(|radius| {
            let corners = [pixels.min, pixels.max.map(|end| end - 1)];
            let middle = Bounds::of(corners.map(|pixel| self.space.world_centre(pixel))).centre();
            Some(self.sum_leaning_ball(counter, middle, radius, SPREAD * half_diagonal))
                .filter(|ball| self.least_influence(ball, &centres) > lower)
        });
        let lower = found.map_or(lower, |ball| self.least_influence(&ball, &centres));
        new.keep_above(self.threshold(lower));
        found
    }

    /// A ball with about the same members as the one of this radius about `world_centre`, for the
    /// pixels within `spread` of there.
    ///
    /// Where its outermost members lie to one side, its centre moves toward them. A step toward them
    /// then gains influence, as it does for the best ball, and a step across loses little.
    fn sum_leaning_ball(
        &self,
        counter: &mut Counter,
        world_centre: Point<2>,
        radius: f64,
        spread: f64,
    ) -> SummedBall {
        let (frame, squared) = (self.space.frame, radius * radius);
        let centre = frame.local(world_centre).map(|along| along as f32);
        let serves = |it: &&mut Sectors| (it.span[0]..it.span[1]).contains(&(squared as f32));
        let lean = counter.sectors.iter_mut().find(serves).and_then(|sectors| {
            sectors.fill(&self.sites);
            sectors.lean(&self.sides, centre, radius as f32)
        });
        let lean = lean.unwrap_or_default().map(f64::from);
        let strength = length_squared(lean).min(MAX_LEAN);
        let step = (spread / (1.0 - strength).sqrt()).min(MAX_MOVE * radius);
        let moved = add(world_centre, scaled(lean, step / frame.scale));
        counter.summer.sum_ball(self, moved, (radius - step * strength).powi(2))
    }

    /// Has a square's parts read the larger radii of `rivals` from sectors, if many sites lie there.
    pub(super) fn plan_sectors(&self, counter: &mut Counter, square: Square, rivals: &Rivals) {
        let sectors = &mut counter.sectors[(square.side / BLOCK).ilog2() as usize];

        // Each size of square serves one doubling of the radius, and a batch all that it can beyond.
        let min_radius =
            SECTOR_RADIUS.max(FINE_SECTOR_RADIUS / self.slack as f32) * square.side as f32;
        let max_radius = if square.side == BATCH { f32::INFINITY } else { 2.0 * min_radius };
        // No count of any kind serves the radii that rounded positions would blur.
        let limits = [min_radius.powi(2).max(self.min_squared_radius), max_radius.powi(2)];
        let mut within =
            rivals.bands.iter().filter(|band| band.to > limits[0] && band.from < limits[1]);
        let Some(first) = within.next() else { return };
        let last = within.next_back().unwrap_or(first);
        let span = [first.from.max(limits[0]), last.to.min(limits[1])];
        let ring_width = span[0].sqrt() * RING_WIDTH * self.slack as f32;
        sectors.plan(self.rectangle(&self.centres_of(square.rect())), span, ring_width);
        if last.peak_weight < MIN_SITES_PER_ENTRY * sectors.entry_count() as f64 * self.mean_weight
        {
            sectors.clear();
        }
    }

    /// The radius of the ball about the middle that should give the rectangle most, if that is over
    /// `best`.
    fn promising_radius(&self, bands: &[Band], half_diagonal: f64, mut best: f64) -> Option<f64> {
        let mut radius = None;
        for band in bands {
            let own = band.peak_radius_squared.sqrt() + half_diagonal as f32;
            let squared = (own + 0.5 * half_diagonal as f32).powi(2).max(self.min_squared_radius);
            let estimate = band.peak_weight * self.powers.at(squared);
            radius = if estimate > best { Some(f64::from(own)) } else { radius };
            best = larger(estimate, best);
        }
        radius
    }
}
