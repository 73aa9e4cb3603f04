//! A diagram's distance-tree, for the window to show.

use super::{Diagram, Sites};
use crate::geometry::{Bounds, Point};
use crate::job::{Cancelled, Job};
use crate::points::Aggregate;
use crate::trees::{DistanceNodeId, DistanceTree, SiteId};

/// The engine's own distance-tree, with the sites that it joins.
#[derive(Clone, Copy)]
pub(crate) struct TreeView<'a> {
    pub tree: &'a DistanceTree<2>,
    pub sites: &'a Sites,
    /// The paper engine's β, or the one that it would take for this ε.
    pub beta: f64,
}

/// One side of a well-separated pair.
pub(crate) struct PairSide {
    pub centre: Point<2>,
    pub radius: f64,
    pub representative: SiteId,
    pub sites: Vec<SiteId>,
}

impl Diagram<2> {
    pub(crate) fn distance_tree(&self) -> Option<TreeView<'_>> {
        let box_tree = self.box_tree()?;
        box_tree.link_on_demand();
        Some(TreeView {
            tree: box_tree.distance_tree(),
            sites: self.sites()?,
            beta: box_tree.beta(),
        })
    }
}

impl TreeView<'_> {
    pub fn aggregate(&self, node: DistanceNodeId) -> Aggregate<2> {
        self.tree.aggregate(&self.sites.trees.kd, node)
    }

    /// Where these sites are in the tree's order of leaves, in increasing order.
    pub fn leaf_positions(&self, sites: &[SiteId]) -> Vec<u32> {
        let position =
            |&site: &SiteId| self.tree.leaf_range(DistanceNodeId::leaf(site)).start as u32;
        let mut positions: Vec<u32> = sites.iter().map(position).collect();
        positions.sort_unstable();
        positions
    }

    /// The box outside which the node looks like one point: E(v) in the paper.
    pub fn far_boundary(&self, node: DistanceNodeId) -> Bounds<2> {
        self.tree.far_boundary(&self.sites.trees.kd, node, self.beta)
    }

    /// The same box at half the size: E′(v) in the paper.
    pub fn inner_boundary(&self, node: DistanceNodeId) -> Bounds<2> {
        self.tree.far_boundary(&self.sites.trees.kd, node, 2.0 * self.beta)
    }

    /// How many well-separated pairs there are, and those whose representatives are both `wanted`.
    pub fn separated_pairs(
        &self,
        wanted: impl Fn(SiteId) -> bool,
        job: &Job,
    ) -> Result<(usize, Vec<[PairSide; 2]>), Cancelled> {
        let (tree, mut count, mut pairs) =
            (&self.sites.trees.spanner_linkage(job)?.0, 0, Vec::new());
        tree.for_each_pair(|pair| {
            count += 1;
            if pair.iter().all(|&side| wanted(tree.node(side).representative)) {
                pairs.push(pair.map(|id| {
                    let (node, sites) = (tree.node(id), tree.sites(id));
                    let (centre, radius) = (node.centre, node.radius);
                    PairSide { centre, radius, representative: node.representative, sites }
                }));
            }
        });
        Ok((count, pairs))
    }

    /// The two sides of the well-separated pair that covers two different sites.
    pub fn separated_pair(
        &self,
        [a, b]: [SiteId; 2],
        job: &Job,
    ) -> Result<Option<[Vec<SiteId>; 2]>, Cancelled> {
        Ok(self.sites.trees.spanner_linkage(job)?.0.pair_covering(a, b))
    }
}
