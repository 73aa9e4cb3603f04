//! The public calls that reach above the diagram: to files, groups and figures. The commands and
//! the window are built on them.

mod animation;
mod corrections;
mod figure;
mod figure_data;
mod figure_page;
mod found_groups;
mod frames;
mod group_contents;
mod groups;
mod growth;
mod point_file;
mod scene_of;
mod slices;
#[cfg(test)]
mod tests;

pub(crate) use animation::{Animation, AnimationFormat, Motion};
pub(crate) use corrections::{Correction, Destination};
pub use figure::{Figure, Image};
pub(crate) use figure_page::DrawnPage;
pub(crate) use found_groups::{Cuts, FoundGroups, GroupCut};
pub(crate) use frames::Frames;
pub(crate) use group_contents::{ColumnContents, Summary, group_contents};
pub use groups::Groups;
pub(crate) use growth::{Against, CellCount, Growth};
pub use point_file::{PointFile, ReadOptions};
pub(crate) use scene_of::scene_of;
