//! Merges the basins from the densest saddle down, and measures how distinct each merge's two
//! sides are.

use super::basins::{Basins, Border};
use super::density::{DensityGraph, MAX_NEIGHBOURS};
use crate::job::{Cancelled, Job};
use crate::trees::{DisjointSets, SiteId};

// "Scores" in docs/groups.md shows how little each of these matters near its value.

/// How much the sides' mean height counts beside the lower peak's. A mean is less noisy.
const MEAN_HEIGHT_FACTOR: f64 = 1.0;
/// How much a neck counts: a border narrower than those inside the two sides.
const NECK_FACTOR: f64 = 0.55;
/// Neither counts for more than this many times the lower peak's height. Else any bump in a
/// background would stand out, through the height of the group beside it.
const MAX_PEAK_MULTIPLE: f64 = 3.0;
/// A border of about this many links can be chance, however thick the sides are.
const CHANCE_WIDTH: f64 = 5.0;
/// Random points have at least this mean closeness.
const RANDOM_CLOSENESS: f64 = 0.6;
/// The noise of evenly spaced points, as a share of that of random ones.
const EVEN_NOISE: f64 = 0.7;
/// The wide thinness of points that fill the space. A few walks never end quite evenly.
const FULL_THINNESS: f64 = 1.2;
/// More sites than this give chance more tries, and its deepest valley grows as this power.
const MANY_SITES: f64 = 10_000.0;
const MANY_SITES_EXPONENT: f64 = 0.1;
/// Noise falls as this power of the number of neighbours. It is under a half because a saddle is
/// an extreme of the noise, and not a mean.
const NOISE_EXPONENT: f64 = 0.4;
/// The power of the ratio of the sides' sizes. A large side sheds many small bumps by chance.
const BALANCE_EXPONENT: f64 = 0.05;
/// A side with fewer sites than this share of a neighbourhood borrows most of its density.
const SMALL_SHARE: f64 = 0.35;

/// The link at which two sides meet.
#[derive(Debug, Clone, Copy)]
pub(super) struct Merge {
    pub saddle: [SiteId; 2],
    /// The depth of the valley between the sides, over the density's noise.
    pub contrast: f64,
    /// The weight of the lighter side.
    pub weight: f64,
}

/// Sums over the sites of some merged basins.
#[derive(Debug, Clone, Copy, Default)]
struct Side {
    sites: f64,
    weight: f64,
    level: f64,
    thinness: f64,
    wide_thinness: f64,
    closeness: f64,
    weight_variance: f64,
    /// The highest level, and the widest border inside. These two are not sums.
    peak: f64,
    thickness: f64,
}

impl Side {
    fn joined(&self, other: &Self, width: f64) -> Self {
        Self {
            sites: self.sites + other.sites,
            weight: self.weight + other.weight,
            level: self.level + other.level,
            thinness: self.thinness + other.thinness,
            wide_thinness: self.wide_thinness + other.wide_thinness,
            closeness: self.closeness + other.closeness,
            weight_variance: self.weight_variance + other.weight_variance,
            peak: self.peak.max(other.peak),
            thickness: self.thickness.max(other.thickness).max(width),
        }
    }
}

/// The merges that join all the basins, in the order in which they happen.
pub(super) fn merge_basins<const D: usize>(
    graph: &DensityGraph<D>,
    basins: &Basins,
    job: &Job,
) -> Result<Vec<Merge>, Cancelled> {
    let mut sides = basin_sides(graph, basins);
    let mut sets = DisjointSets::new(sides.len());
    let mut borders_of: Vec<Vec<&Border>> = vec![Vec::new(); sides.len()];
    for border in &basins.borders {
        for basin in border.basins {
            borders_of[basin as usize].push(border);
        }
    }
    let neighbours = graph.neighbour_count as f64;
    let tries = (graph.kd.len() as f64 / MANY_SITES).max(1.0).powf(MANY_SITES_EXPONENT);
    let precision = (neighbours / MAX_NEIGHBOURS as f64).powf(NOISE_EXPONENT) / tries;
    let mut merges = Vec::with_capacity(sides.len() - 1);
    for border in &basins.borders {
        let [a, b] = border.basins.map(|basin| sets.find(basin as usize));
        if a == b {
            continue;
        }
        job.check()?;
        // Reading only the shorter list keeps the total cost at n log n.
        let mut lists = [a, b].map(|root| std::mem::take(&mut borders_of[root]));
        lists.sort_by_key(Vec::len);
        let [shorter, mut longer] = lists;
        let mut width = 0.0;
        for other in shorter {
            let roots = other.basins.map(|basin| sets.find(basin as usize));
            if roots == [a, b] || roots == [b, a] {
                width += f64::from(other.width_at(border.level));
            } else if roots[0] != roots[1] {
                longer.push(other);
            }
        }
        let pair = [sides[a], sides[b]];
        let contrast = depth(&pair, f64::from(border.level), width) / noise(&pair)
            * precision
            * size_factor(&pair, neighbours);
        let weight = pair[0].weight.min(pair[1].weight);
        merges.push(Merge { saddle: border.saddle, contrast, weight });
        sets.join(a, b);
        let root = sets.find(a);
        sides[root] = pair[0].joined(&pair[1], width);
        borders_of[root] = longer;
    }
    Ok(merges)
}

fn basin_sides<const D: usize>(graph: &DensityGraph<D>, basins: &Basins) -> Vec<Side> {
    let empty = |&peak| Side { peak: f64::from(graph.level(peak)), ..Side::default() };
    let mut sides: Vec<Side> = basins.peaks.iter().map(empty).collect();
    for (site, around) in graph.kd.sites().zip(&graph.neighbourhoods) {
        let side = &mut sides[basins.of(site)];
        side.sites += 1.0;
        side.weight += graph.kd.weight(site);
        side.level += f64::from(graph.level(site));
        side.thinness += f64::from(around.thinness);
        side.wide_thinness += f64::from(around.wide_thinness);
        side.closeness += f64::from(around.closeness);
        side.weight_variance += f64::from(around.weight_variance);
    }
    sides
}

fn mean_of(pair: &[Side; 2], value: impl Fn(&Side) -> f64) -> f64 {
    0.5 * (value(&pair[0]) + value(&pair[1]))
}

/// How far, in log density, the sides stand above a saddle at `level`.
fn depth(pair: &[Side; 2], level: f64, width: f64) -> f64 {
    let peak = (pair[0].peak.min(pair[1].peak) - level).max(0.0);
    let limit = MAX_PEAK_MULTIPLE * peak;
    let mean = mean_of(pair, |side| (side.level / side.sites - level).clamp(0.0, limit));
    let neck = (pair[0].thickness.min(pair[1].thickness) / (width + CHANCE_WIDTH)).max(1.0).ln();
    peak + MEAN_HEIGHT_FACTOR * mean + NECK_FACTOR * neck.min(limit)
}

/// The depth of the valleys that chance makes, as a multiple of that among random points that
/// fill the space.
fn noise(pair: &[Side; 2]) -> f64 {
    // Along a curve the density is noisier, and in a strip no path leads round a chance gap.
    let thinness = mean_of(pair, |side| side.thinness / side.sites)
        * mean_of(pair, |side| side.wide_thinness / side.sites)
        / FULL_THINNESS;
    let closeness = (pair[0].closeness + pair[1].closeness) / (pair[0].sites + pair[1].sites);
    let randomness = (closeness / RANDOM_CLOSENESS).min(1.0);
    let of_positions = (EVEN_NOISE.powi(2) * (1.0 - randomness) + randomness).sqrt();
    let of_weights = mean_of(pair, |side| side.weight_variance / side.sites).sqrt();
    (thinness * of_positions).hypot(of_weights)
}

fn size_factor(pair: &[Side; 2], neighbours: f64) -> f64 {
    let (few, many) = (pair[0].sites.min(pair[1].sites), pair[0].sites.max(pair[1].sites));
    (few / many).powf(BALANCE_EXPONENT) * (few / (SMALL_SHARE * neighbours)).min(1.0).sqrt()
}
