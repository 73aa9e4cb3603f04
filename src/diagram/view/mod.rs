//! The walk into a view, down to a pixel. It costs what its pixels cost, whatever the zoom.

mod grid;
mod painter;

pub(crate) use grid::{Grid, PixelRect};

use super::{BoxTree, Cell, Diagram};
use crate::Error;
use crate::geometry::Bounds;
use crate::job::{Job, JobStep};
use crate::limits::MIN_EPSILON;
use painter::{Coverage, Painter};
use rayon::prelude::*;

/// Up to this many points, a field is affordable at an ε whose steps the eye cannot see.
const FEW_POINTS: usize = 2000;
const SMOOTH_FIELD: f64 = 0.03;
/// Reaching one of the paper's cells costs O(n). Up to this many points, every pixel's is reached.
const MAX_REACHED: usize = 64;

/// What to find out about each pixel.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Sampling {
    /// Its cell.
    Cells,
    /// Its cell, or its box at this depth.
    ToDepth(usize),
    /// A cluster that keeps the promise at its centre, with that cluster's influence there.
    Field,
    /// The best cluster at its centre.
    Exact,
}

/// What a block of pixels shows.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Sample<'a> {
    /// One cell, at least a pixel wide.
    Cell(&'a Cell<2>),
    /// Not a cell: the cluster keeps the promise at the pixels' centres, and no more is known.
    Fine(&'a Cell<2>),
    /// A box that is still to be split.
    Open(&'a Bounds<2>),
}

/// Receives every pixel of a view exactly once, in blocks.
pub(crate) trait Sink: Send {
    fn take(&mut self, pixels: PixelRect, sample: Sample<'_>);
}

impl Diagram<2> {
    /// Whether the certified engine paints the pixels that are wider than the paper's cells.
    pub(crate) fn has_certified_fallback(&self) -> bool {
        self.box_tree().is_some_and(|box_tree| {
            box_tree.engine.is_paper() && box_tree.trees.kd.len() > MAX_REACHED
        })
    }

    /// Whether this is the paper engine's diagram, and yet each [`Sample::Fine`] comes from the
    /// certified engine. Its cluster keeps the promise, but the type and depth of the paper's cell
    /// there are not known.
    pub(crate) fn uses_fallback(&self, sampling: Sampling) -> bool {
        match sampling {
            Sampling::Cells => self.has_certified_fallback(),
            Sampling::Field => self.box_tree().is_some_and(|box_tree| box_tree.engine.is_paper()),
            Sampling::ToDepth(_) | Sampling::Exact => false,
        }
    }

    /// Samples the view on every thread, with a sink for each share of the work. With no points
    /// there are no samples.
    pub(crate) fn sample<S: Sink>(
        &self,
        grid: &Grid,
        sampling: Sampling,
        new_sink: &(impl Fn() -> S + Sync),
        JobStep { job, share }: JobStep<'_>,
    ) -> Result<Vec<S>, Error> {
        let Some(box_tree) = self.box_tree() else { return Ok(Vec::new()) };
        let per_pixel = share / grid.whole().area() as f64;
        let reaches_cells = sampling == Sampling::Cells
            && box_tree.engine.is_paper()
            && !self.has_certified_fallback();
        let pass = Pass { grid, sampling, job, per_pixel, reaches_cells, covered: None };
        let mut sinks = Vec::new();
        let (epsilon, covered) = match sampling {
            Sampling::Exact => return pass.solve(box_tree, new_sink),
            Sampling::Field if box_tree.trees.kd.len() <= FEW_POINTS => {
                (self.settings.epsilon.min(SMOOTH_FIELD), None)
            }
            Sampling::Field => (self.settings.epsilon, None),
            Sampling::Cells if self.has_certified_fallback() => {
                let painted;
                (sinks, painted) = pass.walk(box_tree, new_sink)?;
                (self.settings.epsilon, Some(Coverage::of(grid, &painted)))
            }
            _ => return Ok(pass.walk(box_tree, new_sink)?.0),
        };
        let pass = Pass { covered: covered.as_ref(), ..pass };
        sinks.extend(match self.certified_box_tree(epsilon, job)? {
            Some(certified) if !certified.is_quicker_solved() => pass.walk(&certified, new_sink)?.0,
            Some(certified) => pass.solve(&certified, new_sink)?,
            // A user's model has no certificate.
            None => pass.solve(box_tree, new_sink)?,
        });
        Ok(sinks)
    }
}

impl<const D: usize> BoxTree<D> {
    /// A probe costs about 1 / ε and the exact solver about n, which matters at the ε of a tiny β.
    pub(super) fn is_quicker_solved(&self) -> bool {
        self.epsilon < MIN_EPSILON && self.epsilon * (self.trees.kd.len() as f64) < 1.0
    }
}

#[derive(Clone, Copy)]
struct Pass<'a> {
    grid: &'a Grid,
    sampling: Sampling,
    job: &'a Job,
    per_pixel: f64,
    /// Goes on below a pixel, to the cell at its centre.
    reaches_cells: bool,
    /// The pixels that the paper engine has filled, when this pass fills the rest.
    covered: Option<&'a Coverage>,
}

impl Pass<'_> {
    /// Returns the sinks and, if the paper engine leaves pixels out, the blocks that it filled.
    fn walk<S: Sink>(
        self,
        box_tree: &BoxTree<2>,
        new_sink: &(impl Fn() -> S + Sync),
    ) -> Result<(Vec<S>, Vec<PixelRect>), Error> {
        let new_painter = || Painter::new(self, box_tree, new_sink());
        let mut outside = new_painter();
        outside.paint_outside();
        let painters = box_tree.walk().in_parallel(&new_painter, self.job)?;
        box_tree.model.fault()?;
        let (sinks, painted): (Vec<S>, Vec<_>) =
            painters.into_iter().chain([outside]).map(Painter::finish).unzip();
        Ok((sinks, painted.concat()))
    }

    fn solve<S: Sink>(
        self,
        box_tree: &BoxTree<2>,
        new_sink: &(impl Fn() -> S + Sync),
    ) -> Result<Vec<S>, Error> {
        let [width, height] = self.grid.size();
        let row = |row: u32| {
            let mut sink = new_sink();
            let is_left =
                |&pixel: &[u32; 2]| self.covered.is_none_or(|covered| !covered.has(pixel));
            let mut solved = 0;
            for pixel in (0..width).map(|column| [column, row]).filter(is_left) {
                solved += 1;
                self.job.check()?;
                let cell =
                    box_tree.certified_cell(None, 0, box_tree.best_at(self.grid.centre(pixel)));
                box_tree.model.fault()?;
                sink.take(PixelRect::single(pixel), Sample::Fine(&cell));
            }
            self.job.advance(self.per_pixel * f64::from(solved));
            Ok(sink)
        };
        (0..height).into_par_iter().map(row).collect()
    }
}
