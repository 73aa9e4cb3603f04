//! Finds points that are no real positions.

use super::degrees::are_possible;
use crate::scene::strays::{Bulk, FEW_DIVISOR, SUSPECT_DISTANCE, indices};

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
