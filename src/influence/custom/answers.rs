//! Asks a user's model, and checks each answer before anything relies on it.

use super::{CustomModel, Member};
use crate::limits::MAX_EXHAUSTIVE;

/// A message lists no more members than this.
const MAX_QUOTED: usize = 8;

/// An answer that cannot be used.
#[derive(Debug)]
pub(super) struct BadAnswer<const D: usize> {
    pub problem: String,
    /// What the model was asked about, if that was points.
    pub points: Vec<Member<D>>,
}

impl<const D: usize> BadAnswer<D> {
    fn new(problem: String, points: &[Member<D>]) -> Self {
        Self { problem, points: points.to_vec() }
    }
}

impl<const D: usize> From<BadAnswer<D>> for crate::Error {
    fn from(answer: BadAnswer<D>) -> Self {
        Self::CustomModel(answer.problem + &quoted(&answer.points))
    }
}

/// The end of a message about `points`.
pub(super) fn quoted<const D: usize>(points: &[Member<D>]) -> String {
    if points.is_empty() {
        return String::new();
    }
    let describe = |point: &Member<D>| format!("{:?} of weight {}", point.offset(), point.weight());
    let mut shown: Vec<String> = points.iter().take(MAX_QUOTED).map(describe).collect();
    shown
        .extend((points.len() > MAX_QUOTED).then(|| format!("{} more", points.len() - MAX_QUOTED)));
    format!(". From the query point, the points are at {}", shown.join(", "))
}

/// Some of the points that were asked about.
#[derive(Debug, Clone, Default)]
pub(super) struct Subset {
    /// In increasing order.
    pub indices: Vec<usize>,
    pub influence: f64,
}

pub(super) fn picked<T: Copy>(all: &[T], indices: &[usize]) -> Vec<T> {
    indices.iter().map(|&index| all[index]).collect()
}

#[derive(Clone, Copy)]
pub(super) struct Checked<'a, const D: usize>(pub &'a dyn CustomModel<D>);

impl<const D: usize> Checked<'_, D> {
    pub fn influence(self, cluster: &[Member<D>]) -> Result<f64, BadAnswer<D>> {
        match self.0.influence(cluster) {
            value if (0.0..f64::INFINITY).contains(&value) => Ok(value),
            value => Err(BadAnswer::new(
                format!("`influence` gave {value}, but must be finite and 0 or more"),
                cluster,
            )),
        }
    }

    pub fn instability(self, x: f64) -> Result<f64, BadAnswer<D>> {
        match self.0.instability(x) {
            value if value >= 0.0 => Ok(value),
            value => {
                let problem = format!("`instability({x})` gave {value}, but must be 0 or more");
                Err(BadAnswer::new(problem, &[]))
            }
        }
    }

    /// 𝒫 for points of these weights.
    pub fn domination_factor(self, weights: &[f64]) -> Result<f64, BadAnswer<D>> {
        let n = weights.iter().sum::<f64>() / weights.iter().copied().fold(f64::INFINITY, f64::min);
        match self.0.domination_factor(n) {
            value if value > 0.0 && value.is_finite() => Ok(value),
            value => {
                let problem = format!(
                    "`domination_factor({n})` gave {value}, but must be finite and above 0"
                );
                Err(BadAnswer::new(problem, &[]))
            }
        }
    }

    /// The model's own best subset, or else the best of them all.
    pub fn best(self, points: &[Member<D>]) -> Result<Subset, BadAnswer<D>> {
        let Some(mut indices) = self.0.best_subset(points) else {
            return self.best_of_all_subsets(points);
        };
        indices.sort_unstable();
        let problem = match indices.last() {
            None => "no point".into(),
            Some(&last) if last >= points.len() => {
                format!("the index {last}, among {} points", points.len())
            }
            _ if indices.windows(2).any(|pair| pair[0] == pair[1]) => "an index twice".into(),
            _ => {
                return Ok(Subset {
                    influence: self.influence(&picked(points, &indices))?,
                    indices,
                });
            }
        };
        Err(BadAnswer::new(format!("`best_subset` gave {problem}"), points))
    }

    pub fn best_of_all_subsets(self, points: &[Member<D>]) -> Result<Subset, BadAnswer<D>> {
        if points.len() > MAX_EXHAUSTIVE {
            let problem = format!(
                "`best_subset` gave no answer for {} points, and every subset can be tried only \
                 up to {MAX_EXHAUSTIVE}",
                points.len()
            );
            return Err(BadAnswer::new(problem, &[]));
        }
        let mut best = Subset { indices: Vec::new(), influence: -1.0 };
        // Depth first, so that each subset costs one push or pop.
        let (mut indices, mut cluster, mut next) = (Vec::new(), Vec::new(), 0);
        loop {
            if let Some(&point) = points.get(next) {
                indices.push(next);
                cluster.push(point);
                let influence = self.influence(&cluster)?;
                if influence > best.influence {
                    best.indices.clone_from(&indices);
                    best.influence = influence;
                }
            } else {
                let Some(last) = indices.pop() else { return Ok(best) };
                cluster.pop();
                next = last;
            }
            next += 1;
        }
    }
}
