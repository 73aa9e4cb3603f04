//! How many of the real groups to show at first. A *real* group is one of those that all the
//! significant splits make.

use super::density::DensityGraph;
use super::ranking::Split;
use crate::geometry::{Point, add, distance, length, scaled, sub};
use crate::trees::{KdTree, SiteId};

/// The numbers of groups to choose from when there are groups at every scale: as many as a
/// reader can tell apart.
pub(super) const FEW_GROUPS: std::ops::RangeInclusive<usize> = 6..=20;
/// More groups than that are all kept if they are of like size: their effective number (the inverse
/// Simpson index) is within [`EVEN_SLACK`] of this share of their number.
const EVEN_SHARE: f64 = 0.8;
/// So a few more than 20 may be uneven, but a hundred must be nearly equal.
const EVEN_SLACK: f64 = 6.0;
/// Groups are of one scale, whatever their sizes, if their log densities have at most this standard
/// deviation. In a t-SNE plot it is about a half, and among the world's earthquakes over 3.
const MAX_LEVEL_DEVIATION: f64 = 1.5;
/// After a drop of the scores by this factor, no split is in doubt.
const CLEAR_DROP: f32 = 2.0;
/// A real group is too far to be part of a group that is shown, at this many of that group's
/// root-mean-square radii from its centroid. At most a ninth of the weight can be so far.
const MAX_RADII: f64 = 3.0;

#[derive(Clone, Copy)]
pub(super) struct RealGroup {
    pub peak: SiteId,
    weight: f64,
    /// The mean log density, by weight.
    level: f64,
}

/// `labels` gives every site one of the groups with these `peaks`.
pub(super) fn real_groups<const D: usize>(
    graph: &DensityGraph<D>,
    labels: &[u32],
    peaks: &[SiteId],
) -> Vec<RealGroup> {
    let empty = |&peak| RealGroup { peak, weight: 0.0, level: 0.0 };
    let mut groups: Vec<RealGroup> = peaks.iter().map(empty).collect();
    for (site, &label) in graph.kd.sites().zip(labels) {
        let (group, weight) = (&mut groups[label as usize], graph.kd.weight(site));
        group.weight += weight;
        group.level += weight * f64::from(graph.level(site));
    }
    groups.iter_mut().for_each(|group| group.level /= group.weight);
    groups
}

/// The score of the split that makes `count` groups, which are two or more, over that of the next.
pub(super) fn drop_after(splits: &[Split], count: usize) -> f32 {
    splits[count - 2].score / splits.get(count - 1).map_or(0.0, |next| next.score)
}

/// How many of the `real` groups to show. `splits` begins with those that make them.
pub(super) fn shown_count(splits: &[Split], real: &[RealGroup]) -> usize {
    let total: f64 = real.iter().map(|group| group.weight).sum();
    let mean = |value: &dyn Fn(&RealGroup) -> f64| -> f64 {
        real.iter().map(|group| group.weight / total * value(group)).sum()
    };
    let effective = mean(&|group| group.weight / total).recip();
    if real.len() <= *FEW_GROUPS.end() || effective + EVEN_SLACK >= EVEN_SHARE * real.len() as f64 {
        return real.len();
    }
    let drop_after = |count: usize| drop_after(splits, count);
    let level = mean(&|group| group.level);
    let is_one_scale = mean(&|group| (group.level - level).powi(2)).sqrt() <= MAX_LEVEL_DEVIATION;
    let counts = match effective as usize {
        _ if !is_one_scale => FEW_GROUPS,
        _ if drop_after(real.len()) >= CLEAR_DROP => return real.len(),
        least => {
            least.max(*FEW_GROUPS.start())..=(least * 3 / 2).clamp(*FEW_GROUPS.end(), real.len())
        }
    };
    counts.max_by(|&a, &b| drop_after(a).total_cmp(&drop_after(b))).unwrap_or(real.len())
}

/// Whether each of the `real` groups lies far outside the one that it is shown in. `shown` gives
/// every site one of `count` groups.
pub(super) fn find_outlying<const D: usize>(
    kd: &KdTree<D>,
    real: &[RealGroup],
    shown: &[u32],
    count: usize,
) -> Vec<bool> {
    let group_of = |site: SiteId| shown[site.index()] as usize;
    let mut weights = vec![0.0; count];
    kd.sites().for_each(|site| weights[group_of(site)] += kd.weight(site));
    let share = |site: SiteId| kd.weight(site) / weights[group_of(site)];
    let offset = |site: SiteId| sub(kd.position(site), kd.origin());
    let mut centroids: Vec<Point<D>> = vec![[0.0; D]; count];
    for site in kd.sites() {
        let centroid = &mut centroids[group_of(site)];
        *centroid = add(*centroid, scaled(offset(site), share(site)));
    }
    let away = |site: SiteId| distance(offset(site), centroids[group_of(site)]);
    let mut radii = vec![0.0; count];
    for site in kd.sites() {
        let radius = &mut radii[group_of(site)];
        *radius = length([*radius, share(site).sqrt() * away(site)]);
    }
    real.iter().map(|group| away(group.peak) > MAX_RADII * radii[group_of(group.peak)]).collect()
}
