//! The box-tree, drawn as far as it has been opened, with the path to the pin lit.

mod navigation;

use super::box_account::{cluster_name, sentence};
use super::box_steps::BoxSteps;
use super::links::Pointed;
use super::surface::{Surface, TreeInputs, TreeOutcome, text_measure};
use crate::app::action::{Action, Actions};
use crate::app::panels::SharedState;
use crate::app::panels::inspector::box_label;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Task};
use crate::app::widgets::{fixed_height, hint};
use crate::diagram::{BoxId, Exploration};
use crate::geometry::Point;
use crate::library::FoundGroups;
use crate::render::trees::{BoxCamera, BoxLayout, BoxNodes, Drawing, Key as TreeKey, LitBoxes};
use crate::render::{ColourPlan, Hues, RegionColours};
use crate::scene::Style;
use eframe::egui::{self, Context, Key, Slider, Ui};

const KEYS: [Key; 6] =
    [Key::ArrowUp, Key::ArrowDown, Key::ArrowLeft, Key::ArrowRight, Key::Enter, Key::Space];
/// The words have the room that the longest sentence needs, so that the tree holds still from step
/// to step.
const SENTENCE_WIDTH: f32 = 1200.0;
const LINE_HEIGHT: f32 = 17.0;
const NOTES_HEIGHT: f32 = 96.0;

/// What the drawn part of the tree is made from.
#[derive(Clone, PartialEq)]
pub(super) struct NodesRequest {
    projected: ByAddress<ProjectedDiagram>,
    groups: Option<ByAddress<FoundGroups>>,
    shows_groups: bool,
    regions: Option<ByAddress<RegionColours>>,
    style: Style,
    exploration: Exploration,
}

pub(super) struct BoxTreePanel {
    pub nodes: Task<NodesRequest, (NodesRequest, BoxNodes)>,
    pub steps: BoxSteps,
    /// Where the tree is open by default. A pin that is set from the tree leaves it as it is, so
    /// that nothing moves under the pointer.
    guide: Option<Point<2>>,
    own_pin: Option<Point<2>>,
    toggled: Vec<(BoxId, bool)>,
    open_siblings: usize,
    camera: BoxCamera,
    /// The box that was last brought into sight, and the size of the tree then.
    revealed: Option<(BoxId, [f32; 2])>,
    follows: bool,
    shows_notes: bool,
    pub deepest: Option<usize>,
    /// The deepest box seen in this view, which is how far the slider goes.
    max_depth: usize,
}

impl Default for BoxTreePanel {
    fn default() -> Self {
        Self {
            nodes: Task::default(),
            steps: BoxSteps::default(),
            guide: None,
            own_pin: None,
            toggled: Vec::new(),
            open_siblings: 1,
            camera: BoxCamera::default(),
            revealed: None,
            follows: true,
            shows_notes: false,
            deepest: None,
            max_depth: 12,
        }
    }
}

/// The tree that is on show, which may be a moment behind the scene.
#[derive(Clone, Copy)]
struct Shown<'a> {
    projected: &'a ByAddress<ProjectedDiagram>,
    nodes: &'a BoxNodes,
    pin: Option<Point<2>>,
}

impl BoxTreePanel {
    pub fn follow_pin(&mut self, pin: Option<Point<2>>) {
        if pin.is_some() && pin == self.own_pin {
            return;
        }
        self.steps.chosen = None;
        self.steps.pause();
        if pin.is_some() {
            (self.guide, self.toggled) = (pin, Vec::new());
        }
    }

    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        shared: &SharedState<'_>,
    ) {
        let (style, pin) = (shared.scene.style.by_cluster(), shared.focus.pin);
        let request = projected.map(|projected| NodesRequest {
            projected: projected.clone(),
            groups: shared.groups.cloned(),
            shows_groups: {
                let are_chosen = shared.scene.has_chosen_groups();
                !ColourPlan::new(&style, &projected.diagram, &shared.view, are_chosen)
                    .is_mostly_clusters()
            },
            regions: shared.rendered.map(|rendered| ByAddress(rendered.colours.clone())),
            style,
            exploration: Exploration {
                pin,
                guide: self.guide.unwrap_or_else(|| BoxNodes::default_guide(&projected.diagram)),
                open_siblings: self.open_siblings,
                toggled: self.toggled.clone(),
            },
        });
        self.nodes.request(context, request, |request, _, reporter| {
            let hues = match &request.groups {
                _ if !request.shows_groups => Hues::Position,
                Some(found) if found.of(request.projected.sites()).is_some() => {
                    Hues::Groups(found.coloured.clone())
                }
                _ => Hues::Pending,
            };
            let source = super::distance_tree::source(
                &request.projected,
                &hues,
                request.regions.as_deref(),
                request.style,
            );
            Ok((request.clone(), BoxNodes::new(source, &request.exploration, &reporter.job)?))
        });
        self.steps.update(context, projected, pin);
    }

    pub fn ui(
        &mut self,
        ui: &mut Ui,
        inputs: TreeInputs<'_>,
        actions: &mut Actions,
    ) -> TreeOutcome {
        let latest = self.nodes.latest().cloned();
        let Some((request, nodes)) = latest.as_deref().filter(|(_, nodes)| !nodes.boxes.is_empty())
        else {
            self.steps.current = None;
            let is_waiting = self.nodes.is_busy();
            hint(
                ui,
                if is_waiting {
                    "Opening the boxes…"
                } else {
                    "The box-tree cuts the plane into cells. It needs two points or more."
                },
            );
            return TreeOutcome::default();
        };
        let shown = Shown { projected: &request.projected, nodes, pin: inputs.shared.focus.pin };
        ui.horizontal_wrapped(|ui| {
            self.playback(ui, shown, actions);
            ui.checkbox(&mut self.follows, "Zoom to each box");
        });
        self.options(ui, inputs.shared);
        self.account(ui, shown, actions);
        let outcome = self.tree(ui, shown, inputs, actions);
        self.steps.current = self.selected(shown).map(|index| nodes.boxes[index].id);
        outcome
    }

    fn account(&mut self, ui: &mut Ui, shown: Shown<'_>, actions: &mut Actions) {
        let (selected, diagram) = (self.selected(shown), &shown.projected.diagram);
        let explored = selected.map(|index| &shown.nodes.boxes[index]);
        let step = self
            .steps
            .step()
            .filter(|_| self.steps.current == explored.map(|explored| explored.id));
        let lines = (SENTENCE_WIDTH / ui.available_width()).ceil().clamp(2.0, 4.0);
        fixed_height(ui, lines * LINE_HEIGHT, |ui| match selected.zip(explored) {
            Some((index, explored)) => {
                let why = sentence(diagram, shown.nodes, index, step.map(|step| &step.notes));
                ui.horizontal_wrapped(|ui| {
                    ui.label(format!("Depth {}. {why}", explored.id.depth));
                    if let Some(node) =
                        explored.cell().and_then(|cell| diagram.dominating_node(cell))
                        && ui.link("Show its dominating node").clicked()
                    {
                        actions.push(Action::ShowNode(shown.projected.clone(), node));
                    }
                });
            }
            None if shown.pin.is_some() && !self.nodes.is_busy() => hint(
                ui,
                "The pin is outside the root box. One cluster serves everything out there.",
            ),
            None => hint(
                ui,
                "Shift-click the diagram to pin a place, and press Play to see how its cell is found. Click a box to open it, or use the arrow keys.",
            ),
        });
        if self.shows_notes {
            fixed_height(ui, NOTES_HEIGHT, |ui| {
                let Some(step) = step else { return };
                hint(
                    ui,
                    format!("The box from {}", box_label(&step.cube, &shown.projected.projection)),
                );
                step.notes.sentences.iter().for_each(|sentence| hint(ui, sentence));
                if step.notes.list_length > step.notes.listed.len() {
                    hint(
                        ui,
                        format!("The first {} of the list are drawn.", step.notes.listed.len()),
                    );
                }
            });
        }
    }

    fn options(&mut self, ui: &mut Ui, shared: &SharedState<'_>) {
        if let Some(sharp) = shared
            .rendered
            .and_then(|rendered| rendered.sharp.as_ref())
            .filter(|_| self.deepest.is_none())
        {
            self.max_depth = sharp.counts.depth.max(4);
        }
        ui.horizontal_wrapped(|ui| {
            if ui.button("Whole tree").on_hover_text("Zooms the tree out. Scroll to zoom, and drag to pan.").clicked() {
                self.camera = BoxCamera { zoom: 0.0, ..BoxCamera::default() };
            }
            ui.checkbox(&mut self.shows_notes, "Engine's notes")
                .on_hover_text("The same step in the algorithm's own terms. On the canvas, blue marks the points that the box still keeps in its list, and the radii still in contest.");
            let mut is_limited = self.deepest.is_some();
            let explanation = "Draws the diagram only down to a depth. Grey boxes are still to be split.";
            if ui.checkbox(&mut is_limited, "Stop at a depth").on_hover_text(explanation).changed() {
                self.deepest = is_limited.then_some(2 * self.max_depth / 3);
            }
            if let Some(deepest) = &mut self.deepest {
                ui.spacing_mut().slider_width = 90.0;
                ui.add(Slider::new(deepest, 0..=self.max_depth).text("levels")).on_hover_text(explanation);
            }
        });
    }

    fn tree(
        &mut self,
        ui: &mut Ui,
        shown: Shown<'_>,
        inputs: TreeInputs<'_>,
        actions: &mut Actions,
    ) -> TreeOutcome {
        let (nodes, measure, theme) =
            (shown.nodes, text_measure(ui), inputs.shared.scene.style.theme);
        let mut drawing = Drawing::new(theme, &measure);
        let key = TreeKey::of_box_tree(
            shown.projected.diagram.settings().engine,
            true,
            ui.available_width(),
            &drawing,
        );
        let surface = Surface::new(ui, "Drawing of the box-tree", key, theme);
        self.open_siblings = BoxLayout::open_siblings(surface.size());
        for key in surface.pressed(&KEYS, inputs.has_keys) {
            self.press(ui.ctx(), key, shown, actions);
        }
        let layout = self.move_camera(&surface, shown);
        let hovered = surface.pointer().and_then(|at| layout.box_at(at));
        if let Some(index) = hovered {
            if surface.response.clicked() {
                self.activate(shown, index, actions);
            }
            let response = surface.response.clone().on_hover_cursor(egui::CursorIcon::PointingHand);
            response.on_hover_ui_at_pointer(|ui| tooltip(ui, shown, index));
        }
        // Nodes are numbered anew in each diagram.
        let selected_node =
            inputs.shared.focus.node().filter(|_| inputs.shared.projected == Some(shown.projected));
        let lit_nodes = selected_node.into_iter().chain(inputs.links.pointed_node(shown.projected));
        let view = shown.projected.diagram.distance_tree();
        let lit = LitBoxes {
            path: shown.pin.map_or_else(Vec::new, |pin| nodes.path_to(pin)),
            selected: self.selected(shown),
            hovered: hovered.or_else(|| nodes.path_to(inputs.shared.hover()?).pop()),
            dominated_by: lit_nodes.filter_map(|node| Some(view?.aggregate(node).id)).collect(),
        };
        layout.draw(&lit, &mut drawing);
        surface.paint(drawing);
        let pointed = hovered.map(|index| &nodes.boxes[index]);
        TreeOutcome {
            pointed: pointed.map(|explored| Pointed::Box {
                id: explored.id,
                is_cell: explored.cell().is_some(),
            }),
            was_clicked: surface.response.clicked(),
        }
    }

    fn move_camera<'a>(&mut self, surface: &Surface, shown: Shown<'a>) -> BoxLayout<'a> {
        let layout = |camera| BoxLayout::new(shown.nodes, surface.size(), camera);
        let drag = surface.response.drag_delta();
        self.camera.pan = [self.camera.pan[0] + drag.x, self.camera.pan[1] + drag.y];
        if let Some((factor, at)) = surface.zoom() {
            self.camera = layout(self.camera).zoomed(factor, at);
        }
        if let Some(index) = self.selected(shown) {
            let wanted = Some((shown.nodes.boxes[index].id, surface.size()));
            if std::mem::replace(&mut self.revealed, wanted) != wanted {
                self.camera = layout(self.camera).revealing(index);
            }
        }
        let layout = layout(self.camera);
        self.camera = layout.camera;
        layout
    }
}

fn tooltip(ui: &mut Ui, Shown { projected, nodes, pin }: Shown<'_>, index: usize) {
    let explored = &nodes.boxes[index];
    ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
    ui.label(match explored.cell() {
        Some(cell) => {
            format!("Type-{} cell, won by {}", cell.cell_type.number(), cluster_name(nodes, index))
        }
        None => format!("Box at depth {}", explored.id.depth),
    });
    hint(ui, box_label(&explored.id.cube, &projected.projection));
    match explored.cell() {
        _ if pin.is_some_and(|pin| explored.id.contains(pin)) => hint(ui, "It holds the pin."),
        Some(_) => hint(ui, "Click to pin it."),
        None if explored.is_open => hint(ui, "Click to select it, and again to close it."),
        None => hint(ui, "Click to open it."),
    }
}
