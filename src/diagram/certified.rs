//! The certified engine: a quadtree that stops where the model's certificate proves the promise.

use super::{BoxTree, Cell, CellType, Linking};
use crate::geometry::{Bounds, larger, power_of_two_above, sub};
use crate::influence::{Cluster, Locus};
use crate::trees::SiteId;

/// More than rounding can add to a model's far guarantee.
const ROUNDING: f64 = 1e-9;

impl<const D: usize> BoxTree<D> {
    /// The outside cell, whose hole is the smallest root box that lets it keep the promise.
    ///
    /// The root's side is a power of two and its centre a multiple of a quarter of that. Every
    /// corner below is then exact, and most boxes stay where they are when a point moves.
    pub(super) fn certified_outside(&self, epsilon: f64) -> Cell<D> {
        let kd = &self.trees.kd;
        let (middle, radius) = (kd.origin(), kd.enclosing_radius());
        let (mut root, mut guarantee) = (Bounds::at(middle), 1.0);
        if kd.len() > 1 {
            // The spacing of doubles here. A root only a few of those wide could not be halved.
            let grain = middle.into_iter().map(f64::abs).fold(1e-280, larger) * f64::EPSILON;
            let mut half = power_of_two_above(radius.max(8.0 * grain));
            loop {
                let centre = middle.map(|along| (along / (half / 2.0)).round() * (half / 2.0));
                let clearance =
                    half - sub(centre, middle).into_iter().map(f64::abs).fold(0.0, larger);
                root = Bounds::around(centre, half);
                guarantee =
                    self.model.far_guarantee((radius / clearance).min(1.0)) * (1.0 - ROUNDING);
                if guarantee >= 1.0 - epsilon {
                    break;
                }
                half *= 2.0;
            }
        }
        let locus = self.model.far_locus();
        let aggregate =
            if let Locus::Site(site) = locus { kd.aggregate(site) } else { kd.root().aggregate };
        let mut cluster = Cluster { locus, aggregate, guarantee, ..self.outside.cluster };
        if self.linking == Linking::Never && locus == Locus::Everything {
            // A draft has no time to read every point. From here they act much as one.
            cluster.influence = self.model.influence(&[SiteId(0)], root.max);
            cluster.influence.weight *= aggregate.weight / kd.weight(SiteId(0));
        } else {
            let sites = self.sites_of(&Cell { cluster, ..self.outside });
            cluster.influence = self.model.influence(&sites, root.max);
        }
        Cell { hole: Some(root), ..self.certified_cell(None, 0, cluster) }
    }

    /// One site, or all of them: these are distance-nodes in any tree.
    #[inline]
    fn is_plainly_a_node(&self, cluster: &Cluster<D>) -> bool {
        cluster.aggregate.rows == 1
            || matches!(cluster.locus, Locus::Site(_))
            || cluster.aggregate.id == self.trees.kd.root().aggregate.id
    }

    /// Whether the cell's type is still to be told by a distance-tree that is built on demand.
    #[inline]
    pub(super) fn awaits_its_type(&self, cell: &Cell<D>) -> bool {
        self.linking == Linking::OnDemand && cell.cell_type == CellType::Two
    }

    /// A cell is type-1 when its cluster is the whole of one distance-node. Until the tree is built,
    /// only the plain ones are known.
    #[inline]
    pub(super) fn certified_cell(
        &self,
        bounds: Option<Bounds<D>>,
        depth: usize,
        cluster: Cluster<D>,
    ) -> Cell<D> {
        let is_node = self.is_plainly_a_node(&cluster)
            || (self.trees.exact_linkage_if_built())
                .is_some_and(|tree| tree.node_with(&cluster.aggregate).is_some());
        let cell_type = if is_node { CellType::One } else { CellType::Two };
        Cell {
            bounds,
            hole: None,
            cell_type,
            depth,
            cluster,
            points_hash: self.trees.points.hash(),
        }
    }
}
