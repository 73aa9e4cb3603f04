//! The k nearest neighbours of a site.

use super::{KdNodeId, KdTree, SiteId};
use crate::geometry::{Point, larger, length_squared, power_of_two_above, scaled, sub};

/// Squares below this are close to underflow, so the search starts again in a smaller unit.
const MIN_SQUARED: f64 = 1e-200;
/// The smallest unit whose reciprocal is a double. It lifts the square of any gap above
/// [`MIN_SQUARED`].
const MIN_UNIT: f64 = 1e-300;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Neighbour {
    /// The squared distance, in the search's [`NeighbourSearch::unit`].
    pub squared: f64,
    pub site: SiteId,
}

/// Finds the nearest neighbours of one site after another, at any scale.
pub(crate) struct NeighbourSearch<'a, const D: usize> {
    kd: &'a KdTree<D>,
    centre: Point<D>,
    scale: f64,
    /// The centre's own site and then its neighbours, nearest first.
    found: Vec<Neighbour>,
}

impl<'a, const D: usize> NeighbourSearch<'a, D> {
    /// `count` is at least 1, and less than the number of sites.
    pub fn new(kd: &'a KdTree<D>, count: usize) -> Self {
        let found = vec![Neighbour { squared: 0.0, site: SiteId(0) }; count + 1];
        Self { kd, centre: [0.0; D], scale: 1.0, found }
    }

    pub fn search(&mut self, site: SiteId) {
        self.centre = self.kd.position(site);
        let mut reach = self.kd.root().bounds.side();
        loop {
            self.scale = power_of_two_above(reach.max(MIN_UNIT)).recip();
            self.found.fill(Neighbour { squared: f64::INFINITY, site });
            // Below zero, so that the site stays first even where squares underflow.
            self.found[0].squared = -1.0;
            self.descend(KdNodeId::ROOT);
            if self.farthest() >= MIN_SQUARED {
                return;
            }
            let offsets = self.found.iter().map(|n| sub(self.kd.position(n.site), self.centre));
            reach = offsets.flatten().map(f64::abs).fold(0.0, larger);
        }
    }

    /// The neighbours of the site last searched for, nearest first. Those that are under 1e-50
    /// of the last one's distance may be out of order.
    pub fn neighbours(&self) -> &[Neighbour] {
        &self.found[1..]
    }

    /// The length that the last search's distances and offsets are measured in.
    pub fn unit(&self) -> f64 {
        self.scale.recip()
    }

    /// The offset to `site` from the site last searched for.
    #[inline(always)]
    pub fn offset_to(&self, site: SiteId) -> Point<D> {
        scaled(sub(self.kd.position(site), self.centre), self.scale)
    }

    #[inline(always)]
    fn farthest(&self) -> f64 {
        self.found[self.found.len() - 1].squared
    }

    fn descend(&mut self, id: KdNodeId) {
        if self.kd.is_leaf(id) {
            for site in self.kd.node(id).sites() {
                let squared = length_squared(self.offset_to(site));
                if squared < self.farthest() && site != self.found[0].site {
                    self.insert(Neighbour { squared, site });
                }
            }
            return;
        }
        let gap = |id| self.kd.node(id).bounds.gap_to(self.centre);
        let [left, right] =
            id.children().map(|child| (child, length_squared(scaled(gap(child), self.scale))));
        for (child, gap) in if left.1 <= right.1 { [left, right] } else { [right, left] } {
            if gap < self.farthest() {
                self.descend(child);
            }
        }
    }

    #[inline(always)]
    fn insert(&mut self, neighbour: Neighbour) {
        let mut slot = self.found.len() - 1;
        while self.found[slot - 1].squared > neighbour.squared {
            self.found[slot] = self.found[slot - 1];
            slot -= 1;
        }
        self.found[slot] = neighbour;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::points::PointSet;
    use crate::testing::inputs::{awkward, varied};

    #[test]
    fn neighbours_are_as_near_as_a_full_sort_finds() {
        let ordinary = (0..8).map(|seed| ("ordinary", varied::<2>(150, seed)));
        for (name, points) in ordinary.chain(awkward()) {
            let kd = KdTree::new(&PointSet::weighted(points).unwrap());
            for count in [1, 3, 24].into_iter().filter(|&count| count < kd.len()) {
                let mut search = NeighbourSearch::new(&kd, count);
                for site in kd.sites() {
                    let [x, y] = kd.position(site);
                    let away = |other| (kd.position(other)[0] - x).hypot(kd.position(other)[1] - y);
                    let mut expected: Vec<f64> = kd.sites().map(away).collect();
                    expected.sort_by(f64::total_cmp);
                    search.search(site);
                    for (found, expected_length) in search.neighbours().iter().zip(&expected[1..]) {
                        let error = (away(found.site) - expected_length).abs();
                        assert!(error <= 1e-14 * expected[count], "{name}, {site:?}");
                    }
                }
            }
        }
    }
}
