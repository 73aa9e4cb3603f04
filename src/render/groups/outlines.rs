//! Clean outlines for the territories in a picture.
//!
//! True territories have the steps of their cells, and a speck round every outlying point. Here
//! they are blurred by about a cell's width, and small islands and holes are dropped.

use super::hues::ColouredGroups;
use super::labels::{self, Label};
use crate::diagram::{Grid, PixelRect, TerritoryMap};
use crate::geometry::{Loop, add, loop_contains, polygons_of, scaled, signed_area, simplified};
use crate::render::{Colouring, Picture};
use crate::scene::Projection;

/// In units, as are the other lengths here unless they say otherwise. A unit is a screen point.
pub(crate) const OUTLINE_WIDTH: f32 = 1.25;
/// Between samples.
const SPACING: f32 = 1.7;
/// The radius of the blur, in samples. The least hides the samples' own steps, and more than the
/// greatest would move an outline visibly off its cells.
const MIN_BLUR: f32 = 1.0;
const MAX_BLUR: f32 = 9.0;
/// Two passes of a box blur round corners off, where one would only bevel them.
const PASSES: u32 = 2;
/// The most corners on each side of one that its position is averaged with.
const MAX_SMOOTHING: usize = 26;
/// Islands and holes under this share of their territory's largest part are dropped.
const MIN_PART: f64 = 0.06;
/// Unless they have this area in samples, which is that of a disc 80 units wide.
const ALWAYS_KEPT: f64 = 1700.0;
/// With more groups than this, territories are too small for outlines to help.
const MAX_OUTLINED: usize = 400;

/// The owner and the cell size at evenly spaced pixels of a plot.
pub(crate) struct TerritorySamples {
    map: TerritoryMap,
    /// The side of each sample's cell, in samples.
    cell_sides: Vec<f32>,
    /// Pixels from one sample to the next.
    stride: u32,
    unit: f32,
}

/// In pixels from the bottom left corner of the plot.
#[derive(Debug, Default)]
pub(crate) struct Territories {
    /// For each group, its loops.
    pub outlines: Vec<Vec<Loop>>,
    pub labels: Vec<Label>,
    /// Each group's share of the plot.
    pub areas: Vec<f64>,
    /// The same in km², on a map.
    pub square_km: Option<Vec<f64>>,
}

impl TerritorySamples {
    /// `size` and `unit` are in pixels.
    pub fn new(size: [u32; 2], unit: f32) -> Self {
        let stride = ((SPACING * unit).round() as u32).max(1);
        // A sample lies half a stride into its square, and must be on the plot.
        let size = size.map(|side| side.saturating_sub(stride / 2).div_ceil(stride).max(1));
        let cell_sides = vec![0.0; size[0] as usize * size[1] as usize];
        Self { map: TerritoryMap::empty(size), cell_sides, stride, unit }
    }

    /// How many samples lie before the edge of a pixel.
    fn count_before(&self, axis: usize, edge: i64) -> u32 {
        let stride = i64::from(self.stride);
        (edge - stride / 2 + stride - 1)
            .div_euclid(stride)
            .clamp(0, i64::from(self.map.size()[axis])) as u32
    }

    /// Takes in a block of pixels, whose cell has this `side` in pixels.
    pub(in crate::render) fn add(&mut self, pixels: PixelRect, side: f32, owner: Option<usize>) {
        let before =
            |pixel: [u32; 2]| [0, 1].map(|axis| self.count_before(axis, i64::from(pixel[axis])));
        self.set(PixelRect { min: before(pixels.min), max: before(pixels.max) }, side, owner);
    }

    /// Takes in a picture whose corner is at `offset` on the plot.
    pub fn add_picture(&mut self, picture: &Picture, colouring: &Colouring, offset: [i64; 2]) {
        // Dividing for each patch would take longer than all the rest.
        let counts = [0, 1].map(|axis| {
            let edges = (0..=picture.grid.size()[axis]).map(|edge| i64::from(edge) + offset[axis]);
            edges.map(|edge| self.count_before(axis, edge)).collect::<Vec<u32>>()
        });
        let before = |[x, y]: [u32; 2]| [counts[0][x as usize], counts[1][y as usize]];
        for patch in picture.patches() {
            let samples =
                PixelRect { min: before(patch.pixels.min), max: before(patch.pixels.max) };
            if samples.area() > 0 {
                self.set(samples, patch.side, colouring.owner(patch));
            }
        }
    }

    #[inline]
    fn set(&mut self, samples: PixelRect, side: f32, owner: Option<usize>) {
        if let Some(owner) = owner {
            self.map.claim(samples, owner);
        }
        if side > 0.0 {
            let (side, width) =
                ((side / self.stride as f32).min(2.0 * MAX_BLUR), self.map.size()[0]);
            samples.pixels().for_each(|[x, y]| self.cell_sides[(y * width + x) as usize] = side);
        }
    }

    /// `grid` is the whole plot's.
    pub fn trace(
        self,
        groups: &ColouredGroups,
        grid: &Grid,
        projection: &Projection,
    ) -> Territories {
        let (count, size) = (groups.groups.list.len(), self.map.size());
        let areas = self.map.areas(count, |_| 1.0 / (f64::from(size[0]) * f64::from(size[1])));
        let square_km = projection.has_true_units().then(|| {
            let step = grid.step().map(|pixel| pixel * f64::from(self.stride));
            let centre = |sample: [u32; 2]| {
                [0, 1].map(|a| grid.bounds().min[a] + (f64::from(sample[a]) + 0.5) * step[a])
            };
            self.map.areas(count, |sample| {
                step[0] * step[1] * projection.square_km_on_map(centre(sample))
            })
        });
        if areas.iter().filter(|&&area| area > 0.0).count() > MAX_OUTLINED {
            return Territories { areas, square_km, ..Territories::default() };
        }
        let whole = PixelRect { min: [0; 2], max: size };
        let mut radii = self.cell_sides;
        spread(&mut radii, size[0] as usize);
        let least = least_blur(&areas, whole.area());
        radii.iter_mut().for_each(|radius| *radius = (0.6 * *radius).clamp(least, MAX_BLUR));
        let radius = |[x, y]: [u32; 2]| radii[(y * size[0] + x) as usize];
        let margin = PASSES * (MAX_BLUR as u32 + 1);
        let loops =
            self.map.outlines(count, margin, |values, window| blur(values, window, size, radius));

        let stride = f64::from(self.stride);
        let to_pixels = |corners: &Loop| {
            let moved = |corner: &[f64; 2]| {
                [0, 1].map(|axis| match corner[axis] {
                    // The edge of the plot is no border, so there an outline runs outside it.
                    ..=0.0 => -3.0 * stride,
                    along if along >= f64::from(size[axis]) => (along + 3.0) * stride,
                    along => along * stride,
                })
            };
            simplified(
                &smoothed(corners, size).iter().map(moved).collect::<Loop>(),
                0.06 * f64::from(self.unit),
            )
        };
        let outlines: Vec<Vec<Loop>> =
            cleaned(loops).iter().map(|loops| loops.iter().map(to_pixels).collect()).collect();
        let labels = labels::lay_out(groups, &outlines, grid, self.unit);
        Territories { outlines, labels, areas, square_km }
    }
}

/// About a fifteenth of a typical territory's width: enough to smooth away single points' cells.
fn least_blur(areas: &[f64], samples: u64) -> f32 {
    let mut shown: Vec<f64> = areas.iter().copied().filter(|&area| area > 0.0).collect();
    shown.sort_by(f64::total_cmp);
    let typical = shown.get(shown.len() / 3).map_or(0.0, |area| area * samples as f64);
    (0.065 * typical.sqrt() as f32).clamp(MIN_BLUR, 0.65 * MAX_BLUR)
}

/// Evens out the steps that large cells leave in a large loop, which the blur is too narrow for.
/// Corners on the edge of the map, whose `size` this is, stay where they are.
fn smoothed(corners: &Loop, size: [u32; 2]) -> Loop {
    let (count, width) = (corners.len(), signed_area(corners).abs().sqrt());
    let most = ((0.16 * width) as usize).min(MAX_SMOOTHING).min(count / 8);
    let is_on_edge = |corner: &[f64; 2]| {
        (0..2).any(|a| corner[a] <= 0.5 || corner[a] >= f64::from(size[a]) - 0.5)
    };
    let mut reaches: Vec<usize> =
        corners.iter().map(|corner| if is_on_edge(corner) { 0 } else { most }).collect();
    for step in 1..2 * count {
        for (at, from) in [(step, step - 1), (2 * count - step - 1, 2 * count - step)] {
            reaches[at % count] = reaches[at % count].min(reaches[from % count] + 1);
        }
    }
    let mean = |of: &Loop| -> Loop {
        let at = |(index, &reach): (usize, &usize)| {
            let near = (0..=2 * reach).map(|step| of[(index + count + step - reach) % count]);
            near.fold([0.0; 2], add).map(|sum| sum / (2 * reach + 1) as f64)
        };
        reaches.iter().enumerate().map(at).collect()
    };
    // A mean shrinks a curve. Adding back what a second mean takes from the first undoes that.
    let once = mean(&mean(corners));
    let limit = (0.025 * width).min(0.5 * f64::from(MAX_BLUR));
    let moved = |((&old, once), twice): ((&[f64; 2], &[f64; 2]), [f64; 2])| {
        let shift = [0, 1].map(|a| 2.0 * once[a] - twice[a] - old[a]);
        add(old, scaled(shift, (limit / shift[0].hypot(shift[1])).min(1.0)))
    };
    corners.iter().zip(&once).zip(mean(&mean(&once))).map(moved).collect()
}

/// Drops small islands, and fills small holes unless another territory lies in them.
fn cleaned(loops: Vec<Vec<Loop>>) -> Vec<Vec<Loop>> {
    let is_large = |corners: &Loop, largest: f64| {
        signed_area(corners).abs() >= (MIN_PART * largest).min(ALWAYS_KEPT)
    };
    let mut polygons: Vec<Vec<Vec<Loop>>> = loops.into_iter().map(polygons_of).collect();
    for own in &mut polygons {
        let largest = own.first().map_or(0.0, |polygon| signed_area(&polygon[0]));
        own.retain(|polygon| is_large(&polygon[0], largest));
    }
    let corners: Vec<[f64; 2]> = polygons.iter().flatten().map(|polygon| polygon[0][0]).collect();
    let holds_another = |hole: &Loop| corners.iter().any(|&corner| loop_contains(hole, corner));
    let kept = |polygon: Vec<Loop>| {
        let area = signed_area(&polygon[0]);
        polygon.into_iter().filter(move |corners| is_large(corners, area) || holds_another(corners))
    };
    polygons.into_iter().map(|own| own.into_iter().flat_map(kept).collect()).collect()
}

/// A blur of one fixed radius, in which the edge's values go on beyond it. It is many times as quick
/// as [`blur`].
fn spread(values: &mut [f32], width: usize) {
    const REACH: usize = MAX_BLUR as usize / 2;
    let (height, mut before) = (values.len() / width, vec![0.0; values.len()]);
    let mut padded = vec![0.0; width + 2 * REACH];
    for _ in 0..PASSES {
        before.copy_from_slice(values);
        for (y, row) in values.chunks_exact_mut(width).enumerate() {
            padded.fill(0.0);
            for other in (y..=y + 2 * REACH).map(|y| y.saturating_sub(REACH).min(height - 1)) {
                padded[REACH..]
                    .iter_mut()
                    .zip(&before[other * width..][..width])
                    .for_each(|(sum, value)| *sum += value);
            }
            let (first, last) = (padded[REACH], padded[REACH + width - 1]);
            padded[..REACH].fill(first);
            padded[REACH + width..].fill(last);
            for (value, near) in row.iter_mut().zip(padded.windows(2 * REACH + 1)) {
                *value = near.iter().sum::<f32>() / (2 * REACH + 1).pow(2) as f32;
            }
        }
    }
}

/// Blurs the values of a `window` on a map of this `size`, outside which they are zero. No radius
/// is over [`MAX_BLUR`].
fn blur(values: &mut [f32], window: PixelRect, size: [u32; 2], radius: impl Fn([u32; 2]) -> f32) {
    let (width, mut line, mut sums) = (window.size()[0], Vec::new(), Vec::new());
    let index = |[x, y]: [u32; 2]| ((y - window.min[1]) * width + x - window.min[0]) as usize;
    for axis in (0..PASSES).flat_map(|_| [0, 1]) {
        for across in window.range(1 - axis) {
            let sample = |along: u32| if axis == 0 { [along, across] } else { [across, along] };
            line.clear();
            line.extend(window.range(axis).map(|along| values[index(sample(along))]));
            sums.clear();
            sums.push(0.0);
            sums.extend(line.iter().scan(0.0, |sum: &mut f32, value| {
                *sum += value;
                Some(*sum)
            }));
            let last = line.len();
            // Interpolated, so that the blur changes smoothly with its radius.
            let sum_to = |end: f32| {
                let end = (end - window.min[axis] as f32).clamp(0.0, last as f32);
                let whole = (end as usize).min(last - 1);
                sums[whole] + (end - whole as f32) * line[whole]
            };
            let mut start = window.min[axis];
            for run in line.chunk_by(|a, b| a == b) {
                // The inside of a run of equal values stays as it is, and that is most samples.
                let end = start + run.len() as u32;
                let head_end = (start + MAX_BLUR as u32).min(end);
                let tail_start = end.saturating_sub(MAX_BLUR as u32).max(head_end);
                for along in (start..head_end).chain(tail_start..end) {
                    let middle = along as f32 + 0.5;
                    // It stays even about its middle at the map's edge, or outlines would bend
                    // there.
                    let reach =
                        (radius(sample(along)) + 0.5).min(middle).min(size[axis] as f32 - middle);
                    values[index(sample(along))] =
                        (sum_to(middle + reach) - sum_to(middle - reach)) / (2.0 * reach);
                }
                start = end;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spreading_keeps_the_total_and_is_even_on_every_side() {
        let mut values = vec![0.0; 41 * 41];
        values[20 * 41 + 20] = 1.0;
        spread(&mut values, 41);
        assert!((values.iter().sum::<f32>() - 1.0).abs() < 1e-5);
        let beside = [20 * 41 + 12, 20 * 41 + 28, 12 * 41 + 20, 28 * 41 + 20].map(|at| values[at]);
        assert!(beside.iter().all(|value| (value - 1.0 / 729.0).abs() < 1e-7), "{beside:?}");
    }

    #[test]
    fn the_widest_blur_spreads_a_step_as_two_plain_means_do() {
        let (size, reach) = ([120, 1], MAX_BLUR as usize);
        let mut values: Vec<f32> = (0..120).map(|x| f32::from(x >= 60)).collect();
        let mut expected = values.clone();
        for _ in 0..PASSES {
            let mean = |x: usize| {
                let reach = reach.min(x).min(119 - x);
                expected[x - reach..=x + reach].iter().sum::<f32>() / (2 * reach + 1) as f32
            };
            expected = (0..120).map(mean).collect();
        }
        blur(&mut values, PixelRect { min: [0; 2], max: size }, size, |_| MAX_BLUR);
        assert!(values.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-5), "{values:?}");
    }
}
