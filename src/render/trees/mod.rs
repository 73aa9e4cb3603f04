//! Drawings of the two trees. Each is laid out as a list of marks, which the window paints and a
//! figure writes.

mod aggregation;
mod box_layout;
mod box_nodes;
mod dendrogram;
mod distance_axis;
mod drawing;
mod figure;
mod folding;
mod key;
mod source;
mod step_tree;
#[cfg(test)]
mod tests;

pub(crate) use aggregation::AggregationDrawing;
pub(crate) use box_layout::{BoxCamera, BoxLayout, LitBoxes};
pub(crate) use box_nodes::BoxNodes;
pub(crate) use dendrogram::{Dendrogram, LitLeaves};
pub(crate) use drawing::Drawing;
pub(crate) use figure::{TreeFigure, TreeKind};
pub(crate) use folding::{Branch, BranchKind, LeafWindow};
pub(crate) use key::Key;
pub(crate) use source::{TreeSource, shows_groups};
pub(crate) use step_tree::StepTree;
