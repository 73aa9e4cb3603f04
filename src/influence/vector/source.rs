//! A point or a k-d node as one source of pull, and how far its true pull can be from that.

use crate::geometry::{Frame, Point, add, corner_offset, scaled};
use crate::trees::{KdNodeId, KdTree, SiteId};
use fearless_simd::{f64x4, prelude::*};
use std::array::from_fn;

/// Raises to the power t, quickly when t is whole.
#[derive(Clone, Copy)]
pub(super) struct Falloff {
    pub exponent: f64,
    whole: Option<u32>,
}

impl Falloff {
    pub fn new(exponent: f64) -> Self {
        Self { exponent, whole: (exponent.fract() == 0.0).then_some(exponent as u32) }
    }

    #[inline]
    pub fn of(self, nearness: f64) -> f64 {
        match self.whole {
            Some(whole) => (1..whole).fold(nearness, |power, _| power * nearness),
            None => nearness.powf(self.exponent),
        }
    }

    #[inline(always)]
    pub fn of_each<S: Simd>(self, nearness: f64x4<S>) -> f64x4<S> {
        match self.whole {
            Some(2) => nearness * nearness,
            _ => f64x4::from_slice(nearness.simd, &self.of_four(nearness.to_array())),
        }
    }

    #[inline(never)]
    fn of_four(self, nearness: [f64; 4]) -> [f64; 4] {
        nearness.map(|lane| self.of(lane))
    }
}

/// An entry of a box's list.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    Site(SiteId),
    Node(KdNodeId),
}

/// An entry in a box's frame. `T` is one number, or four side by side.
#[derive(Clone, Copy)]
pub(super) struct Source<const D: usize, T = f64> {
    pub centroid: [T; D],
    pub weight: T,
    pub radius: T,
    /// One over the least distance from the box to the entry: infinite if they may meet.
    pub nearness: T,
    /// The sizes of its points' pulls add up to no more, and no less.
    pub most: T,
    pub least: T,
    /// How far its net pull can be from the blend of its centroid's pulls at the corners.
    pub curvature_error: T,
    /// What a node gains when a line parts its points, over the node taken or left whole.
    pub parting_gain: T,
}

impl<S: Simd, const D: usize> Source<D, f64x4<S>> {
    /// Up to four entries. `half` is 1 for the frame's box, and 0 for its centre alone.
    #[inline(always)]
    pub fn four(
        simd: S,
        (kd, entries): (&KdTree<D>, &[Entry]),
        (frame, half): (&Frame<D>, f64),
        law: Falloff,
    ) -> Self {
        let (mut centroids, mut sizes) = ([[0.0; 4]; D], [[0.0; 4]; 3]);
        for lane in 0..4 {
            let (centroid, size) = match entries[lane.min(entries.len() - 1)] {
                Entry::Site(site) => (frame.local(kd.position(site)), [kd.weight(site), 0.0, 0.0]),
                Entry::Node(node) => {
                    let mass = kd.mass(node);
                    (
                        add(frame.local(mass.anchor), scaled(mass.offset, frame.scale)),
                        [mass.weight, mass.spread, mass.radius],
                    )
                }
            };
            (0..D).for_each(|axis| centroids[axis][lane] = centroid[axis]);
            (0..3).for_each(|part| sizes[part][lane] = size[part]);
        }
        let zero = f64x4::splat(simd, 0.0);
        let (mut centroid, mut near, mut far) = ([zero; D], zero, zero);
        for (lanes, values) in centroid.iter_mut().zip(&centroids) {
            *lanes = f64x4::from_slice(simd, values);
            let (gap, reach) = ((lanes.abs() - half).max(zero), lanes.abs() + half);
            (near, far) = (near + gap * gap, far + reach * reach);
        }
        let weight = f64x4::from_slice(simd, &sizes[0]);
        let spread = f64x4::from_slice(simd, &sizes[1]) * frame.scale;
        let radius = f64x4::from_slice(simd, &sizes[2]) * frame.scale;
        // The margin covers the rounding of a node's centroid, and of the box's face.
        let nearness =
            (zero + 1.0) / (near.sqrt() - radius * (1.0 + 1e-9) - half * 1e-12).max(zero);
        let most = weight * law.of_each(nearness);
        let least = if half == 0.0 {
            zero
        } else {
            weight * law.of_each((zero + 1.0) / (far.sqrt() + radius))
        };
        // A pull changes by at most t w / r^(t+1) a unit, and bends by at most t (t + 1) w / r^(t+2).
        let change = most * nearness * law.exponent;
        let bend = change * nearness * (law.exponent + 1.0);
        Self {
            // Blending across a side of 2 costs half the bend for each axis. Moving the points to
            // their centroid costs half of it times their mean squared distance from there.
            curvature_error: bend * (spread * spread + half * D as f64) * 0.5,
            // Half the mean deviation of the points' pulls.
            parting_gain: change * spread * 0.5,
            centroid,
            weight,
            radius,
            nearness,
            most,
            least,
        }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Source<D> {
        Source {
            centroid: from_fn(|axis| self.centroid[axis][lane]),
            weight: self.weight[lane],
            radius: self.radius[lane],
            nearness: self.nearness[lane],
            most: self.most[lane],
            least: self.least[lane],
            curvature_error: self.curvature_error[lane],
            parting_gain: self.parting_gain[lane],
        }
    }
}

/// A source ready to be added along the directions.
#[derive(Clone, Copy)]
pub(super) struct Term<const D: usize> {
    /// Its centroid's pull, by axis and then by corner.
    pulls: [[f64; 8]; D],
    pub centroid: Point<D>,
    pub radius: f64,
    pub curvature_error: f64,
    pub parting_gain: f64,
    /// The most that it pulls across a line, for each unit that its points are from that line.
    pub slope: f64,
}

impl<const D: usize> Term<D> {
    #[inline(always)]
    pub fn new<S: Simd>(simd: S, source: &Source<D>, half: f64, law: Falloff) -> Self {
        let (mut pulls, zero) = ([[0.0; 8]; D], f64x4::splat(simd, 0.0));
        for first in [0, 4].into_iter().take(if half == 0.0 { 1 } else { D - 1 }) {
            let (mut apart, mut squared) = ([zero; D], zero);
            for (axis, lanes) in apart.iter_mut().enumerate() {
                let corners =
                    f64x4::from_fn(simd, |lane| half * corner_offset::<D>(first + lane)[axis]);
                *lanes = f64x4::splat(simd, source.centroid[axis]) - corners;
                squared += *lanes * *lanes;
            }
            let nearness = (zero + 1.0) / squared.sqrt();
            let factor = law.of_each(nearness) * nearness * source.weight;
            for (lanes, along) in apart.iter().zip(&mut pulls) {
                (*lanes * factor).store_slice(&mut along[first..first + 4]);
            }
        }
        let Source { centroid, radius, curvature_error, parting_gain, most, nearness, .. } =
            *source;
        Self { pulls, centroid, radius, curvature_error, parting_gain, slope: most * nearness }
    }

    #[inline(always)]
    pub fn pull_at(&self, corner: usize) -> Point<D> {
        from_fn(|axis| self.pulls[axis][corner])
    }
}
