//! Which of a data file's points the user has changed, so that no export passes them off as data.

use crate::format::grouped;
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// Points go by their numbers. One that was added counts as nothing else.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct HandEdits {
    pub added: BTreeSet<usize>,
    moved: BTreeSet<usize>,
    reweighed: BTreeSet<usize>,
    deleted: usize,
}

impl HandEdits {
    pub fn note_moves(&mut self, points: impl Iterator<Item = usize>) {
        self.moved.extend(points.filter(|point| !self.added.contains(point)));
    }

    pub fn note_weights(&mut self, points: impl Iterator<Item = usize>) {
        self.reweighed.extend(points.filter(|point| !self.added.contains(point)));
    }

    /// `points` are in increasing order.
    pub fn note_deletion(&mut self, points: &[usize]) {
        self.deleted += points.iter().filter(|point| !self.added.contains(point)).count();
        self.renumber(|point| points.binary_search(&point).err().map(|before| point - before));
    }

    /// `number` gives each point's new number, if it is still there.
    pub fn renumber(&mut self, number: impl Fn(usize) -> Option<usize>) {
        for points in [&mut self.added, &mut self.moved, &mut self.reweighed] {
            *points = points.iter().filter_map(|&point| number(point)).collect();
        }
    }

    fn kinds(&self) -> [(&'static str, &BTreeSet<usize>); 3] {
        [("added", &self.added), ("moved", &self.moved), ("reweighed", &self.reweighed)]
    }

    /// Such as "moved", or nothing.
    pub fn of_point(&self, point: usize) -> String {
        let done = self.kinds().into_iter().filter(|(_, points)| points.contains(&point));
        done.map(|(word, _)| word).collect::<Vec<_>>().join(" ")
    }

    /// `None` if nothing was changed.
    pub fn note(&self) -> Option<String> {
        let counts = self.kinds().map(|(word, points)| (word, points.len()));
        let done = counts.into_iter().chain([("deleted", self.deleted)]).filter(|it| it.1 > 0);
        let parts: Vec<_> =
            done.map(|(word, count)| format!("{} {word}", grouped(count as u64))).collect();
        (!parts.is_empty()).then(|| format!("Points edited by hand: {}.", parts.join(", ")))
    }
}

#[test]
fn edits_follow_their_points_through_a_deletion() {
    let mut edits = HandEdits::default();
    assert_eq!(edits.note(), None);
    edits.added.extend([5, 6]);
    edits.note_moves([1, 3, 6].into_iter());
    edits.note_weights([3].into_iter());
    edits.note_deletion(&[0, 1, 5]);
    assert_eq!(
        [0, 1, 2, 3].map(|point| edits.of_point(point)),
        ["", "moved reweighed", "", "added"]
    );
    assert_eq!(
        edits.note().unwrap(),
        "Points edited by hand: 1 added, 1 moved, 1 reweighed, 2 deleted."
    );
}
