//! Negative powers of eight numbers at once, in single precision.

use fearless_simd::{f32x8, i32x8, prelude::*};
use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

/// Raises a squared distance to the power that gives 1 / distance^`exponent`.
#[derive(Clone, Copy)]
pub(crate) struct InversePower {
    exponent: f32,
    /// The greatest relative error of a result that is in range. One that is too small comes out as
    /// 0, and one that is too large as infinity.
    pub error: f32,
}

impl InversePower {
    pub fn new(exponent: f64) -> Self {
        // An exponent that is only rounded to 2 or 3 has the larger error too.
        let error = if exponent == 2.0 || exponent == 3.0 { 3e-7 } else { 2e-5 };
        Self { exponent: exponent as f32, error }
    }

    /// `squared` is a normal positive number.
    #[inline(always)]
    pub fn of<S: Simd>(self, squared: f32x8<S>) -> f32x8<S> {
        let one = f32x8::splat(squared.simd, 1.0);
        match self.exponent {
            2.0 => one / squared,
            3.0 => one / (squared * squared.sqrt()),
            exponent => exp2(log2(squared) * (-0.5 * exponent)),
        }
    }
}

#[inline(always)]
fn log2<S: Simd>(value: f32x8<S>) -> f32x8<S> {
    // value = m × 2^whole, with m between √½ and √2.
    let bits: i32x8<S> = value.bitcast();
    let whole = (bits - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let m: f32x8<S> = (bits - (whole << 23)).bitcast();
    // ln m = 2 artanh z, whose series falls by z² < 0.03 a term.
    let z = (m - 1.0) / (m + 1.0);
    let squared = z * z;
    let series = ((squared * (1.0 / 7.0) + 0.2) * squared + 1.0 / 3.0) * squared + 1.0;
    whole.to_float::<f32x8<S>>() + z * series * (2.0 / LN_2)
}

#[inline(always)]
fn exp2<S: Simd>(power: f32x8<S>) -> f32x8<S> {
    // Adding this rounds to a whole number, and leaves it in the low bits.
    const ROUNDER: f32 = 1.5 * (1 << 23) as f32;
    // The ends of this range are the exponents that stand for 0 and for infinity.
    let power = power.max(-127.0).min(128.0);
    let rounded = power + ROUNDER;
    let x = (power - (rounded - ROUNDER)) * LN_2;
    let mut series = x * (1.0 / 720.0) + 1.0 / 120.0;
    for coefficient in [1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
        series = series * x + coefficient;
    }
    let whole: i32x8<S> = rounded.bitcast();
    series * ((whole + 127) << 23).bitcast::<f32x8<S>>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::with_simd;

    #[test]
    fn powers_are_within_their_stated_error_and_saturate_outside_the_range() {
        for exponent in [1.0, 1.3, 2.0, 2.0000001, 2.5, 3.0, 3.5, 7.77, 9.0] {
            let power = InversePower::new(exponent);
            for step in 0..20_000 {
                let squared = (-60.0 + f64::from(step) * 0.007).exp2() as f32;
                let found = f64::from(with_simd!(simd => power.of(f32x8::splat(simd, squared))[3]));
                match f64::from(squared).powf(-0.5 * exponent) {
                    ..2e-38 => assert!(found < 3e-38),
                    1e38.. => assert!(found > 9e37),
                    exact => assert!((found / exact - 1.0).abs() <= f64::from(power.error)),
                }
            }
        }
    }
}
