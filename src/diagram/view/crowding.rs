//! Where a view's points are so close together that no large cell fits among them.
//!
//! This only spares the walk boxes that it would split. A wrong guess costs a cell its outline, and
//! its pixels still keep the promise.

use crate::geometry::{Grid, PixelRect};
use crate::trees::KdTree;

/// The side of a bin, in pixels.
const BIN: u32 = 8;
/// A bin is crowded with this many sites in it and the eight round it. No cell holds two sites, and
/// those beside a site are several times smaller than the gap to the next.
const CROWD: u32 = 2;

pub(super) struct Crowding {
    /// The side of the smallest cell that is looked for, in the world.
    min_side: f64,
    bins_across: usize,
    is_crowded: Vec<bool>,
}

impl Crowding {
    pub fn new(kd: &KdTree<2>, grid: &Grid, min_pixels: f64) -> Self {
        // With a border of one bin all round.
        let [across, up] = grid.size().map(|side| side.div_ceil(BIN) as usize + 2);
        let mut counts = vec![0u32; across * up];
        for site in kd.sites() {
            let [x, y] =
                grid.pixel_from_world(kd.position(site)).map(|along| along / f64::from(BIN) + 1.0);
            if (0.0..across as f64).contains(&x) && (0.0..up as f64).contains(&y) {
                counts[y as usize * across + x as usize] += 1;
            }
        }
        let is_crowded = |first: usize| {
            let row = |row: usize| counts[first + row * across..][..3].iter().sum::<u32>();
            row(0) + row(1) + row(2) >= CROWD
        };
        let firsts =
            (0..up - 2).flat_map(|row| (0..across - 2).map(move |column| row * across + column));
        let is_crowded = firsts.map(is_crowded).collect();
        Self { min_side: min_pixels * grid.pixel(), bins_across: across - 2, is_crowded }
    }

    /// Whether a box of this side, which holds these pixels, may hold a large cell.
    pub fn has_room(&self, side: f64, pixels: PixelRect) -> bool {
        let bins = PixelRect {
            min: pixels.min.map(|along| along / BIN),
            max: pixels.max.map(|along| along.div_ceil(BIN)),
        };
        let index = |[column, row]: [u32; 2]| row as usize * self.bins_across + column as usize;
        side >= self.min_side && bins.pixels().any(|bin| !self.is_crowded[index(bin)])
    }
}
