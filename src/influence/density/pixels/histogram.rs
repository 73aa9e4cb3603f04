//! The weight within each distance of a rectangle of query points.
//!
//! A bucket is all the squared distances whose bits, shifted right, are equal. That spaces buckets
//! about evenly on a log scale. Weights are whole numbers, rounded up, so their sums are exact.

use super::sites::{Rectangle, SingleSites, each_lane};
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
        let base = buckets.first as i32 - LANES as i32;
        let lowest = i32x8::from_fn(simd, |lane| lane as i32);
        let highest = lowest + (LANES + buckets.count) as i32;
        let zero = f32x8::splat(simd, 0.0);
        let mut has_nodes = false;
        let mut pending = crate::trees::NodeStack::root();
        while let Some(id) = pending.pop() {
            let node = &sites.nodes[id.index()];
            let [gap, far_gap] = node.squared_gaps(Rectangle { centre, half_size });
            if gap >= far_edge {
                continue;
            }
            if far_gap < near_edge {
                slots[0] += node.weight;
            } else if far_gap <= gap * tolerance.ratio
                || 2.0 * (node.half_size[0] + node.half_size[1]) <= tolerance.size
            {
                slots[((gap.to_bits() >> buckets.shift) as i32 - base).max(0) as usize % SLOTS] +=
                    node.weight;
                has_nodes = true;
            } else if !sites.is_leaf(id) {
                pending.push(id.children());
            } else {
                for ([x, y], weights) in sites.by_eights(node) {
                    let x =
                        ((f32x8::from_slice(simd, x) - centre[0]).abs() - half_size[0]).max(zero);
                    let y =
                        ((f32x8::from_slice(simd, y) - centre[1]).abs() - half_size[1]).max(zero);
                    let indices = ((x * x + y * y).bitcast::<i32x8<S>>() >> buckets.shift) - base;
                    each_lane(
                        weights,
                        indices.max(lowest).min(highest).to_array(),
                        |weight, index| {
                            // The slots past the last bucket are never cleared or read, and so may wrap.
                            slots[index % SLOTS] = slots[index % SLOTS].wrapping_add(weight);
                        },
                    );
                }
            }
        }
        (self.inner, self.has_nodes) = (slots[..LANES].iter().sum(), has_nodes);
    }
}
