//! The checked point set.

mod aggregate;
mod arrangement;
mod generate;
mod sample;
mod total_weight;

pub(crate) use aggregate::Aggregate;
pub(crate) use arrangement::Arrangement;
pub(crate) use generate::Pattern;
pub(crate) use sample::sample_rows;
pub(crate) use total_weight::sum_rounded_up;

use crate::Error;
use crate::geometry::{Bounds, MAX_DIMENSIONS, Point};
use crate::limits::{MAX_COORDINATE, MAX_POINTS, MAX_WEIGHT, MIN_WEIGHT};
use rayon::prelude::*;
use std::cmp::Ordering;

/// Weighted points in 2, 3 or 4 dimensions, known to be within the limits.
///
/// Points at the same position act as one point with their summed weight, but each keeps its own
/// index in a cluster's members.
#[derive(Debug, Clone)]
pub struct PointSet<const D: usize = 2> {
    /// The distinct positions, in lexicographic order.
    sites: Vec<Site<D>>,
    /// Input indices, grouped by site.
    rows: Vec<u32>,
    bounds: Bounds<D>,
    hash: u64,
}

/// All the input points at one position.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Site<const D: usize> {
    pub position: Point<D>,
    pub weight: f64,
    /// Where its points start in [`PointSet::rows`].
    first: u32,
    /// How many they are.
    pub rows: u32,
}

impl<const D: usize> PointSet<D> {
    /// Points of weight 1. No points at all is a valid set.
    ///
    /// # Errors
    /// A coordinate is not finite or beyond ±1e100, or there are over 5,000,000 points.
    pub fn new(points: impl IntoIterator<Item = [f64; D]>) -> Result<Self, Error> {
        Self::weighted(points.into_iter().map(|point| (point, 1.0)))
    }

    /// Points with a weight each. Weight k acts as k copies.
    ///
    /// ```
    /// let points = civd::PointSet::weighted([([0.0, 0.0], 3.0), ([1.0, 0.0], 0.5)])?;
    /// assert_eq!(points.len(), 2);
    /// # Ok::<(), civd::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::new`], or a weight is not between 1e-50 and 1e50.
    pub fn weighted(points: impl IntoIterator<Item = ([f64; D], f64)>) -> Result<Self, Error> {
        const { assert!(2 <= D && D <= MAX_DIMENSIONS, "points have 2, 3 or 4 dimensions") };
        let points = points.into_iter();
        let mut sites = Vec::with_capacity(points.size_hint().0.min(MAX_POINTS));
        let mut hash = 0;
        for (index, (position, weight)) in points.enumerate() {
            check_point(index, position, weight)?;
            // Adding zero turns −0 into 0, so that the two merge.
            let position = position.map(|value| value + 0.0);
            hash = position.into_iter().chain([weight]).fold(hash, mixed_in);
            sites.push(Site { position, weight, first: index as u32, rows: 1 });
        }
        // Until the sites are sorted, `first` is the point's own input index.
        sites.par_sort_unstable_by(|a, b| by_position(a, b).then(a.first.cmp(&b.first)));
        let rows = sites.iter().map(|site| site.first).collect();
        for (rank, site) in sites.iter_mut().enumerate() {
            site.first = rank as u32;
        }
        sites.dedup_by(|next, kept| {
            let same = next.position == kept.position;
            if same {
                kept.weight += next.weight;
                kept.rows += 1;
            }
            same
        });
        let bounds = Bounds::of(sites.iter().map(|site| site.position));
        Ok(Self { sites, rows, bounds, hash })
    }

    /// The number of points, duplicates included.
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// Whether there are no points.
    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Equal for the same points in the same order, and all but surely different otherwise. It is 0
    /// for no points.
    pub(crate) fn hash(&self) -> u64 {
        self.hash
    }

    pub(crate) fn sites(&self) -> &[Site<D>] {
        &self.sites
    }

    /// The input indices of a site's points, in increasing order.
    pub(crate) fn rows_of(&self, site: &Site<D>) -> &[u32] {
        &self.rows[site.first as usize..][..site.rows as usize]
    }

    pub(crate) fn bounds(&self) -> Bounds<D> {
        self.bounds
    }
}

/// The checks that every point passes on entry.
pub(crate) fn check_point<const D: usize>(
    index: usize,
    position: Point<D>,
    weight: f64,
) -> Result<(), Error> {
    if index >= MAX_POINTS {
        return Err(Error::TooManyPoints);
    }
    if let Some(value) = position.into_iter().find(|value| !is_coordinate(*value)) {
        return Err(Error::Coordinate { index, value });
    }
    if !(MIN_WEIGHT..=MAX_WEIGHT).contains(&weight) {
        return Err(Error::Weight { index, value: weight });
    }
    Ok(())
}

pub(crate) fn is_coordinate(value: f64) -> bool {
    value.abs() <= MAX_COORDINATE
}

/// One step of a hash, with the random generator as its mixing function.
fn mixed_in(hash: u64, value: f64) -> u64 {
    fastrand::Rng::with_seed(hash ^ value.to_bits()).u64(..)
}

fn by_position<const D: usize>(a: &Site<D>, b: &Site<D>) -> Ordering {
    (0..D).fold(Ordering::Equal, |order, axis| {
        order.then_with(|| a.position[axis].total_cmp(&b.position[axis]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn duplicates_merge_into_one_weight_and_keep_their_rows() {
        let set = PointSet::new([[1.0, 0.0], [0.0, 2.0], [1.0, -0.0]]).unwrap();
        assert_eq!((set.len(), set.sites().len()), (3, 2));
        assert_eq!(set.sites()[1].weight, 2.0);
        assert_eq!(set.rows_of(&set.sites()[1]), [0, 2]);
    }

    #[test]
    fn bad_values_are_refused_with_their_index() {
        for value in [f64::NAN, f64::INFINITY, -1.1e100] {
            let message = PointSet::new([[0.0, 0.0], [1.0, value]]).unwrap_err().to_string();
            assert!(message.contains("point 1") && message.contains("1e100"), "{message}");
        }
        for weight in [0.0, -1.0, f64::NAN, 1e51] {
            let error = PointSet::weighted([([0.0, 0.0], weight)]).unwrap_err();
            assert!(matches!(error, Error::Weight { index: 0, .. }));
        }
    }

    #[test]
    fn an_endless_source_stops_at_the_limit() {
        let error = PointSet::new(std::iter::repeat([0.0, 0.0])).unwrap_err();
        assert_eq!(error, Error::TooManyPoints);
    }
}
