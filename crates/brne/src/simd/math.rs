//! Functions of sixteen lanes, built from the primitives of [`Vector`].

use super::vector::{LANES, Vector};

/// Adding this to a number within ±2²² rounds it to an integer, which lands in the low bits.
pub(crate) const ROUNDER: f32 = 12_582_912.0;

/// The lesser of two numbers, in one instruction, which `f32::min` is not because of NaN.
#[inline(always)]
pub(crate) fn lesser(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The greater of two numbers, in one instruction.
#[inline(always)]
pub(crate) fn greater(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

/// The positions of the set bits, lowest first.
#[inline(always)]
pub(crate) fn set_bits(mask: u16) -> impl Iterator<Item = usize> {
    let mut rest = usize::from(mask);
    std::iter::from_fn(move || {
        let bit = std::num::NonZero::new(rest)?.trailing_zeros();
        rest &= rest - 1;
        Some(bit as usize)
    })
}

/// 2ˣ for x within ±125, with a relative error under 3e-7.
#[inline(always)]
pub(crate) fn exp2<V: Vector>(x: V) -> V {
    let [whole, fraction] = exp2_factors(x);
    whole * fraction
}

/// Two factors of 2ˣ, for a caller that can fuse their product with a sum.
#[inline(always)]
pub(crate) fn exp2_factors<V: Vector>(x: V) -> [V; 2] {
    const EXPONENT_BIAS: f32 = 127.0;
    let whole = x + V::splat(ROUNDER + EXPONENT_BIAS);
    let fraction = x - (whole - V::splat(ROUNDER + EXPONENT_BIAS));
    // A minimax fit of 2ˣ over ±0.5, highest power first.
    let mut power = V::splat(0.001_326_472_7);
    #[expect(clippy::approx_constant, reason = "a fitted coefficient, near ln 2 but not it")]
    for coefficient in [0.009_671_513, 0.055_507_336, 0.240_222_42, 0.693_147, 1.0] {
        power = power.mul_add(fraction, V::splat(coefficient));
    }
    [whole.low_bits_to_exponent(), power]
}

/// log₂ x for normal x > 0, correct to about one rounding.
#[inline(always)]
pub(crate) fn log2<V: Vector>(x: V) -> V {
    let (mut mantissas, mut exponents) = (x.block(), x.block());
    for (mantissa, exponent) in mantissas.0.iter_mut().zip(&mut exponents.0) {
        // x = m·2ᵉ, with m between √½ and √2.
        let bits = mantissa.to_bits().cast_signed();
        let whole =
            bits.wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits().cast_signed()) >> 23;
        (*mantissa, *exponent) =
            (f32::from_bits(bits.wrapping_sub(whole << 23).cast_unsigned()), whole as f32);
    }
    // ln m = 2·(s + s³/3 + s⁵/5 + …)
    let s = (V::load(&mantissas) - V::splat(1.0)) / (V::load(&mantissas) + V::splat(1.0));
    let mut series = V::splat(1.0 / 9.0);
    for coefficient in [1.0 / 7.0, 1.0 / 5.0, 1.0 / 3.0, 1.0] {
        series = series.mul_add(s * s, V::splat(coefficient));
    }
    (series * s).mul_add(V::splat(2.0 * std::f32::consts::LOG2_E), V::load(&exponents))
}

/// The sum of the lanes.
#[inline(always)]
pub(crate) fn sum<V: Vector>(mut x: V) -> f32 {
    for _ in 0..LANES.ilog2() {
        x = add_neighbours(x, x);
    }
    x.block().0[0]
}

/// The greatest lane.
#[inline(always)]
pub(crate) fn greatest<V: Vector>(mut x: V) -> f32 {
    for _ in 0..LANES.ilog2() {
        let [even, odd] = x.deinterleave(x);
        x = even.max(odd);
    }
    x.block().0[0]
}

/// Lane i of the result is the sum of the lanes of vector i.
#[inline(always)]
pub(crate) fn sum_each<V: Vector>(mut vectors: [V; LANES]) -> V {
    for count in [8, 4, 2, 1] {
        for i in 0..count {
            vectors[i] = add_neighbours(vectors[2 * i], vectors[2 * i + 1]);
        }
    }
    vectors[0]
}

#[inline(always)]
fn add_neighbours<V: Vector>(first: V, second: V) -> V {
    let [even, odd] = first.deinterleave(second);
    even + odd
}

/// Lane j of vector i becomes lane i of vector j.
#[inline(always)]
pub(crate) fn transpose<V: Vector>(vectors: [V; LANES]) -> [V; LANES] {
    unshuffle(unshuffle(unshuffle(unshuffle(vectors))))
}

#[inline(always)]
fn unshuffle<V: Vector>(vectors: [V; LANES]) -> [V; LANES] {
    let mut result = vectors;
    for i in 0..LANES / 2 {
        [result[i], result[LANES / 2 + i]] = vectors[2 * i].deinterleave(vectors[2 * i + 1]);
    }
    result
}

/// The sixteen values from `start` on, with zeros past the end of the slice.
#[inline(always)]
pub(crate) fn read_padded<V: Vector>(values: &[f32], start: usize) -> V {
    if let Some(whole) = values.get(start..start + LANES) {
        return V::read(whole);
    }
    V::read(&padded_tail(values, start))
}

#[cold]
fn padded_tail(values: &[f32], start: usize) -> [f32; LANES] {
    std::array::from_fn(|lane| values.get(start + lane).copied().unwrap_or(0.0))
}
