//! The models whose best cluster is a ball about the query point, for many pixels at once.
//!
//! A batch is halved down to single pixels. Each square bounds the balls of every radius that may
//! still matter in it, from one histogram of distances, and offers its pixels one ball. Influences
//! here are weight / radius^t, in pixel space.

mod block;
mod counter;
mod edge_powers;
mod histogram;
mod lone;
mod near;
mod rivals;
mod sectors;
mod shared;
mod sites;
mod solver;
mod sums;
#[cfg(test)]
mod tests;

use super::BallModel;
use crate::influence::pixels::{BLOCK, Batch, PixelModel, PixelSolver, PixelSpace, Square};
use crate::job::Cancelled;
use block::BlockSolver;
use rivals::{Band, Rivals};
use solver::{BallSolver, SummedBall};

impl PixelModel for BallModel<2> {
    fn solver<'a>(&'a self, space: &'a PixelSpace, epsilon: f64) -> Box<dyn PixelSolver + 'a> {
        Box::new(BallSolver::new(self, space, epsilon))
    }
}

impl BallSolver<'_> {
    fn solve_square(
        &self,
        batch: &mut Batch<'_>,
        square: Square,
        inherited: &Rivals,
        mut shared: Option<SummedBall>,
        scratch: &mut BlockSolver<'_>,
    ) -> Result<(), Cancelled> {
        if !batch.has_unfilled(square) {
            return Ok(());
        }
        batch.job.check()?;
        // The sectors of this size and below are centred on earlier squares, and must not be read here.
        scratch.counter.sectors[..=(square.side / BLOCK).ilog2() as usize]
            .iter_mut()
            .for_each(sectors::Sectors::clear);
        let centres = self.centres_of(square.rect());
        let lower = |ball: Option<SummedBall>| {
            ball.map_or(0.0, |ball| self.least_influence(&ball, &centres))
        };
        let inherited_lower = lower(shared);
        if self.fill_if_proved(batch, square, shared, [inherited_lower, inherited.upper_bound()]) {
            return Ok(());
        }
        let (mut old, mut new) =
            (scratch.spare.pop().unwrap_or_default(), scratch.spare.pop().unwrap_or_default());
        old.copy_above(inherited, self.threshold(inherited_lower));
        shared = self
            .recount(&mut scratch.counter, square.rect(), inherited_lower, &old, &mut new)
            .or(shared);
        if !self.fill_if_proved(batch, square, shared, [lower(shared), new.upper_bound()]) {
            if square.side == BLOCK {
                scratch.solve(batch, square, &mut new, shared);
            } else {
                self.plan_sectors(&mut scratch.counter, square, &new);
                for index in 0..4 {
                    self.solve_square(batch, square.quarter(index), &new, shared, scratch)?;
                }
            }
        }
        scratch.spare.extend([new, old]);
        Ok(())
    }

    /// Gives the whole square a ball that has at least `lower` there, if that is enough against
    /// rivals of `upper`. Returns whether it did.
    fn fill_if_proved(
        &self,
        batch: &mut Batch<'_>,
        square: Square,
        shared: Option<SummedBall>,
        [lower, upper]: [f64; 2],
    ) -> bool {
        let proved = shared.zip(self.proved_ratio(lower, upper)).filter(|_| batch.merges);
        if let Some((ball, ratio)) = proved {
            batch.fill(square, self.cluster(&ball, ball.ball.radius_squared.sqrt(), ratio));
        }
        proved.is_some()
    }
}

impl PixelSolver for BallSolver<'_> {
    fn solve(&self, batch: &mut Batch<'_>) -> Result<(), Cancelled> {
        let weight = self.kd.root().aggregate.weight;
        let all = Band::unbounded([0.0, self.max_squared_radius], weight);
        let rivals = Rivals { bands: vec![all], settled: 0.0 };
        self.solve_square(batch, batch.square, &rivals, None, &mut BlockSolver::new(self))
    }

    #[cfg(test)]
    fn loosen_a_bound(&mut self) {
        self.sites.weight_unit *= 1.0 - self.epsilon;
    }
}
