//! The panel that draws the box-tree, the distance-tree, or one over the other.

mod box_account;
mod box_steps;
mod box_tree;
mod distance_node;
mod distance_tree;
mod links;
mod surface;

use super::SharedState;
use crate::app::action::{Action, Actions, FileAction};
use crate::app::focus::Focus;
use crate::app::modes::Tab;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::Problem;
use crate::geometry::Point;
use crate::render::Annotation;
use crate::render::trees::TreeKind;
use crate::scene::Overlays;
use eframe::egui::{self, Context, CursorIcon, Rect, Sense, Ui, UiBuilder};

/// A panel that is this high has room for both trees, and shows both unless told otherwise.
const HEIGHT_FOR_BOTH: f32 = 780.0;
const DIVIDER_HEIGHT: f32 = 10.0;

pub(super) struct TreesPanel {
    boxes: box_tree::BoxTreePanel,
    distances: distance_tree::DistanceTreePanel,
    links: links::Links,
    /// `None` leaves it to the panel's height.
    pub wants_both: Option<bool>,
    shows_both: bool,
    /// The box-tree's share of the height, when both show.
    share: f32,
    /// The Enter that ends typing takes the focus away before the trees are drawn, and is not theirs.
    was_typing: bool,
}

impl Default for TreesPanel {
    fn default() -> Self {
        let (boxes, distances, links) = Default::default();
        Self {
            boxes,
            distances,
            links,
            wants_both: None,
            shows_both: false,
            share: 0.55,
            was_typing: false,
        }
    }
}

impl TreesPanel {
    /// Whether the tree of one tab is in sight while another tab is open.
    pub fn shows(&self, tree: Tab, open: Tab) -> bool {
        open == tree || open.is_tree() && self.shows_both
    }

    /// They go beside the tabs.
    pub fn options(&mut self, ui: &mut Ui, tab: Tab, actions: &mut Actions) {
        let mut both = self.shows_both;
        let toggle = ui.checkbox(&mut both, "Both trees");
        if toggle
            .on_hover_text("Pointing at either one, or at the canvas, lights the others.")
            .changed()
        {
            self.wants_both = Some(both);
        }
        if ui.button("Export…").on_hover_text("Saves a tree as PNG, SVG or PDF.").clicked() {
            let kind = if tab == Tab::Boxes { TreeKind::Box } else { TreeKind::Distance };
            actions.push(Action::File(FileAction::ExportTree(kind)));
        }
    }

    /// The arrow keys go to the tree whose tab is open, and a click on a tree opens its tab.
    pub fn ui(
        &mut self,
        ui: &mut Ui,
        tab: &mut Tab,
        shared: &SharedState<'_>,
        actions: &mut Actions,
    ) {
        let whole = ui.available_rect_before_wrap();
        self.shows_both = self.wants_both.unwrap_or(whole.height() >= HEIGHT_FOR_BOTH);
        let areas = if self.shows_both { self.divide(ui, whole) } else { [whole; 2] };
        let (mut pointed, open) = (None, *tab);
        for (tree, area) in [Tab::Boxes, Tab::Tree].into_iter().zip(areas) {
            if !self.shows(tree, open) {
                continue;
            }
            let mut ui = ui.new_child(UiBuilder::new().id_salt(tree.title()).max_rect(area));
            ui.shrink_clip_rect(area.expand(2.0));
            let inputs = surface::TreeInputs {
                shared,
                links: &self.links,
                has_keys: tree == open && !self.was_typing,
            };
            let outcome = match tree {
                Tab::Boxes => self.boxes.ui(&mut ui, inputs, actions),
                _ => self.distances.ui(&mut ui, inputs, actions),
            };
            pointed = pointed.or(outcome.pointed);
            *tab = if outcome.was_clicked { tree } else { *tab };
        }
        self.links.point_at(ui.ctx(), shared.projected.cloned().zip(pointed));
    }

    /// The areas above and below a divider that can be dragged.
    fn divide(&mut self, ui: &mut Ui, whole: Rect) -> [Rect; 2] {
        let level = (whole.top() + self.share * whole.height()).round();
        let divider = Rect::from_center_size(
            egui::pos2(whole.center().x, level),
            egui::vec2(whole.width(), DIVIDER_HEIGHT),
        );
        let response = ui.interact(divider, ui.make_persistent_id("divider"), Sense::drag());
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::accesskit::Role::Splitter, true, "Divider")
        });
        self.share = (self.share + response.drag_delta().y / whole.height()).clamp(0.25, 0.75);
        let widgets = &ui.visuals().widgets;
        let stroke = if response.hovered() {
            widgets.hovered.fg_stroke
        } else {
            widgets.noninteractive.bg_stroke
        };
        ui.painter().hline(whole.x_range(), level, stroke);
        response.on_hover_cursor(CursorIcon::ResizeVertical);
        [whole.with_max_y(divider.top()), whole.with_min_y(divider.bottom())]
    }

    /// `tab` is `None` while the panels are hidden.
    pub fn update(&mut self, context: &Context, tab: Option<Tab>, shared: &SharedState<'_>) {
        self.was_typing = context.text_edit_focused();
        let projected_for = |tree: Tab| {
            let is_shown = tab.is_some_and(|open| self.shows(tree, open));
            shared.projected.filter(|projected| is_shown && projected.sites().is_some())
        };
        let [for_boxes, for_distances] = [Tab::Boxes, Tab::Tree].map(projected_for);
        self.boxes.update(context, for_boxes, shared);
        self.distances.update(context, for_distances, shared);
        self.links.update(context, for_boxes.or(for_distances), shared);
    }

    pub fn annotations(
        &self,
        tab: Tab,
        focus: &Focus,
        projected: &ProjectedDiagram,
    ) -> Vec<Annotation> {
        let mut all =
            if self.shows(Tab::Boxes, tab) { self.boxes.steps.annotations() } else { Vec::new() };
        if let Some(view) = projected.diagram.distance_tree().filter(|_| self.shows(Tab::Tree, tab))
        {
            all.extend(self.distances.details.annotations(view, focus));
        }
        all
    }

    pub fn pointed_annotations(&self) -> Vec<Annotation> {
        self.links.annotations()
    }

    /// Whether the canvas is showing some box other than the pinned cell.
    pub fn is_off_the_pin(&self) -> bool {
        self.boxes.steps.is_off_the_pin()
    }

    /// The depth that the whole diagram is drawn down to.
    pub fn deepest(&self, tab: Tab) -> Option<usize> {
        self.boxes.deepest.filter(|_| self.shows(Tab::Boxes, tab))
    }

    pub fn overlays(&self, tab: Tab) -> Overlays {
        let (details, is_shown) = (&self.distances.details, self.shows(Tab::Tree, tab));
        Overlays {
            pin: None,
            depth: self.deepest(tab),
            spanning_edges: is_shown && details.shows_edges,
            separated_pair: is_shown && details.shows_pair,
        }
    }

    /// Returns the tab that shows them, if they need one.
    pub fn restore(&mut self, overlays: Overlays) -> Option<Tab> {
        let Overlays { depth, spanning_edges, separated_pair, .. } = overlays;
        let details = &mut self.distances.details;
        (self.boxes.deepest, details.shows_edges, details.shows_pair) =
            (depth, spanning_edges, separated_pair);
        let of_distances = (spanning_edges || separated_pair).then_some(Tab::Tree);
        self.wants_both = depth.and(of_distances).map(|_| true).or(self.wants_both);
        depth.map(|_| Tab::Boxes).or(of_distances)
    }

    pub fn follow_pin(&mut self, pin: Option<Point<2>>) {
        self.boxes.follow_pin(pin);
    }

    pub fn forget_scene(&mut self) {
        (self.boxes, self.links) = Default::default();
        self.distances.show_all();
    }

    pub fn is_busy(&self) -> bool {
        self.boxes.nodes.is_busy()
            || self.boxes.steps.trace.is_busy()
            || self.distances.details.pair.is_busy()
            || self.links.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        (self.boxes.nodes.problem()).or(self.boxes.steps.trace.problem()).or(self
            .distances
            .details
            .pair
            .problem())
    }
}
