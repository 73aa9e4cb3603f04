//! The table that turns the edge of a bucket of squared radii into a bound on 1 / r^t.

pub(super) const MANTISSA_BITS: u32 = f32::MANTISSA_DIGITS - 1;
/// Buckets whose bits agree but for this many go in one band: an eighth of a doubling of r².
pub(super) const BAND_SHIFT: u32 = 20;

/// 1 / r^t at the edge of every bucket, rounded up.
pub(super) struct EdgePowers {
    shift: u32,
    first: u32,
    values: Vec<f64>,
}

impl EdgePowers {
    /// For squared radii in `span`, whose ends are powers of two.
    pub fn new([from, to]: [f32; 2], shift: u32, exponent: f64) -> Self {
        let power = |bits: u32| f64::from(f32::from_bits(bits)).powf(-0.5 * exponent);
        // Far more than the rounding of a squared distance can add, at any exponent.
        let margin = 1.0 + 1e-5;
        let mantissas: Vec<f64> = (0..1 << (MANTISSA_BITS - shift))
            .map(|step: u32| margin * power(1f32.to_bits() + (step << shift)))
            .collect();
        let doublings = (from.to_bits() >> MANTISSA_BITS..=to.to_bits() >> MANTISSA_BITS)
            .map(|bits| power(bits << MANTISSA_BITS));
        let values = doublings.flat_map(|whole| mantissas.iter().map(move |part| whole * part));
        Self { shift, first: from.to_bits() >> shift, values: values.collect() }
    }

    /// An upper bound on 1 / r^t from this squared radius up. Below the table there is none.
    #[inline(always)]
    pub fn at(&self, squared: f32) -> f64 {
        match (squared.to_bits() >> self.shift).checked_sub(self.first) {
            Some(index) => self.values[(index as usize).min(self.values.len() - 1)],
            None => f64::INFINITY,
        }
    }
}

#[test]
fn powers_outside_the_table_are_never_too_low() {
    let powers = EdgePowers::new([4.0, 64.0], 17, 3.0);
    for squared in [0.0, 1e-3, 3.999, 4.0, 5.3, 64.0, 200.0, 1e30] {
        assert!(powers.at(squared) >= f64::from(squared).powf(-1.5), "{squared}");
    }
}
