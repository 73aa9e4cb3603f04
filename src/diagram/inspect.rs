//! Why a place belongs to its cluster.

use super::{Cell, CellType, Core};
use crate::geometry::Point;
use crate::influence::{Explanation, Strength};
use crate::trees::{DistanceNodeId, SiteId};

/// A place's cell, held against the exact answer there.
#[derive(Debug, Clone)]
pub(crate) struct Inspection<const D: usize> {
    pub place: Point<D>,
    pub cell: Cell<D>,
    pub members: Vec<SiteId>,
    pub influence: Strength,
    pub best: Strength,
    pub explanation: Explanation<D>,
}

impl<const D: usize> Core<D> {
    pub fn inspect(&self, place: Point<D>) -> Inspection<D> {
        let cell = self.locate(place);
        let members = self.sites_of(&cell);
        Inspection {
            influence: self.model.strength(&members, place),
            best: self.model.best(place).strength,
            explanation: self.model.explain(&members, &cell.choice.shape, place),
            place,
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
            .node_with(&cell.choice.tally)
            .filter(|_| cell.cell_type == CellType::One)
    }

    /// F(C, q).
    pub fn strength(&self, members: &[SiteId], place: Point<D>) -> Strength {
        self.model.strength(members, place)
    }

    /// F(C, q) / Fmax(q), with Fmax solved exactly.
    pub fn true_ratio(&self, members: &[SiteId], place: Point<D>) -> f64 {
        self.strength(members, place).ratio_to(self.model.best(place).strength)
    }
}
