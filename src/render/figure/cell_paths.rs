//! Cells as vector paths: one for each cluster, however many cells it has.
//!
//! The paths are traced between pixels. Each line between pixels is then moved to the cell edge
//! that lies there, which gives the cells their true shapes and leaves no gaps between them.

use crate::diagram::{Grid, PixelRect};
use crate::geometry::{Bounds, outline_of};
use crate::render::colour::{Rgba, with_alpha};
use crate::render::page::{Mark, Position, hatching};
use crate::render::picture::Patch;
use crate::render::{Colouring, Picture, Raster};
use crate::scene::Theme;
use rayon::prelude::*;
use std::collections::BTreeMap;
use std::ops::Range;

/// In line widths.
const OUTLINE_WIDTH: f32 = 0.9;
const BORDER_WIDTH: f32 = 0.9;
/// Borders are drawn with this many pens.
const OPACITY_STEPS: f32 = 20.0;
/// Fainter lines do not show.
const MIN_OPACITY: f32 = 0.016;

/// Level and upright lines between two corners of pixels, under their opacity in 255ths.
type Lines = BTreeMap<u8, Vec<[[u32; 2]; 2]>>;

/// What is gathered from the strips of a plot.
pub(super) struct CellPaths<'a> {
    grid: &'a Grid,
    /// For each axis, the cell edge at each line between pixels, in pixels.
    edges: [Vec<Option<f64>>; 2],
    /// Under their colour, and their cluster in the layers that have a colour for each.
    fills: BTreeMap<(Rgba, u64), Vec<PixelRect>>,
    hatched: Vec<PixelRect>,
    outlines: Lines,
    borders: Lines,
}

fn add_line(lines: &mut Lines, opacity: f32, ends: [[u32; 2]; 2]) {
    if opacity >= MIN_OPACITY {
        lines.entry((255.0 * opacity) as u8).or_default().push(ends);
    }
}

impl<'a> CellPaths<'a> {
    pub fn new(grid: &'a Grid) -> Self {
        let edges = grid.size().map(|side| vec![None; side as usize + 1]);
        let (fills, hatched, outlines, borders) = Default::default();
        Self { grid, edges, fills, hatched, outlines, borders }
    }

    /// Takes in the plot's `rows` from a strip, which may begin below them. The pixels that show no
    /// cell are left out unless it `takes_all`.
    pub fn add(
        &mut self,
        picture: &Picture,
        raster: &Raster<'_>,
        rows: Range<u32>,
        takes_all: bool,
    ) {
        let (colouring, lift) = (raster.colouring, raster.rows_below);
        for patch in picture.patches().filter(|patch| takes_all || patch.side > 0.0) {
            let mut pixels = patch.pixels.moved([0, lift]);
            pixels.min[1] = pixels.min[1].max(rows.start);
            if pixels.area() > 0 {
                let cluster = if colouring.style.layer.is_by_cluster() { patch.cluster } else { 0 };
                self.fills.entry((raster.fill(picture, patch), cluster)).or_default().push(pixels);
                self.hatched.extend(colouring.is_hatched(patch).then_some(pixels));
            }
        }
        self.add_outlines(picture, lift, rows.start, |patch| raster.outline_opacity(patch));
        if colouring.has_borders() {
            self.add_borders(picture, colouring, lift, rows.start);
        }
    }

    /// The picture begins `lift` rows up the plot, and its part below the row `first` is skipped.
    pub fn add_outlines(
        &mut self,
        picture: &Picture,
        lift: u32,
        first: u32,
        opacity: impl Fn(&Patch) -> f32,
    ) {
        for &corner in &picture.cell_corners {
            let line = self.grid.pixels_in(&Bounds::at(corner)).min;
            for axis in (0..2).filter(|&axis| (1..self.grid.size()[axis]).contains(&line[axis])) {
                let along = self.grid.pixel_from_world(corner)[axis];
                let edge = &mut self.edges[axis][line[axis] as usize];
                *edge = Some(edge.map_or(along, |other| other.min(along)));
            }
        }
        for patch in picture.patches() {
            let PixelRect { min: [left, bottom], max: [right, top] } =
                patch.pixels.moved([0, lift]);
            if patch.edges[0] && top > first {
                add_line(
                    &mut self.outlines,
                    opacity(patch),
                    [[left, bottom.max(first)], [left, top]],
                );
            }
            if patch.edges[1] && bottom >= first {
                add_line(&mut self.outlines, opacity(patch), [[left, bottom], [right, bottom]]);
            }
        }
    }

    fn add_borders(&mut self, picture: &Picture, colouring: &Colouring, lift: u32, first: u32) {
        let [width, height] = picture.grid.size();
        let index = |column: u32, row: u32| row as usize * width as usize + column as usize;
        let mut clusters = vec![0; index(0, height)];
        for patch in picture.patches() {
            patch
                .pixels
                .pixels()
                .for_each(|[x, y]| clusters[index(x, y)] = colouring.border_label(patch));
        }
        let at = |column: u32, row: u32| clusters[index(column, row)];
        let opacity = |labels: [u32; 2]| match labels[0] == labels[1] {
            true => 0.0,
            false => (OPACITY_STEPS * colouring.border_opacity(labels)).round() / OPACITY_STEPS,
        };
        for row in (first - lift).max(1)..height {
            for ([from, to], opacity) in runs(0..width, |x| opacity([at(x, row), at(x, row - 1)])) {
                add_line(&mut self.borders, opacity, [[from, row + lift], [to, row + lift]]);
            }
        }
        for x in 1..width {
            for ([from, to], opacity) in
                runs(first - lift..height, |y| opacity([at(x, y), at(x - 1, y)]))
            {
                add_line(&mut self.borders, opacity, [[x, from + lift], [x, to + lift]]);
            }
        }
    }

    fn position(&self, corner: [u32; 2]) -> Position {
        let along = |axis: usize| self.edges[axis][corner[axis] as usize];
        let [x, y] = [0, 1].map(|axis| along(axis).unwrap_or(corner[axis].into()));
        [x as f32, (f64::from(self.grid.size()[1]) - y) as f32]
    }

    /// The outline of all the blocks together.
    fn loops(&self, blocks: &[PixelRect]) -> Vec<Vec<Position>> {
        let bounds = |it: &PixelRect| Bounds::new(it.min.map(f64::from), it.max.map(f64::from));
        let placed = |corner: [f64; 2]| self.position(corner.map(|along| along as u32));
        let loops = outline_of(&blocks.iter().map(bounds).collect::<Vec<_>>());
        loops.into_iter().map(|corners| corners.into_iter().map(placed).collect()).collect()
    }

    /// Each line is lengthened by `overlap` pixels, so that lines meet at corners.
    fn strokes(&self, lines: &Lines, ink: Rgba, width: f32, overlap: f32) -> Vec<Mark> {
        let line = |ends: [[u32; 2]; 2]| {
            let [[x1, y1], [x2, y2]] = ends.map(|corner| self.position(corner));
            let [dx, dy] = if y1 == y2 { [overlap, 0.0] } else { [0.0, -overlap] };
            vec![[x1 - dx, y1 - dy], [x2 + dx, y2 + dy]]
        };
        let stroke = |(&opacity, lines): (&u8, &Vec<_>)| {
            // Threads finish in any order, and files must not depend on that.
            let mut lines = lines.clone();
            lines.sort_unstable();
            let colour = with_alpha(ink, f32::from(opacity) / 255.0);
            Mark::Stroke { lines: lines.into_iter().map(line).collect(), colour, width }
        };
        lines.iter().map(stroke).collect()
    }

    /// `line_width` is in pixels.
    pub fn marks(&self, theme: Theme, line_width: f32) -> Vec<Mark> {
        let fill =
            |(&(colour, _), blocks): (_, &Vec<_>)| Mark::Fill { loops: self.loops(blocks), colour };
        let mut marks: Vec<Mark> = self.fills.par_iter().map(fill).collect();
        if !self.hatched.is_empty() {
            let whole = [[0.0; 2], self.grid.size().map(|side| side as f32)];
            marks.push(hatching(self.loops(&self.hatched), whole, theme.ink(), line_width));
        }
        marks.extend(self.strokes(&self.outlines, theme.ink(), OUTLINE_WIDTH * line_width, 0.0));
        let width = BORDER_WIDTH * line_width;
        marks.extend(self.strokes(&self.borders, theme.border(), width, 0.5 * width));
        marks
    }
}

/// The stretches of `range` that have one value above zero, each with its start and one past its end.
fn runs(range: Range<u32>, value_at: impl Fn(u32) -> f32) -> Vec<([u32; 2], f32)> {
    let mut runs: Vec<([u32; 2], f32)> = Vec::new();
    for (index, value) in range.map(|index| (index, value_at(index))).filter(|it| it.1 > 0.0) {
        match runs.last_mut() {
            Some(([_, end], last)) if (*end, *last) == (index, value) => *end += 1,
            _ => runs.push(([index, index + 1], value)),
        }
    }
    runs
}
