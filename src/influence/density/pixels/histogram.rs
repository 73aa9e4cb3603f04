//! The weight within each distance of a rectangle of query points.
//!
//! A bucket is all the squared distances whose bits, shifted right, are equal. That spaces buckets
//! about evenly on a log scale. Weights are whole numbers, rounded up, so their sums are exact.

use super::sites::{Leaf, Rectangle, SingleSites};
use fearless_simd::{f32x8, i32x8, prelude::*};

/// The most buckets in one count.
pub(super) const MAX_BUCKETS: usize = 400;
/// The slots before the buckets take what is nearer than the first, and as many after them take what
/// is farther than the last. With one for each lane, no addition waits for the one before.
const LANES: usize = 8;
/// A power of two, so that a remainder spares the bounds check.
const SLOTS: usize = (MAX_BUCKETS + 2 * LANES).next_power_of_two();

/// A run of buckets.
#[derive(Clone, Copy)]
pub(super) struct Buckets {
    pub shift: u32,
    /// The shifted bits of the first.
    pub first: u32,
    pub count: usize,
}

impl Buckets {
    /// The finest that hold the squared distances from `from` up to `to`, and are no finer than
    /// `min_shift` makes them.
    #[inline]
    pub fn over([from, to]: [f32; 2], min_shift: u32) -> Self {
        let with = |shift: u32| {
            let first = from.to_bits() >> shift;
            Self { shift, first, count: (((to.to_bits() - 1) >> shift) + 1 - first) as usize }
        };
        (min_shift..31).map(with).find(|buckets| buckets.count <= MAX_BUCKETS).unwrap_or(with(31))
    }

    /// The least squared distance in a bucket.
    #[inline(always)]
    pub fn edge(&self, index: usize) -> f32 {
        f32::from_bits((self.first + index as u32) << self.shift)
    }

    /// Adds each weight to the slot of its squared distance.
    #[inline(always)]
    fn add<S: Simd>(&self, slots: &mut [u64; SLOTS], squares: f32x8<S>, weights: &[u64; LANES]) {
        let lowest = i32x8::from_fn(squares.simd, |lane| lane as i32);
        let highest = lowest + (LANES + self.count) as i32;
        let base = self.first as i32 - LANES as i32;
        let indices = (squares.bitcast::<i32x8<S>>() >> self.shift) - base;
        for (index, weight) in indices.max(lowest).min(highest).to_array().into_iter().zip(weights)
        {
            // The slots past the last bucket are never cleared or read, and so may wrap.
            let slot = &mut slots[index as usize % SLOTS];
            *slot = slot.wrapping_add(*weight);
        }
    }
}

/// When a k-d node may be counted whole, at its near side.
#[derive(Clone, Copy)]
pub(super) struct NodeTolerance {
    /// If its far side's squared distance is at most this many times its near side's.
    pub ratio: f32,
    /// Or if its width and height add up to no more than this.
    pub size: f32,
}

pub(super) struct Histogram {
    slots: Box<[u64; SLOTS]>,
    /// The weight that may be nearer than the first bucket.
    pub inner: u64,
    /// Whether some node was counted whole.
    pub has_nodes: bool,
}

impl Default for Histogram {
    fn default() -> Self {
        Self { slots: Box::new([0; SLOTS]), inner: 0, has_nodes: false }
    }
}

impl Histogram {
    /// The weight of each bucket.
    #[inline(always)]
    pub fn weights(&self, buckets: Buckets) -> &[u64] {
        &self.slots[LANES..LANES + buckets.count]
    }

    #[inline(always)]
    pub fn fill<S: Simd>(
        &mut self,
        simd: S,
        sites: &SingleSites,
        Rectangle { centre, half_size }: Rectangle,
        buckets: Buckets,
        tolerance: NodeTolerance,
    ) {
        let slots = &mut *self.slots;
        slots[..buckets.count + LANES].fill(0);
        let (near_edge, far_edge) = (buckets.edge(0), buckets.edge(buckets.count));
        let (zero, mut has_nodes) = (f32x8::splat(simd, 0.0), false);
        let mut search = sites.search();
        while let Some(fork) = search.pop() {
            let [gap, far_gap] = fork.squared_gaps(simd, Rectangle { centre, half_size });
            let half_width = f32x8::load_array_ref(simd, &fork.half_sizes[0]);
            let half_height = f32x8::load_array_ref(simd, &fork.half_sizes[1]);
            let (is_reached, is_inner) = (gap.simd_lt(far_edge), far_gap.simd_lt(near_edge));
            let is_small = far_gap.simd_le(gap * tolerance.ratio)
                | (half_width + half_height).simd_le(0.5 * tolerance.size);
            let is_whole = is_inner | is_small;
            has_nodes |= (is_reached & is_small & !is_inner).any_true();
            buckets.add(slots, is_whole.select(gap, zero + far_edge), &fork.weights);
            for lane in search.open(fork, (is_reached & !is_whole).to_bitmask()) {
                let Leaf { positions: [x, y], weights } = sites.leaf(fork, lane);
                let x = (f32x8::load_array_ref(simd, x) - centre[0]).abs() - half_size[0];
                let y = (f32x8::load_array_ref(simd, y) - centre[1]).abs() - half_size[1];
                let (x, y) = (x.max(zero), y.max(zero));
                buckets.add(slots, x * x + y * y, weights);
            }
        }
        (self.inner, self.has_nodes) = (slots[..LANES].iter().sum(), has_nodes);
    }
}
