//! A balanced k-d tree. Each node's sites are one run of the tree's arrays.

use super::HeightOrders;
use super::masses::Mass;
use crate::geometry::{Bounds, Point, distance, scaled, smaller, sub};
use crate::points::{Aggregate, PointSet};
use rayon::prelude::*;
use std::array::from_fn;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// Two SIMD groups of four. Smaller leaves cost more in nodes than they save in sites.
pub(super) const MAX_LEAF_SIZE: usize = 8;
/// Less work than this does not repay handing it to another thread.
pub(super) const MIN_SITES_PER_THREAD: usize = 8192;
/// Spare entries, so that four lanes can be loaded from any site on.
const PADDING: usize = 3;

/// A distinct position in the point set, numbered in k-d order. Every tree uses these numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub(crate) struct SiteId(pub u32);

impl SiteId {
    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Numbered as in a binary heap.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) struct KdNodeId(pub u32);

impl KdNodeId {
    pub const ROOT: Self = Self(0);

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn children(self) -> [Self; 2] {
        [Self(2 * self.0 + 1), Self(2 * self.0 + 2)]
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct KdNode<const D: usize> {
    pub bounds: Bounds<D>,
    start: u32,
    end: u32,
    pub aggregate: Aggregate<D>,
}

impl<const D: usize> KdNode<D> {
    #[inline(always)]
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline(always)]
    pub fn sites(&self) -> impl ExactSizeIterator<Item = SiteId> + use<D> {
        (self.start..self.end).map(SiteId)
    }
}

#[derive(Debug)]
pub(crate) struct KdTree<const D: usize> {
    pub(super) coordinates: [Vec<f64>; D],
    pub(super) weights: Vec<f64>,
    pub(super) ids: Vec<u64>,
    pub(super) rows: Vec<u64>,
    /// Each site's index in the point set.
    sources: Vec<u32>,
    pub(super) nodes: Vec<KdNode<D>>,
    pub(super) masses: OnceLock<Vec<Mass<D>>>,
    origin: Point<D>,
    least_weight: f64,
    /// The last that were asked for.
    height_orders: Mutex<Option<Arc<HeightOrders<D>>>>,
}

impl<const D: usize> KdTree<D> {
    pub fn new(points: &PointSet<D>) -> Self {
        let sites = points.sites();
        let levels = sites.len().div_ceil(MAX_LEAF_SIZE).next_power_of_two().ilog2();
        let mut order: Vec<(Point<D>, u32)> =
            sites.iter().zip(0..).map(|(site, index)| (site.position, index)).collect();
        partition_by_medians(&mut order, levels);
        let origin = points.bounds().centre();
        let padded_len = sites.len() + PADDING;
        let (mut weights, mut ids, mut rows) =
            (vec![0.0; padded_len], vec![0; padded_len], vec![0; padded_len]);
        let entries = (&order, &mut weights, &mut ids, &mut rows).into_par_iter();
        entries.with_min_len(MIN_SITES_PER_THREAD).for_each(|(entry, weight, id, rows)| {
            let site = &sites[entry.1 as usize];
            let own = Aggregate::of(site, points.rows_of(site)[0], origin);
            (*weight, *id, *rows) = (own.weight, own.id, u64::from(own.rows));
        });
        let along = |axis: usize| order.iter().map(move |entry| entry.0[axis]);
        let mut tree = Self {
            coordinates: from_fn(|axis| along(axis).chain([0.0; PADDING]).collect()),
            weights,
            ids,
            rows,
            sources: order.iter().map(|entry| entry.1).collect(),
            nodes: Vec::new(),
            masses: OnceLock::new(),
            origin,
            least_weight: sites.iter().map(|site| site.weight).fold(f64::INFINITY, smaller),
            height_orders: Mutex::default(),
        };
        tree.summarise(levels);
        tree
    }

    /// Fills in each node's run of sites, and then its bounds and sums from the leaves up.
    fn summarise(&mut self, levels: u32) {
        let count = (2 << levels) - 1;
        let whole = KdNode {
            bounds: Bounds::EMPTY,
            start: 0,
            end: self.len() as u32,
            aggregate: Aggregate::ZERO,
        };
        let mut nodes = vec![whole; count];
        for parent in 0..count / 2 {
            let KdNode { start, end, .. } = nodes[parent];
            let middle = start + (end - start) / 2;
            nodes[2 * parent + 1] = KdNode { start, end: middle, ..whole };
            nodes[2 * parent + 2] = KdNode { start: middle, end, ..whole };
        }
        let leaves = nodes[count / 2..].par_iter_mut();
        leaves.with_min_len(MIN_SITES_PER_THREAD / MAX_LEAF_SIZE).for_each(|node| {
            node.bounds = Bounds::of(node.sites().map(|site| self.position(site)));
            node.aggregate = node.sites().map(|site| self.aggregate(site)).sum();
        });
        for parent in (0..count / 2).rev() {
            let (left, right) = (2 * parent + 1, 2 * parent + 2);
            nodes[parent].bounds = nodes[left].bounds.union(&nodes[right].bounds);
            nodes[parent].aggregate =
                [nodes[left].aggregate, nodes[right].aggregate].into_iter().sum();
        }
        self.nodes = nodes;
    }

    /// The number of sites.
    pub fn len(&self) -> usize {
        self.sources.len()
    }

    pub fn sites(&self) -> impl ExactSizeIterator<Item = SiteId> + use<D> {
        self.root().sites()
    }

    #[inline(always)]
    pub fn position(&self, site: SiteId) -> Point<D> {
        from_fn(|axis| self.coordinates[axis][site.index()])
    }

    #[inline(always)]
    pub fn weight(&self, site: SiteId) -> f64 {
        self.weights[site.index()]
    }

    #[inline(always)]
    pub fn weights_in(&self, range: Range<usize>) -> &[f64] {
        &self.weights[range]
    }

    #[inline(always)]
    pub fn aggregate(&self, site: SiteId) -> Aggregate<D> {
        let weight = self.weight(site);
        let moment = scaled(sub(self.position(site), self.origin), weight);
        Aggregate {
            weight,
            moment,
            id: self.ids[site.index()],
            rows: self.rows[site.index()] as u32,
        }
    }

    pub(super) fn source(&self, site: SiteId) -> usize {
        self.sources[site.index()] as usize
    }

    /// The point that aggregates' moments are measured from.
    pub fn origin(&self) -> Point<D> {
        self.origin
    }

    pub fn least_weight(&self) -> f64 {
        self.least_weight
    }

    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn root(&self) -> &KdNode<D> {
        &self.nodes[0]
    }

    #[inline(always)]
    pub fn node(&self, id: KdNodeId) -> &KdNode<D> {
        &self.nodes[id.index()]
    }

    #[inline(always)]
    pub fn is_leaf(&self, id: KdNodeId) -> bool {
        id.index() >= self.nodes.len() / 2
    }

    /// Diagrams that ask for the same directions share the orders.
    pub fn height_orders(&self, ups: Vec<Point<D>>) -> Arc<HeightOrders<D>> {
        let mut last = self.height_orders.lock().unwrap_or_else(PoisonError::into_inner);
        let known = last.take().filter(|orders| orders.ups == ups);
        last.insert(known.unwrap_or_else(|| Arc::new(HeightOrders::new(self.len(), ups)))).clone()
    }

    /// The radius about [`Self::origin`] that holds every site, rounded up.
    pub fn enclosing_radius(&self) -> f64 {
        let farthest = self.sites().map(|site| distance(self.position(site), self.origin));
        // Far more than the rounding of one distance.
        farthest.fold(0.0, f64::max) * (1.0 + 1e-12)
    }
}

/// Orders `entries` so that halving the slice `levels` times gives the tree's nodes.
fn partition_by_medians<const D: usize>(entries: &mut [(Point<D>, u32)], levels: u32) {
    if levels == 0 {
        return;
    }
    let axis = Bounds::of(entries.iter().map(|entry| entry.0)).longest_axis();
    let middle = entries.len() / 2;
    entries.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (left, right) = entries.split_at_mut(middle);
    if middle < MIN_SITES_PER_THREAD {
        partition_by_medians(left, levels - 1);
        partition_by_medians(right, levels - 1);
    } else {
        rayon::join(
            || partition_by_medians(left, levels - 1),
            || partition_by_medians(right, levels - 1),
        );
    }
}
