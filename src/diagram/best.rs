//! The exact answer at one query point, whatever the engine and ε.

use super::Diagram;
use crate::geometry::Point;
use crate::influence::{Outline, Shape};
use crate::trees::SiteId;

impl<const D: usize> Diagram<D> {
    /// The members of the best cluster. There are none only if there are no points.
    pub(crate) fn best_sites(&self, query: Point<D>) -> Vec<SiteId> {
        self.box_tree().map_or_else(Vec::new, |box_tree| box_tree.model.best(query).members)
    }

    /// The ball or half-space that holds these members of the best cluster.
    pub(crate) fn best_outline(&self, members: &[SiteId], query: Point<D>) -> Option<Outline<D>> {
        Some(self.box_tree()?.model.explain(members, &Shape::BestAt(query), query).outline)
    }
}
