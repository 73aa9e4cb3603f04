//! Influences, kept in a form that cannot overflow.

/// The influence `weight / distance^power`.
///
/// At the limits the quotient is far outside the range of a double, so ratios are taken from
/// the parts.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct InfluenceValue {
    pub weight: f64,
    pub distance: f64,
    pub power: f64,
}

impl InfluenceValue {
    /// Infinite on top of a point.
    pub fn value(self) -> f64 {
        let divisor = self.distance.powf(self.power);
        if divisor.is_normal() {
            return self.weight / divisor;
        }
        // The divisor can leave the range of a double while the quotient is within it. Its fourth
        // root cannot, and each division by that moves straight toward the answer.
        let root = self.distance.powf(self.power / 4.0);
        self.weight / root / root / root / root
    }

    pub fn log10(self) -> f64 {
        self.weight.log10() - self.power * self.distance.log10()
    }

    /// Two infinite influences count as equal.
    pub fn ratio_to(self, other: Self) -> f64 {
        if self.distance == 0.0 && other.distance == 0.0 {
            return 1.0;
        }
        Self {
            weight: self.weight / other.weight,
            distance: self.distance / other.distance,
            ..self
        }
        .value()
    }
}
