//! The distance-tree, as a dendrogram and as a list, with the selected node laid over the canvas.

use super::dendrogram::Dendrogram;
use super::node_list::NodeList;
use super::shared_state::SharedState;
use crate::app::action::{Action, Actions};
use crate::app::canvas::Overlay;
use crate::app::focus::{Focus, Highlight};
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Task};
use crate::app::widgets::{ACCENT, facts, hint};
use crate::diagram::{TreeView, WeightedPoint};
use crate::format::{amount, counted, point_label, short};
use crate::geometry::{Bounds, Point, distance};
use crate::trees::{DistanceNodeId, SiteId};
use eframe::egui::{Color32, Context, Ui};

const PAIR: Color32 = Color32::from_rgb(214, 39, 120);

/// A diagram, and the two sites that the pair must cover.
type PairWanted = (ByAddress<ProjectedDiagram>, [SiteId; 2]);

/// One side of a well-separated pair: its points, and the ball that holds them.
pub(super) struct PairSide {
    members: Vec<WeightedPoint>,
    centre: Point<2>,
    radius: f64,
}

#[derive(Default)]
pub(super) struct DistanceTreePanel {
    /// The diagram that the dendrogram and the list were made for.
    shown: Option<ByAddress<ProjectedDiagram>>,
    dendrogram: Dendrogram,
    list: NodeList,
    shows_edges: bool,
    shows_pair: bool,
    pub pair: Task<PairWanted, Option<[PairSide; 2]>>,
}

impl DistanceTreePanel {
    /// The pair is the one that covers two selected points, or else the selected node's edge.
    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        shared: &SharedState<'_>,
    ) {
        self.shown.take_if(|_| projected.is_none());
        let ends = |projected: &ByAddress<ProjectedDiagram>| {
            let site = |row: usize| projected.site_at(shared.scene.points.xy[row]);
            match shared.focus.selection[..] {
                [a, b] => Some([site(a)?, site(b)?]),
                _ => Some(projected.diagram.distance_tree()?.tree.edge(shared.focus.node()?)?.ends),
            }
        };
        let key = projected
            .filter(|_| self.shows_pair)
            .and_then(|projected| Some((projected.clone(), ends(projected)?)));
        self.pair.request(context, key, |(projected, ends), _, reporter| {
            let Some(view) = projected.diagram.distance_tree() else { return Ok(None) };
            let side = |sites: Vec<SiteId>| {
                let members = view.sites.points_at(&sites);
                let bounds = Bounds::of(members.iter().map(|member| member.position));
                PairSide { members, centre: bounds.centre(), radius: 0.5 * bounds.diameter() }
            };
            Ok(view.separated_pair(*ends, &reporter.job)?.map(|pair| pair.map(side)))
        });
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        let Some((projected, view)) = shared
            .projected
            .and_then(|projected| Some((projected, projected.diagram.distance_tree()?)))
        else {
            return hint(
                ui,
                "The distance-tree joins the points by single linkage. Add some to see it.",
            );
        };
        let same_tree = |old: &ByAddress<ProjectedDiagram>| {
            old.diagram.distance_tree().is_some_and(|old| std::ptr::eq(old.tree, view.tree))
        };
        if !self.shown.as_ref().is_some_and(same_tree) {
            (self.dendrogram, self.list) = Default::default();
        }
        self.shown = Some(projected.clone());
        let selected = shared.focus.node();
        let clicked = self.dendrogram.ui(ui, view.tree, selected);
        ui.horizontal(|ui| {
            ui.checkbox(&mut self.shows_edges, "Spanning edges").on_hover_text("The edges that joined the nodes.");
            ui.checkbox(&mut self.shows_pair, "Separated pair").on_hover_text(
                "The 12-well-separated pair that covers two selected points, or the selected node's edge.",
            );
        });
        match self.pair.current().map(|pair| &**pair) {
            Some(Some([a, b])) => {
                let [left, right] = [a, b].map(|side| counted(side.members.len(), "point"));
                let (apart, radius) =
                    (short(distance(a.centre, b.centre)), short(a.radius.max(b.radius)));
                hint(
                    ui,
                    format!(
                        "{left} and {right}, in balls of radius {radius} whose centres are {apart} apart."
                    ),
                );
            }
            _ if self.shows_pair && !self.pair.is_busy() => {
                hint(ui, "Select two points, or a node that has an edge.")
            }
            _ => {}
        }
        match selected {
            Some(node) => node_facts(ui, projected, view, node, actions),
            None => hint(ui, "Click a node, a point on the canvas, or Shift-click a type-1 cell."),
        }
        ui.separator();
        if let Some(node) = clicked.or(self.list.ui(ui, view, selected)) {
            actions
                .push(Action::Highlight((Some(node) != selected).then_some(Highlight::Node(node))));
        }
    }

    pub fn overlay(&self, overlay: &Overlay<'_>, view: TreeView<'_>, focus: &Focus) {
        let TreeView { tree, sites, .. } = view;
        if self.shows_edges {
            // The longest come first, so the search ends at the first that is too short to see.
            let edges = tree.edges().rev();
            for edge in edges.take_while(|edge| edge.length > 2.5 * overlay.screen.camera.unit) {
                overlay.line(
                    sites.get(edge.ends[0]).position,
                    sites.get(edge.ends[1]).position,
                    overlay.ink.gamma_multiply(0.8),
                    1.0,
                );
            }
        }
        if let Some(node) = focus.node() {
            for (name, boundary) in
                [("E(v)", view.far_boundary(node)), ("E′(v)", view.inner_boundary(node))]
            {
                if boundary.side() > 0.0 {
                    overlay.frame(&boundary, ACCENT, 1.2);
                    overlay.label([boundary.min[0], boundary.max[1]], name, ACCENT);
                }
            }
            let representative = sites.get(tree.representative(node)).position;
            overlay.circle(representative, 9.0 * overlay.screen.camera.unit, ACCENT, 1.6);
            overlay.label(representative, "l(v)", ACCENT);
        }
        if let Some(Some([a, b])) = self.pair.current().map(|pair| &**pair) {
            overlay.line(a.centre, b.centre, PAIR, 2.0);
            for side in [a, b] {
                overlay.circle(
                    side.centre,
                    a.radius.max(b.radius) + 6.0 * overlay.screen.camera.unit,
                    PAIR,
                    1.6,
                );
                overlay.mark_points(side.members.iter().copied(), PAIR);
            }
        }
    }
}

fn node_facts(
    ui: &mut Ui,
    projected: &ProjectedDiagram,
    view: TreeView<'_>,
    node: DistanceNodeId,
    actions: &mut Actions,
) {
    let TreeView { tree, sites, .. } = view;
    let (aggregate, site) = (view.aggregate(node), tree.representative(node));
    let boundary = view.far_boundary(node);
    let position = point_label(
        projected.projection.user_from_world(sites.get(site).position),
        1e-4 * sites.bounds().side(),
    );
    facts(
        ui,
        "node",
        [
            (
                "Holds",
                format!(
                    "{}, of weight {}",
                    counted(aggregate.rows as usize, "point"),
                    amount(aggregate.weight)
                ),
            ),
            ("l(v)", format!("Point {} at {position}", sites.rows_of(&[site])[0])),
            ("s(v)", short(tree.span(node))),
            ("E(v)", format!("Side {}, at β = {}", short(boundary.side()), short(view.beta))),
        ],
    );
    hint(ui, "All is faded but the type-1 cells that it dominates, if any are in view.");
    ui.horizontal(|ui| {
        let joined = tree
            .parent(node)
            .and_then(|parent| tree.edge(parent))
            .map_or(sites.bounds().side(), |edge| edge.length);
        if ui.small_button("Zoom to node").clicked() {
            let points = Bounds::of(tree.sites(node).iter().map(|&site| sites.get(site).position));
            actions.push(Action::Show(Bounds::around(
                points.centre(),
                0.7 * points.side() + 1.2 * joined,
            )));
        }
        if boundary.side() > 0.0 && ui.small_button("Zoom to E(v)").clicked() {
            actions.push(Action::Show(Bounds::around(boundary.centre(), 0.6 * boundary.side())));
        }
        if ui.small_button("Select points").clicked() {
            actions.push(Action::Select(sites.rows_of(tree.sites(node))));
        }
    });
}
