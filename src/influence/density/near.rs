//! The few points nearest a box, compared one by one.
//!
//! Everything is in the box's frame. Ranks come from comparing all pairs, four at a time, which
//! at this size beats a sort.

use super::BallModel;
use crate::geometry::{MAX_CORNERS, corner_offset, larger};
use crate::influence::certificate::LocalPoints;
use crate::trees::SiteId;
use fearless_simd::{f64x4, prelude::*};

/// The work on a list grows as its square, so beyond this bands are cheaper.
pub(super) const MAX_NEAR: usize = 32;
/// More than rounding can move a squared distance to a corner, where its terms cancel.
const CORNER_ROUNDING: f64 = 1e-12;
/// Where unused lanes sit: beyond every rival, with no weight.
const FAR_AWAY: f64 = 1e120;

type Lanes = [f64; MAX_NEAR];

/// The points that a small rival cluster can be made of.
#[derive(Clone, Copy, Default)]
pub(super) struct NearList {
    sites: [SiteId; MAX_NEAR],
    len: usize,
    /// Every point closer than this to the centre is listed.
    pub complete_radius: f64,
}

impl NearList {
    pub fn new(sites: &[SiteId], complete_radius: f64) -> Self {
        let mut list = Self { len: sites.len(), complete_radius, ..Self::default() };
        list.sites[..sites.len()].copy_from_slice(sites);
        list
    }

    #[inline(always)]
    pub fn sites(&self) -> &[SiteId] {
        &self.sites[..self.len]
    }
}

/// A near list as seen from one box.
pub(super) struct RankedList<const D: usize> {
    sites: [SiteId; MAX_NEAR],
    len: usize,
    offsets: [Lanes; D],
    weights: Lanes,
    /// Squared distances from the centre.
    pub squared: Lanes,
    /// For each point, the weight of its ball: all that is no farther from the centre.
    pub within: Lanes,
    /// For each point, the most influence that a part of its ball can have with it as a member.
    upper_bounds: Lanes,
}

impl<const D: usize> Default for RankedList<D> {
    fn default() -> Self {
        let zero = [0.0; MAX_NEAR];
        Self {
            sites: Default::default(),
            len: 0,
            offsets: [zero; D],
            weights: zero,
            squared: zero,
            within: zero,
            upper_bounds: zero,
        }
    }
}

/// Bounds over the box on the clusters of a near list.
#[derive(Clone, Copy, Default)]
pub(super) struct NearBounds {
    /// The outermost point of the best ball at the centre.
    pub best: Option<usize>,
    pub at_centre: f64,
    /// Some cluster has this influence everywhere.
    pub lower_bound: f64,
    /// No cluster has more anywhere.
    pub upper_bound: f64,
}

#[inline(always)]
fn load<S: Simd>(simd: S, lanes: &Lanes, group: usize) -> f64x4<S> {
    f64x4::from_slice(simd, &lanes[4 * group..4 * group + 4])
}

#[inline(always)]
fn store<S: Simd>(values: f64x4<S>, lanes: &mut Lanes, group: usize) {
    values.store_slice(&mut lanes[4 * group..4 * group + 4]);
}

impl<const D: usize> RankedList<D> {
    #[inline(always)]
    fn groups(&self) -> std::ops::Range<usize> {
        0..self.len.div_ceil(4).min(MAX_NEAR / 4)
    }

    /// For four of `keys`, the weight of the points whose key is no greater.
    #[inline(always)]
    fn weight_up_to<S: Simd>(&self, simd: S, keys: &Lanes, group: usize) -> f64x4<S> {
        let (limit, zero) = (load(simd, keys, group), f64x4::splat(simd, 0.0));
        let mut sums = [zero; 2];
        let used = 2 * self.len.div_ceil(2);
        for (keys, weights) in keys[..used].chunks_exact(2).zip(self.weights.chunks_exact(2)) {
            for parity in 0..2 {
                let weight = f64x4::splat(simd, weights[parity]);
                sums[parity] += limit.simd_ge(keys[parity]).select(weight, zero);
            }
        }
        sums[0] + sums[1]
    }

    /// Loads the list, and bounds the influence of its clusters.
    #[inline(always)]
    pub fn load_list<S: Simd>(
        &mut self,
        simd: S,
        LocalPoints { kd, frame, half_side }: LocalPoints<'_, D>,
        list: &NearList,
        model: &BallModel<D>,
    ) -> NearBounds {
        let (min_weight, power) = (model.min_weight, &model.power);
        (self.sites, self.len) = (list.sites, list.len);
        for index in 0..4 * self.groups().end {
            let (offset, weight) = match list.sites().get(index) {
                Some(&site) => (frame.local(kd.position(site)), kd.weight(site)),
                None => ([FAR_AWAY; D], 0.0),
            };
            for (lanes, along) in self.offsets.iter_mut().zip(offset) {
                lanes[index] = along;
            }
            self.weights[index] = weight;
            self.squared[index] = crate::geometry::length_squared(offset);
        }
        let zero = f64x4::splat(simd, 0.0);
        let (mut lower_bound, mut upper_bound, mut at_centre) = (zero, zero, [0.0; MAX_NEAR]);
        for group in self.groups() {
            let within = self.weight_up_to(simd, &self.squared, group);
            store(within, &mut self.within, group);
            let (squared, competes) =
                (load(simd, &self.squared, group), within.simd_ge(min_weight));
            store(
                competes.select(within / power.of_each_squared(squared), zero),
                &mut at_centre,
                group,
            );
            if half_side == 0.0 {
                continue;
            }
            let mut gap = zero;
            for offsets in &self.offsets {
                let outside = (load(simd, offsets, group).abs() - 1.0).max(zero);
                gap += outside * outside;
            }
            // A gap is a difference, so it is made smaller by more than it can be rounded.
            let gap = (gap - CORNER_ROUNDING).max(zero);
            let upper_bounds = competes.select(within / power.of_each_squared(gap), zero);
            store(upper_bounds, &mut self.upper_bounds, group);
            upper_bound = upper_bound.max(upper_bounds);
            let radius = squared.sqrt() + (D as f64).sqrt();
            lower_bound = lower_bound
                .max(competes.select(within / power.of_each_squared(radius * radius), zero));
        }
        let mut bounds = NearBounds {
            lower_bound: lower_bound.reduce_max(),
            upper_bound: upper_bound.reduce_max(),
            ..NearBounds::default()
        };
        let mut best = MAX_NEAR;
        for (index, &value) in at_centre[..self.len].iter().enumerate() {
            best = if value > bounds.at_centre { index } else { best };
            bounds.at_centre = larger(value, bounds.at_centre);
        }
        bounds.best = (best < MAX_NEAR).then_some(best);
        bounds
    }

    /// Drops the outer points that no cluster with an influence of `lower_bound` can include.
    #[inline(always)]
    pub fn trim(&self, lower_bound: f64, list: &mut NearList) {
        let mut cutoff = -1.0;
        for (&upper_bound, &squared) in self.upper_bounds[..self.len].iter().zip(&self.squared) {
            cutoff = larger(cutoff, if upper_bound >= lower_bound { squared } else { -1.0 });
        }
        let mut first_dropped = f64::INFINITY;
        list.len = 0;
        for (&site, &squared) in self.sites[..self.len].iter().zip(&self.squared) {
            // Each site is written, and kept only if the length moves on: there is no branch to
            // mispredict.
            list.sites[list.len % MAX_NEAR] = site;
            list.len += usize::from(squared <= cutoff);
            let dropped = if squared <= cutoff { f64::INFINITY } else { squared };
            first_dropped = crate::geometry::smaller(first_dropped, dropped);
        }
        list.complete_radius = list.complete_radius.min(first_dropped.sqrt());
    }

    /// The listed members of the ball whose outermost point is `last`.
    #[inline(always)]
    pub fn members(&self, last: usize) -> impl Iterator<Item = SiteId> {
        let inside = self.squared[..self.len].iter().map(move |&d| d <= self.squared[last]);
        self.sites.iter().zip(inside).filter(|(_, inside)| *inside).map(|(&site, _)| site)
    }

    /// The squared distances of four points from one corner.
    #[inline(always)]
    fn squared_from<S: Simd>(&self, simd: S, corner: usize, group: usize) -> f64x4<S> {
        let mut sum = f64x4::splat(simd, 0.0);
        for (offsets, along) in self.offsets.iter().zip(corner_offset::<D>(corner)) {
            let apart = load(simd, offsets, group) - along;
            sum += apart * apart;
        }
        sum
    }

    /// The corner test for the ball C whose outermost point is `last`. Returns C's least influence
    /// in the box, and its least ratio to any cluster of the list.
    ///
    /// With z = |q|², a squared distance is linear in (q, z), and the one to C's farthest member
    /// is convex. So a point's least ratio λ to the latter is met at a corner, with z at 0 or D.
    /// A rival whose largest λ is λⱼ then has a squared radius of at least λⱼ times C's, and no
    /// more weight than the points with λ ≤ λⱼ.
    #[inline(always)]
    pub fn corner_test<S: Simd>(&self, simd: S, last: usize, model: &BallModel<D>) -> (f64, f64) {
        let (min_weight, power) = (model.min_weight, &model.power);
        let (zero, diagonal) = (f64x4::splat(simd, 0.0), D as f64);
        let mut farthest = [0.0; MAX_CORNERS];
        for (corner, farthest) in farthest.iter_mut().enumerate().take(1 << D) {
            let mut max = zero;
            for group in self.groups() {
                let member = load(simd, &self.squared, group).simd_le(self.squared[last]);
                max = max.max(member.select(self.squared_from(simd, corner, group), zero));
            }
            *farthest = max.reduce_max() + CORNER_ROUNDING;
        }
        let farthest = &farthest[..1 << D];
        // The ratio at z = D divides by `farthest − diagonal`, which must be safely above zero.
        let is_clear = farthest.iter().all(|&squared| squared > 1.001 * diagonal);
        let mut ratios = [0.0; MAX_NEAR];
        for group in self.groups() {
            let (mut outer, mut inner) = (zero + f64::INFINITY, zero + f64::INFINITY);
            for (corner, &farthest) in farthest.iter().enumerate() {
                let squared = self.squared_from(simd, corner, group) - CORNER_ROUNDING;
                outer = outer.min(squared * (1.0 / farthest));
                inner = inner.min((squared - diagonal) * (1.0 / (farthest - diagonal)));
            }
            // A ratio of 1 or more at z = D holds at z = 0 too.
            let inner = if is_clear { inner.max(zero) } else { zero };
            store(outer.simd_ge(1.0).select(outer, outer.min(inner).max(zero)), &mut ratios, group);
        }
        if self.members(last).count() == 1 {
            // Its ratio to itself is 1, even where the box holds it and the margins say nothing.
            ratios[last] = 1.0;
        }
        let mut rival = zero;
        for group in self.groups() {
            let weight = self.weight_up_to(simd, &ratios, group);
            let influence = weight / power.of_each_squared(load(simd, &ratios, group));
            rival = rival.max(weight.simd_ge(min_weight).select(influence, zero));
        }
        let radius = farthest.iter().copied().fold(0.0, larger).sqrt();
        (self.within[last] / power.of(radius), self.within[last] / rival.reduce_max())
    }
}
