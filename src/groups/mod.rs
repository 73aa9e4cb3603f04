//! The few real groups among the points, as a hierarchy that can be cut into any number of them.
//!
//! The hierarchy is a spanning tree of the sites whose links are ranked, and K groups are what is
//! left when the first K − 1 are cut. It is a heuristic, which `docs/groups.md` describes.
//!
//! | Step | Module |
//! |---|---|
//! | Estimate the density from each site's nearest neighbours | `density` |
//! | Climb from each site to a peak, and find the saddles between peaks | `basins` |
//! | Merge the basins, and measure the valley that each merge crosses | `merges` |
//! | Rank the merges, and tell the real ones from chance | `ranking` |
//! | Choose how many of those to show | `natural` |
//! | Set aside the isolated sites and the background | `noise` |

mod basins;
mod density;
mod merges;
mod natural;
mod noise;
mod ranking;
#[cfg(test)]
mod tests;

use crate::job::{Cancelled, Job};
use crate::points::PointSet;
use crate::trees::{DisjointSets, KdTree, SiteId};
use basins::Basins;
use density::DensityGraph;
use natural::{FEW_GROUPS, drop_after};
use ranking::{Ranking, Split};
use rayon::prelude::*;

/// The label of a site that is noise.
pub(crate) const NO_GROUP: u32 = u32::MAX;

/// A coarser scale has at least this many of the finer groups to each of its own.
const MIN_PEAKS_PER_GROUP: usize = 5;
/// Its splits end at a drop of the scores by this factor. Towns of addresses give about 10, and groups
/// at every scale up to about 2.
const COARSE_DROP: f32 = 4.0;

/// The groups at one cut of a [`Hierarchy`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Partition {
    /// Each site's group, by [`SiteId::index`], or [`NO_GROUP`].
    pub labels: Vec<u32>,
    /// Each group's densest site.
    pub peaks: Vec<SiteId>,
}

/// Nested groups of the sites, from one group to one for each site.
///
/// Going from K groups to K + 1 splits one of them. The part that holds its peak keeps its index,
/// the other gets index K, and no other group changes. Noise is the same at every K, except that
/// a part made of nothing but noise becomes a group.
#[derive(Debug)]
pub(crate) struct Hierarchy {
    /// The links of a spanning tree, in the order in which they are cut.
    splits: Vec<Split>,
    /// How many of them lie between basins. Those come first.
    between_basins: usize,
    /// The peak of each site's basin.
    basin_peaks: Vec<u32>,
    /// How many splits give the natural groups.
    natural: usize,
    /// How many give those of another scale, if there is one.
    second: Option<usize>,
    /// The log of each site's density.
    levels: Vec<f32>,
    weights: Vec<f64>,
    noise: Vec<bool>,
}

impl Hierarchy {
    pub fn new<const D: usize>(kd: &KdTree<D>, job: &Job) -> Result<Self, Cancelled> {
        let mut hierarchy = Self {
            splits: Vec::new(),
            between_basins: 0,
            basin_peaks: vec![0],
            natural: 0,
            second: None,
            levels: vec![0.0],
            weights: kd.weights_in(0..kd.len()).to_vec(),
            noise: vec![false; kd.len()],
        };
        if kd.len() == 1 {
            return Ok(hierarchy);
        }
        let graph = DensityGraph::new(kd, job)?;
        let basins = Basins::new(&graph, job)?;
        let (ranking, within) = rayon::join(
            || merges::merge_basins(&graph, &basins, job).map(Ranking::new),
            || splits_within_basins(&graph, &basins),
        );
        let Ranking { mut splits, significant } = ranking?;
        hierarchy.between_basins = splits.len();
        hierarchy.basin_peaks = basins.into_peak_of_each_site();
        splits.extend(within);
        (hierarchy.splits, hierarchy.levels) = (splits, graph.levels.clone());
        job.check()?;

        let finest = hierarchy.cut(significant + 1, 0.0);
        let real = natural::real_groups(&graph, &finest.labels, &finest.peaks);
        (hierarchy.natural, hierarchy.second) =
            match hierarchy.rank_coarse_scale(kd, &finest, job)? {
                Some(coarse) if real.len() > *FEW_GROUPS.end() => (coarse, Some(significant)),
                coarse => (natural::shown_count(&hierarchy.splits, &real) - 1, coarse),
            };
        job.check()?;
        // Noise is judged against every real group, shown or not, so that none is taken for it.
        let mut noise = noise::find_noise(&graph, &finest.labels, real.len());
        if hierarchy.natural < significant {
            let shown = hierarchy.cut(hierarchy.natural + 1, 0.0);
            let outlying = natural::find_outlying(kd, &real, &shown.labels, shown.peaks.len());
            for (noise, &label) in noise.iter_mut().zip(&finest.labels) {
                *noise |= outlying[label as usize];
            }
        }
        Ok(Self { noise, ..hierarchy })
    }

    /// Looks for groups among the peaks of the `finest` groups, as towns are among addresses. If there
    /// are some, it ranks the splits between them first, and returns how many those are.
    fn rank_coarse_scale<const D: usize>(
        &mut self,
        kd: &KdTree<D>,
        finest: &Partition,
        job: &Job,
    ) -> Result<Option<usize>, Cancelled> {
        let count = finest.peaks.len();
        let peaks = PointSet::new(finest.peaks.iter().map(|&peak| kd.position(peak)));
        let is_worth_it = (2 * MIN_PEAKS_PER_GROUP..kd.len()).contains(&count);
        let Some(peaks) = peaks.ok().filter(|_| is_worth_it) else { return Ok(None) };
        let peaks = KdTree::new(&peaks);
        let coarse = Self { noise: vec![false; count], ..Self::new(&peaks, job)? };
        let wanted = coarse.natural;
        if !(2..=count / MIN_PEAKS_PER_GROUP).contains(&(wanted + 1))
            || drop_after(&coarse.splits, wanted + 1) < COARSE_DROP
        {
            return Ok(None);
        }
        let labels = coarse.cut(wanted + 1, 0.0).labels;
        let label_of = |site: SiteId| {
            let peak = finest.peaks[finest.labels[site.index()] as usize];
            labels[peaks.nearest(kd.position(peak)).0.index()]
        };
        let real = &mut self.splits[..count - 1];
        let is_within = |split: &Split| label_of(split.link[0]) == label_of(split.link[1]);
        let mut ranked = real.to_vec();
        ranked.sort_by_cached_key(is_within);
        // The scores stay in their places, so that they never rise, and show a drop at both scales.
        real.iter_mut().zip(ranked).for_each(|(split, ranked)| split.link = ranked.link);
        real[..wanted].iter_mut().for_each(|split| split.score *= COARSE_DROP);
        Ok(Some(wanted))
    }

    /// The number of groups to use when none is given. It is at least 1. `min_weight` is the least
    /// weight of a group, and 0 when there is no such rule.
    pub fn natural_count(&self, min_weight: f64) -> usize {
        self.count_from(self.natural, min_weight)
    }

    /// Another number that is as natural, if the points have groups at two scales.
    pub fn second_count(&self, min_weight: f64) -> Option<usize> {
        let count = self.count_from(self.second?, min_weight);
        (count > 1 && count != self.natural_count(min_weight)).then_some(count)
    }

    /// How many groups the allowed ones among the first `splits` make.
    fn count_from(&self, splits: usize, min_weight: f64) -> usize {
        1 + self.allowed_splits(min_weight).take_while(|&split| split < splits).count()
    }

    /// The most groups that [`Self::cut`] can give: the number of sites, if `min_weight` is 0.
    pub fn max_count(&self, min_weight: f64) -> usize {
        1 + self.allowed_splits(min_weight).count()
    }

    /// At most `count` scores, of which entry i is for the split that makes group i + 2. They never
    /// rise and are never negative. A natural number of groups shows as a drop.
    pub fn split_scores(&self, count: usize, min_weight: f64) -> Vec<f64> {
        let splits = self.allowed_splits(min_weight).take(count);
        splits.map(|split| f64::from(self.splits[split].score)).collect()
    }

    /// Exactly `count` groups, with `count` held between 1 and [`Self::max_count`]. None is lighter
    /// than `min_weight`, noise not counted, unless all the points together are.
    pub fn cut(&self, count: usize, min_weight: f64) -> Partition {
        let cut: Vec<usize> =
            self.allowed_splits(min_weight).take(count.saturating_sub(1)).collect();
        // Most cuts leave every basin whole, and then only the few links between basins are joined.
        let (mut parts, links) = match cut.iter().all(|&split| split < self.between_basins) {
            true => (DisjointSets::with_roots(self.basin_peaks.clone()), self.between_basins),
            false => (DisjointSets::new(self.levels.len()), self.splits.len()),
        };
        let mut skipped = cut.iter().peekable();
        for (index, Split { link: [a, b], .. }) in self.splits[..links].iter().enumerate() {
            if skipped.next_if_eq(&&index).is_none() {
                parts.join(a.index(), b.index());
            }
        }
        let roots: Vec<u32> = self.sites().map(|site| parts.find(site.index()) as u32).collect();
        let peaks = self.peaks_in_order(&roots, &cut, parts);
        let mut group_at_root = vec![NO_GROUP; roots.len()];
        for (peak, group) in peaks.iter().zip(0..) {
            group_at_root[roots[peak.index()] as usize] = group;
        }
        // Where the groups alone are too light, one group of everything comes nearest.
        let keep_noise = min_weight > 0.0
            && self.sites().map(|site| self.counted_weight(site)).sum::<f64>() < min_weight;
        let label = |(&root, &noise): (&u32, &bool)| {
            let group = group_at_root[root as usize];
            let all_noise = || self.noise[peaks[group as usize].index()];
            if noise && !keep_noise && !all_noise() { NO_GROUP } else { group }
        };
        Partition { labels: roots.iter().zip(&self.noise).map(label).collect(), peaks }
    }

    /// The peaks of the `parts` that the splits in `cut` leave, by group. Undoing
    /// the splits from the last shows which group each one made: the side with the lower peak.
    fn peaks_in_order(&self, roots: &[u32], cut: &[usize], mut parts: DisjointSets) -> Vec<SiteId> {
        let height = |site: SiteId| (!self.noise[site.index()], self.levels[site.index()], site);
        let mut peak_at_root: Vec<SiteId> = self.sites().collect();
        for (site, &root) in self.sites().zip(roots) {
            if height(site) > height(peak_at_root[root as usize]) {
                peak_at_root[root as usize] = site;
            }
        }
        let mut peaks = vec![SiteId(0); cut.len() + 1];
        for (index, &split) in cut.iter().enumerate().rev() {
            let ends = self.splits[split].link.map(SiteId::index);
            let [a, b] = ends.map(|end| peak_at_root[parts.find(end)]);
            let (old, new) = if height(a) > height(b) { (a, b) } else { (b, a) };
            peaks[index + 1] = new;
            parts.join(ends[0], ends[1]);
            peak_at_root[parts.find(ends[0])] = old;
        }
        peaks[0] = peak_at_root[parts.find(0)];
        peaks
    }

    /// The indices of the splits that can all be made with no part lighter than `min_weight`.
    /// A light part rejoins its neighbour across the least of its splits.
    fn allowed_splits(&self, min_weight: f64) -> impl Iterator<Item = usize> + use<> {
        let mut barred = Vec::new();
        if min_weight > 0.0 {
            barred.resize(self.splits.len(), false);
            let mut parts = DisjointSets::new(self.levels.len());
            let mut weights: Vec<f64> =
                self.sites().map(|site| self.counted_weight(site)).collect();
            for (split, barred) in self.splits.iter().zip(&mut barred).rev() {
                let [a, b] = split.link.map(|end| parts.find(end.index()));
                *barred = weights[a].min(weights[b]) < min_weight;
                if *barred {
                    parts.join(a, b);
                    weights[parts.find(a)] = weights[a] + weights[b];
                }
            }
        }
        (0..self.splits.len()).filter(move |&split| barred.get(split) != Some(&true))
    }

    fn counted_weight(&self, site: SiteId) -> f64 {
        if self.noise[site.index()] { 0.0 } else { self.weights[site.index()] }
    }

    fn sites(&self) -> impl Iterator<Item = SiteId> + use<> {
        (0..self.levels.len() as u32).map(SiteId)
    }
}

/// The links by which sites climb, for cuts into more groups than there are peaks. They cross no
/// valley, so they score 0. Those that are longest for their site's spacing come first.
fn splits_within_basins<const D: usize>(graph: &DensityGraph<D>, basins: &Basins) -> Vec<Split> {
    let links = graph.par_sites().map(|site| [site, basins.uphill[site.index()]]);
    let mut splits: Vec<Split> = (links.filter(|[site, uphill]| site != uphill))
        .map(|link| Split { link, score: graph.gap(link[0], graph.log_length(link)) })
        .collect();
    splits.par_sort_unstable_by(|a, b| b.score.total_cmp(&a.score).then(a.link.cmp(&b.link)));
    splits.iter_mut().for_each(|split| split.score = 0.0);
    splits
}
