//! The distance-tree, as a dendrogram and as a list, with the selected node laid over the canvas.

use super::Survey;
use super::dendrogram::Dendrogram;
use super::node_list::NodeList;
use crate::app::action::{Action, Actions};
use crate::app::canvas::Overlay;
use crate::app::focus::{Focus, Lit, Subject, lit};
use crate::app::look::{ACCENT, facts, hint};
use crate::app::pane::Built;
use crate::app::task::{Same, Task};
use crate::diagram::Core;
use crate::format::{amount, counted, point_label, short};
use crate::geometry::{Bounds, Point, distance};
use crate::trees::{DistanceNodeId, SiteId};
use eframe::egui::{Color32, Context, Ui};

const PAIR: Color32 = Color32::from_rgb(214, 39, 120);

/// A diagram, and the two sites that the pair must cover.
type PairWanted = (Same<Built>, [SiteId; 2]);

/// One side of a well-separated pair: its points, and the ball that holds them.
pub(super) struct PairSide {
    members: Lit,
    centre: Point<2>,
    radius: f64,
}

#[derive(Default)]
pub(super) struct DistanceTreePanel {
    /// The diagram that the dendrogram and the list were made for.
    shown: Option<Same<Built>>,
    dendrogram: Dendrogram,
    list: NodeList,
    shows_edges: bool,
    shows_pair: bool,
    pub pair: Task<PairWanted, Option<[PairSide; 2]>>,
}

impl DistanceTreePanel {
    /// The pair is the one that covers two selected points, or else the selected node's edge.
    pub fn update(&mut self, context: &Context, built: Option<&Same<Built>>, survey: &Survey<'_>) {
        self.shown.take_if(|_| built.is_none());
        let ends = |built: &Same<Built>| {
            let core = built.core()?;
            let site = |row: usize| {
                core.trees
                    .kd
                    .nearest(built.projection.world_from_user(survey.scene.points.xy[row]))
                    .0
            };
            match survey.focus.selection[..] {
                [a, b] => Some([site(a), site(b)]),
                _ => Some(core.distance_tree().edge(survey.focus.node()?)?.ends),
            }
        };
        let key =
            built.filter(|_| self.shows_pair).and_then(|built| Some((built.clone(), ends(built)?)));
        self.pair.want(context, key, |(built, [a, b]), _, desk| {
            let Some(core) = built.core() else { return Ok(None) };
            let side = |sites: Vec<SiteId>| {
                let members = lit(core, &sites);
                let bounds = Bounds::of(members.iter().map(|member| member.0));
                PairSide { members, centre: bounds.centre(), radius: 0.5 * bounds.diameter() }
            };
            Ok(core
                .trees
                .spanner_linkage(&desk.job)?
                .0
                .pair_covering(*a, *b)
                .map(|pair| pair.map(side)))
        });
    }

    pub fn ui(&mut self, ui: &mut Ui, survey: &Survey<'_>, actions: &mut Actions) {
        let Some((built, core)) = survey.built.and_then(|built| Some((built, built.core()?)))
        else {
            return hint(
                ui,
                "The distance-tree joins the points by single linkage. Add some to see it.",
            );
        };
        let same_tree = |old: &Same<Built>| {
            old.core().is_some_and(|old| std::ptr::eq(old.distance_tree(), core.distance_tree()))
        };
        if !self.shown.as_ref().is_some_and(same_tree) {
            (self.dendrogram, self.list) = Default::default();
        }
        self.shown = Some(built.clone());
        let selected = survey.focus.node();
        let clicked = self.dendrogram.ui(ui, core.distance_tree(), selected);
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
            Some(node) => node_facts(ui, built, core, node, actions),
            None => hint(ui, "Click a node, a point on the canvas, or Shift-click a type-1 cell."),
        }
        ui.separator();
        if let Some(node) = clicked.or(self.list.ui(ui, core, selected)) {
            actions.push(Action::Study((Some(node) != selected).then_some(Subject::Node(node))));
        }
    }

    pub fn overlay(&self, overlay: &Overlay<'_>, core: &Core<2>, focus: &Focus) {
        let (kd, tree) = (&core.trees.kd, core.distance_tree());
        if self.shows_edges {
            // The longest come first, so the search ends at the first that is too short to see.
            let edges = (0..=tree.root().0).rev().map_while(|node| tree.edge(DistanceNodeId(node)));
            for edge in edges.take_while(|edge| edge.length > 2.5 * overlay.screen.camera.unit) {
                overlay.line(
                    kd.position(edge.ends[0]),
                    kd.position(edge.ends[1]),
                    overlay.ink.gamma_multiply(0.8),
                    1.0,
                );
            }
        }
        if let Some(node) = focus.node() {
            for (name, beta) in [("E(v)", core.beta()), ("E′(v)", 2.0 * core.beta())] {
                let boundary = tree.far_boundary(kd, node, beta);
                if boundary.side() > 0.0 {
                    overlay.frame(&boundary, ACCENT, 1.2);
                    overlay.label([boundary.min[0], boundary.max[1]], name, ACCENT);
                }
            }
            let representative = kd.position(tree.representative(node));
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
                overlay.light(side.members.iter().copied(), PAIR);
            }
        }
    }
}

fn node_facts(
    ui: &mut Ui,
    built: &Built,
    core: &Core<2>,
    node: DistanceNodeId,
    actions: &mut Actions,
) {
    let (kd, tree) = (&core.trees.kd, core.distance_tree());
    let (aggregate, site) = (tree.aggregate(kd, node), tree.representative(node));
    let boundary = tree.far_boundary(kd, node, core.beta());
    let place = point_label(
        built.projection.user_from_world(kd.position(site)),
        1e-4 * kd.root().bounds.side(),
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
            ("l(v)", format!("Point {} at {place}", core.trees.rows_of(&[site])[0])),
            ("s(v)", short(tree.span(node))),
            ("E(v)", format!("Side {}, at β = {}", short(boundary.side()), short(core.beta()))),
        ],
    );
    hint(ui, "All is faded but the type-1 cells that it dominates, if any are in view.");
    ui.horizontal(|ui| {
        let joined = tree
            .parent(node)
            .and_then(|parent| tree.edge(parent))
            .map_or(kd.root().bounds.side(), |edge| edge.length);
        if ui.small_button("Zoom to node").clicked() {
            let points = Bounds::of(tree.sites(node).iter().map(|&site| kd.position(site)));
            actions.push(Action::Show(Bounds::around(
                points.centre(),
                0.7 * points.side() + 1.2 * joined,
            )));
        }
        if boundary.side() > 0.0 && ui.small_button("Zoom to E(v)").clicked() {
            actions.push(Action::Show(Bounds::around(boundary.centre(), 0.6 * boundary.side())));
        }
        if ui.small_button("Select points").clicked() {
            actions.push(Action::Select(core.trees.rows_of(tree.sites(node))));
        }
    });
}
