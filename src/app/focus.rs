//! What the user is looking at: the selection, the pin, and the node or cluster that is highlighted.
//! The canvas and every panel read and set it, which is what links them.

use super::projected::ProjectedDiagram;
use super::task::{ByAddress, Task};
use crate::diagram::{Diagram, Groups, Inspection, WeightedPoint};
use crate::geometry::Point;
use crate::render::Emphasis;
use crate::trees::DistanceNodeId;
use eframe::egui::Context;
use std::sync::Arc;

/// A chart has no use for more points than this.
const MAX_CHARTED: usize = 600;

#[derive(Clone, PartialEq)]
pub(super) enum Highlight {
    Node(DistanceNodeId),
    Group(ByAddress<Groups>, usize),
    Cluster(ByAddress<Groups>, usize),
}

pub(super) struct Inspected {
    pub projected: ByAddress<ProjectedDiagram>,
    pub inspection: Inspection<2>,
    pub members: Vec<WeightedPoint>,
    pub rows: Vec<usize>,
}

pub(super) struct Highlighted {
    pub members: Vec<WeightedPoint>,
    pub emphasis: Emphasis,
}

#[derive(Default)]
pub(super) struct Focus {
    /// Rows in increasing order.
    pub selection: Vec<usize>,
    pub pin: Option<Point<2>>,
    /// The query point under the pointer, and the diagram of the pane that it is over.
    pub hover: Option<(ByAddress<ProjectedDiagram>, Point<2>)>,
    /// It belongs to one diagram, and goes when that does.
    highlight: Option<(ByAddress<ProjectedDiagram>, Highlight)>,
    pub inspected: Task<(ByAddress<ProjectedDiagram>, Point<2>), Option<Inspected>>,
    pub highlighted: Task<(ByAddress<ProjectedDiagram>, Highlight), Option<Highlighted>>,
    /// The pin has moved, and the distance-tree is still to follow it.
    pub is_pin_new: bool,
}

impl Focus {
    pub fn highlight(&self) -> Option<&Highlight> {
        self.highlight.as_ref().map(|(_, highlight)| highlight)
    }

    pub fn node(&self) -> Option<DistanceNodeId> {
        match self.highlight()? {
            Highlight::Node(node) => Some(*node),
            _ => None,
        }
    }

    pub fn set_highlight(
        &mut self,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        highlight: Option<Highlight>,
    ) {
        self.highlight = projected.cloned().zip(highlight);
    }

    pub fn inspected(&self) -> Option<&Inspected> {
        self.inspected.latest()?.as_ref().as_ref()
    }

    pub fn highlighted(&self) -> Option<&Highlighted> {
        self.highlighted.latest()?.as_ref().as_ref()
    }

    pub fn update(&mut self, context: &Context, projected: Option<&ByAddress<ProjectedDiagram>>) {
        self.highlight.take_if(|(of, _)| Some(&*of) != projected);
        let pinned = projected.cloned().zip(self.pin);
        self.inspected.request(
            context,
            pinned.or(self.hover.clone()),
            |(projected, query), _, _| Ok(inspect(projected, *query)),
        );
        self.highlighted.request(
            context,
            self.highlight.clone(),
            |(projected, highlight), _, _| Ok(highlighted(&projected.diagram, highlight)),
        );
    }

    /// After a new pin on a type-1 cell, highlights the node that dominates it.
    pub fn highlight_pinned_node(&mut self) {
        let Some(Some(pinned)) = self.inspected.current().map(|found| &**found) else { return };
        if self.is_pin_new && Some(pinned.inspection.query) == self.pin {
            let node = pinned.inspection.dominating_node.map(Highlight::Node);
            self.highlight = node.map(|node| (pinned.projected.clone(), node));
            self.is_pin_new = false;
        }
    }

    pub fn is_busy(&self) -> bool {
        self.inspected.is_busy() || self.highlighted.is_busy()
    }
}

fn inspect(projected: &ByAddress<ProjectedDiagram>, query: Point<2>) -> Option<Inspected> {
    let (sites, mut inspection) = (projected.sites()?, projected.diagram.inspect(query)?);
    thin(&mut inspection.explanation.rivals);
    let (members, rows) =
        (sites.points_at(&inspection.members), sites.rows_of(&inspection.members));
    Some(Inspected { projected: projected.clone(), inspection, members, rows })
}

/// Keeps the first points, and after them the peak of each of some ever longer runs.
fn thin(curve: &mut Vec<[f64; 2]>) {
    let (mut kept, mut rest) = (Vec::new(), &curve[..]);
    while !rest.is_empty() && curve.len() > MAX_CHARTED {
        let (run, later) = rest.split_at((1 + (curve.len() - rest.len()) / 50).min(rest.len()));
        kept.extend(run.iter().max_by(|a, b| a[1].total_cmp(&b[1])));
        rest = later;
    }
    if !kept.is_empty() {
        *curve = kept;
    }
}

fn highlighted(diagram: &Diagram, highlight: &Highlight) -> Option<Highlighted> {
    let territory = |groups: &Groups, owns: &dyn Fn(usize) -> bool| Emphasis::Region {
        view: groups.view,
        size: groups.grid_size,
        marked: Arc::new(groups.owners.iter().map(|&cluster| owns(cluster as usize)).collect()),
    };
    let (sites, emphasis) = match highlight {
        Highlight::Node(node) => {
            let view = diagram.distance_tree()?;
            (view.tree.sites(*node).to_vec(), Emphasis::Dominated(view.aggregate(*node).id))
        }
        Highlight::Group(groups, index) => (
            groups.groups[*index].sites.clone(),
            territory(groups, &|cluster| groups.clusters[cluster].group == *index),
        ),
        Highlight::Cluster(groups, index) => (
            diagram.sites_of(&groups.clusters[*index].cell),
            territory(groups, &|cluster| cluster == *index),
        ),
    };
    Some(Highlighted { members: diagram.sites()?.points_at(&sites), emphasis })
}
