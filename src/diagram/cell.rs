//! A cell, and what is known of its cluster.

use crate::geometry::Bounds;
use crate::influence::{Cluster, InfluenceValue, Locus};
use crate::points::Aggregate;

/// The paper's two kinds of cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CellType {
    /// The cluster is one node of the distance-tree: a single point, or a group that single
    /// linkage keeps together.
    One,
    /// Any other cluster.
    Two,
}

impl CellType {
    pub(crate) fn number(self) -> u8 {
        match self {
            Self::One => 1,
            Self::Two => 2,
        }
    }
}

/// A box, or a box less a smaller one, with one cluster that is near the best all over it.
///
/// A cell includes its low faces and not its high ones. [`Diagram::members`](crate::Diagram::members)
/// lists its cluster.
#[derive(Debug, Clone, Copy)]
pub struct Cell<const D: usize = 2> {
    pub(crate) bounds: Option<Bounds<D>>,
    pub(crate) hole: Option<Bounds<D>>,
    pub(crate) cell_type: CellType,
    pub(crate) depth: usize,
    pub(crate) cluster: Cluster<D>,
    /// Tells which points the cluster's shape and numbers refer to.
    pub(super) points_hash: u64,
}

/// A cell that a change to other points leaves as it was is still the same cell.
impl<const D: usize> PartialEq for Cell<D> {
    fn eq(&self, other: &Self) -> bool {
        let Self { bounds, hole, cell_type, depth, cluster, points_hash: _ } = *self;
        (bounds, hole, cell_type, depth) == (other.bounds, other.hole, other.cell_type, other.depth)
            && cluster == other.cluster
    }
}

impl<const D: usize> Cell<D> {
    pub(super) fn of_no_points() -> Self {
        let influence = InfluenceValue { weight: 0.0, distance: 1.0, power: 1.0 };
        let cluster = Cluster {
            locus: Locus::Everything,
            aggregate: Aggregate::ZERO,
            guarantee: 1.0,
            influence,
        };
        Self {
            bounds: None,
            hole: None,
            cell_type: CellType::One,
            depth: 0,
            cluster,
            points_hash: 0,
        }
    }

    /// The cell's box. `None` for the one cell that reaches to infinity.
    pub fn bounds(&self) -> Option<Bounds<D>> {
        self.bounds
    }

    /// The box that is cut out of it, if any. For the outside cell this is the root box.
    pub fn hole(&self) -> Option<Bounds<D>> {
        self.hole
    }

    /// Type-1 or type-2.
    pub fn cell_type(&self) -> CellType {
        self.cell_type
    }

    /// The proved least ratio of the cluster's influence to the best, anywhere in the cell.
    pub fn guarantee(&self) -> f64 {
        self.cluster.guarantee
    }

    /// Equal for cells with the same cluster, and all but surely different otherwise.
    pub fn cluster_id(&self) -> u64 {
        self.cluster.aggregate.id
    }

    /// The number of points in the cluster, duplicates included.
    pub fn cluster_size(&self) -> usize {
        self.cluster.aggregate.rows as usize
    }

    /// Whether the box is too small for doubles to halve. No one cluster is proved for such a
    /// cell: [`Diagram::locate`](crate::Diagram::locate) gives the exact best at the query point asked,
    /// and a whole walk gives the one at the low corner.
    pub fn is_limited_by_precision(&self) -> bool {
        matches!(self.cluster.locus, Locus::BestAt(_))
    }
}
