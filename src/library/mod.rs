//! The public calls that reach above the diagram: to files, groups and figures. The commands are
//! built on them.

mod figure;
mod groups;
mod point_file;
mod scene_of;
#[cfg(test)]
mod tests;

pub use figure::{Figure, Image};
pub(crate) use groups::FoundGroups;
pub use groups::Groups;
pub use point_file::{PointFile, ReadOptions};
pub(crate) use scene_of::scene_of;
