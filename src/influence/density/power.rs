//! Raises radii to the model's power t.
//!
//! Density has t = D, which takes a multiplication or two. Any other t goes through tables, which
//! are several times as fast as `powf`.

use fearless_simd::{f64x4, prelude::*};
use std::array::from_fn;

/// How many of a mantissa's leading bits pick its table entry.
const INDEX_BITS: u32 = 8;
const MANTISSA_BITS: u32 = 52;

/// The function r ↦ r^t, for t from 1 to 8. It is right to 14 digits wherever r² and r^t are normal
/// doubles.
pub(in crate::influence) struct Power<const D: usize> {
    /// t.
    pub exponent: f64,
    /// `None` when t is D.
    tables: Option<Box<Tables>>,
}

/// Write a squared radius as 2^e · m · (1 + u), where m is the middle of its mantissa's entry. Its
/// power s = t / 2 is then the product of two table entries and a short series in u.
struct Tables {
    /// 2^(e s), by the exponent field.
    by_exponent: [f64; 1 << 11],
    /// 1 / m and m^s.
    by_mantissa: [[f64; 2]; 1 << INDEX_BITS],
    /// The binomial series of (1 + u)^s. With |u| ≤ 2⁻⁹ and s ≤ 4, the next term is under 10⁻¹⁵.
    series: [f64; 4],
}

impl Tables {
    fn new(power: f64) -> Self {
        // Subnormal squares have too few digits to use, and count as zero.
        let by_exponent = from_fn(|field| f64::from_bits((field as u64) << MANTISSA_BITS));
        let middles = from_fn(|index| 1.0 + (index as f64 + 0.5) / f64::from(1 << INDEX_BITS));
        let mut coefficient = 1.0;
        Self {
            by_exponent: by_exponent.map(|scale| scale.powf(power)),
            by_mantissa: middles.map(|middle: f64| [1.0 / middle, middle.powf(power)]),
            series: from_fn(|term| {
                coefficient *= (power - term as f64) / (term as f64 + 1.0);
                coefficient
            }),
        }
    }

    /// The product of the table entries, and u.
    #[inline(always)]
    fn split(&self, squared: f64) -> (f64, f64) {
        let bits = squared.to_bits();
        let field = (bits >> MANTISSA_BITS) as usize % self.by_exponent.len();
        let index = (bits >> (MANTISSA_BITS - INDEX_BITS)) as usize % self.by_mantissa.len();
        let mantissa = f64::from_bits(bits & ((1 << MANTISSA_BITS) - 1) | 1f64.to_bits());
        let [inverse, power] = self.by_mantissa[index];
        (self.by_exponent[field] * power, mantissa * inverse - 1.0)
    }

    #[inline(always)]
    fn of(&self, squared: f64) -> f64 {
        let ((rough, u), [a, b, c, d]) = (self.split(squared), self.series);
        rough * ((u * a + 1.0) + u * u * (u * c + b + u * u * d))
    }

    #[inline(always)]
    fn of_each<S: Simd>(&self, squared: f64x4<S>) -> f64x4<S> {
        let (mut rough, mut u) = ([0.0; 4], [0.0; 4]);
        for (lane, squared) in squared.to_array().into_iter().enumerate() {
            (rough[lane], u[lane]) = self.split(squared);
        }
        let (u, [a, b, c, d]) = (f64x4::from_slice(squared.simd, &u), self.series);
        f64x4::from_slice(squared.simd, &rough) * ((u * a + 1.0) + u * u * (u * c + b + u * u * d))
    }
}

impl<const D: usize> Power<D> {
    pub fn new(exponent: f64) -> Self {
        let tables = (exponent != D as f64).then(|| Box::new(Tables::new(exponent / 2.0)));
        Self { exponent, tables }
    }

    #[inline(always)]
    pub fn of(&self, radius: f64) -> f64 {
        let squared = radius * radius;
        match &self.tables {
            None if D == 2 => squared,
            None if D == 3 => squared * radius,
            None => squared * squared,
            Some(tables) => tables.of(squared),
        }
    }

    /// The same, from the radius's square.
    #[inline(always)]
    pub fn of_squared(&self, squared: f64) -> f64 {
        match &self.tables {
            None if D == 2 => squared,
            None if D == 3 => squared * squared.sqrt(),
            None => squared * squared,
            Some(tables) => tables.of(squared),
        }
    }

    #[inline(always)]
    pub fn of_each_squared<S: Simd>(&self, squared: f64x4<S>) -> f64x4<S> {
        match &self.tables {
            None if D == 2 => squared,
            None if D == 3 => squared * squared.sqrt(),
            None => squared * squared,
            Some(tables) => tables.of_each(squared),
        }
    }

    /// More than the influence of any cluster whose radius is too large to square, or to raise to
    /// the power: all the points together weigh under 10⁶⁰.
    pub fn overflow_level(&self) -> f64 {
        1e60 / self.of(1e150).min(1e300)
    }
}

#[test]
fn a_power_is_right_to_fourteen_digits() {
    let mut random = fastrand::Rng::with_seed(1);
    for step in 0..=70 {
        let power = Power::<2>::new(1.0 + f64::from(step) / 10.0);
        for _ in 0..2000 {
            let radius = 10f64.powf(70.0 * random.f64() - 35.0);
            let error = power.of(radius) / radius.powf(power.exponent) - 1.0;
            assert!(error.abs() < 1e-14, "{radius}^{}: {error}", power.exponent);
        }
        assert_eq!([0.0, f64::INFINITY].map(|radius| power.of(radius)), [0.0, f64::INFINITY]);
    }
}
