//! Cuts large marks into pieces for SVG, since libxml2 refuses an attribute of over 10 MB.

use super::marks::{Position, Segment};
use crate::geometry::{Bounds, clipped_to_box};
use std::borrow::Cow;

/// A corner takes at most about 20 bytes, and a pixel under 6.
pub(super) const MAX_CORNERS: usize = 40_000;
pub(super) const MAX_PIXELS: usize = 150_000;

/// Sets of loops that together fill what these do. They meet on whole pixels, so no seam shows.
pub(super) fn filled(loops: &[Vec<Position>]) -> Vec<Cow<'_, [Vec<Position>]>> {
    if loops.iter().map(Vec::len).sum::<usize>() <= MAX_CORNERS {
        return vec![Cow::Borrowed(loops)];
    }
    let in_doubles = |own: &Vec<Position>| own.iter().map(|at| at.map(f64::from)).collect();
    let bounds = Bounds::of(loops.iter().flatten().map(|at| at.map(f64::from)));
    let axis = usize::from(bounds.extent()[1] > bounds.extent()[0]);
    if bounds.side() < 4.0 {
        return vec![Cow::Borrowed(loops)];
    }
    let (mut low, mut high, middle) = (bounds, bounds, bounds.centre()[axis].round());
    (low.max[axis], high.min[axis]) = (middle, middle);
    let pieces = |half: Bounds<2>| {
        let cut = loops.iter().map(|own| clipped_to_box(in_doubles(own), &half, true));
        let cut: Vec<Vec<Position>> = (cut.filter(|own| own.len() > 2))
            .map(|own| own.iter().map(|at| at.map(|along| along as f32)).collect())
            .collect();
        filled(&cut).into_iter().map(|piece| Cow::Owned(piece.into_owned())).collect::<Vec<_>>()
    };
    [low, high].into_iter().flat_map(pieces).collect()
}

/// The loops of a path that has only straight sides.
pub(super) fn straight_loops(segments: &[Segment]) -> Option<Vec<Vec<Position>>> {
    let mut loops: Vec<Vec<Position>> = Vec::new();
    for segment in segments {
        match *segment {
            Segment::Move(to) => loops.push(vec![to]),
            Segment::Line(to) => loops.last_mut()?.push(to),
            Segment::Close => {}
            Segment::Cubic(_) => return None,
        }
    }
    Some(loops)
}

/// Paths that together stroke what this one does.
pub(super) fn stroked(segments: &[Segment]) -> Vec<Vec<Segment>> {
    let (mut pieces, mut start, mut last) = (vec![Vec::new()], [0.0; 2], [0.0; 2]);
    for &segment in segments {
        if pieces.last().is_some_and(|piece| piece.len() >= MAX_CORNERS) {
            pieces.push(vec![Segment::Move(last)]);
        }
        // A piece may have begun within the loop, so it cannot close it.
        let segment = if segment == Segment::Close { Segment::Line(start) } else { segment };
        match segment {
            Segment::Move(to) => (start, last) = (to, to),
            Segment::Line(to) | Segment::Cubic([.., to]) => last = to,
            Segment::Close => {}
        }
        pieces.last_mut().into_iter().for_each(|piece| piece.push(segment));
    }
    pieces
}
