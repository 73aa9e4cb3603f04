//! The distance-tree with its root at the left, and its leaves and their labels down the right.

mod strip;

use super::TreeSource;
use super::distance_axis::{AXIS_HEIGHT, DistanceAxis};
use super::drawing::{Drawing, Rectangle, TEXT_SIZE};
use super::folding::{Branch, BranchKind, LeafWindow, fold};
use crate::diagram::{TERRITORY_SHARE, TreeView};
use crate::format::counted;
use crate::render::MEMBER;
use crate::render::Mark;
use crate::render::colour::{Rgba, mixed, with_alpha};
use crate::render::page::Position;
use crate::trees::DistanceNodeId;
use std::ops::Range;

/// Leaves that are this far apart each have their own label.
const LABEL_HEIGHT: f32 = TEXT_SIZE + 0.5;
/// What a folded branch is given, about.
const ROW_HEIGHT: f32 = 17.0;
/// A branch with more points than this is labelled with their number.
const MAX_NAMED: usize = 3;
const MARGIN: f32 = 6.0;
/// Beside the leaves: their colours, and then the marks on those that are lit.
const STRIP_WIDTH: f32 = 16.0;
const MARK_WIDTH: f32 = 8.0;
/// A branch's group is judged from this many of its leaves.
const SAMPLES: usize = 40;

/// All by the leaves' positions in the tree's order.
#[derive(Debug, Clone, Default)]
pub(crate) struct LitLeaves<'a> {
    pub selected: Option<Range<usize>>,
    pub hovered: Option<Range<usize>>,
    /// The members of a cell, in increasing order.
    pub members: &'a [u32],
    /// The points that are selected on the canvas, in increasing order.
    pub chosen: &'a [u32],
    /// While the tree grows: its newest node, if it has one yet. Later ones are not drawn.
    pub grown: Option<Option<DistanceNodeId>>,
}

pub(crate) struct Dendrogram<'a> {
    source: TreeSource<'a>,
    view: TreeView<'a>,
    window: LeafWindow,
    size: [f32; 2],
    pub branches: Vec<Branch>,
    /// Only those that have room, each with its branch.
    labels: Vec<(usize, String)>,
    axis: DistanceAxis,
}

impl<'a> Dendrogram<'a> {
    /// The height that the leaves share, in a drawing of this height.
    pub fn leaves_height(height: f32) -> f32 {
        (height - AXIS_HEIGHT - MARGIN).max(1.0)
    }

    /// The most leaves that can all be labelled, in a drawing of this height.
    pub fn labelled_leaves(height: f32) -> f64 {
        f64::from(Self::leaves_height(height) / ROW_HEIGHT)
    }

    /// `None` if there are no points. `drawing` only measures the labels.
    pub fn new(
        source: TreeSource<'a>,
        window: LeafWindow,
        size: [f32; 2],
        drawing: &Drawing<'_>,
    ) -> Option<Self> {
        let view = source.diagram.distance_tree()?;
        let leaf_height = Self::leaves_height(size[1]) / window.length as f32;
        let per_row = if leaf_height >= LABEL_HEIGHT {
            1
        } else {
            (ROW_HEIGHT / leaf_height).ceil() as usize
        };
        let branches = fold(view.tree, window, per_row);
        let in_sight = branches.iter().filter(|branch| window.meets(&branch.leaves));
        let edges = in_sight.filter_map(|branch| view.tree.edge(branch.node));
        let lengths: Vec<f64> = edges.map(|edge| edge.length).collect();
        let axis = |right: f32| DistanceAxis::new(source, view, &lengths, 2.0 * MARGIN..right);
        let mut tree =
            Self { source, view, window, size, branches, labels: Vec::new(), axis: axis(size[0]) };
        tree.labels = tree.choose_labels(0.36 * size[0], drawing);
        let widest =
            tree.labels.iter().map(|(_, label)| drawing.width_of(label)).fold(0.0, f32::max);
        // In steps, so that the tree mostly holds still while it is dragged.
        let labels_width = (widest / 20.0).ceil() * 20.0;
        let right = size[0] - labels_width - STRIP_WIDTH - MARK_WIDTH - MARGIN;
        tree.axis = axis(right.max(3.0 * MARGIN));
        Some(tree)
    }

    /// The largest branches choose first, and a label that would touch another is left out.
    fn choose_labels(&self, room: f32, drawing: &Drawing<'_>) -> Vec<(usize, String)> {
        let mut tips: Vec<usize> = self.tips().collect();
        tips.sort_by_key(|&index| std::cmp::Reverse(self.branches[index].leaves.len()));
        let (mut labels, mut taken) = (Vec::new(), Vec::<f32>::new());
        for index in tips {
            let (branch, down) = (&self.branches[index], self.middle(index));
            let is_inside = (0.5 * TEXT_SIZE..self.bottom() - 0.4 * TEXT_SIZE).contains(&down);
            if is_inside && taken.iter().all(|other| (other - down).abs() >= TEXT_SIZE) {
                let label = self.label(branch);
                let label = match self.point_count(branch) {
                    count @ 2.. if drawing.width_of(&label) > room => counted(count, "point"),
                    _ => label,
                };
                taken.push(down);
                labels.push((index, drawing.fitted(&label, room)));
            }
        }
        labels
    }

    /// The branches in sight that end at the leaves.
    fn tips(&self) -> impl Iterator<Item = usize> {
        (0..self.branches.len()).filter(|&index| {
            let branch = &self.branches[index];
            branch.kind != BranchKind::Open && self.window.meets(&branch.leaves)
        })
    }

    fn sites(&self, leaves: Range<usize>) -> &'a [crate::trees::SiteId] {
        &self.view.tree.sites(self.view.tree.root())[leaves]
    }

    /// Points at one position count apart.
    pub fn point_count(&self, branch: &Branch) -> usize {
        let count = |node| self.view.aggregate(node).rows as usize;
        match branch.kind {
            BranchKind::Twigs { lowest } => {
                count(branch.node)
                    - self.view.tree.children(lowest).map_or(0, |[rest, _]| count(rest))
            }
            _ => count(branch.node),
        }
    }

    /// Its points' names, or how many they are.
    pub fn label(&self, branch: &Branch) -> String {
        match self.point_count(branch) {
            ..=MAX_NAMED => {
                self.source.names_of(self.view.sites, self.sites(branch.leaves.clone()))
            }
            count => counted(count, "point"),
        }
    }

    /// The group that nearly all of these leaves are in.
    pub fn group_of(&self, leaves: Range<usize>) -> Option<usize> {
        let groups = &self.source.hues.groups()?.groups;
        let sample = self.sites(leaves.clone()).iter().step_by(leaves.len().div_ceil(SAMPLES));
        let mut found: Vec<Option<usize>> = sample.map(|&site| groups.of_site(site)).collect();
        found.sort_unstable();
        let median = found[found.len() / 2];
        let agreeing = found.iter().filter(|&&group| group == median).count();
        median.filter(|_| agreeing as f64 >= TERRITORY_SHARE * found.len() as f64)
    }

    /// For its lines, and for its area.
    fn colours(&self, branch: &Branch, drawing: &Drawing<'_>) -> [Rgba; 2] {
        let style = &self.source.style;
        match (self.source.hues.groups(), self.group_of(branch.leaves.clone())) {
            (Some(groups), Some(group)) => [groups.ink(group, style), groups.swatch(group, style)],
            (Some(_), None) => [drawing.grey(0.55), drawing.grey(0.2)],
            (None, _) => [drawing.grey(0.8), self.cluster_colour(branch.node)],
        }
    }

    fn cluster_colour(&self, node: DistanceNodeId) -> Rgba {
        self.source
            .colour_of_sites(&self.view.aggregate(node), || self.view.tree.sites(node).to_vec())
    }

    fn bottom(&self) -> f32 {
        MARGIN + Self::leaves_height(self.size[1])
    }

    /// How far down a position among the leaves is. Those out of sight are at the nearer edge.
    fn down(&self, position: usize) -> f32 {
        let share = ((position as f64 - self.window.start) / self.window.length).clamp(0.0, 1.0);
        MARGIN + share as f32 * Self::leaves_height(self.size[1])
    }

    /// The middle of the part that is in sight, so that a large node stays in sight under a zoom.
    fn middle(&self, index: usize) -> f32 {
        let leaves = &self.branches[index].leaves;
        0.5 * (self.down(leaves.start) + self.down(leaves.end))
    }

    fn across(&self, node: DistanceNodeId) -> f32 {
        self.axis.place(self.view.tree.edge(node).map_or(0.0, |edge| edge.length))
    }

    /// Where a branch's own node is.
    pub fn position(&self, index: usize) -> Position {
        [self.across(self.branches[index].node), self.middle(index)]
    }

    fn parent_position(&self, index: usize) -> Position {
        self.branches[index]
            .parent
            .map_or([MARGIN, self.middle(index)], |parent| self.position(parent))
    }

    /// The branch whose line or area is at `at`, or near it.
    pub fn branch_at(&self, at: Position) -> Option<usize> {
        let mut targets = Vec::new();
        for (index, branch) in self.branches.iter().enumerate() {
            let ([across, down], [joint, joint_down]) =
                (self.position(index), self.parent_position(index));
            let bar = Rectangle {
                min: [joint, down.min(joint_down)],
                max: [joint, down.max(joint_down)],
            };
            targets.extend(branch.parent.map(|parent| (parent, bar.grown(2.0))));
            if self.window.meets(&branch.leaves) {
                targets.push((index, Rectangle { min: [joint + 3.0, down], max: [across, down] }));
            }
        }
        for index in self.tips() {
            let (leaves, left) = (&self.branches[index].leaves, self.position(index)[0] + 3.0);
            let (min, max) =
                ([left, self.down(leaves.start)], [self.size[0], self.down(leaves.end)]);
            targets.push((index, Rectangle { min, max }));
        }
        let away = targets.into_iter().map(|(index, target)| (target.distance_to(at), index));
        let near = away.filter(|&(distance, _)| distance < 10.0 && at[1] <= self.bottom());
        near.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, index)| index)
    }

    pub fn draw(&self, lit: &LitLeaves<'_>, drawing: &mut Drawing<'_>) {
        self.axis.draw_grid(self.bottom(), drawing);
        let bands = [(&lit.hovered, drawing.grey(0.6)), (&lit.selected, drawing.accent())];
        for (leaves, colour) in bands {
            if let Some(leaves) = leaves.as_ref().filter(|leaves| self.window.meets(leaves)) {
                let [top, bottom] = [leaves.start, leaves.end].map(|end| self.down(end));
                let middle = [0.5 * self.size[0], 0.5 * (top + bottom)];
                let band = Rectangle::around(middle, [self.size[0], (bottom - top).max(3.0)]);
                drawing.fill(band, with_alpha(colour, 0.2));
            }
        }
        let first = drawing.marks.len();
        (0..self.branches.len()).for_each(|index| self.draw_branch(index, lit, drawing));
        // No branch's area may cover another's lines.
        drawing.marks[first..]
            .sort_by_key(|mark| !matches!(mark, Mark::Path { fill: Some(_), .. }));
        self.draw_strip(drawing);
        self.draw_marks(lit.members, MEMBER, drawing);
        self.draw_marks(lit.chosen, drawing.accent(), drawing);
        let left = self.axis.right() + STRIP_WIDTH + MARK_WIDTH + 3.0;
        for (index, label) in &self.labels {
            let is_named = self.point_count(&self.branches[*index]) <= MAX_NAMED;
            let colour = drawing.grey(if is_named { 1.0 } else { 0.75 });
            drawing.text(label.clone(), [left, self.middle(*index)], 0.0, colour);
        }
        self.axis.draw(Rectangle { min: [0.0, self.bottom()], max: self.size }, drawing);
    }

    fn draw_branch(&self, index: usize, lit: &LitLeaves<'_>, drawing: &mut Drawing<'_>) {
        let branch = &self.branches[index];
        let exists = |node: DistanceNodeId| {
            self.view.tree.edge(node).is_none()
                || lit.grown.is_none_or(|newest| newest.is_some_and(|it| node.0 <= it.0))
        };
        if !exists(branch.node) {
            return;
        }
        let has_parent = branch.parent.is_none_or(|parent| exists(self.branches[parent].node));
        let [ink, fill] = self.colours(branch, drawing);
        let is_selected = |leaves: &Range<usize>| {
            lit.selected
                .as_ref()
                .is_some_and(|all| all.start <= leaves.start && leaves.end <= all.end)
        };
        let width = if is_selected(&branch.leaves) { 2.2 } else { 1.2 };
        let (own, parent, right) =
            (self.position(index), self.parent_position(index), self.axis.right());
        let parent = if has_parent { parent } else { [own[0] - 4.0, own[1]] };
        let [top, bottom] = [branch.leaves.start, branch.leaves.end].map(|end| self.down(end));
        // Neighbours are kept a little apart.
        let inset = (0.15 * (bottom - top)).min(1.0);
        let (top, bottom) = (top + inset, bottom - inset);
        match branch.kind {
            _ if !self.window.meets(&branch.leaves) => {
                drawing.line(vec![parent, [parent[0], own[1]]], ink, width)
            }
            BranchKind::Twigs { lowest } => {
                // The outline of all the lines that would be drawn, were there room.
                let corners = vec![
                    [self.across(lowest), top],
                    [right, top],
                    [right, bottom],
                    [own[0], bottom],
                ];
                drawing.polygon(corners, mixed(drawing.theme.paper(), fill, 0.5));
                drawing.line(vec![parent, [own[0], bottom], [right, bottom]], ink, 0.7 * width);
            }
            kind => {
                if kind == BranchKind::Folded {
                    let corners = vec![own, [right, top], [right, bottom]];
                    drawing.polygon(corners, fill);
                    drawing.line(vec![[right, top], own, [right, bottom]], ink, 0.7 * width);
                }
                let mut corners = vec![parent, [parent[0], own[1]], own];
                corners.dedup();
                drawing.line(corners, ink, width);
            }
        }
        // With a hue for each point, a node's dot has the colour of the cells that it dominates.
        if branch.kind == BranchKind::Open
            && self.source.hues.groups().is_none()
            && self.branches.len() < 40
        {
            let dot = Rectangle::around(own, [9.0; 2]);
            drawing.fill(dot, fill);
            drawing.outline(dot, ink, 1.0);
        }
    }
}
