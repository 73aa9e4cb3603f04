//! The logarithmic scale.

use crate::limits::MAX_COORDINATE;
use std::f64::consts::LN_10;

/// How an axis is bent before it is scaled.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Curve {
    Straight,
    Log,
    /// Like a logarithm beyond ± this value, and straight within it.
    Arcsinh(f64),
}

impl Curve {
    pub fn logarithmic(values: impl Iterator<Item = f64> + Clone) -> Self {
        if values.clone().all(|value| value > 0.0) {
            return Self::Log;
        }
        // The smallest tenth are taken as noise round zero, which must not be spread out.
        let mut sizes: Vec<f64> = values.map(f64::abs).filter(|size| *size > 1e-200).collect();
        match sizes.len() {
            0 => Self::Straight,
            count => Self::Arcsinh(*sizes.select_nth_unstable_by(count / 10, f64::total_cmp).1),
        }
    }

    pub fn apply(self, value: f64) -> f64 {
        match self {
            Self::Straight => value,
            Self::Log => value.max(f64::MIN_POSITIVE).log10(),
            Self::Arcsinh(width) => (value / width).clamp(-1e300, 1e300).asinh() / LN_10,
        }
    }

    /// Zooming far out must not give infinite coordinates.
    pub fn undo(self, value: f64) -> f64 {
        match self {
            Self::Straight => value,
            Self::Log => 10f64.powf(value).clamp(f64::MIN_POSITIVE, MAX_COORDINATE),
            Self::Arcsinh(width) => {
                ((value * LN_10).sinh() * width).clamp(-MAX_COORDINATE, MAX_COORDINATE)
            }
        }
    }
}
