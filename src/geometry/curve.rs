//! Curves of straight lines and cubic Bézier arcs, and fitting them to polylines.

use super::{Point, add, distance, distance_to_segment, dot, length_squared, scaled, sub};

/// A fit and the samples' places along it are improved in turn this many times.
const ITERATIONS: usize = 8;
/// With fewer corners than this, an arc could pass through them all and still stray between them.
const MIN_FITTED: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Piece {
    /// `None` for a straight line.
    pub controls: Option<[Point<2>; 2]>,
    pub end: Point<2>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Curve {
    pub start: Point<2>,
    pub pieces: Vec<Piece>,
}

type Cubic = [Point<2>; 4];

impl Curve {
    /// A curve with the polyline's ends, which passes within `tolerance` of its corners and the
    /// middles of its sides. Sharp corners stay sharp. The polyline must not be empty.
    pub fn fitted(polyline: &[Point<2>], tolerance: f64) -> Self {
        let (mut pieces, mut pending) = (Vec::new(), vec![polyline]);
        while let Some(part) = pending.pop() {
            match fit_piece(part, tolerance) {
                Ok(piece) => pieces.push(piece),
                Err(corner) => pending.extend([&part[corner..], &part[..=corner]]),
            }
        }
        Self { start: polyline[0], pieces }
    }

    pub fn reversed(&self) -> Self {
        let (mut start, mut pieces) = (self.start, Vec::new());
        for Piece { controls, end } in &self.pieces {
            pieces.push(Piece { controls: controls.map(|[a, b]| [b, a]), end: start });
            start = *end;
        }
        pieces.reverse();
        Self { start, pieces }
    }

    /// The corners of a polyline that has this many sides for each arc.
    pub fn flattened(&self, sides: u32) -> Vec<Point<2>> {
        let mut corners = vec![self.start];
        for &Piece { controls, end } in &self.pieces {
            if let Some([first, second]) = controls {
                let cubic = [corners[corners.len() - 1], first, second, end];
                corners.extend(
                    (1..sides).map(|at| point_on(&cubic, f64::from(at) / f64::from(sides))),
                );
            }
            corners.push(end);
        }
        corners
    }
}

/// One piece for the whole polyline, or else the inner corner at which to split it.
fn fit_piece(polyline: &[Point<2>], tolerance: f64) -> Result<Piece, usize> {
    let (start, end, inner) = (polyline[0], polyline[polyline.len() - 1], 1..polyline.len() - 1);
    let off_chord = |index: usize| distance_to_segment(polyline[index], start, end);
    let farthest = inner.clone().max_by(|&a, &b| off_chord(a).total_cmp(&off_chord(b)));
    let Some(farthest) = farthest.filter(|&index| off_chord(index) > tolerance) else {
        return Ok(Piece { controls: None, end });
    };
    if polyline.len() < MIN_FITTED {
        return Err(farthest);
    }
    let with_middle = |side: &[Point<2>]| [side[0], scaled(add(side[0], side[1]), 0.5)];
    let samples: Vec<Point<2>> = polyline.windows(2).flat_map(with_middle).chain([end]).collect();
    let mut along = vec![0.0];
    for side in samples.windows(2) {
        along.push(along[along.len() - 1] + distance(side[0], side[1]));
    }
    let length = along[along.len() - 1];
    along.iter_mut().for_each(|share| *share /= length);
    for _ in 0..ITERATIONS {
        let cubic @ [_, first, second, _] = least_squares(&samples, &along).ok_or(farthest)?;
        for (share, &sample) in along.iter_mut().zip(&samples) {
            *share = nearer_share(&cubic, sample, *share);
        }
        let is_near = |(&share, &sample)| distance(point_on(&cubic, share), sample) <= tolerance;
        // Long handles make loops, which can pass every sample.
        let is_tame = distance(start, first) + distance(second, end) <= length;
        if is_tame && along.iter().zip(&samples).all(is_near) {
            return Ok(Piece { controls: Some([first, second]), end });
        }
    }
    Err(farthest)
}

fn bernstein(t: f64) -> [f64; 4] {
    let s = 1.0 - t;
    [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t]
}

fn weighted_sum(cubic: &Cubic, weights: [f64; 4]) -> Point<2> {
    cubic.iter().zip(weights).fold([0.0; 2], |sum, (&point, by)| add(sum, scaled(point, by)))
}

fn point_on(cubic: &Cubic, t: f64) -> Point<2> {
    weighted_sum(cubic, bernstein(t))
}

/// One Gauss–Newton step toward the parameter of the cubic's nearest point to `target`.
fn nearer_share(cubic: &Cubic, target: Point<2>, t: f64) -> f64 {
    let s = 1.0 - t;
    let slopes = [-s * s, s * (s - 2.0 * t), t * (2.0 * s - t), t * t].map(|slope| 3.0 * slope);
    let tangent = weighted_sum(cubic, slopes);
    let speed = length_squared(tangent).max(f64::MIN_POSITIVE);
    (t + dot(sub(target, point_on(cubic, t)), tangent) / speed).clamp(0.0, 1.0)
}

/// The cubic from the first sample to the last that is nearest to the samples at these parameters.
fn least_squares(samples: &[Point<2>], along: &[f64]) -> Option<Cubic> {
    let (start, end) = (samples[0], samples[samples.len() - 1]);
    let ([mut aa, mut ab, mut bb], [mut ra, mut rb]) = ([0.0; 3], [[0.0; 2]; 2]);
    for (&sample, &t) in samples.iter().zip(along) {
        let [of_start, a, b, of_end] = bernstein(t);
        let rest = sub(sample, add(scaled(start, of_start), scaled(end, of_end)));
        [aa, ab, bb] = [aa + a * a, ab + a * b, bb + b * b];
        [ra, rb] = [add(ra, scaled(rest, a)), add(rb, scaled(rest, b))];
    }
    let determinant = aa * bb - ab * ab;
    let solved = |own: Point<2>, other: Point<2>, diagonal: f64| {
        scaled(sub(scaled(own, diagonal), scaled(other, ab)), 1.0 / determinant)
    };
    (determinant > 1e-12).then(|| [start, solved(ra, rb, bb), solved(rb, ra, aa), end])
}
