//! From a histogram to bounds on the balls of each radius, and to the radius that looks best.

use super::BallSolver;
use super::histogram::{Buckets, Histogram, NodeTolerance, Rectangle};
use super::rivals::{Band, Rivals};
use crate::geometry::{larger, with_simd};

/// Buckets whose bits agree but for this many go in one band: an eighth of a doubling of r².
pub(super) const BAND_SHIFT: u32 = 20;

/// 1 / r^t at the edge of every bucket, rounded up.
pub(super) struct EdgePowers {
    shift: u32,
    first: u32,
    values: Vec<f64>,
}

impl EdgePowers {
    /// For squared radii in `span`, whose ends are powers of two.
    pub fn new([from, to]: [f32; 2], shift: u32, exponent: f64) -> Self {
        let power = |bits: u32| f64::from(f32::from_bits(bits)).powf(-0.5 * exponent);
        // Far more than the rounding of a squared distance can add, at any exponent.
        let margin = 1.0 + 1e-5;
        let mantissas: Vec<f64> = (0..1 << (23 - shift))
            .map(|step: u32| margin * power(1f32.to_bits() + (step << shift)))
            .collect();
        let doublings = (from.to_bits() >> 23..=to.to_bits() >> 23).map(|bits| power(bits << 23));
        let values = doublings.flat_map(|whole| mantissas.iter().map(move |part| whole * part));
        Self { shift, first: from.to_bits() >> shift, values: values.collect() }
    }

    /// At or just under a squared radius.
    #[inline(always)]
    pub fn at(&self, squared: f32) -> f64 {
        let index = ((squared.to_bits() >> self.shift) - self.first) as usize;
        self.values[index.min(self.values.len() - 1)]
    }
}

/// The balls whose radius falls in one bucket.
#[derive(Clone, Copy, Default)]
pub(super) struct Step {
    pub weight: f64,
    pub bound: f64,
}

/// The last count.
pub(super) struct Counter {
    histogram: Histogram,
    /// The buckets from the first with any weight on.
    pub buckets: Buckets,
    pub steps: Vec<Step>,
    /// The index of the step with the greatest bound.
    pub peak: usize,
    /// The weight that may be nearer than the buckets, if it is enough to compete.
    pub inner_weight: Option<f64>,
}

impl Counter {
    pub fn new() -> Self {
        let buckets = Buckets { shift: 0, first: 0, count: 0 };
        Self {
            histogram: Histogram::new(),
            buckets,
            steps: Vec::new(),
            peak: 0,
            inner_weight: None,
        }
    }

    pub fn has_nodes(&self) -> bool {
        self.histogram.has_nodes
    }

    pub fn count(
        &mut self,
        solver: &BallSolver<'_>,
        around: Rectangle,
        buckets: Buckets,
        tolerance: NodeTolerance,
    ) {
        let (histogram, unit) = (&mut self.histogram, solver.sites.weight_unit);
        with_simd!(simd => histogram.fill(simd, &solver.sites, around, buckets, tolerance));
        // Sums in another order may come out a little heavier.
        let min_weight = solver.min_weight * (1.0 - 1e-9);
        let (weights, mut total) = (histogram.weights(buckets), histogram.inner);
        self.inner_weight =
            Some(total as f64 * unit).filter(|&weight| total > 0 && weight >= min_weight);
        let empty =
            if total > 0 { 0 } else { weights.iter().take_while(|&&weight| weight == 0).count() };
        self.buckets = Buckets {
            first: buckets.first + empty as u32,
            count: buckets.count - empty,
            ..buckets
        };
        let (buckets, mut peak, mut greatest) = (self.buckets, 0, 0.0);
        self.steps.clear();
        self.steps.extend(weights[empty..].iter().enumerate().map(|(index, own)| {
            total += own;
            let weight = total as i64 as f64 * unit;
            let bound = if weight >= min_weight {
                weight * solver.powers.at(buckets.edge(index))
            } else {
                0.0
            };
            peak = if bound > greatest { index } else { peak };
            greatest = larger(bound, greatest);
            Step { weight, bound }
        }));
        self.peak = peak;
    }

    /// Adds the bands within `span` that are above `threshold`, and settles the rest.
    pub fn add_bands(&self, [from, to]: [f32; 2], threshold: f64, rivals: &mut Rivals) {
        let greatest = self.steps.get(self.peak).map_or(0.0, |step| step.bound);
        if greatest <= threshold {
            rivals.settled = larger(rivals.settled, greatest);
            return;
        }
        let mut open: Option<Band> = None;
        for (index, &Step { weight, bound }) in self.steps.iter().enumerate() {
            if bound <= threshold {
                rivals.settled = larger(rivals.settled, bound);
                continue;
            }
            let (low, high) = (self.buckets.edge(index), self.buckets.edge(index + 1).min(to));
            match &mut open {
                Some(band) if band.from.to_bits() >> BAND_SHIFT == low.to_bits() >> BAND_SHIFT => {
                    (band.to, band.bound, band.weight) = (high, larger(band.bound, bound), weight);
                }
                _ => rivals.bands.extend(open.replace(Band {
                    from: low.max(from),
                    to: high,
                    bound,
                    weight,
                })),
            }
        }
        rivals.bands.extend(open);
    }
}
