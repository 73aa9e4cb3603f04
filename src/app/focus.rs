//! What the user is looking at: the selection, the pin, and the node or cluster that is highlighted.
//! The canvas and every panel read and set it, which is what links them.

use super::projected::ProjectedDiagram;
use super::task::{ByAddress, Task};
use crate::diagram::{ClusterCensus, Diagram, Groups, Inspection, Leader, WeightedPoint};
use crate::geometry::Point;
use crate::library::FoundGroups;
use crate::render::{ClusterAt, Emphasis, ExactDiagram, has_exact_fills};
use crate::scene::Style;
use crate::trees::{DistanceNodeId, SiteId};
use eframe::egui::Context;
use std::sync::Arc;

/// A chart has no use for more points than this.
const MAX_CHARTED: usize = 600;

#[derive(Clone, PartialEq)]
pub(super) enum Highlight {
    Node(DistanceNodeId),
    /// The group that holds this site, whatever the number of groups.
    Group(SiteId),
    /// One of the user's own groups, which may share its sites with others.
    GivenGroup(usize),
    Cluster(ByAddress<ClusterCensus>, usize),
}

impl Highlight {
    pub fn of_group(groups: &Groups, group: usize) -> Self {
        if groups.are_given() {
            Self::GivenGroup(group)
        } else {
            Self::Group(groups.list[group].peak)
        }
    }

    pub fn group_in(&self, groups: &Groups) -> Option<usize> {
        match *self {
            Self::Group(site) => groups.of_site(site),
            Self::GivenGroup(group) => (group < groups.list.len()).then_some(group),
            Self::Node(_) | Self::Cluster(..) => None,
        }
    }
}

pub(super) struct Inspected {
    pub projected: ByAddress<ProjectedDiagram>,
    pub inspection: Inspection<2>,
    of_cell: ClusterAt,
    /// For a scene that is small enough to be drawn exactly.
    exact: Option<ClusterAt>,
    pub rows: Vec<usize>,
    /// Each group's title and share of the cluster, the largest first. `None` until the groups are found.
    pub shares: Option<Vec<(String, Leader)>>,
}

impl Inspected {
    /// The cluster that a view in this style shows at the query point.
    pub fn cluster(&self, style: &Style) -> &ClusterAt {
        self.exact.as_ref().filter(|_| has_exact_fills(style)).unwrap_or(&self.of_cell)
    }
}

pub(super) struct Highlighted {
    pub members: Arc<[WeightedPoint]>,
    pub emphasis: Emphasis,
}

/// Something to look into, in a diagram with its groups.
#[derive(Clone, PartialEq)]
pub(super) struct Key<T> {
    projected: ByAddress<ProjectedDiagram>,
    groups: Option<ByAddress<FoundGroups>>,
    subject: T,
}

impl<T> Key<T> {
    fn new(
        target: Option<(ByAddress<ProjectedDiagram>, T)>,
        groups: &Option<ByAddress<FoundGroups>>,
    ) -> Option<Self> {
        target.map(|(projected, subject)| Self { projected, groups: groups.clone(), subject })
    }

    fn groups(&self) -> Option<&Groups> {
        self.groups.as_ref()?.of(self.projected.sites())
    }
}

#[derive(Default)]
pub(super) struct Focus {
    /// Rows in increasing order.
    pub selection: Vec<usize>,
    pub pin: Option<Point<2>>,
    /// The query point under the pointer, and the diagram of the pane that it is over.
    pub hover: Option<(ByAddress<ProjectedDiagram>, Point<2>)>,
    /// The point under the pointer.
    pub hovered_row: Option<usize>,
    /// The label of the dots that are lit.
    pub lit_dots: Option<String>,
    /// It belongs to one diagram, and goes when that does.
    highlight: Option<(ByAddress<ProjectedDiagram>, Highlight)>,
    pub inspected: Task<Key<Point<2>>, Option<Inspected>>,
    pub highlighted: Task<Key<Highlight>, Option<Highlighted>>,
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

    /// A highlight names the nodes of one diagram, so it must go before a newer one is drawn.
    pub fn drop_stale_highlight(&mut self, projected: Option<&ByAddress<ProjectedDiagram>>) {
        self.highlight.take_if(|(of, _)| Some(&*of) != projected);
    }

    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        groups: Option<ByAddress<FoundGroups>>,
    ) {
        self.drop_stale_highlight(projected);
        let pinned = projected.cloned().zip(self.pin);
        let query = Key::new(pinned.or(self.hover.clone()), &groups);
        self.inspected.request(context, query, |key, _, _| Ok(inspect(key)));
        let highlight = Key::new(self.highlight.clone(), &groups);
        self.highlighted.request(context, highlight, |key, _, _| {
            Ok(highlighted(&key.projected.diagram, key.groups(), &key.subject))
        });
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

fn inspect(key: &Key<Point<2>>) -> Option<Inspected> {
    let (projected, query) = (&key.projected, key.subject);
    let (sites, mut inspection) = (projected.sites()?, projected.diagram.inspect(query)?);
    thin(&mut inspection.explanation.rivals);
    let (of_cell, rows) =
        (ClusterAt::of_cell(&inspection, sites), sites.rows_of(&inspection.members));
    let exact = ExactDiagram::check(&projected.diagram).ok();
    let exact = exact.and_then(|()| ClusterAt::new(&projected.diagram, query, true));
    let shares = key.groups().map(|groups| {
        let titled = |leader: Leader| (groups.title(leader.group as usize), leader);
        groups.shares(&inspection.members).into_iter().map(titled).collect()
    });
    Some(Inspected { projected: projected.clone(), inspection, of_cell, exact, rows, shares })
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

fn highlighted(
    diagram: &Diagram,
    groups: Option<&Groups>,
    highlight: &Highlight,
) -> Option<Highlighted> {
    let (sites, emphasis) = match highlight {
        Highlight::Node(node) => {
            let view = diagram.distance_tree()?;
            (view.tree.sites(*node).to_vec(), Emphasis::Dominated(view.aggregate(*node).id))
        }
        Highlight::Group(_) | Highlight::GivenGroup(_) => {
            let group = highlight.group_in(groups?)?;
            (groups?.sites_of(group), Emphasis::Territory(group))
        }
        Highlight::Cluster(census, index) => {
            let marked =
                Arc::new(census.winners.iter().map(|&winner| winner as usize == *index).collect());
            let region =
                Emphasis::Region { view: census.grid.bounds(), size: census.grid.size(), marked };
            (diagram.sites_of(&census.clusters[*index].cell), region)
        }
    };
    Some(Highlighted { members: diagram.sites()?.points_at(&sites).into(), emphasis })
}
