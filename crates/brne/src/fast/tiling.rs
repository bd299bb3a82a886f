//! How the table of risks between two players is cut up.

use std::ops::Range;

use crate::simd::LANES;

/// The most blocks along a risk block's side: one for each bit of a mask.
pub(super) const SIDE: usize = u16::BITS as usize;

/// A tile is this many rows, half a block, by one block of columns.
pub(super) const TILE_ROWS: usize = LANES / 2;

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
