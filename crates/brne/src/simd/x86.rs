use std::arch::x86_64::*;

use super::double::Double;
use super::register::{intrinsics, operators};
use super::vector::{Job, Vector};

#[target_feature(enable = "avx512f")]
pub(super) fn run_avx512<J: Job>(job: J) -> J::Output {
    job.run::<Avx512>()
}

#[target_feature(enable = "avx2,fma")]
pub(super) fn run_avx2<J: Job>(job: J) -> J::Output {
    job.run::<Double<Avx2>>()
}

#[derive(Clone, Copy)]
struct Avx512(__m512);

operators!(Avx512: Add add _mm512_add_ps, Sub sub _mm512_sub_ps, Mul mul _mm512_mul_ps, Div div _mm512_div_ps);

impl Vector for Avx512 {
    const WIDTH: usize = 16;
    const ACCUMULATORS: usize = 8;

    intrinsics! {
        fn splat(value: f32) -> Self { Self(_mm512_set1_ps(value)) }
        fn read(values: &[f32]) -> Self { Self(_mm512_loadu_ps(values[..16].as_ptr())) }
        fn write(self, values: &mut [f32]) { _mm512_storeu_ps(values[..16].as_mut_ptr(), self.0) }
        fn mul_add(self, factor: Self, term: Self) -> Self { Self(_mm512_fmadd_ps(self.0, factor.0, term.0)) }
        fn min(self, other: Self) -> Self { Self(_mm512_min_ps(self.0, other.0)) }
        fn max(self, other: Self) -> Self { Self(_mm512_max_ps(self.0, other.0)) }
        fn less(self, other: Self) -> u16 { _mm512_cmp_ps_mask::<_CMP_LT_OQ>(self.0, other.0) }
        fn zero_if_less(self, test: Self, limit: Self) -> Self { Self(_mm512_maskz_mov_ps(!test.less(limit), self.0)) }
        fn deinterleave(self, next: Self) -> [Self; 2] {
            let even = _mm512_setr_epi32(0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30);
            let odd = _mm512_add_epi32(even, _mm512_set1_epi32(1));
            [Self(_mm512_permutex2var_ps(self.0, even, next.0)), Self(_mm512_permutex2var_ps(self.0, odd, next.0))]
        }
        fn low_bits_to_exponent(self) -> Self {
            Self(_mm512_castsi512_ps(_mm512_slli_epi32::<23>(_mm512_castps_si512(self.0))))
        }
        fn pack(self, high: Self) -> Self {
            let low = _mm512_and_si512(_mm512_castps_si512(self.0), _mm512_set1_epi32(0xffff));
            Self(_mm512_castsi512_ps(_mm512_or_si512(low, _mm512_slli_epi32::<16>(_mm512_castps_si512(high.0)))))
        }
        fn unpack(self) -> [Self; 2] {
            let bits = _mm512_castps_si512(self.0);
            let low = _mm512_and_si512(bits, _mm512_set1_epi32(0xffff));
            [Self(_mm512_cvtepi32_ps(low)), Self(_mm512_cvtepu32_ps(bits))]
        }
    }
}

#[derive(Clone, Copy)]
struct Avx2(__m256);

operators!(Avx2: Add add _mm256_add_ps, Sub sub _mm256_sub_ps, Mul mul _mm256_mul_ps, Div div _mm256_div_ps);

impl Vector for Avx2 {
    const WIDTH: usize = 8;
    const ACCUMULATORS: usize = 4;

    intrinsics! {
        fn splat(value: f32) -> Self { Self(_mm256_set1_ps(value)) }
        fn read(values: &[f32]) -> Self { Self(_mm256_loadu_ps(values[..8].as_ptr())) }
        fn write(self, values: &mut [f32]) { _mm256_storeu_ps(values[..8].as_mut_ptr(), self.0) }
        fn mul_add(self, factor: Self, term: Self) -> Self { Self(_mm256_fmadd_ps(self.0, factor.0, term.0)) }
        fn min(self, other: Self) -> Self { Self(_mm256_min_ps(self.0, other.0)) }
        fn max(self, other: Self) -> Self { Self(_mm256_max_ps(self.0, other.0)) }
        fn less(self, other: Self) -> u16 { _mm256_movemask_ps(_mm256_cmp_ps::<_CMP_LT_OQ>(self.0, other.0)) as u16 }
        fn zero_if_less(self, test: Self, limit: Self) -> Self {
            Self(_mm256_andnot_ps(_mm256_cmp_ps::<_CMP_LT_OQ>(test.0, limit.0), self.0))
        }
        fn deinterleave(self, next: Self) -> [Self; 2] {
            let low = _mm256_permute2f128_ps::<0x20>(self.0, next.0);
            let high = _mm256_permute2f128_ps::<0x31>(self.0, next.0);
            [Self(_mm256_shuffle_ps::<0b10_00_10_00>(low, high)), Self(_mm256_shuffle_ps::<0b11_01_11_01>(low, high))]
        }
        fn low_bits_to_exponent(self) -> Self {
            Self(_mm256_castsi256_ps(_mm256_slli_epi32::<23>(_mm256_castps_si256(self.0))))
        }
        fn pack(self, high: Self) -> Self {
            let high = _mm256_slli_epi32::<16>(_mm256_castps_si256(high.0));
            Self(_mm256_castsi256_ps(_mm256_blend_epi16::<0b1010_1010>(_mm256_castps_si256(self.0), high)))
        }
        fn unpack(self) -> [Self; 2] {
            let bits = _mm256_castps_si256(self.0);
            // AVX2 converts only signed numbers, so the whole is halved first.
            let half = Self(_mm256_cvtepi32_ps(_mm256_srli_epi32::<1>(bits)));
            [Self(_mm256_cvtepi32_ps(_mm256_and_si256(bits, _mm256_set1_epi32(0xffff)))), half + half]
        }
    }
}
