//! Computes a risk block's risks: least distances first, then the logistic once for each pair.

use std::ops::Range;

use super::curve::Curve;
use super::envelope::{Fade, closest_steps};
use super::precision::{Format, distance_where_risk_is};
use super::risk_block::RiskBlock;
use super::sample_set::SampleSet;
use super::tiling::{SIDE, TILE_ROWS};
use crate::risk::Logistic;
use crate::simd::{Block, LANES, Vector, transpose};

/// The three terms that a [`Form`] needs of sixteen rows at one step, and a spare block. Without
/// it the terms are the size of a sample set's `Points`, and the compiler steps through both with
/// one index, which is slower.
pub(super) type RowTerms = [Block; 4];

/// How the squared distance between a row's point a and a column's point b is found.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    /// |a − b|², in five operations.
    Difference,
    /// |a|² − 2a·b + |b|², in four. It loses digits far from the centre of the columns' sample set.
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
    risk_block: &mut RiskBlock,
    [rows, columns]: [&SampleSet; 2],
    fades: &[Fade],
    scratch: &mut [RowTerms],
    tiles: &mut [Block],
) {
    let reach = risk_block.reach.min(distance_where_risk_is(F::RESOLUTION, &risk_block.risk));
    let curve = Curve::new::<F>(&risk_block.risk, reach);
    let form = Form::choose::<F>(&risk_block.risk, reach, columns.radius);
    let strip_size = risk_block.columns.blocks.len() * F::TILE;
    let mut windows = [const { 0..0 }; SIDE];

    for (row, (strips, row_block)) in
        tiles.chunks_mut(2 * strip_size).zip(risk_block.rows.blocks.clone()).enumerate()
    {
        let (mut live, mut first, mut end) = (0, usize::MAX, 0);
        for (column, (block, steps)) in
            risk_block.columns.blocks.clone().zip(&mut windows).enumerate()
        {
            *steps = closest_steps::<V>(
                rows.envelopes(row_block),
                columns.envelopes(block),
                fades,
                reach,
            );
            if steps.start < steps.end {
                (live, first, end) =
                    (live | 1 << column, first.min(steps.start), end.max(steps.end));
            }
        }
        risk_block.live[row] = live;
        if live == 0 {
            continue;
        }
        prepare_rows::<V>(form, [rows, columns], row_block, first..end, fades, scratch);

        for (column, (block, steps)) in risk_block.columns.blocks.clone().zip(&windows).enumerate()
        {
            if steps.is_empty() {
                continue;
            }
            let (terms, points) = (&scratch[steps.clone()], &columns.points(block)[steps.clone()]);
            let (row_count, column_count) =
                (risk_block.rows.samples_in(row), risk_block.columns.samples_in(column));
            // The expanded form is symmetric, so the last few columns can be computed as rows.
            let is_narrow = form == Form::Expanded && column_count <= TILE_ROWS;
            let transposed = if is_narrow {
                let mut least = [V::splat(f32::MAX); LANES];
                least[..TILE_ROWS].copy_from_slice(&least_distances::<V, 3, 4>(
                    form,
                    points,
                    0..column_count,
                    terms,
                ));
                Some(transpose(least))
            } else {
                None
            };
            for half in 0..row_count.div_ceil(TILE_ROWS) {
                let least = match &transposed {
                    Some(least) => least.as_chunks().0[half],
                    None => {
                        least_distances::<V, 4, 3>(form, terms, half * TILE_ROWS..row_count, points)
                    }
                };
                let tile = &mut strips[half * strip_size + column * F::TILE..][..F::TILE];
                for (pair, &risks) in curve.at::<V, F>(least).as_chunks().0.iter().enumerate() {
                    F::store(risks, &mut tile[pair * F::PAIR..]);
                }
            }
        }
    }
}

/// Writes one block of rows, measured from the columns' centre, as the terms that `form` needs.
#[inline(always)]
fn prepare_rows<V: Vector>(
    form: Form,
    [rows, columns]: [&SampleSet; 2],
    block: usize,
    steps: Range<usize>,
    fades: &[Fade],
    scratch: &mut [RowTerms],
) {
    let centres = rows.centres[steps.clone()].iter().zip(&columns.centres[steps.clone()]);
    let places = rows.points(block)[steps.clone()].iter().zip(&mut scratch[steps.clone()]);
    for ((step, (own, others)), ([x, y, _], [first, second, third, _])) in
        steps.zip(centres).zip(places)
    {
        let x = V::load(x) + V::splat(own[0] - others[0]);
        let y = V::load(y) + V::splat(own[1] - others[1]);
        let fade = V::splat(fades[step / LANES].value.0[step % LANES]);
        let terms = match form {
            Form::Difference => [x, y, fade],
            Form::Expanded => {
                [x * V::splat(-2.0), y * V::splat(-2.0), x.mul_add(x, y.mul_add(y, fade))]
            }
        };
        (*first, *second, *third) = (terms[0].block(), terms[1].block(), terms[2].block());
    }
}

/// The least squared distances, fade included, from the first [`TILE_ROWS`] of `lanes` in `singles`
/// to all sixteen samples in `blocks`. Results past the end of `lanes` are finite but meaningless.
#[inline(always)]
fn least_distances<V: Vector, const A: usize, const B: usize>(
    form: Form,
    singles: &[[Block; A]],
    lanes: Range<usize>,
    blocks: &[[Block; B]],
) -> [V; TILE_ROWS] {
    let mut least = [V::splat(f32::MAX); TILE_ROWS];
    if V::ACCUMULATORS == TILE_ROWS && lanes.len() <= TILE_ROWS / 2 {
        scan(form, singles, lanes.start, blocks, &mut least[..TILE_ROWS / 2]);
        return least;
    }
    for (group, least) in least.chunks_exact_mut(V::ACCUMULATORS).enumerate() {
        if group * V::ACCUMULATORS < lanes.len() {
            scan(form, singles, lanes.start + group * V::ACCUMULATORS, blocks, least);
        }
    }
    least
}

/// The innermost loop: one lane of `singles` for each of `results`, over all the steps.
#[inline(always)]
fn scan<V: Vector, const A: usize, const B: usize>(
    form: Form,
    singles: &[[Block; A]],
    first_lane: usize,
    blocks: &[[Block; B]],
    results: &mut [V],
) {
    assert!(first_lane <= LANES - results.len());
    let mut least = [V::splat(f32::MAX); TILE_ROWS];
    let least = &mut least[..results.len()];
    match form {
        Form::Difference => {
            for (single, block) in singles.iter().zip(blocks) {
                for (lane, least) in least.iter_mut().enumerate() {
                    let dx = V::load(&block[0]) - V::splat(single[0].0[first_lane + lane]);
                    let dy = V::load(&block[1]) - V::splat(single[1].0[first_lane + lane]);
                    *least = least.min(dx.mul_add(dx, dy.mul_add(dy, V::load(&single[2]))));
                }
            }
        }
        Form::Expanded => {
            for (single, block) in singles.iter().zip(blocks) {
                for (lane, least) in least.iter_mut().enumerate() {
                    let mut sum = V::load(&block[2]) + V::splat(single[2].0[first_lane + lane]);
                    sum = V::load(&block[0]).mul_add(V::splat(single[0].0[first_lane + lane]), sum);
                    sum = V::load(&block[1]).mul_add(V::splat(single[1].0[first_lane + lane]), sum);
                    *least = least.min(sum);
                }
            }
        }
    }
    results.copy_from_slice(least);
}
