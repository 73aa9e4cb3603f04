//! The nearest model: F({p}, q) is one over the distance, and only single points compete.
//! Its diagram is the ordinary Voronoi diagram.

mod certificate;
mod paper;

use super::certificate::Levels;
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

pub(super) fn influence<const D: usize>(setup: Setup<D>) -> Box<dyn Influence<D>> {
    Box::new(Nearest { forest: setup.forest, epsilon: setup.epsilon })
}

struct Nearest<const D: usize> {
    forest: Arc<Forest<D>>,
    epsilon: f64,
}

fn strength_at(distance: f64) -> Strength {
    Strength { weight: 1.0, distance, power: 1.0 }
}

impl<const D: usize> Nearest<D> {
    fn kd(&self) -> &KdTree<D> {
        &self.forest.kd
    }

    #[inline(always)]
    fn choice(&self, site: SiteId, away: f64, guarantee: f64) -> Choice<D> {
        let tally = self.kd().tally(site);
        Choice { shape: Shape::Site(site), tally, guarantee, strength: strength_at(away) }
    }
}

impl<const D: usize> Influence<D> for Nearest<D> {
    fn strength(&self, members: &[SiteId], place: Point<D>) -> Strength {
        let distances = members.iter().map(|&site| distance(self.kd().position(site), place));
        strength_at(distances.fold(0.0, f64::max))
    }

    fn best(&self, place: Point<D>) -> Best {
        let (site, away) = self.kd().nearest(place);
        Best { members: vec![site], strength: strength_at(away) }
    }

    fn explain(&self, members: &[SiteId], _: &Shape<D>, place: Point<D>) -> Explanation<D> {
        let (best, radius) = (self.best(place).strength, self.strength(members, place).distance);
        let mut rivals: Vec<[f64; 2]> =
            (self.kd().sites().map(|site| self.strength(&[site], place)))
                .map(|rival| [rival.distance, rival.ratio_to(best)])
                .collect();
        rivals.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
        Explanation { outline: Outline::Ball { radius }, axis: "distance", rivals, chosen: radius }
    }

    fn far_shape(&self) -> Shape<D> {
        Shape::Site(self.kd().nearest(self.kd().origin()).0)
    }

    fn far_guarantee(&self, nearness: f64) -> f64 {
        (1.0 - nearness) / (1.0 + nearness)
    }

    fn prover(&self, root: &Bounds<D>) -> Box<dyn Prover<D> + '_> {
        Levels::boxed(self, root)
    }

    fn assignment<'a>(&'a self, tree: &'a DistanceTree<D>, _: f64) -> Box<dyn Assignment<D> + 'a> {
        Box::new(paper::LeastRecorded { model: self, tree })
    }
}
