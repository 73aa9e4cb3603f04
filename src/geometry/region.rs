//! The regions that clusters are cut from.
//!
//! Each test on a box does the same operations, in the same order, as the test on a point.
//! Rounding is monotone, so a box is never judged differently from the points in it.

use super::{Bounds, Frame, Point, dot, larger, length_squared, scaled, smaller, sub};
use fearless_simd::{f64x4, mask64x4, prelude::*};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overlap {
    Inside,
    Outside,
    Partly,
}

impl Overlap {
    #[inline(always)]
    fn of(inside: bool, outside: bool) -> Self {
        match (inside, outside) {
            (true, _) => Self::Inside,
            (_, true) => Self::Outside,
            _ => Self::Partly,
        }
    }
}

pub(crate) trait Region<const D: usize> {
    fn contains(&self, point: Point<D>) -> bool;
    /// [`Self::contains`] for four points at once.
    fn contains_each<S: Simd>(&self, points: &[f64x4<S>; D]) -> mask64x4<S>;
    fn overlap(&self, bounds: &Bounds<D>) -> Overlap;
}

/// A closed ball about its frame's centre.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ball<const D: usize> {
    pub frame: Frame<D>,
    /// In the frame's units.
    pub radius_squared: f64,
}

impl<const D: usize> Region<D> for Ball<D> {
    #[inline(always)]
    fn contains(&self, point: Point<D>) -> bool {
        length_squared(self.frame.local(point)) <= self.radius_squared
    }

    #[inline(always)]
    fn contains_each<S: Simd>(&self, points: &[f64x4<S>; D]) -> mask64x4<S> {
        let mut sum = f64x4::splat(points[0].simd, 0.0);
        for (&along, centre) in points.iter().zip(self.frame.centre) {
            let local = (along - centre) * self.frame.scale;
            sum += local * local;
        }
        sum.simd_le(self.radius_squared)
    }

    #[inline(always)]
    fn overlap(&self, bounds: &Bounds<D>) -> Overlap {
        let Frame { centre, scale } = self.frame;
        Overlap::of(
            length_squared(scaled(bounds.farthest_from(centre), scale)) <= self.radius_squared,
            length_squared(scaled(bounds.gap_to(centre), scale)) > self.radius_squared,
        )
    }
}

/// The open side of a line or plane that `normal` points to.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct HalfSpace<const D: usize> {
    pub through: Point<D>,
    pub normal: Point<D>,
}

impl<const D: usize> Region<D> for HalfSpace<D> {
    #[inline(always)]
    fn contains(&self, point: Point<D>) -> bool {
        dot(sub(point, self.through), self.normal) > 0.0
    }

    #[inline(always)]
    fn contains_each<S: Simd>(&self, points: &[f64x4<S>; D]) -> mask64x4<S> {
        let mut sum = (points[0] - self.through[0]) * self.normal[0];
        for (axis, &along) in points.iter().enumerate().skip(1) {
            sum += (along - self.through[axis]) * self.normal[axis];
        }
        sum.simd_gt(0.0)
    }

    #[inline(always)]
    fn overlap(&self, bounds: &Bounds<D>) -> Overlap {
        let (mut min, mut max) = (0.0, 0.0);
        for axis in 0..D {
            let low = (bounds.min[axis] - self.through[axis]) * self.normal[axis];
            let high = (bounds.max[axis] - self.through[axis]) * self.normal[axis];
            min += smaller(low, high);
            max += larger(low, high);
        }
        Overlap::of(min > 0.0, max <= 0.0)
    }
}
