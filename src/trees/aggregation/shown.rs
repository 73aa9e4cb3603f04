//! The part of the aggregation-tree that a drawing has room for.

use super::{AggregationNodeId, AggregationTree};
use crate::geometry::{Bounds, Point};
use crate::trees::SiteId;

/// No more nodes are opened once this many are closed.
const MAX_CLOSED: usize = 18;

pub(crate) struct ShownNode<const D: usize> {
    /// Indices among the shown nodes. A node that is closed has none.
    pub children: std::ops::Range<usize>,
    pub cube: Bounds<D>,
    pub sites: Vec<SiteId>,
    /// Its index in the cover, if it is there.
    pub in_cover: Option<usize>,
}

impl<const D: usize> AggregationTree<D> {
    /// The root comes first. The nodes nearest to `query` are opened first.
    pub fn near(&self, query: Point<D>, cover: &[AggregationNodeId]) -> Vec<ShownNode<D>> {
        let (mut shown, mut closed) = (vec![(AggregationNodeId::ROOT, 0..0)], vec![0]);
        while closed.len() < MAX_CLOSED {
            let node = |&index: &usize| self.node(shown[index].0);
            let away = |index: &usize| node(index).cube.distance_to(query);
            let openable = closed.iter().filter(|index| !node(index).children.is_empty());
            let Some(&next) = openable.min_by(|a, b| away(a).total_cmp(&away(b))) else { break };
            let (first, children) = (shown.len(), node(&next).children());
            shown.extend(children.map(|child| (child, 0..0)));
            shown[next].1 = first..shown.len();
            closed.retain(|&index| index != next);
            closed.extend(first..shown.len());
        }
        let described = |(id, children)| ShownNode {
            children,
            cube: self.node(id).cube,
            sites: self.sites(id).to_vec(),
            in_cover: cover.iter().position(|&own| own == id),
        };
        shown.into_iter().map(described).collect()
    }
}
