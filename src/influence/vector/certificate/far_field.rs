//! Which sources a box sums into its tables, which it opens, and which it keeps in its list.
//!
//! The error of a source in the tables never shrinks, so it is charged to a budget: a share of ε
//! times a lower bound on Fmax. While the budget holds, a small enough box always passes, and the
//! walk ends. The rules for picking sources only guess at what fits, so their constants affect the
//! speed and never the proof. The check on the tables decides.

use super::BoxCheck;
use crate::geometry::{Point, add, corner_offset, larger, scaled};
use crate::influence::certificate::LocalPoints;
use crate::influence::vector::source::{Entry, PullSource, Term};
use crate::influence::vector::tables::Rescale;
use crate::influence::vector::total_over_best;
use fearless_simd::{f64x4, prelude::*};

/// The share of the usable ε that the tables may take. The rest is for the near sources.
const BUDGET: f64 = 0.8;
/// A source is far when its error, averaged over directions, is at most this share of the budget
/// relative to its own pull.
const RELATIVE_SHARE: f64 = 0.9;
/// No one source may take more than this share of the budget in its worst direction.
const MAX_SOURCE_SHARE: f64 = 0.4;
/// Sources too weak to matter may together take about this share of it at each level.
const NEGLIGIBLE_SHARE: f64 = 0.1;
/// A node that is kept is opened if its radius is over this many half sides.
const MAX_KEPT_RADIUS: f64 = 3.0;
/// A source within two half sides of the box is never far.
const MAX_FAR_INVERSE_DISTANCE: f64 = 0.5;
/// The tolerances are multiplied by each of these in turn, until the tables are within the budget.
/// The last adds nothing to the parent's tables, so it cannot overspend.
const TOLERANCE_FACTORS: [f64; 3] = [1.0, 0.3, 0.0];

/// Terms are added this many at a time, so that they stay in the nearest cache.
const TERMS_IN_CACHE: usize = 96;

/// How much error a source may bring.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    /// On its mean error over directions, as a share of its own pull.
    pub relative: f64,
    /// On its error in its worst direction.
    pub largest: f64,
    /// An error this small is allowed whatever the source's pull.
    pub negligible: f64,
}

impl<S: Simd, const D: usize> BoxCheck<'_, S, D> {
    /// What is left of ε once the gaps between directions are paid for.
    #[inline(always)]
    pub(super) fn usable_epsilon(&self) -> f64 {
        self.model.directions.min_cosine - (1.0 - self.model.epsilon)
    }

    /// Which of four sources have errors within `tolerance`, as bits.
    #[inline(always)]
    pub(super) fn within_tolerance(
        sources: &PullSource<D, f64x4<S>>,
        half_side: f64,
        tolerance: Tolerance,
    ) -> u64 {
        let PullSource { max_pull, inverse_distance, radius, curvature_error, split_gain, .. } =
            *sources;
        // Only the directions whose line crosses a source's span pay more than the curvature. Their
        // share of all directions is about 2 / π = 0.64 times the span over the distance. Along a
        // direction, a square reaches 4 / π = 1.3 half sides on average, and √2 = 1.4 at most. The
        // 0.4 estimates how far from the line a crossed source is, in spans.
        let (slope, span) = (max_pull * inverse_distance, radius + 1.3 * half_side);
        let mean =
            curvature_error + span * inverse_distance * (split_gain + span * slope * 0.4) * 0.64;
        let worst = curvature_error + split_gain + (span + 1.4 * half_side) * slope;
        let fits = mean.simd_le(max_pull * tolerance.relative) & worst.simd_le(tolerance.largest);
        (fits | worst.simd_le(tolerance.negligible)).to_bitmask()
    }

    /// Inherits the parent's tables, and adds the sources that are far from this box.
    #[inline(always)]
    pub(super) fn sum_far_field(&mut self) {
        let (parent, frame) = (self.parent, self.frame);
        let side_scale = parent.frame.scale / frame.scale;
        let pull_scale = self.model.falloff.of(side_scale);
        let centre = parent.frame.local(frame.centre);
        let corners: [Point<D>; 8] =
            std::array::from_fn(|corner| add(centre, scaled(corner_offset(corner), side_scale)));
        let (share, lower_bound) =
            (BUDGET * self.usable_epsilon(), parent.lower_bound * pull_scale);
        let unspent = if lower_bound > 0.0 {
            1.0 - parent.slack * pull_scale / (share * lower_bound)
        } else {
            1.0
        };
        self.state.frame = frame;
        for factor in TOLERANCE_FACTORS {
            // Once half of the budget is spent, the tolerances shrink with what is left.
            let share_now = share * factor * (2.0 * unspent).clamp(0.0, 1.0);
            self.state.tables.inherit(
                self.simd,
                &parent.tables,
                &corners[..1 << D],
                Rescale { pull: pull_scale, side: side_scale },
            );
            self.state.far_total = parent.far_total * pull_scale;
            self.classify_sources(Tolerance {
                relative: RELATIVE_SHARE * share_now,
                largest: MAX_SOURCE_SHARE * share_now * lower_bound,
                negligible: NEGLIGIBLE_SHARE * share_now * lower_bound
                    / parent.list.len().max(1) as f64,
            });
            let (slack, from_tables) = self.state.tables.slack_and_lower_bound(self.simd);
            let summed = self.state.far_total / total_over_best::<D>();
            (self.state.slack, self.state.lower_bound) =
                (slack, larger(lower_bound, larger(from_tables, summed)));
            if slack <= share * self.state.lower_bound {
                break;
            }
        }
    }

    /// Sends each source of the parent's list to the tables or to this box's list, opening wide
    /// nodes.
    #[inline(always)]
    fn classify_sources(&mut self, tolerance: Tolerance) {
        let (falloff, frame) = (&self.model.falloff, self.frame);
        let local = LocalPoints { kd: self.model.kd(), frame: &frame, half_side: 1.0 };
        self.scratch.pending.clone_from(&self.parent.list);
        self.scratch.near.clear();
        self.scratch.terms.clear();
        self.state.list.clear();
        (self.opened_count, self.far_count) = (0, 0);
        let (mut ignored, mut next) = (0.0, 0);
        while next < self.scratch.pending.len() {
            let count = (self.scratch.pending.len() - next).min(4);
            let sources =
                PullSource::four(self.simd, local, &self.scratch.pending[next..], falloff);
            let fitting = Self::within_tolerance(&sources, 1.0, tolerance)
                & sources.inverse_distance.simd_lt(MAX_FAR_INVERSE_DISTANCE).to_bitmask();
            for lane in 0..count {
                let (entry, source) = (self.scratch.pending[next + lane], sources.lane(lane));
                match entry {
                    _ if source.max_pull <= tolerance.negligible => {
                        ignored += source.max_pull;
                        self.far_count += 1;
                    }
                    _ if fitting >> lane & 1 == 1 => {
                        self.scratch.terms.push(Term::new(self.simd, &source, 1.0, falloff));
                        self.state.far_total += source.min_pull;
                    }
                    Entry::Node(node)
                        if source.radius > MAX_KEPT_RADIUS || source.radius == 0.0 =>
                    {
                        self.open(node)
                    }
                    _ => {
                        self.state.list.push(entry);
                        self.scratch.near.push(source);
                    }
                }
            }
            next += count;
            if self.scratch.terms.len() >= TERMS_IN_CACHE || next == self.scratch.pending.len() {
                let (tables, terms) = (&mut self.state.tables, &self.scratch.terms);
                self.simd.vectorize(
                    #[inline(always)]
                    || tables.add(self.simd, &self.model.directions, terms, 1.0),
                );
                self.far_count += terms.len();
                self.scratch.terms.clear();
            }
        }
        self.state.tables.widen(ignored);
    }
}
