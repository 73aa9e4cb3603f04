//! The same bounds at a single query point, where only nodes are loose.

use super::BoxCheck;
use super::far_field::Tolerance;
use crate::geometry::{larger, scaled};
use crate::influence::Cluster;
use crate::influence::certificate::LocalPoints;
use crate::influence::vector::source::{Entry, PullSource, Term};
use crate::influence::vector::tables::{Rescale, greatest};
use crate::trees::{KdNodeId, SiteId};
use fearless_simd::{f64x4, prelude::*};

/// Nearer than one over this, in half sides, a pull may overflow.
const MAX_INVERSE_DISTANCE: f64 = 1e20;

/// Reading this many points in a row is quicker than bounding their nodes.
const MAX_SCANNED: usize = 32;

/// The shares of the usable ε that nodes' errors may take, tried in turn until a cluster passes. A
/// larger share opens fewer nodes, and the last reads every point of the list.
const ERROR_SHARES: [f64; 3] = [0.6, 0.08, 0.0];
/// Of that share, what one node may take in its worst direction, and what all the weakest may take
/// together. They guess at what will pass, and the ratio decides.
const MAX_SOURCE_SHARE: f64 = 0.5;
const NEGLIGIBLE_SHARE: f64 = 0.2;

/// The first of the greatest values, and its index.
#[inline(always)]
pub(super) fn best_of(values: &[f64]) -> (usize, f64) {
    let (mut best, mut max) = (0, f64::NEG_INFINITY);
    for (index, &value) in values.iter().enumerate() {
        best = if value > max { index } else { best };
        max = larger(value, max);
    }
    (best, max)
}

impl<S: Simd, const D: usize> BoxCheck<'_, S, D> {
    #[inline(always)]
    pub(super) fn probe(mut self) -> Option<Cluster<D>> {
        let (parent, directions) = (self.parent, &self.model.directions);
        let query = parent.frame.local(self.frame.centre);
        for factor in ERROR_SHARES {
            let share = factor * self.usable_epsilon();
            let negligible =
                NEGLIGIBLE_SHARE * share * parent.lower_bound / parent.list.len().max(1) as f64;
            let largest = MAX_SOURCE_SHARE * share * parent.lower_bound;
            if let Err(site) = self.gather(Tolerance { relative: share, largest, negligible }) {
                let is_on_it = self.model.kd().position(site) == self.frame.centre;
                return self
                    .single_point(Entry::Site(site), f64::INFINITY, 1.0)
                    .filter(|_| is_on_it);
            }
            let tables = &mut self.scratch.trial_tables;
            tables.inherit(self.simd, &parent.tables, &[query], Rescale { pull: 1.0, side: 0.0 });
            tables.add(self.simd, directions, &self.scratch.terms, 0.0);
            tables.add_exact(self.simd, directions, &self.scratch.exact);
            let (direction, pull) = best_of(&tables.lower);
            let ratio = pull * directions.min_cosine / greatest(self.simd, &tables.upper);
            if self.passes(ratio) {
                return Some(self.half_space_cluster(direction, pull, ratio));
            }
        }
        None
    }

    /// Opens the list until each node is within `tolerance`. Fails with a point that is too near
    /// the query point for its pull to be computed.
    #[inline(always)]
    fn gather(&mut self, tolerance: Tolerance) -> Result<(), SiteId> {
        let (kd, falloff, frame) = (self.model.kd(), &self.model.falloff, self.frame);
        let local = LocalPoints { kd, frame: &frame, half_side: 0.0 };
        self.scratch.pending.clone_from(&self.parent.list);
        self.scratch.terms.clear();
        self.scratch.exact.clear();
        let mut next = 0;
        while next < self.scratch.pending.len() {
            let count = (self.scratch.pending.len() - next).min(4);
            let sources =
                PullSource::four(self.simd, local, &self.scratch.pending[next..], falloff);
            let fitting = Self::within_tolerance(&sources, 0.0, tolerance);
            for lane in 0..count {
                let source = sources.lane(lane);
                match self.scratch.pending[next + lane] {
                    Entry::Site(site) if source.inverse_distance > MAX_INVERSE_DISTANCE => {
                        return Err(site);
                    }
                    Entry::Site(_) => self
                        .scratch
                        .exact
                        .push(scaled(source.centroid, source.max_pull * source.inverse_distance)),
                    Entry::Node(_)
                        if fitting >> lane & 1 == 1
                            && source.inverse_distance <= MAX_INVERSE_DISTANCE =>
                    {
                        self.scratch.terms.push(Term::new(self.simd, &source, 0.0, falloff));
                    }
                    Entry::Node(node) if kd.node(node).range().len() <= MAX_SCANNED => {
                        self.scan(node)?
                    }
                    Entry::Node(node) => self.open(node),
                }
            }
            next += count;
        }
        Ok(())
    }

    /// Takes the exact pull of each of a node's points.
    #[inline(always)]
    fn scan(&mut self, node: KdNodeId) -> Result<(), SiteId> {
        let (kd, frame, zero) = (self.model.kd(), self.frame, f64x4::splat(self.simd, 0.0));
        let range = kd.node(node).range();
        for (weights, first) in kd.weights_in(range.clone()).chunks(4).zip(range.step_by(4)) {
            let (mut offsets, mut squared) = (kd.four_positions(self.simd, first), zero);
            for (along, centre) in offsets.iter_mut().zip(frame.centre) {
                *along = (*along - centre) * frame.scale;
                squared += *along * *along;
            }
            let inverse_distance = (zero + 1.0) / squared.sqrt();
            let factors = self.model.falloff.of_each(inverse_distance) * inverse_distance;
            for (lane, weight) in weights.iter().enumerate() {
                if inverse_distance[lane] > MAX_INVERSE_DISTANCE {
                    return Err(SiteId((first + lane) as u32));
                }
                self.scratch.exact.push(offsets.map(|along| along[lane] * factors[lane] * weight));
            }
        }
        Ok(())
    }
}
