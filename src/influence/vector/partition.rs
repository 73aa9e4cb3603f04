//! The optimal hyperplane partition: the longest sum of any subset of some vectors.

use crate::geometry::{Point, add, dot, length, length_squared, normalised, scaled, sub};
use std::array::from_fn;

/// Sort keys hold an index below this many bits, and an angle above.
const INDEX_BITS: u32 = 23;
/// Vectors this close to a pivot's line share its plane's edge, whichever way the plane turns.
const PARALLEL: f64 = 1e-9;

/// The sum of the best subset, which is the vectors with a positive product with that sum.
///
/// O(n log n) in the plane. In space each vector in turn is a pivot that a plane turns about.
pub(super) fn strongest_sum<const D: usize>(vectors: &[Point<D>]) -> Point<D> {
    let mut best = Longest([0.0; D], 0.0);
    let mut sweep = Sweep::default();
    if D == 2 {
        sweep.run(vectors, |vector| Some([vector[0], vector[1]]), |sum| best.offer(sum));
        return best.0;
    }
    for pivot in vectors.iter().map(|&vector| normalised(vector)).filter(|&p| p != [0.0; D]) {
        let across = perpendiculars(pivot);
        let mut along = [[0.0; D]; 2];
        let project = |vector: Point<D>| {
            let flat = across.map(|axis| dot(vector, axis));
            let height = dot(vector, pivot);
            if flat[0].abs() + flat[1].abs() > PARALLEL * height.abs() {
                return Some(flat);
            }
            along[usize::from(height < 0.0)] = add(along[usize::from(height < 0.0)], vector);
            None
        };
        sweep.sort(vectors, project);
        sweep.turn(vectors, |sum| along.iter().for_each(|&line| best.offer(add(sum, line))));
    }
    best.0
}

struct Longest<const D: usize>(Point<D>, f64);

impl<const D: usize> Longest<D> {
    #[inline]
    fn offer(&mut self, sum: Point<D>) {
        let squared = length_squared(sum);
        if squared > self.1 {
            *self = Self(sum, squared);
        }
    }
}

/// Two unit vectors at right angles to each other and to `unit`.
fn perpendiculars<const D: usize>(unit: Point<D>) -> [Point<D>; 2] {
    let cross = |a: Point<D>, b: Point<D>| -> Point<D> {
        from_fn(|i| a[(i + 1) % D] * b[(i + 2) % D] - a[(i + 2) % D] * b[(i + 1) % D])
    };
    let least = (0..D).min_by(|&a, &b| unit[a].abs().total_cmp(&unit[b].abs()));
    let first = cross(unit, from_fn(|axis| f64::from(Some(axis) == least)));
    let first = scaled(first, 1.0 / length(first));
    [first, cross(unit, first)]
}

/// A line turning half a circle about the origin.
#[derive(Default)]
struct Sweep {
    /// The angle at which the line meets a vector, whether it starts below, and its index.
    keys: Vec<u64>,
}

impl Sweep {
    fn run<const D: usize>(
        &mut self,
        vectors: &[Point<D>],
        project: impl FnMut(Point<D>) -> Option<[f64; 2]>,
        offer: impl FnMut(Point<D>),
    ) {
        self.sort(vectors, project);
        self.turn(vectors, offer);
    }

    fn sort<const D: usize>(
        &mut self,
        vectors: &[Point<D>],
        mut project: impl FnMut(Point<D>) -> Option<[f64; 2]>,
    ) {
        self.keys.clear();
        self.keys.extend(vectors.iter().zip(0u64..).filter_map(|(&vector, index)| {
            let [x, y] = project(vector)?;
            let is_below = y < 0.0 || (y == 0.0 && x < 0.0);
            let x = if is_below { -x } else { x };
            // Rises with the angle, from 0 to 2, and needs no arctangent.
            let turn = 1.0 - x / (x.abs() + y.abs());
            let angle = (turn * (1u64 << (61 - INDEX_BITS)) as f64) as u64;
            Some((angle << 1 | u64::from(is_below)) << INDEX_BITS | index)
        }));
        self.keys.sort_unstable();
    }

    /// Offers the sum on each side of the line, at each of its positions.
    fn turn<const D: usize>(&self, vectors: &[Point<D>], mut offer: impl FnMut(Point<D>)) {
        let unpack = |key: u64| {
            (vectors[(key & ((1 << INDEX_BITS) - 1)) as usize], (key >> INDEX_BITS & 1) as usize)
        };
        let mut sides = [[0.0; D]; 2];
        for (vector, side) in self.keys.iter().map(|&key| unpack(key)) {
            sides[side] = add(sides[side], vector);
        }
        let [mut above, mut below] = sides;
        offer(above);
        offer(below);
        for (vector, side) in self.keys.iter().map(|&key| unpack(key)) {
            let moved = scaled(vector, if side == 0 { 1.0 } else { -1.0 });
            (above, below) = (sub(above, moved), add(below, moved));
            offer(above);
            offer(below);
        }
    }
}
