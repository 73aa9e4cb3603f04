//! Finds points that are no real positions, and points that lie far from the rest.

use super::degrees::are_possible;

/// Enough points to find where the bulk lies, in a time that does not grow with the file.
const SAMPLE_POINTS: usize = 4096;
/// "A few" points are at most one in this many.
const FEW_DIVISOR: usize = 20;
/// With fewer points there is no bulk for one to be far from.
const MIN_POINTS: usize = 8;
/// A stray is this many times the bulk's size away, so the bulk would fill a tenth of the view.
const STRAY_DISTANCE: f64 = 10.0;
/// 0,0 and −999 are suspect in themselves, so a smaller distance is enough.
const SUSPECT_DISTANCE: f64 = 2.0;

/// −999, −9999, −999.9 and the like, which instruments and databases write for "no data".
pub(super) fn is_no_data(value: f64) -> bool {
    const CODES: [f64; 12] = [
        -999.0, -999.9, -999.99, -999.999, -999.9999, -9999.0, -9999.9, -9999.99, -99999.0,
        -99999.9, -999999.0, -9999999.0,
    ];
    value <= CODES[0] && CODES.contains(&value)
}

/// The points whose x or y is a code for "no data" rather than a position.
pub(super) fn with_no_data(xy: &[[f64; 2]], geographic: bool) -> Vec<usize> {
    let has_code = |point: &[f64; 2]| point.iter().copied().any(is_no_data);
    let mut found = indices(xy, has_code);
    if found.is_empty() || found.len() == xy.len() {
        return Vec::new();
    }
    let rest = || xy.iter().filter(|point| !has_code(point));
    if geographic && rest().filter(|point| are_possible(**point)).count() * 2 > rest().count() {
        return found;
    }
    // In the plane −999 may be a real coordinate, so it must also be out of reach of all others.
    let bounds = Bulk::of(rest().copied().collect(), 0, false);
    // The spread of three or four points says little.
    let is_bulk = xy.len() - found.len() >= 5;
    let is_far = |at: &usize| {
        let is_code_below = |axis: usize| {
            let reach = SUSPECT_DISTANCE * (bounds.max[axis] - bounds.min[axis]);
            is_no_data(xy[*at][axis]) && xy[*at][axis] < bounds.min[axis] - reach
        };
        let is_pair = xy[*at][0] == xy[*at][1] && bounds.distance(xy[*at]) > 0.0;
        is_pair || is_code_below(0) || is_code_below(1)
    };
    found.retain(|at| is_bulk && is_far(at));
    found
}

/// The points that are not on the globe, if they are few. If there are more, the coordinates are
/// not degrees at all.
pub(super) fn few_impossible(xy: &[[f64; 2]]) -> Option<Vec<usize>> {
    let found = indices(xy, |point| !are_possible(*point));
    // Rows at 0,0 say nothing about the units.
    let known = xy.iter().filter(|point| **point != [0.0; 2]).count();
    // Even a short table may have up to three slips of the hand.
    let is_few = found.len() <= (known / FEW_DIVISOR).max(3) && 3 * found.len() < known;
    (found.is_empty() || is_few).then_some(found)
}

/// Points that stay in the data, but which the user should know of.
#[derive(Debug, Default)]
pub(super) struct Strays {
    /// At 0,0, where failed geocoding puts them.
    pub at_origin: Vec<usize>,
    pub far: Vec<usize>,
}

pub(super) fn strays(xy: &[[f64; 2]], geographic: bool) -> Strays {
    let elsewhere = xy.iter().copied().filter(|point| *point != [0.0; 2]);
    let sample: Vec<[f64; 2]> = elsewhere.step_by(xy.len() / SAMPLE_POINTS + 1).collect();
    let mut strays = Strays::default();
    if sample.len() < 2 {
        return strays;
    }
    let is_bulk = sample.len() >= MIN_POINTS;
    // No real event lies at exactly 0°, 0°, unless the positions are a lattice of whole degrees.
    let is_unlikely = geographic && sample.iter().any(|point| point[0].fract() != 0.0);
    let trimmed = if is_bulk { sample.len().div_ceil(FEW_DIVISOR) } else { 0 };
    let bulk = Bulk::of(sample, trimmed, geographic);
    let size = (bulk.max[0] - bulk.min[0]).max(bulk.max[1] - bulk.min[1]);
    if is_unlikely || (is_bulk && bulk.distance([0.0; 2]) > SUSPECT_DISTANCE * size) {
        strays.at_origin = indices(xy, |point| *point == [0.0; 2]);
    }
    if is_bulk && size > 0.0 {
        let reach = STRAY_DISTANCE * size;
        strays.far = indices(xy, |point| bulk.distance(*point) > reach && *point != [0.0; 2]);
    }
    strays
}

fn indices(xy: &[[f64; 2]], test: impl Fn(&[f64; 2]) -> bool) -> Vec<usize> {
    (0..xy.len()).filter(|&at| test(&xy[at])).collect()
}

/// The box that holds most of the points.
struct Bulk {
    min: [f64; 2],
    max: [f64; 2],
    /// x is a longitude, so that 179 and −179 are neighbours.
    wraps: bool,
}

impl Bulk {
    /// Leaves out `trimmed` points at each end of each axis.
    fn of(mut points: Vec<[f64; 2]>, trimmed: usize, wraps: bool) -> Self {
        let last = points.len() - 1 - trimmed;
        let mut ranked = |rank: usize| {
            [0, 1].map(|axis| {
                points.select_nth_unstable_by(rank, |a, b| a[axis].total_cmp(&b[axis])).1[axis]
            })
        };
        Self { min: ranked(trimmed), max: ranked(last), wraps }
    }

    fn distance(&self, [x, y]: [f64; 2]) -> f64 {
        let gap = |axis: usize, at: f64| (self.min[axis] - at).max(at - self.max[axis]).max(0.0);
        let mut across = gap(0, x);
        if self.wraps {
            across = across.min(gap(0, x - 360.0)).min(gap(0, x + 360.0));
        }
        across.max(gap(1, y))
    }
}
