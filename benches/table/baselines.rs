//! What one would do without civd: solve each pixel by itself.

use civd::{Bounds, Diagram, Model};
use kiddo::{ImmutableKdTree, SquaredEuclidean};
use rayon::prelude::*;
use std::hint::black_box;
use std::time::Instant;

/// About how many points the sampled pixels sort in all.
const SAMPLED_WORK: usize = 60_000_000;

pub const QUERIES: u32 = 101;

fn centre(view: &Bounds, side: u32, pixel: u32) -> [f64; 2] {
    let shares =
        [pixel % side, pixel / side].map(|index| (f64::from(index) + 0.5) / f64::from(side));
    [0, 1].map(|axis| view.min[axis] + shares[axis] * (view.max[axis] - view.min[axis]))
}

/// Buffers that are kept from pixel to pixel.
#[derive(Default)]
struct Solver {
    narrow: Vec<u32>,
    keys: Vec<u64>,
    pulls: Vec<[f32; 2]>,
}

impl Solver {
    /// Single precision and integer keys, which favour the baseline.
    fn densest(&mut self, points: &[[f32; 2]], [x, y]: [f32; 2]) -> f32 {
        self.narrow.clear();
        self.narrow
            .extend(points.iter().map(|p| ((p[0] - x).powi(2) + (p[1] - y).powi(2)).to_bits()));
        self.narrow.sort_unstable();
        let sparseness = self
            .narrow
            .iter()
            .zip(1..)
            .map(|(&bits, count)| (f32::from_bits(bits) / count as f32).to_bits());
        f32::from_bits(sparseness.min().unwrap_or(0))
    }

    /// For t = 2. One sort by angle, and one half turn of a line.
    fn strongest(&mut self, points: &[[f32; 2]], [x, y]: [f32; 2]) -> f32 {
        self.pulls.clear();
        self.pulls.extend(points.iter().map(|p| {
            let (across, up) = (p[0] - x, p[1] - y);
            let squared = across * across + up * up;
            let factor = 1.0 / (squared * squared.sqrt());
            [across * factor, up * factor]
        }));
        self.keys.clear();
        self.keys.extend(self.pulls.iter().zip(0..).map(|(&[across, up], index): (_, u64)| {
            let turn = 1.0 - across * up.signum() / (across.abs() + up.abs());
            u64::from(turn.to_bits()) << 32 | index
        }));
        self.keys.sort_unstable();
        // With S the total and V the signed sum, the two sides are (S + V) / 2 and (S − V) / 2.
        let (mut total, mut signed) = ([0.0; 2], [0.0; 2]);
        for &[across, up] in &self.pulls {
            (total, signed) = (
                [total[0] + across, total[1] + up],
                [signed[0] + across * up.signum(), signed[1] + up.abs()],
            );
        }
        let mut best = 0;
        for &key in &self.keys {
            let [across, up] = self.pulls[key as u32 as usize];
            signed = [signed[0] - 2.0 * across * up.signum(), signed[1] - 2.0 * up.abs()];
            let cross = (total[0] * signed[0] + total[1] * signed[1]).abs();
            best =
                best.max((signed[0] * signed[0] + signed[1] * signed[1] + 2.0 * cross).to_bits());
        }
        0.5 * (f32::from_bits(best) + total[0] * total[0] + total[1] * total[1]).sqrt()
    }
}

/// Baseline 1: the seconds for a whole view, from an even sample of its pixels, and their number.
pub fn sort_each_pixel(
    points: &[[f64; 2]],
    model: Model,
    view: &Bounds,
    side: u32,
) -> (f64, usize) {
    let (pixels, unit) = (side * side, view.max[0] - view.min[0]);
    let near = |point: [f64; 2]| [0, 1].map(|axis| ((point[axis] - view.min[axis]) / unit) as f32);
    let narrow: Vec<[f32; 2]> = points.iter().copied().map(near).collect();
    // An odd stride, so that the sample does not keep to a few columns.
    let stride = (pixels as usize * points.len() / SAMPLED_WORK) | 1;
    let sample: Vec<u32> = (0..pixels).step_by(stride).collect();
    let started = Instant::now();
    sample.par_iter().for_each_init(Solver::default, |solver, &pixel| {
        let query = near(centre(view, side, pixel));
        black_box(if model == Model::Density {
            solver.densest(&narrow, query)
        } else {
            solver.strongest(&narrow, query)
        });
    });
    (started.elapsed().as_secs_f64() * f64::from(pixels) / sample.len() as f64, sample.len())
}

/// Baseline 2, had it to reach each pixel's own cell: the seconds for a whole view, from a sample.
pub fn query_each_pixel(diagram: &Diagram, view: &Bounds, side: u32) -> f64 {
    let started = Instant::now();
    (0..QUERIES).into_par_iter().for_each(|index| {
        black_box(
            diagram
                .locate(centre(view, side, index * (side * side / QUERIES)))
                .expect("the place is finite"),
        );
    });
    started.elapsed().as_secs_f64() * f64::from(side * side) / f64::from(QUERIES)
}

/// Baseline 3: builds kiddo's tree and asks it for each pixel's nearest point.
pub fn ask_kiddo(points: &[[f64; 2]], view: &Bounds, side: u32) {
    let tree = ImmutableKdTree::<f64, 2>::new_from_slice(points).expect("the points are finite");
    let nearest = |pixel| {
        tree.query(&centre(view, side, pixel)).nearest_one::<SquaredEuclidean<f64>>().execute().item
    };
    black_box((0..side * side).into_par_iter().map(nearest).collect::<Vec<_>>());
}
