//! Computes a panel's risks: least distances first, then the logistic once for each pair.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use super::cloud::{Cloud, Points};
use super::envelope::{Fade, closest_steps};
use super::panel::{Panel, SIDE};
use super::precision::{Format, distance_where_risk_is};
use crate::Logistic;
use crate::simd::{Block, LANES, Vector, exp2, log2, set_bits};

/// The logistic as 2 / (1 + 2ʸ), with y = (scale·d²)^exponent.
struct Curve {
    power: Power,
    /// The greatest y. The risk there is far below negligible, but its products are not subnormal.
    limit: f32,
}

enum Power {
    Whole { exponent: u8, scale: f32 },
    Any { exponent: f32, log_steepness: f32 },
}

impl Curve {
    fn new(risk: &Logistic, reach: f32) -> Self {
        let power = if [1.0, 2.0, 3.0].contains(&risk.exponent) {
            let scale = (risk.steepness * LOG2_E).powf(risk.exponent.recip());
            Power::Whole { exponent: risk.exponent as u8, scale: scale.clamp(1e-37, 1e37) as f32 }
        } else {
            let log_steepness = (risk.steepness.log2() + LOG2_E.log2()) as f32;
            Power::Any { exponent: risk.exponent.min(1e30) as f32, log_steepness }
        };
        let at_reach = risk.steepness * f64::from(reach).powf(risk.exponent) * LOG2_E;
        Self { power, limit: (at_reach + 20.0).min(124.0) as f32 }
    }

    /// The risk at squared distances, as a share of its height, times `scale`.
    #[inline(always)]
    fn at<V: Vector>(&self, squared: V, scale: f32) -> V {
        let y = match self.power {
            Power::Whole { exponent, scale } => {
                let base = squared.max(V::splat(0.0)) * V::splat(scale);
                match exponent {
                    1 => base,
                    2 => base * base,
                    _ => base * base * base,
                }
            }
            Power::Any { exponent, log_steepness } => {
                let least = V::splat(f32::MIN_POSITIVE);
                let log =
                    log2(squared.max(least)).mul_add(V::splat(exponent), V::splat(log_steepness));
                exp2(log.max(V::splat(-60.0)).min(V::splat(8.0))).zero_if_less(squared, least)
            }
        };
        V::splat(2.0 * scale) / (V::splat(1.0) + exp2(y.min(V::splat(self.limit))))
    }
}

/// How the squared distance between a row's point a and a column's point b is found.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// |a − b|², in five operations.
    Difference,
    /// |a|² − 2a·b + |b|², in four. It loses digits far from the centre of the columns' cloud.
    Expanded,
}

impl Form {
    /// Expands only where the risk then errs by less than 2⁻¹⁶ of its height, and the tables keep
    /// no more digits than that anyway.
    fn choose<F: Format>(risk: &Logistic, reach: f32, radius: f32) -> Self {
        // Bounds the slope of risk / height against d², if the exponent is at least 1.
        let slope = risk.exponent * risk.steepness.powf(risk.exponent.recip());
        let is_safe =
            risk.exponent >= 1.0 && f64::from(radius + reach.sqrt()).powi(2) * slope <= 128.0;
        if F::RESOLUTION > 0.0 && is_safe { Self::Expanded } else { Self::Difference }
    }
}

/// Fills the tiles that hold any risk, and marks them live. `scratch` has a place for each step.
#[inline(always)]
pub(super) fn fill<V: Vector, F: Format>(
    panel: &mut Panel,
    [rows, columns]: [&Cloud; 2],
    fades: &[Fade],
    scratch: &mut [Points],
    tiles: &mut [Block],
) {
    let reach = panel.reach.min(distance_where_risk_is(F::RESOLUTION, &panel.risk));
    let curve = Curve::new(&panel.risk, reach);
    let form = Form::choose::<F>(&panel.risk, reach, columns.radius);
    let tile_size = LANES / 2 * F::BLOCKS;
    let strips = tiles.chunks_exact_mut(panel.columns.blocks.len() * tile_size);
    let mut windows = [const { 0..0 }; SIDE];

    for (row, (strip, row_block)) in strips.zip(panel.rows.blocks.clone()).enumerate() {
        let (mut live, mut first, mut end) = (0, usize::MAX, 0);
        for (column, block) in panel.columns.blocks.clone().enumerate() {
            let steps = closest_steps::<V>(
                rows.envelopes(row_block),
                columns.envelopes(block),
                fades,
                reach,
            );
            if !steps.is_empty() {
                (live, first, end) =
                    (live | 1 << column, first.min(steps.start), end.max(steps.end));
                windows[column] = steps;
            }
        }
        panel.live[row] = live;
        if live == 0 {
            continue;
        }
        prepare_rows::<V>(form, [rows, columns], row_block, first..end, fades, scratch);

        for column in set_bits(live) {
            let steps = windows[column].clone();
            let points = &columns.points(panel.columns.blocks.start + column)[steps.clone()];
            let tile = &mut strip[column * tile_size..][..tile_size];
            for group in 0..panel.rows.samples_in(row).div_ceil(V::ACCUMULATORS) {
                let first = group * V::ACCUMULATORS;
                let least =
                    least_squared_distances::<V>(form, &scratch[steps.clone()], first, points);
                for pair in 0..V::ACCUMULATORS / 2 {
                    let risks = [
                        curve.at(least[2 * pair], F::SCALE),
                        curve.at(least[2 * pair + 1], F::SCALE),
                    ];
                    F::store(risks, &mut tile[(first / 2 + pair) * F::BLOCKS..]);
                }
            }
        }
    }
}

/// Writes one block of rows, measured from the columns' centre, as the terms that `form` needs.
#[inline(always)]
fn prepare_rows<V: Vector>(
    form: Form,
    [rows, columns]: [&Cloud; 2],
    block: usize,
    steps: Range<usize>,
    fades: &[Fade],
    scratch: &mut [Points],
) {
    let points = rows.points(block);
    for step in steps {
        let (own, others) = (rows.centres[step], columns.centres[step]);
        let x = V::load(&points[step][0]) + V::splat(own[0] - others[0]);
        let y = V::load(&points[step][1]) + V::splat(own[1] - others[1]);
        let fade = V::splat(fades[step / LANES].value.0[step % LANES]);
        scratch[step] = match form {
            Form::Difference => [x.block(), y.block(), fade.block()],
            Form::Expanded => [
                (x * V::splat(-2.0)).block(),
                (y * V::splat(-2.0)).block(),
                x.mul_add(x, y.mul_add(y, fade)).block(),
            ],
        };
    }
}

/// The least squared distances, fade included, from `V::ACCUMULATORS` rows to sixteen columns.
#[inline(always)]
fn least_squared_distances<V: Vector>(
    form: Form,
    rows: &[Points],
    first_row: usize,
    columns: &[Points],
) -> [V; 8] {
    assert!(first_row <= LANES - V::ACCUMULATORS);
    let mut least = [V::splat(f32::MAX); 8];
    match form {
        Form::Difference => {
            for ([row_x, row_y, fade], [x, y, _]) in rows.iter().zip(columns) {
                for (row, least) in least[..V::ACCUMULATORS].iter_mut().enumerate() {
                    let dx = V::load(x) - V::splat(row_x.0[first_row + row]);
                    let dy = V::load(y) - V::splat(row_y.0[first_row + row]);
                    *least = least.min(dx.mul_add(dx, dy.mul_add(dy, V::load(fade))));
                }
            }
        }
        Form::Expanded => {
            for ([row_x, row_y, row_squared], [x, y, squared]) in rows.iter().zip(columns) {
                for (row, least) in least[..V::ACCUMULATORS].iter_mut().enumerate() {
                    let mut sum = V::load(squared) + V::splat(row_squared.0[first_row + row]);
                    sum = V::load(x).mul_add(V::splat(row_x.0[first_row + row]), sum);
                    sum = V::load(y).mul_add(V::splat(row_y.0[first_row + row]), sum);
                    *least = least.min(sum);
                }
            }
        }
    }
    least
}
