//! The sites that belong to no group: isolated sites, and a background.
//!
//! A site's *depth* is how far its log density is below that of its group's core. In the tails
//! of a group, each step of depth holds fewer sites by a steady or growing factor. A background
//! shows as a knee in that histogram, after which it stops falling.

use super::density::DensityGraph;
use crate::trees::SiteId;

/// The histogram's bins are about as wide as the density's noise.
const BIN_DEPTH: f64 = 0.25;
/// Enough for a background that is 1e10 times fainter than the groups.
const BINS: usize = 96;
/// Chance alone puts the sites of an even shape up to this deep.
const MIN_KNEE_DEPTH: f64 = 1.25;
/// The counts on either side of a knee have a geometric mean of this many times its own. A
/// Gaussian gives 1.
const KNEE_RATIO: f64 = 1.4;
/// Past a knee, the count keeps this share of itself. In a Gaussian it keeps at most 0.6.
const PLATEAU_SHARE: f64 = 0.6;
/// The two tests must pass by this many standard deviations of a count. The first is the
/// stricter, because it is tried at many widths.
const KNEE_DEVIATIONS: f64 = 3.5;
const PLATEAU_DEVIATIONS: f64 = 2.0;
/// Fewer sites than this past a knee may be the clumped tail of a small sample.
const MIN_PLATEAU_SITES: f64 = 10.0;
/// A background fills the space. Thinner sites are the sparse end of a curve.
const MAX_BACKGROUND_THINNESS: f64 = 1.5;
/// A site this far above the background, in log density, is most likely its group's own.
const ABOVE_BACKGROUND: f64 = 1.5;
/// Added to an isolated site's least depth, so that the outermost site of a small group stays in it.
const ISOLATED_MARGIN: f64 = 2.0;

struct Core {
    /// The upper quartile of the group's log density, on which a background has little effect.
    level: f64,
    /// Below this, one site takes up more room than the whole group would at the core's density.
    isolated_level: f64,
}

/// Whether each site is noise. `labels` gives every site one of `count` groups.
pub(super) fn find_noise<const D: usize>(
    graph: &DensityGraph<D>,
    labels: &[u32],
    count: usize,
) -> Vec<bool> {
    let cores = cores(graph, labels, count);
    let core_of = |site: SiteId| &cores[labels[site.index()] as usize];
    let level = |site: SiteId| f64::from(graph.level(site));
    let depth = |site: SiteId| core_of(site).level - level(site);
    let knee = knee_depth(graph.kd.sites().map(depth));
    let past_knee: Vec<SiteId> = graph.kd.sites().filter(|&site| depth(site) > knee).collect();
    let ceiling = if past_knee.is_empty() || thinness(graph, &past_knee) > MAX_BACKGROUND_THINNESS {
        f64::NEG_INFINITY
    } else {
        level_quantile(graph, past_knee, 0.5) + ABOVE_BACKGROUND
    };
    let is_noise = |site: SiteId| {
        level(site) < core_of(site).isolated_level || (depth(site) > knee && level(site) < ceiling)
    };
    let mut noise: Vec<bool> = graph.kd.sites().map(is_noise).collect();
    graph.isolated.iter().for_each(|site| noise[site.index()] = true);
    noise
}

fn cores<const D: usize>(graph: &DensityGraph<D>, labels: &[u32], count: usize) -> Vec<Core> {
    let mut members = vec![Vec::new(); count];
    for (site, &group) in graph.kd.sites().zip(labels) {
        members[group as usize].push(site);
    }
    let core = |sites: Vec<SiteId>| {
        let isolated_depth = thinness(graph, &sites) * (sites.len() as f64).ln() + ISOLATED_MARGIN;
        let level = level_quantile(graph, sites, 0.75);
        Core { level, isolated_level: level - isolated_depth }
    };
    members.into_iter().map(core).collect()
}

fn thinness<const D: usize>(graph: &DensityGraph<D>, sites: &[SiteId]) -> f64 {
    let each = sites.iter().map(|site| f64::from(graph.neighbourhoods[site.index()].thinness));
    each.sum::<f64>() / sites.len() as f64
}

fn level_quantile<const D: usize>(graph: &DensityGraph<D>, sites: Vec<SiteId>, share: f64) -> f64 {
    let mut levels: Vec<f32> = sites.into_iter().map(|site| graph.level(site)).collect();
    let rank = (share * levels.len() as f64) as usize;
    f64::from(*levels.select_nth_unstable_by(rank, f32::total_cmp).1)
}

/// The depth of the histogram's sharpest knee, or infinity if it has none.
fn knee_depth(depths: impl Iterator<Item = f64>) -> f64 {
    let mut bins = [0.0; BINS];
    for depth in depths.filter(|&depth| depth >= 0.0) {
        if let Some(bin) = bins.get_mut((depth / BIN_DEPTH) as usize) {
            *bin += 1.0;
        }
    }
    let around = |edge: usize| -> f64 { bins[edge - 1] + bins[edge] };
    let (mut best_depth, mut best_ratio) = (f64::INFINITY, 1.0);
    for edge in (MIN_KNEE_DEPTH / BIN_DEPTH) as usize..BINS {
        let count = around(edge);
        let deviation = (count + 1.0).sqrt();
        let plateau = MIN_PLATEAU_SITES.max(PLATEAU_SHARE * count + PLATEAU_DEVIATIONS * deviation);
        // From 2, so that the three counts share no bin.
        for step in 2..edge.min(BINS - edge) {
            let (before, after) = (around(edge - step), around(edge + step));
            let ratio =
                (before * after).sqrt() / (KNEE_RATIO * count + KNEE_DEVIATIONS * deviation);
            if ratio > best_ratio && after > plateau {
                (best_depth, best_ratio) = (edge as f64 * BIN_DEPTH, ratio);
            }
        }
    }
    best_depth
}
