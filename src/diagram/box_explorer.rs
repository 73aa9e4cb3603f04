//! The part of the box-tree that is open to view. Nothing else of it is ever examined.

use super::walk::{BoxNode, Decision};
use super::{Cell, Diagram, StepResult};
use crate::geometry::{Bounds, Point};
use crate::job::{Cancelled, Job};
use std::ops::Range;

/// The children of a split box in reading order, as [`Bounds::child`] numbers them.
const QUARTERS: [usize; 4] = [2, 3, 0, 1];

/// Names a box from one exploration to the next.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BoxId {
    pub cube: Bounds<2>,
    /// The inner box that is cut out, for the cell that a shrinking box leaves behind.
    pub hole: Option<Bounds<2>>,
    pub depth: usize,
}

impl BoxId {
    pub fn contains(&self, query: Point<2>) -> bool {
        self.cube.contains(query) && !self.hole.is_some_and(|hole| hole.contains(query))
    }

    /// A query point inside it, if the hole leaves any.
    pub fn inside(&self) -> Option<Point<2>> {
        let area = |piece: &Bounds<2>| piece.extent().map(f64::ln).iter().sum::<f64>();
        let pieces = self.cube.without(self.hole.as_ref());
        let largest = pieces.into_iter().max_by(|a, b| area(a).total_cmp(&area(b)))?;
        Some(if largest.contains(largest.centre()) { largest.centre() } else { largest.min })
    }
}

/// Which boxes to open.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Exploration {
    /// The boxes that hold this are always open.
    pub pin: Option<Point<2>>,
    /// The boxes that hold this are open unless they are toggled.
    pub guide: Point<2>,
    /// How many siblings of each of those are open too, the nearest to the guide first.
    pub open_siblings: usize,
    /// Boxes that were opened or closed by hand.
    pub toggled: Vec<(BoxId, bool)>,
}

#[derive(Debug, Clone)]
pub(crate) struct ExploredBox {
    pub id: BoxId,
    pub result: StepResult<2>,
    pub parent: Option<usize>,
    /// A closed box that is shown has its children too, so that it can give a glimpse of them.
    pub children: Range<usize>,
    pub is_open: bool,
}

impl ExploredBox {
    pub fn cell(&self) -> Option<&Cell<2>> {
        if let StepResult::Stopped(cell) = &self.result { Some(cell) } else { None }
    }
}

impl Exploration {
    /// Opens some of the children of one open box.
    fn open_among(&self, siblings: &mut [ExploredBox]) {
        let mut splitting: Vec<&mut ExploredBox> =
            siblings.iter_mut().filter(|sibling| sibling.cell().is_none()).collect();
        let is_beside_guide = splitting.iter().any(|sibling| sibling.id.contains(self.guide));
        let away = |id: &BoxId| (!id.contains(self.guide), id.cube.distance_to(self.guide));
        splitting.sort_by(|a, b| away(&a.id).partial_cmp(&away(&b.id)).expect("boxes are finite"));
        for (rank, sibling) in splitting.into_iter().enumerate() {
            let toggled = self.toggled.iter().find(|(id, _)| *id == sibling.id);
            let by_default = is_beside_guide && rank <= self.open_siblings;
            sibling.is_open = self.pin.is_some_and(|pin| sibling.id.contains(pin))
                || toggled.map_or(by_default, |&(_, is_open)| is_open);
        }
    }
}

impl Diagram<2> {
    /// The root comes first, and the boxes of each depth come from left to right. It is empty with
    /// fewer than two positions, which need no boxes.
    pub(crate) fn explore(
        &self,
        exploration: &Exploration,
        job: &Job,
    ) -> Result<Vec<ExploredBox>, Cancelled> {
        let has_boxes = self.has_cells() && self.sites().is_some_and(|sites| sites.len() > 1);
        let Some(box_tree) = self.box_tree().filter(|_| has_boxes) else { return Ok(Vec::new()) };
        let mut descent = box_tree.walk().descent;
        let mut examine =
            |id: BoxId| descent.examine(&BoxNode { cube: id.cube, depth: id.depth }, None);
        let closed =
            |id, result, parent| ExploredBox { id, result, parent, children: 0..0, is_open: false };
        let root = BoxId { cube: box_tree.root(), hole: None, depth: 0 };
        let mut boxes = vec![closed(root, StepResult::of(&examine(root)), None)];
        exploration.open_among(&mut boxes);
        let mut pending = vec![0];
        while let Some(index) = pending.pop() {
            job.check()?;
            let (id, first) = (boxes[index].id, boxes.len());
            let child = |cube| BoxId { cube, hole: None, depth: id.depth + 1 };
            // The engine remembers only the last box of each depth, so this one is examined again.
            let children = match examine(id) {
                Decision::Cell(_) => Vec::new(),
                Decision::Split => QUARTERS.map(|quarter| child(id.cube.child(quarter))).to_vec(),
                Decision::Shrink { inner, rest } => {
                    let around = BoxId { hole: Some(inner), ..child(id.cube) };
                    if around.inside().is_some() {
                        boxes.push(closed(around, StepResult::Stopped(rest), Some(index)));
                    }
                    vec![child(inner)]
                }
            };
            for id in children {
                boxes.push(closed(id, StepResult::of(&examine(id)), Some(index)));
            }
            boxes[index].children = first..boxes.len();
            if boxes[index].is_open {
                exploration.open_among(&mut boxes[first..]);
                pending.extend(
                    (first..boxes.len()).rev().filter(|&child| boxes[child].cell().is_none()),
                );
            }
        }
        Ok(boxes)
    }
}
