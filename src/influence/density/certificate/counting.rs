//! When a box counts its bands again, and how finely.
//!
//! The bounds hold whatever the constants here are. They trade the time spent counting against the
//! number of cells.

use super::{BoxCheck, Candidate, MIN_BAND_RADIUS, Scratch};
use crate::geometry::{larger, length};
use crate::influence::ROUNDING;
use crate::influence::certificate::LocalPoints;
use crate::influence::density::bands::{Band, RadialCount};
use crate::influence::density::histogram::Resolution;
use crate::influence::density::polar_histogram::PolarHistogram;
use fearless_simd::Simd;
use std::sync::Arc;

/// A polar histogram is read until the box is this many times smaller than the one that planned it.
const MAX_POLAR_ZOOM: f64 = 16.0;
/// Its bounds are too loose to be of use at radii under this many half diagonals.
const MIN_POLAR_RADIUS: f64 = 5.0;
/// It pays for itself with this many sites for each entry of its table.
const MIN_SITES_PER_ENTRY: f64 = 0.2;
/// Its rings are ε / (10 t) of their radius wide, so that they add little to its error.
const RINGS_PER_EPSILON: f64 = 10.0;
/// A looseness of x costs a ratio about t x. Bands are counted until that is this share of ε.
const TIGHT_ENOUGH: f64 = 0.7;
/// Nearer than this many times their radius, the points fill too wide a cone for the far test.
const MIN_FAR_DISTANCE: f64 = 1.2;

/// The points, from a box so far off that they fill a narrow cone.
struct FarView {
    /// How unevenly a move within the box can change their distances.
    shift_error: f64,
    /// The radii of all the rivals.
    span: [f64; 2],
}

impl<S: Simd, const D: usize> BoxCheck<'_, S, D> {
    /// The range of radii that holds the bands picked.
    #[inline(always)]
    pub(super) fn span_of(&self, picked: impl Fn(&Band<D>) -> bool) -> Option<[f64; 2]> {
        let spans = self.state.bands.iter().filter(|band| picked(band)).map(|b| [b.from, b.to]);
        spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// Counts the bands at each level until they are tight enough for most boxes below.
    /// Far outside the points the count is itself a test, and its winner is returned.
    #[inline(always)]
    pub(super) fn count_loose_bands(&mut self) -> Option<Candidate> {
        let half_diagonal = self.half_diagonal;
        let tight = TIGHT_ENOUGH * self.model.epsilon / self.model.power.exponent;
        let due = self.span_of(|band| {
            band.looseness > tight && band.from >= MIN_BAND_RADIUS * half_diagonal
        })?;
        let Some(FarView { shift_error, span }) = self.far_view() else {
            self.count_cheaply(due, None);
            self.plan_polar_histogram(tight);
            return None;
        };
        self.state.bands.retain_mut(|band| {
            (band.from, band.to) = (band.from.max(span[0]), band.to.min(span[1]));
            band.from <= band.to
        });
        let ratio =
            self.count(span, self.resolution(shift_error / span[1]), None, Some(shift_error))?;
        self.passes(ratio).then(|| Candidate {
            last: None,
            lower_bound: self.large_ball_bound(),
            ratio,
        })
    }

    #[inline(always)]
    fn far_view(&self) -> Option<FarView> {
        let (frame, bounds) = (&self.state.frame, &self.model.kd().root().bounds);
        let middle = bounds.centre();
        let radius = length(bounds.farthest_from(middle)) * frame.scale;
        let away = length(frame.local(middle)) - self.half_diagonal;
        if away < MIN_FAR_DISTANCE * radius || away - radius < MIN_BAND_RADIUS * self.half_diagonal
        {
            return None;
        }
        // The chord between two unit vectors in the cone, one of them on its axis.
        let sine = radius / away;
        let chord = sine * (2.0 / (1.0 + (1.0 - sine * sine).sqrt())).sqrt();
        let span = [
            (away - radius) * (1.0 - ROUNDING),
            (away + radius + 2.0 * self.half_diagonal) * (1.0 + ROUNDING),
        ];
        Some(FarView { shift_error: self.half_diagonal * chord, span })
    }

    /// `relative_move` is the share by which a move in the box can change a distance. Finer buckets
    /// than that gain nothing, and nor do any that cost less than an eighth of ε. Nodes may be
    /// about half as wide again, which saves opening many of them.
    #[inline(always)]
    pub(super) fn resolution(&self, relative_move: f64) -> Resolution {
        let finest = self.model.epsilon / (4.0 * self.model.power.exponent);
        Resolution {
            bucket: larger(finest, relative_move),
            node: larger(1.6 * finest, 1.5 * relative_move),
        }
    }

    /// As [`Self::count`], but from the bands' polar histograms where they have them. With no
    /// `resolution`, it suits the box.
    #[inline(always)]
    pub(super) fn count_cheaply(&mut self, [from, to]: [f64; 2], resolution: Option<Resolution>) {
        let mut runs = std::mem::take(&mut self.scratch.runs);
        let within = self.state.bands.chunk_by(Band::shares_polar_histogram).filter_map(|run| {
            let mut bands = run.iter().filter(|band| band.from >= from && band.to <= to);
            let outermost = bands.next()?;
            Some((
                [bands.next_back().unwrap_or(outermost).from, outermost.to],
                outermost.polar.clone(),
            ))
        });
        runs.extend(within);
        for (span, polar) in runs.drain(..) {
            let resolution = resolution.unwrap_or(self.resolution(self.half_diagonal / span[1]));
            let polar =
                polar.filter(|polar| self.state.frame.scale <= MAX_POLAR_ZOOM * polar.frame.scale);
            self.count(span, resolution, polar.as_deref(), None);
        }
        self.scratch.runs = runs;
    }

    /// Gives a polar histogram to the bands that the next two levels will count, if they hold many
    /// points.
    #[inline(always)]
    fn plan_polar_histogram(&mut self, tight: f64) {
        // A band at a quarter of `half_diagonal / tight` becomes tight two halvings from now.
        let (kd, min_radius) =
            (self.model.kd(), self.half_diagonal * larger(0.25 / tight, MIN_POLAR_RADIUS));
        let is_due = |band: &Band<D>| {
            (min_radius..2.0 * min_radius).contains(&band.from)
                && band.looseness > tight
                && band.polar.is_none()
        };
        let Some(span) = self.span_of(is_due).filter(|_| D == 2) else { return };
        let due = self.state.bands.iter().filter(|band| is_due(band));
        let weight =
            due.map(|band| band.at_centre * self.model.power.of(band.to)).fold(0.0, larger);
        let sites = weight / kd.root().aggregate.weight * kd.len() as f64;
        let ring_width =
            span[0] * self.model.epsilon / (RINGS_PER_EPSILON * self.model.power.exponent);
        let polar = PolarHistogram::plan(self.state.frame, span, self.half_diagonal, ring_width);
        if sites > MIN_SITES_PER_ENTRY * polar.entries() as f64 {
            let polar = Arc::new(polar);
            for band in self.state.bands.iter_mut().filter(|band| is_due(band)) {
                band.polar = Some(polar.clone());
            }
        }
    }

    /// Counts the bands within `span` again, and takes its best ball if that is the best so far.
    /// With a `shift_error`, that ball's ratio to the rivals in `span` is returned.
    #[inline(always)]
    pub(super) fn count(
        &mut self,
        span: [f64; 2],
        resolution: Resolution,
        polar: Option<&PolarHistogram<D>>,
        shift_error: Option<f64>,
    ) -> Option<f64> {
        let (frame, half_diagonal, min_weight) =
            (self.state.frame, self.half_diagonal, self.model.min_weight);
        let (inherited, threshold, simd) =
            (self.large_ball_bound(), self.threshold_for(1.0), self.simd);
        let local = LocalPoints { kd: self.model.kd(), frame: &frame, half_side: self.half_side };
        let min_looseness = self.min_looseness();
        let Scratch { histogram, weight_bounds, rivals, .. } = &mut *self.scratch;
        // `resolution` is in shares of a squared distance, which are twice those of a distance.
        let (radii, wanted_width) =
            ([span[0], span[1] + half_diagonal], 0.4 * resolution.bucket * span[0]);
        // `vectorize` makes each count a function of its own, so that its loop gets the registers.
        let width = polar.and_then(|polar| {
            simd.vectorize(
                #[inline(always)]
                || polar.read(simd, local, radii, wanted_width, weight_bounds),
            )
        });
        let (buckets, max_distance_ratio, looseness) = if let Some(width) = width {
            // A polar histogram's error never shrinks, so the band is left loose enough to be
            // counted again from the points.
            (&weight_bounds.buckets[..], 1.0 + width / span[0], 2.0 * min_looseness)
        } else {
            // It looks a little past the span, so that whatever raises an upper bound is in some
            // ball.
            let max_distance_ratio = resolution.max_distance_ratio();
            let distances = [
                (span[0] - half_diagonal) * (1.0 - ROUNDING),
                (span[1] + half_diagonal) * max_distance_ratio,
            ];
            simd.vectorize(
                #[inline(always)]
                || histogram.fill(simd, local, distances, resolution),
            );
            (histogram.buckets(), max_distance_ratio, 0.0)
        };
        let power = &self.model.power;
        let count =
            RadialCount { buckets, max_distance_ratio, frame, half_diagonal, min_weight, power };
        let best = count.best_ball();
        let found = best.map_or(0.0, |ball| ball.lower_bound(&frame, self.half_side, power));
        let lower_bound = larger(self.state.lower_bound, found * (1.0 - ROUNDING));
        count.rivals(lower_bound, rivals);
        for band in self.state.bands.iter_mut().filter(|b| b.from >= span[0] && b.to <= span[1]) {
            self.state.dropped_bound = larger(
                self.state.dropped_bound,
                band.recount(&count, rivals, lower_bound * threshold),
            );
            band.looseness = larger(band.looseness, looseness);
            self.bands_counted += 1;
        }
        let ratio = shift_error
            .zip(best)
            .map(|(shift_error, ball)| count.far_ratio(&ball, rivals, shift_error));
        if found > inherited || ratio.is_some_and(|ratio| self.passes(ratio)) {
            self.state.large_ball = best;
        }
        self.raise_lower_bound(found);
        ratio
    }

    /// The bands to count again, if their looseness may be all that keeps the box from stopping.
    #[inline(always)]
    pub(super) fn span_to_recount(&self, near: Option<Candidate>) -> Option<[f64; 2]> {
        let half_diagonal = self.half_diagonal;
        let (mut best_case_lower, mut best_case_upper) =
            (self.large_ball_bound(), self.state.dropped_bound);
        for band in &self.state.bands {
            if band.looseness.is_infinite() || band.from < MIN_BAND_RADIUS * half_diagonal {
                return None;
            }
            let relative_move = half_diagonal / band.to;
            best_case_lower =
                larger(best_case_lower, band.at_centre / self.model.power.of(1.0 + relative_move));
            best_case_upper =
                larger(best_case_upper, band.at_centre / self.model.power.of(1.0 - relative_move));
        }
        let near_could = near.is_some_and(|near| {
            self.passes(near.ratio) && self.passes(near.lower_bound / best_case_upper)
        });
        let large_could =
            self.passes(best_case_lower / larger(best_case_upper, self.near_bounds.upper_bound));
        self.span_of(|band| (near_could || large_could) && band.looseness > self.min_looseness())
    }

    /// A band that is no looser than this costs a sixteenth of ε, and is never counted again.
    #[inline(always)]
    fn min_looseness(&self) -> f64 {
        self.model.epsilon / (16.0 * self.model.power.exponent)
    }
}
