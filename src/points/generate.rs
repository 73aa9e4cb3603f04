//! Seeded point sets in the unit square, for the window's generators, the examples and the
//! benchmark.

use crate::geometry::Point;
use fastrand::Rng;
use std::f64::consts::TAU;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Pattern {
    Uniform,
    Blobs,
    /// A ring round a blob, two crescents and three more blobs, on a thin background.
    Shapes,
    Rings,
    Grid,
    Line,
}

/// The centre and standard deviation of each of the five blobs.
const BLOBS: [(Point<2>, f64); 5] = [
    ([0.20, 0.25], 0.045),
    ([0.30, 0.75], 0.055),
    ([0.52, 0.47], 0.035),
    ([0.78, 0.72], 0.065),
    ([0.80, 0.24], 0.050),
];

impl Pattern {
    pub const ALL: [Self; 6] =
        [Self::Uniform, Self::Blobs, Self::Shapes, Self::Rings, Self::Grid, Self::Line];

    pub fn points(self, count: usize, seed: u64) -> Vec<Point<2>> {
        let mut random = Rng::with_seed(seed);
        let side = (count as f64).sqrt().ceil().max(2.0) as usize;
        let along = |step: usize, steps: usize| step as f64 / (steps.max(2) - 1) as f64;
        let point = |index: usize| match self {
            Self::Uniform => [random.f64(), random.f64()],
            Self::Blobs => {
                let (centre, deviation) = BLOBS[index % BLOBS.len()];
                gaussian(centre, deviation, &mut random)
            }
            Self::Shapes => on_a_shape(index, &mut random),
            Self::Rings => {
                // The outer ring is about twice as long, so it gets twice the points.
                let radius = if index.is_multiple_of(3) { 0.2 } else { 0.45 };
                polar([0.5, 0.5], radius + 0.03 * (random.f64() - random.f64()), random.f64())
            }
            Self::Grid => [along(index % side, side), along(index / side, side)],
            Self::Line => [along(index, count), 0.25 + 0.5 * along(index, count)],
        };
        (0..count).map(point).collect()
    }
}

fn on_a_shape(index: usize, random: &mut Rng) -> Point<2> {
    // Of every hundred points, each shape has a run.
    let (middle, deviation) = match index % 100 {
        0..28 => (polar([0.28, 0.7], 0.2, random.f64()), 0.012),
        28..36 => ([0.28, 0.7], 0.03),
        36..52 => (polar([0.58, 0.19], 0.16, 0.5 * random.f64()), 0.012),
        52..68 => (polar([0.74, 0.26], 0.16, 0.5 + 0.5 * random.f64()), 0.012),
        68..81 => ([0.8, 0.8], 0.05),
        81..87 => ([0.69, 0.56], 0.022),
        87..98 => ([0.19, 0.22], 0.045),
        _ => ([random.f64(), random.f64()], 0.0),
    };
    gaussian(middle, deviation, random)
}

/// By the Box–Muller transform.
fn gaussian(centre: Point<2>, deviation: f64, random: &mut Rng) -> Point<2> {
    let away = deviation * (-2.0 * (1.0 - random.f64()).ln()).sqrt();
    polar(centre, away, random.f64())
}

/// `turn` is the angle, as a share of a full circle.
fn polar(centre: Point<2>, radius: f64, turn: f64) -> Point<2> {
    let (sine, cosine) = (TAU * turn).sin_cos();
    [centre[0] + radius * cosine, centre[1] + radius * sine]
}
