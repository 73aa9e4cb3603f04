//! Positions that a file stores as geometry, or together in one cell, turned into columns.

mod cell;
mod detect;
mod features;
mod split_degrees;
pub(super) mod wkb;

pub(super) use cell::{holds_position, holds_shape};
pub(super) use features::Features;

use super::degrees::Units;
use crate::scene::Crs;

/// The columns of a table that come from its geometry.
#[derive(Clone, Debug)]
pub(super) struct Geometry {
    pub axes: [usize; 2],
    /// The columns that the axes were taken from, which make no label.
    pub sources: Vec<usize>,
    pub units: Units,
    pub crs: Option<Crs>,
    /// False for a layer of only lines or polygons.
    pub has_points: bool,
    /// The kind of the first shape that is no point.
    pub other_kind: Option<String>,
    /// Nothing but the values says which number of a pair comes first.
    pub is_guess: bool,
}

impl Geometry {
    pub fn new(axes: [usize; 2], crs: Option<Crs>) -> Self {
        let units = crs.as_ref().map_or(Units::Unknown, super::crs::units);
        Self {
            axes,
            sources: Vec::new(),
            units,
            crs,
            has_points: true,
            other_kind: None,
            is_guess: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Position {
    pub xy: [f64; 2],
    pub z: Option<f64>,
}

/// One feature's geometry, as far as points are concerned.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Shape {
    pub positions: Vec<Position>,
    /// The kind of a part that is no point, such as "Polygon".
    pub other_kind: Option<&'static str>,
    /// The EPSG code that PostGIS writes into each geometry.
    pub srid: Option<u32>,
}

impl Shape {
    pub fn other(kind: &'static str) -> Self {
        Self { other_kind: Some(kind), ..Self::default() }
    }

    /// Binary formats write an empty point as NaN, which adds nothing.
    pub fn push(&mut self, xy: [f64; 2], z: Option<f64>) {
        if !xy.iter().all(|value| value.is_nan()) {
            self.positions.push(Position { xy, z: z.filter(|z| !z.is_nan()) });
        }
    }
}

/// Collections hold collections only in theory, and each level costs stack.
const MAX_NESTING: usize = 16;
