//! Large rival clusters, bounded a band of radii at a time.
//!
//! A band's bound holds for a whole box, so it holds for every box inside it. Nothing is lost
//! for good: a band that stands in the way is simply counted again from a smaller box.

use super::histogram::Bucket;
use super::polar_histogram::PolarHistogram;
use super::volume;
use crate::geometry::{Ball, Frame, larger, length, smaller};
use crate::points::Aggregate;
use std::sync::Arc;

/// The rivals whose radius, from any query point in the box, is from `from` to `to`.
#[derive(Clone)]
pub(super) struct Band<const D: usize> {
    pub from: f64,
    pub to: f64,
    /// None of them has more influence.
    pub ceiling: f64,
    /// Their best at the centre of the box that counted them.
    pub typical: f64,
    /// That box's half diagonal, over `from`: how loose the ceiling is. Infinite before a count.
    pub looseness: f64,
    /// Made by a larger box, so that this one can count them without reading the points.
    pub polar: Option<Arc<PolarHistogram<D>>>,
}

impl<const D: usize> Band<D> {
    pub fn uncounted(from: f64, to: f64) -> Self {
        let (ceiling, looseness) = (f64::INFINITY, f64::INFINITY);
        Self { from, to, ceiling, typical: 0.0, looseness, polar: None }
    }

    /// The same band in a frame whose units are `zoom` times smaller.
    #[inline(always)]
    pub fn zoomed(&self, zoom: f64, fade: f64) -> Self {
        let (from, to) = (self.from * zoom, self.to * zoom);
        Self {
            from,
            to,
            ceiling: self.ceiling * fade,
            typical: self.typical * fade,
            ..self.clone()
        }
    }

    #[inline(always)]
    pub fn shares_polar_histogram(&self, other: &Self) -> bool {
        self.polar.as_ref().map(Arc::as_ptr) == other.polar.as_ref().map(Arc::as_ptr)
    }

    /// Takes new bounds from a histogram, and narrows to the radii that can pass `bar`. Returns
    /// the most that the others can reach.
    #[inline(always)]
    pub fn recount(&mut self, steps: &[Step], reach: f64, bar: f64) -> f64 {
        let mut settled = 0.0;
        let (mut ceiling, mut typical, mut from, mut to) = (0.0, 0.0, self.to, self.from);
        for step in steps.iter().filter(|step| step.to >= self.from && step.from <= self.to) {
            let radius = larger(step.from, self.from);
            let most = step.weight / volume::<D>(radius);
            if most <= bar {
                settled = larger(settled, most);
            } else {
                ceiling = larger(ceiling, most);
                typical = larger(typical, step.weight / volume::<D>(radius + reach));
                (from, to) = (smaller(from, radius), larger(to, smaller(step.to, self.to)));
            }
        }
        (self.from, self.to, self.looseness) = (from, to, reach / from);
        (self.ceiling, self.typical) = (smaller(ceiling, self.ceiling), typical);
        settled
    }
}

/// The rivals whose outermost member was counted in one bucket.
#[derive(Clone, Copy)]
pub(super) struct Step {
    /// Their least and greatest radius from any query point in the box.
    pub from: f64,
    pub to: f64,
    /// Their greatest weight.
    pub weight: f64,
}

/// A large ball, found from one box, that may serve the boxes inside it.
#[derive(Clone, Copy)]
pub(super) struct Candidate<const D: usize> {
    pub ball: Ball<D>,
    /// In the current frame's units.
    pub radius: f64,
    /// The least that it holds.
    pub weight: f64,
    pub aggregate: Option<Aggregate<D>>,
}

impl<const D: usize> Candidate<D> {
    /// The farthest that a member can be from the box, or from its centre if `half` is 0.
    #[inline(always)]
    pub fn reach(&self, frame: &Frame<D>, half: f64) -> f64 {
        self.radius + length(frame.local(self.ball.frame.centre).map(|along| along.abs() + half))
    }

    #[inline(always)]
    pub fn floor(&self, frame: &Frame<D>, half: f64) -> f64 {
        self.weight / volume::<D>(self.reach(frame, half))
    }
}

/// One count of the points about a box whose half diagonal is `reach`.
pub(super) struct Count<'a, const D: usize> {
    pub buckets: &'a [Bucket],
    /// How many times farther than its bucket's near edge a rival's outermost member can be.
    pub widest: f64,
    pub frame: Frame<D>,
    pub reach: f64,
    pub min_weight: f64,
}

impl<const D: usize> Count<'_, D> {
    /// The densest ball at the centre.
    #[inline(always)]
    pub fn best_ball(&self) -> Option<Candidate<D>> {
        let (mut weight, mut squared, mut size) = (0.0, 1.0, 1.0);
        for bucket in self.buckets {
            let edge = bucket.edges[1];
            let volume = if D == 2 { edge } else { edge * edge.sqrt() };
            if bucket.surely * size > weight * volume && bucket.surely >= self.min_weight {
                (weight, squared, size) = (bucket.surely, edge, volume);
            }
        }
        let ball = Ball { frame: self.frame, radius_squared: squared };
        (weight > 0.0).then(|| Candidate { ball, radius: squared.sqrt(), weight, aggregate: None })
    }

    /// The rivals that may reach `floor`.
    #[inline(always)]
    pub fn steps(&self, floor: f64, steps: &mut Vec<Step>) {
        steps.clear();
        for bucket in self.buckets {
            let (near, weight) = (bucket.edges[0].sqrt(), bucket.possibly);
            let from = larger(near - self.reach, 0.0);
            if weight >= floor * volume::<D>(from) && weight >= self.min_weight {
                steps.push(Step { from, to: near * self.widest + self.reach, weight });
            }
        }
    }

    /// The least ratio of `candidate` to the rivals in `steps`, for a box so far from the points
    /// that a move within it changes all their distances alike, give or take `wobble`.
    pub fn ratio_from_afar(&self, candidate: &Candidate<D>, steps: &[Step], wobble: f64) -> f64 {
        let own = candidate.radius + wobble;
        let ratios = steps.iter().map(|step| {
            let rival = step.from + self.reach - wobble;
            let shift = if own >= rival { -self.reach } else { self.reach };
            candidate.weight / step.weight * volume::<D>(larger(rival + shift, 0.0) / (own + shift))
        });
        ratios.fold(1.0, smaller)
    }
}
