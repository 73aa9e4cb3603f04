//! The same bounds at a single query point, where only the bands are loose.

use super::{BoxCheck, Candidate};
use crate::geometry::Ball;
use crate::influence::Cluster;
use crate::influence::density::bands::LargeBall;
use crate::influence::density::histogram::Resolution;
use fearless_simd::Simd;

/// Points packed closer than this, in half sides, are left to the exact solver.
const MIN_RADIUS: f64 = 1e-6;
/// So is a query point where influences may overflow, unless it is right on a point.
const MAX_INFLUENCE: f64 = 1e200;
/// And so is one whose rivals' radii differ by this factor, as the histogram would be huge.
const MAX_SPAN: f64 = 1e20;

/// A band looser than this was counted by a much larger box, so it gains most from a new count.
const VERY_LOOSE: f64 = 0.1;

/// What a probe tries, from the cheapest to the dearest, until a cluster passes.
#[derive(Clone, Copy, PartialEq)]
enum Refinement {
    Nothing,
    CountVeryLooseBands,
    RecentreBall,
    CountFromPolarHistograms,
    CountFromPoints,
}

impl<S: Simd, const D: usize> BoxCheck<'_, S, D> {
    #[inline(always)]
    pub(super) fn probe(mut self) -> Option<Cluster<D>> {
        self.find_near(MIN_RADIUS);
        self.state.near.as_ref()?;
        self.bound_near_balls();
        self.near_bounds.upper_bound = self.near_bounds.at_centre;
        if self.near_bounds.at_centre > MAX_INFLUENCE {
            let last = self.near_bounds.best?;
            let is_here = |site| self.model.kd().position(site) == self.state.frame.centre;
            let is_on_a_point = self.scratch.ranked.members(last).all(is_here);
            let candidate = Candidate { last: Some(last), lower_bound: f64::INFINITY, ratio: 1.0 };
            return if is_on_a_point { self.choose(&candidate) } else { None };
        }
        let near = (self.near_bounds.best).map(|last| Candidate {
            last: Some(last),
            lower_bound: self.near_bounds.at_centre,
            ratio: 1.0,
        });
        // Two bucket widths and a node's width together stay under ε.
        let share = self.model.epsilon * 2.0 / self.model.power.exponent;
        let resolution = Resolution { bucket: share / 3.0, node: share / 4.0 };
        use Refinement::*;
        for refinement in
            [Nothing, CountVeryLooseBands, RecentreBall, CountFromPolarHistograms, CountFromPoints]
        {
            // A little low, so that a band which only rounding puts in the way is counted too.
            let threshold = self.state.lower_bound / (1.0 - self.model.epsilon) * (1.0 - 1e-6);
            let span = match refinement {
                Nothing => None,
                CountVeryLooseBands => {
                    self.span_of(|band| band.upper_bound > threshold && band.looseness > VERY_LOOSE)
                }
                RecentreBall => {
                    self.recentre_large_ball();
                    None
                }
                CountFromPolarHistograms
                    if self.state.bands.iter().all(|band| band.polar.is_none()) =>
                {
                    continue;
                }
                CountFromPolarHistograms | CountFromPoints => {
                    self.span_of(|band| band.upper_bound > threshold)
                }
            };
            match span {
                Some([from, to]) if to > MAX_SPAN * from.min(1.0) => return None,
                Some(span) if refinement != CountFromPoints => {
                    self.count_cheaply(span, Some(resolution))
                }
                Some(span) => drop(self.count(span, resolution, None, None)),
                None => {}
            }
            if let (_, Some(cluster)) = self.against_bands(near) {
                // Otherwise the rivals are so far away that their bounds may have underflowed.
                let is_sure = self.state.lower_bound > self.model.power.overflow_level();
                return is_sure.then_some(cluster);
            }
        }
        None
    }

    /// Moves the large ball to the query point. It holds about as much there, and its members are
    /// nearer.
    #[inline(always)]
    fn recentre_large_ball(&mut self) {
        let frame = self.state.frame;
        let Some(LargeBall { radius, .. }) =
            self.state.large_ball.filter(|c| c.ball.frame != frame)
        else {
            return;
        };
        let ball = Ball { frame, radius_squared: radius * radius };
        self.offer(ball, self.model.kd().aggregate_in(&ball));
    }
}
