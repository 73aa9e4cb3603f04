//! From a histogram to bounds on the balls of each radius, and to the radius that looks best.

use super::edge_powers::BAND_SHIFT;
use super::histogram::{Buckets, Histogram, NodeTolerance};
use super::rivals::{Band, Rivals};
use super::sectors::{Sectors, WEIGHT_SHIFT};
use super::sites::Rectangle;
use super::solver::BallSolver;
use super::sums::Summer;
use crate::geometry::{larger, with_simd};
use crate::influence::pixels::{BATCH, BLOCK};
use std::hint::select_unpredictable;

/// A band of rings is about this share of its radius wide, as a band of buckets is.
const BAND_WIDTH: f32 = 0.045;

/// The last count.
#[derive(Default)]
pub(super) struct Counter {
    pub histogram: Histogram,
    pub summer: Summer,
    /// One for each size of square, from a block up to a batch, for the squares now being solved.
    pub sectors: [Sectors; (BATCH / BLOCK).ilog2() as usize + 1],
    ring_weights: Vec<u32>,
    /// From the first with any weight on. Each gathers some buckets or rings.
    bands: Vec<Band>,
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
        let per_band = 1 << BAND_SHIFT.saturating_sub(buckets.shift);
        self.bands.clear();
        for first in (empty..weights.len()).step_by(per_band) {
            let totals = weights[first..weights.len().min(first + per_band)].iter().map(|weight| {
                total += weight;
                total as i64 as f64 * unit
            });
            self.bands.push(band_of(solver, |index| buckets.edge(first + index), totals));
        }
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
        sectors.fill(&solver.sites);
        with_simd!(simd => sectors.read(simd, &solver.sides, around, radii, weights));
        let unit = solver.sites.weight_unit * f64::from(1 << WEIGHT_SHIFT);
        // The ends are the span's own, so that no radius falls between two counts.
        let edge = |index: usize| match index {
            0 => span[0],
            _ if index == weights.len() => span[1],
            _ => (radii[0] + index as i32 as f32 * sectors.ring_width).powi(2),
        };
        let per_band = (BAND_WIDTH * radii[0] / sectors.ring_width) as usize + 1;
        self.inner_weight = None;
        self.bands.clear();
        for (first, rings) in (0..).step_by(per_band).zip(weights.chunks(per_band)) {
            let totals = rings.iter().map(|&weight| f64::from(weight) * unit);
            self.bands.push(band_of(solver, |index| edge(first + index), totals));
        }
    }

    /// The level of the sectors that serve the start of a span, if any do, and the squared radius at
    /// which the next source takes over.
    pub fn next_source(&self, [from, mut to]: [f32; 2]) -> (Option<usize>, f32) {
        for (level, sectors) in self.sectors.iter().enumerate() {
            let [first, end] = sectors.span;
            if (first..end).contains(&from) {
                return (Some(level), to.min(end));
            } else if first > from {
                to = to.min(first);
            }
        }
        (None, to)
    }

    /// The band with the greatest bound.
    pub fn peak(&self) -> Option<Band> {
        self.bands.iter().copied().reduce(|peak, it| if it.bound > peak.bound { it } else { peak })
    }

    /// Adds the bands within `span` that are above `threshold`, and settles the rest.
    pub fn add_bands(&self, [from, to]: [f32; 2], threshold: f64, rivals: &mut Rivals) {
        for band in &self.bands {
            if band.bound <= threshold {
                rivals.settled = larger(rivals.settled, band.bound);
            } else {
                rivals.bands.push(Band { from: band.from.max(from), to: band.to.min(to), ..*band });
            }
        }
    }
}

/// From some buckets or rings: the squared radius at which each begins, and the weight within its end.
#[inline(always)]
fn band_of(
    solver: &BallSolver<'_>,
    edge: impl Fn(usize) -> f32,
    totals: impl ExactSizeIterator<Item = f64>,
) -> Band {
    let (count, mut peak, mut peak_weight, mut greatest) = (totals.len(), 0, 0.0, -1.0);
    for (index, weight) in totals.enumerate() {
        let bound = weight * solver.powers.at(edge(index));
        let bound = select_unpredictable(solver.may_compete(weight), bound, 0.0);
        peak = select_unpredictable(bound > greatest, index, peak);
        peak_weight = larger(peak_weight, select_unpredictable(bound > greatest, weight, 0.0));
        greatest = larger(bound, greatest);
    }
    let (from, to) = (edge(0), edge(count));
    Band { from, to, bound: greatest, peak_radius_squared: edge(peak + 1), peak_weight }
}
