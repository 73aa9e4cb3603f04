//! One feature's geometry, whatever its format.

use crate::table::ShapePath;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Position {
    pub xy: [f64; 2],
    pub z: Option<f64>,
}

/// One feature's points, lines and polygons.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Geometry {
    pub positions: Vec<Position>,
    /// Its lines and rings.
    pub paths: Vec<ShapePath>,
    /// The kind of a part that is no point, such as "Polygon".
    pub other_kind: Option<&'static str>,
    /// The EPSG code that PostGIS writes into each geometry.
    pub srid: Option<u32>,
}

impl Geometry {
    pub fn other(kind: &'static str) -> Self {
        Self { other_kind: Some(kind), ..Self::default() }
    }

    pub fn point(xy: [f64; 2], z: Option<f64>) -> Self {
        let mut geometry = Self::default();
        geometry.push(xy, z);
        geometry
    }

    /// Binary formats write an empty point as NaN, which adds nothing.
    pub fn push(&mut self, xy: [f64; 2], z: Option<f64>) {
        if !xy.iter().all(|value| value.is_nan()) {
            self.positions.push(Position { xy, z: z.filter(|z| !z.is_nan()) });
        }
    }
}

/// Collections hold collections only in theory, and each level costs stack.
pub(super) const MAX_NESTING: usize = 16;
