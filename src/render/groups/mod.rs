//! How groups are drawn: a hue for each, and an outline and a label for its territory.

mod hues;
mod labels;
mod outlines;

pub(crate) use hues::{ColouredGroups, GroupFill};
pub(crate) use labels::Label;
pub(crate) use outlines::{OUTLINE_WIDTH, Territories, TerritorySamples};
