//! Each k-d node as one body, which only the vector model needs.

use super::kd_tree::{MAX_LEAF_SIZE, MIN_SITES_PER_THREAD};
use super::{KdNodeId, KdTree, SiteId};
use crate::geometry::{Bounds, Point, add, distance, length, scaled, sub};
use rayon::prelude::*;

/// How a node's weight lies about its centroid.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Mass<const D: usize> {
    /// The centroid is `anchor + offset`. The sum would round to the nearest double, which may be
    /// farther off than a tiny node is wide.
    pub anchor: Point<D>,
    pub offset: Point<D>,
    pub weight: f64,
    /// The root of the weighted mean squared distance from the centroid.
    pub spread: f64,
    /// No site is farther than this from the centroid.
    pub radius: f64,
}

impl<const D: usize> Mass<D> {
    fn of_site(anchor: Point<D>, weight: f64) -> Self {
        Self { anchor, offset: [0.0; D], weight, spread: 0.0, radius: 0.0 }
    }

    fn merged(parts: impl Iterator<Item = Self> + Clone, bounds: &Bounds<D>) -> Self {
        let weight: f64 = parts.clone().map(|part| part.weight).sum();
        let centroid_of = |part: &Self| add(sub(part.anchor, bounds.min), part.offset);
        let offset = (parts.clone())
            .fold([0.0; D], |sum, part| add(sum, scaled(centroid_of(&part), part.weight / weight)));
        let (mut spread, mut radius) = (0.0, 0.0f64);
        for part in parts {
            let (away, share) =
                (distance(centroid_of(&part), offset), (part.weight / weight).sqrt());
            spread = length([spread, share * away, share * part.spread]);
            radius = radius.max(away + part.radius);
        }
        let to_corner = length(Bounds::new([0.0; D], bounds.extent()).farthest_from(offset));
        Self { anchor: bounds.min, offset, weight, spread, radius: radius.min(to_corner) }
    }
}

impl<const D: usize> KdTree<D> {
    #[inline(always)]
    pub fn mass(&self, id: KdNodeId) -> &Mass<D> {
        &self.masses.get().map_or_else(|| self.build_masses(), Vec::as_slice)[id.index()]
    }

    /// Call it before many threads ask for a mass, or each of them may build them all.
    #[cold]
    pub fn build_masses(&self) -> &[Mass<D>] {
        if let Some(masses) = self.masses.get() {
            return masses;
        }
        let first_leaf = self.node_count() / 2;
        let mut masses = vec![Mass::of_site(self.origin(), 0.0); self.node_count()];
        let leaves = masses.par_iter_mut().zip(&self.nodes).skip(first_leaf);
        leaves.with_min_len(MIN_SITES_PER_THREAD / MAX_LEAF_SIZE).for_each(|(mass, node)| {
            let sites = node.range().map(|index| SiteId(index as u32));
            let parts = sites.map(|site| Mass::of_site(self.position(site), self.weight(site)));
            *mass = Mass::merged(parts, &node.bounds);
        });
        for parent in (0..first_leaf).rev() {
            let children = [masses[2 * parent + 1], masses[2 * parent + 2]];
            masses[parent] = Mass::merged(children.into_iter(), &self.nodes[parent].bounds);
        }
        // Built outside the lock, since rayon's waiting threads may ask again.
        self.masses.get_or_init(|| masses)
    }
}
