//! A copy of the k-d tree in pixel space and single precision, with whole-number weights. It keeps
//! every third level, so that a search tests eight nodes, or a whole leaf, at once.

use crate::influence::pixels::{PixelSpace, each_bit};
use crate::trees::{KdNodeId, KdTree};
use fearless_simd::{f32x8, prelude::*};
use rayon::prelude::*;

/// All the weights add up to about this, which a double holds exactly.
const TOTAL_WEIGHT: f64 = (1u64 << 52) as f64;
/// Both coordinates of a lane that holds nothing. Its squared distance from any pixel is infinite.
const NOWHERE: f32 = 1e30;
/// Fewer leaves than this are not worth handing to another thread.
const MIN_LEAVES_PER_THREAD: usize = 1024;
/// A search leaves at most seven forks waiting at each of seven levels. Indices are taken modulo this
/// power of two, which spares a bounds check.
const STACK_SIZE: usize = 64;

/// The query points of a count, in pixel space.
#[derive(Clone, Copy)]
pub(super) struct Rectangle {
    pub centre: [f32; 2],
    pub half_size: [f32; 2],
}

/// The eight k-d nodes that lie three levels under one, by axis and then by lane. The root may have
/// fewer.
pub(super) struct Fork {
    pub centres: [[f32; 8]; 2],
    pub half_sizes: [[f32; 8]; 2],
    pub weights: [u64; 8],
    first_node: u32,
    /// The index of the fork under the first lane, or at the last level that of the leaf.
    first_child: u32,
    has_leaves: bool,
}

impl Fork {
    pub fn node(&self, lane: usize) -> KdNodeId {
        KdNodeId(self.first_node + lane as u32)
    }

    /// The least and the greatest squared distance from a rectangle to a site in each node.
    #[inline(always)]
    pub fn squared_gaps<S: Simd>(&self, simd: S, rectangle: Rectangle) -> [f32x8<S>; 2] {
        let zero = f32x8::splat(simd, 0.0);
        let mut squares = [zero; 2];
        for axis in 0..2 {
            let offset = f32x8::load_array_ref(simd, &self.centres[axis]) - rectangle.centre[axis];
            let gap = offset.abs() - rectangle.half_size[axis];
            let half_size = f32x8::load_array_ref(simd, &self.half_sizes[axis]);
            let (near, far) = ((gap - half_size).max(zero), (gap + half_size).max(zero));
            squares = [squares[0] + near * near, squares[1] + far * far];
        }
        squares
    }
}

/// The sites of a k-d leaf, by axis and then by lane.
pub(super) struct Leaf {
    pub positions: [[f32; 8]; 2],
    pub weights: [u64; 8],
}

pub(super) struct SingleSites {
    /// Level by level from the root.
    forks: Vec<Fork>,
    leaves: Vec<Leaf>,
    /// The true weight of 1.
    pub weight_unit: f64,
}

impl SingleSites {
    pub fn new(kd: &KdTree<2>, space: &PixelSpace) -> Self {
        let (frame, per_unit) = (space.frame, TOTAL_WEIGHT / kd.root().aggregate.weight);
        let rounded_up = |weight: f64| (weight * per_unit) as i64 as u64 + 1;
        let leaf_count = kd.node_count().div_ceil(2);
        let leaf = |index: usize| {
            let mut leaf = Leaf { positions: [[NOWHERE; 8]; 2], weights: [0; 8] };
            let node = kd.node(KdNodeId((leaf_count - 1 + index) as u32));
            for (lane, site) in node.sites().enumerate() {
                let [x, y] = frame.local(kd.position(site));
                (leaf.positions[0][lane], leaf.positions[1][lane]) = (x as f32, y as f32);
                leaf.weights[lane] = rounded_up(kd.weight(site));
            }
            leaf
        };
        let leaves = (0..leaf_count).into_par_iter().with_min_len(MIN_LEAVES_PER_THREAD).map(leaf);

        // The number of k-d nodes at each level that is kept, from the leaves up.
        let widths = std::iter::successors(Some(leaf_count), |&it| (it > 8).then_some(it / 8));
        let mut forks = Vec::new();
        for width in widths.collect::<Vec<_>>().into_iter().rev() {
            let has_leaves = width == leaf_count;
            let next_level = if has_leaves { 0 } else { forks.len() + width.div_ceil(8) };
            forks.extend((0..width).step_by(8).map(|first| {
                let mut fork = Fork {
                    centres: [[NOWHERE; 8]; 2],
                    half_sizes: [[0.0; 8]; 2],
                    weights: [0; 8],
                    first_node: (width - 1 + first) as u32,
                    first_child: (next_level + first) as u32,
                    has_leaves,
                };
                for lane in 0..width.min(8) {
                    let node = kd.node(fork.node(lane));
                    let [min, max] = [node.bounds.min, node.bounds.max].map(|it| frame.local(it));
                    for axis in 0..2 {
                        // For the rounding of the centre, and of any distance measured from it.
                        let margin = 4e-7 * min[axis].abs().max(max[axis].abs());
                        fork.centres[axis][lane] = (0.5 * (min[axis] + max[axis])) as f32;
                        fork.half_sizes[axis][lane] =
                            (0.5 * (max[axis] - min[axis]) + margin) as f32;
                    }
                    fork.weights[lane] = rounded_up(node.aggregate.weight);
                }
                fork
            }));
        }
        Self { forks, leaves: leaves.collect(), weight_unit: per_unit.recip() }
    }

    #[inline(always)]
    pub fn search(&self) -> Search<'_> {
        Search { forks: &self.forks, pending: [0; STACK_SIZE], len: 1 }
    }

    /// The leaf in a lane that [`Search::open`] has given.
    #[inline(always)]
    pub fn leaf(&self, fork: &Fork, lane: usize) -> &Leaf {
        &self.leaves[fork.first_child as usize + lane]
    }
}

/// A depth-first search from the root.
pub(super) struct Search<'a> {
    forks: &'a [Fork],
    pending: [u32; STACK_SIZE],
    len: usize,
}

impl<'a> Search<'a> {
    #[inline(always)]
    pub fn pop(&mut self) -> Option<&'a Fork> {
        self.len = self.len.checked_sub(1)?;
        Some(&self.forks[self.pending[self.len % STACK_SIZE] as usize])
    }

    /// Goes on under the lanes whose bits are set. If those are leaves, it gives them back instead.
    #[inline(always)]
    pub fn open(&mut self, fork: &Fork, lanes: u64) -> impl Iterator<Item = usize> + use<> {
        if fork.has_leaves {
            return each_bit(lanes);
        }
        // Each lane is written and only some are kept, which takes no branch.
        for lane in (0..8).rev() {
            self.pending[self.len % STACK_SIZE] = fork.first_child + lane;
            self.len += (lanes >> lane & 1) as usize;
        }
        each_bit(0)
    }
}
