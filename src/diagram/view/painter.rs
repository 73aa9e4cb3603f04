//! The visitor that turns boxes into blocks of pixels.

use super::pass::{Pass, Reach};
use super::{Blocks, PixelRect, Sample, Sampling, Sink};
use crate::Error;
use crate::diagram::walk::{BoxNode, Decision, Descent, Visitor};
use crate::diagram::{BoxTree, Cell};
use crate::geometry::Bounds;
use crate::influence::Cluster;

/// Progress is shared between threads only this often, in pixels.
const REPORT_EVERY: u64 = 2048;

/// A box with fewer pixels takes less time than handing it to another thread.
const MIN_PIXELS_PER_THREAD: u64 = 16;

pub(super) struct Painter<'a, S> {
    pass: Pass<'a>,
    box_tree: &'a BoxTree<2>,
    sink: S,
    /// The pixels of the box being examined.
    current: PixelRect,
    painted: Vec<PixelRect>,
    /// The cells that are held back until the distance-tree is built.
    pub untyped: Blocks,
    unreported: u64,
}

impl<'a, S: Sink> Painter<'a, S> {
    pub fn new(pass: Pass<'a>, box_tree: &'a BoxTree<2>, sink: S) -> Self {
        let current = pass.grid.whole();
        Self {
            pass,
            box_tree,
            sink,
            current,
            painted: Vec::new(),
            untyped: Vec::new(),
            unreported: 0,
        }
    }

    /// The distance-tree must have been built by now, if any cell is held back.
    pub fn finish(mut self, painted: &mut Vec<PixelRect>) -> S {
        for (pixels, Cell { bounds, depth, cluster, .. }) in self.untyped {
            self.sink
                .take(pixels, Sample::Cell(&self.box_tree.certified_cell(bounds, depth, cluster)));
        }
        self.pass.job.advance(self.unreported as f64 * self.pass.per_pixel);
        painted.append(&mut self.painted);
        self.sink
    }

    pub fn paint_outside(&mut self) {
        let everywhere = Bounds::around([0.0; 2], f64::INFINITY);
        self.paint_around_hole(&everywhere, &self.box_tree.outside);
    }

    /// Those of them that this pass may have to fill.
    #[inline]
    fn pixels_in(&self, bounds: &Bounds<2>) -> PixelRect {
        let pixels = self.pass.grid.pixels_in(bounds);
        self.pass.unfilled.map_or(pixels, |unfilled| unfilled.clip(pixels))
    }

    fn paint_around_hole(&mut self, cube: &Bounds<2>, cell: &Cell<2>) {
        for piece in cube.without(cell.hole.as_ref()) {
            let pixels = self.pixels_in(&piece);
            if self.pass.sampling == Sampling::Field {
                self.paint_far_field(pixels, cell);
            } else {
                self.paint(pixels, Sample::Cell(cell));
            }
        }
    }

    /// From outside the root box, the cluster acts as one point.
    fn paint_far_field(&mut self, pixels: PixelRect, cell: &Cell<2>) {
        let mut cell = *cell;
        let middle = self.box_tree.trees.kd.origin();
        for pixel in pixels.pixels() {
            cell.cluster.influence.distance =
                crate::geometry::distance(self.pass.grid.centre(pixel), middle);
            self.paint(PixelRect::single(pixel), Sample::Fine(&cell));
        }
    }

    #[inline]
    fn paint(&mut self, pixels: PixelRect, sample: Sample<'_>) {
        match (self.pass.unfilled, sample) {
            _ if pixels.area() == 0 => {}
            (None, Sample::Cell(cell))
                if matches!(self.pass.reach, Reach::EveryCell)
                    && cell.bounds.is_some_and(|cube| cube.side() < self.pass.grid.pixel()) =>
            {
                self.emit(pixels, Sample::Fine(cell))
            }
            (None, _) => self.emit(pixels, sample),
            // These cells may be another engine's, and are cut up by what is filled already.
            (Some(unfilled), Sample::Cell(cell) | Sample::Fine(cell)) => {
                if unfilled.has_all(pixels) {
                    self.emit(pixels, Sample::Fine(cell));
                } else if unfilled.has_any(pixels) {
                    for pixel in pixels.pixels().filter(|&pixel| unfilled.has(pixel)) {
                        self.emit(PixelRect::single(pixel), Sample::Fine(cell));
                    }
                }
            }
            (Some(_), Sample::Open(_)) => {}
        }
    }

    #[inline]
    fn emit(&mut self, pixels: PixelRect, sample: Sample<'_>) {
        match sample {
            Sample::Cell(cell) if S::READS_TYPES && self.box_tree.awaits_its_type(cell) => {
                self.untyped.push((pixels, *cell))
            }
            _ => self.sink.take(pixels, sample),
        }
        if self.pass.reach.leaves_pixels() {
            self.painted.push(pixels);
        }
        self.unreported += pixels.area();
        if self.unreported >= REPORT_EVERY {
            self.pass
                .job
                .advance(std::mem::take(&mut self.unreported) as f64 * self.pass.per_pixel);
        }
    }

    #[inline]
    fn paint_each(&mut self, depth: usize, mut choose: impl FnMut([f64; 2]) -> Cluster<2>) {
        let unfilled = self.pass.unfilled;
        for pixel in
            self.current.pixels().filter(|&pixel| unfilled.is_none_or(|left| left.has(pixel)))
        {
            let cell =
                self.box_tree.certified_cell(None, depth, choose(self.pass.grid.centre(pixel)));
            self.paint(PixelRect::single(pixel), Sample::Fine(&cell));
        }
    }

    /// Paints the boxes at `deepest` under a box that is known to split all the way there.
    fn paint_open(&mut self, node: &BoxNode<2>, deepest: usize) {
        let pixels = self.pass.grid.pixels_in(&node.cube);
        if node.depth >= deepest || pixels.area() <= 4 || !node.cube.can_split() {
            self.paint(pixels, Sample::Open(&node.cube));
        } else {
            node.children().for_each(|child| self.paint_open(&child, deepest));
        }
    }
}

impl<S: Sink> Visitor<2> for Painter<'_, S> {
    #[inline]
    fn enters(&mut self, node: &BoxNode<2>, descent: &mut Descent<'_, 2>) -> bool {
        let pixel = self.pass.grid.pixel();
        self.current = self.pixels_in(&node.cube);
        if self.current.area() == 0
            || self.pass.unfilled.is_some_and(|left| !left.has_any(self.current))
        {
            return false;
        }
        if let Some(crowding) = self.pass.crowding {
            return crowding.has_room(node.cube.side(), self.current);
        }
        let may_show = node.depth == 0
            || matches!(self.pass.reach, Reach::EveryCell)
            || node.cube.side() >= pixel
                && match descent {
                    Descent::Paper(_, engine) => {
                        engine.may_hold_cell(node.depth, &node.cube, pixel)
                    }
                    // Its children will be under a pixel, so it is worth a look only if it may
                    // stop.
                    Descent::Certified(_, prover) if node.cube.side() < 2.0 * pixel => {
                        self.pass.sampling != Sampling::Field
                            && !prover.surely_splits(node.depth, &node.cube)
                    }
                    Descent::Certified(..) => true,
                };
        match self.pass.sampling {
            _ if may_show => return true,
            Sampling::ToDepth(deepest) if self.box_tree.engine.is_paper() => {
                self.paint_open(node, deepest)
            }
            _ if self.box_tree.engine.is_paper() => {}
            _ => self.paint_each(node.depth, |query| descent.probe(node.depth, query)),
        }
        false
    }

    #[inline]
    fn leaves(&mut self, node: &BoxNode<2>, decision: &Decision<2>) -> Result<bool, Error> {
        match decision {
            Decision::Cell(cell) if cell.is_limited_by_precision() => {
                let box_tree = self.box_tree;
                self.paint_each(node.depth, |query| box_tree.best_at(query));
                return Ok(false);
            }
            _ if self.pass.sampling == Sampling::Field => return Ok(true),
            _ if decision.has_parts() && self.pass.sampling == Sampling::ToDepth(node.depth) => {
                self.paint(self.current, Sample::Open(&node.cube));
                return Ok(false);
            }
            Decision::Cell(cell) => self.paint(self.current, Sample::Cell(cell)),
            Decision::Shrink { rest, .. } => self.paint_around_hole(&node.cube, rest),
            Decision::Split => {}
        }
        Ok(decision.has_parts())
    }

    fn is_worth_a_thread(&self, node: &BoxNode<2>) -> bool {
        self.pass.grid.pixels_in(&node.cube).area() >= MIN_PIXELS_PER_THREAD
    }
}
