//! A long seeded search for a broken promise or a walk that does not end.
//!
//! `cargo test long_search -- --ignored --nocapture`
//!
//! It goes on to `CIVD_SEARCH_QUERIES` query points, from the seed `CIVD_SEARCH_SEED`.

use super::agreement::{grid_over, view};
use super::custom::{check_custom, few_of};
use super::*;
use crate::diagram::Sampling;
use crate::job::Job;
use crate::points::Pattern;
use crate::testing::inputs::{awkward, reweighted, small_beside_large, unweighted, varied};
use crate::testing::{certified, diagram, on_threads, paper};
use crate::{Engine, Error, Model, Settings};
use rayon::prelude::*;

fn random_settings<const D: usize>(points: &Weighted<D>, random: &mut Rng) -> Settings {
    let model = Model::ALL[[0, 0, 1, 1, 2, 3, 3][random.usize(..7)]];
    let epsilon = [0.001, 0.9, 0.1, 0.001 * 900f64.powf(random.f64())][random.usize(..10).min(3)];
    let settings =
        if random.u8(..5) == 0 { paper(model, epsilon) } else { certified(model, epsilon) };
    let total: f64 = points.iter().map(|point| point.1).sum();
    Settings {
        exponent: [1.0, 2.0, 8.0, 1.0 + 7.0 * random.f64()][random.usize(..4)],
        min_weight: (random.u8(..3) == 0).then(|| total * random.f64().powi(2)),
        ..settings
    }
    .applicable()
}

fn in_the_plane(seed: u64) -> Result<usize, String> {
    let mut random = Rng::with_seed(seed << 20);
    let mut points = match random.u8(..3) {
        0 => random.choice(awkward()).unwrap().1,
        _ => varied(2 + (250.0 * random.f64().powi(2)) as usize, seed),
    };
    if random.u8(..6) == 0 {
        points = reweighted(points, 1e30, seed);
    }
    let settings = random_settings(&points, &mut random);
    let diagram = diagram(&points, settings);
    let mut queries = check_queries(&diagram, &points, 40, seed)?;
    let grid = grid_over(&points, 0.3 + random.f64(), 9);

    let sampling = [Sampling::Cells, Sampling::Pixels][random.usize(..2)];
    for (pixel, cell, _) in view(&diagram, &grid, sampling) {
        queries += check_cell(&diagram, &points, &cell, &[grid.centre(pixel)], settings.epsilon)?;
    }
    if settings.engine == Engine::Certified && settings.epsilon > 0.08 {
        // A walk that does not end runs past this many cells, or into precision away from any point.
        let kd = &diagram.box_tree().unwrap().trees.kd;
        let is_stray = |cell: &Cell<2>| {
            let cube = cell.bounds().filter(|_| cell.is_limited_by_precision());
            cube.is_some_and(|cube| kd.nearest(cube.min).1 > 100.0 * cube.side())
        };
        let refuse_strays = |cell: &Cell<2>| match is_stray(cell) {
            true => Err(Error::Invalid(format!("the walk ran away to {cell:?}"))),
            false => Ok(()),
        };
        let walked = diagram.cells_in(None, 20_000_000, &Job::default(), refuse_strays);
        walked.map_err(|error| format!("{error}, {settings:?}"))?;
    }
    Ok(queries)
}

fn in_space(seed: u64) -> Result<usize, String> {
    let mut random = Rng::with_seed(seed << 20);
    let mut points = varied::<3>(random.usize(2..120), seed / 8);
    let mut settings = random_settings(&points, &mut random);
    if settings.model == Model::Vector {
        points.truncate(15);
        settings.epsilon = settings.epsilon.max(0.01);
    }
    check_queries(&diagram(&points, settings), &points, 15, seed)
}

/// Enough points for the ball models to count by sectors, in the walk and in the pixel solver.
fn in_a_crowd(seed: u64) -> Result<usize, String> {
    let mut random = Rng::with_seed(seed << 20);
    let pattern = random.choice(Pattern::ALL).unwrap();
    let points = unweighted(pattern.points(random.usize(6000..16_000), seed));
    let points = reweighted(points, [1.0, 30.0][random.usize(..2)], seed);
    let settings = Settings {
        min_weight: random.bool().then(|| points.len() as f64 * random.f64()),
        exponent: 1.0 + 7.0 * random.f64().powi(3),
        ..certified(
            [Model::Density, Model::Falloff][random.usize(..2)],
            0.08 + 0.4 * random.f64().powi(2),
        )
    };
    let (diagram, grid) = (diagram(&points, settings), grid_over(&points, 0.7, 60));
    let mut queries = check_queries(&diagram, &points, 15, seed)?;
    let sampling = [Sampling::Cells, Sampling::LargeCells][random.usize(..2)];
    for (pixel, cell, _) in view(&diagram, &grid, sampling).into_iter().step_by(41) {
        queries += check_cell(&diagram, &points, &cell, &[grid.centre(pixel)], settings.epsilon)?;
    }
    Ok(queries)
}

fn in_four_dimensions(seed: u64) -> Result<usize, String> {
    let mut random = Rng::with_seed(seed << 20);
    let points = varied::<4>(random.usize(2..120), random.u64(..));
    let mut settings = random_settings(&points, &mut random);
    if settings.model == Model::Vector {
        settings.model = Model::Falloff;
    }
    check_queries(&diagram(&points, settings), &points, 15, seed)
}

/// A view large enough for the ways of solving many pixels at once, in any model.
fn in_a_picture(seed: u64) -> Result<usize, String> {
    let mut random = Rng::with_seed(seed << 20);
    let points = varied::<2>(random.usize(100..700), random.u64(..));
    let mut settings = random_settings(&points, &mut random);
    (settings.engine, settings.epsilon) = (Engine::Certified, settings.epsilon.max(0.02));
    let grid = grid_over(&points, 0.1 + random.f64(), random.u32(40..130));
    let sampling = [Sampling::Cells, Sampling::LargeCells, Sampling::Pixels, Sampling::Field]
        [random.usize(..4)];
    let diagram = diagram(&points, settings);
    // The vector model's oracle takes n² a query point.
    let step = if settings.model == Model::Vector { 199 } else { 7 };
    let pixels = view(&diagram, &grid, sampling).into_iter().step_by(step);
    let check = |(pixel, cell, _)| {
        check_cell(&diagram, &points, &cell, &[grid.centre(pixel)], settings.epsilon)
    };
    pixels.map(check).sum()
}

/// Strips, pages, thin pixels and deep zooms, over weights and distances that strain single precision.
fn at_the_limits_of_a_view(seed: u64) -> Result<usize, String> {
    let mut random = Rng::with_seed(seed << 20);
    let is_crowd = random.u8(..4) == 0;
    let mut points = match is_crowd {
        true => small_beside_large(random.usize(10..400), seed),
        false => varied::<2>(random.usize(2..200), random.u64(..)),
    };
    let mut settings = random_settings(&points, &mut random);
    settings.engine = Engine::Certified;
    if is_crowd {
        settings.model = Model::Falloff;
    } else if random.u8(..4) == 0 {
        points = reweighted(points, 1e49f64.powf(random.f64()), seed);
    } else if random.u8(..3) > 0 {
        // A far point that pulls about as hard as the near ones.
        let away = 1e11f64.powf(random.f64());
        let (sine, cosine) = (7.0 * random.f64()).sin_cos();
        let weight = (1e3 * away).powf(settings.exponent * random.f64().sqrt());
        points.push(([away * cosine, away * sine], weight.min(1e50)));
    }
    let total: f64 = points.iter().map(|point| point.1).sum();
    settings.min_weight = settings.min_weight.filter(|&least| least < total);
    let diagram = diagram(&points, settings);
    let per_view = if settings.model == Model::Vector || is_crowd { 8 } else { 32 };
    let mut queries = 0;
    for _ in 0..12 {
        let pixels = diagram.random_pixels(&mut random, &Job::default()).unwrap();
        for (query, cell) in pixels.into_iter().take(per_view) {
            queries += check_cell(&diagram, &points, &cell, &[query], settings.epsilon)?;
        }
    }
    Ok(queries)
}

/// Against all subsets, in 2 to 4 dimensions.
fn in_a_custom_model(seed: u64) -> Result<usize, String> {
    let mut random = Rng::with_seed(seed << 20);
    let (is_pair, epsilon) = (random.bool(), 0.001 * 900f64.powf(random.f64().sqrt()));
    let (count, kind) = (random.usize(2..=8), random.u64(..));
    match random.u8(..5) {
        0 => check_custom(is_pair, &varied::<4>(count, kind), epsilon, 15, seed),
        1 => check_custom(is_pair, &varied::<3>(count, kind), epsilon, 25, seed),
        2 => {
            let points = few_of(random.choice(awkward()).unwrap().1, count);
            check_custom(is_pair, &points, epsilon, 40, seed)
        }
        _ => check_custom(is_pair, &varied::<2>(count, kind), epsilon, 40, seed),
    }
}

fn search(seeds: std::ops::Range<u64>) -> usize {
    let run = |seed: u64| {
        // An odd period, since `varied` takes its kind of input from the seed's low bits.
        let result = match seed % 15 {
            11.. => at_the_limits_of_a_view(seed),
            10 => in_a_custom_model(seed),
            9 => in_a_picture(seed),
            8 => in_four_dimensions(seed),
            7 => in_space(seed),
            6 => in_a_crowd(seed),
            _ => in_the_plane(seed),
        };
        result.unwrap_or_else(|problem| panic!("seed {seed}: {problem}"))
    };
    // A pool of its own, so that the window's tests are not kept waiting.
    on_threads(rayon::current_num_threads(), || seeds.into_par_iter().map(run).sum())
}

#[test]
fn a_short_search_finds_nothing() {
    assert!(search(0..30) > 3000);
}

#[test]
fn cells_among_crowded_points_keep_the_promise() {
    let queries = (0..8).into_par_iter().map(|seed| in_a_crowd(seed).unwrap());
    assert!(queries.sum::<usize>() > 1000);
}

#[test]
#[ignore = "takes several minutes"]
fn long_search() {
    const SEEDS_PER_REPORT: u64 = 220;
    let setting = |name: &str, usual: u64| match std::env::var(name) {
        Ok(text) => text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")),
        Err(_) => usual,
    };
    let wanted = setting("CIVD_SEARCH_QUERIES", 1_000_000);
    let (mut seed, mut queries) = (setting("CIVD_SEARCH_SEED", 30), 0);
    while queries < wanted {
        let found = search(seed..seed + SEEDS_PER_REPORT) as u64;
        assert!(found > 100 * SEEDS_PER_REPORT);
        (seed, queries) = (seed + SEEDS_PER_REPORT, queries + found);
        println!("{queries} query points kept the promise; the next seed is {seed}");
    }
}
