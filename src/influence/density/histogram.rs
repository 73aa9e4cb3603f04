//! The weight at each distance from a query point.
//!
//! A bucket is all the squared distances that share their leading bits. That spaces the buckets
//! about evenly on a log scale, and finding one takes only a shift.

use crate::geometry::{larger, length_squared, scaled, smaller};
use crate::influence::certificate::LocalPoints;
use crate::trees::NodeStack;
use fearless_simd::{f64x4, prelude::*};

/// Reading this many points four at a time beats descending further.
pub(super) const MAX_SCANNED: usize = 64;

/// How coarse a histogram may be, in shares of a squared distance.
#[derive(Clone, Copy)]
pub(super) struct Resolution {
    pub bucket: f64,
    /// A node that spans no more than this is counted whole.
    pub node: f64,
}

impl Resolution {
    /// How many times farther than its bucket's near edge a counted point can be.
    #[inline(always)]
    pub fn max_distance_ratio(self) -> f64 {
        ((1.0 + self.bucket) * (1.0 + self.node)).sqrt()
    }
}

#[derive(Clone, Copy, Default)]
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
    /// Four sums for each bucket. Points alternate between the first two, so that one addition need
    /// not wait for the last. A node counted whole goes in the third by its far side, and in the
    /// fourth by its near side. The first entry is all that is nearer than the range, and the last
    /// all that is farther.
    weights: Vec<[f64; 4]>,
    /// A squared distance's bits, shifted right by `shift`, less `base`, are its bucket's index.
    shift: u32,
    base: u64,
    /// Only the first `used` are current.
    buckets: Vec<Bucket>,
    used: usize,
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
        LocalPoints { kd, frame, .. }: LocalPoints<'_, D>,
        [near, far]: [f64; 2],
        resolution: Resolution,
    ) {
        // Buckets of relative width 2⁻ᵏ keep k of the mantissa's 52 bits. The width's own exponent
        // field, less its bias of 1023, is −k.
        self.shift = (52 + (resolution.bucket.to_bits() >> 52) as i32 - 1023).min(52) as u32;
        let shift = self.shift;
        self.base = ((near * near).to_bits() >> shift) - 1;
        let last = (((far * far).to_bits() >> shift) + 1 - self.base) as usize;
        self.weights.clear();
        self.weights.resize(last + 1, [0.0; 4]);
        let (nearer_edge, first, beyond, base) =
            (self.edge(0), self.edge(1), self.edge(last), self.base);
        let index_of = |squared: f64| ((squared.to_bits() >> shift) - base) as usize;
        let weights = &mut self.weights[..];

        let mut pending = NodeStack::root();
        while let Some(id) = pending.pop() {
            let node = kd.node(id);
            let gap = length_squared(scaled(node.bounds.gap_to(frame.centre), frame.scale));
            if gap >= beyond {
                continue;
            }
            let farthest =
                length_squared(scaled(node.bounds.farthest_from(frame.centre), frame.scale));
            if farthest < first || (gap >= first && farthest <= gap * (1.0 + resolution.node)) {
                weights[index_of(smaller(larger(farthest, nearer_edge), beyond))][2] +=
                    node.aggregate.weight;
                weights[index_of(larger(gap, nearer_edge))][3] += node.aggregate.weight;
            } else if node.range().len() > MAX_SCANNED {
                pending.push(id.children());
            } else {
                let range = node.range();
                for (own, start) in kd.weights_in(range.clone()).chunks(4).zip(range.step_by(4)) {
                    let mut sum = f64x4::splat(simd, 0.0);
                    for (along, centre) in kd.four_positions(simd, start).iter().zip(frame.centre) {
                        let local = (*along - centre) * frame.scale;
                        sum += local * local;
                    }
                    let indices =
                        ((sum.max(nearer_edge).min(beyond).to_bits() >> shift) - base).to_array();
                    if let Ok(own) = <&[f64; 4]>::try_from(own) {
                        (0..4).for_each(|lane| {
                            weights[indices[lane] as usize][lane % 2] += own[lane]
                        });
                    } else {
                        own.iter()
                            .zip(indices)
                            .for_each(|(weight, index)| weights[index as usize][0] += weight);
                    }
                }
            }
        }
        self.accumulate(last);
    }

    #[inline(always)]
    fn accumulate(&mut self, last: usize) {
        let sides = |[even, odd, far, near]: [f64; 4]| (even + odd + far, even + odd + near);
        let ((mut surely, mut possibly), mut used) = (sides(self.weights[0]), 0);
        self.buckets.resize(self.buckets.len().max(last), Bucket::default());
        for (index, &weights) in self.weights[..last].iter().enumerate().skip(1) {
            let (by_far_side, by_near_side) = sides(weights);
            (surely, possibly) = (surely + by_far_side, possibly + by_near_side);
            self.buckets[used] =
                Bucket { edges: [self.edge(index), self.edge(index + 1)], surely, possibly };
            used += usize::from(by_far_side + by_near_side > 0.0);
        }
        self.used = used;
    }

    /// Those with something in them, from the nearest out.
    #[inline(always)]
    pub fn buckets(&self) -> &[Bucket] {
        &self.buckets[..self.used]
    }
}
