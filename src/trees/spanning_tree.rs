//! The exact Euclidean minimum spanning tree, by Borůvka's rounds on the k-d tree.

use super::{DisjointSets, Edge, KdNodeId, KdTree, SiteId};
use crate::geometry::{Bounds, Point, larger, length_squared, power_of_two_above, scaled, sub};
use crate::job::{Cancelled, Job};
use rayon::prelude::*;
use std::array::from_fn;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Marks a node whose sites are in more than one component.
const MIXED: u32 = u32::MAX;
/// Enough work to repay handing it to a thread, and little enough to notice a cancellation soon.
const SITES_A_TASK: usize = 4096;

/// A site's nearest neighbour in another component, or only a lower bound on its distance.
#[derive(Clone, Copy)]
struct Nearest {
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
    let mut neighbours = vec![Nearest { squared: 0.0, to: None }; count];
    let mut round = Round {
        kd,
        // The longest squared length is then about 2¹⁰⁰⁰, just inside the range of a double. The
        // least side keeps the scale itself finite.
        scale: 2f64.powi(500) / power_of_two_above(kd.root().bounds.side().max(1e-150)),
        component,
        node_component: vec![MIXED; kd.nodes.len()],
        shortest: (0..components).map(|_| AtomicU64::new(0)).collect(),
    };
    while components > 1 {
        round.label_nodes();
        round.reuse_neighbours(&mut neighbours, components);
        round.search(&mut neighbours, job)?;
        // Edges of equal length may close a cycle; `join` drops those, which keeps it minimal.
        let mut merged = DisjointSets::new(components);
        for (from, neighbour) in kd.sites().zip(&neighbours) {
            let own = round.component[from.index()] as usize;
            if let Some(to) = neighbour.to.filter(|_| neighbour.squared == round.shortest_of(own))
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

    /// A neighbour from the last round that is still in another component is still the nearest
    /// such, and bounds its component's shortest edge.
    fn reuse_neighbours(&mut self, neighbours: &mut [Nearest], components: usize) {
        self.shortest[..components].fill_with(|| AtomicU64::new(f64::INFINITY.to_bits()));
        for (neighbour, &own) in neighbours.iter_mut().zip(&self.component) {
            neighbour.to = neighbour.to.filter(|to| self.component[to.index()] != own);
            if neighbour.to.is_some() {
                let shortest = self.shortest[own as usize].get_mut();
                *shortest = neighbour.squared.to_bits().min(*shortest);
            }
        }
    }

    fn search(&self, neighbours: &mut [Nearest], job: &Job) -> Result<(), Cancelled> {
        neighbours.par_chunks_mut(SITES_A_TASK).enumerate().try_for_each(|(task, neighbours)| {
            job.check()?;
            let mut leaf = self.leaf_of(task * SITES_A_TASK);
            for (neighbour, index) in neighbours.iter_mut().zip(task * SITES_A_TASK..) {
                if index == self.kd.node(leaf).range().end {
                    leaf.0 += 1;
                }
                let own = self.component[index] as usize;
                // Ties are searched too, so the tree does not depend on which thread came first.
                if neighbour.to.is_none() && neighbour.squared <= self.shortest_of(own) {
                    *neighbour = self.nearest_in_other_component(SiteId(index as u32), leaf);
                    if neighbour.to.is_some() && neighbour.squared < self.shortest_of(own) {
                        self.shortest[own].fetch_min(neighbour.squared.to_bits(), Relaxed);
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
    fn nearest_in_other_component(&self, site: SiteId, leaf: KdNodeId) -> Nearest {
        let (position, own) = (self.kd.position(site), self.component[site.index()]);
        let mut best = Nearest { squared: self.shortest_of(own as usize).next_up(), to: None };
        self.descend(leaf, position, own, &mut best);
        let mut id = leaf;
        while id != KdNodeId::ROOT
            && self.squared_distance_to_boundary(&self.kd.node(id).bounds, position) < best.squared
        {
            // Numbered from 1, siblings differ in their last bit.
            let sibling = KdNodeId(((id.0 + 1) ^ 1) - 1);
            if self.squared_gap(sibling, position) < best.squared {
                self.descend(sibling, position, own, &mut best);
            }
            id = KdNodeId((id.0 - 1) / 2);
        }
        best
    }

    /// No site of another node lies strictly inside a node's bounds, so none is nearer than this.
    fn squared_distance_to_boundary(&self, bounds: &Bounds<D>, position: Point<D>) -> f64 {
        let outside: Point<D> = from_fn(|axis| {
            larger(bounds.min[axis] - position[axis], position[axis] - bounds.max[axis])
        });
        (outside.into_iter().fold(f64::NEG_INFINITY, larger) * self.scale).powi(2)
    }

    #[inline(always)]
    fn squared_gap(&self, id: KdNodeId, position: Point<D>) -> f64 {
        length_squared(scaled(self.kd.node(id).bounds.gap_to(position), self.scale))
    }

    fn descend(&self, id: KdNodeId, position: Point<D>, own: u32, best: &mut Nearest) {
        if self.node_component[id.index()] == own {
            return;
        }
        if self.kd.is_leaf(id) {
            for site in self.kd.node(id).sites() {
                let apart = scaled(sub(self.kd.position(site), position), self.scale);
                let squared = length_squared(apart);
                if (squared < best.squared) & (self.component[site.index()] != own) {
                    *best = Nearest { squared, to: Some(site) };
                }
            }
            return;
        }
        // Written out, since `map` is not inlined here and this is the hottest line of the search.
        let [left, right] = id.children();
        let (left, right) =
            ((left, self.squared_gap(left, position)), (right, self.squared_gap(right, position)));
        for (child, squared_gap) in if left.1 <= right.1 { [left, right] } else { [right, left] } {
            if squared_gap < best.squared {
                self.descend(child, position, own, best);
            }
        }
    }
}
