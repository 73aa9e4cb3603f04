//! One half-plane against every direction, at the corners of the box.
//!
//! With u the chosen direction and ρ = (1 − ε) / `min_cosine`, it is enough that for every
//! direction v the cluster's pull along u is at least ρ times the most that any cluster pulls along
//! v. A near source adds min(a · b, (a − ρv) · b) to that margin, where b is its pull and a is u
//! for a member and zero otherwise. This is concave in b, so the corners decide. An error e in b
//! costs only |a − ρv| e, which is small for the members that the cluster shares with a close
//! rival.

use super::{Attempt, BoxCheck, Scratch};
use crate::geometry::{Region, add, dot, larger, length, smaller};
use crate::influence::ROUNDING;
use crate::influence::vector::source::{Entry, Term};
use crate::influence::vector::tables::{Rescale, four};
use fearless_simd::{f64x4, prelude::*};

impl<S: Simd, const D: usize> BoxCheck<'_, S, D> {
    /// The direction whose lower bound is best, summed over the corners, and its mean pull.
    #[inline(always)]
    fn best_direction(&mut self) -> (usize, f64) {
        let Scratch { terms, exact, trial_tables, .. } = &mut *self.scratch;
        let (directions, corners) = (&self.model.directions, (1 << D) as f64);
        exact.clear();
        exact.extend(
            terms.iter().map(|term| {
                (0..1 << D).fold([0.0; D], |sum, corner| add(sum, term.pull_at(corner)))
            }),
        );
        // The sum over the corners is their number times the blend at the centre.
        trial_tables.inherit(
            self.simd,
            &self.state.tables,
            &[[0.0; D]],
            Rescale { pull: corners, side: 0.0 },
        );
        trial_tables.add_exact(self.simd, directions, exact);
        let (direction, pull) = super::probe::best_of(&trial_tables.lower);
        (direction, pull / corners)
    }

    #[inline(always)]
    pub(super) fn corner_test(&mut self) -> Attempt {
        let (simd, model) = (self.simd, self.model);
        self.scratch.terms.clear();
        for source in &self.scratch.near {
            self.scratch.terms.push(Term::new(simd, source, 1.0, &model.falloff));
        }
        let (direction, pull) = self.best_direction();
        let side = self.half_space(direction);
        let Scratch { near, terms, is_member, .. } = &mut *self.scratch;
        let tables = &self.state.tables;

        // The cluster's own pull along u at each corner: its part of the margin, and an upper
        // bound.
        let (mut own, mut max_own) = ([0.0; 8], [0.0; 8]);
        for corner in 0..1 << D {
            own[corner] = tables.lower[tables.row(corner) + direction] - tables.backward[direction];
            max_own[corner] = tables.upper[tables.row(corner) + direction];
        }
        is_member.clear();
        for ((source, term), &entry) in near.iter().zip(terms.iter()).zip(&self.state.list) {
            let height = dot(term.centroid, side.normal);
            let (inside, is_split) = match entry {
                Entry::Site(site) => (side.contains(model.kd().position(site)), false),
                Entry::Node(_) => (
                    height > 0.0,
                    height.abs() <= term.radius + ROUNDING * (term.radius + length(term.centroid)),
                ),
            };
            is_member.push(inside && !is_split);
            for corner in 0..1 << D {
                if is_split {
                    own[corner] -= term.slope * model.directions.span(direction);
                    max_own[corner] += source.max_pull;
                } else if inside {
                    let along = dot(term.pull_at(corner), side.normal);
                    own[corner] += along;
                    max_own[corner] += along + term.curvature_error;
                }
            }
        }

        let needed = (1.0 - model.epsilon) * (1.0 + 2.0 * ROUNDING) / model.directions.min_cosine;
        let zero = f64x4::splat(simd, 0.0);
        let mut worst = [zero + f64::INFINITY; 8];
        for first in (0..model.directions.count()).step_by(4) {
            let rivals = model.directions.four(simd, first);
            let apart =
                (rivals.dot(side.normal) * (-2.0 * needed) + (1.0 + needed * needed)).sqrt();
            let (mut losses, mut gains) = ([zero; 8], zero);
            for (term, &is_member) in terms.iter().zip(is_member.iter()) {
                let error = term.curvature_error;
                // Both in units of the rival's pull, so that the factor ρ is applied once.
                let (if_left, if_taken) = if is_member {
                    (zero + error / needed, apart * (error / needed))
                } else {
                    (zero, zero + error)
                };
                for (corner, loss) in losses.iter_mut().enumerate().take(1 << D) {
                    *loss += (rivals.dot(term.pull_at(corner)) + if_taken).max(if_left);
                }
                let is_crossed =
                    rivals.dot(term.centroid).abs().simd_le(rivals.spans + term.radius);
                gains += is_crossed.select(zero + term.split_gain, zero);
            }
            for corner in 0..1 << D {
                let rival = four(simd, &tables.upper, tables.row(corner) + first) + losses[corner];
                worst[corner] = worst[corner].min((rival + gains) * -needed + own[corner]);
            }
        }

        // A margin of a share m of the cluster's own pull proves ρ / (1 − m).
        let mut margin = f64::INFINITY;
        for corner in 0..1 << D {
            let share = worst[corner].reduce_min() / larger(max_own[corner], f64::MIN_POSITIVE);
            margin = if share.is_nan() { f64::NEG_INFINITY } else { smaller(margin, share) };
        }
        let ratio = model.directions.min_cosine * needed / (1.0 - margin);
        let ratio = if margin < 0.0 { smaller(ratio, 1.0 - model.epsilon) } else { ratio };
        Attempt::HalfPlane { direction, pull, ratio }
    }
}
