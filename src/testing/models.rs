//! Two models such as a user might bring, each with its formula written a second time as an oracle.

use crate::{CustomModel, Member};

/// The square root of the weight over the weighted mean distance. It has no `best_subset`.
pub struct MeanDistance;

impl<const D: usize> CustomModel<D> for MeanDistance {
    fn influence(&self, cluster: &[Member<D>]) -> f64 {
        let weight: f64 = cluster.iter().map(Member::weight).sum();
        weight.powf(1.5)
            / cluster.iter().map(|point| point.weight() * point.distance()).sum::<f64>()
    }

    fn instability(&self, x: f64) -> f64 {
        x / (1.0 - x)
    }

    /// A far point has at least 1 / n of a cluster's weight, so it adds as much of its distance to the
    /// mean, while the weight gains a factor of at most √n.
    fn domination_factor(&self, n: f64) -> f64 {
        n.powf(1.5)
    }
}

/// The weight of the two heaviest members over the squared farthest distance, less a little for each
/// member. So the best cluster is one point or two, even among coincident points.
pub struct Pair;

impl<const D: usize> CustomModel<D> for Pair {
    fn influence(&self, cluster: &[Member<D>]) -> f64 {
        let (mut first, mut second, mut radius) = (0.0f64, 0.0f64, 0.0f64);
        for point in cluster {
            (first, second) = (first.max(point.weight()), second.max(first.min(point.weight())));
            radius = radius.max(point.distance());
        }
        (first + second) / (radius * radius) / (9 + cluster.len()) as f64
    }

    fn instability(&self, x: f64) -> f64 {
        (1.0 - x).powi(-2) - 1.0
    }

    fn domination_factor(&self, n: f64) -> f64 {
        n.sqrt()
    }

    /// Each point as the farthest, alone or with the heaviest that is no farther.
    fn best_subset(&self, points: &[Member<D>]) -> Option<Vec<usize>> {
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_by(|&a, &b| points[a].distance().total_cmp(&points[b].distance()));
        let mut heaviest = order[0];
        let mut best = (self.influence(&[points[heaviest]]), vec![heaviest]);
        for &last in &order[1..] {
            let both = [points[last], points[heaviest]];
            for size in 1..=2 {
                if self.influence(&both[..size]) > best.0 {
                    best = (self.influence(&both[..size]), [last, heaviest][..size].to_vec());
                }
            }
            if both[0].weight() > both[1].weight() {
                heaviest = last;
            }
        }
        Some(best.1)
    }

    fn name(&self) -> &str {
        "Pair"
    }
}

/// The natural logarithm of an influence, from each member's weight and distance.
pub type Formula = fn(&[(f64, f64)]) -> f64;

pub fn log_mean_distance(members: &[(f64, f64)]) -> f64 {
    let total: f64 = members.iter().map(|member| member.0).sum();
    let mean: f64 = members.iter().map(|(weight, distance)| weight / total * distance).sum();
    0.5 * total.ln() - mean.ln()
}

pub fn log_pair(members: &[(f64, f64)]) -> f64 {
    let mut weights: Vec<f64> = members.iter().map(|member| member.0).collect();
    weights.sort_by(f64::total_cmp);
    let farthest = members.iter().map(|member| member.1).max_by(f64::total_cmp).unwrap();
    let top: f64 = weights.iter().rev().take(2).sum();
    top.ln() - 2.0 * farthest.ln() - (members.len() as f64 + 9.0).ln()
}

/// F(C, q) / Fmax(q), over all 2ⁿ subsets of `points`, which must be distinct.
pub fn ratio_to_all_subsets<const D: usize>(
    formula: Formula,
    points: &[([f64; D], f64)],
    members: &[usize],
    query: [f64; D],
) -> f64 {
    // Scaled up, so that lengths between the least doubles keep their digits.
    let away =
        |at: [f64; D]| (0..D).map(|a| (at[a] - query[a]) * 2f64.powi(100)).fold(0.0, f64::hypot);
    let seen: Vec<(f64, f64)> = points.iter().map(|&(at, weight)| (weight, away(at))).collect();
    let of_set = |set: usize| {
        formula(&Vec::from_iter((0..seen.len()).filter(|i| set >> i & 1 == 1).map(|i| seen[i])))
    };
    let best = (1..1 << seen.len()).map(of_set).fold(f64::NEG_INFINITY, f64::max);
    let own = of_set(members.iter().map(|member| 1 << member).sum());
    if own == best { 1.0 } else { (own - best).exp() }
}
