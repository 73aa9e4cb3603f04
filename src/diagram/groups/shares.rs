//! How a cluster's weight is shared among the groups.

use super::majority::Votes;
use super::partition::{Groups, MIXED};
use crate::diagram::{Cell, Diagram};
use crate::geometry::{Ball, HalfSpace, Overlap, Point, Region, with_simd};
use crate::groups::NO_GROUP;
use crate::influence::Locus;
use crate::trees::{NodeStack, RegionSum, SiteId};
use fearless_simd::Simd;

/// A cell is in a group's territory when the group has this share of its cluster's weight.
pub(crate) const TERRITORY_SHARE: f64 = 0.9;
/// Added to each share, so that nine points in ten count as 0.9 however the sums were rounded.
const ROUNDING: f64 = 1e-9;
/// Testing this many sites of one group four at a time beats descending further.
const MAX_SCANNED: usize = 32;

/// The group with the most of a cluster's weight.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Leader {
    pub group: u32,
    /// Of all the cluster's weight, points in no group included.
    pub share: f64,
}

impl Leader {
    /// The group whose territory the cluster's cells are in.
    pub fn owner(self) -> Option<usize> {
        (self.share >= TERRITORY_SHARE).then_some(self.group as usize)
    }
}

/// A cluster's members, in few enough bytes to keep for every cluster of a picture.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Members {
    /// One site, at this position.
    Site(Point<2>),
    Ball(Ball<2>),
    HalfSpace(HalfSpace<2>),
    Everything,
    /// They have no simple shape, and are those of the cell at this query point.
    OfCellAt(Point<2>),
    /// The exact answer at this query point.
    BestAt(Point<2>),
}

impl Diagram<2> {
    /// `inside` is any query point in the cell.
    #[inline]
    pub(crate) fn members_of(&self, cell: &Cell<2>, inside: Point<2>) -> Members {
        match (cell.cluster.locus, self.sites()) {
            (Locus::Site(site), Some(sites)) => Members::Site(sites.get(site).position),
            (Locus::Ball(ball), _) => Members::Ball(ball),
            (Locus::HalfSpace(side), _) => Members::HalfSpace(side),
            (Locus::BestAt(query), _) => Members::BestAt(query),
            (Locus::Node(_) | Locus::BestOfNode(_) | Locus::Assigned, _) => {
                Members::OfCellAt(inside)
            }
            (Locus::Everything | Locus::Site(_), _) => Members::Everything,
        }
    }

    pub(crate) fn sites_in(&self, members: &Members) -> Vec<SiteId> {
        let Some(sites) = self.sites() else { return Vec::new() };
        match *members {
            Members::Site(position) => vec![sites.nearest(position)],
            Members::Ball(ball) => sites.trees.kd.sites_in(&ball),
            Members::HalfSpace(side) => sites.trees.kd.sites_in(&side),
            Members::Everything => sites.ids().collect(),
            Members::OfCellAt(query) => {
                self.locate(query).map_or(Vec::new(), |it| self.sites_of(&it))
            }
            Members::BestAt(query) => self.best_sites(query),
        }
    }
}

/// Weights by label. A cluster mostly meets few groups, and meets them in runs.
#[derive(Default)]
struct Weights(Vec<(u32, f64)>);

impl Weights {
    /// Only this many of the latest labels are searched, so that thousands of groups stay quick.
    const SEARCHED: usize = 16;

    /// Past [`Self::SEARCHED`] labels, one may be listed twice until they are [`Self::merged`].
    #[inline]
    fn add(&mut self, label: u32, weight: f64) {
        match self.0.iter_mut().rev().take(Self::SEARCHED).find(|entry| entry.0 == label) {
            Some(entry) => entry.1 += weight,
            None => self.0.push((label, weight)),
        }
    }

    fn merged(mut self) -> Self {
        if self.0.len() > Self::SEARCHED {
            self.0.sort_by_key(|entry| entry.0);
            self.0.dedup_by(|later, first| {
                let is_same = later.0 == first.0;
                first.1 += if is_same { later.1 } else { 0.0 };
                is_same
            });
        }
        self
    }

    /// Each group's share, in no order.
    fn shares(&self) -> impl Iterator<Item = Leader> {
        let total: f64 = self.0.iter().map(|entry| entry.1).sum();
        let grouped = self.0.iter().filter(|entry| entry.0 != NO_GROUP);
        grouped.map(move |&(group, weight)| Leader { group, share: weight / total + ROUNDING })
    }

    fn leader(&self) -> Option<Leader> {
        self.shares().min_by(largest_first)
    }
}

fn largest_first(a: &Leader, b: &Leader) -> std::cmp::Ordering {
    (b.share as f32).total_cmp(&(a.share as f32)).then(a.group.cmp(&b.group))
}

impl<const D: usize> Groups<D> {
    /// Each group's exact share of these sites, the largest first.
    pub fn shares(&self, members: &[SiteId]) -> Vec<Leader> {
        let mut weights = Weights::default();
        for &site in members {
            for (label, share) in self.labels_at(site) {
                weights.add(label, share * self.sites.get(site).weight);
            }
        }
        let mut shares: Vec<Leader> = weights.merged().shares().collect();
        shares.sort_by(largest_first);
        shares
    }

    /// The group whose territory holds the cells of the cluster with these sites.
    pub fn owner(&self, members: &[SiteId]) -> Option<usize> {
        self.shares(members).first()?.owner()
    }
}

impl Groups<2> {
    /// The leader of a cluster of `diagram`. `None` if it has only points in no group.
    ///
    /// A k-d node no heavier than `grain` counts as wholly in or out, by its middle site. Whether
    /// that is a member depends on the cluster alone, so every cell of a cluster gets one answer.
    /// The groups may be those of the points as they were before an edit.
    pub fn leader(&self, diagram: &Diagram, members: &Members, grain: f64) -> Option<Leader> {
        let whole = |group: usize| Leader { group: group as u32, share: 1.0 };
        let of_nearest = |position: Point<2>| {
            Weights(self.labels_at(self.sites.nearest(position)).collect()).leader()
        };
        let listed = |sites: Vec<SiteId>| {
            let own = diagram.sites()?;
            let moved = |site: SiteId| self.sites.nearest(own.get(site).position);
            let sites =
                if *own == self.sites { sites } else { sites.into_iter().map(moved).collect() };
            self.shares(&sites).first().copied()
        };
        match *members {
            Members::Site(position) => of_nearest(position),
            Members::Ball(ball) if let Some(group) = self.only_group_near(&ball) => {
                Some(Leader { group, share: 1.0 + ROUNDING })
            }
            Members::Ball(ball) => match self.weights_in(&ball, grain) {
                // Only a point that has just been moved or added is missing here.
                Weights(found) if found.is_empty() => of_nearest(ball.frame.centre),
                weights => weights.leader(),
            },
            Members::HalfSpace(side) => self.weights_in(&side, grain).leader(),
            Members::Everything => {
                let weight = |group: usize| self.list[group].aggregate.weight;
                let share = |group: usize| weight(group) / self.sites.total_weight() + ROUNDING;
                let shares = (0..self.list.len())
                    .map(|group| Leader { share: share(group), ..whole(group) });
                shares.min_by(largest_first)
            }
            Members::OfCellAt(query) => listed(diagram.sites_of(&diagram.locate(query).ok()?)),
            Members::BestAt(query) => listed(diagram.box_tree()?.model.best(query).members),
        }
    }

    /// The group whose territory holds a cluster of this `weight`. The rest is as for [`Self::leader`],
    /// but the groups must be of the diagram's own points.
    pub(super) fn owner_of(
        &self,
        diagram: &Diagram,
        members: &Members,
        weight: f64,
        grain: f64,
    ) -> Option<usize> {
        let kd = &self.sites.trees.kd;
        let votes = self.votes.get_or_init(|| Votes::new(kd, |site| self.labels_at(site)));
        let minority = match members {
            Members::Ball(ball) => votes.minority_share(kd, ball, weight),
            Members::HalfSpace(side) => votes.minority_share(kd, side, weight),
            _ => 0.0,
        };
        if minority > 1.0 - TERRITORY_SHARE + 2.0 * ROUNDING {
            return None;
        }
        self.leader(diagram, members, grain)?.owner()
    }

    /// The one group of every k-d node that the ball meets, if there is one. Most balls lie deep in a
    /// group, and this finds that out near the top of the tree.
    fn only_group_near(&self, ball: &Ball<2>) -> Option<u32> {
        let (kd, mut only, mut pending) = (&self.sites.trees.kd, None, NodeStack::root());
        while let Some(id) = pending.pop() {
            match self.node_labels[id.index()] {
                label
                    if Some(label) == only
                        || ball.overlap(&kd.node(id).bounds) == Overlap::Outside => {}
                MIXED if !kd.is_leaf(id) => pending.push(id.children()),
                MIXED | NO_GROUP => return None,
                _ if only.is_some() => return None,
                label => only = Some(label),
            }
        }
        only
    }

    fn weights_in(&self, region: &impl Region<2>, grain: f64) -> Weights {
        with_simd!(simd => self.weights_with(simd, region, grain)).merged()
    }

    #[inline(always)]
    fn weights_with<S: Simd>(&self, simd: S, region: &impl Region<2>, grain: f64) -> Weights {
        let (kd, mut weights) = (&self.sites.trees.kd, Weights::default());
        let mut pending = NodeStack::root();
        while let Some(id) = pending.pop() {
            let (node, label) = (kd.node(id), self.node_labels[id.index()]);
            let mut count = |site: SiteId, weight: f64| match self.labels[site.index()] {
                _ if !region.contains(kd.position(site)) => {}
                MIXED => (self.labels_at(site))
                    .for_each(|(label, share)| weights.add(label, share * weight)),
                label => weights.add(label, weight),
            };
            match region.overlap(&node.bounds) {
                Overlap::Outside => {}
                Overlap::Inside if label != MIXED => weights.add(label, node.aggregate.weight),
                _ if node.aggregate.weight <= grain => count(
                    SiteId(node.range().start.midpoint(node.range().end) as u32),
                    node.aggregate.weight,
                ),
                _ if label != MIXED && node.range().len() <= MAX_SCANNED => {
                    let mut sum = RegionSum::new(simd);
                    sum.add_part(kd, node, region);
                    let weight = sum.total().weight;
                    if weight > 0.0 {
                        weights.add(label, weight);
                    }
                }
                _ if kd.is_leaf(id) => node.sites().for_each(|site| count(site, kd.weight(site))),
                _ => pending.push(id.children()),
            }
        }
        weights
    }
}

#[test]
fn a_label_that_comes_back_after_many_others_is_summed() {
    let mut weights = Weights::default();
    for round in 0..3 {
        weights.add(7, 2.0);
        (0..100).for_each(|other| weights.add(100 * (round + 1) + other, 0.98));
    }
    let Leader { group, share } = weights.merged().leader().unwrap();
    assert!(group == 7 && (share - 0.02).abs() < 1e-6, "{group}, {share}");
}
