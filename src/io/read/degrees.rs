//! Whether numbers are longitudes and latitudes, where no name says so.

use crate::points::sample_rows;
use std::ops::RangeInclusive;

use super::no_data;
use crate::table::Profile;

/// Nearly all towns lie between these latitudes, which tells most longitudes from latitudes.
const INHABITED_LATITUDES: RangeInclusive<f64> = -60.0..=72.0;

/// Enough points to judge the units by.
const SAMPLE_POINTS: usize = 1000;
/// Integers this large are beyond any map in metres or feet.
const MIN_E7: f64 = 5e7;

/// Longitudes may run from 0 to 360, or on past 180.
pub(super) fn are_possible([longitude, latitude]: [f64; 2]) -> bool {
    longitude.abs() <= 360.0 && latitude.abs() <= 90.0
}

/// Whether a position is on a map, in either order. Most must be, since a few may be wrong.
pub(super) fn are_mostly_possible(first: &[f64], second: &[f64]) -> bool {
    let is_possible = |&(&a, &b): &(&f64, &f64)| are_possible([a, b]) || are_possible([b, a]);
    first.iter().zip(second).filter(is_possible).count() * 10 >= first.len() * 9
}

/// Most values have four decimals or more, as degrees need in order to tell streets apart.
pub(super) fn are_precise(values: &[f64]) -> bool {
    let has_more_than_three = |value: &&f64| (**value * 1e3).round() / 1e3 != **value;
    values.iter().filter(has_more_than_three).count() * 2 > values.len()
}

/// Precise values within the range of degrees that lie as a region of the globe does: in a small
/// patch far from the origin, or with the two axes in ranges far apart. Plane data seldom does.
pub(super) fn look_like_degrees(longitudes: &[f64], latitudes: &[f64]) -> bool {
    let (Some([west, east]), Some([south, north])) = (range(longitudes), range(latitudes)) else {
        return false;
    };
    let distance = (west + east).hypot(south + north) / 2.0;
    // A town or a small country is a patch. Larger regions show only in Asia, east of 60°, and in
    // the Americas, west of −30°.
    let is_patch = 3.0 * (east - west).max(north - south) < distance;
    let are_apart = west > north.max(60.0) || east < south.min(-30.0);
    are_possible([west, south])
        && are_possible([east, north])
        && (is_patch || are_apart)
        && are_precise(longitudes)
        && are_precise(latitudes)
}

/// The same, judged from an even share of the points.
pub(crate) fn points_look_like_degrees(xy: &[[f64; 2]]) -> bool {
    let sample = sample_rows(0..xy.len(), xy.len() / SAMPLE_POINTS + 1).map(|row| xy[row]);
    let [xs, ys] = [0, 1].map(|axis| sample.clone().map(|it| it[axis]).collect::<Vec<_>>());
    look_like_degrees(&xs, &ys)
}

pub(super) fn look_like_degrees_in_either_order(first: &[f64], second: &[f64]) -> bool {
    look_like_degrees(first, second) || look_like_degrees(second, first)
}

/// Whether a longitude and a latitude would be degrees times 10⁷, as phones and drones log them.
pub(super) fn look_like_e7(axes: &[&Profile]) -> bool {
    let sizes = || axes.iter().flat_map(|it| &it.values).map(|value| value.abs());
    // One axis may be near zero, and some rows at 0,0.
    axes.iter().all(|axis| !axis.has_fractions())
        && sizes().filter(|&size| size > MIN_E7).count() * 4 > sizes().count()
        && sizes().all(|size| size <= 360e7)
}

/// Which of two lists is the latitude, if only one can be.
pub(super) fn latitude_among(lists: [&[f64]; 2]) -> Option<usize> {
    let tests: [fn(f64) -> bool; 2] =
        [|value| value.abs() <= 90.0, |value| INHABITED_LATITUDES.contains(&value)];
    tests.into_iter().find_map(|test| {
        match lists.map(|list| range(list).is_some_and(|ends| ends.into_iter().all(test))) {
            [true, false] => Some(0),
            [false, true] => Some(1),
            _ => None,
        }
    })
}

/// The least and greatest value, without zeros and codes such as −999, which mean "unknown".
fn range(values: &[f64]) -> Option<[f64; 2]> {
    let known = values.iter().copied().filter(|&it| it != 0.0 && !no_data::is_no_data(it));
    Some([known.clone().reduce(f64::min)?, known.reduce(f64::max)?])
}
