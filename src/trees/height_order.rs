//! The sites in order along one direction, so that a half-space is summed by binary search.

use super::{KdTree, SiteId};
use crate::geometry::{HalfSpace, Point, Region, dot, sub};
use crate::points::Aggregate;

/// Prefix sums are kept once for each run of this many sites, so the order takes ten bytes a site.
const RUN: usize = 16;
/// Runs that the boundary may cross are read site by site. Beyond this many, the k-d tree is
/// quicker.
const MAX_CROSSED_RUNS: usize = 4;
/// Well over the rounding of a height, as a share of the coordinates that went into it.
const HEIGHT_ROUNDING: f64 = 1e-14;

#[derive(Debug)]
pub(crate) struct HeightOrder<const D: usize> {
    up: Point<D>,
    sites: Vec<SiteId>,
    /// The height of each run's first site.
    heights: Vec<f64>,
    /// The sums before each run, and from it on. Both are kept, as subtracting weights can cancel.
    below: Vec<Aggregate<D>>,
    above: Vec<Aggregate<D>>,
}

impl<const D: usize> HeightOrder<D> {
    /// `up` is a unit vector. This uses no other thread, so it may run under a lock.
    pub fn new(kd: &KdTree<D>, up: Point<D>) -> Self {
        let height = |site| dot(sub(kd.position(site), kd.origin()), up);
        let mut order: Vec<(f64, SiteId)> = kd.sites().map(|site| (height(site), site)).collect();
        order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let runs: Vec<Aggregate<D>> = order
            .chunks(RUN)
            .map(|run| run.iter().map(|entry| kd.aggregate(entry.1)).sum())
            .collect();
        let mut above = prefix_sums(runs.iter().rev());
        above.reverse();
        Self {
            up,
            sites: order.iter().map(|entry| entry.1).collect(),
            heights: order.iter().step_by(RUN).map(|entry| entry.0).collect(),
            below: prefix_sums(runs.iter()),
            above,
        }
    }

    /// As [`KdTree::aggregate_in`], for a half-space that faces up or down.
    pub fn aggregate_in(&self, kd: &KdTree<D>, side: &HalfSpace<D>) -> Aggregate<D> {
        let offset = sub(side.through, kd.origin());
        let size: f64 = offset.iter().chain(&kd.root().bounds.extent()).map(|x| x.abs()).sum();
        let (level, margin) = (dot(offset, self.up), HEIGHT_ROUNDING * size + f64::MIN_POSITIVE);
        let first = self.heights.partition_point(|&low| low < level - margin).saturating_sub(1);
        let starts = self.heights[first..].iter().take(MAX_CROSSED_RUNS + 1);
        let end = first + starts.take_while(|&&low| low <= level + margin).count();
        if end - first > MAX_CROSSED_RUNS {
            return kd.aggregate_in(side);
        }
        let mut total = if side.normal == self.up { self.above[end] } else { self.below[first] };
        for &site in &self.sites[first * RUN..self.sites.len().min(end * RUN)] {
            if side.contains(kd.position(site)) {
                total += kd.aggregate(site);
            }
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
