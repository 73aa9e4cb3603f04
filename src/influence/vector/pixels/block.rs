//! The answers for one block of pixels: its lattice's blend, plus the exact pull of each near site.

use super::kernel::{CHUNK, Extremes, Kernel, PointMass, Sum};
use super::lattice::{Lattice, POINTS};
use super::solver::PullSolver;
use crate::geometry::{HalfSpace, sub};
use crate::influence::pixels::{Answers, Batch, Square, each_bit};
use crate::influence::{Cluster, InfluenceValue, Locus};
use crate::points::Aggregate;
use fearless_simd::{f32x8, prelude::*};
use std::f32::consts::PI;

/// The relative error of one operation in single precision.
const UNIT_ROUNDING: f32 = 0.5 * f32::EPSILON;
/// More operations than lie between a position and a sum, beside the additions of the sum itself.
const OTHER_OPERATIONS: usize = 40;
/// Rounding moves a site in or beside a block by less than this many pixels, relative to a pixel's
/// centre.
const POSITION_ROUNDING: f32 = 1.5e-6;

/// The square of a weaker pull than this has too few digits to be trusted.
const MIN_TRUSTED_PULL: f32 = 1e-19;
/// With no pull stronger than this, neither a square nor a sum of millions overflows.
const MAX_TRUSTED_PULL: f32 = 1e18;

/// The best direction at eight pixels.
struct Choice<S: Simd> {
    direction: f32x8<S>,
    /// Its cluster pulls about this much along it, and at least `lower`.
    pull: f32x8<S>,
    lower: f32x8<S>,
    /// No cluster pulls more along any of the directions.
    upper: f32x8<S>,
    /// About what the sizes of all the pulls add up to.
    total: f32x8<S>,
}

pub(super) struct BlockSolver {
    near: Vec<PointMass>,
    /// For each sum, its blend along each row of the lattice, at the pixels' columns.
    rows: Vec<[[f32; 8]; POINTS]>,
    sums: Vec<Sum>,
    answers: Answers,
    clusters: Vec<(Locus<2>, Aggregate<2>, f32)>,
}

impl BlockSolver {
    pub fn new(sum_count: usize) -> Self {
        Self {
            near: Vec::new(),
            rows: vec![[[0.0; 8]; POINTS]; sum_count],
            sums: vec![[0.0; 32]; sum_count],
            answers: Answers::NONE,
            clusters: vec![(Locus::Everything, Aggregate::ZERO, 0.0); 64],
        }
    }

    #[inline(always)]
    pub fn solve<S: Simd>(
        &mut self,
        simd: S,
        solver: &PullSolver<'_>,
        kernel: &mut Kernel<'_>,
        lattice: &Lattice,
        block: Square,
        unfilled: u64,
    ) {
        let offset = |bit: usize| sub(solver.space.centre(block.pixel(bit)), lattice.middle);
        self.near.clear();
        self.near.extend(lattice.sites.iter().map(|site| PointMass {
            position: lattice.offset_of(site.position),
            weight: site.weight,
        }));
        let x = f32x8::from_fn(simd, |column| offset(column)[0] as f32);
        // In lattice spacings from the block's corner.
        let in_spacings = |axis: usize| 0.5 * (POINTS - 1) as f32 / lattice.half_size[axis];
        self.blend_rows(lattice, (x + lattice.half_size[0]) * in_spacings(0));
        self.answers.solved = 0;
        for row in (0..8).filter(|row| unfilled >> (8 * row) & 0xff != 0) {
            let y = offset(8 * row)[1] as f32;
            let share = (y + lattice.half_size[1]) * in_spacings(1) - (row / 2) as f32;
            for (sum, rows) in self.sums.iter_mut().zip(&self.rows) {
                let below = f32x8::load_array_ref(simd, &rows[row / 2]);
                let above = f32x8::load_array_ref(simd, &rows[row / 2 + 1]);
                (below * (1.0 - share) + above * share).store_slice(&mut sum[..8]);
            }
            let extremes =
                kernel.add::<S, true>(&self.near, [x, f32x8::splat(simd, y)], &mut self.sums, 0);
            let choice = self.choose(simd, solver, lattice);
            let [of_side, of_site] = self.ratios(solver, lattice, &choice, &extremes);
            for column in each_bit(unfilled >> (8 * row) & 0xff) {
                let (bit, needed) = (8 * row + column, 1.0 - solver.epsilon);
                let (ratio, cluster) = if f64::from(of_site[column]) >= needed {
                    let site = lattice.sites[extremes.strongest[column] as usize].id;
                    let pull = extremes.greatest_squared_pull[column].sqrt();
                    (of_site[column], (Locus::Site(site), solver.kd.aggregate(site), pull))
                } else if f64::from(of_side[column]) >= needed {
                    let direction = choice.direction[column] as usize;
                    let side = HalfSpace {
                        through: solver.space.world_centre(block.pixel(bit)),
                        normal: solver.directions.get(direction),
                    };
                    let aggregate = match &solver.orders {
                        Some(orders) => orders.aggregate_in(solver.kd, direction, &side),
                        None => solver.kd.aggregate_in(&side),
                    };
                    (of_side[column], (Locus::HalfSpace(side), aggregate, choice.pull[column]))
                } else {
                    continue;
                };
                self.answers.set(bit, cluster.1.id, f64::from(ratio));
                self.clusters[bit] = cluster;
            }
        }
    }

    /// Hands back what [`Self::solve`] has proved.
    pub fn put(&self, solver: &PullSolver<'_>, block: Square, batch: &mut Batch<'_>) {
        batch.put(block, &self.answers, |bit| {
            let (locus, aggregate, pull) = self.clusters[bit];
            let influence = InfluenceValue {
                weight: f64::from(pull) / solver.per_weight,
                distance: solver.space.frame.scale.recip(),
                power: solver.exponent,
            };
            Cluster { locus, aggregate, guarantee: 0.0, influence }
        });
    }

    #[inline(always)]
    fn blend_rows<S: Simd>(&mut self, lattice: &Lattice, columns: f32x8<S>) {
        let zero = f32x8::splat(columns.simd, 0.0);
        let mut shares = [zero; POINTS];
        for (point, share) in shares.iter_mut().enumerate() {
            *share = (zero + 1.0 - (columns - point as f32).abs()).max(zero);
        }
        for (rows, sum) in self.rows.iter_mut().zip(&lattice.sums) {
            for (row, values) in rows.iter_mut().zip(sum.as_chunks::<POINTS>().0) {
                let mut blend = zero;
                for (&share, &value) in shares.iter().zip(values) {
                    blend += share * value;
                }
                blend.store_array(row);
            }
        }
    }

    #[inline(always)]
    fn choose<S: Simd>(&self, simd: S, solver: &PullSolver<'_>, lattice: &Lattice) -> Choice<S> {
        let (pairs, zero) = (solver.pairs.len(), f32x8::splat(simd, 0.0));
        let net_x = f32x8::from_slice(simd, &self.sums[pairs][..8]);
        let net_y = f32x8::from_slice(simd, &self.sums[pairs + 1][..8]);
        let mut choice =
            Choice { direction: zero, pull: zero, lower: zero, upper: zero, total: zero };
        for (pair, (unit, sum)) in solver.pairs.iter().zip(&self.sums).enumerate() {
            let (sizes, net) =
                (f32x8::from_slice(simd, &sum[..8]), net_x * unit[0] + net_y * unit[1]);
            for (direction, pull) in
                [(pair, (sizes + net) * 0.5), (pair + pairs, (sizes - net) * 0.5)]
            {
                let is_better = pull.simd_gt(choice.pull);
                choice = Choice {
                    direction: is_better
                        .select(f32x8::splat(simd, direction as f32), choice.direction),
                    pull: is_better.select(pull, choice.pull),
                    lower: is_better.select(pull - lattice.under[direction], choice.lower),
                    upper: choice.upper.max(pull + lattice.over[direction]),
                    // Over all directions, max(0, u · b) averages |b| / π.
                    total: choice.total + pull * (0.5 * PI / pairs as f32),
                };
            }
        }
        choice
    }

    /// What is proved for the chosen half-plane, and for the strongest site alone. Nothing is, where
    /// a pull is too strong for single precision or a site is on the pixel's centre.
    #[inline(always)]
    fn ratios<S: Simd>(
        &self,
        solver: &PullSolver<'_>,
        lattice: &Lattice,
        choice: &Choice<S>,
        extremes: &Extremes<S>,
    ) -> [f32x8<S>; 2] {
        let (zero, t) = (f32x8::splat(choice.pull.simd, 0.0), solver.exponent as f32);
        let additions = CHUNK + lattice.chunk_count + self.near.len().div_ceil(CHUNK);
        // Each pull is right to within this share of its size. The 2 allows for a far source being
        // nearer to a lattice point than to the pixel.
        let of_sums =
            2.0 * ((additions + OTHER_OPERATIONS) as f32 * UNIT_ROUNDING + solver.power.error);
        let rounding =
            (zero + t * POSITION_ROUNDING) / extremes.least_squared_distance.sqrt() + of_sums;
        // The sizes of all the pulls add up to at most π Fmax, and both bounds are that far out.
        let is_in_range = extremes.greatest_squared_pull.simd_lt(MAX_TRUSTED_PULL.powi(2));
        let margin = is_in_range.select(rounding * (2.0 * PI), zero + f32::INFINITY);
        let per_best = (zero + solver.directions.min_cosine as f32) / choice.upper;
        let strongest = extremes.greatest_squared_pull.sqrt() - MIN_TRUSTED_PULL;
        // The walk takes a site alone only where all the others are weak, and its cells lie round these pixels.
        let dominates = strongest.simd_ge(choice.total * (1.0 - solver.epsilon as f32));
        [choice.lower * per_best - margin, dominates.select(strongest * per_best - margin, zero)]
    }
}
