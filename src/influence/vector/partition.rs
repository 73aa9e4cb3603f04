//! The optimal hyperplane partition: the longest sum of any subset of some vectors.

use crate::geometry::{Point, add, dot, length, length_squared, normalised, scaled, sub};
use std::array::from_fn;

/// A sort key is an angle, a bit for the vector's side, and an index of this many bits, which is
/// enough for the limit on points.
const INDEX_BITS: u32 = 23;
/// Directions this close give sums whose lengths agree to the last bit.
const FINEST_PATCH: f64 = 1e-9;

/// The sum of the best subset, which is the vectors with a positive product with that sum.
pub(super) fn strongest_sum<const D: usize>(vectors: &[Point<D>]) -> Point<D> {
    let mut best = Longest { sum: [0.0; D], squared: 0.0 };
    if D == 2 {
        sweep(vectors, &mut best)
    } else {
        search_sphere(vectors, &mut best)
    }
    best.sum
}

struct Longest<const D: usize> {
    sum: Point<D>,
    squared: f64,
}

impl<const D: usize> Longest<D> {
    #[inline]
    fn offer(&mut self, sum: Point<D>) {
        let squared = length_squared(sum);
        if squared > self.squared {
            *self = Self { sum, squared };
        }
    }
}

/// In the plane: turns a line half a circle, and offers the sum on each side of it at each stop.
fn sweep<const D: usize>(vectors: &[Point<D>], best: &mut Longest<D>) {
    let mut sides = [[0.0; D]; 2];
    let key = |(&vector, index): (&Point<D>, u64)| {
        let (x, y) = (vector[0], vector[1]);
        let is_below = y < 0.0 || (y == 0.0 && x < 0.0);
        sides[usize::from(is_below)] = add(sides[usize::from(is_below)], vector);
        // Rises with the line's angle, from 0 to 2, and needs no arctangent.
        let turn = 1.0 - if is_below { -x } else { x } / (x.abs() + y.abs());
        // Up to 2, so this leaves room in 64 bits for the side and the index.
        let angle = (turn * (1u64 << (61 - INDEX_BITS)) as f64) as u64;
        (angle << 1 | u64::from(is_below)) << INDEX_BITS | index
    };
    let mut keys: Vec<u64> = vectors.iter().zip(0..).map(key).collect();
    keys.sort_unstable();
    let [mut above, mut below] = sides;
    for key in keys {
        let vector = vectors[(key & ((1 << INDEX_BITS) - 1)) as usize];
        let moved = scaled(vector, if key >> INDEX_BITS & 1 == 0 { 1.0 } else { -1.0 });
        (above, below) = (sub(above, moved), add(below, moved));
        best.offer(above);
        best.offer(below);
    }
}

/// The directions through a square on one face of the cube [−1, 1]³.
struct Patch<const D: usize> {
    face: usize,
    centre: Point<D>,
    /// The sum of the vectors that are taken for all of them.
    taken: Point<D>,
    /// The vectors that are taken for some and not for others, with their lengths.
    undecided: Vec<(Point<D>, f64)>,
}

/// In space: quarters patches of directions until each has one subset, or cannot hold the best.
///
/// If the best sum points into a patch, then the subset at the patch's centre pulls at least
/// that sum's length times the cosine between them. This looks at far fewer planes than the
/// O(n²) that there are.
fn search_sphere<const D: usize>(vectors: &[Point<D>], best: &mut Longest<D>) {
    let all = || vectors.iter().map(|&vector| (vector, length(vector))).collect();
    let face = |index: usize| {
        let centre = from_fn(|axis| if axis == index / 2 { [1.0, -1.0][index % 2] } else { 0.0 });
        Patch { face: index / 2, centre, taken: [0.0; D], undecided: all() }
    };
    let (mut patches, mut half): (Vec<Patch<D>>, f64) = ((0..2 * D).map(face).collect(), 1.0);
    while !patches.is_empty() && half > FINEST_PATCH {
        half /= 2.0;
        let chord = half * std::f64::consts::SQRT_2;
        let quarters = patches.iter().flat_map(|patch| (0..4).map(move |index| (patch, index)));
        let mut bounded: Vec<(Patch<D>, f64)> = Vec::new();
        for (patch, index) in quarters {
            let mut quarter = Patch { undecided: Vec::new(), ..*patch };
            for bit in 0..2 {
                quarter.centre[(patch.face + 1 + bit) % D] += [-half, half][index >> bit & 1];
            }
            let (direction, mut partly) = (normalised(quarter.centre), [0.0; D]);
            for &(vector, size) in &patch.undecided {
                let height = dot(vector, direction);
                if height.abs() < chord * size {
                    quarter.undecided.push((vector, size));
                    partly = add(partly, scaled(vector, f64::from(height > 0.0)));
                } else if height > 0.0 {
                    quarter.taken = add(quarter.taken, vector);
                }
            }
            let sum = add(quarter.taken, partly);
            best.offer(sum);
            bounded.push((quarter, dot(sum, direction) / (1.0 - 0.5 * chord * chord)));
        }
        // A patch that could win only by rounding is not worth splitting.
        let to_beat = best.squared.sqrt() * (1.0 + 1e-14);
        bounded.retain(|(patch, bound)| *bound > to_beat && !patch.undecided.is_empty());
        patches = bounded.into_iter().map(|(patch, _)| patch).collect();
    }
}
