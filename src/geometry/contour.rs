//! Contours of values on a grid, by marching squares, and what is done with their loops.

use super::{Loop, Point, distance, dot, sub};
use std::collections::BTreeMap;

/// A contour stays this share of a step from every sample, so that no two loops touch.
const CLEARANCE: f64 = 0.02;

/// The loops round the samples whose value is above `level`, with the inside on their left.
///
/// Sample (i, j) is at (i + ½, j + ½), and loops that reach the grid's edge run along it. Samples
/// that meet only diagonally are not joined. So if several fields sum to at most twice the level,
/// their regions do not overlap.
pub(crate) fn contours(size: [u32; 2], value: impl Fn([u32; 2]) -> f32, level: f32) -> Vec<Loop> {
    let [width, height] = size.map(|side| side as i32);
    let at = |[x, y]: [i32; 2]| {
        ((0..width).contains(&x) && (0..height).contains(&y)).then(|| value([x as u32, y as u32]))
    };
    // A crossing is named by the samples inside and outside it. Each leads on to one other.
    let mut next: BTreeMap<[[i32; 2]; 2], [[i32; 2]; 2]> = BTreeMap::new();
    // With a sample outside at each end.
    let row = |y: i32| -> Vec<bool> {
        (-1..=width).map(|x| at([x, y]).is_some_and(|value| value > level)).collect()
    };
    let mut upper = row(-1);
    for y in -1..height {
        let lower = std::mem::replace(&mut upper, row(y + 1));
        for (x, (low, high)) in (-1..).zip(lower.windows(2).zip(upper.windows(2))) {
            let is_inside = [low[0], low[1], high[1], high[0]];
            if is_inside == [low[0]; 4] {
                continue;
            }
            let corners = [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]];
            for exit in (0..4).filter(|&side| is_inside[side] && !is_inside[(side + 1) % 4]) {
                let mut first = exit;
                while is_inside[(first + 3) % 4] {
                    first = (first + 3) % 4;
                }
                let entry = [corners[first], corners[(first + 3) % 4]];
                next.insert([corners[exit], corners[(exit + 1) % 4]], entry);
            }
        }
    }
    let position = |[inside, outside]: [[i32; 2]; 2]| {
        let share = at(inside).zip(at(outside)).map_or(0.5, |(high, low)| {
            f64::from((high - level) / (high - low)).clamp(CLEARANCE, 1.0 - CLEARANCE)
        });
        [0, 1].map(|a| f64::from(inside[a]) + 0.5 + share * f64::from(outside[a] - inside[a]))
    };
    let mut loops = Vec::new();
    while let Some((start, mut crossing)) = next.pop_first() {
        let mut corners = vec![position(start)];
        while let Some(later) = next.remove(&crossing) {
            corners.push(position(std::mem::replace(&mut crossing, later)));
        }
        loops.push(corners);
    }
    loops
}

pub(crate) fn sides(corners: &[Point<2>]) -> impl Iterator<Item = (Point<2>, Point<2>)> {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}

/// Positive for an anticlockwise loop.
pub(crate) fn signed_area(corners: &[Point<2>]) -> f64 {
    sides(corners).map(|(a, b)| 0.5 * (a[0] - b[0]) * (a[1] + b[1])).sum()
}

pub(crate) fn loop_contains(corners: &[Point<2>], [x, y]: Point<2>) -> bool {
    let is_to_the_right = |(a, b): &(Point<2>, Point<2>)| {
        (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
    };
    sides(corners).filter(is_to_the_right).count() % 2 == 1
}

pub(crate) fn distance_to_loop(corners: &[Point<2>], point: Point<2>) -> f64 {
    sides(corners).map(|(a, b)| distance_to_segment(point, a, b)).fold(f64::INFINITY, f64::min)
}

pub(crate) fn distance_to_segment(point: Point<2>, from: Point<2>, to: Point<2>) -> f64 {
    let along = sub(to, from);
    let share = dot(sub(point, from), along) / dot(along, along).max(f64::MIN_POSITIVE);
    distance(point, [0, 1].map(|axis| from[axis] + share.clamp(0.0, 1.0) * along[axis]))
}

/// Douglas–Peucker: fewer corners, with no part of the loop moved by more than `tolerance`.
pub(crate) fn simplified(corners: &[Point<2>], tolerance: f64) -> Loop {
    let count = corners.len();
    // Three corners are always kept, so that the loop keeps an inside.
    let thirds = [0, count / 3, 2 * count / 3, count];
    let mut pending: Vec<[usize; 2]> =
        thirds.windows(2).rev().map(|ends| [ends[0], ends[1]]).collect();
    let mut kept = Vec::new();
    while let Some([from, to]) = pending.pop() {
        let away =
            |index: usize| distance_to_segment(corners[index], corners[from], corners[to % count]);
        let farthest =
            (from + 1..to).map(|index| (away(index), index)).max_by(|a, b| a.0.total_cmp(&b.0));
        match farthest.filter(|&(away, _)| away > tolerance) {
            Some((_, middle)) => pending.extend([[middle, to], [from, middle]]),
            None => kept.push(corners[from]),
        }
    }
    kept
}

/// Each outer loop, followed by the holes that lie directly in it.
pub(crate) fn polygons_of(loops: Vec<Loop>) -> Vec<Vec<Loop>> {
    let (mut outers, holes): (Vec<Loop>, Vec<Loop>) =
        loops.into_iter().partition(|corners| signed_area(corners) > 0.0);
    // Of the loops round a hole, the smallest is its own.
    outers.sort_by_cached_key(|corners| signed_area(corners).to_bits());
    let bounds: Vec<_> =
        outers.iter().map(|corners| super::Bounds::of(corners.iter().copied())).collect();
    let mut polygons: Vec<Vec<Loop>> = outers.into_iter().map(|outer| vec![outer]).collect();
    for hole in holes {
        let is_round = |&index: &usize| {
            bounds[index].contains(hole[0]) && loop_contains(&polygons[index][0], hole[0])
        };
        if let Some(index) = (0..polygons.len()).find(is_round) {
            polygons[index].push(hole);
        }
    }
    polygons.reverse();
    polygons
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ring_is_one_polygon_with_one_hole_and_the_right_area() {
        let away = |[x, y]: [u32; 2]| (x as f32 - 49.5).hypot(y as f32 - 49.5);
        let loops = contours([100, 100], |sample| 10.0 - (away(sample) - 30.0).abs(), 0.0);
        let polygons = polygons_of(loops.iter().map(|corners| simplified(corners, 0.02)).collect());
        let areas: Vec<f64> =
            polygons.concat().iter().map(|corners| signed_area(corners)).collect();
        assert_eq!((polygons.len(), areas.len()), (1, 2));
        for (area, square) in areas.into_iter().zip([1600.0, -400.0]) {
            assert!((area / (std::f64::consts::PI * square) - 1.0).abs() < 0.005, "{area}");
        }
    }

    #[test]
    fn loops_hold_exactly_their_samples_and_those_of_two_owners_never_overlap() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..50 {
            let owners: Vec<u8> = (0..64).map(|_| random.u8(..3)).collect();
            let regions = [0, 1, 2].map(|owner| {
                let is_own = |[x, y]: [u32; 2]| f32::from(owners[(8 * y + x) as usize] == owner);
                polygons_of(contours([8, 8], is_own, 0.51))
            });
            let owners_at = |point: Point<2>| -> Vec<usize> {
                let holds = |polygon: &&Vec<Loop>| {
                    loop_contains(&polygon[0], point)
                        && !polygon[1..].iter().any(|hole| loop_contains(hole, point))
                };
                (0..3)
                    .flat_map(|owner| regions[owner].iter().filter(holds).map(move |_| owner))
                    .collect()
            };
            for (index, &owner) in owners.iter().enumerate() {
                let centre = [index % 8, index / 8].map(|along| along as f64 + 0.5);
                assert_eq!(owners_at(centre), [usize::from(owner)]);
                assert!(owners_at([8.0 * random.f64(), 8.0 * random.f64()]).len() <= 1);
            }
        }
    }
}
