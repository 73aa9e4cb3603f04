//! The right-hand panel: its tabs, and the one in sight.

use super::compare::OtherSide;
use super::shared_state::SharedState;
use super::{compare, filter, groups, inspector, points, timeline, trees};
use crate::app::action::{Action, Actions};
use crate::app::focus::Focus;
use crate::app::modes::Tab;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Problem};
use crate::geometry::Point;
use crate::render::Annotation;
use crate::render::construction::Step;
use crate::scene::Overlays;
use eframe::egui::{self, Context, Rect, Ui, UiBuilder};

/// The tabs keep this width at the right edge, so that they hold still when the panel widens.
const TABS_SIZE: egui::Vec2 = egui::vec2(314.0, 49.0);
const TAB_GAP: f32 = 4.0;
/// What the trees' options need, to go beside the tabs.
const OPTIONS_WIDTH: f32 = 96.0;

#[derive(Default)]
pub(in crate::app) struct Panels {
    pub tab: Tab,
    /// In a narrow window, the settings are in sight in place of the tabs.
    pub shows_settings: bool,
    pub formula: super::formula::FormulaPanel,
    trees: trees::TreesPanel,
    groups: groups::GroupsPanel,
    filter: filter::FilterPanel,
    points: points::PointsPanel,
    pub compare: compare::ComparePanel,
    timeline: timeline::Timeline,
}

impl Panels {
    /// For a window with room for only one panel.
    pub fn with_settings(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        ui.horizontal(|ui| {
            ui.selectable_value(&mut self.shows_settings, true, "Settings");
            ui.selectable_value(&mut self.shows_settings, false, "Details");
        });
        match self.shows_settings {
            true => super::controls(ui, &mut self.formula, shared, actions),
            false => self.ui(ui, shared, actions),
        }
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        ui.add_space(4.0);
        let (_, header) = ui.allocate_space(egui::vec2(ui.available_width(), TABS_SIZE.y));
        let tabs = header.with_min_x(header.left().max(header.right() - TABS_SIZE.x));
        let child = |ui: &mut Ui, id: &str, rect: Rect| {
            ui.new_child(UiBuilder::new().id_salt(id).max_rect(rect))
        };
        self.tabs(&mut child(ui, "tabs", tabs), shared, actions);
        if self.tab.is_tree() && tabs.left() - header.left() >= OPTIONS_WIDTH {
            self.trees.options(
                &mut child(ui, "options", header.with_max_x(tabs.left())),
                self.tab,
                actions,
            );
        } else if self.tab.is_tree() {
            ui.horizontal(|ui| self.trees.options(ui, self.tab, actions));
        }
        ui.separator();
        match self.tab {
            Tab::Boxes if shared.projected.is_some_and(|it| !it.diagram.has_cells()) => {
                crate::app::widgets::hint(
                    ui,
                    "A formula has a box-tree once you give its bounds, in the left panel.",
                )
            }
            Tab::Inspector => inspector::ui(ui, shared, actions),
            Tab::Boxes | Tab::Tree => self.trees.ui(ui, &mut self.tab, shared, actions),
            Tab::Groups => self.groups.ui(ui, shared, actions),
            Tab::Filter => self.filter.ui(ui, shared, actions),
            Tab::Points => self.points.ui(ui, shared, actions),
            Tab::Compare => self.compare.ui(ui, shared, actions),
            Tab::Construction => self.timeline.ui(ui, shared, actions),
        }
    }

    fn tabs(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        let focus = shared.focus;
        for row in shared.preferences.workspace.tabs() {
            // Among diagrams the filter is last in its row, and is shown only while it is in use.
            let is_idle = self.tab != Tab::Filter && shared.scene.points.subset.is_none();
            let row = row.strip_suffix(&[Tab::Filter]).filter(|_| is_idle).unwrap_or(row);
            let letters = |tab: &Tab| tab.title().len() as f32 + 2.0;
            let room = ui.available_width() - TAB_GAP * (row.len() - 1) as f32;
            let per_letter = room / row.iter().map(letters).sum::<f32>();
            ui.horizontal(|ui| {
                ui.spacing_mut().item_spacing.x = TAB_GAP;
                ui.spacing_mut().button_padding.x = 2.0;
                for &tab in row {
                    let button = egui::Button::selectable(self.tab == tab, tab.title())
                        .frame_when_inactive(true);
                    if ui.add_sized([per_letter * letters(&tab), 22.0], button).clicked()
                        && self.tab != tab
                    {
                        self.tab = tab;
                        // Nothing stays lit once the panel that lit it is out of sight.
                        let is_kept = focus.node().is_some() && self.trees.shows(Tab::Tree, tab);
                        if focus.highlight().is_some() && !is_kept {
                            actions.push(Action::Highlight(None));
                        }
                    }
                }
            });
        }
    }

    /// Only the panel in sight has work done for it.
    pub fn update(&mut self, context: &Context, shared: &SharedState<'_>, is_shown: bool) {
        let projected_for = |tab: Tab| {
            shared
                .projected
                .filter(|projected| is_shown && self.tab == tab && projected.sites().is_some())
        };
        self.trees.update(context, is_shown.then_some(self.tab), shared);
        self.groups.clusters.update(context, projected_for(Tab::Groups), shared);
        self.groups.contents.update(context, shared, projected_for(Tab::Groups).is_some());
        self.filter.update(context, shared, is_shown && self.tab == Tab::Filter);
        self.timeline.update(context, projected_for(Tab::Construction), shared.focus.pin);
        self.formula.update(context, shared);
        self.compare.update(context, projected_for(Tab::Compare));
    }

    /// The step of the construction that is in sight, if it is one of this diagram.
    pub fn step(&self, projected: Option<&ByAddress<ProjectedDiagram>>) -> Option<&Step> {
        self.timeline.step(projected.filter(|_| self.tab == Tab::Construction)?)
    }

    /// What the trees lay over the canvas.
    pub fn annotations(&self, focus: &Focus, projected: &ProjectedDiagram) -> Vec<Annotation> {
        self.trees.annotations(self.tab, focus, projected)
    }

    /// What the pointer is on in a tree, as the canvas shows it.
    pub fn pointed_annotations(&self) -> Vec<Annotation> {
        self.trees.pointed_annotations()
    }

    /// Whether the box-tree is showing some box other than the pinned cell.
    pub fn is_off_the_pin(&self) -> bool {
        self.trees.is_off_the_pin()
    }

    pub fn is_busy(&self) -> bool {
        self.formula.is_busy()
            || self.timeline.is_busy()
            || self.trees.is_busy()
            || self.groups.clusters.task.is_busy()
            || self.groups.contents.task.is_busy()
            || self.filter.task.is_busy()
            || self.compare.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        self.trees
            .problem()
            .or(self.groups.clusters.task.problem())
            .or(self.compare.problem())
            .or(self.filter.task.problem())
            .or(self.groups.contents.task.problem())
    }

    pub fn comparison(&self) -> Option<&OtherSide> {
        self.compare.other.as_ref()
    }

    /// The depth that the box-tree is drawn down to.
    pub fn deepest(&self) -> Option<usize> {
        self.trees.deepest(self.tab)
    }

    /// A new pin is shown in the inspector, unless the panel in sight has its own use for it.
    pub fn follow_pin(&mut self, pin: Option<Point<2>>) {
        self.trees.follow_pin(pin);
        if pin.is_some() && matches!(self.tab, Tab::Groups | Tab::Points | Tab::Filter) {
            self.tab = Tab::Inspector;
        }
    }

    /// Opens the distance-tree. The box-tree, if it is in sight, stays so.
    pub fn show_distance_tree(&mut self) {
        if self.tab == Tab::Boxes {
            self.trees.wants_both = Some(true);
        }
        self.tab = Tab::Tree;
    }

    pub fn forget_scene(&mut self) {
        self.trees.forget_scene();
        (self.compare, self.points, self.timeline) = Default::default();
    }

    /// What the trees lay over the canvas now, for a scene to keep.
    pub fn overlays(&self) -> Overlays {
        self.trees.overlays(self.tab)
    }

    /// Opens the tabs that a scene's overlays belong to.
    pub fn restore(&mut self, overlays: Overlays, pin: Option<Point<2>>) {
        self.follow_pin(pin);
        self.tab = self.trees.restore(overlays).unwrap_or(self.tab);
    }
}
