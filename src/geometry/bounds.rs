//! Axis-aligned boxes.

use super::{Point, larger, length, smaller, sub};
use std::array::from_fn;

/// A box's frame multiplies by one over its side, which would overflow not far below this.
const MIN_SIDE: f64 = 1e-300;

/// An axis-aligned box. It is kept as corners, so that neighbouring cells meet exactly.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Bounds<const D: usize = 2> {
    /// The least coordinate on each axis.
    pub min: [f64; D],
    /// The greatest coordinate on each axis.
    pub max: [f64; D],
}

impl<const D: usize> Bounds<D> {
    pub(crate) const EMPTY: Self = Self { min: [f64::INFINITY; D], max: [f64::NEG_INFINITY; D] };

    /// The box with these two corners.
    pub fn new(min: [f64; D], max: [f64; D]) -> Self {
        Self { min, max }
    }

    pub(crate) fn at(point: Point<D>) -> Self {
        Self { min: point, max: point }
    }

    pub(crate) fn around(centre: Point<D>, half_side: f64) -> Self {
        Self { min: centre.map(|c| c - half_side), max: centre.map(|c| c + half_side) }
    }

    /// The tight box of `points`, or [`Self::EMPTY`].
    pub(crate) fn of(points: impl IntoIterator<Item = Point<D>>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(&Self::at(point)))
    }

    #[inline]
    pub(crate) fn union(&self, other: &Self) -> Self {
        Self {
            min: from_fn(|axis| smaller(self.min[axis], other.min[axis])),
            max: from_fn(|axis| larger(self.max[axis], other.max[axis])),
        }
    }

    /// The common part, if it has any volume.
    #[inline]
    pub(crate) fn overlap(&self, other: &Self) -> Option<Self> {
        let min: Point<D> = from_fn(|axis| larger(self.min[axis], other.min[axis]));
        let max: Point<D> = from_fn(|axis| smaller(self.max[axis], other.max[axis]));
        (0..D).all(|axis| min[axis] < max[axis]).then_some(Self { min, max })
    }

    /// Whether the closed boxes share a point.
    pub(crate) fn touches(&self, other: &Self) -> bool {
        (0..D).all(|axis| self.min[axis] <= other.max[axis] && other.min[axis] <= self.max[axis])
    }

    pub(crate) fn encloses(&self, other: &Self) -> bool {
        (0..D).all(|axis| self.min[axis] <= other.min[axis] && other.max[axis] <= self.max[axis])
    }

    /// Includes the low faces and not the high ones, so a point lies in exactly one cell.
    pub(crate) fn contains(&self, point: Point<D>) -> bool {
        (0..D).all(|axis| self.min[axis] <= point[axis] && point[axis] < self.max[axis])
    }

    #[inline]
    pub(crate) fn centre(&self) -> Point<D> {
        from_fn(|axis| 0.5 * (self.min[axis] + self.max[axis]))
    }

    #[inline]
    pub(crate) fn extent(&self) -> Point<D> {
        sub(self.max, self.min)
    }

    #[inline]
    pub(crate) fn side(&self) -> f64 {
        self.extent().into_iter().fold(0.0, larger)
    }

    pub(crate) fn longest_axis(&self) -> usize {
        let extent = self.extent();
        (1..D).fold(0, |best, axis| if extent[axis] > extent[best] { axis } else { best })
    }

    pub(crate) fn diameter(&self) -> f64 {
        length(self.extent())
    }

    /// For each axis, how far `point` is outside the box.
    #[inline(always)]
    pub(crate) fn gap_to(&self, point: Point<D>) -> Point<D> {
        from_fn(|a| larger(larger(self.min[a] - point[a], point[a] - self.max[a]), 0.0))
    }

    /// For each axis, how far `point` is from the farther face.
    #[inline(always)]
    pub(crate) fn farthest_from(&self, point: Point<D>) -> Point<D> {
        from_fn(|axis| larger(point[axis] - self.min[axis], self.max[axis] - point[axis]))
    }

    pub(crate) fn distance_to(&self, point: Point<D>) -> f64 {
        length(self.gap_to(point))
    }

    /// Bit `a` of `index` picks the high face on axis `a`.
    pub(crate) fn corner(&self, index: usize) -> Point<D> {
        from_fn(|axis| if index >> axis & 1 == 1 { self.max[axis] } else { self.min[axis] })
    }

    /// Whether doubles can tell the midpoint from the corners.
    #[inline]
    pub(crate) fn can_split(&self) -> bool {
        let centre = self.centre();
        self.side() > MIN_SIDE
            && (0..D).all(|axis| self.min[axis] < centre[axis] && centre[axis] < self.max[axis])
    }

    /// The one of the 2^D half-size boxes that holds corner `index`.
    #[inline]
    pub(crate) fn child(&self, index: usize) -> Self {
        self.part(index, self.centre())
    }

    /// The box between `cut` and corner `index`.
    #[inline]
    pub(crate) fn part(&self, index: usize, cut: Point<D>) -> Self {
        let high = |axis: usize| index >> axis & 1 == 1;
        Self {
            min: from_fn(|axis| if high(axis) { cut[axis] } else { self.min[axis] }),
            max: from_fn(|axis| if high(axis) { self.max[axis] } else { cut[axis] }),
        }
    }

    /// Boxes that tile what is left of this one once `hole` is taken out.
    pub(crate) fn without(&self, hole: Option<&Self>) -> Vec<Self> {
        let Some(hole) = hole.and_then(|hole| hole.overlap(self)) else { return vec![*self] };
        let mut rest = *self;
        let mut pieces = Vec::new();
        for axis in (0..D).rev() {
            let (mut below, mut above) = (rest, rest);
            below.max[axis] = hole.min[axis];
            above.min[axis] = hole.max[axis];
            pieces.extend([below, above].into_iter().filter(|b| b.min[axis] < b.max[axis]));
            (rest.min[axis], rest.max[axis]) = (hole.min[axis], hole.max[axis]);
        }
        pieces
    }

    /// The smallest cube inside this box that covers `inner`, as nearly as rounding allows.
    pub(crate) fn smallest_cube_over(&self, inner: &Self) -> Self {
        let side = inner.side();
        let mut cube = *inner;
        for axis in (0..D).filter(|&axis| inner.extent()[axis] < side) {
            cube.max[axis] = (inner.min[axis] + side).clamp(inner.max[axis], self.max[axis]);
            cube.min[axis] = (cube.max[axis] - side).clamp(self.min[axis], inner.min[axis]);
        }
        cube
    }
}
