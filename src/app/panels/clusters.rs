//! The clusters in view, gathered into groups.

use super::controls::suggested_min_weight;
use super::inspector::influence_label;
use super::shared_state::SharedState;
use crate::Settings;
use crate::app::action::{Action, Actions, Export};
use crate::app::document::Edit;

use crate::app::focus::Highlight;
use crate::app::projected::ProjectedDiagram;
use crate::app::task::{ByAddress, Task};
use crate::app::widgets::{LongList, heading, hint, long_list};
use crate::diagram::{Grouping, Groups};
use crate::format::{counted, grouped};
use crate::influence::InfluenceValue;
use crate::trees::SiteId;
use eframe::egui::{self, Context, RichText, Slider, Ui};
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Order {
    Size,
    Territory,
    Influence,
}

/// A group or a cluster, as a row.
struct Entry {
    index: usize,
    size: usize,
    territory: f64,
    influence: InfluenceValue,
}

pub(super) struct Found {
    projected: ByAddress<ProjectedDiagram>,
    groups: ByAddress<Groups>,
}

/// Which clusters the lower list holds.
#[derive(Clone, Copy, PartialEq)]
enum Variants {
    OfGroup(usize),
    Holding(usize, SiteId),
}

pub(in crate::app) struct ClustersPanel {
    pub overlap: f64,
    order: Order,
    pub(super) groups: Task<(ByAddress<ProjectedDiagram>, Grouping), Found>,
    group_rows: Task<(ByAddress<Found>, Order), Vec<Entry>>,
    cluster_rows: Task<(ByAddress<Found>, Variants, Order), Vec<Entry>>,
    variants: Option<Variants>,
}

impl Default for ClustersPanel {
    fn default() -> Self {
        let (groups, group_rows, cluster_rows) = Default::default();
        Self {
            overlap: Grouping::DEFAULT_OVERLAP,
            order: Order::Territory,
            groups,
            group_rows,
            cluster_rows,
            variants: None,
        }
    }
}

fn sorted(mut rows: Vec<Entry>, order: Order) -> Vec<Entry> {
    match order {
        Order::Size => rows.sort_by_key(|row| std::cmp::Reverse(row.size)),
        Order::Territory => rows.sort_by(|a, b| b.territory.total_cmp(&a.territory)),
        // They are found in this order.
        Order::Influence => {}
    }
    rows
}

impl ClustersPanel {
    pub fn is_busy(&self) -> bool {
        self.groups.is_busy() || self.group_rows.is_busy() || self.cluster_rows.is_busy()
    }

    pub fn update(
        &mut self,
        context: &Context,
        projected: Option<&ByAddress<ProjectedDiagram>>,
        shared: &SharedState<'_>,
    ) {
        let grouping = Grouping { view: shared.view, overlap: self.overlap };
        self.groups.request(
            context,
            projected.cloned().map(|projected| (projected, grouping)),
            |(projected, grouping), _, reporter| {
                Ok(Found {
                    projected: projected.clone(),
                    groups: ByAddress(Arc::new(
                        projected.diagram.groups(*grouping, &reporter.job)?,
                    )),
                })
            },
        );
        let found = self.groups.latest().cloned().map(ByAddress);
        self.group_rows.request(
            context,
            found.clone().map(|found| (found, self.order)),
            |(found, order), _, _| {
                let rows = found.groups.groups.iter().enumerate().map(|(index, group)| {
                    let influence = found.groups.clusters[group.clusters[0]].cell.cluster.influence;
                    Entry { index, size: group.points, territory: group.territory, influence }
                });
                Ok(sorted(rows.collect(), *order))
            },
        );
        self.variants = found.as_ref().and_then(|found| variants_in_focus(found, shared));
        let key = found.zip(self.variants).map(|(found, variants)| (found, variants, self.order));
        self.cluster_rows.request(context, key, |(found, variants, order), _, reporter| {
            let mut rows = Vec::new();
            for (index, cluster) in found.groups.clusters.iter().enumerate() {
                reporter.job.check()?;
                let belongs = match *variants {
                    Variants::OfGroup(group) => cluster.group == group,
                    Variants::Holding(_, site) => {
                        found.projected.diagram.cluster_holds(&cluster.cell, site)
                    }
                };
                let (size, influence) =
                    (cluster.cell.cluster_size(), cluster.cell.cluster.influence);
                rows.extend(belongs.then_some(Entry {
                    index,
                    size,
                    territory: cluster.territory,
                    influence,
                }));
            }
            Ok(sorted(rows, *order))
        });
    }

    pub fn ui(&mut self, ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
        let explanation =
            "A cluster that shares this much of its weight with stronger ones joins their group.";
        ui.add(Slider::new(&mut self.overlap, 0.05..=1.0).step_by(0.05).text("overlap"))
            .on_hover_text(explanation);
        suggest_least_weight(ui, shared, actions);
        let is_current = |found: &&Arc<Found>| Some(&found.projected) == shared.projected;
        let (Some(found), Some(rows)) =
            (self.groups.latest().filter(is_current).cloned(), self.group_rows.current().cloned())
        else {
            return hint(
                ui,
                if self.is_busy() { "Looking for groups…" } else { "There are no clusters yet." },
            );
        };
        let groups = &found.groups;
        heading(
            ui,
            &format!(
                "{}, from {} in view",
                counted(rows.len(), "group"),
                counted(groups.clusters.len(), "cluster")
            ),
        );
        ui.horizontal(|ui| {
            for (title, export) in
                [("Export groups…", Export::Groups), ("Export labels…", Export::Labels)]
            {
                if ui.small_button(title).clicked() {
                    actions.push(Action::export(export));
                }
            }
        });
        self.header(ui);
        let share = if self.variants.is_some() { 0.45 } else { 1.0 };
        table(ui, "groups", share, &rows, shared, actions, |index| {
            (format!("Group {}", index + 1), Highlight::Group(groups.clone(), index))
        });
        if let Some((variants, rows)) = self.variants.zip(self.cluster_rows.current()) {
            heading(
                ui,
                &match variants {
                    Variants::OfGroup(group) => {
                        format!("Group {} has {}", group + 1, counted(rows.len(), "cluster"))
                    }
                    Variants::Holding(row, _) => {
                        format!("Point {row} is in {}", counted(rows.len(), "cluster"))
                    }
                },
            );
            hint(ui, "Groups share no points. Clusters do, so one can be larger than its group.");
            table(ui, "clusters", 1.0, rows, shared, actions, |index| {
                let name = match variants {
                    Variants::OfGroup(_) => format!("No. {}", index + 1),
                    Variants::Holding(..) => {
                        format!("in group {}", groups.clusters[index].group + 1)
                    }
                };
                (name, Highlight::Cluster(groups.clone(), index))
            });
        }
    }

    /// The columns' names, which sort by them.
    fn header(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            ui.label(fixed_width(format!("{:<12}", " sort by")).weak());
            for (order, title) in [
                (Order::Size, "size"),
                (Order::Territory, "territory"),
                (Order::Influence, "influence"),
            ] {
                ui.selectable_value(&mut self.order, order, fixed_width(title));
            }
        });
    }
}

fn fixed_width(text: impl Into<String>) -> RichText {
    RichText::new(text).monospace().size(11.5)
}

fn variants_in_focus(found: &Found, shared: &SharedState<'_>) -> Option<Variants> {
    if let [row] = shared.focus.selection[..] {
        return Some(Variants::Holding(row, found.projected.site_at(shared.scene.points.xy[row])?));
    }
    match shared.focus.highlight()? {
        Highlight::Group(of, group) if *of == found.groups => Some(Variants::OfGroup(*group)),
        Highlight::Cluster(of, cluster) if *of == found.groups => {
            Some(Variants::OfGroup(of.clusters[*cluster].group))
        }
        _ => None,
    }
}

fn suggest_least_weight(ui: &mut Ui, shared: &SharedState<'_>, actions: &mut Actions) {
    let settings = shared.scene.settings;
    let Some(sites) = shared.projected.and_then(|projected| projected.sites()) else { return };
    if settings.applicable().min_weight.is_none() {
        hint(ui, "With no least weight, the strongest clusters are single points.");
        if ui
            .button("Find groups by density")
            .on_hover_text("Switches to the density model, with a least weight of 3% of the total.")
            .clicked()
        {
            let min_weight = Some(suggested_min_weight(sites.total_weight()));
            actions.push(Action::Edit(Edit::Settings(Settings {
                min_weight,
                epsilon: settings.epsilon,
                exponent: settings.exponent,
                ..Settings::default()
            })));
        }
    }
}

/// `share` of the height that is left. `describe` gives a row's name and what it selects.
fn table(
    ui: &mut Ui,
    id: &str,
    share: f32,
    rows: &[Entry],
    shared: &SharedState<'_>,
    actions: &mut Actions,
    describe: impl Fn(usize) -> (String, Highlight),
) {
    long_list(
        ui,
        LongList { id, height: share * ui.available_height(), count: rows.len(), reveal: None },
        |ui, range| {
            for row in &rows[range] {
                let (name, highlight) = describe(row.index);
                let (size, influence) = (grouped(row.size as u64), influence_label(row.influence));
                let text =
                    format!("{name:<11}{size:>7}{:>8.2}%{influence:>10}", 100.0 * row.territory);
                let is_selected = shared.focus.highlight() == Some(&highlight);
                if ui.add(egui::Button::selectable(is_selected, fixed_width(text))).clicked() {
                    actions.push(Action::Highlight((!is_selected).then_some(highlight)));
                }
            }
        },
    );
}
