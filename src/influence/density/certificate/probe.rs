//! The same bounds at a single query point, where only the bands are loose.

use super::{Entrant, Trial};
use crate::geometry::Ball;
use crate::influence::Cluster;
use crate::influence::density::bands::Candidate;
use crate::influence::density::histogram::Resolution;
use fearless_simd::Simd;

/// Points packed closer than this, in half sides, are left to the exact solver.
const MIN_RADIUS: f64 = 1e-6;
/// So is a query point where influences may overflow, unless it is right on a point.
const GREATEST_RANKED: f64 = 1e200;
/// And so is one whose rivals' radii differ by this factor, as the histogram would be huge.
const WIDEST_SPAN: f64 = 1e20;

impl<S: Simd, const D: usize> Trial<'_, S, D> {
    #[inline(always)]
    pub(super) fn probe(mut self) -> Option<Cluster<D>> {
        self.find_near(MIN_RADIUS);
        self.state.near.as_ref()?;
        self.survey_near();
        self.survey.ceiling = self.survey.at_centre;
        if self.survey.at_centre > GREATEST_RANKED {
            let last = self.survey.best?;
            let is_here = |site| self.model.kd().position(site) == self.state.frame.centre;
            let is_on_a_point = self.scratch.ranked.members(last).all(is_here);
            let entrant = Entrant { last: Some(last), floor: f64::INFINITY, ratio: 1.0 };
            return if is_on_a_point { self.choose(&entrant) } else { None };
        }
        let near = (self.survey.best).map(|last| Entrant {
            last: Some(last),
            floor: self.survey.at_centre,
            ratio: 1.0,
        });
        // Two bucket widths and a node's width together stay under ε.
        let share = self.model.epsilon * 2.0 / D as f64;
        let resolution = Resolution { bucket: share / 3.0, node: share / 4.0 };
        // From the cheapest remedy to the dearest.
        for attempt in 0..5 {
            let bar = self.state.floor / (1.0 - self.model.epsilon) * (1.0 - 1e-6);
            let span = match attempt {
                0 => None,
                1 => self.span_of(|band| band.ceiling > bar && band.looseness > 0.1),
                2 => {
                    self.recentre_candidate();
                    None
                }
                3 if self.state.bands.iter().all(|band| band.polar.is_none()) => continue,
                _ => self.span_of(|band| band.ceiling > bar),
            };
            match span {
                Some([from, to]) if to > WIDEST_SPAN * from.min(1.0) => return None,
                Some(span) if attempt < 4 => self.count_cheaply(span, Some(resolution)),
                Some(span) => drop(self.count(span, resolution, None, None)),
                None => {}
            }
            if let (_, Some(cluster)) = self.against_bands(near) {
                return Some(cluster);
            }
        }
        None
    }

    /// The same radius about this query point holds about as much, and wastes none of its reach.
    #[inline(always)]
    fn recentre_candidate(&mut self) {
        let frame = self.state.frame;
        let Some(Candidate { radius, .. }) = self.state.candidate.filter(|c| c.ball.frame != frame)
        else {
            return;
        };
        let ball = Ball { frame, radius_squared: radius * radius };
        self.offer(ball, self.model.kd().aggregate_in(&ball));
    }
}
