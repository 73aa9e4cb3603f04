//! The two ways that the aggregation-tree is cut into paths, so that Find can search along them.

use super::{AggregationNode, AggregationNodeId};
use std::ops::Range;

/// The i-paths: runs of nodes in which each is the i-child of the one before.
#[derive(Debug)]
pub(super) struct CornerPaths {
    nodes: Vec<AggregationNodeId>,
    /// For each node, the part of `nodes` from it to the end of the path of its own label.
    onward: Vec<Range<u32>>,
}

impl CornerPaths {
    pub fn new<const D: usize>(tree: &[AggregationNode<D>]) -> Self {
        let mut paths = Self { nodes: Vec::new(), onward: vec![0..0; tree.len()] };
        for head in (1..tree.len() as u32).map(AggregationNodeId) {
            if !paths.onward[head.index()].is_empty() {
                continue;
            }
            let label = tree[head.index()].label;
            let start = paths.nodes.len();
            paths.nodes.extend(std::iter::successors(Some(head), |id| {
                tree[id.index()].children().find(|child| tree[child.index()].label == label)
            }));
            for index in start..paths.nodes.len() {
                paths.onward[paths.nodes[index].index()] = index as u32..paths.nodes.len() as u32;
            }
        }
        paths
    }

    /// An i-child, its i-child, and so on.
    pub fn from(&self, id: AggregationNodeId) -> &[AggregationNodeId] {
        let onward = &self.onward[id.index()];
        &self.nodes[onward.start as usize..onward.end as usize]
    }
}

/// The majority paths, each with a search tree weighted by what hangs off its nodes.
#[derive(Debug)]
pub(super) struct MajorityPaths {
    /// For each node, the root of its path's search tree.
    search_root: Vec<AggregationNodeId>,
    /// For each node, its search-tree children: toward the path's head, and toward its tail.
    search_children: Vec<[Option<AggregationNodeId>; 2]>,
    /// For each node, the child with the largest subtree.
    next: Vec<Option<AggregationNodeId>>,
}

impl MajorityPaths {
    pub fn new<const D: usize>(tree: &[AggregationNode<D>]) -> Self {
        let mut sizes = vec![1; tree.len()];
        let mut paths = Self {
            search_root: vec![AggregationNodeId::ROOT; tree.len()],
            search_children: vec![[None; 2]; tree.len()],
            next: vec![None; tree.len()],
        };
        for (index, node) in tree.iter().enumerate().rev() {
            sizes[index] += node.children().map(|child| sizes[child.index()]).sum::<usize>();
            paths.next[index] = node.children().max_by_key(|child| sizes[child.index()]);
        }
        let mut heads = vec![AggregationNodeId::ROOT];
        while let Some(head) = heads.pop() {
            let path: Vec<AggregationNodeId> =
                std::iter::successors(Some(head), |id| paths.next[id.index()]).collect();
            let root = paths.build_search(&path, &sizes).unwrap_or(head);
            for id in path {
                paths.search_root[id.index()] = root;
                let majority = paths.next[id.index()];
                heads.extend(tree[id.index()].children().filter(|&child| Some(child) != majority));
            }
        }
        paths
    }

    /// Roots `path` at its weighted median. Subtree sizes are the weights' suffix sums.
    fn build_search(
        &mut self,
        path: &[AggregationNodeId],
        sizes: &[usize],
    ) -> Option<AggregationNodeId> {
        let beyond = self.next[path.last()?.index()].map_or(0, |id| sizes[id.index()]);
        let half = (sizes[path[0].index()] + beyond) / 2;
        let median = path.partition_point(|id| sizes[id.index()] > half) - 1;
        self.search_children[path[median].index()] =
            [&path[..median], &path[median + 1..]].map(|side| self.build_search(side, sizes));
        Some(path[median])
    }

    /// Step 1 of FindTail: the last node on `from`'s majority path that is still `on_route`.
    /// The route runs down from the root through `from`.
    pub fn last_on_route(
        &self,
        from: AggregationNodeId,
        mut on_route: impl FnMut(AggregationNodeId) -> bool,
    ) -> AggregationNodeId {
        let mut probe = Some(self.search_root[from.index()]);
        while let Some(id) = probe {
            let [toward_head, toward_tail] = self.search_children[id.index()];
            probe = if !on_route(id) {
                toward_head
            } else if self.next[id.index()].is_some_and(&mut on_route) {
                toward_tail
            } else {
                return id;
            };
        }
        from
    }
}
