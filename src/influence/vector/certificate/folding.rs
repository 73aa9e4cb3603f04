//! Which sources a box opens, folds or keeps.
//!
//! Folded slack never shrinks, so it is charged to a budget: a share of ε times a floor on
//! Fmax. While the budget holds, a small enough box always passes, and the walk ends. The rules
//! for picking sources only guess at what fits; the check on the tables decides.

use super::Trial;
use crate::geometry::{Point, add, corner_offset, larger, scaled};
use crate::influence::vector::source::{Entry, Source, Term};
use crate::influence::vector::total_over_best;
use fearless_simd::{f64x4, prelude::*};

/// The share of the usable ε that folding may take.
const BUDGET: f64 = 0.8;
/// A source is folded when its error, averaged over directions, is this share of the budget
/// relative to its own pull.
const RELATIVE: f64 = 0.9;
/// No one source may take more than this share of the budget in its worst direction.
const LARGEST: f64 = 0.4;
/// Sources too weak to matter may together take about this share of it at each level.
const NEGLIGIBLE: f64 = 0.1;
/// A node that is kept is opened if its radius is over this many half sides.
const WIDEST_KEPT: f64 = 3.0;

/// Terms are added this many at a time, so that they stay in the nearest cache.
const TERMS_IN_CACHE: usize = 96;

/// How much error a source may bring.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    pub relative: f64,
    pub largest: f64,
    pub negligible: f64,
}

impl<S: Simd, const D: usize> Trial<'_, S, D> {
    /// What is left of ε once the gaps between directions are paid for.
    #[inline(always)]
    pub(super) fn usable_epsilon(&self) -> f64 {
        self.model.directions.cover - (1.0 - self.model.epsilon)
    }

    /// Which of four sources have errors within `allowance`, as bits.
    #[inline(always)]
    pub(super) fn smooth_among(
        sources: &Source<D, f64x4<S>>,
        half: f64,
        allowance: Allowance,
    ) -> u64 {
        let Source { most, nearness, radius, curvature_error, parting_gain, .. } = *sources;
        // Only the lines that cross a source's span pay more than the curvature.
        let (slope, span) = (most * nearness, radius + 1.3 * half);
        let mean = curvature_error + span * nearness * (parting_gain + span * slope * 0.4) * 0.64;
        let worst = curvature_error + parting_gain + (span + 1.4 * half) * slope;
        let fits = mean.simd_le(most * allowance.relative) & worst.simd_le(allowance.largest);
        (fits | worst.simd_le(allowance.negligible)).to_bitmask()
    }

    #[inline(always)]
    pub(super) fn fold(&mut self) {
        let (parent, frame) = (self.parent, self.frame);
        let shrink = parent.frame.scale / frame.scale;
        let fade = self.model.falloff.of(shrink);
        let centre = parent.frame.local(frame.centre);
        let corners: [Point<D>; 8] =
            std::array::from_fn(|corner| add(centre, scaled(corner_offset(corner), shrink)));
        let (share, floor) = (BUDGET * self.usable_epsilon(), parent.floor * fade);
        let unspent = if floor > 0.0 { 1.0 - parent.slack * fade / (share * floor) } else { 1.0 };
        self.state.frame = frame;
        for boldness in [1.0, 0.3, 0.0] {
            let share_now = share * boldness * (2.0 * unspent).clamp(0.0, 1.0);
            self.state.tables.inherit(
                self.simd,
                &parent.tables,
                &corners[..1 << D],
                (fade, shrink),
            );
            self.state.folded_total = parent.folded_total * fade;
            self.sort_sources(Allowance {
                relative: RELATIVE * share_now,
                largest: LARGEST * share_now * floor,
                negligible: NEGLIGIBLE * share_now * floor / parent.list.len().max(1) as f64,
            });
            let (slack, tabled) = self.state.tables.slack_and_floor(self.simd);
            let summed = self.state.folded_total / total_over_best::<D>();
            (self.state.slack, self.state.floor) = (slack, larger(floor, larger(tabled, summed)));
            if slack <= share * self.state.floor {
                break;
            }
        }
    }

    #[inline(always)]
    fn sort_sources(&mut self, allowance: Allowance) {
        let (kd, law, frame) = (self.model.kd(), self.model.falloff, self.frame);
        self.scratch.pending.clone_from(&self.parent.list);
        self.scratch.near.clear();
        self.scratch.terms.clear();
        self.state.list.clear();
        (self.opened, self.folded) = (0, 0);
        let (mut ignored, mut next) = (0.0, 0);
        while next < self.scratch.pending.len() {
            let count = (self.scratch.pending.len() - next).min(4);
            let sources =
                Source::four(self.simd, (kd, &self.scratch.pending[next..]), (&frame, 1.0), law);
            let smooth = Self::smooth_among(&sources, 1.0, allowance)
                & sources.nearness.simd_lt(0.5).to_bitmask();
            for lane in 0..count {
                let (entry, source) = (self.scratch.pending[next + lane], sources.lane(lane));
                match entry {
                    _ if source.most <= allowance.negligible => {
                        ignored += source.most;
                        self.folded += 1;
                    }
                    _ if smooth >> lane & 1 == 1 => {
                        self.scratch.terms.push(Term::new(self.simd, &source, 1.0, law));
                        self.state.folded_total += source.least;
                    }
                    Entry::Node(node) if source.radius > WIDEST_KEPT || source.radius == 0.0 => {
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
                self.folded += terms.len();
                self.scratch.terms.clear();
            }
        }
        self.state.tables.widen(ignored);
    }
}
