//! The side panels. Each is a small state with one `ui` method, and changes the scene only
//! through actions.

mod box_tree;
mod clusters;
mod compare;
mod controls;
mod dendrogram;
mod distance_tree;
mod inspector;
mod node_list;
mod points;

pub(super) use compare::OtherSide;
pub(super) use controls::{CONTROLS_WIDTH, controls, scale_picker};

use super::action::{Action, Actions};
use super::canvas::Overlay;
use super::focus::Focus;
use super::pane::{Built, Shot};
use super::task::{Problem, Same};
use crate::geometry::Bounds;
use crate::scene::Scene;
use eframe::egui::{Context, Ui};

/// What the panels may read.
pub(super) struct Survey<'a> {
    pub scene: &'a Scene,
    pub built: Option<&'a Same<Built>>,
    pub focus: &'a Focus,
    pub view: Bounds<2>,
    /// The last sharp picture.
    pub shot: Option<&'a Shot>,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(super) enum Tab {
    #[default]
    Inspector,
    Boxes,
    Tree,
    Clusters,
    Points,
    Compare,
}

impl Tab {
    const ALL: [Self; 6] =
        [Self::Inspector, Self::Boxes, Self::Tree, Self::Clusters, Self::Points, Self::Compare];

    fn title(self) -> &'static str {
        ["Inspector", "Box-tree", "Distance-tree", "Clusters", "Points", "Compare"][self as usize]
    }
}

#[derive(Default)]
pub(super) struct Panels {
    pub tab: Tab,
    boxes: box_tree::BoxTreePanel,
    tree: distance_tree::DistanceTreePanel,
    pub clusters: clusters::ClustersPanel,
    points: points::PointsPanel,
    compare: compare::ComparePanel,
}

impl Panels {
    pub fn ui(&mut self, ui: &mut Ui, survey: &Survey<'_>, actions: &mut Actions) {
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
                        actions.push(Action::Study(None));
                    }
                }
            });
        }
        ui.separator();
        match self.tab {
            Tab::Inspector => inspector::ui(ui, survey, actions),
            Tab::Boxes => self.boxes.ui(ui, survey, actions),
            Tab::Tree => self.tree.ui(ui, survey, actions),
            Tab::Clusters => self.clusters.ui(ui, survey, actions),
            Tab::Points => self.points.ui(ui, survey, actions),
            Tab::Compare => self.compare.ui(ui, survey),
        }
    }

    /// Only the panel in sight has work done for it.
    pub fn update(&mut self, context: &Context, survey: &Survey<'_>, is_shown: bool) {
        let built_for = |tab: Tab| {
            survey.built.filter(|built| is_shown && self.tab == tab && built.core().is_some())
        };
        self.boxes.update(context, built_for(Tab::Boxes), survey.focus);
        self.tree.update(context, built_for(Tab::Tree), survey);
        self.clusters.update(context, built_for(Tab::Clusters), survey);
        self.compare.update(context, built_for(Tab::Compare));
    }

    pub fn overlay(&self, overlay: &Overlay<'_>, focus: &Focus, built: Option<&Same<Built>>) {
        match (self.tab, built.and_then(|built| built.core())) {
            (Tab::Boxes, _) => self.boxes.overlay(overlay),
            (Tab::Tree, Some(core)) => self.tree.overlay(overlay, core, focus),
            _ => {}
        }
    }

    pub fn is_busy(&self) -> bool {
        self.boxes.path.is_busy()
            || self.tree.pair.is_busy()
            || self.clusters.is_busy()
            || self.compare.curves.is_busy()
    }

    pub fn problem(&self) -> Option<&Problem> {
        let problems = [
            self.boxes.path.problem(),
            self.tree.pair.problem(),
            self.clusters.groups.problem(),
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
        if is_pinned && matches!(self.tab, Tab::Clusters | Tab::Points) {
            self.tab = Tab::Inspector;
        }
    }

    pub fn forget_scene(&mut self) {
        (self.boxes, self.compare) = Default::default();
    }
}
