//! Counts for one pixel alone, where only the buckets' own width is loose.

use super::counter::Counter;
use super::histogram::{Buckets, MAX_BUCKETS, NodeTolerance};
use super::rivals::{Band, Rivals, runs, span};
use super::sites::Rectangle;
use super::solver::{BallSolver, SummedBall};
use crate::geometry::{Ball, PixelRect, larger, length_squared};

/// One count reaches this many times the squared radius that it starts from. What it finds often
/// settles the larger radii, which cost more.
const MAX_REACH: f32 = 8.0;
/// With more sites than this too near for single precision, the pixel is left unsolved.
const MAX_TOO_NEAR: usize = 512;

/// A ball about the pixel.
enum Found {
    /// Its squared radius. It is summed only if nothing beats it.
    Counted(f64),
    Summed(SummedBall),
}

pub(super) struct LoneSearch<'a> {
    solver: &'a BallSolver<'a>,
    counter: &'a mut Counter,
    pixel: [u32; 2],
    /// The influence of the best ball so far, and that ball if this search found it.
    lower: f64,
    found: Option<Found>,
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
        Self { solver, counter, pixel, lower, found: None, upper: 0.0 }
    }

    /// The best ball that it found, if that beats the one that the pixel had.
    pub fn best_ball(mut self) -> Option<SummedBall> {
        self.found.take().map(|found| match found {
            Found::Counted(radius_squared) => self.sum_ball(radius_squared),
            Found::Summed(ball) => ball,
        })
    }

    fn sum_ball(&mut self, radius_squared: f64) -> SummedBall {
        let centre = self.solver.space.world_centre(self.pixel);
        self.counter.summer.sum_ball(self.solver, centre, radius_squared)
    }

    fn rectangle(&self) -> Rectangle {
        self.solver.rectangle(&self.solver.centres_of(PixelRect::single(self.pixel)))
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
            let level;
            (level, done) = self.counter.next_source([from, done]);
            match level {
                Some(level) => self.read(level, [from, done]),
                None => self.count([from, done]),
            }
        }
    }

    /// Sectors are looser than a count, so their best ball is summed at once to see what it settles.
    fn read(&mut self, level: usize, span: [f32; 2]) {
        let solver = self.solver;
        self.counter.read(solver, level, self.rectangle(), span);
        if let Some(peak) = self.counter.peak().filter(|it| it.bound > solver.threshold(self.lower))
        {
            let summed = self.sum_ball(f64::from(peak.peak_radius_squared));
            let influence =
                solver.influence(summed.aggregate.weight, summed.ball.radius_squared.sqrt());
            self.offer(influence, Found::Summed(summed));
        }
        self.count_open_bands(span, u32::MAX);
    }

    /// Counts again what the last count leaves open, in parts of at most so many steps of an `f32`.
    fn count_open_bands(&mut self, whole: [f32; 2], part_bits: u32) {
        let mut open = Rivals::default();
        self.counter.add_bands(whole, self.solver.threshold(self.lower), &mut open);
        self.upper = larger(self.upper, open.settled);
        for [from, to] in runs(&open.bands).map(|run| span(run).map(f32::to_bits)) {
            for first in (from..to).step_by(part_bits as usize) {
                self.count([first, first.saturating_add(part_bits).min(to)].map(f32::from_bits));
            }
        }
    }

    fn count(&mut self, [from, to]: [f32; 2]) {
        let solver = self.solver;
        let least = solver.min_squared_radius;
        if to <= least {
            return self.search_exactly(least);
        }
        let buckets = Buckets::over([from.max(least), to], solver.lone_shift);
        let tolerance = NodeTolerance { ratio: solver.node_ratio, size: 0.0 };
        self.counter.count(solver, self.rectangle(), buckets, tolerance);
        if from < least && self.counter.inner_weight.is_some() {
            self.search_exactly(least);
        }
        let Some(peak) = self.counter.peak() else { return };
        // The ball must hold all that was counted, however the positions were rounded.
        let stretch = if self.counter.histogram.has_nodes { solver.node_ratio } else { 1.0 };
        let edge = f64::from(peak.peak_radius_squared * stretch).sqrt();
        let radius = edge + solver.distance_error(edge);
        self.offer(solver.influence(peak.peak_weight, radius), Found::Counted(radius * radius));
        if peak.bound <= solver.threshold(self.lower) || buckets.shift == solver.lone_shift {
            self.upper = larger(self.upper, peak.bound);
        } else {
            // The span was too wide for the finest buckets.
            self.count_open_bands([from, to], (MAX_BUCKETS as u32 / 8) << buckets.shift);
        }
    }

    fn offer(&mut self, influence: f64, ball: Found) {
        if influence > self.lower {
            (self.lower, self.found) = (influence, Some(ball));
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
            let influence = self.solver.influence(weight, squared(site).sqrt());
            self.offer(influence, Found::Counted(squared(site)));
        }
    }
}
