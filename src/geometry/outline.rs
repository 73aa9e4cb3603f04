//! The outline of a union of rectangles that do not overlap.

use super::{Bounds, Point};

/// A closed path, without its first corner repeated. The inside is on its left.
pub(crate) type Loop = Vec<Point<2>>;

#[derive(Clone, Copy)]
struct Segment {
    from: Point<2>,
    to: Point<2>,
}

/// Outer loops run anticlockwise, and holes clockwise. Rectangles that meet only at a corner get
/// separate loops.
pub(crate) fn outline_of(rectangles: &[Bounds<2>]) -> Vec<Loop> {
    if let [only] = rectangles {
        return vec![[0, 1, 3, 2].map(|corner| only.corner(corner)).to_vec()];
    }
    let mut segments = [unshared_edges(rectangles, 0), unshared_edges(rectangles, 1)].concat();
    let order = |a: Point<2>, b: Point<2>| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1]));
    segments.sort_unstable_by(|a, b| order(a.from, b.from).then(order(a.to, b.to)));
    let mut is_used = vec![false; segments.len()];
    let mut loops = Vec::new();
    for start in 0..segments.len() {
        let (mut corners, mut index) = (Vec::new(), start);
        while !std::mem::replace(&mut is_used[index], true) {
            let current = segments[index];
            corners.push(current.from);
            let first = segments.partition_point(|next| order(next.from, current.to).is_lt());
            let has_choice = segments.get(first + 1).is_some_and(|next| next.from == current.to);
            index = first + usize::from(has_choice && !turns_left(current, segments[first]));
        }
        if !corners.is_empty() {
            loops.push(corners);
        }
    }
    loops
}

/// Whether a loop runs anticlockwise. At its least corner, where it starts, it then goes right.
pub(crate) fn is_outer(corners: &[Point<2>]) -> bool {
    corners[0][1] == corners[1][1]
}

fn turns_left(before: Segment, after: Segment) -> bool {
    let heading =
        |s: Segment| [0, 1].map(|a| i8::from(s.to[a] > s.from[a]) - i8::from(s.to[a] < s.from[a]));
    let ([x, y], next) = (heading(before), heading(after));
    next == [-y, x]
}

/// The edges along `axis` that are left once those shared by two rectangles cancel.
fn unshared_edges(rectangles: &[Bounds<2>], axis: usize) -> Vec<Segment> {
    let across = 1 - axis;
    // Each end of an edge: its line, its place along the line, and the change in direction there.
    let mut ends: Vec<(f64, f64, i32)> = Vec::with_capacity(4 * rectangles.len());
    let forward = if axis == 0 { 1 } else { -1 };
    for Bounds { min, max } in rectangles {
        for (line, direction) in [(min[across], forward), (max[across], -forward)] {
            ends.extend([
                (line + 0.0, min[axis] + 0.0, direction),
                (line + 0.0, max[axis] + 0.0, -direction),
            ]);
        }
    }
    ends.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let (mut segments, mut direction, mut start) = (Vec::new(), 0, [0.0; 2]);
    for together in ends.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let change: i32 = together.iter().map(|end| end.2).sum();
        if change == 0 {
            continue;
        }
        let (line, along, _) = together[0];
        let here = if axis == 0 { [along, line] } else { [line, along] };
        match direction {
            0 => {}
            1.. => segments.push(Segment { from: start, to: here }),
            _ => segments.push(Segment { from: here, to: start }),
        }
        (direction, start) = (direction + change, here);
    }
    segments
}

#[cfg(test)]
mod tests {
    use super::*;

    fn area(corners: &Loop) -> f64 {
        let next = corners.iter().cycle().skip(1);
        corners.iter().zip(next).map(|(a, b)| 0.5 * (a[0] * b[1] - a[1] * b[0])).sum()
    }

    #[test]
    fn a_ring_has_one_outer_loop_and_one_hole() {
        let ring = Bounds::around([0.0; 2], 3.0).without(Some(&Bounds::around([0.5; 2], 1.0)));
        let loops = outline_of(&ring);
        assert_eq!(
            loops.iter().map(|l| (l.len(), area(l))).collect::<Vec<_>>(),
            [(4, 36.0), (4, -4.0)]
        );
    }

    #[test]
    fn outlines_enclose_exactly_their_squares() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let squares =
                (0..36).map(|i| Bounds::around([f64::from(i % 6), f64::from(i / 6)], 0.5));
            let squares: Vec<_> = squares.filter(|_| random.bool()).collect();
            let loops = outline_of(&squares);
            assert_eq!(loops.iter().map(area).sum::<f64>(), squares.len() as f64);
            assert!(loops.iter().all(|corners| is_outer(corners) == (area(corners) > 0.0)));
        }
    }
}
