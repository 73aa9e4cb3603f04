//! The fair split tree of Callahan and Kosaraju, which the WSPD is read from.
//!
//! A node's box is cut across the middle of its longest side. Cuts can be very uneven, so each
//! one costs only its smaller side: that is what keeps the whole build at O(n log n).

use super::{KdTree, SiteId};
use crate::geometry::{Bounds, Point};
use std::array::from_fn;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct SplitNodeId(pub u32);

#[derive(Debug, Clone, Copy)]
pub(crate) struct SplitNode<const D: usize> {
    pub centre: Point<D>,
    /// The ball of this radius about `centre` holds the node's sites.
    pub radius: f64,
    pub representative: SiteId,
    pub children: Option<[SplitNodeId; 2]>,
}

#[derive(Debug)]
pub(crate) struct SplitTree<const D: usize> {
    /// The root is first.
    pub(super) nodes: Vec<SplitNode<D>>,
}

/// A node still to be cut, with its sites in order along each axis.
struct Uncut<const D: usize> {
    node: SplitNodeId,
    sorted: [Vec<SiteId>; D],
}

/// Doubly linked lists over the sites, one for each axis.
struct Lists<const D: usize> {
    /// For each site and axis, the previous and the next site.
    links: Vec<[[SiteId; 2]; D]>,
    /// For each axis, the first and the last site.
    ends: [[SiteId; 2]; D],
}

impl<const D: usize> Lists<D> {
    /// Starts the lists afresh, with these sites in this order.
    fn link(&mut self, sorted: &[Vec<SiteId>; D]) {
        for (axis, sites) in sorted.iter().enumerate() {
            self.ends[axis] = [sites[0], sites[sites.len() - 1]];
            for pair in sites.windows(2) {
                self.links[pair[0].index()][axis][1] = pair[1];
                self.links[pair[1].index()][axis][0] = pair[0];
            }
        }
    }

    fn remove(&mut self, site: SiteId) {
        for axis in 0..D {
            let neighbours = self.links[site.index()][axis];
            for side in 0..2 {
                if self.ends[axis][side] == site {
                    self.ends[axis][side] = neighbours[1 - side];
                } else {
                    self.links[neighbours[side].index()][axis][1 - side] = neighbours[1 - side];
                }
            }
        }
    }

    fn bounds(&self, kd: &KdTree<D>) -> Bounds<D> {
        let face = |side: usize| from_fn(|axis| kd.position(self.ends[axis][side])[axis]);
        Bounds::new(face(0), face(1))
    }

    /// Walks in from both ends at once, and returns the side of the cut that ends first.
    fn smaller_side(&self, kd: &KdTree<D>, bounds: &Bounds<D>) -> Vec<SiteId> {
        let axis = bounds.longest_axis();
        let cut = bounds.centre()[axis].max(bounds.min[axis].next_up());
        let mut sides = self.ends[axis].map(|end| vec![end]);
        loop {
            for (side, sites) in sides.iter_mut().enumerate() {
                let next = self.links[sites[sites.len() - 1].index()][axis][1 - side];
                if usize::from(kd.position(next)[axis] >= cut) != side {
                    return std::mem::take(sites);
                }
                sites.push(next);
            }
        }
    }
}

impl<const D: usize> SplitTree<D> {
    pub(super) fn new(kd: &KdTree<D>) -> Self {
        let sorted = from_fn(|axis| {
            let mut sites: Vec<SiteId> = kd.sites().collect();
            sites.sort_by(|&a, &b| kd.position(a)[axis].total_cmp(&kd.position(b)[axis]));
            sites
        });
        let mut tree = Self { nodes: Vec::with_capacity(2 * kd.len()) };
        let unlinked = [[SiteId(0); 2]; D];
        let mut lists = Lists { links: vec![unlinked; kd.len()], ends: unlinked };
        let mut piece_of = vec![0; kd.len()];
        let mut uncut = vec![Uncut { node: tree.add(kd, SiteId(0)), sorted }];
        while let Some(part) = uncut.pop() {
            uncut.extend(tree.cut_to_half(kd, part, &mut lists, &mut piece_of));
        }
        tree
    }

    fn add(&mut self, kd: &KdTree<D>, representative: SiteId) -> SplitNodeId {
        let centre = kd.position(representative);
        self.nodes.push(SplitNode { centre, radius: 0.0, representative, children: None });
        SplitNodeId(self.nodes.len() as u32 - 1)
    }

    /// Cuts smaller sides off until no piece has more than half the sites.
    fn cut_to_half(
        &mut self,
        kd: &KdTree<D>,
        part: Uncut<D>,
        lists: &mut Lists<D>,
        piece_of: &mut [usize],
    ) -> Vec<Uncut<D>> {
        let count = part.sorted[0].len();
        if count == 1 {
            return Vec::new();
        }
        lists.link(&part.sorted);
        part.sorted[0].iter().for_each(|site| piece_of[site.index()] = usize::MAX);
        let piece = |node| Uncut { node, sorted: from_fn(|_| Vec::new()) };
        let (mut pieces, mut rest, mut remaining) = (Vec::new(), part.node, count);
        while remaining > count / 2 {
            let bounds = lists.bounds(kd);
            let small = lists.smaller_side(kd, &bounds);
            for &site in &small {
                lists.remove(site);
                piece_of[site.index()] = pieces.len();
            }
            remaining -= small.len();
            let children = [self.add(kd, small[0]), self.add(kd, lists.ends[0][0])];
            let node = &mut self.nodes[rest.0 as usize];
            node.centre = bounds.centre();
            node.radius = crate::geometry::length(bounds.farthest_from(node.centre));
            node.children = Some(children);
            pieces.push(piece(children[0]));
            rest = children[1];
        }
        pieces.push(piece(rest));
        let last = pieces.len() - 1;
        for (axis, sites) in part.sorted.iter().enumerate() {
            for &site in sites {
                pieces[piece_of[site.index()].min(last)].sorted[axis].push(site);
            }
        }
        pieces
    }

    pub fn node(&self, id: SplitNodeId) -> &SplitNode<D> {
        &self.nodes[id.0 as usize]
    }

    pub fn sites(&self, id: SplitNodeId) -> Vec<SiteId> {
        let (mut sites, mut pending) = (Vec::new(), vec![id]);
        while let Some(id) = pending.pop() {
            match self.node(id).children {
                Some(children) => pending.extend(children),
                None => sites.push(self.node(id).representative),
            }
        }
        sites
    }
}
