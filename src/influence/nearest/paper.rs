//! The nearest model in the paper engine: a type-2 cell takes the node recorded nearest.

use super::Nearest;
use crate::geometry::{Bounds, distance};
use crate::influence::{Assignment, Cluster, Removal, Running, Theory};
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

pub(super) struct LeastRecorded<'a, const D: usize> {
    pub model: &'a Nearest<D>,
    pub tree: &'a DistanceTree<D>,
}

fn nearest_node<const D: usize>(running: &Running<D>) -> DistanceNodeId {
    running.nearest.expect("a type-2 cell has recorded every point").node
}

impl<const D: usize> Assignment<D> for LeastRecorded<'_, D> {
    /// η picks one point of the node.
    fn dominated(&self, node: DistanceNodeId, cell: &Bounds<D>) -> Cluster<D> {
        let site = self.tree.representative(node);
        self.model.cluster(site, distance(self.model.kd().position(site), cell.centre()), 0.0)
    }

    fn assign(&self, cell: &Bounds<D>, running: &Running<D>) -> Cluster<D> {
        self.dominated(nearest_node(running), cell)
    }

    fn members(&self, _: &Bounds<D>, running: &Running<D>, _: &[Removal]) -> Vec<SiteId> {
        vec![self.tree.representative(nearest_node(running))]
    }
}
