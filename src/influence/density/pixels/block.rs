//! One block of pixels, each with a best ball of its own. Pixels leave as they are proved, and the
//! rest are counted again in ever smaller parts.

use super::counter::Counter;
use super::lone::LoneSearch;
use super::near::{MAX_GATHERED, MAX_TRIED, NearSites};
use super::rivals::Rivals;
use super::solver::{BallSolver, SummedBall};
use crate::geometry::{
    Ball, Bounds, PixelRect, Region, distance, larger, length_squared, smaller, with_simd,
};
use crate::influence::pixels::{Answers, BLOCK, Batch, Square, bits_of, each_bit};
use std::array::from_fn;

/// The side of the parts whose pixels search their own small balls.
const NEAR_SIDE: u32 = 4;
/// Where sites are too dense for that, each pixel counts about this many round it.
const OWN_COUNT: f64 = 64.0;

/// What is known at one pixel.
#[derive(Clone, Copy, Default)]
struct Pixel {
    /// Its best ball's index, that ball's influence here, and the farthest that a member can be.
    ball: usize,
    lower: f64,
    reach: f64,
    /// An upper bound on the radii that the pixel has searched for itself.
    own_bound: f64,
}

pub(super) struct BlockSolver<'a> {
    solver: &'a BallSolver<'a>,
    pub counter: Counter,
    near: NearSites,
    block: Square,
    pixels: [Pixel; 64],
    balls: Vec<SummedBall>,
    answers: Answers,
    /// Buffers to use again.
    pub spare: Vec<Rivals>,
}

/// The least rectangle that holds some pixels of a block, within the block.
fn bounds_of(bits: u64) -> PixelRect {
    let columns = bits.to_le_bytes().into_iter().fold(0, |all, row| all | row);
    PixelRect {
        min: [columns.trailing_zeros(), bits.trailing_zeros() / BLOCK],
        max: [BLOCK - columns.leading_zeros(), BLOCK - bits.leading_zeros() / BLOCK],
    }
}

impl<'a> BlockSolver<'a> {
    pub fn new(solver: &'a BallSolver<'a>) -> Self {
        Self {
            solver,
            counter: Counter::default(),
            near: NearSites::default(),
            block: Square { min: [0; 2], side: BLOCK },
            pixels: [Pixel::default(); 64],
            balls: Vec::new(),
            answers: Answers::NONE,
            spare: Vec::new(),
        }
    }

    /// `rivals` are the block's own, and `shared` is the best ball for all of it.
    pub fn solve(
        &mut self,
        batch: &mut Batch<'_>,
        block: Square,
        rivals: &mut Rivals,
        shared: Option<SummedBall>,
    ) {
        let unfilled = batch.unfilled_in(block);
        (self.block, self.pixels, self.answers.solved) = (block, [Pixel::default(); 64], 0);
        self.balls.clear();
        shared.into_iter().for_each(|ball| self.offer(unfilled, ball));
        let open = self.settle(unfilled, rivals);
        if open != 0 {
            self.gather_near_sites(rivals);
            self.solver.plan_sectors(&mut self.counter, block, rivals);
            self.solve_quarters(open, Square { min: [0; 2], side: BLOCK }, rivals);
        }
        batch.put(block, &self.answers, |bit| {
            self.solver.cluster(&self.balls[self.pixels[bit].ball], self.pixels[bit].reach, 0.0)
        });
    }

    /// `part` is given within the block, and `open` has its pixels that are not proved yet.
    fn solve_quarters(&mut self, open: u64, part: Square, rivals: &Rivals) {
        for quarter in (0..4).map(|index| part.quarter(index)) {
            match open & bits_of(quarter.rect()) {
                0 => {}
                inside => self.solve_part(inside, quarter, rivals),
            }
        }
    }

    fn solve_part(&mut self, mut open: u64, part: Square, inherited: &Rivals) {
        let (mut old, mut new) =
            (self.spare.pop().unwrap_or_default(), self.spare.pop().unwrap_or_default());
        old.copy_above(inherited, self.solver.threshold(self.least_lower(open)));
        if part.side == NEAR_SIDE {
            self.search_small_balls(open, part, &mut old);
            open = self.settle(open, &mut old);
        }
        if open.count_ones() == 1 {
            self.solve_alone(std::mem::take(&mut open), &old);
        }
        if open != 0 {
            let (pixels, lower) = (bounds_of(open).moved(self.block.min), self.least_lower(open));
            if let Some(ball) =
                self.solver.recount(&mut self.counter, pixels, lower, &old, &mut new)
            {
                self.offer(open, ball);
            }
            open = self.settle(open, &mut new);
        }
        match part.side {
            2 => self.solve_alone(open, &new),
            _ => self.solve_quarters(open, part, &new),
        }
        self.spare.extend([new, old]);
    }

    fn least_lower(&self, open: u64) -> f64 {
        each_bit(open).map(|bit| self.pixels[bit].lower).fold(f64::INFINITY, smaller)
    }

    /// Answers the pixels that `rivals` cannot stop, and drops the bands that stop none of the
    /// others. Returns those others.
    fn settle(&mut self, open: u64, rivals: &mut Rivals) -> u64 {
        let upper = rivals.upper_bound();
        each_bit(open).for_each(|bit| self.answer(bit, upper));
        let open = open & !self.answers.solved;
        if open != 0 {
            rivals.keep_above(self.solver.threshold(self.least_lower(open)));
        }
        open
    }

    #[inline]
    fn answer(&mut self, bit: usize, upper: f64) {
        let pixel = &self.pixels[bit];
        if let Some(ratio) = self.solver.proved_ratio(pixel.lower, larger(upper, pixel.own_bound)) {
            self.answers.set(bit, self.balls[pixel.ball].aggregate.id, ratio);
        }
    }

    /// Gives the ball to each of those pixels where it is the best so far.
    fn offer(&mut self, bits: u64, summed: SummedBall) {
        let (space, radius) = (self.solver.space, summed.ball.radius_squared.sqrt());
        let (centre, ball) = (space.frame.local(summed.ball.frame.centre), self.balls.len());
        self.balls.push(summed);
        for bit in each_bit(bits) {
            self.offer_at(
                bit,
                ball,
                radius + distance(space.centre(self.block.pixel(bit)), centre),
            );
        }
    }

    #[inline]
    fn offer_at(&mut self, bit: usize, ball: usize, reach: f64) {
        let lower = self.solver.influence(self.balls[ball].aggregate.weight, reach);
        if lower > self.pixels[bit].lower {
            self.pixels[bit] = Pixel { ball, lower, reach, ..self.pixels[bit] };
        }
    }

    /// Answers what it can of these pixels, one by one. None is worth more work after that.
    fn solve_alone(&mut self, open: u64, rivals: &Rivals) {
        for bit in each_bit(open) {
            self.search_alone(bit, rivals, f32::INFINITY);
            self.answer(bit, rivals.settled);
        }
    }

    fn search_alone(&mut self, bit: usize, rivals: &Rivals, limit: f32) {
        let (solver, pixel) = (self.solver, self.block.pixel(bit));
        let mut search = LoneSearch::new(solver, &mut self.counter, pixel, self.pixels[bit].lower);
        search.search(&rivals.bands, limit);
        self.pixels[bit].own_bound = larger(self.pixels[bit].own_bound, search.upper);
        if let Some(summed) = search.best_ball() {
            self.offer(1 << bit, summed);
        }
    }

    /// Gathers the sites that the bands of few points reach.
    fn gather_near_sites(&mut self, rivals: &Rivals) {
        let (solver, rect) = (self.solver, self.block.rect());
        let holds_under = |count: usize| {
            rivals
                .bands
                .iter()
                .take_while(move |band| band.peak_weight <= count as f64 * solver.mean_weight)
        };
        // A ball about the middle holds more than the band's own rounded square, so leave room.
        match holds_under(MAX_GATHERED * 2 / 5).last() {
            Some(band)
                if rivals.bands[0].from == 0.0 || holds_under(MAX_TRIED).next().is_some() =>
            {
                let corners = [rect.min, rect.max.map(|end| end - 1)];
                let world_centres =
                    Bounds::of(corners.map(|pixel| solver.space.world_centre(pixel)));
                self.near.gather(solver, &world_centres, 1.002 * f64::from(band.to).sqrt());
            }
            _ => self.near.clear(),
        }
    }

    /// Has each pixel settle its smallest radii, for which a count of the whole part says nothing.
    fn search_small_balls(&mut self, open: u64, part: Square, rivals: &mut Rivals) {
        let Some(&first) = rivals.bands.first() else { return };
        let centres = self.solver.centres_of(bounds_of(open).moved(self.block.min));
        if self.near.choose(&centres) && first.from < self.near.limit {
            for rows in [0, 2] {
                let first_bit = ((part.min[1] + rows) * BLOCK + part.min[0]) as usize;
                self.try_near_sites(open, from_fn(|lane| first_bit + lane / 4 * 8 + lane % 4));
            }
            rivals.forget_below(self.near.limit);
        } else if first.from == 0.0 {
            // The first band's weight is that of the block with a margin of half its half diagonal.
            let per_area =
                first.peak_weight / self.solver.mean_weight / (2.0 * f64::from(BLOCK * BLOCK));
            let limit = (OWN_COUNT / (std::f64::consts::PI * per_area)).clamp(0.5, 64.0) as f32;
            each_bit(open).for_each(|bit| self.search_alone(bit, rivals, limit));
            rivals.forget_below(limit);
        }
    }

    fn try_near_sites(&mut self, open: u64, bits: [usize; 8]) {
        if bits.iter().all(|bit| open >> bit & 1 == 0) {
            return;
        }
        let (solver, kd, space) = (self.solver, self.solver.kd, self.solver.space);
        let centres = from_fn(|lane| space.centre(self.block.pixel(bits[lane])));
        let found = with_simd!(simd => self.near.best_balls(simd, solver, &centres));
        // Neighbours mostly have the same members, and then share one entry.
        let mut last: Option<(u64, usize)> = None;
        for (lane, bit) in bits.into_iter().enumerate().filter(|(_, bit)| open >> bit & 1 == 1) {
            self.pixels[bit].own_bound = found.bounds[lane];
            if found.bounds[lane] <= self.pixels[bit].lower || found.bounds[lane].is_infinite() {
                continue;
            }
            let site = |index: usize| self.near.tried[index].site;
            let frame = space.frame.moved_to(space.world_centre(self.block.pixel(bit)));
            let radius_squared =
                length_squared(frame.local(kd.position(site(found.outermost[lane] as usize))));
            let ball = Ball { frame, radius_squared };
            let inside = each_bit(u64::from(found.members[lane]))
                .filter(|&index| ball.contains(kd.position(site(index))));
            let members = inside.fold(0, |members, index| members | 1 << index);
            let index = match last {
                Some((known, index)) if known == members => index,
                _ => {
                    let aggregate = each_bit(members).map(|index| kd.aggregate(site(index))).sum();
                    self.balls.push(SummedBall { ball, aggregate });
                    last.insert((members, self.balls.len() - 1)).1
                }
            };
            self.offer_at(bit, index, radius_squared.sqrt());
        }
    }
}
