//! Coordinates in which a pixel is one unit wide, so that single precision is enough.

use super::batch::BATCH;
use crate::geometry::{Bounds, Frame, Grid, Point, length};

/// With a point farther off than this many pixels, powers of distances leave single precision.
pub(crate) const MAX_DISTANCE: f64 = 1e12;
/// The most pixels along a side. At its ends, single precision still tells 256 steps in a pixel.
pub(crate) const MAX_SIDE: u32 = 1 << 16;
/// The least ratio of a pixel's shorter side to its longer one. The reciprocal and the square of the
/// shorter side are then well within single precision.
pub(crate) const MIN_ASPECT: f64 = 1e-12;
/// Pixels to a world unit. Lengths of under a pixel are then far from the least doubles.
const SCALES: std::ops::Range<f64> = 1e-100..1e100;

/// The frame is centred on the view, and its unit is a pixel's longer side.
pub(crate) struct PixelSpace {
    pub frame: Frame<2>,
    /// A pixel's width and height, of which the greater is 1.
    pub step: Point<2>,
    /// The view's bottom left corner.
    pub corner: Point<2>,
    /// No point is farther than this from any pixel.
    pub max_distance: f64,
    /// The pixels' centres along each axis, in the world and here. They go on to the end of the last
    /// batch.
    world_centres: [Vec<f64>; 2],
    centres: [Vec<f64>; 2],
}

impl PixelSpace {
    /// `None` outside the domain that `docs/views.md` states for every pixel solver.
    pub fn new(grid: &Grid, points: &Bounds<2>) -> Option<Self> {
        let frame = Frame { centre: grid.bounds().centre(), scale: grid.pixel().recip() };
        let (step, corner) =
            (grid.step().map(|side| side * frame.scale), frame.local(grid.bounds().min));
        let max_distance = length(points.farthest_from(frame.centre)) * frame.scale
            + length(corner)
            + 2.0 * f64::from(BATCH);
        let is_in_domain = max_distance < MAX_DISTANCE
            && SCALES.contains(&frame.scale)
            && step.iter().all(|&side| side >= MIN_ASPECT)
            && grid.size().iter().all(|&side| side <= MAX_SIDE);
        if !is_in_domain {
            return None;
        }
        let world_centres = [0, 1].map(|axis| {
            let count = grid.size()[axis].next_multiple_of(BATCH);
            (0..count).map(|index| grid.centre_along(axis, index)).collect::<Vec<f64>>()
        });
        let centres = [0, 1].map(|axis| {
            let local = |&along: &f64| (along - frame.centre[axis]) * frame.scale;
            world_centres[axis].iter().map(local).collect::<Vec<f64>>()
        });
        // At the deepest zooms, rounding moves a centre out of its own pixel.
        let is_even = (0..2).all(|axis| {
            centres[axis].iter().enumerate().all(|(index, centre)| {
                ((centre - corner[axis]) / step[axis] - (index as f64 + 0.5)).abs() < 0.25
            })
        });
        is_even.then_some(Self { frame, step, corner, max_distance, world_centres, centres })
    }

    #[inline(always)]
    pub fn centre(&self, [column, row]: [u32; 2]) -> Point<2> {
        [self.centres[0][column as usize], self.centres[1][row as usize]]
    }

    #[inline(always)]
    pub fn world_centre(&self, [column, row]: [u32; 2]) -> Point<2> {
        [self.world_centres[0][column as usize], self.world_centres[1][row as usize]]
    }
}
