mod cuts;
mod invariance;
mod shapes;

use super::*;
use crate::geometry::Point;
use crate::points::PointSet;
use crate::testing::Weighted;
use crate::testing::inputs::unweighted;
use fastrand::Rng;
use std::collections::{BTreeSet, HashMap};
use std::f64::consts::TAU;

/// Some points with their hierarchy, and the site of each.
struct Grouped<const D: usize> {
    kd: KdTree<D>,
    hierarchy: Hierarchy,
    sites: Vec<SiteId>,
}

impl<const D: usize> Grouped<D> {
    fn weighted(points: &Weighted<D>) -> Self {
        let kd = KdTree::new(&PointSet::weighted(points.iter().copied()).unwrap());
        let hierarchy = Hierarchy::new(&kd, &Job::default()).unwrap();
        let key = |point: Point<D>| point.map(|value| (value + 0.0).to_bits());
        let by_place: HashMap<_, _> =
            kd.sites().map(|site| (key(kd.position(site)), site)).collect();
        let sites = points.iter().map(|&(point, _)| by_place[&key(point)]).collect();
        Self { kd, hierarchy, sites }
    }

    fn new(points: &[Point<D>]) -> Self {
        Self::weighted(&unweighted(points.iter().copied()))
    }

    fn count(&self) -> usize {
        self.hierarchy.natural_count(0.0)
    }

    /// Each point's natural group, in the order of the input.
    fn labels(&self) -> Vec<u32> {
        let labels = self.hierarchy.cut(self.count(), 0.0).labels;
        self.sites.iter().map(|site| labels[site.index()]).collect()
    }
}

fn share_of(labels: &[u32], label: u32) -> f64 {
    labels.iter().filter(|&&other| other == label).count() as f64 / labels.len() as f64
}

/// Asserts that the natural groups are `shapes`, each with at least `share` of its points.
#[track_caller]
fn assert_found<const D: usize>(shapes: &[Vec<Point<D>>], share: f64, case: &str) {
    let grouped = Grouped::new(&shapes.concat());
    assert_eq!(grouped.count(), shapes.len(), "{case}");
    assert_labelled(&grouped.labels(), shapes, share, case);
}

/// `labels` starts with those of the points of `shapes`.
#[track_caller]
fn assert_labelled<T>(mut labels: &[u32], shapes: &[Vec<T>], share: f64, case: &str) {
    let mut seen = BTreeSet::new();
    for (index, shape) in shapes.iter().enumerate() {
        let own = labels.split_off(..shape.len()).unwrap();
        let group = (0..shapes.len() as u32).find(|&group| share_of(own, group) >= share);
        assert!(group.is_some_and(|group| seen.insert(group)), "{case}: shape {index}");
    }
}

/// Seeded shapes.
struct Sampler(Rng);

impl Sampler {
    fn new(seed: u64) -> Self {
        Self(Rng::with_seed(seed))
    }

    fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.0.f64()).ln()).sqrt() * (TAU * self.0.f64()).cos()
    }

    fn blob<const D: usize>(
        &mut self,
        count: usize,
        centre: Point<D>,
        deviation: f64,
    ) -> Vec<Point<D>> {
        (0..count).map(|_| centre.map(|along| along + deviation * self.normal())).collect()
    }

    fn rectangle(&mut self, count: usize, min: Point<2>, size: Point<2>) -> Vec<Point<2>> {
        (0..count).map(|_| [0, 1].map(|axis| min[axis] + size[axis] * self.0.f64())).collect()
    }

    /// Points at random along a curve over 0 to 1, blurred by `deviation`.
    fn curve(
        &mut self,
        count: usize,
        deviation: f64,
        at: impl Fn(f64) -> Point<2>,
    ) -> Vec<Point<2>> {
        (0..count)
            .map(|_| at(self.0.f64()).map(|along| along + deviation * self.normal()))
            .collect()
    }

    /// Five Gaussians, about ten deviations apart, with `each` points in each.
    fn five_blobs(&mut self, each: usize) -> Vec<Vec<Point<2>>> {
        let centres = [[0.0, 0.0], [16.0, 1.0], [8.0, 8.0], [-1.0, 15.0], [15.0, 17.0]];
        centres.map(|centre| self.blob(each, centre, 1.0)).into()
    }
}

fn polar(radius: f64, turns: f64) -> Point<2> {
    [radius * (TAU * turns).cos(), radius * (TAU * turns).sin()]
}

fn lattice(side: usize) -> Vec<Point<2>> {
    (0..side * side).map(|index| [index % side, index / side].map(|step| step as f64)).collect()
}
