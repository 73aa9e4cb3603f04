//! The k nearest neighbours of a site.

use super::{KdNodeId, KdTree, NodeStack, SiteId};
use crate::geometry::{Point, larger, length_squared, power_of_two_above, scaled, sub};

/// Squares below this are close to underflow, so the search starts again in a smaller unit.
const MIN_SQUARED: f64 = 1e-200;
/// The smallest unit whose reciprocal is a double. It lifts the square of any gap above
/// [`MIN_SQUARED`].
const MIN_UNIT: f64 = 1e-300;

/// The next site's neighbours are looked for this many times as far, squared, as the last one's.
const REACH: f64 = 1.6;
/// The most sites in reach that are ranked. Each has its index in the low bits of its key.
const MAX_RANKED: usize = 64;
/// With more sites than this round a leaf, it lies beside a crowd and the tree is quicker.
const MAX_CANDIDATES: usize = 400;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Neighbour {
    /// The squared distance, in the search's [`NeighbourSearch::unit`].
    pub squared: f64,
    pub site: SiteId,
}

impl Neighbour {
    /// Ties go to the lower number, so the order is the same however it was found.
    #[inline(always)]
    fn is_before(&self, other: &Self) -> bool {
        self.squared < other.squared || self.squared == other.squared && self.site < other.site
    }
}

/// The sites round one leaf, which its own sites share.
#[derive(Default)]
struct Candidates<const D: usize> {
    leaf: std::ops::Range<usize>,
    /// They are all that lie within this squared distance of it.
    reach: f64,
    sites: Vec<(Point<D>, SiteId)>,
}

/// Finds the nearest neighbours of one site after another, at any scale. It is quickest in the
/// order of their numbers.
pub(crate) struct NeighbourSearch<'a, const D: usize> {
    kd: &'a KdTree<D>,
    centre: Point<D>,
    scale: f64,
    /// The centre's own site and then its neighbours, nearest first.
    found: Vec<Neighbour>,
    candidates: Candidates<D>,
    /// The last site's squared distance to its farthest neighbour, if that was in the root's unit.
    last_reach: Option<f64>,
}

impl<'a, const D: usize> NeighbourSearch<'a, D> {
    /// `count` is at least 1, and less than the number of sites.
    pub fn new(kd: &'a KdTree<D>, count: usize) -> Self {
        let found = vec![Neighbour { squared: 0.0, site: SiteId(0) }; count + 1];
        Self {
            kd,
            centre: [0.0; D],
            scale: 1.0,
            found,
            candidates: Candidates::default(),
            last_reach: None,
        }
    }

    pub fn search(&mut self, site: SiteId) {
        self.centre = self.kd.position(site);
        let mut reach = self.kd.root().bounds.side();
        if self.last_reach.take().is_some_and(|last| self.search_candidates(site, REACH * last))
            && self.farthest() >= MIN_SQUARED
        {
            self.last_reach = Some(self.farthest());
            return;
        }
        for attempt in 0.. {
            self.scale = power_of_two_above(reach.max(MIN_UNIT)).recip();
            self.found.fill(Neighbour { squared: f64::INFINITY, site });
            // Below zero, so that the site stays first even where squares underflow.
            self.found[0].squared = -1.0;
            self.descend(KdNodeId::ROOT);
            if self.farthest() >= MIN_SQUARED {
                self.last_reach = (attempt == 0).then(|| self.farthest());
                return;
            }
            let offsets = self.found.iter().map(|n| sub(self.kd.position(n.site), self.centre));
            reach = offsets.flatten().map(f64::abs).fold(0.0, larger);
        }
    }

    /// Ranks the candidates within a squared distance of `reach`. Returns whether they were enough.
    fn search_candidates(&mut self, site: SiteId, reach: f64) -> bool {
        if !self.candidates.leaf.contains(&site.index()) {
            self.gather_candidates(site, REACH.sqrt() * reach);
        }
        let reach = reach.min(self.candidates.reach);
        let (mut near, mut count) = ([Neighbour { squared: 0.0, site }; MAX_RANKED + 1], 0);
        for &(position, other) in &self.candidates.sites {
            let squared = length_squared(scaled(sub(position, self.centre), self.scale));
            near[count.min(MAX_RANKED)] = Neighbour { squared, site: other };
            count += usize::from((squared <= reach) & (other != site));
        }
        if !(self.found.len() - 1..=MAX_RANKED).contains(&count) {
            return false;
        }
        // Counting the lesser keys of each takes no branch, where a sort would guess most wrongly.
        let (mut keys, per_unit) = ([i32::MAX; MAX_RANKED], f64::from(1 << 24) / reach);
        for (index, key) in keys[..count].iter_mut().enumerate() {
            *key = (near[index].squared * per_unit) as i32 * MAX_RANKED as i32 + index as i32;
        }
        let mut ranked = near;
        for (&own, &neighbour) in keys[..count].iter().zip(&near) {
            let others = &keys[..count.next_multiple_of(16)];
            ranked[others.iter().map(|&other| u32::from(other < own)).fold(0, u32::wrapping_add)
                as usize] = neighbour;
        }
        // The keys were rounded, so the order may still be wrong among near ties.
        (1..count).for_each(|last| sink_last(&mut ranked[..=last]));
        let wanted = self.found.len() - 1;
        self.found[0].site = site;
        self.found[1..].copy_from_slice(&ranked[..wanted]);
        true
    }

    fn gather_candidates(&mut self, site: SiteId, reach: f64) {
        let (kd, candidates, mut leaf) = (self.kd, &mut self.candidates, KdNodeId::ROOT);
        while !kd.is_leaf(leaf) {
            let children = leaf.children();
            leaf = children[usize::from(site.index() >= kd.node(children[0]).range().end)];
        }
        (candidates.leaf, candidates.reach) = (kd.node(leaf).range(), reach);
        candidates.sites.clear();
        let (own, mut pending) = (kd.node(leaf).bounds, NodeStack::root());
        while let Some(id) = pending.pop() {
            let other = &kd.node(id).bounds;
            let gap = |axis: usize| {
                larger(
                    larger(other.min[axis] - own.max[axis], own.min[axis] - other.max[axis]),
                    0.0,
                )
            };
            if length_squared::<D>(scaled(std::array::from_fn(gap), self.scale)) > reach {
                continue;
            } else if !kd.is_leaf(id) {
                pending.push(id.children());
            } else if candidates.sites.len() > MAX_CANDIDATES {
                return candidates.sites.clear();
            } else {
                candidates.sites.extend(kd.node(id).sites().map(|site| (kd.position(site), site)));
            }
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
                let neighbour = Neighbour { squared: length_squared(self.offset_to(site)), site };
                let last = self.found.len() - 1;
                if neighbour.is_before(&self.found[last]) && site != self.found[0].site {
                    self.found[last] = neighbour;
                    sink_last(&mut self.found);
                }
            }
            return;
        }
        let gap = |id| self.kd.node(id).bounds.gap_to(self.centre);
        let [left, right] =
            id.children().map(|child| (child, length_squared(scaled(gap(child), self.scale))));
        for (child, gap) in if left.1 <= right.1 { [left, right] } else { [right, left] } {
            // Where squares have underflowed, all are tied and the search will start again.
            if gap < self.farthest() || gap == self.farthest() && gap >= MIN_SQUARED {
                self.descend(child);
            }
        }
    }
}

/// Puts the last of a list in its place among the others, which are in order.
#[inline(always)]
fn sink_last(list: &mut [Neighbour]) {
    let (mut slot, neighbour) = (list.len() - 1, list[list.len() - 1]);
    while slot > 0 && neighbour.is_before(&list[slot - 1]) {
        list[slot] = list[slot - 1];
        slot -= 1;
    }
    list[slot] = neighbour;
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
                    let mut afresh = NeighbourSearch::new(&kd, count);
                    afresh.search(site);
                    let sites = |search: &NeighbourSearch<2>| {
                        search.neighbours().iter().map(|n| n.site).collect::<Vec<_>>()
                    };
                    assert_eq!(
                        sites(&search),
                        sites(&afresh),
                        "{name}: earlier searches change nothing"
                    );
                    for (found, expected_length) in search.neighbours().iter().zip(&expected[1..]) {
                        let error = (away(found.site) - expected_length).abs();
                        assert!(error <= 1e-14 * expected[count], "{name}, {site:?}");
                    }
                }
            }
        }
    }
}
