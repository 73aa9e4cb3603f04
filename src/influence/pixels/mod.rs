//! What a model supplies to solve many pixels of a view at once, in single precision.
//! `docs/views.md` has the domain and the bounds.

mod batch;
mod coverage;
mod power;
mod space;

pub(crate) use batch::{Answers, BATCH, Batch, Square};
pub(crate) use coverage::{BLOCK, Unfilled, bits_of, each_bit};
pub(crate) use power::InversePower;
pub(crate) use space::{MAX_DISTANCE, MAX_SIDE, MIN_ASPECT, PixelSpace};

/// A model in the plane, with points and weights that its pixel solver can take.
pub(crate) trait PixelModel: Sync {
    fn solver<'a>(&'a self, space: &'a PixelSpace, epsilon: f64) -> Box<dyn PixelSolver + 'a>;

    /// With more points than this to a pixel, probes are quicker than the solver.
    fn max_points_per_pixel(&self) -> f64 {
        f64::INFINITY
    }

    /// Builds what a view of so many pixels repays, for the walk as well as the solver.
    fn prepare(&self, _epsilon: f64, _pixel_count: u64) {}
}

/// Finds for many pixels at once a cluster that keeps the promise at each one's centre.
pub(crate) trait PixelSolver: Sync {
    /// It may leave pixels that it cannot prove in single precision.
    fn solve(&self, batch: &mut Batch<'_>) -> Result<(), crate::job::Cancelled>;

    /// Makes its upper bounds a little too low, so that a test can show that it would notice.
    #[cfg(test)]
    fn loosen_a_bound(&mut self);
}
