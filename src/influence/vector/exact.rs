//! The exact answer: the best cluster is one side of a line or plane through the query point.

use super::Vector;
use super::partition::strongest_sum;
use crate::geometry::{MAGNIFIED, Point, add, dot, length, magnified_offset, scaled};
use crate::influence::{Best, Influence};
use crate::trees::SiteId;

/// Pulls on one query point, with the nearest point's distance as the unit so that none overflows.
pub(super) struct Pulls<const D: usize> {
    pub each: Vec<Point<D>>,
    /// Zero on top of a point, whose pull is then the only one.
    pub unit: f64,
}

impl<const D: usize> Pulls<D> {
    pub fn net(&self) -> Point<D> {
        self.each.iter().fold([0.0; D], |sum, &pull| add(sum, pull))
    }

    /// Which of them make the strongest sum.
    pub fn strongest_side(&self) -> impl Iterator<Item = bool> {
        let best = strongest_sum(&self.each);
        self.each.iter().map(move |&pull| dot(pull, best) > 0.0)
    }
}

impl<const D: usize> Vector<D> {
    /// The pulls of these weighted positions.
    pub(super) fn pulls(
        &self,
        sources: impl Iterator<Item = (Point<D>, f64)> + Clone,
        query: Point<D>,
    ) -> Pulls<D> {
        let distances =
            sources.clone().map(|(position, _)| length(magnified_offset(position, query)));
        let unit = distances.fold(f64::INFINITY, f64::min);
        let pull = |(position, weight): (Point<D>, f64)| {
            let apart = magnified_offset(position, query);
            let away = length(apart);
            if away == 0.0 {
                return std::array::from_fn(|axis| if axis == 0 { weight } else { 0.0 });
            }
            scaled(apart.map(|part| part / away), weight * self.falloff.of(unit / away))
        };
        Pulls { each: sources.map(pull).collect(), unit: unit / MAGNIFIED }
    }

    pub(super) fn pulls_of(&self, sites: &[SiteId], query: Point<D>) -> Pulls<D> {
        let kd = self.kd();
        self.pulls(sites.iter().map(|&site| (kd.position(site), kd.weight(site))), query)
    }

    pub(super) fn strongest_side(&self, query: Point<D>) -> Best {
        let sites: Vec<SiteId> = self.kd().sites().collect();
        let pulls = self.pulls_of(&sites, query);
        let chosen = sites.iter().zip(pulls.strongest_side()).filter(|(_, chosen)| *chosen);
        let members: Vec<SiteId> = chosen.map(|(&site, _)| site).collect();
        Best { influence: self.influence(&members, query), members }
    }

    /// For each whole degree in the first two axes, the share of the best influence that the
    /// half-plane facing that way has.
    pub(super) fn profile(&self, query: Point<D>) -> Vec<[f64; 2]> {
        let pulls = self.pulls_of(&self.kd().sites().collect::<Vec<_>>(), query);
        let best = length(strongest_sum(&pulls.each));
        let mut by_degree = [[0.0; D]; 360];
        for &pull in &pulls.each {
            let degree = pull[1].atan2(pull[0]).to_degrees().rem_euclid(360.0) as usize % 360;
            by_degree[degree] = add(by_degree[degree], pull);
        }
        // The 180 degrees about this one, a turn higher so that none is negative.
        let facing = |degree: usize| {
            (degree + 270..degree + 450).fold([0.0; D], |sum, d| add(sum, by_degree[d % 360]))
        };
        (0..=360).map(|degree| [degree as f64, length(facing(degree)) / best]).collect()
    }
}
