//! The distance-tree, as a library user walks it.

use super::{BoxTree, Diagram};
use crate::trees::DistanceNodeId;

/// A node of the distance-tree: one position, or a set of points that single linkage keeps together.
///
/// The certified engine's tree follows the minimum spanning tree. The paper engine's follows a
/// spanner, whose edges can be a little longer. Either can be as deep as there are points, so walk
/// it with a stack and not by recursion.
#[derive(Clone, Copy)]
pub struct DistanceNode<'a, const D: usize = 2> {
    box_tree: &'a BoxTree<D>,
    id: DistanceNodeId,
}

impl<const D: usize> Diagram<D> {
    /// The root of the distance-tree, which holds all the points. `None` if there are none.
    ///
    /// ```
    /// let points = civd::PointSet::new([[0.0, 0.0], [1.0, 0.0], [9.0, 0.0]])?;
    /// let diagram = civd::Diagram::new(points, Default::default())?;
    ///
    /// // Cut every edge that is longer than 2.
    /// let (mut pending, mut parts) = (Vec::from_iter(diagram.distance_root()), Vec::new());
    /// while let Some(node) = pending.pop() {
    ///     match node.children() {
    ///         Some(children) if node.edge_length() > 2.0 => pending.extend(children),
    ///         _ => parts.push(node.members()),
    ///     }
    /// }
    /// assert_eq!(parts, [vec![2], vec![0, 1]]);
    /// # Ok::<(), civd::Error>(())
    /// ```
    pub fn distance_root(&self) -> Option<DistanceNode<'_, D>> {
        let box_tree = self.box_tree()?;
        Some(DistanceNode { box_tree, id: box_tree.distance_tree().root() })
    }
}

impl<const D: usize> DistanceNode<'_, D> {
    /// The two nodes that it joins, the one with more positions first. `None` for a single position.
    pub fn children(&self) -> Option<[Self; 2]> {
        Some(self.box_tree.distance_tree().children(self.id)?.map(|id| Self { id, ..*self }))
    }

    /// The length of the edge that joins its children, or 0 if it has none.
    pub fn edge_length(&self) -> f64 {
        self.box_tree.distance_tree().edge(self.id).map_or(0.0, |edge| edge.length)
    }

    /// The indices of its points, in increasing order, duplicates included.
    pub fn members(&self) -> Vec<usize> {
        self.box_tree.trees.rows_of(self.box_tree.distance_tree().sites(self.id))
    }

    /// The [`Cell::cluster_id`](crate::Cell::cluster_id) of the cells whose cluster is this node.
    pub fn cluster_id(&self) -> u64 {
        self.box_tree.distance_tree().aggregate(&self.box_tree.trees.kd, self.id).id
    }
}

impl<const D: usize> std::fmt::Debug for DistanceNode<'_, D> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (formatter.debug_struct("DistanceNode"))
            .field("edge_length", &self.edge_length())
            .finish_non_exhaustive()
    }
}
