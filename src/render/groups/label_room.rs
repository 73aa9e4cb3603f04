//! What a label's plate would hide of the groups' points.

use crate::diagram::{Grid, Groups};
use crate::geometry::{Bounds, Point};

/// About this many sites stand for all.
const MAX_SAMPLES: usize = 20_000;
/// The side of the squares in which they are counted, in units.
const SQUARE: f32 = 3.0;

/// Lengths are in pixels from the bottom left corner of the plot.
pub(super) struct HiddenShares {
    square: f64,
    size: [usize; 2],
    /// A summed-area table, in which each group's points count 1 together.
    sums: Vec<f32>,
    /// For each group, its peak, or another point of it if that is out of view.
    pub anchors: Vec<Option<Point<2>>>,
}

impl HiddenShares {
    pub fn new(groups: &Groups, grid: &Grid, unit: f32) -> Self {
        let (square, count) = (f64::from((SQUARE * unit).max(1.0)), groups.list.len());
        let plot = Bounds::new([0.0; 2], grid.size().map(f64::from));
        let size = plot.max.map(|side| (side / square) as usize + 2);
        let sampled = groups.sites.ids().step_by(groups.sites.len().div_ceil(MAX_SAMPLES).max(1));
        let sampled = sampled
            .filter_map(|site| Some((groups.of_site(site)?, groups.sites.get(site).position)));
        // A small group may have no site among the samples, so the peaks come too.
        let peaks = (0..count).map(|group| (group, groups.peak(group)));
        let shown: Vec<(usize, Point<2>)> = (peaks.chain(sampled))
            .map(|(group, position)| (group, grid.pixel_from_world(position)))
            .filter(|&(_, pixel)| plot.contains(pixel))
            .collect();
        let (mut counts, mut anchors) = (vec![0.0f32; count], vec![None; count]);
        for &(group, pixel) in &shown {
            counts[group] += 1.0;
            anchors[group].get_or_insert(pixel);
        }
        let mut sums = vec![0.0; size[0] * size[1]];
        for (group, pixel) in shown {
            let [x, y] = pixel.map(|along| (along / square) as usize + 1);
            sums[y * size[0] + x] += 1.0 / counts[group];
        }
        for y in 1..size[1] {
            let mut row = 0.0;
            for at in y * size[0]..(y + 1) * size[0] {
                row += sums[at];
                sums[at] = row + sums[at - size[0]];
            }
        }
        Self { square, size, sums, anchors }
    }

    /// The sum, over the groups, of the share of their points under the plate.
    pub fn under(&self, plate: &Bounds<2>) -> f64 {
        let index = |along: f64, axis: usize| (along as usize).min(self.size[axis] - 1);
        let [left, low] = [0, 1].map(|a| index((plate.min[a] / self.square).floor(), a));
        let [right, high] = [0, 1].map(|a| index((plate.max[a] / self.square).ceil(), a));
        let sum = |x: usize, y: usize| f64::from(self.sums[y * self.size[0] + x]);
        sum(right, high) - sum(left, high) - sum(right, low) + sum(left, low)
    }
}
