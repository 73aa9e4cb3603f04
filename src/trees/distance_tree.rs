//! The distance-tree T_p of Algorithm 1: single linkage over a spanning graph.
//!
//! It can be as deep as there are points, so nothing here recurses.

use super::identity_table::IdentityTable;
use super::{DisjointSets, KdTree, SiteId};
use crate::geometry::{Bounds, Point, distance};
use crate::points::Aggregate;
use rayon::prelude::*;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Edge {
    pub length: f64,
    pub ends: [SiteId; 2],
}

impl Edge {
    pub fn between<const D: usize>(kd: &KdTree<D>, a: SiteId, b: SiteId) -> Self {
        Self { length: distance(kd.position(a), kd.position(b)), ends: [a.min(b), a.max(b)] }
    }

    /// Shortest first, with ties broken so that every run builds the same tree.
    pub fn sort(edges: &mut [Self]) {
        edges.par_sort_unstable_by_key(|edge| (edge.length.to_bits(), edge.ends));
    }
}

/// Leaves have their site's number. Merges follow, in order of edge length.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub(crate) struct DistanceNodeId(pub u32);

impl DistanceNodeId {
    pub fn leaf(site: SiteId) -> Self {
        Self(site.0)
    }

    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
struct Merge<const D: usize> {
    children: [DistanceNodeId; 2],
    edge: Edge,
    span: f64,
    representative: SiteId,
    sites: u32,
    aggregate: Aggregate<D>,
}

#[derive(Debug)]
pub(crate) struct DistanceTree<const D: usize> {
    merges: Vec<Merge<D>>,
    parents: Vec<DistanceNodeId>,
    /// The sites from left to right, and where each node's run of them starts.
    order: Vec<SiteId>,
    starts: Vec<u32>,
    by_identity: IdentityTable,
}

impl<const D: usize> DistanceTree<D> {
    /// Steps 3 and 4 of Algorithm 1, on the edges of a spanning tree.
    pub(super) fn new(kd: &KdTree<D>, mut edges: Vec<Edge>) -> Self {
        Edge::sort(&mut edges);
        let count = 2 * kd.len() - 1;
        let mut tree = Self {
            merges: Vec::with_capacity(edges.len()),
            parents: vec![DistanceNodeId(count as u32 - 1); count],
            order: vec![SiteId(0); kd.len()],
            starts: vec![0; count],
            by_identity: IdentityTable::default(),
        };
        let mut sets = DisjointSets::new(kd.len());
        let mut top: Vec<DistanceNodeId> = kd.sites().map(|site| DistanceNodeId(site.0)).collect();
        for (edge, index) in edges.into_iter().zip(kd.len() as u32..) {
            let [a, b] = edge.ends.map(|site| sets.find(site.index()));
            let mut children = [top[a], top[b]];
            if tree.site_count(children[0]) < tree.site_count(children[1]) {
                children.reverse();
            }
            let [big, small] = children;
            tree.merges.push(Merge {
                children,
                edge,
                span: tree.span(big) + tree.span(small) + edge.length,
                representative: tree.representative(big),
                sites: (tree.site_count(big) + tree.site_count(small)) as u32,
                aggregate: [tree.aggregate(kd, big), tree.aggregate(kd, small)].into_iter().sum(),
            });
            children.iter().for_each(|child| tree.parents[child.index()] = DistanceNodeId(index));
            sets.join(a, b);
            top[sets.find(a)] = DistanceNodeId(index);
        }
        tree.lay_out();
        let nodes = (0..count as u32).map(DistanceNodeId);
        tree.by_identity =
            IdentityTable::new(nodes.map(|node| tree.aggregate(kd, node).id).collect());
        tree
    }

    /// Fills in `order` and `starts`, from the root down.
    fn lay_out(&mut self) {
        for index in (0..self.starts.len()).rev() {
            let start = self.starts[index];
            match self.children(DistanceNodeId(index as u32)) {
                Some([left, right]) => {
                    self.starts[left.index()] = start;
                    self.starts[right.index()] = start + self.site_count(left) as u32;
                }
                None => self.order[start as usize] = SiteId(index as u32),
            }
        }
    }

    #[inline]
    fn merge(&self, node: DistanceNodeId) -> Option<&Merge<D>> {
        self.merges.get(node.index().checked_sub(self.order.len())?)
    }

    pub fn root(&self) -> DistanceNodeId {
        DistanceNodeId(self.starts.len() as u32 - 1)
    }

    /// The larger child comes first.
    #[inline]
    pub fn children(&self, node: DistanceNodeId) -> Option<[DistanceNodeId; 2]> {
        self.merge(node).map(|merge| merge.children)
    }

    pub fn parent(&self, node: DistanceNodeId) -> Option<DistanceNodeId> {
        (node != self.root()).then(|| self.parents[node.index()])
    }

    /// The edge that joined the node's children.
    pub fn edge(&self, node: DistanceNodeId) -> Option<Edge> {
        self.merge(node).map(|merge| merge.edge)
    }

    /// The spanning tree's edges, from the shortest to the longest.
    pub fn edges(&self) -> impl DoubleEndedIterator<Item = Edge> {
        self.merges.iter().map(|merge| merge.edge)
    }

    /// s(v): the total length of the node's edges, which bounds its diameter.
    #[inline]
    pub fn span(&self, node: DistanceNodeId) -> f64 {
        self.merge(node).map_or(0.0, |merge| merge.span)
    }

    /// l(v): the site that stands for the node when it is taken as one point.
    #[inline]
    pub fn representative(&self, node: DistanceNodeId) -> SiteId {
        self.merge(node).map_or(SiteId(node.0), |merge| merge.representative)
    }

    /// E(v), the box of side 8 s(v) / β about l(v), rounded outward. From outside it the node
    /// looks like one point. E′(v) is the same box for 2β.
    pub fn far_boundary(&self, kd: &KdTree<D>, node: DistanceNodeId, beta: f64) -> Bounds<D> {
        let centre: Point<D> = kd.position(self.representative(node));
        let half_side = 4.0 * self.span(node) / beta;
        if half_side == 0.0 {
            return Bounds::at(centre);
        }
        let exact = Bounds::around(centre, half_side);
        Bounds::new(exact.min.map(f64::next_down), exact.max.map(f64::next_up))
    }

    #[inline]
    pub fn aggregate(&self, kd: &KdTree<D>, node: DistanceNodeId) -> Aggregate<D> {
        self.merge(node).map_or_else(|| kd.aggregate(SiteId(node.0)), |merge| merge.aggregate)
    }

    pub fn site_count(&self, node: DistanceNodeId) -> usize {
        self.merge(node).map_or(1, |merge| merge.sites as usize)
    }

    /// The node's positions in the left-to-right order of the leaves.
    pub fn leaf_range(&self, node: DistanceNodeId) -> std::ops::Range<usize> {
        let start = self.starts[node.index()] as usize;
        start..start + self.site_count(node)
    }

    /// P_v: the sites under the node.
    pub fn sites(&self, node: DistanceNodeId) -> &[SiteId] {
        &self.order[self.leaf_range(node)]
    }

    /// The node whose points are exactly the summed set.
    #[inline]
    pub fn node_with(&self, aggregate: &Aggregate<D>) -> Option<DistanceNodeId> {
        self.by_identity.find(aggregate.id).map(DistanceNodeId)
    }
}
