//! The vector model, for many pixels at once.
//!
//! A batch is halved down to blocks. Each square sums the sources that are far from it on a lattice,
//! and each pixel adds the few that are left, exactly.

mod block;
mod kernel;
mod lattice;
mod solver;

use super::{Directions, Vector};
use crate::geometry::with_simd;
use crate::influence::pixels::{BATCH, BLOCK, Batch, PixelModel, PixelSolver, PixelSpace, Square};
use crate::job::Cancelled;
use block::BlockSolver;
use kernel::Kernel;
use lattice::{Lattice, Separation};
use solver::PullSolver;

/// How many spacings from its lattice a source is summed, from a batch down to a block, at ε = 0.1
/// and t = 2. A larger square serves more pixels, so it can afford more care. These affect the speed
/// and never the proof.
const SEPARATIONS: [f32; (BATCH / BLOCK).ilog2() as usize + 1] = [11.0, 8.0, 7.0, 6.0];
/// They are multiplied by each of these in turn, for the pixels that are not proved yet.
const ATTEMPTS: [f32; 3] = [1.0, 1.8, 5.0];
/// Within each attempt, a block first tries again by itself, which is far cheaper.
const BLOCK_ATTEMPTS: [f32; 2] = [1.0, 2.0];

/// One thread's buffers.
struct Scratch<'a> {
    kernel: Kernel<'a>,
    block: BlockSolver,
    /// The factor on [`SEPARATIONS`].
    care: f32,
}

impl PixelModel for Vector<2> {
    fn solver<'a>(&'a self, space: &'a PixelSpace, epsilon: f64) -> Box<dyn PixelSolver + 'a> {
        Box::new(PullSolver::new(self.kd(), space, epsilon, self.falloff.exponent))
    }

    /// The solver visits every point, and a probe does not.
    fn max_points_per_pixel(&self) -> f64 {
        6.0
    }

    fn prepare(&self, epsilon: f64, pixel_count: u64) {
        Directions::for_epsilon(epsilon).height_orders(self.kd()).build_for(self.kd(), pixel_count);
    }
}

impl PullSolver<'_> {
    /// `lattices` starts with the parent's, and has room for each level below.
    fn solve_square(
        &self,
        batch: &mut Batch<'_>,
        square: Square,
        lattices: &mut [Lattice],
        scratch: &mut Scratch<'_>,
    ) -> Result<(), Cancelled> {
        let [parent, own, ..] = lattices else { return Ok(()) };
        if !batch.has_unfilled(square) {
            return Ok(());
        }
        batch.job.check()?;
        let [right, upper] = square.min.map(|along| (along / square.side % 2) as usize);
        let spacings = SEPARATIONS[(BATCH / square.side).ilog2() as usize] * scratch.care;
        let is_last = square.side == BLOCK;
        for factor in if is_last { &BLOCK_ATTEMPTS[..] } else { &[1.0] } {
            if !batch.has_unfilled(square) {
                break;
            }
            own.inherit(self, parent, square, right + 2 * upper);
            own.sort_sources(self, parent, Separation { spacings: spacings * factor, is_last });
            with_simd!(simd => own.sum_far_sources(simd, self, &mut scratch.kernel));
            if is_last {
                let (Scratch { kernel, block, .. }, unfilled) =
                    (&mut *scratch, batch.unfilled_in(square));
                with_simd!(simd => block.solve(simd, self, kernel, own, square, unfilled));
                block.put(self, square, batch);
            }
        }
        (0..4).try_for_each(|index| {
            self.solve_square(batch, square.quarter(index), &mut lattices[1..], scratch)
        })
    }
}

impl PixelSolver for PullSolver<'_> {
    fn solve(&self, batch: &mut Batch<'_>) -> Result<(), Cancelled> {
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
            self.solve_square(batch, batch.square, &mut lattices, &mut scratch)?;
        }
        Ok(())
    }

    #[cfg(test)]
    fn loosen_a_bound(&mut self) {
        self.directions.min_cosine = 1.0;
    }
}
