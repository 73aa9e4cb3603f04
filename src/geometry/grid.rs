//! The pixels of a view, and which of them a box holds.

use super::{Bounds, Point};
use std::ops::Range;

/// A block of pixels. Rows count up from the bottom, as y does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct PixelRect {
    pub min: [u32; 2],
    /// One past the last.
    pub max: [u32; 2],
}

impl PixelRect {
    pub fn single(pixel: [u32; 2]) -> Self {
        Self { min: pixel, max: pixel.map(|along| along + 1) }
    }

    #[inline]
    pub fn moved(self, by: [u32; 2]) -> Self {
        let moved = |pixel: [u32; 2]| [pixel[0] + by[0], pixel[1] + by[1]];
        Self { min: moved(self.min), max: moved(self.max) }
    }

    /// Its part in a view of this `size`, once it is moved by `offset`.
    #[inline]
    pub fn seen_in(self, offset: [i64; 2], size: [u32; 2]) -> Option<Self> {
        let moved = |pixel: [u32; 2]| {
            [0, 1].map(|axis| {
                (i64::from(pixel[axis]) + offset[axis]).clamp(0, i64::from(size[axis])) as u32
            })
        };
        let (min, max) = (moved(self.min), moved(self.max));
        (min[0] < max[0] && min[1] < max[1]).then_some(Self { min, max })
    }

    #[inline]
    pub fn range(&self, axis: usize) -> Range<u32> {
        self.min[axis]..self.max[axis]
    }

    #[inline]
    pub fn size(&self) -> [u32; 2] {
        [0, 1].map(|axis| self.range(axis).len() as u32)
    }

    #[inline]
    pub fn area(&self) -> u64 {
        self.range(0).len() as u64 * self.range(1).len() as u64
    }

    #[inline]
    pub fn pixels(self) -> impl Iterator<Item = [u32; 2]> {
        self.range(1).flat_map(move |row| self.range(0).map(move |column| [column, row]))
    }
}

/// A rectangle of the plane, sampled at the centres of its pixels.
#[derive(Debug, Clone)]
pub(crate) struct Grid {
    bounds: Bounds<2>,
    step: Point<2>,
    per_unit: Point<2>,
    centres: [Vec<f64>; 2],
}

impl Grid {
    pub fn new(bounds: Bounds<2>, size: [u32; 2]) -> Self {
        let step = [0, 1].map(|axis| bounds.extent()[axis] / f64::from(size[axis]));
        let centres = [0, 1].map(|axis| {
            (0..size[axis]).map(|i| bounds.min[axis] + (f64::from(i) + 0.5) * step[axis]).collect()
        });
        Self { bounds, step, per_unit: step.map(f64::recip), centres }
    }

    /// With about this many pixels, which are about square.
    pub fn with_pixels(bounds: Bounds<2>, pixels: f64) -> Self {
        let ([width, height], pixels) = (bounds.extent(), pixels.max(1.0));
        let columns = (pixels * (width / height)).sqrt().clamp(1.0, pixels);
        Self::new(bounds, [columns, pixels / columns].map(|side| side.ceil() as u32))
    }

    /// Some of its rows, with the very same pixel centres.
    pub fn strip(&self, rows: Range<u32>) -> Self {
        let height = |row: u32| self.bounds.min[1] + f64::from(row) * self.step[1];
        let bounds = Bounds::new(
            [self.bounds.min[0], height(rows.start)],
            [self.bounds.max[0], height(rows.end)],
        );
        let rows = self.centres[1][rows.start as usize..rows.end as usize].to_vec();
        Self { bounds, centres: [self.centres[0].clone(), rows], ..*self }
    }

    pub fn bounds(&self) -> Bounds<2> {
        self.bounds
    }

    pub fn size(&self) -> [u32; 2] {
        [0, 1].map(|axis| self.centres[axis].len() as u32)
    }

    pub fn whole(&self) -> PixelRect {
        PixelRect { min: [0, 0], max: self.size() }
    }

    /// A pixel's width and height.
    pub fn step(&self) -> Point<2> {
        self.step
    }

    /// The longer side of a pixel.
    #[inline]
    pub fn pixel(&self) -> f64 {
        self.step[0].max(self.step[1])
    }

    #[inline]
    pub fn centre(&self, [column, row]: [u32; 2]) -> Point<2> {
        [self.centres[0][column as usize], self.centres[1][row as usize]]
    }

    /// The centre of a column or a row, which may be past the last.
    pub fn centre_along(&self, axis: usize, index: u32) -> f64 {
        let beyond = || self.bounds.min[axis] + (f64::from(index) + 0.5) * self.step[axis];
        self.centres[axis].get(index as usize).copied().unwrap_or_else(beyond)
    }

    /// A position in pixels from the bottom left corner.
    #[inline]
    pub fn pixel_from_world(&self, position: Point<2>) -> Point<2> {
        [0, 1].map(|axis| (position[axis] - self.bounds.min[axis]) * self.per_unit[axis])
    }

    /// The way back from [`Self::pixel_from_world`].
    pub fn world_from_pixel(&self, pixel: Point<2>) -> Point<2> {
        [0, 1].map(|axis| self.bounds.min[axis] + pixel[axis] * self.step[axis])
    }

    /// How many pixel centres are below `value`.
    #[inline]
    fn count_below(&self, axis: usize, value: f64) -> u32 {
        let centres = &self.centres[axis];
        let guess = (((value - self.bounds.min[axis]) * self.per_unit[axis] + 0.5) as u32)
            .min(centres.len() as u32);
        let index = guess as usize;
        let is_right = (index == 0 || centres[index - 1] < value)
            && centres.get(index).is_none_or(|&next| next >= value);
        if is_right { guess } else { centres.partition_point(|&centre| centre < value) as u32 }
    }

    /// The pixels whose centre the box contains.
    #[inline]
    pub fn pixels_in(&self, bounds: &Bounds<2>) -> PixelRect {
        let count =
            |corner: Point<2>| [self.count_below(0, corner[0]), self.count_below(1, corner[1])];
        PixelRect { min: count(bounds.min), max: count(bounds.max) }
    }
}
