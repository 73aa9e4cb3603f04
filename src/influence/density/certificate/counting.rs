//! When a box counts its bands again, and how finely.

use super::{Entrant, MIN_BAND, Scratch, Trial};
use crate::geometry::{larger, length};
use crate::influence::ROUNDING;
use crate::influence::density::bands::{Band, Count};
use crate::influence::density::histogram::Resolution;
use crate::influence::density::polar_histogram::PolarHistogram;
use crate::influence::density::volume;
use fearless_simd::Simd;
use std::sync::Arc;

/// A polar histogram is read until the box is this many times smaller than the one that planned it.
const POLAR_HISTOGRAM_LIFE: f64 = 16.0;
/// It is too blurred to be of use at radii under this many half diagonals.
const MIN_POLAR_HISTOGRAM: f64 = 5.0;
/// It pays for itself with this many sites for each entry of its table.
const CROWDED: f64 = 0.2;

impl<S: Simd, const D: usize> Trial<'_, S, D> {
    /// The range of radii that holds the bands picked.
    #[inline(always)]
    pub(super) fn span_of(&self, picked: impl Fn(&Band<D>) -> bool) -> Option<[f64; 2]> {
        let spans = self.state.bands.iter().filter(|band| picked(band)).map(|b| [b.from, b.to]);
        spans.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// Counts the bands at each level until they are tight enough for most boxes below.
    /// Far outside the points the count is itself a test, and its winner is returned.
    #[inline(always)]
    pub(super) fn count_on_schedule(&mut self) -> Option<Entrant> {
        let reach = self.reach;
        let tight = 0.7 * self.model.epsilon / D as f64;
        let due = self.span_of(|band| band.looseness > tight && band.from >= MIN_BAND * reach)?;
        let Some((wobble, span)) = self.view_from_afar() else {
            self.count_cheaply(due, None);
            self.plan_polar_histogram(tight);
            return None;
        };
        self.state.bands.retain_mut(|band| {
            (band.from, band.to) = (band.from.max(span[0]), band.to.min(span[1]));
            band.from <= band.to
        });
        let ratio = self.count(span, self.resolution(wobble / span[1]), None, Some(wobble))?;
        self.passes(ratio).then(|| Entrant { last: None, floor: self.candidate_floor(), ratio })
    }

    /// If the points fill a narrow cone from the box: how unevenly a move within the box can
    /// change their distances, and the radii of all the rivals.
    #[inline(always)]
    fn view_from_afar(&self) -> Option<(f64, [f64; 2])> {
        let (frame, bounds) = (&self.state.frame, &self.model.kd().root().bounds);
        let middle = bounds.centre();
        let radius = length(bounds.reach_from(middle)) * frame.scale;
        let away = length(frame.local(middle)) - self.reach;
        if away < 1.2 * radius || away - radius < MIN_BAND * self.reach {
            return None;
        }
        // The chord between two unit vectors in the cone, one of them on its axis.
        let sine = radius / away;
        let chord = sine * (2.0 / (1.0 + (1.0 - sine * sine).sqrt())).sqrt();
        let span = [
            (away - radius) * (1.0 - ROUNDING),
            (away + radius + 2.0 * self.reach) * (1.0 + ROUNDING),
        ];
        Some((self.reach * chord, span))
    }

    /// There is no use in buckets much finer than the box itself blurs the distances.
    #[inline(always)]
    pub(super) fn resolution(&self, blur: f64) -> Resolution {
        let finest = self.model.epsilon / (4 * D) as f64;
        Resolution { bucket: larger(finest, blur), node: larger(1.6 * finest, 1.5 * blur) }
    }

    /// As [`Self::count`], but from the bands' polar histograms where they have them. With no `resolution`,
    /// it suits the box.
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
            let resolution = resolution.unwrap_or(self.resolution(self.reach / span[1]));
            let polar = polar
                .filter(|polar| self.state.frame.scale <= POLAR_HISTOGRAM_LIFE * polar.frame.scale);
            self.count(span, resolution, polar.as_deref(), None);
        }
        self.scratch.runs = runs;
    }

    /// Gives a polar histogram to the bands that the next two levels will count, if they are crowded.
    #[inline(always)]
    fn plan_polar_histogram(&mut self, tight: f64) {
        let (kd, least) = (self.model.kd(), self.reach * larger(0.25 / tight, MIN_POLAR_HISTOGRAM));
        let is_due = |band: &Band<D>| {
            (least..2.0 * least).contains(&band.from)
                && band.looseness > tight
                && band.polar.is_none()
        };
        let Some(span) = self.span_of(is_due).filter(|_| D == 2) else { return };
        let due = self.state.bands.iter().filter(|band| is_due(band));
        let weight = due.map(|band| band.typical * volume::<D>(band.to)).fold(0.0, larger);
        let sites = weight / kd.root().aggregate.weight * kd.len() as f64;
        let step = span[0] * self.model.epsilon / 20.0;
        let polar = PolarHistogram::plan(self.state.frame, span, self.reach, step);
        if sites > CROWDED * polar.entries() as f64 {
            let polar = Arc::new(polar);
            for band in self.state.bands.iter_mut().filter(|band| is_due(band)) {
                band.polar = Some(polar.clone());
            }
        }
    }

    /// Counts the bands within `span` again, and takes its best ball if that is the best so far.
    /// With a `wobble`, that ball's ratio to the rivals in `span` is returned.
    #[inline(always)]
    pub(super) fn count(
        &mut self,
        span: [f64; 2],
        resolution: Resolution,
        polar: Option<&PolarHistogram<D>>,
        wobble: Option<f64>,
    ) -> Option<f64> {
        let (frame, reach, min_weight) = (self.state.frame, self.reach, self.model.min_weight);
        let (inherited, bar, simd) = (self.candidate_floor(), self.bar_for(1.0), self.simd);
        let (about, tightest) = ((self.model.kd(), &frame), self.tightest());
        let Scratch { histogram, reading, steps, .. } = &mut *self.scratch;
        // Functions of their own, so that their loops get the registers.
        let wanted = ([span[0], span[1] + reach], 0.4 * resolution.bucket * span[0]);
        let width = polar.and_then(|polar| {
            simd.vectorize(
                #[inline(always)]
                || polar.read(simd, about, wanted, reading),
            )
        });
        let (buckets, widest, looseness) = if let Some(width) = width {
            // A polar histogram's own blur never shrinks, so it must not be the last word on a band.
            (&reading.buckets[..], 1.0 + width / span[0], 2.0 * tightest)
        } else {
            // It looks a little past the span, so that whatever raises a ceiling is in some ball.
            let widest = resolution.widest();
            let distances = [(span[0] - reach) * (1.0 - ROUNDING), (span[1] + reach) * widest];
            simd.vectorize(
                #[inline(always)]
                || histogram.fill(simd, about, distances, resolution),
            );
            (histogram.buckets(), widest, 0.0)
        };
        let count = Count { buckets, widest, frame, reach, min_weight };
        let best = count.best_ball();
        let found = best.map_or(0.0, |ball| ball.floor(&frame, self.half));
        let floor = larger(self.state.floor, found * (1.0 - ROUNDING));
        count.steps(floor, steps);
        for band in self.state.bands.iter_mut().filter(|b| b.from >= span[0] && b.to <= span[1]) {
            self.state.settled =
                larger(self.state.settled, band.recount(steps, reach, floor * bar));
            band.looseness = larger(band.looseness, looseness);
            self.bands_counted += 1;
        }
        let ratio =
            wobble.zip(best).map(|(wobble, ball)| count.ratio_from_afar(&ball, steps, wobble));
        if found > inherited || ratio.is_some_and(|ratio| self.passes(ratio)) {
            self.state.candidate = best;
        }
        self.raise_floor(found);
        ratio
    }

    /// The bands to count again, if their looseness may be all that keeps the box from stopping.
    #[inline(always)]
    pub(super) fn worth_a_recount(&self, near: Option<Entrant>) -> Option<[f64; 2]> {
        let reach = self.reach;
        let (mut hoped_floor, mut hoped_ceiling) = (self.candidate_floor(), self.state.settled);
        for band in &self.state.bands {
            if band.looseness.is_infinite() || band.from < MIN_BAND * reach {
                return None;
            }
            let blur = reach / band.to;
            hoped_floor = larger(hoped_floor, band.typical / volume::<D>(1.0 + blur));
            hoped_ceiling = larger(hoped_ceiling, band.typical / volume::<D>(1.0 - blur));
        }
        let near_could = near
            .is_some_and(|near| self.passes(near.ratio) && self.passes(near.floor / hoped_ceiling));
        let large_could = self.passes(hoped_floor / larger(hoped_ceiling, self.survey.ceiling));
        self.span_of(|band| (near_could || large_could) && band.looseness > self.tightest())
    }

    /// A band that is no looser than this is never counted again.
    #[inline(always)]
    fn tightest(&self) -> f64 {
        self.model.epsilon / (16 * D) as f64
    }
}
