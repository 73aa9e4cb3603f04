//! The pulls of a list of sources on eight query points at once.
//!
//! The most that any cluster pulls along u is Σ max(0, u · b) = (Σ |u · b| + u · Σ b) / 2. So one
//! sum of sizes serves a direction and its reverse, beside the net pull.

use crate::influence::pixels::InversePower;
use fearless_simd::{f32x8, prelude::*};

/// Sources are summed this many at a time, which keeps their pulls in the nearest cache and the
/// rounding of a long sum small.
pub(super) const CHUNK: usize = 64;

/// A point, or a k-d node as its centroid, relative to the middle of a square.
#[derive(Clone, Copy, Default)]
pub(super) struct PointMass {
    pub position: [f32; 2],
    pub weight: f32,
}

/// One sum at up to 32 query points. A list of them holds Σ |u · b| for each pair of directions, and
/// then the two parts of Σ b.
pub(super) type Sum = [f32; 32];

/// What a query point's answer needs to know of the single sources round it.
pub(super) struct Extremes<S: Simd> {
    pub least_squared_distance: f32x8<S>,
    /// The square of the greatest pull, and the index of its source.
    pub greatest_squared_pull: f32x8<S>,
    pub strongest: f32x8<S>,
}

pub(super) struct Kernel<'a> {
    /// One of each pair of directions. Their number is a multiple of four.
    directions: &'a [[f32; 2]],
    /// 1 / r^(t + 1).
    power: InversePower,
    pulls: Box<[[[f32; 8]; 2]; CHUNK]>,
}

#[inline(always)]
fn increase<S: Simd>(sum: &mut Sum, vector: usize, by: f32x8<S>) {
    let lanes = &mut sum.as_chunks_mut::<8>().0[vector % 4];
    (f32x8::load_array_ref(by.simd, lanes) + by).store_array(lanes);
}

impl<'a> Kernel<'a> {
    pub fn new(directions: &'a [[f32; 2]], power: InversePower) -> Self {
        Self { directions, power, pulls: Box::new([[[0.0; 8]; 2]; CHUNK]) }
    }

    /// Adds to lanes 8 × `vector` and on of `sums`. The extremes are found only if `FINDS_EXTREMES`.
    #[inline(always)]
    pub fn add<S: Simd, const FINDS_EXTREMES: bool>(
        &mut self,
        sources: &[PointMass],
        [x, y]: [f32x8<S>; 2],
        sums: &mut [Sum],
        vector: usize,
    ) -> Extremes<S> {
        let (simd, zero) = (x.simd, f32x8::splat(x.simd, 0.0));
        let (mut least, mut greatest, mut strongest) = (zero + f32::MAX, zero, zero);
        let (sizes, net) = sums.split_at_mut(self.directions.len());
        // Whole numbers are exact up to 2²⁴, which is more than there can be points.
        let mut index = zero;
        for chunk in sources.chunks(CHUNK) {
            let mut total = [zero; 2];
            for (source, pull) in chunk.iter().zip(self.pulls.iter_mut()) {
                let apart = [zero + source.position[0] - x, zero + source.position[1] - y];
                let squared = apart[0] * apart[0] + apart[1] * apart[1];
                let factor = self.power.of(squared) * source.weight;
                let (along_x, along_y) = (apart[0] * factor, apart[1] * factor);
                along_x.store_array(&mut pull[0]);
                along_y.store_array(&mut pull[1]);
                total = [total[0] + along_x, total[1] + along_y];
                if FINDS_EXTREMES {
                    let squared_pull = squared * factor * factor;
                    strongest = squared_pull.simd_gt(greatest).select(index, strongest);
                    (least, greatest) = (least.min(squared), greatest.max(squared_pull));
                    index += 1.0;
                }
            }
            increase(&mut net[0], vector, total[0]);
            increase(&mut net[1], vector, total[1]);
            let fours = self.directions.as_chunks::<4>().0;
            for (directions, sizes) in fours.iter().zip(sizes.as_chunks_mut::<4>().0) {
                let mut totals = [zero; 4];
                for pull in &self.pulls[..chunk.len()] {
                    let along_x = f32x8::load_array_ref(simd, &pull[0]);
                    let along_y = f32x8::load_array_ref(simd, &pull[1]);
                    for (total, unit) in totals.iter_mut().zip(directions) {
                        *total += (along_x * unit[0] + along_y * unit[1]).abs();
                    }
                }
                for (size, total) in sizes.iter_mut().zip(totals) {
                    increase(size, vector, total);
                }
            }
        }
        Extremes { least_squared_distance: least, greatest_squared_pull: greatest, strongest }
    }
}
