//! Shows quickly that no group has nearly all of a cluster, however many groups it mixes.
//!
//! This is Boyer and Moore's majority vote. Weight of one label cancels as much of another, and at
//! least half of all that is cancelled lies outside any one group.

use crate::geometry::{Overlap, Region};
use crate::trees::{KdNodeId, KdTree, NodeStack, SiteId};

/// A node that a region's edge crosses is opened only if it has this share of the region's weight.
const MIN_OPENED_SHARE: f64 = 1.0 / 16.0;

#[derive(Debug, Clone, Copy, Default)]
struct Vote {
    label: u32,
    /// That label's weight that nothing has cancelled.
    lead: f64,
    /// At least this much weight lies outside any one label.
    minority: f64,
}

impl Vote {
    fn plus(self, other: Self) -> Self {
        let (ahead, behind) = if self.lead >= other.lead { (self, other) } else { (other, self) };
        let minority = self.minority + other.minority;
        match self.label == other.label {
            true => Self { lead: ahead.lead + behind.lead, minority, ..ahead },
            false => {
                Self { lead: ahead.lead - behind.lead, minority: minority + behind.lead, ..ahead }
            }
        }
    }
}

/// The vote in each k-d node.
#[derive(Debug)]
pub(super) struct Votes(Vec<Vote>);

impl Votes {
    /// `labels_at` gives a site's labels, each with its share of the site's weight.
    pub fn new<const D: usize, I: Iterator<Item = (u32, f64)>>(
        kd: &KdTree<D>,
        labels_at: impl Fn(SiteId) -> I,
    ) -> Self {
        let of_site = |site: SiteId| {
            let weight = kd.weight(site);
            labels_at(site).map(move |(label, share)| Vote {
                label,
                lead: share * weight,
                minority: 0.0,
            })
        };
        let mut votes = vec![Vote::default(); kd.node_count()];
        // Children are numbered after their parents.
        for node in (0..kd.node_count() as u32).rev().map(KdNodeId) {
            let [left, right] = node.children().map(KdNodeId::index);
            votes[node.index()] = match kd.is_leaf(node) {
                true => kd.node(node).sites().flat_map(of_site).fold(Vote::default(), Vote::plus),
                false => votes[left].plus(votes[right]),
            };
        }
        Self(votes)
    }

    /// A lower bound on the share of `region`, which holds this `weight`, that is outside any one label.
    pub fn minority_share(&self, kd: &KdTree<2>, region: &impl Region<2>, weight: f64) -> f64 {
        let (mut total, mut pending) = (Vote::default(), NodeStack::root());
        while let Some(id) = pending.pop() {
            let node = kd.node(id);
            let is_opened = node.aggregate.weight >= MIN_OPENED_SHARE * weight && !kd.is_leaf(id);
            match region.overlap(&node.bounds) {
                Overlap::Inside => total = total.plus(self.0[id.index()]),
                Overlap::Partly if is_opened => pending.push(id.children()),
                _ => {}
            }
        }
        total.minority / weight
    }
}

#[test]
fn the_minority_is_never_overstated_and_is_large_where_labels_mix() {
    use crate::geometry::{Ball, Frame};
    let points = crate::testing::inputs::varied::<2>(4000, 2);
    let kd = KdTree::new(&crate::PointSet::weighted(points).unwrap());
    let mixed = |site: SiteId| site.0 % 1000;
    let speckled = |site: SiteId| u32::from(site.0.is_multiple_of(12));
    let halved = |site: SiteId| u32::from(kd.position(site)[0] > 0.7);
    let labellings: [(&dyn Fn(SiteId) -> u32, f64); 3] =
        [(&mixed, 0.15), (&speckled, 0.0), (&halved, 0.0)];
    for (label, least) in labellings {
        let votes = Votes::new(&kd, |site| std::iter::once((label(site), 1.0)));
        for radius_squared in [0.05, 0.1, 0.3, 1.0] {
            let ball = Ball { frame: Frame { centre: [0.4, 0.5], scale: 1.0 }, radius_squared };
            let mut weights = [0.0; 1000];
            kd.sites_in(&ball)
                .iter()
                .for_each(|&site| weights[label(site) as usize] += kd.weight(site));
            let total: f64 = weights.iter().sum();
            let truth = 1.0 - weights.into_iter().fold(0.0, f64::max) / total;
            let found = votes.minority_share(&kd, &ball, total);
            assert!((least..=truth + 1e-12).contains(&found), "{found} against {truth}");
        }
    }
}
