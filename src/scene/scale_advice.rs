//! Notices points that would be a line or a speck if their units were taken as they are.

use super::{Dataset, Scale};
use crate::format::short;
use crate::geometry::Bounds;
use crate::points::sample_rows;

/// Past this, one axis all but decides every distance.
const LOPSIDED: f64 = 10.0;
/// Enough to find percentiles by.
const SAMPLE_POINTS: usize = 1000;

impl Dataset {
    /// A scale that would show points in the plane better than none does, and why.
    pub fn better_scale(&self) -> Option<(Scale, String)> {
        if self.len() < 10 || self.geographic {
            return None;
        }
        let [width, height] = Bounds::of(self.bulk()).extent();
        let ratio = (width / height).max(height / width);
        if self.len() >= 100 && self.crs.is_none() && self.is_skewed(0) && self.is_skewed(1) {
            let why = "the values span several powers of ten, so the low ones are a speck; the log \
                       scale spreads them";
            return Some((Scale::Log, why.into()));
        }
        let why = format!(
            "one axis spans {} times the other; if their units differ, the standard scale evens \
             them out",
            short(ratio.round())
        );
        (ratio > LOPSIDED && ratio.is_finite()).then_some((Scale::Standard, why))
    }

    /// Positive over two powers of ten, with the lowest quarter in a fiftieth of the range.
    fn is_skewed(&self, axis: usize) -> bool {
        let sample = sample_rows(0..self.len(), self.len() / SAMPLE_POINTS + 1);
        let mut values: Vec<f64> = sample.map(|row| self.xy[row][axis]).collect();
        values.sort_by(f64::total_cmp);
        let at = |percent: usize| values[values.len() * percent / 100];
        at(1) > 0.0 && at(99) > 100.0 * at(1) && at(99) - at(1) > 50.0 * (at(25) - at(1))
    }
}
