//! The assignment that serves any model. `docs/algorithms.md` derives its ε.

use super::Custom;
use crate::geometry::{Bounds, distance};
use crate::influence::{Assignment, Best, Cluster, Locus, PathRecord, Removal, Theory};
use crate::trees::{DistanceNodeId, DistanceTree, SiteId};

impl<const D: usize> Theory for Custom<D> {
    /// A node's points stay apart for this model, so n cannot be measured in the node's weight.
    fn domination_factor(&self, _: f64) -> f64 {
        self.domination_factor
    }

    fn instability(&self, tolerance: f64) -> f64 {
        self.noted(self.model().instability(tolerance)).unwrap_or(f64::INFINITY)
    }

    /// Each cluster is exactly the best for points that have moved by at most β / 3 of their
    /// distance. In a type-1 cell, leaving out the far points also costs β.
    fn epsilon_for(&self, beta: f64) -> Option<f64> {
        let kept = 1.0 - self.instability(beta / 3.0);
        (kept > 0.0).then_some(1.0 - (1.0 - beta) * kept * kept)
    }
}

pub(super) struct BestAtCentre<'a, const D: usize> {
    pub model: &'a Custom<D>,
    pub tree: &'a DistanceTree<D>,
}

impl<const D: usize> BestAtCentre<'_, D> {
    /// `locus` is how to list the members again if they are neither one site nor all.
    fn cluster(&self, Best { members, influence }: Best, locus: Locus<D>) -> Cluster<D> {
        let kd = self.model.kd();
        let locus = match members[..] {
            [site] => Locus::Site(site),
            _ if members.len() == kd.len() => Locus::Everything,
            _ => locus,
        };
        let aggregate = members.iter().map(|&site| kd.aggregate(site)).sum();
        Cluster { locus, aggregate, guarantee: 0.0, influence }
    }
}

impl<const D: usize> Assignment<D> for BestAtCentre<'_, D> {
    /// By similarity, the best subset of coincident points is the same from everywhere.
    fn dominated(&self, node: DistanceNodeId, cell: &Bounds<D>) -> Cluster<D> {
        let slot = &self.model.best_of_nodes[node.0 as usize];
        // Not under the lock: the user's code may wait on rayon, whose threads may ask again.
        let mut cluster = slot.get().copied().unwrap_or_else(|| {
            let best = self.model.best_if_coincident(self.tree.sites(node));
            *slot.get_or_init(|| self.cluster(best, Locus::BestOfNode(node)))
        });
        let position = self.model.kd().position(self.tree.representative(node));
        cluster.influence.distance = distance(position, cell.centre());
        cluster
    }

    fn assign(&self, cell: &Bounds<D>, _: &PathRecord<D>) -> Cluster<D> {
        self.cluster(self.model.best_at_centre(cell), Locus::Assigned)
    }

    fn members(&self, cell: &Bounds<D>, _: &PathRecord<D>, _: &[Removal]) -> Vec<SiteId> {
        self.model.best_at_centre(cell).members
    }
}
