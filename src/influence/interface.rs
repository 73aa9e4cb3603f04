//! What every model supplies.

use super::pixels::PixelModel;
use super::{Assignment, Best, Explanation, InfluenceValue, Locus, Prover, Theory};
use crate::Error;
use crate::geometry::{Bounds, Point};
use crate::trees::{DistanceTree, SiteId, Trees};
use std::sync::Arc;

/// How the command line and the window present a model.
pub(crate) struct About {
    pub name: &'static str,
    pub title: &'static str,
    pub summary: &'static str,
    pub uses_exponent: bool,
    pub uses_min_weight: bool,
}

/// What every model is built from.
pub(crate) struct Setup<const D: usize> {
    pub trees: Arc<Trees<D>>,
    pub epsilon: f64,
    pub exponent: f64,
    /// Lighter clusters do not compete. Zero when there is no such rule, and infinite when only the
    /// cluster of all the points competes.
    pub min_weight: f64,
}

/// Proved ratios are cut by this share, which is far more than rounding can add to them.
pub(super) const ROUNDING: f64 = 1e-9;

pub(crate) trait Influence<const D: usize>: Theory + Send + Sync {
    /// F(C, q).
    fn influence(&self, members: &[SiteId], query: Point<D>) -> InfluenceValue;

    /// The best cluster at `query`, from all the points.
    fn best(&self, query: Point<D>) -> Best;

    fn explain(&self, members: &[SiteId], locus: &Locus<D>, query: Point<D>) -> Explanation<D>;

    /// The best few subsets, the best first, in a model that tries them all.
    fn ranking(&self, _query: Point<D>) -> Vec<Best> {
        Vec::new()
    }

    /// The one cluster that serves everywhere far away.
    fn far_locus(&self) -> Locus<D> {
        Locus::Everything
    }

    /// That cluster's ratio to the best, at least `1 / relative_radius` times the points' enclosing
    /// radius from their centre. `relative_radius` is below 1.
    fn far_guarantee(&self, relative_radius: f64) -> f64;

    /// The certified engine's stop rule, ready for the root box.
    fn prover(&self, root: &Bounds<D>) -> Box<dyn Prover<D> + '_>;

    /// `None` leaves each pixel of a view to a probe.
    fn pixel_model(&self) -> Option<&dyn PixelModel> {
        None
    }

    /// The paper engine's choice of a cluster for each cell.
    fn assignment<'a>(
        &'a self,
        tree: &'a DistanceTree<D>,
        beta: f64,
    ) -> Box<dyn Assignment<D> + 'a>;

    /// The members of [`Locus::BestOfNode`], from those of the node: η in the paper.
    fn best_of_node(&self, sites: &[SiteId]) -> Vec<SiteId> {
        sites.to_vec()
    }

    /// The first bad answer that a user's model has given. Nothing found since can be trusted.
    fn fault(&self) -> Result<(), Error> {
        Ok(())
    }
}
