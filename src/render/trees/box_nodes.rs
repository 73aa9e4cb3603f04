//! The open part of the box-tree in rows, with each cell's colour and label.

use super::TreeSource;
use crate::diagram::{BoxId, Exploration, ExploredBox};
use crate::format::{counted, grouped};
use crate::geometry::Point;
use crate::job::{Cancelled, Job};
use crate::render::Rgba;
use std::collections::HashMap;

/// A larger cluster is counted and not listed.
const MAX_LISTED: usize = 5;

/// How all the cells of one cluster look.
#[derive(Debug, Clone)]
pub(crate) struct ClusterLook {
    pub colour: Rgba,
    /// Ever shorter names for it, such as "{1, 3}" and "2 pts".
    pub labels: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct BoxNodes {
    pub boxes: Vec<ExploredBox>,
    /// For each depth, the boxes that show, from left to right.
    pub rows: Vec<Vec<usize>>,
    /// For each depth, the side of its boxes, or of the one on the guide's path if they differ.
    pub(super) sides: Vec<String>,
    looks: HashMap<u64, ClusterLook>,
}

impl BoxNodes {
    /// Where to open the tree when nothing is pinned: at a point, where it runs deep.
    pub fn default_guide(diagram: &crate::Diagram) -> Point<2> {
        diagram.distance_tree().map_or([0.0; 2], |view| {
            view.sites.get(view.tree.representative(view.tree.root())).position
        })
    }

    pub fn new(
        source: TreeSource<'_>,
        exploration: &Exploration,
        job: &Job,
    ) -> Result<Self, Cancelled> {
        let boxes = source.diagram.explore(exploration, job)?;
        let (mut rows, mut looks) = (Vec::<Vec<usize>>::new(), HashMap::new());
        for (index, explored) in boxes.iter().enumerate() {
            job.check()?;
            if explored.parent.is_none_or(|parent| boxes[parent].is_open) {
                rows.resize_with(rows.len().max(explored.id.depth + 1), Vec::new);
                rows[explored.id.depth].push(index);
            }
            if let Some((cell, inside)) = explored.cell().zip(explored.id.inside()) {
                looks.entry(cell.cluster_id()).or_insert_with(|| ClusterLook {
                    colour: source.colour_of(cell, inside),
                    labels: labels(source, cell),
                });
            }
        }
        let side = |row: &Vec<usize>| {
            let ids = || row.iter().map(|&index| boxes[index].id);
            let guide = exploration.pin.unwrap_or(exploration.guide);
            let cube = ids().find(|id| id.contains(guide)).unwrap_or(boxes[row[0]].id).cube;
            source.projection.length_label(cube.side(), guide)
        };
        Ok(Self { sides: rows.iter().map(side).collect(), boxes, rows, looks })
    }

    /// `None` for a box that is no cell.
    pub fn look(&self, index: usize) -> Option<&ClusterLook> {
        self.looks.get(&self.boxes[index].cell()?.cluster_id())
    }

    pub fn find(&self, id: &BoxId) -> Option<usize> {
        self.boxes.iter().position(|explored| explored.id == *id)
    }

    /// The boxes that show and hold `query`, from the root down.
    pub fn path_to(&self, query: Point<2>) -> Vec<usize> {
        let holds = |&index: &usize| self.boxes[index].id.contains(query);
        self.rows.iter().map_while(|row| row.iter().copied().find(holds)).collect()
    }
}

fn labels(source: TreeSource<'_>, cell: &crate::Cell<2>) -> Vec<String> {
    let size = cell.cluster_size();
    let mut labels = Vec::new();
    if let Some(sites) = source.diagram.sites().filter(|_| size <= MAX_LISTED) {
        let names = source.names_of(sites, &source.diagram.sites_of(cell));
        labels.extend([format!("{{{names}}}"), format!("{{{}}}", names.replace(", ", ","))]);
    }
    labels.extend([counted(size, "point"), counted(size, "pt"), grouped(size as u64)]);
    labels
}
