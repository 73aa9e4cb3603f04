//! The stop rule of the density and falloff models.
//!
//! Rivals are sorted by their radius. Those below `inner_radius` are made of a few near points and
//! are compared at the corners; larger ones fall in bands. A rival that can never reach
//! `lower_bound` is never the best, and is forgotten. Influences here are in the frame's units,
//! without the volume of the unit ball.

use super::BallModel;
use super::bands::{Band, LargeBall, RivalRange};
use super::histogram::Histogram;
use super::near::{MAX_NEAR, NearBounds, NearList, RankedList};
use super::polar_histogram::{PolarHistogram, WeightBounds};
use crate::geometry::{Ball, Frame, larger, length, with_simd};
use crate::influence::certificate::{BoxContext, Certificate, LocalPoints};
use crate::influence::{Cluster, Locus, Notes, ROUNDING};
use crate::points::Aggregate;
use crate::trees::SiteId;
use fearless_simd::Simd;
use std::sync::Arc;

mod counting;
mod notes;
mod probe;

/// Below this radius, in half diagonals, the box's own size makes a band's bound too loose to use.
const MIN_BAND_RADIUS: f64 = 4.0;

#[derive(Clone, Default)]
pub(in crate::influence) struct State<const D: usize> {
    frame: Frame<D>,
    /// Fmax is above this everywhere in the box.
    lower_bound: f64,
    /// The radius that parts the small rivals from the large.
    inner_radius: f64,
    /// `None` while too many points are within `inner_radius`.
    near: Option<NearList>,
    /// An upper bound on the large rivals that are too weak ever to keep a box from stopping.
    dropped_bound: f64,
    /// The other large rivals, outermost first.
    bands: Vec<Band<D>>,
    large_ball: Option<LargeBall<D>>,
}

#[derive(Default)]
pub(in crate::influence) struct Scratch<const D: usize> {
    ranked: RankedList<D>,
    histogram: Histogram,
    weight_bounds: WeightBounds,
    /// Spans of neighbouring bands, each with the polar histogram that they share.
    runs: Vec<([f64; 2], Option<Arc<PolarHistogram<D>>>)>,
    rivals: Vec<RivalRange>,
    found: Vec<SiteId>,
    /// Neighbouring cells often take the same inherited ball.
    last_summed: Option<(Ball<D>, Aggregate<D>)>,
}

/// The work on one box, or on one query point.
struct BoxCheck<'a, S, const D: usize> {
    simd: S,
    model: &'a BallModel<D>,
    state: &'a mut State<D>,
    scratch: &'a mut Scratch<D>,
    /// 1, or 0 for a query point.
    half_side: f64,
    half_diagonal: f64,
    near_bounds: NearBounds,
    bands_counted: usize,
}

/// A cluster that is being tested for a box.
#[derive(Clone, Copy)]
struct Candidate {
    /// Its outermost point in the near list, or `None` for the large ball.
    last: Option<usize>,
    /// Its least influence in the box.
    lower_bound: f64,
    /// Its least ratio to the rivals that it has been compared with.
    ratio: f64,
}

impl<const D: usize> Certificate<D> for BallModel<D> {
    type State = State<D>;
    type Scratch = Scratch<D>;

    fn start(&self, frame: Frame<D>) -> State<D> {
        let kd = self.kd();
        let near = (kd.len() <= MAX_NEAR)
            .then(|| NearList::new(&kd.sites().collect::<Vec<_>>(), f64::INFINITY));
        // No ball about a query point in the root needs more than the root's diameter.
        State { frame, inner_radius: 2.0 * (D as f64).sqrt(), near, ..State::default() }
    }

    fn examine(
        &self,
        at: BoxContext<'_, Self, D>,
        notes: Option<&mut Notes<D>>,
    ) -> Option<Cluster<D>> {
        if let Some(cluster) = self.only_cluster(at.frame.centre) {
            notes.into_iter().for_each(|notes| {
                notes.say("Stopped: only all the points together are heavy enough.")
            });
            return Some(cluster);
        }
        with_simd!(simd => BoxCheck::new(simd, self, at, 1.0).examine(notes))
    }

    /// Close enough to a point, that point alone is best, so no cell holds two. A box with no near
    /// list has dozens of points within a few sides, and most likely some inside.
    fn surely_splits(&self, parent: &State<D>, frame: &Frame<D>) -> bool {
        let inside = Ball { frame: *frame, radius_squared: 1.0 };
        parent.near.is_none()
            && self.min_weight == f64::MIN_POSITIVE
            && !self.kd().collect_in(&inside, 1, &mut Vec::new())
    }

    fn probe(&self, at: BoxContext<'_, Self, D>) -> Option<Cluster<D>> {
        // `examine` has left no bounds to work from.
        if self.min_weight.is_infinite() {
            return None;
        }
        with_simd!(simd => BoxCheck::new(simd, self, at, 0.0).probe())
    }
}

impl<'a, S: Simd, const D: usize> BoxCheck<'a, S, D> {
    #[inline(always)]
    fn new(
        simd: S,
        model: &'a BallModel<D>,
        at: BoxContext<'a, BallModel<D>, D>,
        half_side: f64,
    ) -> Self {
        let BoxContext { frame, parent, state, scratch } = at;
        let zoom = frame.scale / parent.frame.scale;
        let influence_scale = 1.0 / model.power.of(zoom);
        (state.frame, state.lower_bound, state.inner_radius) =
            (frame, parent.lower_bound * influence_scale, parent.inner_radius * zoom);
        (state.near, state.dropped_bound) = (parent.near, parent.dropped_bound * influence_scale);
        if let Some(near) = &mut state.near {
            near.complete_radius =
                near.complete_radius * zoom - length(frame.local(parent.frame.centre));
        }
        state.bands.clear();
        state.bands.extend(parent.bands.iter().map(|band| band.zoomed(zoom, influence_scale)));
        state.large_ball = parent.large_ball.map(|c| LargeBall { radius: c.radius * zoom, ..c });
        let half_diagonal = half_side * (D as f64).sqrt();
        Self {
            simd,
            model,
            state,
            scratch,
            half_side,
            half_diagonal,
            near_bounds: NearBounds::default(),
            bands_counted: 0,
        }
    }

    #[inline(always)]
    fn examine(mut self, notes: Option<&mut Notes<D>>) -> Option<Cluster<D>> {
        self.find_near(MIN_BAND_RADIUS * self.half_diagonal);
        self.bound_near_balls();
        let (candidate, cluster) = match self.count_loose_bands() {
            Some(candidate) => (Some(candidate), self.choose(&candidate)),
            None => self.compare_candidates(),
        };
        if let Some(near) = &mut self.state.near {
            self.scratch.ranked.trim(self.state.lower_bound, near);
        }
        if let Some(notes) = notes {
            self.write_notes(
                candidate.filter(|e| cluster.is_some() || !self.passes(e.ratio)),
                notes,
            );
        }
        cluster
    }

    /// Shrinks `inner_radius`, no further than `min_radius`, until the points within it fit in a
    /// near list. Each step leaves a band outside it, whose radii differ by a factor of √2.
    #[inline(always)]
    fn find_near(&mut self, min_radius: f64) {
        let (kd, state) = (self.model.kd(), &mut *self.state);
        while state.near.is_none() {
            let complete_radius = (state.inner_radius + self.half_diagonal) * (1.0 + ROUNDING);
            let zone =
                Ball { frame: state.frame, radius_squared: complete_radius * complete_radius };
            if kd.collect_in(&zone, MAX_NEAR, &mut self.scratch.found) {
                state.near = Some(NearList::new(&self.scratch.found, complete_radius));
            } else if self.model.min_weight > f64::MIN_POSITIVE
                && kd.aggregate_in(&zone).weight < self.model.min_weight
            {
                state.near = Some(NearList::default());
            } else if state.inner_radius > min_radius * std::f64::consts::SQRT_2 {
                let from = state.inner_radius / std::f64::consts::SQRT_2;
                state.bands.push(Band::uncounted(from, state.inner_radius));
                state.inner_radius = from;
            } else {
                break;
            }
        }
    }

    #[inline(always)]
    fn bound_near_balls(&mut self) {
        let (model, frame) = (self.model, self.state.frame);
        if let Some(near) = &self.state.near {
            let local = LocalPoints { kd: model.kd(), frame: &frame, half_side: self.half_side };
            self.near_bounds = self.scratch.ranked.load_list(self.simd, local, near, model);
        }
        let own = if self.half_side == 0.0 {
            self.near_bounds.at_centre
        } else {
            self.near_bounds.lower_bound
        };
        self.raise_lower_bound(larger(own, self.large_ball_bound()));
    }

    #[inline(always)]
    fn large_ball_bound(&self) -> f64 {
        self.state
            .large_ball
            .as_ref()
            .map_or(0.0, |c| c.lower_bound(&self.state.frame, self.half_side, &self.model.power))
    }

    /// Notes that some cluster has `influence` all over the box, and drops the bands that it
    /// outdoes.
    #[inline(always)]
    fn raise_lower_bound(&mut self, influence: f64) {
        self.state.lower_bound = larger(self.state.lower_bound, influence * (1.0 - ROUNDING));
        let (threshold, State { bands, dropped_bound, .. }) =
            (self.threshold_for(self.state.lower_bound), &mut *self.state);
        bands.retain(|band| {
            *dropped_bound = larger(
                *dropped_bound,
                if band.upper_bound > threshold { 0.0 } else { band.upper_bound },
            );
            band.upper_bound > threshold
        });
    }

    #[inline(always)]
    fn passes(&self, ratio: f64) -> bool {
        ratio * (1.0 - ROUNDING) >= 1.0 - self.model.epsilon
    }

    /// Only a rival above this can keep a small box from stopping. A sixteenth of ε is held back
    /// for the box's own size, which is small but never zero.
    #[inline(always)]
    fn threshold_for(&self, lower_bound: f64) -> f64 {
        lower_bound * (1.0 - self.model.epsilon / 16.0) / (1.0 - self.model.epsilon)
    }

    #[inline(always)]
    fn bands_upper_bound(&self) -> f64 {
        self.state.bands.iter().map(|band| band.upper_bound).fold(self.state.dropped_bound, larger)
    }

    /// Tries the best near ball and the large ball against every rival.
    #[inline(always)]
    fn compare_candidates(&mut self) -> (Option<Candidate>, Option<Cluster<D>>) {
        if self.state.near.is_none() {
            return (None, None);
        }
        // A near ball that is well beaten at the centre cannot serve the whole box.
        let may_pass = self.passes(self.near_bounds.at_centre / self.state.lower_bound);
        let near = self.near_bounds.best.filter(|_| may_pass).map(
            #[inline(always)]
            |last| {
                let (lower_bound, ratio) =
                    self.scratch.ranked.corner_test(self.simd, last, self.model);
                Candidate { last: Some(last), lower_bound, ratio }
            },
        );
        let mut outcome = self.against_bands(near);
        if outcome.1.is_none()
            && let Some(span) = self.span_to_recount(near)
        {
            self.count_cheaply(span, None);
            outcome = self.against_bands(near);
        }
        outcome
    }

    #[inline(always)]
    fn large_candidate(&self) -> Option<Candidate> {
        let lower_bound = self.large_ball_bound();
        (lower_bound > 0.0).then(|| Candidate {
            last: None,
            lower_bound,
            ratio: lower_bound / self.near_bounds.upper_bound,
        })
    }

    /// Holds `near` and the large ball against the bands. Gives the one that passes with its
    /// cluster, or else the better one alone.
    #[inline(always)]
    fn against_bands(
        &mut self,
        near: Option<Candidate>,
    ) -> (Option<Candidate>, Option<Cluster<D>>) {
        let upper_bound = self.bands_upper_bound();
        let mut candidates = [near, self.large_candidate()];
        for candidate in candidates.iter_mut().flatten() {
            candidate.ratio = candidate.ratio.min(candidate.lower_bound / upper_bound);
        }
        let [near, large] =
            candidates.map(|candidate| candidate.map_or(-1.0, |candidate| candidate.ratio));
        if large > near {
            candidates.reverse();
        }
        for candidate in candidates.iter().flatten() {
            if self.passes(candidate.ratio)
                && let Some(cluster) = self.choose(candidate)
            {
                return (Some(*candidate), Some(cluster));
            }
        }
        (candidates[0], None)
    }

    /// Takes a ball about the frame's centre as the large ball, if it is the best so far.
    #[inline(always)]
    fn offer(&mut self, ball: Ball<D>, aggregate: Aggregate<D>) {
        let radius = ball.radius_squared.sqrt();
        let offered =
            LargeBall { ball, radius, weight: aggregate.weight, aggregate: Some(aggregate) };
        let lower_bound = offered.lower_bound(&ball.frame, self.half_side, &self.model.power);
        if aggregate.weight >= self.model.min_weight && lower_bound > self.large_ball_bound() {
            self.state.large_ball = Some(offered);
            self.raise_lower_bound(lower_bound);
        }
    }

    /// Turns a candidate into a cluster. A near ball that turns out to hold unlisted points was
    /// not what the corner test saw, so it is offered as a large one instead.
    #[inline(always)]
    fn choose(&mut self, candidate: &Candidate) -> Option<Cluster<D>> {
        let (kd, frame) = (self.model.kd(), self.state.frame);
        let (ball, aggregate, radius) = match candidate.last {
            Some(last) => {
                let ranked = &self.scratch.ranked;
                let ball = Ball { frame, radius_squared: ranked.squared[last] };
                let aggregate: Aggregate<D> =
                    ranked.members(last).map(|site| kd.aggregate(site)).sum();
                let radius = ball.radius_squared.sqrt();
                // The margin is for the rounding that `complete_radius` gathers from level to
                // level.
                let is_sure = radius < self.state.near.as_ref()?.complete_radius * (1.0 - 1e-6);
                let whole = if is_sure { aggregate } else { kd.aggregate_in(&ball) };
                if whole.rows != aggregate.rows {
                    self.offer(ball, whole);
                    return None;
                }
                (ball, aggregate, radius)
            }
            None => {
                let large_ball = self.state.large_ball?;
                let remembered = self.scratch.last_summed.filter(|last| last.0 == large_ball.ball);
                let aggregate = (large_ball.aggregate.or(remembered.map(|last| last.1)))
                    .unwrap_or_else(|| kd.aggregate_in(&large_ball.ball));
                self.scratch.last_summed = Some((large_ball.ball, aggregate));
                (large_ball.ball, aggregate, large_ball.radius)
            }
        };
        Some(Cluster {
            locus: Locus::Ball(ball),
            aggregate,
            guarantee: candidate.ratio.min(1.0) * (1.0 - ROUNDING),
            influence: self.model.influence_of(aggregate.weight, radius / frame.scale),
        })
    }
}
