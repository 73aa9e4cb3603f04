//! A colour for each cluster.
//!
//! Among few points, each cluster's colour is chosen against its neighbours' in the picture, as on a
//! political map. Among many, it follows from the cluster alone.

mod borders;
mod point_hues;
mod regions;
mod shades;
mod tones;

pub(crate) use regions::{ClusterDetail, RegionColours, Regions};
pub(crate) use shades::{ClusterColours, Shade};
pub(super) use tones::Tone;
