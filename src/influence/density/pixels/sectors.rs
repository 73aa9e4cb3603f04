//! The weight about the middle of a square, by direction and by distance.
//!
//! Seen from a point δ off the middle, a site in the direction u is at least δ · u nearer or farther.
//! So each sector's counts, shifted by its own amount, bound the balls about any small part of the
//! square, and the sites are read once for all the parts.

use super::sites::{Rectangle, SingleSites, each_lane};
use crate::trees::NodeStack;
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
    /// A row for each sector: the weight out to the end of each ring. Empty until it is first read.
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

    /// About how much nearer than they are it may take the sites to be.
    pub fn blur(&self) -> f32 {
        self.ring_width + self.half_diagonal * (2.0 / SECTORS as f32)
    }

    /// Each row has a slot for each lane after its rings, which takes what is farther.
    fn stride(&self) -> usize {
        self.rings + 8
    }

    /// Each site's slot, when it is taken to be `nearer` than it is.
    #[inline(always)]
    fn slots<S: Simd>(&self, [x, y]: [f32x8<S>; 2], nearer: f32) -> [i32; 8] {
        let (x, y, zero) = (x - self.centre[0], y - self.centre[1], f32x8::splat(x.simd, 0.0));
        let ring = ((x * x + y * y).sqrt() - (self.start + nearer)) * self.ring_width.recip() + 1.0;
        let farthest = f32x8::from_fn(x.simd, |lane| (self.rings + lane) as f32);
        let is_below = y.simd_lt(zero);
        let along = is_below.select(-x, x) / (x.abs() + y.abs() + 1e-20);
        let half = (SECTORS / 2) as f32;
        let sector =
            ((along + 1.0) * (0.5 * half)).min(half - 0.5) + is_below.select(zero + half, zero);
        let ring: i32x8<S> = ring.max(zero).min(farthest).to_int();
        (sector.to_int::<i32x8<S>>() * self.stride() as i32 + ring).to_array()
    }

    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, sites: &SingleSites) {
        let mut table = std::mem::take(&mut self.table);
        table.resize(SECTORS * self.stride(), 0);
        let narrowed = |weight: u64| (weight >> WEIGHT_SHIFT) as u32 + 1;
        let end = self.start + self.rings as f32 * self.ring_width;
        let mut pending = NodeStack::root();
        while let Some(id) = pending.pop() {
            let node = &sites.nodes[id.index()];
            let [gap, far_gap] =
                node.squared_gaps(Rectangle { centre: self.centre, half_size: [0.0; 2] });
            let size = node.half_size[0] + node.half_size[1];
            if gap >= end * end {
                continue;
            } else if far_gap < self.start * self.start {
                table[0] += narrowed(node.weight);
            } else if 2.0 * size <= self.ring_width {
                let middle =
                    [f32x8::splat(simd, node.centre[0]), f32x8::splat(simd, node.centre[1])];
                table[self.slots(middle, size)[0] as usize] += narrowed(node.weight);
            } else if !sites.is_leaf(id) {
                pending.push(id.children());
            } else {
                for ([x, y], weights) in sites.by_eights(node) {
                    let positions = [f32x8::from_slice(simd, x), f32x8::from_slice(simd, y)];
                    let slots = self.slots(positions, 0.0);
                    each_lane(weights, slots, |weight, slot| table[slot] += narrowed(weight));
                }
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

    /// Fills `weights` so that entry i bounds the balls about `part` with radii up to
    /// `radius` + (i + 1) × the ring width. Those cover the radii up to `max_radius`.
    #[inline(always)]
    pub fn read<S: Simd>(
        &mut self,
        simd: S,
        sites: &SingleSites,
        sides: &Sides,
        part: Rectangle,
        [radius, max_radius]: [f32; 2],
        weights: &mut Vec<u32>,
    ) {
        if self.table.is_empty() {
            self.fill(simd, sites);
        }
        let [x, y] = [0, 1].map(|axis| part.centre[axis] - self.centre[axis]);
        let (away, own) = (x.hypot(y), part.half_size[0].hypot(part.half_size[1]));
        // Far more than the rounding of distances and directions.
        let margin = MAX_BULGE * (away + own) + 0.01 * self.ring_width + 2e-6 * max_radius;
        let (zero, stride) = (f32x8::splat(simd, 0.0), self.stride());
        let mut starts = [0; SECTORS];
        for first in (0..SECTORS).step_by(8) {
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
            // A step b across the line of sight adds at least b² / 2r to a distance r.
            let aside = (aside - (own + 0.5 * MAX_ANGLE * away)).max(zero);
            let farther = aside * aside * (0.5 / (max_radius + 3.0 * self.ring_width));
            let ring =
                (nearer - farther + (radius + margin - self.start)) * self.ring_width.recip() + 2.0;
            ring.max(zero).to_int::<i32x8<S>>().store_slice(&mut starts[first..first + 8]);
        }
        let count = ((max_radius - radius) / self.ring_width) as usize + 1;
        weights.clear();
        for first in (0..count).step_by(8) {
            let mut total = u32x8::splat(simd, 0);
            for (row, &start) in self.table.chunks_exact(stride).zip(&starts) {
                total += u32x8::from_slice(simd, &row[start as usize + first..][..8]);
            }
            weights.extend(total.to_array());
        }
        weights.truncate(count);
    }
}
