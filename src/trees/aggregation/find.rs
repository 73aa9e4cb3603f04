//! Find and FindTail: the effective cover of a query point, without walking long paths.

use super::{AggregationNodeId, AggregationTree, label_of};
use crate::geometry::{Bounds, Point, distance};

/// What an effective cover is wanted for.
pub(crate) struct CoverQuery<const D: usize> {
    /// q_c: the point that nodes must look small from.
    pub point: Point<D>,
    /// B: every point in it must be covered.
    pub search_box: Bounds<D>,
    /// Δ⁻¹(ε): how small, relative to their distance.
    pub tolerance: f64,
}

/// What Steps 1 to 4 of SlowFind make of a node.
#[derive(Debug, PartialEq)]
pub(super) enum NodeCase {
    Disjoint,
    SmallEnough,
    Splittable,
    /// B meets only the sub-box with this label.
    OneChild(usize),
}

pub(super) struct Search<'a, const D: usize> {
    pub tree: &'a AggregationTree<D>,
    pub query: &'a CoverQuery<D>,
    /// The nodes looked at, which is what the paper's time bounds count.
    pub steps: usize,
}

impl<const D: usize> AggregationTree<D> {
    /// Disjoint nodes that cover the points in B, each small as seen from the query point.
    pub fn effective_cover(&self, query: &CoverQuery<D>) -> Vec<AggregationNodeId> {
        Search { tree: self, query, steps: 0 }.find()
    }
}

impl<const D: usize> Search<'_, D> {
    /// Algorithm Find.
    pub fn find(&mut self) -> Vec<AggregationNodeId> {
        let (mut cover, mut pending) = (Vec::new(), vec![AggregationNodeId::ROOT]);
        while let Some(id) = pending.pop() {
            match self.classify(id) {
                NodeCase::Disjoint => {}
                NodeCase::SmallEnough => cover.push(id),
                NodeCase::Splittable => pending.extend(self.tree.node(id).children()),
                NodeCase::OneChild(_) => pending.extend(self.end_of_long_path(id)),
            }
        }
        cover
    }

    pub fn classify(&mut self, id: AggregationNodeId) -> NodeCase {
        self.steps += 1;
        let (node, CoverQuery { point, search_box, tolerance }) = (self.tree.node(id), self.query);
        if !node.cube.touches(search_box) {
            return NodeCase::Disjoint;
        }
        // The third condition of an effective cover, with the paper's constant 3d.
        if node.cube.side() <= distance(*point, node.representative) * tolerance / (3 * D) as f64 {
            return NodeCase::SmallEnough;
        }
        let cut = node.cut();
        let label = label_of(search_box.min, cut);
        if label == label_of(search_box.max, cut) {
            NodeCase::OneChild(label)
        } else {
            NodeCase::Splittable
        }
    }

    /// Step 4: v_l, the first node below `id` that does not merely pass the search on.
    fn end_of_long_path(&mut self, mut id: AggregationNodeId) -> Option<AggregationNodeId> {
        // Each round leaves fewer of B's edges in the node's box, so there are at most 2^D rounds.
        while let Some(edges) = self.contained_edges(id) {
            let tail = self.find_tail(id, &edges);
            let NodeCase::OneChild(label) = self.classify(tail) else { return Some(tail) };
            id = self.tree.child(tail, label)?;
        }
        let NodeCase::OneChild(label) = self.classify(id) else { return Some(id) };
        // Only a corner of B is in the box, so the path keeps to one label.
        let path = self.tree.corner_paths.from(self.tree.child(id, label)?);
        let passing = path.partition_point(|&id| self.classify(id) == NodeCase::OneChild(label));
        path.get(passing).copied()
    }

    /// Y(v), as the box that those edges of B span: R(v) holds an edge when it holds both ends.
    fn contained_edges(&self, id: AggregationNodeId) -> Option<Bounds<D>> {
        let cube = &self.tree.node(id).cube;
        let corners = (0..1 << D).map(|index| self.query.search_box.corner(index));
        let inside = corners.filter(|&corner| cube.encloses(&Bounds::at(corner)));
        (inside.clone().count() > 1).then(|| Bounds::of(inside))
    }

    /// FindTail: X(v), the deepest node whose box still holds all those edges.
    fn find_tail(&mut self, mut id: AggregationNodeId, edges: &Bounds<D>) -> AggregationNodeId {
        let tree = self.tree;
        let mut on_route = |id: AggregationNodeId| {
            self.steps += 1;
            tree.node(id).cube.encloses(edges)
        };
        loop {
            let last = tree.majority_paths.last_on_route(id, &mut on_route);
            match tree.node(last).children().find(|&child| on_route(child)) {
                Some(child) => id = child,
                None => return last,
            }
        }
    }
}
