//! A cluster that a model has chosen, its influence, and why it wins.

use crate::geometry::{Ball, HalfSpace, Point};
use crate::points::Aggregate;
use crate::trees::{DistanceNodeId, SiteId};

/// Where a cluster's members lie, so that they can be found again.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Locus<const D: usize> {
    Everything,
    Site(SiteId),
    Ball(Ball<D>),
    HalfSpace(HalfSpace<D>),
    /// A node of the paper engine's distance-tree.
    Node(DistanceNodeId),
    /// The part of such a node that is best when its points are taken as coincident.
    BestOfNode(DistanceNodeId),
    /// Whatever the paper's assignment picks for the cell; it is run again to list them.
    Assigned,
    /// The exact answer at this query point.
    BestAt(Point<D>),
}

/// A cluster chosen for a box or a query point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Cluster<const D: usize> {
    pub locus: Locus<D>,
    pub aggregate: Aggregate<D>,
    /// F(C, q) / Fmax(q) is at least this throughout.
    pub guarantee: f64,
    /// Roughly F(C, q) in the middle of the box. For colour and sorting, never for proof.
    pub influence: InfluenceValue,
}

/// The exact answer at one query point.
#[derive(Debug, Clone)]
pub(crate) struct Best {
    pub members: Vec<SiteId>,
    pub influence: InfluenceValue,
}

/// Why a cluster wins at a query point, in a form that can be drawn.
#[derive(Debug, Clone)]
pub(crate) struct Explanation<const D: usize> {
    pub outline: Outline<D>,
    /// What `rivals` and `chosen` run along.
    pub axis: &'static str,
    /// Rival clusters, as their position along the axis and their share of the best influence.
    pub rivals: Vec<[f64; 2]>,
    pub chosen: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Outline<const D: usize> {
    Ball {
        radius: f64,
    },
    HalfSpace {
        side: HalfSpace<D>,
        pull: Point<D>,
    },
    /// The members may be any subset.
    Any,
}

/// The influence `weight / distance^power`.
///
/// At the limits the quotient is far outside the range of a double, so ratios are taken from
/// the parts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct InfluenceValue {
    pub weight: f64,
    pub distance: f64,
    pub power: f64,
}

impl InfluenceValue {
    /// Infinite on top of a point.
    pub fn value(self) -> f64 {
        let divisor = self.distance.powf(self.power);
        if divisor.is_normal() {
            return self.weight / divisor;
        }
        // The divisor can leave the range of a double while the quotient is within it. Its fourth
        // root cannot, and each division by that moves straight toward the answer.
        let root = self.distance.powf(self.power / 4.0);
        self.weight / root / root / root / root
    }

    pub fn log10(self) -> f64 {
        self.weight.log10() - self.power * self.distance.log10()
    }

    /// Two infinite influences count as equal.
    pub fn ratio_to(self, other: Self) -> f64 {
        if self.distance == 0.0 && other.distance == 0.0 {
            return 1.0;
        }
        Self {
            weight: self.weight / other.weight,
            distance: self.distance / other.distance,
            ..self
        }
        .value()
    }
}
