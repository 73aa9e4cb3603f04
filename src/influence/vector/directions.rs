//! The fixed directions along which pulls are added up.

use crate::geometry::{Point, normalised};
use crate::trees::{HeightOrders, KdTree};
use fearless_simd::{f64x4, prelude::*};
use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::Arc;

/// Unit vectors in opposite pairs: number `k + pairs` is the reverse of number `k`.
pub(crate) struct Directions<const D: usize> {
    components: [Vec<f64>; D],
    /// How far each reaches across the cube [−1, 1]: the sum of its components' sizes.
    spans: Vec<f64>,
    /// A multiple of four.
    pub pairs: usize,
    /// Every unit vector has at least this product with one of them.
    pub min_cosine: f64,
}

impl<const D: usize> Directions<D> {
    /// Few enough to be quick, and enough to use up only a small part of `epsilon`.
    pub fn for_epsilon(epsilon: f64) -> Self {
        // Space needs far more directions for the same loss, so it is given a larger share.
        let (forward, min_cosine) =
            if D == 2 { on_circle(epsilon / 5.0) } else { on_cube(epsilon / 3.0) };
        let all: Vec<Point<D>> = forward
            .iter()
            .copied()
            .chain(forward.iter().map(|unit| unit.map(|part| -part)))
            .collect();
        Self {
            components: from_fn(|axis| all.iter().map(|unit| unit[axis]).collect()),
            spans: all.iter().map(|unit| unit.iter().map(|part| part.abs()).sum()).collect(),
            pairs: forward.len(),
            min_cosine,
        }
    }

    /// The sites in order along each of them.
    pub fn height_orders(&self, kd: &KdTree<D>) -> Arc<HeightOrders<D>> {
        kd.height_orders((0..self.pairs).map(|pair| self.get(pair)).collect())
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        2 * self.pairs
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> Point<D> {
        from_fn(|axis| self.components[axis][index])
    }

    #[inline(always)]
    pub fn span(&self, index: usize) -> f64 {
        self.spans[index]
    }

    /// The four directions from `first` on.
    #[inline(always)]
    pub fn four<S: Simd>(&self, simd: S, first: usize) -> FourDirections<S, D> {
        let spans = f64x4::from_slice(simd, &self.spans[first..first + 4]);
        let mut components = [spans; D];
        for (lanes, along) in components.iter_mut().zip(&self.components) {
            *lanes = f64x4::from_slice(simd, &along[first..first + 4]);
        }
        FourDirections { components, spans }
    }
}

pub(crate) struct FourDirections<S: Simd, const D: usize> {
    pub components: [f64x4<S>; D],
    pub spans: f64x4<S>,
}

impl<S: Simd, const D: usize> FourDirections<S, D> {
    #[inline(always)]
    pub fn dot(&self, vector: Point<D>) -> f64x4<S> {
        let mut sum = self.components[0] * vector[0];
        for (&lanes, &along) in self.components[1..].iter().zip(&vector[1..]) {
            sum += lanes * along;
        }
        sum
    }
}

/// Evenly spaced directions over half a circle, and their `min_cosine`, which is at least `1 −
/// loss`.
fn on_circle<const D: usize>(loss: f64) -> (Vec<Point<D>>, f64) {
    let pairs = ((PI / 2.0 / (1.0 - loss).acos()).ceil() as usize).next_multiple_of(4);
    let unit = |index: usize| {
        let (sine, cosine) = (PI * index as f64 / pairs as f64).sin_cos();
        from_fn(|axis| if axis == 0 { cosine } else { sine })
    };
    ((0..pairs).map(unit).collect(), (PI / 2.0 / pairs as f64).cos())
}

/// The centres of an m × m grid on three faces of a cube. Any point of a face is within √2 / m
/// of one, and projecting onto the sphere inside only shortens that chord.
fn on_cube<const D: usize>(loss: f64) -> (Vec<Point<D>>, f64) {
    let side = (loss.recip().sqrt().ceil() as usize).next_multiple_of(2);
    let along = |step: usize| (2 * step + 1) as f64 / side as f64 - 1.0;
    let unit = |index: usize| {
        let on_face = [1.0, along(index % side), along(index / side % side)];
        normalised(from_fn(|axis| on_face[(axis + index / (side * side)) % 3]))
    };
    ((0..3 * side * side).map(unit).collect(), 1.0 - 1.0 / (side * side) as f64)
}
