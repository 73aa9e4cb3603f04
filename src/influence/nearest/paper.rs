//! The nearest model in the paper engine: a type-2 cell takes the node recorded nearest.

use super::Nearest;
use crate::geometry::{Bounds, distance};
use crate::influence::{Assignment, Cluster, PathRecord, Removal, Theory};
use crate::trees::{DistanceNodeId, DistanceTree, SiteId};

impl<const D: usize> Theory for Nearest<D> {
    /// However many the farther points are, none of them is the nearest.
    fn domination_factor(&self, _: f64) -> f64 {
        1.0
    }

    fn instability(&self, tolerance: f64) -> f64 {
        tolerance / (1.0 - tolerance)
    }
}

pub(super) struct NearestRecorded<'a, const D: usize> {
    pub model: &'a Nearest<D>,
    pub tree: &'a DistanceTree<D>,
}

fn nearest_node<const D: usize>(path_record: &PathRecord<D>) -> DistanceNodeId {
    path_record.nearest.expect("a type-2 cell has recorded every point").node
}

impl<const D: usize> Assignment<D> for NearestRecorded<'_, D> {
    /// Only single points compete, so the paper's η picks one point of the node.
    fn dominated(&self, node: DistanceNodeId, cell: &Bounds<D>) -> Cluster<D> {
        let site = self.tree.representative(node);
        self.model.cluster(site, distance(self.model.kd().position(site), cell.centre()), 0.0)
    }

    fn assign(&self, cell: &Bounds<D>, path_record: &PathRecord<D>) -> Cluster<D> {
        self.dominated(nearest_node(path_record), cell)
    }

    fn members(&self, _: &Bounds<D>, path_record: &PathRecord<D>, _: &[Removal]) -> Vec<SiteId> {
        vec![self.tree.representative(nearest_node(path_record))]
    }
}
