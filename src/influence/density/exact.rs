//! The exact answer: the best cluster is a ball about the query point, so sort by distance.

use super::BallModel;
use crate::geometry::{MAGNIFIED, Point, length, magnified_offset};
use crate::influence::{Best, InfluenceValue};
use crate::trees::SiteId;

impl<const D: usize> BallModel<D> {
    /// The distances are magnified.
    fn by_distance(&self, query: Point<D>) -> Vec<(f64, SiteId)> {
        let kd = self.kd();
        let mut sites: Vec<(f64, SiteId)> = kd
            .sites()
            .map(|site| (length(magnified_offset(kd.position(site), query)), site))
            .collect();
        sites.sort_unstable_by_key(|&(away, site)| (away.to_bits(), site));
        sites
    }

    /// Each ball that is heavy enough, as how many of `sorted` it holds and its influence.
    fn balls<'a>(
        &'a self,
        sorted: &'a [(f64, SiteId)],
    ) -> impl Iterator<Item = (usize, InfluenceValue)> + 'a {
        let mut weight = 0.0;
        sorted.iter().zip(1..).filter_map(move |(&(radius, site), count)| {
            weight += self.kd().weight(site);
            (weight >= self.min_weight || count == sorted.len())
                .then(|| (count, self.influence_of(weight, radius)))
        })
    }

    fn best_of(&self, sorted: &[(f64, SiteId)]) -> (usize, InfluenceValue) {
        let denser = |best: (usize, InfluenceValue), next: (usize, InfluenceValue)| {
            if self.beats(next.1, best.1) { next } else { best }
        };
        self.balls(sorted).reduce(denser).expect("the ball of all the points always competes")
    }

    pub(super) fn densest_ball(&self, query: Point<D>) -> Best {
        let sorted = self.by_distance(query);
        let (count, ball) = self.best_of(&sorted);
        let influence = InfluenceValue { distance: ball.distance / MAGNIFIED, ..ball };
        Best { members: sorted[..count].iter().map(|entry| entry.1).collect(), influence }
    }

    /// Each ball's radius, and its share of the best influence.
    pub(super) fn profile(&self, query: Point<D>) -> Vec<[f64; 2]> {
        let sorted = self.by_distance(query);
        let best = self.best_of(&sorted).1;
        self.balls(&sorted)
            .map(|(_, ball)| [ball.distance / MAGNIFIED, ball.ratio_to(best)])
            .collect()
    }
}
