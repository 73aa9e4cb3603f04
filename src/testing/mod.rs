//! Seeded inputs and brute-force answers for the tests.

pub mod inputs;
pub mod models;
pub mod oracle;

use crate::{Diagram, Engine, Model, PointSet, Settings};

/// Positions with their weights.
pub type Weighted<const D: usize> = Vec<([f64; D], f64)>;

pub fn certified(model: Model, epsilon: f64) -> Settings {
    Settings { model, epsilon, ..Settings::default() }
}

pub fn paper(model: Model, epsilon: f64) -> Settings {
    Settings { engine: Engine::Paper, ..certified(model, epsilon) }
}

pub fn paper_at_beta(model: Model, beta: f64) -> Settings {
    Settings { beta: Some(beta), ..paper(model, 0.1) }
}

pub fn diagram<const D: usize>(points: &Weighted<D>, settings: Settings) -> Diagram<D> {
    Diagram::new(PointSet::weighted(points.iter().copied()).unwrap(), settings).unwrap()
}

pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> T {
    rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(work)
}
