//! Counts for one pixel alone, where only the buckets' own width is loose.

use super::counter::Counter;
use super::histogram::{Buckets, MAX_BUCKETS, NodeTolerance};
use super::rivals::{Band, Rivals, runs, span};
use super::solver::{BallSolver, RADIUS_ERRORS};
use crate::geometry::{Ball, PixelRect, larger, length_squared};

/// One count reaches this many times the squared radius that it starts from. What it finds often
/// settles the larger radii, which cost more.
const MAX_REACH: f32 = 8.0;
/// With more sites than this too near for single precision, the pixel is left unsolved.
const MAX_TOO_NEAR: usize = 512;

pub(super) struct LoneSearch<'a> {
    solver: &'a BallSolver<'a>,
    counter: &'a mut Counter,
    pixel: [u32; 2],
    /// The influence of the best ball so far, and its squared radius if this search found it.
    lower: f64,
    pub radius_squared: Option<f64>,
    /// An upper bound on the radii searched.
    pub upper: f64,
}

impl<'a> LoneSearch<'a> {
    pub fn new(
        solver: &'a BallSolver<'a>,
        counter: &'a mut Counter,
        pixel: [u32; 2],
        lower: f64,
    ) -> Self {
        Self { solver, counter, pixel, lower, radius_squared: None, upper: 0.0 }
    }

    /// Bounds the squared radii of `bands` that are under `limit`.
    pub fn search(&mut self, mut bands: &[Band], limit: f32) {
        let mut done = 0.0;
        loop {
            let threshold = self.solver.threshold(self.lower);
            while let [first, rest @ ..] = bands
                && (first.bound <= threshold || first.to <= done)
            {
                self.upper = larger(self.upper, if first.to <= done { 0.0 } else { first.bound });
                bands = rest;
            }
            let Some(from) =
                bands.first().map(|band| band.from.max(done)).filter(|&from| from < limit)
            else {
                return;
            };
            let reach = if limit.is_finite() { limit } else { (MAX_REACH * from).max(bands[0].to) };
            let within = bands.iter().take_while(|band| band.from < reach);
            let last = within.filter(|band| band.bound > threshold).last();
            done = last.map_or(reach, |band| band.to.min(reach));
            self.count([from, done]);
        }
    }

    fn count(&mut self, [from, to]: [f32; 2]) {
        let solver = self.solver;
        let least = solver.min_squared_radius;
        if to <= least {
            return self.search_exactly(least);
        }
        let buckets = Buckets::over([from.max(least), to], solver.lone_shift);
        let around = solver.rectangle(&solver.centres_of(PixelRect::single(self.pixel)));
        self.counter.count(
            solver,
            around,
            buckets,
            NodeTolerance { ratio: solver.node_ratio, size: 0.0 },
        );
        if from < least && self.counter.inner_weight.is_some() {
            self.search_exactly(least);
        }
        let Some(peak) = self.counter.steps.get(self.counter.peak).copied() else { return };
        // The ball must hold all that was counted, however the positions were rounded.
        let stretch = if self.counter.histogram.has_nodes { solver.node_ratio } else { 1.0 };
        let edge = f64::from(peak.to * stretch);
        let radius = edge.sqrt() * (1.0 + 1e-6) + RADIUS_ERRORS * solver.position_error;
        self.offer(peak.weight, radius * radius);
        let threshold = solver.threshold(self.lower);
        if peak.bound <= threshold || buckets.shift == solver.lone_shift {
            self.upper = larger(self.upper, peak.bound);
            return;
        }
        // The span was too wide for the finest buckets, so what is still open is counted in parts.
        let mut open = Rivals::default();
        self.counter.add_bands([from, to], threshold, &mut open);
        self.upper = larger(self.upper, open.settled);
        let part_bits = (MAX_BUCKETS as u32 / 8) << buckets.shift;
        for [from, to] in runs(&open.bands).map(span) {
            for first in (from.to_bits()..to.to_bits()).step_by(part_bits as usize) {
                self.count([first, (first + part_bits).min(to.to_bits())].map(f32::from_bits));
            }
        }
    }

    fn offer(&mut self, weight: f64, radius_squared: f64) {
        let influence = self.solver.influence(weight, radius_squared.sqrt());
        if influence > self.lower {
            (self.lower, self.radius_squared) = (influence, Some(radius_squared));
        }
    }

    /// Tries every ball up to a squared radius of `limit`, in double precision.
    #[cold]
    fn search_exactly(&mut self, limit: f32) {
        let (kd, space) = (self.solver.kd, self.solver.space);
        let (frame, mut sites) = (space.frame.moved_to(space.world_centre(self.pixel)), Vec::new());
        if !kd.collect_in(
            &Ball { frame, radius_squared: f64::from(limit) },
            MAX_TOO_NEAR,
            &mut sites,
        ) {
            self.upper = f64::INFINITY;
            return;
        }
        let squared = |site| length_squared(frame.local(kd.position(site)));
        sites.sort_by(|&a, &b| squared(a).total_cmp(&squared(b)));
        let mut weight = 0.0;
        for site in sites {
            weight += kd.weight(site);
            // Nearer than this, a squared distance or its power may leave the range of a double.
            if squared(site) < 1e-40 {
                self.upper = f64::INFINITY;
                return;
            }
            if self.solver.may_compete(weight) {
                let bound = weight * self.solver.inverse_power(squared(site).sqrt());
                self.upper = larger(self.upper, bound);
            }
            self.offer(weight, squared(site));
        }
    }
}
