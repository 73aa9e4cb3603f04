//! The clusters in view that win a lit group's territory, or that hold a selected point.

use super::inspector::influence_label;
use super::shared_state::SharedState;
use crate::app::action::{Action, Actions};
use crate::app::focus::Highlight;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Problem, Task};
use crate::app::widgets::{LongList, hint, long_list};
use crate::diagram::ClusterCensus;
use crate::format::{counted, grouped};
use crate::geometry::Bounds;
use crate::job::Job;
use crate::library::FoundGroups;
use crate::trees::SiteId;
use eframe::egui::{self, Context, RichText, Ui};
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Default)]
enum Order {
    Size,
    #[default]
    Area,
    Influence,
}

/// Which clusters are listed.
#[derive(Clone, Copy, PartialEq)]
enum Filter {
    OfGroup(usize),
    /// A row, and its site.
    Holding(usize, SiteId),
}

/// What a list is made from.
#[derive(Clone, PartialEq)]
pub(super) struct ListRequest {
    projected: ByAddress<ProjectedDiagram>,
    groups: ByAddress<FoundGroups>,
    view: Bounds<2>,
    filter: Filter,
    order: Order,
}

pub(super) struct Listed {
    request: ListRequest,
    census: ByAddress<ClusterCensus>,
    /// Indices in the census.
    rows: Vec<usize>,
}

#[derive(Default)]
pub(super) struct ClusterList {
    pub task: Task<ListRequest, Listed>,
    filter: Option<Filter>,
    order: Order,
    is_open: bool,
}

impl ListRequest {
    fn list(&self, before: Option<&Listed>, job: &Job) -> Result<Listed, Problem> {
        let diagram = &self.projected.diagram;
        let census = match before
            .filter(|old| old.request.projected == self.projected && old.request.view == self.view)
        {
            Some(before) => before.census.clone(),
            None => ByAddress(Arc::new(ClusterCensus::new(diagram, self.view, job.step(0.5))?)),
        };
        let (clusters, mut rows) = (&census.clusters, Vec::new());
        match self.filter {
            Filter::OfGroup(group) => {
                let owners = census.owners(diagram, self.groups.groups(), job.step(0.5))?;
                rows.extend((0..clusters.len()).filter(|&index| owners[index] == Some(group)));
            }
            Filter::Holding(_, site) => {
                for (index, cluster) in clusters.iter().enumerate() {
                    job.check()?;
                    rows.extend(diagram.cluster_holds(&cluster.cell, site).then_some(index));
                }
            }
        }
        match self.order {
            Order::Size => {
                rows.sort_by_key(|&row| std::cmp::Reverse(clusters[row].cell.cluster_size()))
            }
            Order::Area => {
                rows.sort_by(|&a, &b| clusters[b].territory.total_cmp(&clusters[a].territory))
            }
            // The census is in this order.
            Order::Influence => {}
        }
        Ok(Listed { request: self.clone(), census, rows })
    }
}

impl ClusterList {
    pub fn is_shown(&self) -> bool {
        self.filter.is_some()
    }

    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// `projected` is `None` while the panel is out of sight.
    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        shared: &SharedState<'_>,
    ) {
        self.filter = match (&shared.focus.selection[..], shared.focus.highlight()) {
            _ if shared.current_groups().is_none() => None,
            (_, Some(Highlight::Cluster(..))) => self.filter,
            (_, Some(Highlight::Group(_) | Highlight::GivenGroup(_))) => {
                shared.lit_group().map(Filter::OfGroup)
            }
            (&[row], _) => projected
                .and_then(|projected| projected.site_at(shared.scene.points.xy[row]))
                .map(|site| Filter::Holding(row, site)),
            _ => None,
        };
        let request = || {
            let (projected, groups, filter) =
                (projected?.clone(), shared.groups?.clone(), self.filter?);
            self.is_open.then_some(ListRequest {
                projected,
                groups,
                view: shared.view,
                filter,
                order: self.order,
            })
        };
        self.task.request(context, request(), |request, before, reporter| {
            request.list(before.as_deref(), &reporter.job)
        });
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        let title = match self.filter {
            None => return,
            Some(Filter::OfGroup(_)) => "List the clusters in its territory".into(),
            Some(Filter::Holding(row, _)) => format!("List the clusters that hold point {row}"),
        };
        ui.checkbox(&mut self.is_open, title).on_hover_text(
            "Groups share no points. Clusters do: each is the winner of some cells in view.",
        );
        let is_current =
            |listed: &&Arc<Listed>| Some(&listed.request.projected) == shared.projected;
        let Some(listed) = self.task.latest().filter(is_current).cloned() else {
            return if self.is_open {
                hint(ui, "Looking for clusters…")
            };
        };
        ui.horizontal(|ui| {
            hint(ui, format!("{}, by", counted(listed.rows.len(), "cluster")));
            for (order, title) in
                [(Order::Size, "size"), (Order::Area, "area"), (Order::Influence, "influence")]
            {
                ui.selectable_value(&mut self.order, order, title);
            }
        });
        let list = LongList {
            id: "clusters",
            height: ui.available_height(),
            count: listed.rows.len(),
            reveal: None,
        };
        long_list(ui, list, |ui, range| {
            for &index in &listed.rows[range] {
                let cluster = &listed.census.clusters[index];
                let (size, influence) = (
                    grouped(cluster.cell.cluster_size() as u64),
                    influence_label(cluster.cell.cluster.influence),
                );
                let text = format!("{size:>9}{:>11.2}%{influence:>13}", 100.0 * cluster.territory);
                let highlight = Highlight::Cluster(listed.census.clone(), index);
                let is_lit = shared.focus.highlight() == Some(&highlight);
                if ui
                    .add(egui::Button::selectable(
                        is_lit,
                        RichText::new(text).monospace().size(11.5),
                    ))
                    .clicked()
                {
                    actions.push(Action::Highlight((!is_lit).then_some(highlight)));
                }
            }
        });
    }
}
