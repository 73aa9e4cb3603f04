//! Clean outlines for the territories in a picture.
//!
//! True territories have the steps of their cells, and a speck round every outlying point. Here
//! they are blurred by about a cell's width, and small islands and holes are dropped.

use super::blur::{MAX_BLUR, MIN_BLUR, PASSES, blur, spread};
use super::hues::ColouredGroups;
use super::labels::{self, Label};
use crate::diagram::{Grid, Groups, PixelRect, TerritoryMap};
use crate::geometry::{
    Bounds, Loop, RegionIndex, add, difference, intersection, loop_contains, polygons_of, scaled,
    signed_area, simplified,
};
use crate::render::{Colouring, Picture};
use crate::scene::Projection;

/// In units, as are the other lengths here unless they say otherwise. A unit is a screen point.
pub(crate) const OUTLINE_WIDTH: f32 = 1.25;
/// Between samples.
const SPACING: f32 = 1.7;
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
    boundary: Option<Vec<Loop>>,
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
    /// Whether each goes on outside the plot.
    pub are_cut: Vec<bool>,
    /// How many points each holds. Only the window counts them.
    pub points_inside: Vec<usize>,
}

impl Territories {
    /// Smoothing can carry an outline a little over its neighbour's. The lighter group keeps that part.
    pub fn remove_overlaps(&mut self) {
        let bounds =
            Vec::from_iter(self.outlines.iter().map(|it| Bounds::of(it.iter().flatten().copied())));
        for group in (0..bounds.len()).rev() {
            if self.outlines[group].is_empty() {
                continue;
            }
            let lighter =
                (group + 1..bounds.len()).filter(|&other| bounds[other].touches(&bounds[group]));
            let others = Vec::from_iter(lighter.flat_map(|other| self.outlines[other].clone()));
            if !others.is_empty() {
                self.outlines[group] = difference(&self.outlines[group], &others).concat();
            }
        }
    }
}

impl TerritorySamples {
    /// `size` and `unit` are in pixels.
    pub fn new(size: [u32; 2], unit: f32) -> Self {
        let stride = ((SPACING * unit).round() as u32).max(1);
        // A sample lies half a stride into its square, and must be on the plot.
        let size = size.map(|side| side.saturating_sub(stride / 2).div_ceil(stride).max(1));
        let cell_sides = vec![0.0; size[0] as usize * size[1] as usize];
        Self { map: TerritoryMap::empty(size), cell_sides, stride, unit, boundary: None }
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

    /// Ends the territories at a boundary, whose loops are in pixels from the bottom left corner.
    pub fn within(self, boundary: Option<Vec<Loop>>) -> Self {
        Self { boundary, ..self }
    }

    /// For each group, how many points of any group lie in its territory in the plot.
    pub fn points_inside(&self, groups: &Groups, grid: &Grid) -> Vec<usize> {
        let (mut counts, is_inside) = (vec![0; groups.list.len()], self.boundary_test());
        let (sites, size) = (&groups.sites, self.map.size());
        for site in sites.ids().filter(|&site| grid.bounds().contains(sites.get(site).position)) {
            let pixel = grid.pixel_from_world(sites.get(site).position);
            let sample = [0, 1].map(|axis| (pixel[axis] as u32 / self.stride).min(size[axis] - 1));
            if let Some(owner) = self.map.owner(sample).filter(|_| is_inside(sample)) {
                counts[owner] += sites.aggregate(site).rows as usize;
            }
        }
        counts
    }

    /// Whether a sample is within the boundary.
    fn boundary_test(&self) -> impl Fn([u32; 2]) -> bool + use<> {
        let index =
            self.boundary.as_ref().map(|loops| RegionIndex::new(std::slice::from_ref(loops)));
        let stride = f64::from(self.stride);
        let centre = move |sample: [u32; 2]| sample.map(|along| (f64::from(along) + 0.5) * stride);
        move |sample| index.as_ref().is_none_or(|index| index.region_at(centre(sample)).is_some())
    }

    /// `grid` is the whole plot's.
    pub fn trace(
        self,
        groups: &ColouredGroups,
        grid: &Grid,
        projection: &Projection,
    ) -> Territories {
        let (count, size) = (groups.groups.list.len(), self.map.size());
        let (is_inside, step) =
            (self.boundary_test(), grid.step().map(|it| it * f64::from(self.stride)));
        let centre = |sample: [u32; 2]| {
            [0, 1].map(|a| grid.bounds().min[a] + (f64::from(sample[a]) + 0.5) * step[a])
        };
        let share = 1.0 / (f64::from(size[0]) * f64::from(size[1]));
        let areas = self.map.areas(count, |sample| share * f64::from(is_inside(sample)));
        let square_km = projection.has_true_units().then(|| {
            self.map.areas(count, |sample| {
                step[0]
                    * step[1]
                    * f64::from(is_inside(sample))
                    * projection.square_km_on_map(centre(sample))
            })
        });
        let mut are_cut = vec![false; count];
        let across = (0..size[0]).flat_map(|x| [[x, 0], [x, size[1] - 1]]);
        for sample in across.chain((0..size[1]).flat_map(|y| [[0, y], [size[0] - 1, y]])) {
            let at = Bounds::at(centre(sample));
            let is_cut = || {
                is_inside(sample)
                    && projection.meets_edge(&grid.bounds(), &at, 2.0 * step[0].max(step[1]))
            };
            self.map.owner(sample).into_iter().for_each(|owner| are_cut[owner] |= is_cut());
        }
        if areas.iter().filter(|&&area| area > 0.0).count() > MAX_OUTLINED {
            return Territories { areas, square_km, are_cut, ..Territories::default() };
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
        let mut outlines: Vec<Vec<Loop>> =
            cleaned(loops).iter().map(|loops| loops.iter().map(to_pixels).collect()).collect();
        if let Some(boundary) = &self.boundary {
            let shown = outlines.iter_mut().filter(|loops| !loops.is_empty());
            shown.for_each(|loops| *loops = intersection(loops, boundary).concat());
        }
        let labels = labels::lay_out(groups, &outlines, grid, self.unit);
        Territories { outlines, labels, areas, square_km, are_cut, points_inside: Vec::new() }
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
