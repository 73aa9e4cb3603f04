//! What the user is looking at: the selection, the pin, and the node or cluster under study.
//! The canvas and every panel read and set it, which is what links them.

use super::pane::Built;
use super::task::{Same, Task};
use crate::diagram::{Core, Groups, Inspection};
use crate::geometry::Point;
use crate::render::Emphasis;
use crate::trees::{DistanceNodeId, SiteId};
use eframe::egui::Context;
use std::sync::Arc;

/// A chart has no use for more points than this.
const MAX_CHARTED: usize = 600;

#[derive(Clone, PartialEq)]
pub(super) enum Subject {
    Node(DistanceNodeId),
    Group(Same<Groups>, usize),
    Cluster(Same<Groups>, usize),
}

/// Points to light up, each with its weight.
pub(super) type Lit = Vec<(Point<2>, f64)>;

pub(super) fn lit(core: &Core<2>, sites: &[SiteId]) -> Lit {
    sites.iter().map(|&site| (core.trees.kd.position(site), core.trees.kd.weight(site))).collect()
}

pub(super) struct Inspected {
    pub built: Same<Built>,
    pub inspection: Inspection<2>,
    pub members: Lit,
    pub rows: Vec<usize>,
}

pub(super) struct Studied {
    pub members: Lit,
    pub emphasis: Emphasis,
}

#[derive(Default)]
pub(super) struct Focus {
    /// Rows in increasing order.
    pub selection: Vec<usize>,
    pub pin: Option<Point<2>>,
    /// The query point under the pointer, and the diagram of the pane that it is over.
    pub hover: Option<(Same<Built>, Point<2>)>,
    /// It belongs to one diagram, and goes when that does.
    subject: Option<(Same<Built>, Subject)>,
    pub inspected: Task<(Same<Built>, Point<2>), Option<Inspected>>,
    pub studied: Task<(Same<Built>, Subject), Option<Studied>>,
    /// The pin has moved, and the distance-tree is still to follow it.
    pub is_pin_new: bool,
}

impl Focus {
    pub fn subject(&self) -> Option<&Subject> {
        self.subject.as_ref().map(|(_, subject)| subject)
    }

    pub fn node(&self) -> Option<DistanceNodeId> {
        match self.subject()? {
            Subject::Node(node) => Some(*node),
            _ => None,
        }
    }

    pub fn study(&mut self, built: Option<&Same<Built>>, subject: Option<Subject>) {
        self.subject = built.cloned().zip(subject);
    }

    pub fn inspected(&self) -> Option<&Inspected> {
        self.inspected.latest()?.as_ref().as_ref()
    }

    pub fn studied(&self) -> Option<&Studied> {
        self.studied.latest()?.as_ref().as_ref()
    }

    pub fn update(&mut self, context: &Context, built: Option<&Same<Built>>) {
        self.subject.take_if(|(of, _)| Some(&*of) != built);
        let pinned = built.cloned().zip(self.pin);
        self.inspected.want(context, pinned.or(self.hover.clone()), |(built, place), _, _| {
            Ok(inspect(built, *place))
        });
        self.studied.want(context, self.subject.clone(), |(built, subject), _, _| {
            Ok(built.core().map(|core| study(core, subject)))
        });
    }

    pub fn is_busy(&self) -> bool {
        self.inspected.is_busy() || self.studied.is_busy()
    }
}

fn inspect(built: &Same<Built>, place: Point<2>) -> Option<Inspected> {
    let core = built.core()?;
    let mut inspection = core.inspect(place);
    thin(&mut inspection.explanation.rivals);
    let (members, rows) = (lit(core, &inspection.members), core.trees.rows_of(&inspection.members));
    Some(Inspected { built: built.clone(), inspection, members, rows })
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

fn study(core: &Core<2>, subject: &Subject) -> Studied {
    let territory = |groups: &Groups, owns: &dyn Fn(usize) -> bool| Emphasis::Region {
        view: groups.view,
        size: groups.grid_size,
        marked: Arc::new(groups.owners.iter().map(|&cluster| owns(cluster as usize)).collect()),
    };
    let (sites, emphasis) = match subject {
        Subject::Node(node) => {
            let tree = core.distance_tree();
            (
                tree.sites(*node).to_vec(),
                Emphasis::Dominated(tree.aggregate(&core.trees.kd, *node).id),
            )
        }
        Subject::Group(groups, index) => (
            groups.groups[*index].sites.clone(),
            territory(groups, &|cluster| groups.clusters[cluster].group == *index),
        ),
        Subject::Cluster(groups, index) => (
            core.sites_of(&groups.clusters[*index].cell),
            territory(groups, &|cluster| cluster == *index),
        ),
    };
    Studied { members: lit(core, &sites), emphasis }
}
