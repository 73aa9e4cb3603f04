//! The public calls that reach above the diagram: to files, groups and figures. The commands and
//! the window are built on them.

mod animation;
mod figure;
mod figure_page;
mod found_groups;
mod groups;
mod growth;
mod point_file;
mod scene_of;
#[cfg(test)]
mod tests;

pub(crate) use animation::{Animation, AnimationFormat, Frames, Motion};
pub use figure::{Figure, Image};
pub(crate) use figure_page::DrawnPage;
pub(crate) use found_groups::{Cuts, FoundGroups, GroupCut};
pub use groups::Groups;
pub(crate) use growth::{Against, CellCount, Growth};
pub use point_file::{PointFile, ReadOptions};
pub(crate) use scene_of::scene_of;
