//! The right-hand panel: its tabs, and the one in sight.

use super::compare::OtherSide;
use super::shared_state::SharedState;
use super::{box_tree, compare, distance_tree, groups, inspector, points};
use crate::app::action::{Action, Actions};
use crate::app::canvas::Overlay;
use crate::app::focus::Focus;
use crate::app::modes::Tab;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Problem};
use eframe::egui::{Context, Ui};

#[derive(Default)]
pub(in crate::app) struct Panels {
    pub tab: Tab,
    boxes: box_tree::BoxTreePanel,
    tree: distance_tree::DistanceTreePanel,
    groups: groups::GroupsPanel,
    points: points::PointsPanel,
    compare: compare::ComparePanel,
}

impl Panels {
    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        ui.add_space(4.0);
        for row in Tab::ALL.chunks(3) {
            ui.columns(3, |columns| {
                for (ui, &tab) in columns.iter_mut().zip(row) {
                    let button = eframe::egui::Button::selectable(self.tab == tab, tab.title())
                        .frame_when_inactive(true);
                    if ui.add_sized([ui.available_width(), 22.0], button).clicked()
                        && self.tab != tab
                    {
                        self.tab = tab;
                        actions.push(Action::Highlight(None));
                    }
                }
            });
        }
        ui.separator();
        match self.tab {
            Tab::Inspector => inspector::ui(ui, shared, actions),
            Tab::Boxes => self.boxes.ui(ui, shared, actions),
            Tab::Tree => self.tree.ui(ui, shared, actions),
            Tab::Groups => self.groups.ui(ui, shared, actions),
            Tab::Points => self.points.ui(ui, shared, actions),
            Tab::Compare => self.compare.ui(ui, shared),
        }
    }

    /// Only the panel in sight has work done for it.
    pub fn update(&mut self, context: &Context, shared: &SharedState<'_>, is_shown: bool) {
        let projected_for = |tab: Tab| {
            shared
                .projected
                .filter(|projected| is_shown && self.tab == tab && projected.sites().is_some())
        };
        self.boxes.update(context, projected_for(Tab::Boxes), shared.focus);
        self.tree.update(context, projected_for(Tab::Tree), shared);
        self.groups.clusters.update(context, projected_for(Tab::Groups), shared);
        self.compare.update(context, projected_for(Tab::Compare));
    }

    pub fn overlay(
        &self,
        overlay: &Overlay<'_>,
        focus: &Focus,
        projected: Option<&ByAddress<ProjectedDiagram>>,
    ) {
        match (self.tab, projected.and_then(|projected| projected.diagram.distance_tree())) {
            (Tab::Boxes, _) => self.boxes.overlay(overlay),
            (Tab::Tree, Some(view)) => self.tree.overlay(overlay, view, focus),
            _ => {}
        }
    }

    pub fn is_busy(&self) -> bool {
        self.boxes.path.is_busy()
            || self.tree.pair.is_busy()
            || self.groups.clusters.task.is_busy()
            || self.compare.curves.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        let problems = [
            self.boxes.path.problem(),
            self.tree.pair.problem(),
            self.groups.clusters.task.problem(),
            self.compare.curves.problem(),
        ];
        problems.into_iter().flatten().next()
    }

    pub fn comparison(&self) -> Option<&OtherSide> {
        self.compare.other.as_ref()
    }

    /// The depth that the box-tree is drawn down to.
    pub fn deepest(&self) -> Option<usize> {
        self.boxes.deepest.filter(|_| self.tab == Tab::Boxes)
    }

    /// A new pin is shown in the inspector, unless the panel in sight has its own use for it.
    pub fn follow_pin(&mut self, is_pinned: bool) {
        self.boxes.return_to_pin();
        if is_pinned && matches!(self.tab, Tab::Groups | Tab::Points) {
            self.tab = Tab::Inspector;
        }
    }

    pub fn forget_scene(&mut self) {
        (self.boxes, self.compare) = Default::default();
    }
}
