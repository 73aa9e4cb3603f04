//! A point or a k-d node as one source of pull, and how far its true pull can be from that.

use crate::geometry::{Frame, Point, add, corner_offset, larger, length_squared, scaled};
use crate::trees::{KdNodeId, KdTree, SiteId};
use fearless_simd::{f64x4, prelude::*};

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

    #[inline(always)]
    pub fn of(self, nearness: f64) -> f64 {
        match self.whole {
            Some(2) => nearness * nearness,
            Some(whole) => (1..whole).fold(nearness, |power, _| power * nearness),
            None => nearness.powf(self.exponent),
        }
    }

    #[inline(always)]
    fn of_each<S: Simd>(self, nearness: f64x4<S>) -> f64x4<S> {
        match self.whole {
            Some(2) => nearness * nearness,
            _ => f64x4::from_fn(nearness.simd, |lane| self.of(nearness[lane])),
        }
    }
}

/// An entry of a box's list.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    Site(SiteId),
    Node(KdNodeId),
}

/// An entry in a box's frame.
#[derive(Clone, Copy)]
pub(super) struct Source<const D: usize> {
    pub entry: Entry,
    pub centroid: Point<D>,
    pub weight: f64,
    pub spread: f64,
    pub radius: f64,
    /// One over the least distance from the box to the entry: infinite if they may meet.
    pub nearness: f64,
    /// The sum of its points' pulls is never more.
    pub most: f64,
}

impl<const D: usize> Source<D> {
    /// `half` is 1 for the frame's box, and 0 for its centre alone.
    #[inline(always)]
    pub fn new(kd: &KdTree<D>, entry: Entry, frame: &Frame<D>, half: f64, law: Falloff) -> Self {
        let (centroid, weight, spread, radius) = match entry {
            Entry::Site(site) => (frame.local(kd.position(site)), kd.weight(site), 0.0, 0.0),
            Entry::Node(node) => {
                let mass = kd.mass(node);
                let centroid = add(frame.local(mass.anchor), scaled(mass.offset, frame.scale));
                (centroid, mass.weight, mass.spread * frame.scale, mass.radius * frame.scale)
            }
        };
        let outside = centroid.map(|along| larger(along.abs() - half, 0.0));
        // The margin covers the rounding of a node's centroid, and of the box's face.
        let gap = length_squared(outside).sqrt() - radius * (1.0 + 1e-9) - half * 1e-12;
        let nearness = 1.0 / larger(gap, 0.0);
        Self { entry, centroid, weight, spread, radius, nearness, most: weight * law.of(nearness) }
    }

    /// The sum of its points' pulls is never less.
    #[inline(always)]
    pub fn least(&self, half: f64, law: Falloff) -> f64 {
        let farthest = length_squared(self.centroid.map(|along| along.abs() + half)).sqrt();
        self.weight * law.of(1.0 / (farthest + self.radius))
    }

    /// How far its net pull can be from the blend of its centroid's pulls at the corners.
    ///
    /// A pull's second derivative along any line is at most t (t + 1) w / r^(t+2). Blending across
    /// a side of 2 costs half of that for each axis, and moving the points to their centroid
    /// half of that times their mean squared distance from it.
    #[inline(always)]
    pub fn curvature_error(&self, half: f64, law: Falloff) -> f64 {
        let bend = law.exponent * (law.exponent + 1.0) * self.nearness * self.nearness;
        0.5 * self.most * bend * (half * D as f64 + self.spread * self.spread)
    }

    /// What a node gains when a line parts its points, over the node taken or left whole.
    ///
    /// It is half the mean deviation of their pulls, which change by at most t w / r^(t+1) a unit.
    #[inline(always)]
    pub fn parting_gain(&self, law: Falloff) -> f64 {
        0.5 * law.exponent * self.most * self.nearness * self.spread
    }

    /// Its centroid's pull on the frame's centre.
    #[inline(always)]
    pub fn pull(&self, law: Falloff) -> Point<D> {
        let nearness = 1.0 / length_squared(self.centroid).sqrt();
        scaled(self.centroid, self.weight * law.of(nearness) * nearness)
    }

    /// Its centroid's pull on each corner.
    #[inline(always)]
    pub fn corner_pulls<S: Simd>(&self, simd: S, law: Falloff, pulls: &mut [[f64; 8]; D]) {
        for first in (0..1 << D).step_by(4) {
            let mut apart = [f64x4::splat(simd, 0.0); D];
            let mut squared = f64x4::splat(simd, 0.0);
            for (axis, lanes) in apart.iter_mut().enumerate() {
                let corners = f64x4::from_fn(simd, |lane| corner_offset::<D>(first + lane)[axis]);
                *lanes = f64x4::splat(simd, self.centroid[axis]) - corners;
                squared += *lanes * *lanes;
            }
            let nearness = f64x4::splat(simd, 1.0) / squared.sqrt();
            let factor = law.of_each(nearness) * nearness * self.weight;
            for (lanes, along) in apart.iter().zip(pulls.iter_mut()) {
                (*lanes * factor).store_slice(&mut along[first..first + 4]);
            }
        }
    }
}

/// A source ready to be added along the directions.
#[derive(Clone, Copy)]
pub(super) struct Term<const D: usize> {
    /// By axis, then by corner.
    pub pulls: [[f64; 8]; D],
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
        let mut pulls = [[0.0; 8]; D];
        if half == 0.0 {
            for (along, pull) in pulls.iter_mut().zip(source.pull(law)) {
                along[0] = pull;
            }
        } else {
            source.corner_pulls(simd, law, &mut pulls);
        }
        Self {
            pulls,
            centroid: source.centroid,
            radius: source.radius,
            curvature_error: source.curvature_error(half, law),
            parting_gain: source.parting_gain(law),
            slope: source.most * source.nearness,
        }
    }

    #[inline(always)]
    pub fn pull_at(&self, corner: usize) -> Point<D> {
        std::array::from_fn(|axis| self.pulls[axis][corner])
    }
}
