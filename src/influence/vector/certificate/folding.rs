//! Which sources a box opens, folds or keeps.
//!
//! Folded slack never shrinks, so it is charged to a budget: a share of ε times a floor on
//! Fmax. While the budget holds, a small enough box always passes, and the walk ends. The rules
//! for picking sources only guess at what fits; the check on the tables decides.

use super::Trial;
use crate::geometry::{Point, add, corner_offset, larger, scaled};
use crate::influence::vector::source::{Entry, Source, Term};
use crate::influence::vector::total_over_best;
use fearless_simd::Simd;

/// The share of the usable ε that folding may take.
const BUDGET: f64 = 0.6;
/// A source is folded when its error, averaged over directions, is this share of the budget
/// relative to its own pull.
const RELATIVE: f64 = 0.6;
/// No one source may take more than this share of the budget in its worst direction.
const LARGEST: f64 = 0.4;
/// Sources too weak to matter may together take about this share of it at each level.
const NEGLIGIBLE: f64 = 0.1;
/// A node that is kept is opened if its radius is over this many half sides.
const WIDEST_KEPT: f64 = 1.5;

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

    /// Whether a source's errors are within `allowance`.
    #[inline(always)]
    pub(super) fn is_smooth(&self, source: &Source<D>, half: f64, allowance: Allowance) -> bool {
        let law = self.model.falloff;
        let (curved, slope) = (source.curvature_error(half, law), source.most * source.nearness);
        // Only the lines that cross the source's span pay the rest.
        let span = 1.3 * half + source.radius;
        let parted = source.parting_gain(law);
        let mean = curved + 0.64 * span * source.nearness * (parted + 0.4 * span * slope);
        let worst = curved + parted + (span + 1.4 * half) * slope;
        (mean <= allowance.relative * source.most && worst <= allowance.largest)
            || worst <= allowance.negligible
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
        while let Some(&entry) = self.scratch.pending.get(next) {
            next += 1;
            let source = Source::new(kd, entry, &frame, 1.0, law);
            if source.most <= allowance.negligible {
                ignored += source.most;
                self.folded += 1;
            } else if source.nearness < 0.5 && self.is_smooth(&source, 1.0, allowance) {
                self.scratch.terms.push(Term::new(self.simd, &source, 1.0, law));
                // The far side is at most a diagonal and a diameter beyond the near one.
                let depth = 2.0 * ((D as f64).sqrt() + source.radius) * source.nearness;
                self.state.folded_total += source.most * larger(1.0 - law.exponent * depth, 0.0);
                self.folded += 1;
            } else {
                match entry {
                    Entry::Node(node) if source.radius > WIDEST_KEPT || source.radius == 0.0 => {
                        self.open(node);
                    }
                    _ => {
                        self.state.list.push(entry);
                        self.scratch.near.push(source);
                    }
                }
            }
        }
        let (tables, terms) = (&mut self.state.tables, &self.scratch.terms);
        tables.widen(ignored);
        self.simd.vectorize(
            #[inline(always)]
            || tables.add(self.simd, &self.model.directions, terms, 1.0),
        );
    }
}
