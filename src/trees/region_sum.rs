//! Adds up the sites in a region, a k-d node at a time.

use super::KdTree;
use super::kd_tree::KdNode;
use crate::geometry::Region;
use crate::points::Aggregate;
use fearless_simd::{f64x4, prelude::*, u64x4};
use std::array::from_fn;

/// The sums of the whole nodes, and in four lanes those of the sites that were tested.
pub(crate) struct RegionSum<S: Simd, const D: usize> {
    whole: Aggregate<D>,
    weight: f64x4<S>,
    moment: [f64x4<S>; D],
    id: u64x4<S>,
    rows: u64x4<S>,
}

impl<S: Simd, const D: usize> RegionSum<S, D> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        let (zero, none) = (f64x4::splat(simd, 0.0), u64x4::splat(simd, 0));
        Self { whole: Aggregate::ZERO, weight: zero, moment: [zero; D], id: none, rows: none }
    }

    #[inline(always)]
    pub fn add_whole(&mut self, node: &KdNode<D>) {
        self.whole += node.aggregate;
    }

    /// Adds those of the node's sites that are in `region`.
    #[inline(always)]
    pub fn add_part(&mut self, kd: &KdTree<D>, node: &KdNode<D>, region: &impl Region<D>) {
        let (simd, origin) = (self.weight.simd, kd.origin());
        let (zero, none) = (f64x4::splat(simd, 0.0), u64x4::splat(simd, 0));
        let lane = f64x4::from_slice(simd, &[0.0, 1.0, 2.0, 3.0]);
        let mut left = f64x4::splat(simd, f64::from(node.range().len() as u32));
        for first in node.range().step_by(4) {
            let four = first..first + 4;
            let positions = kd.four_positions(simd, first);
            let inside = region.contains_each(&positions) & lane.simd_lt(left);
            left -= 4.0;
            let weights = inside.select(f64x4::from_slice(simd, &kd.weights[four.clone()]), zero);
            self.weight += weights;
            for axis in 0..D {
                self.moment[axis] += (positions[axis] - origin[axis]) * weights;
            }
            self.id += inside.select(u64x4::from_slice(simd, &kd.ids[four.clone()]), none);
            self.rows += inside.select(u64x4::from_slice(simd, &kd.rows[four]), none);
        }
    }

    #[inline(always)]
    pub fn total(mut self) -> Aggregate<D> {
        self.whole += Aggregate {
            weight: self.weight.as_slice().iter().sum(),
            moment: from_fn(|axis| self.moment[axis].as_slice().iter().sum()),
            id: self.id.as_slice().iter().fold(0, |sum: u64, &part| sum.wrapping_add(part)),
            rows: self.rows.as_slice().iter().sum::<u64>() as u32,
        };
        self.whole
    }
}
