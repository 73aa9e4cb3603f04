//! How groups are drawn: a hue for each, and an outline and a label for its territory.

mod blur;
mod hues;
mod label_room;
mod labels;
mod names;
mod outlines;

pub(crate) use hues::{ColouredGroups, GroupFill, category_colours, offered_colours};
pub(crate) use labels::{LABEL_TEXT, Label, leader_end};
pub(crate) use outlines::{OUTLINE_WIDTH, Territories, TerritorySamples};
