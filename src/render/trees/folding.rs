//! Folds the distance-tree down to as many branches as there are rows to draw them in.
//!
//! Single linkage mostly adds points to a large node a few at a time, so the tree is full of long
//! chains. Folding small subtrees is not enough: the twigs along a chain are folded together too.

use crate::trees::{DistanceNodeId, DistanceTree};
use std::ops::Range;

/// The leaves in sight, by their positions in the tree's order of leaves.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LeafWindow {
    pub start: f64,
    pub length: f64,
}

impl LeafWindow {
    /// A window cannot be zoomed in on fewer leaves than this.
    const MIN_LENGTH: f64 = 6.0;

    pub fn whole(leaves: usize) -> Self {
        Self { start: 0.0, length: leaves as f64 }
    }

    /// These leaves with a margin, and at least `min_length` in all.
    pub fn around(leaves: &Range<usize>, min_length: f64) -> Self {
        let length = (1.2 * leaves.len() as f64).max(min_length);
        Self { start: 0.5 * ((leaves.start + leaves.end) as f64 - length), length }
    }

    pub fn end(&self) -> f64 {
        self.start + self.length
    }

    /// Kept within a tree of this many leaves.
    pub fn within(self, leaves: usize) -> Self {
        let length = self.length.max(Self::MIN_LENGTH).min(leaves as f64);
        Self { start: self.start.clamp(0.0, leaves as f64 - length), length }
    }

    /// The leaf that is `share` of the way down stays there.
    pub fn zoomed(self, factor: f64, share: f64) -> Self {
        let length = (self.length / factor).max(Self::MIN_LENGTH.min(self.length));
        Self { start: self.start + share * (self.length - length), length }
    }

    /// Changed as little as shows these leaves as a branch of their own, in this many rows.
    pub fn revealing(self, leaves: &Range<usize>, rows: f64) -> Self {
        let count = leaves.len() as f64;
        let is_folded_away = self.length > (1.3 * rows).max(0.5 * rows * count);
        if is_folded_away || count > self.length {
            return Self::around(
                leaves,
                if is_folded_away { rows * (0.25 * count).max(1.0) } else { rows },
            );
        }
        let is_inside = self.start <= leaves.start as f64 && leaves.end as f64 <= self.end();
        let centred = 0.5 * ((leaves.start + leaves.end) as f64 - self.length);
        Self { start: if is_inside { self.start } else { centred }, ..self }
    }

    pub fn meets(&self, leaves: &Range<usize>) -> bool {
        leaves.end as f64 > self.start && (leaves.start as f64) < self.end()
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum BranchKind {
    Leaf,
    /// A node whose two sides are branches too.
    Open,
    /// A node whose subtree is not drawn.
    Folded,
    /// The small subtrees that join a chain one after another, from the merge `lowest` up to the
    /// branch's own node.
    Twigs {
        lowest: DistanceNodeId,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Branch {
    pub kind: BranchKind,
    pub node: DistanceNodeId,
    pub leaves: Range<usize>,
    /// The index of the open branch that it joins.
    pub parent: Option<usize>,
}

impl Branch {
    /// The node that has just these leaves, if there is one.
    pub fn whole_node(&self) -> Option<DistanceNodeId> {
        (!matches!(self.kind, BranchKind::Twigs { .. })).then_some(self.node)
    }
}

/// The branches that `window` needs, when one row holds `per_row` leaves. Parents come first.
pub(super) fn fold(tree: &DistanceTree<2>, window: LeafWindow, per_row: usize) -> Vec<Branch> {
    let (mut branches, mut pending) = (Vec::new(), vec![(tree.root(), None)]);
    // A chain's merges past this leaf are out of sight, and may be countless.
    let last = (window.end() as usize / per_row + 2) * per_row - 1;
    while let Some((mut node, parent)) = pending.pop() {
        if window.meets(&tree.leaf_range(node)) && tree.leaf_range(node).contains(&last) {
            node = merge_that_adds(tree, node, last);
        }
        let leaves = tree.leaf_range(node);
        let is_open = leaves.len() >= 2 * per_row && window.meets(&leaves);
        let Some([large, small]) = tree.children(node).filter(|_| is_open) else {
            let kind = if leaves.len() == 1 { BranchKind::Leaf } else { BranchKind::Folded };
            branches.push(Branch { kind, node, leaves, parent });
            continue;
        };
        let here = Some(branches.len());
        branches.push(Branch { kind: BranchKind::Open, node, leaves: leaves.clone(), parent });
        match lowest_twig(tree, node, per_row)
            .and_then(|lowest| Some((lowest, tree.children(lowest)?)))
        {
            Some((lowest, [rest, _])) => {
                let leaves = tree.leaf_range(rest).end..leaves.end;
                branches.push(Branch {
                    kind: BranchKind::Twigs { lowest },
                    node,
                    leaves,
                    parent: here,
                });
                pending.push((rest, here));
            }
            None => pending.extend([(small, here), (large, here)]),
        }
    }
    branches
}

/// The merge that ends the run of twigs which starts at `top`, if that has two or more.
///
/// Runs end at multiples of `per_row`, so that they stay as they are while the window slides.
fn lowest_twig(
    tree: &DistanceTree<2>,
    top: DistanceNodeId,
    per_row: usize,
) -> Option<DistanceNodeId> {
    let is_twig =
        |merge| tree.children(merge).is_some_and(|[_, small]| tree.site_count(small) < per_row);
    if !is_twig(top) {
        return None;
    }
    let merge = merge_that_adds(tree, top, (tree.leaf_range(top).end - 1) / per_row * per_row);
    let lowest = if is_twig(merge) { merge } else { tree.parent(merge)? };
    (lowest != top).then_some(lowest)
}

/// The lowest node that holds the leaf at `position`, on the chain of larger children under `top`.
fn merge_that_adds(tree: &DistanceTree<2>, top: DistanceNodeId, position: usize) -> DistanceNodeId {
    // The larger child comes first, so all the nodes of a chain start at the same leaf.
    let start = tree.leaf_range(top).start;
    let leaf = DistanceNodeId::leaf(tree.sites(top)[position - start]);
    let mut above = std::iter::successors(Some(leaf), |&node| tree.parent(node));
    above.find(|&node| tree.leaf_range(node).start == start).unwrap_or(top)
}
