//! The paper's vector assignment: Algorithm 5, Assign.

use super::exact::Pulls;
use super::{Vector, total_over_best};
use crate::geometry::{Bounds, add, length};
use crate::influence::assignment::WholeNodes;
use crate::influence::{
    Account, Assignment, Cluster, CoverNode, InfluenceValue, Locus, PathRecord, Removal, Theory,
};
use crate::trees::aggregation::{AggregationNodeId, CoverQuery};
use crate::trees::{AggregationTree, DistanceNodeId, DistanceTree, SiteId};

impl<const D: usize> Theory for Vector<D> {
    fn domination_factor(&self, count: f64) -> f64 {
        count.powf(1.0 / self.falloff.exponent)
    }

    /// Each pull changes by at most (1 − x)^−t − 1 of itself, and together they are at most π
    /// (or 4) times the influence of a maximal pair.
    fn instability(&self, tolerance: f64) -> f64 {
        total_over_best::<D>() * (self.falloff.of(1.0 / (1.0 - tolerance)) - 1.0)
    }
}

pub(super) struct Assign<'a, const D: usize> {
    model: &'a Vector<D>,
    distances: &'a DistanceTree<D>,
    aggregation: &'a AggregationTree<D>,
    beta: f64,
    /// Half the edge of the box B, over the least recorded distance.
    search_factor: f64,
}

impl<'a, const D: usize> Assign<'a, D> {
    pub fn new(model: &'a Vector<D>, distances: &'a DistanceTree<D>, beta: f64) -> Self {
        let kd = model.kd();
        let lightest = kd.sites().map(|site| kd.weight(site)).fold(f64::INFINITY, f64::min);
        let count = kd.root().aggregate.weight / lightest;
        let search_factor = 2.0 * (1.0 + beta) * model.domination_factor(count / beta);
        Self { model, distances, aggregation: model.trees.aggregation(), beta, search_factor }
    }

    /// The nodes of the cover, and the pull of each as one heavy point.
    fn cover(
        &self,
        cell: &Bounds<D>,
        path_record: &PathRecord<D>,
    ) -> (Vec<AggregationNodeId>, Pulls<D>) {
        // Step 1: any query point in the cell.
        let query = cell.centre();
        // Step 2: an effective cover.
        let nearest = path_record.nearest.map_or(f64::INFINITY, |removal| removal.distance);
        let search_box = Bounds::around(query, self.search_factor * nearest);
        let cover = self.aggregation.effective_cover(&CoverQuery {
            point: query,
            search_box,
            tolerance: self.beta,
        });
        let nodes = cover.iter().map(|&id| self.aggregation.node(id));
        let pulls =
            self.model.pulls(nodes.map(|node| (node.representative, node.aggregate.weight)), query);
        (cover, pulls)
    }

    /// V_max: the nodes of the cover that pull hardest together, and their pull.
    fn best_part(
        &self,
        cell: &Bounds<D>,
        path_record: &PathRecord<D>,
    ) -> (Vec<AggregationNodeId>, InfluenceValue) {
        let (cover, pulls) = self.cover(cell, path_record);
        // Step 3: the best side of a hyperplane.
        let (mut part, mut net) = (Vec::new(), [0.0; D]);
        for ((&id, &pull), chosen) in cover.iter().zip(&pulls.each).zip(pulls.strongest_side()) {
            if chosen {
                part.push(id);
                net = add(net, pull);
            }
        }
        (part, self.model.influence_in(length(net), pulls.unit))
    }
}

impl<const D: usize> Assignment<D> for Assign<'_, D> {
    fn dominated(&self, node: DistanceNodeId, cell: &Bounds<D>) -> Cluster<D> {
        let influence = |weight, away| self.model.influence_in(weight, away);
        WholeNodes { kd: self.model.kd(), tree: self.distances }.cluster(
            node,
            cell.centre(),
            influence,
        )
    }

    fn assign(&self, cell: &Bounds<D>, path_record: &PathRecord<D>) -> Cluster<D> {
        let (part, influence) = self.best_part(cell, path_record);
        let aggregate = part.iter().map(|&id| self.aggregation.node(id).aggregate).sum();
        Cluster { locus: Locus::Assigned, aggregate, guarantee: 0.0, influence }
    }

    fn account(&self, cell: &Bounds<D>, path_record: &PathRecord<D>, _: &[Removal]) -> Account<D> {
        let ((cover, pulls), query) = (self.cover(cell, path_record), cell.centre());
        let node = |((&id, &pull), is_chosen): ((&AggregationNodeId, &[f64; D]), bool)| {
            let (own, sites) = (self.aggregation.node(id), self.aggregation.sites(id).to_vec());
            CoverNode { cube: own.cube, sites, representative: own.representative, pull, is_chosen }
        };
        let nodes = cover.iter().zip(&pulls.each).zip(pulls.strongest_side()).map(node).collect();
        Account::Cover { query, nodes, tree: self.aggregation.near(query, &cover) }
    }

    fn members(&self, cell: &Bounds<D>, path_record: &PathRecord<D>, _: &[Removal]) -> Vec<SiteId> {
        let part = self.best_part(cell, path_record).0;
        part.iter().flat_map(|&id| self.aggregation.sites(id)).copied().collect()
    }
}
