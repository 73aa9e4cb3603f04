//! Decides how a view is to be solved, and then solves it so.

use super::crowding::Crowding;
use super::pass::{Pass, Reach};
use super::{Sampling, Sink};
use crate::diagram::{BoxTree, Diagram};
use crate::geometry::{Grid, PixelRect};
use crate::influence::pixels::{PixelModel, PixelSpace, Unfilled};
use crate::job::JobStep;
use crate::limits::MIN_EPSILON;
use crate::trees::KdTree;
use crate::{Error, Settings};

/// Up to this many points, a field is affordable at an ε whose steps the eye cannot see.
const FEW_POINTS: usize = 2000;
const SMOOTH_FIELD: f64 = 0.03;
/// Up to this many points, a view goes down to the paper's own cells, each of which costs O(n).
const MAX_REACHED: usize = 64;
/// Up to this many points, the small cells are what people look at, and all of them take under a
/// fifth of a second.
const MAX_WITH_SMALL_CELLS: usize = 500;
/// The side in pixels of the smallest cell that is looked for, with up to so many points in view. A
/// narrower one has a faint outline, so its pixels look much the same when they are solved singly.
/// Among more points each box costs more, and the dots hide more.
const MIN_CELL_SIDES: [(f64, f64); 3] = [(500.0, 8.0), (20_000.0, 16.0), (f64::INFINITY, 32.0)];
/// The points in view are estimated for a square of this many pixels a side, whatever the view's size.
const USUAL_VIEW: f64 = 2000.0;

/// Up to three passes: the walk, the pixel solver, and probes for whatever is left.
pub(crate) struct Plan<'a> {
    diagram: &'a Diagram,
    box_tree: &'a BoxTree<2>,
    grid: &'a Grid,
    sampling: Sampling,
    reach: Reach,
    /// No narrower cell is looked for, in pixels.
    pub min_cell_side: f64,
    /// What the pixels that the walk leaves are proved within.
    epsilon: f64,
    pub(super) solver: Option<(&'a dyn PixelModel, PixelSpace)>,
}

/// How many points a square of `side` pixels would hold if they were spread evenly over their bounds.
/// It follows the scale and not the place, so that all parts of one picture agree.
fn points_in_square(kd: &KdTree<2>, grid: &Grid, side: f64) -> f64 {
    kd.len() as f64 * (side * grid.pixel() / kd.root().bounds.side()).min(1.0).powi(2)
}

impl BoxTree<2> {
    fn reach(&self, sampling: Sampling) -> Reach {
        let count = self.trees.kd.len();
        match sampling {
            Sampling::Exact | Sampling::Field => Reach::Nowhere,
            // A user's model has only its walk to be quick with.
            Sampling::Pixels if self.has_certificate => Reach::Nowhere,
            Sampling::ToDepth(_) => Reach::EveryPixel,
            _ if self.engine.is_paper() && count > MAX_REACHED => Reach::PixelWideCells,
            _ if self.engine.is_paper() => Reach::EveryCell,
            Sampling::LargeCells => Reach::LargeCells,
            Sampling::CellsIfFew if count > MAX_WITH_SMALL_CELLS => Reach::LargeCells,
            _ => Reach::EveryPixel,
        }
    }
}

impl Diagram<2> {
    /// Whether this is the paper engine's diagram, and yet each [`super::Sample::Fine`] comes from the
    /// certified engine. Its cluster keeps the promise, but the type and depth of the paper's cell
    /// there are not known.
    pub(crate) fn uses_fallback(&self, sampling: Sampling) -> bool {
        self.box_tree().is_some_and(|box_tree| {
            box_tree.engine.is_paper()
                && sampling != Sampling::Exact
                && box_tree.reach(sampling).leaves_pixels()
        })
    }

    /// The same, for a view of cells.
    pub(crate) fn has_certified_fallback(&self) -> bool {
        self.uses_fallback(Sampling::Cells)
    }

    /// Whether a view goes on below each pixel to the paper's own cell there, which takes far longer
    /// than [`Sampling::Pixels`].
    pub(crate) fn reaches_every_paper_cell(&self) -> bool {
        self.uses_fallback(Sampling::Pixels) && !self.has_certified_fallback()
    }

    /// `None` with no points.
    pub(crate) fn plan<'a>(&'a self, grid: &'a Grid, sampling: Sampling) -> Option<Plan<'a>> {
        let box_tree = self.box_tree()?;
        let sampling = if self.has_cells() { sampling } else { Sampling::Exact };
        let kd = &box_tree.trees.kd;
        let mut epsilon = self.settings.epsilon.min(self.proved_epsilon().unwrap_or(1.0));
        if sampling == Sampling::Field && kd.len() <= FEW_POINTS {
            epsilon = epsilon.min(SMOOTH_FIELD);
        }
        let points_per_pixel =
            points_in_square(kd, grid, 1.0).min(kd.len() as f64 / grid.whole().area() as f64);
        let model = box_tree.model.pixel_model().filter(|model| {
            let is_slower =
                sampling == Sampling::Pixels && points_per_pixel > model.max_points_per_pixel();
            epsilon >= MIN_EPSILON && sampling != Sampling::Exact && !is_slower
        });
        let solver = model.zip(PixelSpace::new(grid, &kd.root().bounds));
        let in_view = points_in_square(kd, grid, USUAL_VIEW);
        let side = MIN_CELL_SIDES.into_iter().find(|&(count, _)| in_view <= count);
        let (reach, min_cell_side) = match (box_tree.reach(sampling), side, &solver) {
            // The cost of a box grows as 1 / ε.
            (Reach::LargeCells, Some((_, side)), Some(_)) => {
                (Reach::LargeCells, side * (Settings::default().epsilon / epsilon).max(1.0).sqrt())
            }
            (Reach::LargeCells, ..) => (Reach::EveryPixel, 1.0),
            (reach, ..) => (reach, 1.0),
        };
        Some(Plan {
            diagram: self,
            box_tree,
            grid,
            sampling,
            reach,
            min_cell_side,
            epsilon,
            solver,
        })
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
        let Some(plan) = self.plan(grid, sampling) else { return Ok(Vec::new()) };
        plan.carry_out(&[grid.whole()], new_sink, step)
    }
}

impl Plan<'_> {
    /// Solves the `wanted` pixels just as the whole view would. The walk's cells are not cut to them.
    pub fn carry_out<S: Sink>(
        &self,
        wanted: &[PixelRect],
        new_sink: &(impl Fn() -> S + Sync),
        JobStep { job, share }: JobStep<'_>,
    ) -> Result<Vec<S>, Error> {
        let Self { box_tree, grid, sampling, reach, epsilon, .. } = *self;
        let pixel_count = wanted.iter().map(PixelRect::area).sum();
        let per_pixel = share / pixel_count as f64;
        let pass = Pass { grid, sampling, job, per_pixel, reach, crowding: None, unfilled: None };
        if let Some((model, _)) = self.solver {
            model.prepare(epsilon, pixel_count);
        }

        let (mut sinks, mut unfilled) = (Vec::new(), Unfilled::new(grid.size(), wanted));
        if reach != Reach::Nowhere {
            let crowding = (reach == Reach::LargeCells)
                .then(|| Crowding::new(&box_tree.trees.kd, grid, self.min_cell_side));
            let painted = &mut Vec::new();
            sinks =
                Pass { crowding: crowding.as_ref(), ..pass }.walk(box_tree, new_sink, painted)?;
            if !reach.leaves_pixels() {
                return Ok(sinks);
            }
            painted.iter().for_each(|&pixels| unfilled.remove(pixels));
        }

        if let Some((model, space)) = self.solver.as_ref().filter(|_| !unfilled.is_empty()) {
            let solver = model.solver(space, epsilon);
            sinks.extend(pass.solve_batches(box_tree, &*solver, &mut unfilled, new_sink)?);
        }

        if !unfilled.is_empty() {
            let pass = Pass { reach: Reach::EveryPixel, unfilled: Some(&unfilled), ..pass };
            let other;
            let certified = match sampling {
                Sampling::Exact => None,
                _ if !box_tree.engine.is_paper() && epsilon == box_tree.epsilon => Some(box_tree),
                _ => {
                    other = self.diagram.certified_box_tree(epsilon, job)?;
                    other.as_ref()
                }
            };
            sinks.extend(match certified.filter(|certified| !certified.is_quicker_solved()) {
                Some(certified) => pass.walk(certified, new_sink, &mut Vec::new())?,
                None => pass.solve_exactly(box_tree, new_sink)?,
            });
        }
        Ok(sinks)
    }
}
