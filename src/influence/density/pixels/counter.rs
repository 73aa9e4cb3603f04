//! From a histogram to bounds on the balls of each radius, and to the radius that looks best.

use super::edge_powers::BAND_SHIFT;
use super::histogram::{Buckets, Histogram, NodeTolerance};
use super::rivals::{Band, Rivals};
use super::sectors::{Sectors, WEIGHT_SHIFT};
use super::sites::Rectangle;
use super::solver::BallSolver;
use crate::geometry::{larger, with_simd};
use crate::influence::pixels::{BATCH, BLOCK};

/// The balls whose squared radius is from `from` up to `to`, which is one bucket or one ring.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub from: f32,
    pub to: f32,
    pub weight: f64,
    pub bound: f64,
}

/// The last count.
#[derive(Default)]
pub(super) struct Counter {
    pub histogram: Histogram,
    /// One for each size of square, from a block up to a batch, for the squares now being solved.
    pub sectors: [Sectors; (BATCH / BLOCK).ilog2() as usize + 1],
    ring_weights: Vec<u32>,
    /// From the first with any weight on.
    pub steps: Vec<Step>,
    /// The index of the step with the greatest bound.
    pub peak: usize,
    /// The weight that may be nearer than the buckets, if it is enough to compete.
    pub inner_weight: Option<f64>,
}

impl Counter {
    pub fn count(
        &mut self,
        solver: &BallSolver<'_>,
        around: Rectangle,
        buckets: Buckets,
        tolerance: NodeTolerance,
    ) {
        let (histogram, unit) = (&mut self.histogram, solver.sites.weight_unit);
        with_simd!(simd => histogram.fill(simd, &solver.sites, around, buckets, tolerance));
        let (weights, mut total) = (histogram.weights(buckets), histogram.inner);
        self.inner_weight =
            Some(total as f64 * unit).filter(|&weight| total > 0 && solver.may_compete(weight));
        let empty =
            if total > 0 { 0 } else { weights.iter().take_while(|&&weight| weight == 0).count() };
        let steps = (empty..weights.len()).map(|index| {
            total += weights[index];
            (buckets.edge(index), buckets.edge(index + 1), total as i64 as f64 * unit)
        });
        self.peak = set_steps(&mut self.steps, solver, steps);
    }

    /// As [`Self::count`], from the sectors of that level, which must serve all of `span`.
    pub fn read(
        &mut self,
        solver: &BallSolver<'_>,
        level: usize,
        around: Rectangle,
        span: [f32; 2],
    ) {
        let (sectors, weights) = (&mut self.sectors[level], &mut self.ring_weights);
        let radii = span.map(f32::sqrt);
        with_simd!(simd => sectors.read(simd, &solver.sites, &solver.sides, around, radii, weights));
        let unit = solver.sites.weight_unit * f64::from(1 << WEIGHT_SHIFT);
        // The ends are the span's own, so that no radius falls between two counts.
        let edge = |index: usize| match index {
            0 => span[0],
            _ if index == weights.len() => span[1],
            _ => (radii[0] + index as f32 * sectors.ring_width).powi(2),
        };
        let steps = weights
            .iter()
            .enumerate()
            .map(|(index, &weight)| (edge(index), edge(index + 1), f64::from(weight) * unit));
        (self.peak, self.inner_weight) = (set_steps(&mut self.steps, solver, steps), None);
    }

    /// Adds the bands within `span` that are above `threshold`, and settles the rest.
    pub fn add_bands(&self, [from, to]: [f32; 2], threshold: f64, rivals: &mut Rivals) {
        let greatest = self.steps.get(self.peak).map_or(0.0, |step| step.bound);
        if greatest <= threshold {
            rivals.settled = larger(rivals.settled, greatest);
            return;
        }
        for steps in self
            .steps
            .chunk_by(|a, b| a.from.to_bits() >> BAND_SHIFT == b.from.to_bits() >> BAND_SHIFT)
        {
            let (mut peak, mut greatest) = (0, 0.0);
            for (index, step) in steps.iter().enumerate() {
                peak = if step.bound > greatest { index } else { peak };
                greatest = larger(step.bound, greatest);
            }
            if greatest <= threshold {
                rivals.settled = larger(rivals.settled, greatest);
                continue;
            }
            rivals.bands.push(Band {
                from: steps[0].from.max(from),
                to: steps[steps.len() - 1].to.min(to),
                bound: greatest,
                peak_radius_squared: steps[peak].to,
                peak_weight: steps[peak].weight,
            });
        }
    }
}

/// From each step's ends and weight. Returns the index of the one with the greatest bound.
#[inline(always)]
fn set_steps(
    steps: &mut Vec<Step>,
    solver: &BallSolver<'_>,
    counts: impl Iterator<Item = (f32, f32, f64)>,
) -> usize {
    let (mut peak, mut greatest) = (0, 0.0);
    steps.clear();
    steps.extend(counts.enumerate().map(|(index, (from, to, weight))| {
        let bound = if solver.may_compete(weight) { weight * solver.powers.at(from) } else { 0.0 };
        peak = if bound > greatest { index } else { peak };
        greatest = larger(bound, greatest);
        Step { from, to, weight, bound }
    }));
    peak
}
