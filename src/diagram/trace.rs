//! Walks toward one query point: to find its cell, or as a drill-down with the engine's own account of each box.

use super::walk::{BoxNode, Decision, Descent, Visitor, Walk};
use super::{BoxTree, Cell, Diagram};
use crate::Error;
use crate::geometry::{Bounds, Point};
use crate::influence::{Account, Notes};
use crate::job::Job;
use crate::trees::SiteId;

/// What became of a box.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum StepResult<const D: usize> {
    Split,
    /// The walk went on in this smaller box, and the rest is a cell.
    Shrank(Bounds<D>),
    Stopped(Cell<D>),
}

impl<const D: usize> StepResult<D> {
    pub(super) fn of(decision: &Decision<D>) -> Self {
        match decision {
            Decision::Split => Self::Split,
            Decision::Shrink { inner, .. } => Self::Shrank(*inner),
            Decision::Cell(cell) => Self::Stopped(*cell),
        }
    }
}

/// One box on the way down.
#[derive(Debug, Clone)]
pub(crate) struct BoxStep<const D: usize> {
    pub cube: Bounds<D>,
    pub notes: Notes<D>,
    pub result: StepResult<D>,
}

struct Locator<const D: usize> {
    query: Point<D>,
    found: Option<Cell<D>>,
    /// Present when the walk is traced.
    trace: Option<(Notes<D>, Vec<BoxStep<D>>)>,
}

impl<const D: usize> Visitor<D> for Locator<D> {
    fn enters(&mut self, node: &BoxNode<D>, _: &mut Descent<'_, D>) -> bool {
        node.cube.contains(self.query)
    }

    fn notes(&mut self) -> Option<&mut Notes<D>> {
        self.trace.as_mut().map(|(notes, _)| notes)
    }

    fn leaves(&mut self, node: &BoxNode<D>, decision: &Decision<D>) -> Result<bool, Error> {
        if let Some((notes, steps)) = &mut self.trace {
            let (notes, result) = (std::mem::take(notes), StepResult::of(decision));
            steps.push(BoxStep { cube: node.cube, notes, result });
        }
        // A later cell lies in the hole of an earlier one.
        self.found = decision.cell().copied().or(self.found);
        Ok(decision.has_parts())
    }
}

impl<const D: usize> Locator<D> {
    fn run(mut self, walk: &mut Walk<'_, D>) -> Self {
        // Only a fault in a user's model stops it, and the model keeps that for the caller to ask.
        let _ = walk.in_order(&mut self, &Job::default());
        self
    }

    fn new(query: Point<D>) -> Self {
        Self { query, found: None, trace: None }
    }
}

impl<const D: usize> Diagram<D> {
    /// The boxes that hold `query`, from the root to its cell.
    pub(crate) fn trace(&self, query: Point<D>) -> Vec<BoxStep<D>> {
        let Ok(Some(box_tree)) = self.walkable() else { return Vec::new() };
        let locator = Locator { trace: Some(Default::default()), ..Locator::new(query) };
        locator.run(&mut box_tree.walk()).trace.unwrap_or_default().1
    }

    /// How the paper engine chose the cluster of one of its type-2 cells.
    pub(crate) fn account_of(&self, cell: &Cell<D>) -> Option<Account<D>> {
        Some(self.box_tree()?.replay(cell)?.account(cell.depth, &cell.bounds?))
    }
}

impl<const D: usize> BoxTree<D> {
    pub fn locate(&self, query: Point<D>) -> Cell<D> {
        if self.engine == super::ActiveEngine::Exact {
            return self.solve(query);
        }
        match Locator::new(query).run(&mut self.walk()).found {
            Some(cell) if cell.is_limited_by_precision() => {
                self.certified_cell(cell.bounds, cell.depth, self.best_at(query))
            }
            found => found.unwrap_or(self.outside),
        }
    }

    /// The paper engine as it stands on reaching `cell`.
    pub(super) fn replay(
        &self,
        cell: &Cell<D>,
    ) -> Option<super::decomposition::Decomposition<'_, D>> {
        let mut walk = self.walk();
        let found = Locator::new(cell.bounds?.min).run(&mut walk).found;
        match walk.descent {
            Descent::Paper(_, engine) if found?.bounds == cell.bounds => Some(engine),
            _ => None,
        }
    }

    /// The paper's type-2 clusters have no simple shape, so their assignment is run again.
    pub(super) fn assigned_members(&self, cell: &Cell<D>) -> Vec<SiteId> {
        let members = self.replay(cell).zip(cell.bounds);
        members.map_or_else(Vec::new, |(engine, cube)| engine.members(cell.depth, &cube))
    }
}
