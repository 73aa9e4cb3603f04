//! The edges of the pixel solvers' domain. Inside it they solve rightly, and outside the probes do.

use super::*;
use crate::influence::pixels::MAX_SIDE;
use crate::testing::inputs::{small_beside_large, uniform};

/// Pixels one unit wide, about the origin.
fn unit_grid(size: [u32; 2]) -> Grid {
    let corner = size.map(|side| 0.5 * f64::from(side));
    Grid::new(Bounds::new(corner.map(|along| -along), corner), size)
}

/// Even points over `unit_grid([side; 2])`.
fn cloud(count: usize, side: f64, seed: u64) -> Weighted<2> {
    unweighted(uniform::<2>(count, seed).into_iter().map(|p| p.0.map(|at| side * (at - 0.5))))
}

/// Checks every `step`th pixel of `part` as a picture fills it. Returns the share that the solver
/// proves by itself.
#[track_caller]
fn check_part(
    diagram: &Diagram,
    points: &Weighted<2>,
    grid: &Grid,
    part: PixelRect,
    step: usize,
) -> f64 {
    let (plan, job) = (diagram.plan(grid, Sampling::Field).unwrap(), Job::default());
    let pictured = each_pixel(plan.carry_out(&[part], &Blocks::new, job.step(1.0)).unwrap());
    assert_eq!(pictured.len() as u64, part.area());
    let alone = solved_in(diagram, grid, part, false);
    let sample: Solved = pictured.iter().chain(&alone).copied().step_by(step).collect();
    check(diagram, points, grid, &sample, &format!("{:?}", grid.bounds()));
    alone.len() as f64 / part.area() as f64
}

#[test]
fn a_small_clump_beside_a_large_one_is_seen_in_views_of_any_width() {
    let points = small_beside_large(60, 1);
    for (exponent, epsilon, width) in
        [(8.0, 0.001, 1456), (8.0, 0.01, 14_000), (7.0, 0.03, MAX_SIDE)]
    {
        let diagram = diagram(&points, with(Model::Falloff, epsilon, exponent));
        let part = PixelRect { min: [width / 2 - 16, 0], max: [width / 2 + 16, 16] };
        assert!(check_part(&diagram, &points, &unit_grid([width, 16]), part, 5) > 0.2);
    }
}

#[test]
fn a_heavy_point_just_under_a_power_of_two_away_is_counted() {
    let grid = unit_grid([64, 64]);
    for (away, is_solved) in [(33, true), (36, true), (39, true), (40, false)] {
        let away = 2f64.powi(away);
        let points = [cloud(600, 64.0, 1), vec![([away - 200.0, 0.0], 1e3 * away)]].concat();
        let diagram = diagram(&points, with(Model::Falloff, 0.1, 1.0));
        let share = check_part(&diagram, &points, &grid, grid.whole(), 97);
        assert_eq!(share > 0.9, is_solved, "{away}");
    }
}

#[test]
fn weights_too_light_for_single_precision_still_pull() {
    let grid = unit_grid([16, 16]);
    for (weight, away, is_solved) in
        [(2e49, 8000.0, false), (1e33, 200.0, false), (1e31, 200.0, true)]
    {
        let others = vec![([0.497, 0.5], 1.0), ([away, 0.0], weight)];
        let points = [cloud(60, 16.0, 2), others].concat();
        let diagram = diagram(&points, with(Model::Vector, 0.1, 8.0));
        let share = check_part(&diagram, &points, &grid, grid.whole(), 1);
        assert_eq!(share > 0.9, is_solved, "{weight}");
    }
}

/// The node's distance and its radius are nearly equal, and each is rounded by thousands of pixels.
#[test]
fn light_points_in_one_node_with_a_far_heavy_one_still_pull() {
    let grid = unit_grid([16, 16]);
    for seed in 0..24 {
        let (sine, cosine) = f64::from(seed).sin_cos();
        let heavy = ([1e11 * cosine, 1e11 * sine], 1e21);
        let points = [cloud(30, 16.0, 3), vec![heavy]].concat();
        let diagram = diagram(&points, with(Model::Vector, 0.1, 8.0));
        assert!(check_part(&diagram, &points, &grid, grid.whole(), 3) > 0.9);
    }
}

#[test]
fn thin_pixels_keep_the_far_points() {
    let points = cloud(150, 1.0, 4);
    for (width, is_solved) in [(1e-40, false), (4e-13, false), (6e-13, true), (1e-3, true)] {
        let wide = Grid::new(Bounds::new([0.0, -1.0], [width, 1.0]), [16, 64]);
        let tall = Grid::new(Bounds::new([-1.0, 0.0], [1.0, width]), [64, 16]);
        for model in [Model::Vector, Model::Density] {
            let diagram = diagram(&points, certified(model, 0.1));
            for grid in [&wide, &tall] {
                let share = check_part(&diagram, &points, grid, grid.whole(), 37);
                assert_eq!(share > 0.9, is_solved, "{width}, {model:?}");
            }
        }
    }
}

#[test]
fn the_end_of_the_longest_strip_is_solved_and_a_longer_one_is_probed() {
    let end = 0.5 * f64::from(MAX_SIDE) - 8.0;
    let points = unweighted(cloud(80, 30.0, 5).into_iter().map(|([x, y], _)| [x + end, y]));
    for settings in each_setting(&points) {
        for width in [MAX_SIDE, MAX_SIDE + 1] {
            let part = PixelRect { min: [width - 16, 0], max: [width, 8] };
            let diagram = diagram(&points, settings);
            let share = check_part(&diagram, &points, &unit_grid([width, 8]), part, 5);
            assert_eq!(share > 0.9, width == MAX_SIDE, "{settings:?}");
        }
    }
}

/// Single pixels read the sectors of every level there, and squares share balls that lean.
#[test]
fn pixels_beside_a_crowd_keep_the_promise_at_a_fine_epsilon() {
    let (points, grid) = (cloud(12_000, 100.0, 6), unit_grid([1024, 1024]));
    for (epsilon, column) in [(0.1, 600), (0.01, 600), (0.01, 1000), (0.003, 1000)] {
        let diagram = diagram(&points, certified(Model::Density, epsilon));
        let part = PixelRect { min: [column, 500], max: [column + 24, 524] };
        assert_eq!(check_part(&diagram, &points, &grid, part, 37), 1.0);
    }
}
