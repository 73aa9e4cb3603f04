//! What is known of a set of points without listing them.

use super::Site;
use crate::geometry::{Point, add, scaled, sub};

/// Sums over a set of points. Aggregates of disjoint sets add.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Aggregate<const D: usize> {
    pub weight: f64,
    /// Σ weight · (position − origin), where the origin is the centre of all the points' bounds.
    pub moment: Point<D>,
    /// A sum of per-point hashes: the set's identity, however it was reached.
    pub id: u64,
    /// Input points, duplicates included.
    pub rows: u32,
}

impl<const D: usize> Aggregate<D> {
    pub const ZERO: Self = Self { weight: 0.0, moment: [0.0; D], id: 0, rows: 0 };

    /// The identity comes from `first_row` and not from the position, so it survives a move.
    pub fn of(site: &Site<D>, first_row: u32, origin: Point<D>) -> Self {
        Self {
            weight: site.weight,
            moment: scaled(sub(site.position, origin), site.weight),
            // The generator is the hash. Seeds far apart give outputs that are less alike.
            id: fastrand::Rng::with_seed(u64::from(first_row) << 20).u64(..),
            rows: site.rows,
        }
    }

    /// The centroid, relative to the origin.
    pub fn centroid_offset(&self) -> Point<D> {
        self.moment.map(|sum| sum / self.weight)
    }
}

impl<const D: usize> std::ops::AddAssign for Aggregate<D> {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        self.weight += other.weight;
        self.moment = add(self.moment, other.moment);
        self.id = self.id.wrapping_add(other.id);
        self.rows += other.rows;
    }
}

impl<const D: usize> std::iter::Sum for Aggregate<D> {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut total = Self::ZERO;
        for part in parts {
            total += part;
        }
        total
    }
}
