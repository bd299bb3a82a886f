//! What every instruction set provides, and the work that is written against it.

use std::ops::{Add, Div, Mul, Sub};

/// The lanes in a [`Block`], and in the vector that a [`Job`] is given.
pub(crate) const LANES: usize = 16;

/// One vector's worth of memory: a cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Block(pub [f32; LANES]);

/// A vector of `f32`.
///
/// Everything that handles one must be `#[inline(always)]` and use loops rather than closures,
/// so that it is compiled as part of the function that has the instruction set enabled.
pub(crate) trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    const WIDTH: usize;
    /// How many vectors an inner loop can accumulate into before registers run out.
    const ACCUMULATORS: usize;

    fn splat(value: f32) -> Self;
    /// Reads the first `WIDTH` values.
    fn read(values: &[f32]) -> Self;
    /// Writes the first `WIDTH` values.
    fn write(self, values: &mut [f32]);
    /// self · factor + term
    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// Bit i is set if lane i is less than the other's.
    fn less(self, other: Self) -> u16;
    /// Zeroes the lanes in which `test` is less than `limit`.
    fn zero_if_less(self, test: Self, limit: Self) -> Self;
    /// The even and the odd lanes of this vector followed by `next`.
    fn deinterleave(self, next: Self) -> [Self; 2];
    /// The number whose sign and exponent field are the low 9 bits of each lane.
    fn low_bits_to_exponent(self) -> Self;
    /// Joins the low 16 bits of each lane with those of `high`.
    fn pack(self, high: Self) -> Self;
    /// The low 16 bits of each lane, and all 32, as unsigned numbers. The second is rounded.
    fn unpack(self) -> [Self; 2];

    #[inline(always)]
    fn load(block: &Block) -> Self {
        Self::read(&block.0)
    }

    #[inline(always)]
    fn block(self) -> Block {
        let mut block = Block::default();
        self.write(&mut block.0);
        block
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.max(Self::splat(0.0) - self)
    }
}

/// Work that is written once for every instruction set.
pub(crate) trait Job {
    type Output;

    /// Must be `#[inline(always)]`. `V` has [`LANES`] lanes.
    fn run<V: Vector>(self) -> Self::Output;
}
