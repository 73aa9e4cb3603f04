//! Samples the paper's three properties on a user's model.

use super::answers::{BadAnswer, Checked, picked, quoted};
use super::samples::{Sampler, moved};
use super::{CustomModel, Member};
use crate::format::short;
use crate::geometry::{MAX_DIMENSIONS, Point, add, normalised, scaled};
use crate::job::{Cancelled, Job};
use std::fmt;

/// For each property. The point sets grow from 1 to `MAX_POINTS`, so a fault shows on few points.
const TRIALS: usize = 2000;
const MAX_POINTS: usize = 8;
/// A 𝒫 that grows too slowly shows only against a crowd this large, or points this heavy.
const MAX_CROWD: f64 = 2000.0;
const MAX_WEIGHT: f64 = 1e6;
/// The share by which rounding may put a model's answers off.
const ROUNDING: f64 = 1e-7;

/// What a [`CustomModel`] must have.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Property {
    /// Scaling or turning about the query point multiplies every influence by the same factor.
    Similarity,
    /// Small moves change an influence by no more than [`CustomModel::instability`] says.
    Locality,
    /// Points as far as [`CustomModel::domination_factor`] says hardly matter.
    Domination,
    /// No answer is NaN, negative or otherwise out of range.
    ValidAnswers,
    /// No subset beats the one that [`CustomModel::best_subset`] gives.
    BestSubset,
}

/// A property that a model lacks, with the points that show it. Its text gives the figures.
#[derive(Clone, PartialEq)]
pub struct Violation<const D: usize = 2> {
    property: Property,
    problem: String,
    points: Vec<Member<D>>,
    changed: Vec<Member<D>>,
}

impl<const D: usize> Violation<D> {
    /// The property that is broken.
    pub fn property(&self) -> Property {
        self.property
    }

    /// What goes wrong, without the points.
    pub(crate) fn problem(&self) -> &str {
        &self.problem
    }

    /// The points that show it, as seen from the query point. There are none if δ or 𝒫 is wrong by
    /// itself.
    pub fn points(&self) -> &[Member<D>] {
        &self.points
    }

    /// The same points once they were scaled, turned or moved, or the far ones were left out.
    pub fn changed_points(&self) -> &[Member<D>] {
        &self.changed
    }
}

impl<const D: usize> fmt::Display for Violation<D> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = match self.property {
            Property::Similarity => "the model breaks similarity",
            Property::Locality => "the model breaks locality",
            Property::Domination => "the model breaks domination",
            Property::ValidAnswers | Property::BestSubset => "the model gave a bad answer",
        };
        write!(formatter, "{heading}: {}{}", self.problem, quoted(&self.points))
    }
}

/// `unwrap`, and `?` in `main`, print this, so it is the sentence too.
impl<const D: usize> fmt::Debug for Violation<D> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl<const D: usize> std::error::Error for Violation<D> {}

impl<const D: usize> From<BadAnswer<D>> for Violation<D> {
    fn from(BadAnswer { problem, points }: BadAnswer<D>) -> Self {
        Self { property: Property::ValidAnswers, problem, points, changed: Vec::new() }
    }
}

/// Tries a model on some thousands of small point sets, which are the same every time. It can find
/// a fault, but cannot prove that there is none.
///
/// ```
/// use civd::{CustomModel, Member, Property};
///
/// /// A bell curve has a width of its own, so zooming changes which cluster is best.
/// struct Bell;
///
/// impl CustomModel for Bell {
///     fn influence(&self, cluster: &[Member]) -> f64 {
///         cluster.iter().map(|point| point.weight() * (-point.distance().powi(2)).exp()).sum()
///     }
///     fn instability(&self, x: f64) -> f64 { 3.0 * x }
///     fn domination_factor(&self, n: f64) -> f64 { n }
/// }
///
/// let violation = civd::check_model(&Bell).unwrap_err();
/// assert_eq!(violation.property(), Property::Similarity);
/// assert_eq!(violation.points().len(), 2);
/// ```
///
/// # Errors
/// The first property that is found broken, in the order of similarity, locality, domination and
/// the best subset.
pub fn check_model<const D: usize>(model: &impl CustomModel<D>) -> Result<(), Violation<D>> {
    const { assert!(2 <= D && D <= MAX_DIMENSIONS, "points have 2, 3 or 4 dimensions") };
    let mut check = Check::new(model);
    let trials: [Trial<'_, D>; 4] =
        [Check::similarity, Check::locality, Check::domination, Check::best_subset];
    trials.into_iter().try_for_each(|trial| check.run(trial))
}

/// The paper's three properties, each with what breaks it, if anything is found to.
pub(crate) fn check_properties(
    model: &dyn CustomModel,
    job: &Job,
) -> Result<Vec<(Property, Option<Violation>)>, Cancelled> {
    let trials: [(Property, Trial<'_, 2>); 3] = [
        (Property::Similarity, Check::similarity),
        (Property::Locality, Check::locality),
        (Property::Domination, Check::domination),
    ];
    let run =
        |(property, trial)| job.check().map(|()| (property, Check::new(model).run(trial).err()));
    trials.into_iter().map(run).collect()
}

/// One sample of one property, on so many points.
type Trial<'a, const D: usize> = fn(&mut Check<'a, D>, usize) -> Result<(), Violation<D>>;

struct Check<'a, const D: usize> {
    model: Checked<'a, D>,
    sampler: Sampler<D>,
}

impl<'a, const D: usize> Check<'a, D> {
    fn new(model: &'a dyn CustomModel<D>) -> Self {
        Self { model: Checked(model), sampler: Sampler { random: fastrand::Rng::with_seed(1) } }
    }

    fn run(&mut self, trial: Trial<'a, D>) -> Result<(), Violation<D>> {
        (0..TRIALS).try_for_each(|number| trial(self, 1 + number * MAX_POINTS / TRIALS))
    }

    /// All the points, and some of them, must change by the same factor.
    fn similarity(&mut self, count: usize) -> Result<(), Violation<D>> {
        let points = self.sampler.points(count + 1);
        let (change, changed) = if self.sampler.random.bool() {
            let factor = self.sampler.between(0.01, 100.0);
            let changed = moved(&points, |_, point| scaled(point.offset(), factor));
            (format!("scaling by {}", short(factor)), changed)
        } else {
            let (angle, axis) =
                (360.0 * self.sampler.random.f64(), self.sampler.random.usize(1..D));
            let (sine, cosine) = angle.to_radians().sin_cos();
            let changed = moved(&points, |_, point| {
                let mut offset = point.offset();
                let (u, v) = (offset[axis - 1], offset[axis]);
                (offset[axis - 1], offset[axis]) = (u * cosine - v * sine, u * sine + v * cosine);
                offset
            });
            (format!("turning by {}°", short(angle)), changed)
        };
        let part = self.sampler.random.usize(1..=count);
        let (all, all_after) = (self.model.influence(&points)?, self.model.influence(&changed)?);
        let (some, some_after) =
            (self.model.influence(&points[..part])?, self.model.influence(&changed[..part])?);
        let (one, other) = (all_after * some, some_after * all);
        if (one - other).abs() > ROUNDING * one.max(other) {
            let problem = format!(
                "{change} about the query point multiplies the influence of all the points by {}, \
                 but that of the first {part} by {}",
                all_after / all,
                some_after / some
            );
            return Err(Violation { property: Property::Similarity, problem, points, changed });
        }
        Ok(())
    }

    /// The best subset of any points is a cluster that no subset of its own beats.
    fn locality(&mut self, count: usize) -> Result<(), Violation<D>> {
        let (property, tiny) = (Property::Locality, 1e-12);
        if self.model.instability(tiny)? > 1e-3 {
            let least = short(self.model.instability(tiny)?);
            let problem = format!("δ must go to 0 with x, but δ({tiny:e}) is {least}");
            return Err(Violation { property, problem, points: Vec::new(), changed: Vec::new() });
        }
        let points = self.sampler.points(count);
        let best = self.model.best_of_all_subsets(&points)?;
        let (points, before) = (picked(&points, &best.indices), best.influence);
        let least = if self.sampler.random.bool() { 1e-4 } else { 0.02 };
        let x = self.sampler.between(least, 1.0 / 6.0);
        let allowed = self.model.instability(x)?;
        let outward = points.iter().map(|point| normalised(point.offset())).collect();
        let anyhow = points.iter().map(|_| self.sampler.direction()).collect();
        for directions in [outward, anyhow, self.steepest_moves(&points, before)?] {
            for step in [x, -x] {
                let changed = moved(&points, |index, point| {
                    add(point.offset(), scaled(directions[index], step * point.distance()))
                });
                let after = self.model.influence(&changed)?;
                if (after - before).abs() > (allowed + ROUNDING) * before {
                    let problem = format!(
                        "moving each point by {} of its distance takes the influence from {before} \
                         to {after}, and δ allows a change of only {} of it",
                        short(x),
                        short(allowed)
                    );
                    return Err(Violation { property, problem, points, changed });
                }
            }
        }
        Ok(())
    }

    /// For each point, the direction that raises the cluster's influence fastest. Random moves of
    /// several points mostly cancel.
    fn steepest_moves(
        &self,
        points: &[Member<D>],
        before: f64,
    ) -> Result<Vec<Point<D>>, BadAnswer<D>> {
        let mut slopes = vec![[0.0; D]; points.len()];
        for (own, axis) in (0..points.len()).flat_map(|own| (0..D).map(move |axis| (own, axis))) {
            let nudged = moved(points, |index, point| {
                let mut offset = point.offset();
                offset[axis] += if index == own { 1e-6 * point.distance() } else { 0.0 };
                offset
            });
            slopes[own][axis] = self.model.influence(&nudged)? - before;
        }
        Ok(slopes.into_iter().map(normalised).collect())
    }

    /// A few near points, against others that are only just far enough to be left out.
    fn domination(&mut self, count: usize) -> Result<(), Violation<D>> {
        let near = self.sampler.random.usize(1..=count.div_ceil(2));
        let far = match count < MAX_POINTS {
            true => count + 1 - near,
            false => self.sampler.between(10.0, MAX_CROWD) as usize,
        };
        let weights = self.sampler.weights(near + far, MAX_WEIGHT);
        let (x, factor) =
            (self.sampler.between(0.02, 0.49), self.model.domination_factor(&weights)?);
        let scale = self.sampler.between(0.01, 100.0);
        let changed = self.sampler.beyond(scale, &weights[..near]);
        let nearest = changed.iter().map(Member::distance).fold(f64::INFINITY, f64::min);
        let others = self.sampler.beyond(nearest * factor / x * (1.0 + ROUNDING), &weights[near..]);
        let points = [&changed[..], &others].concat();
        let kept = self.model.best_of_all_subsets(&changed)?.influence;
        let best = match points.len() <= MAX_POINTS {
            true => self.model.best_of_all_subsets(&points)?.influence,
            // Some of the subsets are enough to show a fault.
            false => self.model.influence(&points)?.max(self.model.influence(&others)?),
        };
        if kept < (1.0 - x - ROUNDING) * best {
            let problem = format!(
                "all but the first {near} of the points are over 𝒫(n) / x = {} / {} times as far as \
                 the nearest, yet leaving them out keeps only {} of the best influence, not 1 − x",
                short(factor),
                short(x),
                short(kept / best)
            );
            return Err(Violation { property: Property::Domination, problem, points, changed });
        }
        Ok(())
    }

    fn best_subset(&mut self, count: usize) -> Result<(), Violation<D>> {
        let points = self.sampler.points(count);
        let (own, best) = (self.model.best(&points)?, self.model.best_of_all_subsets(&points)?);
        if own.influence < (1.0 - ROUNDING) * best.influence {
            let problem = format!(
                "`best_subset` gave {:?}, with an influence of {}, but {:?} has {}",
                own.indices, own.influence, best.indices, best.influence
            );
            let (property, changed) = (Property::BestSubset, Vec::new());
            return Err(Violation { property, problem, points, changed });
        }
        Ok(())
    }
}
