//! A colour that follows from a cluster alone, for views of many points. Clusters that share most
//! members look alike.
//!
//! A single point has one of the points' hues. A larger cluster's hue comes from where it is, and it
//! is paler as it gets heavier, so that groups stand out.

use super::point_hues::{direction_of, hue_by_chance};
use super::tones::blend;
use crate::diagram::Sites;
use crate::geometry::Point;
use crate::points::Aggregate;
use crate::render::Rgba;
use crate::scene::Style;

/// The heaviest clusters keep some hue, since in the vector model they fill the view.
const MAX_PALENESS: f32 = 0.85;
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
            middle: crate::geometry::sub(middle, sites.origin()),
            spread: quantile(away.collect(), 0.85),
            lightest,
            total: sites.total_weight(),
            log_range: (sites.total_weight() / lightest).log2() as f32,
        }
    }

    #[inline]
    pub fn shade(&self, cluster: &Aggregate<2>) -> Shade {
        if cluster.rows == 1 {
            return Shade { tint: direction_of(hue_by_chance(cluster.id)), heaviness: 0.0 };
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

impl Shade {
    #[inline]
    pub fn colour(self, style: &Style) -> Rgba {
        blend(self.tint, MAX_PALENESS * self.heaviness, style.palette, style.theme)
    }
}
