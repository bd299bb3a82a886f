//! The logistic risk on vectors.

use std::f64::consts::LOG2_E;

use super::precision::Format;
use super::tiling::TILE_ROWS;
use crate::risk::Logistic;
use crate::simd::{Vector, exp2, exp2_factors, log2};

/// The logistic as 2 / (1 + 2ʸ), with y = log₂e·steepness·(d²)^exponent.
pub(super) struct Curve {
    power: Power,
    /// The greatest y. The risk there is far below negligible, but its products are not subnormal.
    limit: f32,
}

enum Power {
    /// y = (scale·d²)^exponent
    Whole { exponent: u8, scale: f32 },
    /// log₂y = exponent·log₂d² + log_steepness
    Any { exponent: f32, log_steepness: f32 },
}

impl Curve {
    pub fn new<F: Format>(risk: &Logistic, reach: f32) -> Self {
        let power = if [1.0, 2.0, 3.0].contains(&risk.exponent) {
            let scale = (risk.steepness * LOG2_E).powf(risk.exponent.recip());
            Power::Whole { exponent: risk.exponent as u8, scale: scale.clamp(1e-37, 1e37) as f32 }
        } else {
            let log_steepness = (risk.steepness.log2() + LOG2_E.log2()) as f32;
            Power::Any { exponent: risk.exponent.min(1e30) as f32, log_steepness }
        };
        let at_reach = risk.steepness * f64::from(reach).powf(risk.exponent) * LOG2_E;
        let highest = if F::RESOLUTION > 0.0 { 40.0 } else { 124.0 };
        Self { power, limit: (at_reach + 20.0).clamp(40.0, highest) as f32 }
    }

    /// The risks at squared distances, in the format's units.
    #[inline(always)]
    pub fn at<V: Vector, F: Format>(&self, squared: [V; TILE_ROWS]) -> [V; TILE_ROWS] {
        let mut values = self.power.of(squared);
        for value in &mut values {
            let [whole, fraction] = exp2_factors(value.min(V::splat(self.limit)));
            *value = whole.mul_add(fraction, V::splat(1.0));
        }
        let numerator = V::splat(2.0 * F::SCALE);
        for [a, b] in values.as_chunks_mut().0 {
            if F::RESOLUTION > 0.0 {
                // Division is slow, and here the limit is low enough for two to share one.
                let shared = numerator / (*a * *b);
                (*a, *b) = (*b * shared, *a * shared);
            } else {
                (*a, *b) = (numerator / *a, numerator / *b);
            }
        }
        values
    }
}

impl Power {
    #[inline(always)]
    fn of<V: Vector>(&self, mut values: [V; TILE_ROWS]) -> [V; TILE_ROWS] {
        match *self {
            Self::Whole { exponent, scale } => {
                for value in &mut values {
                    *value = *value * V::splat(scale);
                }
                if exponent > 1 {
                    for value in &mut values {
                        *value =
                            *value * *value * if exponent == 3 { *value } else { V::splat(1.0) };
                    }
                }
            }
            Self::Any { exponent, log_steepness } => {
                let least = V::splat(f32::MIN_POSITIVE);
                for value in &mut values {
                    let log =
                        log2(value.max(least)).mul_add(V::splat(exponent), V::splat(log_steepness));
                    *value = exp2(log.max(V::splat(-60.0)).min(V::splat(8.0)))
                        .zero_if_less(*value, least);
                }
            }
        }
        values
    }
}
