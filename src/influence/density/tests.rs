//! A polar histogram's counts against the points themselves. The tests of the promise cannot see a
//! small fault here, since an upper bound is seldom reached.

use super::polar_histogram::{PolarHistogram, WeightBounds};
use crate::PointSet;
use crate::geometry::{Frame, with_simd};
use crate::influence::certificate::LocalPoints;
use crate::testing::Weighted;
use crate::testing::inputs::{clumped, reweighted, uniform};
use crate::trees::KdTree;
use fastrand::Rng;

/// Reads polar histograms about the origin from query points in the box [−1, 1]², and returns the
/// mean share of the weight that a bucket leaves in doubt.
fn check_bounds(points: &Weighted<2>, random: &mut Rng) -> f64 {
    let kd = KdTree::new(&PointSet::weighted(points.iter().copied()).unwrap());
    let (span, mut weight_bounds, mut doubts) = ([10.0, 20.0], WeightBounds::default(), Vec::new());
    let polar =
        PolarHistogram::plan(Frame::default(), span, 2f64.sqrt(), 0.002 + 0.06 * random.f64());
    for turn in 0..12 {
        let centre = [(); 2].map(|()| (3.0 * random.f64() - 1.5).clamp(-1.0, 1.0));
        let frame = Frame { centre, scale: f64::from(1 << (turn % 4)) };
        let (wanted, width) = (span.map(|radius| radius * frame.scale), 0.3 * random.f64());
        let local = LocalPoints { kd: &kd, frame: &frame, half_side: 0.0 };
        with_simd!(simd => polar.read(simd, local, wanted, width, &mut weight_bounds)).unwrap();
        let radius_of = |squared: f64| squared.sqrt() / frame.scale;
        assert!(radius_of(weight_bounds.buckets[0].edges[0]) <= span[0]);
        assert!(radius_of(weight_bounds.buckets.last().unwrap().edges[1]) >= span[1]);

        let away =
            |&([x, y], weight): &([f64; 2], f64)| ((x - centre[0]).hypot(y - centre[1]), weight);
        let mut order: Vec<(f64, f64)> = points.iter().map(away).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut rest, mut weight) = (order.into_iter().peekable(), 0.0);
        for bucket in &weight_bounds.buckets {
            while let Some(next) = rest.next_if(|next| next.0 <= radius_of(bucket.edges[1])) {
                weight += next.1;
            }
            assert!(bucket.surely <= weight * (1.0 + 1e-12), "{} of {weight}", bucket.surely);
            assert!(bucket.possibly >= weight * (1.0 - 1e-12), "{} of {weight}", bucket.possibly);
            doubts.push(1.0 - bucket.surely / bucket.possibly);
        }
    }
    doubts.iter().sum::<f64>() / doubts.len() as f64
}

fn spread(points: Weighted<2>, side: f64, corner: [f64; 2]) -> Weighted<2> {
    let placed = |[x, y]: [f64; 2]| [corner[0] + side * x, corner[1] + side * y];
    points.into_iter().map(|(point, weight)| (placed(point), weight)).collect()
}

#[test]
fn a_rose_brackets_the_weight_in_each_ball_closely() {
    let mut random = Rng::with_seed(1);
    for seed in 0..4 {
        let points = spread(reweighted(uniform(20_000, seed), 50.0, seed), 50.0, [-25.0; 2]);
        assert!(check_bounds(&points, &mut random) < 0.04);
    }
}

/// Errors in opposite sectors cannot cancel here.
#[test]
fn a_rose_brackets_a_lone_point_or_a_tight_group_at_any_bearing() {
    let mut random = Rng::with_seed(2);
    for seed in 0..1500 {
        let (count, side) = [(1, 0.0), (150, 0.05), (300, 1.0)][seed as usize % 3];
        let group = if side < 1.0 { uniform(count, seed) } else { clumped(count, seed) };
        let bearing = <[f64; 2]>::from((7.0 * random.f64()).sin_cos());
        let away = 6.0 + 18.0 * random.f64();
        let mut points = spread(group, side, bearing.map(|part| part * away));
        points.extend([([0.0, 0.0], 1.0), ([1e100, -1e100], 1.0)]);
        check_bounds(&points, &mut random);
    }
}
