//! The total of some weights, and which clusters are heavy enough for a minimum weight.

use super::PointSet;

/// A minimum such as `0.8` or `7%` is rounded a few times before it is compared with anything.
const INPUT_ROUNDINGS: f64 = 4.0;
/// Whole numbers add up exactly below this.
const MAX_EXACT_SUM: f64 = (1u64 << 53) as f64;

/// The least double that is not below the exact sum, so that even the lightest weight counts.
pub(crate) fn sum_rounded_up(weights: impl IntoIterator<Item = f64>) -> f64 {
    // Knuth's two-sum: the rounded sum, and exactly what the rounding lost.
    let two_sum = |a: f64, b: f64| {
        let sum = a + b;
        let part_of_b = sum - a;
        (sum, (a - (sum - part_of_b)) + (b - part_of_b))
    };
    let (mut total, mut lost) = (0.0, 0.0);
    for weight in weights {
        let (sum, error) = two_sum(total, weight);
        (total, lost) = (sum, lost + error);
    }
    let (total, lost) = two_sum(total, lost);
    if lost > 0.0 { total.next_up() } else { total }
}

impl<const D: usize> PointSet<D> {
    /// What a cluster's weight, summed in any order, must reach to count as `min_weight`.
    ///
    /// It is a little lower, so that 0.1 + 0.7 counts as 0.8, and so that two sums of one cluster
    /// agree. It is infinite if all the points are needed and a sum could not show that one is
    /// missing. It is `None` if even all of them are too light.
    pub(crate) fn weight_threshold(&self, min_weight: f64) -> Option<f64> {
        let weights = || self.sites.iter().map(|site| site.weight);
        let total = sum_rounded_up(weights());
        let is_exact = total < MAX_EXACT_SUM && weights().all(|weight| weight.fract() == 0.0);
        let rounding = f64::EPSILON * min_weight;
        let additions = if is_exact { 0.0 } else { self.len() as f64 };
        let max_error = (INPUT_ROUNDINGS + additions) * rounding;
        // The allowance must never be enough to let a whole point go missing.
        let half_point = 0.5 * if is_exact { 1.0 } else { weights().fold(f64::INFINITY, f64::min) };
        let shows_every_point = is_exact || half_point > INPUT_ROUNDINGS * rounding;
        if min_weight > total + max_error {
            None
        } else if min_weight >= total && half_point < max_error {
            Some(f64::INFINITY)
        } else if shows_every_point {
            Some(min_weight.min(total) - max_error.min(half_point))
        } else {
            Some(min_weight - max_error)
        }
    }
}

#[test]
fn a_sum_is_rounded_up_only_when_it_is_not_exact() {
    assert_eq!(sum_rounded_up([]), 0.0);
    assert_eq!(sum_rounded_up([1e10, 1.0, 0.25]), 10_000_000_001.25);
    assert_eq!(sum_rounded_up([1e-50, 1e50]), 1e50f64.next_up());
    // One at a time, each 1 would be rounded away.
    assert_eq!(sum_rounded_up([1e16, 1.0, 1.0, 1.0, 1.0]), 1e16 + 4.0);
}
