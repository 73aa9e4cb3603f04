//! What a table's geometry gave it.

use crate::crs::{Crs, Units};

/// The columns of a table that come from its geometry.
#[derive(Clone, Debug, Default)]
pub(crate) struct GeometryColumns {
    pub axes: [usize; 2],
    /// The columns that the axes were taken from, which make no label.
    pub sources: Vec<usize>,
    pub units: Units,
    pub crs: Option<Crs>,
    /// False for a layer of only lines or polygons.
    pub has_points: bool,
    /// The points are the centres of small polygons.
    pub are_centres: bool,
    /// The lines and rings of a layer that has no points of its own.
    pub paths: Vec<ShapePath>,
    /// The kind of the first shape that is no point.
    pub other_kind: Option<String>,
    /// Nothing but the values says which number of a pair comes first.
    pub is_guess: bool,
}

impl GeometryColumns {
    pub fn new(axes: [usize; 2], crs: Option<Crs>) -> Self {
        let units = crs.as_ref().map_or(Units::Unknown, Crs::units);
        Self { axes, units, crs, has_points: true, ..Self::default() }
    }
}

/// A line or a ring.
pub(crate) type ShapePath = (PathKind, Vec<[f64; 2]>);

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum PathKind {
    Line,
    OuterRing,
    Hole,
}

impl PathKind {
    /// A polygon's first ring is its outer one.
    pub fn of_ring(index: usize) -> Self {
        if index == 0 { Self::OuterRing } else { Self::Hole }
    }
}
