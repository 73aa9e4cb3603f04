//! What the engines write down of their work, so that it can be shown step by step.

use super::{InfluenceValue, Removal};
use crate::geometry::{Bounds, Point};
use crate::trees::aggregation::ShownNode;
use crate::trees::{DistanceNodeId, SiteId};

/// What the paper's Algorithm 2 did with one box.
#[derive(Debug, Clone, Default)]
pub(crate) struct PaperNotes {
    /// How many nodes Step 1 replaced by their children.
    pub opened: usize,
    /// What Step 2 recorded, and what it left in the list.
    pub removed: Vec<Removal>,
    pub list: Vec<DistanceNodeId>,
    /// The nearest node recorded so far, at r_c.
    pub nearest: Option<Removal>,
    /// The two sides of Step 4's test, if it was made: (r_min + D) / r_c and β / 2𝒫(n).
    pub domination: Option<[f64; 2]>,
}

/// The cluster that a certificate tried for a box.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Tried<const D: usize> {
    /// The points within this radius of the box's centre.
    Ball(f64),
    /// The points on the side of the centre that this normal faces.
    HalfPlane(Point<D>),
    /// The point at this position.
    Point(Point<D>),
}

/// How the paper's assignment chose the cluster of a type-2 cell.
pub(crate) enum Account<const D: usize> {
    /// The recorded nodes in the order that they were scored, and the index of the winner. Each is
    /// scored with all those after it.
    Balls(Vec<(Removal, InfluenceValue)>, usize),
    Cover {
        query: Point<D>,
        nodes: Vec<CoverNode<D>>,
        /// The part of the aggregation-tree that is near the query point.
        tree: Vec<ShownNode<D>>,
    },
    /// The best cluster for one place in the cell.
    AtOnePlace,
}

/// A node of an effective cover.
pub(crate) struct CoverNode<const D: usize> {
    pub cube: Bounds<D>,
    pub sites: Vec<SiteId>,
    pub representative: Point<D>,
    /// In a unit that all the cover's nodes share.
    pub pull: Point<D>,
    pub is_chosen: bool,
}
