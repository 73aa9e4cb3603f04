//! Paints a picture's patches into pixels.

use super::colour::{Rgba, mixed};
use super::page::{HATCH_OPACITY, HATCH_PERIOD};
use super::picture::{MIN_OUTLINED, Patch};
use super::{Colouring, Image, Picture, TerritorySamples};

use crate::geometry::Bounds;
use rayon::prelude::*;
use std::sync::Arc;

pub(super) const FADED: f32 = 0.72;

/// The part of a picture that stays at full strength while the rest fades.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Emphasis {
    /// The type-1 cells of this cluster.
    Dominated(u64),
    /// This group's territory.
    Territory(usize),
    /// The marked pixels of a coarser grid, row by row from the bottom.
    Region { view: Bounds<2>, size: [u32; 2], marked: Arc<Vec<bool>> },
}

impl Emphasis {
    pub fn territory(&self) -> Option<usize> {
        if let Self::Territory(group) = self { Some(*group) } else { None }
    }
}

/// How strongly to outline a cell with this side, in line widths.
pub(super) fn outline_opacity(side: f32) -> f32 {
    0.2 * ((side / MIN_OUTLINED).log2() / 3.0).clamp(0.0, 1.0)
}

pub(crate) struct Raster<'a> {
    pub colouring: &'a Colouring,
    pub emphasis: Option<&'a Emphasis>,
    /// In pixels.
    pub line_width: u32,
    /// How many rows of the whole image lie below this picture, so that hatching lines up.
    pub rows_below: u32,
}

/// Some rows of the image, from the top down, with each pixel's cluster if borders are drawn.
struct Band<'a> {
    pixels: &'a mut [Rgba],
    clusters: &'a mut [u32],
    width: usize,
    /// The picture's rows, which count from the bottom.
    rows: std::ops::Range<u32>,
}

impl Raster<'_> {
    pub fn paint(&self, picture: &Picture) -> Image {
        let (style, size) = (&self.colouring.style, picture.grid.size());
        let mut image = Image::filled(size, style.theme.paper());
        let (width, rows) =
            (size[0] as usize, size[1].div_ceil(rayon::current_num_threads().min(8) as u32));
        let mut clusters = vec![0; image.pixels.len()];
        let bands = image
            .pixels
            .par_chunks_mut(width * rows as usize)
            .zip(clusters.par_chunks_mut(width * rows as usize));
        bands.enumerate().for_each(|(index, (pixels, clusters))| {
            let top = size[1] - index as u32 * rows;
            let mut band =
                Band { rows: top - (pixels.len() / width) as u32..top, pixels, clusters, width };
            for patch in picture.patches() {
                if patch.pixels.min[1] < band.rows.end && patch.pixels.max[1] > band.rows.start {
                    self.paint_patch(picture, patch, &mut band);
                }
            }
        });
        if self.colouring.has_borders() {
            self.paint_borders(&mut image, &clusters);
        }
        image
    }

    /// The `rows_below` that lines up the hatching of a picture whose corner is at that pixel.
    pub fn rows_below_for([column, row]: [i64; 2], line_width: u32) -> u32 {
        (row - column).rem_euclid(i64::from(HATCH_PERIOD * line_width)) as u32
    }

    /// Notes whose territory each part of the picture is in.
    pub fn sample_territories(&self, picture: &Picture, samples: &mut TerritorySamples) {
        samples.add_picture(picture, self.colouring, [0, i64::from(self.rows_below)]);
    }

    fn is_faded(&self, picture: &Picture, patch: &Patch) -> bool {
        match self.emphasis {
            None => false,
            Some(Emphasis::Dominated(id)) => patch.cluster != *id || !patch.is_type_one(),
            Some(Emphasis::Territory(group)) => self.colouring.owner(patch) != Some(*group),
            Some(Emphasis::Region { view, size, marked }) => {
                let middle =
                    [0, 1].map(|axis| (patch.pixels.min[axis] + patch.pixels.max[axis]) / 2);
                let centre = picture.grid.centre(middle);
                let [column, row] = [0, 1].map(|axis| {
                    let share = (centre[axis] - view.min[axis]) / view.extent()[axis];
                    ((share * f64::from(size[axis])) as u32).min(size[axis] - 1)
                });
                !(view.contains(centre) && marked[(row * size[0] + column) as usize])
            }
        }
    }

    /// The patch's colour, faded if it is not emphasised.
    #[inline]
    pub(super) fn fill(&self, picture: &Picture, patch: &Patch) -> Rgba {
        let (colour, paper) = (self.colouring.colour(patch), self.colouring.style.theme.paper());
        if self.is_faded(picture, patch) { mixed(colour, paper, FADED) } else { colour }
    }

    #[inline]
    pub(super) fn outline_opacity(&self, patch: &Patch) -> f32 {
        let width = self.line_width as f32;
        match patch.cell_type {
            _ if patch.edges == [false; 2] => 0.0,
            None => 2.0 * outline_opacity(2.0 * patch.side / width),
            Some(_) if self.colouring.style.outlines => {
                outline_opacity(patch.side / self.colouring.outline_unit(width))
            }
            Some(_) => 0.0,
        }
    }

    #[inline]
    fn paint_patch(&self, picture: &Picture, patch: &Patch, band: &mut Band<'_>) {
        let (style, thickness) = (&self.colouring.style, self.line_width);
        let colour = self.fill(picture, patch);
        let is_hatched = self.colouring.is_hatched(patch);
        let opacity = self.outline_opacity(patch);
        let (columns, bottom) = (patch.pixels.range(0), patch.pixels.min[1]);
        for row in bottom.max(band.rows.start)..patch.pixels.max[1].min(band.rows.end) {
            let start = (band.rows.end - 1 - row) as usize * band.width + columns.start as usize;
            let run = &mut band.pixels[start..start + columns.len()];
            run.fill(colour);
            if is_hatched {
                let (period, stripe) =
                    (HATCH_PERIOD * thickness, mixed(colour, style.theme.ink(), HATCH_OPACITY));
                let mut phase =
                    (columns.start + period - (row + self.rows_below) % period) % period;
                for pixel in run.iter_mut() {
                    *pixel = if phase < thickness { stripe } else { colour };
                    phase = if phase + 1 == period { 0 } else { phase + 1 };
                }
            }
            if opacity > 0.0 {
                let is_bottom = patch.edges[1] && row < bottom + thickness;
                let outlined = if is_bottom {
                    run.len()
                } else {
                    usize::from(patch.edges[0]) * thickness as usize
                };
                run.iter_mut()
                    .take(outlined)
                    .for_each(|pixel| *pixel = mixed(*pixel, style.theme.ink(), opacity));
            }
            if self.colouring.has_borders() {
                band.clusters[start..start + columns.len()]
                    .fill(self.colouring.border_label(patch));
            }
        }
    }

    fn paint_borders(&self, image: &mut Image, clusters: &[u32]) {
        let (width, thickness) = (image.size[0] as usize, self.line_width as usize);
        let ink = self.colouring.style.theme.border();
        image.pixels.par_chunks_mut(width).enumerate().for_each(|(row, pixels)| {
            let own = &clusters[row * width..][..width];
            let below =
                &clusters[((row + thickness) * width).min(clusters.len() - width)..][..width];
            for (column, pixel) in pixels.iter_mut().enumerate() {
                let (label, others) =
                    (own[column], [below[column], own[column.saturating_sub(thickness)]]);
                if others != [label; 2] {
                    let opacity = |other: u32| {
                        if other == label {
                            0.0
                        } else {
                            self.colouring.border_opacity([label, other])
                        }
                    };
                    *pixel = mixed(*pixel, ink, opacity(others[0]).max(opacity(others[1])));
                }
            }
        });
    }
}
