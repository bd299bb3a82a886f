//! Bounds on where a set of samples is, and the steps that they rule out.
//!
//! Time runs along the lanes here: each block covers sixteen steps.

use std::ops::Range;

use crate::simd::{Block, LANES, Vector, read_padded};

/// The least and greatest value of one coordinate.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Interval {
    pub low: Block,
    pub high: Block,
}

/// Intervals for x and y.
pub(super) type Bounds = [Interval; 2];

/// Bounds on sixteen samples p over sixteen steps t.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Envelope {
    /// p(t)
    pub position: Bounds,
    /// p(t + 1) − p(t)
    stride: Bounds,
    /// p(t + 1) + p(t)
    sum: Bounds,
}

impl Envelope {
    /// Bounds the trajectories that begin at `starts` in `values` (x, y, x, y, …), from
    /// `first_step` on. Lanes past a trajectory's end hold arbitrary values, which [`Fade`] masks.
    #[inline(always)]
    pub fn around<V: Vector>(values: &[f32], starts: &[usize], first_step: usize) -> Self {
        let mut lows = [[V::splat(f32::MAX); 3]; 2];
        let mut highs = [[V::splat(f32::MIN); 3]; 2];
        for half in 0..2 {
            for start in starts {
                let start = start + 2 * first_step + half * LANES;
                let (now, next): (V, V) =
                    (read_padded(values, start), read_padded(values, start + 2));
                for (k, value) in [now, next - now, next + now].into_iter().enumerate() {
                    lows[half][k] = lows[half][k].min(value);
                    highs[half][k] = highs[half][k].max(value);
                }
            }
        }
        let mut bounds = [Bounds::default(); 3];
        for (k, bounds) in bounds.iter_mut().enumerate() {
            let (low, high) =
                (lows[0][k].deinterleave(lows[1][k]), highs[0][k].deinterleave(highs[1][k]));
            for axis in 0..2 {
                bounds[axis] = Interval { low: low[axis].block(), high: high[axis].block() };
            }
        }
        Self { position: bounds[0], stride: bounds[1], sum: bounds[2] }
    }
}

/// What is added to squared distances over sixteen steps, in m². Infinite past the horizon.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fade {
    pub value: Block,
    /// The next step's value less this one's.
    rise: Block,
}

impl Fade {
    pub fn new(fade: &[f32], steps: usize, first_step: usize) -> Self {
        let at = |step: usize| {
            if step < steps { fade.get(step).copied().unwrap_or(0.0) } else { f32::INFINITY }
        };
        let rise = |step: usize| at(step + 1) - at(step).min(f32::MAX);
        Self {
            value: Block(std::array::from_fn(|lane| at(first_step + lane))),
            rise: Block(std::array::from_fn(|lane| rise(first_step + lane))),
        }
    }
}

/// The steps, as bits, at which a point in `a` can be within `reach` (m²) of one in `b`.
#[inline(always)]
pub(super) fn within_reach<V: Vector>(a: &Bounds, b: &Bounds, fade: &Fade, reach: f32) -> u16 {
    let mut squared = V::load(&fade.value);
    for axis in 0..2 {
        let [low, high] = difference::<V>(&a[axis], &b[axis]);
        let gap = low.max(V::splat(0.0)) - high.min(V::splat(0.0));
        squared = gap.mul_add(gap, squared);
    }
    squared.less(V::splat(reach))
}

/// The steps outside which no sample of `a` makes its closest approach, within `reach` (m²), to
/// a sample of `b`. Leaving the others out changes nothing.
///
/// With r the difference of two samples, |r|² rises from t to t + 1 by
/// (r(t + 1) − r(t))·(r(t + 1) + r(t)). Where that is negative for all pairs, t cannot be the
/// closest step, and where it is positive, t + 1 cannot.
#[inline(always)]
pub(super) fn closest_steps<V: Vector>(
    a: &[Envelope],
    b: &[Envelope],
    fades: &[Fade],
    reach: f32,
) -> Range<usize> {
    let (mut first, mut end) = (usize::MAX, 0);
    let mut parted_before = 0;
    for (chunk, ((a, b), fade)) in a.iter().zip(b).zip(fades).enumerate() {
        let near = within_reach::<V>(&a.position, &b.position, fade, reach);
        if near == 0 {
            parted_before = 0;
            continue;
        }
        let (mut least, mut most) = (V::load(&fade.rise), V::load(&fade.rise));
        for axis in 0..2 {
            let stride = difference::<V>(&a.stride[axis], &b.stride[axis]);
            let sum = difference::<V>(&a.sum[axis], &b.sum[axis]);
            let corners =
                [stride[0] * sum[0], stride[0] * sum[1], stride[1] * sum[0], stride[1] * sum[1]];
            least = least + corners[0].min(corners[1]).min(corners[2].min(corners[3]));
            most = most + corners[0].max(corners[1]).max(corners[2].max(corners[3]));
        }
        let (closing, parting) = (most.less(V::splat(0.0)), V::splat(0.0).less(least));
        let possible = near & !closing & !(parting << 1 | parted_before);
        parted_before = parting >> (LANES - 1);
        if possible != 0 {
            first = first.min(chunk * LANES + possible.trailing_zeros() as usize);
            end = (chunk + 1) * LANES - possible.leading_zeros() as usize;
        }
    }
    first.min(end)..end
}

#[inline(always)]
fn difference<V: Vector>(a: &Interval, b: &Interval) -> [V; 2] {
    [V::load(&a.low) - V::load(&b.high), V::load(&a.high) - V::load(&b.low)]
}
