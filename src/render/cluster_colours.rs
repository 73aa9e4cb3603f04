//! One colour for each cluster, such that clusters which share most members look alike.
//!
//! Hue comes from where a cluster is and lightness from its weight, so groups and their
//! territories stand out. A handful of points reads better with plainly different colours, so
//! there each point has a hue of its own, and a cluster mixes its members'.
//!
//! The numbers in the formulas were chosen by eye, to keep colours inside sRGB and dots legible.

use super::colour::{Oklab, Rgba};
use crate::diagram::Sites;
use crate::geometry::Point;
use crate::points::Aggregate;
use crate::scene::{Palette, Style};
use crate::trees::SiteId;
use std::collections::HashMap;

/// Up to this many sites, every subset gets its colour in advance.
pub(super) const MAX_OWN_HUES: usize = 10;
/// Turning by this gives hues that stay apart however many are taken.
const GOLDEN_ANGLE: f32 = 2.399_963;
/// The middle and the spread of the points are taken from about this many.
const SAMPLE_SIZE: usize = 50_000;

/// A cluster's position in colour space, before a theme or palette is chosen.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Shade {
    /// At most 1 long.
    tint: [f32; 2],
    /// 0 for one point, and 1 for all of them.
    heaviness: f32,
}

#[derive(Debug, Default)]
pub(crate) struct ClusterColours {
    few: HashMap<u64, Shade>,
    /// Relative to the aggregates' origin.
    middle: Point<2>,
    spread: f64,
    lightest: f64,
    total: f64,
    log_range: f32,
}

impl ClusterColours {
    pub fn new(sites: Option<&Sites>) -> Self {
        let Some(sites) = sites else { return Self::default() };
        let sample = || sites.sample(SAMPLE_SIZE);
        // Quantiles, so that moving one point, however far, leaves the other colours alone.
        let quantile = |mut values: Vec<f64>, share: f64| {
            let rank = (share * values.len() as f64) as usize;
            *values.select_nth_unstable_by(rank, f64::total_cmp).1
        };
        let middle = [0, 1].map(|axis| {
            let along = || sample().map(|site| site.position[axis]).collect();
            0.5 * (quantile(along(), 0.15) + quantile(along(), 0.85))
        });
        let away = sample().map(|site| crate::geometry::distance(site.position, middle));
        let lightest = quantile(sample().map(|site| site.weight).collect(), 0.25);
        Self {
            few: if sites.len() <= MAX_OWN_HUES { every_subset(sites) } else { HashMap::new() },
            middle: crate::geometry::sub(middle, sites.origin()),
            spread: quantile(away.collect(), 0.85),
            lightest,
            total: sites.total_weight(),
            log_range: (sites.total_weight() / lightest).log2() as f32,
        }
    }

    #[inline]
    pub fn shade(&self, cluster: &Aggregate<2>) -> Shade {
        if !self.few.is_empty() {
            return self.few.get(&cluster.id).copied().unwrap_or_default();
        }
        let centroid = cluster.centroid_offset();
        let [x, y] =
            [0, 1].map(|a| ((centroid[a] - self.middle[a]) / self.spread).clamp(-1e3, 1e3) as f32);
        let away = (x * x + y * y).sqrt().max(1e-6);
        // Small clusters share few members with their neighbours, so they may differ more.
        let freedom = 1.0 / (cluster.rows as f32).powf(0.8);
        let [turn, lift] =
            [0, 16].map(|shift| f32::from((cluster.id >> shift) as i16) / 32768.0 * freedom);
        // The twist tells apart groups that lie in the same direction from the middle.
        let (sine, cosine) = (0.6 + 2.2 * away.min(2.0) + 0.45 * turn).sin_cos();
        let saturation = (5.0 * away).min(1.0) / away;
        // The logarithm parts small clusters, and the plain share parts half of the points from all.
        let order = ((cluster.weight / self.lightest) as f32).log2() / self.log_range;
        let heaviness = 0.7 * order + 0.3 * (cluster.weight / self.total) as f32;
        Shade {
            tint: [saturation * (x * cosine - y * sine), saturation * (x * sine + y * cosine)],
            heaviness: heaviness.clamp(0.0, 1.0) + 0.2 * lift,
        }
    }
}

/// Hues follow the points' order in the input, so moving a point changes none of them.
fn every_subset(all: &Sites) -> HashMap<u64, Shade> {
    let mut sites: Vec<SiteId> = all.ids().collect();
    sites.sort_by_key(|&site| all.rows_of(&[site])[0]);
    let subset = |set: u32| {
        let members = || (0..sites.len()).filter(move |index| set >> index & 1 == 1);
        let id = members().map(|index| all.aggregate(sites[index])).sum::<Aggregate<2>>().id;
        let hues = members().map(|index| (4.2 + GOLDEN_ANGLE * index as f32).sin_cos());
        let [x, y] = hues.fold([0.0, 0.0], |sum, (sine, cosine)| [sum[0] + cosine, sum[1] + sine]);
        let (size, length) = (set.count_ones() as f32, f32::hypot(x, y).max(1e-3));
        let saturation = (0.45 + 0.55 * length / size) / length;
        (
            id,
            Shade {
                tint: [x * saturation, y * saturation],
                heaviness: 1.25 * (1.0 - size.powf(-0.9)),
            },
        )
    };
    (1..1 << sites.len()).map(subset).collect()
}

impl Shade {
    #[inline]
    pub fn colour(self, style: &Style) -> Rgba {
        let [lone, all] = style.theme.pick([0.68, 0.915], [0.66, 0.34]);
        let lightness = lone + (all - lone) * self.heaviness;
        let chroma = 0.125 - 0.065 * self.heaviness;
        let [a, b] = self.tint;
        match style.palette {
            Palette::Full => Oklab { lightness, tint: [chroma * a, chroma * b] },
            // What red against green would have shown goes into lightness.
            Palette::Safe => Oklab {
                lightness: lightness - 0.03 + (0.1 - 0.05 * self.heaviness) * a,
                tint: [0.2 * chroma * b, 1.15 * chroma * b],
            },
        }
        .to_rgba()
    }

    /// For a legend. It is grey, since any hue would be taken for some cluster's.
    pub fn example(heaviness: f32) -> Self {
        Self { tint: [0.0; 2], heaviness }
    }
}
