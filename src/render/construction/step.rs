//! One step of a construction.

use crate::geometry::Bounds;
use crate::render::Highlights;
use crate::render::trees::StepTree;

/// How far the cells are faded behind a step's own marks.
const VEIL: f32 = 0.45;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Chapter {
    DistanceTree,
    BoxTree,
    Assignment,
    Result,
}

impl Chapter {
    pub const ALL: [Self; 4] = [Self::DistanceTree, Self::BoxTree, Self::Assignment, Self::Result];

    pub fn title(self) -> &'static str {
        ["1 Distance-tree", "2 Box-tree", "3 Assignment", "4 Result"][self as usize]
    }
}

pub(crate) struct Step {
    pub chapter: Chapter,
    /// Such as "Algorithm 2, step 4". It is empty where the paper has no such step.
    pub in_paper: &'static str,
    pub sentence: String,
    /// It holds all that the sentence speaks of, in world coordinates.
    pub view: Bounds<2>,
    pub highlights: Highlights,
    pub tree: StepTree,
}

impl Step {
    /// How long it stays when it is played: about long enough to read its sentence.
    pub fn seconds(&self) -> f64 {
        1.0 + 0.033 * self.sentence.len() as f64
    }

    /// Shows the box-tree as it stands at this depth, and with `has_cells` its cells too.
    pub(super) fn at_depth(&mut self, depth: usize, has_cells: bool) {
        self.tree = StepTree::Boxes(depth);
        if has_cells {
            (self.highlights.depth, self.highlights.veil) = (Some(depth), Some(VEIL));
        }
    }
}
