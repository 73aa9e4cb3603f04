//! A point or a k-d node as one source of pull, and how far its true pull can be from that.

use crate::geometry::{Point, add, corner_offset, scaled};
use crate::influence::certificate::LocalPoints;
use crate::influence::density::Power;
use crate::trees::{KdNodeId, SiteId};
use fearless_simd::{f64x4, prelude::*};
use std::array::from_fn;

/// Raises to the power t: by multiplying when t is whole, and otherwise mostly by tables.
pub(super) struct DistancePower {
    pub exponent: f64,
    whole: Option<u32>,
    power: Power<2>,
}

impl DistancePower {
    pub fn new(exponent: f64) -> Self {
        let whole = (exponent.fract() == 0.0).then_some(exponent as u32);
        Self { exponent, whole, power: Power::new(if whole.is_some() { 2.0 } else { exponent }) }
    }

    #[inline]
    pub fn of(&self, inverse_distance: f64) -> f64 {
        match self.whole {
            Some(whole) => (1..whole).fold(inverse_distance, |power, _| power * inverse_distance),
            None => inverse_distance.powf(self.exponent),
        }
    }

    #[inline(always)]
    pub fn of_each<S: Simd>(&self, inverse_distance: f64x4<S>) -> f64x4<S> {
        let squared = inverse_distance * inverse_distance;
        match self.whole {
            Some(1) => inverse_distance,
            Some(whole) => {
                let mut power = squared;
                for _ in 2..whole {
                    power *= inverse_distance;
                }
                power
            }
            None => self.power.of_each_squared(squared),
        }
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
pub(super) struct PullSource<const D: usize, T = f64> {
    pub centroid: [T; D],
    pub weight: T,
    pub radius: T,
    /// One over the least distance from the box to the entry: infinite if they may meet.
    pub inverse_distance: T,
    /// The sizes of its points' pulls add up to no more, and no less.
    pub max_pull: T,
    pub min_pull: T,
    /// How far its net pull can be from the blend of its centroid's pulls at the corners.
    pub curvature_error: T,
    /// What a node gains when a line splits its points, compared with taking or leaving it whole.
    pub split_gain: T,
}

impl<S: Simd, const D: usize> PullSource<D, f64x4<S>> {
    /// The first four entries. If there are fewer, the last is repeated.
    #[inline(always)]
    pub fn four(
        simd: S,
        LocalPoints { kd, frame, half_side }: LocalPoints<'_, D>,
        entries: &[Entry],
        falloff: &DistancePower,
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
            let (gap, reach) = ((lanes.abs() - half_side).max(zero), lanes.abs() + half_side);
            (near, far) = (near + gap * gap, far + reach * reach);
        }
        let weight = f64x4::from_slice(simd, &sizes[0]);
        let spread = f64x4::from_slice(simd, &sizes[1]) * frame.scale;
        let radius = f64x4::from_slice(simd, &sizes[2]) * frame.scale;
        // The margin covers the rounding of a node's centroid, and of the box's face.
        let inverse_distance =
            (zero + 1.0) / (near.sqrt() - radius * (1.0 + 1e-9) - half_side * 1e-12).max(zero);
        let max_pull = weight * falloff.of_each(inverse_distance);
        let min_pull = if half_side == 0.0 {
            zero
        } else {
            weight * falloff.of_each((zero + 1.0) / (far.sqrt() + radius))
        };
        // A pull changes by at most t w / r^(t+1) a unit, and bends by at most t (t + 1) w /
        // r^(t+2).
        let change = max_pull * inverse_distance * falloff.exponent;
        let bend = change * inverse_distance * (falloff.exponent + 1.0);
        Self {
            // Blending across a side of 2 costs half the bend for each axis. Moving the points to
            // their centroid costs half of it times their mean squared distance from there.
            curvature_error: bend * (spread * spread + half_side * D as f64) * 0.5,
            // Half the mean deviation of the points' pulls.
            split_gain: change * spread * 0.5,
            centroid,
            weight,
            radius,
            inverse_distance,
            max_pull,
            min_pull,
        }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> PullSource<D> {
        PullSource {
            centroid: from_fn(|axis| self.centroid[axis][lane]),
            weight: self.weight[lane],
            radius: self.radius[lane],
            inverse_distance: self.inverse_distance[lane],
            max_pull: self.max_pull[lane],
            min_pull: self.min_pull[lane],
            curvature_error: self.curvature_error[lane],
            split_gain: self.split_gain[lane],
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
    pub split_gain: f64,
    /// The most that it pulls across a line, for each unit that its points are from that line.
    pub slope: f64,
}

impl<const D: usize> Term<D> {
    /// `half_side` is 1 for the corners of the box, and 0 for its centre alone.
    #[inline(always)]
    pub fn new<S: Simd>(
        simd: S,
        source: &PullSource<D>,
        half_side: f64,
        falloff: &DistancePower,
    ) -> Self {
        let (mut pulls, zero) = ([[0.0; 8]; D], f64x4::splat(simd, 0.0));
        // Corners go four at a time: once for a square, and twice for a cube.
        for first in [0, 4].into_iter().take(if half_side == 0.0 { 1 } else { D - 1 }) {
            let (mut apart, mut squared) = ([zero; D], zero);
            for (axis, lanes) in apart.iter_mut().enumerate() {
                let corners =
                    f64x4::from_fn(simd, |lane| half_side * corner_offset::<D>(first + lane)[axis]);
                *lanes = f64x4::splat(simd, source.centroid[axis]) - corners;
                squared += *lanes * *lanes;
            }
            let inverse_distance = (zero + 1.0) / squared.sqrt();
            let factor = falloff.of_each(inverse_distance) * inverse_distance * source.weight;
            for (lanes, along) in apart.iter().zip(&mut pulls) {
                (*lanes * factor).store_slice(&mut along[first..first + 4]);
            }
        }
        let PullSource {
            centroid,
            radius,
            curvature_error,
            split_gain,
            max_pull,
            inverse_distance,
            ..
        } = *source;
        Self {
            pulls,
            centroid,
            radius,
            curvature_error,
            split_gain,
            slope: max_pull * inverse_distance,
        }
    }

    #[inline(always)]
    pub fn pull_at(&self, corner: usize) -> Point<D> {
        from_fn(|axis| self.pulls[axis][corner])
    }
}
