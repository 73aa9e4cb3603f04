//! The sites in order along one direction, so that a half-space is summed by binary search.

use super::{KdTree, SiteId};
use crate::geometry::{HalfSpace, Point, Region, dot, length, sub};
use crate::points::Aggregate;
use rayon::prelude::*;
use std::sync::OnceLock;

/// Prefix sums are kept once for each run of sites. Runs are as short as this many allow, since
/// the run that a boundary crosses is read site by site.
const MAX_RUNS: usize = 1 << 15;
/// With runs this long, an order takes ten bytes a site.
const MAX_RUN: usize = 16;
/// With more sites than this in the runs that the boundary may cross, the k-d tree is quicker.
const MAX_READ: usize = 64;
/// Well over the rounding of a height, as a share of the coordinates that went into it.
const HEIGHT_ROUNDING: f64 = 1e-14;
/// A site's number fits in this many bits, and its rounded height takes the rest of a sort key.
const SITE_BITS: u32 = 24;
/// With fewer sites than this, the k-d tree sums a half-space as fast as an order.
const MIN_ORDERED: usize = 24;
/// Putting this many sites in order takes about as long as one sum by the k-d tree.
const SITES_PER_SUM: u64 = 48;
/// All the orders together hold no more sites than this, which is 400 MiB in the plane.
const MAX_ORDERED: usize = 5 << 23;

/// An order for each of some directions, made on first use.
#[derive(Debug)]
pub(crate) struct HeightOrders<const D: usize> {
    pub(super) ups: Vec<Point<D>>,
    /// Empty where they would not pay, or not fit.
    orders: Vec<OnceLock<HeightOrder<D>>>,
}

impl<const D: usize> HeightOrders<D> {
    pub(super) fn new(site_count: usize, ups: Vec<Point<D>>) -> Self {
        // An order of short runs takes as much room as one of this many sites.
        let room = (site_count * MAX_RUN).min(site_count.max(MAX_RUNS * MAX_RUN));
        let is_ordered = site_count >= MIN_ORDERED && room <= MAX_ORDERED / ups.len();
        let orders = ups.iter().filter(|_| is_ordered).map(|_| OnceLock::new()).collect();
        Self { ups, orders }
    }

    pub fn are_made(&self) -> bool {
        self.orders.iter().all(|order| order.get().is_some())
    }

    /// Makes them if that takes less time than this many sums by the k-d tree. They are made side by
    /// side, so that no thread has to wait for another's.
    pub fn build_for(&self, kd: &KdTree<D>, sums: u64) {
        if sums * SITES_PER_SUM < (kd.len() * self.ups.len()) as u64 {
            return;
        }
        self.orders.par_iter().zip(&self.ups).for_each(|(order, &up)| {
            order.get_or_init(|| HeightOrder::new(kd, up));
        });
    }

    /// The sums over `side`. It faces the direction of that number, where the reverse directions are
    /// numbered after all the others.
    #[inline]
    pub fn aggregate_in(
        &self,
        kd: &KdTree<D>,
        direction: usize,
        side: &HalfSpace<D>,
    ) -> Aggregate<D> {
        let pair = direction.checked_sub(self.ups.len()).unwrap_or(direction);
        let Some(order) = self.orders.get(pair) else { return kd.aggregate_in(side) };
        order.get_or_init(|| HeightOrder::new(kd, self.ups[pair])).aggregate_in(kd, side)
    }
}

#[derive(Debug)]
pub(super) struct HeightOrder<const D: usize> {
    up: Point<D>,
    run: usize,
    sites: Vec<SiteId>,
    /// The height of each run's first site, rounded down.
    heights: Vec<f64>,
    /// How far a site can be out of order.
    disorder: f64,
    /// The sums before each run, and from it on. Both are kept, as subtracting weights can cancel.
    below: Vec<Aggregate<D>>,
    above: Vec<Aggregate<D>>,
}

impl<const D: usize> HeightOrder<D> {
    /// `up` is a unit vector. This uses no other thread, so it may run under a lock.
    pub fn new(kd: &KdTree<D>, up: Point<D>) -> Self {
        const { assert!(crate::limits::MAX_POINTS < 1 << SITE_BITS) };
        let extent = kd.root().bounds.extent();
        // Heights are within this of zero, with room to spare.
        let reach = length(extent).max(1e-290);
        let step = 2.0 * reach / (1u64 << (64 - SITE_BITS)) as f64;
        let key = |site: SiteId| {
            let height = dot(sub(kd.position(site), kd.origin()), up);
            (((height + reach) / step) as u64).min(u64::MAX >> SITE_BITS) << SITE_BITS
                | u64::from(site.0)
        };
        let mut keys: Vec<u64> = kd.sites().map(key).collect();
        keys.sort_unstable();
        let sites: Vec<SiteId> =
            keys.iter().map(|key| SiteId((key % (1 << SITE_BITS)) as u32)).collect();
        let run = kd.len().div_ceil(MAX_RUNS).min(MAX_RUN);
        let runs: Vec<Aggregate<D>> =
            sites.chunks(run).map(|run| run.iter().map(|&site| kd.aggregate(site)).sum()).collect();
        let mut above = prefix_sums(runs.iter().rev());
        above.reverse();
        Self {
            up,
            run,
            sites,
            heights: keys
                .iter()
                .step_by(run)
                .map(|key| (key >> SITE_BITS) as f64 * step - reach)
                .collect(),
            disorder: 2.0 * step + HEIGHT_ROUNDING * extent.iter().sum::<f64>(),
            below: prefix_sums(runs.iter()),
            above,
        }
    }

    /// As [`KdTree::aggregate_in`], for a half-space that faces up or down.
    #[inline]
    pub fn aggregate_in(&self, kd: &KdTree<D>, side: &HalfSpace<D>) -> Aggregate<D> {
        let offset = sub(side.through, kd.origin());
        let size: f64 = offset.iter().map(|x| x.abs()).sum();
        let (level, margin) = (dot(offset, self.up), HEIGHT_ROUNDING * size + self.disorder);
        let first = self.heights.partition_point(|&low| low < level - margin).saturating_sub(1);
        let starts = self.heights[first..].iter().take(MAX_READ + 1);
        let end = first + starts.take_while(|&&low| low <= level + margin).count();
        if (end - first) * self.run > MAX_READ {
            return kd.aggregate_in(side);
        }
        let mut total = if side.normal == self.up { self.above[end] } else { self.below[first] };
        for &site in &self.sites[first * self.run..self.sites.len().min(end * self.run)] {
            // With no branch, the sites' scattered memory is fetched side by side.
            total += std::hint::select_unpredictable(
                side.contains(kd.position(site)),
                kd.aggregate(site),
                Aggregate::ZERO,
            );
        }
        total
    }
}

/// The sums of none, one, two and so on of `parts`.
fn prefix_sums<'a, const D: usize>(
    parts: impl Iterator<Item = &'a Aggregate<D>>,
) -> Vec<Aggregate<D>> {
    let mut sum = Aggregate::ZERO;
    let sums = parts.map(|&part| {
        sum += part;
        sum
    });
    std::iter::once(Aggregate::ZERO).chain(sums).collect()
}
