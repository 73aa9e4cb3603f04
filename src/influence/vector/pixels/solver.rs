//! What every square of one view shares.

use crate::influence::pixels::{InversePower, PixelSpace};
use crate::influence::vector::Directions;
use crate::trees::{HeightOrders, KdTree};
use std::array::from_fn;
use std::sync::Arc;

pub(super) struct PullSolver<'a> {
    pub kd: &'a KdTree<2>,
    pub space: &'a PixelSpace,
    pub epsilon: f64,
    pub exponent: f64,
    /// 1 / r^(t + 1).
    pub power: InversePower,
    pub directions: Directions<2>,
    /// The first of each pair of opposite directions.
    pub pairs: Vec<[f32; 2]>,
    /// All the directions, eight at a time, as their x and their y.
    pub eights: Vec<[[f32; 8]; 2]>,
    /// `None` in a view too small to repay them.
    pub orders: Option<Arc<HeightOrders<2>>>,
    /// One over the mean weight.
    pub per_weight: f64,
    /// The most pull that can be lost below the range of single precision.
    pub underflow: f32,
}

impl<'a> PullSolver<'a> {
    pub fn new(kd: &'a KdTree<2>, space: &'a PixelSpace, epsilon: f64, exponent: f64) -> Self {
        let directions = Directions::for_epsilon(epsilon);
        let unit = |index: usize| directions.get(index).map(|along| along as f32);
        let eight = |first: usize| from_fn(|axis| from_fn(|lane| unit(first + lane)[axis]));
        let orders = Some(directions.height_orders(kd)).filter(|orders| orders.are_made());

        // 1 / r^(t + 1) is lost only below 3e-38, and its product with a weight is lost only there too.
        let lost = 3e-38_f64.powf(exponent / (exponent + 1.0)) + 3e-38 * space.max_distance;
        Self {
            kd,
            space,
            epsilon,
            exponent,
            power: InversePower::new(exponent + 1.0),
            pairs: (0..directions.pairs).map(unit).collect(),
            eights: (0..directions.count()).step_by(8).map(eight).collect(),
            directions,
            orders,
            per_weight: kd.len() as f64 / kd.root().aggregate.weight,
            underflow: (lost * kd.len() as f64) as f32,
        }
    }

    #[inline(always)]
    pub fn relative_weight(&self, weight: f64) -> f32 {
        (weight * self.per_weight) as f32
    }
}
