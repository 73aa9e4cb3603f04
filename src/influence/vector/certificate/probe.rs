//! The same bounds at a single query point, where only nodes are loose.

use super::Trial;
use super::folding::Allowance;
use crate::geometry::{larger, scaled};
use crate::influence::Cluster;
use crate::influence::vector::source::{Entry, Source, Term};
use crate::influence::vector::tables::greatest;
use crate::trees::{KdNodeId, SiteId};
use fearless_simd::{f64x4, prelude::*};

/// Nearer than one over this, in half sides, a pull may overflow.
const MAX_NEARNESS: f64 = 1e20;

/// Reading this many points in a row is quicker than judging their nodes.
const READ_WHOLE: usize = 32;

/// The first of the greatest values, and its index.
#[inline(always)]
pub(super) fn best_of(values: &[f64]) -> (usize, f64) {
    let (mut best, mut most) = (0, f64::NEG_INFINITY);
    for (index, &value) in values.iter().enumerate() {
        best = if value > most { index } else { best };
        most = larger(value, most);
    }
    (best, most)
}

impl<S: Simd, const D: usize> Trial<'_, S, D> {
    #[inline(always)]
    pub(super) fn probe(mut self) -> Option<Cluster<D>> {
        let (parent, directions) = (self.parent, &self.model.directions);
        let query = parent.frame.local(self.frame.centre);
        for boldness in [0.6, 0.08, 0.0] {
            let share = boldness * self.usable_epsilon();
            let negligible = 0.2 * share * parent.floor / parent.list.len().max(1) as f64;
            let largest = 0.5 * share * parent.floor;
            if let Err(site) = self.gather(Allowance { relative: share, largest, negligible }) {
                let is_on_it = self.model.kd().position(site) == self.frame.centre;
                return self.alone(Entry::Site(site), f64::INFINITY, 1.0).filter(|_| is_on_it);
            }
            let tables = &mut self.scratch.trial;
            tables.inherit(self.simd, &parent.tables, &[query], (1.0, 0.0));
            tables.add(self.simd, directions, &self.scratch.terms, 0.0);
            tables.add_exact(self.simd, directions, &self.scratch.exact);
            let (direction, pull) = best_of(&tables.lower);
            let ratio = pull * directions.cover / greatest(self.simd, &tables.upper);
            if self.passes(ratio) {
                return Some(self.side(direction, pull, ratio));
            }
        }
        None
    }

    /// Opens the list until each node is smooth. Fails with a point that is all but at the query point.
    #[inline(always)]
    fn gather(&mut self, allowance: Allowance) -> Result<(), SiteId> {
        let (kd, law, frame) = (self.model.kd(), self.model.falloff, self.frame);
        self.scratch.pending.clone_from(&self.parent.list);
        self.scratch.terms.clear();
        self.scratch.exact.clear();
        let mut next = 0;
        while next < self.scratch.pending.len() {
            let count = (self.scratch.pending.len() - next).min(4);
            let sources =
                Source::four(self.simd, (kd, &self.scratch.pending[next..]), (&frame, 0.0), law);
            let smooth = Self::smooth_among(&sources, 0.0, allowance);
            for lane in 0..count {
                let source = sources.lane(lane);
                match self.scratch.pending[next + lane] {
                    Entry::Site(site) if source.nearness > MAX_NEARNESS => return Err(site),
                    Entry::Site(_) => self
                        .scratch
                        .exact
                        .push(scaled(source.centroid, source.most * source.nearness)),
                    Entry::Node(_)
                        if smooth >> lane & 1 == 1 && source.nearness <= MAX_NEARNESS =>
                    {
                        self.scratch.terms.push(Term::new(self.simd, &source, 0.0, law));
                    }
                    Entry::Node(node) if kd.node(node).range().len() <= READ_WHOLE => {
                        self.read_whole(node)?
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
    fn read_whole(&mut self, node: KdNodeId) -> Result<(), SiteId> {
        let (kd, frame, zero) = (self.model.kd(), self.frame, f64x4::splat(self.simd, 0.0));
        let range = kd.node(node).range();
        for (weights, first) in kd.weights_in(range.clone()).chunks(4).zip(range.step_by(4)) {
            let (mut offsets, mut squared) = (kd.four_positions(self.simd, first), zero);
            for (along, centre) in offsets.iter_mut().zip(frame.centre) {
                *along = (*along - centre) * frame.scale;
                squared += *along * *along;
            }
            let nearness = (zero + 1.0) / squared.sqrt();
            let factors = self.model.falloff.of_each(nearness) * nearness;
            for (lane, weight) in weights.iter().enumerate() {
                if nearness[lane] > MAX_NEARNESS {
                    return Err(SiteId((first + lane) as u32));
                }
                self.scratch.exact.push(offsets.map(|along| along[lane] * factors[lane] * weight));
            }
        }
        Ok(())
    }
}
