//! The exact answer: the best cluster is a ball about the place, so sort by distance.

use super::{Density, strength_of, volume};
use crate::geometry::{MAGNIFIED, Point, length, magnified_offset};
use crate::influence::{Best, Strength};
use crate::trees::SiteId;

impl<const D: usize> Density<D> {
    /// The distances are magnified.
    fn by_distance(&self, place: Point<D>) -> Vec<(f64, SiteId)> {
        let kd = self.kd();
        let mut sites: Vec<(f64, SiteId)> = kd
            .sites()
            .map(|site| (length(magnified_offset(kd.position(site), place)), site))
            .collect();
        sites.sort_unstable_by_key(|&(away, site)| (away.to_bits(), site));
        sites
    }

    /// Each ball that is heavy enough, as how many of `sorted` it holds and its influence.
    fn balls<'a>(
        &'a self,
        sorted: &'a [(f64, SiteId)],
    ) -> impl Iterator<Item = (usize, Strength)> + 'a {
        let mut weight = 0.0;
        sorted.iter().zip(1..).filter_map(move |(&(radius, site), count)| {
            weight += self.kd().weight(site);
            (weight >= self.min_weight || count == sorted.len())
                .then(|| (count, strength_of::<D>(weight, radius)))
        })
    }

    fn best_of(&self, sorted: &[(f64, SiteId)]) -> (usize, Strength) {
        let denser = |best: (usize, Strength), next: (usize, Strength)| {
            let growth = volume::<D>(next.1.distance / best.1.distance);
            if next.1.weight / best.1.weight > growth { next } else { best }
        };
        self.balls(sorted).reduce(denser).expect("the ball of all the points always competes")
    }

    pub(super) fn densest_ball(&self, place: Point<D>) -> Best {
        let sorted = self.by_distance(place);
        let (count, ball) = self.best_of(&sorted);
        let strength = Strength { distance: ball.distance / MAGNIFIED, ..ball };
        Best { members: sorted[..count].iter().map(|entry| entry.1).collect(), strength }
    }

    /// Each ball's radius, and its share of the best influence.
    pub(super) fn profile(&self, place: Point<D>) -> Vec<[f64; 2]> {
        let sorted = self.by_distance(place);
        let best = self.best_of(&sorted).1;
        self.balls(&sorted)
            .map(|(_, ball)| [ball.distance / MAGNIFIED, ball.ratio_to(best)])
            .collect()
    }
}
