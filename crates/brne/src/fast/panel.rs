//! A piece of the table of risks between two players, and its products with their weights.

use std::ops::Range;

use super::mixture::Change;
use super::precision::{Format, MAX_HEIGHT, Precision};
use crate::Logistic;
use crate::simd::{Block, LANES, Vector, set_bits, sum_each};

/// The most blocks along a panel's side: one for each bit of a mask.
pub(super) const SIDE: usize = u16::BITS as usize;

/// A run of one player's blocks.
#[derive(Clone, Debug)]
pub(super) struct Side {
    pub player: usize,
    pub blocks: Range<usize>,
    /// The samples in those blocks, not counting padding.
    pub samples: usize,
}

impl Side {
    /// Cuts a player with `samples` samples into sides.
    pub fn all(player: usize, samples: usize) -> impl Iterator<Item = Self> {
        (0..samples).step_by(SIDE * LANES).map(move |first| {
            let samples = (samples - first).min(SIDE * LANES);
            Self { player, blocks: first / LANES..(first + samples).div_ceil(LANES), samples }
        })
    }

    /// The samples in the side's block at `index`, not counting padding.
    #[inline(always)]
    pub fn samples_in(&self, index: usize) -> usize {
        (self.samples - index * LANES).min(LANES)
    }
}

/// Up to 256 by 256 risks, in tiles of 16 by 16. The rows belong to the earlier player.
///
/// A panel is the unit of parallel work. It writes only to its own memory, and how a game is cut
/// into panels does not depend on the threads, so neither does the result.
#[derive(Clone, Debug)]
pub(super) struct Panel {
    pub rows: Side,
    pub columns: Side,
    pub risk: Logistic,
    /// The squared distance in m² beyond which the risk is negligible.
    pub reach: f32,
    /// For each block of rows, a bit for each tile that holds any risk. The others are not written.
    pub live: [u16; SIDE],
    /// Where the panel's [`Memory`] lies among all the tables.
    pub place: Range<usize>,
    /// The previous panel with the same player for its columns.
    pub previous_in_column: Option<usize>,
}

/// The parts of a panel's memory.
pub(super) struct Memory<T> {
    /// The expected risk of each row against the columns' weights, in stored units.
    pub row_risks: T,
    /// The expected risk of each column against the rows' weights, in stored units.
    pub column_risks: T,
    /// By block of rows, then block of columns, then row.
    pub tiles: T,
}

impl Panel {
    pub fn tiles(&self) -> usize {
        self.rows.blocks.len() * self.columns.blocks.len()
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

    /// Finds the panel's parts among all the tables.
    #[inline(always)]
    pub fn find<'a>(&self, tables: &'a [Block]) -> Memory<&'a [Block]> {
        let (row_risks, rest) = tables[self.place.clone()].split_at(self.rows.blocks.len());
        let (column_risks, tiles) = rest.split_at(self.columns.blocks.len());
        Memory { row_risks, column_risks, tiles }
    }

    /// Divides the panel's own memory into its parts.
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
        let mut changed = 0;
        for (column, &lanes) in change.lanes[self.columns.blocks.clone()].iter().enumerate() {
            changed |= u16::from(lanes != 0) << column;
        }

        let tile_size = LANES / 2 * F::BLOCKS;
        for (row, (strip, risks)) in
            tiles.chunks_exact(weights.len() * tile_size).zip(risks).enumerate()
        {
            let columns = self.live[row] & changed;
            if columns == 0 {
                continue;
            }
            let mut products = [V::splat(0.0); LANES];
            for (group, products) in products.chunks_exact_mut(V::ACCUMULATORS).enumerate() {
                let first = group * V::ACCUMULATORS;
                if first >= self.rows.samples_in(row) {
                    break;
                }
                for column in set_bits(columns) {
                    let weights = V::load(&weights[column]);
                    let pairs = &strip[column * tile_size..][..tile_size][first / 2 * F::BLOCKS..];
                    for pair in 0..V::ACCUMULATORS / 2 {
                        let [even, odd] = F::load::<V>(&pairs[pair * F::BLOCKS..]);
                        products[2 * pair] = even.mul_add(weights, products[2 * pair]);
                        products[2 * pair + 1] = odd.mul_add(weights, products[2 * pair + 1]);
                    }
                }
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
        let tile_size = LANES / 2 * F::BLOCKS;
        let strips = tiles.chunks_exact(risks.len() * tile_size);
        for ((strip, block), &columns) in strips.zip(self.rows.blocks.clone()).zip(&self.live) {
            let (weights, lanes) = (&change.weights[block].0, change.lanes[block]);
            let even_lanes = (lanes | lanes >> 1) & 0x5555;
            if even_lanes == 0 {
                continue;
            }
            for column in set_bits(columns) {
                let tile = &strip[column * tile_size..][..tile_size];
                let mut sums = [V::splat(0.0); 2];
                for lane in set_bits(even_lanes) {
                    let pair = lane / 2;
                    let [even, odd] = F::load::<V>(&tile[pair * F::BLOCKS..]);
                    sums[0] = even.mul_add(V::splat(weights[2 * pair]), sums[0]);
                    sums[1] = odd.mul_add(V::splat(weights[2 * pair + 1]), sums[1]);
                }
                risks[column] = (V::load(&risks[column]) + (sums[0] + sums[1])).block();
            }
        }
    }
}
