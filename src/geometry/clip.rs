//! Cuts a path to a box.

use super::{Bounds, Point};

/// Sutherland–Hodgman. The parts outside the window become runs along its edge.
pub(crate) fn clipped_to_box(
    mut path: Vec<Point<2>>,
    window: &Bounds<2>,
    is_ring: bool,
) -> Vec<Point<2>> {
    for (axis, edge, sign) in [
        (0, window.min[0], 1.0),
        (0, window.max[0], -1.0),
        (1, window.min[1], 1.0),
        (1, window.max[1], -1.0),
    ] {
        let is_inside = |point: Point<2>| sign * (point[axis] - edge) >= 0.0;
        let (mut kept, mut last) = (Vec::new(), path.last().copied().filter(|_| is_ring));
        for &point in &path {
            if let Some(from) =
                last.replace(point).filter(|&from| is_inside(from) != is_inside(point))
            {
                let share = (edge - from[axis]) / (point[axis] - from[axis]);
                kept.push([0, 1].map(|a| {
                    if a == axis { edge } else { from[a] + share * (point[a] - from[a]) }
                }));
            }
            kept.extend(is_inside(point).then_some(point));
        }
        path = kept;
    }
    path
}
