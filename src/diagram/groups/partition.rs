//! The hierarchy of a point set's groups, and one cut through it.

use super::majority::Votes;
use crate::diagram::Sites;
use crate::geometry::{Bounds, Point};
use crate::groups::{Hierarchy, NO_GROUP};
use crate::job::{Cancelled, Job};
use crate::points::Aggregate;
use crate::trees::{KdNodeId, SiteId};
use std::sync::OnceLock;

/// In place of the label of a k-d node or a site, when its points have several.
pub(super) const MIXED: u32 = NO_GROUP - 1;

/// It depends on the points alone, so one serves every view, model and ε.
#[derive(Debug)]
pub(crate) struct GroupHierarchy<const D: usize = 2> {
    pub sites: Sites<D>,
    pub splits: Hierarchy,
}

impl<const D: usize> GroupHierarchy<D> {
    pub fn new(sites: &Sites<D>, job: &Job) -> Result<Self, Cancelled> {
        Ok(Self { splits: Hierarchy::new(&sites.trees.kd, job)?, sites: sites.clone() })
    }

    /// `count` groups, or as many as the points allow, or with `None` the natural number. None is
    /// lighter than `min_weight`.
    pub fn cut(&self, count: Option<usize>, min_weight: f64) -> Groups<D> {
        let count = match count {
            Some(count) => count.clamp(1, self.splits.max_count(min_weight).max(1)),
            None => self.splits.natural_count(min_weight),
        };
        let cut = self.splits.cut(count, min_weight);
        let groups = Groups::new(self.sites.clone(), cut.labels, &cut.peaks);
        groups.heaviest_first()
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Group<const D: usize = 2> {
    /// Its densest site.
    pub peak: SiteId,
    pub aggregate: Aggregate<D>,
    pub bounds: Bounds<D>,
    /// How many groups were split off before it. A cut into more groups keeps this.
    pub split_order: usize,
    /// Empty until the user gives one.
    pub name: String,
    /// The input point that the name is kept with.
    pub named_point: Option<usize>,
}

impl<const D: usize> Group<D> {
    pub(super) fn empty(peak: SiteId) -> Self {
        Self {
            peak,
            aggregate: Aggregate::ZERO,
            bounds: Bounds::EMPTY,
            split_order: 0,
            name: String::new(),
            named_point: None,
        }
    }
}

/// Points at one position may be given different groups, so labels by site are not enough.
#[derive(Debug)]
pub(super) struct GivenLabels {
    /// For each input point, its group or `NO_GROUP`.
    pub of_point: Vec<u32>,
    /// For each site whose label is [`MIXED`], its labels with their shares, the largest first.
    pub of_mixed_site: std::collections::HashMap<SiteId, Vec<(u32, f64)>>,
}

/// Some groups that share no points. Their indices count from 0, and their numbers from 1.
#[derive(Debug)]
pub(crate) struct Groups<const D: usize = 2> {
    pub sites: Sites<D>,
    pub list: Vec<Group<D>>,
    /// For each site, its group or `NO_GROUP`.
    pub(super) labels: Vec<u32>,
    /// For each k-d node, the label that all its sites have, or [`MIXED`].
    pub(super) node_labels: Vec<u32>,
    pub(super) given: Option<GivenLabels>,
    /// Made when a territory is first asked for.
    pub(super) votes: OnceLock<Votes>,
}

impl<const D: usize> Groups<D> {
    pub(super) fn new(sites: Sites<D>, labels: Vec<u32>, peaks: &[SiteId]) -> Self {
        let kd = &sites.trees.kd;
        let empty =
            |(split_order, &peak): (usize, &SiteId)| Group { split_order, ..Group::empty(peak) };
        let mut list: Vec<Group<D>> = peaks.iter().enumerate().map(empty).collect();
        for site in kd.sites() {
            if let Some(group) = list.get_mut(labels[site.index()] as usize) {
                group.aggregate += kd.aggregate(site);
                group.bounds = group.bounds.union(&Bounds::at(kd.position(site)));
            }
        }
        let mut node_labels = vec![MIXED; kd.node_count()];
        // Children are numbered after their parents.
        for node in (0..kd.node_count() as u32).rev().map(KdNodeId) {
            let children = node.children().map(KdNodeId::index);
            let parts = match kd.is_leaf(node) {
                true => &labels[kd.node(node).range()],
                false => &node_labels[children[0]..=children[1]],
            };
            let is_pure = parts.iter().all(|&label| label == parts[0]);
            node_labels[node.index()] = if is_pure { parts[0] } else { MIXED };
        }
        Self { sites, list, labels, node_labels, given: None, votes: OnceLock::new() }
    }

    fn heaviest_first(mut self) -> Self {
        self.list.sort_by(|a, b| b.aggregate.weight.total_cmp(&a.aggregate.weight));
        let mut index_of = vec![0; self.list.len()];
        self.list.iter().zip(0..).for_each(|(group, index)| index_of[group.split_order] = index);
        for label in self.labels.iter_mut().chain(&mut self.node_labels) {
            *label = index_of.get(*label as usize).copied().unwrap_or(*label);
        }
        self
    }

    /// The labels of a site's points, each with its share of their weight, the largest first.
    #[inline]
    pub(super) fn labels_at(&self, site: SiteId) -> impl Iterator<Item = (u32, f64)> {
        let label = self.labels[site.index()];
        let mixed =
            self.given.as_ref().filter(|_| label == MIXED).map(|given| &given.of_mixed_site[&site]);
        mixed.into_iter().flatten().copied().chain((label != MIXED).then_some((label, 1.0)))
    }

    /// The group that has the most of a site's weight. `None` for a site in no group.
    pub fn of_site(&self, site: SiteId) -> Option<usize> {
        self.labels_at(site)
            .next()
            .filter(|&(label, _)| label != NO_GROUP)
            .map(|(label, _)| label as usize)
    }

    /// The group of the site nearest to `position`.
    pub fn nearest_to(&self, position: Point<D>) -> Option<usize> {
        self.of_site(self.sites.nearest(position))
    }

    pub fn peak(&self, group: usize) -> Point<D> {
        self.sites.get(self.list[group].peak).position
    }

    pub fn sites_of(&self, group: usize) -> Vec<SiteId> {
        self.sites
            .ids()
            .filter(|&site| self.labels_at(site).any(|(label, _)| label as usize == group))
            .collect()
    }

    /// For each group, the input indices of its points, in increasing order.
    pub fn rows(&self) -> Vec<Vec<usize>> {
        let mut rows = vec![Vec::new(); self.list.len()];
        for (row, number) in
            self.numbers().into_iter().enumerate().filter(|&(_, number)| number > 0)
        {
            rows[number as usize - 1].push(row);
        }
        rows
    }

    /// For each input point, its group's number, or 0 if it is in none.
    pub fn numbers(&self) -> Vec<u32> {
        let number = |label: u32| if label == NO_GROUP { 0 } else { label + 1 };
        if let Some(given) = &self.given {
            return given.of_point.iter().copied().map(number).collect();
        }
        let mut numbers = vec![0; self.sites.point_count()];
        for site in self.sites.ids() {
            for &row in self.sites.trees.rows_at(site) {
                numbers[row as usize] = number(self.labels[site.index()]);
            }
        }
        numbers
    }

    /// How many points are in no group.
    pub fn ungrouped(&self) -> usize {
        let grouped: usize = self.list.iter().map(|group| group.aggregate.rows as usize).sum();
        self.sites.point_count() - grouped
    }

    pub fn name(&self, group: usize) -> Option<&str> {
        Some(self.list[group].name.as_str()).filter(|name| !name.is_empty())
    }

    /// Its name, or else such as "Group 3".
    pub fn title(&self, group: usize) -> String {
        self.name(group).map_or_else(|| format!("Group {}", group + 1), str::to_owned)
    }
}
