//! Random points about a query point at the origin, for the check of a user's model.

use super::Member;
use crate::geometry::{Point, add, length, normalised, scaled};
use fastrand::Rng;

pub(super) struct Sampler<const D: usize> {
    pub random: Rng,
}

impl<const D: usize> Sampler<D> {
    /// From `least` to `most`, evenly on a log scale.
    pub fn between(&mut self, least: f64, most: f64) -> f64 {
        least * (most / least).powf(self.random.f64())
    }

    pub fn direction(&mut self) -> Point<D> {
        loop {
            let vector = [(); D].map(|()| 2.0 * self.random.f64() - 1.0);
            if (0.1..1.0).contains(&length(vector)) {
                return normalised(vector);
            }
        }
    }

    /// All equal half of the time, and otherwise up to `most`.
    pub fn weights(&mut self, count: usize, most: f64) -> Vec<f64> {
        let most = if self.random.bool() { 1.0 } else { most };
        (0..count).map(|_| self.between(1.0, most).round()).collect()
    }

    /// Points at least `nearest` away: all round, in one clump, or all but at one position.
    pub fn beyond(&mut self, nearest: f64, weights: &[f64]) -> Vec<Member<D>> {
        let (middle, spread) =
            (self.direction(), [1e-4, 0.1, 0.7, 3.0, 20.0][self.random.usize(..5)]);
        let member = |&weight: &f64| {
            let direction = normalised(add(middle, scaled(self.direction(), spread)));
            Member::new(scaled(direction, nearest * self.between(1.0, 1.0 + spread)), weight)
        };
        weights.iter().map(member).collect()
    }

    /// `count` points, at any ordinary scale.
    pub fn points(&mut self, count: usize) -> Vec<Member<D>> {
        let (nearest, weights) = (self.between(0.01, 100.0), self.weights(count, 20.0));
        self.beyond(nearest, &weights)
    }
}

/// The same points, each at the offset that `change` gives for its index and itself.
pub(super) fn moved<const D: usize>(
    points: &[Member<D>],
    mut change: impl FnMut(usize, &Member<D>) -> Point<D>,
) -> Vec<Member<D>> {
    let member =
        |(index, point): (usize, &Member<D>)| Member::new(change(index, point), point.weight());
    points.iter().enumerate().map(member).collect()
}
