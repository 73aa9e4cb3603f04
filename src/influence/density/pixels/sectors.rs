//! The weight about the middle of a square, by direction and by distance.
//!
//! Seen from a point δ off the middle, a site in the direction u is at least δ · u nearer or farther.
//! So each sector's counts, shifted by its own amount, bound the balls about any small part of the
//! square, and the sites are read once for all the parts.

use super::sites::{Leaf, Rectangle, SingleSites};
use crate::geometry::with_simd;
use fearless_simd::{f32x8, i32x8, prelude::*, u32x8};
use std::array::from_fn;

const SECTORS: usize = 64;
/// The most rings in a row.
const MAX_RINGS: usize = 1000;
/// Weights lose this many bits, rounded up, so that their total fits in 32.
pub(super) const WEIGHT_SHIFT: u32 = 21;
/// No sector is wider than this angle, and no direction in one is longer than this blend of its sides.
const MAX_ANGLE: f32 = 0.125;
const MAX_BULGE: f32 = 0.002;
/// A k-d node is counted whole if its half diagonal is at most this many rings.
const MAX_NODE_SIZE: f32 = 0.7;

#[derive(Default)]
pub(super) struct Sectors {
    /// The squared radii that it serves. None if they are equal.
    pub span: [f32; 2],
    pub ring_width: f32,
    centre: [f32; 2],
    half_diagonal: f32,
    /// The distance at which the second ring begins. The first has all that is nearer.
    start: f32,
    rings: usize,
    /// A row for each sector: the weight out to the end of each ring. Empty until it is filled.
    table: Vec<u32>,
}

/// The unit vector at which a sector begins, by axis. Sectors are even steps round a diamond.
pub(super) struct Sides([[f32; SECTORS + 8]; 2]);

impl Sides {
    pub fn new() -> Self {
        let side = |index: usize| {
            let along = (index % (SECTORS / 2)) as f32 * (4.0 / SECTORS as f32) - 1.0;
            let (across, sign) =
                (1.0 - along.abs(), if index % SECTORS < SECTORS / 2 { 1.0 } else { -1.0 });
            [along, across].map(|part| sign * part / along.hypot(across))
        };
        Self(from_fn(|axis| from_fn(|index| side(index)[axis])))
    }
}

impl Sectors {
    pub fn clear(&mut self) {
        self.span = [0.0; 2];
    }

    /// Readies it for the balls about any point of `square`, with as much of `span` as fits.
    pub fn plan(&mut self, square: Rectangle, [from, to]: [f32; 2], ring_width: f32) {
        // With room for the margins that `read` adds.
        let half_diagonal =
            1.02 * square.half_size[0].hypot(square.half_size[1]) + 3.0 * ring_width;
        let start = from.sqrt() - half_diagonal;
        let max_radius = start + (MAX_RINGS - 16) as f32 * ring_width - half_diagonal;
        let to = to.min(max_radius * max_radius.abs());
        self.span = if start > 0.0 && from < to { [from, to] } else { [0.0; 2] };
        (self.centre, self.half_diagonal, self.start, self.ring_width) =
            (square.centre, half_diagonal, start, ring_width);
        self.rings =
            (((to.sqrt() + half_diagonal - start) / ring_width) as usize + 2).next_multiple_of(8);
        self.table.clear();
    }

    pub fn entry_count(&self) -> usize {
        SECTORS * self.stride()
    }

    /// Each row has a slot for each lane after its rings, which takes what is farther.
    fn stride(&self) -> usize {
        self.rings + 8
    }

    /// Adds each weight to its slot, when it is taken to be `nearer` than it is.
    #[inline(always)]
    fn add<S: Simd>(
        &self,
        table: &mut [u32],
        [x, y]: &[[f32; 8]; 2],
        nearer: f32x8<S>,
        weights: &[u64; 8],
    ) {
        let (simd, zero) = (nearer.simd, f32x8::splat(nearer.simd, 0.0));
        let x = f32x8::load_array_ref(simd, x) - self.centre[0];
        let y = f32x8::load_array_ref(simd, y) - self.centre[1];
        let ring = ((x * x + y * y).sqrt() - (nearer + self.start)) * self.ring_width.recip() + 1.0;
        let farthest = f32x8::from_fn(simd, |lane| lane as f32) + self.rings as f32;
        let is_below = y.simd_lt(zero);
        let along = is_below.select(-x, x) / (x.abs() + y.abs() + 1e-20);
        let half = (SECTORS / 2) as f32;
        let sector =
            ((along + 1.0) * (0.5 * half)).min(half - 0.5) + is_below.select(zero + half, zero);
        let ring: i32x8<S> = ring.max(zero).min(farthest).to_int();
        let slots = sector.to_int::<i32x8<S>>() * self.stride() as i32 + ring;
        for (slot, weight) in slots.to_array().into_iter().zip(weights) {
            // The slots past the last ring are never read, and so may wrap.
            let slot = &mut table[slot as usize];
            *slot = slot.wrapping_add((weight >> WEIGHT_SHIFT) as u32 + 1);
        }
    }

    /// Counts the sites, unless it has done so since it was planned.
    pub fn fill(&mut self, sites: &SingleSites) {
        if self.table.is_empty() {
            with_simd!(simd => self.fill_with(simd, sites));
        }
    }

    #[inline(always)]
    fn fill_with<S: Simd>(&mut self, simd: S, sites: &SingleSites) {
        let mut table = std::mem::take(&mut self.table);
        table.resize(SECTORS * self.stride(), 0);
        let end = self.start + self.rings as f32 * self.ring_width;
        let middle = Rectangle { centre: self.centre, half_size: [0.0; 2] };
        let (zero, mut search) = (f32x8::splat(simd, 0.0), sites.search());
        while let Some(fork) = search.pop() {
            let [gap, far_gap] = fork.squared_gaps(simd, middle);
            let half_width = f32x8::load_array_ref(simd, &fork.half_sizes[0]);
            let half_height = f32x8::load_array_ref(simd, &fork.half_sizes[1]);
            let size = (half_width * half_width + half_height * half_height).sqrt();
            let is_inner = far_gap.simd_lt(self.start * self.start);
            let is_whole = is_inner | size.simd_le(MAX_NODE_SIZE * self.ring_width);
            if is_whole.any_true() {
                // An inner node goes to the first ring, and one that is not counted past the last.
                let nearer = is_inner.select(zero + end, is_whole.select(size, zero - 2.0 * end));
                self.add(&mut table, &fork.centres, nearer, &fork.weights);
            }
            for lane in search.open(fork, (gap.simd_lt(end * end) & !is_whole).to_bitmask()) {
                let Leaf { positions, weights } = sites.leaf(fork, lane);
                self.add(&mut table, positions, zero, weights);
            }
        }
        for row in table.chunks_exact_mut(self.stride()) {
            let mut before = 0;
            for eight in row[..self.rings].as_chunks_mut::<8>().0 {
                let mut sums = u32x8::load_array_ref(simd, eight);
                sums += sums.shift_elements_right::<1>(0);
                sums += sums.shift_elements_right::<2>(0);
                sums += sums.shift_elements_right::<4>(0);
                (sums + before).store_array(eight);
                before += sums[7];
            }
        }
        self.table = table;
    }

    /// The mean direction from `centre` to the weight that lies about `radius` from it. It is as long
    /// as 1 if that is all on one side. It is only an estimate.
    pub fn lean(&self, sides: &Sides, centre: [f32; 2], radius: f32) -> Option<[f32; 2]> {
        let [x, y] = [0, 1].map(|axis| centre[axis] - self.centre[axis]);
        let (mut total, mut moment) = (0.0, [0.0; 2]);
        for (sector, row) in self.table.chunks_exact(self.stride()).enumerate() {
            let [across, up] = sides.0.each_ref().map(|it| 0.5 * (it[sector] + it[sector + 1]));
            let away = radius + across * x + up * y;
            let ring = ((away - self.start) / self.ring_width) as usize;
            let [inner, outer] =
                [ring.saturating_sub(2), ring + 2].map(|it| it.min(self.rings - 1));
            let weight = (row[outer] - row[inner]) as f32;
            total += weight;
            moment =
                [moment[0] + weight * (away * across - x), moment[1] + weight * (away * up - y)];
        }
        (total > 0.0).then(|| moment.map(|along| along / (total * radius)))
    }

    /// Fills `weights` so that entry i bounds the balls about `part` with radii up to
    /// `radius` + (i + 1) × the ring width. Those cover the radii up to `max_radius`.
    #[inline(always)]
    pub fn read<S: Simd>(
        &self,
        simd: S,
        sides: &Sides,
        part: Rectangle,
        [radius, max_radius]: [f32; 2],
        weights: &mut Vec<u32>,
    ) {
        let [x, y] = [0, 1].map(|axis| part.centre[axis] - self.centre[axis]);
        let (away, own) = (x.hypot(y), part.half_size[0].hypot(part.half_size[1]));
        // Far more than the rounding of distances and directions.
        let margin = MAX_BULGE * (away + own) + 0.01 * self.ring_width + 2e-6 * max_radius;
        let (zero, stride) = (f32x8::splat(simd, 0.0), self.stride());
        let per_ring = self.ring_width.recip();
        // In rings: where each sector is read from, and the square of the step across its line of sight.
        let (mut starts, mut asides) = ([zero; SECTORS / 8], [zero; SECTORS / 8]);
        for (eight, first) in (0..SECTORS).step_by(8).enumerate() {
            let (mut nearer, mut aside) = (zero - f32::MAX, zero + f32::MAX);
            for side in [first, first + 1] {
                let across = f32x8::from_slice(simd, &sides.0[0][side..side + 8]);
                let up = f32x8::from_slice(simd, &sides.0[1][side..side + 8]);
                nearer = nearer.max(
                    across * x
                        + up * y
                        + across.abs() * part.half_size[0]
                        + up.abs() * part.half_size[1],
                );
                aside = aside.min((across * y - up * x).abs());
            }
            let aside = (aside - (own + 0.5 * MAX_ANGLE * away)).max(zero);
            starts[eight] = (nearer + (radius + margin - self.start)) * per_ring + 2.0;
            asides[eight] = aside * aside * per_ring;
        }
        let count = ((max_radius - radius) * per_ring) as usize + 1;
        weights.clear();
        for first in (0..count).step_by(8) {
            // A step b across the line of sight adds at least b² / 2r to a distance r.
            let curvature = 0.5 / (radius + (first + 8 + 3) as f32 * self.ring_width);
            let mut total = u32x8::splat(simd, 0);
            for (eight, rows) in self.table.chunks_exact(8 * stride).enumerate() {
                let rings = starts[eight] - asides[eight] * curvature + first as f32;
                let rings = rings.max(zero).to_int::<i32x8<S>>().to_array();
                for (lane, ring) in rings.into_iter().enumerate() {
                    total += u32x8::from_slice(simd, &rows[lane * stride + ring as usize..][..8]);
                }
            }
            weights.extend(total.to_array());
        }
        weights.truncate(count);
    }
}
