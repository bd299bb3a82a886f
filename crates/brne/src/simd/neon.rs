use std::arch::aarch64::*;

use super::double::Double;
use super::register::{intrinsics, operators};
use super::vector::{Job, Vector};

pub(super) fn run<J: Job>(job: J) -> J::Output {
    job.run::<Double<Double<Neon>>>()
}

#[derive(Clone, Copy)]
struct Neon(float32x4_t);

operators!(Neon: Add add vaddq_f32, Sub sub vsubq_f32, Mul mul vmulq_f32, Div div vdivq_f32);

impl Vector for Neon {
    const WIDTH: usize = 4;
    const ACCUMULATORS: usize = 8;

    intrinsics! {
        fn splat(value: f32) -> Self { Self(vdupq_n_f32(value)) }
        fn read(values: &[f32]) -> Self { Self(vld1q_f32(values[..4].as_ptr())) }
        fn write(self, values: &mut [f32]) { vst1q_f32(values[..4].as_mut_ptr(), self.0) }
        fn mul_add(self, factor: Self, term: Self) -> Self { Self(vfmaq_f32(term.0, self.0, factor.0)) }
        fn min(self, other: Self) -> Self { Self(vminnmq_f32(self.0, other.0)) }
        fn max(self, other: Self) -> Self { Self(vmaxnmq_f32(self.0, other.0)) }
        fn less(self, other: Self) -> u16 {
            vaddvq_u32(vandq_u32(vcltq_f32(self.0, other.0), vld1q_u32([1, 2, 4, 8].as_ptr()))) as u16
        }
        fn zero_if_less(self, test: Self, limit: Self) -> Self {
            Self(vbslq_f32(vcltq_f32(test.0, limit.0), vdupq_n_f32(0.0), self.0))
        }
        fn deinterleave(self, next: Self) -> [Self; 2] {
            [Self(vuzp1q_f32(self.0, next.0)), Self(vuzp2q_f32(self.0, next.0))]
        }
        fn low_bits_to_exponent(self) -> Self {
            Self(vreinterpretq_f32_u32(vshlq_n_u32::<23>(vreinterpretq_u32_f32(self.0))))
        }
        fn pack(self, high: Self) -> Self {
            Self(vreinterpretq_f32_u32(vsliq_n_u32::<16>(vreinterpretq_u32_f32(self.0), vreinterpretq_u32_f32(high.0))))
        }
        fn unpack(self) -> [Self; 2] {
            let bits = vreinterpretq_u32_f32(self.0);
            [Self(vcvtq_f32_u32(vandq_u32(bits, vdupq_n_u32(0xffff)))), Self(vcvtq_f32_u32(bits))]
        }
    }
}
