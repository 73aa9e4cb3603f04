//! The best small ball at eight pixels at once, by trying each near site as its outermost member.

use super::solver::BallSolver;
use crate::geometry::{Ball, Bounds, Point, distance, length, length_squared, sub};
use crate::trees::SiteId;
use fearless_simd::{f32x8, prelude::*, u32x8};

/// The cost grows as the square of this. Each has a bit in a `u32`.
pub(super) const MAX_TRIED: usize = 24;
/// The most sites that are gathered for a block, from which its quarters choose. An index into
/// them fits in a byte.
pub(super) const MAX_GATHERED: usize = 160;
/// Nearer than this, in pixels, rounding blurs too much of the radius that a list is complete to.
const MIN_COMPLETE_RADIUS: f64 = 0.3;

/// The best ball at each of eight pixels.
pub(super) struct SmallBalls {
    /// No ball under the list's limit has more influence.
    pub bounds: [f64; 8],
    /// The index of its outermost site, and a bit for each site that may be in it.
    pub outermost: [u32; 8],
    pub members: [u32; 8],
}

#[derive(Clone, Copy, Default)]
pub(super) struct NearSite {
    pub site: SiteId,
    /// In pixel space.
    position: Point<2>,
    /// In units of the mean, so that no influence underflows.
    weight: f32,
}

#[derive(Default)]
pub(super) struct NearSites {
    /// Every site within `radius` of `centre`, in pixel space.
    gathered: Vec<NearSite>,
    centre: Point<2>,
    radius: f64,
    /// Those nearest to the pixels in hand.
    pub tried: Vec<NearSite>,
    /// They are all that a ball about those pixels can hold, up to a little over this squared radius.
    pub limit: f32,
    /// A buffer to use again.
    found: Vec<SiteId>,
}

impl NearSites {
    /// Gathers the sites within `radius` of a block, or none at all if they are too many.
    pub fn gather(&mut self, solver: &BallSolver<'_>, world_centres: &Bounds<2>, radius: f64) {
        let frame = solver.space.frame.moved_to(world_centres.centre());
        self.centre = solver.space.frame.local(frame.centre);
        self.radius = radius + length(frame.local(world_centres.max));
        let ball = Ball { frame, radius_squared: self.radius * self.radius };
        if !solver.kd.collect_in(&ball, MAX_GATHERED, &mut self.found) {
            return self.clear();
        }
        let per_mean = solver.mean_weight.recip();
        self.gathered.clear();
        self.gathered.extend(self.found.iter().map(|&site| NearSite {
            site,
            position: solver.space.frame.local(solver.kd.position(site)),
            weight: ((solver.kd.weight(site) * per_mean) as f32).max(1e-20),
        }));
    }

    pub fn clear(&mut self) {
        self.gathered.clear();
        self.radius = 0.0;
    }

    /// Picks the sites to try for these pixels. Returns whether they settle any useful radius.
    pub fn choose(&mut self, centres: &Bounds<2>) -> bool {
        let complete = self.radius - length(centres.farthest_from(self.centre));
        if complete < MIN_COMPLETE_RADIUS {
            return false;
        }
        // A key is a squared distance with the site's index in its lowest byte. That moves it by far
        // less than the margin of the limit.
        let (mut keys, mut count, mut squared) = ([0; MAX_GATHERED + 1], 0, complete * complete);
        for (index, near) in self.gathered.iter().enumerate() {
            let gap = length_squared(centres.gap_to(near.position));
            keys[count] = gap.to_bits() & !0xff | index as u64;
            count += usize::from(gap < squared);
        }
        if count > MAX_TRIED {
            squared = f64::from_bits(*keys[..count].select_nth_unstable(MAX_TRIED).1);
        }
        let chosen = keys[..count.min(MAX_TRIED)].iter();
        self.tried.clear();
        self.tried.extend(chosen.map(|key| self.gathered[(key & 0xff) as usize]));
        self.limit = (0.998 * squared) as f32;
        squared >= MIN_COMPLETE_RADIUS * MIN_COMPLETE_RADIUS
    }

    /// `pixels` are centres in pixel space.
    #[inline(always)]
    pub fn best_balls<S: Simd>(
        &self,
        simd: S,
        solver: &BallSolver<'_>,
        pixels: &[Point<2>; 8],
    ) -> SmallBalls {
        let zero = f32x8::splat(simd, 0.0);
        // Lengths are in units of the limit, so that no influence underflows.
        let (unit, mean) = (f64::from(self.limit).sqrt(), solver.mean_weight);
        let (per_unit, per_mean) = (unit.recip(), mean.recip());
        let local =
            |position: Point<2>| sub(position, pixels[0]).map(|along| (along * per_unit) as f32);
        let x = f32x8::from_fn(simd, |lane| local(pixels[lane])[0]);
        let y = f32x8::from_fn(simd, |lane| local(pixels[lane])[1]);
        let (mut squares, mut weights) = ([zero; MAX_TRIED], [zero; MAX_TRIED]);
        let (mut count, mut indices, mut nearest) = (0, [0; MAX_TRIED], zero + 1.0);
        for (index, near) in self.tried.iter().enumerate() {
            let [own_x, own_y] = local(near.position);
            let squared = (x - own_x) * (x - own_x) + (y - own_y) * (y - own_y);
            nearest = nearest.min(squared);
            (squares[count], indices[count]) = (squared, index as u32);
            weights[count] = f32x8::splat(simd, near.weight);
            count += usize::from(squared.simd_le(1.0015).any_true());
        }
        let (squares, weights) = (&squares[..count], &weights[..count]);
        let min_weight = (solver.min_weight * per_mean * (1.0 - 1e-5)) as f32;
        let (mut best, mut best_squared, mut outermost) = (zero, zero, u32x8::splat(simd, 0));
        for (&own, &index) in squares.iter().zip(&indices) {
            let mut weight = zero;
            for (other, &other_weight) in squares.iter().zip(weights) {
                weight += other.simd_le(own).select(other_weight, zero);
            }
            let influence = weight * solver.power.of(own);
            let is_better =
                influence.simd_gt(best) & own.simd_le(1.001) & weight.simd_ge(min_weight);
            (best, best_squared) =
                (is_better.select(influence, best), is_better.select(own, best_squared));
            outermost = is_better.select(u32x8::splat(simd, index), outermost);
        }
        // Rounding moves a distance by under 3e-7 of itself plus the width of the pixels.
        let width = (distance(pixels[0], pixels[7]) * per_unit) as f32;
        let error = (zero + 3e-7 * width) / nearest.sqrt() + 3e-7;
        let (mut members, reach) = (u32x8::splat(simd, 0), best_squared * (error * 8.0 + 1.0));
        for (squared, &index) in squares.iter().zip(&indices) {
            members |= squared
                .simd_le(reach)
                .select(u32x8::splat(simd, 1 << index), u32x8::splat(simd, 0));
        }
        let margin = error * (2.0 * solver.exponent as f32) + (solver.power.error + 5e-6);
        let bounds = margin.simd_lt(0.01).select(best * (margin + 1.0), zero + f32::INFINITY);
        let to_pixel_space = mean * solver.inverse_power(unit);
        SmallBalls {
            bounds: bounds.to_array().map(|bound| f64::from(bound) * to_pixel_space),
            outermost: outermost.to_array(),
            members: members.to_array(),
        }
    }
}
