//! Arithmetic on coordinate arrays.

use std::array::from_fn;

pub(crate) type Point<const D: usize> = [f64; D];

pub(crate) const MAX_DIMENSIONS: usize = 4;
/// The length of an array with an entry for each corner of a box, in any dimension.
pub(crate) const MAX_CORNERS: usize = 1 << MAX_DIMENSIONS;

#[inline(always)]
pub(crate) fn add<const D: usize>(a: Point<D>, b: Point<D>) -> Point<D> {
    from_fn(|axis| a[axis] + b[axis])
}

#[inline(always)]
pub(crate) fn sub<const D: usize>(a: Point<D>, b: Point<D>) -> Point<D> {
    from_fn(|axis| a[axis] - b[axis])
}

#[inline(always)]
pub(crate) fn scaled<const D: usize>(a: Point<D>, factor: f64) -> Point<D> {
    from_fn(|axis| a[axis] * factor)
}

#[inline(always)]
pub(crate) fn dot<const D: usize>(a: Point<D>, b: Point<D>) -> f64 {
    (1..D).fold(a[0] * b[0], |sum, axis| sum + a[axis] * b[axis])
}

#[inline(always)]
pub(crate) fn length_squared<const D: usize>(a: Point<D>) -> f64 {
    dot(a, a)
}

/// The Euclidean length, also where its square would overflow or underflow.
#[inline]
pub(crate) fn length<const D: usize>(a: Point<D>) -> f64 {
    let squared = length_squared(a);
    // Well inside the range of a double, so no term overflowed or lost digits that matter.
    if (1e-290..1e290).contains(&squared) {
        squared.sqrt()
    } else {
        a.iter().fold(0.0, |sum, &part| f64::hypot(sum, part))
    }
}

#[inline]
pub(crate) fn distance<const D: usize>(a: Point<D>, b: Point<D>) -> f64 {
    length(sub(a, b))
}

/// Lengths below 1e-308 are subnormal, and have few digits. Times 2⁶⁴ they have all 53 bits, and
/// the largest length allowed still does not overflow.
pub(crate) const MAGNIFIED: f64 = (1u128 << 64) as f64;

/// `a − b`, times [`MAGNIFIED`], for ranking distances exactly.
#[inline(always)]
pub(crate) fn magnified_offset<const D: usize>(a: Point<D>, b: Point<D>) -> Point<D> {
    scaled(sub(a, b), MAGNIFIED)
}

/// `a` at length 1. The zero vector stays as it is.
pub(crate) fn normalised<const D: usize>(a: Point<D>) -> Point<D> {
    let length = length(a);
    if length > 0.0 { a.map(|part| part / length) } else { a }
}

/// `f64::max` without its treatment of NaN, which makes it one instruction.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// The least power of two that is at least `value`, which must be positive and normal.
pub(crate) fn power_of_two_above(value: f64) -> f64 {
    // Keeping only the 11 bits of the exponent rounds down to a power of two.
    let below = f64::from_bits(value.to_bits() & (0x7ff << 52));
    if below == value { value } else { 2.0 * below }
}
