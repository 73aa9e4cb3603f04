//! The vector certificate's account of a box, in words.

use super::{Attempt, BoxCheck};
use crate::format::{counted, short};
use crate::geometry::Bounds;
use crate::influence::vector::source::Entry;
use crate::influence::{Notes, ROUNDING, Tried};

impl<S, const D: usize> BoxCheck<'_, S, D> {
    #[cold]
    pub(super) fn write_notes(&self, attempt: Attempt, notes: &mut Notes<D>) {
        let (kd, state) = (self.model.kd(), &*self.state);
        notes.list(state.list.iter().map(|&entry| match entry {
            Entry::Site(site) => Bounds::at(kd.position(site)),
            Entry::Node(node) => kd.node(node).bounds,
        }));
        if self.opened_count > 0 {
            notes.say(format!(
                "Opened {} too wide to pull as one.",
                counted(self.opened_count, "node")
            ));
        }
        if self.far_count > 0 {
            notes.say(format!(
                "Recorded {} in tables of pull by direction. The tables are now loose by at most \
                 {}% of the best pull.",
                counted(self.far_count, "far node"),
                short(100.0 * state.slack / state.lower_bound)
            ));
        }
        notes.say(format!("The list keeps {}.", counted(state.list.len(), "near node")));
        let pull_of = |local| short(self.model.influence_in(local, 1.0 / self.frame.scale).value());
        match attempt {
            Attempt::TooClose { close } => notes.say(format!(
                "Split: the box holds or nearly touches {}, and no single point among them can \
                 rule it.",
                counted(close, "node")
            )),
            Attempt::Domination { source, pull, rest, ratio } => {
                notes.candidate = notes.listed.get(source).map(|own| Tried::Point(own.centre()));
                let (pull, rest) = (pull_of(pull), pull_of(rest));
                let point =
                    format!("one point, pulling at least {pull} against the rest's {rest},");
                notes.conclude(&point, ratio, self.model.epsilon);
            }
            Attempt::HalfPlane { direction, ratio, .. } => {
                let normal = self.model.directions.get(direction);
                let degrees = normal[1].atan2(normal[0]).to_degrees().rem_euclid(360.0);
                notes.candidate = Some(Tried::HalfPlane(normal));
                let side = format!("the half-plane facing {degrees:.0}°");
                notes.conclude(&side, ratio * (1.0 - ROUNDING), self.model.epsilon);
            }
        }
    }
}
