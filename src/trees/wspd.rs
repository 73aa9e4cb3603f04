//! Steps 1 and 2 of Algorithm 1: the 12-well-separated pair decomposition and its spanner.

use super::split_tree::SplitNodeId;
use super::{DisjointSets, Edge, KdTree, SiteId, SplitTree};
use crate::geometry::distance;
use crate::job::{Cancelled, Job};
use rayon::prelude::*;

/// Gives the spanner a stretch of (12 + 4) / (12 − 4) = 2.
pub(super) const SEPARATION: f64 = 12.0;

impl<const D: usize> SplitTree<D> {
    /// Both fit in balls of one radius r that are at least 12 r apart.
    fn are_well_separated(&self, [a, b]: [SplitNodeId; 2]) -> bool {
        let (a, b) = (self.node(a), self.node(b));
        distance(a.centre, b.centre) >= (SEPARATION + 2.0) * a.radius.max(b.radius)
    }

    /// Visits the pairs that together cover every site of `pair[0]` with every site of `pair[1]`.
    fn pairs_across(&self, pair: [SplitNodeId; 2], mut visit: impl FnMut([SplitNodeId; 2])) {
        let mut pending = vec![pair];
        while let Some(pair) = pending.pop() {
            match self.refine(pair) {
                Some(finer) => pending.extend(finer),
                None => visit(pair),
            }
        }
    }

    /// The two pairs that replace one that is not yet well separated.
    fn refine(&self, [a, b]: [SplitNodeId; 2]) -> Option<[[SplitNodeId; 2]; 2]> {
        if self.are_well_separated([a, b]) {
            return None;
        }
        let (big, other) = if self.node(a).radius >= self.node(b).radius { (a, b) } else { (b, a) };
        self.node(big).children.map(|children| children.map(|child| [child, other]))
    }

    pub fn for_each_pair(&self, mut visit: impl FnMut([SplitNodeId; 2])) {
        for siblings in self.nodes.iter().filter_map(|node| node.children) {
            self.pairs_across(siblings, &mut visit);
        }
    }

    #[cfg(test)]
    pub fn pairs(&self) -> Vec<[SplitNodeId; 2]> {
        let mut pairs = Vec::new();
        self.for_each_pair(|pair| pairs.push(pair));
        pairs
    }

    /// The one well-separated pair that has `a` on one side and `b` on the other.
    pub fn pair_covering(&self, a: SiteId, b: SiteId) -> Option<[Vec<SiteId>; 2]> {
        let holds = |site: SiteId| {
            let mut holds = vec![false; self.nodes.len()];
            for (index, node) in self.nodes.iter().enumerate().rev() {
                holds[index] = match node.children {
                    Some(children) => children.iter().any(|child| holds[child.0 as usize]),
                    None => node.representative == site,
                };
            }
            holds
        };
        let (holds_a, holds_b) = (holds(a), holds(b));
        let covers = |&[x, y]: &[SplitNodeId; 2]| {
            let (x, y) = (x.0 as usize, y.0 as usize);
            (holds_a[x] && holds_b[y]) || (holds_a[y] && holds_b[x])
        };
        let mut pair = self.nodes.iter().filter_map(|node| node.children).find(covers)?;
        while let Some(finer) = self.refine(pair) {
            pair = finer.into_iter().find(covers)?;
        }
        Some(pair.map(|side| self.sites(side)))
    }

    /// The minimum spanning tree of the spanner G(W): the edges that Step 4 would use.
    ///
    /// The spanner has hundreds of edges a point. An edge that Step 4 would skip within a batch
    /// it would skip overall, so batches are thinned as they come and memory stays linear.
    pub(super) fn spanner_tree_edges(
        &self,
        kd: &KdTree<D>,
        job: &Job,
    ) -> Result<Vec<Edge>, Cancelled> {
        // Thinning leaves under n edges, so each one clears at least two thirds of a batch. The
        // constant keeps small inputs from being thinned over and over.
        let batch = 3 * kd.len() + 4096;
        let thinned = |mut edges: Vec<Edge>| {
            Edge::sort(&mut edges);
            let mut sets = DisjointSets::new(kd.len());
            edges.retain(|edge| sets.join(edge.ends[0].index(), edge.ends[1].index()));
            edges
        };
        let edges = (self.nodes.par_iter().filter_map(|node| node.children))
            .try_fold(Vec::new, |mut edges: Vec<Edge>, siblings| {
                job.check()?;
                self.pairs_across(siblings, |pair| {
                    let [a, b] = pair.map(|side| self.node(side).representative);
                    edges.push(Edge::between(kd, a, b));
                    if edges.len() >= batch {
                        edges = thinned(std::mem::take(&mut edges));
                    }
                });
                Ok(edges)
            })
            .try_reduce(Vec::new, |a, b| Ok(thinned([a, b].concat())))?;
        Ok(thinned(edges))
    }
}
