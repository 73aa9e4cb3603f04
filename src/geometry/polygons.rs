//! Regions that are bounded by loops: their overlaps, and which of them holds a point.

use super::{Bounds, Loop, Point};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::float::single::SingleFloatOverlay;

/// An outer loop, followed by its holes.
pub(crate) type Polygon = Vec<Loop>;

/// With more bands, long sides would be listed too often.
const MAX_BANDS: usize = 2048;

/// What lies in both. The loops of either may touch or overlap each other.
pub(crate) fn intersection(first: &[Loop], second: &[Loop]) -> Vec<Polygon> {
    overlay(first, second, OverlayRule::Intersect)
}

/// What lies in the first and not in the second.
pub(crate) fn difference(first: &[Loop], second: &[Loop]) -> Vec<Polygon> {
    overlay(first, second, OverlayRule::Difference)
}

fn overlay(first: &[Loop], second: &[Loop], rule: OverlayRule) -> Vec<Polygon> {
    first.to_vec().overlay(&second.to_vec(), rule, FillRule::NonZero)
}

impl Bounds<2> {
    /// Its corners, anticlockwise.
    pub(crate) fn as_loop(&self) -> Loop {
        vec![self.min, [self.max[0], self.min[1]], self.max, [self.min[0], self.max[1]]]
    }
}

/// Finds which of some regions holds a point, from the few sides that are level with it.
pub(crate) struct RegionIndex {
    bounds: Bounds<2>,
    /// For each level band, the sides that reach into it, with their regions.
    bands: Vec<Vec<([Point<2>; 2], usize)>>,
}

impl RegionIndex {
    /// The regions must not overlap, and each loop has its inside on its left.
    pub fn new(regions: &[Vec<Loop>]) -> Self {
        let corners = || regions.iter().flatten().flatten().copied();
        let bands = vec![Vec::new(); corners().count().clamp(1, MAX_BANDS)];
        let mut index = Self { bounds: Bounds::of(corners()), bands };
        for (region, loops) in regions.iter().enumerate() {
            for (from, to) in loops.iter().flat_map(|corners| super::sides(corners)) {
                let [low, high] = [from[1].min(to[1]), from[1].max(to[1])].map(|y| index.band(y));
                index.bands[low..=high].iter_mut().for_each(|band| band.push(([from, to], region)));
            }
        }
        index
    }

    fn band(&self, y: f64) -> usize {
        let share = (y - self.bounds.min[1]) / self.bounds.extent()[1];
        ((share * self.bands.len() as f64) as usize).min(self.bands.len() - 1)
    }

    /// A point is inside a region if the nearest side to its right runs upward.
    pub fn region_at(&self, [x, y]: Point<2>) -> Option<usize> {
        let crossings = self.bands[self.band(y)].iter().filter_map(|&([a, b], region)| {
            let at = || a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0]);
            let at = ((a[1] > y) != (b[1] > y)).then(at).filter(|&at| at > x)?;
            Some((at, (b[1] > a[1]).then_some(region)))
        });
        // Where two regions share a side, the one that ends there counts.
        crossings.min_by(|a, b| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)))?.1
    }
}

#[test]
fn the_index_agrees_with_the_shapes_that_were_cut() {
    let square = |min: [f64; 2], side: f64| Bounds::new(min, min.map(|low| low + side)).as_loop();
    // Two squares that overlap, less a hole, and a third region that shares a side with them.
    let holed =
        difference(&[square([0.0; 2], 4.0), square([2.0; 2], 4.0)], &[square([1.0; 2], 1.0)]);
    let beside = intersection(&[square([6.0, 2.0], 9.0)], &[square([0.0; 2], 8.0)]);
    let index = RegionIndex::new(&[holed.concat(), beside.concat()]);
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let [x, y] = [(); 2].map(|()| 10.0 * random.f64() - 1.0);
        let within = |low: f64, high: f64| x > low && x < high && y > low && y < high;
        let expected = match (within(0.0, 4.0) || within(2.0, 6.0)) && !within(1.0, 2.0) {
            true => Some(0),
            false => (x > 6.0 && within(2.0, 8.0)).then_some(1),
        };
        assert_eq!(index.region_at([x, y]), expected, "{x}, {y}");
    }
    assert_eq!(RegionIndex::new(&[]).region_at([0.0; 2]), None);
}
