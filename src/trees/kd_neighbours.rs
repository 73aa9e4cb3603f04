//! The k nearest neighbours of a site.

use super::{KdNodeId, KdTree, NodeStack, SiteId};
use crate::geometry::{Point, larger, length_squared, power_of_two_above, scaled, sub, with_simd};

/// Squares below this are close to underflow, so the search starts again in a smaller unit.
const MIN_SQUARED: f64 = 1e-200;
/// The smallest unit whose reciprocal is a double. It lifts the square of any gap above
/// [`MIN_SQUARED`].
const MIN_UNIT: f64 = 1e-300;

/// The next site's neighbours are looked for this many times as far, squared, as the last one's.
const REACH: f64 = 1.6;
/// The most sites in reach that are ranked.
const MAX_RANKED: usize = 64;
/// With more sites than this round a leaf, it lies beside a crowd and the tree is quicker.
const MAX_CANDIDATES: usize = 400;
/// The low bits of a candidate's key, which hold its index.
const INDEX_MASK: i32 = 511;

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
struct Candidates<const D: usize> {
    leaf: std::ops::Range<usize>,
    /// They are all that lie within this squared distance of it.
    reach: f64,
    sites: Vec<SiteId>,
    coordinates: [Vec<f64>; D],
    /// Each one's squared distance from the site in hand, and its key.
    squares: Vec<f64>,
    keys: Vec<i32>,
}

impl<const D: usize> Candidates<D> {
    fn clear(&mut self) {
        self.sites.clear();
        self.coordinates.iter_mut().for_each(Vec::clear);
    }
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
    ranked: [Neighbour; MAX_RANKED],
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
            candidates: Candidates {
                leaf: 0..0,
                reach: 0.0,
                sites: Vec::new(),
                coordinates: std::array::from_fn(|_| Vec::new()),
                squares: Vec::new(),
                keys: Vec::new(),
            },
            ranked: [Neighbour { squared: 0.0, site: SiteId(0) }; MAX_RANKED],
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
        let Some(count) = with_simd!(_simd => self.rank_candidates(site, reach)) else {
            return false;
        };
        // The keys were rounded, so the order may still be wrong among near ties.
        (1..count).for_each(|last| sink_last(&mut self.ranked[..=last]));
        let wanted = self.found.len() - 1;
        self.found[0].site = site;
        self.found[1..].copy_from_slice(&self.ranked[..wanted]);
        true
    }

    /// Returns how many are in reach, unless they are too few or too many. Its loops take no branch,
    /// where a sort would guess most wrongly, and the compiler runs them in lanes.
    #[inline(always)]
    fn rank_candidates(&mut self, site: SiteId, reach: f64) -> Option<usize> {
        let Candidates { sites, coordinates, squares, keys, .. } = &mut self.candidates;
        squares.clear();
        squares.resize(sites.len(), 0.0);
        for (along, centre) in coordinates.iter().zip(self.centre) {
            for (squared, along) in squares.iter_mut().zip(along) {
                *squared += ((along - centre) * self.scale).powi(2);
            }
        }
        keys.resize(sites.len(), 0);
        let per_reach = reach.recip();
        for (index, ((key, &squared), &other)) in
            keys.iter_mut().zip(&*squares).zip(&*sites).enumerate()
        {
            let own = ((squared * per_reach) as f32).to_bits() as i32 & !INDEX_MASK | index as i32;
            *key = if (squared <= reach) & (other != site) { own } else { i32::MAX };
        }
        let (mut near, mut count) = ([i32::MAX; 2 * MAX_RANKED], 0);
        for &key in &*keys {
            near[count % near.len()] = key;
            count += usize::from(key != i32::MAX);
        }
        if !(self.found.len() - 1..=MAX_RANKED).contains(&count) {
            return None;
        }
        let mut ranks = [0; MAX_RANKED];
        for &other in &near[..count] {
            for (rank, &own) in ranks.iter_mut().zip(&near) {
                *rank += u32::from(other < own);
            }
        }
        for (&key, rank) in near[..count].iter().zip(ranks) {
            let index = (key & INDEX_MASK) as usize;
            self.ranked[rank as usize] = Neighbour { squared: squares[index], site: sites[index] };
        }
        Some(count)
    }

    fn gather_candidates(&mut self, site: SiteId, reach: f64) {
        let (kd, candidates, mut leaf) = (self.kd, &mut self.candidates, KdNodeId::ROOT);
        while !kd.is_leaf(leaf) {
            let children = leaf.children();
            leaf = children[usize::from(site.index() >= kd.node(children[0]).range().end)];
        }
        (candidates.leaf, candidates.reach) = (kd.node(leaf).range(), reach);
        candidates.clear();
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
                return candidates.clear();
            } else {
                candidates.sites.extend(kd.node(id).sites());
                for (along, all) in candidates.coordinates.iter_mut().zip(&kd.coordinates) {
                    along.extend_from_slice(&all[kd.node(id).range()]);
                }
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
