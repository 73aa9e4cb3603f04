//! The bounds on one source, each against the pulls themselves. The tests of the promise cannot
//! see a small fault here, since the gaps between directions leave some room.

use super::directions::Directions;
use super::source::{DistancePower, Entry, PullSource, Term};
use super::tables::Tables;
use crate::PointSet;
use crate::geometry::{Frame, corner_offset, with_simd};
use crate::influence::certificate::LocalPoints;
use crate::trees::{KdNodeId, KdTree};
use fastrand::Rng;

/// Some weighted points near the box [−1, 1]², as one node.
struct Case {
    points: Vec<([f64; 2], f64)>,
    exponent: f64,
    term: Term<2>,
    tables: Tables,
}

impl Case {
    fn pulls(&self, query: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
        self.points.iter().map(move |&([x, y], weight)| {
            let (across, up) = (x - query[0], y - query[1]);
            [across, up].map(|part| weight * part / across.hypot(up).powf(self.exponent + 1.0))
        })
    }
}

fn blended([x, y]: [f64; 2], at_corner: impl Fn(usize) -> f64) -> f64 {
    let share = |[across, up]: [f64; 2]| (1.0 + across * x) * (1.0 + up * y) / 4.0;
    (0..4).map(|corner| share(corner_offset(corner)) * at_corner(corner)).sum()
}

fn for_cases(directions: &Directions<2>, mut check: impl FnMut(&Case, [f64; 2], [f64; 2])) {
    let mut random = Rng::with_seed(1);
    let mut signed = move || 2.0 * random.f64() - 1.0;
    for count in (1..=4).cycle().take(3000) {
        let (away, spread) = (18.0 + 10.0 * signed(), 2.0 + 2.0 * signed());
        let middle = <[f64; 2]>::from((4.0 * signed()).sin_cos()).map(|part| part * away);
        let point = |_| (middle.map(|along| along + spread * signed()), 1.5 + signed());
        let points: Vec<_> = (0..count).map(point).collect();
        let kd = KdTree::new(&PointSet::weighted(points.clone()).unwrap());
        let exponent = (4.0 + 4.0 * signed()).max(1.0);
        let (falloff, mut tables) =
            (&DistancePower::new(exponent), Tables::zeros(4, directions.count()));
        let term = with_simd!(simd => {
            let root = [Entry::Node(KdNodeId::ROOT)];
            let local = LocalPoints { kd: &kd, frame: &Frame::default(), half_side: 1.0 };
            let source = PullSource::four(simd, local, &root, falloff).lane(0);
            let term = Term::new(simd, &source, 1.0, falloff);
            tables.add(simd, directions, &[term], 1.0);
            term
        });
        let case = Case { points, exponent, term, tables };
        (0..4).for_each(|_| check(&case, [signed(), signed()], [signed(), signed()]));
    }
}

#[test]
fn a_sources_pull_is_within_its_error_of_the_blend_of_its_corners() {
    let mut most: f64 = 0.0;
    for_cases(&Directions::for_epsilon(0.1), |case, query, _| {
        let [across, up] = [0, 1].map(|axis| {
            case.pulls(query).map(|pull| pull[axis]).sum::<f64>()
                - blended(query, |corner| case.term.pull_at(corner)[axis])
        });
        most = most.max(across.hypot(up) / case.term.curvature_error);
    });
    assert!((0.4..=1.0).contains(&most), "the bound holds, and is not far off: {most}");
}

#[test]
fn the_tables_bound_every_side_of_every_line_through_the_box() {
    let directions = Directions::for_epsilon(0.1);
    for_cases(&directions, |case, query, through| {
        let tables = &case.tables;
        for index in 0..directions.count() {
            let [across, up] = directions.get(index);
            let along = || case.pulls(query).map(|pull| pull[0] * across + pull[1] * up);
            let is_member = |&([x, y], _): &([f64; 2], f64)| {
                (x - through[0]) * across + (y - through[1]) * up > 0.0
            };
            let members: f64 = along()
                .zip(&case.points)
                .filter(|(_, point)| is_member(point))
                .map(|(pull, _)| pull)
                .sum();
            let [upper, lower] = [&tables.upper, &tables.lower]
                .map(|table| blended(query, |corner| table[tables.row(corner) + index]));
            let rounding = 1e-12 * along().map(f64::abs).sum::<f64>();
            assert!(along().map(|pull| pull.max(0.0)).sum::<f64>() <= upper + rounding);
            // `backward` is for a query point one half side from the line's own.
            let backward = tables.backward[index]
                * (0..2).map(|a| (query[a] - through[a]).abs()).fold(0.0, f64::max);
            assert!(members >= lower - backward - rounding);
        }
    });
}

#[test]
fn every_direction_is_near_one_of_the_fixed_ones() {
    fn check<const D: usize>(epsilon: f64, random: &mut Rng) {
        let directions = Directions::<D>::for_epsilon(epsilon);
        assert!(directions.min_cosine > 1.0 - epsilon / 2.0);
        for _ in 0..500 {
            let any: [f64; D] = std::array::from_fn(|_| random.f64() - 0.5);
            let product =
                |index| directions.get(index).iter().zip(any).map(|(a, b)| a * b).sum::<f64>();
            let length = any.iter().map(|part| part * part).sum::<f64>().sqrt();
            assert!(
                (0..directions.count()).map(product).fold(0.0, f64::max)
                    >= directions.min_cosine * length
            );
        }
    }
    let mut random = Rng::with_seed(2);
    for epsilon in [0.9, 0.1, 0.001] {
        check::<2>(epsilon, &mut random);
        check::<3>(epsilon, &mut random);
    }
}
