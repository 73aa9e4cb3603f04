//! One pass over a view: by the walk, by a pixel solver, or by the exact solver.

use super::crowding::Crowding;
use super::painter::Painter;
use super::{Sample, Sampling, Sink};
use crate::Error;
use crate::diagram::BoxTree;
use crate::geometry::{Grid, PixelRect};
use crate::influence::Cluster;
use crate::influence::pixels::{BATCH, Batch, PixelSolver, Square, Unfilled};
use crate::job::Job;
use rayon::prelude::*;

/// How far down a walk goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reach {
    Nowhere,
    /// To the cells that [`Crowding`] has room for.
    LargeCells,
    PixelWideCells,
    /// To boxes a pixel wide. It probes the pixels of those that are not cells.
    EveryPixel,
    /// On below a pixel, to the cell at its centre.
    EveryCell,
}

impl Reach {
    pub fn leaves_pixels(self) -> bool {
        !matches!(self, Self::EveryPixel | Self::EveryCell)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Pass<'a> {
    pub grid: &'a Grid,
    pub sampling: Sampling,
    pub job: &'a Job,
    /// The share of the job that one pixel is.
    pub per_pixel: f64,
    pub reach: Reach,
    pub crowding: Option<&'a Crowding>,
    /// The pixels that earlier passes have left, when this one fills only those.
    pub unfilled: Option<&'a Unfilled>,
}

impl Pass<'_> {
    /// If it leaves pixels, it adds the blocks that it filled to `painted`.
    pub fn walk<S: Sink>(
        self,
        box_tree: &BoxTree<2>,
        new_sink: &(impl Fn() -> S + Sync),
        painted: &mut Vec<PixelRect>,
    ) -> Result<Vec<S>, Error> {
        let new_painter = || Painter::new(self, box_tree, new_sink());
        let mut outside = new_painter();
        outside.paint_outside();
        let painters = box_tree.walk_without_linking().in_parallel(&new_painter, self.job)?;
        box_tree.model.fault()?;
        if painters.iter().any(|painter| !painter.untyped.is_empty()) {
            box_tree.trees.exact_linkage(self.job)?;
        }
        Ok(painters.into_iter().chain([outside]).map(|painter| painter.finish(painted)).collect())
    }

    /// Takes the pixels that it fills out of `unfilled`.
    pub fn solve_batches<S: Sink>(
        self,
        box_tree: &BoxTree<2>,
        solver: &dyn PixelSolver,
        unfilled: &mut Unfilled,
        new_sink: &(impl Fn() -> S + Sync),
    ) -> Result<Vec<S>, Error> {
        let batches =
            PixelRect { min: [0; 2], max: self.grid.size().map(|side| side.div_ceil(BATCH)) };
        let squares = batches
            .pixels()
            .map(|batch| Square { min: batch.map(|along| along * BATCH), side: BATCH });
        let squares: Vec<Square> =
            squares.filter(|square| unfilled.has_any(square.rect())).collect();
        // The depth of the first boxes that are narrower than a pixel.
        let depth = ((box_tree.root().side() / self.grid.pixel()).log2() + 1.0) as usize;
        let solve = |&square: &Square| {
            let (mut sink, mut area) = (new_sink(), 0);
            let mut take = |pixels: PixelRect, cluster: Cluster<2>| {
                area += pixels.area();
                sink.take(pixels, Sample::Fine(&box_tree.certified_cell(None, depth, cluster)));
            };
            let mut batch =
                Batch::new(square, unfilled, self.job, self.sampling != Sampling::Field, &mut take);
            solver.solve(&mut batch)?;
            let left = batch.unfilled;
            self.job.advance(self.per_pixel * area as f64);
            Ok((sink, left))
        };
        let solved: Vec<_> =
            squares.par_iter().with_max_len(1).map(solve).collect::<Result<_, Error>>()?;
        for (square, (_, left)) in squares.iter().zip(&solved) {
            square.blocks().zip(left).for_each(|(block, &bits)| unfilled.set_block(block, bits));
        }
        Ok(solved.into_iter().map(|(sink, _)| sink).collect())
    }

    pub fn solve_exactly<S: Sink>(
        self,
        box_tree: &BoxTree<2>,
        new_sink: &(impl Fn() -> S + Sync),
    ) -> Result<Vec<S>, Error> {
        let [width, height] = self.grid.size();
        let row = |row: u32| {
            let mut sink = new_sink();
            let is_left =
                |&pixel: &[u32; 2]| self.unfilled.is_none_or(|unfilled| unfilled.has(pixel));
            let mut solved = 0;
            for pixel in (0..width).map(|column| [column, row]).filter(is_left) {
                solved += 1;
                self.job.check()?;
                let cell = box_tree.solve(self.grid.centre(pixel));
                box_tree.model.fault()?;
                sink.take(PixelRect::single(pixel), Sample::Fine(&cell));
            }
            self.job.advance(self.per_pixel * f64::from(solved));
            Ok(sink)
        };
        (0..height).into_par_iter().map(row).collect()
    }
}
