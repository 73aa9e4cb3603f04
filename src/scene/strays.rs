//! Strays: a few points so far out that they would shrink the rest to a speck.

use crate::points::sample_rows;

/// Enough points to find where the bulk lies, in a time that does not grow with the file.
const SAMPLE_POINTS: usize = 4096;
/// "A few" points are at most one in this many.
pub(crate) const FEW_DIVISOR: usize = 20;
/// With fewer points there is no bulk for one to be far from.
const MIN_POINTS: usize = 8;
/// A stray is this many times the bulk's size away, so the bulk would fill a tenth of the view.
const STRAY_DISTANCE: f64 = 10.0;
/// "Very few" points are one in this many. They are strays as soon as they would double the view.
const VERY_FEW_DIVISOR: usize = 500;
/// 0,0 and −999 are suspect in themselves, so a smaller distance is enough.
pub(crate) const SUSPECT_DISTANCE: f64 = 2.0;

/// Points that stay in the data, but which the user should know of.
#[derive(Debug, Default)]
pub(crate) struct Strays {
    /// At 0,0, where failed geocoding puts them.
    pub at_origin: Vec<usize>,
    pub far: Vec<usize>,
}

pub(crate) fn strays(xy: &[[f64; 2]], geographic: bool) -> Strays {
    let sample = sample_rows(0..xy.len(), xy.len() / SAMPLE_POINTS + 1).map(|row| xy[row]);
    let sample: Vec<[f64; 2]> = sample.filter(|point| *point != [0.0; 2]).collect();
    let mut strays = Strays::default();
    if sample.len() < 2 {
        return strays;
    }
    let is_bulk = sample.len() >= MIN_POINTS;
    // No real event lies at exactly 0°, 0°, unless the positions are a lattice of whole degrees.
    let is_unlikely = geographic && sample.iter().any(|point| point[0].fract() != 0.0);
    let trimmed = if is_bulk { sample.len().div_ceil(FEW_DIVISOR) } else { 0 };
    let mut nearly_all = Bulk::of(sample.clone(), sample.len() / VERY_FEW_DIVISOR, geographic);
    let has_very_few = sample.len() >= VERY_FEW_DIVISOR && nearly_all.size() > 0.0;
    let bulk = Bulk::of(sample, trimmed, geographic);
    let size = bulk.size();
    if is_unlikely || (is_bulk && bulk.distance([0.0; 2]) > SUSPECT_DISTANCE * size) {
        strays.at_origin = indices(xy, |point| *point == [0.0; 2]);
    }
    if is_bulk && size > 0.0 {
        // Only points within half the globe are drawn together across 180°.
        let width = nearly_all.max[0] - nearly_all.min[0];
        let fits =
            |point: &[f64; 2]| *point == [0.0; 2] || nearly_all.distance(*point) + width <= 180.0;
        nearly_all.wraps = geographic && xy.iter().all(fits);
        let is_far = |point: [f64; 2]| {
            bulk.distance(point) > STRAY_DISTANCE * size
                || has_very_few && nearly_all.distance(point) > nearly_all.size()
        };
        strays.far = indices(xy, |point| is_far(*point) && *point != [0.0; 2]);
    }
    strays
}

pub(crate) fn indices(xy: &[[f64; 2]], test: impl Fn(&[f64; 2]) -> bool) -> Vec<usize> {
    (0..xy.len()).filter(|&at| test(&xy[at])).collect()
}

/// The box that holds most of the points.
pub(crate) struct Bulk {
    pub min: [f64; 2],
    pub max: [f64; 2],
    /// x is a longitude, so that 179 and −179 are neighbours.
    wraps: bool,
}

impl Bulk {
    /// Leaves out `trimmed` points at each end of each axis.
    pub fn of(mut points: Vec<[f64; 2]>, trimmed: usize, wraps: bool) -> Self {
        let last = points.len() - 1 - trimmed;
        let mut ranked = |rank: usize| {
            [0, 1].map(|axis| {
                points.select_nth_unstable_by(rank, |a, b| a[axis].total_cmp(&b[axis])).1[axis]
            })
        };
        Self { min: ranked(trimmed), max: ranked(last), wraps }
    }

    fn size(&self) -> f64 {
        (self.max[0] - self.min[0]).max(self.max[1] - self.min[1])
    }

    pub fn distance(&self, [x, y]: [f64; 2]) -> f64 {
        let gap = |axis: usize, at: f64| (self.min[axis] - at).max(at - self.max[axis]).max(0.0);
        let mut across = gap(0, x);
        if self.wraps {
            across = across.min(gap(0, x - 360.0)).min(gap(0, x + 360.0));
        }
        across.max(gap(1, y))
    }
}

#[test]
fn groups_whose_rows_take_turns_are_not_strays() {
    let mut random = fastrand::Rng::with_seed(1);
    let point = |row: usize| [30.0 * (row % 5) as f64 + random.f64(), random.f64()];
    let xy: Vec<[f64; 2]> = (0..100_000).map(point).collect();
    assert_eq!(strays(&xy, false).far.len(), 0);
}
