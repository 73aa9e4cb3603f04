//! The distinct positions of a point set, as the layers above the diagram may see them.

use crate::geometry::{Ball, Bounds, Frame, Point, length};
use crate::points::{Aggregate, PointSet};
use crate::trees::{NodeStack, SiteId, Trees};
use std::sync::Arc;

/// A position with the total weight of the points there.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct WeightedPoint<const D: usize = 2> {
    pub position: Point<D>,
    pub weight: f64,
}

/// A non-empty point set with its trees. Clones share them, and only clones are equal.
#[derive(Debug, Clone)]
pub(crate) struct Sites<const D: usize = 2> {
    pub(super) trees: Arc<Trees<D>>,
}

impl<const D: usize> PartialEq for Sites<D> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.trees, &other.trees)
    }
}

impl<const D: usize> Sites<D> {
    /// `None` if there are no points.
    pub fn new(points: PointSet<D>) -> Option<Self> {
        (!points.is_empty()).then(|| Self { trees: Arc::new(Trees::new(points)) })
    }

    pub fn len(&self) -> usize {
        self.trees.kd.len()
    }

    /// Input points, duplicates included.
    pub fn point_count(&self) -> usize {
        self.trees.points.len()
    }

    pub fn total_weight(&self) -> f64 {
        self.trees.kd.root().aggregate.weight
    }

    pub fn bounds(&self) -> Bounds<D> {
        self.trees.kd.root().bounds
    }

    /// The point that aggregates' moments are measured from.
    pub fn origin(&self) -> Point<D> {
        self.trees.kd.origin()
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = SiteId> + use<D> {
        self.trees.kd.sites()
    }

    #[inline]
    pub fn get(&self, site: SiteId) -> WeightedPoint<D> {
        WeightedPoint { position: self.trees.kd.position(site), weight: self.trees.kd.weight(site) }
    }

    pub fn points_at(&self, sites: &[SiteId]) -> Vec<WeightedPoint<D>> {
        sites.iter().map(|&site| self.get(site)).collect()
    }

    /// At most `count` sites, at even steps in order of position.
    pub fn sample(&self, count: usize) -> impl Iterator<Item = WeightedPoint<D>> {
        let sites = self.trees.points.sites().iter().step_by(self.len().div_ceil(count));
        sites.map(|site| WeightedPoint { position: site.position, weight: site.weight })
    }

    /// The input points, in their order. Those at one position share its weight evenly.
    pub fn input_points(&self) -> Vec<WeightedPoint<D>> {
        let set = &self.trees.points;
        let mut points = vec![WeightedPoint { position: [0.0; D], weight: 0.0 }; set.len()];
        for site in set.sites() {
            let weight = site.weight / f64::from(site.rows);
            for &row in set.rows_of(site) {
                points[row as usize] = WeightedPoint { position: site.position, weight };
            }
        }
        points
    }

    pub fn aggregate(&self, site: SiteId) -> Aggregate<D> {
        self.trees.kd.aggregate(site)
    }

    pub fn sum_of(&self, sites: &[SiteId]) -> Aggregate<D> {
        sites.iter().map(|&site| self.aggregate(site)).sum()
    }

    pub fn nearest(&self, query: Point<D>) -> SiteId {
        self.trees.kd.nearest(query).0
    }

    /// The sites in a box, unless there are more than `limit`.
    pub fn within(&self, bounds: &Bounds<D>, limit: usize) -> Option<Vec<SiteId>> {
        let (kd, mut pending, mut found) = (&self.trees.kd, NodeStack::root(), Vec::new());
        while let Some(id) = pending.pop().filter(|_| found.len() <= limit) {
            match kd.node(id) {
                node if !node.bounds.touches(bounds) => {}
                _ if !kd.is_leaf(id) => pending.push(id.children()),
                node => found.extend(node.sites().filter(|&it| bounds.contains(kd.position(it)))),
            }
        }
        (found.len() <= limit).then_some(found)
    }

    /// About the least radius, from `min_radius` up, of a ball that holds `weight`, or all there is.
    pub fn radius_holding(&self, centre: Point<D>, weight: f64, min_radius: f64) -> f64 {
        let (kd, mut radius) = (&self.trees.kd, min_radius.max(f64::MIN_POSITIVE));
        let farthest = length(self.bounds().farthest_from(centre));
        let ball = |radius: f64| Ball {
            frame: Frame { centre, scale: radius.recip() },
            radius_squared: 1.0,
        };
        while radius < farthest && kd.aggregate_in(&ball(radius)).weight < weight {
            radius *= 1.25;
        }
        radius
    }

    /// The input indices of these sites' points, in increasing order.
    pub fn rows_of(&self, sites: &[SiteId]) -> Vec<usize> {
        self.trees.rows_of(sites)
    }
}
