//! The side panels. Each reads a [`SharedState`], and changes anything else only through actions.

mod box_tree;
mod clusters;
mod columns;
mod compare;
mod controls;
mod dendrogram;
mod distance_tree;
mod groups;
mod inspector;
mod node_list;
mod points;
mod shared_state;
mod split_chart;
mod tabs;

pub(super) use controls::{CONTROLS_WIDTH, controls, scale_picker};
pub(super) use shared_state::SharedState;
pub(super) use tabs::Panels;
