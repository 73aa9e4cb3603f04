//! The rule that `civd clusters --overlap` selects, which makes groups from a view's clusters.
//!
//! Clusters are taken from the most influential down, and each claims those of its points that
//! are still free. One whose weight is mostly claimed already joins the group that holds the most
//! of it. Any other begins a group.

use super::census::ClusterCensus;
use super::partition::Groups;
use crate::diagram::{Diagram, Sites};
use crate::groups::NO_GROUP;
use crate::job::{Cancelled, JobStep};
use crate::trees::SiteId;

pub(crate) struct OverlapRule<'a> {
    pub diagram: &'a Diagram,
    pub sites: &'a Sites,
    /// The share of a cluster's weight that must be claimed for it to join a group.
    pub overlap: f64,
}

impl OverlapRule<'_> {
    /// The groups, the most influential first, and the group of each cluster of the census.
    pub fn apply(
        &self,
        census: &ClusterCensus,
        step: JobStep<'_>,
    ) -> Result<(Groups, Vec<Option<usize>>), Cancelled> {
        let mut labels = vec![NO_GROUP; self.sites.len()];
        let (mut shares, mut first_sites, mut owners) = (Vec::new(), Vec::new(), Vec::new());
        for cluster in &census.clusters {
            step.job.check()?;
            step.job.advance(step.share / census.clusters.len() as f64);
            let mut members = self.diagram.sites_of(&cluster.cell);
            let (claimed, holder) =
                sum_claims(&members, &labels, |site| self.sites.get(site).weight, &mut shares);
            // The margin is for rounding in the two sums.
            let joins =
                claimed >= self.overlap * cluster.cell.cluster.aggregate.weight * (1.0 - 1e-9);
            members.retain(|site| labels[site.index()] == NO_GROUP);
            let owner = holder.filter(|_| joins || members.is_empty()).or_else(|| {
                first_sites.push(*members.first()?);
                shares.push(0.0);
                Some(shares.len() - 1)
            });
            for site in members {
                labels[site.index()] = owner.map_or(NO_GROUP, |group| group as u32);
            }
            owners.push(owner);
        }
        Ok((Groups::new(self.sites.clone(), labels, &first_sites), owners))
    }
}

/// The claimed weight among `members`, and the group with the most of it. `shares` has a zero
/// for each group, and is left that way.
fn sum_claims(
    members: &[SiteId],
    labels: &[u32],
    weight: impl Fn(SiteId) -> f64,
    shares: &mut [f64],
) -> (f64, Option<usize>) {
    let mut holders = Vec::new();
    for &site in members {
        if labels[site.index()] != NO_GROUP {
            let group = labels[site.index()] as usize;
            if shares[group] == 0.0 {
                holders.push(group);
            }
            shares[group] += weight(site);
        }
    }
    let holder =
        holders.iter().copied().max_by(|&a, &b| shares[a].total_cmp(&shares[b]).then(b.cmp(&a)));
    (holders.iter().map(|&group| std::mem::take(&mut shares[group])).sum(), holder)
}
