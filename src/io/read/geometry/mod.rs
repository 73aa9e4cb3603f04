//! Positions that a file stores as geometry, or together in one cell.

pub(super) mod cell;
pub(super) mod features;
pub(super) mod outlines;
pub(super) mod positions;
pub(super) mod wkb;
