//! The exact answer at one query point, whatever the engine and ε.

use super::{Cell, Diagram, check_query};
use crate::Error;
use crate::geometry::Point;
use crate::influence::{Locus, Outline};
use crate::trees::SiteId;

/// The subset of the points with the most influence on one query point.
#[derive(Debug, Clone, PartialEq)]
pub struct BestCluster {
    members: Vec<usize>,
    influence: f64,
}

impl BestCluster {
    /// The indices of its points, in increasing order, duplicates included.
    pub fn members(&self) -> &[usize] {
        &self.members
    }

    /// Fmax(q). Infinite on top of a point, and 0 with no points.
    pub fn influence(&self) -> f64 {
        self.influence
    }
}

impl<const D: usize> Diagram<D> {
    /// The best cluster at `query`, with no ε. It reads every point, where [`Self::locate`] walks one
    /// path of the box-tree.
    ///
    /// ```
    /// let points = civd::PointSet::new([[0.0, 0.0], [0.1, 0.0], [5.0, 5.0]])?;
    /// let diagram = civd::Diagram::new(points, Default::default())?;
    /// let (best, cell) = (diagram.best_cluster([0.0, 1.0])?, diagram.locate([0.0, 1.0])?);
    /// assert_eq!(best.members(), [0, 1]);
    /// assert!(diagram.influence(&cell, [0.0, 1.0]) >= 0.9 * best.influence());
    /// # Ok::<(), civd::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::locate`].
    pub fn best_cluster(&self, query: [f64; D]) -> Result<BestCluster, Error> {
        check_query(query)?;
        let Some(box_tree) = self.box_tree() else {
            return Ok(BestCluster { members: Vec::new(), influence: 0.0 });
        };
        let best = box_tree.model.best(query);
        box_tree.model.fault()?;
        let members = box_tree.trees.rows_of(&best.members);
        Ok(BestCluster { members, influence: best.influence.value() })
    }

    /// The best cluster at `query`, as a cell with no box.
    pub(crate) fn solve(&self, query: Point<D>) -> Result<Cell<D>, Error> {
        check_query(query)?;
        let Some(box_tree) = self.box_tree() else { return Ok(Cell::of_no_points()) };
        let cell = box_tree.solve(query);
        box_tree.model.fault().map(|()| cell)
    }

    /// The members of the best cluster. There are none only if there are no points.
    pub(crate) fn best_sites(&self, query: Point<D>) -> Vec<SiteId> {
        self.box_tree().map_or_else(Vec::new, |box_tree| box_tree.model.best(query).members)
    }

    /// The ball or half-space that holds these members of the best cluster.
    pub(crate) fn best_outline(&self, members: &[SiteId], query: Point<D>) -> Option<Outline<D>> {
        Some(self.box_tree()?.model.explain(members, &Locus::BestAt(query), query).outline)
    }
}
