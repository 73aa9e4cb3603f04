//! The density certificate's account of a box, in words.

use super::{BoxCheck, Candidate, MAX_NEAR};
use crate::format::{counted, short};
use crate::geometry::Bounds;
use crate::influence::{Notes, Tried};

impl<S, const D: usize> BoxCheck<'_, S, D> {
    #[cold]
    pub(super) fn write_notes(&self, candidate: Option<Candidate>, notes: &mut Notes<D>) {
        let (kd, state) = (self.model.kd(), &*self.state);
        let unit = 1.0 / state.frame.scale;
        notes.rings = state.bands.iter().map(|band| [band.from * unit, band.to * unit]).collect();
        if self.bands_counted > 0 {
            let bands = counted(self.bands_counted, "band");
            notes.say(format!("Opened {bands} of radii, and counted the weight in them again."));
        }
        if let (Some(outer), Some(inner)) = (notes.rings.first(), notes.rings.last()) {
            notes.say(format!(
                "Recorded a bound for each of {} of larger balls, with radii from {} to {}. \
                 No other radius can beat them by enough to matter.",
                counted(state.bands.len(), "band"),
                short(inner[0]),
                short(outer[1]),
            ));
        }
        let Some(near) = &state.near else {
            notes.say(format!(
                "Split: more than {MAX_NEAR} points lie within {} of the centre, too many for \
                 one cluster to serve the whole box.",
                short((state.inner_radius + self.half_diagonal) * unit)
            ));
            return;
        };
        notes.list(near.sites().iter().map(|&site| Bounds::at(kd.position(site))));
        let ranked = &self.scratch.ranked;
        notes.say(format!(
            "The list keeps {} that a small winning ball could hold.",
            counted(near.sites().len(), "near point")
        ));
        let Some(candidate) = candidate else {
            notes.say("Split: no ball is yet known to be near the best across the box.");
            return;
        };
        let (weight, radius) = match (candidate.last, &state.large_ball) {
            (Some(last), _) => (ranked.within[last], ranked.squared[last].sqrt()),
            (None, large_ball) => large_ball.map_or((0.0, 0.0), |ball| (ball.weight, ball.radius)),
        };
        let ball =
            format!("the ball of radius {} and weight {}", short(radius * unit), short(weight));
        notes.candidate = Some(Tried::Ball(radius * unit));
        notes.conclude(&ball, candidate.ratio, self.model.epsilon);
    }
}
