//! The weight at each distance and angle from a box's centre, in the plane.
//!
//! Seen from a query point near that centre, the points of one sector all come nearer or go farther
//! by much the same amount. So one pass over the points gives the histograms of many smaller boxes.

use super::histogram::{Bucket, MAX_SCANNED};
use crate::geometry::{Frame, larger, length, scaled, smaller, with_simd};
use crate::influence::ROUNDING;
use crate::influence::certificate::LocalPoints;
use crate::trees::{KdTree, NodeStack};
use fearless_simd::{f64x4, prelude::*};
use std::sync::{LazyLock, OnceLock};

/// More sectors give tighter bounds, and cost as much more to fill and to read.
const SECTORS: usize = 64;
/// A sector is at most θ = 8 / SECTORS radians wide, so its arc is within θ² / 8 of its chord. This
/// is a little more.
const ARC_HEIGHT: f64 = 9.0 / (SECTORS * SECTORS) as f64;

/// The unit vector at which each sector starts, and the first again.
static SECTOR_EDGES: LazyLock<[[f64; 2]; SECTORS + 1]> = LazyLock::new(|| {
    std::array::from_fn(|sector| {
        let angle = 4.0 * sector as f64 / SECTORS as f64;
        let (side, up) = if angle < 2.0 { (1.0, angle - 1.0) } else { (-1.0, 3.0 - angle) };
        let edge = [side * (1.0 - up.abs()), up];
        scaled(edge, 1.0 / length(edge))
    })
});

pub(super) struct PolarHistogram<const D: usize> {
    pub frame: Frame<D>,
    /// Ring k holds the distances up to `inner + k × step`. The last holds all that is left.
    inner: f64,
    step: f64,
    rings: usize,
    /// Filled when first read, as many boxes have no children that need it.
    table: OnceLock<Table>,
}

struct Table {
    /// By sector and then by ring: the weight in that ring or nearer.
    within: Vec<f64>,
    /// How far a point can be from where it was counted.
    position_error: f64,
}

/// Buffers for [`PolarHistogram::read`].
#[derive(Default)]
pub(super) struct WeightBounds {
    sums: [Vec<f64>; 2],
    pub buckets: Vec<Bucket>,
}

impl<const D: usize> PolarHistogram<D> {
    /// For rivals with radii in `span`, about query points up to `half_diagonal` from the frame's
    /// centre.
    pub fn plan(frame: Frame<D>, span: [f64; 2], half_diagonal: f64, step: f64) -> Self {
        // Spare rings for a query's offset, the position error and rounding up to whole buckets.
        // `read` checks that they are enough.
        let spare = 1.05 * half_diagonal + 12.0 * step;
        let rings = ((span[1] - span[0] + 2.0 * spare) / step) as usize + 3;
        Self { frame, inner: span[0] - spare, step, rings, table: OnceLock::new() }
    }

    pub fn entries(&self) -> usize {
        SECTORS * self.rings
    }

    /// Fills `weight_bounds` with buckets that cover `span` about the centre of `frame`, each about
    /// `width` wide. Returns their true width, or `None` if the polar histogram does not reach.
    #[inline(always)]
    pub fn read<S: Simd>(
        &self,
        simd: S,
        LocalPoints { kd, frame, .. }: LocalPoints<'_, D>,
        span: [f64; 2],
        width: f64,
        weight_bounds: &mut WeightBounds,
    ) -> Option<f64> {
        let table = self.table.get_or_init(|| with_simd!(simd => self.fill(simd, kd)));
        let (zoom, offset) = (frame.scale / self.frame.scale, self.frame.local(frame.centre));
        // Few enough that the last bucket still ends within the spare rings.
        let stride = ((width / zoom / self.step) as usize).clamp(1, 4);
        let buckets = ((span[1] - span[0]) / zoom / (stride as f64 * self.step)) as usize + 1;
        let edges = (buckets * stride + 1).next_multiple_of(4);
        let (first, away) = (span[0] / zoom, length(offset));
        let last = first + edges as f64 * self.step;
        let margin = table.position_error + ROUNDING * last;
        // What is nearer than the first ring has no sector, so it must be in every ball.
        if first - margin - away < larger(self.inner, 0.0) {
            return None;
        }

        // A ball of radius r about `offset` ends at a + √(r² − away² + a²) along a unit vector
        // whose product with `offset` is a. That grows with a, and its excess over r grows with r.
        let ring_at = |radius: f64, along: f64| {
            let along = smaller(larger(along, -away), away);
            let end = along + (radius * radius - away * away + along * along).sqrt();
            (end - self.inner) / self.step
        };
        let mut starts = [[0; SECTORS]; 2];
        for (sector, sides) in SECTOR_EDGES.windows(2).enumerate() {
            let [one, other] = [0, 1].map(|i| sides[i][0] * offset[0] + sides[i][1] * offset[1]);
            let surely = ring_at(first - margin, smaller(one, other) - ARC_HEIGHT * away);
            let possibly =
                ring_at(last + margin, larger(one, other) + ARC_HEIGHT * away) - edges as f64;
            if surely < 0.0 || possibly as usize + 1 + edges >= self.rings {
                return None;
            }
            starts[0][sector] = sector * self.rings + surely as usize;
            starts[1][sector] = sector * self.rings + possibly as usize + 1;
        }
        for (sums, starts) in weight_bounds.sums.iter_mut().zip(&starts) {
            sums.clear();
            sums.resize(edges, 0.0);
            let row = |start: usize| table.within[start..start + edges].as_chunks::<4>().0;
            for &[a, b, c, d] in starts.as_chunks::<4>().0 {
                let rows = [row(a), row(b), row(c), row(d)];
                for (index, sum) in sums.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                    let mut total = f64x4::from_slice(simd, sum);
                    for row in rows {
                        total += f64x4::from_slice(simd, &row[index]);
                    }
                    total.store_slice(sum);
                }
            }
        }

        let [surely, possibly] = &weight_bounds.sums;
        let squared = |edge: usize| ((first + edge as f64 * self.step) * zoom).powi(2);
        weight_bounds.buckets.clear();
        weight_bounds.buckets.extend((1..=buckets).map(|bucket| bucket * stride).map(|edge| {
            Bucket {
                edges: [squared(edge - stride), squared(edge)],
                surely: surely[edge],
                possibly: possibly[edge],
            }
        }));
        Some(stride as f64 * self.step * zoom)
    }

    #[inline(always)]
    fn fill<S: Simd>(&self, simd: S, kd: &KdTree<D>) -> Table {
        let (frame, outer) = (self.frame, self.inner + self.rings as f64 * self.step);
        let (mut within, mut position_error) = (vec![0.0; self.entries()], 0.0);
        let mut pending = NodeStack::root();
        while let Some(id) = pending.pop() {
            let node = kd.node(id);
            let range = node.range();
            if length(scaled(node.bounds.gap_to(frame.centre), frame.scale)) > outer {
                continue;
            }
            if length(scaled(node.bounds.farthest_from(frame.centre), frame.scale)) <= self.inner {
                within[0] += node.aggregate.weight;
            } else if range.len() <= MAX_SCANNED {
                for (own, start) in kd.weights_in(range.clone()).chunks(4).zip(range.step_by(4)) {
                    let positions = kd.four_positions(simd, start);
                    let x = (positions[0] - frame.centre[0]) * frame.scale;
                    let y = (positions[1] - frame.centre[1]) * frame.scale;
                    for (weight, entry) in own.iter().zip(self.entries_of(x, y, outer)) {
                        within[entry as usize] += weight;
                    }
                }
            } else {
                let radius = 0.5 * length(scaled(node.bounds.extent(), frame.scale));
                // A node about as small as a ring is wide is counted whole, at its centre.
                if radius > 1.5 * self.step {
                    pending.push(id.children());
                    continue;
                }
                let (low, high) = (frame.local(node.bounds.min), frame.local(node.bounds.max));
                let [x, y] = [0, 1].map(|axis| f64x4::splat(simd, 0.5 * (low[axis] + high[axis])));
                within[self.entries_of(x, y, outer)[0] as usize] += node.aggregate.weight;
                position_error = larger(position_error, radius);
            }
        }
        for ring in 1..self.rings {
            for entry in (ring..within.len()).step_by(self.rings) {
                within[entry] += within[entry - 1];
            }
        }
        Table { within, position_error }
    }

    /// Where in the table four offsets from the centre belong.
    #[inline(always)]
    fn entries_of<S: Simd>(&self, x: f64x4<S>, y: f64x4<S>, outer: f64) -> [u64; 4] {
        /// From 2⁵² up, doubles are 1 apart. So for a whole number n, the bits of 2⁵² + n are those
        /// of 2⁵² plus n. That converts to an integer, for which AVX2 has no instruction.
        const TWO_TO_52: f64 = (1u64 << 52) as f64;
        // An offset may have overflowed.
        let (x, y) = (x.max(-outer).min(outer), y.max(-outer).min(outer));
        let ring = (((x * x + y * y).sqrt() - self.inner) * (1.0 / self.step) + 1.0).floor();
        // A pseudo-angle, from 0 to 4: it grows with the true angle, and needs no arc tangent.
        let up = y / (x.abs() + y.abs() + f64::MIN_POSITIVE);
        let angle = x.simd_lt(0.0).select(-up + 3.0, up + 1.0);
        let sector = (angle * (SECTORS / 4) as f64).floor().min((SECTORS - 1) as f64);
        let entry = sector * self.rings as f64 + ring.max(0.0).min((self.rings - 1) as f64);
        ((entry + TWO_TO_52).to_bits() - TWO_TO_52.to_bits()).to_array()
    }
}
