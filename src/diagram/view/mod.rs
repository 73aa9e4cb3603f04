//! A view of the diagram: the walk finds its cells, and a pixel solver fills in between them. It
//! costs what its pixels cost, whatever the zoom.

mod balls;
mod coverage;
mod crowding;
mod grid;
mod painter;
mod pass;
mod pixel_space;
mod power;
mod pulls;
#[cfg(test)]
mod tests;
mod tile;

pub(crate) use grid::{Grid, PixelRect};

use super::{BoxTree, Cell, Diagram};
use crate::geometry::Bounds;
use crate::job::JobStep;
use crate::limits::MIN_EPSILON;
use crate::trees::KdTree;
use crate::{Error, Model, Settings};
use balls::{BallModel, BallSolver};
use coverage::Unfilled;
use crowding::Crowding;
use pass::{Pass, Reach};
use pixel_space::PixelSpace;
pub(super) use pixel_space::{MAX_DISTANCE, MAX_SIDE, MIN_ASPECT};
use pulls::PullSolver;
use tile::PixelSolver;

/// Up to this many points, a field is affordable at an ε whose steps the eye cannot see.
const FEW_POINTS: usize = 2000;
const SMOOTH_FIELD: f64 = 0.03;
/// Up to this many points, a view goes down to the paper's own cells, each of which costs O(n).
const MAX_REACHED: usize = 64;
/// Up to this many points, the small cells are what people look at, and all of them take under a
/// fifth of a second.
const MAX_WITH_SMALL_CELLS: usize = 500;

/// The side in pixels of the smallest cell that is looked for, among up to so many points. A narrower
/// one has a faint outline, so its pixels look much the same when they are solved singly. Among more
/// points each box costs more, and the dots hide more.
const MIN_CELL_SIDES: [(f64, f64); 3] = [(500.0, 8.0), (20_000.0, 16.0), (f64::INFINITY, 32.0)];
/// The points that count are those that a view of this many pixels a side would hold, were they even.
const USUAL_VIEW: f64 = 2000.0;

/// With more points than this to a pixel, as in a coarse pass, the vector model's probes are quicker
/// than its solver, which visits every point.
const MAX_POINTS_PER_PIXEL: f64 = 6.0;

/// What to find out about each pixel.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Sampling {
    /// Its cell.
    Cells,
    /// Its cell, if that is large enough to be seen as one.
    LargeCells,
    /// As `Cells` among a few hundred points, and as `LargeCells` among more.
    CellsIfFew,
    /// Its cell, or its box at this depth.
    ToDepth(usize),
    /// A cluster that keeps the promise at its centre.
    Pixels,
    /// The same, with that cluster's influence there.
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

/// A model that has a pixel solver.
#[derive(Clone, Copy)]
enum SolvedModel {
    Balls(BallModel),
    Pulls { exponent: f64 },
}

impl SolvedModel {
    fn solver<'a>(
        self,
        box_tree: &'a BoxTree<2>,
        space: &'a PixelSpace,
        epsilon: f64,
    ) -> Box<dyn PixelSolver + 'a> {
        let kd = &box_tree.trees.kd;
        match self {
            Self::Balls(model) => Box::new(BallSolver::new(kd, space, epsilon, model)),
            Self::Pulls { exponent } => Box::new(PullSolver::new(kd, space, epsilon, exponent)),
        }
    }
}

/// How many points a square of `side` pixels would hold, were they even. It follows the scale and not
/// the place, so that tiles of one view agree.
fn points_in_square(kd: &KdTree<2>, grid: &Grid, side: f64) -> f64 {
    kd.len() as f64 * (side * grid.pixel() / kd.root().bounds.side()).min(1.0).powi(2)
}

impl Diagram<2> {
    /// Whether the certified engine paints the pixels that are wider than the paper's cells.
    pub(crate) fn has_certified_fallback(&self) -> bool {
        self.box_tree().is_some_and(|box_tree| {
            box_tree.engine.is_paper() && box_tree.trees.kd.len() > MAX_REACHED
        })
    }

    /// Whether a view goes on below each pixel to the paper's own cell there, which takes far longer
    /// than [`Sampling::Pixels`].
    pub(crate) fn reaches_every_paper_cell(&self) -> bool {
        self.box_tree()
            .is_some_and(|box_tree| box_tree.engine.is_paper() && box_tree.has_certificate)
            && !self.has_certified_fallback()
    }

    /// Whether this is the paper engine's diagram, and yet each [`Sample::Fine`] comes from the
    /// certified engine. Its cluster keeps the promise, but the type and depth of the paper's cell
    /// there are not known.
    pub(crate) fn uses_fallback(&self, sampling: Sampling) -> bool {
        match sampling {
            Sampling::Cells | Sampling::LargeCells | Sampling::CellsIfFew => {
                self.has_certified_fallback()
            }
            Sampling::Pixels | Sampling::Field => {
                self.box_tree().is_some_and(|box_tree| box_tree.engine.is_paper())
            }
            Sampling::ToDepth(_) | Sampling::Exact => false,
        }
    }

    /// The side in pixels under which a view leaves cells out, if that is more than one pixel.
    pub(crate) fn min_cell_side(&self, sampling: Sampling, grid: &Grid) -> Option<f64> {
        let box_tree = self.box_tree().filter(|box_tree| !box_tree.engine.is_paper())?;
        self.solved_model(box_tree)?;
        let kd = &box_tree.trees.kd;
        let leaves_out = match sampling {
            Sampling::CellsIfFew => kd.len() > MAX_WITH_SMALL_CELLS,
            other => other == Sampling::LargeCells,
        };
        let in_view = points_in_square(kd, grid, USUAL_VIEW);
        let (_, side) =
            MIN_CELL_SIDES.into_iter().find(|&(count, _)| leaves_out && in_view <= count)?;
        // The cost of a box grows as 1 / ε.
        Some(side * (Settings::default().epsilon / self.settings.epsilon).max(1.0).sqrt())
    }

    /// Samples the view on every thread, with a sink for each share of the work. With no points
    /// there are no samples.
    pub(crate) fn sample<S: Sink>(
        &self,
        grid: &Grid,
        sampling: Sampling,
        new_sink: &(impl Fn() -> S + Sync),
        step: JobStep<'_>,
    ) -> Result<Vec<S>, Error> {
        self.sample_parts(grid, &[grid.whole()], sampling, new_sink, step)
    }

    /// Solves only the `wanted` pixels, just as the whole view would. Cells are not cut to them.
    pub(super) fn sample_parts<S: Sink>(
        &self,
        grid: &Grid,
        wanted: &[PixelRect],
        sampling: Sampling,
        new_sink: &(impl Fn() -> S + Sync),
        JobStep { job, share }: JobStep<'_>,
    ) -> Result<Vec<S>, Error> {
        let Some(box_tree) = self.box_tree() else { return Ok(Vec::new()) };
        let kd = &box_tree.trees.kd;
        let per_pixel = share / grid.whole().area() as f64;
        let pass = Pass { grid, sampling, job, per_pixel, reach: Reach::Pixel, unfilled: None };
        let mut epsilon = self.settings.epsilon.min(self.proved_epsilon().unwrap_or(1.0));
        if sampling == Sampling::Field && kd.len() <= FEW_POINTS {
            epsilon = epsilon.min(SMOOTH_FIELD);
        }
        let space = PixelSpace::new(grid, &kd.root().bounds);
        let points_per_pixel =
            points_in_square(kd, grid, 1.0).min(kd.len() as f64 / grid.whole().area() as f64);
        let is_crowded = sampling == Sampling::Pixels && points_per_pixel > MAX_POINTS_PER_PIXEL;
        let solved = space.as_ref().zip(self.solved_model(box_tree)).filter(|(_, model)| {
            epsilon >= MIN_EPSILON && !(is_crowded && matches!(model, SolvedModel::Pulls { .. }))
        });
        if let Some((_, SolvedModel::Pulls { .. })) = solved {
            let orders = crate::influence::Directions::for_epsilon(epsilon).height_orders(kd);
            if orders.repay(kd, wanted.iter().map(PixelRect::area).sum()) {
                orders.build_all(kd);
            }
        }

        let crowding;
        let reach = match sampling {
            Sampling::Exact => return pass.solve_exactly(box_tree, new_sink),
            Sampling::Field => None,
            // A user's model has only its walk to be quick with.
            Sampling::Pixels if box_tree.has_certificate => None,
            Sampling::ToDepth(_) => Some(Reach::Pixel),
            _ if self.has_certified_fallback() => Some(Reach::Pixel),
            _ if box_tree.engine.is_paper() => Some(Reach::EveryCell),
            _ if let Some(min_side) =
                self.min_cell_side(sampling, grid).filter(|_| solved.is_some()) =>
            {
                crowding = Crowding::new(kd, grid);
                Some(Reach::LargeCells { min_side, crowding: &crowding })
            }
            _ => Some(Reach::Pixel),
        };
        let (mut sinks, mut unfilled) = (Vec::new(), Unfilled::new(grid.size(), wanted));
        if let Some(reach) = reach {
            let (pass, painted) = (Pass { reach, ..pass }, &mut Vec::new());
            sinks = pass.walk(box_tree, new_sink, painted)?;
            if !pass.leaves_pixels(box_tree) {
                return Ok(sinks);
            }
            painted.iter().for_each(|&pixels| unfilled.remove(pixels));
        }

        if let Some((space, model)) = solved.filter(|_| !unfilled.is_empty()) {
            let solver = model.solver(box_tree, space, epsilon);
            sinks.extend(pass.solve_tiles(box_tree, &*solver, &mut unfilled, new_sink)?);
        }

        // What single precision could not prove is left to the certified walk's probes.
        if !unfilled.is_empty() {
            let pass = Pass { unfilled: Some(&unfilled), ..pass };
            let is_own = !box_tree.engine.is_paper() && epsilon == box_tree.epsilon;
            let other = if is_own { None } else { self.certified_box_tree(epsilon, job)? };
            sinks.extend(match other.as_ref().or(is_own.then_some(box_tree)) {
                Some(certified) if !certified.is_quicker_solved() => {
                    pass.walk(certified, new_sink, &mut Vec::new())?
                }
                _ => pass.solve_exactly(box_tree, new_sink)?,
            });
        }
        Ok(sinks)
    }

    fn solved_model(&self, box_tree: &BoxTree<2>) -> Option<SolvedModel> {
        let (exponent, points) = (self.settings.exponent, &box_tree.trees.points);
        let balls = |exponent: f64, divisor: f64| {
            let min_weight = self
                .settings
                .min_weight
                .map_or(Some(0.0), |least| points.weight_threshold(least))?;
            min_weight.is_finite().then_some(SolvedModel::Balls(BallModel {
                exponent,
                divisor,
                min_weight,
            }))
        };
        match self.settings.model {
            Model::Density => balls(2.0, std::f64::consts::PI),
            Model::Falloff => balls(exponent, 1.0),
            Model::Vector if PullSolver::serves(&box_tree.trees.kd) => {
                Some(SolvedModel::Pulls { exponent })
            }
            _ => None,
        }
    }
}

impl<const D: usize> BoxTree<D> {
    /// A probe costs about 1 / ε and the exact solver about n, which matters at the ε of a tiny β.
    pub(super) fn is_quicker_solved(&self) -> bool {
        self.epsilon < MIN_EPSILON && self.epsilon * (self.trees.kd.len() as f64) < 1.0
    }
}
