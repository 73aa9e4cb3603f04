//! The distance-tree, drawn as a dendrogram that unfolds as it is zoomed.

use super::distance_node::{NodeDetails, describe_node, node_title};
use super::links::Pointed;
use super::surface::{Surface, TreeInputs, TreeOutcome, text_measure};
use crate::app::action::{Action, Actions};
use crate::app::focus::Highlight;
use crate::app::panels::SharedState;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::ByAddress;
use crate::app::widgets::{fixed_height, hint};
use crate::diagram::TreeView;
use crate::format::counted;
use crate::render::trees::{
    Branch, BranchKind, Dendrogram, Drawing, Key as TreeKey, LeafWindow, LitLeaves, TreeSource,
};
use crate::render::{Hues, RegionColours};
use crate::scene::Style;
use crate::trees::{DistanceNodeId, DistanceTree};
use eframe::egui::{self, Context, Key, Ui};

const KEYS: [Key; 4] = [Key::ArrowUp, Key::ArrowDown, Key::ArrowLeft, Key::ArrowRight];
/// A fixed height for the words, so that the tree holds still when a node is clicked.
const DETAILS_HEIGHT: f32 = 62.0;

#[derive(Default)]
pub(super) struct DistanceTreePanel {
    pub details: NodeDetails,
    /// `None` shows all the leaves, however many they come to be.
    window: Option<LeafWindow>,
    /// The node that was last brought into sight.
    revealed: Option<DistanceNodeId>,
}

pub(super) fn source<'a>(
    projected: &'a ProjectedDiagram,
    hues: &'a Hues,
    regions: Option<&'a RegionColours>,
    style: Style,
) -> TreeSource<'a> {
    let ProjectedDiagram { diagram, projection, colours, spec, .. } = projected;
    TreeSource { diagram, projection, points: &spec.points, colours, hues, regions, style }
}

impl DistanceTreePanel {
    pub fn show_all(&mut self) {
        (self.window, self.revealed) = (None, None);
    }

    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        shared: &SharedState<'_>,
    ) {
        self.details.update(context, projected, shared);
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        inputs: TreeInputs<'_>,
        actions: &mut Actions,
    ) -> TreeOutcome {
        let shared = inputs.shared;
        let Some((projected, view)) = shared
            .projected
            .and_then(|projected| Some((projected, projected.diagram.distance_tree()?)))
        else {
            hint(ui, "The distance-tree joins the points, the nearest first. Add some to see it.");
            return TreeOutcome::default();
        };
        let has_groups = crate::render::trees::shows_groups(
            &projected.diagram,
            shared.scene.has_chosen_groups(),
        );
        let hues =
            match shared.groups.filter(|found| has_groups && found.of(projected.sites()).is_some())
            {
                Some(found) => Hues::Groups(found.coloured.clone()),
                None if has_groups => Hues::Pending,
                None => Hues::Position,
            };
        let source =
            source(projected, &hues, shared.rendered.map(|it| &*it.colours), shared.scene.style);
        ui.horizontal_wrapped(|ui| {
            let whole = ui.add_enabled(self.window.is_some(), egui::Button::new("All points"));
            if whole.on_hover_text("Zooms the tree out. Scroll to zoom, and drag to pan.").clicked()
            {
                self.window = None;
            }
            self.details.options(ui);
        });
        self.details.describe_pair(ui);
        fixed_height(ui, DETAILS_HEIGHT, |ui| match shared.focus.node() {
            Some(node) => describe_node(ui, source, view, node, actions),
            None => hint(
                ui,
                "Points join into ever larger nodes, the nearest first. Click a node to see the cells that it dominates, or use the arrow keys. Scroll or double-click to unfold.",
            ),
        });
        self.tree(ui, source, inputs, actions).unwrap_or_default()
    }

    fn tree(
        &mut self,
        ui: &mut Ui,
        source: TreeSource<'_>,
        inputs: TreeInputs<'_>,
        actions: &mut Actions,
    ) -> Option<TreeOutcome> {
        let (shared, view) = (inputs.shared, source.diagram.distance_tree()?);
        let (measure, theme, selected) =
            (text_measure(ui), source.style.theme, shared.focus.node());
        let mut drawing = Drawing::new(theme, &measure);
        let may_fold = view.sites.len() as f64 > Dendrogram::labelled_leaves(ui.available_height());
        let key = if may_fold {
            TreeKey::of_folds(ui.available_width(), &drawing)
        } else {
            TreeKey::default()
        };
        let surface = Surface::new(ui, "Drawing of the distance-tree", key, theme);
        let keys = surface.pressed(&KEYS, inputs.has_keys);
        let walk = |node: Option<_>, &key: &Key| {
            Some(node.map_or(view.tree.root(), |node| walked(view.tree, node, key)))
        };
        if !keys.is_empty() {
            actions.push(Action::Highlight(keys.iter().fold(selected, walk).map(Highlight::Node)));
        }
        let window = self.move_window(&surface, view, selected);
        let dendrogram = Dendrogram::new(source, window, surface.size(), &drawing)?;
        let hovered = surface
            .pointer()
            .and_then(|at| dendrogram.branch_at(at))
            .map(|index| &dendrogram.branches[index]);
        if let Some(branch) = hovered {
            self.click(&surface, branch, view, actions);
            let response = surface.response.clone().on_hover_cursor(egui::CursorIcon::PointingHand);
            response.on_hover_ui_at_pointer(|ui| tooltip(ui, source, &dendrogram, branch));
        } else if surface.response.clicked() {
            actions.push(Action::Highlight(None));
        }
        let cluster = shared.projected.and_then(|projected| inputs.links.cluster(projected));
        let is_on_cell = inputs.links.pointed_cell().or(shared.hover()).is_some();
        let dominating = cluster.filter(|_| is_on_cell).and_then(|cluster| cluster.dominating_node);
        let pointed_node = shared.hovered_site().map(DistanceNodeId::leaf).or(dominating);
        let lit = LitLeaves {
            grown: None,
            selected: selected.map(|node| view.tree.leaf_range(node)),
            hovered: hovered
                .map(|branch| branch.leaves.clone())
                .or(pointed_node.map(|node| view.tree.leaf_range(node))),
            members: cluster.map_or(&[], |cluster| &cluster.leaves),
            chosen: inputs.links.chosen(),
        };
        dendrogram.draw(&lit, &mut drawing);
        surface.paint(drawing);
        let pointed = hovered.map(|branch| Pointed::Leaves {
            leaves: branch.leaves.clone(),
            node: branch.whole_node(),
        });
        Some(TreeOutcome { pointed, was_clicked: surface.response.clicked() })
    }

    fn move_window(
        &mut self,
        surface: &Surface,
        view: TreeView<'_>,
        selected: Option<DistanceNodeId>,
    ) -> LeafWindow {
        let (count, height) = (view.sites.len(), surface.size()[1]);
        let (whole, leaves_height) = (LeafWindow::whole(count), Dendrogram::leaves_height(height));
        let mut window = self.window.unwrap_or(whole);
        window.start -= f64::from(surface.response.drag_delta().y / leaves_height) * window.length;
        if let Some((factor, [_, down])) = surface.zoom() {
            window = window.zoomed(f64::from(factor), f64::from(down / leaves_height).min(1.0));
        }
        let is_new = std::mem::replace(&mut self.revealed, selected) != selected;
        if let Some(leaves) = selected.filter(|_| is_new).map(|node| view.tree.leaf_range(node)) {
            window = window.revealing(&leaves, Dendrogram::labelled_leaves(height));
        }
        window = window.within(count);
        self.window = Some(window).filter(|window| *window != whole);
        window
    }

    /// A click selects a node, and a double click zooms in on it. Twigs are no node, so they unfold at once.
    fn click(
        &mut self,
        surface: &Surface,
        branch: &Branch,
        view: TreeView<'_>,
        actions: &mut Actions,
    ) {
        let response = &surface.response;
        if !response.clicked() {
            return;
        }
        if response.double_clicked() || branch.whole_node().is_none() {
            self.window = Some(LeafWindow::around(
                &branch.leaves,
                Dendrogram::labelled_leaves(surface.size()[1]),
            ));
            response.ctx.request_repaint();
        }
        if let Some(node) = branch.whole_node() {
            // It is in sight already, and must not move from under the pointer.
            self.revealed = Some(node);
            if branch.kind == BranchKind::Leaf {
                actions.push(Action::Select(view.sites.rows_of(view.tree.sites(node))));
            }
            actions.push(Action::Highlight(Some(Highlight::Node(node))));
        }
    }
}

/// Left is toward the root, and right into the larger side. Up and down go to the next leaf from a
/// leaf, and otherwise to the other side of the parent.
fn walked(tree: &DistanceTree<2>, node: DistanceNodeId, key: Key) -> DistanceNodeId {
    let is_down = key == Key::ArrowDown;
    let target = match (key, tree.children(node)) {
        (Key::ArrowLeft, _) => tree.parent(node),
        (Key::ArrowRight, children) => children.map(|[larger, _]| larger),
        (_, Some(_)) => tree
            .parent(node)
            .and_then(|parent| tree.children(parent))
            .map(|sides| sides[usize::from(is_down)]),
        (_, None) => {
            let next = tree.leaf_range(node).start.checked_add_signed(if is_down { 1 } else { -1 });
            next.and_then(|position| tree.sites(tree.root()).get(position))
                .map(|&site| DistanceNodeId::leaf(site))
        }
    };
    target.unwrap_or(node)
}

fn tooltip(ui: &mut Ui, source: TreeSource<'_>, dendrogram: &Dendrogram<'_>, branch: &Branch) {
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    ui.label(match branch.whole_node().zip(source.diagram.distance_tree()) {
        Some((node, view)) => node_title(source, view, node),
        None => format!(
            "{} that join a few at a time",
            counted(dendrogram.point_count(branch), "point")
        ),
    });
    if let Some((group, coloured)) =
        dendrogram.group_of(branch.leaves.clone()).zip(source.hues.groups())
    {
        hint(ui, coloured.groups.title(group));
    }
    match branch.kind {
        BranchKind::Twigs { .. } => hint(ui, "Click to unfold them."),
        BranchKind::Folded => hint(ui, "Double-click to unfold it."),
        BranchKind::Leaf | BranchKind::Open => {}
    }
}
