//! Why a query point belongs to its cluster.

use super::{Cell, CellType, Core};
use crate::geometry::Point;
use crate::influence::{Explanation, InfluenceValue};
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
}

impl<const D: usize> Core<D> {
    pub fn inspect(&self, query: Point<D>) -> Inspection<D> {
        let cell = self.locate(query);
        let members = self.sites_of(&cell);
        Inspection {
            influence: self.model.influence(&members, query),
            best: self.model.best(query).influence,
            explanation: self.model.explain(&members, &cell.cluster.shape, query),
            query,
            cell,
            members,
        }
    }

    /// The paper engine's β, or the one that it would take for this ε.
    pub fn beta(&self) -> f64 {
        self.paper.map_or_else(|| self.model.beta_for(self.epsilon), |(beta, _)| beta)
    }

    /// The distance-node whose cell this is, if it is type-1.
    pub fn dominating_node(&self, cell: &Cell<D>) -> Option<DistanceNodeId> {
        self.distance_tree()
            .node_with(&cell.cluster.aggregate)
            .filter(|_| cell.cell_type == CellType::One)
    }

    /// F(C, q).
    pub fn influence(&self, members: &[SiteId], query: Point<D>) -> InfluenceValue {
        self.model.influence(members, query)
    }

    /// F(C, q) / Fmax(q), with Fmax solved exactly.
    pub fn true_ratio(&self, members: &[SiteId], query: Point<D>) -> f64 {
        self.influence(members, query).ratio_to(self.model.best(query).influence)
    }
}
