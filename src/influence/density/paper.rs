//! The paper's density assignment: Step 2 of Decomposition, modified to keep a running best.

use super::{Density, influence_of, volume};
use crate::geometry::Bounds;
use crate::influence::assignment::{Densest, WholeNodes};
use crate::influence::{Assignment, Cluster, PathRecord, Removal, Shape, Theory};
use crate::points::Aggregate;
use crate::trees::{DistanceNodeId, DistanceTree, KdTree, SiteId};

impl<const D: usize> Theory for Density<D> {
    fn domination_factor(&self, count: f64) -> f64 {
        count.powf(1.0 / D as f64)
    }

    fn instability(&self, tolerance: f64) -> f64 {
        1.0 / volume::<D>(1.0 - tolerance) - 1.0
    }

    /// The theorem wants β ≤ Δ⁻¹(ε) / 3. Up to three dimensions, its other condition follows.
    fn refinement(&self) -> f64 {
        3.0
    }
}

pub(super) struct RunningBest<'a, const D: usize> {
    pub kd: &'a KdTree<D>,
    pub tree: &'a DistanceTree<D>,
}

impl<const D: usize> Assignment<D> for RunningBest<'_, D> {
    /// Removes nodes from the farthest in. Each is scored by the weight not recorded before it,
    /// over the volume of the ball out to it: the paper's D = c_d (n − M) / r^d.
    fn record(
        &self,
        removed: &mut [Removal],
        kept: &[DistanceNodeId],
        path_record: &mut PathRecord<D>,
    ) {
        removed.sort_unstable_by_key(|r| std::cmp::Reverse((r.distance.to_bits(), r.node.0)));
        // That weight is summed from the near end, as subtracting weights could cancel.
        let mut unrecorded: Aggregate<D> =
            kept.iter().map(|&v| self.tree.aggregate(self.kd, v)).sum();
        for (index, removal) in removed.iter().enumerate().rev() {
            unrecorded += self.tree.aggregate(self.kd, removal.node);
            let density = influence_of::<D>(unrecorded.weight, removal.distance);
            if path_record.densest.is_none_or(|Densest { influence: best, .. }| {
                density.weight / best.weight > volume::<D>(density.distance / best.distance)
            }) {
                path_record.densest = Some(Densest {
                    influence: density,
                    aggregate: unrecorded,
                    first: path_record.recorded + index,
                });
            }
        }
    }

    fn dominated(&self, node: DistanceNodeId, cell: &Bounds<D>) -> Cluster<D> {
        WholeNodes { kd: self.kd, tree: self.tree }.cluster(node, cell.centre(), influence_of::<D>)
    }

    fn assign(&self, _: &Bounds<D>, path_record: &PathRecord<D>) -> Cluster<D> {
        let Densest { influence, aggregate, .. } =
            path_record.densest.expect("a type-2 cell has recorded every point");
        Cluster { shape: Shape::Assigned, aggregate, guarantee: 0.0, influence }
    }

    /// The best node, and every node recorded after it.
    fn members(&self, _: &Bounds<D>, path_record: &PathRecord<D>, path: &[Removal]) -> Vec<SiteId> {
        let first = path_record.densest.map_or(0, |densest| densest.first);
        path[first..].iter().flat_map(|removal| self.tree.sites(removal.node)).copied().collect()
    }
}
