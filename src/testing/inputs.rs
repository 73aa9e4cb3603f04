//! Point sets: ordinary ones, and those that break other geometry programs.

use super::Weighted;
use fastrand::Rng;
use std::array::from_fn;
use std::f64::consts::TAU;

pub fn unweighted<const D: usize>(points: impl IntoIterator<Item = [f64; D]>) -> Weighted<D> {
    points.into_iter().map(|point| (point, 1.0)).collect()
}

pub fn uniform<const D: usize>(count: usize, seed: u64) -> Weighted<D> {
    let mut random = Rng::with_seed(seed);
    unweighted((0..count).map(|_| from_fn(|_| random.f64())))
}

/// Groups within groups, at scales from 1 to 1e-4.
pub fn clumped<const D: usize>(count: usize, seed: u64) -> Weighted<D> {
    let mut random = Rng::with_seed(seed);
    let mut points = vec![[0.0; D]];
    while points.len() < count {
        let (near, scale) = (points[random.usize(..points.len())], 1e-4f64.powf(random.f64()));
        points.push(near.map(|along| along + scale * (random.f64() - 0.5)));
    }
    unweighted(points)
}

/// Weights from 1 to `spread`.
pub fn reweighted<const D: usize>(points: Weighted<D>, spread: f64, seed: u64) -> Weighted<D> {
    let mut random = Rng::with_seed(!seed);
    points.into_iter().map(|(point, _)| (point, spread.powf(random.f64()))).collect()
}

/// One of several kinds of ordinary input, by seed.
pub fn varied<const D: usize>(count: usize, seed: u64) -> Weighted<D> {
    match seed % 4 {
        0 => uniform(count, seed),
        1 => clumped(count, seed),
        2 => reweighted(uniform(count, seed), 50.0, seed),
        _ => reweighted(clumped(count, seed), 1e6, seed),
    }
}

/// A tight clump of `count` points at (0, 28), and one of 5,500 at (0, 52).
pub fn small_beside_large(count: usize, seed: u64) -> Weighted<2> {
    let height = |index: usize| if index < count { 28.0 } else { 52.0 };
    let points = uniform::<2>(count + 5500, seed).into_iter().enumerate();
    unweighted(points.map(|(index, ([x, y], _))| [0.2 * x, 0.2 * y + height(index)]))
}

pub fn chain(count: i32) -> Weighted<2> {
    unweighted((0..count).map(|step| [0.5f64.powi(step), 0.0]))
}

pub fn awkward() -> Vec<(&'static str, Weighted<2>)> {
    let steps = |count: usize| (0..count).map(|step| step as f64);
    let grid = || steps(49).map(|step| [step % 7.0, (step / 7.0).floor()]);
    let cloud = |count| uniform::<2>(count, 5).into_iter().map(|(point, _)| point);
    let (next, (sine, cosine)) = (1.0f64.next_up(), 1e-7f64.sin_cos());
    vec![
        ("one point", unweighted([[3.0, -2.0]])),
        ("two points", unweighted([[0.0, 0.0], [1.0, 0.0]])),
        ("one point repeated", unweighted([[1.5, 1.5]; 40])),
        ("repeats", unweighted(cloud(6).chain(cloud(4)).chain(cloud(2)))),
        ("near repeats", unweighted(cloud(5).flat_map(|[x, y]| [[x, y], [x + 1e-13, y]]))),
        ("an exact line", unweighted(steps(40).map(|x| [x, 2.0 * x]))),
        ("a rounded line", unweighted(steps(40).map(|x| [0.1 * x, 0.3 * x + 0.7]))),
        ("a circle", unweighted(steps(60).map(|k| <[f64; 2]>::from((TAU * k / 60.0).sin_cos())))),
        ("a grid", unweighted(grid())),
        (
            "a turned grid",
            unweighted(grid().map(|[x, y]| [x * cosine - y * sine, x * sine + y * cosine])),
        ),
        ("map coordinates", unweighted(cloud(40).map(|[x, y]| [5_291_600.0 + x, 1_808_500.0 + y]))),
        (
            "neighbouring doubles",
            unweighted([[1.0, 1.0], [next, 1.0], [1.0, next], [next.next_up(), next]]),
        ),
        ("the least doubles", unweighted([[0.0, 0.0], [5e-324, 0.0], [0.0, 1e-323]])),
        ("an outlier", unweighted(cloud(40).chain([[1e23, 0.5]]))),
        ("a column too thin for its x", unweighted(steps(5).map(|y| [1e23, y]))),
        ("the limits", unweighted([[-1e100, 1e100], [1e100, -1e100], [0.0, 0.0], [1e-100, 0.0]])),
        ("extreme weights", vec![([0.0, 0.0], 1e-50), ([1.0, 0.0], 1e50), ([0.0, 1.0], 1.0)]),
        ("a chain", chain(200)),
    ]
}

/// A query point near a point at any scale, among the points, or far from them.
pub fn query_near<const D: usize>(points: &Weighted<D>, random: &mut Rng) -> [f64; D] {
    let [from, to] = [(); 2].map(|()| points[random.usize(..points.len())].0);
    let apart = (0..D).map(|axis| (from[axis] - to[axis]).abs()).fold(0.0, f64::max);
    let reach = if apart > 0.0 { apart } else { 1.0 } * 10f64.powf(4.5 * random.f64() - 3.0);
    from.map(|along| along + reach * (2.0 * random.f64() - 1.0))
}
