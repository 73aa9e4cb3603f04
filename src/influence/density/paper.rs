//! The paper's density assignment: Step 2 of Decomposition, modified to keep a running best.

use super::{Density, influence_of, volume};
use crate::geometry::Bounds;
use crate::influence::assignment::whole_node;
use crate::influence::{Assignment, Cluster, Removal, Running, Shape, Theory};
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
    /// Removes nodes from the farthest in, and scores each as D = c_d (n − M) / r^d.
    fn record(&self, removed: &mut [Removal], kept: &[DistanceNodeId], running: &mut Running<D>) {
        removed.sort_unstable_by_key(|r| std::cmp::Reverse((r.distance.to_bits(), r.node.0)));
        // n − M is summed from the near end, as subtracting weights could cancel.
        let mut unrecorded: Aggregate<D> =
            kept.iter().map(|&v| self.tree.aggregate(self.kd, v)).sum();
        for (index, removal) in removed.iter().enumerate().rev() {
            unrecorded += self.tree.aggregate(self.kd, removal.node);
            let density = influence_of::<D>(unrecorded.weight, removal.distance);
            if running.densest.is_none_or(|(best, ..)| {
                density.weight / best.weight > volume::<D>(density.distance / best.distance)
            }) {
                running.densest = Some((density, unrecorded, running.recorded + index));
            }
        }
    }

    fn dominated(&self, node: DistanceNodeId, cell: &Bounds<D>) -> Cluster<D> {
        whole_node((self.kd, self.tree), node, cell.centre(), influence_of::<D>)
    }

    fn assign(&self, _: &Bounds<D>, running: &Running<D>) -> Cluster<D> {
        let (influence, aggregate, _) =
            running.densest.expect("a type-2 cell has recorded every point");
        Cluster { shape: Shape::Assigned, aggregate, guarantee: 0.0, influence }
    }

    /// The best node, and every node recorded after it.
    fn members(&self, _: &Bounds<D>, running: &Running<D>, path: &[Removal]) -> Vec<SiteId> {
        let first = running.densest.map_or(0, |(.., index)| index);
        path[first..].iter().flat_map(|removal| self.tree.sites(removal.node)).copied().collect()
    }
}
