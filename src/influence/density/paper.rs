//! The paper's density assignment: Step 2 of Decomposition, modified to keep a running best.

use super::BallModel;
use crate::geometry::Bounds;
use crate::influence::assignment::{Densest, WholeNodes};
use crate::influence::{Account, Assignment, Cluster, Locus, PathRecord, Removal, Theory};
use crate::points::Aggregate;
use crate::trees::{DistanceNodeId, DistanceTree, SiteId};

impl<const D: usize> Theory for BallModel<D> {
    fn domination_factor(&self, count: f64) -> f64 {
        count.powf(1.0 / self.power.exponent)
    }

    fn instability(&self, tolerance: f64) -> f64 {
        1.0 / self.power.of(1.0 - tolerance) - 1.0
    }

    /// The theorem wants β ≤ Δ⁻¹(ε) / 3, and 1 − (1 + β)^−t ≤ Δ⁻¹(ε). The latter follows from
    /// t β ≤ Δ⁻¹(ε).
    fn refinement(&self) -> f64 {
        self.power.exponent.max(3.0)
    }
}

pub(super) struct RunningBest<'a, const D: usize> {
    pub model: &'a BallModel<D>,
    pub tree: &'a DistanceTree<D>,
}

impl<const D: usize> Assignment<D> for RunningBest<'_, D> {
    /// Removes nodes from the farthest in. Each is scored by the weight not recorded before it,
    /// over the power of its distance: the paper's D = c_d (n − M) / r^d.
    fn record(
        &self,
        removed: &mut [Removal],
        kept: &[DistanceNodeId],
        path_record: &mut PathRecord<D>,
    ) {
        removed.sort_unstable_by_key(|r| std::cmp::Reverse((r.distance.to_bits(), r.node.0)));
        // That weight is summed from the near end, as subtracting weights could cancel.
        let mut unrecorded: Aggregate<D> =
            kept.iter().map(|&v| self.tree.aggregate(self.model.kd(), v)).sum();
        for (index, removal) in removed.iter().enumerate().rev() {
            unrecorded += self.tree.aggregate(self.model.kd(), removal.node);
            let density = self.model.influence_of(unrecorded.weight, removal.distance);
            if path_record.densest.is_none_or(|best| self.model.beats(density, best.influence)) {
                path_record.densest = Some(Densest {
                    influence: density,
                    aggregate: unrecorded,
                    first: path_record.recorded + index,
                });
            }
        }
    }

    fn dominated(&self, node: DistanceNodeId, cell: &Bounds<D>) -> Cluster<D> {
        let influence = |weight, radius| self.model.influence_of(weight, radius);
        WholeNodes { kd: self.model.kd(), tree: self.tree }.cluster(node, cell.centre(), influence)
    }

    fn assign(&self, _: &Bounds<D>, path_record: &PathRecord<D>) -> Cluster<D> {
        let Densest { influence, aggregate, .. } =
            path_record.densest.expect("a type-2 cell has recorded every point");
        Cluster { locus: Locus::Assigned, aggregate, guarantee: 0.0, influence }
    }

    fn account(&self, _: &Bounds<D>, path_record: &PathRecord<D>, path: &[Removal]) -> Account<D> {
        let score = |weight: &mut f64, removal: &Removal| {
            *weight += self.tree.aggregate(self.model.kd(), removal.node).weight;
            Some((*removal, self.model.influence_of(*weight, removal.distance)))
        };
        let mut scored: Vec<_> = path.iter().rev().scan(0.0, score).collect();
        scored.reverse();
        Account::Balls(scored, path_record.densest.map_or(0, |densest| densest.first))
    }

    /// The best node, and every node recorded after it.
    fn members(&self, _: &Bounds<D>, path_record: &PathRecord<D>, path: &[Removal]) -> Vec<SiteId> {
        let first = path_record.densest.map_or(0, |densest| densest.first);
        path[first..].iter().flat_map(|removal| self.tree.sites(removal.node)).copied().collect()
    }
}
