//! What links the canvas and the two trees: the thing that is pointed at in one, as the others see it.

use crate::app::panels::SharedState;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Task};
use crate::diagram::{BoxId, TreeView, WeightedPoint};
use crate::geometry::Point;
use crate::render::{Annotation, Tint};
use crate::trees::{DistanceNodeId, SiteId};
use eframe::egui::Context;
use std::ops::Range;
use std::sync::Arc;

/// More marks than this on the canvas, or beside the leaves, would show nothing more.
const MAX_MARKED: usize = 20_000;

/// What the pointer is on, in one of the trees.
#[derive(Clone, PartialEq)]
pub(super) enum Pointed {
    Box {
        id: BoxId,
        is_cell: bool,
    },
    /// A run of twigs is no node.
    Leaves {
        leaves: Range<usize>,
        node: Option<DistanceNodeId>,
    },
}

/// The cluster of one cell.
pub(super) struct LinkedCluster {
    members: Arc<[WeightedPoint]>,
    /// Their positions among the distance-tree's leaves, in increasing order.
    pub leaves: Vec<u32>,
    pub dominating_node: Option<DistanceNodeId>,
}

type InDiagram<T> = (ByAddress<ProjectedDiagram>, T);

#[derive(Default)]
pub(super) struct Links {
    pointed: Option<InDiagram<Pointed>>,
    /// Of the cell under the pointer, in the box-tree or on the canvas, or else of the pinned one.
    cluster: Task<InDiagram<Point<2>>, Option<(ByAddress<ProjectedDiagram>, LinkedCluster)>>,
    /// The positions among the leaves of the points that are selected.
    chosen: Task<InDiagram<Vec<usize>>, Vec<u32>>,
}

impl Links {
    pub fn point_at(&mut self, context: &Context, pointed: Option<InDiagram<Pointed>>) {
        // The tree that was drawn first has not seen it yet.
        if std::mem::replace(&mut self.pointed, pointed.clone()) != pointed {
            context.request_repaint();
        }
    }

    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        shared: &SharedState<'_>,
    ) {
        self.pointed.take_if(|(of, _)| Some(&*of) != projected);
        let query = self.pointed_cell().or(shared.hover()).or(shared.focus.pin);
        self.cluster.request(context, projected.cloned().zip(query), |(projected, query), _, _| {
            Ok(linked_cluster(projected, *query).map(|cluster| (projected.clone(), cluster)))
        });
        let selection = &shared.focus.selection;
        let rows =
            || selection.iter().copied().step_by(selection.len().div_ceil(MAX_MARKED)).collect();
        let key = projected
            .filter(|_| !selection.is_empty())
            .map(|projected| (projected.clone(), rows()));
        self.chosen.request(context, key, |(projected, rows), _, _| {
            let points = rows.iter().filter_map(|&row| projected.spec.points.xy.get(row));
            let sites: Vec<SiteId> = points.filter_map(|&point| projected.site_at(point)).collect();
            Ok(projected
                .diagram
                .distance_tree()
                .map_or_else(Vec::new, |view| view.leaf_positions(&sites)))
        });
    }

    pub fn pointed(&self) -> Option<&Pointed> {
        self.pointed.as_ref().map(|(_, pointed)| pointed)
    }

    /// A query point in the cell that is pointed at in the box-tree.
    pub fn pointed_cell(&self) -> Option<Point<2>> {
        match self.pointed()? {
            Pointed::Box { id, is_cell: true } => id.inside(),
            _ => None,
        }
    }

    /// The node that is pointed at in the distance-tree of `projected`.
    pub fn pointed_node(&self, projected: &ByAddress<ProjectedDiagram>) -> Option<DistanceNodeId> {
        match &self.pointed {
            Some((of, Pointed::Leaves { node, .. })) if of == projected => *node,
            _ => None,
        }
    }

    /// The newest one, if it is of this diagram.
    pub fn cluster(&self, projected: &ByAddress<ProjectedDiagram>) -> Option<&LinkedCluster> {
        let (of, cluster) = self.cluster.latest()?.as_ref().as_ref()?;
        (of == projected).then_some(cluster)
    }

    pub fn chosen(&self) -> &[u32] {
        self.chosen.current().map_or(&[], |positions| positions)
    }

    pub fn annotations(&self) -> Vec<Annotation> {
        let marked = |points| Annotation::Points(points, Tint::Member);
        match &self.pointed {
            Some((_, Pointed::Box { id, is_cell })) => {
                let cubes = [id.cube].into_iter().chain(id.hole);
                let frames = cubes.map(|cube| Annotation::Frame(cube, Tint::Member.line(2.5)));
                let cluster =
                    self.cluster.current().filter(|_| *is_cell).and_then(|it| (**it).as_ref());
                frames.chain(cluster.map(|(_, cluster)| marked(cluster.members.clone()))).collect()
            }
            Some((projected, Pointed::Leaves { leaves, .. })) => Vec::from_iter(
                projected.diagram.distance_tree().map(|TreeView { tree, sites, .. }| {
                    let under = tree.sites(tree.root())[leaves.clone()].iter();
                    let sample = under.step_by(leaves.len().div_ceil(MAX_MARKED));
                    marked(sample.map(|&site| sites.get(site)).collect())
                }),
            ),
            None => Vec::new(),
        }
    }

    pub fn is_busy(&self) -> bool {
        self.cluster.is_busy() || self.chosen.is_busy()
    }
}

fn linked_cluster(projected: &ProjectedDiagram, query: Point<2>) -> Option<LinkedCluster> {
    let (diagram, view) = (&projected.diagram, projected.diagram.distance_tree()?);
    let cell = diagram.locate(query).ok()?;
    let sites = diagram.sites_of(&cell);
    Some(LinkedCluster {
        members: view.sites.points_at(&sites).into(),
        leaves: view.leaf_positions(&sites),
        dominating_node: diagram.dominating_node(&cell),
    })
}
