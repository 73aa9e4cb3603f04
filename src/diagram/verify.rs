//! Samples the promise against exact answers.

use super::random_places::RandomView;
use super::walk::{BoxNode, Decision, Descent, Visitor};
use super::{BoxTree, Cell, Diagram};
use super::{Sampling, view::Blocks};
use crate::Error;
use crate::geometry::{Bounds, PixelRect, Point};
use crate::influence::Cluster;
use crate::job::Job;
use fastrand::Rng;
use rayon::prelude::*;
use std::any::Any;
use std::array::from_fn;

/// Exact answers are themselves sums of rounded terms.
const ROUNDING: f64 = 1e-11;
/// A box is about a cell's size if it is within this many levels of it.
const NEARBY_LEVELS: usize = 3;

/// The pixels of one view tend to be right or wrong together, so few are checked in each of many.
const PIXELS_PER_VIEW: usize = 8;

pub(crate) struct Verification<const D: usize> {
    /// How many answers were checked.
    pub queries: usize,
    /// How many of those were probes, as a picture makes for pixels that are wider than their
    /// cells.
    pub probes: usize,
    /// Query points where a cluster has less than its cell's guarantee, or the guarantee is too
    /// low.
    pub broken: usize,
    /// The least true ratio met, and where.
    pub worst: Option<(f64, Point<D>)>,
}

/// One answer, held against the exact one.
struct Check<const D: usize> {
    query: Point<D>,
    true_ratio: f64,
    guarantee: f64,
    is_probe: bool,
}

impl<const D: usize> Diagram<D> {
    /// Checks `cells` seeded random cells, each at a query point inside it and at its corners. In
    /// the plane, where there are pictures, it also probes each of those query points, and checks
    /// as many pixels of random views.
    pub(crate) fn verify(&self, cells: usize, job: &Job) -> Result<Verification<D>, Error> {
        let promise = self.proved_epsilon().map_or(0.0, |epsilon| 1.0 - epsilon);
        let mut result = Verification { queries: 0, probes: 0, broken: 0, worst: None };
        let Some(box_tree) = self.walkable()? else { return Ok(result) };
        let fallback = match box_tree.engine.is_paper() {
            true => self.certified_box_tree(self.settings.epsilon, job)?,
            false => None,
        };
        let probed = Some(fallback.as_ref().unwrap_or(box_tree))
            .filter(|probed| D == 2 && !probed.is_quicker_solved());
        let check = |seed: usize| {
            job.check()?;
            job.advance(if D == 2 { 0.5 } else { 1.0 } / cells as f64);
            // Seeds far apart give sequences that are less alike.
            let mut random = Rng::with_seed((seed as u64) << 20);
            let query = box_tree.random_query(seed, &mut random);
            let mut checks = box_tree.check_cell_at(query);
            checks.extend(
                probed.iter().flat_map(|probed| probed.check_probes_at(query, &mut random)),
            );
            Ok(checks)
        };
        let checked: Vec<_> =
            (0..cells).into_par_iter().map(check).collect::<Result<_, Error>>()?;
        let plane = (self as &dyn Any)
            .downcast_ref::<Diagram<2>>()
            .filter(|_| probed.is_some() && box_tree.has_certificate);
        let pixels = plane.map_or(Ok(Vec::new()), |plane| plane.check_pixels(cells, job))?;
        for Check { query, true_ratio, guarantee, is_probe } in
            checked.into_iter().flatten().chain(pixels)
        {
            let is_kept = true_ratio >= guarantee - ROUNDING && guarantee >= promise;
            result.queries += 1;
            result.probes += usize::from(is_probe);
            result.broken += usize::from(!is_kept);
            if result.worst.is_none_or(|(worst, _)| true_ratio < worst) {
                result.worst = Some((true_ratio, query));
            }
        }
        Ok(result)
    }
}

/// Each pixel of the blocks with its cluster, row by row.
pub(super) fn each_pixel(sinks: Vec<Blocks>) -> Vec<([u32; 2], Cell<2>)> {
    let spread = |(block, cell): (PixelRect, _)| block.pixels().map(move |pixel| (pixel, cell));
    let mut pixels: Vec<_> = sinks.into_iter().flatten().flat_map(spread).collect();
    pixels.sort_by_key(|&([column, row], _)| (row, column));
    pixels
}

impl Diagram<2> {
    /// The pixels that are solved in the parts of a random view, in a random order.
    pub(super) fn random_pixels(
        &self,
        random: &mut Rng,
        job: &Job,
    ) -> Result<Vec<(Point<2>, Cell<2>)>, Error> {
        let Some(box_tree) = self.box_tree() else { return Ok(Vec::new()) };
        let RandomView { grid, parts } = box_tree.random_view(random);
        let sampling = if random.bool() { Sampling::Pixels } else { Sampling::Field };
        let Some(plan) = self.plan(&grid, sampling) else { return Ok(Vec::new()) };
        let mut pixels = each_pixel(plan.carry_out(&parts, &Blocks::new, job.step(0.0))?);
        random.shuffle(&mut pixels);
        Ok(pixels.into_iter().map(|(pixel, cell)| (grid.centre(pixel), cell)).collect())
    }

    /// Checks about `count` pixels of random views. `D` is 2.
    fn check_pixels<const D: usize>(
        &self,
        count: usize,
        job: &Job,
    ) -> Result<Vec<Check<D>>, Error> {
        let Some(box_tree) = self.box_tree() else { return Ok(Vec::new()) };
        let check = |(query, cell): &(Point<2>, Cell<2>)| Check {
            query: from_fn(|axis| query[axis]),
            true_ratio: box_tree.true_ratio(&box_tree.sites_of(cell), *query),
            guarantee: cell.guarantee(),
            is_probe: true,
        };
        let views = count.div_ceil(PIXELS_PER_VIEW);
        let check_view = |seed: usize| {
            job.check()?;
            job.advance(0.5 / views as f64);
            let pixels = self.random_pixels(&mut Rng::with_seed((seed as u64) << 20), job)?;
            Ok(pixels.iter().take(PIXELS_PER_VIEW).map(check).collect())
        };
        let checks: Vec<Vec<_>> =
            (0..views).into_par_iter().map(check_view).collect::<Result<_, Error>>()?;
        Ok(checks.into_iter().flatten().collect())
    }
}

/// Walks toward a query point, and probes it from the box above `depth`, as the painter does.
struct Prober<const D: usize> {
    query: Point<D>,
    depth: usize,
    found: Option<Cluster<D>>,
}

impl<const D: usize> Visitor<D> for Prober<D> {
    fn enters(&mut self, node: &BoxNode<D>, descent: &mut Descent<'_, D>) -> bool {
        let holds_query = node.cube.contains(self.query);
        if holds_query && node.depth == self.depth {
            self.found = Some(descent.probe(node.depth, self.query));
        }
        holds_query && node.depth < self.depth
    }

    /// The influence layer probes inside cells too.
    fn leaves(&mut self, _: &BoxNode<D>, decision: &Decision<D>) -> Result<bool, Error> {
        Ok(!decision.cell().is_some_and(Cell::is_limited_by_precision))
    }
}

impl<const D: usize> BoxTree<D> {
    /// A pixel may be of any size, so one probe is from any box on the way to the cell. Most pixels
    /// are nearly as small as their cells, so the other is from a box about that size.
    fn check_probes_at(&self, query: Point<D>, random: &mut Rng) -> Vec<Check<D>> {
        let cell_depth = self.locate(query).depth;
        let depths = [1, cell_depth.saturating_sub(NEARBY_LEVELS).max(1)]
            .map(|min| random.usize(min..=cell_depth + NEARBY_LEVELS));
        let probe = |depth: usize| {
            let mut prober = Prober { query, depth, found: None };
            self.walk().in_order(&mut prober, &Job::default()).ok()?;
            let cell = self.certified_cell(None, depth, prober.found?);
            let true_ratio = self.true_ratio(&self.sites_of(&cell), query);
            Some(Check { query, true_ratio, guarantee: cell.guarantee(), is_probe: true })
        };
        depths.into_iter().filter_map(probe).collect()
    }

    /// Checks the cell of `query`, there and at its corners.
    fn check_cell_at(&self, query: Point<D>) -> Vec<Check<D>> {
        let cell = self.locate(query);
        let members = self.sites_of(&cell);
        // The corners of a hole may lie on its cell's own face, where they are not in the cell.
        let cube = cell.bounds.or(cell.hole).filter(|_| !cell.is_limited_by_precision());
        let is_in_cell = |corner: &Point<D>| {
            cell.bounds.is_none()
                || cell.hole.is_none_or(|hole| !hole.encloses(&Bounds::at(*corner)))
        };
        let corners =
            cube.into_iter().flat_map(|cube| (0..1 << D).map(move |index| cube.corner(index)));
        (corners.filter(is_in_cell).chain([query]))
            .map(|query| Check {
                query,
                true_ratio: self.true_ratio(&members, query),
                guarantee: cell.guarantee(),
                is_probe: false,
            })
            .collect()
    }
}
