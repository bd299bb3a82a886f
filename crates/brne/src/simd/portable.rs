//! Sixteen lanes in plain Rust, for a processor with none of the other instruction sets.

use std::array::from_fn;

use super::math::{greater, lesser};
use super::vector::{Job, LANES, Vector};

pub(super) fn run<J: Job>(job: J) -> J::Output {
    job.run::<Portable>()
}

#[derive(Clone, Copy)]
struct Portable([f32; LANES]);

impl Portable {
    fn zip(self, other: Self, lane: impl Fn(f32, f32) -> f32) -> Self {
        Self(from_fn(|i| lane(self.0[i], other.0[i])))
    }
}

macro_rules! operators_by_lanes {
    ($($operator:ident $name:ident),*) => {$(
        impl std::ops::$operator for Portable {
            type Output = Self;

            #[inline]
            fn $name(self, other: Self) -> Self {
                self.zip(other, f32::$name)
            }
        }
    )*};
}

operators_by_lanes!(Add add, Sub sub, Mul mul, Div div);

impl Vector for Portable {
    const WIDTH: usize = LANES;
    const ACCUMULATORS: usize = 2;

    #[inline]
    fn splat(value: f32) -> Self {
        Self([value; LANES])
    }

    #[inline]
    fn read(values: &[f32]) -> Self {
        let values = &values[..LANES];
        Self(from_fn(|i| values[i]))
    }

    #[inline]
    fn write(self, values: &mut [f32]) {
        values[..LANES].copy_from_slice(&self.0);
    }

    #[inline]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline]
    fn min(self, other: Self) -> Self {
        self.zip(other, lesser)
    }

    #[inline]
    fn max(self, other: Self) -> Self {
        self.zip(other, greater)
    }

    fn less(self, other: Self) -> u16 {
        (0..LANES).fold(0, |mask, i| mask | u16::from(self.0[i] < other.0[i]) << i)
    }

    fn zero_if_less(self, test: Self, limit: Self) -> Self {
        Self(from_fn(|i| if test.0[i] < limit.0[i] { 0.0 } else { self.0[i] }))
    }

    #[inline(never)]
    fn deinterleave(self, next: Self) -> [Self; 2] {
        let both = [self.0, next.0];
        from_fn(|parity| Self(from_fn(|i| both.as_flattened()[2 * i + parity])))
    }

    #[inline]
    fn low_bits_to_exponent(self) -> Self {
        Self(self.0.map(|lane| f32::from_bits(lane.to_bits() << 23)))
    }

    #[inline]
    fn pack(self, high: Self) -> Self {
        self.zip(high, |low, high| f32::from_bits(low.to_bits() & 0xffff | high.to_bits() << 16))
    }

    #[inline]
    fn unpack(self) -> [Self; 2] {
        [
            Self(from_fn(|i| f32::from(self.0[i].to_bits() as u16))),
            Self(from_fn(|i| self.0[i].to_bits() as f32)),
        ]
    }
}
