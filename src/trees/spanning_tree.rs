//! The exact Euclidean minimum spanning tree, by Borůvka's rounds on the k-d tree.

use super::{DisjointSets, Edge, KdNodeId, KdTree, SiteId};
use crate::geometry::{Bounds, Point, larger, length_squared, power_of_two_above, scaled, sub};
use crate::job::{Cancelled, Job};
use rayon::prelude::*;
use std::array::from_fn;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

const MIXED: u32 = u32::MAX;
const SITES_A_TASK: usize = 4096;

/// A site's nearest neighbour in another component, or only a lower bound on its distance.
#[derive(Clone, Copy)]
struct Reach {
    squared: f64,
    to: Option<SiteId>,
}

struct Round<'a, const D: usize> {
    kd: &'a KdTree<D>,
    /// Lengths are scaled up so that their squares underflow as late as they can.
    scale: f64,
    component: Vec<u32>,
    /// The one component under each node, or `MIXED`.
    node_component: Vec<u32>,
    /// The bits of each component's shortest squared edge so far.
    shortest: Vec<AtomicU64>,
}

pub(super) fn edges<const D: usize>(kd: &KdTree<D>, job: &Job) -> Result<Vec<Edge>, Cancelled> {
    edges_joining(kd, (0..kd.len() as u32).collect(), job)
}

/// The shortest edges that join some components into one. `component` gives each site's, and
/// numbers them from 0 with no gaps.
pub(crate) fn edges_joining<const D: usize>(
    kd: &KdTree<D>,
    component: Vec<u32>,
    job: &Job,
) -> Result<Vec<Edge>, Cancelled> {
    let count = kd.len();
    let mut components = component.iter().max().map_or(0, |&last| last as usize + 1);
    let mut edges = Vec::with_capacity(components - 1);
    let mut reaches = vec![Reach { squared: 0.0, to: None }; count];
    let mut round = Round {
        kd,
        scale: 2f64.powi(500) / power_of_two_above(kd.root().bounds.side().max(1e-150)),
        component,
        node_component: vec![MIXED; kd.nodes.len()],
        shortest: (0..components).map(|_| AtomicU64::new(0)).collect(),
    };
    while components > 1 {
        round.label_nodes();
        round.reuse(&mut reaches, components);
        round.search(&mut reaches, job)?;
        // Edges of equal length may close a cycle; `join` drops those, which keeps it minimal.
        let mut merged = DisjointSets::new(components);
        for (from, reach) in kd.sites().zip(&reaches) {
            let own = round.component[from.index()] as usize;
            if let Some(to) = reach.to.filter(|_| reach.squared == round.shortest_of(own))
                && merged.join(own, round.component[to.index()] as usize)
            {
                edges.push(Edge::between(kd, from, to));
            }
        }
        components = round.renumber(&mut merged, components);
    }
    Ok(edges)
}

impl<const D: usize> Round<'_, D> {
    fn shortest_of(&self, component: usize) -> f64 {
        f64::from_bits(self.shortest[component].load(Relaxed))
    }

    fn renumber(&mut self, merged: &mut DisjointSets, components: usize) -> usize {
        let mut numbers = vec![MIXED; components];
        let mut next = 0;
        for old in 0..components {
            let root = merged.find(old);
            if numbers[root] == MIXED {
                numbers[root] = next;
                next += 1;
            }
            numbers[old] = numbers[root];
        }
        self.component.iter_mut().for_each(|number| *number = numbers[*number as usize]);
        next as usize
    }

    fn label_nodes(&mut self) {
        let common = |labels: &[u32]| {
            if labels.iter().all(|&label| label == labels[0]) { labels[0] } else { MIXED }
        };
        for index in (0..self.node_component.len()).rev() {
            let id = KdNodeId(index as u32);
            self.node_component[index] = if self.kd.is_leaf(id) {
                common(&self.component[self.kd.node(id).range()])
            } else {
                common(&id.children().map(|child| self.node_component[child.index()]))
            };
        }
    }

    /// A neighbour that is still foreign is still the nearest, and bounds its component's edge.
    fn reuse(&mut self, reaches: &mut [Reach], components: usize) {
        self.shortest[..components].fill_with(|| AtomicU64::new(f64::INFINITY.to_bits()));
        for (reach, &own) in reaches.iter_mut().zip(&self.component) {
            reach.to = reach.to.filter(|to| self.component[to.index()] != own);
            if reach.to.is_some() {
                let shortest = self.shortest[own as usize].get_mut();
                *shortest = reach.squared.to_bits().min(*shortest);
            }
        }
    }

    fn search(&self, reaches: &mut [Reach], job: &Job) -> Result<(), Cancelled> {
        reaches.par_chunks_mut(SITES_A_TASK).enumerate().try_for_each(|(task, reaches)| {
            job.check()?;
            let mut leaf = self.leaf_of(task * SITES_A_TASK);
            for (reach, index) in reaches.iter_mut().zip(task * SITES_A_TASK..) {
                if index == self.kd.node(leaf).range().end {
                    leaf.0 += 1;
                }
                let own = self.component[index] as usize;
                // Ties are searched too, so the tree does not depend on which thread came first.
                if reach.to.is_none() && reach.squared <= self.shortest_of(own) {
                    *reach = self.nearest_foreign(SiteId(index as u32), leaf);
                    if reach.to.is_some() && reach.squared < self.shortest_of(own) {
                        self.shortest[own].fetch_min(reach.squared.to_bits(), Relaxed);
                    }
                }
            }
            Ok(())
        })
    }

    fn leaf_of(&self, index: usize) -> KdNodeId {
        let first_leaf = self.kd.nodes.len() / 2;
        let before = self.kd.nodes[first_leaf..].partition_point(|n| n.range().end <= index);
        KdNodeId((first_leaf + before) as u32)
    }

    /// Searches outward from the site's own leaf, no farther than its component's best edge.
    fn nearest_foreign(&self, site: SiteId, leaf: KdNodeId) -> Reach {
        let (position, own) = (self.kd.position(site), self.component[site.index()]);
        let mut best = Reach { squared: self.shortest_of(own as usize).next_up(), to: None };
        self.descend(leaf, position, own, &mut best);
        let mut id = leaf;
        while id != KdNodeId::ROOT
            && self.to_edge(&self.kd.node(id).bounds, position) < best.squared
        {
            let sibling = KdNodeId(((id.0 + 1) ^ 1) - 1);
            if self.gap(sibling, position) < best.squared {
                self.descend(sibling, position, own, &mut best);
            }
            id = KdNodeId((id.0 - 1) / 2);
        }
        best
    }

    /// No site of another node lies strictly inside a node's bounds.
    fn to_edge(&self, bounds: &Bounds<D>, position: Point<D>) -> f64 {
        let outside: Point<D> = from_fn(|axis| {
            larger(bounds.min[axis] - position[axis], position[axis] - bounds.max[axis])
        });
        (outside.into_iter().fold(f64::NEG_INFINITY, larger) * self.scale).powi(2)
    }

    fn gap(&self, id: KdNodeId, position: Point<D>) -> f64 {
        length_squared(scaled(self.kd.node(id).bounds.gap_to(position), self.scale))
    }

    fn descend(&self, id: KdNodeId, position: Point<D>, own: u32, best: &mut Reach) {
        if self.node_component[id.index()] == own {
            return;
        }
        if self.kd.is_leaf(id) {
            for site in self.kd.node(id).sites() {
                let apart = scaled(sub(self.kd.position(site), position), self.scale);
                let squared = length_squared(apart);
                if (squared < best.squared) & (self.component[site.index()] != own) {
                    *best = Reach { squared, to: Some(site) };
                }
            }
            return;
        }
        let [left, right] = id.children().map(|child| (child, self.gap(child, position)));
        for (child, gap) in if left.1 <= right.1 { [left, right] } else { [right, left] } {
            if gap < best.squared {
                self.descend(child, position, own, best);
            }
        }
    }
}
