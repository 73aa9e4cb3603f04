//! The density model's stop rule.
//!
//! Rivals are sorted by their radius. Those below `inner` are made of a few near points and are
//! compared at the corners; larger ones fall in bands. A rival that can never reach `floor` is
//! never the best, and is forgotten. Influences here are in the frame's units, without the π.

use super::bands::{Band, Candidate, Step};
use super::histogram::Histogram;
use super::near::{MAX_NEAR, NearList, Ranked, Survey};
use super::polar_histogram::{PolarHistogram, WeightBounds};
use super::{Density, influence_of, volume};
use crate::geometry::{Ball, Frame, larger, length, with_simd};
use crate::influence::certificate::{Certificate, Visit};
use crate::influence::{Cluster, Notes, ROUNDING, Shape};
use crate::points::Aggregate;
use crate::trees::SiteId;
use fearless_simd::Simd;
use std::sync::Arc;

mod counting;
mod narration;
mod probe;

/// A band is not worth counting until its radius is this many half diagonals.
const MIN_BAND: f64 = 4.0;

#[derive(Clone, Default)]
pub(in crate::influence) struct State<const D: usize> {
    frame: Frame<D>,
    /// Fmax is above this everywhere in the box.
    floor: f64,
    inner: f64,
    /// `None` while too many points are within `inner`.
    near: Option<NearList>,
    /// A ceiling on the large rivals that are too weak ever to keep a box from stopping.
    settled: f64,
    /// The other large rivals, outermost first.
    bands: Vec<Band<D>>,
    candidate: Option<Candidate<D>>,
}

#[derive(Default)]
pub(in crate::influence) struct Scratch<const D: usize> {
    ranked: Ranked<D>,
    histogram: Histogram,
    reading: WeightBounds,
    /// Spans of neighbouring bands, each with the polar histogram that they share.
    runs: Vec<([f64; 2], Option<Arc<PolarHistogram<D>>>)>,
    steps: Vec<Step>,
    found: Vec<SiteId>,
    /// Neighbouring cells often take the same inherited ball.
    last_summed: Option<(Ball<D>, Aggregate<D>)>,
}

/// The work on one box, or on one query point.
struct Trial<'a, S, const D: usize> {
    simd: S,
    model: &'a Density<D>,
    state: &'a mut State<D>,
    scratch: &'a mut Scratch<D>,
    /// The half side: 1, or 0 for a query point.
    half: f64,
    /// The half diagonal.
    reach: f64,
    survey: Survey,
    bands_counted: usize,
}

/// A cluster in the running for a box.
#[derive(Clone, Copy)]
struct Entrant {
    /// The near point that closes it, or `None` for the large candidate.
    last: Option<usize>,
    /// Its least influence in the box.
    floor: f64,
    /// Its least ratio to the rivals that it has met.
    ratio: f64,
}

impl<const D: usize> Certificate<D> for Density<D> {
    type State = State<D>;
    type Scratch = Scratch<D>;

    fn start(&self, frame: Frame<D>) -> State<D> {
        let kd = self.kd();
        let near = (kd.len() <= MAX_NEAR)
            .then(|| NearList::new(&kd.sites().collect::<Vec<_>>(), f64::INFINITY));
        // No ball about a query point in the root needs more than the root's diameter.
        State { frame, inner: 2.0 * (D as f64).sqrt(), near, ..State::default() }
    }

    fn examine(&self, at: Visit<'_, Self, D>, notes: Option<&mut Notes<D>>) -> Option<Cluster<D>> {
        with_simd!(simd => Trial::new(simd, self, at, 1.0).examine(notes))
    }

    /// Each point rules the query points nearest it, so no cell holds two. A box with no near list has
    /// dozens within a few sides, and most likely some inside.
    fn surely_splits(&self, parent: &State<D>, frame: &Frame<D>) -> bool {
        let inside = Ball { frame: *frame, radius_squared: 1.0 };
        parent.near.is_none()
            && self.min_weight == f64::MIN_POSITIVE
            && !self.kd().collect_in(&inside, 1, &mut Vec::new())
    }

    fn probe(&self, at: Visit<'_, Self, D>) -> Option<Cluster<D>> {
        with_simd!(simd => Trial::new(simd, self, at, 0.0).probe())
    }
}

impl<'a, S: Simd, const D: usize> Trial<'a, S, D> {
    #[inline(always)]
    fn new(simd: S, model: &'a Density<D>, at: Visit<'a, Density<D>, D>, half: f64) -> Self {
        let Visit { frame, parent, state, scratch } = at;
        let zoom = frame.scale / parent.frame.scale;
        let fade = 1.0 / volume::<D>(zoom);
        (state.frame, state.floor, state.inner) = (frame, parent.floor * fade, parent.inner * zoom);
        (state.near, state.settled) = (parent.near, parent.settled * fade);
        if let Some(near) = &mut state.near {
            near.complete = near.complete * zoom - length(frame.local(parent.frame.centre));
        }
        state.bands.clear();
        state.bands.extend(parent.bands.iter().map(|band| band.zoomed(zoom, fade)));
        state.candidate = parent.candidate.map(|c| Candidate { radius: c.radius * zoom, ..c });
        let reach = half * (D as f64).sqrt();
        Self {
            simd,
            model,
            state,
            scratch,
            half,
            reach,
            survey: Survey::default(),
            bands_counted: 0,
        }
    }

    #[inline(always)]
    fn examine(mut self, notes: Option<&mut Notes<D>>) -> Option<Cluster<D>> {
        self.find_near(MIN_BAND * self.reach);
        self.survey_near();
        let (entrant, cluster) = match self.count_on_schedule() {
            Some(entrant) => (Some(entrant), self.choose(&entrant)),
            None => self.contest(),
        };
        if let Some(near) = &mut self.state.near {
            self.scratch.ranked.trim(self.state.floor, near);
        }
        if let Some(notes) = notes {
            self.narrate(entrant.filter(|e| cluster.is_some() || !self.passes(e.ratio)), notes);
        }
        cluster
    }

    /// Peels bands off the inner zone, down to `least`, until few points are left in it.
    #[inline(always)]
    fn find_near(&mut self, least: f64) {
        let (kd, state) = (self.model.kd(), &mut *self.state);
        while state.near.is_none() {
            let complete = (state.inner + self.reach) * (1.0 + ROUNDING);
            let zone = Ball { frame: state.frame, radius_squared: complete * complete };
            if kd.collect_in(&zone, MAX_NEAR, &mut self.scratch.found) {
                state.near = Some(NearList::new(&self.scratch.found, complete));
            } else if self.model.min_weight > f64::MIN_POSITIVE
                && kd.aggregate_in(&zone).weight < self.model.min_weight
            {
                state.near = Some(NearList::default());
            } else if state.inner > least * std::f64::consts::SQRT_2 {
                let from = state.inner / std::f64::consts::SQRT_2;
                state.bands.push(Band::uncounted(from, state.inner));
                state.inner = from;
            } else {
                break;
            }
        }
    }

    #[inline(always)]
    fn survey_near(&mut self) {
        let (model, frame) = (self.model, self.state.frame);
        if let Some(near) = &self.state.near {
            let (list, cube) = ((model.kd(), near), (&frame, self.half));
            self.survey = self.scratch.ranked.survey(self.simd, list, cube, model.min_weight);
        }
        let own = if self.half == 0.0 { self.survey.at_centre } else { self.survey.floor };
        self.raise_floor(larger(own, self.candidate_floor()));
    }

    #[inline(always)]
    fn candidate_floor(&self) -> f64 {
        self.state.candidate.as_ref().map_or(0.0, |c| c.floor(&self.state.frame, self.half))
    }

    #[inline(always)]
    fn raise_floor(&mut self, influence: f64) {
        self.state.floor = larger(self.state.floor, influence * (1.0 - ROUNDING));
        let (bar, State { bands, settled, .. }) =
            (self.bar_for(self.state.floor), &mut *self.state);
        bands.retain(|band| {
            *settled = larger(*settled, if band.ceiling > bar { 0.0 } else { band.ceiling });
            band.ceiling > bar
        });
    }

    #[inline(always)]
    fn passes(&self, ratio: f64) -> bool {
        ratio * (1.0 - ROUNDING) >= 1.0 - self.model.epsilon
    }

    /// Only a rival above this can keep a small box from stopping.
    #[inline(always)]
    fn bar_for(&self, floor: f64) -> f64 {
        floor * (1.0 - self.model.epsilon / 16.0) / (1.0 - self.model.epsilon)
    }

    #[inline(always)]
    fn bands_ceiling(&self) -> f64 {
        self.state.bands.iter().map(|band| band.ceiling).fold(self.state.settled, larger)
    }

    /// Tries the best near ball and the large candidate against every rival.
    #[inline(always)]
    fn contest(&mut self) -> (Option<Entrant>, Option<Cluster<D>>) {
        if self.state.near.is_none() {
            return (None, None);
        }
        // A near ball that is well beaten at the centre cannot serve the whole box.
        let is_contender = self.passes(self.survey.at_centre / self.state.floor);
        let near = self.survey.best.filter(|_| is_contender).map(
            #[inline(always)]
            |last| {
                let (floor, ratio) =
                    self.scratch.ranked.corner_test(self.simd, last, self.model.min_weight);
                Entrant { last: Some(last), floor, ratio }
            },
        );
        let mut outcome = self.against_bands(near);
        if outcome.1.is_none()
            && let Some(span) = self.worth_a_recount(near)
        {
            self.count_cheaply(span, None);
            outcome = self.against_bands(near);
        }
        outcome
    }

    #[inline(always)]
    fn large_entrant(&self) -> Option<Entrant> {
        let floor = self.candidate_floor();
        (floor > 0.0).then(|| Entrant { last: None, floor, ratio: floor / self.survey.ceiling })
    }

    #[inline(always)]
    fn against_bands(&mut self, near: Option<Entrant>) -> (Option<Entrant>, Option<Cluster<D>>) {
        let ceiling = self.bands_ceiling();
        let mut entrants = [near, self.large_entrant()];
        for entrant in entrants.iter_mut().flatten() {
            entrant.ratio = entrant.ratio.min(entrant.floor / ceiling);
        }
        let [near, large] = entrants.map(|entrant| entrant.map_or(-1.0, |entrant| entrant.ratio));
        if large > near {
            entrants.reverse();
        }
        for entrant in entrants.iter().flatten() {
            if self.passes(entrant.ratio)
                && let Some(cluster) = self.choose(entrant)
            {
                return (Some(*entrant), Some(cluster));
            }
        }
        (entrants[0], None)
    }

    /// Takes a ball about the frame's centre as the large candidate, if it is the best so far.
    #[inline(always)]
    fn offer(&mut self, ball: Ball<D>, aggregate: Aggregate<D>) {
        let radius = ball.radius_squared.sqrt();
        let offered =
            Candidate { ball, radius, weight: aggregate.weight, aggregate: Some(aggregate) };
        let floor = offered.floor(&ball.frame, self.half);
        if aggregate.weight >= self.model.min_weight && floor > self.candidate_floor() {
            self.state.candidate = Some(offered);
            self.raise_floor(floor);
        }
    }

    /// Turns an entrant into a cluster. A near ball that turns out to hold unlisted points was
    /// not what the corner test saw, so it is offered as a large one instead.
    #[inline(always)]
    fn choose(&mut self, entrant: &Entrant) -> Option<Cluster<D>> {
        let (kd, frame) = (self.model.kd(), self.state.frame);
        let (ball, aggregate, radius) = match entrant.last {
            Some(last) => {
                let ranked = &self.scratch.ranked;
                let ball = Ball { frame, radius_squared: ranked.squared[last] };
                let aggregate: Aggregate<D> =
                    ranked.members(last).map(|site| kd.aggregate(site)).sum();
                let radius = ball.radius_squared.sqrt();
                let is_sure = radius < self.state.near.as_ref()?.complete * (1.0 - 1e-6);
                let whole = if is_sure { aggregate } else { kd.aggregate_in(&ball) };
                if whole.rows != aggregate.rows {
                    self.offer(ball, whole);
                    return None;
                }
                (ball, aggregate, radius)
            }
            None => {
                let candidate = self.state.candidate?;
                let remembered = self.scratch.last_summed.filter(|last| last.0 == candidate.ball);
                let aggregate = (candidate.aggregate.or(remembered.map(|last| last.1)))
                    .unwrap_or_else(|| kd.aggregate_in(&candidate.ball));
                self.scratch.last_summed = Some((candidate.ball, aggregate));
                (candidate.ball, aggregate, candidate.radius)
            }
        };
        Some(Cluster {
            shape: Shape::Ball(ball),
            aggregate,
            guarantee: entrant.ratio.min(1.0) * (1.0 - ROUNDING),
            influence: influence_of::<D>(aggregate.weight, radius / frame.scale),
        })
    }
}
