//! A *batch* is the square of pixels that a pixel solver takes as one task. This is what it gets,
//! and how it hands back its answers.

use super::coverage::{BLOCK, Unfilled, bits_of, each_bit};
use crate::geometry::PixelRect;
use crate::influence::Cluster;
use crate::job::Job;
use std::array::from_fn;

/// A batch's side in pixels. Each starts again from the root of the k-d tree.
pub(crate) const BATCH: u32 = 64;
const BLOCKS_ACROSS: u32 = BATCH / BLOCK;

/// A batch, or one of the squares that halving it gives.
#[derive(Clone, Copy)]
pub(crate) struct Square {
    pub min: [u32; 2],
    pub side: u32,
}

impl Square {
    pub fn rect(self) -> PixelRect {
        PixelRect { min: self.min, max: self.min.map(|along| along + self.side) }
    }

    /// Bit 0 of `index` picks the right half, and bit 1 the upper.
    #[inline]
    pub fn quarter(self, index: usize) -> Self {
        let side = self.side / 2;
        Self { min: from_fn(|axis| self.min[axis] + side * (index as u32 >> axis & 1)), side }
    }

    /// The bottom left pixel of each block in it.
    pub fn blocks(self) -> impl Iterator<Item = [u32; 2]> {
        let blocks = PixelRect { min: [0; 2], max: [self.side / BLOCK; 2] };
        blocks.pixels().map(move |block| from_fn(|axis| self.min[axis] + block[axis] * BLOCK))
    }

    /// The pixel of a block's bit.
    #[inline(always)]
    pub fn pixel(self, bit: usize) -> [u32; 2] {
        [self.min[0] + bit as u32 % BLOCK, self.min[1] + bit as u32 / BLOCK]
    }
}

/// What a solver has proved for the pixels of one block.
pub(crate) struct Answers {
    pub solved: u64,
    pub cluster_ids: [u64; 64],
    pub guarantees: [f64; 64],
}

impl Answers {
    pub const NONE: Self = Self { solved: 0, cluster_ids: [0; 64], guarantees: [0.0; 64] };

    #[inline(always)]
    pub fn set(&mut self, bit: usize, cluster_id: u64, guarantee: f64) {
        self.solved |= 1 << bit;
        (self.cluster_ids[bit], self.guarantees[bit]) = (cluster_id, guarantee);
    }
}

pub(crate) struct Batch<'a> {
    pub square: Square,
    pub job: &'a Job,
    /// Whether neighbours with one cluster may be handed back as one rectangle, with the influence
    /// at only one of them.
    pub merges: bool,
    /// For each of its blocks, row by row.
    pub unfilled: [u64; (BLOCKS_ACROSS * BLOCKS_ACROSS) as usize],
    take: &'a mut dyn FnMut(PixelRect, Cluster<2>),
}

fn index_of(block: [u32; 2]) -> usize {
    let [column, row] = block.map(|along| along % BATCH / BLOCK);
    (row * BLOCKS_ACROSS + column) as usize
}

impl<'a> Batch<'a> {
    pub fn new(
        square: Square,
        unfilled: &Unfilled,
        job: &'a Job,
        merges: bool,
        take: &'a mut dyn FnMut(PixelRect, Cluster<2>),
    ) -> Self {
        let mut bits = [0; _];
        square.blocks().for_each(|block| bits[index_of(block)] = unfilled.block(block));
        Self { square, job, merges, unfilled: bits, take }
    }

    pub fn has_unfilled(&self, square: Square) -> bool {
        square.blocks().any(|block| self.unfilled[index_of(block)] != 0)
    }

    pub fn unfilled_in(&self, block: Square) -> u64 {
        self.unfilled[index_of(block.min)]
    }

    /// Gives one cluster to all that is unfilled in `square`.
    pub fn fill(&mut self, square: Square, cluster: Cluster<2>) {
        if square.blocks().all(|block| self.unfilled[index_of(block)] == u64::MAX) {
            square.blocks().for_each(|block| self.unfilled[index_of(block)] = 0);
            return (self.take)(square.rect(), cluster);
        }
        for min in square.blocks() {
            let block = Square { min, side: BLOCK };
            let answers = Answers {
                solved: self.unfilled_in(block),
                cluster_ids: [0; 64],
                guarantees: [cluster.guarantee; 64],
            };
            self.put(block, &answers, |_| cluster);
        }
    }

    /// Hands back a block's answers, in rectangles. `cluster_at` makes the cluster of a bit.
    #[inline]
    pub fn put(
        &mut self,
        block: Square,
        answers: &Answers,
        cluster_at: impl Fn(usize) -> Cluster<2>,
    ) {
        self.unfilled[index_of(block.min)] &= !answers.solved;
        let mut left = answers.solved;
        while let Some(first) = each_bit(left).next() {
            let is_alike = |bit: usize| {
                left >> bit & 1 == 1 && answers.cluster_ids[bit] == answers.cluster_ids[first]
            };
            let [column, row] = [first % 8, first / 8];
            let (mut width, mut height) = (1, 1);
            while self.merges && column + width < 8 && is_alike(first + width) {
                width += 1;
            }
            while self.merges
                && row + height < 8
                && (0..width).all(|x| is_alike(first + 8 * height + x))
            {
                height += 1;
            }
            let within = PixelRect {
                min: [column as u32, row as u32],
                max: [(column + width) as u32, (row + height) as u32],
            };
            let bits = bits_of(within);
            left &= !bits;
            let guarantee = each_bit(bits)
                .map(|bit| answers.guarantees[bit])
                .fold(1.0, crate::geometry::smaller);
            (self.take)(within.moved(block.min), Cluster { guarantee, ..cluster_at(first) });
        }
    }
}
