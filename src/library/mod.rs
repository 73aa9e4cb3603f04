//! The public calls that reach above the diagram: to files, groups and figures. The commands are
//! built on them.

mod groups;
mod point_file;

pub(crate) use groups::FoundGroups;
pub use groups::Groups;
pub use point_file::{PointFile, ReadOptions};
