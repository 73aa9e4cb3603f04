//! The trees over a point set.
//!
//! | Tree | Used for |
//! |---|---|
//! | [`KdTree`] | range queries, and the certified engine's lists |
//! | [`HeightOrders`] | the sums over a half-space that faces a fixed direction |
//! | [`DistanceTree`] | single linkage: Algorithm 1, and what makes a cell type-1 |
//! | [`AggregationTree`] | the paper's vector assignment |

pub(crate) mod aggregation;
mod disjoint_sets;
mod distance_tree;
mod height_order;
mod identity_table;
mod kd_neighbours;
mod kd_queries;
mod kd_tree;
mod masses;
mod region_sum;
mod spanning_tree;
mod split_tree;
#[cfg(test)]
mod tests;
mod wspd;

pub(crate) use aggregation::AggregationTree;
pub(crate) use disjoint_sets::DisjointSets;
pub(crate) use distance_tree::{DistanceNodeId, DistanceTree, Edge};
pub(crate) use height_order::HeightOrders;
pub(crate) use kd_neighbours::{Neighbour, NeighbourSearch};
pub(crate) use kd_queries::NodeStack;
pub(crate) use kd_tree::{KdNodeId, KdTree, SiteId};
pub(crate) use region_sum::RegionSum;
pub(crate) use spanning_tree::edges_joining;
pub(crate) use split_tree::SplitTree;

use crate::job::{Cancelled, Job};
use crate::points::PointSet;
use std::sync::OnceLock;

/// A non-empty point set with its trees, each built on first use and then shared by every
/// diagram of those points.
#[derive(Debug)]
pub(crate) struct Trees<const D: usize> {
    pub points: PointSet<D>,
    pub kd: KdTree<D>,
    exact_linkage: OnceLock<DistanceTree<D>>,
    spanner_linkage: OnceLock<(SplitTree<D>, DistanceTree<D>)>,
    aggregation: OnceLock<AggregationTree<D>>,
}

/// Builds outside the lock: the builders use rayon, whose waiting threads may ask again.
fn cached<T>(
    slot: &OnceLock<T>,
    build: impl FnOnce() -> Result<T, Cancelled>,
) -> Result<&T, Cancelled> {
    if let Some(value) = slot.get() {
        return Ok(value);
    }
    let value = build()?;
    Ok(slot.get_or_init(|| value))
}

impl<const D: usize> Trees<D> {
    pub fn new(points: PointSet<D>) -> Self {
        Self {
            kd: KdTree::new(&points),
            points,
            exact_linkage: OnceLock::new(),
            spanner_linkage: OnceLock::new(),
            aggregation: OnceLock::new(),
        }
    }

    /// The distance-tree of the exact minimum spanning tree.
    pub fn exact_linkage(&self, job: &Job) -> Result<&DistanceTree<D>, Cancelled> {
        cached(&self.exact_linkage, || {
            Ok(DistanceTree::new(&self.kd, spanning_tree::edges(&self.kd, job)?))
        })
    }

    pub fn exact_linkage_if_built(&self) -> Option<&DistanceTree<D>> {
        self.exact_linkage.get()
    }

    /// Algorithm 1, Preprocessing: the 12-WSPD and the distance-tree of its spanner.
    pub fn spanner_linkage(
        &self,
        job: &Job,
    ) -> Result<&(SplitTree<D>, DistanceTree<D>), Cancelled> {
        cached(&self.spanner_linkage, || {
            let split_tree = SplitTree::new(&self.kd);
            let edges = split_tree.spanner_tree_edges(&self.kd, job)?;
            Ok((split_tree, DistanceTree::new(&self.kd, edges)))
        })
    }

    /// One of the two distance-trees, which a diagram builds before it walks.
    pub fn built_linkage(&self, of_spanner: bool) -> &DistanceTree<D> {
        let tree = match of_spanner {
            true => self.spanner_linkage.get().map(|(_, tree)| tree),
            false => self.exact_linkage.get(),
        };
        tree.expect("a diagram builds its distance-tree when it is made")
    }

    pub fn aggregation(&self) -> &AggregationTree<D> {
        self.aggregation.get_or_init(|| AggregationTree::new(&self.kd))
    }

    /// The input indices of a site's points, in increasing order.
    pub fn rows_at(&self, site: SiteId) -> &[u32] {
        self.points.rows_of(&self.points.sites()[self.kd.source(site)])
    }

    /// The input indices of these sites' points, in increasing order.
    pub fn rows_of(&self, sites: &[SiteId]) -> Vec<usize> {
        let mut rows: Vec<usize> =
            (sites.iter()).flat_map(|&site| self.rows_at(site)).map(|&row| row as usize).collect();
        rows.sort_unstable();
        rows
    }
}
