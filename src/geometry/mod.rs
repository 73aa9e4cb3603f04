//! Boxes, vectors and regions, in any dimension.

mod bounds;
mod clip;
mod contour;
mod curve;
mod frame;
mod grid;
mod outline;
mod polygons;
mod region;
pub(crate) mod simd;
mod subdivision;
mod vector;

pub use bounds::Bounds;
pub(crate) use clip::clipped_to_box;
pub(crate) use contour::*;
pub(crate) use curve::Curve;
pub(crate) use frame::{Frame, corner_offset};
pub(crate) use grid::{Grid, PixelRect};
pub(crate) use outline::{Loop, is_outer, outline_of};
pub(crate) use polygons::{Polygon, RegionIndex, difference, intersection};
pub(crate) use region::{Ball, HalfSpace, Overlap, Region};
pub(crate) use simd::with_simd;
pub(crate) use subdivision::{Border, Label, Subdivision, TraceError};
pub(crate) use vector::*;
