//! The public calls that reach above the diagram: to files, groups and figures. The commands and
//! the window are built on them.

mod figure;
mod figure_page;
mod found_groups;
mod groups;
mod point_file;
mod scene_of;
#[cfg(test)]
mod tests;

pub use figure::{Figure, Image};
pub(crate) use figure_page::DrawnPage;
pub(crate) use found_groups::{Cuts, FoundGroups, GroupCut};
pub use groups::Groups;
pub use point_file::{PointFile, ReadOptions};
pub(crate) use scene_of::scene_of;
