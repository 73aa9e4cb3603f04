//! The nearest model: F({p}, q) is one over the distance, and only single points compete.
//! Its diagram is the ordinary Voronoi diagram.

mod certificate;
mod paper;

use super::certificate::StateStack;
use super::*;
use crate::geometry::distance;
use crate::trees::KdTree;

pub(super) const ABOUT: About = About {
    name: "nearest",
    title: "Nearest",
    summary: "The ordinary Voronoi diagram: each place goes to its nearest point, whatever it weighs.",
    uses_exponent: false,
    uses_min_weight: false,
};

pub(super) fn build<const D: usize>(setup: Setup<D>) -> Box<dyn Influence<D>> {
    Box::new(Nearest { trees: setup.trees, epsilon: setup.epsilon })
}

struct Nearest<const D: usize> {
    trees: Arc<Trees<D>>,
    epsilon: f64,
}

fn influence_at(distance: f64) -> InfluenceValue {
    InfluenceValue { weight: 1.0, distance, power: 1.0 }
}

impl<const D: usize> Nearest<D> {
    fn kd(&self) -> &KdTree<D> {
        &self.trees.kd
    }

    #[inline(always)]
    fn cluster(&self, site: SiteId, away: f64, guarantee: f64) -> Cluster<D> {
        let aggregate = self.kd().aggregate(site);
        Cluster { locus: Locus::Site(site), aggregate, guarantee, influence: influence_at(away) }
    }
}

impl<const D: usize> Influence<D> for Nearest<D> {
    fn influence(&self, members: &[SiteId], query: Point<D>) -> InfluenceValue {
        let distances = members.iter().map(|&site| distance(self.kd().position(site), query));
        influence_at(distances.fold(0.0, f64::max))
    }

    fn best(&self, query: Point<D>) -> Best {
        let (site, away) = self.kd().nearest(query);
        Best { members: vec![site], influence: influence_at(away) }
    }

    fn explain(&self, members: &[SiteId], _: &Locus<D>, query: Point<D>) -> Explanation<D> {
        let (best, radius) = (self.best(query).influence, self.influence(members, query).distance);
        let mut rivals: Vec<[f64; 2]> =
            (self.kd().sites().map(|site| self.influence(&[site], query)))
                .map(|rival| [rival.distance, rival.ratio_to(best)])
                .collect();
        rivals.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        Explanation { outline: Outline::Ball { radius }, axis: "distance", rivals, chosen: radius }
    }

    fn far_locus(&self) -> Locus<D> {
        Locus::Site(self.kd().nearest(self.kd().origin()).0)
    }

    fn far_guarantee(&self, relative_radius: f64) -> f64 {
        (1.0 - relative_radius) / (1.0 + relative_radius)
    }

    fn prover(&self, root: &Bounds<D>) -> Box<dyn Prover<D> + '_> {
        StateStack::boxed(self, root)
    }

    fn assignment<'a>(&'a self, tree: &'a DistanceTree<D>, _: f64) -> Box<dyn Assignment<D> + 'a> {
        Box::new(paper::NearestRecorded { model: self, tree })
    }
}
