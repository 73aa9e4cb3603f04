//! The pull of the far sources on a square, known at 5 × 5 points and blended between them.
//!
//! A quarter's lattice holds nine of its parent's points, so it takes over the parent's blend
//! exactly, and adds the sources that are far enough for its own finer spacing.

use super::kernel::{CHUNK, Kernel, PointMass, Sum};
use super::solver::PullSolver;
use crate::geometry::{Point, add, scaled, sub};
use crate::influence::pixels::Square;
use crate::trees::{KdNodeId, SiteId};
use fearless_simd::{f32x8, prelude::*};
use std::array::from_fn;

/// Lattice points along a side.
pub(super) const POINTS: usize = 5;
const CELLS: f32 = (POINTS - 1) as f32;
/// A node is taken as its centroid if its spread is under this share of what the lattice's spacing
/// may be at its distance. The two then cost about the same error.
const MAX_SPREAD: f32 = 0.6;
/// Covers the rounding of the errors themselves.
const ERROR_MARGIN: f32 = 1.01;
/// A node's gap is its distance less its radius. They can be nearly equal and far larger than the
/// gap, so the radius is grown by more than the rounding of both.
const RADIUS_MARGIN: f64 = 1.0 + 1e-6;

/// A site that no lattice has summed yet, in pixel space.
#[derive(Clone, Copy, Default)]
pub(super) struct NearSite {
    pub position: Point<2>,
    pub weight: f32,
    pub id: SiteId,
}

/// How a far node's sites lie round its centroid.
#[derive(Clone, Copy, Default)]
struct Extent {
    radius: f32,
    spread: f32,
}

#[derive(Default)]
pub(super) struct Lattice {
    pub middle: Point<2>,
    pub half_size: [f32; 2],
    pub sums: Vec<Sum>,
    /// For each direction, how far the true Σ max(0, u · b) can be above the blend, and below it.
    pub over: Vec<f32>,
    pub under: Vec<f32>,
    /// How many partial sums have been added up, for the rounding.
    pub chunk_count: usize,
    /// What is not summed yet.
    pub sites: Vec<NearSite>,
    nodes: Vec<KdNodeId>,
    /// The nodes come first, and only they have extents.
    far: Vec<PointMass>,
    extents: Vec<Extent>,
    pending: Vec<KdNodeId>,
    opened: Vec<NearSite>,
}

/// Which sources a lattice sums.
#[derive(Clone, Copy)]
pub(super) struct Separation {
    /// Those that are at least this many spacings away.
    pub spacings: f32,
    /// Whether all other nodes are opened into sites, since no finer lattice follows.
    pub is_last: bool,
}

impl Lattice {
    /// What a batch inherits: nothing summed, and every point to come.
    pub fn empty(solver: &PullSolver<'_>) -> Self {
        let pairs = solver.pairs.len();
        Self {
            sums: vec![[0.0; 32]; pairs + 2],
            over: vec![solver.underflow; 2 * pairs],
            under: vec![solver.underflow; 2 * pairs],
            nodes: vec![KdNodeId::ROOT],
            ..Self::default()
        }
    }

    /// Becomes `square`, which is the quarter of `parent` with that number.
    pub fn inherit(
        &mut self,
        solver: &PullSolver<'_>,
        parent: &Self,
        square: Square,
        quarter: usize,
    ) {
        let (space, half) = (solver.space, 0.5 * f64::from(square.side));
        self.middle =
            from_fn(|a| space.corner[a] + (f64::from(square.min[a]) + half) * space.step[a]);
        self.half_size = space.step.map(|step| (half * step) as f32);
        let first = 2 * (quarter & 1) + 2 * POINTS * (quarter >> 1 & 1);
        self.sums.resize(parent.sums.len(), [0.0; 32]);
        for (own, coarse) in self.sums.iter_mut().zip(&parent.sums) {
            let row = |row: usize| {
                let [a, b, c] = from_fn(|column| coarse[first + row * POINTS + column]);
                [a, 0.5 * (a + b), b, 0.5 * (b + c), c]
            };
            let between = |a: [f32; POINTS], b: [f32; POINTS]| from_fn(|i| 0.5 * (a[i] + b[i]));
            let [low, middle, high] = [row(0), row(1), row(2)];
            let rows = [low, between(low, middle), middle, between(middle, high), high];
            own[..POINTS * POINTS].copy_from_slice(rows.as_flattened());
        }
        self.over.clone_from(&parent.over);
        self.under.clone_from(&parent.under);
        self.chunk_count = parent.chunk_count;
    }

    /// Parts what `parent` has not summed into the far sources and the rest.
    pub fn sort_sources(&mut self, solver: &PullSolver<'_>, parent: &Self, separation: Separation) {
        let (kd, frame) = (solver.kd, solver.space.frame);
        let spacing = self.half_size[0].max(self.half_size[1]) * 2.0 / CELLS;
        let min_gap = separation.spacings * spacing;
        self.opened.clear();
        self.nodes.clear();
        self.far.clear();
        self.extents.clear();

        self.pending.clone_from(&parent.nodes);
        while let Some(id) = self.pending.pop() {
            let mass = kd.mass(id);
            let position = self
                .offset_of(scaled(add(sub(mass.anchor, frame.centre), mass.offset), frame.scale));
            let radius = (mass.radius * frame.scale * RADIUS_MARGIN) as f32;
            let spread = (mass.spread * frame.scale) as f32;
            let to_centroid = self.squared_gap(position).sqrt();
            let gap = to_centroid - radius;
            if gap >= min_gap && spread * separation.spacings <= MAX_SPREAD * gap {
                self.far.push(PointMass { position, weight: solver.relative_weight(mass.weight) });
                self.extents.push(Extent { radius, spread });
            } else if radius <= spacing && !separation.is_last {
                self.nodes.push(id);
            } else if kd.is_leaf(id) || separation.is_last && to_centroid + radius < min_gap {
                self.opened.extend(kd.node(id).sites().map(|id| NearSite {
                    position: frame.local(kd.position(id)),
                    weight: solver.relative_weight(kd.weight(id)),
                    id,
                }));
            } else {
                self.pending.extend(id.children());
            }
        }
        self.sort_sites(&parent.sites, min_gap);
    }

    /// Each site is written to both lists and counted in one, which spares a branch that is hard to
    /// foresee.
    fn sort_sites(&mut self, inherited: &[NearSite], min_gap: f32) {
        let (mut far, mut near) = (std::mem::take(&mut self.far), std::mem::take(&mut self.sites));
        let (count, mut far_count, mut near_count) =
            (inherited.len() + self.opened.len(), far.len(), 0);
        far.resize(far_count + count, PointMass::default());
        near.resize(count, NearSite::default());
        for sites in [inherited, &self.opened] {
            for site in sites {
                let position = self.offset_of(site.position);
                let is_far = self.squared_gap(position) >= min_gap * min_gap;
                (far[far_count], near[near_count]) =
                    (PointMass { position, weight: site.weight }, *site);
                far_count += usize::from(is_far);
                near_count += usize::from(!is_far);
            }
        }
        far.truncate(far_count);
        near.truncate(near_count);
        (self.far, self.sites) = (far, near);
    }

    #[inline(always)]
    pub fn offset_of(&self, [x, y]: Point<2>) -> [f32; 2] {
        [(x - self.middle[0]) as f32, (y - self.middle[1]) as f32]
    }

    /// From the square to a position relative to its middle.
    #[inline(always)]
    fn squared_gap(&self, [x, y]: [f32; 2]) -> f32 {
        let squared = |gap: f32| if gap > 0.0 { gap * gap } else { 0.0 };
        squared(x.abs() - self.half_size[0]) + squared(y.abs() - self.half_size[1])
    }

    /// Adds the far sources at the lattice's points, and their errors.
    #[inline(always)]
    pub fn sum_far_sources<S: Simd>(
        &mut self,
        simd: S,
        solver: &PullSolver<'_>,
        kernel: &mut Kernel<'_>,
    ) {
        if self.far.is_empty() {
            return;
        }
        for vector in 0..(POINTS * POINTS).div_ceil(8) {
            let mut queries = [f32x8::splat(simd, 0.0); 2];
            for (axis, along) in queries.iter_mut().enumerate() {
                // The lanes past the last point repeat the first row.
                let step = |lane: usize| (8 * vector + lane) / [1, POINTS][axis] % POINTS;
                *along = f32x8::from_fn(simd, |lane| 2.0 * step(lane) as f32 / CELLS - 1.0)
                    * self.half_size[axis];
            }
            kernel.add::<S, false>(&self.far, queries, &mut self.sums, vector);
        }
        self.chunk_count += self.far.len().div_ceil(CHUNK);
        self.add_errors(simd, solver);
    }

    /// `docs/views.md` derives the three bounds.
    #[inline(always)]
    fn add_errors<S: Simd>(&mut self, simd: S, solver: &PullSolver<'_>) {
        let (zero, t) = (f32x8::splat(simd, 0.0), solver.exponent as f32);
        let cell = self.half_size.map(|half| half * 2.0 / CELLS);
        let cell_variance = 0.25 * (cell[0] * cell[0] + cell[1] * cell[1]);
        for (chunk, sources) in self.far.chunks(CHUNK).enumerate() {
            let mut extents = [Extent::default(); CHUNK];
            let of_nodes = self.extents.chunks(CHUNK).nth(chunk).unwrap_or_default();
            extents[..of_nodes.len()].copy_from_slice(of_nodes);
            // For each source w / r^(t + 1), which is the most that it pulls across a line for each
            // unit that it is from that line, and the error of its net pull.
            let (mut slopes, mut curvatures) = ([0.0; CHUNK], [0.0; CHUNK]);
            for first in (0..sources.len()).step_by(8) {
                let mut lanes = [[0.0; 8]; 5];
                for lane in 0..8 {
                    let index = (first + lane).min(sources.len() - 1);
                    let (PointMass { position: [x, y], weight }, Extent { radius, spread }) =
                        (sources[index], extents[index]);
                    for (values, value) in lanes.iter_mut().zip([x, y, weight, radius, spread]) {
                        values[lane] = value;
                    }
                }
                let x = (f32x8::load_array(simd, lanes[0]).abs() - self.half_size[0]).max(zero);
                let y = (f32x8::load_array(simd, lanes[1]).abs() - self.half_size[1]).max(zero);
                let (weight, spread) =
                    (f32x8::load_array(simd, lanes[2]), f32x8::load_array(simd, lanes[4]));
                let gap = (x * x + y * y).sqrt() - f32x8::load_array(simd, lanes[3]);
                let slope = solver.power.of(gap * gap) * weight * ERROR_MARGIN;
                slope.store_slice(&mut slopes[first..first + 8]);
                // The slope comes in last, since over a large gap it could underflow.
                let curvature =
                    (spread * spread + cell_variance) * (0.5 * t * (t + 1.0)) / gap * slope;
                curvature.store_slice(&mut curvatures[first..first + 8]);
            }
            let bounds =
                self.over.as_chunks_mut::<8>().0.iter_mut().zip(self.under.as_chunks_mut::<8>().0);
            for ([x, y], (over, under)) in solver.eights.iter().zip(bounds) {
                let (x, y) = (f32x8::load_array_ref(simd, x), f32x8::load_array_ref(simd, y));
                let span = x.abs() * self.half_size[0] + y.abs() * self.half_size[1];
                let (mut curvature, mut split_gain, mut crossed_slope) = (zero, zero, zero);
                for (index, (source, extent)) in sources.iter().zip(&extents).enumerate() {
                    let height = x * source.position[0] + y * source.position[1];
                    let reach = span + extent.radius;
                    curvature += height
                        .simd_ge(-reach)
                        .select(f32x8::splat(simd, curvatures[index % CHUNK]), zero);
                    let slope = height
                        .abs()
                        .simd_le(reach)
                        .select(f32x8::splat(simd, slopes[index % CHUNK]), zero);
                    split_gain += slope * extent.spread;
                    crossed_slope += slope;
                }
                let cell_span = x.abs() * cell[0] + y.abs() * cell[1];
                (f32x8::load_array_ref(simd, over) + curvature + split_gain * 0.5)
                    .store_array(over);
                (f32x8::load_array_ref(simd, under) + curvature + crossed_slope * cell_span * 0.25)
                    .store_array(under);
            }
        }
    }
}
