//! What a model supplies to the paper engine.

use super::{Account, Cluster, InfluenceValue, Locus};
use crate::geometry::{Bounds, Point, distance};
use crate::points::Aggregate;
use crate::trees::{DistanceNodeId, DistanceTree, KdTree, SiteId};

/// The lemmas assume β < 1/2.
const MAX_TOLERANCE: f64 = 0.499;

/// The constants of the paper's Properties 2 and 3, from which β follows.
pub(crate) trait Theory {
    /// 𝒫(n): a point dominates those that are this many times farther, over the tolerance.
    fn domination_factor(&self, count: f64) -> f64;

    /// δ: the most that a maximal pair's influence changes, as a share of itself, when each
    /// point moves by `tolerance` times its distance.
    fn instability(&self, tolerance: f64) -> f64;

    /// Δ⁻¹(ε) / β: how much finer than Δ⁻¹(ε) the model's assignment needs the decomposition.
    fn refinement(&self) -> f64 {
        1.0
    }

    /// The ε that the theorem gives for `beta`, through Δ of the lemma on perturbations.
    fn epsilon_for(&self, beta: f64) -> Option<f64> {
        let tolerance = beta * self.refinement();
        if tolerance > MAX_TOLERANCE {
            return None;
        }
        let kept = [tolerance, tolerance / (1.0 - tolerance)].map(|x| 1.0 - self.instability(x));
        (kept[1] > 0.0).then(|| 1.0 - kept[0] * (1.0 - tolerance) * kept[1])
    }

    /// The largest β for which the theorem gives `epsilon`.
    fn beta_for(&self, epsilon: f64) -> f64 {
        let (mut fine, mut coarse) = (0.0, MAX_TOLERANCE);
        // Bisection, to within 2⁻⁵⁰.
        for _ in 0..50 {
            let middle = 0.5 * (fine + coarse);
            if self.epsilon_for(middle).is_some_and(|given| given <= epsilon) {
                fine = middle;
            } else {
                coarse = middle;
            }
        }
        fine
    }
}

/// A distance-node taken out of the list in Step 2, with its recorded distance.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Removal {
    pub node: DistanceNodeId,
    pub distance: f64,
}

/// What the boxes on the path from the root have recorded so far.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct PathRecord<const D: usize> {
    /// How many nodes.
    pub recorded: usize,
    /// The one at the least distance, r_c.
    pub nearest: Option<Removal>,
    /// The density model's best so far.
    pub densest: Option<Densest<D>>,
}

/// The best cluster that the modified Step 2 has met: a recorded node and all recorded after it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Densest<const D: usize> {
    pub influence: InfluenceValue,
    pub aggregate: Aggregate<D>,
    /// How many nodes were recorded before it.
    pub first: usize,
}

/// Chooses the cluster of each cell. The guarantees are the theorem's, so the engine fills
/// them in.
pub(crate) trait Assignment<const D: usize>: Send + Sync {
    /// Sees each box's removals before `path_record` counts them, and may put them in order.
    fn record(
        &self,
        _removed: &mut [Removal],
        _kept: &[DistanceNodeId],
        _running: &mut PathRecord<D>,
    ) {
    }

    /// η(P_v): the cluster of a type-1 cell that `node` dominates.
    fn dominated(&self, node: DistanceNodeId, cell: &Bounds<D>) -> Cluster<D>;

    /// The cluster of a type-2 cell, where every point has been recorded.
    fn assign(&self, cell: &Bounds<D>, path_record: &PathRecord<D>) -> Cluster<D>;

    /// Its members, given every removal on the path, in order.
    fn members(
        &self,
        cell: &Bounds<D>,
        path_record: &PathRecord<D>,
        path: &[Removal],
    ) -> Vec<SiteId>;

    /// How they were chosen.
    fn account(&self, _cell: &Bounds<D>, _: &PathRecord<D>, _path: &[Removal]) -> Account<D> {
        Account::AtOnePlace
    }
}

/// Gives the cluster of a type-1 cell, for the models in which that is the whole of its node.
pub(super) struct WholeNodes<'a, const D: usize> {
    pub kd: &'a KdTree<D>,
    pub tree: &'a DistanceTree<D>,
}

impl<const D: usize> WholeNodes<'_, D> {
    /// `influence` is that of one point, from its weight and its distance to `query`.
    pub fn cluster(
        &self,
        node: DistanceNodeId,
        query: Point<D>,
        influence: impl Fn(f64, f64) -> InfluenceValue,
    ) -> Cluster<D> {
        let aggregate = self.tree.aggregate(self.kd, node);
        let away = distance(self.kd.position(self.tree.representative(node)), query);
        let influence = influence(aggregate.weight, away);
        Cluster { locus: Locus::Node(node), aggregate, guarantee: 0.0, influence }
    }
}
