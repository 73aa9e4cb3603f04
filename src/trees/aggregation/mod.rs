//! The aggregation-tree T (Algorithm 4, Tree-Build): a quadtree whose boxes shrink onto their
//! points.

mod find;
mod paths;
mod shown;
#[cfg(test)]
mod tests;

pub(crate) use find::CoverQuery;
pub(crate) use shown::ShownNode;

use super::{KdTree, SiteId};
use crate::geometry::{Bounds, Point};
use crate::points::Aggregate;
use paths::{CornerPaths, MajorityPaths};
use std::ops::Range;

/// Children have higher numbers than their parent.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct AggregationNodeId(u32);

impl AggregationNodeId {
    const ROOT: Self = Self(0);

    fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Clone)]
pub(crate) struct AggregationNode<const D: usize> {
    /// R(v): the smallest cube over the node's points.
    pub cube: Bounds<D>,
    /// L(v): the point that stands for the node.
    pub representative: Point<D>,
    pub aggregate: Aggregate<D>,
    /// Which of its parent's 2^D sub-boxes, R′(v), the node lies in: it is that i-child.
    label: usize,
    children: Range<u32>,
    sites: Range<u32>,
}

impl<const D: usize> AggregationNode<D> {
    fn children(&self) -> impl Iterator<Item = AggregationNodeId> + use<D> {
        self.children.clone().map(AggregationNodeId)
    }

    /// Where the cube is quartered. If no double lies between two faces, the cut is on the upper
    /// one.
    fn cut(&self) -> Point<D> {
        let (cube, centre) = (&self.cube, self.cube.centre());
        std::array::from_fn(|axis| centre[axis].max(cube.min[axis].next_up()).min(cube.max[axis]))
    }
}

#[derive(Debug)]
pub(crate) struct AggregationTree<const D: usize> {
    nodes: Vec<AggregationNode<D>>,
    order: Vec<SiteId>,
    corner_paths: CornerPaths,
    majority_paths: MajorityPaths,
}

impl<const D: usize> AggregationTree<D> {
    pub(super) fn new(kd: &KdTree<D>) -> Self {
        let mut order: Vec<SiteId> = kd.sites().collect();
        let new_node =
            |sites: &[SiteId], start: u32, within: Bounds<D>, label: usize| AggregationNode {
                cube: within.smallest_cube_over(&Bounds::of(sites.iter().map(|&s| kd.position(s)))),
                representative: kd.position(sites[0]),
                aggregate: sites.iter().map(|&site| kd.aggregate(site)).sum(),
                label,
                children: 0..0,
                sites: start..start + sites.len() as u32,
            };
        let mut nodes = vec![new_node(&order, 0, Bounds::around([0.0; D], f64::MAX), 0)];
        let mut next = 0;
        while let Some(node) = nodes.get(next).cloned() {
            if node.sites.len() > 1 {
                let cut = node.cut();
                let label_of = |site: &SiteId| label_of(kd.position(*site), cut);
                let sites = &mut order[node.sites.start as usize..node.sites.end as usize];
                sites.sort_by_key(label_of);
                let (first_child, mut start) = (nodes.len() as u32, node.sites.start);
                for group in sites.chunk_by(|a, b| label_of(a) == label_of(b)) {
                    let label = label_of(&group[0]);
                    nodes.push(new_node(group, start, node.cube.part(label, cut), label));
                    start += group.len() as u32;
                }
                nodes[next].children = first_child..nodes.len() as u32;
            }
            next += 1;
        }
        let (corner_paths, majority_paths) = (CornerPaths::new(&nodes), MajorityPaths::new(&nodes));
        Self { nodes, order, corner_paths, majority_paths }
    }

    pub fn node(&self, id: AggregationNodeId) -> &AggregationNode<D> {
        &self.nodes[id.index()]
    }

    pub fn sites(&self, id: AggregationNodeId) -> &[SiteId] {
        let sites = &self.node(id).sites;
        &self.order[sites.start as usize..sites.end as usize]
    }

    fn child(&self, id: AggregationNodeId, label: usize) -> Option<AggregationNodeId> {
        self.node(id).children().find(|&child| self.node(child).label == label)
    }
}

/// The sub-box that `point` falls in.
fn label_of<const D: usize>(point: Point<D>, cut: Point<D>) -> usize {
    (0..D).map(|axis| usize::from(point[axis] >= cut[axis]) << axis).sum()
}
