//! Why a box split or stopped, in one plain sentence.

use crate::diagram::StepResult;
use crate::format::counted;
use crate::influence::Notes;
use crate::render::trees::BoxNodes;
use crate::{CellType, Diagram};

/// Rounded down, so that a near miss never reads as enough.
fn share(ratio: f64) -> String {
    format!("{}%", (ratio.max(0.0) * 1e4 + 1e-6).floor() / 100.0)
}

/// Such as "{1, 3}" or "a cluster of 40 points".
pub(super) fn cluster_name(nodes: &BoxNodes, index: usize) -> String {
    match nodes.look(index).and_then(|look| look.labels.first()) {
        Some(set) if set.starts_with('{') => format!("the cluster {set}"),
        Some(count) => format!("a cluster of {count}"),
        None => String::new(),
    }
}

/// `notes` are the engine's own on this box, once they have been worked out.
pub(super) fn sentence(
    diagram: &Diagram,
    nodes: &BoxNodes,
    index: usize,
    notes: Option<&Notes<2>>,
) -> String {
    let (is_paper, cluster) = (diagram.beta().is_some(), cluster_name(nodes, index));
    let needed = share(1.0 - diagram.settings().epsilon);
    match nodes.boxes[index].result {
        StepResult::Stopped(cell) if cell.is_limited_by_precision() => {
            "This box stops because it is too small for the computer's numbers to halve, so each place in it is solved exactly.".into()
        }
        StepResult::Stopped(cell) if !is_paper => format!(
            "This box stops because {cluster} is proved to have at least {} of the best influence all over it, and {needed} is enough.",
            share(cell.guarantee())
        ),
        StepResult::Stopped(cell) if cell.cell_type == CellType::One => format!(
            "This {} stops because {cluster} is so much nearer than all the other points that it dominates.",
            if cell.hole.is_some() { "ring" } else { "box" }
        ),
        StepResult::Stopped(_) => format!(
            "This box stops because every point is far away for its size, so {cluster} serves all of it."
        ),
        StepResult::Shrank(_) => {
            "This box shrinks because one clump of points dominates all of it but a small box round the clump, where the search goes on.".into()
        }
        StepResult::Split => match (is_paper, notes.map(|notes| notes.list_length), notes.and_then(|notes| notes.ratio)) {
            (true, Some(1), _) => {
                "This box splits because the one point or clump that is still near it is not near enough to dominate.".into()
            }
            (true, Some(near), _) => format!(
                "This box splits because {} or clumps are still too near it for its size.",
                counted(near, "point")
            ),
            (true, None, _) => "This box splits because points are still too near it for its size.".into(),
            (false, _, Some(ratio)) if ratio >= 0.01 => format!(
                "This box splits because its best candidate cluster is sure of only {} of the best influence across it, and {needed} is needed.",
                share(ratio)
            ),
            (false, ..) => format!(
                "This box splits because it is too large, and too near the points, for one cluster to be sure of {needed} of the best influence all over it."
            ),
        },
    }
}

#[test]
fn a_share_is_never_rounded_up() {
    assert_eq!(
        [0.9, 0.899_99, 1.0 - 0.07, 1.0, -0.2].map(share),
        ["90%", "89.99%", "93%", "100%", "0%"]
    );
}
