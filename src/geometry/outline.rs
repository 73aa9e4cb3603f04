//! The outline of a union of rectangles that do not overlap.

use super::{Bounds, Point};

/// A closed path, without its first corner repeated. The inside is on its left.
pub(crate) type Loop = Vec<Point<2>>;

#[derive(Clone, Copy)]
struct Segment {
    from: Point<2>,
    to: Point<2>,
}

/// Where an edge of a rectangle starts or stops.
struct EdgeEnd {
    /// The coordinate that is constant on the edge.
    line: f64,
    along: f64,
    /// What passing this end adds to the net direction of the edges on the line.
    change: i32,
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
            // Two segments start where rectangles meet at a corner. Turning left keeps them apart.
            let has_choice = segments.get(first + 1).is_some_and(|next| next.from == current.to);
            index = first + usize::from(has_choice && !turns_left(current, segments[first]));
        }
        if !corners.is_empty() {
            loops.push(corners);
        }
    }
    loops
}

/// Whether a loop from [`outline_of`] runs anticlockwise. Each starts at the lowest of its leftmost
/// corners, and only an anticlockwise loop leaves that corner to the right.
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
    let mut ends = Vec::with_capacity(4 * rectangles.len());
    let forward = if axis == 0 { 1 } else { -1 };
    for Bounds { min, max } in rectangles {
        for (line, direction) in [(min[across], forward), (max[across], -forward)] {
            // Adding zero turns −0 into 0, so that the two sort together.
            let end = |along: f64, change| EdgeEnd { line: line + 0.0, along: along + 0.0, change };
            ends.extend([end(min[axis], direction), end(max[axis], -direction)]);
        }
    }
    ends.sort_unstable_by(|a, b| a.line.total_cmp(&b.line).then(a.along.total_cmp(&b.along)));
    let (mut segments, mut direction, mut start) = (Vec::new(), 0, [0.0; 2]);
    for together in ends.chunk_by(|a, b| (a.line, a.along) == (b.line, b.along)) {
        let change: i32 = together.iter().map(|end| end.change).sum();
        if change == 0 {
            continue;
        }
        let EdgeEnd { line, along, .. } = together[0];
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
