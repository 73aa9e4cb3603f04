//! The sums and the sectors by themselves, where one site that is misplaced shows.

use super::sectors::{Sectors, WEIGHT_SHIFT};
use super::sites::Rectangle;
use super::solver::BallSolver;
use super::sums::Summer;
use crate::PointSet;
use crate::geometry::{Ball, Bounds, Grid, Point, with_simd};
use crate::influence::Setup;
use crate::influence::density::BallModel;
use crate::influence::pixels::{MAX_SIDE, PixelSpace};
use crate::trees::Trees;
use fastrand::Rng;
use std::sync::Arc;

/// Over a strip of the greatest length, whose pixels are one unit wide and whose middle is the origin.
fn with_solver<T>(points: &[Point<2>], work: impl FnOnce(&BallSolver<'_>) -> T) -> T {
    static SPACE: std::sync::LazyLock<PixelSpace> = std::sync::LazyLock::new(|| {
        let end = 0.5 * f64::from(MAX_SIDE);
        let grid = Grid::new(Bounds::new([-end, -4.0], [end, 4.0]), [MAX_SIDE, 8]);
        PixelSpace::new(&grid, &Bounds::around([0.0; 2], 5e11)).unwrap()
    });
    let trees = Arc::new(Trees::new(PointSet::new(points.iter().copied()).unwrap()));
    let setup = Setup { trees, epsilon: 0.1, exponent: 2.0, min_weight: 0.0 };
    work(&BallSolver::new(&BallModel::new(setup, 2.0, 1.0), &SPACE, 0.1))
}

fn clump(middle: Point<2>, width: f64, count: usize, random: &mut Rng) -> Vec<Point<2>> {
    (0..count).map(|_| middle.map(|along| along + width * (random.f64() - 0.5))).collect()
}

fn squared_distance(a: Point<2>, b: Point<2>) -> f64 {
    (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])
}

/// How many balls get the wrong number of members, with this share of the solver's margin. Each has
/// a site right on its edge, or just outside.
fn wrong_sums(share_of_margin: f64) -> usize {
    let (mut random, mut summer, mut wrong) = (Rng::with_seed(1), Summer::default(), 0);
    // On both sides of each count at which the tree gains a level of forks.
    for count in [1, 8, 9, 64, 65, 512, 513] {
        for (middle, width, centre) in [
            ([0.0, 0.0], 0.01, [32_000.3, 1.7]),
            ([32_000.0, 0.0], 0.01, [32_000.001, 0.002]),
            ([3.0, 1.0], 40.0, [0.5, 0.5]),
            ([4e11, 1e11], 1e5, [1e11, 2e10]),
        ] {
            let points = clump(middle, width, count, &mut random);
            with_solver(&points, |solver| {
                let edges = points.iter().take(20).map(|&point| squared_distance(point, centre));
                for radius_squared in edges.flat_map(|edge| [edge, edge.next_down()]) {
                    let ball = Ball { frame: solver.space.frame.moved_to(centre), radius_squared };
                    let error = share_of_margin * solver.distance_error(radius_squared.sqrt());
                    let inside =
                        points.iter().filter(|&&at| squared_distance(at, centre) <= radius_squared);
                    let rows = summer.sum(solver, &ball, error).rows as usize;
                    wrong += usize::from(rows != inside.count());
                }
            });
        }
    }
    wrong
}

#[test]
fn a_ball_is_summed_exactly_where_single_precision_blurs_its_edge() {
    assert_eq!(wrong_sums(1.0), 0);
    assert!(wrong_sums(0.0) > 0);
}

/// Whether each entry that is read for a pixel of a square holds all the sites within its radius
/// and `extra_rings` more. The sites are one leaf, so no other's slack can hide one that is missed.
fn sectors_hold(seed: u64, extra_rings: f32) -> bool {
    let mut random = Rng::with_seed(seed);
    // The least radius for the side, at the widest rings and at the narrowest.
    let (sides, ring_share) =
        [(2.0, 0.025), (2.0, 0.011), (12.0, 1e-3), (480.0, 2.5e-5)][seed as usize % 4];
    let side = [8.0, 64.0][random.usize(..2)];
    let (from, half_side): (f32, f32) = (sides * side, 0.5 * (side - 1.0));
    let (ring_width, mut sectors) = (ring_share * from, Sectors::default());
    let square = Rectangle { centre: [0.0; 2], half_size: [half_side; 2] };
    sectors.plan(square, [from * from, 4.0 * from * from], ring_width);
    let radii = sectors.span.map(f32::sqrt);
    if radii[1] == 0.0 {
        return true;
    }
    let part_half_side = [0.0, 0.5, 1.5][random.usize(..3)];
    let part_centre =
        [0, 1].map(|_| [-1.0, 1.0, random.f32()][random.usize(..3)] * (half_side - part_half_side));
    let part = Rectangle { centre: part_centre, half_size: [part_half_side; 2] };
    let away = f64::from(radii[0] + random.f32().powi(2) * (radii[1] - radii[0]));
    let (sine, cosine) = (7.0 * random.f64()).sin_cos();
    let middle =
        [away * cosine + f64::from(part_centre[0]), away * sine + f64::from(part_centre[1])];
    // Narrow enough to be counted whole, or not quite.
    let points = clump(middle, 1.5 * f64::from(ring_width), random.usize(1..=8), &mut random);
    with_solver(&points, |solver| {
        let mut weights = Vec::new();
        sectors.fill(&solver.sites);
        with_simd!(simd => sectors.read(simd, &solver.sides, part, radii, &mut weights));
        let unit = solver.sites.weight_unit * f64::from(1 << WEIGHT_SHIFT);
        let corners = Bounds::around(part_centre.map(f64::from), f64::from(part_half_side));
        (0..4).map(|corner| corners.corner(corner)).all(|pixel| {
            weights.iter().zip(1u16..).all(|(&weight, rings)| {
                let radius = radii[0] + (f32::from(rings) + extra_rings) * ring_width;
                let is_inside =
                    |&&at: &&Point<2>| squared_distance(at, pixel) <= f64::from(radius).powi(2);
                points.iter().filter(is_inside).count() as f64 <= f64::from(weight) * unit
            })
        })
    })
}

#[test]
fn sectors_miss_no_site_from_the_corners_of_their_square() {
    assert_eq!((0..1200).find(|&seed| !sectors_hold(seed, 0.0)), None);
    assert!((0..1200).any(|seed| !sectors_hold(seed, 0.25)));
}
