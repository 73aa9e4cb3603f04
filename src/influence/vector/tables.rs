//! The pull of the far sources along each direction, bounded at the corners of a box.
//!
//! For a direction u, the most that any cluster pulls along it is Σ max(0, u · b). That sum is
//! convex in the pulls, so bounds at the corners blend to bounds inside the box.

use super::directions::Directions;
use super::source::Term;
use crate::geometry::{Point, add, larger};
use fearless_simd::{f64x4, prelude::*};

/// Rows are corners, and columns are directions. A single query point has one row.
#[derive(Clone, Default)]
pub(super) struct Tables {
    width: usize,
    /// No cluster of the far points pulls more along the direction.
    pub upper: Vec<f64>,
    /// The far points on that side of any line through the box pull at least this much,
    /// less `backward`.
    pub lower: Vec<f64>,
    /// For each direction, what members can pull against it, from query points in the box that are
    /// past the line. It shrinks with the box.
    pub backward: Vec<f64>,
}

/// What takes a parent's units to a child's.
#[derive(Clone, Copy)]
pub(super) struct Rescale {
    /// The factor on pulls.
    pub pull: f64,
    /// The child's side over the parent's, or 0 for a query point.
    pub side: f64,
}

#[inline(always)]
pub(super) fn four<S: Simd>(simd: S, values: &[f64], first: usize) -> f64x4<S> {
    f64x4::from_slice(simd, &values[first..first + 4])
}

#[inline(always)]
fn increase<S: Simd>(values: &mut [f64], first: usize, by: f64x4<S>) {
    (four(by.simd, values, first) + by).store_slice(&mut values[first..first + 4]);
}

#[inline(always)]
pub(super) fn greatest<S: Simd>(simd: S, values: &[f64]) -> f64 {
    let mut max = four(simd, values, 0);
    for chunk in values.chunks_exact(4) {
        max = max.max(f64x4::from_slice(simd, chunk));
    }
    max.reduce_max()
}

/// The share of each corner in the blend at `query`, times `total`.
#[inline(always)]
fn blend<const D: usize>(query: Point<D>, total: f64) -> [f64; 8] {
    let mut shares = [0.0; 8];
    for (corner, share) in shares.iter_mut().enumerate().take(1 << D) {
        let toward = crate::geometry::corner_offset::<D>(corner);
        *share = (0..D).fold(total, |share, axis| share * 0.5 * (1.0 + toward[axis] * query[axis]));
    }
    shares
}

impl Tables {
    pub fn zeros(corners: usize, width: usize) -> Self {
        let rows = vec![0.0; corners * width];
        Self { width, upper: rows.clone(), lower: rows, backward: vec![0.0; width] }
    }

    /// Copies `other` into the buffers that this has. A derived `clone_from` would allocate new
    /// ones.
    #[inline(always)]
    pub fn copy(&mut self, other: &Self) {
        self.width = other.width;
        self.upper.clone_from(&other.upper);
        self.lower.clone_from(&other.lower);
        self.backward.clone_from(&other.backward);
    }

    #[inline(always)]
    pub fn row(&self, corner: usize) -> usize {
        corner * self.width
    }

    /// Becomes `parent` at `queries`, which are given in the parent's frame.
    #[inline(always)]
    pub fn inherit<S: Simd, const D: usize>(
        &mut self,
        simd: S,
        parent: &Self,
        queries: &[Point<D>],
        rescale: Rescale,
    ) {
        let width = parent.width;
        self.width = width;
        self.upper.resize(queries.len() * width, 0.0);
        self.lower.resize(queries.len() * width, 0.0);
        self.backward.resize(width, 0.0);
        for (row, &query) in queries.iter().enumerate() {
            let shares = blend(query, rescale.pull);
            for first in (0..width).step_by(4) {
                let mut sums = [f64x4::splat(simd, 0.0); 2];
                for (corner, &share) in shares.iter().enumerate().take(1 << D) {
                    sums[0] += four(simd, &parent.upper, corner * width + first) * share;
                    sums[1] += four(simd, &parent.lower, corner * width + first) * share;
                }
                sums[0].store_slice(&mut self.upper[row * width + first..][..4]);
                sums[1].store_slice(&mut self.lower[row * width + first..][..4]);
            }
        }
        for (own, inherited) in self.backward.iter_mut().zip(&parent.backward) {
            *own = inherited * rescale.pull * rescale.side;
        }
    }

    /// Allows for sources that pull at most `pull` in all, whichever way.
    #[inline(always)]
    pub fn widen(&mut self, pull: f64) {
        if pull > 0.0 {
            self.upper.iter_mut().for_each(|bound| *bound += pull);
            self.lower.iter_mut().for_each(|bound| *bound -= pull);
        }
    }

    /// Adds `terms` at the corners of the box, or at its centre alone if `half_side` is 0.
    ///
    /// max(0, x) is (|x| + x) / 2, so one pass serves a direction and its reverse.
    #[inline(always)]
    pub fn add<S: Simd, const D: usize>(
        &mut self,
        simd: S,
        directions: &Directions<D>,
        terms: &[Term<D>],
        half_side: f64,
    ) {
        if terms.is_empty() {
            return;
        }
        let corners = if half_side == 0.0 { 1 } else { 1 << D };
        let mut net = [[0.0; D]; 8];
        for term in terms {
            for (corner, net) in net.iter_mut().enumerate().take(corners) {
                *net = add(*net, term.pull_at(corner));
            }
        }
        let zero = f64x4::splat(simd, 0.0);
        for first in (0..directions.pairs).step_by(4) {
            let along = directions.four(simd, first);
            let span = along.spans * half_side;
            let (mut sizes, mut over, mut under, mut slope) =
                ([zero; 8], [zero; 2], [zero; 2], zero);
            for term in terms {
                for (corner, size) in sizes.iter_mut().enumerate().take(corners) {
                    *size += along.dot(term.pull_at(corner)).abs();
                }
                let height = along.dot(term.centroid);
                let is_crossed = height.abs().simd_le(span + term.radius);
                let error = zero + term.curvature_error;
                let ahead = height.simd_gt(0.0).select(error, zero);
                let crossed_gain = error + term.split_gain;
                let crossed_slope = is_crossed.select(zero + term.slope, zero);
                for (side, (height, error)) in
                    [(height, ahead), (-height, error - ahead)].into_iter().enumerate()
                {
                    // A crossed term counts for nothing in the lower table: take its pull back.
                    let pull = (height + span).max(zero) * crossed_slope;
                    over[side] += is_crossed.select(crossed_gain, error);
                    under[side] += is_crossed.select(pull, error);
                }
                slope += crossed_slope;
            }
            for (side, (column, sign)) in
                [(first, 1.0), (first + directions.pairs, -1.0)].into_iter().enumerate()
            {
                for corner in 0..corners {
                    let pull = (sizes[corner] + along.dot(net[corner]) * sign) * 0.5;
                    increase(&mut self.upper, corner * self.width + column, pull + over[side]);
                    increase(&mut self.lower, corner * self.width + column, pull - under[side]);
                }
                increase(&mut self.backward, column, slope * span);
            }
        }
    }

    /// Adds pulls that are known exactly, at a single query point.
    #[inline(always)]
    pub fn add_exact<S: Simd, const D: usize>(
        &mut self,
        simd: S,
        directions: &Directions<D>,
        pulls: &[Point<D>],
    ) {
        let net = pulls.iter().fold([0.0; D], |sum, &pull| add(sum, pull));
        for first in (0..directions.pairs).step_by(4) {
            let along = directions.four(simd, first);
            let mut size = f64x4::splat(simd, 0.0);
            for &pull in pulls {
                size += along.dot(pull).abs();
            }
            for (column, sign) in [(first, 1.0), (first + directions.pairs, -1.0)] {
                let pull = (size + along.dot(net) * sign) * 0.5;
                increase(&mut self.upper, column, pull);
                increase(&mut self.lower, column, pull);
            }
        }
    }

    /// The widest gap between the two tables, which no smaller box can close, and a pull that
    /// some cluster has everywhere in the box.
    #[inline(always)]
    pub fn slack_and_lower_bound<S: Simd>(&self, simd: S) -> (f64, f64) {
        let zero = f64x4::splat(simd, 0.0);
        let (mut slack, mut lower_bound) = (zero, zero);
        for first in (0..self.width).step_by(4) {
            let mut min = zero + f64::INFINITY;
            for cell in (first..self.lower.len()).step_by(self.width) {
                let lower = four(simd, &self.lower, cell);
                slack = slack.max(four(simd, &self.upper, cell) - lower);
                min = min.min(lower);
            }
            lower_bound = lower_bound.max(min);
        }
        (slack.reduce_max(), larger(lower_bound.reduce_max(), 0.0))
    }
}
