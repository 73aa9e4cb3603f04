//! A diagram's distance-tree, for the window to show.

use super::{Diagram, Sites};
use crate::geometry::Bounds;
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

impl Diagram<2> {
    pub(crate) fn distance_tree(&self) -> Option<TreeView<'_>> {
        let box_tree = self.box_tree()?;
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

    /// The two sides of the well-separated pair that covers two different sites.
    pub fn separated_pair(
        &self,
        [a, b]: [SiteId; 2],
        job: &Job,
    ) -> Result<Option<[Vec<SiteId>; 2]>, Cancelled> {
        Ok(self.sites.trees.spanner_linkage(job)?.0.pair_covering(a, b))
    }
}
