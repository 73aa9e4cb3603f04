//! Walks that see every cell.

use super::walk::{BoxNode, Decision, Descent, Visitor};
use super::{BoxTree, Cell, CellType, Diagram};
use crate::Error;
use crate::geometry::Bounds;
use crate::job::Job;
use crate::limits::DEFAULT_MAX_CELLS;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// An estimate must pass the limit by this factor to be refused without a count.
const ESTIMATE_MARGIN: f64 = 2.0;
/// Threads report to the shared count this many cells at a time.
const CELLS_PER_REPORT: u64 = 256;

/// Counts over a whole diagram, the outside cell included.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Stats {
    /// Input points, duplicates included.
    pub points: usize,
    /// All cells.
    pub cells: u64,
    /// Type-1 cells.
    pub type1: u64,
    /// Type-2 cells.
    pub type2: u64,
    /// Distinct clusters.
    pub clusters: u64,
    /// The depth of the deepest cell, with the root box at 0.
    pub depth: usize,
}

/// The cells seen so far, against the limit and the estimate.
struct CellBudget<'a> {
    seen: AtomicU64,
    limit: u64,
    estimate: f64,
    job: &'a Job,
}

impl<'a> CellBudget<'a> {
    fn new<const D: usize>(
        box_tree: &BoxTree<D>,
        view: Option<&Bounds<D>>,
        limit: u64,
        job: &'a Job,
    ) -> Result<Self, Error> {
        let estimate = box_tree.estimate_cells(super::estimate::ROUNDS, view, limit as f64, job)?;
        if estimate > ESTIMATE_MARGIN * limit as f64 {
            return Err(Error::TooManyCells { estimate: Some(estimate), limit });
        }
        Ok(Self { seen: AtomicU64::new(0), limit, estimate, job })
    }

    fn add(&self, cells: u64) -> Result<(), Error> {
        let seen = self.seen.fetch_add(cells, Relaxed) + cells;
        self.job.set_progress((seen as f64 / self.estimate).min(0.99));
        let too_many = Error::TooManyCells { estimate: None, limit: self.limit };
        if seen > self.limit { Err(too_many) } else { Ok(()) }
    }
}

/// Enters every box that meets the view, and hands on each cell.
struct EveryCell<'a, F, const D: usize> {
    view: Option<&'a Bounds<D>>,
    take: F,
}

trait CellSink<const D: usize> {
    fn take(&mut self, cell: &Cell<D>) -> Result<(), Error>;
}

impl<F: FnMut(&Cell<D>) -> Result<(), Error>, const D: usize> CellSink<D> for F {
    fn take(&mut self, cell: &Cell<D>) -> Result<(), Error> {
        self(cell)
    }
}

impl<F: CellSink<D>, const D: usize> Visitor<D> for EveryCell<'_, F, D> {
    fn enters(&mut self, node: &BoxNode<D>, _: &mut Descent<'_, D>) -> bool {
        self.view.is_none_or(|view| node.cube.overlap(view).is_some())
    }

    fn leaves(&mut self, _: &BoxNode<D>, decision: &Decision<D>) -> Result<bool, Error> {
        if let Some(cell) = decision.cell() {
            self.take.take(cell)?;
        }
        Ok(decision.has_parts())
    }
}

struct CellCounter<'a> {
    budget: &'a CellBudget<'a>,
    stats: Stats,
    /// Cluster identities, thinned whenever the vector is full.
    clusters: Vec<u64>,
}

impl<const D: usize> CellSink<D> for CellCounter<'_> {
    fn take(&mut self, cell: &Cell<D>) -> Result<(), Error> {
        self.stats.cells += 1;
        self.stats.type1 += u64::from(cell.cell_type == CellType::One);
        self.stats.depth = self.stats.depth.max(cell.depth);
        if self.clusters.last() != Some(&cell.cluster_id()) {
            if self.clusters.len() == self.clusters.capacity() {
                self.clusters.sort_unstable();
                self.clusters.dedup();
                self.clusters.reserve(self.clusters.len().max(1024));
            }
            self.clusters.push(cell.cluster_id());
        }
        if self.stats.cells.is_multiple_of(CELLS_PER_REPORT) {
            self.budget.add(CELLS_PER_REPORT)
        } else {
            Ok(())
        }
    }
}

impl<const D: usize> Diagram<D> {
    /// Walks the whole diagram on every thread of rayon's pool.
    ///
    /// ```
    /// let points = civd::PointSet::new([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])?;
    /// let stats = civd::Diagram::new(points, Default::default())?.stats()?;
    /// assert_eq!(stats.cells, stats.type1 + stats.type2);
    /// # Ok::<(), civd::Error>(())
    /// ```
    ///
    /// # Errors
    /// It has more than 200,000,000 cells. This is usually known at once, from an estimate.
    pub fn stats(&self) -> Result<Stats, Error> {
        self.stats_within(DEFAULT_MAX_CELLS, &Job::default())
    }

    /// The same with a limit of your own on the cells, and with progress. [`Job`] has an example.
    ///
    /// # Errors
    /// It has more than `limit` cells, or it was cancelled.
    pub fn stats_within(&self, limit: u64, job: &Job) -> Result<Stats, Error> {
        job.run(|| self.count_cells(limit, job))
    }

    fn count_cells(&self, limit: u64, job: &Job) -> Result<Stats, Error> {
        let Some(box_tree) = self.walkable()? else { return Ok(Stats::default()) };
        let budget = CellBudget::new(box_tree, None, limit, job)?;
        let counter =
            || CellCounter { budget: &budget, stats: Stats::default(), clusters: Vec::new() };
        let parts =
            box_tree.walk().in_parallel(&|| EveryCell { view: None, take: counter() }, job)?;
        let mut total = counter();
        total.take(&box_tree.outside)?;
        budget.add(1)?;
        for CellCounter { stats, mut clusters, .. } in parts.into_iter().map(|part| part.take) {
            budget.add(stats.cells % CELLS_PER_REPORT)?;
            total.stats.cells += stats.cells;
            total.stats.type1 += stats.type1;
            total.stats.depth = total.stats.depth.max(stats.depth);
            total.clusters.append(&mut clusters);
        }
        total.clusters.par_sort_unstable();
        total.clusters.dedup();
        let (points, clusters) = (box_tree.trees.points.len(), total.clusters.len() as u64);
        Ok(Stats { points, clusters, type2: total.stats.cells - total.stats.type1, ..total.stats })
    }

    /// Calls `visit` with every cell, in a fixed order, beginning with the outside cell.
    ///
    /// ```
    /// let points = civd::PointSet::new([[0.0, 0.0], [1.0, 0.0]])?;
    /// let mut least = 1.0f64;
    /// civd::Diagram::new(points, Default::default())?
    ///     .for_each_cell(|cell| least = least.min(cell.guarantee()))?;
    /// assert!(least >= 0.9);
    /// # Ok::<(), civd::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::stats`].
    pub fn for_each_cell(&self, mut visit: impl FnMut(&Cell<D>)) -> Result<(), Error> {
        self.cells_in(None, DEFAULT_MAX_CELLS, &Job::default(), |cell| {
            visit(cell);
            Ok(())
        })
    }

    /// As [`Self::for_each_cell`], for the outside cell and those whose box meets `view`.
    pub(crate) fn cells_in(
        &self,
        view: Option<&Bounds<D>>,
        limit: u64,
        job: &Job,
        mut visit: impl FnMut(&Cell<D>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Some(box_tree) = self.walkable()? else { return Ok(()) };
        let budget = CellBudget::new(box_tree, view, limit, job)?;
        let mut take = |cell: &Cell<D>| budget.add(1).and_then(|()| visit(cell));
        take(&box_tree.outside)?;
        box_tree.walk().in_order(&mut EveryCell { view, take }, job)
    }
}
