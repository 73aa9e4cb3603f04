//! Why a query point belongs to its cluster.

use super::{BoxTree, Cell, CellType, Diagram};
use crate::geometry::Point;
use crate::influence::{Best, Explanation, InfluenceValue};
use crate::trees::{DistanceNodeId, SiteId};

/// A query point's cell, held against the exact answer there.
#[derive(Debug, Clone)]
pub(crate) struct Inspection<const D: usize> {
    pub query: Point<D>,
    pub cell: Cell<D>,
    pub members: Vec<SiteId>,
    pub influence: InfluenceValue,
    pub best: InfluenceValue,
    pub explanation: Explanation<D>,
    /// The best few subsets, in a model that tries them all.
    pub ranking: Vec<Best>,
    /// The distance-node whose cell this is, if it is type-1.
    pub dominating_node: Option<DistanceNodeId>,
}

impl<const D: usize> Diagram<D> {
    /// `None` if there are no points.
    pub(crate) fn inspect(&self, query: Point<D>) -> Option<Inspection<D>> {
        let box_tree = self.box_tree()?;
        let cell = box_tree.locate(query);
        let members = box_tree.sites_of(&cell);
        Some(Inspection {
            influence: box_tree.model.influence(&members, query),
            best: box_tree.model.best(query).influence,
            explanation: box_tree.model.explain(&members, &cell.cluster.locus, query),
            ranking: box_tree.model.ranking(query),
            dominating_node: self.dominating_node(&cell),
            query,
            cell,
            members,
        })
    }

    /// The distance-node whose cell this is, if it is type-1.
    pub(crate) fn dominating_node(&self, cell: &Cell<D>) -> Option<DistanceNodeId> {
        let node = self.box_tree()?.distance_tree().node_with(&cell.cluster.aggregate);
        node.filter(|_| cell.cell_type == CellType::One && self.has_cells())
    }

    /// F(C, q) / Fmax(q), with Fmax solved exactly.
    pub(crate) fn true_ratio(&self, members: &[SiteId], query: Point<D>) -> f64 {
        self.box_tree().map_or(1.0, |box_tree| box_tree.true_ratio(members, query))
    }
}

impl<const D: usize> BoxTree<D> {
    pub(super) fn true_ratio(&self, members: &[SiteId], query: Point<D>) -> f64 {
        self.model.influence(members, query).ratio_to(self.model.best(query).influence)
    }
}
