//! The window.
//!
//! Each frame, the parts of the window draw from the state and emit actions, which `state` carries
//! out. Anything slow is a [`task::Task`], so the UI thread never waits.

mod about;
mod action;
mod canvas;
mod correcting;
mod desktop;
mod document;
mod dot_finder;
pub(crate) mod drag_benchmark;
mod files;
mod focus;
mod frame;
mod group_finder;
mod help;
pub(crate) mod launch;
mod marks;
mod menus;
mod messages;
mod modes;
mod pane;
mod panels;
mod point_tooltip;
mod preferences;
mod projected;
mod shortcuts;
mod side;
mod state;
mod status;
mod task;
#[cfg(test)]
mod tests;
mod view_content;
mod views;
mod widgets;

pub(crate) use desktop::run;
pub(crate) use files::OpenOptions;
pub(crate) use state::Launch;
