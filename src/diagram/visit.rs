//! Walks that a library user steers.

use super::walk::{BoxNode, Decision, Descent, Visitor};
use super::{Cell, Diagram};
use crate::Error;
use crate::geometry::Bounds;
use crate::job::Job;
use std::ops::ControlFlow;

/// One box of the box-tree, for [`Diagram::visit_boxes`].
#[derive(Debug, Clone, Copy)]
pub struct TreeBox<const D: usize = 2> {
    node: BoxNode<D>,
    cell: Option<Cell<D>>,
}

impl<const D: usize> TreeBox<D> {
    /// The box itself.
    pub fn bounds(&self) -> Bounds<D> {
        self.node.cube
    }

    /// The root box is at 0.
    pub fn depth(&self) -> usize {
        self.node.depth
    }

    /// The cell that it is, or `None` if it is split into 2^D halves. If the cell has a
    /// [hole](Cell::hole), that is the box's one child.
    pub fn cell(&self) -> Option<&Cell<D>> {
        self.cell.as_ref()
    }
}

/// Where [`Diagram::visit_boxes`] goes after a box.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Next {
    /// Into its children, if it has any.
    Descend,
    /// Past its children.
    Skip,
    /// Nowhere: the walk ends.
    Stop,
}

struct Steered<'a, F, const D: usize> {
    /// The part of the root box that is walked.
    view: Bounds<D>,
    visit: F,
    job: &'a Job,
    has_stopped: bool,
}

impl<F, const D: usize> Steered<'_, F, D> {
    fn share_of_view(&self, cube: &Bounds<D>) -> f64 {
        let share =
            |part: Bounds<D>| (0..D).map(|a| part.extent()[a] / self.view.extent()[a]).product();
        cube.overlap(&self.view).map_or(0.0, share)
    }
}

impl<F: FnMut(&TreeBox<D>) -> Next, const D: usize> Visitor<D> for Steered<'_, F, D> {
    fn enters(&mut self, node: &BoxNode<D>, _: &mut Descent<'_, D>) -> bool {
        !self.has_stopped && node.cube.overlap(&self.view).is_some()
    }

    fn leaves(&mut self, node: &BoxNode<D>, decision: &Decision<D>) -> Result<bool, Error> {
        let next = (self.visit)(&TreeBox { node: *node, cell: decision.cell().copied() });
        self.has_stopped = next == Next::Stop;
        let goes_on = next == Next::Descend && decision.has_parts();
        let left = match decision {
            Decision::Shrink { inner, .. } if goes_on => Some(inner),
            _ => goes_on.then_some(&node.cube),
        };
        let left = left.map_or(0.0, |cube| self.share_of_view(cube));
        self.job.advance(self.share_of_view(&node.cube) - left);
        Ok(goes_on)
    }
}

impl<const D: usize> Diagram<D> {
    /// Calls `visit` with each cell that overlaps `view`, in a fixed order, until it breaks. There is
    /// no limit on the cells, and progress is the share of the view that has been covered.
    ///
    /// ```
    /// use civd::{Bounds, Diagram, Job, PointSet, Settings};
    /// use std::ops::ControlFlow;
    ///
    /// let points = PointSet::new([[0.0, 0.0], [1.0, 0.0], [9.0, 9.0]])?;
    /// let diagram = Diagram::new(points, Settings::default())?;
    /// let mut first_pair = None;
    /// diagram.visit_cells(Bounds::new([-2.0, -2.0], [2.0, 2.0]), &Job::new(), |cell| {
    ///     if cell.cluster_size() != 2 {
    ///         return ControlFlow::Continue(());
    ///     }
    ///     first_pair = Some(diagram.members(cell));
    ///     ControlFlow::Break(())
    /// })?;
    /// assert_eq!(first_pair, Some(vec![0, 1]));
    /// # Ok::<(), civd::Error>(())
    /// ```
    ///
    /// # Errors
    /// The view is empty, a [`CustomModel`](crate::CustomModel) gave a bad answer, or it was
    /// cancelled.
    pub fn visit_cells(
        &self,
        view: Bounds<D>,
        job: &Job,
        mut visit: impl FnMut(&Cell<D>) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        if !(0..D).all(|axis| view.min[axis] < view.max[axis]) {
            let Bounds { min, max } = view;
            return Err(Error::Invalid(format!(
                "the view from {min:?} to {max:?} is empty; each `min` must be below its `max`"
            )));
        }
        let mut take = |cell: &Cell<D>| {
            let part = cell.bounds.map_or(Some(view), |cube| cube.overlap(&view));
            let shows = part.is_some_and(|part| cell.hole.is_none_or(|hole| !hole.encloses(&part)));
            if shows && visit(cell).is_break() { Next::Stop } else { Next::Descend }
        };
        job.run(|| match self.box_tree() {
            Some(box_tree) if take(&box_tree.outside) == Next::Descend => {
                self.steer(view, job, |tree_box| tree_box.cell().map_or(Next::Descend, &mut take))
            }
            _ => Ok(()),
        })
    }

    /// Walks the box-tree depth first from its root, as far as `visit` lets it. With fewer than two
    /// distinct points there are no boxes.
    ///
    /// ```
    /// use civd::{Diagram, Job, Next, PointSet, Settings};
    ///
    /// let diagram = Diagram::new(PointSet::new([[0.0, 0.0], [1.0, 0.0]])?, Settings::default())?;
    /// let mut boxes_at_depth = [0; 2];
    /// diagram.visit_boxes(&Job::new(), |tree_box| {
    ///     boxes_at_depth[tree_box.depth()] += 1;
    ///     if tree_box.depth() < 1 { Next::Descend } else { Next::Skip }
    /// })?;
    /// assert_eq!(boxes_at_depth, [1, 4]);
    /// # Ok::<(), civd::Error>(())
    /// ```
    ///
    /// # Errors
    /// A [`CustomModel`](crate::CustomModel) gave a bad answer, or it was cancelled.
    pub fn visit_boxes(
        &self,
        job: &Job,
        visit: impl FnMut(&TreeBox<D>) -> Next,
    ) -> Result<(), Error> {
        job.run(|| self.steer(Bounds::around([0.0; D], f64::INFINITY), job, visit))
    }

    fn steer(
        &self,
        view: Bounds<D>,
        job: &Job,
        visit: impl FnMut(&TreeBox<D>) -> Next,
    ) -> Result<(), Error> {
        let Some(box_tree) = self.walkable()? else { return Ok(()) };
        let Some(view) = box_tree.root().overlap(&view) else { return Ok(()) };
        box_tree.walk().in_order(&mut Steered { view, visit, job, has_stopped: false }, job)
    }
}
