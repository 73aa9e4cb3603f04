//! The pixel solvers, held against the oracle pixel by pixel.

mod domain;

use super::pass::{Pass, Reach};
use super::*;
use crate::diagram::verify::each_pixel;
use crate::geometry::Grid;
use crate::influence::pixels::Unfilled;
use crate::job::Job;
use crate::points::Pattern;
use crate::testing::inputs::{awkward, unweighted, varied};
use crate::testing::oracle::Oracle;
use crate::testing::{Weighted, certified, diagram};
use crate::{Diagram, Model, Settings};
use rayon::prelude::*;

fn grid_over(points: &Weighted<2>, zoom_out: f64, size: [u32; 2]) -> Grid {
    let bounds = Bounds::of(points.iter().map(|point| point.0));
    Grid::new(Bounds::around(bounds.centre(), bounds.side().max(1e-300) * zoom_out), size)
}

type Solved = Vec<([u32; 2], Cell<2>)>;

/// The pixels of `part` that the model's solver proves, with no other pass to help.
fn solved_in(diagram: &Diagram, grid: &Grid, part: PixelRect, is_loosened: bool) -> Solved {
    let (box_tree, job) = (diagram.box_tree().unwrap(), &Job::default());
    let plan = diagram.plan(grid, Sampling::LargeCells).unwrap();
    let Some((model, space)) = &plan.solver else { return Vec::new() };
    let mut solver = model.solver(space, box_tree.epsilon);
    if is_loosened {
        solver.loosen_a_bound();
    }
    let pass = Pass {
        grid,
        sampling: Sampling::Pixels,
        job,
        per_pixel: 0.0,
        reach: Reach::Nowhere,
        crowding: None,
        unfilled: None,
    };
    let unfilled = &mut Unfilled::new(grid.size(), &[part]);
    each_pixel(pass.solve_batches(box_tree, &*solver, unfilled, &Blocks::new).unwrap())
}

fn solved(diagram: &Diagram, grid: &Grid) -> Solved {
    solved_in(diagram, grid, grid.whole(), false)
}

/// Some pixel whose cluster has less than its guarantee, or whose guarantee is too low.
fn broken_pixel(
    diagram: &Diagram,
    points: &Weighted<2>,
    grid: &Grid,
    pixels: &[([u32; 2], Cell<2>)],
) -> Option<String> {
    let settings = diagram.settings();
    pixels.par_iter().find_map_any(|&(pixel, cell)| {
        // `members` also checks that the cluster's sums are those of its shape.
        let ratio = Oracle::at(grid.centre(pixel), points, settings).ratio(&diagram.members(&cell));
        let guarantee = cell.guarantee();
        let is_kept = ratio >= guarantee - 1e-11 && guarantee >= 1.0 - settings.epsilon;
        (!is_kept).then(|| format!("{settings:?}, {pixel:?}: {ratio} against {guarantee}"))
    })
}

#[track_caller]
fn check(
    diagram: &Diagram,
    points: &Weighted<2>,
    grid: &Grid,
    pixels: &[([u32; 2], Cell<2>)],
    name: &str,
) {
    assert_eq!(broken_pixel(diagram, points, grid, pixels), None, "{name}");
}

fn with(model: Model, epsilon: f64, exponent: f64) -> Settings {
    Settings { exponent, ..certified(model, epsilon) }
}

fn each_setting(points: &Weighted<2>) -> Vec<Settings> {
    let total: f64 = points.iter().map(|point| point.1).sum();
    vec![
        certified(Model::Density, 0.1),
        certified(Model::Density, 0.004),
        Settings { min_weight: Some(0.05 * total), ..certified(Model::Density, 0.2) },
        with(Model::Falloff, 0.1, 1.0),
        with(Model::Falloff, 0.6, 3.5),
        with(Model::Falloff, 0.05, 8.0),
        certified(Model::Vector, 0.1),
        with(Model::Vector, 0.01, 2.5),
        with(Model::Vector, 0.5, 1.0),
        with(Model::Vector, 0.1, 8.0),
    ]
}

#[test]
fn every_solved_pixel_keeps_the_promise_and_nearly_all_are_solved() {
    for (seed, zoom_out, size) in
        [(0, 0.55, [33, 30]), (1, 0.1, [70, 9]), (2, 3.0, [24, 24]), (3, 0.5, [5, 5])]
    {
        let points = varied::<2>(90, seed);
        let grid = grid_over(&points, zoom_out, size);
        for settings in each_setting(&points) {
            let diagram = diagram(&points, settings);
            let pixels = solved(&diagram, &grid);
            assert!(
                pixels.len() as u64 * 10 >= grid.whole().area() * 9,
                "{seed}, {settings:?}: {}",
                pixels.len()
            );
            check(&diagram, &points, &grid, &pixels, "varied");
        }
    }
}

#[test]
fn awkward_points_and_weights_are_solved_rightly_or_left() {
    let on_centres = (0..64)
        .map(|i| ([f64::from(i % 8) + 0.5, f64::from(i / 8) + 0.5 + 1e-7 * f64::from(i % 3)], 1.0));
    let framed = on_centres.chain([([0.0, 0.0], 1e-30), ([12.0, 12.0], 1e6)]).collect();
    let (mut solved_count, mut pixel_count) = (0, 0);
    for (name, points) in awkward().into_iter().chain([("on pixels' centres", framed)]) {
        let grid = grid_over(&points, 0.5, [12, 12]);
        for settings in each_setting(&points) {
            let diagram = diagram(&points, settings);
            let pixels = solved(&diagram, &grid);
            solved_count += pixels.len() as u64;
            pixel_count += grid.whole().area();
            check(&diagram, &points, &grid, &pixels, name);
        }
    }
    // A quarter of these views are too small for doubles to tell their pixels apart.
    assert!(solved_count * 10 >= pixel_count * 6, "{solved_count} of {pixel_count}");
}

#[test]
fn the_check_fails_on_a_looser_bound() {
    let points = varied::<2>(90, 0);
    let grid = grid_over(&points, 0.55, [33, 30]);
    for model in [Model::Density, Model::Falloff, Model::Vector] {
        let diagram = diagram(&points, Settings { exponent: 1.5, ..certified(model, 0.1) });
        let pixels = solved_in(&diagram, &grid, grid.whole(), true);
        assert!(broken_pixel(&diagram, &points, &grid, &pixels).is_some(), "{model:?}");
    }
}

/// The vector oracle is quadratic in the points, so its crowd is smaller.
#[test]
fn pixels_among_crowds_keep_the_promise() {
    for (pattern, size) in [(Pattern::Blobs, 150), (Pattern::Uniform, 40), (Pattern::Line, 130)] {
        let [few, many] = [600, 12_000].map(|count| unweighted(pattern.points(count, 5)));
        for settings in each_setting(&many).into_iter().step_by(3) {
            let points = if settings.model == Model::Vector { &few } else { &many };
            let (diagram, grid) = (diagram(points, settings), grid_over(points, 0.55, [size; 2]));
            let pixels = solved(&diagram, &grid);
            assert!(
                pixels.len() as u64 * 100 >= grid.whole().area() * 99,
                "{pattern:?}, {settings:?}"
            );
            let sample: Vec<_> = pixels.iter().copied().step_by(pixels.len() / 90).collect();
            check(&diagram, points, &grid, &sample, "crowd");
        }
    }
}

#[test]
fn a_view_of_large_cells_has_each_pixel_once_and_its_cells_are_those_that_queries_find() {
    let points = unweighted(Pattern::Blobs.points(100, 1));
    let grid = grid_over(&points, 4.0, [203, 190]);
    for &model in Model::ALL {
        let diagram = diagram(&points, certified(model, 0.2));
        let job = Job::default();
        let sinks =
            diagram.sample(&grid, Sampling::LargeCells, &Blocks::new, job.step(1.0)).unwrap();
        let cells: Blocks = sinks
            .concat()
            .into_iter()
            .filter(|(_, cell)| cell.bounds.or(cell.hole).is_some())
            .collect();
        assert!(!cells.is_empty());
        for (pixels, cell) in cells {
            assert_eq!(diagram.locate(grid.centre(pixels.min)).unwrap(), cell);
        }
        let pixels = each_pixel(sinks);
        assert!(pixels.iter().map(|pixel| pixel.0).eq(grid.whole().pixels()));
        let sample: Solved = pixels.into_iter().step_by(97).collect();
        check(&diagram, &points, &grid, &sample, "blobs");
    }
}
