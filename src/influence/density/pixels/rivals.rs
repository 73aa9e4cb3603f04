//! Upper bounds on the balls about some query points, a band of radii at a time.

use crate::geometry::larger;

/// Bands with less than this ratio of squared radii between them are counted together.
const MAX_GAP: f32 = 2.0;

/// The balls whose squared radius is from `from` up to but not including `to`.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub from: f32,
    pub to: f32,
    /// None has more influence.
    pub bound: f64,
    /// About the ball that comes nearest to that.
    pub peak_radius_squared: f32,
    pub peak_weight: f64,
}

impl Band {
    pub fn unbounded([from, to]: [f32; 2], weight: f64) -> Self {
        Self { from, to, bound: f64::INFINITY, peak_radius_squared: to, peak_weight: weight }
    }
}

#[derive(Default)]
pub(super) struct Rivals {
    /// From the smallest radii up.
    pub bands: Vec<Band>,
    /// An upper bound on the balls that are in no band.
    pub settled: f64,
}

impl Rivals {
    /// Becomes `other`, less the bands that are no higher than `threshold`.
    #[inline]
    pub fn copy_above(&mut self, other: &Self, threshold: f64) {
        self.bands.clone_from(&other.bands);
        self.settled = other.settled;
        self.keep_above(threshold);
    }

    #[inline]
    pub fn keep_above(&mut self, threshold: f64) {
        let mut kept = 0;
        for index in 0..self.bands.len() {
            let band = self.bands[index];
            let is_kept = band.bound > threshold;
            self.settled = larger(self.settled, if is_kept { 0.0 } else { band.bound });
            self.bands[kept] = band;
            kept += usize::from(is_kept);
        }
        self.bands.truncate(kept);
    }

    /// Forgets the squared radii under `limit`, which are bounded some other way.
    pub fn forget_below(&mut self, limit: f32) {
        self.bands.retain(|band| band.to > limit);
        if let Some(first) = self.bands.first_mut() {
            first.from = first.from.max(limit);
        }
    }

    #[inline]
    pub fn upper_bound(&self) -> f64 {
        self.bands.iter().map(|band| band.bound).fold(self.settled, larger)
    }
}

/// Runs of bands that lie close together.
#[inline]
pub(super) fn runs(bands: &[Band]) -> impl Iterator<Item = &[Band]> {
    bands.chunk_by(|near, far| far.from < MAX_GAP * near.to)
}

#[inline]
pub(super) fn span(run: &[Band]) -> [f32; 2] {
    [run[0].from, run[run.len() - 1].to]
}
