//! The vector model, for many pixels at once.
//!
//! A tile is halved down to blocks. Each square sums the sources that are far from it on a lattice,
//! and each pixel adds the few that are left, exactly.

mod block;
mod kernel;
mod lattice;

use super::coverage::BLOCK;
use super::pixel_space::PixelSpace;
use super::power::InversePower;
use super::tile::{PixelSolver, Square, TILE, Tile};
use crate::geometry::with_simd;
use crate::influence::Directions;
use crate::job::Cancelled;
use crate::trees::{HeightOrders, KdTree};
use block::BlockSolver;
use kernel::Kernel;
use lattice::{Lattice, Separation};
use std::array::from_fn;
use std::sync::Arc;

/// How many spacings from its lattice a source is summed, from a tile down to a block, at ε = 0.1
/// and t = 2. A larger square serves more pixels, so it can afford more care. These affect the speed
/// and never the proof.
const SEPARATIONS: [f32; (TILE / BLOCK).ilog2() as usize + 1] = [11.0, 8.0, 7.0, 6.0];
/// They are multiplied by each of these in turn, for the pixels that are not proved yet.
const ATTEMPTS: [f32; 3] = [1.0, 1.8, 5.0];
/// Within each attempt, a block first tries again by itself, which is far cheaper.
const BLOCK_ATTEMPTS: [f32; 2] = [1.0, 2.0];
/// The least weight as a share of the mean. A lighter one could lose its digits in single precision,
/// and yet pull hardest from nearby.
const MIN_RELATIVE_WEIGHT: f64 = 1e-30;

pub(super) struct PullSolver<'a> {
    kd: &'a KdTree<2>,
    space: &'a PixelSpace,
    epsilon: f64,
    exponent: f64,
    /// 1 / r^(t + 1).
    power: InversePower,
    directions: Directions<2>,
    /// The first of each pair of them, and all of them by eights and by axis.
    pairs: Vec<[f32; 2]>,
    eights: Vec<[[f32; 8]; 2]>,
    /// `None` in a view too small to repay them.
    orders: Option<Arc<HeightOrders<2>>>,
    /// One over the mean weight.
    per_weight: f64,
    /// The most pull that can be lost below the range of single precision.
    underflow: f32,
}

/// One thread's buffers.
struct Scratch<'a> {
    kernel: Kernel<'a>,
    block: BlockSolver,
    /// The factor on [`SEPARATIONS`].
    care: f32,
}

impl<'a> PullSolver<'a> {
    pub fn serves(kd: &KdTree<2>) -> bool {
        kd.least_weight() * kd.len() as f64 >= MIN_RELATIVE_WEIGHT * kd.root().aggregate.weight
    }

    pub fn new(kd: &'a KdTree<2>, space: &'a PixelSpace, epsilon: f64, exponent: f64) -> Self {
        let directions = Directions::for_epsilon(epsilon);
        let unit = |index: usize| directions.get(index).map(|along| along as f32);
        let eight = |first: usize| from_fn(|axis| from_fn(|lane| unit(first + lane)[axis]));
        let orders = Some(directions.height_orders(kd)).filter(|orders| orders.are_made());

        // 1 / r^(t + 1) is lost only below 3e-38, and its product with a weight is lost only there too.
        let lost = 3e-38_f64.powf(exponent / (exponent + 1.0)) + 3e-38 * space.max_distance;
        Self {
            kd,
            space,
            epsilon,
            exponent,
            power: InversePower::new(exponent + 1.0),
            pairs: (0..directions.pairs).map(unit).collect(),
            eights: (0..directions.count()).step_by(8).map(eight).collect(),
            directions,
            orders,
            per_weight: kd.len() as f64 / kd.root().aggregate.weight,
            underflow: (lost * kd.len() as f64) as f32,
        }
    }

    #[inline(always)]
    fn relative_weight(&self, weight: f64) -> f32 {
        (weight * self.per_weight) as f32
    }

    /// `lattices` starts with the parent's, and has room for each level below.
    fn solve_square(
        &self,
        tile: &mut Tile<'_>,
        square: Square,
        lattices: &mut [Lattice],
        scratch: &mut Scratch<'_>,
    ) -> Result<(), Cancelled> {
        let [parent, own, ..] = lattices else { return Ok(()) };
        if !tile.has_unfilled(square) {
            return Ok(());
        }
        tile.job.check()?;
        let [right, upper] = square.min.map(|along| (along / square.side % 2) as usize);
        let spacings = SEPARATIONS[(TILE / square.side).ilog2() as usize] * scratch.care;
        let is_last = square.side == BLOCK;
        for factor in if is_last { &BLOCK_ATTEMPTS[..] } else { &[1.0] } {
            if !tile.has_unfilled(square) {
                break;
            }
            own.inherit(self, parent, square, right + 2 * upper);
            own.sort_sources(self, parent, Separation { spacings: spacings * factor, is_last });
            with_simd!(simd => own.sum_far_sources(simd, self, &mut scratch.kernel));
            if is_last {
                let (Scratch { kernel, block, .. }, unfilled) =
                    (&mut *scratch, tile.unfilled_in(square));
                with_simd!(simd => block.solve(simd, self, kernel, own, square, unfilled));
                block.put(self, square, tile);
            }
        }
        (0..4).try_for_each(|index| {
            self.solve_square(tile, square.quarter(index), &mut lattices[1..], scratch)
        })
    }
}

impl PixelSolver for PullSolver<'_> {
    fn solve(&self, tile: &mut Tile<'_>) -> Result<(), Cancelled> {
        let mut lattices: [Lattice; SEPARATIONS.len() + 1] = Default::default();
        lattices[0] = Lattice::empty(self);
        let mut scratch = Scratch {
            kernel: Kernel::new(&self.pairs, self.power),
            block: BlockSolver::new(self.pairs.len() + 2),
            care: 1.0,
        };
        // The blend's error grows as t (t + 1) over the square of the separation. It never falls
        // below that of ε = 0.1, so that a far source is always about as far from the whole square.
        let t = self.exponent;
        let care = (t * (t + 1.0) / 6.0 * 0.1 / self.epsilon.min(0.1)).sqrt() as f32;
        for attempt in ATTEMPTS {
            scratch.care = care * attempt;
            self.solve_square(tile, tile.square, &mut lattices, &mut scratch)?;
        }
        Ok(())
    }

    #[cfg(test)]
    fn loosen_a_bound(&mut self) {
        self.directions.min_cosine = 1.0;
    }
}
