//! Coordinates relative to a box.

use super::{Bounds, Point, scaled, sub};

/// Coordinates in which a cube is [−1, 1] on every axis.
///
/// Certificates work in these, so they need no absolute tolerance and behave alike at every zoom.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Frame<const D: usize> {
    pub centre: Point<D>,
    /// One over the half side: a power of two, so scaling by it is exact.
    pub scale: f64,
}

impl<const D: usize> Frame<D> {
    #[inline]
    pub fn of(cube: &Bounds<D>) -> Self {
        Self { centre: cube.centre(), scale: 2.0 / (cube.max[0] - cube.min[0]) }
    }

    #[inline(always)]
    pub fn local(&self, point: Point<D>) -> Point<D> {
        scaled(sub(point, self.centre), self.scale)
    }

    /// The same scale about another centre.
    pub fn moved_to(&self, centre: Point<D>) -> Self {
        Self { centre, scale: self.scale }
    }
}

impl<const D: usize> Default for Frame<D> {
    fn default() -> Self {
        Self { centre: [0.0; D], scale: 1.0 }
    }
}

/// A corner of the cube in its own frame, numbered as in [`Bounds::corner`].
#[inline(always)]
pub(crate) fn corner_offset<const D: usize>(index: usize) -> Point<D> {
    std::array::from_fn(|axis| if index >> axis & 1 == 1 { 1.0 } else { -1.0 })
}
