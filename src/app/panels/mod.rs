//! The side panels. Each reads a [`SharedState`], and changes anything else only through actions.

mod arrangements;
mod clusters;
mod colour_controls;
mod columns;
mod compare;
mod controls;
mod filter;
mod formula;
mod groups;
mod inspector;
mod map_controls;
mod overlays;
mod parameters;
mod points;
mod shared_state;
mod split_chart;
mod sweep;
mod tabs;
mod timeline;
mod trees;

pub(super) use controls::{CONTROLS_WIDTH, controls};
pub(super) use map_controls::scale_picker;
pub(super) use shared_state::SharedState;
pub(super) use sweep::is_playing;
pub(super) use tabs::Panels;
