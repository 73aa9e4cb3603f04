//! The node that is selected in the distance-tree: in words, and laid over the canvas.

use crate::app::action::{Action, Actions};
use crate::app::focus::Focus;
use crate::app::panels::SharedState;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Task};
use crate::app::widgets::hint;
use crate::diagram::{TreeView, WeightedPoint};
use crate::format::{amount, counted, point_label, short};
use crate::geometry::{Bounds, Point, distance};
use crate::render::trees::TreeSource;
use crate::render::{Annotation, Tint};
use crate::trees::{DistanceNodeId, SiteId};
use eframe::egui::{Context, Ui};
use std::sync::Arc;

/// A node with more points than this is not named by them.
const MAX_NAMED: u32 = 5;

/// A diagram, and the two sites that the pair must cover.
type PairWanted = (ByAddress<ProjectedDiagram>, [SiteId; 2]);

/// One side of a well-separated pair: its points, and the ball that holds them.
pub(super) struct PairSide {
    members: Arc<[WeightedPoint]>,
    centre: Point<2>,
    radius: f64,
}

#[derive(Default)]
pub(super) struct NodeDetails {
    pub shows_edges: bool,
    pub shows_pair: bool,
    pub pair: Task<PairWanted, Option<[PairSide; 2]>>,
}

impl NodeDetails {
    /// The pair is the one that covers two selected points, or else the selected node's edge.
    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        shared: &SharedState<'_>,
    ) {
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
                PairSide {
                    members: members.into(),
                    centre: bounds.centre(),
                    radius: 0.5 * bounds.diameter(),
                }
            };
            Ok(view.separated_pair(*ends, &reporter.job)?.map(|pair| pair.map(side)))
        });
    }

    pub fn options(&mut self, ui: &mut Ui) {
        ui.checkbox(&mut self.shows_edges, "Spanning edges")
            .on_hover_text("Draws the edges that joined the nodes.");
        ui.checkbox(&mut self.shows_pair, "Separated pair").on_hover_text(
            "The 12-well-separated pair that covers two selected points, or the selected node's edge.",
        );
    }

    pub fn describe_pair(&self, ui: &mut Ui) {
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
            _ if self.shows_pair && self.pair.is_busy() => hint(ui, "Looking for the pair…"),
            _ if self.shows_pair => hint(ui, "Select two points, or a node that has an edge."),
            _ => {}
        }
    }

    pub fn annotations(&self, view: TreeView<'_>, focus: &Focus) -> Vec<Annotation> {
        let mut all = Vec::from_iter(self.shows_edges.then_some(Annotation::SpanningEdges));
        let label = |at: Point<2>, text: &str| Annotation::Label(at, text.into(), Tint::Accent);
        if let Some(node) = focus.node() {
            let boundaries =
                [("E(v)", view.far_boundary(node)), ("E′(v)", view.inner_boundary(node))];
            for (name, boundary) in boundaries.into_iter().filter(|(_, it)| it.side() > 0.0) {
                all.push(Annotation::Frame(boundary, Tint::Accent.line(1.2)));
                all.push(label([boundary.min[0], boundary.max[1]], name));
            }
            let at = view.sites.get(view.tree.representative(node)).position;
            all.extend([Annotation::ring(at, 9.0, Tint::Accent.line(1.6)), label(at, "l(v)")]);
        }
        if let Some(Some([a, b])) = self.pair.current().map(|pair| &**pair) {
            let (radius, line) = (a.radius.max(b.radius), Tint::Pair.line(1.6));
            all.push(Annotation::Segment([a.centre, b.centre], line));
            for PairSide { centre, members, .. } in [a, b] {
                all.push(Annotation::Circle { centre: *centre, radius, margin: 6.0, line });
                all.push(Annotation::Points(members.clone(), Tint::Pair));
            }
        }
        all
    }
}

/// Such as "Points 0, 1, joined at 0.3".
pub(super) fn node_title(
    source: TreeSource<'_>,
    view: TreeView<'_>,
    node: DistanceNodeId,
) -> String {
    let (tree, count) = (view.tree, view.aggregate(node).rows);
    let position = view.sites.get(tree.representative(node)).position;
    let points = match count {
        1 => format!("Point {}", source.names_of(view.sites, tree.sites(node))),
        ..=MAX_NAMED => format!("Points {}", source.names_of(view.sites, tree.sites(node))),
        _ => counted(count as usize, "point"),
    };
    match tree.edge(node) {
        Some(edge) => {
            format!("{points}, joined at {}", source.projection.length_label(edge.length, position))
        }
        None => {
            let resolution = 1e-4 * source.projection.unwrapped_box(&view.sites.bounds()).side();
            format!(
                "{points} at {}",
                point_label(source.projection.user_from_world(position), resolution)
            )
        }
    }
}

pub(super) fn describe_node(
    ui: &mut Ui,
    source: TreeSource<'_>,
    view: TreeView<'_>,
    node: DistanceNodeId,
    actions: &mut Actions,
) {
    let TreeView { tree, sites, .. } = view;
    let boundary = view.far_boundary(node);
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.y = 1.0;
        ui.label(format!("{}.", node_title(source, view, node)));
        hint(ui, "Only the cells that it dominates keep their colour.");
        ui.end_row();
        let representative = source.name_of(sites.rows_of(&[tree.representative(node)])[0]);
        let terms = [
            (
                format!("Weight {}", amount(view.aggregate(node).weight)),
                "The weight of all its points.".into(),
            ),
            (
                format!("l(v): point {representative}"),
                "The point that stands for the node from far away.".into(),
            ),
            (
                format!("s(v): {}", short(tree.span(node))),
                "The total length of its edges, which bounds its width.".into(),
            ),
            (
                format!("E(v): side {}", short(boundary.side())),
                format!(
                    "From outside this box the node looks like one point, at β = {}.",
                    short(view.beta)
                ),
            ),
        ];
        for (term, explanation) in terms {
            ui.add(eframe::egui::Label::new(term).extend()).on_hover_text(explanation);
            ui.add_space(6.0);
        }
    });
    ui.horizontal_wrapped(|ui| {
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
