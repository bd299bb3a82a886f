//! Sixteen `f32` lanes on any processor, with the instruction set chosen at run time.
//!
//! The types that wrap registers are private to this module, and code gets at one only through
//! [`InstructionSet::run`]. That is what makes their intrinsics safe to call.
#![allow(unsafe_code, reason = "SIMD intrinsics")]

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod double;
mod math;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::fmt;
use std::ops::{Add, Div, Mul, Sub};

pub(crate) use math::{
    ROUNDER, exp2, exp2_factors, greater, greatest, lesser, log2, read_padded, set_bits, sum,
    sum_each, transpose,
};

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

/// A set of vector instructions that this processor has. The default is the widest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionSet(Kind);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon,
    Portable,
}

impl InstructionSet {
    /// Those that this processor has, widest first. The last is plain Rust, which runs anywhere.
    pub fn available() -> impl Iterator<Item = Self> {
        let kinds = [
            #[cfg(target_arch = "x86_64")]
            (Kind::Avx512, is_x86_feature_detected!("avx512f")),
            #[cfg(target_arch = "x86_64")]
            (Kind::Avx2, is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")),
            #[cfg(target_arch = "aarch64")]
            (Kind::Neon, std::arch::is_aarch64_feature_detected!("neon")),
            (Kind::Portable, true),
        ];
        kinds.into_iter().filter(|&(_, detected)| detected).map(|(kind, _)| Self(kind))
    }

    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        match self.0 {
            // SAFETY: `available` makes this kind only after detecting AVX-512F.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => unsafe { x86::run_avx512(job) },
            // SAFETY: `available` makes this kind only after detecting AVX2 and FMA.
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => unsafe { x86::run_avx2(job) },
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => neon::run(job),
            Kind::Portable => portable::run(job),
        }
    }
}

impl Default for InstructionSet {
    fn default() -> Self {
        Self::available().next().unwrap_or(Self(Kind::Portable))
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self.0 {
            #[cfg(target_arch = "x86_64")]
            Kind::Avx512 => "AVX-512",
            #[cfg(target_arch = "x86_64")]
            Kind::Avx2 => "AVX2",
            #[cfg(target_arch = "aarch64")]
            Kind::Neon => "NEON",
            Kind::Portable => "portable",
        })
    }
}

/// Defines methods of a register type whose bodies call intrinsics.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! intrinsics {
    ($(fn $name:ident($($arguments:tt)*) $(-> $output:ty)? $body:block)*) => {$(
        #[inline(always)]
        fn $name($($arguments)*) $(-> $output)? {
            // SAFETY: a register type is only used by `InstructionSet::run`, after its features
            // were detected. Each pointer comes from a slice that was cut to the register's width.
            unsafe { $body }
        }
    )*};
}

/// Implements an arithmetic operator of a register type by an intrinsic.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
macro_rules! operators {
    ($register:ty: $($operator:ident $name:ident $intrinsic:ident),*) => {$(
        impl std::ops::$operator for $register {
            type Output = Self;
            intrinsics! { fn $name(self, other: Self) -> Self { Self($intrinsic(self.0, other.0)) } }
        }
    )*};
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
use {intrinsics, operators};
