//! Lists a cell's cluster, which the cell keeps only as a shape and some sums.

use super::{BoxTree, Cell, Diagram};
use crate::geometry::Point;
use crate::influence::Locus;
use crate::job::Job;
use crate::points::Aggregate;
use crate::trees::SiteId;

impl<const D: usize> Diagram<D> {
    /// The indices of the points in the cluster of one of this diagram's cells, in increasing
    /// order, duplicates included.
    ///
    /// # Panics
    /// The cell is from a diagram of other points, or of the same points in another order. A cell
    /// from the same points with other settings either gets its true members or panics: some
    /// clusters can be listed only by the diagram that chose them.
    #[track_caller]
    pub fn members(&self, cell: &Cell<D>) -> Vec<usize> {
        let sites = self.checked_sites_of(cell);
        self.box_tree().map_or_else(Vec::new, |box_tree| box_tree.trees.rows_of(&sites))
    }

    /// F(C, q): the influence of the cell's cluster on `query`. Infinite on top of a point, and
    /// NaN if a [`CustomModel`](crate::CustomModel) gives a bad answer there.
    ///
    /// # Panics
    /// As [`Self::members`].
    #[track_caller]
    pub fn influence(&self, cell: &Cell<D>, query: [f64; D]) -> f64 {
        let sites = self.checked_sites_of(cell);
        self.box_tree().map_or(0.0, |box_tree| box_tree.model.influence(&sites, query).value())
    }

    /// Both at once, for one of this diagram's cells.
    pub(crate) fn sites_and_influence(
        &self,
        cell: &Cell<D>,
        query: Point<D>,
    ) -> (Vec<SiteId>, f64) {
        let Some(box_tree) = self.box_tree() else { return (Vec::new(), 0.0) };
        let sites = box_tree.sites_of(cell);
        let influence = box_tree.model.influence(&sites, query).value();
        (sites, influence)
    }

    /// The sites in the cluster of one of this diagram's cells.
    pub(crate) fn sites_of(&self, cell: &Cell<D>) -> Vec<SiteId> {
        self.box_tree().map_or_else(Vec::new, |box_tree| box_tree.sites_of(cell))
    }

    #[track_caller]
    fn checked_sites_of(&self, cell: &Cell<D>) -> Vec<SiteId> {
        assert!(
            cell.points_hash == self.points_hash(),
            "the cell is from a diagram of other points"
        );
        let Some(box_tree) = self.box_tree() else { return Vec::new() };
        let sites = box_tree.sites_of(cell);
        let found: Aggregate<D> = sites.iter().map(|&site| box_tree.trees.kd.aggregate(site)).sum();
        assert!(found.id == cell.cluster_id(), "the cell is from a diagram with other settings");
        sites
    }
}

impl<const D: usize> BoxTree<D> {
    pub(super) fn sites_of(&self, cell: &Cell<D>) -> Vec<SiteId> {
        let kd = &self.trees.kd;
        // It is built already, unless a certified diagram is asked about a paper one's cell.
        let of_node = |node| {
            let linkage = self.trees.spanner_linkage(&Job::default());
            linkage.map_or(&[][..], |(_, tree)| tree.sites(node))
        };
        match cell.cluster.locus {
            Locus::Everything => kd.sites().collect(),
            Locus::Site(site) => vec![site],
            Locus::Ball(ball) => kd.sites_in(&ball),
            Locus::HalfSpace(side) => kd.sites_in(&side),
            Locus::Node(node) => of_node(node).to_vec(),
            Locus::BestOfNode(node) => self.model.best_of_node(of_node(node)),
            // A user's model chooses from the box alone, so no walk is needed.
            Locus::Assigned if !self.has_certificate => {
                let assignment = self.model.assignment(self.distance_tree(), self.beta());
                let members = |cube| assignment.members(&cube, &Default::default(), &[]);
                cell.bounds.map_or_else(Vec::new, members)
            }
            Locus::Assigned => self.assigned_members(cell),
            Locus::BestAt(query) => self.model.best(query).members,
        }
    }
}
