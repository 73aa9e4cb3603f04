//! Range and nearest-site queries on the k-d tree.

use super::{KdNodeId, KdTree, RegionSum, SiteId};
use crate::geometry::{
    MAGNIFIED, Overlap, Point, Region, length, magnified_offset, scaled, with_simd,
};
use crate::points::Aggregate;
use fearless_simd::{f64x4, prelude::*};

/// Testing this many sites four at a time beats descending further.
const MAX_SCANNED: usize = 64;

/// The tree is at most 21 levels deep, and a search leaves one node waiting at each. Indices are
/// taken modulo this power of two, which spares a bounds check.
const STACK_SIZE: usize = 32;

/// The nodes that a depth-first search has still to visit.
pub(crate) struct NodeStack {
    nodes: [KdNodeId; STACK_SIZE],
    len: usize,
}

impl NodeStack {
    #[inline(always)]
    pub fn root() -> Self {
        Self { nodes: [KdNodeId::ROOT; STACK_SIZE], len: 1 }
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<KdNodeId> {
        self.len = self.len.checked_sub(1)?;
        Some(self.nodes[self.len % STACK_SIZE])
    }

    /// The first is popped first.
    #[inline(always)]
    pub fn push(&mut self, [first, second]: [KdNodeId; 2]) {
        self.nodes[self.len % STACK_SIZE] = second;
        self.nodes[(self.len + 1) % STACK_SIZE] = first;
        self.len += 2;
    }
}

impl<const D: usize> KdTree<D> {
    /// The positions of four sites from `first` on. Lanes past the last site hold zeros.
    #[inline(always)]
    pub fn four_positions<S: Simd>(&self, simd: S, first: usize) -> [f64x4<S>; D] {
        let mut positions = [f64x4::splat(simd, 0.0); D];
        for (lanes, along) in positions.iter_mut().zip(&self.coordinates) {
            *lanes = f64x4::from_slice(simd, &along[first..first + 4]);
        }
        positions
    }

    /// The sums over the sites in `region`, at a cost that follows its boundary.
    pub fn aggregate_in(&self, region: &impl Region<D>) -> Aggregate<D> {
        with_simd!(simd => self.aggregate_with(simd, region))
    }

    #[inline(always)]
    fn aggregate_with<S: Simd>(&self, simd: S, region: &impl Region<D>) -> Aggregate<D> {
        let (mut sum, mut pending) = (RegionSum::new(simd), NodeStack::root());
        while let Some(id) = pending.pop() {
            let node = self.node(id);
            match region.overlap(&node.bounds) {
                Overlap::Outside => {}
                Overlap::Inside => sum.add_whole(node),
                Overlap::Partly if node.range().len() > MAX_SCANNED => pending.push(id.children()),
                Overlap::Partly => sum.add_part(self, node, region),
            }
        }
        sum.total()
    }

    /// Fills `found` with the sites in `region`. Gives up, with `false`, on more than `limit`.
    pub fn collect_in(
        &self,
        region: &impl Region<D>,
        limit: usize,
        found: &mut Vec<SiteId>,
    ) -> bool {
        found.clear();
        let mut pending = NodeStack::root();
        while let Some(id) = pending.pop() {
            let node = self.node(id);
            match region.overlap(&node.bounds) {
                Overlap::Outside => {}
                Overlap::Inside if found.len() + node.range().len() > limit => return false,
                Overlap::Inside => found.extend(node.sites()),
                Overlap::Partly if !self.is_leaf(id) => pending.push(id.children()),
                Overlap::Partly => {
                    found.extend(node.sites().filter(|&site| region.contains(self.position(site))));
                    if found.len() > limit {
                        return false;
                    }
                }
            }
        }
        true
    }

    pub fn sites_in(&self, region: &impl Region<D>) -> Vec<SiteId> {
        let mut found = Vec::new();
        self.collect_in(region, usize::MAX, &mut found);
        found
    }

    /// The site nearest to `query`, and its distance.
    pub fn nearest(&self, query: Point<D>) -> (SiteId, f64) {
        let mut best = (SiteId(0), f64::INFINITY);
        self.nearest_under(KdNodeId::ROOT, query, &mut best);
        (best.0, best.1 / MAGNIFIED)
    }

    fn nearest_under(&self, id: KdNodeId, query: Point<D>, best: &mut (SiteId, f64)) {
        if self.is_leaf(id) {
            for site in self.node(id).sites() {
                let away = length(magnified_offset(self.position(site), query));
                if away < best.1 {
                    *best = (site, away);
                }
            }
            return;
        }
        let [left, right] = id
            .children()
            .map(|id| (id, length(scaled(self.node(id).bounds.gap_to(query), MAGNIFIED))));
        for (child, gap) in if left.1 <= right.1 { [left, right] } else { [right, left] } {
            if gap < best.1 {
                self.nearest_under(child, query, best);
            }
        }
    }
}
