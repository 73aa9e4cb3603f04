//! Influences by brute force, from the definitions. It uses nothing of the crate but its settings.
//!
//! Values are natural logarithms, so that no input overflows.

use super::Weighted;
use crate::{Model, Settings};
use std::array::from_fn;
use std::f64::consts::PI;

/// Offsets are scaled up, so that lengths between the least doubles keep their digits.
const ZOOM: f64 = (1u128 << 100) as f64;

fn norm<const D: usize>(vector: [f64; D]) -> f64 {
    vector.into_iter().fold(0.0, f64::hypot)
}

fn product<const D: usize>(a: &[f64; D], b: &[f64; D]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// The points as seen from one query point.
pub struct Oracle<const D: usize> {
    settings: Settings,
    weights: Vec<f64>,
    distances: Vec<f64>,
    /// Over the greatest of them, whose logarithm is `log_unit`. Only the vector model has any.
    forces: Vec<[f64; D]>,
    log_unit: f64,
}

impl<const D: usize> Oracle<D> {
    pub fn at(query: [f64; D], points: &Weighted<D>, settings: &Settings) -> Self {
        let offsets: Vec<[f64; D]> =
            points.iter().map(|p| from_fn(|a| (p.0[a] - query[a]) * ZOOM)).collect();
        let distances: Vec<f64> = offsets.iter().map(|&offset| norm(offset)).collect();
        let weights: Vec<f64> = points.iter().map(|point| point.1).collect();
        let pulling = if settings.model == Model::Vector { 0..points.len() } else { 0..0 };
        let log_force =
            |i: usize| weights[i].ln() - settings.exponent * (distances[i].ln() - ZOOM.ln());
        let log_forces: Vec<f64> = pulling.clone().map(log_force).collect();
        let log_unit = log_forces.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let force = |i: usize| {
            let size = (log_forces[i] - log_unit).exp();
            offsets[i].map(|x| x / distances[i] * size)
        };
        let forces = pulling.map(force).collect();
        Self { settings: *settings, weights, distances, forces, log_unit }
    }

    fn net(&self, members: impl Iterator<Item = usize>) -> [f64; D] {
        members.fold([0.0; D], |sum, i| from_fn(|axis| sum[axis] + self.forces[i][axis]))
    }

    pub fn log_influence(&self, members: &[usize]) -> f64 {
        let radius = members.iter().map(|&i| self.distances[i]).fold(0.0, f64::max);
        let weight: f64 = members.iter().map(|&i| self.weights[i]).sum();
        match self.settings.model {
            _ if members.is_empty() => f64::NEG_INFINITY,
            Model::Density | Model::Falloff
                if weight < self.settings.min_weight.unwrap_or(0.0) * (1.0 - 1e-9) =>
            {
                f64::NEG_INFINITY
            }
            Model::Density => {
                (weight / [PI, 4.0 * PI / 3.0, PI * PI / 2.0][D - 2]).ln()
                    - D as f64 * (radius.ln() - ZOOM.ln())
            }
            Model::Falloff => weight.ln() - self.settings.exponent * (radius.ln() - ZOOM.ln()),
            Model::Vector if self.log_unit == f64::INFINITY => {
                let is_on_one = members.iter().any(|&i| self.distances[i] == 0.0);
                if is_on_one { f64::INFINITY } else { 0.0 }
            }
            Model::Vector => norm(self.net(members.iter().copied())).ln() + self.log_unit,
            Model::Nearest => ZOOM.ln() - radius.ln(),
            Model::Custom | Model::Formula => {
                unreachable!("`testing::models` has the formulas of those")
            }
        }
    }

    fn best_of(&self, clusters: impl Iterator<Item = Vec<usize>>) -> f64 {
        clusters.map(|members| self.log_influence(&members)).fold(f64::NEG_INFINITY, f64::max)
    }

    pub fn log_best_of_all_subsets(&self) -> f64 {
        let count = self.weights.len();
        self.best_of(
            (1..1usize << count).map(|set| (0..count).filter(|i| set >> i & 1 == 1).collect()),
        )
    }

    pub fn log_best(&self) -> f64 {
        let all = || 0..self.weights.len();
        match self.settings.model {
            Model::Custom | Model::Formula => self.log_best_of_all_subsets(),
            Model::Nearest => self.best_of(all().map(|i| vec![i])),
            model @ (Model::Density | Model::Falloff) => {
                let power = if model == Model::Density { D as f64 } else { self.settings.exponent };
                let mut order: Vec<usize> = all().collect();
                order.sort_by(|&a, &b| self.distances[a].total_cmp(&self.distances[b]));
                let (least, mut weight, mut best) =
                    (self.settings.min_weight.unwrap_or(0.0), 0.0, None);
                for (rank, &i) in order.iter().enumerate() {
                    weight += self.weights[i];
                    let score = weight.ln() - power * self.distances[i].ln();
                    if weight >= least * (1.0 - 1e-9) && best.is_none_or(|(top, _)| score > top) {
                        best = Some((score, rank));
                    }
                }
                self.log_influence(&order[..=best.unwrap().1])
            }
            Model::Vector if self.log_unit == f64::INFINITY => f64::INFINITY,
            Model::Vector => {
                let facing =
                    |u: [f64; D]| self.net(all().filter(|&i| product(&self.forces[i], &u) > 0.0));
                let sums = self.directions().into_iter().map(|u| norm(facing(facing(u))));
                sums.fold(0.0, f64::max).ln() + self.log_unit
            }
        }
    }

    /// A direction inside every region that the forces' normal planes cut the sphere into.
    fn directions(&self) -> Vec<[f64; D]> {
        let units: Vec<[f64; D]> = self
            .forces
            .iter()
            .filter(|&&f| norm(f) > 0.0)
            .map(|f| f.map(|x| x / norm(*f)))
            .collect();
        let mut directions = units.clone();
        if D == 2 {
            let edges = units.iter().flat_map(|u| [u[0].atan2(-u[1]), (-u[0]).atan2(u[1])]);
            let mut edges: Vec<f64> = edges.collect();
            edges.sort_by(f64::total_cmp);
            edges.push(edges[0] + 2.0 * PI);
            let between = edges.windows(2).map(|pair| 0.5 * (pair[0] + pair[1]));
            directions
                .extend(between.map(|a| from_fn(|axis| if axis == 0 { a.cos() } else { a.sin() })));
            return directions;
        }
        let cross = |a: &[f64; D], b: &[f64; D]| -> [f64; D] {
            from_fn(|i| a[(i + 1) % D] * b[(i + 2) % D] - a[(i + 2) % D] * b[(i + 1) % D])
        };
        for (a, b) in units.iter().flat_map(|a| units.iter().map(move |b| (a, b))) {
            let vertex = cross(a, b);
            let (along_a, along_b) = (cross(&vertex, a), cross(&vertex, b));
            for (s, t) in [(1e-6, 1e-6), (1e-6, -1e-6), (-1e-6, 1e-6), (-1e-6, -1e-6)] {
                directions.push(from_fn(|i| vertex[i] + s * along_a[i] + t * along_b[i]));
            }
        }
        directions
    }

    /// F(C, q) / Fmax(q).
    pub fn ratio(&self, members: &[usize]) -> f64 {
        let (own, best) = (self.log_influence(members), self.log_best());
        if own == best { 1.0 } else { (own - best).exp() }
    }
}
