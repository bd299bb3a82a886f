//! A piece of the table of risks between two players, and its products with their weights.

use std::ops::Range;

use super::mixture::Change;
use super::precision::{Format, MAX_HEIGHT, Precision};
use super::tiling::{SIDE, Side, TILE_ROWS};
use crate::risk::Logistic;
use crate::simd::{Block, LANES, Vector, set_bits, sum_each};

/// Up to 256 by 256 risks, in tiles. The rows belong to the earlier player.
///
/// A risk block is the unit of parallel work. It writes only to its own memory, and how a game
/// is cut up does not depend on the threads, so neither does the result.
#[derive(Clone, Debug)]
pub(super) struct RiskBlock {
    pub rows: Side,
    pub columns: Side,
    pub risk: Logistic,
    /// The squared distance in m² beyond which the risk is negligible.
    pub reach: f32,
    /// For each block of rows, a bit for each block of columns with any risk. Only those are
    /// written.
    pub live: [u16; SIDE],
    /// Where the risk block's [`Memory`] lies among all the tables.
    pub place: Range<usize>,
    /// The previous risk block with the same player for its columns.
    pub previous_in_column: Option<usize>,
}

/// The parts of a risk block's memory.
pub(super) struct Memory<T> {
    /// The expected risk of each row against the columns' weights, in stored units.
    pub row_risks: T,
    /// The expected risk of each column against the rows' weights, in stored units.
    pub column_risks: T,
    /// By strip of [`TILE_ROWS`] rows, then block of columns, then row.
    pub tiles: T,
}

impl RiskBlock {
    fn tiles(&self) -> usize {
        self.rows.samples.div_ceil(TILE_ROWS) * self.columns.blocks.len()
    }

    /// The blocks of memory that it needs.
    pub fn size(&self, precision: Precision) -> usize {
        self.rows.blocks.len() + self.columns.blocks.len() + self.tiles() * precision.tile_size()
    }

    /// The risk that a stored 1 stands for.
    #[inline(always)]
    pub fn unit(&self, precision: Precision) -> f32 {
        self.risk.height.min(MAX_HEIGHT) as f32 / precision.scale()
    }

    /// Finds the risk block's parts among all the tables.
    #[inline(always)]
    pub fn find<'a>(&self, tables: &'a [Block]) -> Memory<&'a [Block]> {
        let (row_risks, rest) = tables[self.place.clone()].split_at(self.rows.blocks.len());
        let (column_risks, tiles) = rest.split_at(self.columns.blocks.len());
        Memory { row_risks, column_risks, tiles }
    }

    /// Divides the risk block's own memory into its parts.
    #[inline(always)]
    pub fn divide<'a>(&self, memory: &'a mut [Block]) -> Memory<&'a mut [Block]> {
        let (row_risks, rest) = memory.split_at_mut(self.rows.blocks.len());
        let (column_risks, tiles) = rest.split_at_mut(self.columns.blocks.len());
        Memory { row_risks, column_risks, tiles }
    }

    /// Brings the rows' expected risks up to date with a change in the columns' weights.
    #[inline(always)]
    pub fn update_rows<V: Vector, F: Format>(
        &self,
        tiles: &[Block],
        change: Change,
        risks: &mut [Block],
    ) {
        if change.replaces {
            risks.fill(Block::default());
        }
        let weights = &change.weights[self.columns.blocks.clone()];
        let changed = change.blocks_of(&self.columns);
        for ((strips, risks), live) in
            F::tiles(tiles).chunks(2 * weights.len()).zip(risks).zip(&self.live)
        {
            if live & changed == 0 {
                continue;
            }
            let mut products = [V::splat(0.0); LANES];
            let (upper, lower) = strips.split_at(weights.len());
            multiply_strip::<V, F>(upper, weights, live & changed, &mut products[..TILE_ROWS]);
            if !lower.is_empty() {
                multiply_strip::<V, F>(lower, weights, live & changed, &mut products[TILE_ROWS..]);
            }
            *risks = (V::load(risks) + sum_each(products)).block();
        }
    }

    /// Brings the columns' expected risks up to date with a change in the rows' weights.
    #[inline(always)]
    pub fn update_columns<V: Vector, F: Format>(
        &self,
        tiles: &[Block],
        change: Change,
        risks: &mut [Block],
    ) {
        if change.replaces {
            risks.fill(Block::default());
        }
        let changed = change.blocks_of(&self.rows);
        let weights = change.weights[self.rows.blocks.clone()]
            .iter()
            .flat_map(|block| block.0.as_chunks::<TILE_ROWS>().0);
        for (index, (strip, weights)) in
            F::tiles(tiles).chunks_exact(risks.len()).zip(weights).enumerate()
        {
            let live = self.live[index / 2];
            if live == 0 || changed >> (index / 2) & 1 == 0 {
                continue;
            }
            let mut mixed = [[V::splat(0.0); 2]; TILE_ROWS / 2];
            for (mixed, &pair) in mixed.iter_mut().zip(weights.as_chunks().0) {
                let [even, odd] = F::mix_weights(pair);
                *mixed = [V::splat(even), V::splat(odd)];
            }
            for column in set_bits(live) {
                let mut sums = [V::load(&risks[column]), V::splat(0.0)];
                for (pair, weights) in mixed.iter().enumerate() {
                    let [even, odd] = F::load_mixed::<V>(&strip[column].as_ref()[pair * F::PAIR..]);
                    sums = [even.mul_add(weights[0], sums[0]), odd.mul_add(weights[1], sums[1])];
                }
                risks[column] = (sums[0] + sums[1]).block();
            }
        }
    }
}

/// Multiplies each row of a strip by the weights, over the blocks of columns whose bits are set.
/// The lanes of a row's product are left to be summed.
#[inline(always)]
fn multiply_strip<V: Vector, F: Format>(
    strip: &[F::Tile],
    weights: &[Block],
    columns: u16,
    products: &mut [V],
) {
    let strip = &strip[..weights.len()];
    let pairs_at_once = V::ACCUMULATORS.max(4) / 2;
    for first in (0..TILE_ROWS / 2).step_by(pairs_at_once) {
        let mut sums = [[V::splat(0.0); 2]; TILE_ROWS / 2];
        for column in set_bits(columns) {
            let (tile, weights) = (strip[column].as_ref(), &weights[column]);
            for (pair, sums) in sums[..pairs_at_once].iter_mut().enumerate() {
                let [even, odd] = F::load_mixed::<V>(&tile[(first + pair) * F::PAIR..]);
                *sums = [
                    even.mul_add(V::load(weights), sums[0]),
                    odd.mul_add(V::load(weights), sums[1]),
                ];
            }
        }
        for (pair, &sums) in sums[..pairs_at_once].iter().enumerate() {
            [products[2 * (first + pair)], products[2 * (first + pair) + 1]] = F::unmix(sums);
        }
    }
}
