//! The weight at each distance from a place, in buckets on the bits of the squared distance.

use crate::geometry::{Frame, larger, length_squared, scaled, smaller};
use crate::trees::KdTree;
use fearless_simd::{f64x4, prelude::*};

/// Nodes this small are read point by point.
const SCAN_AT_MOST: usize = 32;

/// How coarse a histogram may be, in shares of a squared distance.
#[derive(Clone, Copy)]
pub(super) struct Resolution {
    pub bucket: f64,
    /// A node that spans no more than this is counted whole.
    pub node: f64,
}

/// A bucket with something in it.
#[derive(Clone, Copy)]
pub(super) struct Bucket {
    /// The squared distances that it spans, from the first up to but not including the second.
    pub edges: [f64; 2],
    /// The weight that is surely in it or nearer.
    pub surely: f64,
    /// The weight that may be in it or nearer.
    pub possibly: f64,
}

#[derive(Default)]
pub(super) struct Histogram {
    /// Nodes counted by their far side and by their near side. The first entry is all that is
    /// nearer than the range, and the last all that is farther.
    weights: Vec<[f64; 2]>,
    shift: u32,
    base: u64,
    pub buckets: Vec<Bucket>,
}

impl Histogram {
    #[inline(always)]
    fn edge(&self, index: usize) -> f64 {
        f64::from_bits((self.base + index as u64) << self.shift)
    }

    /// Counts the points whose distance from the frame's centre is from `near` to `far`.
    #[inline(always)]
    pub fn fill<S: Simd, const D: usize>(
        &mut self,
        simd: S,
        (kd, frame): (&KdTree<D>, &Frame<D>),
        [near, far]: [f64; 2],
        resolution: Resolution,
    ) {
        // The exponent of the width is how many bits of the mantissa a bucket must fix.
        self.shift = (52 + (resolution.bucket.to_bits() >> 52) as i32 - 1023).min(52) as u32;
        let shift = self.shift;
        self.base = ((near * near).to_bits() >> shift) - 1;
        let last = (((far * far).to_bits() >> shift) + 1 - self.base) as usize;
        self.weights.clear();
        self.weights.resize(last + 1, [0.0; 2]);
        let (least, first, beyond, base) = (self.edge(0), self.edge(1), self.edge(last), self.base);
        let index_of = |squared: f64| ((squared.to_bits() >> shift) - base) as usize;
        let weights = &mut self.weights[..];

        let mut pending = kd.pending();
        while let Some(id) = pending.pop() {
            let node = kd.node(id);
            let gap = length_squared(scaled(node.bounds.gap_to(frame.centre), frame.scale));
            if gap >= beyond {
                continue;
            }
            let reach = length_squared(scaled(node.bounds.reach_from(frame.centre), frame.scale));
            if reach < first || (gap >= first && reach <= gap * (1.0 + resolution.node)) {
                weights[index_of(smaller(larger(reach, least), beyond))][0] += node.tally.weight;
                weights[index_of(larger(gap, least))][1] += node.tally.weight;
            } else if node.range().len() > SCAN_AT_MOST {
                pending.push(id.children());
            } else {
                let range = node.range();
                let mut squares = [0.0; SCAN_AT_MOST];
                for (four, start) in squares.chunks_exact_mut(4).zip(range.clone().step_by(4)) {
                    let mut sum = f64x4::splat(simd, 0.0);
                    for (along, centre) in kd.four_positions(simd, start).iter().zip(frame.centre) {
                        let local = (*along - centre) * frame.scale;
                        sum += local * local;
                    }
                    sum.max(least).min(beyond).store_slice(four);
                }
                for (&squared, &weight) in squares.iter().zip(kd.weights_in(range)) {
                    let [surely, possibly] = &mut weights[index_of(squared)];
                    (*surely, *possibly) = (*surely + weight, *possibly + weight);
                }
            }
        }
        self.accumulate(last);
    }

    #[inline(always)]
    fn accumulate(&mut self, last: usize) {
        self.buckets.clear();
        let [mut surely, mut possibly] = self.weights[0];
        for index in 1..last {
            let [by_far_side, by_near_side] = self.weights[index];
            if by_far_side + by_near_side > 0.0 {
                surely += by_far_side;
                possibly += by_near_side;
                let edges = [self.edge(index), self.edge(index + 1)];
                self.buckets.push(Bucket { edges, surely, possibly });
            }
        }
    }
}
