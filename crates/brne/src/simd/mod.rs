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
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod register;
mod vector;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::fmt;

pub(crate) use math::{
    ROUNDER, exp2, exp2_factors, greater, greatest, lesser, log2, read_padded, set_bits, sum,
    sum_each, transpose,
};
pub(crate) use vector::{Block, Job, LANES, Vector};

/// A set of vector instructions that this processor has. The default is the widest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InstructionSet(Extension);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Extension {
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
        let extensions = [
            #[cfg(target_arch = "x86_64")]
            (Extension::Avx512, is_x86_feature_detected!("avx512f")),
            #[cfg(target_arch = "x86_64")]
            (Extension::Avx2, is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")),
            #[cfg(target_arch = "aarch64")]
            (Extension::Neon, std::arch::is_aarch64_feature_detected!("neon")),
            (Extension::Portable, true),
        ];
        extensions
            .into_iter()
            .filter(|&(_, detected)| detected)
            .map(|(extension, _)| Self(extension))
    }

    pub(crate) fn run<J: Job>(self, job: J) -> J::Output {
        match self.0 {
            // SAFETY: `available` makes this extension only after detecting AVX-512F.
            #[cfg(target_arch = "x86_64")]
            Extension::Avx512 => unsafe { x86::run_avx512(job) },
            // SAFETY: `available` makes this extension only after detecting AVX2 and FMA.
            #[cfg(target_arch = "x86_64")]
            Extension::Avx2 => unsafe { x86::run_avx2(job) },
            #[cfg(target_arch = "aarch64")]
            Extension::Neon => neon::run(job),
            Extension::Portable => portable::run(job),
        }
    }
}

impl Default for InstructionSet {
    fn default() -> Self {
        Self::available().next().unwrap_or(Self(Extension::Portable))
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self.0 {
            #[cfg(target_arch = "x86_64")]
            Extension::Avx512 => "AVX-512",
            #[cfg(target_arch = "x86_64")]
            Extension::Avx2 => "AVX2",
            #[cfg(target_arch = "aarch64")]
            Extension::Neon => "NEON",
            Extension::Portable => "portable",
        })
    }
}
