//! What the author of a model writes.

use crate::geometry::length;

/// An influence function of your own, for [`Diagram::of_model`](crate::Diagram::of_model).
///
/// The paper's decomposition needs no formula, only three properties. The promise rests on them,
/// and [`check_model`](crate::check_model) samples all three.
///
/// 1. **Similarity.** Scaling or turning about the query point multiplies the influence of every
///    cluster by the same factor.
/// 2. **Locality**, with the bound δ of [`Self::instability`].
/// 3. **Domination**, with the bound 𝒫 of [`Self::domination_factor`].
///
/// Points at one position come as one [`Member`] with their summed weight, and no two members have
/// the same offset. Two may differ only in their last digit, as when a far cell takes a group to be
/// one point, so locality must hold however close they are. No member is ever on
/// the query point: there the point itself wins, with infinite influence. An answer that is NaN or
/// negative, or an infinite influence, becomes [`Error::CustomModel`](crate::Error::CustomModel).
///
/// ```
/// use civd::{CustomModel, Diagram, Job, Member, PointSet, Settings};
///
/// /// The square root of the weight, over the distance to the farthest member.
/// struct Crowd;
///
/// impl CustomModel for Crowd {
///     fn influence(&self, cluster: &[Member]) -> f64 {
///         let weight: f64 = cluster.iter().map(Member::weight).sum();
///         weight.sqrt() / cluster.iter().map(Member::distance).fold(0.0, f64::max)
///     }
///
///     fn instability(&self, x: f64) -> f64 {
///         x / (1.0 - x)
///     }
///
///     fn domination_factor(&self, n: f64) -> f64 {
///         n.sqrt()
///     }
/// }
///
/// civd::check_model(&Crowd)?;
/// let points = PointSet::new([[0.0, 0.0], [0.1, 0.0], [5.0, 5.0]])?;
/// let diagram = Diagram::of_model(points, Crowd, Settings::default(), &Job::new())?;
/// assert_eq!(diagram.members(&diagram.locate([0.0, 1.0])?), [0, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait CustomModel<const D: usize = 2>: Send + Sync {
    /// F: the influence of a cluster on the query point, which is the origin. The cluster is never
    /// empty, and the order of its members must not matter.
    fn influence(&self, cluster: &[Member<D>]) -> f64;

    /// δ(x): the most that the influence can change, as a share of itself, when each member moves
    /// by up to x times its distance. It must go to 0 with x, which is at most 1/6.
    ///
    /// It need hold only for clusters that no subset of theirs beats.
    fn instability(&self, x: f64) -> f64;

    /// 𝒫(n): leaving out points that are over 𝒫(n) / x times as far as another must keep 1 − x of
    /// the best influence, for any x below 1/2.
    ///
    /// n is the total weight over the lightest point's: with equal weights, the number of points.
    fn domination_factor(&self, n: f64) -> f64;

    /// The indices of the subset of `points` with the most influence.
    ///
    /// By default it gives `None`, and every subset is tried. That takes 2ⁿ calls of
    /// [`Self::influence`] for each cell, and is refused beyond 16 points.
    fn best_subset(&self, points: &[Member<D>]) -> Option<Vec<usize>> {
        let _ = points;
        None
    }

    /// What captions and the window call the model.
    fn name(&self) -> &str {
        "Custom"
    }
}

/// A weighted point, as seen from the query point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Member<const D: usize = 2> {
    offset: [f64; D],
    weight: f64,
    distance: f64,
}

impl<const D: usize> Member<D> {
    /// One for a test of your own model.
    pub fn new(offset: [f64; D], weight: f64) -> Self {
        Self { offset, weight, distance: length(offset) }
    }

    /// The point less the query point.
    ///
    /// If the nearest point is under 10⁻¹⁰ or over 10¹⁰ away, all the offsets are scaled alike to
    /// bring it near 1, so that their powers do not overflow.
    pub fn offset(&self) -> [f64; D] {
        self.offset
    }

    /// The summed weight of the points at this position.
    pub fn weight(&self) -> f64 {
        self.weight
    }

    /// The length of the offset, which is above zero.
    pub fn distance(&self) -> f64 {
        self.distance
    }
}
